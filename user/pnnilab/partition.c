// SPDX-License-Identifier: GPL-2.0
/*
 * Cutting one level into peer groups. Groups merge, the smallest first; then, in turns, members
 * cross borders where that makes groups more compact, and groups are shared out among their
 * neighbours. No step breaks a bound. Graph libraries' communities have no bound on size or width.
 */
#include "base/map.h"
#include "pnnilab/hierarchy.h"

/* Large dense networks would take minutes to refine, for little gain. */
#define MAX_TURNS 12
#define MAX_EFFORT 20000000 /* in members measured */
#define MAX_TAKERS 4	    /* tried for one member */

/* Costs are in fractions of a hop. */
#define HOP 256
#define CUT_LINK_COST (2 * HOP)
#define LONE_COST (1LL << 32)
#define UNFIT (1LL << 48)

#define ONLY(vertex) ((vertices){ .at = &(vertex), .len = 1 })

struct cutting {
	const struct adjacency *graph;
	u32 size;
	u32 *group;	   /* by vertex; a group is numbered as the vertex that it started from */
	vertices *members; /* by group */
	bool *seen;	   /* by vertex; all false between searches */
	u64 effort;
};

/* The members' mean distances from the rest, less a reward for the links that are not cut. */
static long long cost_of(struct cutting *cut, const vertices *set)
{
	struct extent extent;

	if (set->len > cut->size)
		return UNFIT;
	if (set->len <= 1)
		return LONE_COST;
	cut->effort += set->len;
	adjacency_measure(cut->graph, set, &extent);
	if (extent.width > GROUP_MAX_WIDTH)
		return UNFIT;
	return (long long)extent.hops * HOP / set->len - (long long)extent.links * CUT_LINK_COST;
}

static long long cost_with(struct cutting *cut, u32 group, const vertices *added)
{
	vertices *set = &cut->members[group];
	long long cost;

	if (set->len + added->len > cut->size)
		return UNFIT;
	for (u32 i = 0; i < added->len; i++)
		vector_push(set, added->at[i]);
	cost = cost_of(cut, set);
	set->len -= added->len;
	return cost;
}

static void move(struct cutting *cut, u32 vertex, u32 to)
{
	vertices *from = &cut->members[cut->group[vertex]];
	u32 i = 0;

	while (from->at[i] != vertex)
		i++;
	vector_remove(from, i);
	vector_push(&cut->members[to], vertex);
	cut->group[vertex] = to;
}

static void move_all(struct cutting *cut, const vertices *set, u32 to)
{
	for (u32 i = set->len; i--;)
		move(cut, set->at[i], to);
}

/* The other groups with room that @set, which is within one, has links to. */
static edges open_neighbors(const struct cutting *cut, const vertices *set)
{
	edges groups = {};

	for (u32 i = 0; i < set->len; i++) {
		const edges *list = &cut->graph->edges[set->at[i]];

		for (u32 j = 0; j < list->len; j++) {
			u32 group = cut->group[list->at[j].vertex];

			if (group != cut->group[set->at[i]] && cut->members[group].len < cut->size)
				edges_add(&groups, group, list->at[j].links);
		}
	}
	return groups;
}

/* What @start reaches without passing a vertex that has been seen, or if @inside, a border. */
static vertices explore(struct cutting *cut, u32 start, bool inside)
{
	vertices found = {};

	cut->seen[start] = true;
	vector_push(&found, start);
	for (u32 i = 0; i < found.len; i++) {
		const edges *list = &cut->graph->edges[found.at[i]];

		for (u32 j = 0; j < list->len; j++) {
			u32 next = list->at[j].vertex;

			if (cut->seen[next] || (inside && cut->group[next] != cut->group[start]))
				continue;
			cut->seen[next] = true;
			vector_push(&found, next);
		}
	}
	return found;
}

static void keep_small_parts_whole(struct cutting *cut, u32 width)
{
	for (u32 v = 0; v < cut->graph->count; v++) {
		struct extent extent = { .width = TOO_WIDE };
		vertices part;

		if (cut->seen[v])
			continue;
		part = explore(cut, v, false);
		if (part.len <= cut->size)
			adjacency_measure(cut->graph, &part, &extent);
		if (extent.width <= width)
			move_all(cut, &part, v);
		vector_free(&part);
	}
	memset(cut->seen, 0, cut->graph->count * sizeof(bool));
}

/* With the neighbour that has the most links to it for its size. */
static void merge(struct cutting *cut, u32 group)
{
	const vertices *set = &cut->members[group];
	edges others = open_neighbors(cut, set);
	struct edge_to best = { group, 0 };

	for (u32 i = 0; i < others.len; i++) {
		struct edge_to other = others.at[i];

		if (other.links * cut->members[best.vertex].len >
			    best.links * cut->members[other.vertex].len &&
		    cost_with(cut, other.vertex, set) != UNFIT)
			best = other;
	}
	if (best.links)
		move_all(cut, set, best.vertex);
	vector_free(&others);
}

static int by_most_links(const void *left, const void *right)
{
	const struct edge_to *a = left, *b = right;

	return compare_u32(b->links, a->links) ?: compare_u32(a->vertex, b->vertex);
}

