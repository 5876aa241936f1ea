// SPDX-License-Identifier: GPL-2.0
#include "base/timer.h"

static bool earlier(const struct timer *a, const struct timer *b)
{
	return a->due != b->due ? a->due < b->due : a->serial < b->serial;
}

static struct timer *at(const struct scheduler *scheduler, u32 slot)
{
	return scheduler->heap.at[slot - 1];
}

static void place(struct timer *timer, u32 slot)
{
	timer->scheduler->heap.at[slot - 1] = timer;
	timer->slot = slot;
}

/* Puts @timer in the hole at @slot, or as far above or below it as the order demands. */
static void sift(struct timer *timer, u32 slot)
{
	const struct scheduler *scheduler = timer->scheduler;

	for (; slot > 1 && earlier(timer, at(scheduler, slot / 2)); slot /= 2)
		place(at(scheduler, slot / 2), slot);
	for (u32 child; (child = 2 * slot) <= scheduler->heap.len; slot = child) {
		if (child < scheduler->heap.len &&
		    earlier(at(scheduler, child + 1), at(scheduler, child)))
			child++;
		if (!earlier(at(scheduler, child), timer))
			break;
		place(at(scheduler, child), slot);
	}
	place(timer, slot);
}

void timer_init(struct timer *timer, struct scheduler *scheduler, void (*fire)(struct timer *))
{
	*timer = (struct timer){ .scheduler = scheduler, .fire = fire };
}

void timer_start_at(struct timer *timer, u64 when)
{
	struct scheduler *scheduler = timer->scheduler;

	timer->due = max(when, scheduler->now);
	timer->serial = scheduler->serial++;
	if (!timer->slot) {
		vector_push(&scheduler->heap, timer);
		timer->slot = scheduler->heap.len;
	}
	sift(timer, timer->slot);
}

void timer_start(struct timer *timer, u64 delay)
{
	timer_start_at(timer, timer->scheduler->now + delay);
}

void timer_hasten(struct timer *timer, u64 when)
{
	if (!timer->slot || max(when, timer->scheduler->now) < timer->due)
		timer_start_at(timer, when);
}

void timer_stop(struct timer *timer)
{
	struct timer *last;

	if (!timer->slot)
		return;
	last = at(timer->scheduler, timer->scheduler->heap.len--);
	if (last != timer)
		sift(last, timer->slot);
	timer->slot = 0;
}

u64 scheduler_deadline(const struct scheduler *scheduler)
{
	return scheduler->heap.len ? at(scheduler, 1)->due : FP_NEVER;
}

void scheduler_run_until(struct scheduler *scheduler, u64 until)
{
	while (scheduler->heap.len && scheduler_deadline(scheduler) <= until) {
		struct timer *timer = at(scheduler, 1);

		scheduler->now = max(scheduler->now, timer->due);
		timer_stop(timer);
		timer->fire(timer);
	}
	scheduler->now = max(scheduler->now, until);
}

void scheduler_catch_up(struct scheduler *scheduler, u64 now)
{
	scheduler->now = max(scheduler->now, now);
	scheduler_run_until(scheduler, scheduler->now);
}

void scheduler_destroy(struct scheduler *scheduler)
{
	assert(!scheduler->heap.len);
	vector_free(&scheduler->heap);
}
