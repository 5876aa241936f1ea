// SPDX-License-Identifier: GPL-2.0
#include "unit/lib/routing_net.h"

const struct link_offer net_offer = { DEFAULT_WEIGHT, 100, NET_RATE_CPS, NET_RATE_CPS };

const struct resources *offered(const struct link_offer *offer)
{
	static struct resources resources = { .usable = 0x1f & ~BIT(CATEGORY_ABR) };

	for (int i = 0; i < CATEGORIES; i++)
		resources.of[i] = (struct raig){ offer->weight, offer->max_cps,
						 offer->available_cps, .ctd_us = offer->delay_us };
	return &resources;
}

void net_advertise(struct net_node *node, const struct prefix *prefixes, u32 count)
{
	reachables list = {};

	for (u32 i = 0; i < count; i++)
		vector_push(&list, (struct reachable){ .prefix = prefixes[i] });
	reach_advertise(node->routing, &list);
	vector_free(&list);
}

struct node_identity net_identity(u32 number)
{
	struct aesa address = { { 0x47, [10] = number >> 16, number >> 8, number, [18] = 1 } };

	return identity_of(&address, NET_LEVEL);
}

u32 net_random(struct net *net, u32 below)
{
	return env_random(&net->chance) % below;
}

static void arrive(struct timer *timer)
{
	struct net_packet *packet = container_of(timer, struct net_packet, timer);
	struct net_node *node = packet->node;

	TAILQ_REMOVE(&node->net->in_flight, packet, link);
	if (node->ports[packet->port].up)
		routing_receive(node->routing, packet->port, packet->octets, packet->len);
	free(packet);
}

static struct net_packet *capture(struct net_packets *list, struct net_node *node, u32 port,
				  const void *data, u32 len)
{
	struct net_packet *packet = xzalloc(sizeof(*packet) + len);

	timer_init(&packet->timer, &node->net->scheduler, arrive);
	packet->node = node;
	packet->port = port;
	packet->sent_at = node->net->scheduler.now;
	packet->len = len;
	memcpy(packet->octets, data, len);
	TAILQ_INSERT_TAIL(list, packet, link);
	return packet;
}

static void carry(struct net *net, const struct net_port *from, const void *data, u32 len)
{
	struct net_packet *packet = capture(&net->in_flight, from->far, from->far_port, data, len);

	if (net_random(net, 100) < net->damage_percent)
		packet->octets[net_random(net, len)] ^= BIT(net_random(net, 8));
	timer_start(&packet->timer, FP_MSEC + net_random(net, net->spread + 1));
}

static void send_packet(struct datapath *dp, u32 port, enum pnni_channel channel, const void *data,
			u32 len)
{
	struct net_node *node = container_of(dp, struct net_node, dp);
	const struct net_port *from = &node->ports[port];
	struct routing_packet opened;
	struct net *net = node->net;

	assert_int_equal(channel, PNNI_CHANNEL_ROUTING);
	assert_true(from->up);
	assert_null(routing_packet_open(&opened, data, len));
	net->packets++;
	if (!from->far) {
		capture(&net->to_script, node, port, data, len);
		return;
	}
	if (net_random(net, 100) < net->loss_percent)
		return;
	carry(net, from, data, len);
	if (net_random(net, 100) < net->repeat_percent)
		carry(net, from, data, len);
}

static void count_warning(struct env *env, enum log_level level, const char *topic,
			  const char *text)
{
	container_of(env, struct net_node, env)->warnings++;
}

static void count_change(void *owner)
{
	((struct net_node *)owner)->changes++;
}

struct net *net_new(u64 seed)
{
	struct net *net = xzalloc(sizeof(*net));

	net->chance.random_state = seed;
	net->params = (struct routing_params)ROUTING_DEFAULT_PARAMS;
	net->rcc = (struct fp_params)FP_DEFAULT_PARAMS;
	net->rcc.rcc_shaping = 0;
	TAILQ_INIT(&net->in_flight);
	TAILQ_INIT(&net->to_script);
	return net;
}

static void free_packets(struct net_packets *list)
{
	for (struct net_packet *packet = TAILQ_FIRST(list), *next; packet; packet = next) {
		next = TAILQ_NEXT(packet, link);
		timer_stop(&packet->timer);
		free(packet);
	}
}

void net_free(struct net *net)
{
	for (u32 i = 0; i < net->count; i++)
		routing_free(net->nodes[i].routing);
	free_packets(&net->in_flight);
	free_packets(&net->to_script);
	scheduler_destroy(&net->scheduler);
	free(net);
}

