// SPDX-License-Identifier: GPL-2.0-only
/*
 * ASL5xxx: sending, asking, and keeping the chips alive.
 *
 * can_send() succeeds even in bus-off, so a frame counts as sent when its echo
 * comes. Only a few are in flight at once, which leaves room in the interface's
 * queue for other programs, and keeps a refresh from waiting behind a frame.
 */

#include <linux/bitfield.h>
#include <linux/can/core.h>
#include <linux/can/skb.h>
#include <linux/cleanup.h>
#include <linux/delay.h>

#include "link.h"

#define ASL5XXX_WINDOW		6
/* The chips trim their clocks on our frames, and need one every 9 ms. */
#define ASL5XXX_TRIM_NS		(8 * NSEC_PER_MSEC)
/* A full queue gives no wake-up. */
#define ASL5XXX_QUEUE_RETRY_US	500
#define ASL5XXX_SEND_MS		100
/* Of silence. Replies have nearly the lowest priority there is, and wait for everyone. */
#define ASL5XXX_REPLY_MS	50

static bool asl5xxx_link_running(const struct asl5xxx_link *link)
{
	return link->ndev && netif_running(link->ndev);
}

static bool asl5xxx_link_up(const struct asl5xxx_link *link)
{
	return asl5xxx_link_running(link) && netif_carrier_ok(link->ndev) &&
	       netif_device_present(link->ndev);
}

static bool asl5xxx_use_fd(const struct asl5xxx_link *link)
{
	return link->all_fd && link->ndev && READ_ONCE(link->ndev->mtu) >= CANFD_MTU;
}

/* Whether frames go as CAN FD. One classic chip on the bus would destroy those. */
bool asl5xxx_link_fd(struct asl5xxx_link *link)
{
	bool fd = false;

	scoped_guard(spinlock_bh, &link->lock)
		fd = asl5xxx_use_fd(link);

	return fd;
}

/* Whether user space has been silent for long enough that the chips are left to limp home */
bool asl5xxx_link_starving(struct asl5xxx_link *link)
{
	u32 ms = READ_ONCE(link->starve_ms);

	return ms && ktime_ms_delta(ktime_get(), atomic64_read(&link->last_write)) >= ms;
}

static int asl5xxx_queue(struct asl5xxx_link *link, const struct canfd_frame *frame)
{
	struct canfd_frame *fd_copy;
	struct can_frame *copy;
	struct sk_buff *skb;
	int ret;

	lockdep_assert_held(&link->lock);

	if (!asl5xxx_link_up(link))
		return -ENETDOWN;

	if (asl5xxx_use_fd(link)) {
		skb = alloc_canfd_skb(link->ndev, &fd_copy);
		if (!skb)
			return -ENOMEM;

		fd_copy->can_id = frame->can_id;
		fd_copy->len = frame->len;
		fd_copy->flags |= CANFD_BRS;
		memcpy(fd_copy->data, frame->data, sizeof(fd_copy->data));
	} else {
		skb = alloc_can_skb(link->ndev, &copy);
		if (!skb)
			return -ENOMEM;

		copy->can_id = frame->can_id;
		copy->len = frame->len;
		memcpy(copy->data, frame->data, sizeof(copy->data));
	}

	ret = can_send(skb, 1);
	if (!ret)
		link->last_sent = ktime_get();

	return ret;
}

/* A broadcast would give every chip the same bypass, and end any MTP access. */
static unsigned int asl5xxx_next_refresh(const struct asl5xxx_link *link, unsigned long chips,
					 u8 flags, struct canfd_frame *frame)
{
	unsigned int address = __ffs(chips);

	if (link->bypass & BIT(address))
		flags |= ASL5XXX_BYPASS_BINNING;
	if (chips == link->chips && !(flags & ASL5XXX_MTP_MODE) &&
	    (!link->bypass || link->bypass == link->chips))
		address = ASL5XXX_BROADCAST;

	asl5xxx_refresh(frame, address, link->timeout, flags);

	return address == ASL5XXX_BROADCAST ? chips : BIT(address);
}

