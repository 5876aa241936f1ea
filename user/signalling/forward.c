// SPDX-License-Identifier: GPL-2.0
/* The link that a call leaves by (PNNI A3), and other links to the same node (B3.1.2, B3.2.1). */
#include "signalling/internal.h"

#define MAX_VCI_RETRIES 3

/* The DTL that names the next transit: the top one, once those that end here are popped. */
static struct dtl *leading_dtl(const struct attempt *attempt)
{
	return &attempt->dtls[attempt->dtl_count - 1 - attempt->next.pops];
}

static const struct node_id *next_node(const struct attempt *attempt)
{
	const struct dtl *dtl = leading_dtl(attempt);

	return &dtl->transits[dtl->current + 1].node;
}

bool forward_send_setup(struct call *call)
{
	const struct attempt *attempt = call->attempt;
	const struct hold *hold = &call->out->hold;
	struct dtl *dtl = leading_dtl(attempt);
	struct message setup = {
		.type = MSG_SETUP,
		.has = HAS_DTL | (hold->vc.vci ? HAS_CONNECTION : 0) |
		       (attempt->has & (HAS_DELAY | HAS_EXTENDED_QOS)),
		.connection.vc = hold->vc,
		.qos = attempt->qos,
		.dtls = attempt->dtls,
		.dtl_count = attempt->dtl_count - attempt->next.pops,
		.carried = attempt->carried,
		.carried_len = attempt->carried_len,
	};
	bool sent;

	admission_add_qos(hold->port, &call->traffic, FORWARD, &setup.qos);
	dtl->current++;
	sent = leg_send(call->out, &setup);
	dtl->current--;
	return sent;
}

/* PNNI 6.5.2.3 (5) */
static u8 lacking_on(const struct call *call, const struct port *port)
{
	struct qos_elements qos = call->attempt->qos;

	return admission_add_qos(port, &call->traffic, FORWARD, &qos);
}

static struct clearing prepare(struct call *call)
{
	struct hold *hold = &call->out->hold;
	u8 lacking = lacking_on(call, hold->port);
	struct clearing why;

	if (lacking)
		return refusal_for_qos(lacking);
	why = refusal_to_book(hold, &call->traffic, FORWARD);
	if (why.cause.value)
		return why;
	/* PNNI 6.5.2.2: only the side with the higher node ID assigns, so calls never collide. */
	if (node_id_compare(&call->sig->self.id, &hold->port->link.remote.id) > 0 &&
	    hold_any_channel(hold))
		return refusal_of(CAUSE_NO_VCI);
	return refusal_of(forward_send_setup(call) ? CAUSE_NONE : CAUSE_NO_RESOURCE);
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

/* B2.1.2 */
static struct clearing next_node_unreachable(const struct call *call)
{
	struct clearing why = refusal_of(no_route_to(&call->target));

	why.crankback.cause = CAUSE_NEXT_NODE_UNREACHABLE;
	return why;
}

/* Sends the SETUP by @port, or says why not. */
static bool try_link(struct call *call, struct port *port, struct clearing *why)
{
	if (!leads_to(port, next_node(call->attempt))) {
		*why = next_node_unreachable(call);
		return false;
	}
	call->out = leg_new_outgoing(port);
	if (!call->out) {
		*why = refusal_of(CAUSE_NO_RESOURCE);
		return false;
	}
	call->out->call = call;
	*why = prepare(call);
	if (!why->cause.value)
		return true;
	leg_free(call->out);
	call->out = NULL;
	return false;
}

/* B3.1.2 */
static void give_up(struct call *call, struct clearing why)
{
	const struct attempt *attempt = call->attempt;

	refusal_place(&why, &attempt->dtls[attempt->dtl_count - 1], BLOCKED_LINK);
	why.crankback.next = *next_node(attempt);
	if (!is_adjacent(call->sig, &why.crankback.next))
		why.crankback.port = 0; /* B2.1 */
	if (call->origin)
		route_around(call, &why);
	else
		call_clear(call, &why, NULL);
}

static u32 link_limit(const struct signalling_params *params)
{
	return params->crankback && params->alternate_link ? params->alternate_link_limit : 0;
}

/* @why is what became of the last one tried. */
static void try_next_link(struct call *call, struct clearing why)
{
	struct attempt *attempt = call->attempt;
	struct signalling *sig = call->sig;

	while (attempt->links_tried < attempt->next.candidate_count &&
	       attempt->links_tried <= link_limit(&sig->params)) {
		u32 id = attempt->next.candidates[attempt->links_tried];

		sig->stats.alternate_links += attempt->links_tried++ > 0;
		attempt->vci_retries = 0;
		if (try_link(call, port_by_id(sig, id), &why)) {
			setup_proceed(call);
			return;
		}
	}
	give_up(call, why);
}

/* Lower is better, from the first member on. */
struct rank {
	u32 of[4];
};

/* The lightest link that can take the call, and of those the least loaded. */
static struct rank rank_of(const struct call *call, const struct port *port)
{
	enum category category = call->traffic.category;
	u32 fullness, channels;

