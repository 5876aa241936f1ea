// SPDX-License-Identifier: GPL-2.0
/* The Hello state machine (PNNI 5.6.2.1). */
#include "framing.h"
#include "host.h"

/* PNNI 5.6.2.1.3 */
enum hello_event {
	LINK_UP,
	ONE_WAY_INSIDE_RECEIVED,
	TWO_WAY_INSIDE_RECEIVED,
	ONE_WAY_OUTSIDE_RECEIVED,
	TWO_WAY_OUTSIDE_RECEIVED,
	COMMON_HIERARCHY_RECEIVED,
	HELLO_MISMATCH_RECEIVED,
	HIERARCHY_MISMATCH_RECEIVED,
	HELLO_TIMER_EXPIRED,
	INACTIVITY_TIMER_EXPIRED,
	LINK_DOWN,
	HELLO_EVENTS
};

/* The steps that the standard's actions are made of, in the order they are taken. */
enum hello_step {
	HEARD		= BIT(0),	/* restart the Inactivity Timer */
	LEARN		= BIT(1),	/* record the neighbour and the version */
	FORGET		= BIT(2),	/* clear them, and stop the Inactivity Timer */
	LEARN_UPLINK	= BIT(3),
	FORGET_UPLINK	= BIT(4),
	SEND		= BIT(5),	/* and restart the Hello Timer */
	SILENCE		= BIT(6),	/* stop the Hello Timer */
};

/*
 * PNNI 5.6.2.1.4. AddPort, DropPort and the advertising of uplinks are the
 * controller's part of an action, which it reads from the change of state.
 */
#define HP1	SEND
#define HP2	(HEARD | LEARN | SEND)
#define HP3	HP2
#define HP4	HEARD
#define HP5	HP2
#define HP6	(HEARD | LEARN | LEARN_UPLINK | SEND)
#define HP7	(HEARD | LEARN_UPLINK)
#define HP8	(FORGET | FORGET_UPLINK | SEND)
#define HP9	(FORGET | FORGET_UPLINK | SILENCE)
#define HP10	(HEARD | SEND)
#define HP11	(HEARD | FORGET_UPLINK)
#define HP12	HEARD
#define HP13	(HEARD | SEND)
#define HP14	(HEARD | FORGET_UPLINK | SEND)
#define HP15	SEND
#define HP16	HP8
#define HP17	HP8
#define HP18	HP9
#define HP19	HP9
#define HP20	HP7

#define DOWN		PNNI_HELLO_DOWN
#define ATTEMPT		PNNI_HELLO_ATTEMPT
#define ONE_WAY_IN	PNNI_HELLO_ONE_WAY_INSIDE
#define TWO_WAY_IN	PNNI_HELLO_TWO_WAY_INSIDE
#define ONE_WAY_OUT	PNNI_HELLO_ONE_WAY_OUTSIDE
#define TWO_WAY_OUT	PNNI_HELLO_TWO_WAY_OUTSIDE
#define COMMON		PNNI_HELLO_COMMON_OUTSIDE

