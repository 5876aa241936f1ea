// SPDX-License-Identifier: GPL-2.0
/* UNI and IISP ports, and what only their calls do: negotiation and ABR (PNNI 6.5.2.3). */
#include "unit/lib/calls.h"
#include "unit/lib/typing.h"

#define PHONE "39 00000000 00000000 00000000 000000000001 00"
#define TO_F STACK "e2 e0 0053 001b 01 S 00000002 01 E 00000003 01 F 00000000"
#define COMPLETE "62 80 0001 a1 "
#define USER_STATE(state) "14 80 0001" state " "
#define INWARD(traffic) "000001 05" traffic CALLED(PHONE) QOS
#define BEARER "5e 80 0003 10 85 80 "
#define RATES(forward, backward) "59 80 0008 84" forward "85" backward " "
#define MINIMUM(forward, backward) "81 e0 0008 84" forward "85" backward " "
#define ALTERNATIVE(rate) "82 80 0008 84" rate "85" rate " "

static void attach(const char *words)
{
	struct aesa phone = typed_address("3900000000000000000000000000000000000100");
	struct error err;

	join_user(words);
	assert_int_equal(signalling_register(subject->signalling, USER, &phone, 0, &err), 0);
}

static void release_from(u32 port, u32 far)
{
	say(port, "000001 4d" CAUSE("90"));
	hear(port, "800001 5a");
	hear(far, "R 4d" CAUSE("90"));
	say(far, "Q 5a");
	assert_idle();
}

static void a_user_calls_out(void **state)
{
	attach("type uni version 3.1");
	say(USER, "000001 05" REQUEST COMPLETE);
	hear(USER, "800001 02" VC("0020"));
	hear(EAST, "R 05" REQUEST CALLING(PHONE) TO_F);
	say(EAST, "Q 02" VC("0028"));

	/* UNI 3.1 has no ALERTING, and nothing of a soft PVC. */
	say(EAST, "Q 01");
	say(USER, "000001 75");
	hear(USER, "800001 7d" USER_STATE("03") CAUSE("9e"));
	say(USER, "000001 7d" USER_STATE("03") CAUSE("9e"));
	say(EAST, "Q 07" PVC("04") "33 88 0001 aa");
	hear(USER, "800001 07");
	hear(EAST, "R 7d" STATE("0a") CAUSE_ABOUT("e3", "33"));
	say(USER, "000001 0f");
	assert_string_equal(cross_connects(), "5:0/32-2:0/40");
	release_from(USER, EAST);
}

static void a_user_answers_at_once(void **state)
{
	attach("type uni version 4.0");
	say(WEST, INWARD(CBR_100) "7f 80 0002 0102" DTL_TO_S);
	hear(WEST, "800001 02" VC("0020"));
	hear(USER, "R 05" CBR_100 CALLED(PHONE) QOS "7f 80 0002 0102" VC("0020") COMPLETE);
	say(USER, "Q 01");
	hear(WEST, "800001 01");
	say(USER, "Q 07 7f 80 0002 0304");
	hear(USER, "R 0f");
	hear(WEST, "800001 07 7f 80 0002 0304");
	release_from(WEST, USER);
}

static void a_user_who_is_silent_or_wants_another_channel(void **state)
{
	attach("type uni");
	say(WEST, INWARD(CBR_100) DTL_TO_S);
	pass_ms(7999);
	hear_all();
	pass_ms(1);
	hear(USER, "R 5a 08 80 0005 81 e6 333033");
	hear(WEST, "800001 4d" CAUSE("92"));
	say(WEST, "000001 5a");

	say(WEST, INWARD(CBR_100) DTL_TO_S);
	hear_all();
	say(USER, "Q 07" VC("0099"));
	hear(USER, "R 4d" CAUSE("a4"));
	hear(WEST, "800001 4d" CAUSE("a4"));
}

