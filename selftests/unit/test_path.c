// SPDX-License-Identifier: GPL-2.0
/* Path selection, rule by rule. */
#include "path/topology.h"
#include "unit/lib/path_world.h"

static void simple_gcac(void **state)
{
	static const struct {
		enum category category;
		u32 pcr, scr, rate;
	} cases[] = {
		{ CATEGORY_CBR, 1234, 0, 1234 },	 { CATEGORY_UBR, 1234, 0, 0 },
		{ CATEGORY_RT_VBR, 1000, 1000, 1000 },	 { CATEGORY_RT_VBR, 1000, 0, 1000 },
		{ CATEGORY_RT_VBR, 2000, 1000, 1480 },	 { CATEGORY_NRT_VBR, 5000, 1000, 2920 },
		{ CATEGORY_NRT_VBR, 5001, 1000, 3351 },	 { CATEGORY_NRT_VBR, 39000, 1000, 4778 },
		{ CATEGORY_NRT_VBR, 40000, 1000, 4800 }, { CATEGORY_RT_VBR, 0xffffff, 1, 243274 },
	};

	for (u32 i = 0; i < ARRAY_SIZE(cases); i++) {
		struct traffic traffic = { cases[i].category,
					   .flow[BACKWARD] = { cases[i].pcr,
							       .scr_cps = cases[i].scr } };

		assert_int_equal(gcac_rate(gcac_demand(&traffic, BACKWARD, true)), cases[i].rate);
		assert_int_equal(gcac_rate(gcac_demand(&traffic, FORWARD, true)), 0);
	}
}

static void a_link_needs_both_ends_and_both_nodes(void **state)
{
	struct world *world = world_new(1, 3);
	struct horizontal_link link;
	u32 back;

	world_join(world, 0, 1, 10);
	back = world_join(world, 1, 2, 10) + 1;
	link = world_link_of(world, back);
	assert_int_equal(world_weight_to(world, 2), 20);
	world_withdraw(world, 2, LINK_PTSE(link.port));
	assert_int_equal(world_call(world, 2), PATH_NO_ROUTE);
	link.remote_port++;
	publish_link(world, 2, &link);
	assert_int_equal(world_call(world, 2), PATH_NO_ROUTE);
	link.remote_port--;
	link.remote = id_of(0);
	publish_link(world, 2, &link);
	assert_int_equal(world_call(world, 2), PATH_NO_ROUTE);

	link = world_link_of(world, back);
	put_hex(&world->w, "8777 0004");
	publish_link(world, 2, &link);
	assert_int_equal(world_call(world, 2), PATH_NO_ROUTE);
	put_hex(&world->w, "0777 0004");
	publish_link(world, 2, &link);
	assert_int_equal(world_call(world, 2), PATH_FOUND);

	put_hex(&world->w, "8777 0004");
	publish_node(world, 1, false);
	assert_int_equal(world_call(world, 2), PATH_NO_ROUTE);
	publish_node(world, 1, false);
	assert_int_equal(world_call(world, 2), PATH_FOUND);
	world_withdraw(world, 2, 1);
	assert_int_equal(world_call(world, 2), PATH_NO_ROUTE);
	world_free(world);
}

static bool votes(struct world *world, u32 node)
{
	struct node_id id = id_of(node);

	topology_update(world->topology);
	return world->topology->vertices.at[topology_find(world->topology, &id)].votes;
}

/* PNNI 5.10.1.1 */
static void what_is_not_understood_still_counts_in_elections(void **state)
{
	struct world *world = world_new(1, 3);
	struct horizontal_link link = world_link_of(world, world_join(world, 1, 2, 1));

	assert_false(votes(world, 2));
	world_join(world, 0, 1, 1);
	put_hex(&world->w, "8777 0004");
	publish_link(world, 1, &link);
	assert_true(votes(world, 2));
	put_hex(&world->w, "8777 0004");
	publish_node(world, 1, false);
	publish_link(world, 1, &link);
	assert_true(votes(world, 1) && votes(world, 2));
	assert_int_equal(world_call(world, 1), PATH_NO_ROUTE);
	assert_int_equal(world_call(world, 2), PATH_NO_ROUTE);
	world_free(world);
}

/* PNNI 5.14.2.2 */
static void what_must_not_be_summarised_is_still_used(void **state)
{
	struct world *world = world_new(1, 3);
	struct horizontal_link link = world_link_of(world, world_join(world, 1, 2, 1));

	world_join(world, 0, 1, 1);
	put_hex(&world->w, "4777 0004");
	publish_link(world, 1, &link);
	assert_int_equal(world_call(world, 2), PATH_FOUND);
	world->topology->summarises = world->topology->outdated = true;
	assert_int_equal(world_call(world, 2), PATH_NO_ROUTE);
	assert_true(votes(world, 2));
	world_free(world);
}

