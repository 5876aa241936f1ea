// SPDX-License-Identifier: GPL-2.0
/* Which nodes a call can end at (PNNI 5.2.3, 5.13). */
#include "base/map.h"
#include "path/topology.h"

static int by_target(const struct destination *a, const struct destination *b)
{
	return memcmp(&a->network, &b->network, sizeof(a->network)) ?:
		       prefix_compare(&a->prefix, &b->prefix);
}

static int by_target_then_way(const void *left, const void *right)
{
	const struct destination *a = left, *b = right;

	return by_target(a, b)				 ?:
		       compare_u32(a->vertex, b->vertex) ?:
		       a->exterior - b->exterior	 ?:
							   compare_u32(a->access, b->access);
}

void destinations_index(struct topology *topology)
{
	memset(topology->lengths, 0, sizeof(topology->lengths));
	for (u32 i = 0; i < topology->destinations.len; i++) {
		u32 bits = topology->destinations.at[i].prefix.bits;

		topology->lengths[bits / 64] |= 1ULL << bits % 64;
	}
	vector_sort(&topology->destinations, by_target_then_way);
}

/*
 * It is no match if every such node is cut off. Their PTSEs stay for up to an hour, and would hide
 * a shorter prefix that works.
 */
static struct destinations look_up(const struct topology *topology, const struct destination *key)
{
	const struct destination *all = topology->destinations.at;
	u32 first = 0, end = topology->destinations.len;
	bool connected = false;

	while (first < end) {
		u32 middle = (first + end) / 2;

		if (by_target(&all[middle], key) < 0)
			first = middle + 1;
		else
			end = middle;
	}
	for (; end < topology->destinations.len && !by_target(&all[end], key); end++)
		connected |= topology->vertices.at[all[end].vertex].connected;
	return connected ? (struct destinations){ &all[first], end - first } :
			   (struct destinations){};
}

struct destinations topology_match(const struct topology *topology, const struct aesa *called,
				   const struct network_id *network)
{
	struct aesa address = topology_address(topology, called);
	struct destinations found = {};

	if (network && network->len)
		return look_up(topology, &(struct destination){ .network = *network });
	for (int bits = PREFIX_MAX_BITS; bits >= 0 && !found.len; bits--)
		if (topology->lengths[bits / 64] >> bits % 64 & 1)
			found = look_up(
				topology,
				&(struct destination){ .prefix = prefix_of(address.octets, bits) });
	return found;
}

int topology_longest(struct topology *topology, const struct aesa *address)
{
	struct destinations found;

	topology_update(topology);
	found = topology_match(topology, address, NULL);
	return found.len ? found.at->prefix.bits : -1;
}

struct aesa topology_address(const struct topology *topology, const struct aesa *address)
{
	return topology->params.left_justify ? aesa_left_justified(address) : *address;
}

struct prefix topology_prefix(const struct topology *topology, const struct prefix *prefix)
{
	return topology->params.left_justify ? prefix_left_justified(prefix) : *prefix;
}
