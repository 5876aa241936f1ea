/* SPDX-License-Identifier: GPL-2.0 */
/* What a node advertises of the addresses that it reaches (PNNI 5.9). */
#ifndef PNNI_ROUTING_REACH_H
#define PNNI_ROUTING_REACH_H

#include "routing/routing.h"

#define UNLIMITED_SCOPE 0
#define MAX_SUMMARIES 256 /* for each node */

/* A prefix or, if @network has a length, a transit network. */
struct reachable {
	struct prefix prefix;
	struct network_id network;
	bool exterior;
	u8 scope;
	/* The way there, if it is to count in path selection. Lost in a summary. */
	u32 port;
	const struct resources *outgoing, *incoming;
};

struct address_summary {
	struct prefix prefix;
	bool exterior;
	bool suppressed;
};

typedef VECTOR(struct reachable) reachables;
typedef VECTOR(struct address_summary) address_summaries;

/* PNNI 5.9.2: the longest of its kind, or NULL for a foreign address. */
const struct address_summary *summary_covering(const address_summaries *summaries,
					       const struct reachable *address);
int summaries_add(address_summaries *summaries, const struct address_summary *summary,
		  struct error *err);
/* @fallback is the node's default summary, or NULL. */
int summaries_del(address_summaries *summaries, const struct address_summary *summary,
		  const struct address_summary *fallback, struct error *err);
/* A copy, which starts with @fallback unless one like that is configured. The caller frees it. */
address_summaries summaries_with(const address_summaries *summaries,
				 const struct address_summary *fallback);

/* Replaces @list by what a node at @level advertises of it. */
void reach_summarise(reachables *list, const address_summaries *summaries, u8 level);
/* Replaces all that the node advertises by @list, which it reorders. False if not all fit. */
bool reach_advertise(struct routing *routing, reachables *list);

#endif
