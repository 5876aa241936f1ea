/* SPDX-License-Identifier: GPL-2.0 */
/* A Generic Netlink client for tests, which shares no code with the programs. */
#ifndef KSELFTEST_CLIENT_H
#define KSELFTEST_CLIENT_H

#include <libmnl/libmnl.h>

#include "harness.h"

struct client {
	struct mnl_socket *socket;
	size_t read_size;

	/* What has arrived since the last request or client_listen(). */
	struct nlmsghdr **replies;
	size_t count;
	size_t ends; /* acknowledgements, errors and ends of dumps */
	int error;   /* the last one that was not 0 */
	char why[128];
	bool interrupted;
};

bool client_find_families(void);
struct client *client_open(void);
void client_close(struct client *client);
void client_join(struct client *client, const char *group);

/* A request is good until the next is begun. @sw may be NULL. */
struct nlmsghdr *pnni_request(enum pnni_cmd cmd, const char *sw);
struct nlmsghdr *pnni_dump(enum pnni_cmd cmd, const char *sw);
struct nlmsghdr *vatm_request(uint8_t cmd);

/* Sends @request and waits for its end. Returns 0 or a negative errno. */
int client_call(struct client *client, const struct nlmsghdr *request);
/* The same, in steps: any number of requests, one datagram of the answer, and the rest. */
void client_send(struct client *client, const void *requests, size_t len);
int client_receive(struct client *client);
int client_finish(struct client *client, size_t ends);

/* Waits for a message that was not asked for. It is good until the next call. */
const struct nlmsghdr *client_listen(struct client *client);
bool client_has_input(const struct client *client);

uint8_t message_cmd(const struct nlmsghdr *message);
/* These two give NULL for what is absent; the rest fail the test. */
const struct nlattr *message_attr(const struct nlmsghdr *message, uint16_t type);
const struct nlattr *nested_attr(const struct nlattr *nest, uint16_t type);
uint32_t message_u32(const struct nlmsghdr *message, uint16_t type);
uint32_t nested_u32(const struct nlattr *nest, uint16_t type);
uint64_t nested_u64(const struct nlattr *nest, uint16_t type);
bool attr_holds(const struct nlattr *attr, const void *data, size_t len);
bool attr_is(const struct nlattr *attr, const char *text);

/* The kernel must refuse @request with @wanted, and say why. */
#define CHECK_REFUSED(client, request, wanted) \
	(CHECK_EQ(client_call(client, request), -(wanted)), CHECK((client)->why[0]))
#define CHECK_DONE(client, request) CHECK_EQ(client_call(client, request), 0)

#endif /* KSELFTEST_CLIENT_H */
