// SPDX-License-Identifier: GPL-2.0
/* The turn in which soft PVCs are called: no faster than spvc-rate, and by priority. */
#include "signalling/internal.h"

static struct spvc *next_in_turn(const struct pace *pace)
{
	for (u32 priority = MAX_SPVC_PRIORITY + 1; priority--;)
		if (!TAILQ_EMPTY(&pace->waiting[priority]))
			return TAILQ_FIRST(&pace->waiting[priority]);
	return NULL;
}

void pace_leave(struct signalling *sig, struct spvc *spvc)
{
	if (spvc->is_due)
		TAILQ_REMOVE(&sig->pace.waiting[spvc->status.spec.priority], spvc, in_turn);
	spvc->is_due = false;
}

static void take_turn(struct timer *timer)
{
	struct signalling *sig = container_of(timer, struct signalling, pace.timer);
	struct spvc *spvc = next_in_turn(&sig->pace);

	if (!spvc)
		return;
	pace_leave(sig, spvc);
	sig->pace.free_at =
		env_now(sig->env) + env_jitter(sig->env, FP_SEC / sig->params.spvc_rate);
	if (next_in_turn(&sig->pace))
		timer_hasten(timer, sig->pace.free_at);
	spvc_take_turn(spvc);
}

void pace_join(struct signalling *sig, struct spvc *spvc)
{
	if (!spvc->is_due)
		TAILQ_INSERT_TAIL(&sig->pace.waiting[spvc->status.spec.priority], spvc, in_turn);
	spvc->is_due = true;
	timer_hasten(&sig->pace.timer, max(sig->pace.free_at, env_now(sig->env)));
}

void pace_init(struct signalling *sig)
{
	for (u32 priority = 0; priority <= MAX_SPVC_PRIORITY; priority++)
		TAILQ_INIT(&sig->pace.waiting[priority]);
	timer_init(&sig->pace.timer, sig->env->scheduler, take_turn);
}
