/* SPDX-License-Identifier: GPL-2.0 */
/* The events of one switch in pnni.ko, which need not exist yet. Anyone may listen. */
#ifndef PNNI_DATAPATH_WATCH_H
#define PNNI_DATAPATH_WATCH_H

#include "datapath/view.h"

enum change {
	CHANGE_ADDED,
	CHANGE_CHANGED,
	CHANGE_DELETED,
};

struct watcher {
	void (*port)(struct watcher *watcher, enum change change, const struct fp_port_info *info);
	void (*xconnect)(struct watcher *watcher, enum change change,
			 const struct fp_xconnect_info *info);
};

struct watch;

/* NULL if it fails. */
struct watch *watch_open(const char *switch_name, struct watcher *watcher, struct error *err);
void watch_close(struct watch *watch);

int watch_fd(const struct watch *watch);
/*
 * Tells the watcher of some of what has come, and never blocks. -ENOBUFS means that events were
 * lost: those from before are dropped too, so whatever is read next is no older than this call.
 */
int watch_read(struct watch *watch, struct error *err);

#endif
