// SPDX-License-Identifier: GPL-2.0
/* Multipoint calls, octet by octet (PNNI 6.6, B3.2.3, C3). */
#include <stdio.h>

#include "unit/lib/calls.h"

#define TREE "59 80 0008 84 000064 85 000000 5e 80 0003 10 85 81 "
#define PARTY(endpoint) "54 80 0003 00" endpoint " "
#define PARTY_STATE(state) "55 80 0001" state " "
#define BY_EAST2 DTL_ACROSS("001b", "00000003")
#define ADD(endpoint, dtl) "000001 80" CALLED("G") PARTY(endpoint) dtl

/* The first party has 0 on both links. */
static void offer_first(void)
{
	say(WEST, "000001 05" TREE CALLED("G") QOS PARTY("0000") BY_EAST);
	hear(WEST, "800001 02" VC("0020") PARTY("8000"));
	hear(EAST, "R 05" TREE CALLED("G") QOS PARTY("0000") ONWARD);
	say(EAST, "Q 02" VC("0028") PARTY("8000"));
}

static void connect_first(void)
{
	offer_first();
	say(EAST, "Q 07" PARTY("8000"));
	hear(WEST, "800001 07" PARTY("8000"));
}

/* It is 7 from W, and 1 towards E. */
static void offer_second(void)
{
	say(WEST, ADD("0007", BY_EAST));
	hear(EAST, "R 80" CALLED("G") PARTY("0001") ONWARD);
}

static void connect_two(void)
{
	connect_first();
	offer_second();
	say(EAST, "Q 81" PARTY("8001"));
	hear(WEST, "800001 81" PARTY("8007"));
}

static void release_from_root(void)
{
	say(WEST, "000001 4d" CAUSE("90"));
	hear(WEST, "800001 5a");
	hear(EAST, "R 4d" CAUSE("90"));
	say(EAST, "Q 5a");
	assert_idle();
}

/* Of a soft PVC from S to F. */
static void add_leaf(const char *name, u32 vci)
{
	char line[256];

	snprintf(line, sizeof(line),
		 "spvc add %s port host vc 0/100 to %s peer-vc 0/%u multipoint cbr pcr 100", name,
		 aesa_text((struct aesa[]){ host_address('F') }).s, vci);
	tell(line);
}

static void parties_share_one_channel_and_its_bandwidth(void **state)
{
	connect_two();
	assert_string_equal(cross_connects(), "1:0/32-2:0/40");
	assert_int_equal(port_status(EAST).booked_out_cps, 100);
	assert_int_equal(port_status(EAST).booked_in_cps, 0);
	release_from_root();
}

static void a_tree_takes_no_second_link_to_a_node(void **state)
{
	connect_first();
	say(WEST, ADD("0007", BY_EAST2));
	hear(EAST, "R 80" CALLED("G") PARTY("0001") DTL_ACROSS("0036", "00000003"));
	release_from_root();
}

static void a_leaf_on_this_switch_is_a_branch(void **state)
{
	connect_first();
	say(WEST, "000001 80" CALLED("H") PVC("02") PARTY("0002") DTL_TO_S);
	hear(WEST, "800001 81" PVC("04") PARTY("8002"));
	assert_string_equal(cross_connects(), "1:0/32-2:0/40 1:0/32-4:0/100");
	say(WEST, "000001 80" CALLED("H") PVC("02") PARTY("0003") DTL_TO_S);
	hear(WEST, "800001 82 08 e0 0002 81 a2" PARTY("8003"));

	say(WEST, "000001 83" CAUSE("90") PARTY("0000"));
	hear(WEST, "800001 84" PARTY("8000"));
	hear(EAST, "R 4d" CAUSE("90"));
	say(EAST, "Q 5a");
	assert_string_equal(cross_connects(), "1:0/32-4:0/100");

	/* A new branch needs the contract that only the first SETUP had. */
	say(WEST, ADD("0004", BY_EAST));
	hear(EAST, "R 05" TREE QOS CALLED("G") PARTY("0001") ONWARD);
	release_from_root();
}

