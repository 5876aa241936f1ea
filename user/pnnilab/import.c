// SPDX-License-Identifier: GPL-2.0
/* From the nodes and edges of a network file to switches and links. */
#include <math.h>

#include "command/textfile.h"
#include "pnnilab/graph.h"
#include "pnnilab/lab.h"

#define CELL_BITS (53 * 8)
#define EARTH_RADIUS_KM 6371.0
#define FIBRE_US_PER_KM 5

enum oddity {
	ODD_ID,
	ODD_POSITION,
	ODD_SPEED,
	ODD_LOOP,
	ODD_RETURN,
	ODDITIES
};

static const char *const oddity_texts[ODDITIES] = {
	[ODD_ID] = "ids changed to make a name",
	[ODD_POSITION] = "coordinates ignored, being no latitude and longitude",
	[ODD_SPEED] = "speeds ignored, being no positive number",
	[ODD_LOOP] = "self-loops skipped",
	[ODD_RETURN] = "pairs of opposite edges made one link",
};

struct import {
	struct lab *lab;
	const struct graph *graph;
	u32 first_node;
	json_t *names;	  /* a set: those given, and those that need no change */
	json_t *unpaired; /* "FROM TO" gives the links whose directed edge has no opposite yet */
	struct {
		u32 count;
		const struct node *first;
	} odd[ODDITIES];
};

bool is_network_file(const char *path)
{
	const char *suffix = strrchr(path, '.');

	return suffix && (word_is(suffix, ".gml") || word_is(suffix, ".graphml"));
}

static void note(struct import *import, enum oddity oddity, const struct node *node)
{
	if (!import->odd[oddity].count++)
		import->odd[oddity].first = node;
}

static bool plain_name(const char *id, char name[PNNI_NAME_SIZE])
{
	return id && snprintf(name, PNNI_NAME_SIZE, "n%s", id) < PNNI_NAME_SIZE &&
	       fp_name_valid(name);
}

static void make_up_name(struct import *import, const char *id, char name[PNNI_NAME_SIZE])
{
	char stem[PNNI_NAME_SIZE - sizeof(".16384") + 1] = "n";

	for (u32 c, len = 1; *id && len < sizeof(stem) - 1; len++) {
		stem[len] = *id;
		if (!fp_name_valid(stem))
			stem[len] = '_';
		id += max(utf8_decode(id, &c), 1);
	}
	snprintf(name, PNNI_NAME_SIZE, "%s", stem);
	for (u16 n = 2; json_object_get(import->names, name); n++)
		snprintf(name, PNNI_NAME_SIZE, "%s.%u", stem, n);
	json_object_set_new(import->names, name, json_true());
}

static struct position position_of(const struct vertex *vertex)
{
	double latitude = number_of(vertex->values[ATTRIBUTE_LATITUDE] ?: "");
	double longitude = number_of(vertex->values[ATTRIBUTE_LONGITUDE] ?: "");

	/* Some count eastwards all the way round. */
	if (fabs(latitude) <= 90 && longitude >= -180 && longitude <= 360)
		return (struct position){ true, latitude, remainder(longitude, 360) };
	return (struct position){};
}

static int add_switch(struct import *import, const struct vertex *vertex, struct error *err)
{
	const char *id = vertex->values[ATTRIBUTE_ID] ?: "";
	char name[PNNI_NAME_SIZE];
	bool plain = plain_name(vertex->values[ATTRIBUTE_ID], name);
	struct node *node;

	if (!plain)
		make_up_name(import, id, name);
	if (layout_add_node(import->lab, name, err))
		return -EINVAL;
	node = node_find(import->lab, name);
	node->position = position_of(vertex);
	if (!plain)
		note(import, ODD_ID, node);
	if (!node->position.known &&
	    (vertex->values[ATTRIBUTE_LATITUDE] || vertex->values[ATTRIBUTE_LONGITUDE]))
		note(import, ODD_POSITION, node);
	return 0;
}

/* Where nodes have no labels, people put their names in the ids. */
static const char *label_of(const struct vertex *vertex)
{
	const char *id = vertex->values[ATTRIBUTE_ID];

	return vertex->values[ATTRIBUTE_LABEL] ?: id && id[strspn(id, "-0123456789")] ? id : NULL;
}

static struct node *switch_of(const struct import *import, u32 vertex)
{
	return import->lab->nodes.at[import->first_node + vertex];
}

