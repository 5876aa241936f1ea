// SPDX-License-Identifier: GPL-2.0
/* What becomes of user data: replication, paths, policing, queueing and loopback. */
#include "unit/lib/bench.h"

#define FORWARD_TEST(test) cmocka_unit_test_setup_teardown(test, setup, bench_teardown)
#define AT(port_id, p, c, ...) \
	((struct fp_end){ .port = (port_id), .vpi = (p), .vci = (c), __VA_ARGS__ })
#define JOIN(a, b, ...) add((struct fp_xconnect_spec){ .end = { a, b }, __VA_ARGS__ })
#define A (&bench.port[0])
#define B (&bench.port[1])
#define C (&bench.port[2])

#define OCTETS_OF(cells) ((cells)*48 - 8)
#define END_OF_FRAME 2 /* as bits of the header */
#define F5_END_TO_END 10

static const u8 zeros[65535];
static struct error err;

struct cell {
	u32 header;
	u8 payload[48];
};

/* As pvc ports, which send nothing of their own. */
static int setup(void **state)
{
	bench_setup(state);
	for (u32 i = 0; i < BENCH_PORTS; i++) {
		struct fp_port_config config = { { 'a' + i }, i, .type = PNNI_TYPE_PVC };
		struct fp_port_info info;

		assert_int_equal(bench.dp->port_del(bench.dp, i + 1, &err), 0);
		assert_int_equal(bench.dp->port_add(bench.dp, &config, &info, &err), 0);
		cable_set_carrier(bench.port[i].cable, true);
	}
	return 0;
}

static int add(struct fp_xconnect_spec spec)
{
	return bench.dp->xconnect_add(bench.dp, &spec, &err);
}

static void del(struct fp_end end)
{
	bench.dp->xconnect_del(bench.dp, &end);
}

static u32 entries(void)
{
	struct view *view = local_view(bench.local);
	xconnect_infos infos = {};

	assert_int_equal(view->get_xconnects(view, &infos, &err), 0);
	free(infos.at);
	return infos.len;
}

static struct fp_xconnect_info info_of(struct fp_end end)
{
	struct fp_xconnect *xc = fp_xconnect_find(local_switch(bench.local), &end);
	struct fp_xconnect_info info;

	assert_non_null(xc);
	fp_xconnect_get(fp_xconnect_entry(xc), &info);
	return info;
}

static u32 sent_on(const struct bench_port *port, u16 vpi, u16 vci)
{
	u32 count = 0;

	for (u32 i = 0; i < port->sent.len; i++)
		count += port->sent.at[i].frame.vpi == vpi && port->sent.at[i].frame.vci == vci;
	return count;
}

static void inject(struct bench_port *port, struct frame frame)
{
	struct adapter *far = cable_end(port->cable, 1);

	assert_int_equal(far->transmit(far, frame), 0);
	bench_run(0);
}

static void inject_cell(struct bench_port *port, u16 vpi, u16 vci, struct cell cell)
{
	inject(port, (struct frame){ fp_buf_from(&cell, sizeof(cell)), vpi, vci, .cell = true });
}

static void inject_tagged(u16 vci, u32 len)
{
	inject(A, (struct frame){ fp_buf_from(zeros, len), .vci = vci, .clp = true });
}

static struct cell sent_cell(const struct bench_port *port, u32 index)
{
	struct cell cell;

	assert_true(index < port->sent.len && port->sent.at[index].frame.cell);
	memcpy(&cell, fp_buf_data(port->sent.at[index].frame.buf), sizeof(cell));
	return cell;
}

