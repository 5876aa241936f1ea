// SPDX-License-Identifier: GPL-2.0
/* The called end of a soft PVC (PNNI C2.3). It needs no configuration beyond its port. */
#include "signalling/internal.h"

static struct port *port_with_address(const struct signalling *sig, const struct aesa *address)
{
	for (u32 id = 0; id < sig->ports.len; id++) {
		struct port *port = sig->ports.at[id];

		if (port && !memcmp(&port->spec.address, address, sizeof(*address)))
			return port;
	}
	return NULL;
}

/*
 * An owner calls again only when its connection is gone, but the news can be slow to come along
 * the broken path: T309 and more. C2.3.2 would refuse with cause 34 until then.
 */
void endpoint_yield(struct signalling *sig, const struct message *setup)
{
	const u32 needed = HAS_CALLED_PVC | HAS_CALLING | HAS_CALLING_PVC;
	const struct hold *hold;
	const struct port *port;
	struct clearing why;

	if ((setup->has & needed) != needed || setup->called_pvc.selection != SELECT_REQUIRED)
		return;
	port = port_with_address(sig, &setup->called);
	hold = port ? hold_find(port, setup->called_pvc.vc) : NULL;
	if (!hold || !hold->call || !hold->call->in ||
	    memcmp(&hold->call->calling, &setup->calling, sizeof(setup->calling)) ||
	    memcmp(&hold->call->calling_vc, &setup->calling_pvc.vc, sizeof(setup->calling_pvc.vc)))
		return;
	why = clearing_of(CAUSE_TEMPORARY_FAILURE);
	call_clear(hold->call, &why, NULL);
}

/* B2.1.1: the call is cranked back only if another node claims the address. */
static struct clearing unreachable(struct call *call)
{
	const struct attempt *attempt = call->attempt;
	struct traffic any = { .category = CATEGORY_UBR };
	struct path_request request = { .called = &call->called, .traffic = &any };
	struct clearing why;
	struct path path;

	if (attempt->to_network)
		return clearing_of(CAUSE_NO_ROUTE_TO_NETWORK);
	if (path_find(call->sig->topology, &request, &path) != PATH_FOUND || path.count == 1)
		return clearing_of(CAUSE_NO_ROUTE);
	why = route_refusal(&attempt->dtls[attempt->dtl_count - 1], BLOCKED_LINK, CAUSE_NO_ROUTE,
			    CAUSE_NO_ROUTE);
	why.crankback.port = 0;
	return why;
}

static enum cause take_port(struct call *call, struct port *port)
{
	const struct pvc_element *wanted = &call->attempt->called_pvc;
	struct hold *hold = &call->end;

	if (!call->attempt->is_soft_pvc)
		return CAUSE_INCOMPATIBLE;
	if (!port->link.carrier)
		return CAUSE_OUT_OF_ORDER;
	hold->port = port;
	hold->call = call;
	if (wanted->selection == SELECT_ANY ? hold_any_channel(hold) :
					      hold_channel(hold, wanted->vc))
		return CAUSE_SOFT_PVC_UNAVAILABLE;
	return hold_bandwidth(hold, &call->traffic, FORWARD) ? CAUSE_NONE : CAUSE_RATE_UNAVAILABLE;
}

void endpoint_accept(struct call *call)
{
	struct port *port = port_with_address(call->sig, &call->called);
	struct message connect = { .type = MSG_CONNECT, .has = HAS_CALLED_PVC };
	u8 carried[16];
	struct writer w = wr_init(carried, sizeof(carried));
	struct clearing why;

	why = port && !call->attempt->to_network ? clearing_of(take_port(call, port)) :
						   unreachable(call);
	if (why.cause.value) {
		call_clear(call, &why, NULL);
		return;
	}
	connect.called_pvc = (struct pvc_element){ SELECT_ASSIGNED, call->end.vc };
	message_encode_elements(&w, &connect);
	connect.carried = carried;
	connect.carried_len = w.len;
	call_connect(call, &connect);
}
