// SPDX-License-Identifier: GPL-2.0
#include "datapath/local.h"

#include "fastpath/host.h"

struct local {
	struct fp_switch sw;
	struct datapath dp;
	struct view view;
	struct env *env;
	VECTOR(struct adapter *) adapters;

	struct timer wake;
	local_input *input;
	void *owner;
};

struct local_port {
	struct fp_port fp;
	struct adapter_holder holder;
	struct adapter *adapter;
	struct timer timer;
};

#define local_of(pointer, member) container_of(pointer, struct local, member)
#define port_of(pointer, member) container_of(pointer, struct local_port, member)

u64 fp_host_now(struct fp_switch *sw)
{
	return env_now(local_of(sw, sw)->env);
}

u32 fp_host_random(struct fp_switch *sw)
{
	return env_random(local_of(sw, sw)->env);
}

void fp_host_set_timer(struct fp_port *port, u64 when)
{
	timer_start_at(&port_of(port, fp)->timer, when);
}

/* A port has its whole adapter, so the handle only says that the channel is open. */
int fp_host_open(struct fp_vc *vc, const char **why)
{
	vc->handle = port_of(vc->port, fp)->adapter;
	return 0;
}

void fp_host_close(struct fp_vc *vc)
{
	vc->handle = NULL;
}

int fp_host_transmit(struct fp_vc *vc, struct fp_buf *buf, bool cell)
{
	struct frame frame = { .buf = buf, .vpi = vc->vpi, .vci = vc->vci, .cell = cell };
	struct adapter *adapter = vc->handle;

	if (adapter)
		return adapter->transmit(adapter, frame);
	fp_buf_free(buf);
	return -ENOTCONN;
}

bool fp_host_wake(struct fp_switch *sw)
{
	struct local *local = local_of(sw, sw);

	if (local->input)
		timer_hasten(&local->wake, 0);
	return local->input;
}

/* In one process, onlookers read the log, and captures are taken at the adapter. */
void fp_host_link_changed(struct fp_port *port)
{
	env_log(local_of(port->sw, sw)->env, LEVEL_DEBUG, "hello", "%s: %s", port->config.name,
		hello_state_name(port->rcc.link.hello_state));
}

void fp_host_xconnect_changed(const struct fp_xconnect *xc, bool added)
{
	const struct fp_vc *a = &xc->end[0], *b = &xc->end[1];

	env_log(local_of(a->port->sw, sw)->env, LEVEL_DEBUG, "xconnect", "%s %s %u/%u %s %u/%u",
		added ? "added" : "deleted", a->port->config.name, a->vpi, a->vci,
		b->port->config.name, b->vpi, b->vci);
}

void fp_host_tap(const struct fp_vc *vc, const struct fp_buf *buf, bool outgoing)
{
}

void fp_host_complain(struct fp_port *port, const char *what, u32 value)
{
	env_complain(local_of(port->sw, sw)->env, "port", "%s: %s (%u)", port->config.name, what,
		     value);
}

static void deliver_upcalls(struct timer *timer)
{
	struct local *local = local_of(timer, wake);
	struct fp_upcall upcall = {};
	struct fp_buf *buf;

	while (local->input && fp_upcall_read(&local->sw, &upcall, &buf)) {
		local->input(local->owner, &upcall);
		fp_buf_free(buf);
	}
	fp_upcall_read_done(&local->sw);
}

static void port_timer(struct timer *timer)
{
	fp_port_timer(&port_of(timer, timer)->fp);
}

static void port_receive(struct adapter_holder *holder, struct frame frame)
{
	fp_port_receive(&port_of(holder, holder)->fp, frame.buf, frame.vpi, frame.vci, frame.cell);
}

static void port_carrier(struct adapter_holder *holder, bool carrier)
{
	fp_port_carrier(&port_of(holder, holder)->fp, carrier);
}

static int refuse(struct error *err, int code, const char *why)
{
	if (code)
		error_set(err, "%s", why);
	return code;
}

static int configure(struct datapath *dp, const struct fp_params *params, struct error *err)
{
	const char *why = NULL;
	int ret = fp_switch_set(&local_of(dp, dp)->sw, params, &why);

	return refuse(err, ret, why);
}

