// SPDX-License-Identifier: GPL-2.0
/* What the neighbour can read. Index 0 stands for the port that the request came by. */
#include "ilmi/internal.h"

#define SYSTEM(n) OID(1, 3, 6, 1, 2, 1, 1, n, 0)
#define PORT(n) OID(ATMF_UNI, 1, 1, 1, n, 0)
#define LAYER(n) OID(ATMF_UNI, 2, 1, 1, n, 0)
#define NUMBER(n) .value = { SNMP_INTEGER, .number = (n) }
#define OCTETS(tag, text) .value = { tag, .octets = (text), .len = sizeof(text) - 1 }
#define ATMF_ADMIN "\x2b\x06\x01\x04\x01\x82\x61\x01"

/* Those with no value here have it from value_of(). */
static const struct snmp_binding objects[OBJECTS] = {
	[SYS_DESCR] = { SYSTEM(1), OCTETS(SNMP_STRING, "PNNI switch for Linux") },
	[SYS_OBJECT_ID] = { SYSTEM(2), OCTETS(SNMP_OID, "\0") },
	[SYS_UP_TIME] = { .name = SYSTEM(3) },
	[SYS_CONTACT] = { SYSTEM(4), OCTETS(SNMP_STRING, "") },
	[SYS_NAME] = { SYSTEM(5), OCTETS(SNMP_STRING, "") },
	[SYS_LOCATION] = { SYSTEM(6), OCTETS(SNMP_STRING, "") },
	[SYS_SERVICES] = { SYSTEM(7), NUMBER(2) }, /* the data link layer */
	[PORT_INDEX] = { PORT(1), NUMBER(0) },
	[PORT_TRANSMISSION_TYPE] = { PORT(3), OCTETS(SNMP_OID, ATMF_ADMIN "\2\1") }, /* unknown */
	[PORT_MEDIA_TYPE] = { PORT(4), OCTETS(SNMP_OID, ATMF_ADMIN "\3\1") },	     /* unknown */
	[PORT_OPER_STATUS] = { PORT(5), NUMBER(2) }, /* in service */
	[PORT_SPECIFIC] = { PORT(6), OCTETS(SNMP_OID, "\0") },
	[PORT_MY_IF_NAME] = { .name = PORT(7) },
	[PORT_MY_IDENTIFIER] = { .name = PORT(8) },
	[MY_IP_NM_ADDRESS] = { OID(ATMF_UNI, 1, 2, 0), OCTETS(SNMP_IP_ADDRESS, "\0\0\0\0") },
	[MY_SYSTEM_IDENTIFIER] = { .name = OID(ATMF_UNI, 1, 4, 0) },
	[LAYER_INDEX] = { LAYER(1), NUMBER(0) },
	[LAYER_MAX_VPCS] = { .name = LAYER(2) },
	[LAYER_MAX_VCCS] = { .name = LAYER(3) },
	[LAYER_MAX_VPI_BITS] = { .name = LAYER(6) },
	[LAYER_MAX_VCI_BITS] = { .name = LAYER(7) },
	[LAYER_UNI_TYPE] = { LAYER(8), NUMBER(2) }, /* private */
	[LAYER_UNI_VERSION] = { .name = LAYER(9) },
	[LAYER_DEVICE_TYPE] = { LAYER(10), NUMBER(DEVICE_NODE) },
	[LAYER_ILMI_VERSION] = { LAYER(11), NUMBER(2) }, /* 4.0 */
	[LAYER_NNI_SIG_VERSION] = { .name = LAYER(12) },
	[LAYER_MAX_SVPC_VPI] = { .name = LAYER(13) },
	[LAYER_MAX_SVCC_VPI] = { .name = LAYER(14) },
	[LAYER_MIN_SVCC_VCI] = { LAYER(15), NUMBER(32) },
	[REGISTRATION_INDEX] = { OID(ATMF_UNI, 11, 1, 1, 1, 0), NUMBER(0) },
	[REGISTRATION_STATUS] = { .name = OID(ATMF_UNI, 11, 1, 1, 2, 0) },
};

const struct oid *mib_name(enum object object)
{
	return &objects[object].name;
}

u32 mib_ticks(const struct ilmi *ilmi)
{
	return (env_now(ilmi->env) - ilmi->born) / (10 * FP_MSEC);
}

void mib_add_index(struct oid *name, const u8 *octets, u32 len)
{
	name->arc[name->len++] = 0;
	name->arc[name->len++] = len;
	for (u32 i = 0; i < len; i++)
		name->arc[name->len++] = octets[i];
}

static struct snmp_value string(const void *octets, u32 len)
{
	return (struct snmp_value){ SNMP_STRING, .octets = octets, .len = len };
}

static struct snmp_value bits_for(u32 highest)
{
	return snmp_integer(highest ? 32 - __builtin_clz(highest) : 0);
}

static struct snmp_value value_of(const struct ilmi *ilmi, enum object object)
{
	const struct ilmi_config *config = &ilmi->status.config;

	switch (object) {
	case SYS_UP_TIME:
		return (struct snmp_value){ SNMP_TICKS, .number = mib_ticks(ilmi) };
	case PORT_MY_IF_NAME:
		return string(config->name, strlen(config->name));
	case PORT_MY_IDENTIFIER:
		return snmp_integer(config->port);
	case MY_SYSTEM_IDENTIFIER:
		return string(config->switch_address.octets + AESA_PREFIX_LEN, AESA_ESI_LEN);
	case LAYER_MAX_VPCS:
	case LAYER_MAX_SVPC_VPI:
	case LAYER_MAX_SVCC_VPI:
		return snmp_integer(config->max_vpi);
	case LAYER_MAX_VCCS:
		return snmp_integer((config->max_vpi + 1) * (config->max_vci + 1));
	case LAYER_MAX_VPI_BITS:
		return bits_for(config->max_vpi);
	case LAYER_MAX_VCI_BITS:
		return bits_for(config->max_vci);
	case LAYER_UNI_VERSION:
		if (config->role == ILMI_ROLE_PNNI)
			return snmp_integer(UNI_UNSUPPORTED);
		return snmp_integer(config->version ?: UNI_40);
	case LAYER_NNI_SIG_VERSION:
		return snmp_integer(config->role == ILMI_ROLE_UNI ? NNI_UNSUPPORTED : NNI_PNNI);
	case REGISTRATION_STATUS:
		return snmp_integer(config->role == ILMI_ROLE_PNNI ? REGISTRATION_UNSUPPORTED :
								     REGISTRATION_SUPPORTED);
	default:
		return objects[object].value;
	}
}

bool mib_get(const struct ilmi *ilmi, struct snmp_binding *binding)
{
	for (enum object object = 0; object < OBJECTS; object++) {
		if (mib_name(object)->len == binding->name.len &&
		    oid_within(&binding->name, mib_name(object))) {
			binding->value = value_of(ilmi, object);
			return true;
		}
	}
	return registry_get(ilmi, binding);
}

bool mib_get_next(const struct ilmi *ilmi, struct snmp_binding *binding)
{
	enum object object = 0;

	while (object < OBJECTS && oid_compare(mib_name(object), &binding->name) <= 0)
		object++;
	/* The address table comes just before this one. */
	if (object == REGISTRATION_INDEX && registry_get_next(ilmi, binding))
		return true;
	if (object == OBJECTS)
		return false;
	*binding = (struct snmp_binding){ *mib_name(object), value_of(ilmi, object) };
	return true;
}
