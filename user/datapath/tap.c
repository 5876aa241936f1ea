// SPDX-License-Identifier: GPL-2.0
#include "datapath/tap.h"

#include "datapath/family.h"

#define TAP_BUFFER (4 << 20)
#define TAP_BATCH 16384 /* more than the buffer holds, so one read empties it */

struct tap {
	struct family family;
};

struct reader {
	void (*frame)(void *arg, u32 port, enum pnni_channel channel, bool outgoing, u64 time_ns,
		      const u8 *data, u32 len);
	void *arg;
};

struct tap *tap_open(const char *switch_name, struct error *err)
{
	struct tap *tap = xzalloc(sizeof(*tap));

	if (!fp_name_valid(switch_name)) {
		error_set(err, "that is not a switch's name");
	} else if (!family_open(&tap->family, PNNI_FAMILY_NAME, err)) {
		family_enlarge(&tap->family, TAP_BUFFER);
		mnl_attr_put_strz(family_request(&tap->family, PNNI_CMD_TAP), PNNI_A_SWITCH,
				  switch_name);
		if (!family_call(&tap->family, NULL, NULL, err))
			return tap;
	}
	tap_close(tap);
	return NULL;
}

int tap_fd(const struct tap *tap)
{
	return mnl_socket_get_fd(tap->family.socket);
}

static void hand_over(const struct nlmsghdr *nlh, void *arg)
{
	const struct reader *reader = arg;
	struct tapped_frame tapped;

	decode_tapped(nlh, &tapped);
	if (tapped.data)
		reader->frame(reader->arg, tapped.port, tapped.channel, tapped.outgoing,
			      tapped.time_ns, tapped.data, tapped.len);
}

int tap_read(struct tap *tap,
	     void (*frame)(void *arg, u32 port, enum pnni_channel channel, bool outgoing,
			   u64 time_ns, const u8 *data, u32 len),
	     void *arg, struct error *err)
{
	return family_read(&tap->family, TAP_BATCH, hand_over, &(struct reader){ frame, arg }, err);
}

void tap_close(struct tap *tap)
{
	if (tap)
		family_close(&tap->family);
	free(tap);
}
