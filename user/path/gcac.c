// SPDX-License-Identifier: GPL-2.0
/* Generic connection admission control (PNNI 5.13.3 to 5.13.5). */
#include <math.h>

#include "path/prune.h"

#define SCALE 10000 /* of the coefficients */

/* Tables 5-16 and 5-17 */
struct demand gcac_demand(const struct traffic *traffic, enum direction direction, bool counts_clp1)
{
	const struct flow *flow = &traffic->flow[direction];
	u32 pcr = flow->pcr_cps;

	if (traffic->category == CATEGORY_UBR)
		return (struct demand){};
	if (traffic->category == CATEGORY_ABR)
		return (struct demand){ flow->mcr_cps, flow->mcr_cps };
	if (flow->pcr_clp0_cps && !counts_clp1)
		pcr = min(pcr, flow->pcr_clp0_cps);
	if (!flow->scr_cps || (flow->scr_is_clp0 && counts_clp1))
		return (struct demand){ pcr, pcr };
	return (struct demand){ pcr, min(pcr, flow->scr_cps) };
}

u32 gcac_rate(struct demand demand)
{
	u64 pcr = demand.pcr_cps, scr = demand.scr_cps;

	/* SCR * (a * PCR / SCR + b), multiplied out */
	if (pcr > 39 * scr)
		return DIV_ROUND_UP(145 * pcr + 42200 * scr, SCALE);
	if (pcr > 5 * scr)
		return DIV_ROUND_UP(420 * pcr + 31400 * scr, SCALE);
	return DIV_ROUND_UP(4800 * pcr + 5200 * scr, SCALE);
}

/* 5.13.4.2, step 3, for an AvCR of SCR + @spare. The products need up to 80 bits. */
static bool margin_holds(const struct raig *raig, struct demand demand, u64 spare)
{
	unsigned __int128 have = spare * 256, need = raig->variance_256ths;

	have *= spare + 2ULL * raig->margin_cps;
	need *= (u64)demand.scr_cps * (demand.pcr_cps - demand.scr_cps);
	return have >= need;
}

/* The least AvCR that passes the three steps of 5.13.4.2. */
static u32 complex_rate(const struct raig *raig, struct demand demand)
{
	double variance = (double)demand.scr_cps * (demand.pcr_cps - demand.scr_cps);
	double margin = raig->margin_cps;
	u64 spare = sqrt(margin * margin + variance * raig->variance_256ths / 256) - margin;

	if (raig->variance_256ths == INFINITE_VARIANCE || demand.scr_cps + spare >= demand.pcr_cps)
		return demand.pcr_cps;
	/* The root is only near, and was rounded down. */
	while (demand.scr_cps + spare < demand.pcr_cps && !margin_holds(raig, demand, spare))
		spare++;
	return demand.scr_cps + spare;
}

u32 gcac_wanted(const struct raig *raig, const struct traffic *traffic, enum direction direction,
		bool complex)
{
	struct demand demand = gcac_demand(traffic, direction, raig->counts_clp1);

	if (demand.pcr_cps == demand.scr_cps)
		return demand.pcr_cps;
	return complex && raig->has_gcac ? complex_rate(raig, demand) : gcac_rate(demand);
}

u32 gcac_loss(const struct raig *raig, const struct flow *flow)
{
	return flow->pcr_clp0_cps || flow->scr_is_clp0 ? raig->clr0_exponent : raig->clr01_exponent;
}