static void uni_3_0_has_its_own_spelling(void **state)
{
#define QOS_30 "5c e0 0002 00 00 "
	attach("type uni version 3.0");
	say(USER, "000001 05 58 80 000b 05 8c0100 810100 8301 8400" CBR_100 CALLED("G") QOS_30);
	hear(USER, "800001 02" VC("0020"));
	hear(EAST, "R 05 58 80 0009 05 8c0100 810100 8400" REQUEST CALLING(PHONE) TO_F);
	say(EAST, "Q 5a" CAUSE("a5"));
	hear(USER, "800001 4d" CAUSE("b3"));
	say(USER, "000001 5a");

	say(WEST, INWARD("59 80 000a 84 000064 85 000064 bf c1" BEARER) DTL_TO_S);
	hear(WEST, "800001 02" VC("0020"));
	hear(USER, "R 05 59 80 000a 84 000064 85 000064 bf 01" BEARER CALLED(PHONE)
			   QOS_30 VC("0021") COMPLETE);
	say(WEST, "000001 5a" CAUSE("90"));
	hear(USER, "R 4d" CAUSE("9f"));
}

static void a_user_cannot_send_a_dtl_or_pnni(void **state)
{
	u8 octets[PNNI_MAX_MESSAGE];

	attach("type uni");
	say_octets(USER, octets, spell(SETUP_ACROSS, octets, sizeof(octets)));
	assert_int_equal(unheard(), 0);
	say(USER, "000001 05" REQUEST "e2 e0 001d 0000 01 W 00000000");
	hear(USER, "800001 02" VC("0020"));
	hear(USER, "800001 7d" USER_STATE("03") CAUSE_ABOUT("e3", "e2"));
	hear(EAST, "R 05" REQUEST CALLING(PHONE) TO_F);
	say(USER, "000002 05" CBR_100);
	hear(USER, "800002 5a" CAUSE_ABOUT("e0", "70"));
}

static void registration_has_a_limit_and_an_owner(void **state)
{
	struct aesa phone = typed_address("3900000000000000000000000000000000000100"),
		    other = phone;
	struct signalling *sig = subject->signalling;
	struct error err;

	attach("type uni max-addresses 2");
	join_user("type uni");
	assert_int_equal(signalling_register(sig, USER2, &phone, 0, &err), -EADDRINUSE);
	other.octets[0] = 0xc5;
	assert_int_equal(signalling_register(sig, USER, &other, 0, &err), 0);
	assert_int_equal(signalling_register(sig, USER2, &other, 0, &err), 0);
	other.octets[1]++;
	assert_int_equal(signalling_register(sig, USER, &other, 0, &err), -ENOSPC);
	signalling_unregister(sig, USER, &phone);
	assert_int_equal(signalling_register(sig, USER, &other, 0, &err), 0);
	say(WEST, INWARD(CBR_100) DTL_TO_S);
	hear(WEST, "800001 5a" CAUSE("83"));
}

/* IBM's guide, 13.3.1 */
static void iisp_tries_its_other_routes(void **state)
{
	join_user("type iisp side user");
	join_user("type iisp weight 9000");
	tell("address add 39 port u1 exterior");
	tell("address add 39 port u2 exterior");
	say(WEST, INWARD(CBR_100) DTL_TO_S);
	hear(WEST, "800001 02" VC("0020"));
	hear(USER, "R 05" CBR_100 CALLED(PHONE) QOS COMPLETE);
	say(USER, "Q 02" VC("0050"));
	say(USER, "Q 75");
	hear(USER, "R 7d" USER_STATE("03") CAUSE("9e"));
	say(USER, "Q 5a" CAUSE("a5"));
	hear(USER2, "R 05" CBR_100 CALLED(PHONE) QOS VC("0020") COMPLETE);

	/* A busy user is no fault of the link. */
	say(USER2, "Q 5a" CAUSE("91"));
	hear(WEST, "800001 4d" CAUSE("91"));
	say(WEST, "000001 5a");

	/* The network side gives the channel, and no call goes back the way it came. */
	say(USER, INWARD(CBR_100) VC("0060"));
	hear(USER, "800001 02" VC("0060"));
	hear(USER2, "R 05" CBR_100 CALLED(PHONE) QOS VC("0021") COMPLETE);
	say(USER2, "Q 5a" CAUSE("83"));
	hear(USER, "800001 4d" CAUSE("83"));
}

