// SPDX-License-Identifier: GPL-2.0
/* The words of "load". */
#include "command/traffic.h"
#include "pnnilab/load.h"

#define MAX_SHARE 1e9
#define MAX_HOLD (1000 * 3600 * FP_SEC)

enum option {
	RATE,
	ERLANGS,
	HOLD,
	CALLS,
	FOR,
	WARMUP,
	KEEP,
	SHARE,
	AS,
	OPTIONS
};

static const char *const option_names[OPTIONS] = {
	"rate", "erlangs", "hold", "calls", "for", "warmup", "keep", "share", "as",
};

struct draft {
	struct load load;
	bool given[OPTIONS];
	double erlangs;
	struct traffic_reader contract; /* of the last class */
	bool has_contract;
};

static int words_amount(struct words *words, const char *what, double most, double *amount,
			struct error *err)
{
	const char *word = words_take(words);

	*amount = number_of(word ?: "");
	if (*amount > 0 && *amount <= most)
		return 0;
	words_refuse(err, what, word, "a number above 0 and at most %.0f", most);
	return -EINVAL;
}

static enum option option_named(const char *word)
{
	enum option option = 0;

	while (option < OPTIONS && !word_is(word, option_names[option]))
		option++;
	return option;
}

static struct traffic_class *last_class(struct draft *draft)
{
	return &draft->load.classes[draft->load.class_count - 1];
}

static int take_share(struct draft *draft, struct words *words, struct error *err)
{
	if (!draft->given[SHARE] && (draft->has_contract || draft->given[AS]))
		return fail(err, EINVAL, "in a mix, each class starts with 'share N'");
	if (draft->load.class_count == LOAD_MAX_CLASSES)
		return fail(err, ENOSPC, "a load has at most %u classes", LOAD_MAX_CLASSES);
	draft->load.class_count += draft->given[SHARE];
	draft->given[AS] = false;
	draft->contract = (struct traffic_reader)TRAFFIC_READER_INIT;
	return words_amount(words, "share", MAX_SHARE, &last_class(draft)->share, err);
}

static int take_hold(struct load *load, struct words *words, struct error *err)
{
	int ret = words_time(words, "hold", 1, MAX_HOLD, &load->hold_us, err);

	load->fixed_hold = !words_accept(words, "exponential") && words_accept(words, "fixed");
	return ret;
}

static int take_value(struct draft *draft, enum option option, struct words *words,
		      struct error *err)
{
	const char *what = option_names[option];
	struct load *load = &draft->load;

	switch (option) {
	case RATE:
		return words_amount(words, what, LOAD_MAX_RATE, &load->calls_per_s, err);
	case ERLANGS:
		return words_amount(words, what, LOAD_MAX_ERLANGS, &draft->erlangs, err);
	case HOLD:
		return take_hold(load, words, err);
	case CALLS:
		return words_number(words, what, 1, LOAD_MAX_CALLS, &load->calls, err);
	case FOR:
		return words_time(words, what, 1, LAB_MAX_WAIT, &load->duration_us, err);
	case WARMUP:
		return words_time(words, what, 0, LAB_MAX_WAIT, &load->warmup_us, err);
	case SHARE:
		return take_share(draft, words, err);
	case AS:
		return words_name(words, what, last_class(draft)->name, err);
	default:
		load->keep = true;
		return 0;
	}
}

static int take_option(struct draft *draft, struct words *words, struct error *err)
{
	enum option option = option_named(*words->at);
	int ret;

	if (traffic_starts_with(*words->at)) {
		draft->has_contract = true;
		return min(words_traffic(words, &draft->contract, err), 0);
	}
	if (option == OPTIONS)
		return refuse_word(words, "load",
				   "rate, erlangs, hold, calls, for, warmup, keep, share, as, "
				   "or traffic (" TRAFFIC_WORDS ")",
				   err);
	if (draft->given[option] && option != SHARE)
		return fail(err, EINVAL, "%s is given twice", option_names[option]);
	words_take(words);
	ret = take_value(draft, option, words, err);
	draft->given[option] = true;
	return ret;
}

static bool names_class(const struct load *load, const char *name,
			const struct traffic_class *except)
{
	for (const struct traffic_class *c = load->classes; c < load->classes + load->class_count;
	     c++)
		if (c != except && !strcmp(c->name, name))
			return true;
	return false;
}

