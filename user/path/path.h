/* SPDX-License-Identifier: GPL-2.0 */
/*
 * path/ chooses routes (PNNI 5.13). It reads the topology database and changes nothing, and knows
 * calls only as a destination, a contract and what to avoid.
 */
#ifndef PNNI_PATH_PATH_H
#define PNNI_PATH_PATH_H

#include "fastpath/framing.h"
#include "routing/routing.h"
#include "wire/traffic.h"

/* The graph of one database, brought up to date when it is next needed. */
struct topology;

/*
 * PNNI B.3: a node, or the links from @node to @next. Port 0 stands for all of them. With a @next
 * of zeros, it is the called party that @node cannot reach.
 */
struct blocked_transit {
	bool is_link;
	struct node_id node;
	u32 port;
	struct node_id next;
};

struct path_request {
	const struct aesa *called;
	const struct traffic *traffic;
	const struct blocked_transit *blocked;
	u32 blocked_count;
	/*
	 * A switch knows its own links better than its advertisements do, so this stands in for
	 * GCAC on the first hop: 0, -ENOSPC for want of bandwidth, or any other error.
	 */
	int (*first_hop)(void *arg, u32 port);
	void *arg;
};

/* Each transit has the port to leave by; the last has 0. The first is this node. */
struct path {
	u32 count;
	struct dtl_transit transits[DTL_MAX_TRANSITS];
	u64 weight;
};

enum path_outcome {
	PATH_FOUND, /* with one transit, if the longest match is this node's own */
	PATH_NO_ROUTE,
	PATH_NO_BANDWIDTH, /* there is a route, but none that can take the traffic */
};

struct route_info {
	struct prefix prefix;
	struct node_id node;
	bool exterior;
	struct path path; /* of least weight, for UBR; without transits if there is none */
};

struct topology *topology_new(const struct routing *routing);
void topology_free(struct topology *topology);

/* The least weight, then the fewest hops. What is left of a tie goes the same way every time. */
enum path_outcome path_find(struct topology *topology, const struct path_request *request,
			    struct path *path);
/* In the order of prefix, then of node. */
void topology_each_route(struct topology *topology,
			 void (*visit)(const struct route_info *info, void *arg), void *arg);

/* PNNI 5.13.4.3: the cell rate that a link must have available for one direction of a call. */
u32 gcac_rate(const struct traffic *traffic, enum direction direction);

#endif
