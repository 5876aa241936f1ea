// SPDX-License-Identifier: GPL-2.0
/*
 * The GCRA, for frames. A frame arrives at once, and shares the fate of its
 * first cell; the rest are paid for afterwards, so a frame of any length can
 * conform, and the rate still holds.
 *
 * An adapter hands a frame over with its last cell, so a short frame follows a
 * long one sooner than the long one's cells are paid for. Each bucket therefore
 * also tolerates all but one cell of the longest frame so far. For single
 * cells that is nothing, and this is the plain GCRA.
 */
#include "police.h"

#define NS_PER_US	1000ULL
#define NS_PER_S	1000000000ULL

const char *fp_police_fault(const struct fp_police *contract)
{
	if (contract->pcr_cps > FP_MAX_RATE || contract->scr_cps > FP_MAX_RATE ||
	    contract->mbs_cells > FP_MAX_RATE)
		return "a cell rate or a burst size is at most 16777215";
	if (contract->pcr_cps && contract->scr_cps > contract->pcr_cps)
		return "the sustainable cell rate is above the peak cell rate";
	return NULL;
}

/* Rounded down, in the source's favour. */
static u64 duration_ns(u32 cells, u32 rate_cps)
{
	return rate_cps ? div_u64(cells * NS_PER_S, rate_cps) : 0;
}

static void set_tolerances(struct fp_policer *policer)
{
	const struct fp_police *contract = &policer->contract;
	u32 burst = contract->mbs_cells ? contract->mbs_cells - 1 : 0;
	u32 frame = policer->longest_cells - 1;
	/* The clock has whole microseconds. */
	u64 jitter_ns = (contract->cdvt_us + 1ULL) * NS_PER_US;

	policer->peak.tolerance_ns = jitter_ns + duration_ns(frame, contract->pcr_cps);
	if (contract->scr_cps)
		policer->sustained.tolerance_ns = jitter_ns +
						  duration_ns(frame + burst, contract->scr_cps) -
						  duration_ns(burst, contract->pcr_cps);
}

static bool has_room(const struct fp_bucket *bucket, u64 now)
{
	return bucket->due_ns <= now * NS_PER_US + bucket->tolerance_ns;
}

static void fill(struct fp_bucket *bucket, u32 cells, u32 rate_cps, u64 now)
{
	bucket->due_ns = max(bucket->due_ns, now * NS_PER_US) + duration_ns(cells, rate_cps);
}

enum fp_verdict fp_police_judge(const struct fp_policer *policer, bool clp, u64 now)
{
	const struct fp_police *contract = &policer->contract;
	enum fp_verdict excess = contract->tagging && !clp ? FP_TAG : FP_DISCARD;

	if (!has_room(&policer->peak, now))
		return contract->scr_cps ? FP_DISCARD : excess;
	if (clp && contract->scr_is_clp0)
		return FP_EXEMPT;
	return has_room(&policer->sustained, now) ? FP_CONFORMS : excess;
}

void fp_police_charge(struct fp_policer *policer, enum fp_verdict verdict, u32 cells,
		      u32 frame_cells, u64 now)
{
	if (frame_cells > policer->longest_cells) {
		policer->longest_cells = frame_cells;
		set_tolerances(policer);
	}
	/* The bucket that tagged a frame does not count it. */
	if (verdict != FP_TAG || policer->contract.scr_cps)
		fill(&policer->peak, cells, policer->contract.pcr_cps, now);
	if (verdict == FP_CONFORMS)
		fill(&policer->sustained, cells, policer->contract.scr_cps, now);
}
