// SPDX-License-Identifier: GPL-2.0-only
/* Delivers echoes and received frames to the host, in order and after the latency. */
#include <linux/minmax.h>

#include "controller.h"

static void emu_can_deliver(struct emu_can *can)
{
	struct emu_can_arrival *arrival;

	for (; can->arrivals.tail != can->arrivals.head; can->arrivals.tail++) {
		arrival = &can->arrivals.ring[can->arrivals.tail % EMU_CAN_ARRIVALS];
		if (can->running && arrival->due > ktime_get()) {
			hrtimer_start(&can->arrivals.timer, arrival->due, HRTIMER_MODE_ABS_SOFT);
			return;
		}

		if (arrival->echo)
			emu_can_tx_done(can);
		else
			emu_can_rx(can, &arrival->frame);
	}
}

static enum hrtimer_restart emu_can_latency_timer(struct hrtimer *timer)
{
	struct emu_can *can = container_of(timer, struct emu_can, arrivals.timer);

	scoped_guard(spinlock_irqsave, &can->bus.node.board->lock)
		emu_can_deliver(can);

	return HRTIMER_NORESTART;
}

/* When the host would hear of something that happens now */
ktime_t emu_can_arrival_time(const struct emu_can *can)
{
	ktime_t due = ktime_add_us(ktime_get(), can->latency_us);

	if (can->arrivals.tail == can->arrivals.head)
		return due;

	return max(due, can->arrivals.ring[(can->arrivals.head - 1) % EMU_CAN_ARRIVALS].due);
}

/* Passes on a received frame or, for NULL, the echo of the oldest transmit buffer. */
void emu_can_tell_host(struct emu_can *can, const struct canfd_frame *frame)
{
	struct emu_can_arrival *arrival;

	/* Received frames leave room for every echo. */
	if (frame &&
	    can->arrivals.head - can->arrivals.tail >= EMU_CAN_ARRIVALS - EMU_CAN_TX_BUFFERS) {
		can->netdev->stats.rx_over_errors++;
		return;
	}

	arrival = &can->arrivals.ring[can->arrivals.head % EMU_CAN_ARRIVALS];
	arrival->due = emu_can_arrival_time(can);
	arrival->echo = !frame;
	if (frame)
		arrival->frame = *frame;
	can->arrivals.head++;

	emu_can_deliver(can);
}

void emu_can_latency_init(struct emu_can *can)
{
	hrtimer_setup(&can->arrivals.timer, emu_can_latency_timer, CLOCK_MONOTONIC,
		      HRTIMER_MODE_ABS_SOFT);
}
