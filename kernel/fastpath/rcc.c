// SPDX-License-Identifier: GPL-2.0
/*
 * Validation, priority and shaping of routing packets. In both directions
 * Hellos go first, then acknowledgements, then the rest; an arriving Hello
 * waits for nothing, as it is handled on the spot.
 */
#include "framing.h"
#include "host.h"

#define NS_PER_US	1000
#define NS_PER_S	1000000000U

void fp_rcc_init(struct fp_port *port)
{
	port->rcc.vc = (struct fp_vc){ .port = port, .vci = PNNI_VCI_ROUTING };
	for (int i = 0; i < FP_RCC_PRIORITIES; i++)
		fp_bufq_init(&port->rcc.queue[i]);
}

void fp_rcc_reject(struct fp_port *port, const char *reason, u32 value)
{
	fp_port_count(port, PNNI_STAT_ROUTING_MALFORMED);
	fp_host_complain(port, reason, value);
}

/* PNNI 5.1.3. Returns what is wrong, and the offending number in *@value, or NULL. */
static const char *fault_in(const struct packet_header *header, u32 len, u32 *value)
{
	*value = len;
	if (len < PACKET_HEADER_LEN)
		return "routing packet shorter than its header";
	if (len > PNNI_MAX_PACKET)
		return "routing packet longer than 8192 octets";
	*value = header->len;
	if (header->len > len || header->len < PACKET_HEADER_LEN)
		return "routing packet with a wrong length field";
	*value = header->type;
	if (header->type < PACKET_HELLO || header->type > PACKET_REQUEST)
		return "routing packet of unknown type";
	*value = header->version;
	if (header->oldest > PNNI_NEWEST_VERSION || header->newest < PNNI_OLDEST_VERSION)
		return "neighbour supports no PNNI version that we do";
	if (header->version < PNNI_OLDEST_VERSION || header->version > PNNI_NEWEST_VERSION)
		return "routing packet of an unsupported version";
	return NULL;
}

void fp_rcc_receive(struct fp_port *port, struct fp_buf *buf)
{
	struct reader r = rd_init(fp_buf_data(buf), fp_buf_len(buf));
	struct packet_header header = packet_get_header(&r);
	const char *fault;
	u32 value;

	fault = fault_in(&header, fp_buf_len(buf), &value);
	if (fault) {
		fp_rcc_reject(port, fault, value);
	} else if (header.type == PACKET_HELLO) {
		fp_hello_receive(port, &header, rd_sub(&r, header.len - PACKET_HEADER_LEN));
	} else if (port->link.hello_state != PNNI_HELLO_TWO_WAY_INSIDE) {
		fp_port_count(port, PNNI_STAT_ROUTING_NOT_ADJACENT);
	} else if (header.version != port->link.version) {
		fp_rcc_reject(port, "routing packet not of the agreed version", header.version);
	} else {
		fp_port_count(port, PNNI_STAT_ROUTING_RX);
		fp_buf_trim(buf, header.len);
		fp_upcall_queue(port, header.type == PACKET_ACK ? FP_QUEUE_ACK : FP_QUEUE_ROUTING,
				buf);
		return;
	}
	fp_buf_free(buf);
}

static struct fp_bufq *first_queue(struct fp_rcc *rcc)
{
	for (int i = 0; i < FP_RCC_PRIORITIES; i++)
		if (fp_bufq_len(&rcc->queue[i]))
			return &rcc->queue[i];
	return NULL;
}

static u64 cell_time_ns(u32 rate_cps)
{
	return DIV_ROUND_UP(NS_PER_S, rate_cps);
}

/*
 * PNNI 5.5.2. An adapter takes whole frames, so a frame is held until all its
 * cells, sent at the peak rate, would conform. One that is longer than the
 * maximum burst waits for an empty bucket, and is paid for afterwards.
 */
