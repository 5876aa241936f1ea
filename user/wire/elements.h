/* SPDX-License-Identifier: GPL-2.0 */
/* The information elements of PNNI Table 76, for message.c and compose.c. */
#ifndef PNNI_WIRE_ELEMENTS_H
#define PNNI_WIRE_ELEMENTS_H

#include "wire/message.h"

#define UNI_DISCRIMINATOR 0x09
#define REFERENCE_LEN 3
#define REFERENCE_FLAG 0x800000

#define IE_DELAY 0x42
#define IE_AAL 0x58
#define IE_TRAFFIC 0x59
#define IE_QOS 0x5c
#define IE_BEARER 0x5e
#define IE_REPEAT 0x63
#define REPEAT_STACK 0x8a /* PNNI 6.4.5.13 */

/* In a traffic descriptor. */
#define BEST_EFFORT 0xbe
#define TRAFFIC_OPTIONS 0xbf

/* The second octet of an element (PNNI 6.4.5.1). */
#define IE_EXTENSION 0x80
#define IE_CODING_MASK 0x60
#define IE_CODING_FORUM 0x60
#define IE_EXPLICIT 0x10
#define IE_PASS_ALONG 0x08
#define IE_ACTION_MASK 0x07

/* Sets of messages. */
enum {
	IN_ALERTING = BIT(0),
	IN_PROCEEDING = BIT(1),
	IN_PROGRESS = BIT(2),
	IN_SETUP = BIT(3),
	IN_CONNECT = BIT(4),
	IN_RESTART = BIT(5), /* and its acknowledgement */
	IN_RELEASE = BIT(6),
	IN_COMPLETE = BIT(7),
	IN_NOTIFY = BIT(8),
	IN_ENQUIRY = BIT(9),
	IN_STATUS = BIT(10),
	IN_CONNECT_ACK = BIT(11),
	IN_ADD_PARTY = BIT(12),
	IN_PARTY_ACK = BIT(13),
	IN_PARTY_REJECT = BIT(14),
	IN_PARTY_ALERTING = BIT(15),
	IN_DROP = BIT(16),
	IN_DROP_ACK = BIT(17),
	IN_ANY = BIT(18) - 1,
};

struct element_kind {
	u16 id;
	u16 max_len; /* with its header */
	u32 max_count;
	u32 expected_in;
	bool carried;
	bool forum_coding;
	u8 lacked_by;	  /* BIT(dialect) */
	u32 rewritten_in; /* where it is not carried after all */
	u32 at_uni_in;	  /* where else it is expected there */
	u32 bit;	  /* enum element, or 0 */
	/* False, or the reader failed, if the contents are wrong. */
	bool (*decode)(struct message *msg, struct reader *r);
	void (*encode)(struct writer *w, const struct message *msg);
};

#define LAST 0x80 /* the extension bit: this octet ends its group */
#define MAX_ELEMENT_KINDS 64

extern const struct element_kind element_kinds[];
extern const u32 element_kind_count;

/* NULL if the dialect has no such element. */
const struct element_kind *element_kind_of(u8 id, enum dialect dialect);
bool element_fits(const struct element_kind *kind, u32 set, enum dialect dialect);
/* 0 for a type that the dialect does not have. */
u32 message_set(u8 type, enum dialect dialect);
/* Fills in the length before @contents. */
void element_end(struct writer *w, u32 contents);

/* dialect.c */
void element_copy(struct writer *w, const struct ie *ie, enum dialect from, enum dialect to);
u8 cause_to_dialect(u8 cause, enum dialect dialect);
u8 cause_from_dialect(u8 cause, enum dialect dialect);

/* traffic_elements.c */
bool decode_traffic(struct message *msg, struct reader *r);
void encode_traffic(struct writer *w, const struct message *msg);
bool decode_minimum(struct message *msg, struct reader *r);
void encode_minimum(struct writer *w, const struct message *msg);
bool decode_alternative(struct message *msg, struct reader *r);
bool decode_abr(struct message *msg, struct reader *r);
void encode_abr(struct writer *w, const struct message *msg);
bool decode_bearer(struct message *msg, struct reader *r);
void encode_bearer(struct writer *w, const struct message *msg);

/* qos_elements.c */
bool decode_delay(struct message *msg, struct reader *r);
void encode_delay(struct writer *w, const struct message *msg);
bool decode_extended_qos(struct message *msg, struct reader *r);
void encode_extended_qos(struct writer *w, const struct message *msg);

bool dtl_decode(struct dtl *dtl, struct reader *r);
void dtl_encode(struct writer *w, const struct dtl *dtl);

#endif