/* Table 5-10. Its cells with Hp0 or FSM_ERR are left out, and do nothing. */
static const struct transition {
	u8 steps;
	u8 next;
} transitions[HELLO_EVENTS][COMMON + 1] = {
	[LINK_UP] = {
		[DOWN]		= { HP1, ATTEMPT },
	},
	[ONE_WAY_INSIDE_RECEIVED] = {
		[ATTEMPT]	= { HP2, ONE_WAY_IN },
		[ONE_WAY_IN]	= { HP12, ONE_WAY_IN },
		[TWO_WAY_IN]	= { HP10, ONE_WAY_IN },
	},
	[TWO_WAY_INSIDE_RECEIVED] = {
		[ATTEMPT]	= { HP3, TWO_WAY_IN },
		[ONE_WAY_IN]	= { HP4, TWO_WAY_IN },
		[TWO_WAY_IN]	= { HP12, TWO_WAY_IN },
	},
	[ONE_WAY_OUTSIDE_RECEIVED] = {
		[ATTEMPT]	= { HP5, ONE_WAY_OUT },
		[ONE_WAY_OUT]	= { HP12, ONE_WAY_OUT },
		[TWO_WAY_OUT]	= { HP13, ONE_WAY_OUT },
		[COMMON]	= { HP14, ONE_WAY_OUT },
	},
	[TWO_WAY_OUTSIDE_RECEIVED] = {
		[ATTEMPT]	= { HP5, TWO_WAY_OUT },
		[ONE_WAY_OUT]	= { HP12, TWO_WAY_OUT },
		[TWO_WAY_OUT]	= { HP12, TWO_WAY_OUT },
	},
	[COMMON_HIERARCHY_RECEIVED] = {
		[ATTEMPT]	= { HP6, COMMON },
		[ONE_WAY_OUT]	= { HP7, COMMON },
		[TWO_WAY_OUT]	= { HP7, COMMON },
		[COMMON]	= { HP20, COMMON },
	},
	[HELLO_MISMATCH_RECEIVED] = {
		[ONE_WAY_IN]	= { HP8, ATTEMPT },
		[TWO_WAY_IN]	= { HP16, ATTEMPT },
		[ONE_WAY_OUT]	= { HP8, ATTEMPT },
		[TWO_WAY_OUT]	= { HP8, ATTEMPT },
		[COMMON]	= { HP17, ATTEMPT },
	},
	[HIERARCHY_MISMATCH_RECEIVED] = {
		[COMMON]	= { HP11, TWO_WAY_OUT },
	},
	[HELLO_TIMER_EXPIRED] = {
		[ATTEMPT]	= { HP15, ATTEMPT },
		[ONE_WAY_IN]	= { HP15, ONE_WAY_IN },
		[TWO_WAY_IN]	= { HP15, TWO_WAY_IN },
		[ONE_WAY_OUT]	= { HP15, ONE_WAY_OUT },
		[TWO_WAY_OUT]	= { HP15, TWO_WAY_OUT },
		[COMMON]	= { HP15, COMMON },
	},
	[INACTIVITY_TIMER_EXPIRED] = {
		[ONE_WAY_IN]	= { HP8, ATTEMPT },
		[TWO_WAY_IN]	= { HP16, ATTEMPT },
		[ONE_WAY_OUT]	= { HP8, ATTEMPT },
		[TWO_WAY_OUT]	= { HP8, ATTEMPT },
		[COMMON]	= { HP17, ATTEMPT },
	},
	[LINK_DOWN] = {
		[ATTEMPT]	= { HP9, DOWN },
		[ONE_WAY_IN]	= { HP9, DOWN },
		[TWO_WAY_IN]	= { HP18, DOWN },
		[ONE_WAY_OUT]	= { HP9, DOWN },
		[TWO_WAY_OUT]	= { HP9, DOWN },
		[COMMON]	= { HP19, DOWN },
	},
};

/* A Hello that has arrived, and the neighbour's node in the lowest peer group we share. */
struct heard {
	struct hello_packet hello;
	struct node_identity upnode;
};

static bool is_two_way(enum pnni_hello_state state)
{
	return state == TWO_WAY_IN || state == TWO_WAY_OUT || state == COMMON;
}

bool fp_hello_is_outside(const struct fp_port *port)
{
	return port->link.hello_state >= ONE_WAY_OUT;
}

/* PNNI 5.6.2.2 */
static struct fp_buf *build(const struct fp_port *port)
{
	const struct fp_params *params = &port->sw->params;
	const struct fp_buf *ulia = port->hello.ulia;
	struct hello_packet hello = {
		.version = port->link.version ? port->link.version : PNNI_NEWEST_VERSION,
		.sender = params->levels[0],
		.remote_node = port->link.remote.id,
		.port = port->id,
		.remote_port = port->link.remote_port,
		.interval_s = params->hello_interval_s,
		.has_hierarchy = fp_hello_is_outside(port),
		.token = port->hello.token,
		.hierarchy_sequence = port->sw->hierarchy_sequence,
		.ancestors = rd_init(&params->levels[1],
				     (params->level_count - 1) * sizeof(params->levels[0])),
		.has_ulia = ulia,
		.ulia_sequence = port->hello.ulia_sequence,
	};

	if (ulia)
		hello.ulia = rd_init(fp_buf_data(ulia), fp_buf_len(ulia));
	return fp_hello_encode(&hello);
}

