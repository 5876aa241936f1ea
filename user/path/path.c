// SPDX-License-Identifier: GPL-2.0
/*
 * The search is Bellman and Ford's, one round for each transit that a DTL has room for. Dijkstra's
 * would forget the heavier, shorter way to a node, which may be the only one that fits.
 */
#include "path/topology.h"

/* A way to a vertex, lighter than any with fewer transits. A vertex gets at most one a round. */
struct label {
	u64 weight;
	u32 vertex;
	u32 transits;
	u32 previous;
	u32 port; /* by which the previous is left */
};

struct visit {
	u32 label; /* the lightest, or NO_INDEX */
	bool blocked;
	bool has_blocked_links;
	bool misses_called_party;
};

struct search {
	const struct topology *topology;
	const struct path_request *request;
	enum category category;
	u32 rate_cps[DIRECTIONS];
	bool any_traffic; /* we only ask whether there is a route at all */
	struct visit *visits;
	VECTOR(struct label) labels;
};

static bool admits(const struct search *search, const struct metrics *forward,
		   const struct metrics *backward)
{
	return search->any_traffic ||
	       (gcac_admits(forward, search->category, search->rate_cps[FORWARD]) &&
		gcac_admits(backward, search->category, search->rate_cps[BACKWARD]));
}

static bool link_blocked(const struct search *search, u32 from, const struct edge *edge)
{
	const struct vertex *vertices = search->topology->vertices.at;

	for (u32 i = 0; i < search->request->blocked_count; i++) {
		const struct blocked_transit *blocked = &search->request->blocked[i];

		if (blocked->is_link && (!blocked->port || blocked->port == edge->port) &&
		    node_id_equal(&blocked->node, &vertices[from].node) &&
		    node_id_equal(&blocked->next, &vertices[edge->to].node))
			return true;
	}
	return false;
}

static bool first_hop_usable(const struct search *search, const struct edge *edge,
			     const struct edge *back)
{
	int verdict = search->request->first_hop(search->request->arg, edge->port);

	if (search->any_traffic)
		return !verdict || verdict == -ENOSPC;
	return !verdict &&
	       edge->metrics.categories & back->metrics.categories & BIT(search->category);
}

static bool edge_usable(const struct search *search, u32 from, const struct edge *edge)
{
	const struct edge *back = &search->topology->edges.at[edge->reverse];

	if (search->visits[edge->to].blocked ||
	    (search->visits[from].has_blocked_links && link_blocked(search, from, edge)))
		return false;
	if (from == search->topology->self && search->request->first_hop)
		return first_hop_usable(search, edge, back);
	return admits(search, &edge->metrics, &back->metrics);
}

static void relax(struct search *search, u32 index, const struct edge *edge)
{
	const struct label *from = &search->labels.at[index];
	struct label label = { from->weight + edge->metrics.weight[search->category], edge->to,
			       from->transits + 1, index, edge->port };
	u32 *best = &search->visits[edge->to].label;

	if (*best != NO_INDEX && search->labels.at[*best].weight <= label.weight)
		return;
	if (!edge_usable(search, from->vertex, edge))
		return;
	if (*best != NO_INDEX && search->labels.at[*best].transits == label.transits) {
		search->labels.at[*best] = label;
		return;
	}
	*best = search->labels.len;
	vector_push(&search->labels, label);
}

/* Labels are made in the order of their transits, so the list is its own queue. */
static void explore(struct search *search)
{
	const struct topology *topology = search->topology;
	struct label start = { .vertex = topology->self, .transits = 1, .previous = NO_INDEX };

	for (u32 i = 0; i < topology->vertices.len; i++)
		search->visits[i].label = i == topology->self ? 0 : NO_INDEX;
	search->labels.len = 0;
	vector_push(&search->labels, start);

	for (u32 i = 0; i < search->labels.len; i++) {
		const struct vertex *vertex = &topology->vertices.at[search->labels.at[i].vertex];

		if (search->labels.at[i].transits == DTL_MAX_TRANSITS)
			break;
		if (i && vertex->restricted_transit)
			continue;
		for (u32 j = vertex->first_edge; j < vertex->first_edge + vertex->edge_count; j++)
			if (topology->edges.at[j].reverse != NO_INDEX)
				relax(search, i, &topology->edges.at[j]);
	}
}

static void note_blocked(struct search *search, const struct blocked_transit *blocked)
{
	u32 vertex = topology_find(search->topology, &blocked->node);

	if (vertex == NO_INDEX)
		return;
	if (!blocked->is_link)
		search->visits[vertex].blocked = true;
	else if (node_id_is_zero(&blocked->next))
		search->visits[vertex].misses_called_party = true;
	else
		search->visits[vertex].has_blocked_links = true;
}

static void search_begin(struct search *search, const struct topology *topology,
			 const struct path_request *request)
{
	*search = (struct search){
		.topology = topology,
		.request = request,
		.category = request->traffic->category,
		.rate_cps = { gcac_rate(request->traffic, FORWARD),
			      gcac_rate(request->traffic, BACKWARD) },
		.visits = xzalloc(topology->vertices.len * sizeof(*search->visits)),
	};
	for (u32 i = 0; i < request->blocked_count; i++)
		note_blocked(search, &request->blocked[i]);
	explore(search);
}

