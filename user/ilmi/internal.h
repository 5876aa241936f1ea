/* SPDX-License-Identifier: GPL-2.0 */
/* The inside of ilmi/. */
#ifndef PNNI_ILMI_INTERNAL_H
#define PNNI_ILMI_INTERNAL_H

#include "ilmi/ilmi.h"
#include "ilmi/snmp.h"

#define ATMF_UNI 1, 3, 6, 1, 4, 1, 353, 2

/* The objects with one instance, in the order of their names. */
enum object {
	SYS_DESCR,
	SYS_OBJECT_ID,
	SYS_UP_TIME,
	SYS_CONTACT,
	SYS_NAME,
	SYS_LOCATION,
	SYS_SERVICES,
	PORT_INDEX,
	PORT_TRANSMISSION_TYPE,
	PORT_MEDIA_TYPE,
	PORT_OPER_STATUS,
	PORT_SPECIFIC,
	PORT_MY_IF_NAME,
	PORT_MY_IDENTIFIER,
	MY_IP_NM_ADDRESS,
	MY_SYSTEM_IDENTIFIER,
	LAYER_INDEX,
	LAYER_MAX_VPCS,
	LAYER_MAX_VCCS,
	LAYER_MAX_VPI_BITS,
	LAYER_MAX_VCI_BITS,
	LAYER_UNI_TYPE,
	LAYER_UNI_VERSION,
	LAYER_DEVICE_TYPE,
	LAYER_ILMI_VERSION,
	LAYER_NNI_SIG_VERSION,
	LAYER_MAX_SVPC_VPI,
	LAYER_MAX_SVCC_VPI,
	LAYER_MIN_SVCC_VCI,
	REGISTRATION_INDEX,
	REGISTRATION_STATUS,
	OBJECTS
};

static_assert(OBJECTS <= 32, "a set of objects is a u32");

/* Their values. */
#define DEVICE_NODE 2
#define UNI_UNSUPPORTED 5
#define NNI_UNSUPPORTED 1
#define NNI_PNNI 3
#define REGISTRATION_SUPPORTED 1
#define REGISTRATION_UNSUPPORTED 2
#define ROW_VALID 1
#define ROW_INVALID 2

struct ilmi {
	struct env *env;
	const struct ilmi_ops *ops;
	void *owner;
	struct ilmi_status status;
	u64 born;
	struct fp_link link;

	struct timer timer;
	u32 request_id;
	u32 tries;   /* how often that request has been sent; 0 once it is answered */
	u32 lacking; /* a bit for each object that the neighbour does not have */
	u32 prefix_checks;
	bool attached; /* status.attachment has been learnt */
	u32 neighbor_ticks;
	bool link_broke; /* the signalling link, since the neighbour last answered */
};

static inline struct snmp_value snmp_integer(int64_t number)
{
	return (struct snmp_value){ SNMP_INTEGER, .number = number };
}

/* mib.c */
const struct oid *mib_name(enum object object);
u32 mib_ticks(const struct ilmi *ilmi);
/* Appends the index of a row of the prefix or address table. */
void mib_add_index(struct oid *name, const u8 *octets, u32 len);
/* Each fills in @binding, or returns false. */
bool mib_get(const struct ilmi *ilmi, struct snmp_binding *binding);
bool mib_get_next(const struct ilmi *ilmi, struct snmp_binding *binding);

/* registry.c */
bool registry_get(const struct ilmi *ilmi, struct snmp_binding *binding);
bool registry_get_next(const struct ilmi *ilmi, struct snmp_binding *binding);
/* Does all of @request, or none of it and sets its error. */
void registry_set(struct ilmi *ilmi, struct snmp_message *request);
void registry_clear(struct ilmi *ilmi);

#endif
