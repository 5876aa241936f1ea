// SPDX-License-Identifier: GPL-2.0
/* The addresses and transit networks that this switch reaches, and by which ports (PNNI 5.9). */
#include "signalling/internal.h"

static struct reachable reachable_of(const struct address_spec *spec)
{
	return (struct reachable){ spec->prefix, spec->network, spec->exterior,
				   .scope = spec->scope };
}

static struct reachable host_route(const struct signalling *sig, const struct aesa *address)
{
	struct aesa routed = topology_address(sig->topology, address);

	return (struct reachable){ .prefix = prefix_of(routed.octets, PREFIX_MAX_BITS) };
}

/* PNNI 5.9.2. A node at level 104 has none. */
static bool default_summary(const struct signalling *sig, struct address_summary *summary)
{
	struct reachable own = host_route(sig, &sig->self.address);

	*summary = (struct address_summary){ .prefix = prefix_of(own.prefix.octets, MAX_LEVEL) };
	return sig->params.default_summary && sig->self.id.level < MAX_LEVEL;
}

static bool same_summary(const struct address_summary *a, const struct address_summary *b)
{
	return a->exterior == b->exterior && !prefix_compare(&a->prefix, &b->prefix);
}

static u32 find_summary(const struct signalling *sig, const struct address_summary *wanted)
{
	u32 i = 0;

	while (i < sig->summaries.len && !same_summary(&sig->summaries.at[i], wanted))
		i++;
	return i;
}

/* The caller frees it. One that is configured takes the place of the default. */
static address_summaries summaries_in_force(const struct signalling *sig)
{
	address_summaries all = {};
	struct address_summary own;

	if (default_summary(sig, &own) && find_summary(sig, &own) == sig->summaries.len)
		vector_push(&all, own);
	for (u32 i = 0; i < sig->summaries.len; i++)
		vector_push(&all, sig->summaries.at[i]);
	return all;
}

/* A port that has a PNNI neighbour is a link, and leads to no address (PNNI 5.8.1.3.1). */
static bool leads_out(const struct port *port)
{
	return port && port->link.carrier && !port->link.remote_port;
}

/* A port's own address stays when it is down, so that callers learn why, by cause 27. */
static void advertise(struct timer *timer)
{
	struct signalling *sig = container_of(timer, struct signalling, advertise);
	address_summaries summaries = summaries_in_force(sig);
	reachables list = {};

	vector_push(&list, host_route(sig, &sig->self.address));
	for (u32 id = 0; id < sig->ports.len; id++)
		if (sig->ports.at[id])
			vector_push(&list, host_route(sig, &sig->ports.at[id]->spec.address));
	for (u32 i = 0; i < sig->addresses.len; i++) {
		struct reachable address = reachable_of(&sig->addresses.at[i].spec);
		const struct port *port = port_by_id(sig, sig->addresses.at[i].port);

		if (!leads_out(port))
			continue;
		if (address.exterior) {
			address.port = port->id;
			address.outgoing = &port->exit[WAY_OUT];
			address.incoming = &port->exit[WAY_IN];
		}
		vector_push(&list, address);
	}
	reach_summarise(&list, &summaries, sig->self.id.level);
	reach_advertise(sig->routing, &list);
	vector_free(&list);
	vector_free(&summaries);
}

void addresses_changed(struct signalling *sig)
{
	timer_hasten(&sig->advertise, 0);
}

/* PNNI 5.8.5.2.3 */
void addresses_review_port(struct port *port)
{
	struct resources now[WAYS];
	bool significant = false;

	if (!port->exit)
		return;
	for (int way = 0; way < WAYS; way++) {
		now[way] = admission_offer(port, way);
		significant |= routing_significant(port->sig->routing, &port->exit[way], &now[way]);
	}
	if (!significant)
		return;
	memcpy(port->exit, now, sizeof(now));
	addresses_changed(port->sig);
}

void addresses_init(struct signalling *sig)
{
	timer_init(&sig->advertise, sig->env->scheduler, advertise);
	addresses_changed(sig);
}

