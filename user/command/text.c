// SPDX-License-Identifier: GPL-2.0
#include "command/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

const struct time_unit time_units[] = {
	{ "h", 3600 * FP_SEC },
	{ "min", 60 * FP_SEC },
	{ "s", FP_SEC },
	{ "ms", FP_MSEC },
	{ "us", 1 },
	{},
};

u32 utf8_decode(const char *text, u32 *character)
{
	static const u32 least[] = { [2] = 0x80, [3] = 0x800, [4] = 0x10000 };
	const u8 *octets = (const u8 *)text;
	u32 c = octets[0], len;

	*character = c;
	if (c < 0x80)
		return 1;
	if (c < 0xc0 || c >= 0xf8)
		return 0;

	len = c < 0xe0 ? 2 : c < 0xf0 ? 3 : 4;
	c &= 0x7f >> len;
	for (u32 i = 1; i < len; i++) {
		if ((octets[i] & 0xc0) != 0x80)
			return 0;
		c = c << 6 | (octets[i] & 0x3f);
	}
	if (c < least[len] || c > 0x10ffff || (c >= 0xd800 && c <= 0xdfff))
		return 0;
	*character = c;
	return len;
}

/* C0 and C1, and those of Unicode that break a line or turn its direction. */
bool is_control(u32 character)
{
	return character < 0x20 || (character >= 0x7f && character < 0xa0) ||
	       (character >= 0x2028 && character <= 0x202e) ||
	       (character >= 0x2066 && character <= 0x2069);
}

static void escape(char *to, size_t size, const char *text, bool ascii)
{
	size_t used = 0;

	while (*text && used + sizeof("\\U0010ffff...") <= size) {
		u32 c, len = utf8_decode(text, &c);

		if (!len || (c < 0x80 && is_control(c)))
			used += sprintf(to + used, "\\x%02x", c);
		else if (is_control(c) || (ascii && c >= 0x80))
			used += sprintf(to + used, c > 0xffff ? "\\U%08x" : "\\u%04x", c);
		else
			used = (char *)mempcpy(to + used, text, len) - to;
		text += max(len, 1);
	}
	snprintf(to + used, size - used, "%s", *text ? "..." : "");
}

struct word_text quoted(const char *word)
{
	struct word_text text = { "'" };

	escape(text.s + 1, sizeof(text.s) - 2, word, true);
	append(text.s, sizeof(text.s), "'");
	return text;
}

struct line_text printable(const char *text)
{
	struct line_text line;

	escape(line.s, sizeof(line.s), text, false);
	return line;
}

json_t *json_printable(const char *text)
{
	return json_string(printable(text).s);
}

struct line_text option_fault(int returned, char *const *argv)
{
	/* In the middle of "-xv", optind has not moved on yet. */
	const char *word = argv[optind - 1], letter[] = { '-', optopt, '\0' };
	struct line_text text;

	snprintf(text.s, sizeof(text.s), "%s %s",
		 quoted(optopt && strncmp(word, "--", 2) ? letter : word).s,
		 returned == ':' ? "needs a value" : "is not an option");
	return text;
}

struct word_text time_text(u64 us)
{
	const struct time_unit *unit = time_units;
	struct word_text text = { "0" };

	while (us % unit->us)
		unit++;
	if (us)
		snprintf(text.s, sizeof(text.s), "%llu%s", us / unit->us, unit->name);
	return text;
}

struct word_text percent_text(u32 ppm)
{
	struct word_text text;

	snprintf(text.s, sizeof(text.s), "%g%%", ppm / 10000.0);
	return text;
}

const char *name_in(const char *const *names, u32 index)
{
	for (; *names && index; index--)
		names++;
	return *names ?: "unknown";
}

void append(char *buffer, size_t size, const char *format, ...)
{
	size_t used = strlen(buffer);
	va_list args;

	va_start(args, format);
	vsnprintf(buffer + used, size - used, format, args);
	va_end(args);
}
