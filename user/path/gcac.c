// SPDX-License-Identifier: GPL-2.0
/* Generic connection admission control (PNNI 5.13.4, 5.13.5). */
#include "path/topology.h"

#define SCALE 10000 /* of the coefficients */

u32 gcac_rate(const struct traffic *traffic, enum direction direction)
{
	u64 pcr = traffic->flow[direction].pcr_cps, scr = traffic->flow[direction].scr_cps;

	if (traffic->category == CATEGORY_ABR || traffic->category == CATEGORY_UBR)
		return 0;
	if (traffic->category == CATEGORY_CBR || !scr || scr >= pcr)
		return pcr;
	/* SCR * (a * PCR / SCR + b), multiplied out */
	if (pcr > 39 * scr)
		return DIV_ROUND_UP(145 * pcr + 42200 * scr, SCALE);
	if (pcr > 5 * scr)
		return DIV_ROUND_UP(420 * pcr + 31400 * scr, SCALE);
	return DIV_ROUND_UP(4800 * pcr + 5200 * scr, SCALE);
}

bool gcac_admits(const struct metrics *metrics, enum category category, u32 rate_cps)
{
	if (!(metrics->categories & BIT(category)))
		return false;
	if (category == CATEGORY_ABR || category == CATEGORY_UBR)
		return metrics->capacity_cps[category];
	return metrics->capacity_cps[category] >= rate_cps;
}
