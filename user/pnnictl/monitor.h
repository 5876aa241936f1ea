/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PNNI_PNNICTL_MONITOR_H
#define PNNI_PNNICTL_MONITOR_H

#include "command/client.h"

/* Prints the events of the kernel and of pnnid, one to a line. Returns only if that fails. */
int monitor_run(struct client *client, bool json, struct error *err);

#endif
