// SPDX-License-Identifier: GPL-2.0
/* Whether a peer group has switches that are connected, but too far apart for one DTL. */
#include "pnnilab/lab.h"

#define SOURCES 64 /* searched from at once, with a bit each */

struct search {
	const struct lab *lab;
	u32 (*links)[2]; /* those inside peer groups */
	u32 link_count;
	u64 *reached, *next; /* by switch: the sources that reach it */
};

/* Goes one link further. Returns a switch that was reached anew, or -1. */
static int spread(struct search *search)
{
	u32 count = search->lab->nodes.len;

	memcpy(search->reached, search->next, count * sizeof(u64));
	for (u32 i = 0; i < search->link_count; i++) {
		const u32 *ends = search->links[i];

		search->next[ends[0]] |= search->reached[ends[1]];
		search->next[ends[1]] |= search->reached[ends[0]];
	}
	for (u32 i = 0; i < count; i++)
		if (search->next[i] != search->reached[i])
			return i;
	return -1;
}

static bool find_far_pair(struct search *search, u32 first, u32 pair[2])
{
	u32 count = search->lab->nodes.len;
	int far = -1;

	for (u32 i = 0; i < count; i++)
		search->next[i] = i - first < SOURCES ? 1ULL << (i - first) : 0;
	for (u32 hops = 1; hops <= DTL_MAX_TRANSITS; hops++) {
		far = spread(search);
		if (far < 0)
			return false;
	}
	pair[0] = far;
	pair[1] = first + __builtin_ctzll(search->next[far] ^ search->reached[far]);
	return true;
}

static struct peer_group_id group_of(const struct node *node)
{
	struct aesa address = aesa_left_justified(&node->address);

	return identity_of(&address, node->level).peer_group;
}

static void add_if_inside(struct search *search, const struct link *link)
{
	struct peer_group_id a = group_of(link->end[0].node), b = group_of(link->end[1].node);

	if (!peer_group_equal(&a, &b))
		return;
	for (int i = 0; i < 2; i++)
		search->links[search->link_count][i] = link->end[i].node->index;
	search->link_count++;
}

void warn_if_too_wide(const struct lab *lab)
{
	struct search search = {
		.lab = lab,
		.links = xreallocarray(NULL, lab->links.len, sizeof(*search.links)),
		.reached = xzalloc(lab->nodes.len * sizeof(u64)),
		.next = xzalloc(lab->nodes.len * sizeof(u64)),
	};
	bool found = false;
	u32 pair[2];

	for (u32 i = 0; i < lab->links.len; i++)
		add_if_inside(&search, lab->links.at[i]);
	for (u32 first = 0; !found && first < lab->nodes.len; first += SOURCES)
		found = find_far_pair(&search, first, pair);
	if (found)
		fprintf(stderr,
			"pnnilab: warning: a path in a peer group has at most %u switches, too few "
			"for a call from %s to %s; try 'hierarchy auto'\n",
			DTL_MAX_TRANSITS, lab->nodes.at[pair[0]]->name,
			lab->nodes.at[pair[1]]->name);
	free(search.links);
	free(search.reached);
	free(search.next);
}
