// SPDX-License-Identifier: GPL-2.0
#include "ilmi/snmp.h"

#include "fastpath/cursor.h"

#define VERSION_1 0
#define COMMUNITY "ILMI"
#define COMMUNITY_LEN 4
#define NUMBER_LEN 5 /* holds any unsigned number of 32 bits */
#define MORE 0x80    /* in a length or an arc */

int oid_compare(const struct oid *a, const struct oid *b)
{
	for (u32 i = 0; i < a->len && i < b->len; i++)
		if (a->arc[i] != b->arc[i])
			return a->arc[i] < b->arc[i] ? -1 : 1;
	return (int)a->len - (int)b->len;
}

bool oid_within(const struct oid *name, const struct oid *root)
{
	return name->len >= root->len && !memcmp(name->arc, root->arc, root->len * sizeof(u32));
}

void snmp_init(struct snmp_message *message, enum snmp_tag type, int64_t id)
{
	memset(message, 0, offsetof(struct snmp_message, bindings));
	message->type = type;
	message->id = id;
}

/* RFC 1157 3.2.2: lengths are definite, but need not be as short as they could be. */
static struct reader read_any(struct reader *r, enum snmp_tag *tag)
{
	u32 len, octets;

	*tag = rd_u8(r);
	len = rd_u8(r);
	if (len & MORE) {
		octets = len & ~MORE;
		r->failed |= !octets || octets > sizeof(len);
		for (len = 0; octets && !r->failed; octets--)
			len = len << 8 | rd_u8(r);
	}
	return rd_sub(r, len);
}

static struct reader read_tagged(struct reader *r, enum snmp_tag wanted)
{
	enum snmp_tag tag;
	struct reader contents = read_any(r, &tag);

	r->failed |= tag != wanted;
	contents.failed = r->failed;
	return contents;
}

/* The contents must have been read exactly. */
static void leave(struct reader *r, const struct reader *contents)
{
	r->failed |= contents->failed || contents->left;
}

static int64_t read_number(struct reader *r, struct reader contents)
{
	int64_t number = rd_u8(&contents);

	if (number >= 0x80)
		number -= 0x100;
	for (int i = 1; i < NUMBER_LEN && contents.left; i++)
		number = number * 0x100 + rd_u8(&contents);
	leave(r, &contents);
	return number;
}

static int64_t read_integer(struct reader *r)
{
	return read_number(r, read_tagged(r, SNMP_INTEGER));
}

static u32 read_arc(struct reader *r)
{
	u32 arc = 0;
	u8 octet;

	do {
		r->failed |= arc > UINT32_MAX >> 7;
		octet = rd_u8(r);
		arc = arc << 7 | (octet & ~MORE);
	} while (octet & MORE);
	return arc;
}

static void read_oid(struct reader *r, struct oid *oid)
{
	struct reader contents = read_tagged(r, SNMP_OID);
	u32 first_two = read_arc(&contents);

	oid->arc[0] = min(first_two / 40, 2);
	oid->arc[1] = first_two - oid->arc[0] * 40;
	for (oid->len = 2; contents.left && oid->len < OID_MAX_ARCS; oid->len++)
		oid->arc[oid->len] = read_arc(&contents);
	leave(r, &contents);
}

static bool is_number(enum snmp_tag tag)
{
	return tag == SNMP_INTEGER || tag == SNMP_TICKS;
}

static void read_binding(struct reader *r, struct snmp_binding *binding)
{
	struct reader pair = read_tagged(r, SNMP_SEQUENCE), contents;
	enum snmp_tag tag;

	read_oid(&pair, &binding->name);
	contents = read_any(&pair, &tag);
	binding->value = (struct snmp_value){ tag, .octets = contents.at, .len = contents.left };
	/* ilmid fills a get's values with whatever was in memory, so a huge one is no fault. */
	if (is_number(tag))
		binding->value.number =
			contents.left > NUMBER_LEN ? INT64_MAX : read_number(&pair, contents);
	leave(r, &pair);
}

static void read_request(struct reader *r, struct snmp_message *message)
{
	struct reader list;

	message->id = read_integer(r);
	message->error = read_integer(r);
	message->error_index = read_integer(r);
	list = read_tagged(r, SNMP_SEQUENCE);
	while (list.left && !list.failed && message->count < SNMP_MAX_BINDINGS)
		read_binding(&list, &message->bindings[message->count++]);
	leave(r, &list);
}

/* Nothing that ILMI needs is in a trap's bindings. */
static void read_trap(struct reader *r, struct snmp_message *message)
{
	read_tagged(r, SNMP_OID);
	read_tagged(r, SNMP_IP_ADDRESS);
	message->trap = read_integer(r);
	read_integer(r);
	message->ticks = read_number(r, read_tagged(r, SNMP_TICKS));
	read_tagged(r, SNMP_SEQUENCE);
}

