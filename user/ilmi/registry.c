// SPDX-License-Identifier: GPL-2.0
/* atmfAddressTable, in which an end system registers its addresses. */
#include "ilmi/internal.h"

#define SCOPE_LOCAL 1
#define SCOPE_GLOBAL 15
#define WITHOUT_SELECTOR (PREFIX_MAX_BITS / 8)

enum column {
	COLUMN_NONE,
	COLUMN_STATUS = 3,
	COLUMN_SCOPE,
};

static const struct oid entry = OID(ATMF_UNI, 6, 1, 1);

u32 ilmi_scope(const struct ilmi_address *row)
{
	return row->scope ?: aesa_is_group(&row->address) ? SCOPE_LOCAL : SCOPE_GLOBAL;
}

static struct snmp_binding cell(const struct ilmi_address *row, enum column column)
{
	struct snmp_binding binding = {
		entry, snmp_integer(column == COLUMN_STATUS ? ROW_VALID : ilmi_scope(row))
	};

	binding.name.arc[binding.name.len++] = column;
	mib_add_index(&binding.name, row->address.octets, sizeof(row->address));
	return binding;
}

static enum column parse_name(const struct oid *name, struct aesa *address)
{
	const u32 *arc = name->arc + entry.len;

	if (name->len != entry.len + 3 + sizeof(*address) || !oid_within(name, &entry) ||
	    (arc[0] != COLUMN_STATUS && arc[0] != COLUMN_SCOPE) || arc[1] ||
	    arc[2] != sizeof(*address))
		return COLUMN_NONE;
	for (u32 i = 0; i < sizeof(*address); i++) {
		if (arc[3 + i] > 0xff)
			return COLUMN_NONE;
		address->octets[i] = arc[3 + i];
	}
	return arc[0];
}

