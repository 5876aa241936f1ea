// SPDX-License-Identifier: GPL-2.0
/* What "hierarchy auto" has planned, as JSON and for people. */
#include "pnnilab/hierarchy.h"

struct summary {
	u32 groups, largest, widest;
};

static void summary_add(struct summary *summary, const struct group *group)
{
	summary->groups += group->size > 0;
	summary->largest = max(summary->largest, group->size);
	summary->widest = max(summary->widest, group->width);
}

static json_t *report_tier(struct lab *lab, u32 index, struct summary *total)
{
	const struct tier *tier = &lab->hierarchy->tiers[index];
	struct summary own = {};

	for (u32 i = 0; i < tier->group_count; i++) {
		summary_add(&own, &tier->groups[i]);
		summary_add(total, &tier->groups[i]);
	}
	lab_say(lab, "  level %u: %u group%s, largest %u, widest %u, cut links %u\n",
		tier_level(index), own.groups, own.groups == 1 ? "" : "s", own.largest, own.widest,
		tier->cut_links);
	return json_pack("{si si si si si}", "level", tier_level(index), "groups", own.groups,
			 "largest_group", own.largest, "widest_diameter", own.widest, "cut_links",
			 tier->cut_links);
}

static u32 nodes_known(const struct blueprint *hierarchy, const struct node *node)
{
	struct seat seats[PNNI_MAX_LEVELS];
	u32 known = 0;

	for (u32 i = hierarchy_seats(hierarchy, node, seats); i--;)
		known += seats[i].group->size;
	return known;
}

static json_t *report_switch(struct lab *lab, const struct node *node)
{
	struct seat seats[PNNI_MAX_LEVELS];
	u32 count = hierarchy_seats(lab->hierarchy, node, seats);
	json_t *groups = json_array();

	lab_say(lab, "  %s", aesa_text(&node->address).s);
	for (u32 i = 0; i < count; i++) {
		const struct tier *tier = &lab->hierarchy->tiers[seats[i].tier];
		u32 level = tier_level(seats[i].tier), number = seats[i].group - tier->groups;
		struct peer_group_id id = identity_of(&node->address, level).peer_group;

		lab_say(lab, " %u:%u", level, number);
		json_array_append_new(groups, json_pack("{si si ss si}", "level", level, "group",
							number, "id", peer_group_text(&id).s,
							"priority", seats[i].priority));
	}
	lab_say(lab, " %s\n", node_title(node).s);
	return json_pack("{ss ss si so}", "name", node->name, "address",
			 aesa_text(&node->address).s, "known", nodes_known(lab->hierarchy, node),
			 "groups", groups);
}

int run_hierarchy(struct lab *lab, const struct step *step, struct error *err)
{
	const struct blueprint *hierarchy = lab->hierarchy;
	json_t *tiers = json_array(), *switches = json_array();
	struct summary total = {};
	u32 most_known = 0;

	for (u32 i = 0; i < lab->nodes.len; i++)
		most_known = max(most_known, nodes_known(hierarchy, lab->nodes.at[i]));
	lab_say(lab, "hierarchy: %u level%s, size %u, most nodes known to a switch: %u\n",
		hierarchy->tier_count, hierarchy->tier_count == 1 ? "" : "s", hierarchy->size,
		most_known);
	for (u32 i = 0; i < hierarchy->tier_count; i++)
		json_array_append_new(tiers, report_tier(lab, i, &total));
	for (u32 i = 0; i < lab->nodes.len; i++)
		json_array_append_new(switches, report_switch(lab, lab->nodes.at[i]));
	lab_report(lab, json_pack("{ss si si si si si so so}", "command", "hierarchy", "size",
				  hierarchy->size, "levels", hierarchy->tier_count, "largest_group",
				  total.largest, "widest_diameter", total.widest, "most_known",
				  most_known, "by_level", tiers, "switches", switches));
	return 0;
}
