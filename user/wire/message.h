/* SPDX-License-Identifier: GPL-2.0 */
/* Signalling messages (PNNI 6.3, 6.4), and those of UNI that they come from. */
#ifndef PNNI_WIRE_MESSAGE_H
#define PNNI_WIRE_MESSAGE_H

#include "fastpath/framing.h"
#include "wire/address.h"
#include "wire/cause.h"
#include "wire/traffic.h"

#define GLOBAL_REFERENCE 0
#define MAX_REFERENCE 0x7ffffe /* the next, with the flag, is the dummy */

#define IE_ENDPOINT 0x54
#define MAX_ENDPOINT 0x7fff
#define MAX_UNI_SCOPE 15

enum dialect {
	DIALECT_PNNI,
	DIALECT_UNI30,
	DIALECT_UNI31,
	DIALECT_UNI40,
	DIALECTS
};

#define UNI_3X (BIT(DIALECT_UNI30) | BIT(DIALECT_UNI31))

enum message_type {
	MSG_ALERTING = 0x01,
	MSG_CALL_PROCEEDING = 0x02,
	MSG_PROGRESS = 0x03,
	MSG_SETUP = SIG_SETUP,
	MSG_CONNECT = 0x07,
	MSG_CONNECT_ACK = 0x0f,
	MSG_RESTART = 0x46,
	MSG_RELEASE = 0x4d,
	MSG_RESTART_ACK = 0x4e,
	MSG_RELEASE_COMPLETE = 0x5a,
	MSG_NOTIFY = 0x6e,
	MSG_STATUS_ENQUIRY = 0x75,
	MSG_STATUS = 0x7d,
	MSG_ADD_PARTY = SIG_ADD_PARTY,
	MSG_ADD_PARTY_ACK = 0x81,
	MSG_ADD_PARTY_REJECT = 0x82,
	MSG_DROP_PARTY = 0x83,
	MSG_DROP_PARTY_ACK = 0x84,
	MSG_PARTY_ALERTING = 0x85,
};

/* The elements that have a member in struct message. */
enum element {
	HAS_CAUSE = BIT(0),
	HAS_CALL_STATE = BIT(1),
	HAS_TRAFFIC = BIT(2),
	HAS_BEARER = BIT(3),
	HAS_CONNECTION = BIT(4),
	HAS_CALLED = BIT(5),
	HAS_CALLING = BIT(6),
	HAS_RESTART = BIT(7),
	HAS_CALLED_PVC = BIT(8),
	HAS_CALLING_PVC = BIT(9),
	HAS_CRANKBACK = BIT(10),
	HAS_DTL = BIT(11),
	HAS_QOS = BIT(12), /* sent as class 0, and not read */
	HAS_TRANSIT_NETWORK = BIT(13),
	HAS_PROGRESS = BIT(14),
	HAS_DELAY = BIT(15),
	HAS_EXTENDED_QOS = BIT(16),
	HAS_ABR = BIT(17),
	HAS_AAL = BIT(18), /* these two are sent only as for an RCC */
	HAS_LOW_LAYER = BIT(19),
	HAS_ENDPOINT = BIT(20),
	HAS_PARTY_STATE = BIT(21),
	HAS_SCOPE = BIT(22),
	HAS_MINIMUM = BIT(23),
	HAS_ALTERNATIVE = BIT(24),
	HAS_SENDING_COMPLETE = BIT(25),
};

/* PNNI 6.2.1, Tables 77 and 78 */
enum call_state {
	STATE_NULL = 0,
	STATE_CALL_INITIATED = 1,
	STATE_PROCEEDING_SENT = 3,
	STATE_ALERTING_DELIVERED = 4,
	STATE_CALL_PRESENT = 6,
	STATE_ALERTING_RECEIVED = 7,
	STATE_CONNECT_REQUEST = 8, /* of a user */
	STATE_PROCEEDING_RECEIVED = 9,
	STATE_ACTIVE = 10,
	STATE_RELEASE_REQUEST = 11,
	STATE_RELEASE_INDICATION = 12,
	STATE_RESTART_REQUEST = 0x3d,
	STATE_RESTART = 0x3e,
};

struct vc_id {
	u16 vpi;
	u16 vci;
};

#define LOCATION_USER 0

struct cause_element {
	u8 value; /* enum cause */
	u8 location;
	bool forum_coding;
	u8 diagnostic_len;
	u8 diagnostic[28];
};

struct connection_element {
	bool associated; /* the VPCI is that of the signalling channel */
	bool any_vci;
	bool whole_path;
	struct vc_id vc;
};

struct bearer_element {
	enum category category; /* nrt-VBR may yet turn out to be UBR */
	bool is_path;
	bool multipoint;
};

struct traffic_element {
	struct flow flow[DIRECTIONS];
	bool best_effort;
	bool has_mcr;
	u8 options;
	u8 peaks, minima; /* BIT(direction), for each PCR and MCR that is given */
};

#define ANY_DELAY 0xffffffU
#define ANY_LOSS 0xff

/* The end-to-end transit delay and the extended QoS parameters. Sums start at the caller. */
struct qos_elements {
	u32 max_ctd_us;
	u32 ctd_us;
	bool delay_by_network;
	u8 origin;
	struct {
		bool has_max_cdv, has_cdv;
		u8 clr_exponent; /* 0 if absent */
		u32 max_cdv_us;
		u32 cdv_us;
	} way[DIRECTIONS];
};

/* UNI 4.0 10.1.2.2 */
struct abr_element {
	struct {
		u32 icr_cps;
		u32 tbe_cells;
		u8 rif, rdf; /* the logarithm to base 2 of 32768 times the factor */
	} way[DIRECTIONS];
	u32 round_trip_us;
};