/* Shares become fractions, and a class without a name is called after its category. */
static int finish_classes(struct load *load, struct error *err)
{
	struct traffic_class *end = load->classes + load->class_count;
	double sum = 0;

	for (const struct traffic_class *class = load->classes; class < end; class ++) {
		if (*class->name && names_class(load, class->name, class))
			return fail(err, EEXIST, "two classes are named '%s'", class->name);
		sum += class->share;
	}
	for (struct traffic_class *class = load->classes; class < end; class ++) {
		const char *category = category_name(class->traffic.category);

		class->share /= sum;
		if (!*class->name)
			snprintf(class->name, sizeof(class->name), "%s", category);
		for (u32 n = 2; names_class(load, class->name, class); n++)
			snprintf(class->name, sizeof(class->name), "%s-%u", category, n);
	}
	return 0;
}

static int finish_rate(struct lab *lab, struct draft *draft, struct error *err)
{
	struct load *load = &draft->load;

	if (draft->given[RATE] && draft->given[ERLANGS])
		return fail(err, EINVAL, "'load' takes rate or erlangs, not both");
	if (!draft->given[RATE] && !draft->given[ERLANGS] && !load->demands)
		return fail(err, EINVAL,
			    "'load' needs 'rate N' or 'erlangs N', or demands before it");
	if (!draft->given[HOLD])
		return fail(err, EINVAL, "'load' needs 'hold T', the time that a call lasts");
	if (!draft->given[RATE])
		load->calls_per_s = (draft->erlangs ?: lab->demands.at[lab->demands.len - 1].sum) *
				    FP_SEC / load->hold_us;
	if (load->calls_per_s > LOAD_MAX_RATE)
		return fail(err, ERANGE, "that is %.3g calls a second, and a load has at most %u",
			    load->calls_per_s, LOAD_MAX_RATE);
	return 0;
}

static int check_length(const struct load *load, struct error *err)
{
	double us = load->warmup_us + load->duration_us + load->calls / load->calls_per_s * FP_SEC;
	double calls = load->calls_per_s * (load->warmup_us + load->duration_us) / FP_SEC;

	if (!load->calls == !load->duration_us)
		return fail(err, EINVAL, "'load' needs either 'calls N' or 'for T'");
	if (us > LAB_MAX_WAIT || FP_SEC / load->calls_per_s > LAB_MAX_WAIT)
		return fail(err, ERANGE, "a load lasts at most %s, and at this rate needs longer",
			    time_text(LAB_MAX_WAIT).s);
	if (calls + load->calls > LOAD_MAX_CALLS)
		return fail(err, ERANGE, "that is %.3g calls, and a load has at most %u",
			    calls + load->calls, LOAD_MAX_CALLS);
	return 0;
}

/* A switch may be called "rate". */
static bool starts_with_pair(const struct lab *lab, const struct words *words)
{
	if (words->left >= 2 && node_find(lab, words->at[0]) && node_find(lab, words->at[1]))
		return true;
	return words->left && option_named(*words->at) == OPTIONS &&
	       !traffic_starts_with(*words->at);
}

static int take_pairs(struct lab *lab, struct load *load, struct words *words, struct error *err)
{
	if (starts_with_pair(lab, words))
		return words_pair(lab, words, load->pair, err);
	load->first_demand = lab->first_demand;
	load->demands = lab->demands.len - lab->first_demand;
	load->nodes = lab->nodes.len;
	return load->nodes < 2 ? fail(err, EINVAL, "a load needs at least two switches") : 0;
}

static int parse_release_kept(struct lab *lab, struct error *err)
{
	if (!lab->keeps_calls)
		return fail(err, EINVAL, "no load before this has kept its calls");
	lab->keeps_calls = false;
	lab_plan(lab, run_load_release);
	return 0;
}

int parse_load(struct lab *lab, struct words *words, struct error *err)
{
	struct draft draft = {
		.load = { .class_count = 1, .classes[0].share = 1 },
		.contract = TRAFFIC_READER_INIT,
	};
	int ret;

	if (words->left == 1 && words_accept(words, "release"))
		return parse_release_kept(lab, err);
	ret = take_pairs(lab, &draft.load, words, err);
	while (!ret && words->left) {
		ret = take_option(&draft, words, err);
		last_class(&draft)->traffic = draft.contract.traffic;
	}
	if (ret || finish_rate(lab, &draft, err) || check_length(&draft.load, err) ||
	    finish_classes(&draft.load, err))
		return -EINVAL;
	lab_plan(lab, run_load)->load = xmemdup(&draft.load, sizeof(draft.load));
	lab->has_result = true;
	lab->keeps_calls |= draft.load.keep;
	return 0;
}