static void each_category_has_its_own_metrics(void **state)
{
	struct world *world = world_new(1, 3);
	struct horizontal_link link = world_link_of(world, world_join(world, 1, 2, 1));

	world_join(world, 0, 1, 1);
	link.outgoing.of[CATEGORY_CBR].weight = 0xffffffff;
	link.outgoing.of[CATEGORY_UBR].max_cps = 0;
	publish_link(world, 1, &link);
	assert_int_equal(world_call(world, 2), PATH_NO_CATEGORY);
	world->traffic.category = CATEGORY_CBR;
	assert_int_equal(world_weight_to(world, 2), 0x100000000);
	world->traffic.category = CATEGORY_ABR;
	assert_int_equal(world_call(world, 1), PATH_NO_CATEGORY);
	world_free(world);
}

static void the_longest_prefix_in_scope_wins(void **state)
{
	struct world *world = world_new(1, 5);
	struct reachability plain = {};

	world_join(world, 0, 1, 10);
	world_join(world, 0, 2, 20);
	world_join(world, 0, 3, 30);
	assert_int_equal(world_end_of(world, 0), 0);
	assert_int_equal(world->path.count, 1);
	assert_int_equal(world_call(world, 77), PATH_NO_ROUTE);
	publish_prefix(world, 1, 3, 77, 0, plain);
	assert_int_equal(world_end_of(world, 77), 1);
	publish_prefix(world, 3, 3, 77, 101, plain);
	assert_int_equal(world_end_of(world, 77), 3);
	assert_int_equal(world_end_of(world, 71), 1);
	publish_prefix(world, 2, 3, 77, 152, (struct reachability){ .scope = NET_LEVEL + 1 });
	assert_int_equal(world_end_of(world, 77), 3);
	publish_prefix(world, 2, 3, 77, 152, (struct reachability){ .scope = NET_LEVEL });
	assert_int_equal(world_end_of(world, 77), 2);

	/* A shorter prefix stands in for a node that is cut off, but not for one that is blocked.
	 */
	assert_int_equal(world_end_of(world, 4), 1);
	world_avoid(world, (struct blocked_transit){ .node = id_of(2) });
	assert_int_equal(world_call(world, 77), PATH_NO_ROUTE);
	world_free(world);
}

static void the_way_to_an_address_counts(void **state)
{
	struct world *world = world_new(1, 3);
	struct reachability how = { .exterior = true,
				    .outgoing = resources_of(BIT(CATEGORY_CBR), 15, 100),
				    .incoming = resources_of(BIT(CATEGORY_CBR), 1, 50) };

	world_join(world, 0, 1, 10);
	world_join(world, 0, 2, 20);
	publish_prefix(world, 1, 3, 77, 104, how);
	assert_int_equal(world_call(world, 77), PATH_NO_CATEGORY);
	world->traffic =
		(struct traffic){ CATEGORY_CBR, .flow = { { .pcr_cps = 100 }, { .pcr_cps = 51 } } };
	assert_int_equal(world_call(world, 77), PATH_NO_BANDWIDTH);
	world->traffic.flow[BACKWARD].pcr_cps = 50;
	assert_int_equal(world_weight_to(world, 77), 25);
	publish_prefix(world, 2, 3, 77, 104, (struct reachability){});
	assert_int_equal(world_end_of(world, 77), 2);

	world_avoid(world, (struct blocked_transit){ .is_link = true, .node = id_of(2) });
	assert_int_equal(world_end_of(world, 77), 1);
	publish_node(world, 1, true);
	assert_int_equal(world_call(world, 77), PATH_NO_ROUTE);
	assert_int_equal(world_call(world, 1), PATH_FOUND);
	world_free(world);
}

static int only_port_3_has_room(void *arg, u32 port, const struct traffic *traffic,
				u32 *available_cps)
{
	return port == 3 ? 0 : port == 2 ? -ENOSPC : -ENOTCONN;
}

static void the_switch_judges_the_first_hop(void **state)
{
	struct world *world = world_new(1, 4);

	for (u32 i = 1; i <= 3; i++)
		world_join(world, 0, i, 10);
	world->traffic = (struct traffic){ CATEGORY_CBR, .flow[FORWARD].pcr_cps = 2000 };
	assert_int_equal(world_call(world, 3), PATH_NO_BANDWIDTH);
	world->first_hop = only_port_3_has_room;
	assert_int_equal(world_call(world, 1), PATH_NO_ROUTE);
	assert_int_equal(world_call(world, 2), PATH_NO_BANDWIDTH);
	assert_int_equal(world_call(world, 3), PATH_FOUND);
	world_free(world);
}

