// SPDX-License-Identifier: GPL-2.0
/* The elements that carry a call's bounds, and what it has used of them (PNNI 6.4.5.24, 6.4.5.25).
 */
#include "wire/elements.h"

#define US_PER_MS 1000
#define ANY_MS 0xffff

enum {
	SUM_MS = 0x01,
	MAX_MS = 0x03, /* Q.2931's, which PNNI replaces */
	BY_NETWORK = 0x0a,
	MAX_US = 0x0b,
	SUM_US = 0x11,
};

bool decode_delay(struct message *msg, struct reader *r)
{
	struct qos_elements *qos = &msg->qos;

	qos->max_ctd_us = ANY_DELAY;
	while (r->left) {
		u32 ms;

		switch (rd_u8(r)) {
		case SUM_MS:
			qos->ctd_us = rd_u16(r) * US_PER_MS;
			break;
		case MAX_MS:
			ms = rd_u16(r);
			qos->max_ctd_us =
				ms == ANY_MS ? ANY_DELAY : min(ms * US_PER_MS, MAX_BOUND_US);
			break;
		case BY_NETWORK:
			qos->delay_by_network = true;
			break;
		case MAX_US:
			qos->max_ctd_us = rd_u24(r);
			break;
		case SUM_US:
			qos->ctd_us = rd_u24(r);
			break;
		default:
			return false;
		}
	}
	return true;
}

/* A sum that outgrows its field stays at the top of it. */
static void put_delay(struct writer *w, u8 id, u32 us)
{
	wr_u8(w, id);
	wr_u24(w, min(us, ANY_DELAY));
}

void encode_delay(struct writer *w, const struct message *msg)
{
	bool asks = msg->type == MSG_SETUP || msg->type == MSG_ADD_PARTY;
	const struct qos_elements *qos = &msg->qos;

	if (!asks || msg->dialect) {
		wr_u8(w, SUM_MS);
		wr_u16(w, min(DIV_ROUND_UP((u64)qos->ctd_us, US_PER_MS), (u64)ANY_MS));
	}
	if (!asks)
		return;
	if (msg->dialect) {
		wr_u8(w, MAX_MS);
		wr_u16(w, qos->max_ctd_us == ANY_DELAY ? ANY_MS :
							 DIV_ROUND_UP(qos->max_ctd_us, US_PER_MS));
	} else {
		put_delay(w, MAX_US, qos->max_ctd_us);
		put_delay(w, SUM_US, qos->ctd_us);
	}
	if (qos->delay_by_network)
		wr_u8(w, BY_NETWORK);
}

/* UNI 4.0 9.1.2.2. Each is for the forward direction, and the next number for the backward. */
enum {
	MAX_CDV = 0x94,
	SUM_CDV_ID = 0x96,
	MAX_CLR = 0xa2,
};

bool decode_extended_qos(struct message *msg, struct reader *r)
{
	struct qos_elements *qos = &msg->qos;

	qos->origin = rd_u8(r);
	while (r->left) {
		u8 id = rd_u8(r), way = id & 1;

		switch (id & ~1) {
		case MAX_CDV:
			qos->way[way].max_cdv_us = rd_u24(r);
			qos->way[way].has_max_cdv = true;
			break;
		case SUM_CDV_ID:
			qos->way[way].cdv_us = rd_u24(r);
			qos->way[way].has_cdv = true;
			break;
		case MAX_CLR:
			qos->way[way].clr_exponent = rd_u8(r);
			if (qos->way[way].clr_exponent != ANY_LOSS &&
			    qos->way[way].clr_exponent - 1U >= MAX_CLR_EXPONENT)
				return false;
			break;
		default:
			return false;
		}
	}
	return true;
}

void encode_extended_qos(struct writer *w, const struct message *msg)
{
	const struct qos_elements *qos = &msg->qos;
	bool asks = msg->type == MSG_SETUP;

	wr_u8(w, qos->origin);
	for (int way = FORWARD; way < DIRECTIONS; way++)
		if (asks && qos->way[way].has_max_cdv)
			put_delay(w, MAX_CDV + way, qos->way[way].max_cdv_us);
	for (int way = FORWARD; way < DIRECTIONS; way++)
		if (qos->way[way].has_cdv || qos->way[way].has_max_cdv)
			put_delay(w, SUM_CDV_ID + way, qos->way[way].cdv_us);
	for (int way = FORWARD; way < DIRECTIONS; way++) {
		if (asks && qos->way[way].clr_exponent) {
			wr_u8(w, MAX_CLR + way);
			wr_u8(w, qos->way[way].clr_exponent);
		}
	}
}

/* A bound of 0 us would read as none. */
static u32 bound_of(u32 max_us)
{
	return max_us == ANY_DELAY ? 0 : max(max_us, 1U);
}

void message_get_bounds(const struct message *msg, struct qos bounds[DIRECTIONS])
{
	const struct qos_elements *qos = &msg->qos;

	memset(bounds, 0, DIRECTIONS * sizeof(*bounds));
	if (msg->has & HAS_DELAY)
		bounds[FORWARD].max_ctd_us = bound_of(qos->max_ctd_us);
	for (int way = FORWARD; way < DIRECTIONS && msg->has & HAS_EXTENDED_QOS; way++) {
		if (qos->way[way].has_max_cdv)
			bounds[way].max_cdv_us = bound_of(qos->way[way].max_cdv_us);
		if (qos->way[way].clr_exponent != ANY_LOSS)
			bounds[way].clr_exponent = qos->way[way].clr_exponent;
	}
}

/* UNI 4.0 Annex 9: which categories may ask for what. */
void message_set_bounds(struct message *msg, const struct traffic *traffic)
{
	struct qos_elements *qos = &msg->qos;

	if (traffic->category >= CATEGORY_ABR)
		return;
	qos->max_ctd_us = traffic->qos[FORWARD].max_ctd_us;
	msg->has |= qos->max_ctd_us ? HAS_DELAY : 0;
	for (int way = FORWARD; way < DIRECTIONS; way++) {
		const struct qos *bounds = &traffic->qos[way];

		qos->way[way].has_max_cdv =
			bounds->max_cdv_us && traffic->category != CATEGORY_NRT_VBR;
		qos->way[way].max_cdv_us = bounds->max_cdv_us;
		qos->way[way].clr_exponent = bounds->clr_exponent;
		msg->has |=
			qos->way[way].has_max_cdv || bounds->clr_exponent ? HAS_EXTENDED_QOS : 0;
	}
}
