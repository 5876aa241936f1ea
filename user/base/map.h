/* SPDX-License-Identifier: GPL-2.0 */
/* An ordered set of the caller's items, on the C library's balanced trees. */
#ifndef PNNI_BASE_MAP_H
#define PNNI_BASE_MAP_H

#include "base/base.h"

struct map {
	int (*compare)(const void *a, const void *b);
	void *root;
	u32 count;
};

/* The item that compares equal to @probe, or NULL. */
void *map_find(const struct map *map, const void *probe);
/* No equal item is in the map. */
void map_add(struct map *map, void *item);
void map_remove(struct map *map, const void *item);
/* Any one item, or NULL: the way to empty a map. */
void *map_any(const struct map *map);
/* In order. @visit does not add or remove. */
void map_each(const struct map *map, void (*visit)(void *item, void *arg), void *arg);

static inline int compare_u32(u32 a, u32 b)
{
	return (a > b) - (a < b);
}

#endif
