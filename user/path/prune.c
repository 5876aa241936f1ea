// SPDX-License-Identifier: GPL-2.0
#include "path/prune.h"

static const struct node_id called_party;

static struct ruling ruled(enum verdict verdict)
{
	return (struct ruling){ .verdict = verdict };
}

static bool cranked_back(const struct path_request *request, const struct node_id *node, u32 port,
			 const struct node_id *next)
{
	for (u32 i = 0; i < request->blocked_count; i++) {
		const struct blocked_transit *blocked = &request->blocked[i];

		if (!blocked->is_link ?
			    next != &called_party && node_id_equal(&blocked->node, next) :
			    node_id_equal(&blocked->node, node) &&
				    node_id_equal(&blocked->next, next) &&
				    (!blocked->port || !port || blocked->port == port))
			return true;
	}
	return false;
}

static void measure(struct arc *arc, const struct raig *const raigs[DIRECTIONS])
{
	arc->weight = raigs[FORWARD]->weight;
	arc->width_cps = min(raigs[FORWARD]->available_cps, raigs[BACKWARD]->available_cps);
	for (int way = FORWARD; way < DIRECTIONS; way++) {
		arc->sums[SUM_CTD + way] = raigs[way]->ctd_us;
		arc->sums[SUM_CDV + way] = raigs[way]->cdv_us;
	}
}

static struct ruling judge_rate(const struct pruning *pruning,
				const struct raig *const raigs[DIRECTIONS])
{
	const struct traffic *traffic = pruning->request->traffic;

	for (int way = FORWARD; way < DIRECTIONS; way++) {
		u32 wanted = gcac_wanted(raigs[way], traffic, way,
					 pruning->topology->params.complex_gcac);

		if (wanted > raigs[way]->available_cps)
			return (struct ruling){ NO_RATE, way, wanted, raigs[way]->available_cps };
	}
	return ruled(ADMITTED);
}

static struct ruling judge_loss(const struct traffic *traffic,
				const struct raig *const raigs[DIRECTIONS])
{
	for (int way = FORWARD; way < DIRECTIONS; way++) {
		u32 found = gcac_loss(raigs[way], &traffic->flow[way]);

		if (found < traffic->qos[way].clr_exponent)
			return (struct ruling){ TOO_LOSSY, way, traffic->qos[way].clr_exponent,
						found };
	}
	return ruled(ADMITTED);
}

/* With @own, the switch has already said whether there is bandwidth. */
static struct ruling judge(const struct pruning *pruning, const struct metrics *forward,
			   const struct metrics *backward, const struct ruling *own,
			   struct arc *arc)
{
	const struct traffic *traffic = pruning->request->traffic;
	const struct raig *raigs[DIRECTIONS] = {
		raig_of(pruning->topology, forward, traffic->category),
		raig_of(pruning->topology, backward, traffic->category),
	};
	struct ruling ruling;

	/* PNNI 5.13.5 */
	for (int way = FORWARD; way < DIRECTIONS; way++)
		if (!raigs[way] || (traffic->category >= CATEGORY_ABR && !raigs[way]->max_cps))
			return (struct ruling){ NO_CATEGORY, .direction = way };
	measure(arc, raigs);
	if (own)
		arc->width_cps = own->found;
	ruling = own ? *own : judge_rate(pruning, raigs);
	return ruling.verdict ? ruling : judge_loss(traffic, raigs);
}

static struct ruling ask_switch(const struct path_request *request, u32 port)
{
	struct ruling own = { .wanted = gcac_rate(gcac_demand(request->traffic, FORWARD, true)) };
	int answer = request->first_hop(request->arg, port, request->traffic, &own.found);

	if (answer)
		own.verdict = answer == -ENOSPC ? NO_RATE : PORT_DOWN;
	return own;
}

struct ruling prune_edge(const struct pruning *pruning, u32 index, struct arc *arc)
{
	const struct topology *topology = pruning->topology;
	const struct path_request *request = pruning->request;
	const struct edge *edge = &topology->edges.at[index];
	const struct vertex *from = &topology->vertices.at[edge->from];
	bool is_own = edge->from == topology->self;
	const struct metrics *back;
	struct ruling own;

