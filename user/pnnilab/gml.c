// SPDX-License-Identifier: GPL-2.0
/* GML for igraph, which knows only XML's five entities, and comments only in the first column. */
#include <libxml/HTMLparser.h>
#include <libxml/parserInternals.h>

#include "pnnilab/graph.h"

#define MAX_ENTITY_LEN 10

/* The character that "&uuml;", "&#252;" or "&#xfc;" at @text stands for, or 0. */
static u32 entity_at(const char *text, size_t *len)
{
	char name[MAX_ENTITY_LEN + 1] = "", *end;
	const htmlEntityDesc *known;
	unsigned long c;

	*len = strcspn(text + 1, ";&\"");
	if (*len > MAX_ENTITY_LEN || text[*len + 1] != ';')
		return 0;
	memcpy(name, text + 1, *len);
	*len += strlen("&;");
	if (*name != '#') {
		known = htmlEntityLookup((const xmlChar *)name);
		return known ? known->value : 0;
	}
	c = name[1] == 'x' || name[1] == 'X' ? strtoul(name + 2, &end, 16) :
					       strtoul(name + 1, &end, 10);
	return !*end && c >= ' ' && IS_CHAR(c) ? c : 0;
}

/* Returns how much of @text it has dealt with. An ampersand that starts nothing is itself. */
static size_t put_entity(const char *text, FILE *out)
{
	xmlChar octets[4];
	size_t len;
	u32 c = entity_at(text, &len);

	if (!c || c == '&')
		fputs("&amp;", out);
	else if (c == '"')
		fputs("&quot;", out);
	else
		fwrite(octets, 1, xmlCopyCharMultiByte(octets, c), out);
	return c ? len : 1;
}

/* Every line stays where it is, so that igraph's line numbers are the file's. */
void gml_mend(const char *text, FILE *out)
{
	bool in_string = false;

	while (*text) {
		if (in_string && *text == '&') {
			text += put_entity(text, out);
		} else if (!in_string && *text == '#') {
			text += strcspn(text, "\n");
		} else {
			in_string ^= *text == '"';
			fputc(*text++, out);
		}
	}
}
