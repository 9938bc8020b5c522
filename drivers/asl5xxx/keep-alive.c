// SPDX-License-Identifier: GPL-2.0-only
/* ASL5xxx: the timer that refreshes the chips' watchdogs and keeps their clocks trimmed. */

#include <linux/can/dev.h>
#include <linux/cleanup.h>
#include <linux/minmax.h>

#include "link.h"

/* The chips trim their clocks on our frames, and need one every 9 ms. */
#define ASL5XXX_TRIM_NS		(8 * NSEC_PER_MSEC)

/* Whether user space has been silent for long enough that the chips are left to limp home */
bool asl5xxx_link_starving(struct asl5xxx_link *link)
{
	u32 ms = READ_ONCE(link->starve_ms);

	return ms && ktime_ms_delta(ktime_get(), atomic64_read(&link->last_write)) >= ms;
}

/* Choose the shortest timeout that the link can keep, from the wanted one up. */
static void asl5xxx_fit_timeout(struct asl5xxx_link *link)
{
	struct can_priv *priv = NULL;
	u32 bitrate = 0, data_bitrate = 0;

	if (IS_ENABLED(CONFIG_CAN_NETLINK))
		priv = safe_candev_priv(link->ndev);
	if (priv) {
		bitrate = priv->bittiming.bitrate;
		data_bitrate = can_fd_bittiming(priv).bitrate;
	}

	WRITE_ONCE(link->frame_us, asl5xxx_frame_us(bitrate, data_bitrate, asl5xxx_use_fd(link)));
	link->timeout = max(link->wanted_timeout,
			    asl5xxx_shortest_timeout(link->frame_us, link->round_trip_us));
	/* A serial adapter does not echo, so any number of frames may wait before a refresh. */
	if (priv && !(link->ndev->flags & IFF_ECHO))
		link->timeout = ASL5XXX_TIMEOUTS - 1;

	if (link->timeout <= max(link->wanted_timeout, link->longest_logged))
		return;

	link->longest_logged = link->timeout;
	dev_warn(link->la->dev,
		 "%s is too slow for nxp,limp-home-timeout-us = <%u>, so using %u (a frame takes up to %u us, an echo %u us)\n",
		 link->ndev->name, asl5xxx_timeouts_us[link->wanted_timeout],
		 asl5xxx_timeouts_us[link->timeout], link->frame_us, link->round_trip_us);
}

/*
 * Build one watchdog refresh, and return the chips that it reaches. It is a broadcast if
 * @chips is all of them and they agree on the binning bypass, which it overwrites.
 * Otherwise it goes to the first of @chips: a broadcast would also end an MTP access.
 */
static u32 asl5xxx_next_refresh(const struct asl5xxx_link *link, unsigned long chips,
				struct canfd_frame *frame)
{
	unsigned int address = __ffs(chips);
	bool bypass = link->bypass & BIT(address);

	if (chips == link->chips && (!link->bypass || link->bypass == link->chips))
		address = ASL5XXX_BROADCAST;

	asl5xxx_refresh(frame, address, link->timeout, bypass);

	return address == ASL5XXX_BROADCAST ? chips : BIT(address);
}

/* Start a round of watchdog refreshes if one is due by @soon, and queue those still unsent. */
static void asl5xxx_feed(struct asl5xxx_link *link, ktime_t now, ktime_t soon)
{
	struct canfd_frame frame;

	/* A refresh may exceed the window by one frame, or a stream of updates would starve it. */
	if (!link->unfed && !ktime_after(link->refresh_due, soon) &&
	    asl5xxx_in_flight(link) <= ASL5XXX_WINDOW) {
		asl5xxx_fit_timeout(link);
		link->refresh_due = ktime_add_us(now, asl5xxx_refresh_us(link->timeout));
		if (!asl5xxx_link_starving(link) &&
		    ktime_before(now, atomic64_read(&link->feed_until)))
			link->unfed = link->chips;
	}

	link->unfed &= ~link->paused;

	while (link->unfed) {
		u32 fed = asl5xxx_next_refresh(link, link->unfed, &frame);

		if (asl5xxx_queue(link, &frame))
			break;

		link->unfed &= ~fed;
	}
}

static void asl5xxx_trim(struct asl5xxx_link *link)
{
	struct canfd_frame frame;

	asl5xxx_plain(&frame, ASL5XXX_TRIM, ASL5XXX_BROADCAST);
	asl5xxx_queue(link, &frame);
}