	*arc = (struct arc){ edge->from, edge->to, .sums[SUM_TRANSITS] = 1, .edge = index };
	if (edge->reverse == NO_INDEX)
		return ruled(ONE_SIDED);
	if (from->restricted_transit && !is_own)
		return ruled(RESTRICTED);
	if (cranked_back(request, &from->node, edge->port, &topology->vertices.at[edge->to].node))
		return ruled(CRANKED_BACK);

	back = &topology->edges.at[edge->reverse].metrics;
	if (!is_own || !request->first_hop)
		return judge(pruning, &edge->metrics, back, NULL, arc);
	own = ask_switch(request, edge->port);
	return own.verdict == PORT_DOWN ? own : judge(pruning, &edge->metrics, back, &own, arc);
}

struct ruling prune_end(const struct pruning *pruning, const struct destination *end,
			struct arc *arc)
{
	const struct topology *topology = pruning->topology;
	const struct vertex *vertex = &topology->vertices.at[end->vertex];
	const struct metrics *way;

	*arc = (struct arc){ end->vertex, topology->vertices.len, .width_cps = UNBOUNDED,
			     .edge = NO_INDEX };
	/* PNNI 5.8.1.2.3: to go on to an exterior address is to pass through the node. */
	if (end->exterior && vertex->restricted_transit && end->vertex != topology->self)
		return ruled(RESTRICTED);
	if (cranked_back(pruning->request, &vertex->node, 0, &called_party))
		return ruled(CRANKED_BACK);
	if (end->access == NO_INDEX)
		return ruled(ADMITTED);
	way = topology->accesses.at[end->access].way;
	return judge(pruning, &way[FORWARD], &way[BACKWARD], NULL, arc);
}

struct graph prune_begin(const struct pruning *pruning)
{
	const struct topology *topology = pruning->topology;
	const struct qos *qos = pruning->request->traffic->qos;
	bool bounded = pruning->tolerated == VERDICTS;
	struct graph graph = {
		.vertex_count = topology->vertices.len + 1,
		.source = topology->self,
		.sink = topology->vertices.len,
		.bounds[SUM_TRANSITS] = DTL_MAX_TRANSITS,
	};

	memcpy(graph.spent, pruning->request->spent, sizeof(graph.spent));
	graph.spent[SUM_TRANSITS]++;
	for (int way = FORWARD; way < DIRECTIONS; way++) {
		graph.bounds[SUM_CTD + way] = (bounded ? qos[way].max_ctd_us : 0) ?: UNBOUNDED;
		graph.bounds[SUM_CDV + way] = (bounded ? qos[way].max_cdv_us : 0) ?: UNBOUNDED;
	}
	return graph;
}

static void keep_or_report(const struct pruning *pruning, struct graph *graph,
			   const struct path_account *account, const struct arc *arc,
			   struct ruling ruling)
{
	const struct topology *topology = pruning->topology;
	const struct vertex *vertices = topology->vertices.at;
	struct excluded_link link = { .ruling = ruling };

	if (!ruling.verdict || ruling.verdict >= pruning->tolerated) {
		vector_push(&graph->arcs, *arc);
		return;
	}
	if (!account || !account->excluded || arc->to == topology->self || arc->to == NO_INDEX)
		return;
	link.node = vertices[arc->from].node;
	if (arc->edge != NO_INDEX) {
		link.port = topology->edges.at[arc->edge].port;
		link.next = vertices[arc->to].node;
	}
	account->excluded(&link, account->arg);
}

void prune_fill(const struct pruning *pruning, struct graph *graph,
		const struct path_account *account)
{
	const struct topology *topology = pruning->topology;
	struct arc arc;

	for (u32 i = 0; i < topology->edges.len; i++)
		if (topology->vertices.at[topology->edges.at[i].from].connected)
			keep_or_report(pruning, graph, account, &arc, prune_edge(pruning, i, &arc));
	for (u32 i = 0; i < pruning->ends.len; i++)
		keep_or_report(pruning, graph, account, &arc,
			       prune_end(pruning, &pruning->ends.at[i], &arc));
}
