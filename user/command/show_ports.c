// SPDX-License-Identifier: GPL-2.0
/* What the controller knows of its ports: what they offer, and the addresses they lead to. */
#include "command/objects.h"
#include "command/print.h"

static void add_port(const struct port_status *status, void *rows)
{
	const struct port_spec *spec = &status->spec;
	json_t *row = add_row(rows);

	put_string(row, "port", spec->config.name);
	put_number(row, "id", status->id);
	put_string(row, "address", aesa_text(&spec->address).s);
	put_number(row, "weight", spec->service[CATEGORY_CBR].weight);
	put_number(row, "delay_us", spec->service[CATEGORY_CBR].delay_us);
	put_number(row, "rate_cps", spec->rate_cps);
	put_number(row, "booked_out_cps", status->booked_out_cps);
	put_number(row, "booked_in_cps", status->booked_in_cps);
	put_number(row, "channels", status->channels);
	put_number(row, "in_rate_cps", spec->in_rate_cps ?: spec->rate_cps);
	put_number(row, "booking_percent", spec->booking_percent);
	put_number(row, "variance_factor", spec->variance_factor);
	put_number(row, "token", spec->token);
	put_string(row, "speaks", dialect_name(status->dialect));
	put_string(row, "police", police_names[spec->police]);
	put_number(row, "cdvt_us", spec->cdvt_us);
	put_number(row, "max_calls", spec->max_calls);
	put_number(row, "max_parties", spec->max_parties);
	put_number(row, "max_addresses", spec->max_addresses);
}

int show_bandwidth(struct job *job, struct error *err)
{
	job->result = json_array();
	signalling_each_port(job->target.controller->signalling, add_port, job->result);
	return 0;
}

static const struct column bandwidth_columns[] = {
	{ "PORT", "{port}", CELL_TEXT },
	{ "WEIGHT", "{weight}", CELL_RIGHT },
	{ "DELAY", "{delay_us}", CELL_RIGHT },
	{ "CELLS/S", "{rate_cps}", CELL_RIGHT },
	{ "BOOKED-OUT", "{booked_out_cps}", CELL_RIGHT },
	{ "BOOKED-IN", "{booked_in_cps}", CELL_RIGHT },
	{ "CHANNELS", "{channels}", CELL_RIGHT },
	{ "ADDRESS", "{address}", CELL_TEXT },
	{},
};

const struct layout bandwidth_layout = { .empty = "no ports", .columns = bandwidth_columns };

static json_t *way_json(const struct category_status *status)
{
	json_t *object = json_object();

	put_number(object, "max_cps", status->raig.max_cps);
	put_number(object, "available_cps", status->raig.available_cps);
	put_number(object, "booked_cps", status->booked_cps);
	if (status->raig.has_gcac)
		put_number(object, "margin_cps", status->raig.margin_cps);
	return object;
}

static void add_categories(const struct port_status *status, void *rows)
{
	for (int category = 0; category < CATEGORIES; category++) {
		const struct raig *raig = &status->of[category][WAY_OUT].raig;
		json_t *row = add_row(rows);

		put_string(row, "port", status->spec.config.name);
		put_string(row, "category", category_name(category));
		put_number(row, "share_percent", status->spec.service[category].share_percent);
		put_number(row, "weight", raig->weight);
		put_number(row, "ctd_us", raig->ctd_us);
		put_number(row, "cdv_us", raig->cdv_us);
		put_number(row, "clr_exponent", raig->clr01_exponent);
		put_number(row, "clr0_exponent", raig->clr0_exponent);
		json_object_set_new(row, "out", way_json(&status->of[category][WAY_OUT]));
		json_object_set_new(row, "in", way_json(&status->of[category][WAY_IN]));
	}
}

int show_resources(struct job *job, struct error *err)
{
	job->result = json_array();
	signalling_each_port(job->target.controller->signalling, add_categories, job->result);
	return 0;
}

