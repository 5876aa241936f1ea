// SPDX-License-Identifier: GPL-2.0
/* Commands for a switch, from the script or from the lab, and those it needs again at a start. */
#include <stdarg.h>

#include "command/request.h"
#include "pnnilab/backend.h"

struct phrase phrase_of(struct words words)
{
	struct phrase phrase = {};
	size_t len = 0;

	for (u32 i = 0; i < words.left && len < sizeof(phrase.s); i++)
		len += snprintf(phrase.s + len, sizeof(phrase.s) - len, "%s%s", i ? " " : "",
				words.at[i]);
	return phrase;
}

struct words sentence_split(struct sentence *sentence, const char *text)
{
	struct words words = { .at = sentence->words };
	char *rest = sentence->text.s;

	snprintf(rest, sizeof(sentence->text), "%s", text);
	while (rest)
		sentence->words[words.left++] = strsep(&rest, " ");
	return words;
}

static int run_words(struct lab *lab, struct node *node, struct words words, json_t **result,
		     struct error *err)
{
	json_t *shown = NULL;
	int ret = node_is_on(node) ? lab->backend->command(node, words, &shown, err) :
				     fail(err, ENODEV, "the switch is stopped");

	if (ret)
		return fail(err, -ret, "%s: %s", node->name, err->text);
	if (result)
		*result = shown;
	else
		json_decref(shown);
	return 0;
}

static int run_text(struct lab *lab, struct node *node, const char *text, json_t **result,
		    struct error *err)
{
	struct sentence sentence;

	return run_words(lab, node, sentence_split(&sentence, text), result, err);
}

int node_command(struct lab *lab, struct node *node, json_t **result, struct error *err,
		 const char *format, ...)
{
	struct phrase command;
	va_list args;

	va_start(args, format);
	vsnprintf(command.s, sizeof(command.s), format, args);
	va_end(args);
	return run_text(lab, node, command.s, result, err);
}

int node_configure(struct lab *lab, struct node *node, struct error *err, const char *format, ...)
{
	struct phrase command;
	va_list args;

	va_start(args, format);
	vsnprintf(command.s, sizeof(command.s), format, args);
	va_end(args);
	vector_push(&node->configuration, xstrdup(command.s));
	return node->state == NODE_RUNNING ? run_text(lab, node, command.s, NULL, err) : 0;
}

int node_restore(struct lab *lab, struct node *node, struct error *err)
{
	for (u32 i = 0; i < node->configuration.len; i++) {
		const char *command = node->configuration.at[i];
		int ret = run_text(lab, node, command, NULL, err);

		/* What was deleted may have been a call, which is not placed again. */
		if (ret && !(ret == -ENOENT && strstr(command, " del ")))
			return ret;
	}
	return 0;
}

static bool is_show(struct words words)
{
	return words_accept(&words, "show");
}

static bool is_configuration(struct words words)
{
	if (words_accept(&words, "set"))
		return true;
	words_take(&words);
	return words_accept(&words, "add") || words_accept(&words, "del");
}

static int run_on(struct lab *lab, struct node *node, struct words words, struct error *err)
{
	json_t *result = NULL;
	int ret = run_words(lab, node, words, &result, err);

	if (ret)
		return ret;
	if (is_configuration(words))
		vector_push(&node->configuration, xstrdup(phrase_of(words).s));
	if (result && !lab->json) {
		printf("%s: %s\n", node->name, phrase_of(words).s);
		command_print(stdout, words, result);
	}
	if (is_show(words))
		lab_report_more(lab, json_pack("{ss ss sO?}", "command", "show", "switch",
					       node->name, "result", result));
	json_decref(result);
	return 0;
}

static int run_remote(struct lab *lab, const struct step *step, struct error *err)
{
	if (is_show(step->words))
		json_array_clear(lab->results);
	if (step->node)
		return run_on(lab, step->node, step->words, err);

	/* "all" is those that can answer. */
	for (u32 i = 0; i < lab->nodes.len; i++) {
		struct node *node = lab->nodes.at[i];
		int ret = run_on(lab, node, step->words, err);

		if (ret && node->state == NODE_RUNNING)
			return ret;
	}
	return 0;
}

static int check_command(struct words words, struct error *err)
{
	struct request request;
	int ret = request_parse(&request, words, err);

	if (!ret && request.command->venue > VENUE_NODE)
		return fail(err, ENOTSUP, "'%s' is about the machine, which the lab manages itself",
			    phrase_of(words).s);
	return ret;
}

int parse_remote(struct lab *lab, struct words words, struct error *err)
{
	struct step *step = lab_plan(lab, run_remote);
	char *name = xstrdup(words_take(&words));
	struct words target = { (const char *const *)&name, 1 };
	int ret = 0;

	name[strlen(name) - 1] = '\0';
	if (!words_accept(&target, "all"))
		ret = words_node(lab, &target, &step->node, err);
	free(name);
	step->words = words;
	lab->has_result |= is_show(words);
	return ret ?: check_command(words, err);
}
