// SPDX-License-Identifier: GPL-2.0
/* Reading a network file with igraph, which must neither print nor abort. */
#include <igraph.h>
#include <math.h>

#undef VECTOR /* igraph has one of its own */

#include "command/textfile.h"
#include "pnnilab/graph.h"
#include "pnnilab/lab.h"

#define BLANKS " \t\n"

static const char *const attribute_names[ATTRIBUTES][4] = {
	[ATTRIBUTE_ID] = { "id" },
	[ATTRIBUTE_LABEL] = { "label" },
	[ATTRIBUTE_LATITUDE] = { "Latitude", "lat" },
	[ATTRIBUTE_LONGITUDE] = { "Longitude", "lon", "lng" },
	[ATTRIBUTE_SPEED] = { "LinkSpeedRaw" },
};

/* igraph's handlers take no argument of ours. */
static const char *current_path;
static struct error first_complaint;

enum attribute attribute_named(const char *name)
{
	for (enum attribute attribute = 0; attribute < ATTRIBUTES; attribute++)
		for (const char *const *known = attribute_names[attribute]; *known; known++)
			if (word_is(name, *known))
				return attribute;
	return ATTRIBUTES;
}

const char *attribute_name(enum attribute attribute)
{
	return attribute_names[attribute][0];
}

static void note_error(const char *reason, const char *file, int line, igraph_error_t code)
{
	if (!*first_complaint.text)
		error_set(&first_complaint, "%s", *reason ? reason : igraph_strerror(code));
	IGRAPH_FINALLY_FREE();
}

/* It may not return. Nothing has been started yet, so nothing needs to be undone. */
static void give_up(const char *reason, const char *file, int line)
{
	fprintf(stderr, "%s: igraph cannot read it: %s\n", printable(current_path).s,
		printable(reason).s);
	_Exit(EXIT_BAD_INPUT);
}

/* "Duplicate node id in GML file, line 7." has the line in its midst. */
static int explain_failure(u32 *line, struct error *err)
{
	char *text = first_complaint.text, *at = strstr(text, ", line "), *rest = "";
	size_t len = strcspn(text, "\n");

	text[len - (len && text[len - 1] == '.')] = '\0';
	if (at) {
		*line = strtoul(at + strlen(", line "), &rest, 10);
		*at = '\0';
	}
	return fail(err, EINVAL, "%s%s", printable(text).s, printable(rest).s);
}

static int parse(igraph_t *parsed, char *text, bool is_xml, u32 *line, struct error *err)
{
	char *mended;
	size_t len;
	FILE *stream = must_have(open_memstream(&mended, &len));
	int ret = 0;

	if (is_xml)
		ret = graphml_mend(text, stream, line, err);
	else
		gml_mend(text, stream);
	if (fclose(stream))
		must_have(NULL);
	if (!ret) {
		stream = must_have(fmemopen(mended, len, "r"));
		if (is_xml ? igraph_read_graph_graphml(parsed, stream, 0) :
			     igraph_read_graph_gml(parsed, stream))
			ret = explain_failure(line, err);
		fclose(stream);
	}
	free(mended);
	return ret;
}

static char *trimmed(const char *text)
{
	size_t len;

	text += strspn(text, BLANKS);
	for (len = strlen(text); len && strchr(BLANKS, text[len - 1]);)
		len--;
	return len ? must_have(strndup(text, len)) : NULL;
}

/* In GML, an attribute is a number if it is one everywhere, and NAN where it is missing. */
static char *value_of(const igraph_t *parsed, const char *name, bool of_edge, bool numeric, u32 i)
{
	char text[32];
	double number;

	if (!numeric)
		return trimmed(of_edge ? EAS(parsed, name, i) : VAS(parsed, name, i));
	number = of_edge ? EAN(parsed, name, i) : VAN(parsed, name, i);
	snprintf(text, sizeof(text), "%.16g", number);
	return isnan(number) ? NULL : xstrdup(text);
}

