// SPDX-License-Identifier: GPL-2.0
/* DTLs, crankback and soft PVCs, octet by octet (PNNI Annexes A to C). */
#include "lib/calls.h"

#define TO_PVC(selection, vci) "e0 e0 0007" selection "81 0000 82" vci " "
#define FROM_PVC(vci) "e3 e0 0006 81 0000 82" vci " "
#define OFFER "R 05" CBR_100 CALLED("G") TO_PVC("02", "00c8") CALLING("H") FROM_PVC("0064") QOS
#define VIA_EAST(port) STACK "e2 e0 0053 001b 01 S" port "01 E 00000003 01 F 00000000"
#define BY_WEST STACK "e2 e0 0053 001b 01 S 00000001 01 W 00000002 01 F 00000000"

static void keeps_the_lower_dtls_of_a_stack(void **state)
{
	say(WEST, "000001 05" REQUEST STACK "e2 e0 001d 0000 01 F 00000009"
		  "e2 e0 0053 001b 01 W 00000001 01 S 00000003 01 E 00000000");
	hear(WEST, "800001 02" VC("0020"));
	hear(EAST2, "R 05" REQUEST STACK "e2 e0 001d 0000 01 F 00000009"
		    "e2 e0 0053 0036 01 W 00000001 01 S 00000003 01 E 00000000");
}

static void cranks_back_a_dtl_it_cannot_follow(void **state)
{
	say(WEST, "000001 05" REQUEST DTL_ACROSS("0036", ANY_PORT));
	hear(WEST, "800001 5a" CAUSE("a9") BLOCKED("E", "a0"));
	say(WEST, "000001 05" REQUEST DTL_ACROSS("001b", "00000004"));
	hear(WEST, "800001 5a" CAUSE("83") BLOCKED_LINK("S", "00000004", "E", "80"));
	say(WEST,
	    "000001 05" REQUEST STACK "e2 e0 0053 001b 01 W 00000001 01 S 00000007 01 F 00000000");
	hear(WEST, "800001 5a" CAUSE("83") BLOCKED_LINK("S", ANY_PORT, "F", "80"));
	assert_idle();
}

static void cranks_back_for_bandwidth_at_either_end(void **state)
{
	say(WEST, "000001 05" CBR("0003e9") CALLED("G") DTL_ACROSS("001b", ANY_PORT));
	hear(WEST, "800001 5a" CAUSE("a5") "e1 e0 000c 60 02 25 01 00000000 000003e8");
	assert_idle();

	/* A call from E to the host port fills the first link to E. */
	say(EAST, "000005 05" CBR("0003e8") CALLED("H") TO_PVC("02", "0064") VC("0020") STACK
	    "e2 e0 0038 001b 01 E 00000001 01 S 00000000");
	hear(EAST, "800005 02" VC("0020"));
	hear(EAST, "800005 07" TO_PVC("04", "0064"));
	say(WEST, "000001 05" REQUEST DTL_ACROSS("001b", "00000002"));
	hear(WEST, "800001 5a" CAUSE("a5") "e1 e0 003c 60 04 S 00000002 E 25 00 00000002 00000000");
	say(WEST, SETUP_ACROSS);
	hear(WEST, "800001 02" VC("0022"));
	hear(EAST2, SETUP_ONWARD);
}

/* B3.2.1 */
static void tries_a_parallel_link_before_cranking_back(void **state)
{
	proceed_across();
	say(EAST, "Q 4d" CAUSE("a5") AT_SUCCEEDING_END("25"));
	hear(EAST, "R 5a");
	hear(EAST2, SETUP_ONWARD);
	say(EAST2, "Q 5a" CAUSE("a5") AT_SUCCEEDING_END("25"));
	hear(WEST, "800001 4d" CAUSE("a5") BLOCKED_LINK("S", ANY_PORT, "E", "25"));
	say(WEST, "000001 5a");
	assert_idle();
}

static void passes_other_crankbacks_on_unchanged(void **state)
{
	proceed_across();
	say(EAST, "Q 5a" CAUSE("a5") "e1 e0 0022 60 03 E 25 00 00000000 00000007 33 88 0001 aa");
	hear(WEST,
	     "800001 4d 33 88 0001 aa" CAUSE("a5") "e1 e0 0022 60 03 E 25 00 00000000 00000007");
}

static void does_not_reroute_a_call_that_has_connected(void **state)
{
	connect_across();
	say(EAST, "Q 5a" CAUSE("a5") AT_SUCCEEDING_END("25"));
	hear(WEST, "800001 4d" CAUSE("a5"));
}

static void a_link_cut_during_setup_is_gone_around(void **state)
{
	proceed_across();
	cable_set_carrier(cable_of(EAST), false);
	hear(EAST2, SETUP_ONWARD);
}

