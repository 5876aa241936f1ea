// SPDX-License-Identifier: GPL-2.0
#include "command/print.h"

#include <err.h>
#include <libsmartcols.h>
#include <sysexits.h>

#define SIDEWAYS_COLUMNS 6

static const json_t *follow(const json_t *value, const char *path, size_t len)
{
	const char *end = path + len;

	for (; path < end; path += len + 1) {
		len = strcspn(path, ".}");
		value = json_object_getn(value, path, len);
	}
	return value;
}

static void append_scalar(struct line_text *text, const json_t *value, enum cell_style style)
{
	static const char *const truth[2][2] = { { "no", "yes" }, { "down", "up" } };

	if (json_is_boolean(value))
		append(text->s, sizeof(text->s), "%s",
		       truth[style == CELL_UP_DOWN][json_is_true(value)]);
	else if (json_is_integer(value))
		append(text->s, sizeof(text->s), "%lld", json_integer_value(value));
	else if (json_is_string(value))
		append(text->s, sizeof(text->s), "%s", printable(json_string_value(value)).s);
}

static bool ends_with(const char *start, const char *end, const char *suffix)
{
	size_t len = strlen(suffix);

	return (size_t)(end - start) >= len && !memcmp(end - len, suffix, len);
}

/* A member's name says its unit, so people can be shown "20ms" and "1%". */
static void append_member(struct line_text *text, const json_t *value, const char *name,
			  const char *end, enum cell_style style)
{
	const json_t *element;
	size_t i;

	if (ends_with(name, end, "_us"))
		append(text->s, sizeof(text->s), "%s", time_text(json_integer_value(value)).s);
	else if (ends_with(name, end, "_ppm"))
		append(text->s, sizeof(text->s), "%s", percent_text(json_integer_value(value)).s);
	else
		append_scalar(text, value, style);

	json_array_foreach(value, i, element) {
		if (i)
			append(text->s, sizeof(text->s), style == CELL_LINES ? "\n" : ",");
		append_scalar(text, element, style);
	}
}

struct line_text cell_text(const struct column *column, const json_t *row)
{
	const char *at = column->cell, *end = strchrnul(at, '|'), *open;
	struct line_text text = {};

	while ((open = memchr(at, '{', end - at))) {
		const char *close = strchr(open, '}');
		const json_t *value = follow(row, open + 1, close - open - 1);

		if (value && !json_is_null(value)) {
			append(text.s, sizeof(text.s), "%.*s", (int)(open - at), at);
			append_member(&text, value, open, close, column->style);
			at = close + 1;
		} else {
			*text.s = '\0';
			at = end + !!*end;
			end = strchrnul(at, '|');
		}
	}
	append(text.s, sizeof(text.s), "%.*s", (int)(end - at), at);
	return text;
}

static struct libscols_table *table_new(FILE *out)
{
	struct libscols_table *table = scols_new_table();

	if (!table)
		errx(EX_OSERR, "out of memory");
	scols_table_set_stream(table, out);
	scols_table_set_column_separator(table, "  ");
	/* An ID that was cut to fit the terminal would be worse than a line that wraps. */
	scols_table_set_termforce(table, SCOLS_TERMFORCE_NEVER);
	/* Cells have been through printable(), and need no second round of backslashes. */
	scols_table_enable_noencoding(table, true);
	return table;
}

static void table_finish(struct libscols_table *table)
{
	scols_print_table(table);
	scols_unref_table(table);
}

void print_table(FILE *out, const struct column *columns, const json_t *rows)
{
	struct libscols_table *table = table_new(out);
	const json_t *row;
	size_t i;

	for (const struct column *column = columns; column->heading; column++)
		scols_table_new_column(table, column->heading, 0,
				       column->style == CELL_RIGHT ? SCOLS_FL_RIGHT : 0);
	json_array_foreach(rows, i, row) {
		struct libscols_line *line = scols_table_new_line(table, NULL);

		for (const struct column *column = columns; column->heading; column++) {
			struct line_text text = cell_text(column, row);

			scols_line_set_data(line, column - columns, *text.s ? text.s : "-");
		}
	}
	table_finish(table);
}

void print_record(FILE *out, const struct column *columns, const json_t *object)
{
	int width = 0;

	for (const struct column *column = columns; column->heading; column++)
		width = max(width, (int)strlen(column->heading));

	for (const struct column *column = columns; column->heading; column++) {
		struct line_text text = cell_text(column, object);
		const char *heading = column->heading;
		char *rest;

		for (char *line = strtok_r(text.s, "\n", &rest); line;
		     line = strtok_r(NULL, "\n", &rest), heading = "")
			fprintf(out, "%-*s  %s\n", width, heading, line);
	}
}

static void print_some_sideways(FILE *out, const json_t *objects, const char *title, size_t first,
				size_t count)
{
	struct libscols_table *table = table_new(out);
	const char *member;
	json_t *unused;

	scols_table_new_column(table, "COUNTER", 0, 0);
	for (size_t i = first; i < first + count; i++) {
		struct line_text text = {};

		append_scalar(&text, json_object_get(json_array_get(objects, i), title), CELL_TEXT);
		scols_table_new_column(table, text.s, 0, SCOLS_FL_RIGHT);
	}
	json_object_foreach(json_array_get(objects, first), member, unused) {
		struct libscols_line *line;

		if (!strcmp(member, title))
			continue;
		line = scols_table_new_line(table, NULL);
		scols_line_set_data(line, 0, printable(member).s);
		for (size_t i = 0; i < count; i++) {
			const json_t *object = json_array_get(objects, first + i);
			struct line_text text = {};

			append_scalar(&text, json_object_get(object, member), CELL_RIGHT);
			scols_line_set_data(line, i + 1, text.s);
		}
	}
	table_finish(table);
}

void print_sideways(FILE *out, const json_t *objects, const char *title)
{
	size_t count = json_array_size(objects);

	for (size_t first = 0; first < count; first += SIDEWAYS_COLUMNS) {
		if (first)
			fputc('\n', out);
		print_some_sideways(out, objects, title, first,
				    min(count - first, SIDEWAYS_COLUMNS));
	}
}
