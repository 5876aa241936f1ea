// SPDX-License-Identifier: GPL-2.0
/* What the controller knows of calls, and of what they take. */
#include "command/objects.h"
#include "command/print.h"

static json_t *flow_json(const struct flow *flow)
{
	json_t *object = json_object();

	put_number(object, "pcr_cps", flow->pcr_cps);
	if (flow->scr_cps) {
		put_number(object, "scr_cps", flow->scr_cps);
		put_number(object, "mbs_cells", flow->mbs_cells);
	}
	return object;
}

static json_t *traffic_json(const struct traffic *traffic)
{
	return json_pack("{ss so so}", "category", category_name(traffic->category), "forward",
			 flow_json(&traffic->flow[FORWARD]), "backward",
			 flow_json(&traffic->flow[BACKWARD]));
}

static void put_channel(json_t *object, const struct port_vc *at)
{
	put_string(object, "port", at->port);
	put_number(object, "vpi", at->vc.vpi);
	put_number(object, "vci", at->vc.vci);
}

static json_t *side_json(const struct call_side *side)
{
	json_t *object;

	if (!*side->at.port)
		return json_null();
	object = json_object();
	put_channel(object, &side->at);
	put_string(object, "state", side->signalled ? side->state : "soft-pvc");
	if (side->signalled)
		put_number(object, "reference", side->reference);
	return object;
}

static void add_call(const struct call_status *status, void *rows)
{
	json_t *row = add_row(rows);

	json_object_set_new(row, "in", side_json(&status->in));
	json_object_set_new(row, "out", side_json(&status->out));
	put_string(row, "called", aesa_text(&status->called).s);
	if (status->has_calling)
		put_string(row, "calling", aesa_text(&status->calling).s);
	json_object_set_new(row, "traffic", traffic_json(&status->traffic));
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

static json_t *spvc_json(const struct spvc_status *status)
{
	const struct spvc_spec *spec = &status->spec;
	json_t *object = json_object();

	put_string(object, "name", spec->name);
	put_string(object, "state", spvc_state_name(status->state));
	put_channel(object, &spec->local);
	put_string(object, "to", aesa_text(&spec->called).s);
	if (status->state == SPVC_ACTIVE) {
		put_number(object, "peer_vpi", status->peer_vc.vpi);
		put_number(object, "peer_vci", status->peer_vc.vci);
	}
	json_object_set_new(object, "traffic", traffic_json(&spec->traffic));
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
	if (status->path.count)
		put_number(object, "hops", status->path.count - 1);
	json_object_set_new(object, "path", path_json(&status->path));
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
	{ "peer-vc", "{peer_vpi}/{peer_vci}", CELL_TEXT },
	{ "traffic", "{traffic.category}", CELL_TEXT },
	{ "pcr", "{traffic.forward.pcr_cps}", CELL_TEXT },
	{ "scr", "{traffic.forward.scr_cps}", CELL_TEXT },
	{ "mbs", "{traffic.forward.mbs_cells}", CELL_TEXT },
	{ "once", "{once}", CELL_TEXT },
	{ "attempts", "{attempts}, of which {connections} connected", CELL_TEXT },
	{ "crankbacks", "{crankbacks}", CELL_TEXT },
	{ "last failure", "cause {cause} ({cause_text})", CELL_TEXT },
	{ "path", "{path}", CELL_LINES },
	{},
};

const struct layout spvc_layout = { .columns = spvc_columns };

static void add_port(const struct port_status *status, void *rows)
{
	json_t *row = add_row(rows);

	put_string(row, "port", status->spec.config.name);
	put_string(row, "address", aesa_text(&status->spec.address).s);
	put_number(row, "weight", status->spec.weight);
	put_number(row, "delay_us", status->spec.delay_us);
	put_number(row, "rate_cps", status->spec.rate_cps);
	put_number(row, "booked_out_cps", status->booked_out_cps);
	put_number(row, "booked_in_cps", status->booked_in_cps);
	put_number(row, "channels", status->channels);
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
