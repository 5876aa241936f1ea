// SPDX-License-Identifier: GPL-2.0
/* The contents of information elements (PNNI 6.4.5, 6.4.6; Q.2931 4.5). */
#include "wire/elements.h"

#define LAST 0x80 /* the extension bit: this octet ends its group */

static bool decode_cause(struct message *msg, struct reader *r)
{
	struct cause_element *cause = &msg->cause;

	cause->location = rd_u8(r) & 0x0f;
	cause->value = rd_u8(r) & ~LAST;
	cause->diagnostic_len = min(r->left, sizeof(cause->diagnostic));
	rd_bytes(r, cause->diagnostic, cause->diagnostic_len);
	return cause->value;
}

static void encode_cause(struct writer *w, const struct message *msg)
{
	wr_u8(w, LAST | msg->cause.location);
	wr_u8(w, LAST | msg->cause.value);
	wr_bytes(w, msg->cause.diagnostic, msg->cause.diagnostic_len);
}

static bool decode_call_state(struct message *msg, struct reader *r)
{
	msg->call_state = rd_u8(r) & 0x3f;
	return true;
}

static void encode_call_state(struct writer *w, const struct message *msg)
{
	wr_u8(w, msg->call_state);
}

/* Each is for the forward direction, and the next number for the backward. */
enum {
	PCR_CLP0 = 0x82,
	PCR = 0x84,
	SCR_CLP0 = 0x88,
	SCR = 0x90,
	MCR = 0x92,
	MBS_CLP0 = 0xa0,
	MBS = 0xb0,
	BEST_EFFORT = 0xbe,
	TRAFFIC_OPTIONS = 0xbf,
};

static bool decode_traffic(struct message *msg, struct reader *r)
{
	u32 peaks = 0;

	while (r->left) {
		u8 id = rd_u8(r);
		struct flow *flow = &msg->traffic.flow[id & 1];

		if (id == BEST_EFFORT) {
			msg->traffic.best_effort = true;
			continue;
		}
		if (id == TRAFFIC_OPTIONS) {
			rd_u8(r);
			continue;
		}
		switch (id & ~1) {
		case PCR:
			flow->pcr_cps = rd_u24(r);
			peaks |= BIT(id & 1);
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
			msg->traffic.has_mcr = true;
			break;
		default:
			return false;
		}
	}
	/* PNNI 6.5.2.6 (1): a CONNECT may have the options alone. */
	return msg->type != MSG_SETUP || peaks == (BIT(FORWARD) | BIT(BACKWARD));
}

static void encode_rate(struct writer *w, u8 id, u32 value)
{
	wr_u8(w, id);
	wr_u24(w, value);
}

static void encode_traffic(struct writer *w, const struct message *msg)
{
	const struct flow *flow = msg->traffic.flow;

	for (int way = FORWARD;
	     way < DIRECTIONS && (msg->type != MSG_CONNECT || msg->traffic.has_mcr); way++)
		encode_rate(w, PCR + way, flow[way].pcr_cps);
	for (int way = FORWARD; way < DIRECTIONS; way++)
		if (flow[way].scr_cps)
			encode_rate(w, (flow[way].scr_is_clp0 ? SCR_CLP0 : SCR) + way,
				    flow[way].scr_cps);
	for (int way = FORWARD; way < DIRECTIONS; way++)
		if (flow[way].scr_cps)
			encode_rate(w, (flow[way].scr_is_clp0 ? MBS_CLP0 : MBS) + way,
				    flow[way].mbs_cells);
	for (int way = FORWARD; way < DIRECTIONS && msg->traffic.has_mcr; way++)
		encode_rate(w, MCR + way, flow[way].mcr_cps);
	if (msg->traffic.options)
		wr_u16(w, TRAFFIC_OPTIONS << 8 | msg->traffic.options);
	if (msg->traffic.best_effort)
		wr_u8(w, BEST_EFFORT);
}

