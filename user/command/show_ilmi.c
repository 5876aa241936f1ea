// SPDX-License-Identifier: GPL-2.0
/* What ILMI has learnt on each port. */
#include <stdio.h>

#include "command/objects.h"
#include "command/print.h"

static void put_neighbor(json_t *row, const struct ilmi_status *status)
{
	const u8 *id = status->attachment.system;
	char system[3 * AESA_ESI_LEN];

	put_string(row, "neighbor", neighbor_kind_name(status->neighbor.kind));
	if (!status->neighbor.kind)
		return;
	snprintf(system, sizeof(system), "%02x%02x.%02x%02x.%02x%02x", id[0], id[1], id[2], id[3],
		 id[4], id[5]);
	put_string(row, "remote_system", system);
	put_number(row, "remote_port", status->attachment.port);
	if (status->neighbor.has_ranges) {
		put_number(row, "remote_vpi_bits", status->neighbor.vpi_bits);
		put_number(row, "remote_vci_bits", status->neighbor.vci_bits);
	}
	put_bool(row, "prefix_accepted", status->neighbor.has_prefix);
}

static void add_port(const struct ilmi_status *status, void *rows)
{
	json_t *row = add_row(rows), *addresses = json_array();

	put_string(row, "port", status->config.name);
	put_string(row, "state", ilmi_state_name(status->state));
	put_neighbor(row, status);
	if (status->version)
		put_string(row, "version", uni_version_name(status->version));
	for (u32 i = 0; i < status->addresses.len; i++) {
		json_t *address = add_row(addresses);

		put_string(address, "address", aesa_text(&status->addresses.at[i].address).s);
		put_number(address, "scope", ilmi_scope(&status->addresses.at[i]));
	}
	json_object_set_new(row, "addresses", addresses);
	put_number(row, "sent", status->stats.sent);
	put_number(row, "received", status->stats.received);
	put_number(row, "malformed", status->stats.malformed);
	put_number(row, "cold_starts", status->stats.cold_starts);
	put_number(row, "connectivity_losses", status->stats.connectivity_losses);
	put_number(row, "attachment_changes", status->stats.attachment_changes);
	put_number(row, "refused_addresses", status->stats.refused_addresses);
}

int show_ilmi(struct job *job, struct error *err)
{
	job->result = json_array();
	controller_each_ilmi(job->target.controller, add_port, job->result);
	return 0;
}

static const struct column columns[] = {
	{ "PORT", "{port}", CELL_TEXT },
	{ "STATE", "{state}", CELL_TEXT },
	{ "NEIGHBOR", "{neighbor}", CELL_TEXT },
	{ "UNI", "{version}", CELL_TEXT },
	{ "ADDRESS", "{address}", CELL_TEXT },
	{ "SCOPE", "{scope}", CELL_RIGHT },
	{},
};

/* A line for each address. */
static void print_ports(FILE *out, const json_t *ports)
{
	json_t *lines = json_array(), *port, *address;
	size_t i, j;

	json_array_foreach(ports, i, port) {
		const json_t *addresses = json_object_get(port, "addresses");

		if (!json_array_size(addresses))
			json_array_append(lines, port);
		json_array_foreach(addresses, j, address) {
			json_t *line = add_row(lines);

			json_object_update(line, port);
			json_object_update(line, address);
		}
	}
	if (json_array_size(lines))
		print_table(out, columns, lines);
	else
		fprintf(out, "no port runs ILMI\n");
	json_decref(lines);
}

const struct layout ilmi_layout = { .print = print_ports };