static void accepts_a_soft_pvc(void **state)
{
	say(WEST, "000001 05" CBR_100 CALLED("H") TO_PVC("02", "00c8") DTL_TO_S);
	hear(WEST, "800001 02" VC("0020"));
	hear(WEST, "800001 07" TO_PVC("04", "00c8"));
	say(WEST, "000002 05" CBR_100 CALLED("H") "e0 e0 0001 00" DTL_TO_S);
	hear(WEST, "800002 02" VC("0021"));
	hear(WEST, "800002 07" TO_PVC("04", "0020"));
	assert_string_equal(cross_connects(), "1:0/32-4:0/200 1:0/33-4:0/32");

	say(WEST, "000003 05" CBR_100 CALLED("H") TO_PVC("02", "00c8") DTL_TO_S);
	hear(WEST, "800003 5a 08 e0 0002 81 a2");
	cable_set_carrier(cable_of(HOST), false);
	hear(WEST, "800001 4d" CAUSE("9b"));
	hear(WEST, "800002 4d" CAUSE("9b"));
}

static void refuses_what_does_not_end_here(void **state)
{
	say(WEST, "000001 05" CBR_100 CALLED("H") TO_PVC("02", "00c8") "f5 f8 0001 00" DTL_TO_S);
	hear(WEST, "800001 5a" CAUSE_ABOUT("e3", "f5"));
	say(WEST, "000001 05" CBR_100 CALLED("H") DTL_TO_S);
	hear(WEST, "800001 5a" CAUSE("d8"));
	say(WEST, "000001 05" CBR_100 CALLED("47 0000000000000000000000 02 777777777777 00")
			  TO_PVC("02", "00c8") DTL_TO_S);
	hear(WEST, "800001 5a" CAUSE("83"));
	say(WEST, "000001 05" CBR_100 CALLED("G") TO_PVC("02", "00c8") DTL_TO_S);
	hear(WEST, "800001 5a" CAUSE("83") BLOCKED_LINK(
			   "S", ANY_PORT, "00000000000000000000000000000000000000000000", "03"));
	assert_idle();
}

static void only_its_owner_replaces_a_soft_pvc(void **state)
{
#define OWNED(vci) CBR_100 CALLED("H") TO_PVC("02", "00c8") CALLING("G") FROM_PVC(vci) DTL_TO_S
	say(WEST, "000001 05" OWNED("0064"));
	hear_all();
	say(WEST, "000002 05" OWNED("0065"));
	hear(WEST, "800002 5a 08 e0 0002 81 a2");
	say(WEST, "000002 05" VC("0005") OWNED("0064"));
	hear(WEST, "800002 5a" CAUSE("a3") AT_SUCCEEDING_END("23"));
	say(WEST, "000003 05" OWNED("0064"));
	hear(WEST, "800001 4d" CAUSE("a9"));
	hear(WEST, "800003 02" VC("0022"));
	hear(WEST, "800003 07" TO_PVC("04", "00c8"));
	assert_string_equal(cross_connects(), "1:0/34-4:0/200");
}

static struct spvc_spec soft_pvc(void)
{
	return (struct spvc_spec){
		.name = "v",
		.local = { "host", { 0, 100 } },
		.target.address = host_address('F'),
		.peer_vc = { 0, 200 },
		.traffic = { CATEGORY_CBR, { { .pcr_cps = 100 }, { .pcr_cps = 100 } } },
	};
}

static void originate(void)
{
	struct spvc_spec spec = soft_pvc();
	struct error err;

	assert_int_equal(signalling_spvc_add(subject->signalling, &spec, &err), 0);
	hear(EAST, OFFER VIA_EAST("00000002"));
}

static struct spvc_status status(void)
{
	struct spvc_status now;
	struct error err;

	assert_int_equal(signalling_get_spvc(subject->signalling, "v", &now, &err), 0);
	return now;
}

static void goes_around_what_is_blocked(void **state)
{
	originate();
	say(EAST, "Q 5a" CAUSE("a5") AT_SUCCEEDING_END("25"));
	hear(EAST2, OFFER VIA_EAST("00000003"));
	say(EAST2, "Q 5a" CAUSE("a5") BLOCKED_LINK("E", "00000003", "F", "25"));
	hear(WEST, OFFER VC("0020") BY_WEST);
	say(WEST, "Q 5a" CAUSE("a3") AT_SUCCEEDING_END("23"));
	hear(WEST, OFFER VC("0021") BY_WEST);
	say(WEST, "Q 02" VC("0021"));
	say(WEST, "Q 07" TO_PVC("04", "00c8"));
	assert_int_equal(status().state, SPVC_ACTIVE);
	assert_int_equal(status().crankbacks, 3);
	assert_int_equal(status().attempts, 1);
	assert_string_equal(cross_connects(), "4:0/100-1:0/33");
}

static void gives_the_last_cause_when_no_way_is_left(void **state)
{
	originate();
	say(EAST, "Q 5a" CAUSE("a9") BLOCKED("E", "29"));
	hear(WEST, OFFER VC("0020") BY_WEST);
	say(WEST, "Q 5a" CAUSE("a5") BLOCKED("W", "25"));
	assert_int_equal(status().state, SPVC_WAITING);
	assert_int_equal(status().cause, CAUSE_RATE_UNAVAILABLE);
}