/* All but the round trip are for the forward direction, and the next number for the backward. */
enum {
	ICR = 0xc2,
	TBE = 0xc4,
	ROUND_TRIP = 0xc6,
	RIF = 0xc8,
	RDF = 0xca,
};

static bool decode_abr(struct message *msg, struct reader *r)
{
	struct abr_element *abr = &msg->abr;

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

static void encode_abr(struct writer *w, const struct message *msg)
{
	const struct abr_element *abr = &msg->abr;

	for (int way = FORWARD; way < DIRECTIONS; way++)
		encode_rate(w, ICR + way, abr->way[way].icr_cps);
	for (int way = FORWARD; way < DIRECTIONS; way++)
		encode_rate(w, TBE + way, abr->way[way].tbe_cells);
	encode_rate(w, ROUND_TRIP, abr->round_trip_us);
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

static bool decode_bearer(struct message *msg, struct reader *r)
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

static void encode_bearer(struct writer *w, const struct message *msg)
{
	u32 i = 0;

	while (i + 1 < ARRAY_SIZE(capabilities) && capabilities[i].category != msg->bearer.category)
		i++;
	wr_u8(w, msg->bearer.is_path ? BCOB_PATH : BCOB_X);
	wr_u8(w, LAST | capabilities[i].code);
	wr_u8(w, LAST | msg->bearer.multipoint);
}

enum {
	EXPLICIT_VPCI = 0x08,
	EXCLUSIVE_VCI = 0,
	ANY_VCI = 1,
	NO_VCI = 4,
};

static bool decode_connection(struct message *msg, struct reader *r)
{
	struct connection_element *connection = &msg->connection;
	u8 first = rd_u8(r), choice = first & 7;

	connection->associated = (first & 0x18) != EXPLICIT_VPCI;
	connection->any_vci = choice == ANY_VCI;
	connection->whole_path = choice == NO_VCI;
	connection->vc.vpi = rd_u16(r);
	/* Some leave out a VCI that means nothing. */
	if (choice == EXCLUSIVE_VCI || r->left)
		connection->vc.vci = rd_u16(r);
	return choice == EXCLUSIVE_VCI || choice == ANY_VCI || choice == NO_VCI;
}

static void encode_connection(struct writer *w, const struct message *msg)
{
	const struct connection_element *connection = &msg->connection;

	wr_u8(w, LAST | (connection->associated ? 0 : EXPLICIT_VPCI) |
			 (connection->any_vci ? ANY_VCI : 0) |
			 (connection->whole_path ? NO_VCI : 0));
	wr_u16(w, connection->vc.vpi);
	wr_u16(w, connection->vc.vci);
}

#define PLAN_MASK 0x0f
#define PLAN_AESA 0x02

static bool decode_called(struct message *msg, struct reader *r)
{
	u8 plan = rd_u8(r) & PLAN_MASK;

	rd_bytes(r, &msg->called, sizeof(msg->called));
	return plan == PLAN_AESA;
}

static void encode_called(struct writer *w, const struct message *msg)
{
	wr_u8(w, LAST | PLAN_AESA);
	wr_bytes(w, &msg->called, sizeof(msg->called));
}

/* A native E.164 number, or one that is withheld, is passed on and reads as zeros. */
static bool decode_calling(struct message *msg, struct reader *r)
{
	u8 first = rd_u8(r);

	if (!(first & LAST))
		rd_u8(r);
	if ((first & PLAN_MASK) == PLAN_AESA && r->left)
		rd_bytes(r, &msg->calling, sizeof(msg->calling));
	return true;
}

static void encode_calling(struct writer *w, const struct message *msg)
{
	wr_u8(w, LAST | PLAN_AESA);
	wr_bytes(w, &msg->calling, sizeof(msg->calling));
}

static bool decode_network(struct message *msg, struct reader *r)
{
	struct network_id *network = &msg->network;

	network->type_and_plan = rd_u8(r) & ~LAST;
	network->len = min(r->left, sizeof(network->code));
	rd_bytes(r, network->code, network->len);
	return network->len;
}

static void encode_network(struct writer *w, const struct message *msg)
{
	wr_u8(w, LAST | msg->network.type_and_plan);
	wr_bytes(w, msg->network.code, msg->network.len);
}

static bool decode_restart(struct message *msg, struct reader *r)
{
	msg->restart = rd_u8(r) & 7;
	return msg->restart <= RESTART_ALL;
}

static void encode_restart(struct writer *w, const struct message *msg)
{
	wr_u8(w, LAST | msg->restart);
}

#define PVC_VPI 0x81
#define PVC_VCI 0x82

static bool decode_pvc(struct vc_id *vc, struct reader *r)
{
	if (rd_u8(r) != PVC_VPI)
		return false;
	vc->vpi = rd_u16(r);
	if (!r->left)
		return true;
	if (rd_u8(r) != PVC_VCI)
		return false;
	vc->vci = rd_u16(r);
	return true;
}

static void encode_pvc(struct writer *w, const struct vc_id *vc)
{
	wr_u8(w, PVC_VPI);
	wr_u16(w, vc->vpi);
	wr_u8(w, PVC_VCI);
	wr_u16(w, vc->vci);
}

static bool decode_called_pvc(struct message *msg, struct reader *r)
{
	u8 selection = rd_u8(r);

	msg->called_pvc.selection = selection;
	if (selection == SELECT_ANY)
		return true;
	return (selection == SELECT_REQUIRED || selection == SELECT_ASSIGNED) &&
	       decode_pvc(&msg->called_pvc.vc, r);
}

static void encode_called_pvc(struct writer *w, const struct message *msg)
{
	wr_u8(w, msg->called_pvc.selection);
	if (msg->called_pvc.selection != SELECT_ANY)
		encode_pvc(w, &msg->called_pvc.vc);
}

static bool decode_calling_pvc(struct message *msg, struct reader *r)
{
	return decode_pvc(&msg->calling_pvc.vc, r);
}

static void encode_calling_pvc(struct writer *w, const struct message *msg)
{
	encode_pvc(w, &msg->calling_pvc.vc);
}

static bool decode_crankback(struct message *msg, struct reader *r)
{
	struct crankback_element *crankback = &msg->crankback;

	crankback->level = rd_u8(r);
	crankback->blocked = rd_u8(r);
	if (crankback->blocked != BLOCKED_SUCCEEDING_END)
		rd_bytes(r, &crankback->node, sizeof(crankback->node));
	if (crankback->blocked == BLOCKED_LINK) {
		crankback->port = rd_u32(r);
		rd_bytes(r, &crankback->next, sizeof(crankback->next));
	}
	crankback->cause = rd_u8(r);
	crankback->diagnostic_len = min(r->left, sizeof(crankback->diagnostic));
	rd_bytes(r, crankback->diagnostic, crankback->diagnostic_len);
	return crankback->blocked >= BLOCKED_SUCCEEDING_END && crankback->blocked <= BLOCKED_LINK;
}

static void encode_crankback(struct writer *w, const struct message *msg)
{
	const struct crankback_element *crankback = &msg->crankback;

	wr_u8(w, crankback->level);
	wr_u8(w, crankback->blocked);
	if (crankback->blocked != BLOCKED_SUCCEEDING_END)
		wr_bytes(w, &crankback->node, sizeof(crankback->node));
	if (crankback->blocked == BLOCKED_LINK) {
		wr_u32(w, crankback->port);
		wr_bytes(w, &crankback->next, sizeof(crankback->next));
	}
	wr_u8(w, crankback->cause);
	wr_bytes(w, crankback->diagnostic, crankback->diagnostic_len);
}

bool crankback_get_rates(const struct crankback_element *crankback, struct rate_report *report)
{
	struct reader r = rd_init(crankback->diagnostic, crankback->diagnostic_len);
	u8 direction = rd_u8(&r);

	*report = (struct rate_report){ .direction = direction ? BACKWARD : FORWARD };
	report->port = rd_u32(&r);
	report->available_cps = rd_u32(&r);
	report->has_gcac = r.left;
	if (report->has_gcac) {
		report->margin_cps = rd_u32(&r);
		report->variance_256ths = rd_u32(&r);
	}
	return crankback->cause == CAUSE_RATE_UNAVAILABLE && direction <= BACKWARD && !r.failed;
}

void crankback_set_rates(struct crankback_element *crankback, const struct rate_report *report)
{
	struct writer w = wr_init(crankback->diagnostic, sizeof(crankback->diagnostic));

	wr_u8(&w, report->direction);
	wr_u32(&w, report->port);
	wr_u32(&w, report->available_cps);
	if (report->has_gcac) {
		wr_u32(&w, report->margin_cps);
		wr_u32(&w, report->variance_256ths);
	}
	crankback->diagnostic_len = w.len;
}

bool dtl_decode(struct dtl *dtl, struct reader *r)
{
	if (!dtl_get_header(r, &dtl->current, &dtl->count))
		return false;
	for (u32 i = 0; i < dtl->count; i++)
		dtl_get_transit(r, &dtl->transits[i]);
	return true;
}

void dtl_encode(struct writer *w, const struct dtl *dtl)
{
	wr_u16(w, dtl->current * DTL_TRANSIT_LEN);
	for (u32 i = 0; i < dtl->count; i++) {
		wr_u8(w, DTL_TRANSIT_MARK);
		wr_bytes(w, &dtl->transits[i].node, sizeof(dtl->transits[i].node));
		wr_u32(w, dtl->transits[i].port);
	}
}

static void encode_qos(struct writer *w, const struct message *msg)
{
	wr_zeros(w, DIRECTIONS);
}

/* PNNI Table 5-2: AAL5, SDUs of 8192 octets both ways, and no SSCS. */
static void encode_aal(struct writer *w, const struct message *msg)
{
	static const u8 octets[] = { 5, 0x8c, 0x20, 0, 0x81, 0x20, 0, 0x84, 0 };

	wr_bytes(w, octets, sizeof(octets));
}

/* PNNI Table 5-5 */
static const u8 rcc_protocol[] = { 0x6b, 0x40, 0x80, 0x80, 0x00, 0xa0, 0x3e, 0x00, 0x0a };

static bool decode_low_layer(struct message *msg, struct reader *r)
{
	msg->is_rcc = r->left == sizeof(rcc_protocol) && !memcmp(r->at, rcc_protocol, r->left);
	return true;
}

static void encode_low_layer(struct writer *w, const struct message *msg)
{
	wr_bytes(w, rcc_protocol, sizeof(rcc_protocol));
}

static bool decode_progress(struct message *msg, struct reader *r)
{
	rd_u8(r);
	msg->progress = rd_u8(r) & ~LAST;
	return true;
}

#define CODEC(bit_, name) .bit = (bit_), .decode = decode_##name, .encode = encode_##name
#define CARRIED .carried = true
#define SUMMED CARRIED, .rewritten_in = IN_SETUP
#define FORUM .forum_coding = true
#define IN_OFFERS (IN_SETUP | IN_CONNECT)
#define IN_NARROWBAND (IN_OFFERS | IN_ALERTING | IN_PROGRESS)

/* PNNI Table 76, and the messages of 6.3.1 to 6.3.3. Elements are sent in this order. */
const struct element_kind element_kinds[] = {
	{ 0x14, 5, 1, IN_STATUS, FORUM, CODEC(HAS_CALL_STATE, call_state) },
	{ 0x08, 34, 2, IN_RELEASE | IN_COMPLETE | IN_STATUS, CODEC(HAS_CAUSE, cause) },
	{ 0xe1, 72, 1, IN_RELEASE | IN_COMPLETE, FORUM, CODEC(HAS_CRANKBACK, crankback) },
	{ 0x58, 21, 1, IN_OFFERS, CARRIED, .bit = HAS_AAL, .encode = encode_aal },
	{ 0x59, 30, 1, IN_OFFERS, CARRIED, CODEC(HAS_TRAFFIC, traffic) },
	{ 0x5e, 7, 1, IN_SETUP, CARRIED, CODEC(HAS_BEARER, bearer) },
	{ 0x5f, 17, 3, IN_OFFERS, CARRIED, CODEC(HAS_LOW_LAYER, low_layer) },
	{ 0x70, 25, 1, IN_SETUP, CARRIED, CODEC(HAS_CALLED, called) },
	{ 0xe0, 11, 1, IN_OFFERS, CARRIED, FORUM, CODEC(HAS_CALLED_PVC, called_pvc) },
	{ 0x6c, 26, 1, IN_SETUP, CARRIED, CODEC(HAS_CALLING, calling) },
	{ 0xe3, 10, 1, IN_SETUP, CARRIED, FORUM, CODEC(HAS_CALLING_PVC, calling_pvc) },
	{ 0x5c, 6, 1, IN_SETUP, CARRIED, .bit = HAS_QOS, .encode = encode_qos },
	{ 0x84, 36, 1, IN_OFFERS, CARRIED, FORUM, CODEC(HAS_ABR, abr) },
	{ 0x42, 13, 1, IN_OFFERS, SUMMED, FORUM, CODEC(HAS_DELAY, delay) },
	{ 0xec, 25, 1, IN_OFFERS, SUMMED, FORUM, CODEC(HAS_EXTENDED_QOS, extended_qos) },
	{ 0x5a, 9, 1, IN_SETUP | IN_PROCEEDING | IN_RESTART, CODEC(HAS_CONNECTION, connection) },
	{ 0x79, 5, 1, IN_RESTART, CODEC(HAS_RESTART, restart) },
	{ IE_DTL, 546, PNNI_MAX_LEVELS, IN_SETUP, FORUM, .bit = HAS_DTL },
	{ 0x78, 9, 1, IN_SETUP, CARRIED, CODEC(HAS_TRANSIT_NETWORK, network) },
	{ 0x1e, 6, 2, IN_NARROWBAND | IN_RELEASE, CARRIED, .bit = HAS_PROGRESS,
	  .decode = decode_progress },

	{ 0x04, 14, 3, IN_NARROWBAND, CARRIED }, /* narrowband bearer capability */
	{ 0x27, 260, 4, IN_NARROWBAND | IN_RELEASE | IN_NOTIFY, CARRIED }, /* notification */
	{ 0x4c, 26, 1, IN_CONNECT, CARRIED },				   /* connected number */
	{ 0x4d, 25, 1, IN_CONNECT, CARRIED }, /* connected subaddress */
	{ 0x54, 7, 1, IN_SETUP, CARRIED },    /* endpoint reference */
	{ 0x5d, 13, 1, IN_SETUP, CARRIED },   /* broadband high layer */
	{ IE_REPEAT, 5, 3, IN_SETUP, CARRIED },
	{ 0x6d, 25, 2, IN_SETUP, CARRIED },	/* calling party subaddress */
	{ 0x71, 25, 2, IN_SETUP, CARRIED },	/* called party subaddress */
	{ 0x7c, 20, 2, IN_OFFERS, CARRIED },	/* narrowband low layer */
	{ 0x7d, 7, 2, IN_NARROWBAND, CARRIED }, /* narrowband high layer */
	{ 0x7f, 33, 3, IN_OFFERS | IN_ALERTING | IN_RELEASE, CARRIED }, /* generic identifier */
	{ 0x81, 20, 1, IN_SETUP, CARRIED },  /* minimum traffic descriptor */
	{ 0x82, 30, 1, IN_SETUP, CARRIED },  /* alternative traffic descriptor */
	{ 0xe4, 14, 1, IN_OFFERS, CARRIED }, /* ABR additional parameters */
	{ 0xeb, 6, 1, IN_SETUP, CARRIED },   /* connection scope selection */
};

const u32 element_kind_count = ARRAY_SIZE(element_kinds);
static_assert(ARRAY_SIZE(element_kinds) <= MAX_ELEMENT_KINDS, "message.c counts each kind");
