// SPDX-License-Identifier: GPL-2.0
/* A call across this switch: it joins two sides, and passes what happens on one to the other. */
#include "signalling/internal.h"

struct clearing clearing_of(enum cause cause)
{
	return (struct clearing){ .cause = cause_of(cause) };
}

struct call *call_new(struct signalling *sig, const struct message *setup,
		      const struct traffic *traffic)
{
	struct attempt *attempt = xzalloc(sizeof(*attempt));
	struct call *call = xzalloc(sizeof(*call));

	attempt->carried = xmemdup(setup->carried, setup->carried_len);
	attempt->carried_len = setup->carried_len;
	attempt->dtls = xmemdup(setup->dtls, setup->dtl_count * sizeof(*setup->dtls));
	attempt->dtl_count = setup->dtl_count;
	attempt->called_pvc = setup->called_pvc;
	attempt->is_soft_pvc = setup->has & HAS_CALLED_PVC;
	attempt->has = setup->has;
	attempt->qos = setup->qos;
	attempt->abr = setup->abr;

	call->sig = sig;
	call->attempt = attempt;
	call->traffic = *traffic;
	call->is_rcc = setup->is_rcc;
	call->target = (struct target){ setup->called, setup->network };
	if (setup->has & HAS_CALLING)
		call->calling = setup->calling;
	if (setup->has & HAS_CALLING_PVC)
		call->calling_vc = setup->calling_pvc.vc;
	TAILQ_INSERT_TAIL(&sig->calls, call, by_age);
	sig->call_count++;
	return call;
}

static void forget_attempt(struct call *call)
{
	struct attempt *attempt = call->attempt;

	if (!attempt)
		return;
	free(attempt->carried);
	free(attempt->dtls);
	vector_free(&attempt->blocked);
	free(attempt);
	call->attempt = NULL;
}

void call_free(struct call *call)
{
	forget_attempt(call);
	hold_release(&call->end);
	TAILQ_REMOVE(&call->sig->calls, call, by_age);
	call->sig->call_count--;
	free(call);
}

/* These two are NULL at that end of an SVCC. */
static struct hold *hold_in(struct call *call)
{
	if (call->origin)
		return &call->origin->hold;
	return call->in ? &call->in->hold : NULL;
}

static struct hold *hold_out(struct call *call)
{
	if (call->out)
		return &call->out->hold;
	return call->svcc ? NULL : &call->end;
}

static enum pnni_xconnect_kind kind_of(const struct call *call)
{
	if (!call->in || !call->out)
		return PNNI_KIND_SOFT_PVC;
	return call->is_rcc ? PNNI_KIND_RCC : PNNI_KIND_SWITCHED;
}

static int cross_connect(struct call *call, struct error *err)
{
	struct fp_xconnect_spec spec = {
		.end = { hold_end(hold_in(call)), hold_end(hold_out(call)) },
		.kind = kind_of(call),
	};
	struct datapath *dp = call->sig->dp;

	if (call->traffic.category == CATEGORY_CBR) {
		spec.end[0].cbr_rate_cps = call->traffic.flow[BACKWARD].pcr_cps;
		spec.end[1].cbr_rate_cps = call->traffic.flow[FORWARD].pcr_cps;
	}
	return dp->xconnect_add(dp, &spec, err);
}

/* Before either side gives up its channel, which the next call may take at once. */
static void disconnect(struct call *call)
{
	struct datapath *dp = call->sig->dp;
	struct fp_end end;

	if (!call->cross_connected)
		return;
	call->cross_connected = false;
	if (call->svcc) {
		svcc_close(call->svcc);
		return;
	}
	end = hold_end(hold_in(call));
	dp->xconnect_del(dp, &end);
}

bool call_pass_on(struct leg *from, const struct message *msg)
{
	struct call *call = from->call;
	struct leg *to;

	if (!call)
		return false;
	if (msg->type == MSG_ALERTING)
		call->attempt->alerted = true;
	to = from == call->in ? call->out : call->in;
	return to && leg_send(to, &(struct message){ .type = msg->type,
						     .instruction = msg->instruction,
						     .carried = msg->carried,
						     .carried_len = msg->carried_len });
}

