// SPDX-License-Identifier: GPL-2.0
/* DTL lookup (PNNI Annex A): this switch's role in a call, and the ports it may leave by. */
#include "framing.h"
#include "host.h"

struct stack {
	struct reader dtl[PNNI_MAX_LEVELS];	/* the top comes last, as in the message */
	u32 depth;
};

/* A DTL, as seen from its pointer. */
struct position {
	struct dtl_transit here;
	struct dtl_transit next;
	bool at_end;
};

static bool locate(struct reader r, struct position *pos)
{
	struct dtl_transit other;
	u32 index, count;

	if (!dtl_get_header(&r, &index, &count))
		return false;
	for (u32 i = 0; i < count; i++)
		dtl_get_transit(&r, i == index ? &pos->here : i == index + 1 ? &pos->next : &other);
	pos->at_end = index + 1 == count;
	return !r.failed;
}

/* Leaves the stack empty if the message is of a kind that has none. False if it is malformed. */
static bool collect(struct reader r, struct stack *stack)
{
	u8 discriminator = rd_u8(&r), type;
	struct position pos;
	struct ie ie;
	u16 len;

	rd_take(&r, 4);
	type = rd_u8(&r);
	rd_u8(&r);
	len = rd_u16(&r);
	stack->depth = 0;
	if (discriminator != SIG_DISCRIMINATOR || (type != SIG_SETUP && type != SIG_ADD_PARTY))
		return true;

	r = rd_sub(&r, len < r.left ? len : r.left);
	while (ie_next(&r, &ie)) {
		if (ie.id != IE_DTL)
			continue;
		if (stack->depth == PNNI_MAX_LEVELS || !locate(ie.body, &pos))
			return false;
		stack->dtl[stack->depth++] = ie.body;
	}
	return true;
}

/* Which of this switch's levels @node is, counting from 0 at the lowest; or -1. */
static int own_level(const struct fp_switch *sw, const struct node_id *node)
{
	for (u32 i = 0; i < sw->params.level_count; i++)
		if (node_id_equal(&sw->params.levels[i].id, node))
			return i;
	return -1;
}

static bool leads_to(const struct fp_link *link, const struct node_id *node)
{
	if (!link->signalling)
		return false;
	if (link->hello_state == PNNI_HELLO_TWO_WAY_INSIDE)
		return node_id_equal(&link->remote.id, node);
	return link->hello_state == PNNI_HELLO_COMMON_OUTSIDE &&
	       node_id_equal(&link->upnode.id, node);
}

/*
 * A3. Only the lowest level's port ID names a port of this switch. One that a
 * higher DTL gives is a logical port, whose links only the controller knows.
 */
static void find_candidates(const struct fp_switch *sw, u32 wanted, const struct node_id *next,
			    struct fp_dtl_result *result)
{
	const struct fp_port *port;

	for (u32 id = wanted; (port = fp_switch_next_port(sw, id)); id = port->id + 1) {
		if ((wanted && port->id != wanted) ||
		    result->candidate_count == PNNI_MAX_CANDIDATES)
			break;
		if (leads_to(&port->rcc.link, next))
			result->candidates[result->candidate_count++] = port->id;
	}
}

/* A5, steps 3 to 7. */
static enum pnni_dtl_role walk(const struct fp_switch *sw, const struct stack *stack,
			       struct fp_dtl_result *result)
{
	struct position pos = {};
	int level, above;
	u32 port;

	locate(stack->dtl[stack->depth - 1], &pos);
	level = own_level(sw, &pos.here.node);
	if (level)
		return level < 0 ? PNNI_DTL_NOT_MINE : PNNI_DTL_ENTRY_BORDER;

	port = pos.here.port;
	while (pos.at_end) {
		if (++result->pops == stack->depth)
			return PNNI_DTL_TERMINATOR;
		locate(stack->dtl[stack->depth - 1 - result->pops], &pos);
		above = own_level(sw, &pos.here.node);
		if (above <= level)
			return PNNI_DTL_NOT_MINE;
		level = above;
	}
	find_candidates(sw, port, &pos.next.node, result);
	return result->pops ? PNNI_DTL_EXIT_BORDER : PNNI_DTL_TRANSIT;
}

void fp_dtl_lookup(const struct fp_switch *sw, const u8 *msg, u32 len,
		   struct fp_dtl_result *result)
{
	struct stack stack;

	result->pops = 0;
	result->candidate_count = 0;
	if (!collect(rd_init(msg, len), &stack))
		result->role = PNNI_DTL_MALFORMED;
	else
		result->role = stack.depth ? walk(sw, &stack, result) : PNNI_DTL_NONE;
}
