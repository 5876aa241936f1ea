// SPDX-License-Identifier: GPL-2.0
/* One OAM loopback cell along a call, from its calling side. */
#include "pnnilab/backend.h"

#define PATIENCE FP_SEC /* beyond the round trip's delay */

static u32 count_called(const struct tree_trace *trace)
{
	u32 count = 0;

	for (u32 i = 0; i < trace->exits.len; i++)
		count += !far_end(trace->exits.at[i].end)->node;
	return count;
}

static int send_cell(struct view *view, const struct call *call, u32 *tag, struct error *err)
{
	struct fp_end end = { .vpi = call->vc[0].vpi, .vci = call->vc[0].vci };
	const struct fp_port_info *host;
	port_infos ports = {};
	int ret = view->get_ports(view, &ports, err);

	host = port_on_device(&ports, call->node[0]->host.end->device);
	end.port = host ? host->id : 0;
	vector_free(&ports);
	return ret ?: view->loopback_send(view, &end, tag, err);
}

static int probe(struct lab *lab, const struct call *call, const struct tree_trace *trace,
		 struct fp_echo *echo, struct error *err)
{
	u64 deadline = lab_now(lab) + 2 * trace->delay_us + PATIENCE;
	struct view *view = lab->backend->view(call->node[0]);
	u32 tag, awaited = max(count_called(trace), 1);
	int ret = send_cell(view, call, &tag, err);

	while (!ret && echo->replies < awaited && lab_now(lab) < deadline)
		ret = lab->backend->advance(lab, deadline, err) ?:
			      view->loopback_get(view, tag, echo, err);
	return ret;
}

static void report(struct lab *lab, const struct call *call, const struct fp_echo *echo)
{
	json_t *result = json_pack("{ss ss si}", "command", "ping", "id", call->name, "replies",
				   echo->replies);

	lab_say(lab, "ping %s: %u %s", call->name, echo->replies,
		echo->replies == 1 ? "reply" : "replies");
	if (echo->replies) {
		json_object_set_new(result, "round_trip_us", json_integer(echo->round_trip_us));
		lab_say(lab, " in %u us", echo->round_trip_us);
	}
	lab_say(lab, "\n");
	lab_report(lab, result);
}

static int run_ping(struct lab *lab, const struct step *step, struct error *err)
{
	struct fp_echo echo = {};
	struct tree_trace trace;
	int ret = trace_tree(lab, step->call, &trace, err);

	if (!ret && trace.exits.len)
		ret = probe(lab, step->call, &trace, &echo, err);
	vector_free(&trace.exits);
	if (!ret)
		report(lab, step->call, &echo);
	return ret;
}

int parse_ping(struct lab *lab, struct words *words, struct error *err)
{
	return words_call(lab, words, &lab_plan(lab, run_ping)->call, err);
}
