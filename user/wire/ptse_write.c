// SPDX-License-Identifier: GPL-2.0
/* Writes the information groups of a PTSE. */
#include "wire/ptse_contents.h"

static void put_raig(struct writer *w, u16 type, u16 flags, const struct raig *raig)
{
	u32 mark = ig_begin(w, type);

	wr_u16(w, flags | (raig->counts_clp1 ? RAIG_CLP : 0));
	wr_u16(w, 0);
	wr_u32(w, raig->weight);
	wr_u32(w, raig->max_cps);
	wr_u32(w, raig->available_cps);
	wr_u32(w, raig->ctd_us);
	wr_u32(w, raig->cdv_us);
	wr_u16(w, raig->clr0_exponent);
	wr_u16(w, raig->clr01_exponent);
	if (raig->has_gcac) {
		u32 inner = ig_begin(w, IG_GCAC);

		wr_u32(w, raig->margin_cps);
		wr_u32(w, raig->variance_256ths);
		ig_end(w, inner);
	}
	ig_end(w, mark);
}

bool raig_equal(const struct raig *a, const struct raig *b)
{
	return a->weight == b->weight && a->max_cps == b->max_cps &&
	       a->available_cps == b->available_cps && a->ctd_us == b->ctd_us &&
	       a->cdv_us == b->cdv_us && a->clr0_exponent == b->clr0_exponent &&
	       a->clr01_exponent == b->clr01_exponent && a->counts_clp1 == b->counts_clp1 &&
	       a->has_gcac == b->has_gcac && a->margin_cps == b->margin_cps &&
	       a->variance_256ths == b->variance_256ths;
}

/* Categories with the same values share a RAIG. */
static void put_resources(struct writer *w, u16 type, const struct resources *resources)
{
	for (u32 left = resources->usable; left;) {
		const struct raig *raig = &resources->of[__builtin_ctz(left)];
		u16 flags = 0;

		for (int category = 0; category < CATEGORIES; category++) {
			if (left & BIT(category) && raig_equal(raig, &resources->of[category])) {
				flags |= RAIG_FLAG(category);
				left &= ~BIT(category);
			}
		}
		put_raig(w, type, flags, raig);
	}
}

void nodal_info_put(struct writer *w, const struct nodal_info *info)
{
	u32 mark = ig_begin(w, IG_NODAL_INFO);

	wr_bytes(w, &info->address, sizeof(info->address));
	wr_u8(w, info->priority);
	wr_u8(w, info->flags);
	wr_bytes(w, &info->preferred_leader, sizeof(info->preferred_leader));
	if (info->has_binding) {
		u32 inner = ig_begin(w, IG_BINDING);

		wr_bytes(w, &info->parent, sizeof(info->parent));
		wr_bytes(w, &info->parent_leader, sizeof(info->parent_leader));
		ig_end(w, inner);
	}
	ig_end(w, mark);
}

void horizontal_link_put(struct writer *w, const struct horizontal_link *link)
{
	u32 mark = ig_begin(w, IG_HORIZONTAL_LINK);

	wr_u16(w, link->outgoing.carries_paths ? VP_CAPABLE : 0);
	wr_bytes(w, &link->remote, sizeof(link->remote));
	wr_u32(w, link->remote_port);
	wr_u32(w, link->port);
	wr_u32(w, link->token);
	put_resources(w, IG_OUTGOING_RAIG, &link->outgoing);
	ig_end(w, mark);
}

void ulia_put(struct writer *w, const struct resources *outgoing)
{
	put_resources(w, IG_OUTGOING_RAIG, outgoing);
}

void uplink_put(struct writer *w, const struct uplink *uplink, const struct reader *ulia)
{
	u32 mark = ig_begin(w, IG_UPLINK), inner;

	wr_u16(w, uplink->outgoing.carries_paths ? VP_CAPABLE : 0);
	wr_u16(w, 0);
	wr_bytes(w, &uplink->upnode.id, sizeof(uplink->upnode.id));
	wr_bytes(w, &uplink->upnode.peer_group, sizeof(uplink->upnode.peer_group));
	wr_u32(w, uplink->port);
	wr_u32(w, uplink->token);
	wr_bytes(w, &uplink->upnode.address, sizeof(uplink->upnode.address));
	put_resources(w, IG_OUTGOING_RAIG, &uplink->outgoing);
	inner = ig_begin(w, IG_ULIA);
	wr_u32(w, uplink->sequence);
	if (ulia)
		wr_bytes(w, ulia->at, ulia->left);
	else
		ulia_put(w, &uplink->incoming);
	ig_end(w, inner);
	ig_end(w, mark);
}

void nodal_state_put(struct writer *w, const struct nodal_state *state)
{
	u32 mark = ig_begin(w, IG_NODAL_STATE);

	wr_u32(w, 0);
	wr_u32(w, state->in_port);
	wr_u32(w, state->out_port);
	put_resources(w, IG_OUTGOING_RAIG, &state->resources);
	ig_end(w, mark);
}

static u32 reachability_begin(struct writer *w, const struct reachability *how,
			      const struct prefix *prefixes, u32 count)
{
	u32 mark = ig_begin(w, how->exterior ? IG_EXTERIOR_ADDRESSES : IG_INTERNAL_ADDRESSES);
	u32 longest = 0;

	for (u32 i = 0; i < count; i++)
		longest = max(longest, DIV_ROUND_UP(prefixes[i].bits, 8U));
	wr_u16(w, how->carries_paths ? VP_CAPABLE : 0);
	wr_u16(w, 0);
	wr_u32(w, how->port);
	wr_u8(w, how->scope);
	wr_u8(w, 1 + longest);
	wr_u16(w, count);
	for (u32 i = 0; i < count; i++) {
		wr_u8(w, prefixes[i].bits);
		wr_bytes(w, prefixes[i].octets, longest);
	}
	wr_zeros(w, (mark - w->len) % 4);
	put_resources(w, IG_OUTGOING_RAIG, &how->outgoing);
	put_resources(w, IG_INCOMING_RAIG, &how->incoming);
	return mark;
}

void reachability_put(struct writer *w, const struct reachability *how,
		      const struct prefix *prefixes, u32 count)
{
	ig_end(w, reachability_begin(w, how, prefixes, count));
}

void transit_network_put(struct writer *w, const struct reachability *how,
			 const struct network_id *network)
{
	u32 outer = reachability_begin(w, how, NULL, 0), inner = ig_begin(w, IG_TRANSIT_NETWORK);

	wr_u16(w, 1 + network->len);
	wr_u8(w, network->type_and_plan);
	wr_bytes(w, network->code, network->len);
	ig_end(w, inner);
	ig_end(w, outer);
}
