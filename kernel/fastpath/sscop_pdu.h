/* SPDX-License-Identifier: GPL-2.0 */
/* SSCOP's PDUs (Q.2110) as typed values, and the arithmetic of their sequence numbers. */
#ifndef _PNNI_FP_SSCOP_PDU_H
#define _PNNI_FP_SSCOP_PDU_H

#include "cursor.h"

#define SSCOP_SEQ_MASK	0xffffffU
#define SSCOP_SEQ_SIGN	0x800000U
#define SSCOP_WORD	4

enum sscop_type {
	SSCOP_BGN = 1,
	SSCOP_BGAK,
	SSCOP_END,
	SSCOP_ENDAK,
	SSCOP_RS,
	SSCOP_RSAK,
	SSCOP_BGREJ,
	SSCOP_SD,
	SSCOP_ER,
	SSCOP_POLL,
	SSCOP_STAT,
	SSCOP_USTAT,
	SSCOP_UD,
	SSCOP_MD,
	SSCOP_ERAK,
	SSCOP_TYPES
};

/**
 * struct sscop_pdu - one PDU; a field that its type lacks is zero
 * @type: the PDU type
 * @by_sscop: END's source bit: SSCOP released the connection, and not its user
 * @n_sq: N(SQ), which tells a new BGN, RS or ER from a retransmitted one
 * @n_s: N(S), an SD's own number, or in a POLL that of the next new SD
 * @n_ps: N(PS), a POLL's number, which its STAT echoes
 * @n_r: N(R), the next SD expected in sequence
 * @n_mr: N(MR), the first SD for which there is no credit
 * @body: all before the trailer and padding: information, SSCOP-UU or list elements
 */
struct sscop_pdu {
	enum sscop_type type;
	bool by_sscop;
	u8 n_sq;
	u32 n_s;
	u32 n_ps;
	u32 n_r;
	u32 n_mr;
	struct reader body;
};

/* Fails on an unknown type or a length violation. The body points into @buf. */
bool fp_sscop_decode(struct sscop_pdu *pdu, const struct fp_buf *buf);
/* Returns NULL without memory. */
struct fp_buf *fp_sscop_encode(const struct sscop_pdu *pdu);

static inline u32 sscop_read_element(struct reader *list)
{
	return rd_u32(list) & SSCOP_SEQ_MASK;
}

static inline u32 sscop_seq_add(u32 seq, u32 n)
{
	return (seq + n) & SSCOP_SEQ_MASK;
}

/* How many steps forward it is from @from to @to. */
static inline u32 sscop_seq_span(u32 from, u32 to)
{
	return (to - from) & SSCOP_SEQ_MASK;
}

static inline bool sscop_seq_before(u32 a, u32 b)
{
	return (a - b) & SSCOP_SEQ_SIGN;
}

#endif /* _PNNI_FP_SSCOP_PDU_H */
