// SPDX-License-Identifier: GPL-2.0
#include "datapath/watch.h"

#include <linux/genetlink.h>
#include <stdio.h>

#include "datapath/family.h"

#define WATCH_BUFFER (512 << 10) /* about 500 events */
#define WATCH_BATCH 64
#define WATCH_BACKLOG 8192 /* more than the buffer holds */

struct watch {
	struct family family;
	struct watcher *watcher;
	char name[PNNI_NAME_SIZE];
	bool skipping;
	bool unloaded;
};

static int join(struct watch *watch, int group, struct error *err)
{
	if (mnl_socket_setsockopt(watch->family.socket, NETLINK_ADD_MEMBERSHIP, &group,
				  sizeof(group)))
		return fail(err, EIO, "cannot listen to the kernel: %s", strerror(errno));
	return 0;
}

struct watch *watch_open(const char *switch_name, struct watcher *watcher, struct error *err)
{
	struct watch *watch = xzalloc(sizeof(*watch));
	int ret = family_open(&watch->family, PNNI_FAMILY_NAME, err);

	watch->watcher = watcher;
	snprintf(watch->name, sizeof(watch->name), "%s", switch_name);
	if (!ret) {
		family_enlarge(&watch->family, WATCH_BUFFER);
		/* The group of nlctrl, which alone tells that a module has gone. */
		ret = join(watch, GENL_ID_CTRL, err);
	}
	for (u32 i = 0; !ret && i < watch->family.group_count; i++)
		ret = join(watch, watch->family.groups[i], err);
	if (!ret)
		return watch;
	watch_close(watch);
	return NULL;
}

void watch_close(struct watch *watch)
{
	if (watch)
		family_close(&watch->family);
	free(watch);
}

int watch_fd(const struct watch *watch)
{
	return mnl_socket_get_fd(watch->family.socket);
}

static bool tells_of_unloading(const struct nlmsghdr *nlh, u16 family)
{
	const struct nlattr *attr;

	if (nlh->nlmsg_type != GENL_ID_CTRL || decode_command(nlh) != CTRL_CMD_DELFAMILY)
		return false;
	mnl_attr_for_each(attr, nlh, GENL_HDRLEN)
		if (mnl_attr_get_type(attr) == CTRL_ATTR_FAMILY_ID)
			return mnl_attr_get_u16(attr) == family;
	return false;
}

static void take_event(const struct nlmsghdr *nlh, void *arg)
{
	static const enum change changes[PNNI_CMD_MAX + 1] = {
		[PNNI_CMD_PORT_SET] = CHANGE_CHANGED,
		[PNNI_CMD_PORT_DEL] = CHANGE_DELETED,
		[PNNI_CMD_XCONNECT_DEL] = CHANGE_DELETED,
	};
	struct fp_xconnect_info xconnect;
	u8 command = decode_command(nlh);
	struct watch *watch = arg;
	struct fp_port_info port;

	watch->unloaded |= tells_of_unloading(nlh, watch->family.id);
	if (watch->skipping || nlh->nlmsg_type != watch->family.id ||
	    !decode_is_about(nlh, watch->name))
		return;

	switch (command) {
	case PNNI_CMD_PORT_NEW:
	case PNNI_CMD_PORT_SET:
	case PNNI_CMD_PORT_DEL:
		decode_port(nlh, &port);
		watch->watcher->port(watch->watcher, changes[command], &port);
		break;
	case PNNI_CMD_XCONNECT_NEW:
	case PNNI_CMD_XCONNECT_DEL:
		decode_xconnect(nlh, &xconnect);
		watch->watcher->xconnect(watch->watcher, changes[command], &xconnect);
		break;
	}
}

int watch_read(struct watch *watch, struct error *err)
{
	int ret = family_read(&watch->family, WATCH_BATCH, take_event, watch, err);

	/* Until its queue has been emptied, a socket that overran loses more without saying so. */
	if (ret == -ENOBUFS) {
		watch->skipping = true;
		family_read(&watch->family, WATCH_BACKLOG, take_event, watch, err);
		watch->skipping = false;
	}
	return watch->unloaded ? fail(err, ENODEV, "pnni.ko has been unloaded") : ret;
}