static void test_each_branch_gets_each_frame_once(void **unused)
{
	assert_int_equal(JOIN(AT(1, 0, 40), AT(2, 0, 50), .multipoint = true), 0);
	assert_int_equal(JOIN(AT(1, 0, 40), AT(2, 0, 51), .multipoint = true), 0);
	assert_int_equal(JOIN(AT(1, 0, 40), AT(3, 7, 52), .multipoint = true), 0);
	bench_inject(A, 0, 40, "all", 4);
	bench_inject(B, 0, 50, "backwards", 10);
	assert_int_equal(entries(), 3);
	assert_int_equal(A->sent.len, 0);
	assert_true(sent_on(B, 0, 50) == 1 && sent_on(B, 0, 51) == 1 && sent_on(C, 7, 52) == 1);
	assert_string_equal((char *)fp_buf_data(C->sent.at[0].frame.buf), "all");
	assert_true(info_of(AT(2, 0, 50)).spec.multipoint);
	assert_int_equal(info_of(AT(2, 0, 50)).frames[0], 1);
	assert_int_equal(info_of(AT(2, 0, 50)).dropped[1], 1);

	del(AT(2, 0, 51));
	assert_int_equal(bench.dp->port_del(bench.dp, 3, &err), 0);
	bench_inject(A, 0, 40, "one", 4);
	assert_true(sent_on(B, 0, 50) == 2 && sent_on(B, 0, 51) == 1 && C->sent.len == 1);
	del(AT(2, 0, 50));
	assert_int_equal(JOIN(AT(1, 0, 40), AT(2, 0, 50)), 0);
}

static void test_the_limits_of_a_tree(void **unused)
{
	assert_int_equal(JOIN(AT(3, 0, 40), AT(4, 0, 40)), 0);
	assert_int_equal(JOIN(AT(3, 0, 40), AT(2, 0, 40), .multipoint = true), -EADDRINUSE);
	assert_int_equal(JOIN(AT(1, 0, 41), AT(4, 0, 40), .multipoint = true), -EADDRINUSE);
	assert_int_equal(JOIN(AT(1, 0, 41), AT(4, 0, 41)), 0);
	for (u16 i = 0; i <= 1024; i++)
		assert_int_equal(JOIN(AT(1, 0, 40), AT(2, 0, 100 + i), .multipoint = true),
				 i < 1024 ? 0 : -ENOSPC);
	assert_int_equal(JOIN(AT(1, 0, 40), AT(2, 0, 40)), -EADDRINUSE);
	assert_int_equal(JOIN(AT(2, 0, 100), AT(2, 0, 40), .multipoint = true), -EADDRINUSE);
	bench_inject(A, 0, 40, "all", 4);
	assert_int_equal(B->sent.len, 1024);
	del(AT(1, 0, 40));
	assert_int_equal(entries(), 2);
	assert_int_equal(local_switch(bench.local)->xconnect_count, 2);
}

static void test_a_path_keeps_its_vcis(void **unused)
{
	assert_int_equal(JOIN(AT(1, 9, 40), AT(2, 0, 40)), 0);
	assert_int_equal(JOIN(AT(1, 9, 0), AT(2, 6, 0)), -EADDRINUSE);
	assert_int_equal(JOIN(AT(1, 0, 0), AT(2, 6, 0)), -EINVAL);
	assert_int_equal(JOIN(AT(1, 5, 0), AT(2, 6, 40)), -EINVAL);
	assert_int_equal(JOIN(AT(1, 5, 0), AT(2, 6, 0)), 0);
	assert_int_equal(JOIN(AT(3, 0, 40), AT(2, 6, 40)), -EADDRINUSE);

	bench_inject(A, 5, PNNI_VCI_ROUTING, "hello", 6);
	bench_inject(B, 6, 65535, "back", 5);
	inject_cell(A, 5, 77, (struct cell){ .header = END_OF_FRAME | 1 });
	assert_true(sent_on(B, 6, PNNI_VCI_ROUTING) == 1 && sent_on(A, 5, 65535) == 1);
	assert_int_equal(sent_cell(B, 1).header, 6 << 20 | 77 << 4 | END_OF_FRAME | 1);
}