const char *snmp_decode(struct snmp_message *message, const u8 *data, u32 len)
{
	struct reader frame = rd_init(data, len), r = read_tagged(&frame, SNMP_SEQUENCE);
	int64_t version = read_integer(&r);
	struct reader community = read_tagged(&r, SNMP_STRING), pdu;
	enum snmp_tag type;

	pdu = read_any(&r, &type);
	snmp_init(message, type, 0);
	if (len > SNMP_MAX_MESSAGE)
		return "it is too long";
	if (r.failed || r.left)
		return "it is not SNMP";
	if (version != VERSION_1)
		return "it is not of SNMP version 1";
	if (community.left != COMMUNITY_LEN || memcmp(community.at, COMMUNITY, COMMUNITY_LEN))
		return "its community is not " COMMUNITY;
	if (type < SNMP_GET || type > SNMP_TRAP)
		return "its type is unknown";
	if (type == SNMP_TRAP)
		read_trap(&pdu, message);
	else
		read_request(&pdu, message);
	return pdu.failed || pdu.left ? "its contents are malformed, or too many" : NULL;
}

/* Returns where the contents start, for end(). */
static u32 begin(struct writer *w, enum snmp_tag tag)
{
	wr_u8(w, tag);
	wr_u8(w, 0);
	return w->len;
}

static void end(struct writer *w, u32 start)
{
	u32 len = w->len - start, octets = len > 0xff ? 2 : len >= MORE;
	struct writer length;

	if (!wr_take(w, octets))
		return;
	memmove(w->start + start + octets, w->start + start, len);
	length = wr_init(w->start + start - 1, 1 + octets);
	wr_u8(&length, octets ? MORE | octets : len);
	wr_uint(&length, len, octets);
}

static void write_number(struct writer *w, enum snmp_tag tag, int64_t number)
{
	u32 start = begin(w, tag), sign_bit = 7;

	while (number >= 1LL << sign_bit || number < -(1LL << sign_bit))
		sign_bit += 8;
	for (int shift = sign_bit - 7; shift >= 0; shift -= 8)
		wr_u8(w, (u64)number >> shift);
	end(w, start);
}

static void write_octets(struct writer *w, enum snmp_tag tag, const void *octets, u32 len)
{
	u32 start = begin(w, tag);

	wr_bytes(w, octets, len);
	end(w, start);
}

static void write_arc(struct writer *w, u32 arc)
{
	for (int shift = 28; shift; shift -= 7)
		if (arc >> shift)
			wr_u8(w, MORE | arc >> shift);
	wr_u8(w, arc & ~MORE);
}

static void write_oid(struct writer *w, const struct oid *oid)
{
	u32 start = begin(w, SNMP_OID);

	write_arc(w, oid->arc[0] * 40 + oid->arc[1]);
	for (u32 i = 2; i < oid->len; i++)
		write_arc(w, oid->arc[i]);
	end(w, start);
}

static void write_binding(struct writer *w, const struct snmp_binding *binding)
{
	const struct snmp_value *value = &binding->value;
	u32 start = begin(w, SNMP_SEQUENCE);

	write_oid(w, &binding->name);
	if (is_number(value->tag) && !value->octets)
		write_number(w, value->tag, value->number);
	else
		write_octets(w, value->tag, value->octets, value->len);
	end(w, start);
}

static void write_trap_header(struct writer *w, const struct snmp_message *message)
{
	static const struct oid atm_forum = OID(1, 3, 6, 1, 4, 1, 353);
	static const u8 no_address[4];

	write_oid(w, &atm_forum);
	write_octets(w, SNMP_IP_ADDRESS, no_address, sizeof(no_address));
	write_number(w, SNMP_INTEGER, message->trap);
	write_number(w, SNMP_INTEGER, 0);
	write_number(w, SNMP_TICKS, message->ticks);
}

u32 snmp_encode(const struct snmp_message *message, u8 data[SNMP_MAX_MESSAGE])
{
	struct writer w = wr_init(data, SNMP_MAX_MESSAGE);
	u32 whole = begin(&w, SNMP_SEQUENCE), pdu, list;

	write_number(&w, SNMP_INTEGER, VERSION_1);
	write_octets(&w, SNMP_STRING, COMMUNITY, COMMUNITY_LEN);
	pdu = begin(&w, message->type);
	if (message->type == SNMP_TRAP) {
		write_trap_header(&w, message);
	} else {
		write_number(&w, SNMP_INTEGER, message->id);
		write_number(&w, SNMP_INTEGER, message->error);
		write_number(&w, SNMP_INTEGER, message->error_index);
	}
	list = begin(&w, SNMP_SEQUENCE);
	for (u32 i = 0; i < message->count; i++)
		write_binding(&w, &message->bindings[i]);
	end(&w, list);
	end(&w, pdu);
	end(&w, whole);
	return w.failed ? 0 : w.len;
}
