/* SPDX-License-Identifier: GPL-2.0-only */
/* What the files of the CAN controller share. Models do not need it. */
#ifndef LEDARRAY_EMULATOR_CAN_CONTROLLER_H
#define LEDARRAY_EMULATOR_CAN_CONTROLLER_H

#include <linux/hrtimer.h>
#include <linux/netdevice.h>
#include <linux/workqueue.h>

#include "buses/bus.h"
#include "can.h"

#define EMU_CAN_GUEST_FRAMES	32
#define EMU_CAN_TEXT_SIZE	128
#define EMU_CAN_TX_BUFFERS	32
#define EMU_CAN_ARRIVALS	256

enum emu_can_sender {
	EMU_CAN_HOST,
	EMU_CAN_CHIP,
	EMU_CAN_GUEST,		/* the node behind the frame command */
	EMU_CAN_NOISE,
	EMU_CAN_SENDERS,
	EMU_CAN_NOBODY = EMU_CAN_SENDERS,
};

/**
 * struct emu_can_buffer - a transmit buffer
 * @frame: what it holds
 * @ready: when that first wants the bus
 * @queued: the &emu_can_message.queued of @frame
 */
struct emu_can_buffer {
	struct canfd_frame frame;
	ktime_t ready;
	ktime_t queued;
};

/**
 * struct emu_can_arrival - an echo or a received frame, on its way to the host
 * @due: when it gets there
 * @echo: the oldest transmit buffer has been sent
 * @frame: otherwise, a frame that was received
 */
struct emu_can_arrival {
	ktime_t due;
	bool echo;
	struct canfd_frame frame;
};

/**
 * struct emu_can - the controller and its bus
 * @bus: the common part; &emu_bus.fail_in counts down to the host frame to lose
 * @chips: the model on the bus, or NULL
 * @ops: its callbacks
 * @name: what the interface is called when it is registered
 * @preset: its bit rates at that time; no data bit rate means no FD
 * @bitrate: the nominal bit rate on the bus
 * @data_bitrate: the bit rate after a switch
 * @running: timers and work may be started
 * @plug_work: registers and unregisters the interface, which sleeps
 * @registered: the interface, or NULL; belongs to @plug_work while @running
 * @plugged: there should be an interface
 * @unplug_due: the present interface must be unregistered, even if @plugged is set again
 * @plugging: @plug_work has yet to finish
 * @netdev: the interface while it is up, or NULL
 * @bus_off: the controller has left the bus
 * @bus_off_untold: sockets have yet to get the error frame for that
 * @stall: the controller sends nothing
 * @latency_us: the time from the host to the controller, and the time back
 * @tx: a ring of transmit buffers, with counts of the frames loaded, sent and echoed. A
 *	burst is a run of frames between which the kernel's queue was never empty (backlog);
 *	all count as queued at its start. No frame is sent before retry.
 * @arrivals: a ring of what the host has yet to hear
 * @wire: the frame on the bus, and when the next one can start
 * @guest: a ring of injected frames
 * @noise: unrelated traffic
 * @lose_reply_in: replies up to and including the one to lose, or 0
 * @after_rest: the unparsed arguments of &emu_bus.after
 * @stats: the counters that &emu_bus.stats lacks
 * @last_end: where the present gap between host frames began, or 0
 */
struct emu_can {
	struct emu_bus bus;
	struct emu_node *chips;
	const struct emu_can_ops *ops;
	char name[IFNAMSIZ];
	struct {
		u32 bitrate;
		u32 data_bitrate;
	} preset;
	u32 bitrate;
	u32 data_bitrate;
	bool running;

	struct work_struct plug_work;
	struct net_device *registered;
	bool plugged;
	bool unplug_due;
	bool plugging;

	struct net_device *netdev;
	bool bus_off;
	bool bus_off_untold;
	bool stall;
	unsigned int latency_us;
	struct {
		struct emu_can_buffer buffers[EMU_CAN_TX_BUFFERS];
		u32 size;
		unsigned int loaded;
		unsigned int sent;
		unsigned int echoed;
		ktime_t retry;
		bool backlog;
		ktime_t burst_start;
		bool held_up;
	} tx;
	struct {
		struct hrtimer timer;
		struct emu_can_arrival ring[EMU_CAN_ARRIVALS];
		unsigned int head;
		unsigned int tail;
	} arrivals;

	struct {
		struct hrtimer timer;
		enum emu_can_sender sender;
		struct canfd_frame frame;
		ktime_t start;
		ktime_t end;
		ktime_t idle;
	} wire;
	struct {
		struct canfd_frame frames[EMU_CAN_GUEST_FRAMES];
		unsigned int head;
		unsigned int tail;
		ktime_t ready;
	} guest;
	struct {
		struct canfd_frame frame;
		unsigned int percent;
		unsigned int count;
		ktime_t ready;
	} noise;

	unsigned int lose_reply_in;
	char after_rest[EMU_CAN_TEXT_SIZE];
	struct {
		u64 replies;
		u64 fd_frames;
		s64 max_gap_us;
	} stats;
	ktime_t last_end;
};

/* The transmit buffer that goes next */
static inline struct emu_can_buffer *emu_can_next_buffer(struct emu_can *can)
{
	return &can->tx.buffers[can->tx.sent % EMU_CAN_TX_BUFFERS];
}

/* frame.c */
void emu_can_read_skb(const struct sk_buff *skb, struct canfd_frame *frame);
struct sk_buff *emu_can_make_skb(struct net_device *netdev, const struct canfd_frame *frame);
u32 emu_can_priority(const struct canfd_frame *frame);
u64 emu_can_frame_ns(const struct canfd_frame *frame, u32 bitrate, u32 data_bitrate);
void emu_can_log_frame(struct emu_log *log, const struct canfd_frame *frame);
bool emu_can_parse_frame(const char *text, struct canfd_frame *frame);

/* wire.c */
void emu_can_wire_init(struct emu_can *can);
void emu_can_wire_kick(struct emu_can *can);
void emu_can_wire_flush(struct emu_can *can);

/* latency.c. Only a timer may call emu_can_tell_host(); see below. */
void emu_can_latency_init(struct emu_can *can);
ktime_t emu_can_arrival_time(const struct emu_can *can);
void emu_can_tell_host(struct emu_can *can, const struct canfd_frame *frame);

/* netdev.c */
int emu_can_read_presets(struct emu_can *can);
int emu_can_register(struct emu_can *can);
void emu_can_unregister(struct emu_can *can);
void emu_can_enter_bus_off(struct emu_can *can);
bool emu_can_hears(const struct emu_can *can, const struct canfd_frame *frame);

/* These call netif_rx(). With the board's lock held, only the soft timers may do that. */
void emu_can_tell_bus_off(struct emu_can *can);
void emu_can_tx_done(struct emu_can *can);
void emu_can_rx(struct emu_can *can, const struct canfd_frame *frame);

#endif