void addresses_destroy(struct signalling *sig)
{
	timer_stop(&sig->advertise);
	vector_free(&sig->addresses);
	vector_free(&sig->summaries);
}

void addresses_remove_port(struct port *port)
{
	struct signalling *sig = port->sig;

	for (u32 i = sig->addresses.len; i--;)
		if (sig->addresses.at[i].port == port->id)
			vector_remove(&sig->addresses, i);
	addresses_changed(sig);
}

struct port *port_with_address(const struct signalling *sig, const struct aesa *address)
{
	for (u32 id = 0; id < sig->ports.len; id++) {
		struct port *port = sig->ports.at[id];

		if (port && !memcmp(&port->spec.address, address, sizeof(*address)))
			return port;
	}
	return NULL;
}

static bool same_network(const struct network_id *a, const struct network_id *b)
{
	return !memcmp(a, b, sizeof(*a));
}

void addresses_find(const struct signalling *sig, const struct target *target, u8 scope,
		    struct exits *exits)
{
	struct port *own = target->network.len ? NULL : port_with_address(sig, &target->address);
	struct reachable called = host_route(sig, &target->address);

	exits->count = 0;
	if (own) {
		exits->prefix = called.prefix;
		exits->ports[exits->count++] = own;
		return;
	}
	for (u32 i = 0; i < sig->addresses.len; i++) {
		const struct address_spec *spec = &sig->addresses.at[i].spec;
		struct port *port = port_by_id(sig, sig->addresses.at[i].port);

		if (!same_network(&spec->network, &target->network) || spec->scope > scope ||
		    !prefix_covers(&spec->prefix, &called.prefix) || !leads_out(port) ||
		    (exits->count && spec->prefix.bits < exits->prefix.bits))
			continue;
		if (exits->count && spec->prefix.bits > exits->prefix.bits)
			exits->count = 0;
		exits->prefix = spec->prefix;
		exits->ports[exits->count++] = port;
	}
	/* A default route is not for what is missing under a summary: the call might come back. */
	if (exits->count && !target->network.len &&
	    topology_longest(sig->topology, &target->address) > exits->prefix.bits)
		exits->count = 0;
}

static struct id_text target_text(const struct address_spec *spec)
{
	return spec->network.len ? network_text(&spec->network) : prefix_text(&spec->prefix);
}

/* Fills in @entry, and returns the index of its like or the length of the table. */
static int find_address(const struct signalling *sig, const struct address_spec *spec,
			struct static_address *entry, struct error *err)
{
	const struct port *port = port_by_name(sig, spec->port, err);
	u32 i;

	if (!port)
		return -ENOENT;
	*entry = (struct static_address){ *spec, port->id };
	entry->spec.prefix = topology_prefix(sig->topology, &spec->prefix);
	entry->spec.exterior |= spec->network.len;
	for (i = 0; i < sig->addresses.len; i++) {
		const struct static_address *other = &sig->addresses.at[i];

		if (other->port == port->id && same_network(&other->spec.network, &spec->network) &&
		    !prefix_compare(&other->spec.prefix, &entry->spec.prefix))
			break;
	}
	return i;
}

int signalling_address_add(struct signalling *sig, const struct address_spec *spec,
			   struct error *err)
{
	struct static_address entry;
	int index = find_address(sig, spec, &entry, err);
	struct port *port;

	if (index < 0)
		return index;
	if ((u32)index < sig->addresses.len)
		return fail(err, EEXIST, "port %s leads to %s already", spec->port,
			    target_text(&entry.spec).s);
	if (sig->addresses.len == MAX_ADDRESSES)
		return fail(err, ENOSPC, "the switch has its limit of %u addresses and networks",
			    MAX_ADDRESSES);
	vector_push(&sig->addresses, entry);
	port = port_by_id(sig, entry.port);
	if (entry.spec.exterior && !port->exit)
		port->exit = xzalloc(WAYS * sizeof(*port->exit));
	addresses_review_port(port);
	addresses_changed(sig);
	return 0;
}

