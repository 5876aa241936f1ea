/* SPDX-License-Identifier: GPL-2.0 */
/* The graph that paths are sought in: only what PNNI 5.13.1 makes eligible, by index. */
#ifndef PNNI_PATH_TOPOLOGY_H
#define PNNI_PATH_TOPOLOGY_H

#include "path/path.h"

#define NO_INDEX (~0U)
/* A prefix can take one octet in the database, but takes 32 here. Any more are not used. */
#define MAX_DESTINATIONS 1048576

/* One direction of a link, or of the way from a node to an address. */
struct metrics {
	u8 categories; /* BIT(category), for each that is supported */
	u32 weight[CATEGORIES];
	u32 capacity_cps[CATEGORIES]; /* AvCR; for ABR and UBR, maxCR */
};

/* A node of our peer group that has nodal information. */
struct vertex {
	struct node_id node;
	bool restricted_transit;
	bool connected; /* to this node, by any links */
	u32 first_edge;
	u32 edge_count;
};

struct edge {
	u32 port;
	u32 to;
	u32 reverse; /* NO_INDEX, and the edge of no use, unless the far end advertises it too */
	struct metrics metrics;
};

struct access {
	struct metrics way[DIRECTIONS];
};

struct destination {
	struct prefix prefix;
	bool exterior;
	u32 vertex;
	u32 access; /* NO_INDEX if it is enough to reach the node */
};

/* The limits of the database bound its vertices, edges and accesses. */
struct topology {
	const struct routing *routing;
	u64 generation;
	u32 self; /* NO_INDEX while our nodal information is not in the database */
	VECTOR(struct vertex) vertices; /* by node ID */
	VECTOR(struct edge) edges;	/* by vertex, then port */
	VECTOR(struct destination) destinations;
	VECTOR(struct access) accesses;
};

void topology_update(struct topology *topology);
u32 topology_find(const struct topology *topology, const struct node_id *node);

bool gcac_admits(const struct metrics *metrics, enum category category, u32 rate_cps);

#endif
