// SPDX-License-Identifier: GPL-2.0
/*
 * DTL lookup (PNNI Annex A). Ports 1 and 2 lead to one peer, port 3 to another peer group with the
 * same parent, and port 4 to one that has only the grandparent in common.
 */
#include "unit/lib/bench.h"

#define DTL_TEST(test) cmocka_unit_test_setup_teardown(test, setup, bench_teardown)
#define SELF (bench.params.levels[0].id)
#define PARENT (bench.params.levels[1].id)
#define GRANDPARENT (bench.params.levels[2].id)

static struct node_id peer, stranger, uncle, great_uncle;
static u8 message[PNNI_MAX_MESSAGE];
static struct writer w;

static void begin(u8 type)
{
	const u8 start[] = {
		0xf0, 3, 0, 0, 1, type, 0x80, 0, 0, /* QoS: */ 0x5c, 0x80, 0, 2, 0, 0
	};

	w = wr_init(message, sizeof(message));
	wr_bytes(&w, start, sizeof(start));
}

/* As on the wire, the DTL that is pushed last is the top of the stack. */
static void push_transits(u32 current, const struct dtl_transit *transits, u32 count)
{
	wr_u16(&w, 0xe2e0);
	wr_u16(&w, 2 + 27 * count);
	wr_u16(&w, 27 * current);
	for (u32 i = 0; i < count; i++) {
		wr_u8(&w, 1);
		wr_bytes(&w, &transits[i].node, 22);
		wr_u32(&w, transits[i].port);
	}
	wr_patch_u16(&w, 7, w.len - 9);
}

static void push_pair(u32 current, struct node_id first, u32 port, struct node_id second)
{
	const struct dtl_transit transits[] = { { first, port }, { second, 0 } };

	push_transits(current, transits, 2);
}

static int setup(void **state)
{
	struct node_identity inside = bench_node(1, 2);
	struct node_identity near[] = { bench_node(2, 1), bench_ancestor(2, 1, 88) };
	struct node_identity far[] = { bench_node(3, 1), bench_ancestor(3, 1, 80) };

	bench_setup(state);
	bench_add_peer(&bench.port[0], &inside, 1);
	bench_add_peer(&bench.port[1], &inside, 1);
	bench_add_peer(&bench.port[2], near, 2);
	bench_add_peer(&bench.port[3], far, 2);
	bench_run(5 * FP_SEC);
	peer = inside.id;
	stranger = bench_node(1, 9).id;
	uncle = near[1].id;
	great_uncle = far[1].id;
	begin(SIG_SETUP);
	return 0;
}

/* Sends the message over SSCOP from the peer, and starts the next. @ports has a digit for each. */
static void check(enum pnni_dtl_role role, u32 pops, const char *ports)
{
	struct datapath *dp = local_datapath(bench.port[0].peer);
	const struct bench_upcall *got;
	u32 before = bench.upcalls.len;

	dp->send(dp, 1, PNNI_CHANNEL_SIGNALLING, message, w.len);
	bench_run(0);
	assert_true(bench.upcalls.len > before);
	got = &bench.upcalls.at[bench.upcalls.len - 1];
	assert_int_equal(got->upcall.kind, FP_UPCALL_SIGNALLING);
	assert_memory_equal(got->data, message, w.len);
	assert_int_equal(got->upcall.dtl.role, role);
	assert_int_equal(got->upcall.dtl.pops, pops);
	assert_int_equal(got->upcall.dtl.candidate_count, strlen(ports));
	for (u32 i = 0; ports[i]; i++)
		assert_int_equal(got->upcall.dtl.candidates[i], ports[i] - '0');
	begin(SIG_SETUP);
}

static void test_transit(void **unused)
{
	static const char *const candidates[] = { "12", "1", "2", "", "", "" };

	for (u32 port = 0; port < ARRAY_SIZE(candidates); port++) {
		push_pair(0, SELF, port, peer);
		check(PNNI_DTL_TRANSIT, 0, candidates[port]);
	}
	push_pair(0, SELF, 0xffffffff, peer);
	check(PNNI_DTL_TRANSIT, 0, "");
	push_pair(0, SELF, 0, stranger);
	check(PNNI_DTL_TRANSIT, 0, "");

	push_pair(0, PARENT, 0, uncle);
	push_pair(0, SELF, 0, peer);
	check(PNNI_DTL_TRANSIT, 0, "12");
}

