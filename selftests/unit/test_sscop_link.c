// SPDX-License-Identifier: GPL-2.0
/* Two SAALs in virtual time, on a link that keeps order but loses and damages frames. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <cmocka.h>

#include "fastpath/cursor.h"
#include "fastpath/saal.h"

#define DELAY (5 * FP_MSEC)

struct end {
	struct fp_saal *saal;
	struct end *peer;
	struct fp_bufq inbound; /* each frame's control block holds its time of arrival */
	u32 sent;
	u32 received;
	u32 out_of_sequence;
	u32 unconsumed;
	u32 establishments;
	u32 frames;
	bool up;
};

static struct end ends[2];
static u32 loss_percent;
static u32 damage_percent;
static u32 seed;
static u64 now;

static u32 random_below(u32 limit)
{
	seed = seed * 1664525 + 1013904223;
	return (u64)seed * limit >> 32;
}

static u64 *arrival(struct fp_buf *frame)
{
	return fp_buf_cb(frame);
}

static void on_transmit(void *owner, struct fp_buf *pdu)
{
	struct end *end = owner;

	end->frames++;
	if (!end->peer->saal || random_below(100) < loss_percent) {
		fp_buf_free(pdu);
		return;
	}
	if (random_below(100) < damage_percent) {
		u32 at = random_below(fp_buf_len(pdu));

		fp_buf_data(pdu)[at] ^= BIT(random_below(8));
	}
	*arrival(pdu) = now + DELAY;
	fp_bufq_push(&end->peer->inbound, pdu);
}

static u32 message_len(u32 number)
{
	return 4 + number % 13;
}

static void on_deliver(void *owner, struct fp_buf *msg)
{
	struct reader r = rd_init(fp_buf_data(msg), fp_buf_len(msg));
	struct end *end = owner;

	assert_true(end->up);
	if (r.left != message_len(end->received) || rd_u32(&r) != end->received)
		end->out_of_sequence++;
	end->received++;
	end->unconsumed++;
	assert_true(end->unconsumed <= FP_SAAL_WINDOW);
	fp_buf_free(msg);
}

static void on_established(void *owner)
{
	struct end *end = owner;

	end->up = true;
	end->unconsumed = 0;
	end->establishments++;
}

static void on_released(void *owner)
{
	struct end *end = owner;

	assert_true(end->up);
	end->up = false;
	end->unconsumed = 0;
}

static void on_error(void *owner, char code)
{
	assert_in_range(code, 'A', 'X');
}

static void boot(struct end *end)
{
	static const struct fp_saal_ops ops = {
		on_transmit, on_deliver, on_established, on_released, on_error,
	};

	fp_saal_free(end->saal);
	end->saal = fp_saal_new(&ops, end);
	end->up = false;
}

static u64 next_event(struct end *end)
{
	struct fp_buf *frame = fp_bufq_first(&end->inbound);

	if (!end->saal)
		return FP_NEVER;
	return min(fp_saal_deadline(end->saal), frame ? *arrival(frame) : FP_NEVER);
}

static void run_for(u64 time)
{
	u64 until = now + time;

	for (;;) {
		struct end *end = &ends[next_event(&ends[1]) < next_event(&ends[0])];

		if (next_event(end) > until)
			break;
		assert_true(next_event(end) >= now);
		now = next_event(end);
		if (fp_saal_deadline(end->saal) == now)
			fp_saal_run(end->saal, now);
		else
			fp_saal_receive(end->saal, fp_bufq_pop(&end->inbound), now);
	}
	now = until;
}

static void send_some(struct end *end, u32 count)
{
	for (; count && end->up; count--, end->sent++) {
		u8 msg[16] = {};
		struct writer w = wr_init(msg, sizeof(msg));

		wr_u32(&w, end->sent);
		assert_int_equal(fp_saal_send(end->saal, msg, message_len(end->sent), now), 0);
	}
}

static void consume_some(struct end *end, u32 count)
{
	for (; count && end->unconsumed; count--, end->unconsumed--)
		fp_saal_consumed(end->saal, now);
}

static void trade(u32 most_sent)
{
	for (int i = 0; i < 2; i++) {
		send_some(&ends[i], random_below(most_sent + 1));
		consume_some(&ends[i], random_below(40));
	}
	run_for(random_below(20 * FP_MSEC));
}

static void drain(void)
{
	u64 limit = now + 300 * FP_SEC;

	while (fp_saal_backlog(ends[0].saal) || fp_saal_backlog(ends[1].saal)) {
		assert_true(now < limit);
		trade(0);
	}
}

static void expect_exact_transfer(u32 rounds)
{
	for (int i = 0; i < 2; i++)
		ends[i].sent = ends[i].received = ends[i].out_of_sequence = 0;
	while (rounds--)
		trade(30);
	drain();
	for (int i = 0; i < 2; i++) {
		assert_true(ends[i].sent);
		assert_int_equal(ends[i].received, ends[i].peer->sent);
		assert_int_equal(ends[i].out_of_sequence, 0);
	}
}

