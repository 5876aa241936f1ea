// SPDX-License-Identifier: GPL-2.0
/* Negotiation of a call's rates (PNNI 6.5.2.3 (4, 6), 6.5.2.6 (2)). Soft PVCs and trees have none.
 */
#include "signalling/internal.h"

bool terms_of(const struct message *setup, struct terms *terms)
{
	const u32 both = HAS_MINIMUM | HAS_ALTERNATIVE;

	*terms = (struct terms){ .minimum = setup->minimum };
	if ((setup->has & both) == both || !message_get_traffic(setup, &terms->traffic))
		return false;
	if (setup->has & HAS_CALLED_PVC || terms->traffic.multipoint)
		return true;
	terms->has = setup->has & both;
	if (setup->has & HAS_ALTERNATIVE &&
	    (!message_get_rates(setup, &setup->alternative, &terms->alternative) ||
	     terms->traffic.category == CATEGORY_ABR))
		terms->has = 0;
	terms->is_open = terms->has || terms->traffic.category == CATEGORY_ABR;
	return true;
}

/* What a minimum descriptor lowers: the rate that is booked. */
static u32 rate_of(enum category category, const struct flow *flow)
{
	return category == CATEGORY_ABR ? flow->mcr_cps : flow->pcr_cps;
}

static void set_rate(struct traffic *traffic, const struct flow *wanted, enum direction way,
		     u32 rate)
{
	struct flow *flow = &traffic->flow[way];

	if (traffic->category == CATEGORY_ABR) {
		flow->mcr_cps = rate;
		return;
	}
	flow->pcr_cps = rate;
	flow->scr_cps = min(wanted->scr_cps, rate);
	flow->pcr_clp0_cps = min(wanted->pcr_clp0_cps, rate);
}

static u8 *given_in(struct terms *terms)
{
	return terms->traffic.category == CATEGORY_ABR ? &terms->minimum.minima :
							 &terms->minimum.peaks;
}

struct traffic terms_least(struct terms terms)
{
	struct traffic least = terms.has & HAS_ALTERNATIVE ? terms.alternative : terms.traffic;

	for (int way = FORWARD; way < DIRECTIONS && terms.has & HAS_MINIMUM; way++)
		if (*given_in(&terms) & BIT(way))
			set_rate(&least, &terms.traffic.flow[way], way,
				 min(rate_of(least.category, &least.flow[way]),
				     rate_of(least.category, &terms.minimum.flow[way])));
	return least;
}

/* Each direction gets the most that fits. What has come down to its minimum is not passed on. */
static void come_down(struct terms *terms, const struct port *port, enum direction out)
{
	struct traffic traffic = terms_least(*terms);

	if (admission_check(port, &traffic, out))
		return;
	for (int way = FORWARD; way < DIRECTIONS; way++) {
		const struct flow *wanted = &terms->traffic.flow[way];
		u32 least = rate_of(traffic.category, &traffic.flow[way]);
		u32 low = least, high = rate_of(traffic.category, wanted);

		while (low < high) {
			u32 middle = (low + high + 1) / 2;

			set_rate(&traffic, wanted, way, middle);
			if (admission_check(port, &traffic, out))
				high = middle - 1;
			else
				low = middle;
		}
		set_rate(&traffic, wanted, way, low);
		if (low == least)
			*given_in(terms) &= ~BIT(way);
	}
	terms->traffic = traffic;
	terms->has = *given_in(terms) ? HAS_MINIMUM : 0;
	terms->changed = true;
}

static void cap_peak(struct terms *terms, const struct port *port, enum direction out)
{
	for (int way = WAY_OUT; way < WAYS; way++) {
		struct flow *flow = &terms->traffic.flow[way == WAY_OUT ? out : !out];
		u32 most = max(flow->mcr_cps, admission_raig(port, way, CATEGORY_ABR).max_cps);

		terms->changed |= flow->pcr_cps > most;
		flow->pcr_cps = min(flow->pcr_cps, most);
	}
}

void terms_fit(struct terms *terms, const struct port *port, enum direction out)
{
	bool fits;

	if (!terms->is_open)
		return;
	fits = !admission_check(port, &terms->traffic, out);
	if (terms->has & HAS_MINIMUM && !fits) {
		come_down(terms, port, out);
	} else if (terms->has & HAS_ALTERNATIVE &&
		   fits == !!admission_check(port, &terms->alternative, out)) {
		if (!fits)
			terms->traffic = terms->alternative;
		terms->has = 0;
		terms->changed = true;
	}
	if (terms->traffic.category == CATEGORY_ABR)
		cap_peak(terms, port, out);
}

u32 terms_put(const struct terms *terms, struct message *msg)
{
	if (!terms->changed)
		return 0;
	msg->has |= HAS_TRAFFIC | (terms->has & HAS_MINIMUM);
	msg->traffic = traffic_element_of(&terms->traffic);
	msg->minimum = terms->minimum;
	return (HAS_MINIMUM | HAS_ALTERNATIVE) & ~terms->has;
}

static bool is_within(const struct traffic *traffic, const struct traffic *offered)
{
	for (int way = FORWARD; way < DIRECTIONS; way++) {
		const struct flow *flow = &traffic->flow[way], *most = &offered->flow[way];

		if (flow->pcr_cps > most->pcr_cps || flow->scr_cps > most->scr_cps ||
		    flow->mcr_cps > most->mcr_cps)
			return false;
	}
	return traffic->category == offered->category;
}

struct traffic terms_agreed(const struct terms *terms, const struct message *connect)
{
	struct traffic agreed = terms->traffic, answered;
	struct message offer = {};

	if (!(connect->has & HAS_TRAFFIC))
		return agreed;
	message_set_traffic(&offer, &terms->traffic);
	if (terms->is_open && connect->traffic.peaks &&
	    message_get_rates(&offer, &connect->traffic, &answered) &&
	    (is_within(&answered, &terms->traffic) ||
	     (terms->has & HAS_ALTERNATIVE && is_within(&answered, &terms->alternative)))) {
		agreed.category = answered.category;
		memcpy(agreed.flow, answered.flow, sizeof(agreed.flow));
	}
	/* UNI 4.0 2.2.1: either user may ask for frame discard. */
	agreed.options |= connect->traffic.options & (FORWARD_DISCARD | BACKWARD_DISCARD);
	return agreed;
}
