// SPDX-License-Identifier: GPL-2.0
/* Path selection on random graphs, against a search that tries every path. */
#include "unit/lib/path_world.h"

struct best {
	u64 weight;
	u32 transits;
};

static bool may_take(const struct world *world, u32 index, bool any_traffic)
{
	const struct arc *arc = &world->arcs[index], *back = &world->arcs[index ^ 1];
	const struct flow *flow = world->traffic.flow;

	if (arc->blocked || world->blocked[arc->to] || (arc->from && world->restricted[arc->from]))
		return false;
	return any_traffic || (arc->categories & back->categories & BIT(CATEGORY_CBR) &&
			       arc->available_cps >= flow[FORWARD].pcr_cps &&
			       back->available_cps >= flow[BACKWARD].pcr_cps);
}

/* Walks every path that has no loop and fits a DTL. */
static void try_all(const struct world *world, u32 at, u32 seen, struct best here, bool any_traffic,
		    struct best *best)
{
	if (world->serves[at] && (here.weight < best->weight ||
				  (here.weight == best->weight && here.transits < best->transits)))
		*best = here;
	for (u32 i = 0; i < world->arc_count && here.transits < DTL_MAX_TRANSITS; i++) {
		const struct arc *arc = &world->arcs[i];

		if (arc->from == at && !(seen & BIT(arc->to)) && may_take(world, i, any_traffic))
			try_all(world, arc->to, seen | BIT(arc->to),
				(struct best){ here.weight + arc->weight, here.transits + 1 },
				any_traffic, best);
	}
}

static struct best brute_force(const struct world *world, bool any_traffic)
{
	struct best best = { NO_PATH, 0 };

	try_all(world, 0, BIT(0), (struct best){ 0, 1 }, any_traffic, &best);
	return best;
}

static void assert_path_is_real(const struct world *world)
{
	const struct path *path = &world->path;
	u64 weight = 0;
	u32 at = 0;

	for (u32 i = 0; i + 1 < path->count; i++) {
		u32 arc = 0;

		while (world->arcs[arc].from != at ||
		       world->arcs[arc].port != path->transits[i].port)
			assert_true(++arc < world->arc_count);
		assert_true(may_take(world, arc, false));
		at = world->arcs[arc].to;
		weight += world->arcs[arc].weight;
		assert_int_equal(path->transits[i + 1].node.value[13], at);
	}
	assert_true(world->serves[at]);
	assert_int_equal(weight, path->weight);
}

/* A light chain with a few heavy chords, so that the limit on transits often bites. */
static struct world *random_world(u64 seed, u32 nodes)
{
	struct world *world = world_new(seed, nodes);
	struct net *net = world->net;

	for (u32 i = 1; i < nodes; i++)
		world_join(world, i - 1, i, 1 + net_random(net, 3));
	for (u32 i = 0; i < 8; i++) {
		u32 a = net_random(net, nodes - 1), b = a + 1 + net_random(net, 4);

		world_join(world, a, min(b, nodes - 1), 1 + net_random(net, nodes));
	}
	for (u32 i = 0; i < 8; i++) {
		u32 index = net_random(net, world->arc_count);
		struct arc *arc = &world->arcs[index];

		arc->weight += net_random(net, 3);
		arc->available_cps = 100 * net_random(net, 5);
		if (arc->from && !net_random(net, 8))
			arc->categories = BIT(CATEGORY_UBR);
		publish_arc(world, index);
	}
	if (seed % 3 == 0)
		publish_node(world, 1 + net_random(net, nodes - 1), true);
	return world;
}

static void block_something(struct world *world, u32 nodes)
{
	const struct arc *arc = &world->arcs[net_random(world->net, world->arc_count)];
	u32 port = net_random(world->net, 2) ? arc->port : 0;

	if (!net_random(world->net, 3)) {
		u32 node = 1 + net_random(world->net, nodes - 1);

		world->blocked[node] = true;
		world_avoid(world, (struct blocked_transit){ .node = id_of(node) });
		return;
	}
	world_avoid(world,
		    (struct blocked_transit){ true, id_of(arc->from), port, id_of(arc->to) });
	for (struct arc *other = world->arcs; other < world->arcs + world->arc_count; other++)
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
	world->traffic.category = CATEGORY_CBR;
	for (int i = 0; i < DIRECTIONS; i++)
		world->traffic.flow[i].pcr_cps = 100 * net_random(net, 3);
}

static void brute_force_agrees(void **state)
{
	u32 outcomes[3] = {}, longest = 0;

	for (u64 seed = 0; seed < 100; seed++) {
		u32 nodes = seed % 2 ? 6 : 26;
		struct world *world = random_world(seed, nodes);

		for (u32 i = 0; i < 20; i++) {
			enum path_outcome outcome;
			struct best best;

			random_request(world, nodes);
			outcome = world_call(world, 77);
			best = brute_force(world, false);
			outcomes[outcome]++;
			if (best.weight == NO_PATH) {
				assert_int_equal(outcome,
						 brute_force(world, true).weight == NO_PATH ?
							 PATH_NO_ROUTE :
							 PATH_NO_BANDWIDTH);
				continue;
			}
			assert_int_equal(outcome, PATH_FOUND);
			assert_int_equal(world->path.weight, best.weight);
			assert_int_equal(world->path.count, best.transits);
			assert_path_is_real(world);
			longest += best.transits == DTL_MAX_TRANSITS;
		}
		world_free(world);
	}
	assert_true(outcomes[PATH_NO_ROUTE] > 20 && outcomes[PATH_NO_BANDWIDTH] > 20 &&
		    longest > 20);
}

int main(void)
{
	const struct CMUnitTest tests[] = { cmocka_unit_test(brute_force_agrees) };

	return cmocka_run_group_tests(tests, NULL, NULL);
}
