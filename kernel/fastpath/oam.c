// SPDX-License-Identifier: GPL-2.0
/* Loopback cells: their format, and those of our own that await an answer. */
#include "cursor.h"
#include "host.h"

#define VCI_OAM_SEGMENT		3
#define VCI_OAM_END_TO_END	4

#define OAM_LOOPBACK		0x18	/* fault management; loopback */
#define OAM_INDICATION_AT	1
#define OAM_IS_REQUEST		1
#define OAM_ID_LEN		16
#define OAM_END_POINT		0xff	/* in every octet of a location or source ID */
#define OAM_UNUSED		0x6a
#define OAM_CRC_AT		(CELL_PAYLOAD_LEN - 2)
#define OAM_CRC_POLYNOMIAL	0x633	/* x^10 + x^9 + x^5 + x^4 + x + 1 */

struct loopback {
	u8 function;
	bool is_request;
	bool to_end_point;
	u32 tag;
};

/* The remainder of the whole payload, which is 0 if its last ten bits are its CRC. */
static u32 crc10(const u8 *payload)
{
	u32 remainder = 0;

	for (int i = 0; i < CELL_PAYLOAD_LEN; i++) {
		remainder = remainder << 8 | payload[i];
		for (int bit = 7; bit >= 0; bit--)
			if (remainder & BIT(10 + bit))
				remainder ^= OAM_CRC_POLYNOMIAL << bit;
	}
	return remainder;
}

static void seal(u8 *payload)
{
	struct writer w = wr_init(payload + OAM_CRC_AT, 2);

	memset(payload + OAM_CRC_AT, 0, 2);
	wr_u16(&w, crc10(payload));
}

static struct loopback decode(const struct fp_buf *cell)
{
	struct reader r = rd_init(cell_payload(cell), CELL_PAYLOAD_LEN);
	struct loopback loopback = { .to_end_point = true };

	loopback.function = rd_u8(&r);
	loopback.is_request = rd_u8(&r) & OAM_IS_REQUEST;
	loopback.tag = rd_u32(&r);
	for (int i = 0; i < OAM_ID_LEN; i++)
		loopback.to_end_point &= rd_u8(&r) == OAM_END_POINT;
	return loopback;
}

static void encode_request(struct fp_buf *cell, u32 tag)
{
	struct writer w = wr_init(cell_payload(cell), OAM_CRC_AT);

	wr_u8(&w, OAM_LOOPBACK);
	wr_u8(&w, OAM_IS_REQUEST);
	wr_u32(&w, tag);
	for (int i = 0; i < 2 * OAM_ID_LEN; i++)
		wr_u8(&w, OAM_END_POINT);
	while (wr_room(&w))
		wr_u8(&w, OAM_UNUSED);
	seal(cell_payload(cell));
}

/* To a path, the F5 cells of its channels are user data. */
static bool is_oam(const struct fp_vc *vc, const struct fp_buf *cell, u16 vci)
{
	if (!vc->vci)
		return vci == VCI_OAM_SEGMENT || vci == VCI_OAM_END_TO_END;
	return cell_pti(cell) == PTI_OAM_SEGMENT || cell_pti(cell) == PTI_OAM_END_TO_END;
}

enum fp_loopback_kind fp_loopback_classify(const struct fp_vc *vc, const struct fp_buf *buf,
					   struct fp_label label)
{
	struct loopback loopback;

	if (!label.cell || !is_oam(vc, buf, label.vci))
		return FP_LOOPBACK_NONE;
	loopback = decode(buf);
	if (loopback.function != OAM_LOOPBACK || crc10(cell_payload(buf)))
		return FP_LOOPBACK_NONE;
	if (!loopback.is_request)
		return FP_LOOPBACK_REPLY;
	return loopback.to_end_point ? FP_LOOPBACK_REQUEST : FP_LOOPBACK_NONE;
}

void fp_loopback_answer(struct fp_buf *cell)
{
	cell_payload(cell)[OAM_INDICATION_AT] &= ~OAM_IS_REQUEST;
	seal(cell_payload(cell));
}

/* Under the switch's lock. */
static struct fp_probe *find_probe(struct fp_switch *sw, u32 tag)
{
	struct fp_probe *probe = &sw->probes[tag % PNNI_MAX_LOOPBACKS];

	return probe->port && probe->tag == tag ? probe : NULL;
}

bool fp_loopback_claim(const struct fp_vc *out, const struct fp_buf *reply)
{
	struct fp_switch *sw = out->port->sw;
	struct fp_probe *probe;
	bool ours;

	fp_lock(&sw->lock);
	probe = find_probe(sw, decode(reply).tag);
	ours = probe && probe->port == out->port->id && probe->key == fp_vc_key(out->vpi, out->vci);
	if (ours) {
		probe->echo.replies++;
		probe->echo.round_trip_us = fp_host_now(sw) - probe->sent_at;
	}
	fp_unlock(&sw->lock);
	return ours;
}

/* The tag's low bits name the probe. Chance keeps it apart from those of end systems. */
static u32 start_probe(const struct fp_vc *from)
{
	struct fp_switch *sw = from->port->sw;
	u32 slot = sw->probes_sent++ % PNNI_MAX_LOOPBACKS;
	u32 tag = fp_host_random(sw) * PNNI_MAX_LOOPBACKS + slot;

	fp_lock(&sw->lock);
	sw->probes[slot] = (struct fp_probe){
		.sent_at = fp_host_now(sw),
		.tag = tag,
		.port = from->port->id,
		.key = fp_vc_key(from->vpi, from->vci),
	};
	fp_unlock(&sw->lock);
	return tag;
}

static int check_origin(struct fp_vc *from, const char **why)
{
	const struct fp_vc *out;

	if (!from || !from->xconnect) {
		*why = "no connection has that end";
		return -ENOTCONN;
	}
	if (from->xconnect->root) {
		*why = "a multipoint connection carries cells from its root only";
		return -EINVAL;
	}
	out = fp_vc_other(from);
	if (!from->xconnect->multipoint && !out->is_endpoint &&
	    out->port->config.mode != PNNI_MODE_WHOLE) {
		*why = "the connection leaves by a per-VCC port, which carries no OAM cells";
		return -EOPNOTSUPP;
	}
	return 0;
}

int fp_loopback_send(struct fp_switch *sw, const struct fp_end *end, u32 *tag, const char **why)
{
	struct fp_label label = { .vci = end->vci ?: VCI_OAM_END_TO_END, .cell = true };
	struct fp_vc *from = fp_end_find(sw, end);
	int err = check_origin(from, why);
	struct fp_buf *cell;

	if (err)
		return err;
	cell = fp_buf_alloc(CELL_LEN);
	if (!cell) {
		*why = "out of memory";
		return -ENOMEM;
	}
	*tag = start_probe(from);
	cell_set_header(cell, label, end->vci ? PTI_OAM_END_TO_END : 0);
	encode_request(cell, *tag);

	fp_forwarder_enter();
	fp_forward_onward(from, cell, label, FP_PART_WHOLE);
	fp_forwarder_leave();
	return 0;
}

int fp_loopback_get(struct fp_switch *sw, u32 tag, struct fp_echo *echo, const char **why)
{
	const struct fp_probe *probe;

	fp_lock(&sw->lock);
	probe = find_probe(sw, tag);
	if (probe)
		*echo = probe->echo;
	fp_unlock(&sw->lock);
	if (probe)
		return 0;
	*why = "that is none of the last 32 loopback cells that the switch sent";
	return -ESTALE;
}
