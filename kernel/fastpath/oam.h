/* SPDX-License-Identifier: GPL-2.0 */
/* OAM loopback (I.610): F5 on a channel, and F4 on a path. Other OAM cells only pass through. */
#ifndef _PNNI_FP_OAM_H
#define _PNNI_FP_OAM_H

#include "cell.h"
#include "types.h"

struct fp_switch;
struct fp_vc;

enum fp_loopback_kind {
	FP_LOOPBACK_NONE,
	FP_LOOPBACK_REQUEST,	/* to the end point, and not to some other location */
	FP_LOOPBACK_REPLY,
};

/* A loopback cell that this switch sent. */
struct fp_probe {
	u64 sent_at;
	u32 tag;
	u32 port;		/* 0 while it is unused */
	u32 key;		/* of the end that it was sent from */
	struct fp_echo echo;
};

/* For forwarders. What @buf is to the connection that @vc is an end of. */
enum fp_loopback_kind fp_loopback_classify(const struct fp_vc *vc, const struct fp_buf *buf,
					   struct fp_label label);
/* Makes a request its own reply. */
void fp_loopback_answer(struct fp_buf *cell);
/* True if @reply, about to leave by @out, answers a cell of ours. It has then been counted. */
bool fp_loopback_claim(const struct fp_vc *out, const struct fp_buf *reply);

/* Config. */
int fp_loopback_send(struct fp_switch *sw, const struct fp_end *end, u32 *tag, const char **why);
int fp_loopback_get(struct fp_switch *sw, u32 tag, struct fp_echo *echo, const char **why);

#endif /* _PNNI_FP_OAM_H */
