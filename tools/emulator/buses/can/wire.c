// SPDX-License-Identifier: GPL-2.0-only
/*
 * The CAN bus itself: who gets it, for how long, and who hears the frame.
 *
 * A frame takes effect at its end, and the next arbitration is three bits
 * later. A host that refills its controller by then keeps the bus, and the
 * chips' replies wait.
 */
#include <linux/math64.h>
#include <linux/minmax.h>

#include "controller.h"

#define EMU_CAN_SPACE_BITS	3
/* An error frame and an error-passive sender's pause, less the end of frame they replace */
#define EMU_CAN_RETRY_BITS	14
/* Noise that was held up catches up on at most this much time. */
#define EMU_CAN_NOISE_LAG_NS	(2 * NSEC_PER_MSEC)

static u64 emu_can_bits_ns(const struct emu_can *can, unsigned int bits)
{
	return div_u64((u64)bits * NSEC_PER_SEC, can->bitrate);
}

static void emu_can_arm(struct emu_can *can, ktime_t when)
{
	if (can->running && when != KTIME_MAX)
		hrtimer_start(&can->wire.timer, when, HRTIMER_MODE_ABS_SOFT);
}

static void emu_can_next_noise(struct emu_can *can)
{
	/* Every second identifier wins arbitration against the host's, which start with 555h. */
	static const canid_t ids[] = {
		0x0a0, 0x600, 0x0cf00400 | CAN_EFF_FLAG, 0x7df, 0x321, 0x18fef100 | CAN_EFF_FLAG,
	};
	struct canfd_frame *frame = &can->noise.frame;

	frame->can_id = ids[can->noise.count % ARRAY_SIZE(ids)];
	frame->len = CAN_MAX_DLEN;
	put_unaligned_be64(can->noise.count++, frame->data);
}

static ktime_t emu_can_ready(struct emu_can *can, enum emu_can_sender sender)
{
	switch (sender) {
	case EMU_CAN_HOST:
		if (can->tx.sent == can->tx.loaded || can->stall)
			return KTIME_MAX;
		return max(emu_can_next_buffer(can)->ready, can->tx.retry);
	case EMU_CAN_CHIP:
		return can->chips ? can->ops->reply_due(can->chips) : KTIME_MAX;
	case EMU_CAN_GUEST:
		return can->guest.head != can->guest.tail ? can->guest.ready : KTIME_MAX;
	default:
		return can->noise.percent ? can->noise.ready : KTIME_MAX;
	}
}

static const struct canfd_frame *emu_can_offer(struct emu_can *can, enum emu_can_sender sender,
					       ktime_t when)
{
	switch (sender) {
	case EMU_CAN_HOST:
		return &emu_can_next_buffer(can)->frame;
	case EMU_CAN_CHIP:
		return can->ops->reply(can->chips, when);
	case EMU_CAN_GUEST:
		return &can->guest.frames[can->guest.tail % EMU_CAN_GUEST_FRAMES];
	default:
		return &can->noise.frame;
	}
}

/* A frame starts when it could have, not when the timer ran, so that lateness does not add up. */
static void emu_can_arbitrate(struct emu_can *can)
{
	const struct canfd_frame *frame, *winner = NULL;
	ktime_t ready[EMU_CAN_SENDERS], start = KTIME_MAX;

	for (int sender = 0; sender < EMU_CAN_SENDERS; sender++) {
		ready[sender] = emu_can_ready(can, sender);
		start = min(start, ready[sender]);
	}

	start = max(start, can->wire.idle);
	if (start > ktime_get()) {
		emu_can_arm(can, start);
		return;
	}

	for (int sender = 0; sender < EMU_CAN_SENDERS; sender++) {
		if (ready[sender] > start)
			continue;

		frame = emu_can_offer(can, sender, start);
		if (!winner || emu_can_priority(frame) < emu_can_priority(winner)) {
			winner = frame;
			can->wire.sender = sender;
		}
	}

	can->wire.frame = *winner;
	can->wire.start = start;
	can->wire.end = start + emu_can_frame_ns(winner, can->bitrate, can->data_bitrate);
	can->wire.idle = can->wire.end + emu_can_bits_ns(can, EMU_CAN_SPACE_BITS);
	emu_can_arm(can, can->wire.end);
}

static void emu_can_log(struct emu_can *can, const char *end)
{
	emu_log_printf(&can->bus.log, "%lld ", ktime_to_ns(can->wire.start));
	emu_can_log_frame(&can->bus.log, &can->wire.frame);
	emu_log_printf(&can->bus.log, "%s", end);
}

