// SPDX-License-Identifier: GPL-2.0
/*
 * One direction of a link: a queue, emptied by a tasklet.
 *
 * Delivering from the sender's stack would recurse once for each switch on a
 * path, and without end in a loop of cross-connects. Here such a loop is only
 * softirq load, which the kernel hands to ksoftirqd.
 */

#include <linux/random.h>
#include <linux/sizes.h>

#include "vatm.h"

/* In octets of truesize. A socket's send buffer fills long before this does. */
#define VATM_WIRE_LIMIT		SZ_16M
/* More, for the reserved VCIs, so that user data cannot crowd out a Hello. */
#define VATM_WIRE_RESERVE	SZ_1M
/* Less, for the user data of a client that can hold it back. */
#define VATM_WIRE_DATA_LIMIT	(12 * SZ_1M)
/* Frames in one run of the tasklet; NAPI's weight. */
#define VATM_WIRE_BUDGET	64

/* With no line rate, a sender outruns any reader. So a frame waits for room in
 * its socket, which withholds the pop and slows the sender. The wait counts from
 * when the frame was due, so no frame behind it is later than this either.
 */
#define VATM_WIRE_PATIENCE_US	100000
/* The core does not tell a driver when a socket has been read. */
#define VATM_WIRE_RETRY_US	100

static struct vatm_adapter *vatm_wire_receiver(struct vatm_wire *wire)
{
	return container_of(wire, struct vatm_adapter, wire);
}

/* pop drops a reference to the skb. Holding another lets it travel on uncopied. */
static void vatm_wire_pop(struct sk_buff *skb)
{
	struct atm_vcc *vcc = ATM_SKB(skb)->vcc;

	if (vcc && vcc->pop) {
		struct vatm_frame frame = *vatm_frame(skb);

		vcc->pop(vcc, skb_get(skb));
		*vatm_frame(skb) = frame;
	}
	ATM_SKB(skb)->vcc = NULL;
}

static void vatm_wire_unlink(struct vatm_wire *wire, struct sk_buff *skb)
{
	__skb_unlink(skb, &wire->head);
	atomic_sub(skb->truesize, &wire->backlog);
	vatm_wire_pop(skb);
}

/* Callbacks may send, so they run on frames that queue_lock no longer covers. */
static void vatm_wire_collect(struct vatm_wire *wire)
{
	lockdep_assert_held(&wire->delivery_lock);

	spin_lock(&wire->queue_lock);
	skb_queue_splice_tail_init(&wire->queue, &wire->head);
	spin_unlock(&wire->queue_lock);
}

/* Only the oldest frame is ever considered, which keeps the order when the delay shrinks. */
static struct sk_buff *vatm_wire_next_due(struct vatm_wire *wire)
{
	const struct vatm_frame *frame;
	struct sk_buff *skb;

	if (skb_queue_empty(&wire->head))
		vatm_wire_collect(wire);
	skb = skb_peek(&wire->head);
	if (!skb)
		return NULL;

	frame = vatm_frame(skb);
	if (frame->due && ktime_after(frame->due, ktime_get())) {
		hrtimer_start(&wire->timer, frame->due, HRTIMER_MODE_ABS);
		return NULL;
	}
	if (time_before(jiffies, frame->patience) &&
	    !vatm_adapter_has_room(vatm_wire_receiver(wire), skb)) {
		hrtimer_start(&wire->timer, ktime_add_us(ktime_get(), VATM_WIRE_RETRY_US),
			      HRTIMER_MODE_ABS);
		return NULL;
	}
	vatm_wire_unlink(wire, skb);
	return skb;
}

static bool vatm_wire_loses(const struct vatm_wire *wire)
{
	u32 loss_ppm = READ_ONCE(wire->loss_ppm);

	return loss_ppm && reciprocal_scale(get_random_u32(), 1000000) < loss_ppm;
}

static void vatm_wire_deliver(struct tasklet_struct *tasklet)
{
	struct vatm_wire *wire = from_tasklet(wire, tasklet, tasklet);
	unsigned int budget = VATM_WIRE_BUDGET;
	struct sk_buff *skb;

	rcu_read_lock();
	spin_lock(&wire->delivery_lock);
	while ((skb = vatm_wire_next_due(wire))) {
		if (vatm_wire_loses(wire))
			vatm_adapter_discard(vatm_wire_receiver(wire), skb);
		else
			vatm_adapter_receive(vatm_wire_receiver(wire), skb);

		if (!--budget) {
			tasklet_schedule(tasklet);
			break;
		}
	}
	spin_unlock(&wire->delivery_lock);
	rcu_read_unlock();
}

