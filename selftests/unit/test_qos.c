// SPDX-License-Identifier: GPL-2.0
/* Admission control, and the bounds of a call, octet by octet (PNNI 6.5.2.3, B2.2.2, B4). */
#include <stdio.h>

#include "unit/lib/calls.h"

#define DELAY(max, sum) "42 e0 0008 0b" max "11" sum " "
#define CDV(max, forward, backward) "ec e0 0011 00 94" max "95" max "96" forward "97" backward " "
#define CLR(forward, backward) "ec e0 0005 00 a2" forward "a3" backward " "
#define VBR(pcr, scr) \
	"59 80 0018 84" pcr "85" pcr "90" scr "91" scr "b0 000010 b1 000010 5e 80 0003 10 89 80 "

static void each_side_adds_its_own_direction(void **state)
{
	set_port(WEST, "delay 1ms cdv 16us");
	set_port(EAST, "delay 256us cdv 32us");
	say(WEST, "000001 05" REQUEST DELAY("001000", "000100") CDV("000100", "000001", "000002")
			  BY_EAST);
	hear(WEST, "800001 02" VC("0020"));
	hear(EAST,
	     "R 05" REQUEST DELAY("001000", "000220") CDV("000100", "000021", "000012") ONWARD);

	/* A repeated SETUP does not add again, and the totals come back untouched. */
	pass_ms(4000);
	hear(EAST,
	     "R 05" REQUEST DELAY("001000", "000220") CDV("000100", "000021", "000012") ONWARD);
	say(EAST, "Q 02" VC("0028"));
	say(EAST, "Q 07 42 e0 0003 01 0004");
	hear(WEST, "800001 07 42 e0 0003 01 0004");
}

static void a_broken_bound_is_named(void **state)
{
	set_port(WEST, "cdv 16us clr 1e-6");
	set_port(EAST, "delay 256us cdv 32us clr 1e-7");
	say(WEST, "000001 05" REQUEST DELAY("00021f", "000100") BY_EAST);
	hear(WEST, "800001 5a" CAUSE("b1") "e1 e0 0034 60 04 S 00000002 E 31 08");
	say(WEST, "000001 05" REQUEST CDV("000020", "000001", "000000") BY_EAST);
	hear(WEST, "800001 5a" CAUSE("b1") "e1 e0 0034 60 04 S 00000002 E 31 04");
	say(WEST, "000001 05" REQUEST CLR("08", "ff") BY_EAST);
	hear(WEST, "800001 5a" CAUSE("b1") "e1 e0 0034 60 04 S 00000002 E 31 02");
	say(WEST, "000001 05" REQUEST CDV("000020", "000000", "000011") BY_EAST);
	hear(WEST, "800001 5a" CAUSE("b1") "e1 e0 0004 60 02 31 04");
	say(WEST, "000001 05" REQUEST CLR("07", "07") BY_EAST);
	hear(WEST, "800001 5a" CAUSE("b1") "e1 e0 0004 60 02 31 02");
	assert_idle();

	/* Where the DTL allows it, a parallel link that keeps the bound is taken. */
	say(WEST, "000001 05" REQUEST DELAY("000100", "000100") DTL_ACROSS("001b", ANY_PORT));
	hear_all();
	assert_int_equal(port_status(EAST2).booked_out_cps, 100);
}

static void the_last_switch_reports_the_totals(void **state)
{
	set_port(WEST, "cdv 16us");
	set_port(HOST, "delay 1ms cdv 1us");
	say(WEST, "000001 05" CBR_100 CALLED("H") PVC("02") DELAY("ffffff", "000001")
			  CDV("000100", "000020", "000020") DTL_TO_S);
	hear(WEST, "800001 02" VC("0020"));
	hear(WEST, "800001 07" PVC("04") "42 e0 0003 01 0002 ec e0 0009 00 96 000021 97 000031");
}

static void abr_books_its_minimum_rate(void **state)
{
#define ABR_RATES "59 80 0010 84 001000 85 001000 92 000100 93 000010 "
#define ABR_SETUP \
	"84 e0 001c c2 000800 c3 000800 c4 ffffff c5 ffffff c6 000000 c80b c90b ca0b cb0b "
	say(WEST,
	    "000001 05" ABR_RATES "5e 80 0003 10 8c 80" CALLED("H") PVC("02") ABR_SETUP DTL_TO_S);
	hear(WEST, "800001 02" VC("0020"));
	hear(WEST, "800001 07" ABR_RATES PVC("04") ABR_SETUP);
	assert_int_equal(port_status(WEST).booked_in_cps, 0x100);
	assert_int_equal(port_status(WEST).booked_out_cps, 0x10);
}

