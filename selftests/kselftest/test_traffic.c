// SPDX-License-Identifier: GPL-2.0
/* Multipoint, paths, ports within paths, policing, queueing and ILMI, between PVC sockets. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <linux/atm.h>

#include "lib/fixture.h"

#define LARGE 60000

static struct pair pairs[2];

/* Ports 1 and 2 of SW_A. */
static void start(void)
{
	switch_add(SW_A);
	for (int i = 0; i < 2; i++) {
		pairs[i] = pair_add();
		port_add(SW_A, pairs[i].near, PNNI_TYPE_PVC);
	}
}

static int open_far(struct end end)
{
	return pvc_open(pairs[end.port - 1].far, end.vpi, end.vci, ATM_AAL5);
}

static void send_octets(int socket, size_t len)
{
	static const uint8_t frame[LARGE];

	CHECK_EQ(write(socket, frame, len), len);
}

static void expect_octets(int socket, size_t len)
{
	static uint8_t frame[LARGE + 1];

	CHECK_EQ(read(socket, frame, sizeof(frame)), len);
}

static struct nlmsghdr *branch_request(struct end root, struct end leaf)
{
	struct nlmsghdr *request = xconnect_new_request(SW_A, root, leaf);

	mnl_attr_put(request, PNNI_A_MULTIPOINT, 0, "");
	return request;
}

static void multipoint(void)
{
	struct end root = end_at(1, 0, 100);
	struct end leaves[] = { end_at(2, 0, 50), end_at(2, 3, 51), end_at(1, 0, 52) };
	int source, sinks[3];

	start();
	source = open_far(root);
	for (int i = 0; i < 3; i++) {
		sinks[i] = open_far(leaves[i]);
		CHECK_DONE(admin, branch_request(root, leaves[i]));
	}
	CHECK_REFUSED(admin, branch_request(leaves[0], end_at(2, 0, 60)), EADDRINUSE);
	CHECK_EQ(count_of(PNNI_CMD_XCONNECT_GET, SW_A), 3);
	CHECK(message_attr(admin->replies[0], PNNI_A_MULTIPOINT));
	send_octets(source, 1000);
	for (int i = 0; i < 3; i++)
		expect_octets(sinks[i], 1000);
	send_octets(sinks[0], 10);
	WAIT_FOR(end_stat(SW_A, leaves[0], PNNI_END_A_DROPPED) == 1);

	CHECK_DONE(admin, xconnect_request(PNNI_CMD_XCONNECT_DEL, SW_A, leaves[1]));
	send_octets(source, 2000);
	expect_octets(sinks[0], 2000);
	expect_octets(sinks[2], 2000);
	CHECK_EQ(end_stat(SW_A, root, PNNI_END_A_FRAMES), 2);
	WAIT_FOR(port_stat(SW_A, 2, PNNI_STAT_TX_FRAMES) == 3);
	CHECK_DONE(admin, xconnect_request(PNNI_CMD_XCONNECT_DEL, SW_A, root));
	CHECK_EQ(count_of(PNNI_CMD_XCONNECT_GET, SW_A), 0);
	CHECK_DONE(admin, xconnect_new_request(SW_A, root, leaves[0]));
}

static void paths(void)
{
	int sink;

	start();
	if (test_mode == PNNI_MODE_VCC) {
		CHECK_REFUSED(admin, xconnect_new_request(SW_A, end_at(1, 5, 0), end_at(2, 6, 0)),
			      EOPNOTSUPP);
		return;
	}
	CHECK_DONE(admin, xconnect_new_request(SW_A, end_at(1, 5, 0), end_at(2, 6, 0)));
	CHECK_REFUSED(admin, xconnect_new_request(SW_A, end_at(1, 5, 40), end_at(2, 0, 40)),
		      EADDRINUSE);
	sink = open_far(end_at(2, 6, 777));
	send_octets(open_far(end_at(1, 5, 777)), 99);
	expect_octets(sink, 99);
}

static struct nlmsghdr *within_request(const char *sw, uint32_t device, uint32_t vpi)
{
	struct nlmsghdr *request;
	char name[PNNI_NAME_SIZE];

	snprintf(name, sizeof(name), "path%u-%u", device, vpi);
	request = port_new_request(sw, name, device, test_mode);
	mnl_attr_put_u32(request, PNNI_A_VPI, vpi);
	return request;
}

static void ports_within_paths(void)
{
	struct pair pair = pair_add();

	switch_add(SW_A);
	switch_add(SW_B);
	switch_identify(SW_A, 1);
	switch_identify(SW_B, 2);
	for (uint32_t port = 1; port <= 3; port++) {
		CHECK_DONE(admin, within_request(SW_A, pair.near, port % 3));
		CHECK_DONE(admin, within_request(SW_B, pair.far, port % 3));
	}
	CHECK_REFUSED(admin, within_request(SW_A, pair.near, 2), EBUSY);
	CHECK_REFUSED(admin, within_request(SW_B, pair.near, 7), EBUSY);
	for (uint32_t port = 1; port <= 3; port++) {
		WAIT_FOR(port_state(SW_A, port) == PNNI_HELLO_TWO_WAY_INSIDE);
		CHECK_EQ(nested_u32(port_link(SW_A, port), PNNI_LINK_A_REMOTE_PORT), port);
	}

	/* The port that took the adapter goes first, and the others still follow it. */
	CHECK_DONE(admin, port_request(PNNI_CMD_PORT_DEL, SW_A, 1));
	pair_set_carrier(pair, false);
	WAIT_FOR(port_state(SW_A, 2) == PNNI_HELLO_DOWN && port_state(SW_A, 3) == PNNI_HELLO_DOWN);
	pair_set_carrier(pair, true);
	WAIT_FOR(port_state(SW_A, 2) == PNNI_HELLO_TWO_WAY_INSIDE);
	pair_del(pair);
	for (uint32_t port = 1; port <= 3; port++)
		WAIT_FOR(nested_attr(port_link(SW_B, port), PNNI_LINK_A_ABSENT));
}