static int add_port_within(u32 device, u32 vpi)
{
	struct fp_port_config config = { { 'v', '0' + device, '0' + vpi % 10 },
					 device,
					 .vpi = vpi };
	struct fp_port_info info;
	int ret = bench.dp->port_add(bench.dp, &config, &info, &err);

	assert_true(ret || !info.config.carries_paths);
	return ret ?: (int)info.id;
}

static void test_ports_share_a_device(void **unused)
{
	assert_int_equal(JOIN(AT(1, 3, 40), AT(2, 0, 40)), 0);
	assert_int_equal(add_port_within(0, 0), -EBUSY);
	assert_int_equal(add_port_within(0, 3), -EADDRINUSE);
	assert_int_equal(add_port_within(0, 4096), -ERANGE);
	assert_int_equal(add_port_within(0, 1), 5);
	assert_int_equal(add_port_within(0, 2), 6);
	assert_int_equal(add_port_within(0, 2), -EBUSY);
	bench_run(0);
	assert_true(sent_on(A, 1, PNNI_VCI_ROUTING) == 1 && sent_on(A, 2, PNNI_VCI_ROUTING) == 1);

	assert_int_equal(JOIN(AT(1, 1, 40), AT(2, 0, 41)), -EADDRINUSE);
	assert_int_equal(JOIN(AT(5, 0, 40), AT(2, 0, 41)), -ERANGE);
	assert_int_equal(JOIN(AT(5, 1, 0), AT(2, 1, 0)), -EOPNOTSUPP);
	assert_int_equal(JOIN(AT(5, 1, 40), AT(6, 2, 41)), 0);
	bench_inject(A, 3, 40, "rest", 5);
	assert_int_equal(bench.dp->port_del(bench.dp, 1, &err), 0);
	bench_inject(A, 1, 40, "within", 7);
	bench_inject(A, 3, 40, "nobody's", 9);
	assert_true(sent_on(A, 2, 41) == 1 && B->sent.len == 1);
}

/* Paced as a sender does it, by each frame's first cell, or as a receiver sees it, by its last. */
static void test_a_conforming_source_loses_nothing(void **unused)
{
	const struct fp_police contract = { .pcr_cps = 7777 };

	for (u16 by_last = 0; by_last < 2; by_last++) {
		u64 start = bench.scheduler.now, cells = 0;

		assert_int_equal(
			JOIN(AT(1, 0, 40 + by_last, .police = contract), AT(2, 0, 40 + by_last)),
			0);
		for (int i = 0; i < 500; i++) {
			u32 size = 1 + env_random(&bench.env) % 200;
			u64 due = (cells + by_last * size) * FP_SEC / contract.pcr_cps;

			scheduler_run_until(&bench.scheduler, start + due);
			bench_inject(A, 0, 40 + by_last, zeros, OCTETS_OF(size));
			cells += size;
		}
		assert_int_equal(sent_on(B, 0, 40 + by_last), 500);
	}
}

static void test_twice_the_contract_is_held_to_it(void **unused)
{
	const struct fp_police contract = { .pcr_cps = 1000 };

	assert_int_equal(JOIN(AT(1, 0, 40, .police = contract), AT(2, 0, 40)), 0);
	assert_int_equal(JOIN(AT(1, 0, 41, .police = contract), AT(2, 0, 41)), 0);
	for (int i = 0; i < 1000; i++) {
		bench_inject(A, 0, 40, zeros, OCTETS_OF(10));
		if (i % 2)
			bench_inject(A, 0, 41, zeros, OCTETS_OF(10));
		bench_inject(B, 0, 40, zeros, OCTETS_OF(10));
		bench_run(5 * FP_MSEC);
	}
	assert_in_range(sent_on(B, 0, 40), 500, 501);
	assert_int_equal(info_of(AT(1, 0, 40)).policed[0], 1000 - sent_on(B, 0, 40));
	assert_int_equal(sent_on(B, 0, 41), 500);
	assert_int_equal(sent_on(A, 0, 40), 1000);
}

