// SPDX-License-Identifier: GPL-2.0
/* What onlookers get: dumps that notice a change, and events that are never lost in silence. */
#include <errno.h>
#include <stdio.h>

#include "lib/fixture.h"

/* Each is several buffers of a dump. */
#define MANY_SWITCHES 600
#define MANY_XCONNECTS 1000

static void add_xconnects(uint32_t port, uint32_t count)
{
	for (uint32_t i = 0; i < count; i++)
		CHECK_DONE(admin, xconnect_new_request(SW_A, end_at(port, i % 3, 32 + i),
						       end_at(port, 7, 32 + i)));
}

/* Returns a socket that has read the first buffer of a longer dump. */
static struct client *begin_dump(enum pnni_cmd get, const char *sw)
{
	struct client *reader = client_open();
	struct nlmsghdr *request = pnni_dump(get, sw);

	client_send(reader, request, request->nlmsg_len);
	CHECK_EQ(client_receive(reader), 0);
	CHECK(reader->count && !reader->ends);
	return reader;
}

static void xconnect_dump(void)
{
	bool seen[MANY_XCONNECTS] = { false };
	struct client *reader;

	switch_add(SW_A);
	add_xconnects(port_add(SW_A, pair_add().near, PNNI_TYPE_PVC), MANY_XCONNECTS);
	CHECK_EQ(count_of(PNNI_CMD_XCONNECT_GET, SW_A), MANY_XCONNECTS);
	CHECK(!admin->interrupted);
	for (size_t i = 0; i < admin->count; i++) {
		const struct nlattr *end = message_attr(admin->replies[i], PNNI_A_END_B);
		uint32_t index = nested_u32(end, PNNI_END_A_VCI) - 32;

		CHECK(index < MANY_XCONNECTS && !seen[index]);
		seen[index] = true;
	}

	/* This one has been dumped already, and its going must not shift the rest. */
	reader = begin_dump(PNNI_CMD_XCONNECT_GET, SW_A);
	CHECK_DONE(admin, xconnect_request(PNNI_CMD_XCONNECT_DEL, SW_A, end_at(1, 0, 32)));
	CHECK_EQ(client_finish(reader, 1), 0);
	CHECK(reader->interrupted);
	CHECK_EQ(reader->count, MANY_XCONNECTS);

	reader = begin_dump(PNNI_CMD_XCONNECT_GET, SW_A);
	CHECK_DONE(admin, pnni_request(PNNI_CMD_SWITCH_DEL, SW_A));
	switch_add(SW_A);
	CHECK_EQ(client_finish(reader, 1), -ENOENT);
	CHECK(reader->why[0]);
}

static void port_dump(void)
{
	struct client *reader;
	struct pair pair = { 0 };

	switch_add(SW_A);
	for (int i = 0; i < PNNI_MAX_PORTS; i++) {
		if (i % 2 == 0)
			pair = pair_add();
		port_add(SW_A, i % 2 ? pair.far : pair.near, PNNI_TYPE_PVC);
	}
	CHECK_REFUSED(admin, port_new_request(SW_A, "extra", pair.far, test_mode), ENOSPC);
	CHECK_EQ(count_of(PNNI_CMD_PORT_GET, SW_A), PNNI_MAX_PORTS);
	CHECK(!admin->interrupted);
	for (size_t i = 0; i < admin->count; i++)
		CHECK_EQ(message_u32(admin->replies[i], PNNI_A_PORT), i + 1);

	reader = begin_dump(PNNI_CMD_PORT_GET, SW_A);
	CHECK_DONE(admin, port_request(PNNI_CMD_PORT_DEL, SW_A, 1));
	CHECK_EQ(client_finish(reader, 1), 0);
	CHECK(reader->interrupted);
}

static void switch_dump(void)
{
	size_t others = count_of(PNNI_CMD_SWITCH_GET, NULL);
	char name[PNNI_NAME_SIZE];
	struct client *reader;

	for (int i = 0; i < MANY_SWITCHES; i++) {
		snprintf(name, sizeof(name), SWITCH_PREFIX "%d", i);
		switch_add(name);
	}
	CHECK_EQ(count_of(PNNI_CMD_SWITCH_GET, NULL), others + MANY_SWITCHES);
	CHECK(!admin->interrupted);

	reader = begin_dump(PNNI_CMD_SWITCH_GET, NULL);
	switch_add(SW_A);
	CHECK_EQ(client_finish(reader, 1), 0);
	CHECK(reader->interrupted);
}

