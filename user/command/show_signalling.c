// SPDX-License-Identifier: GPL-2.0
/* What the controller knows of calls. */
#include "command/objects.h"
#include "command/print.h"

static void put_channel(json_t *object, const struct port_vc *at)
{
	put_string(object, "port", at->port);
	put_number(object, "vpi", at->vc.vpi);
	put_number(object, "vci", at->vc.vci);
}

static json_t *side_json(const struct call_side *side, bool multipoint)
{
	json_t *object;

	if (!*side->at.port)
		return json_null();
	object = json_object();
	put_channel(object, &side->at);
	put_string(object, "state", side->signalled ? side->state : "soft-pvc");
	if (side->signalled)
		put_number(object, "reference", side->reference);
	if (side->signalled && multipoint)
		put_number(object, "endpoint", side->endpoint);
	return object;
}

static void put_bearer(json_t *object, const struct traffic *traffic)
{
	put_bool(object, "multipoint", traffic->multipoint);
	put_bool(object, "vp", traffic->is_path);
	put_bool(object, "frame_discard", traffic->options & (FORWARD_DISCARD | BACKWARD_DISCARD));
}

json_t *call_json(const struct call_status *status)
{
	json_t *row = json_object();

	json_object_set_new(row, "in", side_json(&status->in, status->traffic.multipoint));
	json_object_set_new(row, "out", side_json(&status->out, status->traffic.multipoint));
	put_string(row, "called", aesa_text(&status->called).s);
	if (status->has_calling)
		put_string(row, "calling", aesa_text(&status->calling).s);
	json_object_set_new(row, "traffic", traffic_json(&status->traffic));
	put_bool(row, "rcc", status->is_rcc);
	put_bearer(row, &status->traffic);
	return row;
}

static void add_call(const struct call_status *status, void *rows)
{
	json_array_append_new(rows, call_json(status));
}

int show_calls(struct job *job, struct error *err)
{
	job->result = json_array();
	signalling_each_call(job->target.controller->signalling, add_call, job->result);
	return 0;
}

static const struct column calls_columns[] = {
	{ "IN", "{in.port} {in.vpi}/{in.vci}", CELL_TEXT },
	{ "STATE", "{in.state}", CELL_TEXT },
	{ "OUT", "{out.port} {out.vpi}/{out.vci}", CELL_TEXT },
	{ "STATE", "{out.state}", CELL_TEXT },
	{ "TRAFFIC", "{traffic.category}", CELL_TEXT },
	{ "PCR", "{traffic.forward.pcr_cps}", CELL_RIGHT },
	{ "CALLED", "{called}", CELL_TEXT },
	{},
};

const struct layout calls_layout = { .empty = "no calls", .columns = calls_columns };

static void put_delays(json_t *object, const struct spvc_status *status)
{
	if (status->has_ctd)
		put_number(object, "ctd_us", status->ctd_us);
	if (status->has_cdv) {
		put_number(object, "cdv_us", status->cdv_us[FORWARD]);
		put_number(object, "backward_cdv_us", status->cdv_us[BACKWARD]);
	}
}

static json_t *spvc_json(const struct spvc_status *status)
{
	const struct spvc_spec *spec = &status->spec;
	json_t *object = json_object(), *path = json_array();

	put_string(object, "name", spec->name);
	put_string(object, "state", spvc_state_name(status->state));
	put_channel(object, &spec->local);
	put_string(object, "to", aesa_text(&spec->target.address).s);
	if (spec->target.network.len)
		put_string(object, "via", network_text(&spec->target.network).s);
	if (status->state == SPVC_ACTIVE) {
		put_number(object, "peer_vpi", status->peer_vc.vpi);
		put_number(object, "peer_vci", status->peer_vc.vci);
		put_delays(object, status);
	}
	json_object_set_new(object, "traffic", traffic_json(&spec->traffic));
	put_bearer(object, &spec->traffic);
	put_number(object, "priority", spec->priority);
	put_number(object, "moves", status->moves);
	if (spec->route_len)
		put_string(object, "route", status->is_off_route ? "fallback" : "explicit");
	put_bool(object, "once", spec->once);
	put_number(object, "attempts", status->attempts);
	put_number(object, "connections", status->connections);
	put_number(object, "crankbacks", status->crankbacks);
	if (status->state != SPVC_CALLING)
		put_number(object, "setup_us", status->setup_us);
	if (status->cause != CAUSE_NONE) {
		put_number(object, "cause", status->cause);
		put_string(object, "cause_text", cause_text(status->cause));
	}
	if (status->path.len)
		put_number(object, "hops", status->path.len - 1);
	for (u32 i = 0; i < status->path.len; i++)
		json_array_append_new(path, node_json(&status->path.at[i]));
	json_object_set_new(object, "path", path);
	return object;
}

