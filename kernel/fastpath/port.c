// SPDX-License-Identifier: GPL-2.0
/*
 * A port: it sorts what arrives, and ties its Hello machine, its RCC and its
 * signalling link to the carrier and to one timer.
 */
#include "host.h"
#include "saal.h"

void fp_port_transmit_control(struct fp_vc *vc, struct fp_buf *buf)
{
	fp_host_tap(vc, buf, true);
	if (fp_host_transmit(vc, buf, false))
		fp_port_count(vc->port, PNNI_STAT_CONTROL_TX_DROPPED);
}

/*
 * Ends everything done under the lock. The parts only note their deadlines and
 * changes; here the timer moves and the world is told. A timer that is too
 * early is left alone, as it costs less to let it fire than to keep moving it.
 */
void fp_port_settle(struct fp_port *port)
{
	u64 hello = fp_hello_deadline(port), rcc = fp_rcc_deadline(port);
	u64 deadline = fp_saal_deadline(port->saal);

	deadline = min(deadline, hello);
	deadline = min(deadline, rcc);
	if (deadline < port->armed) {
		port->armed = deadline;
		fp_host_set_timer(port, deadline);
	}
	if (port->link_changed) {
		port->link_changed = false;
		fp_upcall_link(port);
		fp_host_link_changed(port);
	}
	fp_upcall_wake(port->sw);
}

static void saal_transmit(void *owner, struct fp_buf *pdu)
{
	struct fp_port *port = owner;

	fp_port_transmit_control(&port->signalling_vc, pdu);
}

static void saal_deliver(void *owner, struct fp_buf *msg)
{
	fp_port_count(owner, PNNI_STAT_SIGNALLING_RX);
	fp_upcall_queue(owner, FP_QUEUE_SIGNALLING, msg);
}

/*
 * Unread messages outlast their connection, as its last may clear calls. They
 * go when the next begins, so that none is taken for part of that.
 */
static void set_signalling(struct fp_port *port, bool up)
{
	if (up)
		fp_upcall_purge(port, FP_QUEUE_SIGNALLING);
	port->link_changed |= up || port->link.signalling;
	port->link.signalling = up;
	port->link.signalling_starts += up;
}

static void saal_established(void *owner)
{
	set_signalling(owner, true);
}

static void saal_released(void *owner)
{
	set_signalling(owner, false);
}

/* An end system that does not answer on VCI 5 is no news, so only a live link complains. */
static void saal_error(void *owner, char code)
{
	struct fp_port *port = owner;

	if (port->link.signalling && code < 'V')
		fp_host_complain(port, fp_saal_error_text(code), code);
}

static const struct fp_saal_ops saal_ops = {
	.transmit = saal_transmit,
	.deliver = saal_deliver,
	.established = saal_established,
	.released = saal_released,
	.error = saal_error,
};

static bool runs_protocols(const struct fp_port *port)
{
	return port->link.carrier && port->config.type != PNNI_TYPE_PVC;
}

void fp_port_restart_hello(struct fp_port *port)
{
	fp_hello_link_down(port);
	if (runs_protocols(port) && port->sw->params.level_count)
		fp_hello_link_up(port);
}

static void set_carrier(struct fp_port *port, bool carrier)
{
	if (port->link.carrier == carrier)
		return;
	port->link.carrier = carrier;
	port->link.carrier_losses += !carrier;
	port->link_changed = true;

	fp_port_restart_hello(port);
	if (runs_protocols(port)) {
		fp_saal_start(port->saal, fp_host_now(port->sw));
	} else {
		fp_saal_stop(port->saal, fp_host_now(port->sw));
		set_signalling(port, false);
	}
}

void fp_port_carrier(struct fp_port *port, bool carrier)
{
	fp_lock(&port->sw->lock);
	if (port->live && !port->link.absent) {
		set_carrier(port, carrier);
		fp_port_settle(port);
	}
	fp_unlock(&port->sw->lock);
}

void fp_port_timer(struct fp_port *port)
{
	fp_lock(&port->sw->lock);
	if (port->live) {
		port->armed = FP_NEVER;
		fp_hello_run(port);
		fp_rcc_run(port);
		fp_saal_run(port->saal, fp_host_now(port->sw));
		fp_port_settle(port);
	}
	fp_unlock(&port->sw->lock);
}

static void receive_control(struct fp_vc *vc, struct fp_buf *buf, bool cell)
{
	struct fp_port *port = vc->port;

	fp_lock(&port->sw->lock);
	if (!port->live || !runs_protocols(port) || cell) {
		fp_port_count(port, PNNI_STAT_RX_NO_CONNECTION);
		fp_buf_free(buf);
	} else {
		fp_host_tap(vc, buf, false);
		if (vc == &port->rcc.vc)
			fp_rcc_receive(port, buf);
		else
			fp_saal_receive(port->saal, buf, fp_host_now(port->sw));
		fp_port_settle(port);
	}
	fp_unlock(&port->sw->lock);
}

void fp_port_receive(struct fp_port *port, struct fp_buf *buf, u16 vpi, u16 vci, bool cell)
{
	struct fp_vc *vc = fp_table_lookup(&port->table, fp_vc_key(vpi, vci));

	if (!vc) {
		fp_port_count(port, PNNI_STAT_RX_NO_CONNECTION);
		fp_buf_free(buf);
	} else if (vc->xconnect) {
		fp_xconnect_forward(vc, buf, cell);
	} else {
		receive_control(vc, buf, cell);
	}
}