/* Passes over the events of other switches on the machine. */
static const struct nlmsghdr *next_event(struct client *listener, enum pnni_cmd cmd)
{
	const struct nlmsghdr *event;

	do
		event = client_listen(listener);
	while (!attr_is(message_attr(event, PNNI_A_SWITCH), SW_A));
	CHECK_EQ(message_cmd(event), cmd);
	return event;
}

static void next_port_event(struct client *listener, enum pnni_cmd cmd, bool carrier)
{
	const struct nlmsghdr *event = next_event(listener, cmd);

	CHECK(attr_is(message_attr(event, PNNI_A_PORT_NAME), "east"));
	CHECK(message_attr(event, PNNI_A_STATS));
	CHECK_EQ(!!nested_attr(message_attr(event, PNNI_A_LINK), PNNI_LINK_A_CARRIER), carrier);
}

static void next_xconnect_event(struct client *listener, enum pnni_cmd cmd)
{
	const struct nlmsghdr *event = next_event(listener, cmd);

	CHECK_EQ(nested_u32(message_attr(event, PNNI_A_END_A), PNNI_END_A_VCI), 100);
	CHECK_EQ(nested_u32(message_attr(event, PNNI_A_END_B), PNNI_END_A_CBR_RATE), 5000);
	CHECK_EQ(message_u32(event, PNNI_A_KIND), PNNI_KIND_SOFT_PVC);
	CHECK(!message_attr(event, PNNI_A_RECORD));
}

static void events(void)
{
	struct end cbr = { .port = 1, .vci = 101, .cbr_rate_cps = 5000 };
	struct client *listener = client_open();
	struct pair pair = pair_add();
	struct nlmsghdr *request;

	client_join(listener, PNNI_MCGRP_PORTS);
	client_join(listener, PNNI_MCGRP_XCONNECTS);
	switch_add(SW_A);
	CHECK_DONE(admin, port_new_request(SW_A, "east", pair.near, test_mode));
	next_port_event(listener, PNNI_CMD_PORT_NEW, false);
	next_port_event(listener, PNNI_CMD_PORT_SET, true);

	request = xconnect_new_request(SW_A, end_at(1, 0, 100), cbr);
	mnl_attr_put_u32(request, PNNI_A_KIND, PNNI_KIND_SOFT_PVC);
	mnl_attr_put_strz(request, PNNI_A_RECORD, "the controller's own");
	CHECK_DONE(admin, request);
	next_xconnect_event(listener, PNNI_CMD_XCONNECT_NEW);

	pair_set_carrier(pair, false);
	next_port_event(listener, PNNI_CMD_PORT_SET, false);

	CHECK_DONE(admin, pnni_request(PNNI_CMD_SWITCH_DEL, SW_A));
	next_xconnect_event(listener, PNNI_CMD_XCONNECT_DEL);
	next_port_event(listener, PNNI_CMD_PORT_DEL, false);
}

static void slow_listener(void)
{
	struct client *listener = client_open();
	int room = 8192;

	client_join(listener, PNNI_MCGRP_XCONNECTS);
	CHECK(!setsockopt(mnl_socket_get_fd(listener->socket), SOL_SOCKET, SO_RCVBUF, &room,
			  sizeof(room)));
	switch_add(SW_A);
	add_xconnects(port_add(SW_A, pair_add().near, PNNI_TYPE_PVC), 100);
	CHECK_EQ(client_receive(listener), -ENOBUFS);

	/* Once it has caught up, it hears of changes again. */
	while (client_has_input(listener))
		client_listen(listener);
	CHECK_DONE(admin, xconnect_request(PNNI_CMD_XCONNECT_DEL, SW_A, end_at(1, 0, 32)));
	next_event(listener, PNNI_CMD_XCONNECT_DEL);
}

int main(void)
{
	static const struct test tests[] = {
		{ "a long dump of cross-connects notices a change", xconnect_dump, true },
		{ "a dump of a full switch's ports notices a change", port_dump, false },
		{ "a long dump of switches notices a change", switch_dump, false },
		{ "events follow a port and its cross-connect", events, true },
		{ "a slow listener gets ENOBUFS", slow_listener, false },
	};

	return harness_run(tests, ARRAY_SIZE(tests));
}
