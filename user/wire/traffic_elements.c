// SPDX-License-Identifier: GPL-2.0
/* The elements that make up a traffic contract (PNNI 6.4.5.6 to 6.4.5.10, 6.4.5.26). */
#include "wire/elements.h"

/* Each is for the forward direction, and the next number for the backward. */
enum {
	PCR_CLP0 = 0x82,
	PCR = 0x84,
	SCR_CLP0 = 0x88,
	SCR = 0x90,
	MCR = 0x92,
	MBS_CLP0 = 0xa0,
	MBS = 0xb0,
};

#define BOTH_WAYS (BIT(FORWARD) | BIT(BACKWARD))

static bool get_rates(struct traffic_element *traffic, struct reader *r)
{
	while (r->left) {
		u8 id = rd_u8(r);
		struct flow *flow = &traffic->flow[id & 1];

		if (id == BEST_EFFORT) {
			traffic->best_effort = true;
			continue;
		}
		if (id == TRAFFIC_OPTIONS) {
			traffic->options = rd_u8(r);
			continue;
		}
		switch (id & ~1) {
		case PCR:
			flow->pcr_cps = rd_u24(r);
			traffic->peaks |= BIT(id & 1);
			break;
		case SCR:
		case SCR_CLP0:
			flow->scr_cps = rd_u24(r);
			flow->scr_is_clp0 = (id & ~1) == SCR_CLP0;
			break;
		case MBS:
		case MBS_CLP0:
			flow->mbs_cells = rd_u24(r);
			break;
		case PCR_CLP0:
			flow->pcr_clp0_cps = rd_u24(r);
			break;
		case MCR:
			flow->mcr_cps = rd_u24(r);
			traffic->has_mcr = true;
			traffic->minima |= BIT(id & 1);
			break;
		default:
			return false;
		}
	}
	return true;
}

/* PNNI 6.5.2.6 (1): a CONNECT may have the options alone. */
bool decode_traffic(struct message *msg, struct reader *r)
{
	return get_rates(&msg->traffic, r) &&
	       (msg->type != MSG_SETUP || msg->traffic.peaks == BOTH_WAYS);
}

bool decode_alternative(struct message *msg, struct reader *r)
{
	return get_rates(&msg->alternative, r) && msg->alternative.peaks == BOTH_WAYS;
}

/* UNI 4.0 8.1.2.2: it has only peak rates and minimum rates. */
bool decode_minimum(struct message *msg, struct reader *r)
{
	const struct traffic_element *minimum = &msg->minimum;

	return get_rates(&msg->minimum, r) && !minimum->best_effort && !minimum->options &&
	       !minimum->flow[FORWARD].scr_cps && !minimum->flow[BACKWARD].scr_cps;
}

static void encode_rate(struct writer *w, u8 id, u32 value)
{
	wr_u8(w, id);
	wr_u24(w, value);
}

void encode_traffic(struct writer *w, const struct message *msg)
{
	const struct flow *flow = msg->traffic.flow;

	for (int way = FORWARD; way < DIRECTIONS; way++)
		if (flow[way].pcr_clp0_cps)
			encode_rate(w, PCR_CLP0 + way, flow[way].pcr_clp0_cps);
	for (int way = FORWARD; way < DIRECTIONS && msg->traffic.peaks; way++)
		encode_rate(w, PCR + way, flow[way].pcr_cps);
	for (int way = FORWARD; way < DIRECTIONS; way++)
		if (flow[way].mbs_cells)
			encode_rate(w, (flow[way].scr_is_clp0 ? SCR_CLP0 : SCR) + way,
				    flow[way].scr_cps);
	for (int way = FORWARD; way < DIRECTIONS; way++)
		if (flow[way].mbs_cells)
			encode_rate(w, (flow[way].scr_is_clp0 ? MBS_CLP0 : MBS) + way,
				    flow[way].mbs_cells);
	for (int way = FORWARD; way < DIRECTIONS && msg->traffic.has_mcr; way++)
		encode_rate(w, MCR + way, flow[way].mcr_cps);
	if (msg->traffic.options)
		wr_u16(w, TRAFFIC_OPTIONS << 8 | msg->traffic.options);
	if (msg->traffic.best_effort)
		wr_u8(w, BEST_EFFORT);
}

