// SPDX-License-Identifier: GPL-2.0
/* The two ends of an SVCC that is the routing channel between logical nodes (PNNI 5.5.4). */
#include "signalling/internal.h"

#define sig_of(service) container_of(service, struct signalling, svcc_service)

/* PNNI 5.5.6.1: the bottom DTL has the two nodes, and the rest is as for a call across the first.
 */
static void place(struct svcc_service *service, struct svcc *svcc, const struct traffic *traffic)
{
	struct signalling *sig = sig_of(service);
	struct dtl bottom = {
		.count = 2, .transits = { { .node = svcc->self.id }, { .node = svcc->peer.id } }
	};
	struct message setup = {
		.type = MSG_SETUP,
		.has = HAS_CALLED | HAS_CALLING | HAS_AAL | HAS_LOW_LAYER,
		.called = svcc->peer.address,
		.calling = svcc->self.address,
		.is_rcc = true,
		.dtls = &bottom,
		.dtl_count = 1,
	};
	u8 carried[SETUP_CARRIED_ROOM];
	struct writer w = wr_init(carried, sizeof(carried));

	if (sig->call_count == MAX_CALLS) {
		svcc_cleared(svcc, CAUSE_NO_RESOURCE);
		return;
	}
	message_set_traffic(&setup, traffic);
	setup.traffic.options =
		FORWARD_DISCARD | (category_is_variable(traffic->category) ? FORWARD_TAGGING : 0);
	message_encode_elements(&w, &setup);
	assert(!w.failed);
	setup.carried = carried;
	setup.carried_len = w.len;
	setup.has |= traffic->category < CATEGORY_ABR ? HAS_EXTENDED_QOS : 0;

	sig->stats.calls_originated++;
	svcc->call = call_new(sig, &setup, traffic);
	svcc->call->svcc = svcc;
	if (node_id_equal(&svcc->self.id, &sig->self.id))
		forward_by_own_dtl(svcc->call);
	else
		route_across(svcc->call);
}

static void release(struct svcc_service *service, struct svcc *svcc, enum cause cause)
{
	struct clearing why = clearing_of(cause);

	why.cause.location = LOCATION_USER; /* PNNI Table 5-9 */
	call_clear(svcc->call, &why, NULL);
}

void svccs_init(struct signalling *sig)
{
	sig->svcc_service = (struct svcc_service){ place, release };
	hierarchy_attach(sig->hierarchy, &sig->svcc_service);
}

bool svcc_accept(struct call *call)
{
	struct signalling *sig = call->sig;
	struct clearing why;
	enum cause cause;

	if (!call->is_rcc || !call->in || call->tree || call->traffic.is_path ||
	    !svcc_is_for_us(sig->hierarchy, &call->target.address))
		return false;
	call->svcc = svcc_offered(sig->hierarchy, &call->target.address,
				  &call->attempt->dtls->transits[0].node, &cause);
	if (call->svcc) {
		call->svcc->call = call;
		endpoint_answer(call, &call->attempt->qos);
		return true;
	}
	why = clearing_of(cause);
	call_clear(call, &why, NULL);
	return true;
}
