// SPDX-License-Identifier: GPL-2.0
/*
 * The complex node representation of a child group (PNNI 5.10.3.3), which leaves the method open.
 *
 * A spoke has the weight and delays from its port to the group's members: the mean, or pessimistic,
 * the worst. It has the bandwidth and loss of the poorest way to another port. So two spokes never
 * promise a crossing that is better than the real one, and a bypass tells where that is much
 * better. The radius is the mean spoke, and a spoke that is not near it is an exception.
 */
#include "hierarchy/internal.h"

/* Further ports have the radius, and further entries to one port are not tried. */
#define MAX_PORTS_PORTRAYED 64
#define MAX_ENTRIES 8
#define MAX_BYPASSES 256 /* in pairs; those that save most are kept */
#define NUCLEUS 0

/* Of several resources: their best or worst, and their sums. */
struct blend {
	struct resources merged;
	struct {
		u64 count, weight, ctd_us, cdv_us;
	} sums[CATEGORIES];
};

struct sitting {
	const struct node *node;
	const struct topology *group;
	bool pessimistic;
	u32 ports;
	struct resources *edges;  /* by edge, then direction */
	struct resources *best;	  /* by place, from one entry */
	bool *pending;		  /* by place */
	struct resources *spokes; /* by port, then direction: forward is inward */
	struct resources *across; /* by port, then port */
};

static void blend_add(struct blend *blend, const struct resources *resources, bool pessimistic)
{
	resources_merge(&blend->merged, resources, pessimistic);
	for (int category = 0; category < CATEGORIES; category++) {
		if (!(resources->usable & BIT(category)))
			continue;
		blend->sums[category].count++;
		blend->sums[category].weight += resources->of[category].weight;
		blend->sums[category].ctd_us += resources->of[category].ctd_us;
		blend->sums[category].cdv_us += resources->of[category].cdv_us;
	}
}

static struct resources blend_result(const struct blend *blend, bool with_means)
{
	struct resources result = blend->merged;

	for (int category = 0; category < CATEGORIES && with_means; category++) {
		u64 count = max(blend->sums[category].count, 1ULL);

		result.of[category].weight = blend->sums[category].weight / count;
		result.of[category].ctd_us = blend->sums[category].ctd_us / count;
		result.of[category].cdv_us = blend->sums[category].cdv_us / count;
	}
	return result;
}

static bool is_passable(const struct topology *group, const struct edge *edge)
{
	const struct vertex *from = &group->vertices.at[edge->from];

	if (edge->kind == EDGE_UPLINK ||
	    (edge->kind == EDGE_HORIZONTAL && edge->reverse == NO_INDEX))
		return false;
	return from->votes && !(from->flags & NODAL_RESTRICTED_TRANSIT);
}

static bool improve(struct sitting *sitting, u32 index, enum direction direction)
{
	const struct edge *edge = &sitting->group->edges.at[index];
	struct resources *best = &sitting->best[edge->to_place], before = *best;
	struct resources further = resources_chain(&sitting->best[edge->from_place],
						   &sitting->edges[DIRECTIONS * index + direction]);

	resources_merge(best, &further, false);
	return !resources_equal(best, &before);
}

/* The best of each value, from @entry to each place or back, by Bellman and Ford. */
static void explore(struct sitting *sitting, u32 entry, enum direction direction)
{
	const struct topology *group = sitting->group;
	u32 places = group->owners.len;
	bool *now = sitting->pending, *next = now + places, busy = true;

	memset(sitting->best, 0, places * sizeof(*sitting->best));
	memset(now, 0, 2UL * places * sizeof(*now));
	sitting->best[entry] = resources_ideal();
	next[entry] = true;
	while (busy) {
		busy = false;
		memcpy(now, next, places * sizeof(*now));
		memset(next, 0, places * sizeof(*next));
		for (u32 i = 0; i < group->edges.len; i++) {
			const struct edge *edge = &group->edges.at[i];

			if (now[edge->from_place] && is_passable(group, edge) &&
			    improve(sitting, i, direction))
				busy = next[edge->to_place] = true;
		}
	}
}

static struct resources to_members(const struct sitting *sitting)
{
	struct blend members = {};

	for (u32 v = 0; v < sitting->group->vertices.len; v++)
		blend_add(&members, &sitting->best[v], sitting->pessimistic);
	return blend_result(&members, !sitting->pessimistic);
}

/* An entry border node chooses its way out, so the best counts. */
static struct resources to_port(const struct sitting *sitting, u32 port)
{
	const struct logical_link *link = sitting->node->links.at[port];
	const struct topology *group = sitting->group;
	struct resources best = {};

	for (u32 i = 0; i < link->places.len; i++) {
		u32 place = link->places.at[i];

		if (!(group->vertices.at[group->owners.at[place]].flags & NODAL_RESTRICTED_TRANSIT))
			resources_merge(&best, &sitting->best[place], false);
	}
	return best;
}