static void emu_can_host_frame_ends(struct emu_can *can)
{
	struct emu_can_message message = {
		.frame = &can->wire.frame,
		.bitrate = can->bitrate,
		.queued = emu_can_next_buffer(can)->queued,
		.held_up = can->tx.held_up || can->noise.percent,
	};
	struct emu_transfer t = { };
	struct emu_bus *bus = &can->bus;

	if (bus->dead || !can->chips || !can->ops->acknowledges(can->chips, can->bitrate)) {
		can->wire.idle += emu_can_bits_ns(can, EMU_CAN_RETRY_BITS);
		can->tx.retry = ktime_get();
		can->tx.held_up = true;
		return;
	}

	if (bus->fail_in && !--bus->fail_in)
		can->ops->lost(can->chips);
	else
		can->ops->receive(can->chips, &message);

	if (can->last_end)
		can->stats.max_gap_us = max(can->stats.max_gap_us,
					    ktime_us_delta(can->wire.end, can->last_end));
	can->last_end = can->wire.end;
	can->stats.fd_frames += emu_can_is_fd(message.frame);
	t.writes = can->ops->is_write(can->chips, message.frame);

	can->tx.sent++;
	emu_can_tell_host(can, NULL);
	emu_can_log(can, "");
	emu_bus_end(bus, &t, 0);
}

static void emu_can_reply_ends(struct emu_can *can)
{
	const struct canfd_frame *frame = &can->wire.frame;
	bool lost = can->lose_reply_in && !--can->lose_reply_in;
	bool heard = !lost && emu_can_hears(can, frame);
	ktime_t when = heard ? emu_can_arrival_time(can) : KTIME_MAX;

	if (!can->ops->replied(can->chips, frame, when) || !heard)
		return;

	can->stats.replies++;
	emu_can_log(can, "\n");
	emu_can_tell_host(can, frame);
}

static void emu_can_guest_frame_ends(struct emu_can *can)
{
	struct emu_board *board = can->bus.node.board;
	struct emu_can_message message = {
		.frame = &can->wire.frame,
		.bitrate = can->bitrate,
		.held_up = true,
	};

	can->guest.tail++;
	emu_can_log(can, "\n");
	if (emu_can_hears(can, message.frame))
		emu_can_tell_host(can, message.frame);

	if (can->chips) {
		board->injecting = true;
		can->ops->receive(can->chips, &message);
		board->injecting = false;
	}
}

static void emu_can_noise_ends(struct emu_can *can)
{
	u64 ns = can->wire.idle - can->wire.start;

	if (emu_can_hears(can, &can->wire.frame))
		emu_can_tell_host(can, &can->wire.frame);

	emu_can_next_noise(can);
	if (can->noise.percent)
		can->noise.ready = max_t(ktime_t, ktime_get() - EMU_CAN_NOISE_LAG_NS,
					 can->noise.ready + div_u64(ns * 100, can->noise.percent));
}

static void emu_can_frame_ends(struct emu_can *can)
{
	u64 ns;

	switch (can->wire.sender) {
	case EMU_CAN_HOST:
		emu_can_host_frame_ends(can);
		break;
	case EMU_CAN_CHIP:
		emu_can_reply_ends(can);
		break;
	case EMU_CAN_GUEST:
		emu_can_guest_frame_ends(can);
		break;
	default:
		emu_can_noise_ends(can);
	}

	ns = can->wire.idle - can->wire.start;
	can->bus.stats.clocks += DIV_ROUND_CLOSEST_ULL(ns * can->bitrate, NSEC_PER_SEC);
	can->wire.sender = EMU_CAN_NOBODY;
}

static void emu_can_advance(struct emu_can *can)
{
	if (can->wire.sender != EMU_CAN_NOBODY && ktime_get() >= can->wire.end)
		emu_can_frame_ends(can);

	if (can->bus_off_untold)
		emu_can_tell_bus_off(can);

	if (can->wire.sender == EMU_CAN_NOBODY)
		emu_can_arbitrate(can);
	else
		emu_can_arm(can, can->wire.end);
}

static enum hrtimer_restart emu_can_timer(struct hrtimer *timer)
{
	struct emu_can *can = container_of(timer, struct emu_can, wire.timer);

	scoped_guard(spinlock_irqsave, &can->bus.node.board->lock)
		emu_can_advance(can);

	return HRTIMER_NORESTART;
}

/* Call when a sender has a new frame, or a bus-off is to be reported. */
void emu_can_wire_kick(struct emu_can *can)
{
	if (can->bus_off_untold)
		emu_can_arm(can, ktime_get());
	else if (can->wire.sender == EMU_CAN_NOBODY)
		emu_can_arbitrate(can);
}

/* The controller forgets its frames, even in the middle of sending one. */
void emu_can_wire_flush(struct emu_can *can)
{
	can->tx.sent = can->tx.loaded;
	can->tx.echoed = can->tx.loaded;
	can->arrivals.tail = can->arrivals.head;
	can->tx.backlog = false;
	if (can->wire.sender == EMU_CAN_HOST)
		can->wire.sender = EMU_CAN_NOBODY;
	if (can->chips)
		can->ops->lost(can->chips);
}

void emu_can_wire_init(struct emu_can *can)
{
	can->wire.sender = EMU_CAN_NOBODY;
	emu_can_next_noise(can);
	/* On a slow virtual machine, hard timers microseconds apart make the kernel warn. */
	hrtimer_setup(&can->wire.timer, emu_can_timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_SOFT);
}
