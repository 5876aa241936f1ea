/* SPDX-License-Identifier: GPL-2.0 */
/* A connection's traffic contract, as routing and signalling both see it. */
#ifndef PNNI_WIRE_TRAFFIC_H
#define PNNI_WIRE_TRAFFIC_H

#include "base/base.h"

/* In the order of a RAIG's flags, from the top bit (PNNI 5.14.5). */
enum category {
	CATEGORY_CBR,
	CATEGORY_RT_VBR,
	CATEGORY_NRT_VBR,
	CATEGORY_ABR,
	CATEGORY_UBR,
	CATEGORIES
};

/* Forward is from the calling side to the called. */
enum direction {
	FORWARD,
	BACKWARD,
	DIRECTIONS
};

/* SCR and MBS are 0 unless the category is VBR. */
struct flow {
	u32 pcr_cps;
	u32 scr_cps;
	u32 mbs_cells;
};

struct traffic {
	enum category category;
	struct flow flow[DIRECTIONS];
};

static inline const char *category_name(enum category category)
{
	static const char *const names[CATEGORIES] = { "cbr", "rt-vbr", "nrt-vbr", "abr", "ubr" };

	return names[category];
}

#endif
