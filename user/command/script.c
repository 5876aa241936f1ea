// SPDX-License-Identifier: GPL-2.0
#include "command/script.h"

#include <iconv.h>
#include <stdio.h>

#include "command/text.h"

#define READ_STEP 65536

/* Words are cut out of the text where they lie. */
struct storage {
	char *text; /* with a NUL after its end */
	size_t len;
	VECTOR(const char *) words;
};

/* UTF-32LE's mark starts with UTF-16LE's, so it comes first. */
static const struct encoding {
	const char *name;
	const char *mark;
	u32 mark_len;
} encodings[] = {
	{ "UTF-32LE", "\xff\xfe\0\0", 4 },
	{ "UTF-32BE", "\0\0\xfe\xff", 4 },
	{ "UTF-16LE", "\xff\xfe", 2 },
	{ "UTF-16BE", "\xfe\xff", 2 },
};

static int read_stream(struct storage *storage, FILE *file, struct error *err)
{
	size_t got;

	do {
		storage->text = xreallocarray(storage->text, storage->len + READ_STEP + 1, 1);
		got = fread(storage->text + storage->len, 1, READ_STEP, file);
		storage->len += got;
		if (storage->len > SCRIPT_MAX_SIZE)
			return fail(err, EFBIG, "the file is larger than %u MiB",
				    SCRIPT_MAX_SIZE >> 20);
	} while (got == READ_STEP);

	storage->text[storage->len] = '\0';
	return ferror(file) ? fail(err, EIO, "%s", strerror(errno)) : 0;
}

static int read_file(struct storage *storage, const char *path, struct error *err)
{
	FILE *file;
	int ret;

	if (!strcmp(path, "-"))
		return read_stream(storage, stdin, err);

	file = fopen(path, "re");
	if (!file) {
		ret = errno;
		return fail(err, ret ?: EIO, "%s", strerror(ret));
	}
	ret = read_stream(storage, file, err);
	fclose(file);
	return ret;
}

static int convert(struct storage *storage, const char *encoding, struct error *err)
{
	size_t in_left = storage->len, out_left = 2 * storage->len;
	iconv_t converter = iconv_open("UTF-8", encoding);
	char *in = storage->text, *text, *out;

	if ((long)converter == -1)
		return fail(err, EILSEQ, "the file is in %s: save it as UTF-8", encoding);

	text = xzalloc(out_left + 1);
	out = text;
	iconv(converter, &in, &in_left, &out, &out_left);
	iconv_close(converter);
	free(storage->text);
	storage->text = text;
	storage->len = out - text;
	if (in_left)
		return fail(err, EILSEQ, "the file starts as %s, but is damaged or cut short",
			    encoding);
	return 0;
}

static int decode(struct storage *storage, struct error *err)
{
	for (const struct encoding *e = encodings; e < encodings + ARRAY_SIZE(encodings); e++)
		if (storage->len >= e->mark_len && !memcmp(storage->text, e->mark, e->mark_len))
			return convert(storage, e->name, err);
	return 0;
}

/* With the spaces that come of pasting from a web page. */
static bool is_blank(u32 c)
{
	return c == ' ' || c == '\t' || c == 0xa0 || (c >= 0x2000 && c <= 0x200a) || c == 0x202f ||
	       c == 0x3000;
}

static int check_character(u32 c, u32 len, struct error *err)
{
	if (!len)
		return fail(err, EILSEQ, "octet 0x%02x is not UTF-8: save the file as UTF-8", c);
	if (c != '\t' && is_control(c))
		return fail(err, EILSEQ, "there is a control character, U+%04X", c);
	return 0;
}

/*
 * A comment may be in any code page. But an editor may show a control character as a line break,
 * and what follows it as a command.
 */
static int check_comment(const char *text, struct error *err)
{
	for (u32 c, len; *text; text += max(len, 1)) {
		len = utf8_decode(text, &c);
		if (len && check_character(c, len, err))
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
		if (check_character(c, len, err))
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

/* Takes the line at *@at, which ends with LF, CR LF, CR or the file. */
static int take_line(struct script *script, char **at, u32 number, struct error *err)
{
	static const char byte_order_mark[] = "\xef\xbb\xbf";
	struct storage *storage = script->storage;
	struct script_line taken = { .number = number };
	char *line = *at, *end = line + strcspn(line, "\r\n");
	u32 before = storage->words.len;
	int ret;

	if (!*end && end < storage->text + storage->len)
		return fail(err, EILSEQ, "there is a NUL: if this is UTF-16, save it as UTF-8");
	if (end - line > SCRIPT_MAX_LINE)
		return fail(err, E2BIG, "the line is longer than %u octets", SCRIPT_MAX_LINE);
	*at = end + (end[0] == '\r' && end[1] == '\n' ? 2 : 1);
	*end = '\0';

	/* On any line, because files get concatenated. */
	while (!strncmp(line, byte_order_mark, strlen(byte_order_mark)))
		line += strlen(byte_order_mark);

	ret = split(storage, line, err);
	taken.words.left = storage->words.len - before;
	if (taken.words.left)
		vector_push(&script->lines, taken);
	return ret;
}

static int take_lines(struct script *script, u32 *number, struct error *err)
{
	struct storage *storage = script->storage;
	u32 first = 0;

	for (char *at = storage->text; at < storage->text + storage->len;) {
		int ret = take_line(script, &at, ++*number, err);

		if (ret)
			return ret;
	}
	/* Only now has the vector of words stopped moving. */
	for (u32 i = 0; i < script->lines.len; i++) {
		script->lines.at[i].words.at = &storage->words.at[first];
		first += script->lines.at[i].words.left;
	}
	return 0;
}

/* The end of a long name, so that it cannot push the cause out of a struct error. */
static void locate(struct error *err, const char *name, u32 number)
{
	size_t room = sizeof(err->text) - strlen(err->text) - sizeof("...:4294967295: ");
	size_t cut = strlen(name) > room ? strlen(name) - room : 0;
	char line[16] = "";

	while ((name[cut] & 0xc0) == 0x80)
		cut++;
	if (number)
		snprintf(line, sizeof(line), ":%u", number);
	error_set(err, "%s%s%s: %s", cut ? "..." : "", name + cut, line, err->text);
}

int script_read(struct script *script, const char *path, struct error *err)
{
	struct storage *storage = xzalloc(sizeof(*storage));
	u32 number = 0;
	int ret;

	*script = (struct script){ .name = xstrdup(printable(path).s), .storage = storage };
	ret = read_file(storage, path, err) ?: decode(storage, err);
	if (!ret)
		ret = take_lines(script, &number, err);
	if (ret) {
		locate(err, script->name, number);
		script_free(script);
	}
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