static int send_signalling(struct fp_port *port, const void *data, u32 len, const char **why)
{
	int err = fp_saal_send(port->saal, data, len, fp_host_now(port->sw));

	if (!err)
		fp_port_count(port, PNNI_STAT_SIGNALLING_TX);
	else if (err == -ENOTCONN)
		*why = "the signalling link is down";
	else if (err == -EMSGSIZE)
		*why = "a signalling message has at most 4096 octets";
	else
		*why = "the signalling link's queue is full";
	return err;
}

int fp_port_send(struct fp_port *port, enum pnni_channel channel, const void *data, u32 len,
		 const char **why)
{
	int err;

	fp_lock(&port->sw->lock);
	if (channel == PNNI_CHANNEL_ROUTING)
		err = fp_rcc_send(port, data, len, why);
	else
		err = send_signalling(port, data, len, why);
	fp_port_settle(port);
	fp_unlock(&port->sw->lock);
	return err;
}

int fp_port_advertise(struct fp_port *port, u32 token, const void *ulia, u32 len)
{
	struct fp_buf *copy = fp_buf_from(ulia, len);

	if (!copy)
		return -ENOMEM;
	fp_lock(&port->sw->lock);
	fp_hello_advertise(port, token, copy);
	fp_port_settle(port);
	fp_unlock(&port->sw->lock);
	return 0;
}

void fp_port_get_locked(struct fp_port *port, struct fp_port_info *info)
{
	const struct fp_saal_stats *saal = fp_saal_stats(port->saal);

	info->id = port->id;
	info->config = port->config;
	info->link = port->link;
	for (int i = 0; i <= PNNI_STAT_MAX; i++)
		info->stats[i] = fp_counter_read(&port->stats[i]);
	info->stats[PNNI_STAT_SSCOP_RETRANSMISSIONS] = saal->retransmissions;
	info->stats[PNNI_STAT_SSCOP_RECOVERIES] = saal->recoveries;
	info->stats[PNNI_STAT_SSCOP_ERRORS] = saal->errors;
	info->stats[PNNI_STAT_SIGNALLING_BACKLOG] =
		fp_saal_backlog(port->saal) + fp_bufq_len(&port->inbox.queue[FP_QUEUE_SIGNALLING]);
}

void fp_port_get(struct fp_port *port, struct fp_port_info *info)
{
	fp_lock(&port->sw->lock);
	fp_port_get_locked(port, info);
	fp_unlock(&port->sw->lock);
}

static int choose_id(const struct fp_switch *sw, const char *name, const char **why)
{
	int id = 0;

	if (!fp_name_valid(name)) {
		*why = "a name has 1 to 31 letters, digits and \"_.-\"";
		return -EINVAL;
	}
	for (int i = PNNI_MAX_PORTS; i; i--) {
		if (!sw->ports[i]) {
			id = i;
		} else if (!strcmp(sw->ports[i]->config.name, name)) {
			*why = "the switch has a port of that name";
			return -EEXIST;
		}
	}
	if (!id) {
		*why = "the switch has its limit of 255 ports";
		return -ENOSPC;
	}
	return id;
}

int fp_port_add(struct fp_switch *sw, struct fp_port *port, const struct fp_port_config *config,
		const char **why)
{
	int id = choose_id(sw, config->name, why), err;

	if (id < 0)
		return id;
	port->sw = sw;
	port->id = id;
	port->config = *config;
	port->armed = FP_NEVER;
	port->signalling_vc = (struct fp_vc){ .port = port, .vci = PNNI_VCI_SIGNALLING };
	fp_rcc_init(port);
	fp_hello_init(port);
	fp_upcall_init(port);
	port->saal = fp_saal_new(&saal_ops, port);
	if (!port->saal) {
		*why = "out of memory";
		return -ENOMEM;
	}

	/* Ports of every type hold these two, which keeps a second switch off the adapter. */
	err = fp_vc_open(&port->signalling_vc, why);
	if (err)
		goto free;
	err = fp_vc_open(&port->rcc.vc, why);
	if (err)
		goto close;

	fp_lock(&sw->lock);
	port->live = true;
	sw->ports[id] = port;
	sw->highest_port = max(sw->highest_port, port->id);
	fp_unlock(&sw->lock);
	fp_switch_touch(sw);
	return 0;

close:
	fp_vc_close(&port->signalling_vc);
free:
	fp_saal_free(port->saal);
	return err;
}

static struct fp_vc *next_vc(struct fp_port *port, const struct fp_vc *vc)
{
	return fp_table_next(&port->table, vc ? fp_vc_key(vc->vpi, vc->vci) + 1 : 0);
}

void fp_port_unplug(struct fp_port *port)
{
	fp_lock(&port->sw->lock);
	set_carrier(port, false);
	port->link.absent = true;
	port->link_changed = true;
	fp_port_settle(port);
	fp_unlock(&port->sw->lock);

	for (struct fp_vc *vc = next_vc(port, NULL); vc; vc = next_vc(port, vc))
		fp_host_close(vc);
}

void fp_port_del(struct fp_port *port)
{
	struct fp_switch *sw = port->sw;
	struct fp_vc *vc;

	fp_lock(&sw->lock);
	set_carrier(port, false);
	port->live = false;
	sw->ports[port->id] = NULL;
	fp_upcall_forget(port);
	fp_hello_destroy(port);
	fp_unlock(&sw->lock);

	while ((vc = next_vc(port, NULL))) {
		if (vc->xconnect)
			fp_xconnect_del(vc->xconnect);
		else
			fp_vc_close(vc);
	}
	fp_saal_free(port->saal);
	fp_switch_touch(sw);
}
