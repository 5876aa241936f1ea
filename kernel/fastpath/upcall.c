// SPDX-License-Identifier: GPL-2.0
/*
 * The controller pulls; nothing is pushed at it. A slow controller therefore
 * overruns no socket, and every way of falling behind has an answer: changes of
 * a link merge, SSCOP withholds credit, and routing packets past the limit are
 * counted and sent again by the neighbour. Ports take turns, so that one
 * neighbour cannot crowd out the others.
 */
#include "host.h"
#include "saal.h"

static void list_port(struct fp_port *port, enum fp_queue queue)
{
	struct fp_ready *ready = &port->sw->ready;

	if (port->inbox.listed[queue])
		return;
	port->inbox.listed[queue] = true;
	port->inbox.next[queue] = NULL;
	if (ready->first[queue])
		ready->last[queue]->inbox.next[queue] = port;
	else
		ready->first[queue] = port;
	ready->last[queue] = port;
}

static struct fp_port *next_port(struct fp_switch *sw, enum fp_queue queue)
{
	struct fp_port *port = sw->ready.first[queue];

	if (port) {
		sw->ready.first[queue] = port->inbox.next[queue];
		port->inbox.listed[queue] = false;
	}
	return port;
}

void fp_upcall_init(struct fp_port *port)
{
	for (int queue = 0; queue < FP_QUEUES; queue++)
		fp_bufq_init(&port->inbox.queue[queue]);
}

void fp_upcall_forget(struct fp_port *port)
{
	for (int queue = 0; queue < FP_QUEUES; queue++) {
		fp_upcall_purge(port, queue);
		while (port->inbox.listed[queue]) {
			struct fp_port *other = next_port(port->sw, queue);

			if (other != port)
				list_port(other, queue);
		}
	}
}

void fp_upcall_link(struct fp_port *port)
{
	list_port(port, FP_QUEUE_LINK);
}

void fp_upcall_queue(struct fp_port *port, enum fp_queue queue, struct fp_buf *buf)
{
	struct fp_inbox *inbox = &port->inbox;

	if (queue != FP_QUEUE_SIGNALLING &&
	    (fp_bufq_len(&inbox->queue[queue]) == FP_INBOX_PACKETS ||
	     inbox->octets[queue] + fp_buf_size(buf) > FP_INBOX_OCTETS)) {
		fp_port_count(port, PNNI_STAT_ROUTING_RX_DROPPED);
		fp_host_complain(port, "routing packet dropped, as the controller has yet to read",
				 fp_bufq_len(&inbox->queue[queue]));
		fp_buf_free(buf);
		return;
	}
	inbox->octets[queue] += fp_buf_size(buf);
	fp_bufq_push(&inbox->queue[queue], buf);
	list_port(port, queue);
}

void fp_upcall_purge(struct fp_port *port, enum fp_queue queue)
{
	fp_bufq_purge(&port->inbox.queue[queue]);
	port->inbox.octets[queue] = 0;
}

void fp_upcall_wake(struct fp_switch *sw)
{
	if (sw->ready.woken)
		return;
	for (int queue = 0; queue < FP_QUEUES; queue++) {
		if (sw->ready.first[queue]) {
			sw->ready.woken = fp_host_wake(sw);
			return;
		}
	}
}

static bool read_link(struct fp_switch *sw, struct fp_upcall *upcall, struct fp_buf **buf)
{
	struct fp_port *port = next_port(sw, FP_QUEUE_LINK);
	const struct fp_buf *ulia;

	if (!port)
		return false;
	upcall->kind = FP_UPCALL_LINK;
	upcall->port = port->id;
	upcall->link = port->link;
	ulia = port->hello.remote_ulia;
	*buf = ulia ? fp_buf_from(fp_buf_data(ulia), fp_buf_len(ulia)) : NULL;
	return true;
}

static bool read_queue(struct fp_switch *sw, enum fp_queue queue, struct fp_upcall *upcall,
		       struct fp_buf **buf)
{
	struct fp_port *port;

	do {
		port = next_port(sw, queue);
		if (!port)
			return false;
		*buf = fp_bufq_pop(&port->inbox.queue[queue]);
	} while (!*buf);

	port->inbox.octets[queue] -= fp_buf_size(*buf);
	if (fp_bufq_len(&port->inbox.queue[queue]))
		list_port(port, queue);
	upcall->port = port->id;
	upcall->kind = queue == FP_QUEUE_SIGNALLING ? FP_UPCALL_SIGNALLING : FP_UPCALL_ROUTING;
	if (queue == FP_QUEUE_SIGNALLING) {
		/* Now, not on arrival, so that it agrees with the link states already read. */
		fp_dtl_lookup(sw, fp_buf_data(*buf), fp_buf_len(*buf), &upcall->dtl);
		fp_saal_consumed(port->saal, fp_host_now(sw));
		fp_port_settle(port);
	}
	return true;
}

bool fp_upcall_read(struct fp_switch *sw, struct fp_upcall *upcall, struct fp_buf **buf)
{
	bool found, flip;

	*buf = NULL;
	fp_lock(&sw->lock);
	sw->ready.woken = true;
	flip = sw->ready.signalling_first;
	found = read_link(sw, upcall, buf) || read_queue(sw, FP_QUEUE_ACK, upcall, buf) ||
		read_queue(sw, flip ? FP_QUEUE_SIGNALLING : FP_QUEUE_ROUTING, upcall, buf) ||
		read_queue(sw, flip ? FP_QUEUE_ROUTING : FP_QUEUE_SIGNALLING, upcall, buf);
	if (found && upcall->kind != FP_UPCALL_LINK)
		sw->ready.signalling_first = upcall->kind == FP_UPCALL_ROUTING;
	fp_unlock(&sw->lock);

	upcall->data = *buf ? fp_buf_data(*buf) : NULL;
	upcall->len = *buf ? fp_buf_len(*buf) : 0;
	return found;
}

void fp_upcall_read_done(struct fp_switch *sw)
{
	fp_lock(&sw->lock);
	sw->ready.woken = false;
	fp_upcall_wake(sw);
	fp_unlock(&sw->lock);
}
