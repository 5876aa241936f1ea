// SPDX-License-Identifier: GPL-2.0
/* Stacking levels of peer groups, and each switch's address, levels and priorities in them. */
#include "pnnilab/hierarchy.h"

#define DEFAULT_SIZE 32
#define BEST_PRIORITY 49 /* a leader adds 50, and so keeps its place (PNNI 5.10.1.1) */

static bool leads_better(const struct adjacency *graph, const vertices *set,
			 const struct extent *extent, u32 a, u32 b)
{
	u32 degree_a = graph->edges[set->at[a]].len, degree_b = graph->edges[set->at[b]].len;

	if (extent->hops_from[a] != extent->hops_from[b])
		return extent->hops_from[a] < extent->hops_from[b];
	return degree_a != degree_b ? degree_a > degree_b : a < b;
}

static struct group form_group(const struct adjacency *graph, const vertices *set,
			       struct member *members)
{
	struct extent extent;

	adjacency_measure(graph, set, &extent);
	for (u32 i = 0; i < set->len; i++) {
		u32 rank = 0;

		for (u32 j = 0; j < set->len; j++)
			rank += leads_better(graph, set, &extent, j, i);
		members[set->at[i]].number = i + 1;
		members[set->at[i]].priority = BEST_PRIORITY - min(rank, BEST_PRIORITY - 1);
	}
	return (struct group){ set->len, extent.width };
}

/*
 * A node that is alone in its group would wait long to elect itself (PNNI 5.10.1.1), so it skips
 * the level. Only a switch without links has no other choice.
 */
static void form_groups(struct tier *tier, const struct adjacency *graph, const u32 *group,
			bool is_lowest)
{
	vertices *sets = xzalloc(tier->group_count * sizeof(*sets));

	tier->members = xzalloc(graph->count * sizeof(*tier->members));
	tier->groups = xzalloc(tier->group_count * sizeof(*tier->groups));
	for (u32 v = 0; v < graph->count; v++) {
		tier->members[v].group = group[v];
		vector_push(&sets[group[v]], v);
	}
	for (u32 i = 0; i < tier->group_count; i++) {
		if (sets[i].len != 1 || (is_lowest && !graph->edges[sets[i].at[0]].len))
			tier->groups[i] = form_group(graph, &sets[i], tier->members);
		vector_free(&sets[i]);
	}
	free(sets);
}

static u32 count_links(const struct adjacency *graph)
{
	u32 ends = 0;

	for (u32 v = 0; v < graph->count; v++)
		for (u32 i = 0; i < graph->edges[v].len; i++)
			ends += graph->edges[v].at[i].links;
	return ends / 2;
}

/* Replaces @graph by that of the level above. Returns whether that has links left. */
static bool add_tier(struct blueprint *hierarchy, struct adjacency *graph)
{
	bool is_lowest = !hierarchy->tier_count;
	struct tier *tier = &hierarchy->tiers[hierarchy->tier_count++];
	u32 *group = xzalloc(graph->count * sizeof(*group));
	struct adjacency upper;

	tier->group_count = partition(graph, hierarchy->size,
				      is_lowest ? DTL_MAX_TRANSITS : GROUP_MAX_WIDTH, group);
	form_groups(tier, graph, group, is_lowest);
	upper = adjacency_of_groups(graph, group, tier->group_count);
	adjacency_free(graph);
	free(group);
	*graph = upper;
	tier->cut_links = count_links(graph);
	return tier->cut_links;
}

void blueprint_free(struct blueprint *hierarchy)
{
	for (u32 i = 0; hierarchy && i < hierarchy->tier_count; i++) {
		free(hierarchy->tiers[i].members);
		free(hierarchy->tiers[i].groups);
	}
	free(hierarchy);
}

/* NULL if the levels do not suffice. */
static struct blueprint *build(const struct lab *lab, u32 size)
{
	struct blueprint *hierarchy = xzalloc(sizeof(*hierarchy));
	struct adjacency graph = adjacency_of_lab(lab);
	bool unfinished = true;

	hierarchy->size = size;
	while (unfinished && hierarchy->tier_count < PNNI_MAX_LEVELS)
		unfinished = add_tier(hierarchy, &graph);
	adjacency_free(&graph);
	if (!unfinished)
		return hierarchy;
	blueprint_free(hierarchy);
	return NULL;
}