static void either_side_drops_a_party_and_the_last_takes_the_call(void **state)
{
	connect_two();
	say(EAST, "Q 83" CAUSE("90") PARTY("8000"));
	hear(EAST, "R 84" PARTY("0000"));
	hear(WEST, "800001 83" CAUSE("90") PARTY("8000"));
	say(WEST, "000001 84" PARTY("0000"));
	assert_string_equal(cross_connects(), "1:0/32-2:0/40");
	say(EAST, "Q 4d" CAUSE("90"));
	hear(EAST, "R 5a");
	hear(WEST, "800001 4d" CAUSE("90"));
	say(WEST, "000001 5a");
	assert_idle();
}

static void alerting_is_passed_on_for_a_party(void **state)
{
	connect_first();
	offer_second();
	say(EAST, "Q 85" PARTY("8001"));
	hear(WEST, "800001 85" PARTY("8007"));
	pass_ms(179999);
	assert_int_equal(unheard(), 0);
	pass_ms(1);
	hear(EAST, "R 83" CAUSE("93") PARTY("0001"));
	hear(WEST, "800001 83" CAUSE("93") PARTY("8007"));
	release_from_root();
}

static void t399_and_t398(void **state)
{
#define EXPIRY(digits) "08 80 0005 81 e6" digits " "
	connect_first();
	offer_second();
	pass_ms(34000);
	hear(WEST, "800001 82" EXPIRY("333939") PARTY("8007"));
	hear(EAST, "R 83" EXPIRY("333939") PARTY("0001"));
	pass_ms(4000);
	hear(EAST, "R 84" EXPIRY("333938") PARTY("0001"));
	assert_true(signalling_settled(subject->signalling));
	release_from_root();
}

static void one_party_is_cranked_back(void **state)
{
	connect_first();
	offer_second();
	say(EAST, "Q 82" CAUSE("a5") BLOCKED("F", "25") PARTY("8001"));
	hear(WEST, "800001 82" CAUSE("a5") BLOCKED("F", "25") PARTY("8007"));
	assert_string_equal(cross_connects(), "1:0/32-2:0/40");
	release_from_root();
}

static void a_party_that_crosses_a_release_gets_a_new_call(void **state)
{
	connect_first();
	offer_second();
	say(EAST, "Q 4d" CAUSE("90"));
	hear(EAST, "R 5a");
	hear(WEST, "800001 83" CAUSE("90") PARTY("8000"));
	hear(EAST, "R 05" TREE QOS CALLED("G") PARTY("0001") ONWARD);
	release_from_root();
}

#define LEAF(vci) \
	CALLED("G") "e0 e0 0007 02 81 0000 82" vci CALLING("H") "e3 e0 0006 81 0000 82 0064"
#define TO_F STACK "e2 e0 0053 001b 01 S 00000002 01 E 00000003 01 F 00000000"

static void parties_wait_for_the_first(void **state)
{
	add_leaf("a", 100);
	add_leaf("b", 101);
	add_leaf("c", 102);
	pass_ms(10);
	hear(EAST, "R 05" TREE LEAF("0064") QOS PARTY("0001") TO_F);
	assert_int_equal(unheard(), 0);

	/* B3.2.3: the first is refused, and the next takes its place. */
	say(EAST, "Q 5a" CAUSE("95"));
	hear(EAST, "R 05" TREE LEAF("0065") QOS PARTY("0001") TO_F);
	tell("spvc del a");
	say(EAST, "Q 02" VC("0028") PARTY("8001"));
	assert_int_equal(unheard(), 0);
	say(EAST, "Q 07" PARTY("8001"));
	hear(EAST, "R 80" LEAF("0066") PARTY("0002") TO_F);
	tell("spvc del b");
	hear(EAST, "R 83" CAUSE("90") PARTY("0001"));
	tell("spvc del c");
	hear(EAST, "R 4d" CAUSE("90"));
	say(EAST, "Q 5a");
	assert_idle();
}

