// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "command/script.h"
#include "command/text.h"
#include "unit/lib/typing.h"

/* "1:a|b 3:c" for the lines of the file, or else its error without the file's name. */
static const char *read_back(const void *data, size_t len)
{
	static char text[2 * SCRIPT_MAX_LINE];
	int fd = memfd_create("script", 0);
	struct script script;
	struct error err;
	char path[32];

	assert_int_equal(write(fd, data, len), len);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	*text = '\0';
	if (script_read(&script, path, &err)) {
		assert_memory_equal(err.text, path, strlen(path));
		append(text, sizeof(text), "%s", err.text + strlen(path));
	}
	for (u32 i = 0; i < script.lines.len; i++) {
		const struct script_line *line = &script.lines.at[i];

		append(text, sizeof(text), "%s%u", i ? " " : "", line->number);
		for (u32 j = 0; j < line->words.left; j++)
			append(text, sizeof(text), "%c%s", j ? '|' : ':', line->words.at[j]);
	}
	script_free(&script);
	close(fd);
	return text;
}

#define assert_reads(file, lines) assert_string_equal(read_back(file, sizeof(file) - 1), lines)
#define assert_refused(file, cause) assert_has(read_back(file, sizeof(file) - 1), cause)

static void blanks_quotes_and_comments(void **state)
{
	assert_reads("", "");
	assert_reads("  a \t b  \n\n# c\nd # e\nf#g", "1:a|b 4:d 5:f");
	assert_reads("a \"b  # c\" d\"e f\"g \"\" # \"", "1:a|b  # c|de fg|");
	assert_reads("\"Z\u00fcrich\"", "1:Z\u00fcrich");
	assert_refused("a\nb \"c\nd\"\n", ":2: a double quote is not closed");
}

static void every_line_ending_counts_once(void **state)
{
	assert_reads("a b\r\n\r\nc\r\n", "1:a|b 3:c");
	assert_reads("a b\r# x\rc\r", "1:a|b 3:c");
	assert_reads("a\nb\r\nc\rd", "1:a 2:b 3:c 4:d");
}

static void a_byte_order_mark_gives_the_encoding(void **state)
{
	assert_reads("\ufeffa\n\ufeff# joined here\nb", "1:a 3:b");
	assert_reads("\xff\xfex\0 \0\xfc\0\r\0\n\0y\0", "1:x|\u00fc 2:y");
	assert_reads("\xfe\xff\0x\0\n\0y", "1:x 2:y");
	assert_reads("\xff\xfe\0\0x\0\0\0", "1:x");
	assert_refused("\xff\xfex\0y", ": the file starts as UTF-16LE, but is damaged");
}

static void utf16_needs_no_mark(void **state)
{
	assert_reads("x\0 \0\xfc\0", "1:x|\u00fc");
	assert_reads("\0x\0\r\0\n\0y", "1:x 2:y");
	assert_reads("\x41\x01:\0\n\0", "1:\u0141:");
	assert_reads("\x01\x41\0:\0\n", "1:\u0141:");
	assert_refused("x\0\0\0y\0\0\0", ":1: there is a NUL: this is not a text file");
}

static void pasted_spaces_separate_words(void **state)
{
	assert_reads("\u00a0a\u00a0b\u202fc\u3000\n", "1:a|b|c");
}

static void nothing_hides_a_command(void **state)
{
	assert_refused("a\nb\0c\n", ":2: there is a NUL");
	assert_refused("# a\0\nb\n", ":1: there is a NUL");
	assert_refused("a\n# b\u2028c\n", ":2: there is a control character, U+2028");
	assert_refused("a \033[0m\n", ":1: there is a control character, U+001B");
}

static void what_is_not_utf8_is_latin1(void **state)
{
	assert_reads("a # Z\xfcrich \x85\x81\nb", "1:a 2:b");
	assert_reads("Z\xfcrich\xa0\x80\nZ\u00fcrich \xe9",
		     "1:Z\u00fcrich|\u20ac 2:Z\u00fcrich|\u00e9");
}

static void sizes_are_bounded(void **state)
{
	char *text = xzalloc(SCRIPT_MAX_LINE + 1);
	struct script script;
	struct error err;

	memset(text, 'x', SCRIPT_MAX_LINE + 1);
	assert_int_equal(strlen(read_back(text, SCRIPT_MAX_LINE)), strlen("1:") + SCRIPT_MAX_LINE);
	assert_has(read_back(text, SCRIPT_MAX_LINE + 1), ":1: the line is longer than 8192");
	free(text);

	assert_int_equal(script_read(&script, "/dev/zero", &err), -EFBIG);
	assert_string_equal(err.text, "/dev/zero: the file is larger than 16 MiB");
}

static void a_file_that_cannot_be_read_is_named(void **state)
{
	char path[1000] = "/proc/self/none";
	struct script script;
	struct error err;

	assert_int_equal(script_read(&script, "/proc/self/no\nne", &err), -ENOENT);
	assert_string_equal(err.text, "/proc/self/no\\x0ane: No such file or directory");
	assert_int_not_equal(script_read(&script, "/", &err), 0);
	assert_string_equal(err.text, "/: Is a directory");

	while (strlen(path) < 900)
		append(path, sizeof(path), "/deep");
	assert_int_equal(script_read(&script, path, &err), -ENOENT);
	assert_has(err.text, "/deep: No such file or directory");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(blanks_quotes_and_comments),
		cmocka_unit_test(every_line_ending_counts_once),
		cmocka_unit_test(a_byte_order_mark_gives_the_encoding),
		cmocka_unit_test(utf16_needs_no_mark),
		cmocka_unit_test(pasted_spaces_separate_words),
		cmocka_unit_test(nothing_hides_a_command),
		cmocka_unit_test(what_is_not_utf8_is_latin1),
		cmocka_unit_test(sizes_are_bounded),
		cmocka_unit_test(a_file_that_cannot_be_read_is_named),
	};

	return cmocka_run_group_tests_name("script", tests, NULL, NULL);
}
