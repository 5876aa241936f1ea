/* SPDX-License-Identifier: GPL-2.0 */
/* A libmnl socket to one Generic Netlink family. Functions return 0 or a negative errno. */
#ifndef PNNI_DATAPATH_FAMILY_H
#define PNNI_DATAPATH_FAMILY_H

#include <libmnl/libmnl.h>

#include "datapath/decode.h"

#define FAMILY_MAX_GROUPS 8
#define FAMILY_REQUEST_SIZE 256 /* a name and a few numbers */

struct family {
	struct mnl_socket *socket;
	u16 id;
	u32 sequence;
	u32 groups[FAMILY_MAX_GROUPS]; /* for multicast */
	u32 group_count;
	_Alignas(struct nlmsghdr) char request[FAMILY_REQUEST_SIZE];
};

typedef void family_visit(const struct nlmsghdr *nlh, void *arg);

/* @name is also its module's. Closing is safe after a failure, and on all zeros. */
int family_open(struct family *family, const char *name, struct error *err);
void family_close(struct family *family);

/* Starts the request, to which the caller adds attributes. */
struct nlmsghdr *family_request(struct family *family, u8 command);
/* Sends it. @visit, which may be NULL, sees each reply and whatever else comes meanwhile. */
int family_call(struct family *family, family_visit *visit, void *arg, struct error *err);
/* Sends it as a dump, again if the kernel's list changed half-way. *@count is zeroed each time. */
int family_dump(struct family *family, family_visit *visit, void *arg, u32 *count,
		struct error *err);

/* For a socket that listens. As much as the caller's privileges allow. */
void family_enlarge(struct family *family, int octets);
/* Takes up to @most datagrams, and never waits. -ENOBUFS means that the kernel dropped some. */
int family_read(struct family *family, u32 most, family_visit *visit, void *arg, struct error *err);

#endif