static void errors_about_a_party_disturb_no_other(void **state)
{
	connect_two();
	say(EAST, "Q 81" PARTY("8009"));
	hear(EAST, "R 84" CAUSE("d9") PARTY("0009"));
	say(EAST, "Q 84" PARTY("8009"));
	say(EAST, "Q 81" PARTY("8001"));
	hear(EAST, "R 7d" STATE("0a") CAUSE_ABOUT("e5", "81") PARTY("0001") PARTY_STATE("0a"));
	say(WEST, ADD("0007", BY_EAST));
	hear(WEST, "800001 7d" STATE("0a") CAUSE_ABOUT("e5", "80") PARTY("8007") PARTY_STATE("0a"));
	say(WEST, "000001 80" PARTY("0008") BY_EAST);
	hear(WEST, "800001 82" CAUSE_ABOUT("e0", "70") PARTY("8008"));
	say(WEST, "000001 83" CAUSE("90"));
	hear(WEST, "800001 7d" STATE("0a") CAUSE_ABOUT("e0", "54"));
	say(WEST, "000001 75" PARTY("0008"));
	hear(WEST, "800001 7d" STATE("0a") CAUSE("9e") PARTY("8008") PARTY_STATE("00"));
	assert_string_equal(cross_connects(), "1:0/32-2:0/40");
	release_from_root();
}

static void only_connect_answers_the_first_party(void **state)
{
	offer_first();
	say(EAST, "Q 81" PARTY("8000"));
	hear(EAST, "R 7d" STATE("09") CAUSE_ABOUT("e5", "81") PARTY("0000") PARTY_STATE("01"));
	release_from_root();
}

static void a_party_on_its_way_does_not_wait_for_a_link_that_is_down(void **state)
{
	connect_first();
	offer_second();
	cable_set_loss(cable_of(EAST), 1000000);
	pass_ms(16000);
	hear(WEST, "800001 82" CAUSE("9b") BLOCKED_LINK("S", "00000002", "E", "80") PARTY("8007"));
	hear_all();
}

static void a_setup_for_a_tree_must_be_one(void **state)
{
	say(WEST, "000001 05" TREE CALLED("G") BY_EAST);
	hear(WEST, "800001 5a" CAUSE_ABOUT("e0", "54"));
	say(WEST, "000001 05 59 80 0008 84 000064 85 000064 5e 80 0003 10 85 81" CALLED("G")
			  PARTY("0000") BY_EAST);
	hear(WEST, "800001 5a" CAUSE("c9") BLOCKED("S", "49"));
	connect_across();
	say(WEST, ADD("0007", BY_EAST));
	hear(WEST, "800001 7d" STATE("0a") CAUSE_ABOUT("e5", "80"));
}

static void parties_are_checked_after_the_link_is_reset(void **state)
{
	connect_two();
	reset_signalling(EAST);
	hear(EAST, "R 75");
	say(EAST, "Q 7d" STATE("0a") CAUSE("9e"));
	pass_ms(1);
	hear(EAST, "R 75" PARTY("0000"));
	hear(EAST, "R 75" PARTY("0001"));
	say(EAST, "Q 7d" STATE("0a") CAUSE("9e") PARTY("8000") PARTY_STATE("0a"));
	say(EAST, "Q 7d" STATE("0a") CAUSE("9e") PARTY("8001") PARTY_STATE("00"));
	hear(WEST, "800001 83" CAUSE("a9") PARTY("8007"));
	release_from_root();
}

static void a_port_has_a_limit_of_parties_and_of_calls(void **state)
{
	set_port(WEST, "max-parties 2 max-calls 1");
	connect_two();
	say(WEST, ADD("0008", BY_EAST));
	hear(WEST, "800001 82" CAUSE("af") AT_SUCCEEDING_END("2f") PARTY("8008"));
	say(WEST, "000002 05" REQUEST BY_EAST);
	hear(WEST, "800002 5a" CAUSE("af"));
	release_from_root();
	say(WEST, "000002 05" REQUEST BY_EAST);
	hear(WEST, "800002 02" VC("0021"));
	hear_all();
}

static void a_switch_with_restricted_branching_makes_no_branch(void **state)
{
	tell("set restricted-branching on");
	connect_two();
	say(WEST, "000001 80" CALLED("H") PVC("02") PARTY("0002") DTL_TO_S);
	hear(WEST, "800001 82" CAUSE("af") PARTY("8002"));
	release_from_root();
}

