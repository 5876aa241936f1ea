// SPDX-License-Identifier: GPL-2.0
/*
 * The last switch of a call. It ends a soft PVC at a port (PNNI C2.3), which needs no configuration
 * beyond that port; or it offers the call to an end system, or by IISP to another network.
 */
#include "signalling/internal.h"

/*
 * An owner calls again only when its connection is gone, but the news can be slow to come along
 * the broken path: T309 and more. C2.3.2 would refuse with cause 34 until then.
 */
void endpoint_yield(struct signalling *sig, const struct message *setup, const struct tree *tree)
{
	const u32 needed = HAS_CALLED_PVC | HAS_CALLING | HAS_CALLING_PVC;
	struct clearing why = clearing_of(CAUSE_TEMPORARY_FAILURE);
	struct exits exits;

	if ((setup->has & needed) != needed || setup->called_pvc.selection != SELECT_REQUIRED)
		return;
	addresses_find(sig, &(struct target){ setup->called, setup->network, setup->scope },
		       MAX_LEVEL, &exits);
	for (u32 i = 0; i < exits.count; i++) {
		const struct hold *hold = hold_find(exits.ports[i], setup->called_pvc.vc);
		struct call *old = hold ? hold->call : NULL;

		if (old && old->in && (!tree || old->tree != tree) &&
		    !memcmp(&old->target.address, &setup->called, sizeof(setup->called)) &&
		    !memcmp(&old->calling, &setup->calling, sizeof(setup->calling)) &&
		    !memcmp(&old->calling_vc, &setup->calling_pvc.vc, sizeof(old->calling_vc)))
			call_clear(old, &why, NULL);
	}
}

bool endpoint_is_last(struct signalling *sig, const struct message *setup, enum pnni_dtl_role role)
{
	struct exits exits;

	if (role != PNNI_DTL_TERMINATOR && role != PNNI_DTL_ENTRY_BORDER)
		return false;
	addresses_find(sig, &(struct target){ setup->called, setup->network, setup->scope },
		       MAX_LEVEL, &exits);
	return role == PNNI_DTL_TERMINATOR ? !exits.gateway : exits.count;
}

static const struct dtl *top_dtl(const struct call *call)
{
	return &call->attempt->dtls[call->attempt->dtl_count - 1];
}

static bool take_port(struct call *call, struct port *port, struct qos_elements *qos,
		      struct clearing *why)
{
	const struct pvc_element *wanted = &call->attempt->called_pvc;
	struct hold *hold = &call->end;
	u8 lacking = 0;

	if (call->tree && !tree_may_branch(call->tree)) {
		*why = refusal_of(CAUSE_NO_RESOURCE);
		return false;
	}
	*hold = (struct hold){ .port = port, .is_path = call->traffic.is_path, .call = call };
	*qos = call->attempt->qos;
	for (int way = FORWARD; way < DIRECTIONS; way++)
		lacking |= admission_add_qos(port, &call->traffic, way, qos);

	if (!call->attempt->is_soft_pvc)
		*why = clearing_of(CAUSE_INCOMPATIBLE);
	else if (!port->link.carrier)
		*why = clearing_of(CAUSE_OUT_OF_ORDER);
	else if (lacking)
		*why = refusal_for_qos(lacking);
	else if (wanted->selection == SELECT_ANY ? hold_any_channel(hold) :
						   hold_channel(hold, wanted->vc))
		*why = clearing_of(CAUSE_SOFT_PVC_UNAVAILABLE);
	else
		*why = refusal_of(hold_bandwidth(hold, &call->traffic, FORWARD));
	if (!why->cause.value)
		return true;
	hold_release(hold);
	hold->port = NULL;
	return false;
}

