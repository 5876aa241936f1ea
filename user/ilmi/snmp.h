/* SPDX-License-Identifier: GPL-2.0 */
/* SNMPv1 messages (RFC 1157) as ILMI carries them: one in each frame, with community "ILMI". */
#ifndef PNNI_ILMI_SNMP_H
#define PNNI_ILMI_SNMP_H

#include <stdint.h>

#include "base/base.h"

#define SNMP_MAX_MESSAGE 484
#define SNMP_MAX_BINDINGS 32
#define OID_MAX_ARCS 64

enum snmp_tag {
	SNMP_INTEGER = 0x02,
	SNMP_STRING = 0x04,
	SNMP_NULL = 0x05,
	SNMP_OID = 0x06,
	SNMP_SEQUENCE = 0x30,
	SNMP_IP_ADDRESS = 0x40,
	SNMP_TICKS = 0x43,
	SNMP_GET = 0xa0,
	SNMP_GET_NEXT,
	SNMP_RESPONSE,
	SNMP_SET,
	SNMP_TRAP,
};

enum snmp_error {
	SNMP_NO_ERROR,
	SNMP_TOO_BIG,
	SNMP_NO_SUCH_NAME,
	SNMP_BAD_VALUE,
};

#define SNMP_COLD_START 0

struct oid {
	u32 len;
	u32 arc[OID_MAX_ARCS];
};

#define OID(...)                                              \
	{                                                     \
		sizeof((u32[]){ __VA_ARGS__ }) / sizeof(u32), \
		{                                             \
			__VA_ARGS__                           \
		}                                             \
	}

/* @octets are the contents as encoded. Integers and ticks have @number too, or only that. */
struct snmp_value {
	enum snmp_tag tag;
	int64_t number;
	const void *octets;
	u32 len;
};

struct snmp_binding {
	struct oid name;
	struct snmp_value value;
};

struct snmp_message {
	enum snmp_tag type;
	int64_t id;
	int64_t error;
	int64_t error_index; /* from 1 */
	int64_t trap;	     /* a trap has only this and @ticks */
	int64_t ticks;
	u32 count;
	struct snmp_binding bindings[SNMP_MAX_BINDINGS];
};

int oid_compare(const struct oid *a, const struct oid *b);
bool oid_within(const struct oid *name, const struct oid *root);

/* With no bindings. */
void snmp_init(struct snmp_message *message, enum snmp_tag type, int64_t id);
/* Returns NULL, or what is wrong. The values point into @data. */
const char *snmp_decode(struct snmp_message *message, const u8 *data, u32 len);
/* Returns the length, or 0 if it does not fit. */
u32 snmp_encode(const struct snmp_message *message, u8 data[SNMP_MAX_MESSAGE]);

#endif
