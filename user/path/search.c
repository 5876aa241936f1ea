// SPDX-License-Identifier: GPL-2.0
/*
 * A label is one way to a vertex. Labels leave a heap best first, so one is worth extending only if
 * no label before it at that vertex has sums as low. Keeping a single label for each vertex makes
 * this Dijkstra's search; keeping all that are not outdone makes it exact under any bounds.
 *
 * Dijkstra's runs first, as its answer usually meets the bounds. The exact search can need a number
 * of labels that is exponential in the hops, so it has a limit, and looks ahead: it drops a label
 * that cannot reach the sink within the bounds, and tries first those that promise the least
 * weight.
 */
#include "path/search.h"

/* What a pass minimises. Below SUMS it is that sum. */
enum {
	BY_WEIGHT = SUMS,
	BY_WIDTH,
};

enum care {
	IGNORE_BOUNDS,
	FIRST_THAT_FITS, /* it finds a way for certain if only one bound is tight */
	EXACT,
};

struct label {
	struct path_cost cost;
	u32 vertex;
	u32 arc;
	u32 previous;
	u32 sibling; /* the one that was settled at this vertex before it */
};

struct entry {
	u64 key[2];
	u32 label;
};

/* The least that is left from a vertex to the sink, for each by itself. */
struct outlook {
	u64 weight;
	u32 sums[SUMS];
	bool connected;
};

struct search {
	const struct graph *graph;
	bool reversed;
	u32 *first,
		*order; /* the arcs that leave v are order[first[v]] to order[first[v + 1] - 1] */
	u32 least_width_cps;
	u32 label_limit;
	struct outlook *outlook;
	struct path_account *account;

	/* Of one pass. */
	u32 goal;
	enum care care;
	u32 *settled;
	VECTOR(struct label) labels;
	VECTOR(struct entry) heap;
};

static u32 saturated(u64 sum)
{
	return min(sum, (u64)UNBOUNDED);
}

struct path_cost cost_at_source(const struct graph *graph)
{
	struct path_cost cost = { .width_cps = UNBOUNDED };

	memcpy(cost.sums, graph->spent, sizeof(cost.sums));
	return cost;
}

void cost_add(struct path_cost *cost, const struct arc *arc)
{
	/* A DTL that was too long must still show. */
	if (arc->starts_dtl && cost->sums[SUM_TRANSITS] <= DTL_MAX_TRANSITS)
		cost->sums[SUM_TRANSITS] = 1;
	cost->hops += arc->is_hop;
	cost->weight += arc->weight;
	cost->width_cps = min(cost->width_cps, arc->width_cps);
	for (int i = 0; i < SUMS; i++)
		cost->sums[i] = saturated((u64)cost->sums[i] + arc->sums[i]);
}

bool cost_within(const struct path_cost *cost, const u32 bounds[SUMS])
{
	for (int i = 0; i < SUMS; i++)
		if (cost->sums[i] > bounds[i])
			return false;
	return true;
}

static bool before(const struct entry *a, const struct entry *b)
{
	if (a->key[0] != b->key[0])
		return a->key[0] < b->key[0];
	return a->key[1] != b->key[1] ? a->key[1] < b->key[1] : a->label < b->label;
}

static void heap_push(struct search *search, struct entry entry)
{
	u32 at = search->heap.len;

	vector_push(&search->heap, entry);
	for (; at && before(&entry, &search->heap.at[(at - 1) / 2]); at = (at - 1) / 2)
		search->heap.at[at] = search->heap.at[(at - 1) / 2];
	search->heap.at[at] = entry;
}

static u32 heap_pop(struct search *search)
{
	struct entry *heap = search->heap.at;
	u32 label = heap[0].label, len = --search->heap.len, at = 0;

	for (u32 child = 1; child < len; at = child, child = 2 * at + 1) {
		child += child + 1 < len && before(&heap[child + 1], &heap[child]);
		if (!before(&heap[child], &heap[len]))
			break;
		heap[at] = heap[child];
	}
	heap[at] = heap[len];
	return label;
}

/* No key gets less as its label is extended. */
static struct entry entry_of(const struct search *search, u32 index)
{
	const struct label *label = &search->labels.at[index];
	const struct path_cost *cost = &label->cost;
	u64 hops = cost->hops, weight = cost->weight;
	u32 narrowness = ~cost->width_cps;

	if (search->care != IGNORE_BOUNDS)
		weight += search->outlook[label->vertex].weight;
	if (search->goal == BY_WEIGHT)
		return (struct entry){ { weight, hops << 32 | narrowness }, index };
	return (struct entry){ { search->goal == BY_WIDTH ? narrowness : cost->sums[search->goal],
				 weight << 16 | min(hops, 0xffffULL) },
			       index };
}

