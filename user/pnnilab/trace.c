// SPDX-License-Identifier: GPL-2.0
/* The way a call's data goes, read from the fast paths and not from what a controller believes. */
#include "pnnilab/backend.h"

/* A channel at one end of a link. */
struct place {
	const struct link_end *end;
	struct vc_id vc;
};

const struct fp_port_info *port_on_device(const port_infos *ports, u32 device)
{
	for (u32 i = 0; i < ports->len; i++)
		if (ports->at[i].config.device == device)
			return &ports->at[i];
	return NULL;
}

static const struct fp_end *other_end(const xconnect_infos *xconnects, u32 port, struct vc_id vc)
{
	for (u32 i = 0; i < xconnects->len; i++) {
		const struct fp_end *end = xconnects->at[i].spec.end;

		for (int j = 0; j < 2; j++)
			if (end[j].port == port && end[j].vpi == vc.vpi && end[j].vci == vc.vci)
				return &end[!j];
	}
	return NULL;
}

static bool holds_port(const struct link_end *end, const port_infos *ports, u32 id)
{
	const struct fp_port_info *port = port_on_device(ports, end->device);

	return end->link->laid && port && port->id == id;
}

const struct link_end *end_of_port(const struct node *node, const port_infos *ports, u32 id)
{
	for (u32 i = 0; i < node->ends.len; i++)
		if (holds_port(node->ends.at[i], ports, id))
			return node->ends.at[i];
	return holds_port(node->host.end, ports, id) ? node->host.end : NULL;
}

static bool follow(struct place *place, const port_infos *ports, const xconnect_infos *xconnects)
{
	const struct fp_port_info *in = port_on_device(ports, place->end->device);
	const struct fp_end *out = in ? other_end(xconnects, in->id, place->vc) : NULL;

	if (!out)
		return false;
	place->end = end_of_port(place->end->node, ports, out->port);
	place->vc = (struct vc_id){ out->vpi, out->vci };
	return place->end;
}

/* Moves @place across its switch. Returns 1, 0 if it leads nowhere, or a negative errno. */
static int cross(struct lab *lab, struct place *place, struct error *err)
{
	xconnect_infos xconnects = {};
	port_infos ports = {};
	struct view *view;
	int ret;

	if (!node_is_on(place->end->node))
		return 0;
	view = lab->backend->view(place->end->node);
	ret = view->get_ports(view, &ports, err) ?: view->get_xconnects(view, &xconnects, err);
	if (!ret)
		ret = follow(place, &ports, &xconnects);
	vector_free(&ports);
	vector_free(&xconnects);
	return ret;
}

int trace_is_connected(struct lab *lab, struct node *node, struct vc_id vc, struct error *err)
{
	struct place place = { node->host.end, vc };

	return cross(lab, &place, err);
}

/* A channel is in at most one cross-connect, so a walk from a host port cannot enter a loop. */
int trace_call(struct lab *lab, const struct call *call, struct trace *trace, struct error *err)
{
	struct place place = { call->node[0]->host.end, call->vc[0] };
	int ret;

	*trace = (struct trace){};
	while ((ret = cross(lab, &place, err)) > 0) {
		vector_push(&trace->nodes, place.end->node);
		if (!far_end(place.end)->node) {
			trace->complete = place.end->node == call->node[1] &&
					  !memcmp(&place.vc, &call->vc[1], sizeof(place.vc));
			return 0;
		}
		trace->delay_us += place.end->link->options.delay_us;
		place.end = far_end(place.end);
	}
	return ret;
}
