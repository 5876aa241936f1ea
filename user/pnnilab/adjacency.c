// SPDX-License-Identifier: GPL-2.0
/* The nodes of one level as a graph, and the distances within a set of them. */
#include "pnnilab/hierarchy.h"

#define SET_WORDS DIV_ROUND_UP(GROUP_MAX_SIZE, 64)

/* For each member of a set, a bit for each one that it has reached. */
struct reach {
	u64 bits[GROUP_MAX_SIZE][SET_WORDS];
};

static struct adjacency adjacency_new(u32 count)
{
	return (struct adjacency){ count, xzalloc(count * sizeof(edges)), xzalloc(count) };
}

void adjacency_free(struct adjacency *graph)
{
	for (u32 v = 0; v < graph->count; v++)
		vector_free(&graph->edges[v]);
	free(graph->edges);
	free(graph->place);
}

void edges_add(edges *list, u32 vertex, u32 links)
{
	for (u32 i = 0; i < list->len; i++) {
		if (list->at[i].vertex == vertex) {
			list->at[i].links += links;
			return;
		}
	}
	vector_push(list, ((struct edge_to){ vertex, links }));
}

struct adjacency adjacency_of_lab(const struct lab *lab)
{
	struct adjacency graph = adjacency_new(lab->nodes.len);

	for (u32 v = 0; v < graph.count; v++) {
		const struct node *node = lab->nodes.at[v];

		for (u32 i = 0; i < node->ends.len; i++)
			edges_add(&graph.edges[v], far_end(node->ends.at[i])->node->index, 1);
	}
	return graph;
}

struct adjacency adjacency_of_groups(const struct adjacency *graph, const u32 *group, u32 count)
{
	struct adjacency upper = adjacency_new(count);

	for (u32 v = 0; v < graph->count; v++) {
		for (u32 i = 0; i < graph->edges[v].len; i++) {
			const struct edge_to *edge = &graph->edges[v].at[i];

			if (group[edge->vertex] != group[v])
				edges_add(&upper.edges[group[v]], group[edge->vertex], edge->links);
		}
	}
	return upper;
}

static u32 count_links(const struct adjacency *graph, const vertices *set)
{
	u32 ends = 0;

	for (u32 i = 0; i < set->len; i++) {
		const edges *list = &graph->edges[set->at[i]];

		for (u32 j = 0; j < list->len; j++)
			ends += graph->place[list->at[j].vertex] ? list->at[j].links : 0;
	}
	return ends / 2;
}

/* Takes the searches from all members one link further. */
static void spread(const struct adjacency *graph, const vertices *set, struct reach *reach)
{
	struct reach before;

	memcpy(&before, reach, set->len * sizeof(*reach->bits));
	for (u32 i = 0; i < set->len; i++) {
		const edges *list = &graph->edges[set->at[i]];

		for (u32 j = 0; j < list->len; j++) {
			u32 place = graph->place[list->at[j].vertex];

			for (u32 word = 0; place && word * 64 < set->len; word++)
				reach->bits[i][word] |= before.bits[place - 1][word];
		}
	}
}

/* Each pair that is still apart is one more hop apart. Returns whether there is any. */
static bool count_hops(const struct reach *reach, u32 count, struct extent *extent)
{
	u32 before = extent->hops;

	for (u32 i = 0; i < count; i++) {
		u32 missing = count;

		for (u32 word = 0; word * 64 < count; word++)
			missing -= __builtin_popcountll(reach->bits[i][word]);
		extent->hops_from[i] += missing;
		extent->hops += missing;
	}
	return extent->hops != before;
}

void adjacency_measure(const struct adjacency *graph, const vertices *set, struct extent *extent)
{
	struct reach reach;

	memset(&reach, 0, set->len * sizeof(*reach.bits));
	for (u32 i = 0; i < set->len; i++) {
		graph->place[set->at[i]] = i + 1;
		reach.bits[i][i / 64] = 1ULL << i % 64;
	}
	*extent = (struct extent){ .width = 1, .links = count_links(graph, set) };
	while (count_hops(&reach, set->len, extent) && ++extent->width < TOO_WIDE)
		spread(graph, set, &reach);
	for (u32 i = 0; i < set->len; i++)
		graph->place[set->at[i]] = 0;
}
