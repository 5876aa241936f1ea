// SPDX-License-Identifier: GPL-2.0
/* Reads a message, by the rules for elements that are unknown, wrong or missing. */
#include "wire/elements.h"

#define DUMMY_REFERENCE 0xffffff
#define LOCATION_PRIVATE_NETWORK 1

#define IE_LOCKING_SHIFT 0x60
#define IE_NON_LOCKING_SHIFT 0x61

static const struct message_kind {
	u8 type;
	u8 lacked_by; /* BIT(dialect) */
	u32 set;
	u32 mandatory;
	const char *name;
} message_kinds[] = {
	{ MSG_SETUP, 0, IN_SETUP, HAS_TRAFFIC | HAS_BEARER | HAS_CALLED | HAS_DTL, "SETUP" },
	{ MSG_CALL_PROCEEDING, 0, IN_PROCEEDING, HAS_CONNECTION, "CALL PROCEEDING" },
	{ MSG_CONNECT, 0, IN_CONNECT, 0, "CONNECT" },
	{ MSG_RELEASE, 0, IN_RELEASE, HAS_CAUSE, "RELEASE" },
	{ MSG_RELEASE_COMPLETE, 0, IN_COMPLETE, 0, "RELEASE COMPLETE" },
	{ MSG_ALERTING, UNI_3X, IN_ALERTING, 0, "ALERTING" },
	{ MSG_PROGRESS, UNI_3X, IN_PROGRESS, 0, "PROGRESS" },
	{ MSG_NOTIFY, UNI_3X, IN_NOTIFY, 0, "NOTIFY" },
	{ MSG_STATUS_ENQUIRY, 0, IN_ENQUIRY, 0, "STATUS ENQUIRY" },
	{ MSG_STATUS, 0, IN_STATUS, HAS_CAUSE | HAS_CALL_STATE, "STATUS" },
	{ MSG_RESTART, 0, IN_RESTART, HAS_RESTART, "RESTART" },
	{ MSG_RESTART_ACK, 0, IN_RESTART, HAS_RESTART, "RESTART ACKNOWLEDGE" },
	{ MSG_CONNECT_ACK, BIT(DIALECT_PNNI), IN_CONNECT_ACK, 0, "CONNECT ACKNOWLEDGE" },
	{ MSG_ADD_PARTY, 0, IN_ADD_PARTY, HAS_ENDPOINT | HAS_CALLED | HAS_DTL, "ADD PARTY" },
	{ MSG_ADD_PARTY_ACK, 0, IN_PARTY_ACK, HAS_ENDPOINT, "ADD PARTY ACKNOWLEDGE" },
	{ MSG_ADD_PARTY_REJECT, 0, IN_PARTY_REJECT, HAS_ENDPOINT | HAS_CAUSE, "ADD PARTY REJECT" },
	{ MSG_PARTY_ALERTING, UNI_3X, IN_PARTY_ALERTING, HAS_ENDPOINT, "PARTY ALERTING" },
	{ MSG_DROP_PARTY, 0, IN_DROP, HAS_ENDPOINT | HAS_CAUSE, "DROP PARTY" },
	{ MSG_DROP_PARTY_ACK, 0, IN_DROP_ACK, HAS_ENDPOINT, "DROP PARTY ACKNOWLEDGE" },
};

struct decoder {
	struct message *msg;
	const struct message_kind *kind;
	u32 mandatory;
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

u32 message_set(u8 type, enum dialect dialect)
{
	const struct message_kind *kind = find_message_kind(type);

	return kind && !(kind->lacked_by & BIT(dialect)) ? kind->set : 0;
}

bool message_exists(u8 type, enum dialect dialect)
{
	return message_set(type, dialect);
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
	return msg->instruction & IE_PASS_ALONG && !msg->dialect;
}

void message_goes_no_further(struct message *msg)
{
	note_fault(msg, msg->reaction_at_end, CAUSE_UNKNOWN_IE, msg->fault_at_end);
}

static void carry(struct decoder *d, const struct ie *ie)
{
	element_copy(&d->carried, ie, d->msg->dialect, DIALECT_PNNI);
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
		if (kind->bit == HAS_DTL || (kind->bit & d->mandatory & ~d->msg->has))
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
	const struct element_kind *kind = element_kind_of(ie->id, d->msg->dialect);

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
	} else if (kind && element_fits(kind, d->kind->set, d->msg->dialect)) {
		decode_known(d, kind, ie);
	} else if (!kind && !d->msg->dialect && (ie->flags & IE_PASS_ALONG) && !ie->body.failed) {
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
	lacking = d->mandatory & ~msg->has;
	for (u32 i = 0; lacking && i < element_kind_count; i++) {
		const struct element_kind *kind = &element_kinds[i];

		if (kind->bit & lacking)
			note_fault(msg,
				   msg->type == MSG_SETUP || msg->type == MSG_ADD_PARTY ?
					   REACT_CLEAR :
					   REACT_DISCARD_AND_REPORT,
				   kind->bit & d->invalid ? CAUSE_BAD_IE : CAUSE_IE_MISSING,
				   kind->id);
	}
}

const char *message_decode(struct message *msg, struct message_room *room, enum dialect dialect,
			   const u8 *data, u32 len)
{
	struct decoder d = { .msg = msg, .room = room };
	struct reader r = rd_init(data, len);
	u32 reference, body_len;
	struct ie ie;

	if (len < SIG_HEADER_LEN || len > PNNI_MAX_MESSAGE)
		return "shorter than a header, or longer than 4096 octets";
	if (rd_u8(&r) != (dialect ? UNI_DISCRIMINATOR : SIG_DISCRIMINATOR))
		return dialect ? "its protocol discriminator is not UNI's" :
				 "its protocol discriminator is not PNNI's";
	if (rd_u8(&r) != REFERENCE_LEN)
		return "its call reference is not of three octets";
	reference = rd_u24(&r);
	if (reference == DUMMY_REFERENCE)
		return "it has the dummy call reference";

	*msg = (struct message){
		.dialect = dialect,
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
	if (message_exists(msg->type, dialect)) {
		/* A user sends no DTL, and need not repeat the channel that it was given. */
		d.mandatory = d.kind->mandatory & ~(dialect ? HAS_DTL | HAS_CONNECTION : 0);
		while (ie_next(&r, &ie))
			decode_element(&d, &ie);
		check_mandatory(&d);
	} else {
		wr_bytes(&d.carried, r.at, r.left);
	}
	msg->carried_len = d.carried.len;
	return NULL;
}
