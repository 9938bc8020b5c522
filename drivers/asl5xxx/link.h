/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The CAN link to a bus of ASL5xxx chips.
 *
 * An "echo" is the copy of one of our frames that the interface loops back once it has
 * sent it; until then the frame is "in flight". A "refresh" restarts a chip's watchdog,
 * which otherwise puts the chip in limp home. The "keep-alive" is the timer that sends
 * refreshes, and the frames on which the chips trim their clocks.
 */

#ifndef ASL5XXX_LINK_H
#define ASL5XXX_LINK_H

#include <linux/hrtimer.h>
#include <linux/minmax.h>
#include <linux/netdevice.h>
#include <linux/notifier.h>
#include <linux/spinlock.h>
#include <linux/wait.h>

#include "../core/ledarray.h"
#include "math.h"
#include "wire.h"

/* How soon to try a full queue again, since it gives no wake-up */
#define ASL5XXX_QUEUE_RETRY_US	500
/* With no echo for this long, the link has stalled. */
#define ASL5XXX_STALL_MS	100

/*
 * A reply has nothing to match it with its request but its length, so each kind
 * of request asks for a different number of registers. None asks for eight, which
 * is what other users of these IDs, such as OBD, send.
 */
enum asl5xxx_question {
	ASL5XXX_ASK_DUTY = 2,
	ASL5XXX_ASK_MTP_MODE = 3,
	ASL5XXX_ASK_MTP_RESULT = 5,
	ASL5XXX_ASK_STATUS = 7,
};

/**
 * struct asl5xxx_link - the interface, the frames in flight, and the keep-alive
 * @la: the controller, to be told when there is something to check
 * @node: the CAN controller's node, or NULL
 * @name: the interface's name, if there is no @node
 * @chips: the addresses that are described
 * @all_fd: every one of them takes CAN FD
 * @wanted_timeout: the code of the limp-home timeout that the firmware asks for
 * @notifier: follows the interface
 * @moving: under RTNL: our interface, on its way to another namespace
 * @supplier: under RTNL: a device link, so that the CAN controller suspends after us
 * @last_write: when user space last wrote a level
 * @starve_ms: limp_home_after_ms: how long after @last_write the refresh stops, or 0
 * @feed_until: KTIME_MAX, or when the refresh stops because updates are failing
 * @lock: guards all from here on; taken in softirqs
 * @ndev: the interface, or NULL; changed under RTNL too
 * @awake: the keep-alive may run, and events may trigger a health check
 * @queued: counts the frames given to the interface
 * @echoed: counts those that it has sent, or has lost
 * @last_awaited: @queued, after the last frame that was not the keep-alive's
 * @last_sent: when the last frame was queued
 * @last_progress: the last echo, or when a frame was queued with none in flight
 * @timing: the next echo is to be timed: its frame is short, and waited behind no other
 * @round_trip_us: how long such an echo takes, or 0 if none has come yet
 * @stalled: echoes have stopped, so only the keep-alive may send, until one comes
 * @timer: the keep-alive
 * @was_down: its last run found the interface without its carrier
 * @frame_us: the longest that a frame takes at the interface's bit rate
 * @timeout: the code of the limp-home timeout in use
 * @longest_logged: the highest @timeout that has been warned about
 * @refresh_due: when the next refresh is
 * @unfed: the chips that the current round of refreshes has yet to reach
 * @paused: the chips that get no refresh, since it would end their MTP access
 * @bypass: the chips that bypass binning
 * @asked: chips with a request open
 * @awaited: those of them that somebody waits for
 * @answered: chips that have answered their last request in time
 * @cut_short: the link failed with requests open, whose replies may still come
 * @asked_at: when the last request was queued
 * @asked_after: @queued, before each chip's request
 * @question: what each chip was asked
 * @answer: what it said
 * @wait: woken by echoes, replies and a lost interface
 */
struct asl5xxx_link {
	struct ledarray *la;
	struct fwnode_handle *node;
	const char *name;
	u32 chips;
	bool all_fd;
	u8 wanted_timeout;
	struct notifier_block notifier;
	const struct net_device *moving;
	struct device_link *supplier;
	atomic64_t last_write;
	u32 starve_ms;
	atomic64_t feed_until;

