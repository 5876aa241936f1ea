// SPDX-License-Identifier: GPL-2.0
/* Data through a call, from one host port to the other. */
#include "pnnilab/backend.h"

#define SEQUENCE_LEN 4
#define ONE_CELL_LEN 40
#define MAX_FRAME_LEN 65535
#define MAX_FRAMES 100000000
#define SILENCE FP_SEC /* beyond the path's delay; the rest is then taken for lost */

struct transfer {
	u32 number; /* in the pattern, so that a straggler from an earlier one does not count */
	u32 size;
	u32 sent;
	u32 received;
	u32 awaited; /* the lowest sequence number that is in order */
	u8 outgoing[MAX_FRAME_LEN];
	u8 expected[MAX_FRAME_LEN];
};

static void fill(const struct transfer *transfer, u32 sequence, u8 *frame)
{
	struct writer w = wr_init(frame, transfer->size);
	struct env chance = { .random_state = (u64)transfer->number << 32 | sequence };

	wr_u32(&w, sequence);
	while (wr_room(&w))
		wr_uint(&w, env_random(&chance), min(wr_room(&w), 4));
}

void transfer_receive(struct transfer *transfer, const u8 *data, u32 len)
{
	struct reader r = rd_init(data, len);
	u32 sequence = rd_u32(&r);

	if (len != transfer->size || sequence < transfer->awaited || sequence >= transfer->sent)
		return;
	fill(transfer, sequence, transfer->expected);
	if (memcmp(data, transfer->expected, len))
		return;
	transfer->received++;
	transfer->awaited = sequence + 1;
}

static int send_next(struct lab *lab, struct transfer *transfer, struct error *err)
{
	u64 deadline = lab_now(lab) + lab->backend->timeout_us;
	int ret;

	fill(transfer, transfer->sent, transfer->outgoing);
	while ((ret = lab->backend->send(lab, transfer->outgoing, transfer->size, err)) ==
	       -EAGAIN) {
		if (lab_now(lab) >= deadline)
			return fail(err, ETIMEDOUT, "the host's adapter takes no more frames");
		ret = lab->backend->advance(lab, deadline, err);
		if (ret)
			return ret;
	}
	transfer->sent += !ret;
	return ret;
}

static int await_delivery(struct lab *lab, const struct call *call, struct error *err)
{
	const struct transfer *transfer = lab->transfer;
	struct trace trace;
	int ret = trace_call(lab, call, &trace, err);
	u64 deadline = lab_now(lab) + trace.delay_us + SILENCE;

	vector_free(&trace.nodes);
	while (!ret && transfer->awaited < transfer->sent && lab_now(lab) < deadline) {
		u32 received = transfer->received;

		ret = lab->backend->advance(lab, deadline, err);
		if (transfer->received > received)
			deadline = max(deadline, lab_now(lab) + SILENCE);
	}
	return ret;
}

static int carry(struct lab *lab, const struct step *step, struct error *err)
{
	struct transfer *transfer = lab->transfer;
	u64 start = lab_now(lab);
	int ret = 0;

	while (!ret && transfer->sent < step->count) {
		u64 cells = (u64)transfer->sent * aal5_cells(transfer->size);

		ret = lab_sleep_until(lab, start + cells * FP_SEC / step->rate_cps, err);
		if (!ret)
			ret = send_next(lab, transfer, err);
	}
	return ret ?: await_delivery(lab, step->call, err);
}

static int run_send(struct lab *lab, const struct step *step, struct error *err)
{
	struct transfer *transfer = xzalloc(sizeof(*transfer));
	int ret;

	transfer->number = ++lab->transfers;
	transfer->size = step->size;
	lab->transfer = transfer;
	ret = lab->backend->connect(lab, step->call, err) ?: carry(lab, step, err);
	lab->backend->disconnect(lab);
	lab->transfer = NULL;
	if (!ret) {
		lab_report(lab,
			   json_pack("{ss ss si si}", "command", "send", "id", step->call->name,
				     "sent", transfer->sent, "received", transfer->received));
		lab_say(lab, "send %s: %u sent, %u received\n", step->call->name, transfer->sent,
			transfer->received);
	}
	free(transfer);
	return ret;
}

static u32 contract_rate(const struct traffic *traffic)
{
	const struct flow *flow = &traffic->flow[FORWARD];

	return flow->scr_cps ?: flow->pcr_cps ?: OC3_CPS;
}

int parse_send(struct lab *lab, struct words *words, struct error *err)
{
	struct step *step = lab_plan(lab, run_send);
	int ret = words_call(lab, words, &step->call, err);

	if (ret)
		return ret;
	step->size = ONE_CELL_LEN;
	step->rate_cps = contract_rate(&step->call->traffic);
	while (!ret && words->left) {
		if (words_accept(words, "count"))
			ret = words_number(words, "count", 1, MAX_FRAMES, &step->count, err);
		else if (words_accept(words, "size"))
			ret = words_number(words, "size", SEQUENCE_LEN, MAX_FRAME_LEN, &step->size,
					   err);
		else if (words_accept(words, "rate"))
			ret = words_rate(words, "rate", &step->rate_cps, err);
		else
			ret = refuse_word(words, "send", "count, size or rate", err);
	}
	return ret || step->count ? ret : refuse_word(words, "send", "'count N'", err);
}
