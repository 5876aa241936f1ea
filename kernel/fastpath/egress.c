// SPDX-License-Identifier: GPL-2.0
/*
 * The way out for user data. While the adapter has room, a frame goes straight
 * to it and takes no lock here. Otherwise it waits in its service category's
 * queue, and the queues are served in strict priority. Control channels never
 * come this way, and have room in the adapter that user data is not offered.
 */
#include "host.h"

#define RETRY_DELAY	(1 * FP_MSEC)	/* no adapter says when it has room again */
#define DRAIN_BUDGET	256		/* frames, each time the lock is taken */

/* Kept with each queued buffer. */
struct waiting {
	struct fp_vc *out;
	struct fp_label label;
};

static struct waiting *waiting_of(struct fp_buf *buf)
{
	return fp_buf_cb(buf);
}

void fp_egress_init(struct fp_egress *egress)
{
	fp_lock_init(&egress->lock);
	for (int service = 0; service < FP_SERVICES; service++)
		fp_bufq_init(&egress->queue[service]);
}

/* A cross-connect counts a loss at the end that the frame came from. */
static void count_loss(struct fp_vc *out)
{
	fp_count(&fp_vc_other(out)->dropped, 1);
	fp_port_count(out->port, PNNI_STAT_TX_DROPPED);
}

static void discard(struct fp_vc *out, struct fp_buf *buf)
{
	count_loss(out);
	fp_buf_free(buf);
}

static bool transmit(struct fp_vc *out, struct fp_buf *buf, struct fp_label label)
{
	u32 len = fp_buf_len(buf);

	if (fp_host_transmit(out, buf, label)) {
		count_loss(out);
		return false;
	}
	fp_port_count(out->port, PNNI_STAT_TX_FRAMES);
	fp_count(&out->port->stats[PNNI_STAT_TX_OCTETS], len);
	return true;
}

static void drain(struct fp_egress *egress)
{
	int service = FP_SERVICES - 1, budget = DRAIN_BUDGET;

	while (service >= 0 && budget) {
		struct fp_buf *buf = fp_bufq_first(&egress->queue[service]);
		struct waiting waiting;
		u32 size;

		if (!buf) {
			service--;
			continue;
		}
		waiting = *waiting_of(buf);
		size = fp_buf_size(buf);
		if (!fp_host_has_room(waiting.out, size))
			return;
		fp_bufq_remove(&egress->queue[service], buf);
		transmit(waiting.out, buf, waiting.label);
		/* Only now, or a frame that sees no queue could overtake this one. */
		egress->octets[service] -= size;
		WRITE_ONCE(egress->total, egress->total - size);
		budget--;
	}
}

static bool admits(const struct fp_vc *out, u32 size, bool clp, enum fp_part part)
{
	const struct fp_egress *egress = &out->port->egress;
	u32 octets = egress->octets[out->xconnect->service] + size;

	if (!READ_ONCE(out->open))
		return false;
	if (part == FP_PART_MIDDLE || part == FP_PART_LAST)
		return octets <= FP_EGRESS_TAIL_OCTETS;
	if (clp && egress->total + size > FP_EGRESS_TAGGED_OCTETS)
		return false;
	return octets <= FP_EGRESS_OCTETS;
}

static void retry_soon(struct fp_port *port)
{
	if (port->live)
		fp_port_arm(port, fp_host_now(port->sw) + RETRY_DELAY);
}

static bool enqueue(struct fp_vc *out, struct fp_buf *buf, struct fp_label label, enum fp_part part)
{
	enum pnni_service service = out->xconnect->service;
	struct fp_egress *egress = &out->port->egress;
	u32 size = fp_buf_size(buf);
	bool admitted, first;

	fp_lock(&egress->lock);
	first = !egress->total;
	admitted = admits(out, size, label.clp, part);
	if (admitted) {
		*waiting_of(buf) = (struct waiting){ .out = out, .label = label };
		fp_bufq_push(&egress->queue[service], buf);
		egress->octets[service] += size;
		WRITE_ONCE(egress->total, egress->total + size);
	} else {
		discard(out, buf);
	}
	drain(egress);
	fp_unlock(&egress->lock);

	if (admitted && first) {
		fp_lock(&out->port->sw->lock);
		retry_soon(out->port);
		fp_unlock(&out->port->sw->lock);
	}
	return admitted;
}

static bool offer(struct fp_vc *out, struct fp_buf *buf, struct fp_label label, enum fp_part part)
{
	/* An RCC between other switches is a control channel too. */
	if (out->xconnect->kind == PNNI_KIND_RCC ||
	    (!READ_ONCE(out->port->egress.total) && fp_host_has_room(out, fp_buf_size(buf))))
		return transmit(out, buf, label);
	return enqueue(out, buf, label, part);
}

void fp_egress_send(struct fp_vc *out, struct fp_buf *buf, struct fp_label label,
		    enum fp_part part)
{
	label.vpi = out->vpi;
	if (out->vci)
		label.vci = out->vci;
	if (label.cell)
		cell_set_header(buf, label, cell_pti(buf));

	if (part == FP_PART_WHOLE)
		offer(out, buf, label, part);
	else if (part == FP_PART_FIRST)
		out->cut = offer(out, buf, label, part) ? FP_CUT_NONE : FP_CUT_ALL;
	else if (out->cut == FP_CUT_ALL || (out->cut == FP_CUT_TAIL && part == FP_PART_MIDDLE))
		discard(out, buf);
	else if (!offer(out, buf, label, part))
		out->cut = FP_CUT_TAIL;
}

void fp_egress_run(struct fp_port *port)
{
	struct fp_egress *egress = &port->egress;

	fp_lock(&egress->lock);
	drain(egress);
	if (egress->total)
		retry_soon(port);
	fp_unlock(&egress->lock);
}

void fp_egress_close(struct fp_vc *vc)
{
	enum pnni_service service = vc->xconnect->service;
	struct fp_egress *egress = &vc->port->egress;
	struct fp_bufq *queue = &egress->queue[service];
	struct fp_buf *buf, *next;

	fp_lock(&egress->lock);
	WRITE_ONCE(vc->open, false);
	for (buf = fp_bufq_first(queue); buf; buf = next) {
		next = fp_bufq_next(queue, buf);
		if (waiting_of(buf)->out != vc)
			continue;
		fp_bufq_remove(queue, buf);
		egress->octets[service] -= fp_buf_size(buf);
		WRITE_ONCE(egress->total, egress->total - fp_buf_size(buf));
		discard(vc, buf);
	}
	fp_unlock(&egress->lock);
}
