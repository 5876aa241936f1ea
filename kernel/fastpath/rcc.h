/* SPDX-License-Identifier: GPL-2.0 */
/* The routing control channel (PNNI 5.5). All of it runs under the switch's lock. */
#ifndef _PNNI_FP_RCC_H
#define _PNNI_FP_RCC_H

#include "table.h"

#define FP_RCC_QUEUE_PACKETS	256	/* for each priority, on the way out */

enum fp_rcc_priority {
	FP_RCC_HELLO,
	FP_RCC_ACK,
	FP_RCC_OTHER,
	FP_RCC_PRIORITIES
};

struct fp_rcc {
	struct fp_vc vc;
	struct fp_bufq queue[FP_RCC_PRIORITIES];
	/* The theoretical arrival times of the contract's two leaky buckets. */
	u64 peak_due_ns;
	u64 sustained_due_ns;
};

void fp_rcc_init(struct fp_port *port);
/* Takes @buf. */
void fp_rcc_receive(struct fp_port *port, struct fp_buf *buf);
/* Counts and logs a packet that is dropped for being wrong. */
void fp_rcc_reject(struct fp_port *port, const char *reason, u32 value);
/* Sends a copy of the controller's packet. */
int fp_rcc_send(struct fp_port *port, const void *data, u32 len, const char **why);
/* Takes @buf, in the place of any Hello that still waits. */
void fp_rcc_send_hello(struct fp_port *port, struct fp_buf *buf);
/* Drops, in both directions, what belonged to an adjacency that has ended. */
void fp_rcc_purge(struct fp_port *port);
u64 fp_rcc_deadline(struct fp_port *port);
void fp_rcc_run(struct fp_port *port);

#endif /* _PNNI_FP_RCC_H */