static void take_attribute(struct graph *graph, const igraph_t *parsed, const char *name,
			   bool of_edge, bool numeric)
{
	enum attribute attribute = attribute_named(name);

	if (attribute == ATTRIBUTES || of_edge != (attribute == ATTRIBUTE_SPEED) ||
	    (attribute == ATTRIBUTE_ID && strcmp(name, "id")))
		return;
	for (u32 i = 0; i < (of_edge ? graph->edges.len : graph->vertices.len); i++) {
		char **value = of_edge ? &graph->edges.at[i].speed :
					 &graph->vertices.at[i].values[attribute];

		if (!*value)
			*value = value_of(parsed, name, of_edge, numeric, i);
	}
}

static void take_attributes(struct graph *graph, const igraph_t *parsed, bool of_edge)
{
	igraph_vector_int_t types;
	igraph_strvector_t names;

	if (igraph_strvector_init(&names, 0) || igraph_vector_int_init(&types, 0) ||
	    (of_edge ? igraph_cattribute_list(parsed, NULL, NULL, NULL, NULL, &names, &types) :
		       igraph_cattribute_list(parsed, NULL, NULL, &names, &types, NULL, NULL)))
		must_have(NULL);
	for (igraph_integer_t i = 0; i < igraph_strvector_size(&names); i++)
		take_attribute(graph, parsed, igraph_strvector_get(&names, i), of_edge,
			       igraph_vector_int_get(&types, i) == IGRAPH_ATTRIBUTE_NUMERIC);
	igraph_strvector_destroy(&names);
	igraph_vector_int_destroy(&types);
}

static int take_graph(struct graph *graph, const igraph_t *parsed, struct error *err)
{
	u32 vertices = igraph_vcount(parsed), edges = igraph_ecount(parsed);

	if (!vertices)
		return fail(err, EINVAL, "the graph has no nodes");
	if (vertices > LAB_MAX_NODES)
		return fail(err, ENOSPC, "the graph has %u nodes, and a lab at most %u switches",
			    vertices, LAB_MAX_NODES);
	graph->directed = igraph_is_directed(parsed);
	if (edges > LAB_MAX_LINKS * (graph->directed ? 2U : 1U))
		return fail(err, ENOSPC, "the graph has %u edges, and a lab at most %u links",
			    edges, LAB_MAX_LINKS);

	for (u32 i = 0; i < vertices; i++)
		vector_push(&graph->vertices, (struct vertex){});
	for (u32 i = 0; i < edges; i++) {
		igraph_integer_t from, to;

		igraph_edge(parsed, i, &from, &to);
		vector_push(&graph->edges, ((struct edge){ .from = from, .to = to }));
	}
	take_attributes(graph, parsed, false);
	take_attributes(graph, parsed, true);
	return 0;
}

/* By what is in it, because GraphML gets saved as ".gml" too. */
static int take_text(struct graph *graph, char *text, u32 *line, struct error *err)
{
	char first = text[strspn(text, BLANKS)];
	igraph_t parsed;
	int ret;

	if (!first)
		return fail(err, EINVAL, "the file is empty");
	ret = parse(&parsed, text, first == '<', line, err);
	if (ret)
		return ret;
	ret = take_graph(graph, &parsed, err);
	igraph_destroy(&parsed);
	return ret;
}

int graph_read(struct graph *graph, const char *path, struct error *err)
{
	u32 line = 0;
	char *text;
	int ret = textfile_read(path, GRAPH_MAX_SIZE, &text, err);

	*graph = (struct graph){};
	if (ret)
		return ret;
	current_path = path;
	first_complaint = (struct error){};
	igraph_set_attribute_table(&igraph_cattribute_table);
	igraph_set_warning_handler(igraph_warning_handler_ignore);
	igraph_set_error_handler(note_error);
	igraph_set_fatal_handler(give_up);
	ret = take_text(graph, text, &line, err);
	if (ret)
		textfile_blame(err, printable(path).s, line);
	free(text);
	return ret;
}

void graph_free(struct graph *graph)
{
	for (u32 i = 0; i < graph->vertices.len; i++)
		for (int j = 0; j < VERTEX_ATTRIBUTES; j++)
			free(graph->vertices.at[i].values[j]);
	for (u32 i = 0; i < graph->edges.len; i++)
		free(graph->edges.at[i].speed);
	vector_free(&graph->vertices);
	vector_free(&graph->edges);
}
