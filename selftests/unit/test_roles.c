// SPDX-License-Identifier: GPL-2.0
/* What a port's type and role decide: Hellos, the form of SSCOP, and the ILMI channel. */
#include "unit/lib/bench.h"

#define A (&bench.port[0])

static void set_role(enum pnni_port_role role)
{
	bench.dp->port_role(bench.dp, A->id, role);
	bench_run(5 * FP_SEC);
	assert_int_equal(bench_info(A).role, role);
}

static void retype(enum pnni_port_type type)
{
	struct fp_port_config config = { .name = "again", .type = type };
	struct fp_port_info info;
	struct error err;

	assert_int_equal(bench.dp->port_del(bench.dp, A->id, &err), 0);
	assert_int_equal(bench.dp->port_add(bench.dp, &config, &info, &err), 0);
	assert_int_equal(info.id, A->id);
}

static u32 count_upcalls(enum fp_upcall_kind kind)
{
	u32 count = 0;

	for (u32 i = 0; i < bench.upcalls.len; i++)
		count += bench.upcalls.at[i].upcall.kind == kind;
	return count;
}

static void test_a_new_role_keeps_the_signalling_link(void **unused)
{
	struct node_identity peer = bench_node(1, 2);

	bench_add_peer(A, &peer, 1);
	bench_run(5 * FP_SEC);
	set_role(PNNI_ROLE_PNNI);
	assert_int_equal(A->told.hello_state, PNNI_HELLO_TWO_WAY_INSIDE);
	assert_int_equal(A->told.adjacency_losses, 0);
	set_role(PNNI_ROLE_UNI);
	assert_int_equal(A->told.hello_state, PNNI_HELLO_DOWN);
	set_role(PNNI_ROLE_UNI30);
	assert_int_equal(A->told.hello_state, PNNI_HELLO_DOWN);
	set_role(PNNI_ROLE_PNNI);
	assert_int_equal(A->told.hello_state, PNNI_HELLO_TWO_WAY_INSIDE);
	assert_true(A->told.signalling);
	assert_int_equal(A->told.signalling_starts, 1);
}

static void test_a_uni_port_signals_without_hellos(void **unused)
{
	static const u8 setup[] = { 0x09, 3, 0, 0, 1, SIG_SETUP, 0x80, 0, 0 };
	struct node_identity peer = bench_node(1, 2);
	struct datapath *far;

	retype(PNNI_TYPE_UNI);
	assert_int_equal(bench_info(A).role, PNNI_ROLE_UNI);
	bench_add_peer(A, &peer, 1);
	set_role(PNNI_ROLE_PNNI);
	assert_int_equal(bench_info(A).stats[PNNI_STAT_HELLO_TX], 0);

	far = local_datapath(A->peer);
	far->send(far, 1, PNNI_CHANNEL_SIGNALLING, setup, sizeof(setup));
	bench_run(0);
	assert_int_equal(count_upcalls(FP_UPCALL_SIGNALLING), 1);
}

/* Without N(SQ), the second BGN of a peer that has restarted looks just like its first. */
static void test_uni30_takes_each_bgn_as_new(void **unused)
{
	static const u8 bgn[] = { 0, 0, 0, 0, 1, 0, 0, 30 };

	cable_set_carrier(A->cable, true);
	for (int i = 0; i < 2; i++)
		bench_inject(A, 0, PNNI_VCI_SIGNALLING, bgn, sizeof(bgn));
	assert_int_equal(A->told.signalling_starts, 1);
	bench.dp->port_role(bench.dp, A->id, PNNI_ROLE_UNI30);
	bench_inject(A, 0, PNNI_VCI_SIGNALLING, bgn, sizeof(bgn));
	assert_int_equal(A->told.signalling_starts, 2);
}

static void test_ilmi_both_ways(void **unused)
{
	static const u8 large[PNNI_MAX_ILMI + 1];

	retype(PNNI_TYPE_IISP);
	cable_set_carrier(A->cable, true);
	bench.dp->send(bench.dp, A->id, PNNI_CHANNEL_ILMI, large, sizeof(large));
	bench.dp->send(bench.dp, A->id, PNNI_CHANNEL_ILMI, "get", 4);
	bench_inject(A, 0, PNNI_VCI_ILMI, large, sizeof(large));
	bench_inject(A, 0, PNNI_VCI_ILMI, "response", 9);
	assert_int_equal(A->sent.len, 1);
	assert_int_equal(A->sent.at[0].frame.vci, PNNI_VCI_ILMI);
	assert_int_equal(count_upcalls(FP_UPCALL_ILMI), 1);
	assert_string_equal((char *)bench.upcalls.at[bench.upcalls.len - 1].data, "response");

	retype(PNNI_TYPE_PVC);
	bench.dp->send(bench.dp, A->id, PNNI_CHANNEL_ILMI, "get", 4);
	bench_inject(A, 0, PNNI_VCI_ILMI, "response", 9);
	assert_int_equal(A->sent.len, 1);
	assert_int_equal(count_upcalls(FP_UPCALL_ILMI), 1);
}

static void test_the_ilmi_queue_is_bounded(void **unused)
{
	cable_set_carrier(A->cable, true);
	local_detach(bench.local);
	for (int i = 0; i < 100; i++)
		bench_inject(A, 0, PNNI_VCI_ILMI, "trap", 5);
	bench_attach();
	bench_run(0);
	assert_int_equal(count_upcalls(FP_UPCALL_ILMI), 32);
	assert_int_equal(bench_info(A).stats[PNNI_STAT_ILMI_RX_DROPPED], 68);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(test_a_new_role_keeps_the_signalling_link),
		BENCH_TEST(test_a_uni_port_signals_without_hellos),
		BENCH_TEST(test_uni30_takes_each_bgn_as_new),
		BENCH_TEST(test_ilmi_both_ways),
		BENCH_TEST(test_the_ilmi_queue_is_bounded),
	};

	return cmocka_run_group_tests_name("roles", tests, NULL, NULL);
}