/* The cross-connect is there before CONNECT goes on, so the caller loses no data. */
void call_connect(struct call *call, const struct message *connect)
{
	struct error err;
	struct hold *holds[] = { hold_in(call), hold_out(call) };

	if (call->svcc ? svcc_open(call->svcc, hold_end(holds[0] ?: holds[1]), &err) :
			 cross_connect(call, &err)) {
		env_complain(call->sig->env, "call", "cannot connect the call to %s: %s",
			     aesa_text(&call->target.address).s, err.text);
		forward_connect_failed(call);
		return;
	}
	call->cross_connected = true;
	forget_attempt(call);
	call->sig->stats.calls_connected++;
	for (u32 i = 0; i < ARRAY_SIZE(holds); i++)
		if (holds[i])
			hold_advertise(holds[i]);

	if (call->origin)
		spvc_connected(call->origin, connect);
	if (!call->in)
		return;
	setup_proceed(call);
	leg_send(call->in, &(struct message){ .type = MSG_CONNECT,
					      .carried = connect->carried,
					      .carried_len = connect->carried_len });
}

void call_clear(struct call *call, const struct clearing *why, const struct message *from)
{
	struct spvc *origin = call->origin;
	struct svcc *svcc = call->svcc;

	disconnect(call);
	if (call->attempt)
		call->sig->stats.calls_failed++;
	if (call->in)
		leg_clear(call->in, why, from);
	if (call->out)
		leg_clear(call->out, why, from);
	call_free(call);
	if (origin)
		spvc_cleared(origin, why->cause.value);
	if (svcc) {
		svcc->call = NULL;
		svcc_cleared(svcc, why->cause.value);
	}
}

void call_detach(struct call *call, struct leg *leg)
{
	disconnect(call);
	leg->call = NULL;
	if (leg == call->in)
		call->in = NULL;
	else
		call->out = NULL;
}

void call_side_cleared(struct call *call, struct port *out, const struct clearing *why,
		       const struct message *from)
{
	/* PNNI 6.5.9: after ALERTING or CONNECT no other route is tried. */
	if (out && why->has_crankback && call->sig->params.crankback && call->attempt &&
	    !call->attempt->alerted)
		forward_crankback(call, out, why, from);
	else
		call_clear(call, &(struct clearing){ .cause = why->cause }, from);
}

void calls_clear_at(struct port *port, enum cause cause)
{
	struct clearing why = clearing_of(cause);
	struct call *call, *next;

	for (call = TAILQ_FIRST(&port->sig->calls); call; call = next) {
		next = TAILQ_NEXT(call, by_age);
		if (call->end.port == port || (call->origin && call->origin->hold.port == port))
			call_clear(call, &why, NULL);
	}
}

static struct call_side side_of(const struct hold *hold)
{
	struct call_side side = {};

	if (!hold)
		return side;
	side.at.vc = hold->vc;
	side.signalled = hold->leg;
	memcpy(side.at.port, hold->port->spec.config.name, sizeof(side.at.port));
	if (hold->leg) {
		side.reference = hold->leg->reference;
		side.state = call_state_name(hold->leg->state);
	}
	return side;
}

void signalling_each_call(const struct signalling *sig,
			  void (*visit)(const struct call_status *status, void *arg), void *arg)
{
	static const struct aesa unknown;
	struct call *call;

	TAILQ_FOREACH(call, &sig->calls, by_age) {
		struct call_status status = {
			.in = side_of(hold_in(call)),
			.out = side_of(hold_out(call)),
			.called = call->target.address,
			.has_calling = memcmp(&call->calling, &unknown, sizeof(unknown)),
			.calling = call->calling,
			.traffic = call->traffic,
			.is_rcc = call->is_rcc,
		};

		visit(&status, arg);
	}
}