/* Send what is due of the refresh, if it is due by @soon. */
static void asl5xxx_feed(struct asl5xxx_link *link, ktime_t soon)
{
	struct canfd_frame frame;

	if (!link->unfed && !ktime_after(link->refresh_due, soon)) {
		link->refresh_due = ktime_add(ktime_get(), link->refresh_period);
		if (!asl5xxx_link_starving(link))
			link->unfed = link->chips;
	}

	link->unfed &= ~link->paused;

	while (link->unfed) {
		u32 fed = asl5xxx_next_refresh(link, link->unfed, 0, &frame);

		if (asl5xxx_queue(link, &frame))
			break;

		link->unfed &= ~fed;
	}
}

static ktime_t asl5xxx_keep_alive(struct asl5xxx_link *link)
{
	ktime_t now = ktime_get(), retry = ktime_add_us(now, ASL5XXX_QUEUE_RETRY_US);
	bool idle = !ktime_before(now, ktime_add_ns(link->last_sent, ASL5XXX_TRIM_NS));
	struct canfd_frame trim;

	/* If a frame must go anyway, it may as well be the next refresh. */
	asl5xxx_feed(link, idle ? ktime_add_ns(now, ASL5XXX_TRIM_NS) : now);

	if (idle && ktime_before(link->last_sent, now)) {
		asl5xxx_plain(&trim, ASL5XXX_TRIM, ASL5XXX_BROADCAST);
		if (asl5xxx_queue(link, &trim))
			return ktime_add_ns(now, ASL5XXX_TRIM_NS);
	}

	if (link->unfed)
		return retry;

	return min(ktime_add_ns(link->last_sent, ASL5XXX_TRIM_NS), link->refresh_due);
}

static enum hrtimer_restart asl5xxx_tick(struct hrtimer *timer)
{
	struct asl5xxx_link *link = container_of(timer, struct asl5xxx_link, timer);

	scoped_guard(spinlock, &link->lock)
		if (link->awake && asl5xxx_link_running(link))
			hrtimer_start(timer, asl5xxx_keep_alive(link), HRTIMER_MODE_ABS_SOFT);

	return HRTIMER_NORESTART;
}

void asl5xxx_link_init(struct asl5xxx_link *link)
{
	spin_lock_init(&link->lock);
	init_waitqueue_head(&link->wait);
	hrtimer_setup(&link->timer, asl5xxx_tick, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_SOFT);
}

/*
 * Start the keep-alive. It stops when the interface goes down, but not for
 * bus-off, whose end the kernel may tell us of a whole second late.
 */
