// SPDX-License-Identifier: GPL-2.0
/* Waiting: for a time, or until the network has converged. */
#include "pnnilab/backend.h"

#define LOOK_INTERVAL (10 * FP_MSEC)

/* What was last seen of one switch. */
struct sighting {
	port_infos ports;
	struct peer_group_id peer_group;
	u64 digest;
};

/* The functions that judge return 1 for "converged so far", 0 or a negative errno. */
struct survey {
	struct lab *lab;
	struct sighting *seen; /* by index */
	u32 suspect;	       /* the switch that was last found busy, and most likely still is */
};

int lab_sleep_until(struct lab *lab, u64 when, struct error *err)
{
	int ret;

	do {
		ret = lab->backend->advance(lab, when, err);
		progress_update(lab);
	} while (!ret && lab_now(lab) < when);
	return ret;
}

static int read_ports(struct survey *survey, struct node *node, struct error *err)
{
	struct view *view = survey->lab->backend->view(node);
	port_infos *ports = &survey->seen[node->index].ports;

	vector_free(ports);
	return view->get_ports(view, ports, err);
}

/* Reads every switch, and adds up the times that its Hello machines have left a two-way state. */
static int take_stock(struct survey *survey, u32 *losses, struct error *err)
{
	*losses = 0;
	for (u32 i = 0; i < survey->lab->nodes.len; i++) {
		struct node *node = survey->lab->nodes.at[i];
		struct sighting *seen = &survey->seen[i];
		struct switch_info info;
		struct view *view;
		int ret;

		if (!node_is_on(node))
			continue;
		view = survey->lab->backend->view(node);
		ret = view->get_switch(view, &info, err) ?: read_ports(survey, node, err);
		if (ret)
			return ret;
		seen->peer_group = info.params.levels[0].peer_group;
		for (u32 j = 0; j < seen->ports.len; j++)
			*losses += seen->ports.at[j].link.adjacency_losses;
	}
	return 0;
}

/* NULL unless the protocols run there: a script may have deleted the port, or changed its type. */
static const struct fp_port_info *port_at(const struct survey *survey, const struct link_end *end)
{
	const struct fp_port_info *port;

	if (!end->link->laid)
		return NULL;
	port = port_on_device(&survey->seen[end->node->index].ports, end->device);
	return port && port->config.type != PNNI_TYPE_PVC ? port : NULL;
}

static bool end_is_final(const struct survey *survey, const struct link_end *end)
{
	const struct fp_port_info *port = port_at(survey, end);
	const struct link_end *far = far_end(end);

	if (!port)
		return true;
	if (!link_has_carrier(end->link) || end->link->options.loss_ppm == ALL_LOST_PPM ||
	    !port_at(survey, far))
		return port->link.hello_state <= PNNI_HELLO_ATTEMPT && !port->link.signalling;

	/* A message in flight is one that its sender has not had acknowledged. */
	if (!port->link.signalling ||
	    (end->node->state == NODE_RUNNING && port->stats[PNNI_STAT_SIGNALLING_BACKLOG]))
		return false;
	if (peer_group_equal(&survey->seen[end->node->index].peer_group,
			     &survey->seen[far->node->index].peer_group))
		return port->link.hello_state == PNNI_HELLO_TWO_WAY_INSIDE;
	return port->link.hello_state >= PNNI_HELLO_TWO_WAY_OUTSIDE;
}

/* It has nothing left to do, and knows all that its fast path does. */
static int judge_controller(struct survey *survey, struct node *node, struct error *err)
{
	struct sighting *seen = &survey->seen[node->index];
	int settled, adjacent, signalling;
	const char *digest;
	json_t *status;
	int ret = node_command(survey->lab, node, &status, err, "show status");

	if (ret)
		return ret;
	ret = json_unpack(status, "{sb si si ss}", "settled", &settled, "adjacent_ports", &adjacent,
			  "signalling_ports", &signalling, "database_digest", &digest);
	if (!ret)
		seen->digest = strtoull(digest, NULL, 16);
	json_decref(status);
	if (ret)
		return fail(err, EPROTO, "%s: 'show status' lacks a member", node->name);

	for (u32 i = 0; i < seen->ports.len; i++) {
		adjacent -= seen->ports.at[i].link.hello_state == PNNI_HELLO_TWO_WAY_INSIDE;
		signalling -= seen->ports.at[i].link.signalling;
	}
	return settled && !adjacent && !signalling;
}

static int judge_node(struct survey *survey, struct node *node, struct error *err)
{
	int ret;

	if (!node_is_on(node))
		return 1;
	ret = read_ports(survey, node, err);
	if (ret)
		return ret;
	for (u32 i = 0; i < node->ends.len; i++)
		if (!end_is_final(survey, node->ends.at[i]))
			return 0;
	return node->state == NODE_RUNNING ? judge_controller(survey, node, err) : 1;
}

