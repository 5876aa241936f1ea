// SPDX-License-Identifier: GPL-2.0
/* The channels of a port, and who holds them. */
#include "signalling/internal.h"

#define SMALL_VCI_RANGE (1024 - PNNI_MIN_USER_VCI)

static int compare_holds(const void *a, const void *b)
{
	const struct vc_id *x = &((const struct hold *)a)->vc, *y = &((const struct hold *)b)->vc;

	return x->vpi != y->vpi ? compare_u32(x->vpi, y->vpi) : compare_u32(x->vci, y->vci);
}

void holds_init(struct port *port)
{
	port->channels.compare = compare_holds;
}

void holds_destroy(struct port *port)
{
	static const struct ledger empty;

	assert(!port->channels.count && !memcmp(&port->booked, &empty, sizeof(empty)));
	vector_free(&port->channels_in_path);
}

struct hold *hold_find(const struct port *port, struct vc_id vc)
{
	return map_find(&port->channels, &(struct hold){ .vc = vc });
}

int hold_channel(struct hold *hold, struct vc_id vc)
{
	struct port *port = hold->port;

	if (vc.vpi > port->spec.config.max_vpi || vc.vci < PNNI_MIN_USER_VCI ||
	    vc.vci > port->spec.config.max_vci)
		return -ERANGE;
	if (hold_find(port, vc))
		return -EADDRINUSE;
	hold->vc = vc;
	map_add(&port->channels, hold);
	while (port->channels_in_path.len <= vc.vpi)
		vector_push(&port->channels_in_path, 0);
	port->channels_in_path.at[vc.vpi]++;
	return 0;
}

/*
 * VCIs are taken in turn, so that one the neighbour refuses is not offered again at once. They go
 * round within twice the number in use, or within 10 bits, as the neighbour may have no more.
 */
int hold_any_channel_in(struct hold *hold, u32 vpi)
{
	struct port *port = hold->port;
	u32 used = vpi < port->channels_in_path.len ? port->channels_in_path.at[vpi] : 0;
	u32 range;

	if (vpi > port->spec.config.max_vpi || port->spec.config.max_vci < PNNI_MIN_USER_VCI)
		return -ERANGE;
	range = port->spec.config.max_vci + 1 - PNNI_MIN_USER_VCI;
	if (used == range)
		return -EADDRINUSE;
	range = min(range, max(2 * used, SMALL_VCI_RANGE));
	for (;;) {
		u32 index = port->next_vci < range ? port->next_vci : 0;

		port->next_vci = index + 1;
		if (!hold_channel(hold, (struct vc_id){ vpi, PNNI_MIN_USER_VCI + index }))
			return 0;
	}
}

int hold_any_channel(struct hold *hold)
{
	int err = -EADDRINUSE;

	for (u32 vpi = 0; err == -EADDRINUSE && vpi <= hold->port->spec.config.max_vpi; vpi++)
		err = hold_any_channel_in(hold, vpi);
	return err;
}

int hold_named_channel(struct signalling *sig, struct hold *hold, const struct port_vc *at,
		       struct error *err)
{
	struct port *port = port_by_name(sig, at->port, err);
	int code;

	if (!port)
		return -ENOENT;
	hold->port = port;
	code = hold_channel(hold, at->vc);
	if (code == -ERANGE)
		return fail(err, ERANGE, "port %s has VPIs 0 to %u and VCIs 32 to %u, so not %u/%u",
			    at->port, port->spec.config.max_vpi, port->spec.config.max_vci,
			    at->vc.vpi, at->vc.vci);
	if (code)
		return fail(err, EADDRINUSE, "%u/%u is in use on port %s", at->vc.vpi, at->vc.vci,
			    at->port);
	return 0;
}

void hold_release(struct hold *hold)
{
	if (!hold->port)
		return;
	hold_return_bandwidth(hold);
	if (!hold->vc.vci)
		return;
	map_remove(&hold->port->channels, hold);
	hold->port->channels_in_path.at[hold->vc.vpi]--;
	hold->vc = (struct vc_id){};
}

struct fp_end hold_end(const struct hold *hold)
{
	return (struct fp_end){ .port = hold->port->id, .vpi = hold->vc.vpi, .vci = hold->vc.vci };
}