/* Leaves the sums of @spoke, and lowers its attributes to those of @crossing. */
static void narrow(struct resources *spoke, const struct resources *crossing)
{
	struct resources attributes = *crossing;

	for (int category = 0; category < CATEGORIES; category++) {
		struct raig *raig = &attributes.of[category];

		raig->weight = raig->ctd_us = raig->cdv_us = 0;
	}
	attributes.usable &= spoke->usable;
	resources_merge(spoke, &attributes, true);
}

static void measure_port(struct sitting *sitting, u32 port, enum direction direction)
{
	const struct logical_link *link = sitting->node->links.at[port];
	struct blend *blends = xzalloc((sitting->ports + 1) * sizeof(*blends));
	struct resources *spoke = &sitting->spokes[DIRECTIONS * port + direction];
	bool pessimistic = sitting->pessimistic;

	for (u32 i = 0; i < min(link->places.len, MAX_ENTRIES); i++) {
		explore(sitting, link->places.at[i], direction);
		for (u32 other = 0; other <= sitting->ports; other++) {
			struct resources way = other < sitting->ports ? to_port(sitting, other) :
									to_members(sitting);

			blend_add(&blends[other], &way, pessimistic);
		}
	}
	*spoke = blend_result(&blends[sitting->ports], !pessimistic);
	for (u32 other = 0; other < sitting->ports; other++) {
		struct resources way = blend_result(&blends[other], !pessimistic);

		narrow(spoke, &way);
		if (direction == FORWARD)
			sitting->across[port * sitting->ports + other] = way;
	}
	free(blends);
}

static bool is_near(u32 a, u32 b, u32 part)
{
	return max(a, b) - min(a, b) <= max(a, b) / part;
}

static bool resembles(const struct resources *a, const struct resources *b)
{
	for (int category = 0; category < CATEGORIES; category++) {
		const struct raig *x = &a->of[category], *y = &b->of[category];

		if (a->usable & BIT(category) &&
		    !(is_near(x->weight, y->weight, 8) && is_near(x->ctd_us, y->ctd_us, 8) &&
		      is_near(x->cdv_us, y->cdv_us, 8) && is_near(x->max_cps, y->max_cps, 4) &&
		      is_near(x->available_cps, y->available_cps, 4) &&
		      x->clr0_exponent == y->clr0_exponent &&
		      x->clr01_exponent == y->clr01_exponent))
			return false;
	}
	return a->usable == b->usable;
}

static void add_state(nodal_states *states, u32 in_port, u32 out_port,
		      const struct resources *resources)
{
	struct nodal_state state = { in_port, out_port, *resources };

	for (int category = 0; category < CATEGORIES; category++) {
		u32 *weight = &state.resources.of[category].weight;

		*weight = min(max(*weight, 1U), MAX_WEIGHT); /* PNNI 5.8.1.1.3.4 */
	}
	vector_push(states, state);
}

/* Afterwards each of the sitting's spokes is what others will take it for. */
static void add_spokes(struct sitting *sitting, nodal_states *states)
{
	struct resources radius;
	struct blend all = {};

	for (u32 i = 0; i < DIRECTIONS * sitting->ports; i++)
		blend_add(&all, &sitting->spokes[i], true);
	radius = blend_result(&all, true);
	add_state(states, NUCLEUS, NUCLEUS, &radius);
	for (u32 i = 0; i < DIRECTIONS * sitting->ports; i++) {
		u32 port = sitting->node->links.at[i / DIRECTIONS]->port;
		bool inward = i % DIRECTIONS == FORWARD;

		if (resembles(&sitting->spokes[i], &radius))
			sitting->spokes[i] = radius;
		else
			add_state(states, inward ? port : NUCLEUS, inward ? NUCLEUS : port,
				  &sitting->spokes[i]);
	}
}

struct shortcut {
	u32 from, to;
	s64 saving;
};

static int by_saving(const void *left, const void *right)
{
	const struct shortcut *a = left, *b = right;

	if (a->saving != b->saving)
		return a->saving > b->saving ? -1 : 1;
	return a->from != b->from ? (int)(a->from - b->from) : (int)(a->to - b->to);
}

/* Adds to what @shortcut saves, and returns whether the spokes say too little of that way. */
static bool is_unlike_spokes(const struct sitting *sitting, u32 from, u32 to,
			     struct shortcut *shortcut)
{
	const struct resources *direct = &sitting->across[from * sitting->ports + to];
	struct resources by_spokes = resources_chain(&sitting->spokes[DIRECTIONS * from + FORWARD],
						     &sitting->spokes[DIRECTIONS * to + BACKWARD]);

	for (int category = 0; category < CATEGORIES; category++)
		if (direct->usable & by_spokes.usable & BIT(category))
			shortcut->saving +=
				(s64)by_spokes.of[category].weight - direct->of[category].weight;
	return direct->usable && !resembles(direct, &by_spokes);
}