static enum hrtimer_restart vatm_wire_timeout(struct hrtimer *timer)
{
	tasklet_schedule(&container_of(timer, struct vatm_wire, timer)->tasklet);
	return HRTIMER_NORESTART;
}

static int vatm_wire_admit(struct vatm_wire *wire, struct sk_buff *skb)
{
	const struct vatm_frame *frame = vatm_frame(skb);
	unsigned int limit = VATM_WIRE_LIMIT;

	if (!wire->up)
		return -ENOLINK;

	/* br2684 can still send after close, when nothing would disown the frame. */
	if (frame->atm.vcc && !test_bit(ATM_VF_READY, &frame->atm.vcc->flags))
		return -EPIPE;

	if (frame->vci < ATM_NOT_RSV_VCI)
		limit += VATM_WIRE_RESERVE;
	return atomic_read(&wire->backlog) + skb->truesize > limit ? -ENOBUFS : 0;
}

bool vatm_wire_has_room(const struct vatm_wire *wire, unsigned int truesize)
{
	return atomic_read(&wire->backlog) + truesize <= VATM_WIRE_DATA_LIMIT;
}

/* Takes the skb only if it returns 0. */
int vatm_wire_enqueue(struct vatm_wire *wire, struct sk_buff *skb)
{
	u32 delay_us = READ_ONCE(wire->delay_us);
	int err;

	vatm_frame(skb)->due = delay_us ? ktime_add_us(ktime_get(), delay_us) : 0;
	vatm_frame(skb)->patience = jiffies + usecs_to_jiffies(delay_us + VATM_WIRE_PATIENCE_US);

	spin_lock_bh(&wire->queue_lock);
	err = vatm_wire_admit(wire, skb);
	if (!err) {
		/* Otherwise the tasklet or the timer is already on its way. */
		if (skb_queue_empty(&wire->queue))
			tasklet_schedule(&wire->tasklet);
		atomic_add(skb->truesize, &wire->backlog);
		__skb_queue_tail(&wire->queue, skb);
	}
	spin_unlock_bh(&wire->queue_lock);
	return err;
}

/* Pops what a closing VCC has in flight. The frames still arrive: awrite relies on that. */
void vatm_wire_disown(struct vatm_wire *wire, struct atm_vcc *vcc)
{
	struct sk_buff *skb;

	spin_lock_bh(&wire->delivery_lock);
	vatm_wire_collect(wire);
	skb_queue_walk(&wire->head, skb) {
		if (ATM_SKB(skb)->vcc == vcc)
			vatm_wire_pop(skb);
	}
	spin_unlock_bh(&wire->delivery_lock);
}

/* Waits for a delivery under way. A grace period would cost milliseconds for each VCC closed. */
void vatm_wire_synchronize(struct vatm_wire *wire)
{
	spin_lock_bh(&wire->delivery_lock);
	spin_unlock_bh(&wire->delivery_lock);
}

static void vatm_wire_set_up(struct vatm_wire *wire, bool up)
{
	spin_lock_bh(&wire->queue_lock);
	wire->up = up;
	spin_unlock_bh(&wire->queue_lock);
}

void vatm_wire_connect(struct vatm_wire *wire)
{
	vatm_wire_set_up(wire, true);
}

/* Loses what is in flight and leaves the wire idle, fit to be freed. Sleeps. */
void vatm_wire_cut(struct vatm_wire *wire)
{
	struct sk_buff *skb;

	vatm_wire_set_up(wire, false);

	spin_lock_bh(&wire->delivery_lock);
	vatm_wire_collect(wire);
	while ((skb = skb_peek(&wire->head))) {
		vatm_wire_unlink(wire, skb);
		vatm_adapter_discard(vatm_wire_receiver(wire), skb);
	}
	spin_unlock_bh(&wire->delivery_lock);

	hrtimer_cancel(&wire->timer);
	tasklet_kill(&wire->tasklet);
}

void vatm_wire_init(struct vatm_wire *wire)
{
	spin_lock_init(&wire->queue_lock);
	spin_lock_init(&wire->delivery_lock);
	__skb_queue_head_init(&wire->queue);
	__skb_queue_head_init(&wire->head);
	tasklet_setup(&wire->tasklet, vatm_wire_deliver);
	hrtimer_init(&wire->timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	wire->timer.function = vatm_wire_timeout;
}
