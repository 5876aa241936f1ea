// SPDX-License-Identifier: GPL-2.0
#include "datapath/family.h"

#include <linux/genetlink.h>
#include <sys/socket.h>

#define DUMP_ATTEMPTS 64

struct datagram {
	_Alignas(struct nlmsghdr) char data[NETLINK_DATAGRAM_SIZE];
	int len;
};

/* Steps from @nlh, or from NULL to the first message. Gives NULL after the last. */
static const struct nlmsghdr *next_message(struct datagram *datagram, const struct nlmsghdr *nlh)
{
	nlh = nlh ? mnl_nlmsg_next(nlh, &datagram->len) : (const void *)datagram->data;
	return mnl_nlmsg_ok(nlh, datagram->len) ? nlh : NULL;
}

static int socket_failed(struct error *err)
{
	int code = errno ?: EIO;

	return fail(err, code, "netlink: %s", strerror(code));
}

static int receive(struct family *family, struct datagram *datagram, int flags)
{
	do
		datagram->len = recv(mnl_socket_get_fd(family->socket), datagram->data,
				     sizeof(datagram->data), flags);
	while (datagram->len < 0 && errno == EINTR);
	return datagram->len < 0 ? -errno : 0;
}

struct nlmsghdr *family_request(struct family *family, u8 command)
{
	struct genlmsghdr *header;
	struct nlmsghdr *nlh;

	/* libmnl leaves padding as it finds it. */
	memset(family->request, 0, sizeof(family->request));
	nlh = mnl_nlmsg_put_header(family->request);
	nlh->nlmsg_type = family->id;
	header = mnl_nlmsg_put_extra_header(nlh, sizeof(*header));
	header->cmd = command;
	header->version = 1;
	return nlh;
}

/* Returns 1 for a dump that was interrupted. */
static int exchange(struct family *family, u16 flags, family_visit *visit, void *arg,
		    struct error *err)
{
	struct nlmsghdr *request = (void *)family->request;
	struct datagram datagram;
	bool interrupted = false;

	request->nlmsg_flags = NLM_F_REQUEST | flags;
	request->nlmsg_seq = ++family->sequence;
	if (mnl_socket_sendto(family->socket, request, request->nlmsg_len) < 0)
		return socket_failed(err);

	while (!receive(family, &datagram, 0)) {
		for (const struct nlmsghdr *nlh = NULL; (nlh = next_message(&datagram, nlh));) {
			if (nlh->nlmsg_seq && nlh->nlmsg_seq != family->sequence)
				continue;
			interrupted |= nlh->nlmsg_flags & NLM_F_DUMP_INTR;
			if (nlh->nlmsg_type == NLMSG_ERROR || nlh->nlmsg_type == NLMSG_DONE)
				return decode_verdict(nlh, err) ?: interrupted;
			if (visit)
				visit(nlh, arg);
		}
	}
	return socket_failed(err);
}

int family_call(struct family *family, family_visit *visit, void *arg, struct error *err)
{
	return exchange(family, NLM_F_ACK, visit, arg, err);
}

int family_dump(struct family *family, family_visit *visit, void *arg, u32 *count,
		struct error *err)
{
	for (int attempt = 0; attempt < DUMP_ATTEMPTS; attempt++) {
		int ret;

		*count = 0;
		ret = exchange(family, NLM_F_DUMP, visit, arg, err);
		if (ret <= 0)
			return ret;
	}
	return fail(err, EAGAIN, "the list changed each of the %u times it was read: try again",
		    DUMP_ATTEMPTS);
}

void family_enlarge(struct family *family, int octets)
{
	int fd = mnl_socket_get_fd(family->socket);

	if (setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &octets, sizeof(octets)))
		setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &octets, sizeof(octets));
}

int family_read(struct family *family, u32 most, family_visit *visit, void *arg, struct error *err)
{
	struct datagram datagram;

	while (most--) {
		int ret = receive(family, &datagram, MSG_DONTWAIT);

		if (ret == -EAGAIN)
			break;
		if (ret == -ENOBUFS)
			return fail(err, ENOBUFS, "the kernel sent more than was read in time");
		if (ret)
			return socket_failed(err);
		for (const struct nlmsghdr *nlh = NULL; (nlh = next_message(&datagram, nlh));)
			visit(nlh, arg);
	}
	return 0;
}

static void note_group(struct family *family, const struct nlattr *group)
{
	const struct nlattr *attr;

	mnl_attr_for_each_nested(attr, group)
		if (mnl_attr_get_type(attr) == CTRL_ATTR_MCAST_GRP_ID &&
		    family->group_count < FAMILY_MAX_GROUPS)
			family->groups[family->group_count++] = mnl_attr_get_u32(attr);
}

static void note_family(const struct nlmsghdr *nlh, void *arg)
{
	const struct nlattr *attr, *group;
	struct family *family = arg;

	mnl_attr_for_each(attr, nlh, GENL_HDRLEN) {
		if (mnl_attr_get_type(attr) == CTRL_ATTR_FAMILY_ID)
			family->id = mnl_attr_get_u16(attr);
		if (mnl_attr_get_type(attr) == CTRL_ATTR_MCAST_GROUPS)
			mnl_attr_for_each_nested(group, attr)
				note_group(family, group);
	}
}

static int look_up(struct family *family, const char *name, struct error *err)
{
	int on = 1, ret;

	if (mnl_socket_bind(family->socket, 0, MNL_SOCKET_AUTOPID) ||
	    mnl_socket_setsockopt(family->socket, NETLINK_EXT_ACK, &on, sizeof(on)))
		return socket_failed(err);

	mnl_attr_put_strz(family_request(family, CTRL_CMD_GETFAMILY), CTRL_ATTR_FAMILY_NAME, name);
	ret = family_call(family, note_family, family, err);
	return ret ? explain_missing_family(name, -ret, err) : 0;
}

int family_open(struct family *family, const char *name, struct error *err)
{
	int ret;

	*family = (struct family){ .id = GENL_ID_CTRL };
	family->socket = mnl_socket_open2(NETLINK_GENERIC, SOCK_CLOEXEC);
	if (!family->socket)
		return socket_failed(err);
	ret = look_up(family, name, err);
	if (ret)
		family_close(family);
	return ret;
}

void family_close(struct family *family)
{
	if (family->socket)
		mnl_socket_close(family->socket);
	family->socket = NULL;
}
