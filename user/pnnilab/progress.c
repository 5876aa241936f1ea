// SPDX-License-Identifier: GPL-2.0
/* One line on a terminal, while a command takes long. */
#include <time.h>
#include <unistd.h>

#include "pnnilab/backend.h"

#define FIRST_SHOWING (500 * FP_MSEC)
#define INTERVAL (200 * FP_MSEC)
#define CLEAR_LINE "\r\033[K"

static u64 wall_us(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
	return now.tv_sec * FP_SEC + now.tv_nsec / 1000;
}

/* The switches' logs would run into it. */
void progress_start(struct lab *lab, const char *what)
{
	lab->progress = (struct progress){
		.what = isatty(STDERR_FILENO) && !lab->verbosity ? what : NULL,
		.started_at = lab_now(lab),
		.wall_due = wall_us() + FIRST_SHOWING,
	};
}

void progress_update(struct lab *lab)
{
	struct progress *progress = &lab->progress;
	char percent[16] = "";

	if (!progress->what || wall_us() < progress->wall_due)
		return;
	if (progress->done > 0)
		snprintf(percent, sizeof(percent), ", %.0f%%", 100 * progress->done);
	fprintf(stderr, CLEAR_LINE "%s: %.2f s%s", progress->what,
		(double)(lab_now(lab) - progress->started_at) / FP_SEC, percent);
	progress->wall_due = wall_us() + INTERVAL;
	progress->shown = true;
}

void progress_end(struct lab *lab)
{
	if (lab->progress.shown)
		fputs(CLEAR_LINE, stderr);
	lab->progress = (struct progress){};
}
