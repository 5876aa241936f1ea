// SPDX-License-Identifier: GPL-2.0
/* Builds the graph from the database. */
#include "path/topology.h"

/* A link as one end advertises it, before the other end is known. */
struct half_link {
	u32 from;
	u32 port;
	u32 serial;
	u32 remote_port;
	struct node_id remote;
	struct metrics metrics;
};

struct survey {
	struct topology *topology;
	const struct ptse *ptse; /* the one being visited */
	u32 vertex;		 /* of its originator */
	VECTOR(struct half_link) halves;
};

/* Most categories, and all the prefixes of a group, say what one of the last few RAIGs said. */
static u32 add_raig(struct topology *topology, const struct raig *raig)
{
	u32 count = topology->raigs.len;

	for (u32 i = count; i > count - min(count, 2U * CATEGORIES); i--)
		if (raig_equal(&topology->raigs.at[i - 1], raig))
			return i - 1;
	vector_push(&topology->raigs, *raig);
	return count;
}

static struct metrics metrics_of(struct topology *topology, const struct resources *resources)
{
	struct metrics metrics;

	for (int category = 0; category < CATEGORIES; category++)
		metrics.raig[category] = resources->usable & BIT(category) ?
						 add_raig(topology, &resources->of[category]) :
						 NO_INDEX;
	return metrics;
}

static void add_vertex(const struct nodal_info *info, void *arg)
{
	struct survey *survey = arg;
	struct vertex vertex = {
		.node = survey->ptse->node,
		.restricted_transit = info->flags & NODAL_RESTRICTED_TRANSIT,
	};

	vector_push(&survey->topology->vertices, vertex);
}

static void add_half_link(const struct horizontal_link *link, void *arg)
{
	struct survey *survey = arg;
	struct half_link half = {
		.from = survey->vertex,
		.port = link->port,
		.serial = survey->halves.len,
		.remote_port = link->remote_port,
		.remote = link->remote,
		.metrics = metrics_of(survey->topology, &link->outgoing),
	};

	/* In a DTL, port 0 would mean any link. */
	if (link->port)
		vector_push(&survey->halves, half);
}

/* The prefixes of a group come in a row, and share one. */
static u32 add_access(struct topology *topology, const struct reachability *how)
{
	struct access access;
	u32 count = topology->accesses.len;

	access.way[FORWARD] = metrics_of(topology, &how->outgoing);
	access.way[BACKWARD] = metrics_of(topology, &how->incoming);
	if (!count || memcmp(&topology->accesses.at[count - 1], &access, sizeof(access)))
		vector_push(&topology->accesses, access);
	return topology->accesses.len - 1;
}

static void add_destination(const struct survey *survey, struct destination destination,
			    const struct reachability *how)
{
	struct topology *topology = survey->topology;

	if (topology->destinations.len == MAX_DESTINATIONS)
		return;
	/* PNNI 5.9.1, 5.13: its scope must take in the whole of our peer group. */
	if (how->scope > routing_identity(topology->routing)->peer_group.level)
		return;
	destination.exterior = how->exterior;
	destination.scope = how->scope;
	destination.vertex = survey->vertex;
	destination.access =
		how->outgoing.named || how->incoming.named ? add_access(topology, how) : NO_INDEX;
	vector_push(&topology->destinations, destination);
}

static void add_prefix(const struct prefix *prefix, const struct reachability *how, void *survey)
{
	add_destination(survey, (struct destination){ .prefix = *prefix }, how);
}

static void add_network(const struct network_id *id, const struct reachability *how, void *survey)
{
	add_destination(survey, (struct destination){ .network = *id }, how);
}

static bool of_our_group(const struct topology *topology, const struct ptse *ptse)
{
	const struct node_identity *self = routing_identity(topology->routing);

	return ptse->node.level == self->id.level &&
	       peer_group_equal(&ptse->peer_group, &self->peer_group);
}

static void survey_nodes(const struct ptse *ptse, void *arg)
{
	static const struct contents_visitor visitor = { .nodal = add_vertex };
	struct survey *survey = arg;

	survey->ptse = ptse;
	if (ptse->header.type == IG_NODAL_INFO && of_our_group(survey->topology, ptse))
		ptse_visit(ptse, &visitor, survey);
}

/* PNNI 5.14.9.6: a node's other PTSEs count only with its nodal information. */
static void survey_the_rest(const struct ptse *ptse, void *arg)
{
	static const struct contents_visitor visitor = { .link = add_half_link,
							 .prefix = add_prefix,
							 .network = add_network };
	struct survey *survey = arg;

	if (ptse->header.type == IG_NODAL_INFO || !of_our_group(survey->topology, ptse))
		return;
	survey->vertex = topology_find(survey->topology, &ptse->node);
	if (survey->vertex != NO_INDEX)
		ptse_visit(ptse, &visitor, survey);
}

static int by_node(const void *node, const void *vertex)
{
	return node_id_compare(node, &((const struct vertex *)vertex)->node);
}

u32 topology_find(const struct topology *topology, const struct node_id *node)
{
	const struct vertex *all = topology->vertices.at, *found;

	if (!topology->vertices.len)
		return NO_INDEX;
	found = bsearch(node, all, topology->vertices.len, sizeof(*all), by_node);
	return found ? (u32)(found - all) : NO_INDEX;
}

static int by_end(const void *left, const void *right)
{
	const struct half_link *a = left, *b = right;

	if (a->from != b->from)
		return a->from < b->from ? -1 : 1;
	return (a->port > b->port) - (a->port < b->port);
}