void encode_minimum(struct writer *w, const struct message *msg)
{
	const struct traffic_element *minimum = &msg->minimum;

	for (int way = FORWARD; way < DIRECTIONS; way++) {
		if (minimum->flow[way].pcr_clp0_cps)
			encode_rate(w, PCR_CLP0 + way, minimum->flow[way].pcr_clp0_cps);
		if (minimum->peaks & BIT(way))
			encode_rate(w, PCR + way, minimum->flow[way].pcr_cps);
		if (minimum->minima & BIT(way))
			encode_rate(w, MCR + way, minimum->flow[way].mcr_cps);
	}
}

/* All but the round trip are for the forward direction, and the next number for the backward. */
enum {
	ICR = 0xc2,
	TBE = 0xc4,
	ROUND_TRIP = 0xc6,
	RIF = 0xc8,
	RDF = 0xca,
};

#define ONE_SIXTEENTH 11

/* UNI 4.0 10.1.2.2. The initial rate is yet to be brought down to the peak rate. */
static const struct abr_element default_abr = {
	.way = { [FORWARD... BACKWARD] = { 0xffffff, 0xffffff, ONE_SIXTEENTH, ONE_SIXTEENTH } },
};

/* PNNI 6.5.2.3 (6) */
struct abr_element abr_within(struct abr_element abr, const struct traffic *traffic)
{
	for (int way = FORWARD; way < DIRECTIONS; way++)
		abr.way[way].icr_cps = max(traffic->flow[way].mcr_cps,
					   min(abr.way[way].icr_cps, traffic->flow[way].pcr_cps));
	return abr;
}

bool decode_abr(struct message *msg, struct reader *r)
{
	struct abr_element *abr = &msg->abr;

	*abr = default_abr;
	while (r->left) {
		u8 id = rd_u8(r), way = id & 1;

		if (id == ROUND_TRIP)
			abr->round_trip_us = rd_u24(r);
		else if ((id & ~1) == ICR)
			abr->way[way].icr_cps = rd_u24(r);
		else if ((id & ~1) == TBE)
			abr->way[way].tbe_cells = rd_u24(r);
		else if ((id & ~1) == RIF)
			abr->way[way].rif = rd_u8(r);
		else if ((id & ~1) == RDF)
			abr->way[way].rdf = rd_u8(r);
		else
			return false;
	}
	return true;
}

void encode_abr(struct writer *w, const struct message *msg)
{
	const struct abr_element *abr = &msg->abr;

	for (int way = FORWARD; way < DIRECTIONS; way++)
		encode_rate(w, ICR + way, abr->way[way].icr_cps);
	for (int way = FORWARD; way < DIRECTIONS; way++)
		encode_rate(w, TBE + way, abr->way[way].tbe_cells);
	encode_rate(w, ROUND_TRIP, min(abr->round_trip_us, 0xffffffU));
	for (int way = FORWARD; way < DIRECTIONS; way++)
		wr_u16(w, (RIF + way) << 8 | abr->way[way].rif);
	for (int way = FORWARD; way < DIRECTIONS; way++)
		wr_u16(w, (RDF + way) << 8 | abr->way[way].rdf);
}

enum {
	BCOB_A = 1,
	BCOB_C = 3,
	BCOB_X = 16,
	BCOB_PATH = 24,
};

/* UNI 4.0 Annex 9: ATM transfer capabilities. The first of a category is the one we send. */
static const struct {
	u8 code;
	enum category category;
} capabilities[] = {
	{ 5, CATEGORY_CBR },	 { 4, CATEGORY_CBR },	   { 6, CATEGORY_CBR },
	{ 7, CATEGORY_CBR },	 { 9, CATEGORY_RT_VBR },   { 1, CATEGORY_RT_VBR },
	{ 19, CATEGORY_RT_VBR }, { 10, CATEGORY_NRT_VBR }, { 0, CATEGORY_NRT_VBR },
	{ 2, CATEGORY_NRT_VBR }, { 8, CATEGORY_NRT_VBR },  { 11, CATEGORY_NRT_VBR },
	{ 12, CATEGORY_ABR },
};

