/* SPDX-License-Identifier: GPL-2.0 */
/* The information elements of PNNI Table 76, for message.c. */
#ifndef PNNI_WIRE_ELEMENTS_H
#define PNNI_WIRE_ELEMENTS_H

#include "wire/message.h"

#define IE_REPEAT 0x63
#define REPEAT_STACK 0x8a /* PNNI 6.4.5.13 */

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
};

struct element_kind {
	u8 id;
	u16 max_len; /* with its header */
	u8 max_count;
	u16 expected_in;
	bool carried;
	u16 rewritten_in; /* where it is not carried after all */
	bool forum_coding;
	u32 bit; /* enum element, or 0 */
	/* False, or the reader failed, if the contents are wrong. */
	bool (*decode)(struct message *msg, struct reader *r);
	void (*encode)(struct writer *w, const struct message *msg);
};

#define MAX_ELEMENT_KINDS 64

extern const struct element_kind element_kinds[];
extern const u32 element_kind_count;

bool decode_delay(struct message *msg, struct reader *r);
void encode_delay(struct writer *w, const struct message *msg);
bool decode_extended_qos(struct message *msg, struct reader *r);
void encode_extended_qos(struct writer *w, const struct message *msg);

bool dtl_decode(struct dtl *dtl, struct reader *r);
void dtl_encode(struct writer *w, const struct dtl *dtl);

#endif