static void add_spvc(const struct spvc_status *status, void *rows)
{
	json_array_append_new(rows, spvc_json(status));
}

int show_spvcs(struct job *job, struct error *err)
{
	job->result = json_array();
	signalling_each_spvc(job->target.controller->signalling, add_spvc, job->result);
	return 0;
}

static const struct column spvcs_columns[] = {
	{ "NAME", "{name}", CELL_TEXT },
	{ "STATE", "{state}", CELL_TEXT },
	{ "PORT", "{port}", CELL_TEXT },
	{ "VC", "{vpi}/{vci}", CELL_TEXT },
	{ "PEER-VC", "{peer_vpi}/{peer_vci}", CELL_TEXT },
	{ "TRAFFIC", "{traffic.category}", CELL_TEXT },
	{ "PCR", "{traffic.forward.pcr_cps}", CELL_RIGHT },
	{ "HOPS", "{hops}", CELL_RIGHT },
	{ "ATTEMPTS", "{attempts}", CELL_RIGHT },
	{ "LAST-FAILURE", "{cause} ({cause_text})", CELL_TEXT },
	{},
};

const struct layout spvcs_layout = { .empty = "no soft PVCs", .columns = spvcs_columns };

int show_spvc(struct job *job, struct error *err)
{
	struct spvc_status status;
	int ret = signalling_get_spvc(job->target.controller->signalling, job->request->name,
				      &status, err);

	if (!ret)
		job->result = spvc_json(&status);
	return ret;
}

static const struct column spvc_columns[] = {
	{ "name", "{name}", CELL_TEXT },
	{ "state", "{state}", CELL_TEXT },
	{ "from", "{port} {vpi}/{vci}", CELL_TEXT },
	{ "to", "{to}", CELL_TEXT },
	{ "via", "{via}", CELL_TEXT },
	{ "peer-vc", "{peer_vpi}/{peer_vci}", CELL_TEXT },
	{ "traffic", "{traffic.category}", CELL_TEXT },
	{ "pcr", "{traffic.forward.pcr_cps}", CELL_TEXT },
	{ "scr", "{traffic.forward.scr_cps}", CELL_TEXT },
	{ "mbs", "{traffic.forward.mbs_cells}", CELL_TEXT },
	{ "mcr", "{traffic.forward.mcr_cps}", CELL_TEXT },
	{ "max-ctd", "{traffic.forward.max_ctd_us}", CELL_TEXT },
	{ "max-cdv", "{traffic.forward.max_cdv_us}", CELL_TEXT },
	{ "max-clr", "1e-{traffic.forward.max_clr_exponent}", CELL_TEXT },
	{ "delay", "{ctd_us}", CELL_TEXT },
	{ "delay variation", "{cdv_us}, and {backward_cdv_us} back", CELL_TEXT },
	{ "multipoint", "{multipoint}", CELL_TEXT },
	{ "priority", "{priority}", CELL_TEXT },
	{ "route", "{route}", CELL_TEXT },
	{ "once", "{once}", CELL_TEXT },
	{ "attempts", "{attempts}, of which {connections} connected", CELL_TEXT },
	{ "crankbacks", "{crankbacks}", CELL_TEXT },
	{ "last failure", "cause {cause} ({cause_text})", CELL_TEXT },
	{ "path", "{path}", CELL_LINES },
	{},
};

const struct layout spvc_layout = { .columns = spvc_columns };
