/* SPDX-License-Identifier: GPL-2.0-only */
/* A CAN bus, as the chips on it see it. */
#ifndef LEDARRAY_EMULATOR_CAN_H
#define LEDARRAY_EMULATOR_CAN_H

#include <linux/can/dev.h>
#include <linux/hrtimer.h>

#include "compat.h"
#include "emulator.h"

/**
 * struct emu_can_message - a frame that reached the chips
 * @frame: the frame; %CANFD_FDF tells the two kinds apart
 * @bitrate: its nominal bit rate
 * @queued: the earliest time at which the host may have queued it. The host cannot be
 *	blamed for what it learned later.
 * @held_up: a fault or other traffic may have delayed it, so that it follows the frame
 *	before more closely than the host intended
 * @no_wire: it came through a &struct emu_can_port, with no wire time or arbitration
 */
struct emu_can_message {
	const struct canfd_frame *frame;
	u32 bitrate;
	ktime_t queued;
	bool held_up;
	bool no_wire;
};

/**
 * struct emu_can_ops - callbacks of the model, which stands for all the chips on a bus
 * @acknowledges: whether any of them hears this bit rate
 * @is_write: whether a frame from the host counts as a write
 * @receive: take a frame
 * @lost: frames that the host believes it sent never arrived
 * @reply_due: when a reply first wants the bus, or %KTIME_MAX
 * @reply: of the replies that are due at @when, the one that wins arbitration
 * @replied: that reply has been sent, and reaches the host at @heard, or never if that is
 *	%KTIME_MAX. Returns false if the chip dropped it meanwhile, as in a reset.
 * @check: whether the unparsed arguments of a command are well formed
 */
struct emu_can_ops {
	bool (*acknowledges)(struct emu_node *node, u32 bitrate);
	bool (*is_write)(struct emu_node *node, const struct canfd_frame *frame);
	void (*receive)(struct emu_node *node, const struct emu_can_message *message);
	void (*lost)(struct emu_node *node);
	ktime_t (*reply_due)(struct emu_node *node);
	const struct canfd_frame *(*reply)(struct emu_node *node, ktime_t when);
	bool (*replied)(struct emu_node *node, const struct canfd_frame *frame, ktime_t heard);
	bool (*check)(const struct emu_call *call);
};

/**
 * struct emu_can_port - connects the chips to one of the kernel's own interfaces
 * @chips: the model
 * @ops: its callbacks
 * @name: the interface, which need not exist
 * @bitrate: the rate that its frames are taken to have
 * @timer: sends the replies
 */
struct emu_can_port {
	struct emu_node *chips;
	const struct emu_can_ops *ops;
	char name[IFNAMSIZ];
	u32 bitrate;
	struct hrtimer timer;
};

static inline bool emu_can_is_fd(const struct canfd_frame *frame)
{
	return frame->flags & CANFD_FDF;
}

int emu_can_attach(struct emu_node *node, const struct emu_can_ops *ops, u32 *bitrate);
int emu_can_port_init(struct emu_can_port *port, struct emu_node *node,
		      const struct emu_can_ops *ops, u32 *bitrate);
int emu_can_port_start(struct emu_can_port *port);
u8 emu_can_padded_len(u8 len);

#endif
