// SPDX-License-Identifier: GPL-2.0
/* SSCOP's connection control against a scripted peer. */
#include "test_sscop.h"

#define FIRST_POLL "00000001 0a000000"
#define FIRST_STAT "00000001 00000080 0b000000"

/* The user side of a capture of two atmsigd 2.5.1 (UNI 4.0), less its SETUP. They grant 30. */
static void matches_atmsigd(void **state)
{
	fp_saal_start(saal, now);
	expect(BGN(01));
	exchange("00000001 0100001e", BGAK ", up");
	exchange("00000000 0200001e", "");
	expect_after(750, "00000001 0a000000");
	exchange("00000001 0a000000", FIRST_STAT);
	exchange("00000001 0000001e 0b000000", "");

	send_hex("00");
	forget();
	exchange("09038000 01028000 095a8000 05880000 00200000 88000000",
		 "got 09038000 01028000 095a8000 05880000 0020");
	send_hex("09030000 010f8000 00");
	expect("09030000 010f8000 00000000 c8000001");
	send_hex("09030000 014d8000 06088000 028090");
	expect("09030000 014d8000 06088000 02809000 48000002");
	expect_after(750, "00000002 0a000003");
	exchange("00000002 00000021 0b000003", "");
	assert_int_equal(fp_saal_backlog(saal), 0);
}

static void repeats_bgn_then_pauses(void **state)
{
	fp_saal_start(saal, now);
	expect(BGN(01));
	for (int i = 1; i < 4; i++)
		expect_after(1000, BGN(01));
	expect_after(1000, "error O, " END_SSCOP);
	expect_after(1000, BGN(02));
	exchange(BGAK, "up");
}

static void pauses_after_rejection(void **state)
{
	fp_saal_start(saal, now);
	fp_saal_start(saal, now);
	expect(BGN(01));
	exchange(BGREJ, "");
	assert_int_equal(fp_saal_send(saal, "x", 1, now), -ENOTCONN);
	expect_after(1000, BGN(02));
	exchange(BGREJ, "");
	exchange(BGN(01), BGAK ", up");
	expect_after(750, FIRST_POLL);
}

static void ignores_the_old_connection_while_connecting(void **state)
{
	fp_saal_start(saal, now);
	forget();
	exchange("61000000 c8000000", "");
	exchange(FIRST_POLL, "");
	exchange(END_SSCOP, "");
	exchange(ENDAK, "");
	exchange(ER(05), "");
	exchange(BGAK, "up");
}

static void first_n_sq_follows_the_clock(void **state)
{
	fp_saal_start(saal, 254 << 10);
	expect(BGN(ff));
}

static void acknowledges_a_repeated_bgn(void **state)
{
	fp_saal_start(saal, now);
	forget();
	exchange(BGN(01), BGAK ", up");
	send_hex("61");
	forget();
	exchange(BGN(01), BGAK);
	assert_int_equal(fp_saal_backlog(saal), 1);
	exchange(BGN(02), "down, " BGAK ", up");
	assert_int_equal(fp_saal_backlog(saal), 0);
}

static void accepts_a_restarted_peer(void **state)
{
	fp_saal_start(saal, now);
	forget();
	exchange(BGN(01), BGAK ", up");
	exchange("61000000 c8000000", "got 61");
	exchange(BGN(01), "down, " BGAK ", up");
	exchange(END_USER, ENDAK ", down");
	exchange(BGN(01), BGAK ", up");
	exchange("62000000 c8000000", "got 62");
}

static void reconnects_after_a_release(void **state)
{
	connect_with(BGAK);
	exchange(END_USER, ENDAK ", down");
	expect_after(1000, BGN(02));
	exchange(BGAK, "up");
	exchange(ENDAK, "error F, down");
	expect_after(1000, BGN(03));
	exchange(BGAK, "up");
	exchange(BGREJ, "error D, down");
	assert_int_equal(fp_saal_stats(saal)->errors, 2);
}

static void stops(void **state)
{
	connect_with(BGAK);
	send_hex("61");
	forget();
	fp_saal_stop(saal, now);
	expect(END_USER);
	assert_int_equal(fp_saal_backlog(saal), 0);
	assert_int_equal(fp_saal_send(saal, "x", 1, now), -ENOTCONN);
	exchange(FIRST_POLL, "");
	expect_after(1000, END_USER);
	exchange(ENDAK, "");
	assert_int_equal(fp_saal_deadline(saal), FP_NEVER);
}

static void stops_without_an_answer(void **state)
{
	fp_saal_start(saal, now);
	feed(BGN(01));
	forget();
	fp_saal_stop(saal, now);
	expect(END_USER);
	exchange(BGN(01), BGAK ", " END_USER);
	for (int i = 1; i < 4; i++)
		expect_after(1000, END_USER);
	expect_after(1000, "error O");
	assert_int_equal(fp_saal_deadline(saal), FP_NEVER);
}

static void starts_while_stopping(void **state)
{
	connect_with(BGAK);
	fp_saal_stop(saal, now);
	fp_saal_start(saal, now);
	expect(END_USER ", " BGN(02));
	exchange(ENDAK, "");
	exchange(BGAK, "up");
}

static void refuses_when_stopped(void **state)
{
	exchange(END_USER, ENDAK);
	exchange(ENDAK, "");
	exchange(BGREJ, "error D");
	exchange("61000000 c8000000", "error A, " END_SSCOP);
	exchange(FIRST_POLL, "error G, " END_SSCOP);
	exchange(RS(02), "error J, " END_SSCOP);
	exchange(ER(02), "error L, " END_SSCOP);
	fp_saal_reset(saal, now);
	fp_saal_consumed(saal, now);
	fp_saal_stop(saal, now);
	expect("");
	assert_int_equal(fp_saal_deadline(saal), FP_NEVER);
}

