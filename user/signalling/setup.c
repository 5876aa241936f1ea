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

static struct clearing blocked(const struct message *setup, int where, struct clearing why)
{
	refusal_place(&why, &setup->dtls[setup->dtl_count - 1], where);
	return why;
}

/* B3.1.1: what no link into this switch would mend. */
static struct clearing check_node(const struct signalling *sig, const struct message *setup,
				  enum pnni_dtl_role role, struct traffic *traffic)
{
	struct clearing why = refusal_of(CAUSE_TEMPORARY_FAILURE);

	/* A2.2, A2.3 */
	if (role < PNNI_DTL_ENTRY_BORDER) {
		why.crankback.cause = CAUSE_NOT_MY_NODE_ID;
		return why;
	}
	/* PNNI 6.5.2.3 (1) and (2) */
	if (setup->bearer.multipoint || setup->bearer.is_path)
		return refusal_of(CAUSE_BEARER_NOT_IMPLEMENTED);
	if (!message_get_traffic(setup, traffic))
		return refusal_of(CAUSE_BAD_TRAFFIC);
	return refusal_of(sig->call_count == MAX_CALLS ? CAUSE_NO_RESOURCE : CAUSE_NONE);
}

/* B3.1.3 */
static struct clearing take_link(struct hold *hold, const struct message *setup,
				 enum pnni_dtl_role role, const struct traffic *traffic,
				 struct qos_elements *qos)
{
	enum cause cause;
	u8 lacking;

	if (!link_takes_calls(hold->port))
		return refusal_of(CAUSE_TEMPORARY_FAILURE);
	cause = take_channel(hold, setup);
	if (cause)
		return cause == CAUSE_VCI_ASSIGNMENT ? clearing_of(cause) : refusal_of(cause);
	lacking = admission_add_qos(hold->port, traffic, BACKWARD, qos);
	if (lacking)
		return refusal_for_qos(lacking);
	if (role == PNNI_DTL_TERMINATOR || role == PNNI_DTL_ENTRY_BORDER)
		endpoint_yield(hold->port->sig, setup);
	return refusal_to_book(hold, traffic, BACKWARD);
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
	struct qos_elements qos = setup->qos;
	struct traffic traffic = {};
	struct clearing why;
	struct call *call;

	why = blocked(setup, BLOCKED_NODE, check_node(sig, setup, next->role, &traffic));
	if (!why.cause.value)
		why = blocked(setup, BLOCKED_SUCCEEDING_END,
			      take_link(&leg->hold, setup, next->role, &traffic, &qos));
	if (why.cause.value) {
		sig->stats.calls_failed++;
		leg_clear(leg, &why, NULL);
		return;
	}
	call = call_new(sig, setup, &traffic);
	call->in = leg;
	leg->call = call;
	call->attempt->next = *next;
	call->attempt->qos = qos;
	if (next->role == PNNI_DTL_TERMINATOR)
		endpoint_accept(call);
	else if (next->role == PNNI_DTL_ENTRY_BORDER)
		route_across(call);
	else
		forward_call(call);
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
