// SPDX-License-Identifier: GPL-2.0
#include "command/script.h"

#include "command/text.h"
#include "command/textfile.h"

/* Words are cut out of the text where they lie. */
struct storage {
	char *text;
	VECTOR(const char *) words;
};

/* With the spaces that come of pasting from a web page. */
static bool is_blank(u32 c)
{
	return c == ' ' || c == '\t' || c == 0xa0 || (c >= 0x2000 && c <= 0x200a) || c == 0x202f ||
	       c == 0x3000;
}

static int check_character(u32 c, struct error *err)
{
	if (c != '\t' && is_control(c))
		return fail(err, EILSEQ, "there is a control character, U+%04X", c);
	return 0;
}

/* An editor may show a control character as a line break, and what follows it as a command. */
static int check_comment(const char *text, struct error *err)
{
	for (u32 c; *text;) {
		text += utf8_decode(text, &c);
		if (check_character(c, err))
			return -EILSEQ;
	}
	return 0;
}

static int split(struct storage *storage, char *line, struct error *err)
{
	bool in_word = false, in_quotes = false;
	char *to = line;

	for (u32 c, len; *line && (*line != '#' || in_quotes); line += len) {
		len = utf8_decode(line, &c);
		if (check_character(c, err))
			return -EILSEQ;

		if (is_blank(c) && !in_quotes) {
			if (in_word)
				*to++ = '\0';
			in_word = false;
			continue;
		}
		if (!in_word)
			vector_push(&storage->words, to);
		in_word = true;
		if (c == '"')
			in_quotes = !in_quotes;
		else
			to = (char *)memmove(to, line, len) + len;
	}
	if (in_quotes)
		return fail(err, EINVAL, "a double quote is not closed");
	if (check_comment(line, err))
		return -EILSEQ;
	*to = '\0';
	return 0;
}

static int take_line(struct script *script, char *line, u32 number, struct error *err)
{
	struct storage *storage = script->storage;
	struct script_line taken = { .number = number };
	u32 before = storage->words.len;
	int ret;

	if (strlen(line) > SCRIPT_MAX_LINE)
		return fail(err, E2BIG, "the line is longer than %u octets", SCRIPT_MAX_LINE);
	ret = split(storage, line, err);
	taken.words.left = storage->words.len - before;
	if (taken.words.left)
		vector_push(&script->lines, taken);
	return ret;
}

static int take_lines(struct script *script, struct error *err)
{
	struct storage *storage = script->storage;
	char *rest = storage->text;
	u32 first = 0;

	for (u32 number = 1; rest; number++) {
		int ret = take_line(script, strsep(&rest, "\n"), number, err);

		if (ret) {
			textfile_blame(err, script->name, number);
			return ret;
		}
	}
	/* Only now has the vector of words stopped moving. */
	for (u32 i = 0; i < script->lines.len; i++) {
		script->lines.at[i].words.at = &storage->words.at[first];
		first += script->lines.at[i].words.left;
	}
	return 0;
}

int script_read(struct script *script, const char *path, struct error *err)
{
	struct storage *storage = xzalloc(sizeof(*storage));
	int ret;

	*script = (struct script){ .name = xstrdup(printable(path).s), .storage = storage };
	ret = textfile_read(path, SCRIPT_MAX_SIZE, &storage->text, err) ?: take_lines(script, err);
	if (ret)
		script_free(script);
	return ret;
}

void script_free(struct script *script)
{
	struct storage *storage = script->storage;

	if (storage) {
		vector_free(&storage->words);
		free(storage->text);
		free(storage);
	}
	vector_free(&script->lines);
	free(script->name);
	*script = (struct script){};
}
