// SPDX-License-Identifier: GPL-2.0
/* Cross-connects, and the forwarding of user data along them. */
#include "host.h"

void fp_xconnect_forward(struct fp_vc *in, struct fp_buf *buf, bool cell)
{
	struct fp_xconnect *xc = in->xconnect;
	struct fp_vc *out = &xc->end[in == &xc->end[0]];
	u32 len = fp_buf_len(buf);

	fp_count(&in->frames, 1);
	fp_count(&in->octets, len);
	fp_port_count(in->port, PNNI_STAT_RX_FRAMES);
	fp_count(&in->port->stats[PNNI_STAT_RX_OCTETS], len);

	if (fp_host_transmit(out, buf, cell)) {
		fp_count(&in->dropped, 1);
		fp_port_count(out->port, PNNI_STAT_TX_DROPPED);
		return;
	}
	fp_port_count(out->port, PNNI_STAT_TX_FRAMES);
	fp_count(&out->port->stats[PNNI_STAT_TX_OCTETS], len);
}

int fp_end_check(const struct fp_switch *sw, const struct fp_end *end, const char **why)
{
	const struct fp_port *port = fp_switch_port(sw, end->port);

	if (!port) {
		*why = "no such port";
		return -ENOENT;
	}
	if (port->rcc.link.absent) {
		*why = "the port's adapter has been removed";
		return -ENODEV;
	}
	if (end->vci < PNNI_MIN_USER_VCI) {
		*why = "VCIs below 32 are reserved";
		return -EINVAL;
	}
	if (end->vpi > port->config.max_vpi || end->vci > port->config.max_vci) {
		*why = "the VPI or VCI is beyond the adapter's range";
		return -ERANGE;
	}
	return 0;
}

int fp_xconnect_add(struct fp_switch *sw, const struct fp_xconnect_spec *spec, const char **why)
{
	struct fp_xconnect *xc;
	int err;

	for (int i = 0; i < 2; i++) {
		err = fp_end_check(sw, &spec->end[i], why);
		if (err)
			return err;
	}
	if (sw->xconnect_count == PNNI_MAX_XCONNECTS) {
		*why = "the switch has its limit of 1048576 cross-connects";
		return -ENOSPC;
	}
	xc = fp_zalloc(sizeof(*xc) + spec->record_len);
	if (!xc) {
		*why = "out of memory";
		return -ENOMEM;
	}
	xc->kind = spec->kind;
	xc->record_len = spec->record_len;
	if (spec->record_len)
		memcpy(xc->record, spec->record, spec->record_len);
	for (int i = 0; i < 2; i++) {
		xc->end[i].port = fp_switch_port(sw, spec->end[i].port);
		xc->end[i].xconnect = xc;
		xc->end[i].vpi = spec->end[i].vpi;
		xc->end[i].vci = spec->end[i].vci;
		xc->end[i].cbr_rate_cps = spec->end[i].cbr_rate_cps;
	}

	/* Between these two, frames from the first end find the second closed, and are dropped. */
	err = fp_vc_open(&xc->end[0], why);
	if (err)
		goto free;
	err = fp_vc_open(&xc->end[1], why);
	if (err)
		goto close;

	sw->xconnect_count++;
	fp_switch_touch(sw);
	fp_host_xconnect_changed(xc, true);
	return 0;

close:
	fp_vc_close(&xc->end[0]);
free:
	kfree_rcu(xc, rcu);
	return err;
}

void fp_xconnect_del(struct fp_xconnect *xc)
{
	struct fp_switch *sw = xc->end[0].port->sw;

	fp_vc_close(&xc->end[0]);
	fp_vc_close(&xc->end[1]);
	sw->xconnect_count--;
	fp_switch_touch(sw);
	fp_host_xconnect_changed(xc, false);
	kfree_rcu(xc, rcu);
}

struct fp_xconnect *fp_xconnect_find(const struct fp_switch *sw, const struct fp_end *end)
{
	const struct fp_port *port = fp_switch_port(sw, end->port);
	const struct fp_vc *vc;

	vc = port ? fp_table_find(&port->table, fp_vc_key(end->vpi, end->vci)) : NULL;
	return vc ? vc->xconnect : NULL;
}

struct fp_xconnect *fp_xconnect_next(const struct fp_switch *sw, u64 *position)
{
	const struct fp_port *port;

	while ((port = fp_switch_next_port(sw, *position >> 32))) {
		u32 key = port->id == *position >> 32 ? (u32)*position : 0;
		const struct fp_vc *vc = fp_table_next(&port->table, key);

		if (!vc) {
			*position = (u64)(port->id + 1) << 32;
			continue;
		}
		*position = (u64)port->id << 32 | (fp_vc_key(vc->vpi, vc->vci) + 1);
		if (vc->xconnect && vc == &vc->xconnect->end[0])
			return vc->xconnect;
	}
	return NULL;
}

void fp_xconnect_get(const struct fp_xconnect *xc, struct fp_xconnect_info *info)
{
	*info = (struct fp_xconnect_info){};
	info->spec.kind = xc->kind;
	info->spec.record = xc->record;
	info->spec.record_len = xc->record_len;
	for (int i = 0; i < 2; i++) {
		const struct fp_vc *vc = &xc->end[i];

		info->spec.end[i] = fp_vc_end(vc);
		info->frames[i] = fp_counter_read(&vc->frames);
		info->octets[i] = fp_counter_read(&vc->octets);
		info->dropped[i] = fp_counter_read(&vc->dropped);
	}
}
