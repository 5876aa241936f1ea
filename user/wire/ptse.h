/* SPDX-License-Identifier: GPL-2.0 */
/* A PTSE as flooding sees it: a header, and contents that are passed on as they came. */
#ifndef PNNI_WIRE_PTSE_H
#define PNNI_WIRE_PTSE_H

#include "fastpath/framing.h"
#include "wire/address.h"

#define PTSE_HEADER_LEN 20
#define PTSP_HEADER_LEN 44
#define PTSE_MAX_CONTENTS (PNNI_MAX_PACKET - PTSP_HEADER_LEN - PTSE_HEADER_LEN)

/* PNNI Annex D */
#define EXPIRED_AGE 0
#define MAX_SEQUENCE 0xffffffff

#define NODAL_PTSE_ID 1

/* PNNI Table 36 */
struct ptse_header {
	u32 id;
	u32 sequence;
	u16 type;
	u16 checksum;
	u16 lifetime_s;
	/* These two mean nothing to us, but the checksum covers them. */
	u16 tags;
	u16 reserved;
};

/* Acknowledgements, summaries and requests name a PTSE by part of this. The rest is then zero. */
struct ptse {
	struct node_id node;
	struct peer_group_id peer_group;
	struct ptse_header header;
	const u8 *contents;
	u16 len; /* of the contents; a multiple of 4 */
};

static inline bool ptse_expired(const struct ptse_header *header)
{
	return header->lifetime_s == EXPIRED_AGE;
}

/* Positive if @a is the more recent instance, negative if @b is, 0 if they are the same. */
int ptse_compare(const struct ptse_header *a, const struct ptse_header *b);

u16 ptse_checksum(const struct ptse *ptse);
bool ptse_checksum_valid(const struct ptse *ptse);

/* The node and its peer group are in the PTSP's header, and are left alone. */
bool ptse_get(const struct ig *ig, struct ptse *ptse);
void ptse_put(struct writer *w, const struct ptse *ptse);

#endif