void fp_hello_trigger(struct fp_port *port)
{
	const struct fp_params *params = &port->sw->params;
	struct fp_hello *hello = &port->hello;
	u64 now = fp_host_now(port->sw);
	struct fp_buf *buf;

	if (port->link.hello_state == DOWN)
		return;
	if (now < hello->held_until) {
		hello->hello_due = hello->held_until;
		return;
	}
	hello->held_until = now + params->min_hello_interval_ms * FP_MSEC;
	buf = build(port);
	if (!buf) {
		hello->hello_due = hello->held_until;
		return;
	}
	hello->hello_due = now + fp_jitter(params->hello_interval_s * FP_SEC,
					   fp_host_random(port->sw));
	fp_rcc_send_hello(port, buf);
}

static void replace_buf(struct fp_buf **place, struct fp_buf *buf)
{
	if (*place)
		fp_buf_free(*place);
	*place = buf;
}

/* PNNI 5.10.3.1: zero defers to the other end, and tokens that disagree give zero. */
static u32 derive_token(u32 ours, u32 theirs)
{
	if (!ours || !theirs)
		return ours | theirs;
	return ours == theirs ? ours : 0;
}

/* PNNI 5.6.2.3.1: the newest ULIA is kept, but only a new sequence number is news. */
static void learn_uplink(struct fp_port *port, const struct heard *heard)
{
	const struct hello_packet *hello = &heard->hello;
	struct fp_buf *ulia = fp_buf_from(hello->ulia.at, hello->ulia.left);
	u32 token = derive_token(port->hello.token, hello->token);
	struct fp_link *link = &port->link;

	port->link_changed |= link->token != token || link->ulia_sequence != hello->ulia_sequence;
	link->upnode = heard->upnode;
	link->token = token;
	if (ulia) {
		link->ulia_sequence = hello->ulia_sequence;
		replace_buf(&port->hello.remote_ulia, ulia);
	}
}

static void forget_uplink(struct fp_port *port)
{
	memset(&port->link.upnode, 0, sizeof(port->link.upnode));
	port->link.token = 0;
	port->link.ulia_sequence = 0;
	replace_buf(&port->hello.remote_ulia, NULL);
}

static u32 agreed_version(const struct hello_packet *hello)
{
	return hello->newest < PNNI_NEWEST_VERSION ? hello->newest : PNNI_NEWEST_VERSION;
}

static void take_in(struct fp_port *port, u8 steps, const struct heard *heard)
{
	const struct hello_packet *hello = &heard->hello;
	u64 patience = hello->interval_s * FP_SEC * port->sw->params.inactivity_factor;

	if (steps & HEARD)
		port->hello.inactivity_due = fp_host_now(port->sw) + patience;
	if (steps & LEARN) {
		port->link.remote = hello->sender;
		port->link.remote_port = hello->port;
		port->link.version = agreed_version(hello);
	}
	if (steps & LEARN_UPLINK)
		learn_uplink(port, heard);
}

static void set_state(struct fp_port *port, enum pnni_hello_state state)
{
	struct fp_link *link = &port->link;

	if (link->hello_state == state)
		return;
	link->adjacency_losses += is_two_way(link->hello_state) && !is_two_way(state);
	link->hello_state = state;
	port->link_changed = true;
	fp_rcc_purge(port);
}

static void run_event(struct fp_port *port, enum hello_event event, const struct heard *heard)
{
	const struct transition *t = &transitions[event][port->link.hello_state];

	if (!t->steps)
		return;
	set_state(port, t->next);
	if (heard)
		take_in(port, t->steps, heard);
	if (t->steps & FORGET) {
		memset(&port->link.remote, 0, sizeof(port->link.remote));
		port->link.remote_port = 0;
		port->link.version = 0;
		port->hello.inactivity_due = FP_NEVER;
	}
	if (t->steps & FORGET_UPLINK)
		forget_uplink(port);
	if (t->steps & SEND)
		fp_hello_trigger(port);
	if (t->steps & SILENCE)
		port->hello.hello_due = FP_NEVER;
}

static bool in_peer_group(const struct fp_params *params, const struct peer_group_id *group)
{
	for (u32 i = 0; i < params->level_count; i++)
		if (peer_group_equal(&params->levels[i].peer_group, group))
			return true;
	return false;
}

/*
 * PNNI 5.6.2.3. The list is searched in every Hello, not only when its sequence
 * number is new, so that a change in our own hierarchy is noticed as well.
 */
