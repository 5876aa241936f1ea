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

#define MAX_BOUND_US 0xfffffe /* in signalling, the next stands for any */
#define MAX_CLR_EXPONENT 15

/* SCR and MBS are 0 unless the category is VBR, and MCR unless it is ABR. */
struct flow {
	u32 pcr_cps;
	u32 scr_cps;
	u32 mbs_cells;
	u32 mcr_cps;
	u32 pcr_clp0_cps; /* 0 if there is no such limit */
	u32 scr_is_clp0;  /* 0 or 1: SCR and MBS count only cells with CLP = 0 */
};

/* What a call accepts in one direction, from end to end. 0 is no bound. */
struct qos {
	u32 max_ctd_us;
	u32 max_cdv_us;
	u32 clr_exponent; /* n stands for a loss ratio of at most 10^-n */
};

/* UNI 4.0 2.2.1.1 */
#define FORWARD_DISCARD 0x80
#define BACKWARD_DISCARD 0x40
#define BACKWARD_TAGGING 0x02
#define FORWARD_TAGGING 0x01

struct traffic {
	enum category category;
	struct flow flow[DIRECTIONS];
	struct qos qos[DIRECTIONS];
	bool is_path;
	bool multipoint;
	u8 options; /* for frame discard and tagging */
};

/* The diagnostic of crankback cause 49 (PNNI 6.4.6.3, note 2). */
enum qos_lack {
	LACKS_OTHER = BIT(0),
	LACKS_CLR = BIT(1),
	LACKS_CDV = BIT(2),
	LACKS_CTD = BIT(3),
};

/* The diagnostic of crankback cause 37: what a link has available now (PNNI B4). */
struct rate_report {
	enum direction direction;
	u32 port; /* at the link's preceding node */
	u32 available_cps;
	bool has_gcac;
	u32 margin_cps;
	u32 variance_256ths;
};

static inline bool category_is_variable(enum category category)
{
	return category == CATEGORY_RT_VBR || category == CATEGORY_NRT_VBR;
}

static inline const char *category_name(enum category category)
{
	static const char *const names[CATEGORIES] = { "cbr", "rt-vbr", "nrt-vbr", "abr", "ubr" };

	return names[category];
}

#endif
