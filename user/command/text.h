/* SPDX-License-Identifier: GPL-2.0 */
/* Text from outside, made safe to show. Results are by value, so that they can be arguments. */
#ifndef PNNI_COMMAND_TEXT_H
#define PNNI_COMMAND_TEXT_H

#include <jansson.h>

#include "base/base.h"

struct word_text {
	char s[80];
};

struct line_text {
	char s[1024];
};

/* The length of the character at @text, or 0 if that is not UTF-8. */
u32 utf8_decode(const char *text, u32 *character);
bool is_control(u32 character);

/* In single quotes and all ASCII, so that a look-alike shows: 'e\u0430st'. Cut short with "...". */
struct word_text quoted(const char *word);
/* Valid UTF-8, with escapes for whatever would steer a terminal. */
struct line_text printable(const char *text);
json_t *json_printable(const char *text);

/* What is wrong, after getopt_long() has returned ':' or '?'. Its own messages are not escaped. */
struct line_text option_fault(int returned, char *const *argv);

/* In the largest unit that leaves a whole number: "1500ms", "30min". */
struct word_text time_text(u64 us);
/* "0.25%" */
struct word_text percent_text(u32 ppm);
/* @names ends with NULL. A newer kernel may give an @index past that, which is "unknown". */
const char *name_in(const char *const *names, u32 index);
/* Adds to the string in @buffer as much as fits. */
void append(char *buffer, size_t size, const char *format, ...) __printf(3, 4);

struct time_unit {
	const char *name;
	u64 us;
};

/* From the largest, and ended by one without a name. */
extern const struct time_unit time_units[];

#endif
