// SPDX-License-Identifier: GPL-2.0
/* Whole peer groups. */
#include "unit/lib/routing_script.h"

#define MINUTE (60 * FP_SEC)
#define HOUR (60 * MINUTE)

static struct net *line_of(u32 count, u64 seed)
{
	struct net *net = net_new(seed);

	for (u32 i = 0; i < count; i++) {
		net_add(net, 1 + i);
		if (i)
			net_join(&net->nodes[i - 1], &net->nodes[i]);
	}
	return net;
}

static struct net *grid_of(u32 side, u64 seed)
{
	struct net *net = net_new(seed);

	for (u32 i = 0; i < side * side; i++) {
		net_add(net, 1 + i);
		if (i % side)
			net_join(&net->nodes[i - 1], &net->nodes[i]);
		if (i >= side)
			net_join(&net->nodes[i - side], &net->nodes[i]);
	}
	return net;
}

static struct routing_stats totals(const struct net *net)
{
	struct routing_stats sum = {};

	for (u32 i = 0; i < net->count; i++) {
		const struct routing_stats *stats = routing_stats(net->nodes[i].routing);

		sum.ptses_originated += stats->ptses_originated;
		sum.ptses_retransmitted += stats->ptses_retransmitted;
		sum.ptses_expired += stats->ptses_expired;
		sum.resynchronisations += stats->resynchronisations;
	}
	return sum;
}

/* Settled and agreed, on exactly the PTSEs that the cables call for. */
static void assert_converges(struct net *net, u64 limit)
{
	u32 wanted = 2 * net->count;

	net_settle(net, limit);
	net_assert_agreed(net);
	for (u32 i = 0; i < net->count; i++)
		for (u32 port = 1; port < NET_PORTS; port++)
			wanted += net->nodes[i].ports[port].up;
	assert_int_equal(routing_ptse_count(net->nodes[0].routing), wanted);
}

static void a_clean_start_repeats_nothing(void **state)
{
	for (u32 shaping = 0; shaping < 2; shaping++) {
		struct net *net = grid_of(6, 1);

		net->rcc.rcc_shaping = shaping;
		net_configure(net);
		assert_converges(net, 4 * FP_SEC);
		assert_int_equal(totals(net).ptses_retransmitted, 0);
		assert_int_equal(totals(net).resynchronisations, 0);
		assert_int_equal(totals(net).ptses_originated, 2 * 36 + 2 * 60);
		net_free(net);
	}
}

static void either_end_may_come_up_first(void **state)
{
	static const u64 lags[] = { 0, 500, 1000, 1500, 2500, FP_SEC, 20 * FP_SEC };

	for (u32 i = 0; i < 2 * ARRAY_SIZE(lags); i++) {
		struct net *net = net_new(i);
		struct net_node *early = net_add(net, 1 + i % 2), *late = net_add(net, 2 - i % 2);

		net_port_up(early, net_cable(early, late));
		net_run(net, lags[i / 2]);
		net_port_up(late, 1);
		net_run(net, 20 * FP_MSEC);
		assert_int_equal(net_neighbor(early, &late->self.id).state, NEIGHBOR_FULL);
		assert_converges(net, 2 * FP_SEC);
		assert_int_equal(totals(net).resynchronisations, 0);
		net_free(net);
	}
}

static void a_parallel_link_that_is_up_at_one_end_delays_nothing(void **state)
{
	for (u32 i = 0; i < 2; i++) {
		struct net *net = net_new(i);
		struct net_node *a = net_add(net, 1 + i), *b = net_add(net, 2 - i);

		net_port_up(a, net_cable(a, b));
		net_run(net, 100 * FP_MSEC);
		net_join(a, b);
		net_run(net, 20 * FP_MSEC);
		assert_int_equal(net_neighbor(a, &b->self.id).state, NEIGHBOR_FULL);
		net_port_up(b, 1);
		assert_converges(net, 2 * FP_SEC);
		net_free(net);
	}
}