static void test_a_candidate_needs_hello_and_signalling(void **unused)
{
	cable_set_loss(bench.port[1].cable, 1000000);
	bench_run(30 * FP_SEC);
	assert_int_equal(bench.port[1].told.hello_state, PNNI_HELLO_TWO_WAY_INSIDE);
	push_pair(0, SELF, 0, peer);
	check(PNNI_DTL_TRANSIT, 0, "1");

	cable_set_loss(bench.port[1].cable, 0);
	cable_set_carrier(bench.port[1].cable, false);
	cable_set_carrier(bench.port[1].cable, true);
	bench_run(5 * FP_SEC);
	push_pair(0, SELF, 0, peer);
	check(PNNI_DTL_TRANSIT, 0, "12");
}

static void test_terminator(void **unused)
{
	push_pair(1, peer, 0, SELF);
	check(PNNI_DTL_TERMINATOR, 1, "");

	push_pair(1, great_uncle, 0, GRANDPARENT);
	push_pair(1, uncle, 0, PARENT);
	push_pair(1, peer, 0, SELF);
	check(PNNI_DTL_TERMINATOR, 3, "");
}

static void test_exit_border(void **unused)
{
	/* 77 is a logical port, which is the controller's to look up. */
	push_pair(0, GRANDPARENT, 0, great_uncle);
	push_pair(0, PARENT, 77, uncle);
	push_pair(1, peer, 0, SELF);
	check(PNNI_DTL_EXIT_BORDER, 1, "3");

	push_pair(0, GRANDPARENT, 0, great_uncle);
	push_pair(1, uncle, 0, PARENT);
	push_pair(1, peer, 0, SELF);
	check(PNNI_DTL_EXIT_BORDER, 2, "4");
}

static void test_entry_border(void **unused)
{
	push_pair(1, great_uncle, 0, GRANDPARENT);
	check(PNNI_DTL_ENTRY_BORDER, 0, "");

	push_pair(0, GRANDPARENT, 0, great_uncle);
	push_pair(1, uncle, 0, PARENT);
	check(PNNI_DTL_ENTRY_BORDER, 0, "");
}

static void test_not_mine(void **unused)
{
	push_pair(0, peer, 0, SELF);
	check(PNNI_DTL_NOT_MINE, 0, "");

	push_pair(0, uncle, 0, PARENT);
	push_pair(1, peer, 0, SELF);
	check(PNNI_DTL_NOT_MINE, 1, "");

	/* Levels must rise down the stack. */
	push_pair(0, PARENT, 0, uncle);
	push_pair(1, great_uncle, 0, GRANDPARENT);
	push_pair(1, peer, 0, SELF);
	check(PNNI_DTL_NOT_MINE, 2, "");
}

static void test_message_types(void **unused)
{
	check(PNNI_DTL_NONE, 0, "");
	begin(SIG_ADD_PARTY);
	push_pair(0, SELF, 0, peer);
	check(PNNI_DTL_TRANSIT, 0, "12");
	begin(0x07);
	push_pair(0, SELF, 0, peer);
	check(PNNI_DTL_NONE, 0, "");
}

static void test_limits(void **unused)
{
	struct dtl_transit transits[21] = { [18] = { SELF, 0 }, [19] = { peer, 0 } };

	push_transits(18, transits, 20);
	check(PNNI_DTL_TRANSIT, 0, "12");
	push_transits(18, transits, 21);
	check(PNNI_DTL_MALFORMED, 0, "");
	push_transits(0, transits, 0);
	check(PNNI_DTL_MALFORMED, 0, "");

	for (int depth = 10; depth <= 11; depth++) {
		for (int i = 0; i < depth; i++)
			push_pair(0, SELF, 1, peer);
		check(depth == 10 ? PNNI_DTL_TRANSIT : PNNI_DTL_MALFORMED, 0,
		      depth == 10 ? "1" : "");
	}
}

static void test_malformed(void **unused)
{
	/* Into the element: a pointer past the end, one between transits, a length, and a mark. */
	static const u8 damage[][2] = { { 5, 54 }, { 5, 1 }, { 3, 55 }, { 33, 0 } };
	u32 start = w.len;

	for (u32 i = 0; i < ARRAY_SIZE(damage); i++) {
		push_pair(0, SELF, 0, peer);
		message[start + damage[i][0]] = damage[i][1];
		check(PNNI_DTL_MALFORMED, 0, "");
	}
	for (u32 len = 1; len < start + 60; len++) {
		push_pair(0, SELF, 0, peer);
		w.len = len;
		check(len > start ? PNNI_DTL_MALFORMED : PNNI_DTL_NONE, 0, "");
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		DTL_TEST(test_transit),	      DTL_TEST(test_a_candidate_needs_hello_and_signalling),
		DTL_TEST(test_terminator),    DTL_TEST(test_exit_border),
		DTL_TEST(test_entry_border),  DTL_TEST(test_not_mine),
		DTL_TEST(test_message_types), DTL_TEST(test_limits),
		DTL_TEST(test_malformed),
	};

	return cmocka_run_group_tests_name("dtl", tests, NULL, NULL);
}
