// SPDX-License-Identifier: GPL-2.0
#include "base/env.h"

#include <stdarg.h>
#include <stdio.h>

#define COMPLAINT_BURST 10
#define COMPLAINT_PERIOD (5 * FP_SEC)

/* SplitMix64: any seed is a good one, and a run is the same with every C library. */
u32 env_random(struct env *env)
{
	u64 z = env->random_state += 0x9e3779b97f4a7c15ULL;

	z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9ULL;
	z = (z ^ z >> 27) * 0x94d049bb133111ebULL;
	return (z ^ z >> 31) >> 32;
}

u64 env_jitter(struct env *env, u64 interval)
{
	return fp_jitter(interval, env_random(env));
}

void env_write_log(struct env *env, enum log_level level, const char *topic, const char *format,
		   ...)
{
	char text[512];
	va_list args;

	if (!env->log)
		return;
	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	env->log(env, level, topic, text);
}

bool env_may_complain(struct env *env)
{
	if (env_now(env) - env->complaints_since >= COMPLAINT_PERIOD) {
		if (env->complaints > COMPLAINT_BURST)
			env_write_log(env, LEVEL_WARNING, "log", "%u warnings were left out",
				      env->complaints - COMPLAINT_BURST);
		env->complaints_since = env_now(env);
		env->complaints = 0;
	}
	return ++env->complaints <= COMPLAINT_BURST;
}
