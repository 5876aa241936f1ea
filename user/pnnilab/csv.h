/* Rows of cells, as spreadsheets write them. */
#ifndef PNNI_PNNILAB_CSV_H
#define PNNI_PNNILAB_CSV_H

#include "command/words.h"

/* Cells are cut out of the text where they lie. Set @rest, and free @cells. */
struct csv {
	char *rest;
	char separator; /* 0 until a row has shown it */
	u32 line;	/* of the row in hand */
	VECTOR(const char *) cells;
};

/*
 * Gives the next row that is not empty or a comment, without blanks around its cells or empty cells
 * at its end. Returns 1, 0 after the last, or a negative errno.
 */
int csv_next(struct csv *csv, struct words *row, struct error *err);

#endif