static void a_dtl_holds_twenty_transits(void **state)
{
	struct world *world = world_new(1, 23);

	for (u32 i = 0; i < 22; i++)
		world_join(world, i, i + 1, 1);
	assert_int_equal(world_weight_to(world, 19), 19);
	assert_int_equal(world->path.count, DTL_MAX_TRANSITS);
	assert_int_equal(world_call(world, 20), PATH_NO_ROUTE);
	world_join(world, 1, 3, 100);
	world_join(world, 5, 8, 1000);
	assert_int_equal(world_weight_to(world, 19), 19);
	assert_int_equal(world_weight_to(world, 20), 118);
	assert_int_equal(world_weight_to(world, 21), 1018);
	assert_int_equal(world_weight_to(world, 22), 1117);
	world_free(world);
}

static void a_tie_goes_the_same_way_whatever_came_first(void **state)
{
	struct path paths[2];

	for (u32 i = 0; i < 2; i++) {
		struct world *world = world_new(i, 4);

		world_join(world, 0, 1, 1);
		world_join(world, 0, 2, 1);
		world_join(world, 1 + i, 3, 1);
		world_join(world, 2 - i, 3, 1);
		assert_int_equal(world_weight_to(world, 3), 2);
		paths[i] = world->path;
		world_free(world);
	}
	assert_true(node_id_equal(&paths[0].transits[1].node, &paths[1].transits[1].node));
}

static void set_delay(struct world *world, u32 index, u32 ctd_us, u32 cdv_us)
{
	world->arcs[index].qos.ctd_us = ctd_us;
	world->arcs[index].qos.cdv_us = cdv_us;
	publish_arc(world, index);
}

static void configure(struct world *world, u32 strategy, u32 label_limit)
{
	struct path_params params = PATH_DEFAULT_PARAMS;

	params.strategy[world->traffic.category] = strategy;
	params.label_limit = label_limit;
	topology_configure(world->topology, &params);
}

/* Stage i is light and slow or heavy and quick, by 2^i: no way outdoes another. */
static void past_the_label_limit_a_path_is_still_found(void **state)
{
	struct world *world = world_new(1, 13);

	for (u32 i = 0; i < 12; i++) {
		set_delay(world, world_join(world, i, i + 1, 1), 1 << i, 0);
		world_join(world, i, i + 1, 1 + (1 << i));
	}
	world->traffic.qos[FORWARD].max_ctd_us = 2730;
	assert_int_equal(world_weight_to(world, 12), 12 + 4095 - 2730);
	assert_int_equal(topology_stats(world->topology)->paths_capped, 0);

	configure(world, STRATEGY_SHORTEST, 100);
	assert_true(world_weight_to(world, 12) > 12 + 4095 - 2730);
	assert_int_equal(world->path.count, 13);
	assert_in_range(world->path.cost.sums[SUM_CTD], 0, 2730);
	assert_true(world->account.capped && world->account.labels < 200);
	assert_int_equal(topology_stats(world->topology)->paths_capped, 1);
	world_free(world);
}

static void a_failure_names_the_bound(void **state)
{
	struct world *world = world_new(1, 2);
	struct qos *qos = &world->traffic.qos[FORWARD];

	set_delay(world, world_join(world, 0, 1, 1), 10, 5);
	set_delay(world, world_join(world, 0, 1, 1), 20, 1);
	*qos = (struct qos){ 9, 5, 0 };
	assert_int_equal(world_call(world, 1), PATH_NO_QOS);
	assert_int_equal(world->account.lacking, LACKS_CTD);
	*qos = (struct qos){ 19, 4, 0 };
	assert_int_equal(world_call(world, 1), PATH_NO_QOS);
	assert_int_equal(world->account.lacking, LACKS_CTD | LACKS_CDV);
	*qos = (struct qos){ 20, 5, 1 };
	assert_int_equal(world_call(world, 1), PATH_NO_QOS);
	assert_int_equal(world->account.lacking, LACKS_CLR);
	world_free(world);
}

static void set_available(struct world *world, u32 index, u32 available_cps)
{
	for (u32 i = index; i < index + 2; i++) {
		world->arcs[i].available_cps = available_cps;
		publish_arc(world, i);
	}
}

