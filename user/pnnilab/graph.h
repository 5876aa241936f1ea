/*
 * A network file as it was written, before it becomes switches and links. igraph parses it, once
 * gml.c or graphml.c has mended what igraph would refuse or misread.
 */
#ifndef PNNI_PNNILAB_GRAPH_H
#define PNNI_PNNILAB_GRAPH_H

#include <stdio.h>

#include "base/base.h"

#define GRAPH_MAX_SIZE (64 << 20)

enum attribute {
	ATTRIBUTE_ID,
	ATTRIBUTE_LABEL,
	ATTRIBUTE_LATITUDE,
	ATTRIBUTE_LONGITUDE,
	VERTEX_ATTRIBUTES,
	ATTRIBUTE_SPEED = VERTEX_ATTRIBUTES,
	ATTRIBUTES
};

/* Values are without blanks around them, and NULL where they are missing or empty. */
struct vertex {
	char *values[VERTEX_ATTRIBUTES];
};

struct edge {
	u32 from, to;
	char *speed;
};

struct graph {
	bool directed;
	VECTOR(struct vertex) vertices;
	VECTOR(struct edge) edges;
};

/* graph.c. An error's text starts with "FILE: " or "FILE:LINE: ". Free it also after a failure. */
int graph_read(struct graph *graph, const char *path, struct error *err);
void graph_free(struct graph *graph);
/* ATTRIBUTES if the lab has no use for it. */
enum attribute attribute_named(const char *name);
const char *attribute_name(enum attribute attribute);

/* gml.c and graphml.c. Each writes @text to @out as igraph needs it. */
void gml_mend(const char *text, FILE *out);
int graphml_mend(char *text, FILE *out, u32 *line, struct error *err);

#endif
