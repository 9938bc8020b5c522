// SPDX-License-Identifier: GPL-2.0-only
/*
 * ASL5xxx: sending frames, and counting those in flight.
 *
 * can_send() succeeds even in bus-off, so a frame counts as sent when its echo
 * comes. A frame that nobody acknowledges cannot be taken back: it goes out when
 * the outage ends, however much later. So only a few are ever in flight.
 */

#include <linux/can/core.h>
#include <linux/can/skb.h>
#include <linux/cleanup.h>
#include <linux/delay.h>
#include <linux/minmax.h>

#include "link.h"

/* Other traffic delays some echoes, so one echo raises @round_trip_us by at most this. */
#define ASL5XXX_ROUND_TRIP_STEP_US	20

/* Whether frames go as CAN FD. One classic chip on the bus would destroy those. */
bool asl5xxx_use_fd(const struct asl5xxx_link *link)
{
	return link->all_fd && link->ndev && READ_ONCE(link->ndev->mtu) >= CANFD_MTU;
}

static struct sk_buff *asl5xxx_skb(struct asl5xxx_link *link, const struct canfd_frame *frame)
{
	struct canfd_frame *fd_copy;
	struct can_frame *copy;
	struct sk_buff *skb;

	if (asl5xxx_use_fd(link)) {
		skb = alloc_canfd_skb(link->ndev, &fd_copy);
		if (!skb)
			return NULL;

		fd_copy->can_id = frame->can_id;
		fd_copy->len = frame->len;
		fd_copy->flags |= CANFD_BRS;
		memcpy(fd_copy->data, frame->data, sizeof(fd_copy->data));
	} else {
		skb = alloc_can_skb(link->ndev, &copy);
		if (!skb)
			return NULL;

		copy->can_id = frame->can_id;
		copy->len = frame->len;
		memcpy(copy->data, frame->data, sizeof(copy->data));
	}

	return skb;
}

/* Give a frame to the interface, however many are in flight. */
int asl5xxx_queue(struct asl5xxx_link *link, const struct canfd_frame *frame)
{
	struct sk_buff *skb;
	int ret;

	lockdep_assert_held(&link->lock);

	if (!asl5xxx_link_up(link))
		return -ENETDOWN;

	skb = asl5xxx_skb(link, frame);
	if (!skb)
		return -ENOMEM;

	ret = can_send(skb, 1);
	if (ret)
		return ret;

	link->last_sent = ktime_get();
	if (!asl5xxx_in_flight(link)) {
		link->last_progress = link->last_sent;
		link->timing = frame->len <= 1;
	}
	link->queued++;

	return 0;
}

/* Stop expecting echoes of the frames in flight: the interface may have dropped them. */
void asl5xxx_write_off(struct asl5xxx_link *link)
{
	link->echoed = link->queued;
	link->timing = false;
	link->stalled = false;
}

void asl5xxx_take_echo(struct asl5xxx_link *link)
{
	ktime_t now = ktime_get();

	if (link->stalled) {
		asl5xxx_write_off(link);
		if (link->awake)
			ledarray_check_soon(link->la);
	}

	if (link->timing) {
		u32 us = ktime_us_delta(now, link->last_progress) + 1;

		link->round_trip_us = !link->round_trip_us ? us :
				      min(us, link->round_trip_us + ASL5XXX_ROUND_TRIP_STEP_US);
	}

	link->timing = false;
	link->last_progress = now;
	if (asl5xxx_in_flight(link))
		link->echoed++;
}

/* A reply has shown that the first @queued frames were sent, even if an echo was lost. */
void asl5xxx_passed(struct asl5xxx_link *link, u32 queued)
{
	if (queued - link->echoed <= asl5xxx_in_flight(link))
		link->echoed = queued;
}

bool asl5xxx_link_fd(struct asl5xxx_link *link)
{
	bool fd = false;

	scoped_guard(spinlock_bh, &link->lock)
		fd = asl5xxx_use_fd(link);

	return fd;
}

/*
 * Queue @frame if the window has room. With no frame, see whether the last one that
 * was queued here has been echoed. Returns -EAGAIN if the caller has to wait.
 */
static int asl5xxx_try(struct asl5xxx_link *link, const struct canfd_frame *frame)
{
	int ret = -EAGAIN;

	spin_lock_bh(&link->lock);

	if (!asl5xxx_link_up(link)) {
		ret = -ENETDOWN;
	} else if (link->stalled) {
		ret = -ETIMEDOUT;
	} else if (!frame) {
		if (link->queued - link->last_awaited >= asl5xxx_in_flight(link))
			ret = 0;
	} else if (asl5xxx_in_flight(link) < ASL5XXX_WINDOW) {
		ret = asl5xxx_queue(link, frame);
		link->last_awaited = link->queued;
	}

	spin_unlock_bh(&link->lock);

	return ret;
}

static int asl5xxx_wait(struct asl5xxx_link *link, const struct canfd_frame *frame)
{
	int ret;

	wait_event_timeout(link->wait, (ret = asl5xxx_try(link, frame)) != -EAGAIN,
			   msecs_to_jiffies(ASL5XXX_STALL_MS));
	if (ret != -EAGAIN)
		return ret;

	scoped_guard(spinlock_bh, &link->lock)
		link->stalled = true;

	return -ETIMEDOUT;
}

int asl5xxx_link_send(struct asl5xxx_link *link, const struct canfd_frame *frame)
{
	ktime_t deadline = ktime_add_ms(ktime_get(), ASL5XXX_STALL_MS);
	int ret;

	/* Other programs may have filled the interface's queue. */
	while ((ret = asl5xxx_wait(link, frame)) == -ENOBUFS && ktime_before(ktime_get(), deadline))
		fsleep(ASL5XXX_QUEUE_RETRY_US);

	return ret;
}

/* Send pairs of register and value in one frame. More than four need CAN FD. */
int asl5xxx_link_write(struct asl5xxx_link *link, unsigned int address, const u8 *pairs,
		       unsigned int count)
{
	bool fd = asl5xxx_link_fd(link);
	struct canfd_frame frame;

	/* The interface has changed from CAN FD to classic since the caller sized @pairs. */
	if (count > asl5xxx_most_pairs(fd))
		return -ENETDOWN;

	asl5xxx_write(&frame, address, fd, pairs, count);

	return asl5xxx_link_send(link, &frame);
}

/* Wait until all that was sent has been on the wire. */
int asl5xxx_link_drain(struct asl5xxx_link *link)
{
	return asl5xxx_wait(link, NULL);
}