static struct adapter *find_adapter(const struct local *local, u32 device)
{
	for (u32 i = 0; i < local->adapters.len; i++)
		if (local->adapters.at[i]->device == device)
			return local->adapters.at[i];
	return NULL;
}

static int port_add(struct datapath *dp, const struct fp_port_config *wanted,
		    struct fp_port_info *info, struct error *err)
{
	struct local *local = local_of(dp, dp);
	struct adapter *adapter = find_adapter(local, wanted->device);
	struct fp_port_config config = *wanted;
	struct local_port *port;
	const char *why;
	int ret;

	if (!adapter)
		return fail(err, ENODEV, "there is no ATM device %u", config.device);
	if (adapter->holder)
		return fail(err, EBUSY, "ATM device %u is in use", config.device);
	if (config.mode == PNNI_MODE_AUTO)
		config.mode = PNNI_MODE_WHOLE;
	config.rate_cps = adapter->rate_cps;
	config.max_vpi = adapter->max_vpi;
	config.max_vci = adapter->max_vci;

	port = xzalloc(sizeof(*port));
	port->adapter = adapter;
	port->holder = (struct adapter_holder){ .receive = port_receive, .carrier = port_carrier };
	timer_init(&port->timer, local->env->scheduler, port_timer);
	ret = fp_port_add(&local->sw, &port->fp, &config, &why);
	if (ret) {
		free(port);
		return refuse(err, ret, why);
	}
	fp_port_get(&port->fp, info);
	adapter->holder = &port->holder;
	fp_port_carrier(&port->fp, adapter->carrier);
	return 0;
}

static void remove_port(struct local_port *port)
{
	fp_port_del(&port->fp);
	timer_stop(&port->timer);
	port->adapter->holder = NULL;
	free(port);
}

static int port_del(struct datapath *dp, u32 id, struct error *err)
{
	struct fp_port *port = fp_switch_port(&local_of(dp, dp)->sw, id);

	if (!port)
		return fail(err, ENOENT, "no such port");
	remove_port(port_of(port, fp));
	return 0;
}

static int xconnect_add(struct datapath *dp, const struct fp_xconnect_spec *spec, struct error *err)
{
	const char *why = NULL;
	int ret;

	if (spec->record_len > PNNI_MAX_RECORD)
		return fail(err, EINVAL, "a record has at most %u octets", PNNI_MAX_RECORD);
	ret = fp_xconnect_add(&local_of(dp, dp)->sw, spec, &why);
	return refuse(err, ret, why);
}

static void xconnect_del(struct datapath *dp, const struct fp_end *end)
{
	struct fp_xconnect *xc = fp_xconnect_find(&local_of(dp, dp)->sw, end);

	if (xc)
		fp_xconnect_del(xc);
}

static void send_packet(struct datapath *dp, u32 id, enum pnni_channel channel, const void *data,
			u32 len)
{
	struct local *local = local_of(dp, dp);
	struct fp_port *port = fp_switch_port(&local->sw, id);
	struct fp_svcc *svcc = fp_svcc_find(&local->sw, id);
	const char *why;

	if (port && fp_port_send(port, channel, data, len, &why))
		env_log(local->env, LEVEL_DEBUG, "port", "%s: not sent: %s", port->config.name,
			why);
	if (svcc && fp_svcc_send(svcc, channel, data, len, &why))
		env_log(local->env, LEVEL_DEBUG, "rcc", "%u: not sent: %s", id, why);
}

static void port_role(struct datapath *dp, u32 id, enum pnni_port_role role)
{
	struct local *local = local_of(dp, dp);
	struct fp_port *port = fp_switch_port(&local->sw, id);
	const char *why;

	if (port && fp_port_set_role(port, role, &why))
		env_complain(local->env, "port", "%s: %s", port->config.name, why);
}

static void port_advertise(struct datapath *dp, u32 id, u32 token, const void *ulia, u32 len)
{
	struct local *local = local_of(dp, dp);
	struct fp_port *port = fp_switch_port(&local->sw, id);
	const char *why;

	if (port && fp_port_advertise(port, token, ulia, len, &why))
		env_complain(local->env, "port", "%s: %s", port->config.name, why);
}

