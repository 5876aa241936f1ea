// SPDX-License-Identifier: GPL-2.0
/* The way out of the switch: DTLs (PNNI Annex A), and other ways after a crankback (Annex B). */
#include "signalling/internal.h"

#define MAX_VCI_RETRIES 3

struct clearing route_refusal(const struct dtl *top, int blocked, enum cause cause,
			      enum cause crankback_cause)
{
	const struct dtl_transit *here = &top->transits[top->current];

	/* B3.1. The next node of a blocked link is the caller's to fill in. */
	return (struct clearing){
		.cause = cause_of(cause),
		.has_crankback = true,
		.crankback = { .level = top->transits[0].node.level,
			       .blocked = blocked,
			       .node = here->node,
			       .port = here->port,
			       .cause = crankback_cause },
	};
}

/* The DTL that names the next transit: the top one, once those that end here are popped. */
static struct dtl *leading_dtl(const struct attempt *attempt)
{
	return &attempt->dtls[attempt->dtl_count - 1 - attempt->next.pops];
}

/* A3 */
bool route_send_setup(struct call *call)
{
	const struct attempt *attempt = call->attempt;
	const struct hold *hold = &call->out->hold;
	struct dtl *dtl = leading_dtl(attempt);
	struct message setup = {
		.type = MSG_SETUP,
		.has = HAS_DTL | (hold->vc.vci ? HAS_CONNECTION : 0),
		.connection.vc = hold->vc,
		.dtls = attempt->dtls,
		.dtl_count = attempt->dtl_count - attempt->next.pops,
		.carried = attempt->carried,
		.carried_len = attempt->carried_len,
	};
	bool sent;

	dtl->current++;
	sent = leg_send(call->out, &setup);
	dtl->current--;
	return sent;
}

static enum cause prepare(struct call *call)
{
	struct hold *hold = &call->out->hold;

	if (!hold_bandwidth(hold, &call->traffic, FORWARD))
		return CAUSE_RATE_UNAVAILABLE;
	/* PNNI 6.5.2.2: only the side with the higher node ID assigns, so two calls never collide.
	 */
	if (node_id_compare(&call->sig->self.id, &hold->port->link.remote.id) > 0 &&
	    hold_any_channel(hold))
		return CAUSE_NO_VCI;
	return route_send_setup(call) ? CAUSE_NONE : CAUSE_NO_RESOURCE;
}

static bool leads_to(const struct port *port, const struct node_id *node)
{
	return port && link_takes_calls(port) &&
	       (node_id_equal(&port->link.remote.id, node) ||
		node_id_equal(&port->link.upnode.id, node));
}

static bool is_adjacent(const struct signalling *sig, const struct node_id *node)
{
	for (u32 id = 0; id < sig->ports.len; id++)
		if (leads_to(sig->ports.at[id], node))
			return true;
	return false;
}

/* Sends the SETUP by @port, or returns the crankback cause for that link. */
static enum cause try_link(struct call *call, struct port *port)
{
	const struct dtl *dtl = leading_dtl(call->attempt);
	enum cause cause;

	if (!leads_to(port, &dtl->transits[dtl->current + 1].node))
		return CAUSE_NEXT_NODE_UNREACHABLE;
	call->out = leg_new_outgoing(port);
	if (!call->out)
		return CAUSE_NO_RESOURCE;
	call->out->call = call;
	cause = prepare(call);
	if (cause) {
		leg_free(call->out);
		call->out = NULL;
	}
	return cause;
}

/* B2.1.2 */
static enum cause cause_for(const struct call *call, enum cause crankback_cause)
{
	if (crankback_cause != CAUSE_NEXT_NODE_UNREACHABLE)
		return crankback_cause;
	return call->attempt->to_network ? CAUSE_NO_ROUTE_TO_NETWORK : CAUSE_NO_ROUTE;
}

/* B3.1.2, B3.2.1: the next link that the stack allows, or else back with the link as blocked. */
static void try_next_link(struct call *call, struct cause_element cause, enum cause crankback_cause)
{
	struct attempt *attempt = call->attempt;
	const struct dtl *dtl = leading_dtl(attempt);
	struct clearing why;

	while (attempt->links_tried < attempt->next.candidate_count) {
		u32 id = attempt->next.candidates[attempt->links_tried++];

		attempt->vci_retries = 0;
		crankback_cause = try_link(call, port_by_id(call->sig, id));
		if (!crankback_cause) {
			setup_proceed(call);
			return;
		}
		cause = cause_of(cause_for(call, crankback_cause));
	}
	why = route_refusal(&attempt->dtls[attempt->dtl_count - 1], BLOCKED_LINK, cause.value,
			    crankback_cause);
	why.cause = cause;
	why.crankback.next = dtl->transits[dtl->current + 1].node;
	if (!is_adjacent(call->sig, &why.crankback.next))
		why.crankback.port = 0; /* B2.1 */
	call_clear(call, &why, NULL);
}

