// SPDX-License-Identifier: GPL-2.0
/*
 * Our SSCOP against that of stock atmsigd, which shares no code with it. atmsigd speaks UNI, not
 * PNNI, so the test stands in for the controller: it asks for the status of calls that do not
 * exist, and every answer must come once, and in order.
 */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include <linux/atmsvc.h>
#include <linux/vatm.h>

#include "lib/fixture.h"

#define PORT 1
#define ENQUIRIES 300
#define OUTSTANDING 20

static char directory[] = "/tmp/pnni-atmsigd.XXXXXX";
static struct sockaddr_un daemon_address = { .sun_family = AF_UNIX };
static pid_t daemon_pid;
static bool uni30;

static void stop_atmsigd(void)
{
	kill(daemon_pid, SIGKILL);
	waitpid(daemon_pid, NULL, 0);
	unlink(daemon_address.sun_path);
	rmdir(directory);
}

static void exec_atmsigd(uint32_t device)
{
	static const char settings[] = "debug level error\n";
	int file = memfd_create("atmsigd.conf", 0);
	char path[32], channel[32];

	prctl(PR_SET_PDEATHSIG, SIGKILL);
	CHECK_EQ(write(file, settings, strlen(settings)), strlen(settings));
	snprintf(path, sizeof(path), "/proc/self/fd/%d", file);
	snprintf(channel, sizeof(channel), "%u.0.5", device);
	execlp("atmsigd", "atmsigd", "-c", path, "-l", "stderr", "-t", "0", "-u",
	       uni30 ? "uni30" : "uni40", "-m", "network", channel, daemon_address.sun_path, NULL);
	FAIL("cannot run atmsigd; install atm-tools");
}

/* Given a socket, atmsigd waits there for a first word from what it takes to be the kernel. */
static void start_atmsigd(uint32_t device)
{
	struct atmsvc_msg hello = { .type = as_itf_notify, .pvc.sap_addr.itf = device };
	int kernel = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	const struct sockaddr any = { .sa_family = AF_UNIX };

	CHECK(mkdtemp(directory));
	snprintf(daemon_address.sun_path, sizeof(daemon_address.sun_path), "%s/socket", directory);
	daemon_pid = fork();
	CHECK(daemon_pid >= 0);
	if (!daemon_pid)
		exec_atmsigd(device);
	atexit(stop_atmsigd);

	CHECK_EQ(bind(kernel, &any, sizeof(any.sa_family)), 0);
	WAIT_FOR(sendto(kernel, &hello, sizeof(hello), 0, (struct sockaddr *)&daemon_address,
			sizeof(daemon_address)) > 0);
}

static void enquire(uint32_t reference)
{
	const uint8_t message[] = { 0x09, 3, 0, reference >> 8, reference, 0x75, 0x80, 0, 0 };

	CHECK_DONE(admin,
		   send_request(SW_A, PORT, PNNI_CHANNEL_SIGNALLING, message, sizeof(message)));
}

/* Returns whether any came. Each is a STATUS with the null state and cause 30. */
static bool take_answers(uint32_t *answered)
{
	size_t count = count_of(PNNI_CMD_READ, SW_A);
	uint32_t before = *answered;

	for (size_t i = 0; i < count; i++) {
		const struct nlattr *data = message_attr(admin->replies[i], PNNI_A_DATA);
		uint32_t next = *answered + 1;
		const uint8_t status[] = { 0x09, 3,    0x80, next >> 8, next, 0x7d, 0x80,
					   0,	 0x0b, 0x14, 0x80,	0,    1,    0,
					   0x08, 0x80, 0,    2,		0x80, 0x9e };

		if (!data)
			continue;
		CHECK(attr_holds(data, status, sizeof(status)));
		++*answered;
	}
	return *answered != before;
}

static void converse(uint32_t loss_ppm)
{
	struct pair pair = pair_add();
	uint32_t asked = 0, answered = 0;
	struct nlmsghdr *request;

	switch_add(SW_A);
	start_atmsigd(pair.far);
	port_add(SW_A, pair.near, PNNI_TYPE_UNI);
	request = port_request(PNNI_CMD_PORT_ROLE, SW_A, PORT);
	mnl_attr_put_u32(request, PNNI_A_ROLE, uni30 ? PNNI_ROLE_UNI30 : PNNI_ROLE_UNI);
	CHECK_DONE(admin, request);
	WAIT_FOR(nested_attr(port_link(SW_A, PORT), PNNI_LINK_A_SIGNALLING));

	request = vatm_request(VATM_CMD_SET);
	mnl_attr_put_u32(request, VATM_A_DEVICE, pair.near);
	mnl_attr_put_u32(request, VATM_A_LOSS_PPM, loss_ppm);
	CHECK_DONE(admin, request);

	while (answered < ENQUIRIES) {
		while (asked < ENQUIRIES && asked < answered + OUTSTANDING)
			enquire(++asked);
		WAIT_FOR(take_answers(&answered));
	}
	WAIT_FOR(!port_stat(SW_A, PORT, PNNI_STAT_SIGNALLING_BACKLOG));
	CHECK_EQ(nested_u32(port_link(SW_A, PORT), PNNI_LINK_A_SIGNALLING_STARTS), 1);
	CHECK_EQ(port_stat(SW_A, PORT, PNNI_STAT_SSCOP_ERRORS), 0);
	printf("# %u answers, %ju retransmissions of ours\n", answered,
	       (uintmax_t)port_stat(SW_A, PORT, PNNI_STAT_SSCOP_RETRANSMISSIONS));
}

static void clean_link(void)
{
	converse(0);
}

static void lossy_link(void)
{
	converse(50000);
	CHECK(port_stat(SW_A, PORT, PNNI_STAT_SSCOP_RETRANSMISSIONS));
}

static void uni30_link(void)
{
	uni30 = true;
	converse(0);
}

int main(void)
{
	static const struct test tests[] = {
		{ "SSCOP holds a link with atmsigd", clean_link, true },
		{ "and does so when 5% of the frames are dropped", lossy_link, false },
		{ "and in the Q.SAAL1 form of UNI 3.0", uni30_link, false },
	};

	return harness_run(tests, ARRAY_SIZE(tests));
}