void net_restart(struct net_node *node)
{
	struct prefix prefix = prefix_of(node->self.address.octets, MAX_LEVEL);

	routing_free(node->routing);
	node->routing = routing_new(&node->env, &node->dp, &node->self, count_change, node);
	routing_configure(node->routing, &node->net->params, &node->net->rcc);
	net_advertise(node, &prefix, 1);
	for (u32 port = 1; port < NET_PORTS; port++)
		if (node->ports[port].up && node->ports[port].far)
			net_port_up(node, port);
}

struct net_node *net_add(struct net *net, u32 number)
{
	struct net_node *node = &net->nodes[net->count++];

	assert_true(net->count <= NET_MAX_NODES);
	node->net = net;
	node->env.scheduler = &net->scheduler;
	node->env.random_state = env_random(&net->chance);
	node->env.log = count_warning;
	node->dp.send = send_packet;
	node->self = net_identity(number);
	net_restart(node);
	return node;
}

void net_configure(struct net *net)
{
	for (u32 i = 0; i < net->count; i++)
		routing_configure(net->nodes[i].routing, &net->params, &net->rcc);
}

static u32 free_port(const struct net_node *node)
{
	u32 port = 1;

	while (port < NET_PORTS && (node->ports[port].far || node->ports[port].up))
		port++;
	assert_true(port < NET_PORTS);
	return port;
}

u32 net_cable(struct net_node *a, struct net_node *b)
{
	u32 near = free_port(a), far = free_port(b);

	a->ports[near] = (struct net_port){ .far = b, .far_port = far };
	b->ports[far] = (struct net_port){ .far = a, .far_port = near };
	return near;
}

void net_port_up(struct net_node *node, u32 port)
{
	struct net_port *end = &node->ports[port];

	end->up = true;
	routing_link_up(node->routing, port, &end->far->self.id, end->far_port,
			offered(&net_offer));
}

void net_port_down(struct net_node *node, u32 port)
{
	node->ports[port].up = false;
	routing_link_down(node->routing, port);
}

void net_mend(struct net_node *node, u32 port)
{
	net_port_up(node, port);
	net_port_up(node->ports[port].far, node->ports[port].far_port);
}

void net_cut(struct net_node *node, u32 port)
{
	net_port_down(node, port);
	net_port_down(node->ports[port].far, node->ports[port].far_port);
}

u32 net_join(struct net_node *a, struct net_node *b)
{
	u32 port = net_cable(a, b);

	net_mend(a, port);
	return port;
}

u64 net_run(struct net *net, u64 duration)
{
	u64 started = net->scheduler.serial;

	scheduler_run_until(&net->scheduler, net->scheduler.now + duration);
	return net->scheduler.serial - started;
}

static bool all_settled(const struct net *net)
{
	for (u32 i = 0; i < net->count; i++)
		if (!routing_settled(net->nodes[i].routing))
			return false;
	return TAILQ_EMPTY(&net->in_flight);
}

u64 net_settle(struct net *net, u64 limit)
{
	u64 start = net->scheduler.now;

	while (!all_settled(net)) {
		assert_in_range(scheduler_deadline(&net->scheduler), start, start + limit);
		scheduler_run_until(&net->scheduler, scheduler_deadline(&net->scheduler));
	}
	return net->scheduler.now - start;
}

static void assert_held(const struct ptse_info *info, void *node)
{
	struct ptse_info held = net_ptse(node, &info->node, info->id);

	assert_int_equal(held.sequence, info->sequence);
	assert_int_equal(held.checksum, info->checksum);
	assert_int_equal(held.len, info->len);
}

void net_assert_agreed(const struct net *net)
{
	const struct routing *first = net->nodes[0].routing;

	for (u32 i = 1; i < net->count; i++) {
		const struct net_node *node = &net->nodes[i];

		routing_each_ptse(first, assert_held, (void *)node);
		assert_int_equal(routing_ptse_count(node->routing), routing_ptse_count(first));
		assert_int_equal(routing_digest(node->routing), routing_digest(first));
	}
}

struct query {
	const struct node_id *node;
	u32 id;
	void *answer;
};

static void match_ptse(const struct ptse_info *info, void *arg)
{
	const struct query *query = arg;

	if (info->id == query->id && node_id_equal(&info->node, query->node))
		*(struct ptse_info *)query->answer = *info;
}

struct ptse_info net_ptse(const struct net_node *node, const struct node_id *origin, u32 id)
{
	struct ptse_info info = {};

	routing_each_ptse(node->routing, match_ptse, &(struct query){ origin, id, &info });
	return info;
}

static void match_neighbor(const struct neighbor_info *info, void *arg)
{
	const struct query *query = arg;

	if (node_id_equal(&info->node, query->node))
		*(struct neighbor_info *)query->answer = *info;
}

struct neighbor_info net_neighbor(const struct net_node *node, const struct node_id *neighbor)
{
	struct neighbor_info info = {};

	routing_each_neighbor(node->routing, match_neighbor, &(struct query){ neighbor, 0, &info });
	return info;
}