/* PNNI 6.5.2.6: it tells the caller what the call's delays came to. */
void endpoint_answer(struct call *call, const struct qos_elements *qos)
{
	const struct attempt *attempt = call->attempt;
	struct message connect = {
		.type = MSG_CONNECT,
		.has = (call->svcc ? HAS_TRAFFIC : HAS_CALLED_PVC) |
		       (attempt->has & (HAS_DELAY | HAS_ABR)),
		.traffic.options = call->svcc ? BACKWARD_DISCARD : 0,
		.called_pvc = { SELECT_ASSIGNED, call->end.vc },
		.qos = *qos,
		.abr = abr_within(attempt->abr, &call->traffic),
	};
	u8 carried[128];
	struct writer w = wr_init(carried, sizeof(carried));

	for (int way = FORWARD; way < DIRECTIONS; way++)
		if (qos->way[way].has_cdv || qos->way[way].has_max_cdv)
			connect.has |= attempt->has & HAS_EXTENDED_QOS;
	if (call->traffic.category == CATEGORY_ABR) {
		connect.has |= HAS_TRAFFIC;
		connect.traffic = traffic_element_of(&call->traffic);
		connect.abr.round_trip_us +=
			call->end.port ? admission_round_trip(call->end.port) : 0;
	}
	message_encode_elements(&w, &connect);
	connect.carried = carried;
	connect.carried_len = w.len;
	call_connect(call, &connect);
}

/* A3: the port that the DTL names, and then from the lightest. */
static u64 rank_of(const struct call *call, const struct port *port)
{
	const struct dtl *top = top_dtl(call);

	if (call->tree && tree_branch_on(call->tree, port))
		return 0;
	return port->id == top->transits[top->current].port ?
		       0 :
		       port->spec.service[call->traffic.category].weight;
}

static struct port *take_best(const struct call *call, struct exits *exits)
{
	struct port *best;
	u32 at = 0;

	for (u32 i = 1; i < exits->count; i++)
		if (rank_of(call, exits->ports[i]) < rank_of(call, exits->ports[at]))
			at = i;
	best = exits->ports[at];
	exits->ports[at] = exits->ports[--exits->count];
	return best;
}

/* A port's own address is for soft PVCs, whatever the port speaks. */
static bool try_exit(struct call *call, struct port *port, struct clearing *why)
{
	struct qos_elements qos;

	if (port->dialect && port != port_with_address(call->sig, &call->target.address)) {
		if (!link_takes_calls(port))
			*why = refusal_of(CAUSE_OUT_OF_ORDER);
		else if (forward_by_port(call, port, why))
			setup_proceed(call);
		return call->out;
	}
	if (!take_port(call, port, &qos, why))
		return false;
	call->attempt->offered = call->attempt->terms;
	endpoint_answer(call, &qos);
	return true;
}

/* Static routes that point at each other would pass a call to and fro. */
static bool may_try(const struct call *call, const struct port *port)
{
	return !(call->attempt->exits_tried[port->id / 8] & BIT(port->id % 8)) &&
	       !(call->in && call->in->hold.port == port &&
		 port->spec.config.type == PNNI_TYPE_IISP);
}

void endpoint_refused(struct call *call, struct clearing why)
{
	const struct attempt *attempt = call->attempt;
	struct signalling *sig = call->sig;
	bool starts_here = call->origin || (call->in && call->in->hold.port->dialect);
	struct exits exits;

	/* A3: the address must have been meant for callers as far away as this one. */
	addresses_find(sig, &call->target,
		       starts_here ? MAX_LEVEL : attempt->dtls->transits->node.level, &exits);
	if (exits.gateway) {
		route_from_gateway(call);
		return;
	}
	while (exits.count) {
		struct port *port = take_best(call, &exits);

		if (!may_try(call, port))
			continue;
		call->attempt->exits_tried[port->id / 8] |= BIT(port->id % 8);
		if (try_exit(call, port, &why))
			return;
	}
	/* B1, B2.1.1 */
	why.has_crankback =
		why.has_crankback && !port_with_address(sig, &call->target.address) &&
		topology_has_other(sig->topology, &call->target.address, &call->target.network);
	refusal_place(&why, top_dtl(call), BLOCKED_LINK);
	why.crankback.port = 0;
	route_crankback(call, &why, NULL);
}

void endpoint_accept(struct call *call)
{
	if (!svcc_accept(call))
		endpoint_refused(call, refusal_of(no_route_to(&call->target)));
}