static bool find_upnode(const struct fp_params *params, struct heard *heard)
{
	const struct hello_packet *hello = &heard->hello;
	struct node_identity node = hello->sender;
	struct reader list = hello->ancestors;
	bool found = false;

	if (!hello->has_hierarchy || !hello->has_token || !hello->has_ulia)
		return false;
	for (;;) {
		u8 level = node.peer_group.level;

		if (!found && in_peer_group(params, &node.peer_group)) {
			heard->upnode = node;
			found = true;
		}
		if (!list.left)
			return found;
		rd_bytes(&list, &node, sizeof(node));
		if (node.peer_group.level >= level)
			return false;
	}
}

static bool is_known_neighbor(const struct fp_link *link, const struct hello_packet *hello)
{
	return link->version == hello->version && link->remote_port == hello->port &&
	       node_id_equal(&link->remote.id, &hello->sender.id) &&
	       peer_group_equal(&link->remote.peer_group, &hello->sender.peer_group);
}

/* PNNI 5.6.2.1.3 */
static enum hello_event classify(struct fp_port *port, struct heard *heard)
{
	const struct node_identity *self = &port->sw->params.levels[0];
	const struct hello_packet *hello = &heard->hello;
	const struct fp_link *link = &port->link;
	bool one_way = !hello->remote_port && node_id_is_zero(&hello->remote_node);
	bool two_way = hello->remote_port == port->id &&
		       node_id_equal(&hello->remote_node, &self->id);
	bool common;

	/* The standard lets this pass in Attempt, only to find the mismatch one Hello later. */
	if (node_id_equal(&hello->sender.id, &self->id)) {
		fp_host_complain(port,
				 "Hello with our own node ID (a loop, or a duplicate) from port",
				 hello->port);
		return HELLO_MISMATCH_RECEIVED;
	}
	if ((!one_way && !two_way) || (link->remote_port && !is_known_neighbor(link, hello)))
		return HELLO_MISMATCH_RECEIVED;
	if (peer_group_equal(&hello->sender.peer_group, &self->peer_group))
		return two_way ? TWO_WAY_INSIDE_RECEIVED : ONE_WAY_INSIDE_RECEIVED;
	if (one_way)
		return ONE_WAY_OUTSIDE_RECEIVED;

	common = find_upnode(&port->sw->params, heard);
	if (link->hello_state != COMMON)
		return common ? COMMON_HIERARCHY_RECEIVED : TWO_WAY_OUTSIDE_RECEIVED;
	if (common && node_identity_equal(&heard->upnode, &link->upnode))
		return COMMON_HIERARCHY_RECEIVED;
	return HIERARCHY_MISMATCH_RECEIVED;
}

void fp_hello_receive(struct fp_port *port, const struct packet_header *header, struct reader body)
{
	struct heard heard = {};
	const char *fault;
	u32 value;

	fault = fp_hello_decode(&heard.hello, header, &body, &value);
	if (fault) {
		fp_rcc_reject(port, fault, value);
		return;
	}
	fp_port_count(port, PNNI_STAT_HELLO_RX);
	if (port->link.hello_state != DOWN)
		run_event(port, classify(port, &heard), &heard);
}

void fp_hello_link_up(struct fp_port *port)
{
	run_event(port, LINK_UP, NULL);
}

void fp_hello_link_down(struct fp_port *port)
{
	run_event(port, LINK_DOWN, NULL);
}

u64 fp_hello_deadline(const struct fp_port *port)
{
	return min(port->hello.hello_due, port->hello.inactivity_due);
}

void fp_hello_run(struct fp_port *port)
{
	u64 now = fp_host_now(port->sw);

	if (port->hello.inactivity_due <= now)
		run_event(port, INACTIVITY_TIMER_EXPIRED, NULL);
	if (port->hello.hello_due <= now)
		run_event(port, HELLO_TIMER_EXPIRED, NULL);
}

void fp_hello_advertise(struct fp_port *port, u32 token, struct fp_buf *ulia)
{
	port->hello.token = token;
	port->hello.ulia_sequence++;
	replace_buf(&port->hello.ulia, ulia);
	if (fp_hello_is_outside(port))
		fp_hello_trigger(port);
}

void fp_hello_init(struct fp_port *port)
{
	port->hello.hello_due = FP_NEVER;
	port->hello.inactivity_due = FP_NEVER;
}

void fp_hello_destroy(struct fp_port *port)
{
	replace_buf(&port->hello.ulia, NULL);
}
