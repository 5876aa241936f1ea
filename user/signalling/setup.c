// SPDX-License-Identifier: GPL-2.0
/* The succeeding side's answer to a SETUP (PNNI 6.5.2): is the call let in, and where to? */
#include "signalling/internal.h"

/* PNNI 6.5.2.2 (2a) */
static enum cause take_channel(struct hold *hold, const struct message *setup)
{
	const struct connection_element *wanted = &setup->connection;
	int err;

	if (!(setup->has & HAS_CONNECTION))
		return hold_any_channel(hold) ? CAUSE_NO_VCI : CAUSE_NONE;
	if (wanted->associated || wanted->whole_path)
		return CAUSE_VCI_ASSIGNMENT;
	if (!wanted->any_vci)
		return hold_channel(hold, wanted->vc) ? CAUSE_VCI_UNAVAILABLE : CAUSE_NONE;
	err = hold_any_channel_in(hold, wanted->vc.vpi);
	if (err == -ERANGE)
		return CAUSE_VCI_UNAVAILABLE;
	return err ? CAUSE_NO_VCI : CAUSE_NONE;
}

static bool refuse(struct clearing *why, const struct message *setup, int blocked, enum cause cause)
{
	*why = route_refusal(&setup->dtls[setup->dtl_count - 1], blocked, cause, cause);
	return false;
}

static bool admit(struct leg *leg, const struct message *setup, enum pnni_dtl_role role,
		  struct traffic *traffic, struct clearing *why)
{
	struct port *port = leg->hold.port;
	enum cause cause;

	/* A2.3. A switch with one level is no entry border node. */
	if (role < PNNI_DTL_TRANSIT) {
		refuse(why, setup, BLOCKED_NODE, CAUSE_TEMPORARY_FAILURE);
		why->crankback.cause = CAUSE_NOT_MY_NODE_ID;
		return false;
	}
	/* PNNI 6.5.2.3 (1) and (2) */
	if (setup->bearer.multipoint || setup->bearer.is_path ||
	    setup->bearer.category == CATEGORY_ABR)
		return refuse(why, setup, BLOCKED_NODE, CAUSE_BEARER_NOT_IMPLEMENTED);
	if (!message_get_traffic(setup, traffic))
		return refuse(why, setup, BLOCKED_NODE, CAUSE_BAD_TRAFFIC);
	if (port->sig->call_count == MAX_CALLS)
		return refuse(why, setup, BLOCKED_NODE, CAUSE_NO_RESOURCE);

	/* B3.1.3 */
	if (!link_takes_calls(port))
		return refuse(why, setup, BLOCKED_SUCCEEDING_END, CAUSE_TEMPORARY_FAILURE);
	cause = take_channel(&leg->hold, setup);
	if (cause == CAUSE_VCI_ASSIGNMENT) {
		*why = clearing_of(cause);
		return false;
	}
	if (cause)
		return refuse(why, setup, BLOCKED_SUCCEEDING_END, cause);
	if (role == PNNI_DTL_TERMINATOR)
		endpoint_yield(port->sig, setup);
	return hold_bandwidth(&leg->hold, traffic, BACKWARD) ||
	       refuse(why, setup, BLOCKED_SUCCEEDING_END, CAUSE_RATE_UNAVAILABLE);
}

void setup_proceed(struct call *call)
{
	struct leg *in = call->in;

	if (in && in->state == STATE_CALL_INITIATED)
		leg_send(in, &(struct message){ .type = MSG_CALL_PROCEEDING,
						.has = HAS_CONNECTION,
						.connection.vc = in->hold.vc });
}

static void take_call(struct leg *leg, const struct message *setup,
		      const struct fp_dtl_result *next)
{
	struct signalling *sig = leg->hold.port->sig;
	struct traffic traffic;
	struct clearing why;
	struct call *call;

	if (!admit(leg, setup, next->role, &traffic, &why)) {
		sig->stats.calls_failed++;
		leg_clear(leg, &why, NULL);
		return;
	}
	call = call_new(sig, setup, &traffic);
	call->in = leg;
	leg->call = call;
	call->attempt->next = *next;
	if (next->role == PNNI_DTL_TERMINATOR)
		endpoint_accept(call);
	else
		route_forward(call);
}

void setup_receive(struct port *port, const struct message *setup, const struct fp_dtl_result *next)
{
	struct leg *leg;

	/* PNNI 6.5.6.7, 6.5.7.2 */
	if (setup->reaction >= REACT_DISCARD) {
		if (setup->reaction != REACT_DISCARD)
			link_answer(port, setup,
				    setup->reaction == REACT_CLEAR ? MSG_RELEASE_COMPLETE :
								     MSG_STATUS,
				    setup->fault, STATE_NULL);
		return;
	}
	port->sig->stats.calls_received++;
	leg = leg_new_incoming(port, setup->reference);
	if (!leg) {
		port->sig->stats.calls_failed++;
		link_answer(port, setup, MSG_RELEASE_COMPLETE, cause_of(CAUSE_NO_RESOURCE),
			    STATE_NULL);
		return;
	}
	take_call(leg, setup, next);

	if (setup->reaction == REACT_PROCEED_AND_REPORT &&
	    (leg = leg_find(port, setup->reference, false)))
		leg_report(leg, setup->fault);
}