static const struct column resources_columns[] = {
	{ "PORT", "{port}", CELL_TEXT },
	{ "CATEGORY", "{category}", CELL_TEXT },
	{ "SHARE", "{share_percent}%", CELL_RIGHT },
	{ "WEIGHT", "{weight}", CELL_RIGHT },
	{ "CTD", "{ctd_us}", CELL_RIGHT },
	{ "CDV", "{cdv_us}", CELL_RIGHT },
	{ "CLR", "1e-{clr_exponent}", CELL_RIGHT },
	{ "BOOKED-OUT", "{out.booked_cps}", CELL_RIGHT },
	{ "FREE-OUT", "{out.available_cps}", CELL_RIGHT },
	{ "BOOKED-IN", "{in.booked_cps}", CELL_RIGHT },
	{ "FREE-IN", "{in.available_cps}", CELL_RIGHT },
	{},
};

const struct layout resources_layout = { .empty = "no ports", .columns = resources_columns };

static void add_address(const struct address_status *status, void *rows)
{
	static const char *const fates[] = { "advertised", "summarised", "suppressed",
					     "out-of-scope", "port-down" };
	const struct address_spec *spec = &status->spec;
	json_t *row = add_row(rows);

	if (spec->network.len)
		put_string(row, "network", network_text(&spec->network).s);
	else
		put_string(row, "prefix", prefix_text(&spec->prefix).s);
	if (*spec->port)
		put_string(row, "port", spec->port);
	put_bool(row, "gateway", spec->gateway);
	put_bool(row, "registered", spec->uni_scope);
	put_bool(row, "automatic", status->automatic);
	put_bool(row, "exterior", spec->exterior);
	put_number(row, "scope", spec->scope);
	put_string(row, "state", fates[status->fate]);
	if (status->fate == FATE_SUMMARISED || status->fate == FATE_SUPPRESSED)
		put_string(row, "summary", prefix_text(&status->summary.prefix).s);
}

int show_addresses(struct job *job, struct error *err)
{
	job->result = json_array();
	signalling_each_address(job->target.controller->signalling, add_address, job->result);
	return 0;
}

static const struct column addresses_columns[] = {
	{ "PREFIX", "{prefix}|network {network}", CELL_TEXT },
	{ "PORT", "{port}", CELL_TEXT },
	{ "EXTERIOR", "{exterior}", CELL_TEXT },
	{ "SCOPE", "{scope}", CELL_RIGHT },
	{ "STATE", "{state}", CELL_TEXT },
	{},
};

const struct layout addresses_layout = { .columns = addresses_columns };

static void add_summary(u32 node, const struct address_summary *summary, bool is_default,
			void *rows)
{
	json_t *row = add_row(rows);

	put_number(row, "node", node);
	put_string(row, "prefix", prefix_text(&summary->prefix).s);
	put_bool(row, "exterior", summary->exterior);
	put_bool(row, "suppressed", summary->suppressed);
	put_bool(row, "default", is_default);
}

int show_summaries(struct job *job, struct error *err)
{
	job->result = json_array();
	signalling_each_summary(job->target.controller->signalling, add_summary, job->result);
	hierarchy_each_summary(job->target.controller->hierarchy, add_summary, job->result);
	return 0;
}

static const struct column summaries_columns[] = {
	{ "NODE", "{node}", CELL_RIGHT },	 { "PREFIX", "{prefix}", CELL_TEXT },
	{ "EXTERIOR", "{exterior}", CELL_TEXT }, { "SUPPRESSED", "{suppressed}", CELL_TEXT },
	{ "DEFAULT", "{default}", CELL_TEXT },	 {},
};

const struct layout summaries_layout = { .empty = "no summaries", .columns = summaries_columns };

int show_scopes(struct job *job, struct error *err)
{
	job->result = json_array();
	for (u32 scope = 1; scope <= MAX_UNI_SCOPE; scope++) {
		json_t *row = add_row(job->result);

		put_number(row, "scope", scope);
		put_number(row, "level",
			   signalling_scope_level(job->target.controller->signalling, scope));
	}
	return 0;
}

static const struct column scopes_columns[] = {
	{ "SCOPE", "{scope}", CELL_RIGHT },
	{ "LEVEL", "{level}", CELL_RIGHT },
	{},
};

const struct layout scopes_layout = { .columns = scopes_columns };
