/* SPDX-License-Identifier: GPL-2.0 */
/* Routing nodes in virtual time, on cables that lose, repeat and reorder, or facing a script. */
#ifndef PNNI_UNIT_ROUTING_NET_H
#define PNNI_UNIT_ROUTING_NET_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#undef fail /* base.h has its own */

#include "routing/reach.h"
#include "wire/ptse_contents.h"
#include "wire/routing_packet.h"

#define NET_LEVEL 56
#define NET_MAX_NODES 64
#define NET_PORTS 16
#define NET_RATE_CPS 353207
#define LINK_PTSE(port) (256 + (port))

struct net_packet {
	TAILQ_ENTRY(net_packet) link;
	struct timer timer;
	struct net_node *node; /* the receiver; or, of a packet to the script, the sender */
	u32 port;
	u64 sent_at;
	u32 len;
	u8 octets[];
};

TAILQ_HEAD(net_packets, net_packet);

struct net_port {
	bool up;	      /* as the fast path does, a port that is not drops all that arrives */
	struct net_node *far; /* NULL if the script is there */
	u32 far_port;
};

struct net_node {
	struct net *net;
	struct env env;
	struct datapath dp;
	struct node_identity self;
	struct routing *routing;
	struct net_port ports[NET_PORTS];
	u32 changes;
	u32 warnings;
};

struct net {
	struct scheduler scheduler;
	struct env chance;
	struct routing_params params;
	struct fp_params rcc; /* not shaped, at first */
	u32 loss_percent;
	u32 repeat_percent;
	u32 damage_percent;
	u64 spread; /* added at random to a cable's delay of 1 ms */
	u64 packets;
	struct net_packets in_flight;
	struct net_packets to_script;
	u32 count;
	struct net_node nodes[NET_MAX_NODES];
};

/* The same for every category but ABR. */
struct link_offer {
	u32 weight;
	u32 delay_us;
	u32 max_cps;
	u32 available_cps;
};

extern const struct link_offer net_offer;

/* It lasts until the next call. */
const struct resources *offered(const struct link_offer *offer);
void net_advertise(struct net_node *node, const struct prefix *prefixes, u32 count);

/* Node IDs rise with @number. Each has a 104-bit prefix of its own. */
struct node_identity net_identity(u32 number);

struct net *net_new(u64 seed);
void net_free(struct net *net);
u32 net_random(struct net *net, u32 below);
/* It advertises its prefix. */
struct net_node *net_add(struct net *net, u32 number);
void net_configure(struct net *net);
/* As a new controller on a running fast path: the neighbours' links stay up. */
void net_restart(struct net_node *node);

/* Lays a cable between free ports, and returns that of @a. Neither end is up yet. */
u32 net_cable(struct net_node *a, struct net_node *b);
void net_port_up(struct net_node *node, u32 port);
void net_port_down(struct net_node *node, u32 port);
/* These three act on both ends. */
u32 net_join(struct net_node *a, struct net_node *b);
void net_cut(struct net_node *node, u32 port);
void net_mend(struct net_node *node, u32 port);

/* Returns how many timers were started. */
u64 net_run(struct net *net, u64 duration);
/* Until all nodes are settled, which must be within @limit. Returns the time it took. */
u64 net_settle(struct net *net, u64 limit);
/* PTSE by PTSE, and by digest. */
void net_assert_agreed(const struct net *net);

/* All zeros if there is none. */
struct ptse_info net_ptse(const struct net_node *node, const struct node_id *origin, u32 id);
struct neighbor_info net_neighbor(const struct net_node *node, const struct node_id *neighbor);

#endif
