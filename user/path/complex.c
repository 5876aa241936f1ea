// SPDX-License-Identifier: GPL-2.0
/* Turns the nodal state parameters of complex nodes into places and edges (PNNI 5.10.3.3). */
#include "base/map.h"
#include "path/topology.h"

#define NUCLEUS 0

static int by_ports(const void *left, const void *right)
{
	const struct state_entry *a = left, *b = right;

	return compare_u32(a->vertex, b->vertex)	   ?:
		       compare_u32(a->in_port, b->in_port) ?:
							     compare_u32(a->out_port, b->out_port);
}

static int by_ports_then_serial(const void *left, const void *right)
{
	const struct state_entry *a = left, *b = right;

	return by_ports(a, b) ?: compare_u32(a->serial, b->serial);
}

/* PNNI 5.14.9.5: of two for the same ports, the first counts. */
static void sort_states(state_entries *states)
{
	u32 kept = 0;

	vector_sort(states, by_ports_then_serial);
	for (u32 i = 0; i < states->len; i++)
		if (!kept || by_ports(&states->at[kept - 1], &states->at[i]))
			states->at[kept++] = states->at[i];
	states->len = kept;
}

static const struct state_entry *find(const state_entries *states, u32 vertex, u32 in, u32 out)
{
	struct state_entry key = { vertex, in, .out_port = out };

	return states->len ? bsearch(&key, states->at, states->len, sizeof(key), by_ports) : NULL;
}

static void add_inner(struct topology *topology, u32 from_place, u32 to_place,
		      const struct state_entry *forward, const struct state_entry *backward)
{
	struct edge edge = {
		.kind = EDGE_INNER,
		.from = forward->vertex,
		.to = forward->vertex,
		.from_place = from_place,
		.to_place = to_place,
		.reverse = NO_INDEX,
		.way = { forward->metrics, backward->metrics },
	};

	vector_push(&topology->edges, edge);
}

static void add_spokes(struct topology *topology, const state_entries *states, struct edge link)
{
	const struct state_entry *radius = find(states, link.from, NUCLEUS, NUCLEUS);
	const struct state_entry *in = find(states, link.from, link.port, NUCLEUS) ?: radius;
	const struct state_entry *out = find(states, link.from, NUCLEUS, link.port) ?: radius;

	assert(radius);
	add_inner(topology, link.from_place, link.from, in, out);
	add_inner(topology, link.from, link.from_place, out, in);
}

static void add_bypass(struct topology *topology, const state_entries *states,
		       const struct state_entry *there)
{
	const struct state_entry *back =
		find(states, there->vertex, there->out_port, there->in_port);
	const struct edge *in = topology_edge(topology, there->vertex, there->in_port);
	const struct edge *out = topology_edge(topology, there->vertex, there->out_port);

	if (back && in && out && in != out)
		add_inner(topology, in->from_place, out->from_place, there, back);
}

void complex_expand(struct topology *topology, state_entries *states)
{
	struct vertex *vertices = topology->vertices.at;
	u32 links = topology->edges.len;

	sort_states(states);
	/* Until its radius has come, a node is taken to be simple. */
	for (u32 v = 0; v < topology->vertices.len; v++) {
		vertices[v].complex = vertices[v].flags & NODAL_COMPLEX && !vertices[v].ancestor &&
				      find(states, v, NUCLEUS, NUCLEUS);
		vector_push(&topology->owners, v);
	}
	for (u32 i = 0; i < links; i++) {
		struct edge *link = &topology->edges.at[i];

		link->from_place = link->from;
		if (!vertices[link->from].complex)
			continue;
		link->from_place = topology->owners.len;
		vector_push(&topology->owners, link->from);
		add_spokes(topology, states, *link);
	}
	for (u32 i = 0; i < links; i++) {
		struct edge *link = &topology->edges.at[i];

		link->to_place = link->reverse == NO_INDEX ?
					 link->to :
					 topology->edges.at[link->reverse].from_place;
	}
	for (u32 i = 0; i < states->len; i++)
		if (vertices[states->at[i].vertex].complex)
			add_bypass(topology, states, &states->at[i]);
}
