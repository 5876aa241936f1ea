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

/* @words have been checked. */
static const struct command *command_of(struct words words)
{
	struct request request;
	struct error err;

	request_parse(&request, words, &err);
	return request.command;
}

static bool is_deletion(const struct command *command)
{
	return command->name[1] && word_is(command->name[1], "del");
}

static bool is_configuration(const struct command *command)
{
	return command->stage != STAGE_NEVER || is_deletion(command);
}

int node_restore(struct lab *lab, struct node *node, struct error *err)
{
	for (u32 i = 0; i < node->configuration.len; i++) {
		struct sentence sentence;
		struct words words = sentence_split(&sentence, node->configuration.at[i]);
		int ret = run_words(lab, node, words, NULL, err);

		/* What was deleted may have been a call, which is not placed again. */
		if (ret && !(ret == -ENOENT && is_deletion(command_of(words))))
			return ret;
	}
	return 0;
}

/* A step's words, with an address where the script has named a switch for it. */
struct remote {
	struct words words;
	struct id_text address;
};

static struct remote *remote_new(const struct step *step)
{
	struct remote *remote = xzalloc(sizeof(*remote));
	const char **words = xmemdup(step->words.at, step->words.left * sizeof(*words));

	if (step->called) {
		struct aesa host = port_address(&step->called->address, HOST_PORT);

		remote->address = aesa_text(&host);
		words[1] = remote->address.s;
	}
	remote->words = (struct words){ words, step->words.left };
	return remote;
}

static void remote_free(struct remote *remote)
{
	free((void *)remote->words.at);
	free(remote);
}

static void print_result(struct lab *lab, struct words words, const json_t *result)
{
	json_t *named = with_switch_names(lab, result);

	command_print(stdout, words, named);
	json_decref(named);
}

static int run_on(struct lab *lab, struct node *node, const struct step *step, struct words words,
		  struct error *err)
{
	const struct command *command = command_of(words);
	json_t *result = NULL;
	int ret = run_words(lab, node, words, &result, err);

	if (ret)
		return ret;
	if (is_configuration(command))
		vector_push(&node->configuration, xstrdup(phrase_of(words).s));
	if (result && !lab->json) {
		printf("%s: %s\n", node->name, phrase_of(step->words).s);
		print_result(lab, words, result);
	}
	if (command->layout)
		lab_report_more(lab, json_pack("{ss ss sO?}", "command", command->name[0], "switch",
					       node->name, "result", result));
	json_decref(result);
	return 0;
}

/* "all" is those that can answer. */
static int run_on_all(struct lab *lab, const struct step *step, struct words words,
		      struct error *err)
{
	for (u32 i = 0; i < lab->nodes.len; i++) {
		struct node *node = lab->nodes.at[i];
		int ret = run_on(lab, node, step, words, err);

		if (ret && node->state == NODE_RUNNING)
			return ret;
	}
	return 0;
}

static int run_remote(struct lab *lab, const struct step *step, struct error *err)
{
	struct remote *remote = remote_new(step);
	int ret;

	if (command_of(remote->words)->layout)
		json_array_clear(lab->results);
	ret = step->node ? run_on(lab, step->node, step, remote->words, err) :
			   run_on_all(lab, step, remote->words, err);
	remote_free(remote);
	return ret;
}

static int check_command(struct lab *lab, struct step *step, struct words words, struct error *err)
{
	struct phrase phrase = phrase_of(words);
	struct request request;
	int ret = request_parse(&request, words, err);

	if (ret)
		return ret;
	if (request.command->venue > VENUE_NODE)
		return fail(err, ENOTSUP, "'%s' is about the machine, which the lab manages itself",
			    phrase.s);
	if (is_configuration(request.command) && strlen(phrase.s) == sizeof(phrase.s) - 1)
		return fail(err, E2BIG, "a command that the lab keeps has at most %zu octets",
			    sizeof(phrase.s) - 2);
	step->configures = request.command->stage != STAGE_NEVER;
	lab->has_deleted |= is_deletion(request.command);
	lab->has_result |= request.command->layout != NULL;
	return 0;
}

/* What is neither a switch nor made of an address's characters is taken for a misspelt switch. */
static int find_called(struct lab *lab, struct step *step, struct error *err)
{
	struct words words = step->words;
	const char *word = words_accept(&words, "explain") ? words_take(&words) : NULL;

	if (!word || word_is(word, "help"))
		return 0;
	if (!node_find(lab, word) && !word[strspn(word, "0123456789abcdefABCDEFxX.+")])
		return 0;
	return node_lookup(lab, word, &step->called, err);
}

static int find_target(struct lab *lab, struct step *step, const char *word, struct error *err)
{
	char *name = must_have(strndup(word, strlen(word) - strlen(":")));
	int ret = word_is(name, "all") ? 0 : node_lookup(lab, name, &step->node, err);

	free(name);
	return ret;
}

int parse_remote(struct lab *lab, struct words words, struct error *err)
{
	struct step *step = lab_plan(lab, run_remote);
	const char *target = words_take(&words);
	struct remote *remote;
	int ret;

	step->words = words;
	step->count = lab->nodes.len;
	ret = find_target(lab, step, target, err) ?: find_called(lab, step, err);
	if (ret)
		return ret;
	remote = remote_new(step);
	ret = check_command(lab, step, remote->words, err);
	remote_free(remote);
	return ret;
}