/* Labels come last, so that none stands in the way of a name. */
static int add_switches(struct import *import, struct error *err)
{
	const struct vertex *vertices = import->graph->vertices.at;
	u32 count = import->graph->vertices.len;
	char name[PNNI_NAME_SIZE];

	for (u32 i = 0; i < count; i++)
		if (plain_name(vertices[i].values[ATTRIBUTE_ID], name))
			json_object_set_new(import->names, name, json_true());
	for (u32 i = 0; i < count; i++)
		if (add_switch(import, &vertices[i], err))
			return -EINVAL;
	for (u32 i = 0; i < count; i++)
		if (label_of(&vertices[i]))
			layout_label_node(import->lab, switch_of(import, i),
					  label_of(&vertices[i]));
	return 0;
}

static double haversine(double degrees)
{
	return pow(sin(degrees * M_PI / 360), 2);
}

static double distance_km(const struct position *a, const struct position *b)
{
	double h = haversine(a->latitude - b->latitude) +
		   cos(a->latitude * M_PI / 180) * cos(b->latitude * M_PI / 180) *
			   haversine(a->longitude - b->longitude);

	return 2 * EARTH_RADIUS_KM * asin(sqrt(fmin(h, 1)));
}

static struct link_options options_of(struct import *import, const struct edge *edge)
{
	const struct node *a = switch_of(import, edge->from), *b = switch_of(import, edge->to);
	struct link_options options = DEFAULT_LINK_OPTIONS;
	double bits = number_of(edge->speed ?: "");

	if (bits > 0 && isfinite(bits))
		options.rate_cps = fmin(fmax(floor(bits / CELL_BITS), 1), FP_MAX_RATE);
	else if (edge->speed)
		note(import, ODD_SPEED, a);
	if (a->position.known && b->position.known)
		options.delay_us =
			fmax(round(FIBRE_US_PER_KM * distance_km(&a->position, &b->position)), 1);
	return options;
}

static json_t *unpaired_links(struct import *import, u32 from, u32 to)
{
	char key[32];

	snprintf(key, sizeof(key), "%u %u", from, to);
	if (!json_object_get(import->unpaired, key))
		json_object_set_new(import->unpaired, key, json_array());
	return json_object_get(import->unpaired, key);
}

/* A link carries both directions, so the edge that goes back is the same link. */
static struct link *pair_up(struct import *import, const struct edge *edge)
{
	json_t *opposite = unpaired_links(import, edge->to, edge->from);
	struct link *link;

	if (!json_array_size(opposite)) {
		json_array_append_new(unpaired_links(import, edge->from, edge->to),
				      json_integer(import->lab->links.len));
		return NULL;
	}
	link = import->lab->links.at[json_integer_value(json_array_get(opposite, 0))];
	json_array_remove(opposite, 0);
	return link;
}

static int add_link(struct import *import, const struct edge *edge, struct error *err)
{
	struct node *a = switch_of(import, edge->from), *b = switch_of(import, edge->to);
	struct link_options options;
	struct link *same;

	if (a == b) {
		note(import, ODD_LOOP, a);
		return 0;
	}
	options = options_of(import, edge);
	same = import->graph->directed ? pair_up(import, edge) : NULL;
	if (!same)
		return layout_add_link(import->lab, a, b, &options, err);
	same->options.rate_cps = min(same->options.rate_cps, options.rate_cps);
	note(import, ODD_RETURN, a);
	return 0;
}

static int run_summary(struct lab *lab, const struct step *step, struct error *err)
{
	lab_say(lab, "%s: %u switch%s, %u link%s\n", step->file, step->count,
		step->count == 1 ? "" : "es", step->size, step->size == 1 ? "" : "s");
	return 0;
}

static int add_graph(struct import *import, struct error *err)
{
	struct lab *lab = import->lab;
	u32 links_before = lab->links.len;
	int ret = add_switches(import, err);
	struct step *summary;

	for (u32 i = 0; !ret && i < import->graph->edges.len; i++)
		ret = add_link(import, &import->graph->edges.at[i], err);
	if (ret) {
		textfile_blame(err, lab->file, 0);
		return ret;
	}
	for (enum oddity i = 0; i < ODDITIES; i++)
		if (import->odd[i].count)
			fprintf(stderr, "%s: note: %s: %u, first at %s\n", lab->file,
				oddity_texts[i], import->odd[i].count,
				node_title(import->odd[i].first).s);
	summary = lab_plan(lab, run_summary);
	summary->offline = true;
	summary->count = import->graph->vertices.len;
	summary->size = lab->links.len - links_before;
	return 0;
}

int import_network(struct lab *lab, const char *path, struct error *err)
{
	struct graph graph;
	struct import import = {
		.lab = lab,
		.graph = &graph,
		.first_node = lab->nodes.len,
		.names = json_object(),
		.unpaired = json_object(),
	};
	int ret = graph_read(&graph, path, err) ?: add_graph(&import, err);

	graph_free(&graph);
	json_decref(import.names);
	json_decref(import.unpaired);
	return ret;
}
