// SPDX-License-Identifier: GPL-2.0
/* The route of a call (PNNI A2.1), and other routes after a crankback (B3.2.2). */
#include "signalling/internal.h"

/* The PTSE that a blocked link sends should have come by then. */
#define CORRECTION_LIFETIME (10 * FP_SEC)

enum cause no_route_to(const struct target *target)
{
	return target->network.len ? CAUSE_NO_ROUTE_TO_NETWORK : CAUSE_NO_ROUTE;
}

static enum cause cause_of_outcome(enum path_outcome outcome, const struct target *target)
{
	switch (outcome) {
	case PATH_FOUND:
		return CAUSE_NONE;
	case PATH_NO_BANDWIDTH:
		return CAUSE_RATE_UNAVAILABLE;
	case PATH_NO_QOS:
		return CAUSE_QOS_UNAVAILABLE;
	default:
		return no_route_to(target);
	}
}

static int check_first_hop(void *sig, u32 id, const struct traffic *traffic, u32 *available_cps)
{
	const struct port *port = port_by_id(sig, id);

	if (!port || !link_takes_calls(port))
		return -ENOTCONN;
	*available_cps = min(admission_available(port, WAY_OUT, traffic->category),
			     admission_available(port, WAY_IN, traffic->category));
	return admission_check(port, traffic, FORWARD) ? -ENOSPC : 0;
}

/* @request has the traffic, what has been spent and what is blocked. */
static enum cause find_path(struct signalling *sig, const struct target *target,
			    struct path_request request, struct path *path,
			    struct path_account *account)
{
	enum path_outcome outcome;
	struct exits exits;

	addresses_find(sig, target, MAX_LEVEL, &exits);
	request.called = &target->address;
	request.network = &target->network;
	request.local = exits.count ? &exits.prefix : NULL;
	request.first_hop = check_first_hop;
	request.arg = sig;
	outcome = path_find(sig->topology, &request, path, account);
	if (!sig->params.alternate_link)
		path->any_port = 0;
	return cause_of_outcome(outcome, target);
}

enum cause signalling_explain(struct signalling *sig, const struct target *target,
			      const struct traffic *traffic, struct path *path,
			      struct path_account *account)
{
	enum cause cause =
		find_path(sig, target, (struct path_request){ .traffic = traffic }, path, account);
	struct exits exits;

	if (cause || path->count > 1)
		return cause;
	addresses_find(sig, target, MAX_LEVEL, &exits);
	return exits.count ? CAUSE_NONE : no_route_to(target);
}

static enum cause find_path_for(struct call *call, struct path *path)
{
	const struct attempt *attempt = call->attempt;
	struct path_request request = {
		.traffic = &call->traffic,
		.blocked = attempt->blocked.at,
		.blocked_count = attempt->blocked.len,
	};

	for (int way = FORWARD; way < DIRECTIONS; way++) {
		request.spent[SUM_CTD + way] = attempt->qos.ctd_us;
		request.spent[SUM_CDV + way] = attempt->qos.way[way].cdv_us;
	}
	return find_path(call->sig, &call->target, request, path, NULL);
}

void path_to_dtl(const struct path *path, struct dtl *dtl)
{
	dtl->current = 0;
	dtl->count = path->count;
	for (u32 i = 0; i < path->count; i++) {
		dtl->transits[i] = path->transits[i];
		if (path->any_port & BIT(i))
			dtl->transits[i].port = 0;
	}
}

static void set_path(struct attempt *attempt, const struct path *path)
{
	attempt->dtls = xreallocarray(attempt->dtls, 1, sizeof(*attempt->dtls));
	attempt->dtl_count = 1;
	path_to_dtl(path, attempt->dtls);
}

/* Other switches may think that these links have room, and send us calls that we must refuse. */
static void note_full_links(const struct call *call)
{
	const struct signalling *sig = call->sig;

	for (u32 id = 0; id < sig->ports.len; id++)
		if (sig->ports.at[id] &&
		    admission_check(sig->ports.at[id], &call->traffic, FORWARD))
			routing_link_blocked(sig->routing, id);
}

static u32 route_limit(const struct signalling_params *params)
{
	return params->crankback && params->alternate_route ? params->crankback_limit : 0;
}

/* B3.2.2 (1). If no way is left, the call fails with @cause, of the last one tried. */
static void try_next_route(struct call *call, enum cause cause)
{
	struct path *path = &call->origin->status.path;
	struct attempt *attempt = call->attempt;
	struct signalling *sig = call->sig;
	struct clearing why;
	enum cause none;

	none = attempt->blocked.len > route_limit(&sig->params) ? cause : find_path_for(call, path);
	if (none) {
		if (none == CAUSE_RATE_UNAVAILABLE)
			note_full_links(call);
		why = clearing_of(cause ?: none);
		call_clear(call, &why, NULL);
		return;
	}
	sig->stats.alternate_routes += attempt->blocked.len > 0;
	set_path(attempt, path);
	if (path->count == 1)
		endpoint_accept(call);
	else
		forward_by_own_dtl(call);
}

/* PNNI 6.5.2.3 (5): the port where the call starts counts too. */
void route_originate(struct call *call)
{
	struct clearing why = clearing_of(CAUSE_QOS_UNAVAILABLE);
	u8 lacking = 0;

	call->sig->stats.calls_originated++;
	for (int way = FORWARD; way < DIRECTIONS; way++)
		lacking |= admission_add_qos(call->origin->hold.port, &call->traffic, way,
					     &call->attempt->qos);
	if (lacking)
		call_clear(call, &why, NULL);
	else
		try_next_route(call, CAUSE_NONE);
}

static void forget_corrections(struct timer *timer)
{
	struct signalling *sig = container_of(timer, struct signalling, corrections);

	topology_forget(sig->topology);
	spvcs_review(sig);
}

void routes_init(struct signalling *sig)
{
	timer_init(&sig->corrections, sig->env->scheduler, forget_corrections);
}

void route_around(struct call *call, const struct clearing *why)
{
	const struct crankback_element *crankback = &why->crankback;
	struct signalling *sig = call->sig;
	struct blocked_transit transit = {
		.is_link = crankback->blocked == BLOCKED_LINK,
		.node = crankback->node,
		.port = crankback->port,
		.next = crankback->next,
	};
	struct rate_report report;

	/* B4. Of its own links a switch knows better. */
	if (transit.is_link && !node_id_equal(&transit.node, &sig->self.id) &&
	    crankback_get_rates(crankback, &report)) {
		topology_correct(sig->topology, &transit, call->traffic.category, &report);
		timer_hasten(&sig->corrections, env_now(sig->env) + CORRECTION_LIFETIME);
	}
	vector_push(&call->attempt->blocked, transit);
	try_next_route(call, why->cause.value);
}

void route_refused_at_end(struct call *call, const struct clearing *why)
{
	if (call->origin && why->has_crankback)
		route_around(call, why);
	else
		call_clear(call, why, NULL);
}