static void rates_come_down_to_what_each_link_has(void **state)
{
	set_port(WEST, "rate 800");
	set_port(EAST, "rate 500 in-rate 200");
	say(WEST, "000001 05" RATES("000400", "000400") BEARER CALLED("G")
			  MINIMUM("000100", "0000c8") BY_EAST);
	hear(WEST, "800001 02" VC("0020"));
	hear(EAST,
	     "R 05" RATES("0001f4", "0000c8") BEARER CALLED("G") "81 e0 0004 84 000100" ONWARD);
	assert_int_equal(port_status(WEST).booked_in_cps, 800);
	say(EAST, "Q 02" VC("0028"));
	say(EAST, "Q 07" RATES("000120", "0000c8"));
	hear(WEST, "800001 07" RATES("000120", "0000c8"));
	assert_int_equal(port_status(WEST).booked_in_cps, 0x120);
	assert_int_equal(port_status(EAST).booked_out_cps, 0x120);
	release_from(WEST, EAST);

	say(WEST, "000001 05" RATES("000400", "000400") BEARER CALLED("G")
			  MINIMUM("000100", "0000c9") BY_EAST);
	hear(WEST, "800001 5a" CAUSE("a5") "e1 e0 003c 60 04 S 00000002 E 25 00 00000002 000001f4");
}

static void an_alternative_takes_the_place_of_what_does_not_fit(void **state)
{
	set_port(EAST, "rate 500");
	say(WEST, "000001 05" CBR("000300") CALLED("G") ALTERNATIVE("000100") BY_EAST);
	hear(WEST, "800001 02" VC("0020"));
	hear(EAST, "R 05" CBR("000100") CALLED("G") ONWARD);
	say(EAST, "Q 02" VC("0028"));
	say(EAST, "Q 07");
	hear(WEST, "800001 07" RATES("000100", "000100"));
	assert_int_equal(port_status(WEST).booked_in_cps, 0x100);
	release_from(WEST, EAST);

	say(WEST, "000001 05" CBR_100 CALLED("G") ALTERNATIVE("000300") BY_EAST);
	hear(WEST, "800001 02" VC("0021"));
	hear(EAST, "R 05" CBR_100 CALLED("G") ONWARD);
	say(WEST, "000002 05" CBR_100 CALLED("G") MINIMUM("000001", "000001") ALTERNATIVE("000001")
			  BY_EAST);
	hear(WEST, "800002 5a" CAUSE("c9"));
}

static void the_source_looks_for_a_path_for_the_minimum(void **state)
{
	attach("type uni version 4.0 rate 5000");
	say(USER,
	    "000001 05" CBR("001000") CALLED("G") QOS CALLING(PHONE) MINIMUM("000100", "000100"));
	hear(USER, "800001 02" VC("0020"));
	hear(EAST,
	     "R 05" CBR("0003e8") CALLED("G") QOS CALLING(PHONE) MINIMUM("000100", "000100") TO_F);
}

static void abr_gets_defaults_a_peak_that_fits_and_its_round_trip(void **state)
{
#define ABR(pcr) "59 80 0010 84" pcr "85" pcr "92 000010 93 000010 5e 80 0003 10 8c 80"
	attach("type uni version 4.0 delay 1ms");
	say(USER, "000001 05" ABR("001000") CALLED("G")
			  QOS CALLING(PHONE) "84 e0 0008 c2 000100 c6 000005");
	hear(USER, "800001 02" VC("0020"));
	hear(EAST,
	     "R 05" ABR("0003e8") CALLED("G") QOS CALLING(
		     PHONE) "84 e0 001c c2 000100 c3 0003e8 c4 ffffff c5 ffffff c6 0007d5 c80b c90b ca0b cb0b" TO_F);
}

static void uni_4_0_has_delays_in_milliseconds(void **state)
{
	attach("type uni version 4.0 delay 1500us");
	say(WEST, INWARD(CBR_100) "42 e0 0008 0b 002710 11 0003e8" DTL_TO_S);
	hear(WEST, "800001 02" VC("0020"));
	hear(USER,
	     "R 05" CBR_100 CALLED(PHONE) QOS "42 80 0006 01 0003 03 000a" VC("0020") COMPLETE);
}