	if (!port)
		return (struct rank){ { ~0U } };
	fullness = ~min(admission_available(port, WAY_OUT, category),
			admission_available(port, WAY_IN, category));
	channels = port->legs_by_reference.count;
	return (struct rank){ {
		admission_check(port, &call->traffic, FORWARD) || lacking_on(call, port),
		port->spec.service[category].weight,
		category >= CATEGORY_ABR ? channels : fullness,
		category >= CATEGORY_ABR ? fullness : channels,
	} };
}

static bool outranks(const struct rank *a, const struct rank *b)
{
	for (u32 i = 0; i < ARRAY_SIZE(a->of); i++)
		if (a->of[i] != b->of[i])
			return a->of[i] < b->of[i];
	return false;
}

static void sort_candidates(struct call *call)
{
	struct fp_dtl_result *next = &call->attempt->next;
	struct rank ranks[PNNI_MAX_CANDIDATES];

	for (u32 i = 0; i < next->candidate_count && next->candidate_count > 1; i++) {
		u32 id = next->candidates[i], at = i;
		struct rank rank = rank_of(call, port_by_id(call->sig, id));

		for (; at && outranks(&rank, &ranks[at - 1]); at--) {
			ranks[at] = ranks[at - 1];
			next->candidates[at] = next->candidates[at - 1];
		}
		ranks[at] = rank;
		next->candidates[at] = id;
	}
}

void forward_call(struct call *call)
{
	call->attempt->links_tried = 0;
	sort_candidates(call);
	try_next_link(call, next_node_unreachable(call));
}

void forward_by_own_dtl(struct call *call)
{
	struct attempt *attempt = call->attempt;
	struct fp_dtl_result *next = &attempt->next;
	u32 wanted = attempt->dtls[attempt->dtl_count - 1].transits[0].port;

	next->pops = next->candidate_count = 0;
	for (u32 id = 0; id < call->sig->ports.len; id++)
		if ((!wanted || id == wanted) && next->candidate_count < PNNI_MAX_CANDIDATES &&
		    leads_to(call->sig->ports.at[id], next_node(attempt)))
			next->candidates[next->candidate_count++] = id;
	forward_call(call);
}

/* B3.1.1. CONNECT has come this far and no further, so there is still time for another way. */
void forward_connect_failed(struct call *call)
{
	struct clearing why = refusal_of(CAUSE_NO_RESOURCE);
	const struct attempt *attempt = call->attempt;
	struct leg *out = call->out;

	if (call->origin && out) {
		call_detach(call, out);
		leg_clear(out, &why, NULL);
		try_next_link(call, why);
		return;
	}
	refusal_place(&why, &attempt->dtls[attempt->dtl_count - 1], BLOCKED_NODE);
	call_clear(call, &why, NULL);
}

/* B3.2.1 */
static void refused_by_neighbor(struct call *call, struct port *port, struct clearing why)
{
	struct clearing again;
	struct rate_report report;

	/* Only this cause earns the same link another try. */
	if (why.crankback.cause == CAUSE_VCI_UNAVAILABLE &&
	    call->attempt->vci_retries++ < MAX_VCI_RETRIES && try_link(call, port, &again))
		return;
	/* B4: the neighbour has left the port ID to us. */
	if (crankback_get_rates(&why.crankback, &report)) {
		report.port = port->id;
		crankback_set_rates(&why.crankback, &report);
	}
	try_next_link(call, why);
}

/* B3.2 */
void forward_crankback(struct call *call, struct port *port, const struct clearing *why,
		       const struct message *from)
{
	if (call->origin)
		call->origin->status.crankbacks++;
	if (why->crankback.blocked == BLOCKED_SUCCEEDING_END)
		refused_by_neighbor(call, port, *why);
	else if (call->origin)
		route_around(call, why);
	else
		call_clear(call, why, from);
}