/* What arrives at @in may have one cell a second. With @tagging, that is its SCR. */
static void join_policed(struct end in, struct end out, bool tagging)
{
	struct nlmsghdr *request = pnni_request(PNNI_CMD_XCONNECT_NEW, SW_A);
	struct nlattr *nest = mnl_attr_nest_start(request, PNNI_A_END_A);

	mnl_attr_put_u32(request, PNNI_END_A_PORT, in.port);
	mnl_attr_put_u32(request, PNNI_END_A_VPI, in.vpi);
	mnl_attr_put_u32(request, PNNI_END_A_VCI, in.vci);
	mnl_attr_put_u32(request, tagging ? PNNI_END_A_SCR : PNNI_END_A_PCR, 1);
	if (tagging)
		mnl_attr_put(request, PNNI_END_A_TAGGING, 0, "");
	mnl_attr_nest_end(request, nest);
	put_end(request, PNNI_A_END_B, out);
	CHECK_DONE(admin, request);
}

/* A frame takes 20 minutes to pay for, so however slow the machine is, only two conform. */
static void policing(void)
{
	start();
	for (uint32_t tagging = 0; tagging < 2; tagging++) {
		struct end in = end_at(1, 0, 40 + tagging), out = end_at(2, 0, 40 + tagging);
		int source = open_far(in);

		join_policed(in, out, tagging);
		send_octets(source, LARGE);
		WAIT_FOR(end_stat(SW_A, in, PNNI_END_A_FRAMES) == 1);
		sleep(1); /* the one cell of the frame that is not tolerated */
		for (int i = 0; i < 9; i++)
			send_octets(source, LARGE);
		WAIT_FOR(end_stat(SW_A, in, tagging ? PNNI_END_A_TAGGED : PNNI_END_A_POLICED) == 8);
		WAIT_FOR(port_stat(SW_A, 2, PNNI_STAT_TX_FRAMES) == (tagging ? 12 : 2));
	}
}

static void pressure(void)
{
	struct end bulk = end_at(1, 0, 40), voice = end_at(1, 0, 41), marked = end_at(1, 0, 42);
	int source, sent = 0;
	struct nlmsghdr *request;

	test_mode = PNNI_MODE_WHOLE;
	start();
	CHECK_DONE(admin, xconnect_new_request(SW_A, bulk, end_at(2, 0, 40)));
	CHECK_DONE(admin, xconnect_new_request(SW_A, marked, end_at(2, 0, 42)));
	request = xconnect_new_request(SW_A, voice, end_at(2, 0, 41));
	mnl_attr_put_u32(request, PNNI_A_SERVICE, PNNI_SERVICE_CBR);
	CHECK_DONE(admin, request);

	pair_set_delay(pairs[1], 5000000);
	for (source = open_far(bulk); !end_stat(SW_A, bulk, PNNI_END_A_DROPPED); sent++)
		send_octets(source, LARGE);
	send_octets(open_far(voice), LARGE);
	source = open_far(marked);
	CHECK(!setsockopt(source, SOL_ATM, SO_SETCLP, &(int){ 1 }, sizeof(int)));
	send_octets(source, 1);
	WAIT_FOR(end_stat(SW_A, marked, PNNI_END_A_DROPPED) == 1);
	CHECK_EQ(end_stat(SW_A, voice, PNNI_END_A_FRAMES), 1);
	CHECK_EQ(end_stat(SW_A, voice, PNNI_END_A_DROPPED), 0);

	/* With no more arrivals, it is the timer that empties the queues. */
	WAIT_FOR(port_stat(SW_A, 2, PNNI_STAT_TX_FRAMES) +
			 end_stat(SW_A, bulk, PNNI_END_A_DROPPED) ==
		 sent + 1U);
}

static void ilmi(void)
{
	struct pair pair = pair_add();
	int far = pvc_open(pair.far, 0, PNNI_VCI_ILMI, ATM_AAL5);
	const struct nlmsghdr *last;

	switch_add(SW_A);
	port_add(SW_A, pair.near, PNNI_TYPE_UNI);
	CHECK_DONE(admin, send_request(SW_A, 1, PNNI_CHANNEL_ILMI, "get", 3));
	expect_octets(far, 3);
	CHECK_EQ(write(far, "response", 8), 8);
	WAIT_FOR(port_stat(SW_A, 1, PNNI_STAT_ILMI_RX) == 1);
	CHECK_EQ(count_of(PNNI_CMD_READ, SW_A), 2);
	last = admin->replies[1];
	CHECK_EQ(message_u32(last, PNNI_A_CHANNEL), PNNI_CHANNEL_ILMI);
	CHECK(attr_holds(message_attr(last, PNNI_A_DATA), "response", 8));
}

int main(void)
{
	static const struct test tests[] = {
		{ "a root's frames reach each branch", multipoint, true },
		{ "whole ports switch paths", paths, true },
		{ "ports within paths share an adapter", ports_within_paths, true },
		{ "what exceeds a contract is discarded or tagged", policing, true },
		{ "a full link loses tagged and UBR frames, and no CBR", pressure, false },
		{ "ILMI goes both ways", ilmi, true },
	};

	return harness_run(tests, ARRAY_SIZE(tests));
}
