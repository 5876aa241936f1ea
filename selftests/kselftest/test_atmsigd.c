// SPDX-License-Identifier: GPL-2.0
/*
 * Our SSCOP against that of stock atmsigd, which shares no code with it. atmsigd speaks UNI, not
 * PNNI, so the test stands in for the controller: it asks for the status of calls that do not
 * exist, and every answer must come once, and in order.
 */
#include <stdio.h>

#include <linux/vatm.h>

#include "lib/atmsigd.h"
#include "lib/fixture.h"

#define PORT 1
#define ENQUIRIES 300
#define OUTSTANDING 20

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

static void converse(uint32_t loss_ppm, bool uni30)
{
	struct pair pair = pair_add();
	uint32_t asked = 0, answered = 0;
	struct nlmsghdr *request;

	switch_add(SW_A);
	atmsigd_start(pair.far, uni30 ? "uni30" : "uni40", "network", "error");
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
	converse(0, false);
}

static void lossy_link(void)
{
	converse(50000, false);
	CHECK(port_stat(SW_A, PORT, PNNI_STAT_SSCOP_RETRANSMISSIONS));
}

static void uni30_link(void)
{
	converse(0, true);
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
