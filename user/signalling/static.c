// SPDX-License-Identifier: GPL-2.0
/* Static cross-connects. They book no bandwidth; their channels are kept from calls. */
#include "signalling/internal.h"

struct static_xconnect {
	struct hold end[2];
	TAILQ_ENTRY(static_xconnect) by_age;
};

static void release(struct static_xconnect *xc)
{
	hold_release(&xc->end[0]);
	hold_release(&xc->end[1]);
	free(xc);
}

int signalling_xconnect_add(struct signalling *sig, const struct port_vc ends[2], struct error *err)
{
	struct static_xconnect *xc = xzalloc(sizeof(*xc));
	struct fp_xconnect_spec spec = { .kind = PNNI_KIND_STATIC };
	int code = 0;

	if (!ends[0].vc.vci != !ends[1].vc.vci)
		code = fail(err, EINVAL, "a path can be joined only to a path");
	for (int i = 0; i < 2 && !code; i++) {
		xc->end[i].xconnect = xc;
		code = hold_named_channel(sig, &xc->end[i], &ends[i], err);
		if (!code)
			spec.end[i] = hold_end(&xc->end[i]);
	}
	if (!code)
		code = sig->dp->xconnect_add(sig->dp, &spec, err);
	if (code)
		release(xc);
	else
		TAILQ_INSERT_TAIL(&sig->statics, xc, by_age);
	return code;
}

static void remove_xconnect(struct signalling *sig, struct static_xconnect *xc)
{
	struct fp_end end = hold_end(&xc->end[0]);

	sig->dp->xconnect_del(sig->dp, &end);
	TAILQ_REMOVE(&sig->statics, xc, by_age);
	release(xc);
}

int signalling_xconnect_del(struct signalling *sig, const struct port_vc *end, struct error *err)
{
	const struct port *port = port_by_name(sig, end->port, err);
	const struct hold *hold;

	if (!port)
		return -ENOENT;
	hold = hold_find(port, end->vc);
	if (!hold)
		return fail(err, ENOENT, "nothing is connected to %u/%u on port %s", end->vc.vpi,
			    end->vc.vci, end->port);
	if (!hold->xconnect)
		return fail(err, EPERM, "%u/%u on port %s belongs to a call or a soft PVC",
			    end->vc.vpi, end->vc.vci, end->port);
	remove_xconnect(sig, hold->xconnect);
	return 0;
}

void statics_remove(struct port *port)
{
	struct static_xconnect *xc, *next;

	for (xc = TAILQ_FIRST(&port->sig->statics); xc; xc = next) {
		next = TAILQ_NEXT(xc, by_age);
		if (xc->end[0].port == port || xc->end[1].port == port)
			remove_xconnect(port->sig, xc);
	}
}

void statics_destroy(struct signalling *sig)
{
	struct static_xconnect *xc, *next;

	for (xc = TAILQ_FIRST(&sig->statics); xc; xc = next) {
		next = TAILQ_NEXT(xc, by_age);
		release(xc);
	}
}