static void a_crankback_that_teaches_nothing_is_not_followed_for_ever(void **state)
{
	originate();
	for (int i = 0; i < 16; i++) {
		say(EAST, "Q 5a" CAUSE("a9") BLOCKED("W", "29"));
		hear(EAST, OFFER VIA_EAST("00000002"));
	}
	say(EAST, "Q 5a" CAUSE("a9") BLOCKED("W", "29"));
	assert_int_equal(status().state, SPVC_WAITING);
}

static void retries_ever_more_slowly(void **state)
{
	originate();
	for (u32 ms = 0; ms < 100000; ms += 10) {
		say(EAST, "Q 5a 08 e0 0002 81 a2");
		pass_ms(10);
		if (unheard())
			hear(EAST, OFFER VIA_EAST("00000002"));
	}
	/* 50 ms, 100 ms ... 6.4 s are eight pauses in 13 s; then one in 10 s. */
	assert_in_range(status().attempts, 15, 20);
}

static void a_far_end_that_hangs_up_is_called_no_faster(void **state)
{
	originate();
	for (u32 ms = 0; ms < 10000; ms += 10) {
		if (status().state == SPVC_CALLING) {
			say(EAST, "Q 02" VC("0028"));
			say(EAST, "Q 07");
			say(EAST, "Q 5a" CAUSE("90"));
		}
		pass_ms(10);
		if (unheard())
			hear(EAST, OFFER VIA_EAST("00000002"));
	}
	assert_in_range(status().connections, 8, 9);
}

static int refuse_xconnect(struct datapath *dp, const struct fp_xconnect_spec *spec,
			   struct error *err)
{
	return fail(err, EIO, "the adapter refused to open the VCC");
}

static void a_refused_cross_connect_is_gone_around(void **state)
{
	subject->dp->xconnect_add = refuse_xconnect;
	proceed_across();
	say(EAST, "Q 07");
	hear(EAST, "R 4d" CAUSE("af"));
	hear(WEST, "800001 4d" CAUSE("af") BLOCKED("S", "2f"));

	originate();
	say(EAST, "Q 02" VC("0029"));
	say(EAST, "Q 07");
	hear(EAST, "R 4d" CAUSE("af"));
	hear(EAST2, OFFER VIA_EAST("00000003"));
}

static void a_refused_request_takes_nothing(void **state)
{
	const struct port_vc ends[] = { { "host", { 0, 50 } }, { "p0", { 0, 5 } } };
	struct signalling *sig = subject->signalling;
	struct spvc_spec spec = soft_pvc();
	struct error err;

	spec.traffic.flow[FORWARD].pcr_cps = 1001;
	assert_int_equal(signalling_spvc_add(sig, &spec, &err), -ENOSPC);
	assert_string_equal(err.text,
			    "port host has 1000 cells/s left, and the soft PVC needs 1001");
	assert_int_equal(signalling_xconnect_add(sig, ends, &err), -ERANGE);
	assert_idle();

	originate();
	assert_int_equal(controller_port_del(subject, "host", &err), -EBUSY);
	assert_int_equal(signalling_xconnect_del(sig, &spec.local, &err), -EPERM);
	assert_int_equal(signalling_spvc_del(sig, "v", &err), 0);
	hear(EAST, "R 4d" CAUSE("90"));
	say(EAST, "Q 5a");
	assert_idle();
}

static void calls_keep_off_static_channels(void **state)
{
	const struct port_vc ends[] = { { "host", { 0, 50 } }, { "p0", { 0, 32 } } };
	struct error err;

	assert_int_equal(signalling_xconnect_add(subject->signalling, ends, &err), 0);
	say(WEST, SETUP_ACROSS);
	hear(WEST, "800001 02" VC("0021"));
	hear_all();
	say(WEST, "000000 46 79 80 0001 82");
	hear_all();
	assert_string_equal(cross_connects(), "4:0/50-1:0/32");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		CALL_TEST(keeps_the_lower_dtls_of_a_stack),
		CALL_TEST(cranks_back_a_dtl_it_cannot_follow),
		CALL_TEST(cranks_back_for_bandwidth_at_either_end),
		CALL_TEST(tries_a_parallel_link_before_cranking_back),
		CALL_TEST(passes_other_crankbacks_on_unchanged),
		CALL_TEST(does_not_reroute_a_call_that_has_connected),
		CALL_TEST(a_link_cut_during_setup_is_gone_around),
		CALL_TEST(accepts_a_soft_pvc),
		CALL_TEST(refuses_what_does_not_end_here),
		CALL_TEST(only_its_owner_replaces_a_soft_pvc),
		CALL_TEST(goes_around_what_is_blocked),
		CALL_TEST(gives_the_last_cause_when_no_way_is_left),
		CALL_TEST(a_crankback_that_teaches_nothing_is_not_followed_for_ever),
		CALL_TEST(retries_ever_more_slowly),
		CALL_TEST(a_far_end_that_hangs_up_is_called_no_faster),
		CALL_TEST(a_refused_cross_connect_is_gone_around),
		CALL_TEST(a_refused_request_takes_nothing),
		CALL_TEST(calls_keep_off_static_channels),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
