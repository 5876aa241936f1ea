// SPDX-License-Identifier: GPL-2.0
#include "pnnilab/csv.h"

#define NO_BREAK_SPACE "\u00a0"

/* A comma is the least telling, because it is also some countries' decimal point. */
static char find_separator(const char *line)
{
	bool in_quotes = false, comma = false, tab = false;

	for (; *line; line++) {
		in_quotes ^= *line == '"';
		if (!in_quotes && (*line == ';' || *line == '|'))
			return *line;
		tab |= !in_quotes && *line == '\t' && !comma && line[1];
		comma |= !in_quotes && *line == ',';
	}
	return tab ? '\t' : comma ? ',' : '\0';
}

static size_t blank_at(const char *text)
{
	if (!strncmp(text, NO_BREAK_SPACE, strlen(NO_BREAK_SPACE)))
		return strlen(NO_BREAK_SPACE);
	return *text == ' ' || *text == '\t';
}

static char *trim(char *cell)
{
	char *end;

	while (blank_at(cell))
		cell += blank_at(cell);
	end = cell;
	for (char *at = cell; *at; at += max(blank_at(at), 1))
		if (!blank_at(at))
			end = at + 1;
	*end = '\0';
	return cell;
}

static int split(struct csv *csv, char *line, struct error *err)
{
	char *cell = line, *to = line;
	bool in_quotes = false;

	for (char c = 1; c;) {
		c = *line++;
		if (c == '"' && in_quotes && *line == '"') {
			*to++ = *line++;
		} else if (c == '"') {
			in_quotes = !in_quotes;
		} else if (c && (in_quotes || c != csv->separator)) {
			*to++ = c;
		} else {
			*to++ = '\0';
			vector_push(&csv->cells, trim(cell));
			cell = to;
		}
	}
	return in_quotes ? fail(err, EINVAL, "a double quote is not closed") : 0;
}

int csv_next(struct csv *csv, struct words *row, struct error *err)
{
	for (csv->cells.len = 0; !csv->cells.len && csv->rest;) {
		char *line = strsep(&csv->rest, "\n");

		csv->line++;
		if (*line == '#')
			continue;
		if (!csv->separator)
			csv->separator = find_separator(line);
		if (split(csv, line, err))
			return -EINVAL;
		while (csv->cells.len && !*csv->cells.at[csv->cells.len - 1])
			csv->cells.len--;
	}
	*row = (struct words){ csv->cells.at, csv->cells.len };
	return row->left > 0;
}
