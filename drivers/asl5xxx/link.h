/* SPDX-License-Identifier: GPL-2.0-only */
/* The CAN link to a bus of ASL5xxx chips. */

#ifndef ASL5XXX_LINK_H
#define ASL5XXX_LINK_H

#include <linux/hrtimer.h>
#include <linux/netdevice.h>
#include <linux/notifier.h>
#include <linux/spinlock.h>
#include <linux/wait.h>

#include "../core/ledarray.h"
#include "wire.h"

/*
 * A reply has nothing to match it with its request but its length, so each kind
 * of request asks for a different number of registers. Diagnosis does not ask
 * for eight, which is what other users of these IDs, such as OBD, send.
 */
enum asl5xxx_question {
	ASL5XXX_ASK_DUTY = 2,
	ASL5XXX_ASK_MTP = 3,
	ASL5XXX_ASK_STATUS = 7,
	ASL5XXX_ASK_REGISTERS = 8,
};

/**
 * struct asl5xxx_link - the interface, the frames in flight, and the keep-alive
 * @la: the controller, to be told when there is something to check
 * @node: the CAN controller's node, or NULL
 * @name: else the interface's name
 * @chips: the addresses that are described
 * @all_fd: every one of them takes CAN FD
 * @timeout: the code of the limp-home timeout
 * @refresh_period: a third of that time
 * @notifier: follows the interface
 * @moving: under RTNL: our interface, on its way to another namespace
 * @supplier: under RTNL: keeps its controller awake until we are asleep
 * @last_write: when user space last wrote a level
 * @starve_ms: how long after that the refresh stops, or 0 for never
 * @lock: guards all from here on; taken in softirqs
 * @ndev: the interface, or NULL; changed under RTNL too
 * @awake: the keep-alive may run, and @la may be told things
 * @timer: the keep-alive
 * @last_sent: when the last frame was queued
 * @refresh_due: when the next refresh is
 * @unfed: the chips that it has yet to reach
 * @paused: the chips that it must leave out
 * @bypass: the chips that bypass binning
 * @in_flight: frames not yet echoed, upkeep aside
 * @asked: chips with a request open
 * @awaited: those of them that somebody waits for
 * @answered: chips that have answered their last request in time
 * @asked_at: when the last request was queued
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
	u8 timeout;
	ktime_t refresh_period;
	struct notifier_block notifier;
	const struct net_device *moving;
	struct device_link *supplier;
	atomic64_t last_write;
	u32 starve_ms;

	spinlock_t lock; /* see above */
	struct net_device *ndev;
	bool awake;
	struct hrtimer timer;
	ktime_t last_sent;
	ktime_t refresh_due;
	unsigned long unfed;
	u32 paused;
	u32 bypass;
	unsigned int in_flight;
	u32 asked;
	u32 awaited;
	u32 answered;
	ktime_t asked_at;
	u8 question[ASL5XXX_MAX_CHIPS];
	u8 answer[ASL5XXX_MAX_CHIPS][CAN_MAX_DLEN];
	wait_queue_head_t wait;
};

/*
 * Treating one chip apart makes each refresh a frame for every chip. At the lowest
 * bit rate those take most of a millisecond each, and must leave room for replies.
 */
static inline bool asl5xxx_link_can_single_out(const struct asl5xxx_link *link)
{
	return hweight32(link->chips) <= ktime_to_ms(link->refresh_period);
}

/* link.c */
void asl5xxx_link_init(struct asl5xxx_link *link);
void asl5xxx_link_receive(struct sk_buff *skb, void *data);
int asl5xxx_link_wake(struct asl5xxx_link *link);
void asl5xxx_link_rest(struct asl5xxx_link *link);
bool asl5xxx_link_fd(struct asl5xxx_link *link);
bool asl5xxx_link_starving(struct asl5xxx_link *link);
int asl5xxx_link_send(struct asl5xxx_link *link, const struct canfd_frame *frame);
int asl5xxx_link_drain(struct asl5xxx_link *link);
int asl5xxx_link_refresh(struct asl5xxx_link *link, unsigned long chips, u8 flags);
void asl5xxx_link_assign(struct asl5xxx_link *link, u32 *set, unsigned int address, bool value);
int asl5xxx_link_ask(struct asl5xxx_link *link, unsigned int address, const u8 *regs,
		     enum asl5xxx_question question, bool await);
int asl5xxx_link_gather(struct asl5xxx_link *link);
bool asl5xxx_link_answer(struct asl5xxx_link *link, unsigned int address, u8 *values);
int asl5xxx_link_read(struct asl5xxx_link *link, unsigned int address, const u8 *regs,
		      enum asl5xxx_question question, u8 *values);

/* netdev.c */
int devm_asl5xxx_link_follow(struct asl5xxx_link *link);

#endif /* ASL5XXX_LINK_H */
