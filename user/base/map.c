// SPDX-License-Identifier: GPL-2.0
#include "base/map.h"

#include <search.h>

struct walk {
	void (*visit)(void *item, void *arg);
	void *arg;
};

/* POSIX has a node start with the pointer to its item. */
static void *item_of(const void *node)
{
	return node ? *(void *const *)node : NULL;
}

void *map_find(const struct map *map, const void *probe)
{
	return item_of(tfind(probe, &map->root, map->compare));
}

void map_add(struct map *map, void *item)
{
	void *node = must_have(tsearch(item, &map->root, map->compare));

	assert(item_of(node) == item);
	map->count++;
}

void map_remove(struct map *map, const void *item)
{
	if (tdelete(item, &map->root, map->compare))
		map->count--;
}

void *map_any(const struct map *map)
{
	return item_of(map->root);
}

static void step(const void *node, VISIT when, void *arg)
{
	const struct walk *walk = arg;

	if (when == postorder || when == leaf)
		walk->visit(item_of(node), walk->arg);
}

void map_each(const struct map *map, void (*visit)(void *item, void *arg), void *arg)
{
	twalk_r(map->root, step, &(struct walk){ visit, arg });
}
