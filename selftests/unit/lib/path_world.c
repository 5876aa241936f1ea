// SPDX-License-Identifier: GPL-2.0
#include "unit/lib/path_world.h"

struct node_id id_of(u32 node)
{
	return net_identity(node).id;
}

void world_publish(struct world *world, u32 node, u32 id, u16 type)
{
	struct ptse ptse = make_ptse(node, id, ++world->sequence, type, &world->w);

	script_send(&world->feeder, PACKET_PTSP, &ptse, 1);
	world->w.len = 0;
}

void world_withdraw(struct world *world, u32 node, u32 id)
{
	struct ptse ptse = flushed(make_ptse(node, id, ++world->sequence, 0, NULL));

	script_send(&world->feeder, PACKET_PTSP, &ptse, 1);
}

void publish_node(struct world *world, u32 node, bool restricted)
{
	struct nodal_info info = { .flags = restricted ? NODAL_RESTRICTED_TRANSIT : 0 };

	world->restricted[node] = restricted;
	nodal_info_put(&world->w, &info);
	world_publish(world, node, 1, IG_NODAL_INFO);
}

void publish_prefix(struct world *world, u32 node, u32 id, u32 owner, u8 bits,
		    struct reachability how)
{
	struct prefix prefix = prefix_of(net_identity(owner).address.octets, bits);

	reachability_put(&world->w, &how, &prefix, 1);
	world_publish(world, node, id,
		      how.exterior ? IG_EXTERIOR_ADDRESSES : IG_INTERNAL_ADDRESSES);
}

struct resources resources_of(u8 categories, u32 weight, u32 available_cps)
{
	struct resources resources = { .usable = categories };

	for (int i = 0; i < CATEGORIES; i++)
		resources.of[i] =
			(struct raig){ weight, NET_RATE_CPS, .available_cps = available_cps };
	return resources;
}

struct horizontal_link world_link_of(const struct world *world, u32 index)
{
	const struct world_arc *arc = &world->arcs[index];
	struct horizontal_link link = {
		.remote = id_of(arc->to),
		.remote_port = world->arcs[index ^ 1].port,
		.port = arc->port,
		.outgoing.usable = arc->categories,
	};

	for (int i = 0; i < CATEGORIES; i++) {
		struct raig *raig = &link.outgoing.of[i];

		*raig = arc->qos;
		raig->weight = arc->weight;
		raig->available_cps = arc->available_cps;
		/* A new maximum rate makes any change significant. */
		raig->max_cps = NET_RATE_CPS + world->sequence;
	}
	return link;
}

void publish_link(struct world *world, u32 node, const struct horizontal_link *link)
{
	horizontal_link_put(&world->w, link);
	world_publish(world, node, LINK_PTSE(link->port), IG_HORIZONTAL_LINK);
}

void publish_arc(struct world *world, u32 index)
{
	const struct world_arc *arc = &world->arcs[index];
	struct horizontal_link link = world_link_of(world, index);

	if (arc->from) {
		publish_link(world, arc->from, &link);
		return;
	}
	routing_link_offer(world->node->routing, arc->port, &link.outgoing);
	world->sequence++;
	net_run(world->net, FP_SEC);
}

u32 world_join(struct world *world, u32 a, u32 b, u32 weight)
{
	u32 index = world->arc_count, near = ++world->ports[a];
	u32 far = a ? ++world->ports[b] : SCRIPT_PORT(near);
	struct node_id neighbor = id_of(b);

	world->arc_count += 2;
	world->arcs[index] =
		(struct world_arc){ a, b, near, weight, 1000, .categories = ALL_BUT_ABR };
	world->arcs[index + 1] =
		(struct world_arc){ b, a, far, weight, 1000, .categories = ALL_BUT_ABR };
	if (!a && net_neighbor(world->node, &neighbor).state)
		script_attach(world->node, near, b);
	else if (!a)
		script_adjacent(world->node, near, b);
	publish_arc(world, index);
	publish_arc(world, index + 1);
	return index;
}

struct world *world_new(u64 seed, u32 nodes)
{
	struct world *world = xzalloc(sizeof(*world));

	world->net = net_new(seed);
	world->net->params.ptse_retransmit_interval_ms = 1000000;
	world->node = net_add(world->net, 0);
	world->topology = topology_new(world->node->routing);
	world->feeder = script_adjacent(world->node, FEEDER_PORT, 999);
	world->w = wr_init(world->octets, sizeof(world->octets));
	world->traffic.category = CATEGORY_UBR;
	for (u32 i = 1; i < nodes; i++) {
		publish_node(world, i, false);
		publish_prefix(world, i, 2, i, MAX_LEVEL, (struct reachability){});
	}
	return world;
}

void world_free(struct world *world)
{
	topology_free(world->topology);
	net_free(world->net);
	vector_free(&world->avoid);
	free(world);
}

enum path_outcome world_call(struct world *world, u32 node)
{
	struct aesa called = net_identity(node).address;
	struct path_request request = {
		.called = &called,
		.traffic = &world->traffic,
		.blocked = world->avoid.at,
		.blocked_count = world->avoid.len,
		.first_hop = world->first_hop,
	};

	world->account = (struct path_account){};
	return path_find(world->topology, &request, &world->path, &world->account);
}

u32 world_end_of(struct world *world, u32 node)
{
	assert_int_equal(world_call(world, node), PATH_FOUND);
	assert_int_equal(world->path.transits[world->path.count - 1].port, 0);
	return world->path.transits[world->path.count - 1].node.value[13];
}

u64 world_weight_to(struct world *world, u32 node)
{
	return world_call(world, node) == PATH_FOUND ? world->path.cost.weight : NO_PATH;
}

void world_avoid(struct world *world, struct blocked_transit blocked)
{
	vector_push(&world->avoid, blocked);
}
