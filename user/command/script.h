/* SPDX-License-Identifier: GPL-2.0 */
/* A file of commands, one to a line: a configuration, or a lab script. */
#ifndef PNNI_COMMAND_SCRIPT_H
#define PNNI_COMMAND_SCRIPT_H

#include "command/words.h"

#define SCRIPT_MAX_SIZE (16 << 20) /* room for MAX_SPVCS long lines */
#define SCRIPT_MAX_LINE 8192

struct script_line {
	u32 number;	    /* from 1 */
	struct words words; /* at least one */
};

struct script {
	char *name; /* for messages */
	VECTOR(struct script_line) lines;
	void *storage;
};

/*
 * Reads all of @path, or of standard input for "-". Blanks separate words, double quotes keep
 * them, and # starts a comment. An error's text starts with "FILE: " or "FILE:LINE: ".
 */
int script_read(struct script *script, const char *path, struct error *err);
void script_free(struct script *script);

#endif
