// SPDX-License-Identifier: GPL-2.0
/* "expect MEMBER [RELATION] VALUE...": a test of the last command's results. */
#include <math.h>

#include "pnnilab/lab.h"

#define MAX_SHOWN 200

enum relation {
	EQUAL,
	UNEQUAL,
	HAS,
	LACKS,
	BELOW,
	AT_MOST,
	ABOVE,
	AT_LEAST,
	RELATIONS
};

static const char *const relation_names[RELATIONS] = {
	"==", "!=", "has", "lacks", "<", "<=", ">", ">=",
};

struct expectation {
	const char *member;
	enum relation relation;
	struct words values;
};

static struct expectation expectation_of(struct words words)
{
	struct expectation expectation = { .member = words_take(&words) };

	for (int i = 0; i < RELATIONS; i++) {
		if (words_accept(&words, relation_names[i])) {
			expectation.relation = i;
			break;
		}
	}
	expectation.values = words;
	return expectation;
}

static bool spells(const char *word, const json_t *value)
{
	if (json_is_number(value))
		return json_number_value(value) == number_of(word);
	if (json_is_string(value))
		return !strcmp(word, json_string_value(value));
	if (json_is_boolean(value))
		return word_is(word, json_is_true(value) ? "true" : "false");
	return json_is_null(value) && word_is(word, "null");
}

static bool equals(const json_t *value, struct words words)
{
	if (!json_is_array(value))
		return words.left == 1 && spells(words.at[0], value);
	for (u32 i = 0; i < words.left; i++)
		if (!spells(words.at[i], json_array_get(value, i)))
			return false;
	return words.left == json_array_size(value);
}

static u32 count_present(const json_t *array, struct words words)
{
	u32 count = 0;

	for (u32 i = 0; i < words.left; i++) {
		bool present = false;

		for (size_t j = 0; j < json_array_size(array); j++)
			present |= spells(words.at[i], json_array_get(array, j));
		count += present;
	}
	return count;
}

static bool holds(const struct expectation *expectation, const json_t *value)
{
	struct words words = expectation->values;
	double found = json_is_number(value) ? json_number_value(value) : NAN;
	double bound = number_of(words.at[0]);

	switch (expectation->relation) {
	case EQUAL:
		return equals(value, words);
	case UNEQUAL:
		return !equals(value, words);
	case HAS:
		return count_present(value, words) == words.left;
	case LACKS:
		return json_is_array(value) && !count_present(value, words);
	case BELOW:
		return found < bound;
	case AT_MOST:
		return found <= bound;
	case ABOVE:
		return found > bound;
	default:
		return found >= bound;
	}
}

/* Most members are keywords, but some are names, of which two may differ only in case. */
static json_t *member_named(json_t *object, const char *name)
{
	json_t *value = json_object_get(object, name);
	const char *key;

	if (value)
		return value;
	json_object_foreach(object, key, value)
		if (word_is(name, key))
			return value;
	return NULL;
}

/* Adds to @found what one part of a member's name selects in @value. False if that is nothing. */
static bool select_part(json_t *value, const char *part, json_t *found)
{
	size_t size = json_array_size(value);
	unsigned long index;
	char *end;

	if (!json_is_array(value))
		return !json_array_append(found, member_named(value, part));
	if (!strcmp(part, "*"))
		return size && !json_array_extend(found, value);
	if (word_is(part, "length"))
		return !json_array_append_new(found, json_integer(size));
	index = strtoul(part, &end, 10);
	return end != part && !*end && !json_array_append(found, json_array_get(value, index));
}

/* An array of the values that @member names, or NULL if any is missing. */
static json_t *select_member(json_t *result, const char *member)
{
	char *copy = xstrdup(member), *rest = copy;
	json_t *values = json_pack("[O]", result);

	while (values && rest) {
		const char *part = strsep(&rest, ".");
		json_t *found = json_array();

		for (size_t i = 0; found && i < json_array_size(values); i++) {
			if (!select_part(json_array_get(values, i), part, found)) {
				json_decref(found);
				found = NULL;
			}
		}
		json_decref(values);
		values = found;
	}
	free(copy);
	return values;
}

static void complain(struct lab *lab, const struct step *step, const json_t *result,
		     const char *preface, const json_t *value)
{
	const char *name = json_string_value(json_object_get(result, "switch"));
	char *text = json_dumps(value, JSON_ENCODE_ANY | JSON_REAL_PRECISION(12));

	lab->failures++;
	fprintf(stderr, "%s:%u: expected %s, found %s%.*s%s%s%s\n", step->file, step->line,
		phrase_of(step->words).s, preface, MAX_SHOWN, text,
		strlen(text) > MAX_SHOWN ? "..." : "", name ? " on " : "", name ?: "");
	free(text);
}

static void test_result(struct lab *lab, const struct step *step, json_t *result)
{
	struct expectation expectation = expectation_of(step->words);
	json_t *values = select_member(result, expectation.member), *value;
	size_t i;

	if (!values)
		complain(lab, step, result, "no such member in ", result);
	json_array_foreach(values, i, value) {
		if (!holds(&expectation, value)) {
			complain(lab, step, result, "", value);
			break;
		}
	}
	json_decref(values);
}

static int run_expect(struct lab *lab, const struct step *step, struct error *err)
{
	json_t *result;
	size_t i;

	if (!json_array_size(lab->results))
		complain(lab, step, NULL, "no results: ", lab->results);
	json_array_foreach(lab->results, i, result)
		test_result(lab, step, result);
	return 0;
}

int parse_expect(struct lab *lab, struct words *words, struct error *err)
{
	struct expectation expectation = expectation_of(*words);
	struct words values = expectation.values;

	if (!values.left)
		return fail(err, EINVAL,
			    "'expect' needs a member and a value, as in 'expect state active'");
	if (expectation.relation >= BELOW && (values.left > 1 || isnan(number_of(values.at[0]))))
		return fail(err, EINVAL, "'%s' takes one number, not '%s'",
			    relation_names[expectation.relation], phrase_of(values).s);
	if (!lab->has_result)
		return fail(err, EINVAL, "no command before this 'expect' gives a result");
	lab_plan(lab, run_expect)->words = *words;
	words->left = 0;
	return 0;
}