/* The neighbour of @vertex whose cost rises least, and by less than @limit, if it takes @set. */
static bool find_taker(struct cutting *cut, u32 vertex, const vertices *set, long long limit,
		       u32 *taker)
{
	edges others = open_neighbors(cut, &ONLY(vertex));
	bool found = false;

	vector_sort(&others, by_most_links);
	for (u32 i = 0; i < min(others.len, MAX_TAKERS); i++) {
		u32 group = others.at[i].vertex;
		long long rise = cost_with(cut, group, set);

		if (rise == UNFIT)
			continue;
		rise -= cost_of(cut, &cut->members[group]);
		if (rise < limit) {
			limit = rise;
			*taker = group;
			found = true;
		}
	}
	vector_free(&others);
	return found;
}

/* Hands the members that are on its border to neighbours. Returns whether any went. */
static bool peel(struct cutting *cut, u32 group)
{
	const vertices *set = &cut->members[group];
	u32 before = set->len, taker;

	for (u32 i = set->len; i--;) {
		u32 vertex = set->at[i];

		if (find_taker(cut, vertex, &ONLY(vertex), UNFIT, &taker))
			move(cut, vertex, taker);
	}
	return set->len < before;
}

static bool neighbors_have_room(const struct cutting *cut, const vertices *set)
{
	edges others = open_neighbors(cut, set);
	u32 room = 0;

	for (u32 i = 0; i < others.len; i++)
		room += cut->size - cut->members[others.at[i].vertex].len;
	vector_free(&others);
	return room >= set->len;
}

/* All of its members go to neighbours, or none. */
static void dissolve(struct cutting *cut, u32 group)
{
	const vertices *set = &cut->members[group];
	u32 saved[GROUP_MAX_SIZE];
	vertices former = { .at = saved, .len = set->len };

	if (!neighbors_have_room(cut, set))
		return;
	memcpy(saved, set->at, set->len * sizeof(u32));
	while (set->len && peel(cut, group))
		;
	if (set->len)
		move_all(cut, &former, group);
}

static void smallest_first(struct cutting *cut, void (*act)(struct cutting *cut, u32 group))
{
	for (u32 size = 1; size <= cut->size; size++)
		for (u32 group = 0; group < cut->graph->count; group++)
			if (cut->members[group].len == size)
				act(cut, group);
}

/* Without @vertex its group may fall apart. The largest part stays, and the others go with it. */
static void split_at(struct cutting *cut, u32 vertex, vertices *staying, vertices *going)
{
	const vertices *set = &cut->members[cut->group[vertex]];

	cut->seen[vertex] = true;
	vector_push(going, vertex);
	for (u32 i = 0; i < set->len; i++) {
		vertices part, lesser;

		if (cut->seen[set->at[i]])
			continue;
		lesser = part = explore(cut, set->at[i], true);
		if (part.len > staying->len) {
			lesser = *staying;
			*staying = part;
		}
		for (u32 j = 0; j < lesser.len; j++)
			vector_push(going, lesser.at[j]);
		vector_free(&lesser);
	}
	for (u32 i = 0; i < set->len; i++)
		cut->seen[set->at[i]] = false;
}

static bool cross_border(struct cutting *cut, u32 vertex)
{
	const vertices *set = &cut->members[cut->group[vertex]];
	vertices staying = {}, going = {};
	long long saving;
	bool crosses;
	u32 taker;

	if (set->len == 1 || !neighbors_have_room(cut, &ONLY(vertex)))
		return false;
	split_at(cut, vertex, &staying, &going);
	saving = cost_of(cut, set) - cost_of(cut, &staying);
	crosses = find_taker(cut, vertex, &going, saving, &taker);
	if (crosses)
		move_all(cut, &going, taker);
	vector_free(&staying);
	vector_free(&going);
	return crosses;
}

static bool improve_borders(struct cutting *cut)
{
	bool changed = false;

	for (u32 v = 0; v < cut->graph->count && cut->effort < MAX_EFFORT; v++)
		changed |= cross_border(cut, v);
	return changed;
}

static void refine(struct cutting *cut)
{
	for (u32 turn = 0; turn < MAX_TURNS; turn++) {
		smallest_first(cut, dissolve);
		if (!improve_borders(cut))
			return;
	}
}

static u32 renumber(struct cutting *cut)
{
	u32 count = 0;

	for (vertices *set = cut->members; set < cut->members + cut->graph->count; set++) {
		for (u32 i = 0; i < set->len; i++)
			cut->group[set->at[i]] = count;
		count += set->len > 0;
		vector_free(set);
	}
	return count;
}

u32 partition(const struct adjacency *graph, u32 size, u32 whole_width, u32 *group)
{
	struct cutting cut = {
		.graph = graph,
		.size = size,
		.group = group,
		.members = xzalloc(graph->count * sizeof(vertices)),
		.seen = xzalloc(graph->count * sizeof(bool)),
	};
	u32 count;

	for (u32 v = 0; v < graph->count; v++) {
		group[v] = v;
		vector_push(&cut.members[v], v);
	}
	keep_small_parts_whole(&cut, whole_width);
	smallest_first(&cut, merge);
	refine(&cut);
	count = renumber(&cut);
	free(cut.members);
	free(cut.seen);
	return count;
}
