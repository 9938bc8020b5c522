// SPDX-License-Identifier: GPL-2.0-only
/* ASL5xxx: reading registers, with one request open for each chip. */

#include <linux/bitfield.h>
#include <linux/cleanup.h>
#include <linux/minmax.h>

#include "link.h"

/* How long to wait for a reply. Their IDs have nearly the lowest priority on the bus. */
#define ASL5XXX_REPLY_MS	50
/* A reply has at most 8 bytes, so even at the slowest bit rate it fits in this time. */
#define ASL5XXX_ROOM_US		2000U

/* With the lock held */
void asl5xxx_take_reply(struct asl5xxx_link *link, const struct canfd_frame *frame)
{
	unsigned int address = FIELD_GET(ASL5XXX_ID_ADDRESS, frame->can_id);
	u32 chip = BIT(address);

	if (!(link->asked & chip) || frame->len != link->question[address])
		return;

	asl5xxx_passed(link, link->asked_after[address]);

	link->asked &= ~chip;
	if (!(link->awaited & chip)) {
		/*
		 * A reply that nobody waits for: an offline chip is back, unless it is
		 * too slow to be of use.
		 */
		if (ktime_ms_delta(ktime_get(), link->asked_at) >= ASL5XXX_REPLY_MS || !link->awake)
			return;

		ledarray_check_soon(link->la);
	}

	memcpy(link->answer[address], frame->data, frame->len);
	link->awaited &= ~chip;
	link->answered |= chip;
}

/*
 * Ask a chip for registers. With @await, asl5xxx_link_gather() waits for the reply;
 * without, a reply only triggers a health check.
 */
int asl5xxx_link_ask(struct asl5xxx_link *link, unsigned int address, const u8 *regs,
		     enum asl5xxx_question question, bool await)
{
	struct canfd_frame frame;
	int ret;

	/* An older reply that is still due would pass for the answer to this request. */
	if (READ_ONCE(link->cut_short)) {
		ret = asl5xxx_link_gather(link);
		if (ret)
			return ret;
	}

	scoped_guard(spinlock_bh, &link->lock) {
		asl5xxx_read(&frame, address, asl5xxx_use_fd(link), regs, question);
		link->question[address] = question;
		link->asked_at = ktime_get();
		link->asked_after[address] = link->queued;
		link->asked |= BIT(address);
		link->answered &= ~BIT(address);
		link->awaited = (link->awaited & ~BIT(address)) | (await ? BIT(address) : 0);
	}

	return asl5xxx_link_send(link, &frame);
}

/*
 * Wait for the awaited replies, until none has come for ASL5XXX_REPLY_MS. Any that come
 * later are dropped. If the link fails, all requests stay open, and the next request
 * waits for them first.
 */
int asl5xxx_link_gather(struct asl5xxx_link *link)
{
	int ret = asl5xxx_link_drain(link);
	ktime_t room = min(READ_ONCE(link->frame_us) * 3 / 2, ASL5XXX_ROOM_US) * NSEC_PER_USEC;
	u32 echoed, missing = READ_ONCE(link->awaited);
	ktime_t give_up;

	while (!ret && missing &&
	       wait_event_timeout(link->wait, READ_ONCE(link->awaited) != missing,
				  msecs_to_jiffies(ASL5XXX_REPLY_MS)))
		missing = READ_ONCE(link->awaited);

	/*
	 * Our frames win arbitration over replies, so sending on could keep an offline
	 * chip's reply off the bus. Leave a gap in which neither replies nor keep-alive
	 * frames pass. The keep-alive may leave no such gap, so the wait has a limit.
	 */
	give_up = ktime_add_ms(ktime_get(), ASL5XXX_REPLY_MS);
	do {
		missing = READ_ONCE(link->asked);
		echoed = READ_ONCE(link->echoed);
	} while (!ret && missing && ktime_before(ktime_get(), give_up) &&
		 !wait_event_hrtimeout(link->wait, READ_ONCE(link->asked) != missing ||
				       READ_ONCE(link->echoed) != echoed, room));

	scoped_guard(spinlock_bh, &link->lock) {
		if (!ret)
			link->asked &= ~link->awaited;
		link->awaited = ret ? link->asked : 0;
		link->cut_short = ret;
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