/* The place of the first row that is not below @address in its first @len octets. */
static u32 place_of(const ilmi_addresses *table, const struct aesa *address, u32 len)
{
	u32 low = 0, high = table->len;

	while (low < high) {
		u32 middle = (low + high) / 2;

		if (memcmp(&table->at[middle].address, address, len) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

/* The first row that agrees with @address in @len octets. */
static struct ilmi_address *find(const ilmi_addresses *table, const struct aesa *address, u32 len)
{
	u32 at = place_of(table, address, len);

	if (!table->at || at == table->len || memcmp(&table->at[at].address, address, len))
		return NULL;
	return &table->at[at];
}

bool registry_get(const struct ilmi *ilmi, struct snmp_binding *binding)
{
	struct aesa address;
	enum column column = parse_name(&binding->name, &address);
	const struct ilmi_address *row =
		column ? find(&ilmi->status.addresses, &address, sizeof(address)) : NULL;

	if (row)
		*binding = cell(row, column);
	return row;
}

bool registry_get_next(const struct ilmi *ilmi, struct snmp_binding *binding)
{
	const ilmi_addresses *table = &ilmi->status.addresses;

	for (enum column column = COLUMN_STATUS; column <= COLUMN_SCOPE; column++) {
		for (u32 i = 0; i < table->len; i++) {
			struct snmp_binding next = cell(&table->at[i], column);

			if (oid_compare(&next.name, &binding->name) > 0) {
				*binding = next;
				return true;
			}
		}
	}
	return false;
}

static enum snmp_error refuse(struct ilmi *ilmi, const struct aesa *address, const char *why)
{
	ilmi->status.stats.refused_addresses++;
	env_complain(ilmi->env, "ilmi", "port %s: address %s is refused: %s",
		     ilmi->status.config.name, aesa_text(address).s, why);
	return SNMP_BAD_VALUE;
}

static enum snmp_error add_row(struct ilmi *ilmi, ilmi_addresses *table, const struct aesa *address)
{
	const struct ilmi_address *sibling = find(table, address, WITHOUT_SELECTOR);
	struct ilmi_address row = { *address, sibling ? sibling->scope : 0 };
	const struct ilmi_status *status = &ilmi->status;

	if (status->neighbor.kind != NEIGHBOR_END_SYSTEM || !status->version)
		return refuse(ilmi, address, "this is not a UNI to an end system");
	/* Or one end system could draw to itself the calls for any other in the network. */
	if (!aesa_is_group(address) &&
	    memcmp(address, &status->config.switch_address, AESA_PREFIX_LEN))
		return refuse(ilmi, address, "it lacks the switch's prefix");
	if (table->len == ILMI_MAX_ADDRESSES)
		return refuse(ilmi, address, "the port has too many");
	vector_insert(table, place_of(table, address, sizeof(*address)), row);
	return SNMP_NO_ERROR;
}

/* Routing ignores the selector, so addresses that differ only there share their scope. */
static void set_scope(ilmi_addresses *table, const struct aesa *address, u8 scope)
{
	for (u32 i = 0; i < table->len; i++)
		if (!memcmp(&table->at[i].address, address, WITHOUT_SELECTOR))
			table->at[i].scope = scope;
}

/* Does @binding to @table, if it is for the column @wanted. */
static enum snmp_error edit(struct ilmi *ilmi, ilmi_addresses *table,
			    const struct snmp_binding *binding, enum column wanted)
{
	int64_t value = binding->value.number;
	struct aesa address;
	enum column column = parse_name(&binding->name, &address);
	const struct ilmi_address *row;

	if (!column)
		return SNMP_NO_SUCH_NAME;
	if (binding->value.tag != SNMP_INTEGER || value < 1 ||
	    value > (column == COLUMN_STATUS ? ROW_INVALID : SCOPE_GLOBAL))
		return SNMP_BAD_VALUE;
	if (column != wanted)
		return SNMP_NO_ERROR;

	row = find(table, &address, sizeof(address));
	if (column == COLUMN_SCOPE) {
		if (row)
			set_scope(table, &address, value);
		else if (!find(&ilmi->status.addresses, &address, sizeof(address)))
			return SNMP_NO_SUCH_NAME;
	} else if (value == ROW_VALID && !row) {
		return add_row(ilmi, table, &address);
	} else if (value == ROW_INVALID && row) {
		vector_remove(table, row - table->at);
	}
	return SNMP_NO_ERROR;
}

/* Takes the owner from one table to the other. Returns a row that it refused, if any. */
static const struct ilmi_address *publish(struct ilmi *ilmi, const ilmi_addresses *from,
					  const ilmi_addresses *to, struct error *err)
{
	const struct ilmi_address *refused = NULL;

	for (u32 i = 0; i < from->len; i++) {
		const struct ilmi_address *old = &from->at[i];
		const struct ilmi_address *row = find(to, &old->address, WITHOUT_SELECTOR);

		if (!row || row->scope != old->scope)
			ilmi->ops->del_address(ilmi->owner, &old->address);
	}
	for (u32 i = 0; i < to->len; i++) {
		const struct ilmi_address *row = &to->at[i];
		const struct ilmi_address *old = find(from, &row->address, WITHOUT_SELECTOR);

		if (row == find(to, &row->address, WITHOUT_SELECTOR) &&
		    (!old || old->scope != row->scope) &&
		    ilmi->ops->add_address(ilmi->owner, &row->address, row->scope, err))
			refused = row;
	}
	return refused;
}

static void log_missing(struct ilmi *ilmi, const ilmi_addresses *rows, const ilmi_addresses *from,
			const char *what)
{
	for (u32 i = 0; i < rows->len; i++)
		if (!find(from, &rows->at[i].address, sizeof(struct aesa)))
			env_log(ilmi->env, LEVEL_INFO, "ilmi", "port %s: address %s %s",
				ilmi->status.config.name, aesa_text(&rows->at[i].address).s, what);
}

/* Takes @next. */
static void replace(struct ilmi *ilmi, ilmi_addresses *next)
{
	ilmi_addresses *table = &ilmi->status.addresses;

	log_missing(ilmi, table, next, "is withdrawn");
	log_missing(ilmi, next, table, "is registered");
	vector_free(table);
	*table = *next;
}

static u32 index_of(const struct snmp_message *request, const struct aesa *wanted)
{
	struct aesa address;

	for (u32 i = 0; i < request->count; i++)
		if (parse_name(&request->bindings[i].name, &address) &&
		    !memcmp(&address, wanted, WITHOUT_SELECTOR))
			return i + 1;
	return 0;
}

/* RFC 1157 4.1.5: as if all at once, so a scope may come before the status that makes its row. */
static bool edit_all(struct ilmi *ilmi, ilmi_addresses *table, struct snmp_message *request)
{
	for (enum column column = COLUMN_STATUS; column <= COLUMN_SCOPE; column++) {
		for (u32 i = 0; i < request->count; i++) {
			request->error = edit(ilmi, table, &request->bindings[i], column);
			if (request->error) {
				request->error_index = i + 1;
				return false;
			}
		}
	}
	return true;
}

void registry_set(struct ilmi *ilmi, struct snmp_message *request)
{
	const ilmi_addresses *table = &ilmi->status.addresses;
	const struct ilmi_address *refused;
	ilmi_addresses next = {};
	struct error err;

	for (u32 i = 0; i < table->len; i++)
		vector_push(&next, table->at[i]);
	if (edit_all(ilmi, &next, request)) {
		refused = publish(ilmi, table, &next, &err);
		if (!refused) {
			replace(ilmi, &next);
			return;
		}
		request->error = refuse(ilmi, &refused->address, err.text);
		request->error_index = index_of(request, &refused->address);
		publish(ilmi, &next, table, &err);
	}
	vector_free(&next);
}

void registry_clear(struct ilmi *ilmi)
{
	ilmi_addresses none = {};
	struct error err;

	publish(ilmi, &ilmi->status.addresses, &none, &err);
	replace(ilmi, &none);
}
