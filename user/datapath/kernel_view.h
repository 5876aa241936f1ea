/* SPDX-License-Identifier: GPL-2.0 */
/* The switches of pnni.ko, for an onlooker. Reading them needs no privilege. */
#ifndef PNNI_DATAPATH_KERNEL_VIEW_H
#define PNNI_DATAPATH_KERNEL_VIEW_H

#include "datapath/view.h"

typedef VECTOR(struct switch_info) switch_infos;

/* Asks the kernel nothing until it is read. */
struct view *kernel_view_new(const char *switch_name);
void kernel_view_free(struct view *view);

/* In the order of name. */
int kernel_get_switches(switch_infos *switches, struct error *err);
int kernel_switch_del(const char *name, struct error *err);

#endif
