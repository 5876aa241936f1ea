/*
 * Two adapters back to back, in a scheduler's time: what a pair of vatm.ko's is in the kernel. As
 * there, the rate is advertised and not enforced.
 */
#ifndef PNNI_DATAPATH_CABLE_H
#define PNNI_DATAPATH_CABLE_H

#include "base/env.h"
#include "datapath/adapter.h"

/* In flight in each direction. The reserved VCIs get more, so data cannot crowd out a Hello. */
#define CABLE_QUEUE_OCTETS (16 * 1024 * 1024)
#define CABLE_RESERVE_OCTETS (1024 * 1024)
/* Beyond this a switch holds user data back, which leaves room for RCCs on any VCI. */
#define CABLE_DATA_OCTETS (12 * 1024 * 1024)

struct cable_config {
	u32 device[2];
	u32 rate_cps;
	u32 delay_us;
	u32 loss_ppm; /* of whole frames */
	/* May be NULL. Sees each frame that end @from puts on the cable, also one that is lost. */
	void (*observe)(void *observer, int from, const struct frame *frame);
	void *observer;
};

struct cable;

/* It has carrier. @env gives it time and chance. */
struct cable *cable_new(struct env *env, const struct cable_config *config);
/* No port may be left on either end. */
void cable_free(struct cable *cable);

/* @end is 0 or 1. Give it to local_plug(), or set its holder and call its transmit(). */
struct adapter *cable_end(struct cable *cable, int end);
/* Frames in flight are lost with the carrier. */
void cable_set_carrier(struct cable *cable, bool carrier);
void cable_set_loss(struct cable *cable, u32 loss_ppm);
u32 cable_in_flight(const struct cable *cable);

#endif
