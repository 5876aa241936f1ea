// SPDX-License-Identifier: GPL-2.0
/*
 * SSCOP's receiver: delivers SDs in order, reports the gaps and grants credit.
 *
 * VR(MR) moves by one for each message that the owner consumes, so those held
 * here and those the owner has not finished with never exceed one window.
 */
#include "sscop.h"

struct stat_list {
	struct writer w;
	u8 octets[SSCOP_MAX_STAT * SSCOP_WORD];
};

/* A full STAT must end on the start of a gap, which the next one repeats. */
static_assert(SSCOP_MAX_STAT >= 3 && SSCOP_MAX_STAT % 2, "MaxSTAT is odd");

void fp_sscop_rx_start(struct sscop *s)
{
	struct sscop_rx *rx = &s->rx;

	rx->vr_r = 0;
	rx->vr_h = 0;
	rx->vr_mr = FP_SAAL_WINDOW;
	rx->told_mr = FP_SAAL_WINDOW;
	rx->polled = false;
}

static void send_status(struct sscop *s, enum sscop_type type, const u8 *list, u32 len)
{
	struct sscop_pdu pdu = {
		.type = type,
		.n_ps = s->rx.last_ps,
		.n_r = s->rx.vr_r,
		.n_mr = s->rx.vr_mr,
		.body = rd_init(list, len),
	};

	s->rx.told_mr = s->rx.vr_mr;
	sscop_transmit(s, &pdu);
}

/* Reports the gap from VR(H) to @end, if there is one, and moves VR(H) past it. */
static void report_gap(struct sscop *s, u32 end)
{
	u8 pair[2 * SSCOP_WORD];
	struct writer w = wr_init(pair, sizeof(pair));

	if (s->rx.vr_h == end)
		return;
	wr_u32(&w, s->rx.vr_h);
	wr_u32(&w, end);
	send_status(s, SSCOP_USTAT, pair, w.len);
	s->rx.vr_h = end;
}

/* Fails if an SD of that number is already held. */
static bool fill_gap(struct sscop_rx *rx, struct fp_buf *msg)
{
	struct fp_buf *next = fp_bufq_first(&rx->held);
	u32 n_s = sscop_cb(msg)->n_s;

	while (next && sscop_seq_before(sscop_cb(next)->n_s, n_s))
		next = fp_bufq_next(&rx->held, next);
	if (next && sscop_cb(next)->n_s == n_s)
		return false;
	fp_bufq_insert(&rx->held, next, msg);
	return true;
}

static void deliver_in_sequence(struct sscop *s)
{
	struct sscop_rx *rx = &s->rx;
	struct fp_buf *msg;

	while ((msg = fp_bufq_first(&rx->held)) && sscop_cb(msg)->n_s == rx->vr_r) {
		fp_bufq_remove(&rx->held, msg);
		rx->vr_r = sscop_seq_add(rx->vr_r, 1);
		s->ops->deliver(s->owner, msg);
	}
}

enum sscop_error fp_sscop_rx_sd(struct sscop *s, struct fp_buf *msg, u32 n_s)
{
	struct sscop_rx *rx = &s->rx;

	if (sscop_seq_span(rx->vr_r, n_s) >= sscop_seq_span(rx->vr_r, rx->vr_mr)) {
		if (!sscop_seq_before(n_s, rx->vr_r))
			report_gap(s, rx->vr_mr);
		fp_buf_free(msg);
		return SSCOP_OK;
	}

	sscop_cb(msg)->n_s = n_s;
	if (!sscop_seq_before(n_s, rx->vr_h)) {
		report_gap(s, n_s);
		rx->vr_h = sscop_seq_add(n_s, 1);
		fp_bufq_push(&rx->held, msg);
	} else if (!fill_gap(rx, msg)) {
		fp_buf_free(msg);
		return SSCOP_ERR_N_S;
	}
	deliver_in_sequence(s);
	return SSCOP_OK;
}

static void add_element(struct sscop *s, struct stat_list *list, u32 seq)
{
	wr_u32(&list->w, seq);
	if (wr_room(&list->w) || seq == s->rx.vr_h)
		return;
	send_status(s, SSCOP_STAT, list->octets, list->w.len);
	list->w = wr_init(list->octets, sizeof(list->octets));
	wr_u32(&list->w, seq);
}

/* Lists where each gap and each run of held SDs begins, and then VR(H). */
static void list_gaps(struct sscop *s, struct stat_list *list)
{
	struct sscop_rx *rx = &s->rx;
	struct fp_buf *msg;
	u32 next = rx->vr_r;

	for (msg = fp_bufq_first(&rx->held); msg; msg = fp_bufq_next(&rx->held, msg)) {
		u32 n_s = sscop_cb(msg)->n_s;

		if (n_s != next) {
			add_element(s, list, next);
			add_element(s, list, n_s);
		}
		next = sscop_seq_add(n_s, 1);
	}
	if (next != rx->vr_h)
		add_element(s, list, next);
	add_element(s, list, rx->vr_h);
}

enum sscop_error fp_sscop_rx_poll(struct sscop *s, const struct sscop_pdu *poll)
{
	struct sscop_rx *rx = &s->rx;
	struct stat_list list;

	if (sscop_seq_before(poll->n_s, rx->vr_h))
		return SSCOP_ERR_N_S;

	rx->vr_h = sscop_seq_before(rx->vr_mr, poll->n_s) ? rx->vr_mr : poll->n_s;
	rx->last_ps = poll->n_ps;
	rx->polled = true;

	list.w = wr_init(list.octets, sizeof(list.octets));
	if (rx->vr_r != rx->vr_h)
		list_gaps(s, &list);
	send_status(s, SSCOP_STAT, list.octets, list.w.len);
	return SSCOP_OK;
}

/* True when news of our credit would at least double what the peer has left. */
static bool credit_is_news(const struct sscop_rx *rx)
{
	return !sscop_seq_before(rx->vr_h, rx->told_mr) ||
	       sscop_seq_span(rx->told_mr, rx->vr_mr) >= sscop_seq_span(rx->vr_h, rx->told_mr);
}

/*
 * In Q.2110 new credit waits for the peer's next POLL, which may be a whole
 * Timer_POLL away. We answer its last POLL once more instead. Any transmitter
 * accepts that, as it looks like one more segment of the same STAT.
 */
void fp_sscop_rx_consumed(struct sscop *s)
{
	struct sscop_rx *rx = &s->rx;

	if (s->state != SSCOP_READY || sscop_seq_span(rx->vr_r, rx->vr_mr) == FP_SAAL_WINDOW)
		return;
	rx->vr_mr = sscop_seq_add(rx->vr_mr, 1);
	if (rx->polled && credit_is_news(rx))
		send_status(s, SSCOP_STAT, NULL, 0);
}