/* Returns when to be called again. */
static ktime_t asl5xxx_keep_alive(struct asl5xxx_link *link, ktime_t now)
{
	bool idle = !ktime_before(now, ktime_add_ns(link->last_sent, ASL5XXX_TRIM_NS));
	ktime_t later = ktime_add_ns(now, ASL5XXX_TRIM_NS);
	bool up = asl5xxx_link_up(link);

	/* Poll the carrier: the notifier may report the end of a bus-off a whole second late. */
	if (up && link->was_down)
		ledarray_check_soon(link->la);
	link->was_down = !up;
	if (!up) {
		asl5xxx_write_off(link);
		return later;
	}

	if (asl5xxx_in_flight(link) && ktime_ms_delta(now, link->last_progress) >= ASL5XXX_STALL_MS)
		link->stalled = true;

	/*
	 * Either the frames in flight are stuck, or only their echoes were lost. Send one
	 * more frame to find out, unless the interface's queue is stopped.
	 */
	if (link->stalled) {
		if (!netif_xmit_stopped(netdev_get_tx_queue(link->ndev, 0)))
			asl5xxx_trim(link);
		return later;
	}

	/* If a frame is due anyway to trim the clocks, send the next refresh early in its place. */
	asl5xxx_feed(link, now, idle ? later : now);

	if (idle && ktime_before(link->last_sent, now)) {
		if (asl5xxx_in_flight(link) < ASL5XXX_WINDOW - 1)
			asl5xxx_trim(link);
	} else {
		later = ktime_add_ns(link->last_sent, ASL5XXX_TRIM_NS);
	}

	if (!link->unfed && ktime_after(link->refresh_due, now))
		return min(later, link->refresh_due);

	/* The refresh is waiting for room. Retry soon, unless the link has long been stuck. */
	if (ktime_ms_delta(now, link->last_sent) >= ASL5XXX_STALL_MS)
		return later;

	return ktime_add_us(now, ASL5XXX_QUEUE_RETRY_US);
}

static enum hrtimer_restart asl5xxx_tick(struct hrtimer *timer)
{
	struct asl5xxx_link *link = container_of(timer, struct asl5xxx_link, timer);

	scoped_guard(spinlock, &link->lock)
		if (link->awake && asl5xxx_link_running(link))
			hrtimer_start(timer, asl5xxx_keep_alive(link, ktime_get()),
				      HRTIMER_MODE_ABS_SOFT);

	return HRTIMER_NORESTART;
}

void asl5xxx_link_init(struct asl5xxx_link *link)
{
	spin_lock_init(&link->lock);
	init_waitqueue_head(&link->wait);
	hrtimer_setup(&link->timer, asl5xxx_tick, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_SOFT);
	link->timeout = ASL5XXX_TIMEOUTS - 1;
}

/* Start the keep-alive. It stops when the interface goes down, but not for bus-off. */
int asl5xxx_link_wake(struct asl5xxx_link *link)
{
	int ret = -ENETDOWN;

	scoped_guard(spinlock_bh, &link->lock) {
		/* A CAN controller drops its queued frames in suspend, so expect no echoes. */
		if (!link->awake)
			asl5xxx_write_off(link);

		link->awake = true;
		if (!hrtimer_is_queued(&link->timer))
			hrtimer_start(&link->timer, ktime_get(), HRTIMER_MODE_ABS_SOFT);
		if (asl5xxx_link_up(link))
			ret = 0;
	}

	return ret;
}

void asl5xxx_link_rest(struct asl5xxx_link *link)
{
	scoped_guard(spinlock_bh, &link->lock)
		link->awake = false;

	hrtimer_cancel(&link->timer);
}

/* Refresh some chips now, in order with other frames. */
int asl5xxx_link_refresh(struct asl5xxx_link *link, unsigned long chips)
{
	struct canfd_frame frame;
	int ret = 0;

	while (!ret && chips) {
		scoped_guard(spinlock_bh, &link->lock)
			chips &= ~(unsigned long)asl5xxx_next_refresh(link, chips, &frame);

		ret = asl5xxx_link_send(link, &frame);
	}

	return ret;
}

/* Put a chip into &asl5xxx_link.paused or &asl5xxx_link.bypass, or take it out. */
void asl5xxx_link_assign(struct asl5xxx_link *link, u32 *set, unsigned int address, bool value)
{
	spin_lock_bh(&link->lock);
	*set = value ? *set | BIT(address) : *set & ~BIT(address);
	spin_unlock_bh(&link->lock);
}