static u32 draw(u32 count)
{
	return env_random(subject->env) % count;
}

/* Without this, few calls would get as far as having several parties. */
static void answer_well(void)
{
	char message[64];

	snprintf(message, sizeof(message), "Q 02" VC("%04x"), 32 + draw(60000));
	say(EAST, message);
	say(EAST, "Q 07");
	hear_all();
}

/* Whatever the neighbours say about whichever party, in the end nothing is left. */
static void any_order_of_messages_leaves_nothing(void **state)
{
	static const char *const from_west[] = {
		"000001 05" TREE CALLED("G") QOS PARTY("000%u") BY_EAST,
		ADD("000%u", BY_EAST),
		ADD("000%u", BY_EAST),
		"000001 80" CALLED("H") "e0 e0 0001 00" PARTY("000%u") DTL_TO_S,
		"000001 83" CAUSE("90") PARTY("000%u"),
		"000001 84" PARTY("000%u"),
		"000001 7d" STATE("0a") CAUSE("9e") PARTY("000%u") PARTY_STATE("00"),
		"000001 4d" CAUSE("9%u"),
	}, *const from_east[] = {
		"Q 02" VC("0%u28") PARTY("8000"),
		"Q 07" PARTY("800%u"),
		"Q 07" PARTY("800%u"),
		"Q 01" PARTY("800%u"),
		"Q 81" PARTY("800%u"),
		"Q 85" PARTY("800%u"),
		"Q 82" CAUSE("a5") AT_SUCCEEDING_END("25") PARTY("800%u"),
		"Q 83" CAUSE("90") PARTY("800%u"),
		"Q 84" PARTY("800%u"),
		"Q 5a" CAUSE("a%u") AT_SUCCEEDING_END("23"),
		"Q 4d" CAUSE("9%u"),
	};
	const struct signalling_stats *stats = signalling_stats(subject->signalling);
	char message[512];

	for (u32 i = 0; i < 40000; i++) {
		bool west = draw(2);
		u32 count = west ? ARRAY_SIZE(from_west) : ARRAY_SIZE(from_east);

		/* The last of each list ends the call, and is drawn less often. */
		snprintf(message, sizeof(message),
			 (west ? from_west : from_east)[draw(count - !!draw(4))], draw(5));
		say(west ? WEST : EAST, message);
		hear_all();
		if (!west && !draw(2))
			answer_well();
		if (!draw(50))
			pass_ms(draw(40000));
	}
	printf("# %llu parties connected, and %llu failed\n", stats->calls_connected,
	       stats->calls_failed);
	assert_true(stats->calls_connected > 300 && stats->calls_failed > 300);
	say(WEST, "000001 5a");
	/* The channels whose RELEASE had no answer are restarted one by one. */
	pass_ms(6 * 3600000ULL);
	hear_all();
	assert_idle();
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		CALL_TEST(parties_share_one_channel_and_its_bandwidth),
		CALL_TEST(a_tree_takes_no_second_link_to_a_node),
		CALL_TEST(a_leaf_on_this_switch_is_a_branch),
		CALL_TEST(either_side_drops_a_party_and_the_last_takes_the_call),
		CALL_TEST(alerting_is_passed_on_for_a_party),
		CALL_TEST(t399_and_t398),
		CALL_TEST(one_party_is_cranked_back),
		CALL_TEST(a_party_that_crosses_a_release_gets_a_new_call),
		CALL_TEST(parties_wait_for_the_first),
		CALL_TEST(errors_about_a_party_disturb_no_other),
		CALL_TEST(only_connect_answers_the_first_party),
		CALL_TEST(a_party_on_its_way_does_not_wait_for_a_link_that_is_down),
		CALL_TEST(a_setup_for_a_tree_must_be_one),
		CALL_TEST(parties_are_checked_after_the_link_is_reset),
		CALL_TEST(a_port_has_a_limit_of_parties_and_of_calls),
		CALL_TEST(a_switch_with_restricted_branching_makes_no_branch),
		CALL_TEST(any_order_of_messages_leaves_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