static void parallel_links_share_an_adjacency(void **state)
{
	struct net *net = line_of(2, 1);
	struct net_node *a = &net->nodes[0], *b = &net->nodes[1];

	net_join(a, b);
	net_join(a, b);
	assert_converges(net, 2 * FP_SEC);
	assert_int_equal(net_neighbor(a, &b->self.id).port_count, 3);
	net_cut(a, 1);
	assert_converges(net, 2 * FP_SEC);
	assert_int_equal(net_neighbor(a, &b->self.id).ports[0], 2);

	/* The link in use fails so that only one end notices. */
	net_port_down(b, 2);
	net_advertise(a, NULL, 0);
	net_settle(net, MINUTE);
	net_assert_agreed(net);
	assert_int_equal(totals(net).resynchronisations, 0);
	net_free(net);
}

static void an_idle_network_only_refreshes(void **state)
{
	struct net *net = line_of(3, 1);
	u32 changes;

	assert_converges(net, 2 * FP_SEC);
	changes = net->nodes[0].changes;
	assert_int_equal(net_run(net, 20 * MINUTE), 0);
	/* Each node sends about 20 PTSPs. Each crosses two links, and is acknowledged on both. */
	net->packets = 0;
	assert_in_range(net_run(net, 10 * HOUR), 1, 3 * 20 * 20);
	assert_in_range(net->packets, 3 * 18 * 4, 3 * 22 * 4);
	assert_converges(net, 2 * FP_SEC);
	assert_in_range(net_ptse(&net->nodes[0], &net->nodes[2].self.id, 1).sequence, 18, 25);
	assert_int_equal(totals(net).ptses_expired, 0);
	assert_int_equal(net->nodes[0].changes, changes);
	net_free(net);
}

static void a_short_lifetime_outlasts_jitter(void **state)
{
	struct net *net = line_of(3, 1);

	net->params.ptse_refresh_interval_s = 100;
	net->params.ptse_lifetime_percent = 101;
	net_configure(net);
	net_run(net, HOUR);
	assert_in_range(net_ptse(&net->nodes[0], &net->nodes[2].self.id, 1).lifetime_s, 1, 101);
	assert_int_equal(totals(net).ptses_expired, 0);
	net_free(net);
}

static void a_lost_node_ages_out(void **state)
{
	struct net *net = line_of(3, 1);
	struct net_node *a = &net->nodes[0], *c = &net->nodes[2];

	assert_converges(net, 2 * FP_SEC);
	net_cut(c, 1);
	net_run(net, 3590 * FP_SEC);
	assert_in_range(net_ptse(a, &c->self.id, 1).lifetime_s, 5, 10);
	net_run(net, 15 * FP_SEC);
	net_settle(net, 3 * FP_SEC);
	assert_int_equal(routing_ptse_count(a->routing), 6);
	assert_int_equal(routing_ptse_count(c->routing), 2);
	assert_int_equal(routing_stats(c->routing)->ptses_expired, 7);
	assert_int_not_equal(routing_digest(a->routing), routing_digest(c->routing));
	net_mend(c, 1);
	assert_converges(net, 3 * FP_SEC);
	net_free(net);
}

static void a_restarted_node_supersedes_its_old_ptses(void **state)
{
	for (u32 which = 0; which < 4; which++) {
		struct net *net = grid_of(2, which);
		struct net_node *node = &net->nodes[which], *far = &net->nodes[3 - which];
		u32 old;

		net_run(net, 3 * HOUR);
		old = net_ptse(far, &node->self.id, 1).sequence;
		net_cut(node, 2);
		net_restart(node);
		assert_converges(net, 4 * FP_SEC);
		assert_int_equal(net_ptse(far, &node->self.id, 1).sequence, old + 1);
		assert_int_equal(net_ptse(far, &node->self.id, LINK_PTSE(2)).len, 0);
		net_free(net);
	}
}

static void an_equal_instance_from_before_a_restart_does_not_expire(void **state)
{
	for (u64 seed = 0; seed < 20; seed++) {
		struct net *net = line_of(2, seed);

		net->params.ptse_lifetime_percent = 170;
		net_configure(net);
		net_run(net, 1340 * FP_SEC);
		net_restart(&net->nodes[0]);
		net_run(net, 2 * HOUR);
		assert_int_equal(totals(net).ptses_expired, 0);
		net_free(net);
	}
}

