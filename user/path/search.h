/* SPDX-License-Identifier: GPL-2.0 */
/* The best way through a graph, under bounds on several sums. It knows nothing of PNNI's data. */
#ifndef PNNI_PATH_SEARCH_H
#define PNNI_PATH_SEARCH_H

#include "path/path.h"

#define NO_INDEX (~0U)
#define UNBOUNDED (~0U)

struct arc {
	u32 from, to;
	u32 weight;
	u32 width_cps;
	u32 sums[SUMS];
	bool is_hop;
	bool starts_dtl; /* the transits are counted anew */
	u32 edge, port;	 /* the caller's */
};

typedef VECTOR(struct arc) arcs;

struct graph {
	u32 vertex_count;
	u32 source, sink;
	arcs arcs; /* in any order */
	/* If not NULL, what each vertex is part of. No way enters one of those twice. */
	const u32 *owners;
	u32 spent[SUMS];
	u32 bounds[SUMS];
};

struct way {
	arcs arcs; /* from the source */
	struct path_cost cost;
};

/* Fills in the search's part of @account. The caller frees the arcs of @way in any case. */
bool search_best(const struct graph *graph, bool widest, u32 label_limit, struct way *way,
		 struct path_account *account);
/* For each vertex, the edge by which the best way arrives, or NO_INDEX. Bounds are ignored. */
u32 *search_tree(const struct graph *graph, bool widest);

struct path_cost cost_at_source(const struct graph *graph);
void cost_add(struct path_cost *cost, const struct arc *arc);
bool cost_within(const struct path_cost *cost, const u32 bounds[SUMS]);

#endif