static bool hopeless(const struct search *search, const struct label *label)
{
	const struct outlook *outlook = &search->outlook[label->vertex];

	for (int i = 0; i < SUMS; i++)
		if (saturated((u64)label->cost.sums[i] + outlook->sums[i]) >
		    search->graph->bounds[i])
			return true;
	return !outlook->connected;
}

static bool outdone(const struct search *search, const struct label *label)
{
	u32 index = search->settled[label->vertex], most[SUMS];

	if (index == NO_INDEX || search->care != EXACT)
		return index != NO_INDEX;
	for (int i = 0; i < SUMS; i++)
		most[i] = search->graph->bounds[i] == UNBOUNDED ? UNBOUNDED : label->cost.sums[i];
	for (; index != NO_INDEX; index = search->labels.at[index].sibling)
		if (cost_within(&search->labels.at[index].cost, most))
			return true;
	return false;
}

static void offer(struct search *search, const struct label *label)
{
	if ((search->care != IGNORE_BOUNDS && hopeless(search, label)) || outdone(search, label))
		return;
	vector_push(&search->labels, *label);
	heap_push(search, entry_of(search, search->labels.len - 1));
}

/*
 * Going round a complex node and into it again can be lighter than crossing it, but is a loop. A
 * label that is dropped here may have outdone one that would not have been, so with complex nodes
 * the search can miss a path, though only where such a node cannot be crossed.
 */
static bool re_enters(const struct search *search, u32 index, const struct arc *arc)
{
	const u32 *owners = search->graph->owners;

	if (!owners || !arc->is_hop || search->reversed || arc->to == search->graph->sink)
		return false;
	for (; index != NO_INDEX; index = search->labels.at[index].previous)
		if (owners[search->labels.at[index].vertex] == owners[arc->to])
			return true;
	return false;
}

/* Looking back from the sink, a DTL may end wherever another starts. */
static bool counts_back(const struct search *search)
{
	return search->reversed && search->goal == SUM_TRANSITS;
}

static void extend(struct search *search, u32 index)
{
	const struct label from = search->labels.at[index];

	for (u32 i = search->first[from.vertex]; i < search->first[from.vertex + 1]; i++) {
		const struct arc *arc = &search->graph->arcs.at[search->order[i]];
		struct label label = { from.cost, search->reversed ? arc->from : arc->to,
				       search->order[i], index, NO_INDEX };

		if (arc->width_cps < search->least_width_cps || re_enters(search, index, arc) ||
		    (arc->starts_dtl && counts_back(search)))
			continue;
		cost_add(&label.cost, arc);
		offer(search, &label);
	}
}

static bool is_capped(const struct search *search)
{
	return search->care == EXACT && search->labels.len > search->label_limit;
}

/* Returns the label at @target, or NO_INDEX. Without a target it settles every vertex. */
static u32 run(struct search *search, u32 goal, enum care care, u32 target)
{
	const struct graph *graph = search->graph;
	struct label start = { cost_at_source(graph), graph->source, NO_INDEX, NO_INDEX, NO_INDEX };

	if (search->reversed) {
		memset(start.cost.sums, 0, sizeof(start.cost.sums));
		start.vertex = graph->sink;
	}
	search->goal = goal;
	search->care = care;
	search->labels.len = search->heap.len = 0;
	memset(search->settled, 0xff, graph->vertex_count * sizeof(*search->settled));

	offer(search, &start);
	for (u32 i = 0; counts_back(search) && i < graph->arcs.len; i++) {
		start.vertex = graph->arcs.at[i].from;
		if (graph->arcs.at[i].starts_dtl)
			offer(search, &start);
	}
	while (search->heap.len && !is_capped(search)) {
		u32 index = heap_pop(search);
		struct label *label = &search->labels.at[index];

		if (outdone(search, label))
			continue;
		label->sibling = search->settled[label->vertex];
		search->settled[label->vertex] = index;
		if (label->vertex == target)
			return index;
		extend(search, index);
	}
	return NO_INDEX;
}

static void search_begin(struct search *search, const struct graph *graph, bool reversed)
{
	const struct arc *all = graph->arcs.at;
	u32 *first = xzalloc((graph->vertex_count + 2) * sizeof(*first));

	*search = (struct search){
		.graph = graph,
		.reversed = reversed,
		.first = first,
		.order = xreallocarray(NULL, graph->arcs.len + 1, sizeof(*search->order)),
		.settled = xreallocarray(NULL, graph->vertex_count, sizeof(*search->settled)),
	};
	/* A counting sort, in which each entry of first[] moves down by one as it is used. */
	for (u32 i = 0; i < graph->arcs.len; i++)
		first[(reversed ? all[i].to : all[i].from) + 2]++;
	for (u32 v = 2; v < graph->vertex_count + 2; v++)
		first[v] += first[v - 1];
	for (u32 i = 0; i < graph->arcs.len; i++)
		search->order[first[(reversed ? all[i].to : all[i].from) + 1]++] = i;
}

