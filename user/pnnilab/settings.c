// SPDX-License-Identifier: GPL-2.0
/* The commands that make a switch what its "switch" and "link" lines say. */
#include "pnnilab/lab.h"

static struct phrase *new_line(phrases *lines)
{
	vector_push(lines, (struct phrase){});
	return &lines->at[lines->len - 1];
}

static void add_candidacy(phrases *lines, u32 index, const struct candidacy *candidacy)
{
	struct phrase *line;

	if (!candidacy->has_priority && !candidacy->has_parent_level)
		return;
	line = new_line(lines);
	append(line->s, sizeof(*line), "set");
	if (index)
		append(line->s, sizeof(*line), " node %u", index);
	if (candidacy->has_priority)
		append(line->s, sizeof(*line), " priority %u", candidacy->priority);
	if (candidacy->has_parent_level)
		append(line->s, sizeof(*line), " parent-level %u", candidacy->parent_level);
}

phrases switch_settings(const struct node *node)
{
	phrases lines = {};

	append(new_line(&lines)->s, sizeof(struct phrase), "set address %s",
	       aesa_text(&node->address).s);
	if (node->level != DEFAULT_LEVEL)
		append(new_line(&lines)->s, sizeof(struct phrase), "set level %u", node->level);
	for (u32 i = 0; i < ARRAY_SIZE(node->candidacies); i++)
		add_candidacy(&lines, i, &node->candidacies[i]);
	return lines;
}

struct phrase port_command(const struct link_end *end, u32 device)
{
	const struct link_options *options = &end->link->options;
	struct phrase line = {};

	append(line.s, sizeof(line), "port add %s device %u", end->port, device);
	if (!far_end(end)->node)
		append(line.s, sizeof(line), " type pvc");
	else
		append(line.s, sizeof(line), " weight %u delay %uus", options->weight,
		       options->delay_us);
	if (options->token)
		append(line.s, sizeof(line), " token %u", options->token);
	return line;
}