u64 fp_rcc_deadline(struct fp_port *port)
{
	const struct fp_params *params = &port->sw->params;
	struct fp_bufq *queue = first_queue(&port->rcc);
	u64 start_ns = port->rcc.peak_due_ns, slack_ns = 0;
	u32 cells;

	if (!queue)
		return FP_NEVER;
	if (!params->rcc_shaping)
		return 0;

	cells = aal5_cells(fp_buf_len(fp_bufq_first(queue)));
	if (cells < params->rcc_mbs_cells)
		slack_ns = (params->rcc_mbs_cells - cells) *
			   (cell_time_ns(params->rcc_scr_cps) - cell_time_ns(params->rcc_pcr_cps));
	if (port->rcc.sustained_due_ns > start_ns + slack_ns)
		start_ns = port->rcc.sustained_due_ns - slack_ns;
	return div_u64(start_ns + NS_PER_US - 1, NS_PER_US);
}

static void charge(struct fp_rcc *rcc, const struct fp_params *params, u32 cells, u64 now_ns)
{
	rcc->peak_due_ns = now_ns + cells * cell_time_ns(params->rcc_pcr_cps);
	rcc->sustained_due_ns =
		max(rcc->sustained_due_ns, now_ns) + cells * cell_time_ns(params->rcc_scr_cps);
}

void fp_rcc_run(struct fp_port *port)
{
	const struct fp_params *params = &port->sw->params;
	u64 now = fp_host_now(port->sw);
	struct fp_rcc *rcc = &port->rcc;

	while (fp_rcc_deadline(port) <= now) {
		struct fp_bufq *queue = first_queue(rcc);
		struct fp_buf *buf = fp_bufq_pop(queue);

		if (params->rcc_shaping)
			charge(rcc, params, aal5_cells(fp_buf_len(buf)), now * NS_PER_US);
		fp_port_count(port, queue == &rcc->queue[FP_RCC_HELLO] ? PNNI_STAT_HELLO_TX :
									 PNNI_STAT_ROUTING_TX);
		fp_port_transmit_control(&rcc->vc, buf);
	}
}

int fp_rcc_send(struct fp_port *port, const void *data, u32 len, const char **why)
{
	struct reader r = rd_init(data, len);
	struct packet_header header = packet_get_header(&r);
	struct fp_bufq *queue;
	struct fp_buf *buf;
	u32 value;

	*why = fault_in(&header, len, &value);
	if (!*why && header.type == PACKET_HELLO)
		*why = "Hellos are the switch's own to send";
	if (*why)
		return -EINVAL;
	if (port->link.hello_state != PNNI_HELLO_TWO_WAY_INSIDE) {
		*why = "the link is not in 2-Way Inside";
		return -ENOTCONN;
	}

	queue = &port->rcc.queue[header.type == PACKET_ACK ? FP_RCC_ACK : FP_RCC_OTHER];
	buf = fp_bufq_len(queue) < FP_RCC_QUEUE_PACKETS ? fp_buf_from(data, len) : NULL;
	if (!buf) {
		fp_port_count(port, PNNI_STAT_CONTROL_TX_DROPPED);
		*why = "the routing channel's queue is full";
		return -ENOBUFS;
	}
	fp_bufq_push(queue, buf);
	fp_rcc_run(port);
	return 0;
}

void fp_rcc_send_hello(struct fp_port *port, struct fp_buf *buf)
{
	fp_bufq_purge(&port->rcc.queue[FP_RCC_HELLO]);
	fp_bufq_push(&port->rcc.queue[FP_RCC_HELLO], buf);
	fp_rcc_run(port);
}

void fp_rcc_purge(struct fp_port *port)
{
	if (port->link.hello_state == PNNI_HELLO_DOWN)
		fp_bufq_purge(&port->rcc.queue[FP_RCC_HELLO]);
	fp_bufq_purge(&port->rcc.queue[FP_RCC_ACK]);
	fp_bufq_purge(&port->rcc.queue[FP_RCC_OTHER]);
	fp_upcall_purge(port, FP_QUEUE_ACK);
	fp_upcall_purge(port, FP_QUEUE_ROUTING);
}
