/* SPDX-License-Identifier: GPL-2.0 */
/* A graph to seek paths in. Node 0 is real; the others are PTSEs that a script floods to it. */
#ifndef PNNI_UNIT_PATH_WORLD_H
#define PNNI_UNIT_PATH_WORLD_H

#include "path/path.h"
#include "unit/lib/routing_script.h"

#define MAX_NODES 32
#define MAX_ARCS 160
#define FEEDER_PORT (NET_PORTS - 1)
#define ALL_BUT_ABR (0x1f & ~BIT(CATEGORY_ABR))
#define NO_PATH (~0ULL)

/* One direction of a link. Its reverse has the index that differs in the lowest bit. */
struct world_arc {
	u32 from, to, port;
	u32 weight, available_cps;
	u8 categories;
	bool blocked;
	struct raig qos; /* for its delays, its loss ratios, and what GCAC reads */
};

struct world {
	struct net *net;
	struct net_node *node;
	struct script feeder;
	struct topology *topology;
	u32 sequence;
	u32 ports[MAX_NODES];
	bool restricted[MAX_NODES], blocked[MAX_NODES], serves[MAX_NODES];
	struct world_arc arcs[MAX_ARCS];
	u32 arc_count;
	u8 octets[512];
	struct writer w;
	struct traffic traffic;
	VECTOR(struct blocked_transit) avoid;
	int (*first_hop)(void *arg, u32 port, const struct traffic *traffic, u32 *available_cps);
	struct path_account account;
	struct path path;
};

struct node_id id_of(u32 node);
/* Floods what has been written to @world->w. */
void world_publish(struct world *world, u32 node, u32 id, u16 type);
void world_withdraw(struct world *world, u32 node, u32 id);
void publish_node(struct world *world, u32 node, bool restricted);
/* @node reaches the first @bits of the address of @owner. */
void publish_prefix(struct world *world, u32 node, u32 id, u32 owner, u8 bits,
		    struct reachability how);
struct resources resources_of(u8 categories, u32 weight, u32 available_cps);
struct horizontal_link world_link_of(const struct world *world, u32 index);
void publish_link(struct world *world, u32 node, const struct horizontal_link *link);
void publish_arc(struct world *world, u32 index);
/* @a is the lower. Returns the arc from it. */
u32 world_join(struct world *world, u32 a, u32 b, u32 weight);
struct world *world_new(u64 seed, u32 nodes);
void world_free(struct world *world);
enum path_outcome world_call(struct world *world, u32 node);
/* The node at which a call to @node's address ends. */
u32 world_end_of(struct world *world, u32 node);
u64 world_weight_to(struct world *world, u32 node);
void world_avoid(struct world *world, struct blocked_transit blocked);

#endif
