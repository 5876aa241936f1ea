/* SPDX-License-Identifier: GPL-2.0 */
/* The inside of controller/. */
#ifndef PNNI_CONTROLLER_PORT_H
#define PNNI_CONTROLLER_PORT_H

#include "controller/controller.h"

struct controller_port {
	struct controller *ctl;
	u32 id;
	struct port_spec spec;
	struct fp_link link;
	struct ilmi *ilmi; /* NULL on a port of type pvc or iisp */
};

void port_start_ilmi(struct controller_port *port);

#endif
