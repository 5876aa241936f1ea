// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>

#include <linux/genetlink.h>
#include <linux/vatm.h>

#include "client.h"

#define BUFFER_SIZE 32768

static uint16_t pnni_family, vatm_family;

struct client *client_open(void)
{
	struct timeval patience = { .tv_sec = PATIENCE_S };
	struct client *client = calloc(1, sizeof(*client));
	int on = 1;

	CHECK(client);
	client->read_size = BUFFER_SIZE;
	client->socket = mnl_socket_open(NETLINK_GENERIC);
	CHECK(client->socket);
	CHECK(!mnl_socket_bind(client->socket, 0, MNL_SOCKET_AUTOPID));
	CHECK(!mnl_socket_setsockopt(client->socket, NETLINK_EXT_ACK, &on, sizeof(on)));
	CHECK(!mnl_socket_setsockopt(client->socket, NETLINK_CAP_ACK, &on, sizeof(on)));
	CHECK(!setsockopt(mnl_socket_get_fd(client->socket), SOL_SOCKET, SO_RCVTIMEO, &patience,
			  sizeof(patience)));
	return client;
}

static void forget(struct client *client)
{
	while (client->count)
		free(client->replies[--client->count]);
	client->ends = 0;
	client->error = 0;
	client->why[0] = '\0';
	client->interrupted = false;
}

void client_close(struct client *client)
{
	forget(client);
	mnl_socket_close(client->socket);
	free(client->replies);
	free(client);
}

static struct nlmsghdr *begin(uint16_t family, uint8_t cmd, uint16_t flags)
{
	static _Alignas(struct nlmsghdr) char buffer[BUFFER_SIZE];
	struct nlmsghdr *request = mnl_nlmsg_put_header(buffer);
	struct genlmsghdr *header = mnl_nlmsg_put_extra_header(request, sizeof(*header));

	request->nlmsg_type = family;
	request->nlmsg_flags = NLM_F_REQUEST | flags;
	header->cmd = cmd;
	header->version = 1;
	return request;
}

struct nlmsghdr *pnni_request(enum pnni_cmd cmd, const char *sw)
{
	struct nlmsghdr *request = begin(pnni_family, cmd, NLM_F_ACK);

	if (sw)
		mnl_attr_put_strz(request, PNNI_A_SWITCH, sw);
	return request;
}

struct nlmsghdr *pnni_dump(enum pnni_cmd cmd, const char *sw)
{
	struct nlmsghdr *request = pnni_request(cmd, sw);

	request->nlmsg_flags = NLM_F_REQUEST | NLM_F_DUMP;
	return request;
}

struct nlmsghdr *vatm_request(uint8_t cmd)
{
	return begin(vatm_family, cmd, NLM_F_ACK);
}

static const struct nlattr *find_after(const struct nlmsghdr *message, size_t offset, uint16_t type)
{
	const struct nlattr *attr;

	mnl_attr_for_each(attr, message, offset) {
		if (mnl_attr_get_type(attr) == type)
			return attr;
	}
	return NULL;
}

/* An NLMSG_DONE holds an error number and an extack too, with no request between them. */
static void take_end(struct client *client, const struct nlmsghdr *end)
{
	size_t offset = end->nlmsg_type == NLMSG_DONE ? sizeof(int) : sizeof(struct nlmsgerr);
	const struct nlattr *why = find_after(end, offset, NLMSGERR_ATTR_MSG);
	const int *error = mnl_nlmsg_get_payload(end);

	client->ends++;
	if (*error)
		client->error = *error;
	if (why)
		snprintf(client->why, sizeof(client->why), "%s", mnl_attr_get_str(why));
}

static void take_reply(struct client *client, const struct nlmsghdr *reply)
{
	struct nlmsghdr *copy = malloc(reply->nlmsg_len);

	client->replies = reallocarray(client->replies, client->count + 1, sizeof(void *));
	CHECK(copy && client->replies);
	client->replies[client->count++] = memcpy(copy, reply, reply->nlmsg_len);
}

int client_receive(struct client *client)
{
	static _Alignas(struct nlmsghdr) char buffer[BUFFER_SIZE];
	int left = mnl_socket_recvfrom(client->socket, buffer, client->read_size);
	const struct nlmsghdr *message = (const struct nlmsghdr *)buffer;

	if (left < 0)
		return -errno;
	for (; mnl_nlmsg_ok(message, left); message = mnl_nlmsg_next(message, &left)) {
		client->interrupted |= !!(message->nlmsg_flags & NLM_F_DUMP_INTR);
		if (message->nlmsg_type == NLMSG_ERROR || message->nlmsg_type == NLMSG_DONE)
			take_end(client, message);
		else
			take_reply(client, message);
	}
	return 0;
}

