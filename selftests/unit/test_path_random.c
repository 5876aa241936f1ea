// SPDX-License-Identifier: GPL-2.0
/*
 * Path selection on random graphs with random metrics, against a search that tries every path. That
 * search shares no code with path/: its admission tests are written from PNNI 5.13.3 and 5.13.4.
 */
#include <stdio.h>

#include "unit/lib/path_world.h"

/* Each takes in those before it. */
enum rigour {
	ROUTE_ONLY,
	WITH_CATEGORY,
	WITH_RATES,
	WITH_QOS,
};

struct walk {
	u64 weight;
	u32 transits;
	u32 width;
	u32 ctd[DIRECTIONS], cdv[DIRECTIONS];
};

static const struct walk start = { .transits = 1, .width = ~0U };

static bool has_rate(const struct world_arc *arc, const struct flow *flow)
{
	double avcr = arc->available_cps, pcr = flow->pcr_cps, scr = flow->scr_cps, x;

	if (flow->pcr_clp0_cps && !arc->qos.counts_clp1)
		pcr = flow->pcr_clp0_cps;
	if (!flow->scr_cps || (flow->scr_is_clp0 && arc->qos.counts_clp1))
		scr = pcr;
	if (avcr >= pcr || avcr < scr)
		return avcr >= pcr;
	if (arc->qos.has_gcac)
		return (avcr - scr) * (avcr - scr + 2.0 * arc->qos.margin_cps) >=
		       arc->qos.variance_256ths / 256.0 * scr * (pcr - scr);
	x = pcr / scr;
	return avcr + 1e-9 >= scr * (x > 39 ? 0.0145 * x + 4.22 :
				     x > 5  ? 0.042 * x + 3.14 :
					      0.48 * x + 0.52);
}

static bool may_take(const struct world *world, u32 index, enum rigour rigour)
{
	const struct world_arc *arc = &world->arcs[index];

	if (arc->blocked || world->blocked[arc->to] || (arc->from && world->restricted[arc->from]))
		return false;
	for (int way = 0; way < DIRECTIONS && rigour >= WITH_CATEGORY; way++) {
		const struct flow *flow = &world->traffic.flow[way];
		bool clp0 = flow->pcr_clp0_cps || flow->scr_is_clp0;

		arc = &world->arcs[index ^ way];
		if (!(arc->categories & BIT(world->traffic.category)) ||
		    (rigour >= WITH_RATES && !has_rate(arc, flow)))
			return false;
		if (rigour == WITH_QOS &&
		    (clp0 ? arc->qos.clr0_exponent : arc->qos.clr01_exponent) <
			    world->traffic.qos[way].clr_exponent)
			return false;
	}
	return true;
}

static struct walk step(const struct world *world, struct walk walk, u32 index)
{
	walk.weight += world->arcs[index].weight;
	walk.transits++;
	for (int way = 0; way < DIRECTIONS; way++) {
		const struct world_arc *arc = &world->arcs[index ^ way];

		walk.width = min(walk.width, arc->available_cps);
		walk.ctd[way] += arc->qos.ctd_us;
		walk.cdv[way] += arc->qos.cdv_us;
	}
	return walk;
}

static bool is_in_time(const struct world *world, const struct walk *walk)
{
	for (int way = 0; way < DIRECTIONS; way++) {
		const struct qos *qos = &world->traffic.qos[way];

		if ((qos->max_ctd_us && walk->ctd[way] > qos->max_ctd_us) ||
		    (qos->max_cdv_us && walk->cdv[way] > qos->max_cdv_us))
			return false;
	}
	return true;
}

struct contest {
	enum rigour rigour;
	bool widest;
	struct walk best; /* without transits if there is none */
};

static bool beats(const struct contest *contest, const struct walk *walk)
{
	const struct walk *best = &contest->best;

	if (!best->transits || (contest->widest && walk->width != best->width))
		return !best->transits || walk->width > best->width;
	if (walk->weight != best->weight)
		return walk->weight < best->weight;
	return walk->transits != best->transits ? walk->transits < best->transits :
						  walk->width > best->width;
}

/* Walks every path that has no loop and fits a DTL. */
static void try_all(const struct world *world, u32 at, u32 seen, struct walk here,
		    struct contest *contest)
{
	if (world->serves[at] && (contest->rigour < WITH_QOS || is_in_time(world, &here)) &&
	    beats(contest, &here))
		contest->best = here;
	for (u32 i = 0; i < world->arc_count && here.transits < DTL_MAX_TRANSITS; i++) {
		const struct world_arc *arc = &world->arcs[i];

		if (arc->from == at && !(seen & BIT(arc->to)) &&
		    may_take(world, i, contest->rigour))
			try_all(world, arc->to, seen | BIT(arc->to), step(world, here, i), contest);
	}
}

