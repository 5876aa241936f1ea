// SPDX-License-Identifier: GPL-2.0
/* The frame of a message, and the rules for elements that are unknown, wrong or missing. */
#include "wire/elements.h"

#define REFERENCE_LEN 3
#define REFERENCE_FLAG 0x800000
#define DUMMY_REFERENCE 0xffffff
#define LOCATION_PRIVATE_NETWORK 1

#define ABR_DEFAULT_TBE 0xffffff
#define ABR_ONE_SIXTEENTH 11

#define IE_LOCKING_SHIFT 0x60
#define IE_NON_LOCKING_SHIFT 0x61

static const struct message_kind {
	u8 type;
	u16 set;
	u32 mandatory;
	const char *name;
} message_kinds[] = {
	{ MSG_SETUP, IN_SETUP, HAS_TRAFFIC | HAS_BEARER | HAS_CALLED | HAS_DTL, "SETUP" },
	{ MSG_CALL_PROCEEDING, IN_PROCEEDING, HAS_CONNECTION, "CALL PROCEEDING" },
	{ MSG_CONNECT, IN_CONNECT, 0, "CONNECT" },
	{ MSG_RELEASE, IN_RELEASE, HAS_CAUSE, "RELEASE" },
	{ MSG_RELEASE_COMPLETE, IN_COMPLETE, 0, "RELEASE COMPLETE" },
	{ MSG_ALERTING, IN_ALERTING, 0, "ALERTING" },
	{ MSG_PROGRESS, IN_PROGRESS, 0, "PROGRESS" },
	{ MSG_NOTIFY, IN_NOTIFY, 0, "NOTIFY" },
	{ MSG_STATUS_ENQUIRY, IN_ENQUIRY, 0, "STATUS ENQUIRY" },
	{ MSG_STATUS, IN_STATUS, HAS_CAUSE | HAS_CALL_STATE, "STATUS" },
	{ MSG_RESTART, IN_RESTART, HAS_RESTART, "RESTART" },
	{ MSG_RESTART_ACK, IN_RESTART, HAS_RESTART, "RESTART ACKNOWLEDGE" },
};

struct decoder {
	struct message *msg;
	const struct message_kind *kind;
	struct message_room *room;
	struct writer carried;
	u8 seen[MAX_ELEMENT_KINDS];
	u32 invalid;
	u32 shifted; /* how many elements from here on are of another codeset */
};

static const struct message_kind *find_message_kind(u8 type)
{
	for (u32 i = 0; i < ARRAY_SIZE(message_kinds); i++)
		if (message_kinds[i].type == type)
			return &message_kinds[i];
	return NULL;
}

static const struct element_kind *find_element_kind(u8 id)
{
	for (u32 i = 0; i < element_kind_count; i++)
		if (element_kinds[i].id == id)
			return &element_kinds[i];
	return NULL;
}

const char *message_name(u8 type)
{
	const struct message_kind *kind = find_message_kind(type);

	return kind ? kind->name : NULL;
}

/* PNNI Table 79 */
struct cause_element cause_of(enum cause cause)
{
	return (struct cause_element){
		.value = cause,
		.location = LOCATION_PRIVATE_NETWORK,
		.forum_coding =
			cause == CAUSE_SOFT_PVC_UNAVAILABLE || cause == CAUSE_LEADER_CHANGED,
	};
}

struct cause_element cause_about(enum cause cause, u8 diagnostic)
{
	struct cause_element element = cause_of(cause);

	element.diagnostic[element.diagnostic_len++] = diagnostic;
	return element;
}

static void note_fault(struct message *msg, enum reaction reaction, enum cause cause, u8 id)
{
	if (reaction <= msg->reaction)
		return;
	msg->reaction = reaction;
	msg->fault = cause_about(cause, id);
}

/* Q.2931 5.6.8 and 5.7.2 */
static enum reaction element_reaction(const struct ie *ie)
{
	if (!(ie->flags & IE_EXPLICIT))
		return REACT_PROCEED_AND_REPORT;
	switch (ie->flags & IE_ACTION_MASK) {
	case 0:
		return REACT_CLEAR;
	case 1:
		return REACT_PROCEED;
	case 5:
		return REACT_DISCARD;
	case 6:
		return REACT_DISCARD_AND_REPORT;
	default:
		return REACT_PROCEED_AND_REPORT;
	}
}

enum reaction message_reaction(const struct message *msg)
{
	static const enum reaction actions[] = { REACT_CLEAR, REACT_DISCARD,
						 REACT_DISCARD_AND_REPORT,
						 REACT_DISCARD_AND_REPORT };

	return msg->instruction & IE_EXPLICIT ? actions[msg->instruction & 3] :
						REACT_DISCARD_AND_REPORT;
}

bool message_asks_passing_along(const struct message *msg)
{
	return msg->instruction & IE_PASS_ALONG;
}

void message_goes_no_further(struct message *msg)
{
	note_fault(msg, msg->reaction_at_end, CAUSE_UNKNOWN_IE, msg->fault_at_end);
}

