// SPDX-License-Identifier: GPL-2.0
#include "unit/lib/typing.h"

#include <stdio.h>

struct words typed(const char *line)
{
	static const char *storage[64];
	static char copy[1024];
	struct words words = { .at = storage };
	char *rest;

	snprintf(copy, sizeof(copy), "%s", line);
	for (char *word = strtok_r(copy, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
		assert_true(words.left < ARRAY_SIZE(storage));
		storage[words.left++] = word;
	}
	return words;
}

struct aesa typed_address(const char *text)
{
	struct aesa address;
	struct error err;

	assert_int_equal(words_address(&(struct words){ &text, 1 }, "A", &address, &err), 0);
	return address;
}

void check_has(const char *text, const char *part, const char *file, int line)
{
	if (text && strstr(text, part))
		return;
	print_error("\"%s\" is not in \"%s\"\n", part, text ?: "(null)");
	_fail(file, line);
}
