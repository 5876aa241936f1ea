// SPDX-License-Identifier: GPL-2.0
/* The demand matrix: how many erlangs each switch offers to each other one. */
#include <math.h>

#include "command/script.h"
#include "command/textfile.h"
#include "pnnilab/csv.h"
#include "pnnilab/load.h"

struct sheet {
	struct lab *lab;
	struct csv csv;
	bool begun;		       /* titles and headings are past */
	VECTOR(struct node *) columns; /* of a square table */
};

static int add_demand(struct lab *lab, struct node *from, struct node *to, const char *word,
		      struct error *err)
{
	struct pair_demand demand = { .node = { from, to }, .sum = number_of(word) };

	if (!(demand.sum >= 0 && demand.sum <= LOAD_MAX_ERLANGS)) {
		words_refuse(err, "a demand", word, "from 0 to %u erlangs", LOAD_MAX_ERLANGS);
		return -EINVAL;
	}
	/* Measured matrices have a diagonal, which loads no link. */
	if (!demand.sum || from == to)
		return 0;
	if (lab->demands.len == LOAD_MAX_DEMANDS)
		return fail(err, ENOSPC, "a lab has at most %u demands", LOAD_MAX_DEMANDS);
	if (lab->demands.len > lab->first_demand)
		demand.sum += lab->demands.at[lab->demands.len - 1].sum;
	vector_push(&lab->demands, demand);
	return 0;
}

/* "1,5" is one and a half, but "1,500" depends on the country. */
static int add_cell(struct lab *lab, struct node *from, struct node *to, const char *cell,
		    struct error *err)
{
	const char *comma = strchr(cell, ',');
	char *number;
	int ret;

	if (!*cell || !strcmp(cell, "-"))
		return 0;
	if (!comma || strchr(cell, '.') || strchr(comma + 1, ','))
		return add_demand(lab, from, to, cell, err);
	if (strlen(comma) == strlen(",000") && *cell != '0' && comma - cell <= 3)
		return fail(err, EINVAL,
			    "%s may be thousands or a fraction: write it without a comma",
			    quoted(cell).s);
	number = xstrdup(cell);
	number[comma - cell] = '.';
	ret = add_demand(lab, from, to, number, err);
	free(number);
	return ret;
}

static int take_triple(struct sheet *sheet, struct words row, struct error *err)
{
	struct node *from, *to;

	if (row.left < 2 || row.left > 3)
		return fail(err, EINVAL, "a row has 3 cells (from, to, erlangs), not %u", row.left);
	if (words_node(sheet->lab, &row, &from, err) || words_node(sheet->lab, &row, &to, err))
		return -ENOENT;
	return add_cell(sheet->lab, from, to, words_take(&row) ?: "", err);
}

static int take_table_row(struct sheet *sheet, struct words row, struct error *err)
{
	struct node *from;
	int ret = words_node(sheet->lab, &row, &from, err);

	if (!ret && row.left > sheet->columns.len)
		return fail(err, EINVAL, "the row has %u numbers, but the table only %u columns",
			    row.left, sheet->columns.len);
	for (u32 i = 0; !ret && i < row.left; i++)
		ret = add_cell(sheet->lab, from, sheet->columns.at[i], row.at[i], err);
	return ret;
}

static int take_columns(struct sheet *sheet, struct words row, struct error *err)
{
	struct node *node;

	for (words_take(&row); row.left;) {
		if (words_node(sheet->lab, &row, &node, err))
			return -ENOENT;
		vector_push(&sheet->columns, node);
	}
	return 0;
}

static int take_row(struct sheet *sheet, struct words row, struct error *err)
{
	u32 switches = 0, numbers = 0;

	if (sheet->begun)
		return (sheet->columns.len ? take_table_row : take_triple)(sheet, row, err);
	for (u32 i = 0; i < row.left; i++) {
		bool is_switch = node_find(sheet->lab, row.at[i]);

		switches += is_switch;
		numbers += !is_switch && !isnan(number_of(row.at[i]));
	}
	sheet->begun = switches || (numbers && row.left >= 3);
	if (!sheet->begun) {
		sheet->csv.separator = '\0';
		return 0;
	}
	if (!numbers && !node_find(sheet->lab, row.at[0]))
		return take_columns(sheet, row, err);
	return take_triple(sheet, row, err);
}

static int take_sheet(struct lab *lab, char *text, const char *path, struct error *err)
{
	struct sheet sheet = { .lab = lab, .csv.rest = text };
	u32 before = lab->demands.len;
	struct words row;
	int ret;

	while ((ret = csv_next(&sheet.csv, &row, err)) > 0 && !(ret = take_row(&sheet, row, err)))
		;
	if (!ret && lab->demands.len == before) {
		ret = fail(err, EINVAL, "it has no demand between two of the lab's switches");
		sheet.csv.line = 0;
	}
	if (ret)
		textfile_blame(err, printable(path).s, sheet.csv.line);
	vector_free(&sheet.csv.cells);
	vector_free(&sheet.columns);
	return ret;
}

/* From where the script is, so that the two can be moved together. */
static int read_sheet(struct lab *lab, const char *name, struct error *err)
{
	const char *slash = *name == '/' ? NULL : strrchr(lab->path, '/');
	char *path, *text;
	int ret;

	if (asprintf(&path, "%.*s%s", slash ? (int)(slash + 1 - lab->path) : 0, lab->path, name) <
	    0)
		return fail(err, ENOMEM, "out of memory");
	ret = textfile_read(path, SCRIPT_MAX_SIZE, &text, err) ?: take_sheet(lab, text, path, err);
	free(text);
	free(path);
	return ret;
}

int parse_demand(struct lab *lab, struct words *words, struct error *err)
{
	struct node *pair[2];

	if (words->left == 1 && words_accept(words, "clear")) {
		lab->first_demand = lab->demands.len;
		return 0;
	}
	if (words->left == 2 && words_accept(words, "file"))
		return read_sheet(lab, words_take(words), err);
	if (words->left < 3)
		return fail(err, EINVAL, "'demand' takes 'A B ERLANGS', 'file FILE' or 'clear'");
	return words_pair(lab, words, pair, err) ?:
		       add_demand(lab, pair[0], pair[1], words_take(words), err);
}