static struct walk brute_force(const struct world *world, enum rigour rigour, bool widest)
{
	struct contest contest = { rigour, .widest = widest };

	try_all(world, 0, BIT(0), start, &contest);
	return contest.best;
}

static struct walk follow_path(const struct world *world)
{
	const struct path *path = &world->path;
	struct walk walk = start;
	u32 at = 0;

	for (u32 i = 0; i + 1 < path->count; i++) {
		u32 arc = 0;

		while (world->arcs[arc].from != at ||
		       world->arcs[arc].port != path->transits[i].port)
			assert_true(++arc < world->arc_count);
		assert_true(may_take(world, arc, WITH_QOS));
		at = world->arcs[arc].to;
		walk = step(world, walk, arc);
		assert_int_equal(path->transits[i + 1].node.value[13], at);
	}
	assert_true(world->serves[at] && is_in_time(world, &walk));
	assert_int_equal(walk.weight, path->cost.weight);
	assert_int_equal(walk.ctd[BACKWARD], path->cost.sums[SUM_CTD + BACKWARD]);
	return walk;
}

/* Light links tend to be slow, so that the bounds often rule out the lightest path. */
static void randomise(struct world *world, u32 index, u32 rarity)
{
	struct world_arc *arc = &world->arcs[index];
	struct net *net = world->net;

	arc->weight += net_random(net, 2);
	arc->qos.cdv_us = net_random(net, 20);
	arc->qos.ctd_us = arc->qos.cdv_us + net_random(net, 1 + 300 / arc->weight);
	arc->qos.clr01_exponent = net_random(net, rarity) ? 9 : 6;
	arc->qos.clr0_exponent = arc->qos.clr01_exponent + net_random(net, 3);
	arc->qos.counts_clp1 = net_random(net, 2);
	arc->qos.has_gcac = net_random(net, 2);
	if (arc->qos.has_gcac) {
		arc->qos.margin_cps = net_random(net, 500);
		arc->qos.variance_256ths = net_random(net, 3000);
	}
	arc->available_cps =
		net_random(net, rarity) ? 100 * (8 + net_random(net, 3)) : net_random(net, 500);
	if (!net_random(net, 10 * rarity))
		arc->categories = BIT(CATEGORY_UBR);
	publish_arc(world, index);
}

/* Small ones are dense. Large ones are light chains with chords, where the DTL's limit bites. */
static struct world *random_world(u64 seed, u32 nodes)
{
	struct world *world = world_new(seed, nodes);
	struct net *net = world->net;
	bool large = nodes > DTL_MAX_TRANSITS;

	for (u32 i = 1; i < nodes; i++)
		world_join(world, i - 1, i, 1 + net_random(net, 3));
	for (u32 i = 0; i < (large ? 9 : 14); i++) {
		u32 a = net_random(net, nodes - 1), b = a + 1 + net_random(net, 4);

		world_join(world, a, min(b, nodes - 1), 1 + net_random(net, nodes));
	}
	for (u32 i = 0; i < world->arc_count; i++)
		randomise(world, i, large ? 30 : 4);
	if (seed % 3 == 0)
		publish_node(world, 1 + net_random(net, nodes - 1), true);
	return world;
}

static void block_something(struct world *world, u32 nodes)
{
	const struct world_arc *arc = &world->arcs[net_random(world->net, world->arc_count)];
	u32 port = net_random(world->net, 2) ? arc->port : 0;

	if (!net_random(world->net, 3)) {
		u32 node = 1 + net_random(world->net, nodes - 1);

		world->blocked[node] = true;
		world_avoid(world, (struct blocked_transit){ .node = id_of(node) });
		return;
	}
	world_avoid(world,
		    (struct blocked_transit){ true, id_of(arc->from), port, id_of(arc->to) });
	for (struct world_arc *other = world->arcs; other < world->arcs + world->arc_count; other++)
		other->blocked |= other->from == arc->from && other->to == arc->to &&
				  (!port || other->port == port);
}

static void random_request(struct world *world, u32 nodes)
{
	struct net *net = world->net;

	world->avoid.len = 0;
	for (u32 i = 0; i < world->arc_count; i++)
		world->arcs[i].blocked = false;
	for (u32 i = 1; i < nodes; i++) {
		if (world->serves[i])
			world_withdraw(world, i, 3);
		world->serves[i] = world->blocked[i] = false;
	}
	for (u32 i = net_random(net, 2); i < 2; i++) {
		u32 node = nodes - 1 - net_random(net, min(nodes - 1, 10));

		world->serves[node] = true;
		publish_prefix(world, node, 3, 77, MAX_LEVEL, (struct reachability){});
	}
	for (u32 i = net_random(net, 3); i; i--)
		block_something(world, nodes);
}

