/* SPDX-License-Identifier: GPL-2.0 */
/* All that one switch's controller knows of the world, its datapath aside. */
#ifndef PNNI_BASE_ENV_H
#define PNNI_BASE_ENV_H

#include "base/timer.h"

enum log_level {
	LEVEL_WARNING, /* something is wrong */
	LEVEL_INFO,    /* a link, a neighbour or a soft PVC changed its state */
	LEVEL_DEBUG,   /* each call and each PTSE */
};

struct env {
	struct scheduler *scheduler;
	u64 random_state; /* the seed, at first */
	/* @topic is one word, such as "link", "neighbor", "ptse", "call" or "spvc". May be NULL. */
	void (*log)(struct env *env, enum log_level level, const char *topic, const char *text);
	enum log_level log_level; /* the last that is wanted */

	u64 complaints_since;
	u32 complaints;
};

static inline u64 env_now(const struct env *env)
{
	return env->scheduler->now;
}

u32 env_random(struct env *env);
/* PNNI 5.1.1: from 75% to 125% of @interval. */
u64 env_jitter(struct env *env, u64 interval);

void env_write_log(struct env *env, enum log_level level, const char *topic, const char *format,
		   ...) __printf(4, 5);
/* The arguments are evaluated only if the line is wanted. */
#define env_log(env, level, ...) \
	((level) <= (env)->log_level ? env_write_log(env, level, __VA_ARGS__) : (void)0)

/* A warning that a neighbour can provoke at will: at most 10 in 5 s, then a count of the rest. */
bool env_may_complain(struct env *env);
#define env_complain(env, ...) \
	(env_may_complain(env) ? env_write_log(env, LEVEL_WARNING, __VA_ARGS__) : (void)0)

#endif