void client_send(struct client *client, const void *requests, size_t len)
{
	forget(client);
	CHECK_EQ(mnl_socket_sendto(client->socket, requests, len), len);
}

int client_finish(struct client *client, size_t ends)
{
	while (client->ends < ends)
		CHECK_EQ(client_receive(client), 0);
	return client->error;
}

int client_call(struct client *client, const struct nlmsghdr *request)
{
	client_send(client, request, request->nlmsg_len);
	return client_finish(client, 1);
}

const struct nlmsghdr *client_listen(struct client *client)
{
	forget(client);
	CHECK_EQ(client_receive(client), 0);
	CHECK_EQ(client->count, 1);
	return client->replies[0];
}

bool client_has_input(const struct client *client)
{
	struct pollfd fd = { .fd = mnl_socket_get_fd(client->socket), .events = POLLIN };

	return poll(&fd, 1, 0) > 0;
}

static const struct nlmsghdr *describe_family(struct client *client, const char *name)
{
	struct nlmsghdr *request = begin(GENL_ID_CTRL, CTRL_CMD_GETFAMILY, NLM_F_ACK);

	mnl_attr_put_strz(request, CTRL_ATTR_FAMILY_NAME, name);
	return client_call(client, request) ? NULL : client->replies[0];
}

static uint16_t find_family(const char *name)
{
	struct client *client = client_open();
	const struct nlmsghdr *family = describe_family(client, name);
	uint16_t id = family ? mnl_attr_get_u16(message_attr(family, CTRL_ATTR_FAMILY_ID)) : 0;

	client_close(client);
	return id;
}

bool client_find_families(void)
{
	pnni_family = find_family(PNNI_FAMILY_NAME);
	vatm_family = find_family(VATM_FAMILY_NAME);
	return pnni_family && vatm_family;
}

void client_join(struct client *client, const char *group)
{
	const struct nlmsghdr *family = describe_family(client, PNNI_FAMILY_NAME);
	const struct nlattr *groups, *entry;
	uint32_t id = 0;

	CHECK(family);
	groups = message_attr(family, CTRL_ATTR_MCAST_GROUPS);
	CHECK(groups);
	mnl_attr_for_each_nested(entry, groups) {
		if (attr_is(nested_attr(entry, CTRL_ATTR_MCAST_GRP_NAME), group))
			id = nested_u32(entry, CTRL_ATTR_MCAST_GRP_ID);
	}
	CHECK(!mnl_socket_setsockopt(client->socket, NETLINK_ADD_MEMBERSHIP, &id, sizeof(id)));
}

uint8_t message_cmd(const struct nlmsghdr *message)
{
	return ((const struct genlmsghdr *)mnl_nlmsg_get_payload(message))->cmd;
}

const struct nlattr *message_attr(const struct nlmsghdr *message, uint16_t type)
{
	return find_after(message, GENL_HDRLEN, type);
}

const struct nlattr *nested_attr(const struct nlattr *nest, uint16_t type)
{
	const struct nlattr *attr;

	CHECK(nest);
	mnl_attr_for_each_nested(attr, nest) {
		if (mnl_attr_get_type(attr) == type)
			return attr;
	}
	return NULL;
}

static const struct nlattr *sized(const struct nlattr *attr, uint16_t type, size_t size)
{
	if (!attr || mnl_attr_get_payload_len(attr) != size)
		FAIL("no attribute %u of %zu octets", type, size);
	return attr;
}

uint32_t message_u32(const struct nlmsghdr *message, uint16_t type)
{
	return mnl_attr_get_u32(sized(message_attr(message, type), type, sizeof(uint32_t)));
}

uint32_t nested_u32(const struct nlattr *nest, uint16_t type)
{
	return mnl_attr_get_u32(sized(nested_attr(nest, type), type, sizeof(uint32_t)));
}

uint64_t nested_u64(const struct nlattr *nest, uint16_t type)
{
	return mnl_attr_get_u64(sized(nested_attr(nest, type), type, sizeof(uint64_t)));
}

bool attr_holds(const struct nlattr *attr, const void *data, size_t len)
{
	return attr && mnl_attr_get_payload_len(attr) == len &&
	       !memcmp(mnl_attr_get_payload(attr), data, len);
}

bool attr_is(const struct nlattr *attr, const char *text)
{
	return attr_holds(attr, text, strlen(text) + 1);
}