static int build_or_enlarge(struct lab *lab, u32 wanted, struct error *err)
{
	u32 size = wanted;

	while (!(lab->hierarchy = build(lab, size))) {
		if (size == GROUP_MAX_SIZE)
			return fail(err, E2BIG, "no size up to %u fits this network in %u levels",
				    GROUP_MAX_SIZE, PNNI_MAX_LEVELS);
		size = min(size + 1 + size / 8, GROUP_MAX_SIZE);
	}
	if (size != wanted)
		fprintf(stderr,
			"%s:%u: warning: groups of %u would need more than %u levels; using size %u\n",
			lab->file, lab->line, wanted, PNNI_MAX_LEVELS, size);
	return 0;
}

u32 hierarchy_seats(const struct blueprint *hierarchy, const struct node *node,
		    struct seat seats[PNNI_MAX_LEVELS])
{
	u32 vertex = node->index, count = 0;

	for (u32 i = 0; i < hierarchy->tier_count; i++) {
		const struct tier *tier = &hierarchy->tiers[i];
		const struct member *member = &tier->members[vertex];

		vertex = member->group;
		if (member->number)
			seats[count++] =
				(struct seat){ i, member->priority, &tier->groups[vertex] };
	}
	if (count)
		seats[count - 1].priority = 0;
	return count;
}

/* The octet after a level's prefix numbers the members. Two before the top number the parts. */
static struct aesa address_of(const struct blueprint *hierarchy, const struct node *node)
{
	struct aesa address = default_address(node);
	u8 *octet = &address.octets[tier_level(0) / 8];
	u32 vertex = node->index;

	for (u32 i = 0; i < hierarchy->tier_count; i++) {
		const struct member *member = &hierarchy->tiers[i].members[vertex];

		*octet-- = member->number;
		vertex = member->group;
	}
	octet[0] = vertex & 0xff;
	octet[-1] = vertex >> 8;
	return address;
}

static void assign(const struct blueprint *hierarchy, struct node *node)
{
	struct seat seats[PNNI_MAX_LEVELS] = {};
	u32 count = hierarchy_seats(hierarchy, node, seats);

	node->has_address = node->has_level = true;
	node->address = address_of(hierarchy, node);
	node->level = tier_level(seats[0].tier);
	for (u32 i = 0; i + 1 < count; i++)
		node->candidacies[i] = (struct candidacy){
			.has_priority = true,
			.has_parent_level = true,
			.priority = seats[i].priority,
			.parent_level = tier_level(seats[i + 1].tier),
		};
}

static const char *own_setting(const struct node *node)
{
	if (node->has_address)
		return "address";
	if (node->has_level)
		return "level";
	if (node->candidacies[0].has_priority)
		return "priority";
	return node->candidacies[0].has_parent_level ? "parent level" : NULL;
}

static int check_network(const struct lab *lab, struct error *err)
{
	if (lab->hierarchy)
		return fail(err, EEXIST, "'hierarchy auto' has been given already");
	if (lab->has_waited)
		return fail(err, EINVAL, "'hierarchy auto' must come before the first 'wait'");
	if (!lab->nodes.len)
		return fail(err, EINVAL, "'hierarchy auto' must come after the switches and links");
	for (u32 i = 0; i < lab->nodes.len; i++) {
		const struct node *node = lab->nodes.at[i];

		if (own_setting(node))
			return fail(err, EINVAL,
				    "switch %s has its own %s, which 'hierarchy auto' must choose",
				    node->name, own_setting(node));
	}
	return 0;
}

int parse_hierarchy(struct lab *lab, struct words *words, struct error *err)
{
	u32 size = DEFAULT_SIZE;
	int ret = 0;

	if (!words_accept(words, "auto"))
		return refuse_word(words, "hierarchy", "auto", err);
	if (words_accept(words, "size"))
		ret = words_number(words, "size", 2, GROUP_MAX_SIZE, &size, err);
	else if (words->left)
		ret = refuse_word(words, "hierarchy auto", "size", err);
	ret = ret ?: check_network(lab, err) ?: build_or_enlarge(lab, size, err);
	if (ret)
		return ret;
	for (u32 i = 0; i < lab->nodes.len; i++)
		assign(lab->hierarchy, lab->nodes.at[i]);
	lab_plan(lab, run_hierarchy)->offline = true;
	lab->has_result = true;
	return 0;
}