static void start_and_expect_link(struct end *end)
{
	fp_saal_start(end->saal, now);
	run_for(2 * DELAY);
	assert_true(ends[0].up && ends[1].up);
}

static int start_afresh(void **state)
{
	for (int i = 0; i < 2; i++) {
		fp_saal_free(ends[i].saal);
		fp_bufq_purge(&ends[i].inbound);
		ends[i] = (struct end){ .peer = &ends[!i] };
		fp_bufq_init(&ends[i].inbound);
	}
	loss_percent = damage_percent = 0;
	now = 0;
	seed = 1;
	return 0;
}

static void connect_both(void)
{
	boot(&ends[0]);
	boot(&ends[1]);
	fp_saal_start(ends[0].saal, now);
	start_and_expect_link(&ends[1]);
}

/* The later end is either absent until it starts, or there and rejecting. */
static void comes_up_in_one_round_trip(void **state)
{
	for (u64 lag = 0; lag < 11 * FP_SEC; lag += 7 * FP_MSEC) {
		for (int present = 0; present < 2; present++) {
			start_afresh(state);
			boot(&ends[0]);
			if (present)
				boot(&ends[1]);
			fp_saal_start(ends[0].saal, now);
			run_for(lag);
			if (!present)
				boot(&ends[1]);
			start_and_expect_link(&ends[1]);
			run_for(2 * FP_SEC);
			assert_int_equal(ends[0].establishments, 1);
			assert_int_equal(ends[1].establishments, 1);
		}
	}
}

static void survives_restarts(void **state)
{
	connect_both();
	for (int i = 0; i < 50; i++) {
		struct end *end = &ends[random_below(2)];

		expect_exact_transfer(3);
		boot(end);
		start_and_expect_link(end);
	}
}

static void delivers_exactly_once_despite_loss(void **state)
{
	connect_both();
	for (loss_percent = 1; loss_percent <= 16; loss_percent *= 2)
		expect_exact_transfer(300);
	for (int i = 0; i < 2; i++) {
		assert_int_equal(ends[i].establishments, 1);
		assert_int_equal(fp_saal_stats(ends[i].saal)->errors, 0);
		assert_true(fp_saal_stats(ends[i].saal)->retransmissions > 1000);
	}
}

static void resumes_in_one_round_trip(void **state)
{
	connect_both();
	send_some(&ends[0], 1000);
	run_for(60 * FP_SEC + 100 * FP_MSEC);
	for (u32 windows = 1; windows < 8; windows++) {
		assert_int_equal(ends[1].received, windows * FP_SAAL_WINDOW);
		consume_some(&ends[1], FP_SAAL_WINDOW);
		run_for(2 * DELAY);
	}
	assert_int_equal(ends[1].received, 1000);
	assert_int_equal(ends[0].establishments, 1);
}

static void is_quiet_when_idle(void **state)
{
	connect_both();
	run_for(3600 * FP_SEC);
	assert_int_equal(ends[0].establishments, 1);
	assert_in_range(ends[0].frames, 2 * 3600 / 15, 2 * 3600 / 15 + 4);
}

/* Half are arbitrary, and half have fields small enough to pass for sequence numbers. */
static struct fp_buf *random_frame(void)
{
	bool plausible = random_below(2);
	u32 len = plausible ? 4 + 4 * random_below(6) : random_below(40);
	struct fp_buf *frame = fp_buf_alloc(len);

	for (u32 i = 0; i < len; i++) {
		if (!plausible)
			fp_buf_data(frame)[i] = random_below(256);
		else
			fp_buf_data(frame)[i] = i % 4 == 3 || i == len - 4 ? random_below(16) : 0;
	}
	return frame;
}

static void outlives_random_frames(void **state)
{
	connect_both();
	damage_percent = 2;
	for (int i = 0; i < 30000; i++) {
		struct end *end = &ends[random_below(2)];

		fp_saal_receive(end->saal, random_frame(), now);
		if (!random_below(200))
			fp_saal_reset(end->saal, now);
		trade(3);
	}
	assert_true(fp_saal_stats(ends[0].saal)->recoveries > 100);

	damage_percent = 0;
	run_for(60 * FP_SEC);
	drain();
	expect_exact_transfer(100);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_teardown(comes_up_in_one_round_trip, start_afresh),
		cmocka_unit_test_teardown(survives_restarts, start_afresh),
		cmocka_unit_test_teardown(delivers_exactly_once_despite_loss, start_afresh),
		cmocka_unit_test_teardown(resumes_in_one_round_trip, start_afresh),
		cmocka_unit_test_teardown(is_quiet_when_idle, start_afresh),
		cmocka_unit_test_teardown(outlives_random_frames, start_afresh),
	};

	return cmocka_run_group_tests(tests, start_afresh, NULL);
}
