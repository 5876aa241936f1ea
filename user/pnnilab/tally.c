// SPDX-License-Identifier: GPL-2.0
/* What became of a load's calls, and how far the figures can be trusted. */
#include <math.h>

#include "base/map.h"
#include "pnnilab/load.h"

/* The 97.5th percentiles of the normal distribution, and of Student's t. */
#define NORMAL_975 1.959964
#define STUDENT_975 2.093024
static_assert(LOAD_BATCHES - 1 == 19, "the degrees of freedom of STUDENT_975");

/* Vitter's algorithm R: each call so far is as likely to be in the sample as any other. */
static void sample_setup(struct tally *tally, u32 setup_us)
{
	u64 connected = tally->total.offered - tally->total.blocked;
	u32 place = connected * env_random(&tally->chance) >> 32;

	tally->longest_setup_us = max(tally->longest_setup_us, setup_us);
	if (tally->setups_us.len < LOAD_MAX_SAMPLES)
		vector_push(&tally->setups_us, setup_us);
	else if (place < LOAD_MAX_SAMPLES)
		tally->setups_us.at[place] = setup_us;
}

void tally_add(struct tally *tally, u32 batch, u32 class, const struct outcome *outcome)
{
	struct count *counts[] = { &tally->total, &tally->batches[batch], &tally->classes[class] };

	for (u32 i = 0; i < ARRAY_SIZE(counts); i++) {
		counts[i]->offered++;
		counts[i]->blocked += !outcome->connected;
	}
	tally->crankbacks += outcome->crankbacks;
	if (outcome->connected)
		sample_setup(tally, outcome->setup_us);
	else
		tally->causes[outcome->cause % CAUSES]++;
}

double count_blocking(const struct count *count)
{
	return count->offered ? (double)count->blocked / count->offered : 0;
}

/* As a ratio's, because batches of equal time have unequal numbers of calls. */
static struct interval batch_means(const struct tally *tally)
{
	double p = count_blocking(&tally->total), squares = 0, half;

	for (const struct count *b = tally->batches; b < tally->batches + LOAD_BATCHES; b++)
		squares += pow(b->blocked - p * b->offered, 2);
	half = STUDENT_975 * sqrt(squares * LOAD_BATCHES / (LOAD_BATCHES - 1)) /
	       tally->total.offered;
	return (struct interval){ p - half, p + half };
}

static struct interval wilson_score(const struct count *count)
{
	double p = count_blocking(count), k = pow(NORMAL_975, 2) / count->offered;
	double half = sqrt(k * p * (1 - p) + k * k / 4);

	return (struct interval){ (p + k / 2 - half) / (1 + k), (p + k / 2 + half) / (1 + k) };
}

/*
 * Blocking comes in bursts, so calls are not independent trials, but long batches nearly are. If
 * hardly any call was blocked, though, the batches agree and would claim a certainty that even
 * independent trials do not give.
 */
struct interval tally_interval(const struct tally *tally)
{
	struct interval batches, trials;

	if (!tally->total.offered)
		return (struct interval){ 0, 1 };
	batches = batch_means(tally);
	trials = wilson_score(&tally->total);
	return (struct interval){
		.low = tally->total.blocked ? fmax(fmin(batches.low, trials.low), 0) : 0,
		.high = fmin(fmax(batches.high, trials.high), 1),
	};
}

static int compare_times(const void *a, const void *b)
{
	return compare_u32(*(const u32 *)a, *(const u32 *)b);
}

void tally_sort(struct tally *tally)
{
	if (tally->setups_us.len)
		qsort(tally->setups_us.at, tally->setups_us.len, sizeof(u32), compare_times);
}

/* By nearest rank. A call has connected. */
u32 tally_percentile_us(const struct tally *tally, u32 percent)
{
	return tally->setups_us.at[DIV_ROUND_UP(tally->setups_us.len * percent, 100) - 1];
}