static void a_switched_path_takes_a_whole_vpi(void **state)
{
#define PATH "59 80 0008 84 000064 85 000064 5e 80 0003 18 85 80"
#define VP(vpi) "5a 80 0005 8c" vpi "0000 "
	say(WEST, "000001 05" PATH CALLED("G") BY_EAST);
	hear(WEST, "800001 02" VP("00ff"));
	hear(EAST, "R 05" PATH CALLED("G") ONWARD);
	say(EAST, "Q 02" VP("0009"));
	say(EAST, "Q 07");
	hear(WEST, "800001 07");
	assert_string_equal(cross_connects(), "1:255/0-2:9/0");
	say(WEST, "000002 05" REQUEST "5a 80 0005 88 00ff 0020" BY_EAST);
	hear(WEST, "800002 5a" CAUSE("a3") AT_SUCCEEDING_END("23"));
	say(WEST, "000002 05" PATH CALLED("G") VP("0000") BY_EAST);
	hear(WEST, "800002 5a" CAUSE("a3") AT_SUCCEEDING_END("23"));
	release_from(WEST, EAST);
}

static void associated_signalling_names_no_vpi(void **state)
{
#define ASSOCIATED(vci) "5a 80 0005 80 0000" vci " "
	join_user("type pnni vpi 9");
	say(USER, "000001 05" REQUEST VC("0030") BY_EAST);
	hear(USER, "800001 5a" CAUSE("a4"));
	say(USER, "000001 05" REQUEST "5a 80 0005 80 0077 0030" BY_EAST);
	hear(USER, "800001 02" ASSOCIATED("0030"));
	hear(EAST, "R 05" REQUEST ONWARD);
	say(EAST, "Q 02" VC("0028"));
	say(EAST, "Q 07");
	hear(USER, "800001 07");
	assert_string_equal(cross_connects(), "5:9/48-2:0/40");
}

static void the_fast_path_gets_the_contract(void **state)
{
#define CLP0_VBR "59 80 0012 84 000100 85 000080 88 000040 a0 000020 bf 81 5e 80 0003 10 89 80"
	struct fp_xconnect_spec spec;

	attach("type uni version 4.0 cdvt 3ms");
	say(USER, "000001 05" CLP0_VBR CALLED("G") QOS CALLING(PHONE));
	hear(USER, "800001 02" VC("0020"));
	hear(EAST, "R 05" CLP0_VBR CALLED("G") QOS CALLING(PHONE) TO_F);
	say(EAST, "Q 02" VC("0028"));
	say(EAST, "Q 07 59 80 0002 bf 40");
	hear(USER, "800001 07 59 80 0002 bf 40");

	spec = first_cross_connect();
	assert_int_equal(spec.service, PNNI_SERVICE_RT_VBR);
	assert_true(spec.end[0].frame_discard && spec.end[1].frame_discard);
	assert_true(spec.end[0].is_endpoint && !spec.end[1].is_endpoint);
	assert_int_equal(spec.end[0].police.pcr_cps, 0x100);
	assert_int_equal(spec.end[0].police.scr_cps, 0x40);
	assert_int_equal(spec.end[0].police.mbs_cells, 0x20);
	assert_int_equal(spec.end[0].police.cdvt_us, 3000);
	assert_true(spec.end[0].police.tagging && spec.end[0].police.scr_is_clp0);
	assert_int_equal(spec.end[1].police.pcr_cps, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		CALL_TEST(a_user_calls_out),
		CALL_TEST(a_user_answers_at_once),
		CALL_TEST(a_user_who_is_silent_or_wants_another_channel),
		CALL_TEST(uni_3_0_has_its_own_spelling),
		CALL_TEST(a_user_cannot_send_a_dtl_or_pnni),
		CALL_TEST(registration_has_a_limit_and_an_owner),
		CALL_TEST(iisp_tries_its_other_routes),
		CALL_TEST(rates_come_down_to_what_each_link_has),
		CALL_TEST(an_alternative_takes_the_place_of_what_does_not_fit),
		CALL_TEST(the_source_looks_for_a_path_for_the_minimum),
		CALL_TEST(abr_gets_defaults_a_peak_that_fits_and_its_round_trip),
		CALL_TEST(uni_4_0_has_delays_in_milliseconds),
		CALL_TEST(a_switched_path_takes_a_whole_vpi),
		CALL_TEST(associated_signalling_names_no_vpi),
		CALL_TEST(the_fast_path_gets_the_contract),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