int asl5xxx_link_wake(struct asl5xxx_link *link)
{
	int ret = -ENETDOWN;

	scoped_guard(spinlock_bh, &link->lock) {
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

static void asl5xxx_take_reply(struct asl5xxx_link *link, const struct canfd_frame *frame)
{
	unsigned int address = FIELD_GET(ASL5XXX_ID_ADDRESS, frame->can_id);
	u32 chip = BIT(address);

	if (!(link->asked & chip) || frame->len != link->question[address])
		return;

	link->asked &= ~chip;
	if (!(link->awaited & chip)) {
		/* A chip that was given up for dead is back, unless it is just very slow. */
		if (ktime_ms_delta(ktime_get(), link->asked_at) >= ASL5XXX_REPLY_MS || !link->awake)
			return;

		ledarray_check_soon(link->la);
	}

	memcpy(link->answer[address], frame->data, frame->len);
	link->awaited &= ~chip;
	link->answered |= chip;
}

/* In softirq, for any kind of frame that passes the filters */
void asl5xxx_link_receive(struct sk_buff *skb, void *data)
{
	const struct canfd_frame *frame = (const void *)skb->data;
	struct asl5xxx_link *link = data;

	if (!can_is_can_skb(skb) && !can_is_canfd_skb(skb))
		return;
	if (frame->can_id & CAN_EFF_FLAG && asl5xxx_is_upkeep(frame->can_id))
		return;

	scoped_guard(spinlock, &link->lock) {
		if (!(frame->can_id & CAN_EFF_FLAG))
			asl5xxx_take_reply(link, frame);
		else if (link->in_flight)
			link->in_flight--;
	}

	wake_up(&link->wait);
}

/* 0 if at most @most frames are in flight, -EAGAIN if more, or -ENETDOWN */
static int asl5xxx_flight(struct asl5xxx_link *link, unsigned int most)
{
	int ret = -ENETDOWN;

	scoped_guard(spinlock_bh, &link->lock)
		if (asl5xxx_link_up(link))
			ret = link->in_flight > most ? -EAGAIN : 0;

	return ret;
}

static int asl5xxx_await_echoes(struct asl5xxx_link *link, unsigned int most)
{
	int ret;

	wait_event_timeout(link->wait, asl5xxx_flight(link, most) != -EAGAIN,
			   msecs_to_jiffies(ASL5XXX_SEND_MS));

	ret = asl5xxx_flight(link, most);
	if (!ret)
		return 0;

	/* The echoes may never come. */
	scoped_guard(spinlock_bh, &link->lock)
		link->in_flight = 0;

	return ret == -EAGAIN ? -ETIMEDOUT : ret;
}

int asl5xxx_link_send(struct asl5xxx_link *link, const struct canfd_frame *frame)
{
	ktime_t deadline;
	int ret;

	ret = asl5xxx_await_echoes(link, ASL5XXX_WINDOW - 1);
	if (ret)
		return ret;

	deadline = ktime_add_ms(ktime_get(), ASL5XXX_SEND_MS);
	for (;;) {
		scoped_guard(spinlock_bh, &link->lock) {
			ret = asl5xxx_queue(link, frame);
			if (!ret && !asl5xxx_is_upkeep(frame->can_id))
				link->in_flight++;
		}
		if (ret != -ENOBUFS || ktime_after(ktime_get(), deadline))
			return ret;

		fsleep(ASL5XXX_QUEUE_RETRY_US);
	}
}

/* Wait until all that was sent has been on the wire. */
int asl5xxx_link_drain(struct asl5xxx_link *link)
{
	return asl5xxx_await_echoes(link, 0);
}

/* Refresh some chips now, in order with other frames. */
int asl5xxx_link_refresh(struct asl5xxx_link *link, unsigned long chips, u8 flags)
{
	struct canfd_frame frame;
	int ret = 0;

	while (!ret && chips) {
		scoped_guard(spinlock_bh, &link->lock)
			chips &= ~(unsigned long)asl5xxx_next_refresh(link, chips, flags, &frame);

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

/* Ask a chip for registers. Unless we @await it, its answer only prompts a check. */
int asl5xxx_link_ask(struct asl5xxx_link *link, unsigned int address, const u8 *regs,
		     enum asl5xxx_question question, bool await)
{
	struct canfd_frame frame;

	scoped_guard(spinlock_bh, &link->lock) {
		asl5xxx_read(&frame, address, asl5xxx_use_fd(link), regs, question);
		link->question[address] = question;
		link->asked_at = ktime_get();
		link->asked |= BIT(address);
		link->answered &= ~BIT(address);
		link->awaited = (link->awaited & ~BIT(address)) | (await ? BIT(address) : 0);
	}

	return asl5xxx_link_send(link, &frame);
}

/* Wait for the awaited answers, for as long as some keep coming. Later ones are dropped. */
int asl5xxx_link_gather(struct asl5xxx_link *link)
{
	int ret = asl5xxx_link_drain(link);
	u32 missing = READ_ONCE(link->awaited);

	while (!ret && missing &&
	       wait_event_timeout(link->wait, READ_ONCE(link->awaited) != missing,
				  msecs_to_jiffies(ASL5XXX_REPLY_MS)))
		missing = READ_ONCE(link->awaited);

	scoped_guard(spinlock_bh, &link->lock) {
		link->asked &= ~link->awaited;
		link->awaited = 0;
	}

	return ret;
}

/* Take a chip's answer, if it gave one. @values may be NULL. */
bool asl5xxx_link_answer(struct asl5xxx_link *link, unsigned int address, u8 *values)
{
	bool answered = false;

	scoped_guard(spinlock_bh, &link->lock) {
		answered = link->answered & BIT(address);
		link->answered &= ~BIT(address);
		if (answered && values)
			memcpy(values, link->answer[address], link->question[address]);
	}

	return answered;
}

int asl5xxx_link_read(struct asl5xxx_link *link, unsigned int address, const u8 *regs,
		      enum asl5xxx_question question, u8 *values)
{
	int ret = asl5xxx_link_ask(link, address, regs, question, true);

	ret = asl5xxx_link_gather(link) ?: ret;

	return ret ?: asl5xxx_link_answer(link, address, values) ? 0 : -ETIMEDOUT;
}