/* Agreement across each adjacency is agreement within each connected part of each peer group. */
static bool databases_agree(const struct survey *survey)
{
	for (u32 i = 0; i < survey->lab->links.len; i++) {
		const struct link_end *end = survey->lab->links.at[i]->end;
		const struct node *a = end[0].node, *b = end[1].node;
		const struct fp_port_info *port = port_at(survey, end);

		if (port && port->link.hello_state == PNNI_HELLO_TWO_WAY_INSIDE &&
		    a->state == NODE_RUNNING && b->state == NODE_RUNNING &&
		    survey->seen[a->index].digest != survey->seen[b->index].digest)
			return false;
	}
	return true;
}

static int judge_round(struct survey *survey, u64 *fingerprint, struct error *err)
{
	const struct lab *lab = survey->lab;

	*fingerprint = HASH_START;
	for (u32 i = 0; i < lab->nodes.len; i++) {
		int ret = judge_node(survey, lab->nodes.at[survey->suspect], err);

		if (ret <= 0)
			return ret;
		*fingerprint = hash_bytes(*fingerprint, &survey->seen[survey->suspect].digest,
					  sizeof(u64));
		survey->suspect = (survey->suspect + 1) % lab->nodes.len;
	}
	return databases_agree(survey);
}

/* Real switches are not read at one instant, so work could slip behind a single round. */
static int judge_network(struct survey *survey, struct error *err)
{
	u64 first, second;
	int ret = judge_round(survey, &first, err);

	if (ret <= 0)
		return ret;
	ret = judge_round(survey, &second, err);
	return ret <= 0 ? ret : first == second;
}

static int watch(struct survey *survey, u64 deadline, struct error *err)
{
	struct lab *lab = survey->lab;
	int ret = lab_sleep_until(lab, lab_now(lab), err);

	while (!ret) {
		u64 next;

		ret = judge_network(survey, err);
		next = lab_now(lab) + LOOK_INTERVAL;
		if (ret || lab_now(lab) >= deadline)
			break;
		ret = lab->backend->advance(lab, deadline, err);
		if (!ret)
			ret = lab_sleep_until(lab, min(next, deadline), err);
	}
	return ret;
}

static void report(struct lab *lab, bool converged, u64 elapsed_us, u32 lost)
{
	double seconds = (double)elapsed_us / FP_SEC;

	lab_report(lab, json_pack("{ss sb sf sI}", "command", "wait", "converged", converged,
				  "seconds", seconds, "adjacencies_lost", (json_int_t)lost));
	lab_say(lab, "%s %.2f s", converged ? "converged in" : "not converged after", seconds);
	if (lost)
		lab_say(lab, ", adjacencies lost: %u", lost);
	lab_say(lab, "\n");
}

static int converge(struct survey *survey, u64 timeout_us, struct error *err)
{
	u64 start = lab_now(survey->lab), elapsed;
	u32 before, after;
	int converged, ret = take_stock(survey, &before, err);

	if (ret)
		return ret;
	progress_start(survey->lab, "wait converged");
	converged = watch(survey, start + timeout_us, err);
	progress_end(survey->lab);
	if (converged < 0)
		return converged;
	elapsed = lab_now(survey->lab) - start;
	ret = take_stock(survey, &after, err);
	if (!ret)
		report(survey->lab, converged, elapsed, after - before);
	return ret;
}

static struct survey survey_new(struct lab *lab)
{
	return (struct survey){ lab, .seen = xzalloc(lab->nodes.len * sizeof(struct sighting)) };
}

static void survey_free(struct survey *survey)
{
	for (u32 i = 0; i < survey->lab->nodes.len; i++)
		vector_free(&survey->seen[i].ports);
	free(survey->seen);
}

int lab_settle(struct lab *lab, u64 timeout_us, struct error *err)
{
	struct survey survey = survey_new(lab);
	u32 losses;
	int ret =
		take_stock(&survey, &losses, err) ?: watch(&survey, lab_now(lab) + timeout_us, err);

	survey_free(&survey);
	return min(ret, 0);
}

static int run_converged(struct lab *lab, const struct step *step, struct error *err)
{
	struct survey survey = survey_new(lab);
	int ret = converge(&survey, step->time_us, err);

	survey_free(&survey);
	return ret;
}

static int run_wait(struct lab *lab, const struct step *step, struct error *err)
{
	int ret;

	progress_start(lab, "wait");
	ret = lab_sleep_until(lab, lab_now(lab) + step->time_us, err);
	progress_end(lab);
	return ret;
}

int parse_wait(struct lab *lab, struct words *words, struct error *err)
{
	struct step *step;

	if (!words->left)
		return refuse_word(words, "wait", "a time, or 'converged'", err);
	if (!words_accept(words, "converged"))
		return words_time(words, "wait", 0, LAB_MAX_WAIT, &lab_plan(lab, run_wait)->time_us,
				  err);
	lab->has_result = true;
	step = lab_plan(lab, run_converged);
	step->time_us = lab->backend->timeout_us;
	if (words_accept(words, "timeout"))
		return words_time(words, "timeout", 0, LAB_MAX_WAIT, &step->time_us, err);
	return 0;
}
