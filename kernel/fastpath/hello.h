/* SPDX-License-Identifier: GPL-2.0 */
/* The Hello protocol (PNNI 5.6.2). All of it runs under the switch's lock. */
#ifndef _PNNI_FP_HELLO_H
#define _PNNI_FP_HELLO_H

#include "cursor.h"
#include "ids.h"

struct fp_port;
struct packet_header;

/* PNNI 5.6.2.1.1. What the controller is told of is in the port's struct fp_link. */
struct fp_hello {
	u64 hello_due;
	u64 inactivity_due;
	u64 held_until;		/* MinHelloInterval after the last Hello */
	u32 token;
	u32 ulia_sequence;
	struct fp_buf *ulia;
	struct fp_buf *remote_ulia;
};

/* PNNI 5.14.8 */
struct hello_packet {
	struct node_identity sender;
	struct node_id remote_node;
	u32 port;
	u32 remote_port;
	u16 interval_s;
	u8 version;
	u8 newest;

	/* On outside links. */
	bool has_token;
	bool has_hierarchy;
	bool has_ulia;
	u32 token;
	u32 hierarchy_sequence;
	u32 ulia_sequence;
	struct reader ancestors;	/* of struct node_identity */
	struct reader ulia;
};

/* hello_packet.c. Decoding returns what is wrong, with the offending number, or NULL. */
const char *fp_hello_decode(struct hello_packet *hello, const struct packet_header *header,
			    struct reader *r, u32 *value);
struct fp_buf *fp_hello_encode(const struct hello_packet *hello);

/* hello.c */
void fp_hello_init(struct fp_port *port);
void fp_hello_destroy(struct fp_port *port);
void fp_hello_link_up(struct fp_port *port);
void fp_hello_link_down(struct fp_port *port);
void fp_hello_receive(struct fp_port *port, const struct packet_header *header, struct reader body);
/* Takes @ulia. Each call counts as a significant change (PNNI 5.6.2.2.1). */
void fp_hello_advertise(struct fp_port *port, u32 token, struct fp_buf *ulia);
/* Sends a Hello as soon as the hold-down allows, unless the link is down. */
void fp_hello_trigger(struct fp_port *port);
bool fp_hello_is_outside(const struct fp_port *port);
u64 fp_hello_deadline(const struct fp_port *port);
void fp_hello_run(struct fp_port *port);

#endif /* _PNNI_FP_HELLO_H */