static void search_end(struct search *search)
{
	free(search->first);
	free(search->order);
	free(search->settled);
	free(search->outlook);
	vector_free(&search->labels);
	vector_free(&search->heap);
}

static void look_ahead(struct search *search)
{
	const struct graph *graph = search->graph;
	struct search back;

	free(search->outlook);
	search->outlook = xzalloc(graph->vertex_count * sizeof(*search->outlook));
	search_begin(&back, graph, true);
	back.least_width_cps = search->least_width_cps;
	for (u32 goal = 0; goal <= BY_WEIGHT; goal++) {
		if (goal < SUMS && graph->bounds[goal] == UNBOUNDED)
			continue;
		run(&back, goal, IGNORE_BOUNDS, NO_INDEX);
		for (u32 v = 0; v < graph->vertex_count; v++) {
			struct outlook *outlook = &search->outlook[v];

			outlook->connected = back.settled[v] != NO_INDEX;
			if (outlook->connected && goal < SUMS)
				outlook->sums[goal] =
					back.labels.at[back.settled[v]].cost.sums[goal];
			else if (outlook->connected)
				outlook->weight = back.labels.at[back.settled[v]].cost.weight;
		}
	}
	search_end(&back);
}

static void note_passed_over(const struct search *search, u32 label)
{
	const struct graph *graph = search->graph;
	struct path_account *account = search->account;

	if (account->passed_over)
		return;
	account->passed_over = true;
	account->best = search->labels.at[label].cost;
	for (int i = 0; i < SUMS; i++)
		account->least[i] =
			saturated((u64)graph->spent[i] + search->outlook[graph->source].sums[i]);
}

static u32 run_to_sink(struct search *search, u32 goal, enum care care)
{
	u32 label = run(search, goal, care, search->graph->sink);

	search->account->labels += search->labels.len;
	return label;
}

static u32 best_label(struct search *search, u32 goal)
{
	const u32 *bounds = search->graph->bounds;
	u32 label = run_to_sink(search, goal, IGNORE_BOUNDS);

	if (label == NO_INDEX || cost_within(&search->labels.at[label].cost, bounds))
		return label;
	look_ahead(search);
	note_passed_over(search, label);
	label = run_to_sink(search, goal, EXACT);
	if (label != NO_INDEX || !is_capped(search))
		return label;

	search->account->capped = true;
	label = run_to_sink(search, goal, FIRST_THAT_FITS);
	for (u32 sum = 0; sum < SUMS && label == NO_INDEX; sum++)
		if (bounds[sum] != UNBOUNDED)
			label = run_to_sink(search, sum, FIRST_THAT_FITS);
	return label;
}

/* Leaves @way as it was if there is none. */
static bool find(struct search *search, u32 goal, struct way *way)
{
	u32 index = best_label(search, goal);

	if (index == NO_INDEX)
		return false;
	way->cost = search->labels.at[index].cost;
	way->arcs.len = 0;
	for (; search->labels.at[index].arc != NO_INDEX; index = search->labels.at[index].previous)
		vector_insert(&way->arcs, 0, search->graph->arcs.at[search->labels.at[index].arc]);
	return true;
}

bool search_best(const struct graph *graph, bool widest, u32 label_limit, struct way *way,
		 struct path_account *account)
{
	struct search search;
	bool found;

	search_begin(&search, graph, false);
	search.label_limit = label_limit;
	search.account = account;
	found = find(&search, widest ? BY_WIDTH : BY_WEIGHT, way);
	/* The widest way to the sink need not be the widest to each vertex on it. */
	if (found && widest) {
		search.least_width_cps = way->cost.width_cps;
		find(&search, BY_WEIGHT, way);
	}
	search_end(&search);
	return found;
}

u32 *search_tree(const struct graph *graph, bool widest)
{
	u32 *tree = xreallocarray(NULL, graph->vertex_count, sizeof(*tree));
	struct search search;

	search_begin(&search, graph, false);
	run(&search, widest ? BY_WIDTH : BY_WEIGHT, IGNORE_BOUNDS, NO_INDEX);
	assert(search.labels.at);
	for (u32 v = 0; v < graph->vertex_count; v++) {
		u32 label = search.settled[v];

		tree[v] = label == NO_INDEX || v == graph->source ?
				  NO_INDEX :
				  graph->arcs.at[search.labels.at[label].arc].edge;
	}
	search_end(&search);
	return tree;
}