bool decode_bearer(struct message *msg, struct reader *r)
{
	struct bearer_element *bearer = &msg->bearer;
	u8 first = rd_u8(r), class = first & 0x1f, configuration;

	bearer->is_path = class == BCOB_PATH;
	bearer->category = class == BCOB_A ? CATEGORY_CBR : CATEGORY_NRT_VBR;
	if (!(first & LAST)) {
		u8 code = rd_u8(r) & ~LAST;

		bearer->category = CATEGORIES;
		for (u32 i = 0; i < ARRAY_SIZE(capabilities); i++)
			if (capabilities[i].code == code)
				bearer->category = capabilities[i].category;
	}
	configuration = rd_u8(r) & 3;
	bearer->multipoint = configuration == 1;
	return configuration <= 1 && bearer->category != CATEGORIES &&
	       (class == BCOB_A || class == BCOB_C || class == BCOB_X || bearer->is_path);
}

void encode_bearer(struct writer *w, const struct message *msg)
{
	u32 i = 0;

	while (i + 1 < ARRAY_SIZE(capabilities) && capabilities[i].category != msg->bearer.category)
		i++;
	wr_u8(w, msg->bearer.is_path ? BCOB_PATH : BCOB_X);
	wr_u8(w, LAST | capabilities[i].code);
	wr_u8(w, LAST | msg->bearer.multipoint);
}

/* UNI 4.0 Annex 9 */
bool message_get_rates(const struct message *msg, const struct traffic_element *element,
		       struct traffic *traffic)
{
	enum category category = msg->bearer.category;
	bool variable = category_is_variable(category);

	if (element->best_effort) {
		if (category != CATEGORY_NRT_VBR)
			return false;
		category = CATEGORY_UBR;
		variable = false;
	}
	traffic->category = category;
	traffic->is_path = msg->bearer.is_path;
	traffic->multipoint = msg->bearer.multipoint;
	traffic->options = element->options;
	/* Q.2971 9.2: a tree carries nothing back. */
	if (traffic->multipoint && (element->flow[BACKWARD].pcr_cps || category == CATEGORY_ABR))
		return false;
	for (int way = FORWARD; way < DIRECTIONS; way++) {
		struct flow flow = element->flow[way];

		if ((flow.scr_cps && (!variable || !flow.mbs_cells)) || flow.scr_cps > flow.pcr_cps)
			return false;
		if (flow.mcr_cps > (category == CATEGORY_ABR ? flow.pcr_cps : 0))
			return false;
		if (variable && !flow.scr_cps && !flow.pcr_clp0_cps)
			flow.scr_cps = flow.pcr_cps;
		traffic->flow[way] = flow;
	}
	message_get_bounds(msg, traffic->qos);
	return true;
}

bool message_get_traffic(const struct message *msg, struct traffic *traffic)
{
	return message_get_rates(msg, &msg->traffic, traffic);
}

struct traffic_element traffic_element_of(const struct traffic *traffic)
{
	return (struct traffic_element){
		.flow = { traffic->flow[FORWARD], traffic->flow[BACKWARD] },
		.best_effort = traffic->category == CATEGORY_UBR,
		.has_mcr = traffic->category == CATEGORY_ABR,
		.options = traffic->options,
		.peaks = BOTH_WAYS,
	};
}

void message_set_traffic(struct message *msg, const struct traffic *traffic)
{
	msg->has |= HAS_TRAFFIC | HAS_BEARER | HAS_QOS;
	msg->traffic = traffic_element_of(traffic);
	msg->bearer = (struct bearer_element){ msg->traffic.best_effort ? CATEGORY_NRT_VBR :
									  traffic->category,
					       traffic->is_path, traffic->multipoint };
	if (traffic->category != CATEGORY_ABR)
		return;
	/* PNNI 6.5.2.3 (6) */
	msg->has |= HAS_ABR;
	msg->abr = default_abr;
	for (int way = FORWARD; way < DIRECTIONS; way++)
		msg->abr.way[way].icr_cps = traffic->flow[way].pcr_cps;
}
