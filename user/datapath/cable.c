// SPDX-License-Identifier: GPL-2.0
#include "datapath/cable.h"

#include <linux/pnni.h>

#define MILLION 1000000

/* One end, and what it has sent that has yet to arrive. */
struct cable_side {
	struct adapter adapter;
	struct cable *cable;
	struct fp_bufq queue;
	u32 octets;
	struct timer arrival;
};

struct cable {
	struct env *env;
	struct cable_config config;
	struct cable_side side[2];
};

struct flight {
	struct frame frame;
	u64 due;
};

static_assert(sizeof(struct flight) <= sizeof(((struct fp_buf *)0)->cb), "it rides in the buffer");

static struct flight *flight_of(struct fp_buf *buf)
{
	return fp_buf_cb(buf);
}

static int index_of(const struct cable_side *side)
{
	return side - side->cable->side;
}

static void arrive(struct timer *timer)
{
	struct cable_side *side = container_of(timer, struct cable_side, arrival);
	struct fp_buf *buf = fp_bufq_pop(&side->queue), *next = fp_bufq_first(&side->queue);

	side->octets -= fp_buf_size(buf);
	if (next)
		timer_start_at(timer, flight_of(next)->due);
	adapter_deliver(cable_end(side->cable, !index_of(side)), flight_of(buf)->frame);
}

static int admit(const struct cable_side *side, const struct frame *frame)
{
	u32 limit = CABLE_QUEUE_OCTETS;

	if (!side->adapter.carrier)
		return -ENETDOWN;
	if (frame->vci < PNNI_MIN_USER_VCI)
		limit += CABLE_RESERVE_OCTETS;
	return side->octets + fp_buf_size(frame->buf) > limit ? -ENOBUFS : 0;
}

static bool has_room(struct adapter *adapter, u32 size)
{
	return container_of(adapter, struct cable_side, adapter)->octets + size <=
	       CABLE_DATA_OCTETS;
}

static bool is_lost(struct cable *cable)
{
	return cable->config.loss_ppm &&
	       ((u64)env_random(cable->env) * MILLION) >> 32 < cable->config.loss_ppm;
}

static int transmit(struct adapter *adapter, struct frame frame)
{
	struct cable_side *side = container_of(adapter, struct cable_side, adapter);
	struct cable *cable = side->cable;
	u64 due = env_now(cable->env) + cable->config.delay_us;
	int ret = admit(side, &frame);

	if (!ret && cable->config.observe)
		cable->config.observe(cable->config.observer, index_of(side), &frame);
	if (ret || is_lost(cable)) {
		fp_buf_free(frame.buf);
		return ret;
	}
	*flight_of(frame.buf) = (struct flight){ .frame = frame, .due = due };
	side->octets += fp_buf_size(frame.buf);
	fp_bufq_push(&side->queue, frame.buf);
	timer_hasten(&side->arrival, due);
	return 0;
}

struct cable *cable_new(struct env *env, const struct cable_config *config)
{
	struct cable *cable = xzalloc(sizeof(*cable));

	cable->env = env;
	cable->config = *config;
	for (int i = 0; i < 2; i++) {
		struct cable_side *side = &cable->side[i];

		side->cable = cable;
		side->adapter = (struct adapter){
			.device = config->device[i],
			.rate_cps = config->rate_cps,
			.max_vpi = PNNI_MAX_VPI,
			.max_vci = 0xffff,
			.carrier = true,
			.transmit = transmit,
			.has_room = has_room,
		};
		fp_bufq_init(&side->queue);
		timer_init(&side->arrival, env->scheduler, arrive);
	}
	return cable;
}

static void empty(struct cable *cable)
{
	for (int i = 0; i < 2; i++) {
		timer_stop(&cable->side[i].arrival);
		fp_bufq_purge(&cable->side[i].queue);
		cable->side[i].octets = 0;
	}
}

void cable_free(struct cable *cable)
{
	if (!cable)
		return;
	empty(cable);
	free(cable);
}

struct adapter *cable_end(struct cable *cable, int end)
{
	return &cable->side[end].adapter;
}

void cable_set_carrier(struct cable *cable, bool carrier)
{
	if (cable_end(cable, 0)->carrier == carrier)
		return;
	empty(cable);
	for (int i = 0; i < 2; i++)
		adapter_set_carrier(cable_end(cable, i), carrier);
}

void cable_set_loss(struct cable *cable, u32 loss_ppm)
{
	cable->config.loss_ppm = loss_ppm;
}

u32 cable_in_flight(const struct cable *cable)
{
	return fp_bufq_len(&cable->side[0].queue) + fp_bufq_len(&cable->side[1].queue);
}