int signalling_address_del(struct signalling *sig, const struct address_spec *spec,
			   struct error *err)
{
	struct static_address entry;
	int index = find_address(sig, spec, &entry, err);

	if (index < 0)
		return index;
	if ((u32)index == sig->addresses.len)
		return fail(err, ENOENT, "%s was not added to port %s", target_text(&entry.spec).s,
			    spec->port);
	vector_remove(&sig->addresses, index);
	addresses_changed(sig);
	return 0;
}

static const char *kind_of(const struct address_summary *summary)
{
	return summary->exterior ? "exterior" : "internal";
}

int signalling_summary_add(struct signalling *sig, struct address_summary summary,
			   struct error *err)
{
	summary.prefix = topology_prefix(sig->topology, &summary.prefix);
	if (find_summary(sig, &summary) < sig->summaries.len)
		return fail(err, EEXIST, "there is an %s summary %s already", kind_of(&summary),
			    prefix_text(&summary.prefix).s);
	if (sig->summaries.len == MAX_SUMMARIES)
		return fail(err, ENOSPC, "the switch has its limit of %u summaries", MAX_SUMMARIES);
	vector_push(&sig->summaries, summary);
	addresses_changed(sig);
	return 0;
}

int signalling_summary_del(struct signalling *sig, struct address_summary summary,
			   struct error *err)
{
	struct address_summary own;
	u32 index;

	summary.prefix = topology_prefix(sig->topology, &summary.prefix);
	index = find_summary(sig, &summary);
	if (index < sig->summaries.len) {
		vector_remove(&sig->summaries, index);
		addresses_changed(sig);
		return 0;
	}
	if (default_summary(sig, &own) && same_summary(&own, &summary))
		return fail(err, EINVAL,
			    "that is the default summary: use 'set default-summary off'");
	return fail(err, ENOENT, "there is no %s summary %s", kind_of(&summary),
		    prefix_text(&summary.prefix).s);
}

bool signalling_has_summaries(const struct signalling *sig)
{
	return sig->summaries.len;
}

static void judge(const struct signalling *sig, const address_summaries *summaries, bool up,
		  struct address_status *status)
{
	struct reachable address = reachable_of(&status->spec);
	const struct address_summary *summary = summary_covering(summaries, &address);

	if (!up)
		status->fate = FATE_PORT_DOWN;
	else if (address.scope > sig->self.id.level)
		status->fate = FATE_OUT_OF_SCOPE;
	else if (!summary)
		status->fate = FATE_ADVERTISED;
	else
		status->fate = summary->suppressed ? FATE_SUPPRESSED : FATE_SUMMARISED;
	if (summary)
		status->summary = *summary;
}

void signalling_each_address(const struct signalling *sig,
			     void (*visit)(const struct address_status *status, void *arg),
			     void *arg)
{
	address_summaries summaries = summaries_in_force(sig);

	/* No port has ID 0, so that stands for the switch. */
	for (u32 id = 0; id < max(sig->ports.len, 1U); id++) {
		const struct port *port = port_by_id(sig, id);
		struct address_status status = { .automatic = true };

		if (id && !port)
			continue;
		status.spec.prefix =
			host_route(sig, port ? &port->spec.address : &sig->self.address).prefix;
		if (port)
			memcpy(status.spec.port, port->spec.config.name, PNNI_NAME_SIZE);
		judge(sig, &summaries, true, &status);
		visit(&status, arg);
	}
	for (u32 i = 0; i < sig->addresses.len; i++) {
		struct address_status status = { .spec = sig->addresses.at[i].spec };

		judge(sig, &summaries, leads_out(port_by_id(sig, sig->addresses.at[i].port)),
		      &status);
		visit(&status, arg);
	}
	vector_free(&summaries);
}

void signalling_each_summary(const struct signalling *sig,
			     void (*visit)(const struct address_summary *summary, bool is_default,
					   void *arg),
			     void *arg)
{
	address_summaries summaries = summaries_in_force(sig);

	for (u32 i = 0; i < summaries.len; i++)
		visit(&summaries.at[i], i < summaries.len - sig->summaries.len, arg);
	vector_free(&summaries);
}