static void carry(struct decoder *d, const struct ie *ie)
{
	wr_u8(&d->carried, ie->id);
	wr_u8(&d->carried, ie->flags);
	wr_u16(&d->carried, ie->body.left);
	wr_bytes(&d->carried, ie->body.at, ie->body.left);
}

/* Of an element that may come twice, the first is the one that is read. */
static bool read_contents(struct decoder *d, const struct element_kind *kind, const struct ie *ie)
{
	u8 coding = ie->flags & IE_CODING_MASK;
	struct message *msg = d->msg;
	struct reader r = ie->body;

	if (r.failed || r.left + IE_HEADER_LEN > kind->max_len ||
	    (coding && coding != IE_CODING_FORUM))
		return false;
	if (kind->bit == HAS_DTL) {
		if (!dtl_decode(&d->room->dtls[msg->dtl_count], &r) || r.failed)
			return false;
		msg->dtl_count++;
		return true;
	}
	if (!kind->decode || (msg->has & kind->bit))
		return true;
	if (kind->bit == HAS_CAUSE)
		msg->cause.forum_coding = coding;
	if (kind->decode(msg, &r) && !r.failed)
		return true;
	/* This is read without a look at @has, so half of it must not stay. */
	if (kind->bit == HAS_TRANSIT_NETWORK)
		msg->network = (struct network_id){};
	return false;
}

static void decode_known(struct decoder *d, const struct element_kind *kind, const struct ie *ie)
{
	u8 *seen = &d->seen[kind - element_kinds];

	/* Q.2931 5.6.6.2: further repetitions are ignored. A stack cut short would mislead. */
	if (*seen == kind->max_count) {
		d->invalid |= kind->bit & HAS_DTL;
		return;
	}
	/* Q.2931 4.5.1: an empty element is one that is absent. */
	if (!ie->body.left && !ie->body.failed && kind->bit != HAS_DTL)
		return;
	++*seen;

	if (!read_contents(d, kind, ie)) {
		if (kind->bit == HAS_DTL || (kind->bit & d->kind->mandatory & ~d->msg->has))
			d->invalid |= kind->bit;
		else
			note_fault(d->msg, element_reaction(ie), CAUSE_BAD_IE, ie->id);
		return;
	}
	d->msg->has |= kind->bit;
	/* The stack's repeat indicator is written anew with the stack. */
	if (kind->carried && !(kind->rewritten_in & d->kind->set) &&
	    !(ie->id == IE_REPEAT && ie->body.at[0] == REPEAT_STACK))
		carry(d, ie);
}

static void decode_element(struct decoder *d, const struct ie *ie)
{
	const struct element_kind *kind = find_element_kind(ie->id);

	/* PNNI 6.5.6.8 (1): a shift, and all that it covers, are unknown. */
	if (d->shifted) {
		d->shifted--;
		/* The fast path, which knows no shifts, has taken it for part of the stack. */
		if (ie->id == IE_DTL)
			d->invalid |= HAS_DTL;
		return;
	}
	if (ie->id == IE_LOCKING_SHIFT || ie->id == IE_NON_LOCKING_SHIFT) {
		d->shifted = ie->id == IE_LOCKING_SHIFT ? PNNI_MAX_MESSAGE : 1;
		note_fault(d->msg, element_reaction(ie), CAUSE_UNKNOWN_IE, ie->id);
	} else if (kind && (kind->expected_in & d->kind->set)) {
		decode_known(d, kind, ie);
	} else if (!kind && (ie->flags & IE_PASS_ALONG) && !ie->body.failed) {
		carry(d, ie); /* PNNI 6.5.7.2 */
		if (element_reaction(ie) > d->msg->reaction_at_end) {
			d->msg->reaction_at_end = element_reaction(ie);
			d->msg->fault_at_end = ie->id;
		}
	} else {
		note_fault(d->msg, element_reaction(ie), CAUSE_UNKNOWN_IE, ie->id);
	}
}

/* PNNI 6.5.6.7. It outranks every other fault but an instruction to clear. */
static void check_mandatory(struct decoder *d)
{
	struct message *msg = d->msg;
	u32 lacking;

	msg->has &= ~d->invalid;
	lacking = d->kind->mandatory & ~msg->has;
	for (u32 i = 0; lacking && i < element_kind_count; i++) {
		const struct element_kind *kind = &element_kinds[i];

		if (kind->bit & lacking)
			note_fault(msg,
				   msg->type == MSG_SETUP ? REACT_CLEAR : REACT_DISCARD_AND_REPORT,
				   kind->bit & d->invalid ? CAUSE_BAD_IE : CAUSE_IE_MISSING,
				   kind->id);
	}
}

