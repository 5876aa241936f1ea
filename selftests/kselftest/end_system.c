// SPDX-License-Identifier: GPL-2.0
/*
 *	end_system DEVICE uni30|uni31|uni40
 *
 * A host for uni.sh. Stock atmsigd does all its signalling; this does the kernel's part, because
 * Linux's SVC sockets hang. It holds one call at a time, answers any, and reads these lines:
 *
 *	call ADDRESS [PCR]	CBR, or UBR without a rate
 *	send TEXT
 *	release
 *
 * It prints "ready", "connected ubr|cbr to|from ADDRESS", "failed ERROR", "received TEXT" and
 * "released".
 */
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/atmsigd.h"
#include "lib/fixture.h"

#define MAX_SDU 1500

static const atm_kptr_t listener = { { 1 } }, call = { { 2 } };
static struct atmsvc_msg setup; /* as_connect or as_indicate */
static int sigd, channel = -1;

static void tell(struct atmsvc_msg message)
{
	CHECK_EQ(write(sigd, &message, sizeof(message)), sizeof(message));
}

static struct atm_qos qos_of(int traffic_class, int pcr)
{
	struct atm_trafprm each_way = { traffic_class, .max_pcr = pcr, .max_sdu = MAX_SDU };

	return (struct atm_qos){ each_way, each_way, ATM_AAL5 };
}

static void place_call(const char *text)
{
	char *end;
	int pcr;

	setup = (struct atmsvc_msg){ as_connect, call, .svc.sas_family = AF_ATMSVC };
	for (int i = 0; i < ATM_ESA_LEN; i++, text += 2) {
		text += *text == '.';
		CHECK(text[0] && text[1]);
		setup.svc.sas_addr.prv[i] = strtoul((char[]){ text[0], text[1], 0 }, NULL, 16);
	}
	pcr = strtol(text, &end, 10);
	CHECK(!*end);
	setup.qos = qos_of(pcr ? ATM_CBR : ATM_UBR, pcr);
	tell(setup);
}

static void hang_up(void)
{
	if (channel >= 0)
		close(channel);
	channel = -1;
	tell((struct atmsvc_msg){ as_close, .vcc = call });
}

static void obey(void)
{
	char line[256];

	if (!fgets(line, sizeof(line), stdin))
		exit(EXIT_SUCCESS);
	line[strcspn(line, "\n")] = 0;
	if (!strncmp(line, "call ", 5))
		place_call(line + 5);
	else if (!strncmp(line, "send ", 5))
		CHECK(write(channel, line + 5, strlen(line + 5)) > 0);
	else if (!strcmp(line, "release"))
		hang_up();
	else
		FAIL("unknown command: %s", line);
}

static void connected(const struct sockaddr_atmpvc *at)
{
	channel = pvc_open(at->sap_addr.itf, at->sap_addr.vpi, at->sap_addr.vci, ATM_AAL5);
	printf("connected %s %s ", setup.qos.rxtp.traffic_class == ATM_CBR ? "cbr" : "ubr",
	       setup.type == as_connect ? "to" : "from");
	for (int i = 0; i < ATM_ESA_LEN; i++)
		printf("%s%02x", i % 2 ? "." : "", setup.svc.sas_addr.prv[i]);
	printf("\n");
}

static void hear(void)
{
	struct atmsvc_msg message;

	CHECK_EQ(read(sigd, &message, sizeof(message)), sizeof(message));
	if (message.type == as_indicate) {
		setup = message;
		tell((struct atmsvc_msg){ as_accept, call, .listen_vcc = listener });
	} else if (message.type == as_okay && !memcmp(&message.vcc, &listener, sizeof(listener))) {
		printf("ready\n");
	} else if (message.type == as_okay) {
		connected(setup.type == as_connect ? &message.pvc : &setup.pvc);
	} else if (message.type == as_close) {
		hang_up();
		printf("released%s\n", message.reply ? " with an error" : "");
	} else {
		printf("failed %s\n", strerror(-message.reply));
	}
}

static void receive(void)
{
	char frame[MAX_SDU];
	int len = read(channel, frame, sizeof(frame));

	CHECK(len >= 0);
	printf("received %.*s\n", len, frame);
}

int main(int argc, char **argv)
{
	if (argc != 3)
		FAIL("usage: end_system DEVICE uni30|uni31|uni40");
	setvbuf(stdin, NULL, _IONBF, 0);
	setvbuf(stdout, NULL, _IOLBF, 0);
	sigd = atmsigd_start(strtoul(argv[1], NULL, 10), argv[2], "user", "warn");
	tell((struct atmsvc_msg){ as_listen, listener, .qos = qos_of(ATM_ANYCLASS, 0),
				  .svc.sas_family = AF_ATMSVC });
	for (;;) {
		struct pollfd fds[] = { { .fd = channel, .events = POLLIN },
					{ .fd = sigd, .events = POLLIN },
					{ .fd = STDIN_FILENO, .events = POLLIN } };

		CHECK(poll(fds, ARRAY_SIZE(fds), -1) > 0);
		if (fds[0].revents)
			receive();
		else if (fds[1].revents)
			hear();
		else
			obey();
	}
}