static void a_category_can_be_refused_or_rationed(void **state)
{
	set_port(WEST, "for cbr share 0");
	say(WEST, SETUP_ACROSS);
	hear(WEST, "800001 5a" CAUSE("ba") AT_SUCCEEDING_END("3a"));
	set_port(WEST, "for cbr share 9");
	say(WEST, SETUP_ACROSS);
	hear(WEST, "800001 5a" CAUSE("a5") "e1 e0 000c 60 02 25 01 00000000 0000005a");
	set_port(WEST, "share 100 in-rate 99");
	say(WEST, SETUP_ACROSS);
	hear(WEST, "800001 5a" CAUSE("a5") AT_SUCCEEDING_END("25"));
	assert_idle();
}

/* How many such calls W can send by the first link to E. */
static u32 calls_that_fit(const char *traffic)
{
	char message[512];
	u32 count = 0;

	for (;; count++) {
		snprintf(message, sizeof(message), "%06x 05 %s" CALLED("G") BY_EAST, count + 1,
			 traffic);
		say(WEST, message);
		hear_all();
		if (port_status(WEST).channels == count)
			return count;
	}
}

static void overbooking_admits_more_calls_but_no_faster_one(void **state)
{
	set_port(WEST, "booking 250");
	set_port(EAST, "booking 300");
	assert_int_equal(calls_that_fit(CBR("0003e9")), 0);
	assert_int_equal(calls_that_fit(CBR_100), 25);
}

/* PCR 50 and SCR 10 need 29.2 each by simple GCAC. */
static void vbr_is_booked_call_by_call(void **state)
{
	assert_int_equal(calls_that_fit(VBR("000032", "00000a")), 1000 / 30);
}

/* 10 n + sqrt(9 * 400 n) is 995 for 55 calls, and 1009 for 56. */
static void vbr_can_share_a_margin(void **state)
{
	set_port(WEST, "variance-factor 9");
	set_port(EAST, "variance-factor 9");
	assert_int_equal(calls_that_fit(VBR("000032", "00000a")), 55);
	assert_int_equal(port_status(EAST).booked_out_cps, 995);
	set_port(EAST, "variance-factor 0");
	assert_int_equal(port_status(EAST).booked_out_cps, 55 * 30);
	assert_int_equal(port_status(EAST).of[CATEGORY_CBR][WAY_OUT].raig.available_cps, 0);
}

static void the_preceding_side_fills_in_the_port(void **state)
{
	say(WEST, "000001 05" REQUEST BY_EAST);
	hear_all();
	say(EAST, "Q 5a" CAUSE("a5") "e1 e0 0014 60 02 25 01 00000000 00000005 00000006 00000700");
	hear(WEST, "800001 4d" CAUSE("a5") "e1 e0 0044 60 04 S 00000002 E 25 01 00000002"
					   "00000005 00000006 00000700");
}

static void refuse_on_first_link(const char *setting)
{
	tell(setting);
	proceed_across();
	say(EAST, "Q 5a" CAUSE("a5") AT_SUCCEEDING_END("25"));
}

static void alternate_links_can_be_turned_off(void **state)
{
	refuse_on_first_link("set alternate-link off");
	hear(WEST, "800001 4d" CAUSE("a5") BLOCKED_LINK("S", ANY_PORT, "E", "25"));
}

static void alternate_links_can_be_limited(void **state)
{
	refuse_on_first_link("set alternate-link-limit 0");
	hear(WEST, "800001 4d" CAUSE("a5") BLOCKED_LINK("S", ANY_PORT, "E", "25"));
}

static void crankback_can_be_turned_off(void **state)
{
	refuse_on_first_link("set crankback off");
	hear(WEST, "800001 4d" CAUSE("a5"));
	say(WEST, "000002 05" CBR("0003e9") CALLED("G") BY_EAST);
	hear(WEST, "800002 5a" CAUSE("a5"));
}

static void a_transit_network_decides_the_way_out(void **state)
{
#define VIA_288 "000001 05" CBR_100 CALLED("G") PVC("02") "78 80 0004 a1 323838" DTL_TO_S
	say(WEST, VIA_288);
	hear(WEST, "800001 5a" CAUSE("82"));
	tell("network add 288 port host scope 97");
	say(WEST, VIA_288);
	hear(WEST, "800001 5a" CAUSE("82"));
	tell("network del 288 port host");
	tell("network add 288 port host scope 96");
	say(WEST, VIA_288);
	hear(WEST, "800001 02" VC("0022"));
	hear(WEST, "800001 07" PVC("04"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		CALL_TEST(each_side_adds_its_own_direction),
		CALL_TEST(a_broken_bound_is_named),
		CALL_TEST(the_last_switch_reports_the_totals),
		CALL_TEST(abr_books_its_minimum_rate),
		CALL_TEST(a_category_can_be_refused_or_rationed),
		CALL_TEST(overbooking_admits_more_calls_but_no_faster_one),
		CALL_TEST(vbr_is_booked_call_by_call),
		CALL_TEST(vbr_can_share_a_margin),
		CALL_TEST(the_preceding_side_fills_in_the_port),
		CALL_TEST(alternate_links_can_be_turned_off),
		CALL_TEST(alternate_links_can_be_limited),
		CALL_TEST(crankback_can_be_turned_off),
		CALL_TEST(a_transit_network_decides_the_way_out),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
