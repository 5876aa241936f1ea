/*
 * "hierarchy auto". adjacency.c holds the nodes of one level as a graph, and partition.c cuts that
 * into peer groups; hierarchy.c stacks the levels, and gives each switch its place in them;
 * hierarchy_report.c tells of the result.
 */
#ifndef PNNI_PNNILAB_HIERARCHY_H
#define PNNI_PNNILAB_HIERARCHY_H

#include "pnnilab/lab.h"

#define GROUP_MAX_SIZE 255 /* a member's number is one octet of the address */
#define GROUP_MAX_WIDTH 14 /* which leaves a DTL six more members for a detour */
#define TOO_WIDE (DTL_MAX_TRANSITS + 1)

/* adjacency.c */
struct edge_to {
	u32 vertex;
	u32 links;
};

typedef VECTOR(struct edge_to) edges;
typedef VECTOR(u32) vertices;

struct adjacency {
	u32 count;
	edges *edges; /* by vertex */
	u8 *place;    /* by vertex: from 1 in the set that is being looked at, and otherwise 0 */
};

/* Of a set of vertices, with only the links among them. */
struct extent {
	u32 width; /* members on the longest shortest path; TOO_WIDE also if it is not connected */
	u32 links;
	u32 hops;		       /* between all ordered pairs */
	u32 hops_from[GROUP_MAX_SIZE]; /* each member to all others */
};

struct adjacency adjacency_of_lab(const struct lab *lab);
/* Has a vertex for each of the @count groups. @group is by vertex. */
struct adjacency adjacency_of_groups(const struct adjacency *graph, const u32 *group, u32 count);
void adjacency_free(struct adjacency *graph);
void edges_add(edges *list, u32 vertex, u32 links);
/* @set has from 1 to GROUP_MAX_SIZE members. */
void adjacency_measure(const struct adjacency *graph, const vertices *set, struct extent *extent);

/*
 * partition.c. Fills in @group, by vertex, and returns the number of groups. Each is connected, has
 * at most @size members, and is at most GROUP_MAX_WIDTH wide, or @whole_width if it is all of a
 * connected part.
 */
u32 partition(const struct adjacency *graph, u32 size, u32 whole_width, u32 *group);

/* hierarchy.c */
struct member {
	u32 group;
	u8 number; /* in its group, from 1; 0 if it has none here, and joins one further up */
	u8 priority;
};

struct group {
	u32 size; /* 0 if it only stands for a member that goes further up */
	u32 width;
};

/* One level. Its groups are the members of the next. */
struct tier {
	struct member *members;
	struct group *groups;
	u32 group_count;
	u32 cut_links;
};

struct blueprint {
	u32 size;
	u32 tier_count;
	struct tier tiers[PNNI_MAX_LEVELS];
};

/* Where a switch, or an ancestor of it, is a member. */
struct seat {
	u32 tier;
	u32 priority;
	const struct group *group;
};

static inline u32 tier_level(u32 tier)
{
	return DEFAULT_LEVEL - 8 * tier;
}

/* From the lowest. Returns their number. */
u32 hierarchy_seats(const struct blueprint *hierarchy, const struct node *node,
		    struct seat seats[PNNI_MAX_LEVELS]);

/* hierarchy_report.c */
step_runner run_hierarchy;

#endif