static void test_a_burst_is_tagged_or_discarded_after_mbs(void **unused)
{
	struct fp_police contract = { 1000, 0, 10, 20, .scr_is_clp0 = true };

	assert_int_equal(JOIN(AT(1, 0, 40, .police = contract), AT(2, 0, 40)), 0);
	contract.tagging = true;
	assert_int_equal(JOIN(AT(1, 0, 41, .police = contract), AT(3, 0, 41)), 0);
	for (int i = 0; i < 30; i++) {
		bench_inject(A, 0, 40, zeros, 1);
		inject_cell(A, 0, 41, (struct cell){});
		bench_run(FP_MSEC);
		assert_int_equal(sent_cell(C, i).header & 1, i >= 20);
	}
	assert_int_equal(B->sent.len, 20);
	assert_int_equal(info_of(AT(1, 0, 41)).tagged[0], 10);

	/* What comes tagged is bound by the peak rate alone. */
	inject_tagged(40, 1);
	inject_tagged(40, 1);
	assert_true(B->sent.len == 21 && B->sent.at[20].frame.clp);
	contract.scr_cps = 1001;
	assert_int_equal(JOIN(AT(1, 0, 42, .police = contract), AT(2, 0, 42)), -EINVAL);
}

static void test_a_lone_peak_rate_can_tag(void **unused)
{
	const struct fp_police contract = { .pcr_cps = 1000, .tagging = true };

	assert_int_equal(JOIN(AT(1, 0, 40, .police = contract), AT(2, 0, 40)), 0);
	for (u32 i = 0; i < 10; i++) {
		bench_inject(A, 0, 40, zeros, 1);
		inject_tagged(40, 1);
		bench_run(500);
		assert_int_equal(B->sent.len, i + 1);
		assert_int_equal(B->sent.at[i].frame.clp, i % 2);
	}
}

static void inject_train(u16 vci, u32 cells, u64 spacing)
{
	for (u32 i = 1; i <= cells; i++) {
		inject_cell(A, 0, vci, (struct cell){ .header = i == cells ? END_OF_FRAME : 0 });
		bench_run(spacing);
	}
}

static void check_whole_trains(u32 cells)
{
	assert_int_equal(B->sent.len % cells, 0);
	for (u32 i = 0; i < B->sent.len; i++)
		assert_int_equal(!!(sent_cell(B, i).header & END_OF_FRAME), i % cells == cells - 1);
}

static void test_cells_are_policed_as_frames(void **unused)
{
	assert_int_equal(
		JOIN(AT(1, 0, 40, .police.pcr_cps = 1000, .frame_discard = true), AT(2, 0, 40)), 0);
	for (int i = 0; i < 100; i++)
		inject_train(40, 7, 500);
	check_whole_trains(7);
	assert_in_range(B->sent.len / 7, 50, 51);
}

static bool is_full(struct adapter *adapter, u32 size)
{
	return false;
}

static void congest(bool congested)
{
	cable_end(B->cable, 0)->has_room = congested ? is_full : NULL;
	bench_run(FP_SEC);
}

static void test_categories_leave_in_order(void **unused)
{
	static const enum pnni_service arrivals[] = { 2, 0, 4, 1, 3 };

	assert_int_equal(JOIN(AT(1, 0, 99), AT(2, 0, 99), .kind = PNNI_KIND_RCC), 0);
	congest(true);
	for (u32 i = 0; i < 5; i++) {
		u16 vci = 40 + arrivals[i];

		assert_int_equal(JOIN(AT(1, 0, vci), AT(2, 0, vci), .service = arrivals[i]), 0);
		bench_inject(A, 0, vci, zeros, 1);
		bench_inject(A, 0, vci, zeros, 2);
	}
	bench_inject(A, 0, 99, zeros, 1);
	assert_true(B->sent.len == 1 && sent_on(B, 0, 99));
	bench_forget_sent(B);
	congest(false);
	assert_int_equal(B->sent.len, 10);
	for (u32 i = 0; i < 10; i++) {
		assert_int_equal(B->sent.at[i].frame.vci, 40 + PNNI_SERVICE_CBR - i / 2);
		assert_int_equal(fp_buf_len(B->sent.at[i].frame.buf), 1 + i % 2);
	}
}