static struct flow random_flow(struct net *net, enum category category)
{
	struct flow flow = { .pcr_cps = 1 + net_random(net, 600) };

	if (category == CATEGORY_CBR) {
		flow.pcr_clp0_cps = net_random(net, 3) ? 0 : 1 + net_random(net, flow.pcr_cps);
		return flow;
	}
	flow.scr_cps = 1 + net_random(net, flow.pcr_cps) / (1 + 9 * net_random(net, 2));
	flow.scr_is_clp0 = !net_random(net, 4);
	return flow;
}

/* The bounds are near what the lightest path gives. */
static void random_traffic(struct world *world)
{
	struct walk lightest = brute_force(world, ROUTE_ONLY, false);
	struct traffic *traffic = &world->traffic;
	struct net *net = world->net;

	*traffic = (struct traffic){ .category = net_random(net, 3) };
	for (int way = 0; way < DIRECTIONS; way++) {
		struct qos *qos = &traffic->qos[way];

		traffic->flow[way] = random_flow(net, traffic->category);
		if (net_random(net, 2))
			qos->max_ctd_us = lightest.ctd[way] * (50 + net_random(net, 60)) / 100;
		if (!net_random(net, 4))
			qos->max_cdv_us = lightest.cdv[way] * (70 + net_random(net, 50)) / 100;
		if (!net_random(net, 4))
			qos->clr_exponent = 6 + net_random(net, 4);
	}
}

static enum path_outcome expected_failure(const struct world *world)
{
	if (brute_force(world, WITH_RATES, false).transits)
		return PATH_NO_QOS;
	if (brute_force(world, WITH_CATEGORY, false).transits)
		return PATH_NO_BANDWIDTH;
	return brute_force(world, ROUTE_ONLY, false).transits ? PATH_NO_CATEGORY : PATH_NO_ROUTE;
}

struct census {
	u32 outcomes[PATH_NO_QOS + 1];
	u32 longest, passed_over, precomputed;
};

static void compare(struct world *world, u32 strategy, struct census *census)
{
	struct walk best = brute_force(world, WITH_QOS, strategy & STRATEGY_WIDEST), found;
	struct path_params params = PATH_DEFAULT_PARAMS;
	enum path_outcome outcome;

	params.strategy[world->traffic.category] = strategy;
	topology_configure(world->topology, &params);
	outcome = world_call(world, 77);
	assert_int_equal(outcome, best.transits ? PATH_FOUND : expected_failure(world));
	assert_false(world->account.capped);
	census->outcomes[outcome]++;
	if (!best.transits)
		return;

	found = follow_path(world);
	assert_int_equal(found.width, best.width);
	/* A tree cannot hold the lightest of the widest paths to every node. */
	if (strategy != (STRATEGY_WIDEST | STRATEGY_PRECOMPUTED)) {
		assert_int_equal(found.weight, best.weight);
		assert_int_equal(found.transits, best.transits);
	}
	census->longest += best.transits == DTL_MAX_TRANSITS;
	census->passed_over += world->account.passed_over;
	census->precomputed += world->account.precomputed;
}

static void brute_force_agrees(void **state)
{
	struct census census = {};

	for (u64 seed = 0; seed < 150; seed++) {
		u32 nodes = seed % 3 ? 9 : 26;
		struct world *world = random_world(seed, nodes);

		for (u32 i = 0; i < 60; i++) {
			random_request(world, nodes);
			random_traffic(world);
			compare(world, i % 2 ? STRATEGY_SHORTEST : i / 2 % 4, &census);
		}
		world_free(world);
	}
	printf("# found %u (%u past a better path, %u of 20 transits, %u precomputed); ",
	       census.outcomes[PATH_FOUND], census.passed_over, census.longest, census.precomputed);
	printf("no route %u, no category %u, no bandwidth %u, no QoS %u\n",
	       census.outcomes[PATH_NO_ROUTE], census.outcomes[PATH_NO_CATEGORY],
	       census.outcomes[PATH_NO_BANDWIDTH], census.outcomes[PATH_NO_QOS]);
	for (u32 i = 0; i < ARRAY_SIZE(census.outcomes); i++)
		assert_true(census.outcomes[i] > 100);
	assert_true(census.longest > 10 && census.passed_over > 500 && census.precomputed > 100);
}

int main(void)
{
	const struct CMUnitTest tests[] = { cmocka_unit_test(brute_force_agrees) };

	return cmocka_run_group_tests(tests, NULL, NULL);
}
