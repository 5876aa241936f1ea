// SPDX-License-Identifier: GPL-2.0
/* The addresses that a logical group node advertises for its child group (PNNI 5.9). */
#include "hierarchy/internal.h"

/* PNNI 5.9.2: the ID of the group that it stands for. NULL if it has none, or cannot run. */
static const struct address_summary *default_summary(const struct hierarchy *hierarchy, u32 index,
						     struct address_summary *room)
{
	const struct peer_group_id *child = &hierarchy->plan.at[index - 1].peer_group;

	if (index >= hierarchy->plan.count || !hierarchy->params.nodes[index].default_summary)
		return NULL;
	*room = (struct address_summary){ .prefix = prefix_of(child->prefix, child->level) };
	return room;
}

static address_summaries in_force(const struct hierarchy *hierarchy, u32 index)
{
	struct address_summary room;

	return summaries_with(&hierarchy->summaries[index],
			      default_summary(hierarchy, index, &room));
}

void summaries_advertise(struct node *node)
{
	address_summaries summaries = in_force(node->hierarchy, node->index);
	const struct topology *group = child_of(node)->group;
	reachables list = {};

	for (u32 i = 0; i < group->destinations.len; i++) {
		const struct destination *end = &group->destinations.at[i];
		struct reachable address = { end->prefix, end->network, end->exterior,
					     .scope = end->scope };

		if (group->vertices.at[end->vertex].votes)
			vector_push(&list, address);
	}
	reach_summarise(&list, &summaries, node->self.id.level);
	if (!reach_advertise(node->routing, &list))
		env_complain(node->hierarchy->env, "hierarchy",
			     "node %u has more addresses than it can advertise: add summaries",
			     node->index);
	vector_free(&list);
	vector_free(&summaries);
}

static int changed(struct hierarchy *hierarchy, u32 index)
{
	if (index < hierarchy->count)
		hierarchy->nodes[index]->inducers_changed = true;
	hierarchy_wake(hierarchy);
	return 0;
}

int hierarchy_summary_add(struct hierarchy *hierarchy, u32 node,
			  const struct address_summary *summary, struct error *err)
{
	return summaries_add(&hierarchy->summaries[node], summary, err) ?: changed(hierarchy, node);
}

int hierarchy_summary_del(struct hierarchy *hierarchy, u32 node,
			  const struct address_summary *summary, struct error *err)
{
	struct address_summary room;

	return summaries_del(&hierarchy->summaries[node], summary, default_summary(hierarchy, node, &room), err) ?:
		       changed(hierarchy, node);
}

bool hierarchy_has_summaries(const struct hierarchy *hierarchy)
{
	for (u32 index = 1; index < PNNI_MAX_LEVELS; index++)
		if (hierarchy->summaries[index].len)
			return true;
	return false;
}

void hierarchy_each_summary(const struct hierarchy *hierarchy,
			    void (*visit)(u32 node, const struct address_summary *summary,
					  bool is_default, void *arg),
			    void *arg)
{
	for (u32 index = 1; index < PNNI_MAX_LEVELS; index++) {
		address_summaries all = in_force(hierarchy, index);

		for (u32 i = 0; i < all.len; i++)
			visit(index, &all.at[i], i < all.len - hierarchy->summaries[index].len,
			      arg);
		vector_free(&all);
	}
}