static void test_tagged_frames_are_discarded_first(void **unused)
{
	for (u16 vci = 40; vci < 43; vci++)
		assert_int_equal(JOIN(AT(1, 0, vci), AT(2, 0, vci)), 0);
	assert_int_equal(JOIN(AT(1, 0, 43), AT(2, 0, 43), .service = PNNI_SERVICE_CBR), 0);
	congest(true);
	bench_inject(A, 0, 42, zeros, 1);
	for (int i = 0; i < 40; i++) {
		bench_inject(A, 0, 40, zeros, 60000);
		inject_tagged(41, 60000);
	}
	bench_inject(A, 0, 43, zeros, 60000);
	/* The next connection on a channel gets nothing of the last. */
	del(AT(1, 0, 42));
	assert_int_equal(JOIN(AT(1, 0, 42), AT(2, 0, 42)), 0);
	congest(false);
	assert_int_equal(sent_on(B, 0, 40), 15);
	assert_int_equal(sent_on(B, 0, 41), 2);
	assert_int_equal(sent_on(B, 0, 42), 0);
	assert_int_equal(sent_on(B, 0, 43), 1);
	assert_int_equal(info_of(AT(1, 0, 40)).dropped[0], 25);
}

static void test_a_full_queue_discards_whole_trains(void **unused)
{
	assert_int_equal(JOIN(AT(1, 0, 40, .frame_discard = true), AT(2, 0, 40)), 0);
	congest(true);
	for (int i = 0; i < 20; i++)
		inject_train(40, 1000, 0);
	congest(false);
	check_whole_trains(1000);
	assert_in_range(B->sent.len, 1000, 19000);
}

static void test_data_leaves_room_on_the_cable(void **unused)
{
	struct adapter *near = cable_end(B->cable, 0);
	struct fp_label label = { .vpi = 1, .vci = PNNI_VCI_SIGNALLING };

	assert_int_equal(JOIN(AT(1, 1, 0), AT(2, 1, 0)), 0);
	for (int i = 0; i < 400; i++)
		fp_port_receive(bench_fp_port(A), fp_buf_from(zeros, 60000), label);
	assert_true(info_of(AT(1, 1, 0)).dropped[0] > 100);
	assert_int_equal(adapter_send(near, 0, 100, zeros, sizeof(zeros)), 0);
}

/* Bit by bit, unlike the one under test. */
static u16 crc10_of(const u8 *payload)
{
	u16 crc = 0;

	for (int bit = 0; bit < 374; bit++) {
		bool feedback = (crc >> 9 ^ payload[bit / 8] >> (7 - bit % 8)) & 1;

		crc = (crc << 1 & 0x3ff) ^ (feedback ? 0x233 : 0);
	}
	return crc;
}

static struct cell loopback(u32 header, bool is_request, const u8 *tag)
{
	struct cell cell = { header, { 0x18, is_request, tag[0], tag[1], tag[2], tag[3] } };
	u16 crc;

	memset(cell.payload + 6, 0xff, 32);
	memset(cell.payload + 38, 0x6a, 8);
	crc = crc10_of(cell.payload);
	cell.payload[46] = crc >> 8;
	cell.payload[47] = crc;
	return cell;
}