static void search_end(struct search *search)
{
	vector_free(&search->labels);
	free(search->visits);
}

/* Gives the label of the destination's node, with the weight from there to the address added. */
static bool arrive(const struct search *search, const struct destination *destination,
		   struct label *end)
{
	const struct topology *topology = search->topology;
	const struct visit *visit = &search->visits[destination->vertex];
	const struct metrics *way;

	if (visit->label == NO_INDEX || visit->misses_called_party)
		return false;
	/* PNNI 5.8.1.2.3: to go on to an exterior address is to pass through the node. */
	if (destination->exterior && destination->vertex != topology->self &&
	    topology->vertices.at[destination->vertex].restricted_transit)
		return false;
	*end = search->labels.at[visit->label];
	if (destination->access == NO_INDEX)
		return true;
	way = topology->accesses.at[destination->access].way;
	end->weight += way[FORWARD].weight[search->category];
	return admits(search, &way[FORWARD], &way[BACKWARD]);
}

static void trace(const struct search *search, const struct label *label, struct path *path)
{
	u32 port = 0;

	path->count = label->transits;
	path->weight = label->weight;
	for (;;) {
		const struct vertex *vertex = &search->topology->vertices.at[label->vertex];

		path->transits[label->transits - 1] = (struct dtl_transit){ vertex->node, port };
		if (label->previous == NO_INDEX)
			return;
		port = label->port;
		label = &search->labels.at[label->previous];
	}
}

/*
 * PNNI 5.13, or -1. A node that is cut off does not count, as its PTSEs stay for up to an hour and
 * would hide a shorter prefix that works.
 */
static int longest_match(const struct topology *topology, const struct aesa *called)
{
	int longest = -1;

	for (u32 i = 0; i < topology->destinations.len; i++) {
		const struct destination *destination = &topology->destinations.at[i];

		if (destination->prefix.bits > longest &&
		    topology->vertices.at[destination->vertex].connected &&
		    prefix_matches(&destination->prefix, called))
			longest = destination->prefix.bits;
	}
	return longest;
}

static bool better(const struct label *a, const struct label *b)
{
	if (a->weight != b->weight)
		return a->weight < b->weight;
	return a->transits != b->transits ? a->transits < b->transits : a->vertex < b->vertex;
}

static bool choose(const struct search *search, int bits, struct label *best)
{
	const struct topology *topology = search->topology;
	bool found = false;

	for (u32 i = 0; i < topology->destinations.len; i++) {
		const struct destination *destination = &topology->destinations.at[i];
		struct label end;

		if (destination->prefix.bits != bits ||
		    !prefix_matches(&destination->prefix, search->request->called) ||
		    !arrive(search, destination, &end) || (found && !better(&end, best)))
			continue;
		*best = end;
		found = true;
	}
	return found;
}

enum path_outcome path_find(struct topology *topology, const struct path_request *request,
			    struct path *path)
{
	enum path_outcome outcome = PATH_FOUND;
	struct search search;
	struct label end;
	int bits;

	topology_update(topology);
	path->count = 0;
	path->weight = 0;
	bits = longest_match(topology, request->called);
	if (bits < 0)
		return PATH_NO_ROUTE;

	search_begin(&search, topology, request);
	if (choose(&search, bits, &end)) {
		trace(&search, &end, path);
	} else {
		search.any_traffic = true;
		explore(&search);
		outcome = choose(&search, bits, &end) ? PATH_NO_BANDWIDTH : PATH_NO_ROUTE;
	}
	search_end(&search);
	return outcome;
}

static int by_prefix(const void *left, const void *right)
{
	const struct destination *a = left, *b = right;
	int order = memcmp(a->prefix.octets, b->prefix.octets, sizeof(a->prefix.octets));

	if (order)
		return order;
	if (a->prefix.bits != b->prefix.bits)
		return a->prefix.bits - b->prefix.bits;
	return a->vertex != b->vertex ? (int)(a->vertex - b->vertex) : a->exterior - b->exterior;
}

void topology_each_route(struct topology *topology,
			 void (*visit)(const struct route_info *info, void *arg), void *arg)
{
	static const struct traffic ubr = { .category = CATEGORY_UBR };
	static const struct path_request request = { .traffic = &ubr };
	struct search search;

	topology_update(topology);
	if (topology->self == NO_INDEX || !topology->destinations.len)
		return;
	qsort(topology->destinations.at, topology->destinations.len, sizeof(struct destination),
	      by_prefix);
	search_begin(&search, topology, &request);
	for (u32 i = 0; i < topology->destinations.len; i++) {
		const struct destination *destination = &topology->destinations.at[i];
		struct route_info info = {
			.prefix = destination->prefix,
			.node = topology->vertices.at[destination->vertex].node,
			.exterior = destination->exterior,
		};
		struct label end;

		if (arrive(&search, destination, &end))
			trace(&search, &end, &info.path);
		visit(&info, arg);
	}
	search_end(&search);
}