/* After IBM's guide, 8.3: the widest is 0 1 3 4, and of the two shortest 0 1 4 is the wider. */
static void shortest_and_widest(void **state)
{
	static const u32 links[][3] = { { 0, 2, 10 }, { 2, 4, 10 }, { 0, 1, 50 },
					{ 1, 4, 15 }, { 1, 3, 30 }, { 3, 4, 20 } };
	struct world *world = world_new(1, 5);

	for (u32 i = 0; i < ARRAY_SIZE(links); i++)
		set_available(world, world_join(world, links[i][0], links[i][1], 1), links[i][2]);
	for (u32 strategy = 0; strategy < 4; strategy++) {
		bool widest = strategy & STRATEGY_WIDEST;

		configure(world, strategy, 100);
		assert_int_equal(world_weight_to(world, 4), widest ? 3 : 2);
		assert_int_equal(world->path.transits[1].node.value[13], 1);
		assert_int_equal(world->path.cost.width_cps, widest ? 20 : 15);
		assert_int_equal(world->account.precomputed, !!(strategy & STRATEGY_PRECOMPUTED));
	}
	world_avoid(world, (struct blocked_transit){ .node = id_of(1) });
	assert_int_equal(world_weight_to(world, 4), 2);
	assert_false(world->account.precomputed);
	world_free(world);
}

static void a_choice_of_links_is_left_only_where_it_is_harmless(void **state)
{
	struct world *world = world_new(1, 3);
	u32 heavy;

	world_join(world, 0, 1, 1);
	world_join(world, 1, 2, 1);
	heavy = world_join(world, 1, 2, 2);
	world_call(world, 2);
	assert_false(world->path.any_port[1]);
	world_join(world, 1, 2, 1);
	set_delay(world, heavy, 100, 0);
	world_call(world, 2);
	assert_true(!world->path.any_port[0] && world->path.any_port[1]);
	world->traffic.qos[FORWARD].max_ctd_us = 50;
	assert_int_equal(world_call(world, 2), PATH_FOUND);
	assert_false(world->path.any_port[1]);
	world_free(world);
}

static void a_crankback_corrects_the_rate_for_a_while(void **state)
{
	struct world *world = world_new(1, 3);
	struct blocked_transit link = { true, id_of(1), 0, id_of(2) };
	struct rate_report report = { BACKWARD, .available_cps = 99 };

	world_join(world, 0, 1, 1);
	report.port = world->arcs[world_join(world, 1, 2, 1)].port;
	world->traffic = (struct traffic){ CATEGORY_CBR, .flow[FORWARD].pcr_cps = 100 };
	topology_correct(world->topology, &link, CATEGORY_CBR, &report);
	assert_int_equal(world_call(world, 2), PATH_FOUND);
	world->traffic.flow[BACKWARD].pcr_cps = 100;
	assert_int_equal(world_call(world, 2), PATH_NO_BANDWIDTH);
	topology_forget(world->topology);
	assert_int_equal(world_call(world, 2), PATH_FOUND);
	world_free(world);
}

static void list_route(const struct route_info *info, void *arg)
{
	struct writer *w = arg;

	wr_u8(w, info->prefix.octets[12]);
	wr_u8(w, info->node.value[13]);
	wr_u8(w, info->exterior);
	wr_u8(w, info->path.count);
}

static void routes_are_listed_in_order(void **state)
{
	static const u8 wanted[] = { 0, 0, 0, 1, 1, 1, 0, 2, 2, 1, 1, 2, 2, 2, 0, 0 };
	struct world *world = world_new(1, 3);

	world_join(world, 0, 1, 10);
	publish_prefix(world, 1, 0, 2, 104, (struct reachability){ .exterior = true });
	topology_each_route(world->topology, list_route, &world->w);
	assert_int_equal(world->w.len, sizeof(wanted));
	assert_memory_equal(world->octets, wanted, sizeof(wanted));
	world_free(world);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(simple_gcac),
		cmocka_unit_test(a_link_needs_both_ends_and_both_nodes),
		cmocka_unit_test(what_is_not_understood_still_counts_in_elections),
		cmocka_unit_test(what_must_not_be_summarised_is_still_used),
		cmocka_unit_test(each_category_has_its_own_metrics),
		cmocka_unit_test(the_longest_prefix_in_scope_wins),
		cmocka_unit_test(the_way_to_an_address_counts),
		cmocka_unit_test(the_switch_judges_the_first_hop),
		cmocka_unit_test(a_dtl_holds_twenty_transits),
		cmocka_unit_test(a_tie_goes_the_same_way_whatever_came_first),
		cmocka_unit_test(past_the_label_limit_a_path_is_still_found),
		cmocka_unit_test(a_failure_names_the_bound),
		cmocka_unit_test(shortest_and_widest),
		cmocka_unit_test(a_choice_of_links_is_left_only_where_it_is_harmless),
		cmocka_unit_test(a_crankback_corrects_the_rate_for_a_while),
		cmocka_unit_test(routes_are_listed_in_order),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