static int by_end_then_serial(const void *left, const void *right)
{
	const struct half_link *a = left, *b = right;
	int order = by_end(a, b);

	return order ? order : (a->serial > b->serial) - (a->serial < b->serial);
}

/* PNNI 5.14.9.5 (4): of two advertisements of one link, the first counts. */
static void sort_halves(struct survey *survey)
{
	struct half_link *halves = survey->halves.at;
	u32 kept = 1;

	if (!survey->halves.len)
		return;
	qsort(halves, survey->halves.len, sizeof(*halves), by_end_then_serial);
	for (u32 i = 1; i < survey->halves.len; i++)
		if (by_end(&halves[kept - 1], &halves[i]))
			halves[kept++] = halves[i];
	survey->halves.len = kept;
}

/* PNNI 5.13.1: each end must name the other. An edge has the index of its half. */
static void add_edge(struct survey *survey, const struct half_link *half)
{
	struct topology *topology = survey->topology;
	struct vertex *from = &topology->vertices.at[half->from];
	struct half_link far = { topology_find(topology, &half->remote),
				 .port = half->remote_port };
	struct edge edge = { half->from, half->port, far.from, NO_INDEX, half->metrics };
	const struct half_link *back;

	back = bsearch(&far, survey->halves.at, survey->halves.len, sizeof(far), by_end);
	if (back && back->remote_port == half->port && node_id_equal(&back->remote, &from->node))
		edge.reverse = back - survey->halves.at;
	if (!from->edge_count++)
		from->first_edge = topology->edges.len;
	vector_push(&topology->edges, edge);
}

static void mark_connected(struct topology *topology)
{
	struct vertex *vertices = topology->vertices.at;
	VECTOR(u32) found = {};

	vertices[topology->self].connected = true;
	vector_push(&found, topology->self);
	while (found.len) {
		const struct vertex *vertex = &vertices[found.at[--found.len]];

		for (u32 i = 0; i < vertex->edge_count; i++) {
			const struct edge *edge = &topology->edges.at[vertex->first_edge + i];

			if (edge->reverse == NO_INDEX || vertices[edge->to].connected)
				continue;
			vertices[edge->to].connected = true;
			vector_push(&found, edge->to);
		}
	}
	vector_free(&found);
}

static void forget_trees(struct topology *topology)
{
	for (int category = 0; category < CATEGORIES; category++) {
		free(topology->trees[category]);
		topology->trees[category] = NULL;
	}
}

void topology_update(struct topology *topology)
{
	const struct routing *routing = topology->routing;
	struct survey survey = { .topology = topology };

	if (topology->generation == routing_generation(routing))
		return;
	topology->generation = routing_generation(routing);
	topology->corrections = 0;
	forget_trees(topology);
	topology->vertices.len = topology->edges.len = topology->raigs.len = 0;
	topology->destinations.len = topology->accesses.len = 0;

	routing_each_live_ptse(routing, survey_nodes, &survey);
	routing_each_live_ptse(routing, survey_the_rest, &survey);
	sort_halves(&survey);
	for (u32 i = 0; i < survey.halves.len; i++)
		add_edge(&survey, &survey.halves.at[i]);
	vector_free(&survey.halves);
	destinations_index(topology);

	topology->self = topology_find(topology, &routing_identity(routing)->id);
	if (topology->self != NO_INDEX)
		mark_connected(topology);
}

static void correct(struct topology *topology, struct metrics *metrics, enum category category,
		    const struct rate_report *report)
{
	struct raig raig;

	if (metrics->raig[category] == NO_INDEX || topology->corrections == MAX_CORRECTIONS)
		return;
	raig = *raig_of(topology, metrics, category);
	raig.available_cps = report->available_cps;
	raig.has_gcac = report->has_gcac;
	raig.margin_cps = report->margin_cps;
	raig.variance_256ths = report->variance_256ths;
	metrics->raig[category] = topology->raigs.len;
	vector_push(&topology->raigs, raig);
	topology->corrections++;
}

void topology_correct(struct topology *topology, const struct blocked_transit *link,
		      enum category category, const struct rate_report *report)
{
	u32 from, to;

	topology_update(topology);
	from = topology_find(topology, &link->node);
	to = topology_find(topology, &link->next);
	for (u32 i = 0; from != NO_INDEX && i < topology->vertices.at[from].edge_count; i++) {
		struct edge *edge = &topology->edges.at[topology->vertices.at[from].first_edge + i];

		if (edge->port != report->port || edge->to != to || edge->reverse == NO_INDEX)
			continue;
		if (report->direction == BACKWARD)
			edge = &topology->edges.at[edge->reverse];
		correct(topology, &edge->metrics, category, report);
	}
}

void topology_forget(struct topology *topology)
{
	if (topology->corrections)
		topology->generation--;
}

/* It starts as the graph of an empty database, whose generation is 0. */
struct topology *topology_new(const struct routing *routing)
{
	struct topology *topology = xzalloc(sizeof(*topology));

	topology->routing = routing;
	topology->params = (struct path_params)PATH_DEFAULT_PARAMS;
	topology->self = NO_INDEX;
	return topology;
}

void topology_configure(struct topology *topology, const struct path_params *params)
{
	topology->params = *params;
	forget_trees(topology);
}

const struct path_stats *topology_stats(const struct topology *topology)
{
	return &topology->stats;
}

void topology_free(struct topology *topology)
{
	if (!topology)
		return;
	vector_free(&topology->vertices);
	vector_free(&topology->edges);
	vector_free(&topology->destinations);
	vector_free(&topology->accesses);
	vector_free(&topology->raigs);
	forget_trees(topology);
	free(topology);
}
