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

static struct destinations look_up(const struct topology *topology, const struct destination *key)
{
	const struct destination *all = topology->destinations.at;
	u32 first = 0, end = topology->destinations.len;

	while (first < end) {
		u32 middle = (first + end) / 2;

		if (by_target(&all[middle], key) < 0)
			first = middle + 1;
		else
			end = middle;
	}
	while (end < topology->destinations.len && !by_target(&all[end], key))
		end++;
	return end > first ? (struct destinations){ &all[first], end - first } :
			     (struct destinations){};
}

/* A node that is cut off does not count: its PTSEs stay for an hour, and would hide one that works.
 */
bool destination_in_range(const struct topology *topology, const struct path_request *request,
			  const struct destination *end)
{
	const struct vertex *vertex = &topology->vertices.at[end->vertex];

	if (request->leaves_group && vertex->node.level == topology->lineage.at[0].id.level)
		return false;
	return vertex_in_range(vertex, request) &&
	       (!request->crossing || end->scope <= request->crossing->scope);
}

static bool has_refused(const struct path_request *request, const struct node_id *node)
{
	for (u32 i = 0; i < request->blocked_count; i++)
		if (request->blocked[i].is_link && node_id_is_zero(&request->blocked[i].next) &&
		    node_id_equal(&request->blocked[i].node, node))
			return true;
	return false;
}

/* Who advertises one prefix. */
struct claims {
	bool any;
	bool by_ancestor; /* as an internal address */
	bool open;	  /* by a node that the call may go to, and that has not refused it */
};

static struct claims claims_in(const struct topology *topology, const struct path_request *request,
			       struct destinations found)
{
	const struct crossing *crossing = request->crossing;
	struct claims claims = {};

	for (u32 i = 0; i < found.len; i++) {
		const struct vertex *vertex = &topology->vertices.at[found.at[i].vertex];
		bool in_range = destination_in_range(topology, request, &found.at[i]);
		bool is_ours =
			vertex->ancestor && (!crossing || (vertex->node.level > crossing->level &&
							   found.at[i].scope <= crossing->scope));

		claims.by_ancestor |= is_ours && !found.at[i].exterior;
		claims.any |= in_range || is_ours;
		claims.open |= in_range && !has_refused(request, &vertex->node);
	}
	return claims;
}

/*
 * The longest prefix decides, even if it leads nowhere. But when a peer group has fallen apart, the
 * called party may be in a piece that is known only at a higher level, under a shorter prefix. So
 * after the longest we go on to those that an ancestor of ours advertises too, which PNNI 5.13 does
 * not: whoever shares such a prefix is another piece of that ancestor.
 */
struct destinations topology_match(const struct topology *topology,
				   const struct path_request *request)
{
	struct aesa address = topology_address(topology, request->called);
	struct destinations longest = {};

	if (request->network && request->network->len) {
		longest = look_up(topology, &(struct destination){ .network = *request->network });
		return claims_in(topology, request, longest).any ? longest :
								   (struct destinations){};
	}
	for (int bits = PREFIX_MAX_BITS; bits >= 0; bits--) {
		struct destinations found;
		struct claims claims;

		if (!(topology->lengths[bits / 64] >> bits % 64 & 1))
			continue;
		found = look_up(topology,
				&(struct destination){ .prefix = prefix_of(address.octets, bits) });
		claims = claims_in(topology, request, found);
		if (claims.open && (!longest.len || claims.by_ancestor))
			return found;
		if (claims.any && !longest.len)
			longest = found;
	}
	return longest;
}

int topology_longest(struct topology *topology, const struct aesa *address, u8 scope)
{
	const struct crossing own = { topology->lineage.at[0].id.level - 1, .scope = scope };
	struct path_request request = { address, .crossing = &own };
	struct destinations found;

	topology_update(topology);
	found = topology_match(topology, &request);
	return found.len ? found.at->prefix.bits : -1;
}

bool topology_has_other(struct topology *topology, const struct aesa *called,
			const struct network_id *network)
{
	const struct blocked_transit here = { .is_link = true, .node = topology->lineage.at[0].id };
	const struct path_request request = { called, network, .blocked = &here,
					      .blocked_count = 1 };

	topology_update(topology);
	return claims_in(topology, &request, topology_match(topology, &request)).open;
}

struct aesa topology_address(const struct topology *topology, const struct aesa *address)
{
	return topology->params.left_justify ? aesa_left_justified(address) : *address;
}

struct prefix topology_prefix(const struct topology *topology, const struct prefix *prefix)
{
	return topology->params.left_justify ? prefix_left_justified(prefix) : *prefix;
}