static void add_bypasses(const struct sitting *sitting, nodal_states *states)
{
	struct logical_link *const *links = sitting->node->links.at;
	VECTOR(struct shortcut) shortcuts = {};

	for (u32 from = 0; from < sitting->ports; from++) {
		for (u32 to = from + 1; to < sitting->ports; to++) {
			struct shortcut shortcut = { from, .to = to };
			bool there = is_unlike_spokes(sitting, from, to, &shortcut);

			if (is_unlike_spokes(sitting, to, from, &shortcut) || there)
				vector_push(&shortcuts, shortcut);
		}
	}
	vector_sort(&shortcuts, by_saving);
	for (u32 i = 0; i < min(shortcuts.len, MAX_BYPASSES); i++) {
		u32 from = shortcuts.at[i].from, to = shortcuts.at[i].to;

		add_state(states, links[from]->port, links[to]->port,
			  &sitting->across[from * sitting->ports + to]);
		add_state(states, links[to]->port, links[from]->port,
			  &sitting->across[to * sitting->ports + from]);
	}
	vector_free(&shortcuts);
}

static nodal_states portray(const struct node *node)
{
	const struct topology *group = child_of(node)->group;
	size_t ports = min(node->links.len, MAX_PORTS_PORTRAYED);
	struct sitting sitting = {
		.node = node,
		.group = group,
		.pessimistic = params_of(node)->pessimistic,
		.ports = ports,
		.edges = xzalloc(DIRECTIONS * sizeof(struct resources) * group->edges.len),
		.best = xzalloc(group->owners.len * sizeof(struct resources)),
		.pending = xzalloc(2UL * group->owners.len * sizeof(bool)),
		.spokes = xzalloc(DIRECTIONS * ports * sizeof(struct resources)),
		.across = xzalloc(ports * ports * sizeof(struct resources)),
	};
	nodal_states states = {};

	for (u32 i = 0; i < DIRECTIONS * group->edges.len; i++)
		sitting.edges[i] = topology_resources(
			group, &group->edges.at[i / DIRECTIONS].way[i % DIRECTIONS]);
	for (u32 i = 0; i < DIRECTIONS * ports; i++)
		measure_port(&sitting, i / DIRECTIONS, i % DIRECTIONS);
	add_spokes(&sitting, &states);
	add_bypasses(&sitting, &states);
	free(sitting.edges);
	free(sitting.best);
	free(sitting.pending);
	free(sitting.spokes);
	free(sitting.across);
	return states;
}

/* A group of one simple node is a point. */
static bool has_shape(const struct node *node)
{
	const struct node *child = child_of(node);

	return params_of(node)->complex && node->links.len &&
	       (election_members(child, NULL) > 1 || child->states.len);
}

static bool is_news(const struct node *node, const nodal_states *states)
{
	for (u32 i = 0; i < min(states->len, node->states.len); i++) {
		const struct nodal_state *old = &node->states.at[i], *new = &states->at[i];

		if (old->in_port != new->in_port || old->out_port != new->out_port ||
		    (node->portrait_is_old ?
			     !resources_equal(&old->resources, &new->resources) :
			     routing_significant(node->routing, &old->resources, &new->resources)))
			return true;
	}
	return states->len != node->states.len;
}

static void publish(struct node *node)
{
	const u32 longest_state = 16 + CATEGORIES * 32;
	u32 count = 0;

	for (u32 i = 0; i < node->states.len; count++) {
		u8 contents[PTSE_MAX_CONTENTS];
		struct writer w = wr_init(contents, sizeof(contents));

		while (i < node->states.len && w.len + longest_state <= STATE_PTSE_LEN)
			nodal_state_put(&w, &node->states.at[i++]);
		routing_publish(node->routing, STATE_PTSE_BASE + count, IG_NODAL_STATE, &w);
	}
	for (u32 i = count; i < node->state_ptses; i++)
		routing_withdraw(node->routing, STATE_PTSE_BASE + i);
	node->state_ptses = count;
}

static void renew(struct timer *timer)
{
	struct node *node = container_of(timer, struct node, portrait);
	nodal_states states = {};

	/* The links hold places of the child's graph, as it was when they were last induced. */
	if (node->inducers_changed)
		return;
	if (has_shape(node))
		states = portray(node);
	node->portrayed_at = now_at(node);
	if (is_news(node, &states)) {
		vector_free(&node->states);
		node->states = states;
		publish(node);
		hierarchy_wake(node->hierarchy);
	} else {
		vector_free(&states);
	}
	node->portrait_is_old = false;
}

/* It is costly, and could not be advertised more often anyway. */
void portrait_outdated(struct node *node)
{
	node->portrait_is_old |= node->hierarchy->refreshing;
	timer_hasten(&node->portrait,
		     node->portrayed_at +
			     routing_params(node->routing)->min_ptse_interval_ms * FP_MSEC);
}

void portrait_init(struct node *node)
{
	timer_init(&node->portrait, node->hierarchy->env->scheduler, renew);
}
