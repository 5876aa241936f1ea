/* SPDX-License-Identifier: GPL-2.0 */
/* Results for people. Whatever is in a result, what is printed is safe for a terminal. */
#ifndef PNNI_COMMAND_PRINT_H
#define PNNI_COMMAND_PRINT_H

#include "command/table.h"

/* What a row makes of one column. Empty if the row lacks a member that the column names. */
struct line_text cell_text(const struct column *column, const json_t *row);

void print_table(FILE *out, const struct column *columns, const json_t *rows);
/* A line for each column that is not empty. */
void print_record(FILE *out, const struct column *columns, const json_t *object);
/* A line for each member but @title, and a column for each of @objects, headed by its @title. */
void print_sideways(FILE *out, const json_t *objects, const char *title);

#endif
