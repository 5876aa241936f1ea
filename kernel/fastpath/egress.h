/* SPDX-License-Identifier: GPL-2.0 */
/* User data that waits for room in a port's adapter. */
#ifndef _PNNI_FP_EGRESS_H
#define _PNNI_FP_EGRESS_H

#include "cell.h"
#include "types.h"

struct fp_port;
struct fp_vc;

#define FP_SERVICES		(PNNI_SERVICE_CBR + 1)

/* In whole buffers. No frame may begin beyond this, in each service category. */
#define FP_EGRESS_OCTETS	(1024 * 1024)
/* The cells of a frame that has begun may fill this. */
#define FP_EGRESS_TAIL_OCTETS	(2 * FP_EGRESS_OCTETS)
/* No tagged frame may begin beyond this, in all categories together. */
#define FP_EGRESS_TAGGED_OCTETS	(FP_EGRESS_OCTETS / 4)

/* Only an end with frame discard tells apart the cells of a frame. */
enum fp_part {
	FP_PART_WHOLE,
	FP_PART_FIRST,
	FP_PART_MIDDLE,
	FP_PART_LAST,
};

/* What is being discarded of the frame whose cells are leaving by a channel. */
enum fp_cut {
	FP_CUT_NONE,
	FP_CUT_ALL,		/* early packet discard */
	FP_CUT_TAIL,		/* partial packet discard: the last cell still ends the frame */
};

struct fp_egress {
	/* Protects the rest, and nests inside the switch's. @total is also read without it. */
	struct fp_lock lock;
	u32 total;
	u32 octets[FP_SERVICES];
	struct fp_bufq queue[FP_SERVICES];
};

void fp_egress_init(struct fp_egress *egress);
/* Takes @buf. For forwarders, which do not hold the switch's lock. */
void fp_egress_send(struct fp_vc *out, struct fp_buf *buf, struct fp_label label,
		    enum fp_part part);
/* Under the switch's lock. Sends what the adapter has room for. */
void fp_egress_run(struct fp_port *port);
/* Config. Drops what waits to leave by @vc, and lets nothing more wait. */
void fp_egress_close(struct fp_vc *vc);

#endif /* _PNNI_FP_EGRESS_H */