/* atmsigd sends a new BGN as soon as one is rejected. */
static void rejects_once_a_second(void **state)
{
	exchange(BGN(01), BGREJ);
	exchange(BGN(02), "");
	now += FP_SEC;
	exchange(BGN(02), BGREJ);
	assert_int_equal(fp_saal_deadline(saal), FP_NEVER);
	fp_saal_start(saal, now);
	forget();
	exchange(BGN(03), BGAK ", up");
}

static void answers_rs_and_er(void **state)
{
	connect_with(BGAK);
	exchange("61000000 c8000000", "got 61");
	exchange(RS(02), RSAK ", up");
	exchange(RS(02), RSAK);
	exchange("62000000 c8000000", "got 62");
	exchange(ER(03), ERAK ", up");
	exchange(ER(03), ERAK);
	exchange("63000000 c8000000", "got 63");
	assert_int_equal(fp_saal_stats(saal)->recoveries, 1);
}

static void resynchronises(void **state)
{
	connect_with(BGAK);
	fp_saal_reset(saal, now);
	expect(RS(02));
	expect_after(1000, RS(02));
	exchange(ER(01), "");
	exchange(RSAK, "up");
	fp_saal_reset(saal, now);
	expect(RS(03));
	exchange(RS(02), RSAK ", up");
}

static void recovers_and_keeps_later_messages(void **state)
{
	connect_with(BGAK);
	send_hex("61");
	forget();
	exchange(FIRST_STAT, "error R, " ER(02));
	send_hex("62");
	exchange(FIRST_POLL, "");
	expect_after(1000, ER(02));
	exchange(ERAK, "62000000 c8000000, up");
	assert_int_equal(fp_saal_backlog(saal), 1);
}

static void recovery_meets_other_requests(void **state)
{
	connect_with(BGAK);
	exchange(FIRST_STAT, "error R, " ER(02));
	exchange(ER(01), ERAK ", up");
	exchange(FIRST_STAT, "error R, " ER(03));
	exchange(RS(02), RSAK ", up");
	exchange(FIRST_STAT, "error R, " ER(04));
	send_hex("61");
	exchange(BGN(03), "down, " BGAK ", up");
}

static void recovery_times_out(void **state)
{
	connect_with(BGAK);
	exchange(FIRST_STAT, "error R, " ER(02));
	for (int i = 1; i < 4; i++)
		expect_after(1000, ER(02));
	expect_after(1000, "error O, " END_SSCOP ", down");
	expect_after(1000, BGN(03));
}

static void idles_then_notices_silence(void **state)
{
	connect_with(BGAK);
	expect_after(750, FIRST_POLL);
	exchange(FIRST_STAT, "");
	expect_after(15000, "00000002 0a000000");
	expect_after(2000, "00000003 0a000000");
	expect_after(2000, "00000004 0a000000");
	expect_after(2000, "00000005 0a000000");
	expect_after(1000, "error P, " END_SSCOP ", down");
	expect_after(1000, BGN(02));
}

static void discards_malformed_pdus(void **state)
{
	static const char *const malformed[] = {
		"",
		"080000",
		"61 08000000",		      /* not whole words */
		"00000000",		      /* no such type */
		"48000000",		      /* padding, and nothing to pad */
		"01000080",		      /* BGN, too short */
		"03000000",		      /* END */
		"00000080 0b000000",	      /* STAT */
		"00000000 00000080 0c000000", /* USTAT */
		"00000000 " FIRST_POLL,	      /* too long */
		"00000000 " ENDAK,
		"00000000 " ER(02),
	};
	struct fp_buf *oversized = fp_buf_alloc(FP_SAAL_MAX_SDU + 8);

	connect_with(BGAK);
	for (size_t i = 0; i < ARRAY_SIZE(malformed); i++)
		exchange(malformed[i], "error U");
	memset(fp_buf_data(oversized), 0, fp_buf_len(oversized));
	fp_buf_data(oversized)[FP_SAAL_MAX_SDU + 4] = 0xc8;
	fp_saal_receive(saal, oversized, now);
	expect("error U");
	exchange(FIRST_POLL, FIRST_STAT);
}

static void ignores_what_it_has_no_use_for(void **state)
{
	connect_with("75750000 ffffffff 82000080"); /* SSCOP-UU, and reserved bits */
	exchange("61626364 0d000000", "");	    /* UD */
	exchange("61000000 ce000000", "");	    /* MD */
	exchange("ff000001 fa000000", FIRST_STAT);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		SCRIPT(matches_atmsigd),
		SCRIPT(repeats_bgn_then_pauses),
		SCRIPT(pauses_after_rejection),
		SCRIPT(ignores_the_old_connection_while_connecting),
		SCRIPT(first_n_sq_follows_the_clock),
		SCRIPT(acknowledges_a_repeated_bgn),
		SCRIPT(accepts_a_restarted_peer),
		SCRIPT(reconnects_after_a_release),
		SCRIPT(stops),
		SCRIPT(stops_without_an_answer),
		SCRIPT(starts_while_stopping),
		SCRIPT(refuses_when_stopped),
		SCRIPT(rejects_once_a_second),
		SCRIPT(answers_rs_and_er),
		SCRIPT(resynchronises),
		SCRIPT(recovers_and_keeps_later_messages),
		SCRIPT(recovery_meets_other_requests),
		SCRIPT(recovery_times_out),
		SCRIPT(idles_then_notices_silence),
		SCRIPT(discards_malformed_pdus),
		SCRIPT(ignores_what_it_has_no_use_for),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
