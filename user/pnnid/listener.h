/* SPDX-License-Identifier: GPL-2.0 */
/* The control socket's place in the file system. */
#ifndef PNNI_PNNID_LISTENER_H
#define PNNI_PNNID_LISTENER_H

#include <sys/stat.h>
#include <sys/un.h>

#include "pnnid/pnnid.h"

struct listener {
	int fd;
	struct sockaddr_un address;
	struct sockaddr_un draft; /* where it listens until it is published */
	struct stat file;	  /* all zeros until it is bound */
};

/* Close it after a failure too. */
int listener_open(struct listener *listener, const struct options *options, struct error *err);
/* Whoever sees the socket appear can connect to it. */
int listener_publish(struct listener *listener, struct error *err);
void listener_close(struct listener *listener);

#endif