void route_forward(struct call *call)
{
	try_next_link(call, cause_of(cause_for(call, CAUSE_NEXT_NODE_UNREACHABLE)),
		      CAUSE_NEXT_NODE_UNREACHABLE);
}

static int check_first_hop(void *arg, u32 id)
{
	const struct call *call = arg;
	const struct port *port = port_by_id(call->sig, id);

	if (!port || !link_takes_calls(port))
		return -ENOTCONN;
	return port_has_room(port, &call->traffic, FORWARD) ? 0 : -ENOSPC;
}

static void block_first_link(struct attempt *attempt)
{
	const struct dtl_transit *transits = attempt->dtls->transits;
	struct blocked_transit link = { .is_link = true,
					.node = transits[0].node,
					.port = transits[0].port,
					.next = transits[1].node };

	vector_push(&attempt->blocked, link);
}

static void set_path(struct attempt *attempt, const struct path *path)
{
	attempt->dtls = xreallocarray(attempt->dtls, 1, sizeof(*attempt->dtls));
	attempt->dtl_count = 1;
	attempt->dtls->current = 0;
	attempt->dtls->count = path->count;
	memcpy(attempt->dtls->transits, path->transits, path->count * sizeof(path->transits[0]));
	attempt->vci_retries = 0;
}

/* A2.1, B3.2.2 (1). If no way is left, the call fails with @cause, of the last one tried. */
static void try_next_route(struct call *call, enum cause cause)
{
	struct signalling *sig = call->sig;
	struct attempt *attempt = call->attempt;
	struct path *path = &call->origin->status.path;
	struct clearing why;

	while (attempt->blocked.len <= sig->params.crankback_limit) {
		struct path_request request = {
			.called = &call->called,
			.traffic = &call->traffic,
			.blocked = attempt->blocked.at,
			.blocked_count = attempt->blocked.len,
			.first_hop = check_first_hop,
			.arg = call,
		};
		enum path_outcome outcome = path_find(sig->topology, &request, path);

		if (outcome != PATH_FOUND) {
			if (!cause)
				cause = outcome == PATH_NO_ROUTE ? CAUSE_NO_ROUTE :
								   CAUSE_RATE_UNAVAILABLE;
			break;
		}
		sig->stats.alternate_routes += attempt->blocked.len > 0;
		set_path(attempt, path);
		if (path->count == 1) {
			endpoint_accept(call);
			return;
		}
		cause = cause_for(call, try_link(call, port_by_id(sig, path->transits[0].port)));
		if (!cause)
			return;
		block_first_link(attempt);
	}
	why = clearing_of(cause);
	call_clear(call, &why, NULL);
}

void route_originate(struct call *call)
{
	call->sig->stats.calls_originated++;
	try_next_route(call, CAUSE_NONE);
}

/* B3.1.1. CONNECT has come this far and no further, so there is still time for another route. */
void route_connect_failed(struct call *call)
{
	struct clearing why = clearing_of(CAUSE_NO_RESOURCE);
	struct attempt *attempt = call->attempt;
	struct leg *out = call->out;

	if (call->origin && out) {
		call_detach(call, out);
		leg_clear(out, &why, NULL);
		block_first_link(attempt);
		try_next_route(call, CAUSE_NO_RESOURCE);
		return;
	}
	why = route_refusal(&attempt->dtls[attempt->dtl_count - 1], BLOCKED_NODE, CAUSE_NO_RESOURCE,
			    CAUSE_NO_RESOURCE);
	call_clear(call, &why, NULL);
}

/* B3.2 */
void route_crankback(struct call *call, struct port *port, const struct clearing *why,
		     const struct message *from)
{
	const struct crankback_element *crankback = &why->crankback;
	bool at_interface = crankback->blocked == BLOCKED_SUCCEEDING_END;
	struct attempt *attempt = call->attempt;

	if (call->origin)
		call->origin->status.crankbacks++;
	/* B3.2.1: only this cause earns the same link another try. */
	if (at_interface && crankback->cause == CAUSE_VCI_UNAVAILABLE &&
	    attempt->vci_retries++ < MAX_VCI_RETRIES && !try_link(call, port))
		return;

	if (!call->origin) {
		if (at_interface)
			try_next_link(call, why->cause, crankback->cause);
		else
			call_clear(call, why, from);
		return;
	}
	if (at_interface) {
		block_first_link(attempt);
	} else {
		struct blocked_transit transit = { .is_link = crankback->blocked == BLOCKED_LINK,
						   .node = crankback->node,
						   .port = crankback->port,
						   .next = crankback->next };

		vector_push(&attempt->blocked, transit);
	}
	try_next_route(call, why->cause.value);
}
