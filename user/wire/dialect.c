// SPDX-License-Identifier: GPL-2.0
/* What the versions of UNI spell differently from PNNI. Inside a switch, all is in PNNI's form. */
#include "wire/elements.h"

#define AAL5 5
#define AAL5_MODE 0x83 /* UNI 3.0 only */
#define AAL5_SSCS 0x84

/* UNI 3.0 Table 5-15. It has no word for a normal clearing. */
static const struct {
	u8 ours, theirs;
	bool both_ways;
} uni30_causes[] = {
	{ CAUSE_RATE_UNAVAILABLE, 51, true },
	{ CAUSE_VCI_ASSIGNMENT, 10, true },
	{ CAUSE_BAD_AAL, 93, true },
	{ CAUSE_NORMAL, CAUSE_UNSPECIFIED, false },
};

const char *dialect_name(enum dialect dialect)
{
	static const char *const names[DIALECTS] = { "pnni", "3.0", "3.1", "4.0" };

	return names[dialect];
}

u8 cause_to_dialect(u8 cause, enum dialect dialect)
{
	for (u32 i = 0; i < ARRAY_SIZE(uni30_causes) && dialect == DIALECT_UNI30; i++)
		if (uni30_causes[i].ours == cause)
			return uni30_causes[i].theirs;
	return cause;
}

u8 cause_from_dialect(u8 cause, enum dialect dialect)
{
	for (u32 i = 0; i < ARRAY_SIZE(uni30_causes) && dialect == DIALECT_UNI30; i++)
		if (uni30_causes[i].theirs == cause && uni30_causes[i].both_ways)
			return uni30_causes[i].ours;
	return cause;
}

static void copy_aal_without_mode(struct writer *w, struct reader r)
{
	wr_u8(w, rd_u8(&r));
	while (r.left) {
		u8 id = *r.at;
		struct reader field =
			rd_sub(&r, min(r.left, id == AAL5_MODE || id == AAL5_SSCS ? 2U : 3U));

		if (id != AAL5_MODE)
			wr_bytes(w, field.at, field.left);
	}
}

/* Its contents have been checked. */
static void copy_traffic_without_discard(struct writer *w, struct reader r)
{
	while (r.left && !r.failed) {
		u8 id = rd_u8(&r);

		if (id == TRAFFIC_OPTIONS) {
			u8 tagging = rd_u8(&r) & (FORWARD_TAGGING | BACKWARD_TAGGING);

			if (tagging)
				wr_u16(w, id << 8 | tagging);
			continue;
		}
		wr_u8(w, id);
		if (id != BEST_EFFORT)
			wr_u24(w, rd_u24(&r));
	}
}

/* UNI 3.x has a traffic type and a timing requirement where 4.0 has further transfer capabilities.
 */
static void copy_bearer_of_3x(struct writer *w, struct reader r)
{
	static const u8 nearest[][2] = { { 7, 5 }, { 11, 10 }, { 19, 9 } };
	u8 class = rd_u8(&r), capability;

	wr_u8(w, class);
	if (!(class & LAST)) {
		capability = rd_u8(&r) & ~LAST;
		for (u32 i = 0; i < ARRAY_SIZE(nearest); i++)
			if (capability == nearest[i][0])
				capability = nearest[i][1];
		wr_u8(w, LAST | capability);
	}
	wr_bytes(w, r.at, r.left);
}

/* Of the QoS classes only 0 is the ITU's, and UNI 3.0 does not know that. */
static u8 flags_for(const struct ie *ie, enum dialect from, enum dialect to)
{
	bool is_forums;

	if (ie->id == IE_QOS && (from == DIALECT_UNI30 || to == DIALECT_UNI30))
		is_forums = to == DIALECT_UNI30 || ie->body.left != DIRECTIONS || ie->body.at[0] ||
			    ie->body.at[1];
	else if (ie->id == IE_DELAY && from != to)
		is_forums = to == DIALECT_PNNI;
	else
		return ie->flags;
	return (ie->flags & ~IE_CODING_MASK) | (is_forums ? IE_CODING_FORUM : 0);
}

void element_copy(struct writer *w, const struct ie *ie, enum dialect from, enum dialect to)
{
	u32 mark;

	wr_u8(w, ie->id);
	wr_u8(w, flags_for(ie, from, to));
	wr_u16(w, 0);
	mark = w->len;
	if (ie->id == IE_AAL && from == DIALECT_UNI30 && ie->body.left && *ie->body.at == AAL5)
		copy_aal_without_mode(w, ie->body);
	else if (ie->id == IE_TRAFFIC && BIT(to) & UNI_3X)
		copy_traffic_without_discard(w, ie->body);
	else if (ie->id == IE_BEARER && BIT(to) & UNI_3X)
		copy_bearer_of_3x(w, ie->body);
	else
		wr_bytes(w, ie->body.at, ie->body.left);
	element_end(w, mark);
}
