// SPDX-License-Identifier: GPL-2.0
/* What a switch says when a call cannot go on, and might by another way (PNNI B2, B3.1). */
#include "signalling/internal.h"

struct clearing refusal_of(enum cause cause)
{
	return (struct clearing){ .cause = cause_of(cause),
				  .has_crankback = true,
				  .crankback.cause = cause };
}

struct clearing refusal_for_qos(u8 lacking)
{
	struct clearing why = refusal_of(CAUSE_QOS_UNAVAILABLE);

	why.crankback.diagnostic[why.crankback.diagnostic_len++] = lacking;
	return why;
}

struct clearing refusal_to_book(struct hold *hold, const struct traffic *traffic,
				enum direction out)
{
	struct clearing why = refusal_of(hold_bandwidth(hold, traffic, out));
	struct rate_report report;

	if (why.cause.value == CAUSE_RATE_UNAVAILABLE &&
	    admission_report(hold->port, traffic, out, &report))
		crankback_set_rates(&why.crankback, &report);
	return why;
}

void refusal_place(struct clearing *why, const struct dtl *top, int blocked)
{
	const struct dtl_transit *here = &top->transits[top->current];

	why->crankback.level = top->transits[0].node.level;
	why->crankback.blocked = blocked;
	why->crankback.node = here->node;
	why->crankback.port = here->port;
}
