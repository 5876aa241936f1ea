/* SPDX-License-Identifier: GPL-2.0 */
/* Usage parameter control. It has no lock: a host delivers a port's frames one at a time. */
#ifndef _PNNI_FP_POLICE_H
#define _PNNI_FP_POLICE_H

#include "types.h"

enum fp_verdict {
	FP_CONFORMS,
	FP_EXEMPT,		/* it came tagged, and the SCR is of untagged cells */
	FP_TAG,
	FP_DISCARD,
};

/* The GCRA, as virtual scheduling. */
struct fp_bucket {
	u64 due_ns;		/* the theoretical arrival time */
	u64 tolerance_ns;
};

struct fp_policer {
	struct fp_police contract;
	u32 longest_cells;	/* of the frames let through */
	struct fp_bucket peak;
	struct fp_bucket sustained;
};

static inline bool fp_police_applies(const struct fp_police *contract)
{
	return contract->pcr_cps || contract->scr_cps;
}

/* What is wrong with @contract, or NULL. */
const char *fp_police_fault(const struct fp_police *contract);
/* Of a frame or cell that begins at @now. A policer starts as its contract and zeros. */
enum fp_verdict fp_police_judge(const struct fp_policer *policer, bool clp, u64 now);
/* For @cells that were let through, and bring their frame to @frame_cells. */
void fp_police_charge(struct fp_policer *policer, enum fp_verdict verdict, u32 cells,
		      u32 frame_cells, u64 now);

#endif /* _PNNI_FP_POLICE_H */