	spinlock_t lock; /* see above */
	struct net_device *ndev;
	bool awake;

	u32 queued;
	u32 echoed;
	u32 last_awaited;
	ktime_t last_sent;
	ktime_t last_progress;
	bool timing;
	u32 round_trip_us;
	bool stalled;

	struct hrtimer timer;
	bool was_down;
	u32 frame_us;
	u8 timeout;
	u8 longest_logged;
	ktime_t refresh_due;
	unsigned long unfed;
	u32 paused;
	u32 bypass;

	u32 asked;
	u32 awaited;
	u32 answered;
	bool cut_short;
	ktime_t asked_at;
	u32 asked_after[ASL5XXX_MAX_CHIPS];
	u8 question[ASL5XXX_MAX_CHIPS];
	u8 answer[ASL5XXX_MAX_CHIPS][CAN_MAX_DLEN];
	wait_queue_head_t wait;
};

/*
 * Whether there is time to refresh each chip with a frame of its own, as an MTP access or
 * a binning bypass needs. Each frame may have to wait for the echo of the one before, and
 * together they must leave room for other frames.
 */
static inline bool asl5xxx_link_can_single_out(const struct asl5xxx_link *link)
{
	u32 each_us = max_t(u32, USEC_PER_MSEC, 2 * READ_ONCE(link->round_trip_us));

	return link->wanted_timeout == ASL5XXX_TIMEOUTS - 1 ||
	       hweight32(link->chips) * each_us <= asl5xxx_refresh_us(link->wanted_timeout);
}

/* The caller holds &asl5xxx_link.lock for these three. */

static inline u32 asl5xxx_in_flight(const struct asl5xxx_link *link)
{
	return link->queued - link->echoed;
}

static inline bool asl5xxx_link_running(const struct asl5xxx_link *link)
{
	return link->ndev && netif_running(link->ndev);
}

static inline bool asl5xxx_link_up(const struct asl5xxx_link *link)
{
	return asl5xxx_link_running(link) && netif_carrier_ok(link->ndev) &&
	       netif_device_present(link->ndev);
}

/* link.c, with the lock held */
bool asl5xxx_use_fd(const struct asl5xxx_link *link);
int asl5xxx_queue(struct asl5xxx_link *link, const struct canfd_frame *frame);
void asl5xxx_write_off(struct asl5xxx_link *link);
void asl5xxx_take_echo(struct asl5xxx_link *link);
void asl5xxx_passed(struct asl5xxx_link *link, u32 queued);

/* link.c */
bool asl5xxx_link_fd(struct asl5xxx_link *link);
int asl5xxx_link_send(struct asl5xxx_link *link, const struct canfd_frame *frame);
int asl5xxx_link_write(struct asl5xxx_link *link, unsigned int address, const u8 *pairs,
		       unsigned int count);
int asl5xxx_link_drain(struct asl5xxx_link *link);

/* ask.c */
void asl5xxx_take_reply(struct asl5xxx_link *link, const struct canfd_frame *frame);
int asl5xxx_link_ask(struct asl5xxx_link *link, unsigned int address, const u8 *regs,
		     enum asl5xxx_question question, bool await);
int asl5xxx_link_gather(struct asl5xxx_link *link);
bool asl5xxx_link_answer(struct asl5xxx_link *link, unsigned int address, u8 *values);
int asl5xxx_link_read(struct asl5xxx_link *link, unsigned int address, const u8 *regs,
		      enum asl5xxx_question question, u8 *values);

/* keep-alive.c */
void asl5xxx_link_init(struct asl5xxx_link *link);
int asl5xxx_link_wake(struct asl5xxx_link *link);
void asl5xxx_link_rest(struct asl5xxx_link *link);
bool asl5xxx_link_starving(struct asl5xxx_link *link);
int asl5xxx_link_refresh(struct asl5xxx_link *link, unsigned long chips);
void asl5xxx_link_assign(struct asl5xxx_link *link, u32 *set, unsigned int address, bool value);

/* netdev.c */
int devm_asl5xxx_link_follow(struct asl5xxx_link *link);

#endif /* ASL5XXX_LINK_H */
