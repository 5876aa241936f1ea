// SPDX-License-Identifier: GPL-2.0
/* Resources side by side, and one after another (PNNI 5.10.3). Each value is taken by itself. */
#include "hierarchy/internal.h"

static u32 pick(u32 a, u32 b, bool greater)
{
	return greater ? max(a, b) : min(a, b);
}

static void merge_attributes(struct raig *into, const struct raig *other, bool pessimistic)
{
	into->max_cps = pick(into->max_cps, other->max_cps, !pessimistic);
	into->available_cps = pick(into->available_cps, other->available_cps, !pessimistic);
	into->clr0_exponent = pick(into->clr0_exponent, other->clr0_exponent, !pessimistic);
	into->clr01_exponent = pick(into->clr01_exponent, other->clr01_exponent, !pessimistic);
	into->counts_clp1 = pick(into->counts_clp1, other->counts_clp1, pessimistic);
	/* A margin belongs to the calls on one link. */
	into->has_gcac = false;
	into->margin_cps = into->variance_256ths = 0;
}

void resources_merge(struct resources *into, const struct resources *other, bool pessimistic)
{
	for (int category = 0; category < CATEGORIES; category++) {
		const struct raig *from = &other->of[category];
		struct raig *to = &into->of[category];

		if (!(other->usable & BIT(category)))
			continue;
		if (!(into->usable & BIT(category))) {
			*to = *from;
			continue;
		}
		to->weight = pick(to->weight, from->weight, pessimistic);
		to->ctd_us = pick(to->ctd_us, from->ctd_us, pessimistic);
		to->cdv_us = pick(to->cdv_us, from->cdv_us, pessimistic);
		merge_attributes(to, from, pessimistic);
	}
	into->usable |= other->usable;
	into->carries_paths |= other->carries_paths;
}

static u32 add(u32 a, u32 b)
{
	return min((u64)a + b, (u64)UNBOUNDED);
}

struct resources resources_chain(const struct resources *first, const struct resources *second)
{
	struct resources both = *first;

	both.usable &= second->usable;
	for (int category = 0; category < CATEGORIES; category++) {
		const struct raig *from = &second->of[category];
		struct raig *to = &both.of[category];

		to->weight = add(to->weight, from->weight);
		to->ctd_us = add(to->ctd_us, from->ctd_us);
		to->cdv_us = add(to->cdv_us, from->cdv_us);
		merge_attributes(to, from, true);
	}
	return both;
}

struct resources resources_ideal(void)
{
	struct resources ideal = { .usable = BIT(CATEGORIES) - 1 };

	for (int category = 0; category < CATEGORIES; category++)
		ideal.of[category] = (struct raig){ .max_cps = UNBOUNDED,
						    .available_cps = UNBOUNDED,
						    .clr0_exponent = MAX_CLR_EXPONENT,
						    .clr01_exponent = MAX_CLR_EXPONENT };
	return ideal;
}