static void sequence_numbers_wrap(void **state)
{
	for (u32 short_of_it = 0; short_of_it < 2; short_of_it++) {
		struct net *net = grid_of(4, 1);
		struct net_node *node = &net->nodes[0], *far = &net->nodes[15];
		struct script script = script_adjacent(far, 9, 100);
		struct ptse fault =
			make_ptse(1, 1, MAX_SEQUENCE - short_of_it, IG_NODAL_INFO, NULL);

		script_send(&script, PACKET_PTSP, &fault, 1);
		net_port_down(far, 9);
		assert_converges(net, 15 * FP_SEC);
		if (short_of_it) {
			assert_int_equal(net_ptse(far, &node->self.id, 1).sequence, MAX_SEQUENCE);
			net->params.restricted_transit = 1;
			net_configure(net);
			assert_converges(net, 15 * FP_SEC);
		}
		assert_int_equal(net_ptse(far, &node->self.id, 1).sequence, 1);
		assert_int_equal(net_ptse(far, &node->self.id, 1).len, 68);
		net_free(net);
	}
}

static void disturb(struct net *net)
{
	struct net_node *node = &net->nodes[net_random(net, net->count)];
	struct link_offer offer = net_offer;
	u32 port = 1 + net_random(net, 3);

	offer.weight = 1 + net_random(net, 100);
	if (!net_random(net, 10))
		net_restart(node);
	else if (net_random(net, 2))
		routing_link_offer(node->routing, port, offered(&offer));
	else if (node->ports[port].up)
		net_port_down(node, port);
	else if (node->ports[port].far)
		net_port_up(node, port);
}

static struct net *shaken(u64 seed, u32 damage_percent)
{
	struct net *net = grid_of(3, seed);

	net_join(&net->nodes[0], &net->nodes[1]);
	net->rcc.rcc_shaping = seed % 2;
	net->rcc.rcc_mbs_cells = seed % 3 ? 171 : 4;
	net_configure(net);
	net->loss_percent = 15;
	net->repeat_percent = 10;
	net->damage_percent = damage_percent;
	net->spread = seed % 5 * 20 * FP_MSEC;
	for (u32 i = 0; i < 60; i++) {
		disturb(net);
		net_run(net, net_random(net, 2 * FP_SEC));
	}
	for (u32 i = 0; i < net->count; i++)
		for (u32 port = 1; port < NET_PORTS; port++)
			if (net->nodes[i].ports[port].far && !net->nodes[i].ports[port].up)
				net_port_up(&net->nodes[i], port);
	return net;
}

static void chaos_heals_on_bad_cables(void **state)
{
	for (u64 seed = 0; seed < 40; seed++) {
		struct net *net = shaken(seed, 0);

		assert_converges(net, 20 * MINUTE);
		assert_true(totals(net).ptses_retransmitted);
		net_free(net);
	}
}

/* Summaries and lifetimes have no checksum, so damage to them lasts until a refresh or expiry. */
static void damage_heals_in_time(void **state)
{
	for (u64 seed = 0; seed < 10; seed++) {
		struct net *net = shaken(seed, 5);

		net->damage_percent = 0;
		net_run(net, 2 * HOUR);
		assert_converges(net, 20 * MINUTE);
		net_free(net);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_clean_start_repeats_nothing),
		cmocka_unit_test(either_end_may_come_up_first),
		cmocka_unit_test(a_parallel_link_that_is_up_at_one_end_delays_nothing),
		cmocka_unit_test(parallel_links_share_an_adjacency),
		cmocka_unit_test(an_idle_network_only_refreshes),
		cmocka_unit_test(a_short_lifetime_outlasts_jitter),
		cmocka_unit_test(a_lost_node_ages_out),
		cmocka_unit_test(a_restarted_node_supersedes_its_old_ptses),
		cmocka_unit_test(an_equal_instance_from_before_a_restart_does_not_expire),
		cmocka_unit_test(sequence_numbers_wrap),
		cmocka_unit_test(chaos_heals_on_bad_cables),
		cmocka_unit_test(damage_heals_in_time),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