/* PNNI 6.4.6.1, 6.4.6.2 */
struct pvc_element {
	enum {
		SELECT_ANY = 0,
		SELECT_REQUIRED = 2,
		SELECT_ASSIGNED = 4,
	} selection;	 /* of the called party only */
	struct vc_id vc; /* VCI 0 for a path */
};

/* PNNI 6.4.6.3 */
struct crankback_element {
	u8 level;
	enum {
		BLOCKED_SUCCEEDING_END = 2,
		BLOCKED_NODE = 3,
		BLOCKED_LINK = 4,
	} blocked;
	struct node_id node;
	u32 port;
	struct node_id next;
	u8 cause;
	u8 diagnostic_len;
	u8 diagnostic[17];
};

struct dtl {
	u32 current;
	u32 count;
	struct dtl_transit transits[DTL_MAX_TRANSITS];
};

enum restart_class {
	RESTART_CHANNEL,
	RESTART_PATH,
	RESTART_ALL,
};

/* What is to be done about something wrong (Q.2931 5.6, 5.7), from the mildest up. */
enum reaction {
	REACT_PROCEED,
	REACT_PROCEED_AND_REPORT,
	REACT_DISCARD,
	REACT_DISCARD_AND_REPORT,
	REACT_CLEAR,
};

struct message {
	enum dialect dialect;
	u8 type;	/* enum message_type, or one that is unknown */
	u8 instruction; /* the octet after the type; 0 for the usual one */
	u32 reference;
	bool to_originator; /* the call reference flag */
	u32 has;	    /* enum element */

	struct cause_element cause;
	u8 call_state;
	struct traffic_element traffic;
	struct traffic_element minimum, alternative;
	struct bearer_element bearer;
	struct qos_elements qos;
	struct abr_element abr;
	struct network_id network;
	struct connection_element connection;
	struct aesa called;
	struct aesa calling;
	enum restart_class restart;
	struct pvc_element called_pvc;
	struct pvc_element calling_pvc;
	struct crankback_element crankback;
	u8 progress;
	u8 scope; /* 1 to MAX_UNI_SCOPE */
	u16 endpoint;
	bool to_endpoint_owner; /* its flag */
	u8 party_state;
	bool is_rcc;		/* by its low layer information */
	const struct dtl *dtls; /* the top of the stack is the last */
	u32 dtl_count;

	/*
	 * The elements that a switch passes on as they came, whether or not they have a member as
	 * well. In a message to send, these go first, and then the members that @has names.
	 */
	const u8 *carried;
	u32 carried_len;

	/* From decoding: the gravest fault in its elements, and the cause to give for it. */
	enum reaction reaction;
	struct cause_element fault;
	/* The same among unknown elements that ask to be passed along. */
	enum reaction reaction_at_end;
	u8 fault_at_end;
};

/* What a decoded message points into. */
struct message_room {
	struct dtl dtls[PNNI_MAX_LEVELS];
	u8 carried[PNNI_MAX_MESSAGE];
};

/* Returns why the message must be ignored (PNNI 6.5.6.1 to 6.5.6.3), or NULL. */
const char *message_decode(struct message *msg, struct message_room *room, enum dialect dialect,
			   const u8 *data, u32 len);
/* Leaves out the elements that the type or the dialect does not have. */
void message_encode(struct writer *w, const struct message *msg);
/* Only the members that @has names, in the form of @carried. */
void message_encode_elements(struct writer *w, const struct message *msg);

/* @msg->carried without @dropped, and with the members that @has names in place of their like. */
void message_rewrite(struct writer *w, const struct message *msg, u32 dropped);
/* Those of a SETUP's elements that hold for all parties, as ADD PARTY cannot have them. */
void message_put_common(struct writer *w, const u8 *carried, u32 len);

/* "pnni", "3.0" */
const char *dialect_name(enum dialect dialect);
bool message_exists(u8 type, enum dialect dialect);
/* "CALL PROCEEDING", or NULL for a type that is unknown. */
const char *message_name(u8 type);
/* For a message that is unknown or out of turn (PNNI 6.5.6.4, 6.5.7.1). */
enum reaction message_reaction(const struct message *msg);
bool message_asks_passing_along(const struct message *msg);
/* PNNI 6.5.7.2: with no PNNI interface to pass them to, unknown elements count as such. */
void message_goes_no_further(struct message *msg);
/* The contract that a SETUP asks for. False if its elements do not fit together. */
bool message_get_traffic(const struct message *msg, struct traffic *traffic);
/* The same with the rates of @element. */
bool message_get_rates(const struct message *msg, const struct traffic_element *element,
		       struct traffic *traffic);
struct traffic_element traffic_element_of(const struct traffic *traffic);
/* With its initial rates between the minimum and the peak. */
struct abr_element abr_within(struct abr_element abr, const struct traffic *traffic);
void message_set_traffic(struct message *msg, const struct traffic *traffic);
void message_get_bounds(const struct message *msg, struct qos bounds[DIRECTIONS]);
/* Only those that the category may signal. */
void message_set_bounds(struct message *msg, const struct traffic *traffic);

/* False unless the cause is 37, with its diagnostic. */
bool crankback_get_rates(const struct crankback_element *crankback, struct rate_report *report);
void crankback_set_rates(struct crankback_element *crankback, const struct rate_report *report);

/* A cause that arises in this switch, and one with an octet of diagnostic. */
struct cause_element cause_of(enum cause cause);
struct cause_element cause_about(enum cause cause, u8 diagnostic);

#endif
