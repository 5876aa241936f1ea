// SPDX-License-Identifier: GPL-2.0
/*
 * SSCOP's wire format. A PDU is a body, padded to whole words, and a trailer of
 * one to three words. Each word of the trailer is an octet and a 24-bit field;
 * that octet is reserved in all but the last, where it holds the type.
 */
#include "saal.h"
#include "sscop_pdu.h"

#define TYPE_MASK	0x0f
#define SOURCE_SSCOP	0x10
#define PAD_SHIFT	6

enum field { RESERVED, N_SQ, N_S, N_PS, N_R, N_MR, FIELDS };

enum body {
	BODY_NONE,
	BODY_OCTETS,	/* information or SSCOP-UU, whose limits k and j are the same */
	BODY_LIST,
	BODY_PAIR,	/* exactly two list elements */
};

static const struct format {
	u8 body;
	u8 words;
	u8 trailer[3];
} formats[SSCOP_TYPES] = {
	[SSCOP_BGN]	= { BODY_OCTETS, 2, { N_SQ, N_MR } },
	[SSCOP_BGAK]	= { BODY_OCTETS, 2, { RESERVED, N_MR } },
	[SSCOP_BGREJ]	= { BODY_OCTETS, 2, { RESERVED, RESERVED } },
	[SSCOP_END]	= { BODY_OCTETS, 2, { RESERVED, RESERVED } },
	[SSCOP_ENDAK]	= { BODY_NONE,   2, { RESERVED, RESERVED } },
	[SSCOP_RS]	= { BODY_OCTETS, 2, { N_SQ, N_MR } },
	[SSCOP_RSAK]	= { BODY_NONE,   2, { RESERVED, N_MR } },
	[SSCOP_ER]	= { BODY_NONE,   2, { N_SQ, N_MR } },
	[SSCOP_ERAK]	= { BODY_NONE,   2, { RESERVED, N_MR } },
	[SSCOP_SD]	= { BODY_OCTETS, 1, { N_S } },
	[SSCOP_POLL]	= { BODY_NONE,   2, { N_PS, N_S } },
	[SSCOP_STAT]	= { BODY_LIST,   3, { N_PS, N_MR, N_R } },
	[SSCOP_USTAT]	= { BODY_PAIR,   2, { N_MR, N_R } },
	[SSCOP_UD]	= { BODY_OCTETS, 1, { RESERVED } },
	[SSCOP_MD]	= { BODY_OCTETS, 1, { RESERVED } },
};

static bool body_fits(enum body body, u32 len)
{
	switch (body) {
	case BODY_OCTETS:
		return len <= FP_SAAL_MAX_SDU;
	case BODY_LIST:
		return true;
	case BODY_PAIR:
		return len == 2 * SSCOP_WORD;
	default:
		return !len;
	}
}

static void read_trailer(struct sscop_pdu *pdu, const struct format *format, struct reader *r)
{
	u32 fields[FIELDS] = {};
	u32 i;

	for (i = 0; i < format->words; i++)
		fields[format->trailer[i]] = rd_u32(r) & SSCOP_SEQ_MASK;
	pdu->n_sq = fields[N_SQ] & 0xff;
	pdu->n_s = fields[N_S];
	pdu->n_ps = fields[N_PS];
	pdu->n_r = fields[N_R];
	pdu->n_mr = fields[N_MR];
}

static u8 peek_type_octet(struct reader r)
{
	rd_take(&r, r.left - SSCOP_WORD);
	return rd_u8(&r);
}

bool fp_sscop_decode(struct sscop_pdu *pdu, const struct fp_buf *buf)
{
	struct reader r = rd_init(fp_buf_data(buf), fp_buf_len(buf));
	u8 octet = peek_type_octet(r);
	const struct format *format = &formats[octet & TYPE_MASK];
	u32 pad = format->body == BODY_OCTETS ? octet >> PAD_SHIFT : 0;
	u32 overhead = pad + format->words * SSCOP_WORD;

	if (!format->words || r.left % SSCOP_WORD || r.left < overhead)
		return false;

	pdu->type = octet & TYPE_MASK;
	pdu->by_sscop = pdu->type == SSCOP_END && (octet & SOURCE_SSCOP);
	pdu->body = rd_sub(&r, r.left - overhead);
	rd_take(&r, pad);
	read_trailer(pdu, format, &r);
	return body_fits(format->body, pdu->body.left);
}

static void write_trailer(struct writer *w, const struct sscop_pdu *pdu, u32 pad)
{
	u8 octet = pad << PAD_SHIFT | (pdu->by_sscop ? SOURCE_SSCOP : 0) | pdu->type;
	const struct format *format = &formats[pdu->type];
	const u32 fields[FIELDS] = {
		[N_SQ] = pdu->n_sq,
		[N_S] = pdu->n_s,
		[N_PS] = pdu->n_ps,
		[N_R] = pdu->n_r,
		[N_MR] = pdu->n_mr,
	};
	u32 i;

	for (i = 0; i < format->words; i++) {
		wr_u8(w, i + 1 == format->words ? octet : 0);
		wr_u24(w, fields[format->trailer[i]]);
	}
}

struct fp_buf *fp_sscop_encode(const struct sscop_pdu *pdu)
{
	u32 pad = -pdu->body.left % SSCOP_WORD;
	struct fp_buf *buf;
	struct writer w;

	buf = fp_buf_alloc(pdu->body.left + pad + formats[pdu->type].words * SSCOP_WORD);
	if (!buf)
		return NULL;

	w = wr_init(fp_buf_data(buf), fp_buf_len(buf));
	wr_bytes(&w, pdu->body.at, pdu->body.left);
	wr_zeros(&w, pad);
	write_trailer(&w, pdu, pad);
	return buf;
}
