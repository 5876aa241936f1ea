// SPDX-License-Identifier: GPL-2.0
/* A load's result, as JSON and for people. */
#include "pnnilab/load.h"

#define LINKS_SHOWN 10

static json_t *count_json(const struct count *count)
{
	return json_pack("{si si si sf}", "offered", count->offered, "connected",
			 count->offered - count->blocked, "blocked", count->blocked, "blocking",
			 count_blocking(count));
}

static json_t *report_total(struct lab *lab, const struct tally *tally, double seconds)
{
	const struct count *total = &tally->total;
	struct interval interval = tally_interval(tally);
	json_t *result = json_pack("{ss sf}", "command", "load", "seconds", seconds);

	json_object_update_new(result, count_json(total));
	json_object_update_new(result,
			       json_pack("{sf sf si sI}", "blocking_low", interval.low,
					 "blocking_high", interval.high, "dropped", tally->dropped,
					 "crankbacks", (json_int_t)tally->crankbacks));
	lab_say(lab, "load: %u offered in %.2f s, %u connected, %u blocked\n", total->offered,
		seconds, total->offered - total->blocked, total->blocked);
	lab_say(lab, "  blocking %.3g%% (95%% confidence: %.3g%% to %.3g%%), crankbacks: %llu",
		100 * count_blocking(total), 100 * interval.low, 100 * interval.high,
		tally->crankbacks);
	if (tally->dropped)
		lab_say(lab, ", dropped: %u", tally->dropped);
	lab_say(lab, "\n");
	return result;
}

json_t *report_causes(struct lab *lab, const u32 counts[CAUSES])
{
	json_t *causes = json_object();
	char number[4];

	for (u32 cause = 0; cause < CAUSES; cause++) {
		if (!counts[cause])
			continue;
		snprintf(number, sizeof(number), "%u", cause);
		json_object_set_new(causes, number, json_integer(counts[cause]));
		lab_say(lab, "  cause %u (%s): %u\n", cause, cause_text(cause), counts[cause]);
	}
	return causes;
}

static json_t *report_classes(struct lab *lab, const struct load *load, const struct tally *tally)
{
	json_t *classes = json_object();

	for (u32 i = 0; i < load->class_count; i++) {
		const struct count *count = &tally->classes[i];

		json_object_set_new(classes, load->classes[i].name, count_json(count));
		if (load->class_count > 1)
			lab_say(lab, "  class %s: %u offered, %u blocked (%.3g%%)\n",
				load->classes[i].name, count->offered, count->blocked,
				100 * count_blocking(count));
	}
	return classes;
}

static json_t *report_setup(struct lab *lab, const struct tally *tally)
{
	static const u32 percents[] = { 50, 90, 95, 99 };
	json_t *times;
	char name[8];

	if (!tally->setups_us.len)
		return json_null();
	times = json_object();
	lab_say(lab, "  set-up time:");
	for (u32 i = 0; i < ARRAY_SIZE(percents); i++) {
		u32 us = tally_percentile_us(tally, percents[i]);

		snprintf(name, sizeof(name), "p%u", percents[i]);
		json_object_set_new(times, name, json_integer(us));
		lab_say(lab, " %s %s,", name, time_text(us).s);
	}
	json_object_set_new(times, "max", json_integer(tally->longest_setup_us));
	lab_say(lab, " max %s\n", time_text(tally->longest_setup_us).s);
	return times;
}

static int compare_busier(const void *a, const void *b, void *usage)
{
	const struct link *x = *(const struct link *const *)a, *y = *(const struct link *const *)b;
	double difference = usage_mean(usage, y) - usage_mean(usage, x);

	return difference ? (difference > 0 ? 1 : -1) : (int)(x->index - y->index);
}

/* Links are laid in their order, and those of later lines are not there yet. */
static u32 count_laid(const struct lab *lab)
{
	u32 count = 0;

	while (count < lab->links.len && lab->links.at[count]->laid)
		count++;
	return count;
}

static void say_busiest(struct lab *lab, const struct usage *usage)
{
	u32 count = count_laid(lab);
	const struct link **links = xmemdup(lab->links.at, count * sizeof(struct link *));

	qsort_r(links, count, sizeof(struct link *), compare_busier, (void *)usage);
	for (u32 i = 0; i < min(count, LINKS_SHOWN); i++) {
		const struct link *link = links[i];

		lab_say(lab, "  link %s %s", node_title(link->end[0].node).s,
			node_title(link->end[1].node).s);
		if (link->ordinal > 1)
			lab_say(lab, " %u", link->ordinal);
		lab_say(lab, ": %.1f%% booked, at most %.1f%%\n", 100 * usage_mean(usage, link),
			100 * usage->links[link->index].peak);
	}
	if (count > LINKS_SHOWN)
		lab_say(lab, "  and %u no busier; -j lists every link\n", count - LINKS_SHOWN);
	free(links);
}

static json_t *report_links(struct lab *lab, const struct usage *usage)
{
	json_t *links = json_array();

	for (u32 i = 0, count = count_laid(lab); i < count; i++) {
		const struct link *link = lab->links.at[i];

		json_array_append_new(
			links, json_pack("{ss ss si sf sf}", "a", link->end[0].node->name, "b",
					 link->end[1].node->name, "number", link->ordinal, "mean",
					 usage_mean(usage, link), "peak", usage->links[i].peak));
	}
	say_busiest(lab, usage);
	return links;
}

void load_report(struct lab *lab, const struct load *load, const struct tally *tally,
		 const struct usage *usage)
{
	json_t *result =
		report_total(lab, tally, (double)(usage->sampled_at - usage->since) / FP_SEC);

	json_object_set_new(result, "causes", report_causes(lab, tally->causes));
	json_object_set_new(result, "classes", report_classes(lab, load, tally));
	json_object_set_new(result, "setup_us", report_setup(lab, tally));
	json_object_set_new(result, "links", report_links(lab, usage));
	lab_report(lab, result);
}