static int rcc_add(struct datapath *dp, const struct fp_rcc_spec *spec, struct error *err)
{
	const char *why = NULL;
	int ret = fp_svcc_add(&local_of(dp, dp)->sw, spec, &why);

	return refuse(err, ret, why);
}

static void rcc_set(struct datapath *dp, u32 id, bool enabled, const void *links, u32 len)
{
	struct local *local = local_of(dp, dp);
	struct fp_svcc *svcc = fp_svcc_find(&local->sw, id);
	const char *why;

	if (svcc && fp_svcc_set(svcc, enabled, links, len, &why))
		env_complain(local->env, "rcc", "%u: %s", id, why);
}

static void rcc_del(struct datapath *dp, u32 id)
{
	struct fp_svcc *svcc = fp_svcc_find(&local_of(dp, dp)->sw, id);

	if (svcc)
		fp_svcc_del(svcc);
}

static int get_switch(struct view *view, struct switch_info *info, struct error *err)
{
	const struct local *local = local_of(view, view);

	memcpy(info->name, local->sw.name, sizeof(info->name));
	info->controlled = local->input;
	info->params = local->sw.params;
	return 0;
}

static int get_ports(struct view *view, port_infos *ports, struct error *err)
{
	const struct fp_switch *sw = &local_of(view, view)->sw;
	struct fp_port_info info;
	struct fp_port *port;

	for (u32 id = 1; (port = fp_switch_next_port(sw, id)); id = port->id + 1) {
		fp_port_get(port, &info);
		vector_push(ports, info);
	}
	return 0;
}

static int get_xconnects(struct view *view, xconnect_infos *xconnects, struct error *err)
{
	const struct fp_switch *sw = &local_of(view, view)->sw;
	const struct fp_xconnect *xc;
	struct fp_xconnect_info info;
	u64 position = 0;

	while ((xc = fp_xconnect_next(sw, &position))) {
		fp_xconnect_get(xc, &info);
		info.spec.record = NULL;
		info.spec.record_len = 0;
		vector_push(xconnects, info);
	}
	return 0;
}

static int get_rccs(struct view *view, rcc_infos *rccs, struct error *err)
{
	const struct fp_switch *sw = &local_of(view, view)->sw;
	struct fp_rcc_info info;
	struct fp_svcc *svcc;

	for (u32 id = PNNI_FIRST_RCC; (svcc = fp_svcc_next(sw, id)); id = svcc->rcc.id + 1) {
		fp_svcc_get(svcc, &info);
		vector_push(rccs, info);
	}
	return 0;
}

struct local *local_new(struct env *env, const char *name)
{
	struct local *local = xzalloc(sizeof(*local));

	local->env = env;
	local->dp = (struct datapath){
		.configure = configure,
		.port_add = port_add,
		.port_del = port_del,
		.xconnect_add = xconnect_add,
		.xconnect_del = xconnect_del,
		.send = send_packet,
		.port_role = port_role,
		.port_advertise = port_advertise,
		.rcc_add = rcc_add,
		.rcc_set = rcc_set,
		.rcc_del = rcc_del,
	};
	local->view = (struct view){
		.get_switch = get_switch,
		.get_ports = get_ports,
		.get_xconnects = get_xconnects,
		.get_rccs = get_rccs,
	};
	timer_init(&local->wake, env->scheduler, deliver_upcalls);
	fp_switch_init(&local->sw, name);
	return local;
}

void local_free(struct local *local)
{
	struct fp_port *port;

	if (!local)
		return;
	local_detach(local);
	while ((port = fp_switch_next_port(&local->sw, 1)))
		remove_port(port_of(port, fp));
	vector_free(&local->adapters);
	free(local);
}

void local_plug(struct local *local, struct adapter *adapter)
{
	vector_push(&local->adapters, adapter);
}

void local_attach(struct local *local, local_input *input, void *owner)
{
	local->input = input;
	local->owner = owner;
	fp_upcall_read_done(&local->sw);
}

void local_detach(struct local *local)
{
	local->input = NULL;
	timer_stop(&local->wake);
}

struct datapath *local_datapath(struct local *local)
{
	return &local->dp;
}

struct view *local_view(struct local *local)
{
	return &local->view;
}

struct fp_switch *local_switch(struct local *local)
{
	return &local->sw;
}
