/* SPDX-License-Identifier: GPL-2.0 */
/*
 * wire/ turns octets and text into typed values and back: addresses, routing packets and
 * signalling messages. It keeps no state, and calls only base/.
 */
#ifndef PNNI_WIRE_ADDRESS_H
#define PNNI_WIRE_ADDRESS_H

#include "base/base.h"
#include "fastpath/ids.h"

#define AESA_PREFIX_LEN 13 /* then come the ESI and the selector */
#define AESA_ESI_LEN 6
#define PREFIX_MAX_BITS 152 /* routing ignores the selector */
#define MAX_LEVEL 104

/* The bits past its length are zero. */
struct prefix {
	u8 bits;
	u8 octets[PREFIX_MAX_BITS / 8];
};

/* Returned by value, so that aesa_text(&address).s can be an argument. */
struct id_text {
	char s[64];
};

/* 47.0091.8100.0000.0060.3e5a.4501.0060.3e5a.4501.00 */
struct id_text aesa_text(const struct aesa *address);
/* As an address, cut short: 47.0091.81/40 */
struct id_text prefix_text(const struct prefix *prefix);
/* These two are plain hexadecimal. */
struct id_text node_id_text(const struct node_id *id);
struct id_text peer_group_text(const struct peer_group_id *id);

struct prefix prefix_of(const u8 *octets, u8 bits);
bool prefix_matches(const struct prefix *prefix, const struct aesa *address);

/* PNNI 5.3.2, 5.3.3 and Annex F: a lowest-level node that has only an address and a level. */
struct node_identity identity_of(const struct aesa *address, u8 level);
/*
 * The default address of a port, as an end of soft PVCs: the switch's prefix, and a locally
 * administered ESI hashed from the switch's ESI and the port's name. Other switches work it out
 * too, and saved configurations rely on that, so the function can never change.
 */
struct aesa port_address(const struct aesa *switch_address, const char *port_name);

#endif
