// SPDX-License-Identifier: GPL-2.0
#include "wire/address.h"

#include <stdio.h>

#define LOWEST_LEVEL_MARK 160 /* PNNI 5.3.3 */

static const char digits[] = "0123456789abcdef";

static struct id_text hex(const void *data, u32 len, bool dotted)
{
	struct id_text text = {};
	const u8 *octets = data;
	char *to = text.s;

	for (u32 i = 0; i < len; i++) {
		if (dotted && i % 2)
			*to++ = '.';
		*to++ = digits[octets[i] >> 4];
		*to++ = digits[octets[i] & 0xf];
	}
	return text;
}

struct id_text aesa_text(const struct aesa *address)
{
	return hex(address, sizeof(*address), true);
}

struct id_text prefix_text(const struct prefix *prefix)
{
	struct id_text text = hex(prefix->octets, max(DIV_ROUND_UP(prefix->bits, 8), 1), true);
	size_t len = strlen(text.s);

	snprintf(text.s + len, sizeof(text.s) - len, "/%u", prefix->bits);
	return text;
}

struct id_text node_id_text(const struct node_id *id)
{
	return hex(id, sizeof(*id), false);
}

struct id_text peer_group_text(const struct peer_group_id *id)
{
	return hex(id, sizeof(*id), false);
}

struct prefix prefix_of(const u8 *octets, u8 bits)
{
	struct prefix prefix = { .bits = bits };

	assert(bits <= PREFIX_MAX_BITS);
	memcpy(prefix.octets, octets, bits / 8);
	if (bits % 8)
		prefix.octets[bits / 8] = octets[bits / 8] & (0xff00 >> bits % 8);
	return prefix;
}

bool prefix_matches(const struct prefix *prefix, const struct aesa *address)
{
	struct prefix cut = prefix_of(address->octets, prefix->bits);

	return !memcmp(&cut, prefix, sizeof(cut));
}

struct node_identity identity_of(const struct aesa *address, u8 level)
{
	struct node_identity node = {
		.id = { .level = level, .value = { LOWEST_LEVEL_MARK } },
		.address = *address,
		.peer_group.level = level,
	};
	struct prefix group = prefix_of(address->octets, level);

	memcpy(&node.id.value[1], address, sizeof(*address));
	memcpy(node.peer_group.prefix, group.octets, sizeof(node.peer_group.prefix));
	return node;
}

struct aesa port_address(const struct aesa *switch_address, const char *port_name)
{
	struct aesa address = *switch_address;
	u8 *esi = &address.octets[AESA_PREFIX_LEN];
	u64 hash = hash_bytes(HASH_START, esi, AESA_ESI_LEN);

	hash = hash_bytes(hash, port_name, strlen(port_name));
	hash ^= hash >> 40;
	esi[0] = 0x02;
	for (int i = AESA_ESI_LEN - 1; i; i--, hash >>= 8)
		esi[i] = hash & 0xff;
	esi[AESA_ESI_LEN] = 0;
	return address;
}