static void test_an_end_point_answers(void **unused)
{
	const u8 *tag = (const u8 *)"ping";
	struct cell request = loopback(F5_END_TO_END, true, tag), spoilt = request;
	struct cell reply = loopback(40 << 4 | F5_END_TO_END, false, tag), got;

	assert_int_equal(JOIN(AT(1, 0, 40), AT(2, 0, 50, .is_endpoint = true)), 0);
	inject_cell(A, 0, 40, request);
	got = sent_cell(A, 0);
	assert_memory_equal(&got, &reply, sizeof(reply));
	assert_int_equal(B->sent.len, 0);

	/* The end system's own request, the reply to it, and what is no loopback, all pass. */
	spoilt.payload[9] ^= 1;
	inject_cell(B, 0, 50, request);
	inject_cell(A, 0, 40, reply);
	inject_cell(A, 0, 40, spoilt);
	inject_cell(A, 0, 40, loopback(0, true, tag));
	assert_true(A->sent.len == 2 && B->sent.len == 3);

	assert_int_equal(JOIN(AT(3, 1, 0), AT(4, 1, 0, .is_endpoint = true)), 0);
	inject_cell(C, 1, 40, request);
	inject_cell(C, 1, 4, loopback(0, true, tag));
	assert_true(C->sent.len == 1 && sent_on(C, 1, 4) && sent_on(&bench.port[3], 1, 40));
}

static struct fp_echo echo_of(u32 tag)
{
	struct view *view = local_view(bench.local);
	struct fp_echo echo;

	assert_int_equal(view->loopback_get(view, tag, &echo, &err), 0);
	return echo;
}

static void test_ping(void **unused)
{
	struct view *view = local_view(bench.local);
	struct cell got, wanted;
	struct fp_echo echo;
	u32 tag, later;

	assert_int_equal(view->loopback_send(view, &AT(1, 0, 40), &tag, &err), -ENOTCONN);
	assert_int_equal(JOIN(AT(1, 0, 40), AT(2, 0, 50), .multipoint = true), 0);
	assert_int_equal(JOIN(AT(1, 0, 40), AT(3, 0, 60, .is_endpoint = true), .multipoint = true),
			 0);
	assert_int_equal(view->loopback_send(view, &AT(2, 0, 50), &tag, &err), -EINVAL);
	assert_int_equal(view->loopback_send(view, &AT(1, 0, 40), &tag, &err), 0);
	bench_run(1234);
	assert_int_equal(echo_of(tag).replies, 1);

	got = sent_cell(B, 0);
	wanted = loopback(50 << 4 | F5_END_TO_END, true, got.payload + 2);
	assert_memory_equal(&got, &wanted, sizeof(got));
	inject_cell(B, 0, 50, loopback(F5_END_TO_END, false, got.payload + 2));
	assert_int_equal(echo_of(tag).replies, 2);
	assert_int_equal(echo_of(tag).round_trip_us, 1234);
	assert_int_equal(A->sent.len + C->sent.len, 0);

	for (int i = 0; i < 32; i++)
		assert_int_equal(view->loopback_send(view, &AT(1, 0, 40), &later, &err), 0);
	assert_int_equal(view->loopback_get(view, tag, &echo, &err), -ESTALE);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FORWARD_TEST(test_each_branch_gets_each_frame_once),
		FORWARD_TEST(test_the_limits_of_a_tree),
		FORWARD_TEST(test_a_path_keeps_its_vcis),
		FORWARD_TEST(test_ports_share_a_device),
		FORWARD_TEST(test_a_conforming_source_loses_nothing),
		FORWARD_TEST(test_twice_the_contract_is_held_to_it),
		FORWARD_TEST(test_a_burst_is_tagged_or_discarded_after_mbs),
		FORWARD_TEST(test_a_lone_peak_rate_can_tag),
		FORWARD_TEST(test_cells_are_policed_as_frames),
		FORWARD_TEST(test_categories_leave_in_order),
		FORWARD_TEST(test_tagged_frames_are_discarded_first),
		FORWARD_TEST(test_a_full_queue_discards_whole_trains),
		FORWARD_TEST(test_data_leaves_room_on_the_cable),
		FORWARD_TEST(test_an_end_point_answers),
		FORWARD_TEST(test_ping),
	};

	return cmocka_run_group_tests_name("forward", tests, NULL, NULL);
}
