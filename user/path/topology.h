/* SPDX-License-Identifier: GPL-2.0 */
/* The graph that paths are sought in: what the database says of our peer group, by index. */
#ifndef PNNI_PATH_TOPOLOGY_H
#define PNNI_PATH_TOPOLOGY_H

#include "path/search.h"

/* A prefix can take one octet in the database, but takes 36 here. Any more are not used. */
#define MAX_DESTINATIONS 1048576
#define MAX_CORRECTIONS 4096

/* One direction of a link, or of the way from a node to an address. */
struct metrics {
	u32 raig[CATEGORIES]; /* NO_INDEX for a category that is not supported */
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
	u32 from, port;
	u32 to;	     /* NO_INDEX if that node has no nodal information */
	u32 reverse; /* NO_INDEX, and the edge of no use, unless the far end advertises it too */
	struct metrics metrics;
};

struct access {
	struct metrics way[DIRECTIONS];
};

struct destination {
	struct prefix prefix;
	struct network_id network; /* if it has a length, @prefix is empty */
	bool exterior;
	u8 scope;
	u32 vertex;
	u32 access; /* NO_INDEX if it is enough to reach the node */
};

/* The limits of the database bound its vertices, edges, accesses and RAIGs. */
struct topology {
	const struct routing *routing;
	struct path_params params;
	struct path_stats stats;
	u64 generation;
	u32 corrections;
	u32 self; /* NO_INDEX while our nodal information is not in the database */
	VECTOR(struct vertex) vertices;		 /* by node ID */
	VECTOR(struct edge) edges;		 /* by vertex, then port */
	VECTOR(struct destination) destinations; /* by network, then prefix, then vertex */
	u64 lengths[DIV_ROUND_UP(PREFIX_MAX_BITS + 1, 64)]; /* a bit for each that a prefix has */
	VECTOR(struct access) accesses;
	VECTOR(struct raig) raigs;
	u32 *trees[CATEGORIES]; /* from search_tree(), once one has been wanted */
};

/* Those that are advertised alike, by any node. */
struct destinations {
	const struct destination *at;
	u32 len;
};

void topology_update(struct topology *topology);
u32 topology_find(const struct topology *topology, const struct node_id *node);
void destinations_index(struct topology *topology);
/* PNNI 5.13: those with the longest prefix of @called, or those of @network if it is given. */
struct destinations topology_match(const struct topology *topology, const struct aesa *called,
				   const struct network_id *network);

static inline const struct raig *raig_of(const struct topology *topology,
					 const struct metrics *metrics, enum category category)
{
	u32 index = metrics->raig[category];

	return index == NO_INDEX ? NULL : &topology->raigs.at[index];
}

#endif
