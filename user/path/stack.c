// SPDX-License-Identifier: GPL-2.0
/* From a path to its DTLs (PNNI A2.1, A2.2). */
#include "path/topology.h"

/* The port of @ancestor that stands for @uplink, or 0 if it has yet to advertise one. */
static u32 port_for(const struct topology *topology, const struct node_id *ancestor,
		    const struct edge *uplink)
{
	u32 v = topology_find(topology, ancestor);

	if (!uplink || uplink->kind != EDGE_UPLINK || v == NO_INDEX)
		return 0;
	for (u32 i = 0; i < topology->vertices.at[v].edge_count; i++) {
		const struct edge *edge =
			&topology->edges.at[topology->vertices.at[v].first_edge + i];
		const struct node_id *next = edge_next(topology, edge);

		if (next && node_id_equal(next, edge_next(topology, uplink)) &&
		    edge->token == uplink->token)
			return edge->port;
	}
	return 0;
}

static u32 levels_for(const struct lineage *lineage, const struct path *path,
		      const struct crossing *crossing)
{
	u32 highest = crossing ? crossing->level + 1U : path->transits[path->count - 1].node.level;
	u32 count = 1;

	while (count < lineage->count && lineage->at[count].id.level >= highest)
		count++;
	return count;
}

/* Each DTL but the lowest starts with our ancestor, and has nothing more if the path skips it. */
u32 path_stack(struct topology *topology, const struct path *path, const struct crossing *crossing,
	       struct dtl dtls[PNNI_MAX_LEVELS])
{
	const struct lineage *lineage = &topology->lineage;
	u32 count = levels_for(lineage, path, crossing), at = 0;

	for (u32 i = 0; i < count; i++) {
		const struct node_id *own = &lineage->at[i].id;
		struct dtl *dtl = &dtls[count - 1 - i];

		dtl->current = dtl->count = 0;
		if (i) {
			const struct dtl_transit *last = &path->transits[at - 1];
			const struct edge *left_by = topology_edge(
				topology, topology_find(topology, &last->node), last->port);

			dtl->transits[dtl->count++] =
				(struct dtl_transit){ *own, port_for(topology, own, left_by) };
		}
		for (; at < path->count && path->transits[at].node.level == own->level; at++) {
			dtl->transits[dtl->count] = path->transits[at];
			if (path->any_port[at])
				dtl->transits[dtl->count].port = 0;
			dtl->count++;
		}
	}
	return count;
}
