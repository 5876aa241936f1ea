// SPDX-License-Identifier: GPL-2.0
/* Where the switch stands in the hierarchy, and how its leaders are chosen. */
#include "command/objects.h"
#include "command/print.h"

static void add_level(struct hierarchy *hierarchy, u32 index, json_t *rows)
{
	const struct node_identity *self = &hierarchy_lineage(hierarchy)->at[index];
	struct node_status status;
	bool local = hierarchy_get_node(hierarchy, index, &status);
	json_t *row = add_row(rows);
	struct node_id leader;

	put_number(row, "index", index);
	put_number(row, "level", self->id.level);
	put_string(row, "node", node_id_text(&self->id).s);
	put_string(row, "address", aesa_text(&self->address).s);
	put_string(row, "peer_group", peer_group_text(&self->peer_group).s);
	put_bool(row, "local", local);
	if (hierarchy_get_leader(hierarchy, index, &leader))
		put_string(row, "leader", node_id_text(&leader).s);
	if (!local)
		return;
	put_number(row, "members", status.members);
	put_string(row, "representation", status.complex ? "complex" : "simple");
	put_number(row, "exceptions", status.exceptions);
	put_number(row, "bypasses", status.bypasses);
}

static void add_link(const struct link_status *status, void *rows)
{
	json_t *row = add_row(rows);

	put_number(row, "index", status->node);
	put_string(row, "kind", status->is_uplink ? "uplink" : "horizontal");
	put_number(row, "port", status->port);
	put_string(row, "to", node_id_text(&status->upnode).s);
	put_number(row, "token", status->token);
	put_number(row, "links", status->inducers);
	if (status->is_uplink)
		return;
	put_string(row, "state", logical_state_name(status->state));
	put_string(row, "svcc", status->svcc);
	put_string(row, "neighbor", neighbor_state_name(status->neighbor));
	if (status->cause) {
		put_number(row, "cause", status->cause);
		put_string(row, "cause_text", cause_text(status->cause));
	}
}

static void add_warning(const char *text, void *rows)
{
	json_array_append_new(rows, json_string(text));
}

int show_hierarchy(struct job *job, struct error *err)
{
	struct hierarchy *hierarchy = job->target.controller->hierarchy;
	json_t *levels = json_array(), *links = json_array(), *warnings = json_array();

	for (u32 i = 0; i < hierarchy_lineage(hierarchy)->count; i++)
		add_level(hierarchy, i, levels);
	hierarchy_each_link(hierarchy, add_link, links);
	hierarchy_each_warning(hierarchy, add_warning, warnings);
	job->result =
		json_pack("{so so so}", "levels", levels, "links", links, "warnings", warnings);
	return 0;
}

static const struct column level_columns[] = {
	{ "I", "{index}", CELL_RIGHT },	     { "LEVEL", "{level}", CELL_RIGHT },
	{ "NODE", "{node}", CELL_TEXT },     { "HERE", "{local}", CELL_TEXT },
	{ "LEADER", "{leader}", CELL_TEXT }, {},
};

static const struct column link_columns[] = {
	{ "I", "{index}", CELL_RIGHT },	    { "KIND", "{kind}", CELL_TEXT },
	{ "PORT", "{port}", CELL_RIGHT },   { "TO", "{to}", CELL_TEXT },
	{ "TOKEN", "{token}", CELL_RIGHT }, { "LINKS", "{links}", CELL_RIGHT },
	{ "STATE", "{state}", CELL_TEXT },  { "SVCC", "{svcc}", CELL_TEXT },
	{ "CAUSE", "{cause}", CELL_RIGHT }, {},
};

static void print_hierarchy(FILE *out, const json_t *result)
{
	const json_t *links = json_object_get(result, "links"), *warning;
	size_t i;

	print_table(out, level_columns, json_object_get(result, "levels"));
	if (json_array_size(links)) {
		fputc('\n', out);
		print_table(out, link_columns, links);
	}
	json_array_foreach(json_object_get(result, "warnings"), i, warning)
		fprintf(out, "warning: %s\n", printable(json_string_value(warning) ?: "").s);
}

const struct layout hierarchy_layout = { .print = print_hierarchy };

static void add_candidate(const struct candidate_status *status, void *rows)
{
	json_t *row = add_row(rows);

	put_string(row, "node", node_id_text(&status->node).s);
	put_number(row, "priority", status->priority);
	put_bool(row, "leader", status->leader);
	put_bool(row, "connected", status->connected);
}

int show_election(struct job *job, struct error *err)
{
	struct hierarchy *hierarchy = job->target.controller->hierarchy;
	struct node_status status;

	job->result = json_array();
	for (u32 i = 0; hierarchy_get_node(hierarchy, i, &status); i++) {
		json_t *row = add_row(job->result), *candidates = json_array();

		put_number(row, "index", i);
		put_number(row, "level", status.self.id.level);
		put_string(row, "state", election_state_name(status.state));
		put_number(row, "priority", status.priority);
		put_number(row, "advertised_priority", status.advertised_priority);
		if (!node_id_is_zero(&status.preferred)) {
			put_string(row, "preferred", node_id_text(&status.preferred).s);
			put_number(row, "votes", status.votes);
		}
		put_number(row, "members", status.members);
		hierarchy_each_candidate(hierarchy, i, add_candidate, candidates);
		json_object_set_new(row, "candidates", candidates);
	}
	return 0;
}

static const struct column election_columns[] = {
	{ "I", "{index}", CELL_RIGHT },
	{ "LEVEL", "{level}", CELL_RIGHT },
	{ "STATE", "{state}", CELL_TEXT },
	{ "PRIORITY", "{priority}", CELL_RIGHT },
	{ "ADVERTISED", "{advertised_priority}", CELL_RIGHT },
	{ "PREFERRED", "{preferred}", CELL_TEXT },
	{ "VOTES", "{votes} of {members}", CELL_RIGHT },
	{},
};

const struct layout election_layout = { .columns = election_columns };
