// SPDX-License-Identifier: GPL-2.0
/* trace: the way that a connection took, as far as its DTL stack told this switch. */
#include "command/objects.h"
#include "command/print.h"

static bool is_at(const struct call_side *side, const struct port_vc *at)
{
	return !strcmp(side->at.port, at->port) && !memcmp(&side->at.vc, &at->vc, sizeof(at->vc));
}

/* From the top of the stack, which has the nearest nodes. */
static json_t *transits_json(const struct call_status *status)
{
	json_t *rows = json_array();

	for (u32 dtl = PNNI_MAX_LEVELS; dtl--;) {
		for (u32 i = 0; i < status->trail_len; i++) {
			const struct trail_mark *mark = &status->trail[i];
			json_t *row;

			if (mark->dtl != dtl)
				continue;
			row = add_row(rows);
			put_number(row, "level", mark->transit.node.level);
			put_string(row, "node", node_id_text(&mark->transit.node).s);
			put_number(row, "port", mark->transit.port);
			put_bool(row, "here", mark->is_here);
		}
	}
	return rows;
}

static void add_trace(const struct call_status *status, void *arg)
{
	struct job *job = arg;
	json_t *call;

	if (!is_at(&status->in, job->request->ends) && !is_at(&status->out, job->request->ends))
		return;
	call = call_json(status);
	json_object_set_new(call, "transits", transits_json(status));
	json_array_append_new(job->result, call);
}

int run_trace(struct job *job, struct error *err)
{
	const struct signalling *sig = job->target.controller->signalling;
	const struct port_vc *at = job->request->ends;
	struct port_spec port;

	if (signalling_get_port(sig, at->port, &port, err))
		return -ENOENT;
	job->result = json_array();
	signalling_each_call(sig, add_trace, job);
	if (json_array_size(job->result))
		return 0;
	json_decref(job->result);
	job->result = NULL;
	return fail(err, ENOENT, "no call has %u/%u on port %s", at->vc.vpi, at->vc.vci, at->port);
}

static void print_trace(FILE *out, const json_t *result)
{
	static const struct column ends[] = {
		{ "called", "{called}", CELL_TEXT },
		{ "calling", "{calling}", CELL_TEXT },
		{ "in", "{in.port} {in.vpi}/{in.vci}", CELL_TEXT },
		{ "out", "{out.port} {out.vpi}/{out.vci}", CELL_TEXT },
		{},
	};
	static const struct column transits[] = {
		{ "LEVEL", "{level}", CELL_RIGHT },
		{ "NODE", "{node}", CELL_TEXT },
		{ "PORT", "{port}", CELL_RIGHT },
		{ "HERE", "{here}", CELL_TEXT },
		{},
	};

	for (size_t i = 0; i < json_array_size(result); i++) {
		const json_t *call = json_array_get(result, i);

		if (i)
			fputc('\n', out);
		print_record(out, ends, call);
		if (json_array_size(json_object_get(call, "transits")))
			print_table(out, transits, json_object_get(call, "transits"));
	}
}

const struct layout trace_layout = { .print = print_trace };