const char *message_decode(struct message *msg, struct message_room *room, const u8 *data, u32 len)
{
	struct decoder d = { .msg = msg, .room = room };
	struct reader r = rd_init(data, len);
	u32 reference, body_len;
	struct ie ie;

	if (len < SIG_HEADER_LEN || len > PNNI_MAX_MESSAGE)
		return "shorter than a header, or longer than 4096 octets";
	if (rd_u8(&r) != SIG_DISCRIMINATOR)
		return "its protocol discriminator is not PNNI's";
	if (rd_u8(&r) != REFERENCE_LEN)
		return "its call reference is not of three octets";
	reference = rd_u24(&r);
	if (reference == DUMMY_REFERENCE)
		return "it has the dummy call reference";

	*msg = (struct message){
		.reference = reference & ~REFERENCE_FLAG,
		.to_originator = reference & REFERENCE_FLAG,
		.dtls = room->dtls,
		.carried = room->carried,
	};
	msg->type = rd_u8(&r);
	msg->instruction = rd_u8(&r);
	/* Q.2931 5.6.5: with a wrong length, as much is handled as can be. */
	body_len = rd_u16(&r);
	r = rd_sub(&r, min(body_len, r.left));

	d.carried = wr_init(room->carried, sizeof(room->carried));
	d.kind = find_message_kind(msg->type);
	if (d.kind) {
		while (ie_next(&r, &ie))
			decode_element(&d, &ie);
		check_mandatory(&d);
	} else {
		wr_bytes(&d.carried, r.at, r.left);
	}
	msg->carried_len = d.carried.len;
	return NULL;
}

static u32 element_begin(struct writer *w, u8 id, bool forum_coding)
{
	wr_u8(w, id);
	wr_u8(w, IE_EXTENSION | (forum_coding ? IE_CODING_FORUM : 0));
	wr_u16(w, 0);
	return w->len;
}

static void patch_length(struct writer *w, u32 contents)
{
	if (!w->failed)
		wr_patch_u16(w, contents - 2, w->len - contents);
}

static void encode_stack(struct writer *w, const struct message *msg)
{
	u32 mark = element_begin(w, IE_REPEAT, false);

	wr_u8(w, REPEAT_STACK);
	patch_length(w, mark);
	for (u32 i = 0; i < msg->dtl_count; i++) {
		mark = element_begin(w, IE_DTL, true);
		dtl_encode(w, &msg->dtls[i]);
		patch_length(w, mark);
	}
}

void message_encode_elements(struct writer *w, const struct message *msg)
{
	for (u32 i = 0; i < element_kind_count; i++) {
		const struct element_kind *kind = &element_kinds[i];
		u32 bit = msg->has & kind->bit, mark;

		if (bit == HAS_DTL) {
			encode_stack(w, msg);
		} else if (bit && kind->encode) {
			mark = element_begin(w, kind->id,
					     bit == HAS_CAUSE ? msg->cause.forum_coding :
								kind->forum_coding);
			kind->encode(w, msg);
			patch_length(w, mark);
		}
	}
}

void message_encode(struct writer *w, const struct message *msg)
{
	u32 contents;

	wr_u8(w, SIG_DISCRIMINATOR);
	wr_u8(w, REFERENCE_LEN);
	wr_u24(w, msg->reference | (msg->to_originator ? REFERENCE_FLAG : 0));
	wr_u8(w, msg->type);
	wr_u8(w, IE_EXTENSION | msg->instruction);
	wr_u16(w, 0);
	contents = w->len;
	wr_bytes(w, msg->carried, msg->carried_len);
	message_encode_elements(w, msg);
	patch_length(w, contents);
}

/* UNI 4.0 Annex 9 */
bool message_get_traffic(const struct message *msg, struct traffic *traffic)
{
	enum category category = msg->bearer.category;
	bool variable = category_is_variable(category);

	if (msg->traffic.best_effort) {
		if (category != CATEGORY_NRT_VBR)
			return false;
		category = CATEGORY_UBR;
		variable = false;
	}
	traffic->category = category;
	for (int way = FORWARD; way < DIRECTIONS; way++) {
		struct flow flow = msg->traffic.flow[way];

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

void message_set_traffic(struct message *msg, const struct traffic *traffic)
{
	msg->has |= HAS_TRAFFIC | HAS_BEARER | HAS_QOS;
	msg->traffic.best_effort = traffic->category == CATEGORY_UBR;
	msg->bearer.category = msg->traffic.best_effort ? CATEGORY_NRT_VBR : traffic->category;
	memcpy(msg->traffic.flow, traffic->flow, sizeof(traffic->flow));
	if (traffic->category != CATEGORY_ABR)
		return;
	/* PNNI 6.5.2.3 (6), with the defaults of UNI 4.0 10.1.2.2 */
	msg->has |= HAS_ABR;
	msg->traffic.has_mcr = true;
	for (int way = FORWARD; way < DIRECTIONS; way++) {
		msg->abr.way[way].icr_cps = traffic->flow[way].pcr_cps;
		msg->abr.way[way].tbe_cells = ABR_DEFAULT_TBE;
		msg->abr.way[way].rif = msg->abr.way[way].rdf = ABR_ONE_SIXTEENTH;
	}
}
