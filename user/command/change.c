// SPDX-License-Identifier: GPL-2.0
/* The commands that add, delete and restart a switch's ports and connections. */
#include "command/table.h"

int run_port_add(struct job *job, struct error *err)
{
	return controller_port_add(job->target.controller, &job->request->port, err);
}

int run_port_del(struct job *job, struct error *err)
{
	return controller_port_del(job->target.controller, job->request->name, err);
}

int run_port_restart(struct job *job, struct error *err)
{
	return signalling_port_restart(job->target.controller->signalling, job->request->name, err);
}

int run_xconnect_add(struct job *job, struct error *err)
{
	return signalling_xconnect_add(job->target.controller->signalling, job->request->ends, err);
}

int run_xconnect_del(struct job *job, struct error *err)
{
	return signalling_xconnect_del(job->target.controller->signalling, job->request->ends, err);
}

int run_spvc_add(struct job *job, struct error *err)
{
	const struct request *request = job->request;
	struct spvc_spec spec = request->spvc;

	spec.traffic = request->contract.traffic;
	if (*request->peer_port)
		spec.called = port_address(&spec.called, request->peer_port);
	if (!request->has_peer_vc)
		spec.peer_vc = spec.local.vc;
	spec.any_peer_vc = !spec.peer_vc.vci;
	return signalling_spvc_add(job->target.controller->signalling, &spec, err);
}

int run_spvc_del(struct job *job, struct error *err)
{
	return signalling_spvc_del(job->target.controller->signalling, job->request->name, err);
}

int run_spvc_restart(struct job *job, struct error *err)
{
	return signalling_spvc_restart(job->target.controller->signalling, job->request->name, err);
}
