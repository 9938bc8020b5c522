// SPDX-License-Identifier: GPL-2.0-only
/* The CAN controller as a node of the board: its life, its files and its commands. */
#include <linux/minmax.h>
#include <linux/string.h>

#include "controller.h"

#define EMU_CAN_MAX_LATENCY_US	1000000

static struct emu_can *to_emu_can(struct emu_node *node)
{
	return container_of(node, struct emu_can, bus.node);
}

/* Puts a model on its ledarray,bus, which takes only one, and tells it the preset bit rate. */
int emu_can_attach(struct emu_node *node, const struct emu_can_ops *ops, u32 *bitrate)
{
	struct emu_node *bus = emu_find_phandle(node, "ledarray,bus", &emu_can_type);
	struct emu_can *can;

	if (!bus || to_emu_can(bus)->chips)
		return emu_bad_property(node, "ledarray,bus");

	can = to_emu_can(bus);
	can->chips = node;
	can->ops = ops;
	*bitrate = can->preset.bitrate;

	return 0;
}

static void emu_can_plug_work(struct work_struct *work)
{
	struct emu_can *can = container_of(work, struct emu_can, plug_work);
	struct emu_board *board = can->bus.node.board;
	bool unplug, plug;
	int ret;

	scoped_guard(spinlock_irqsave, &board->lock) {
		unplug = can->unplug_due;
		plug = can->plugged;
		can->unplug_due = false;
	}

	if (unplug)
		emu_can_unregister(can);

	ret = plug && !can->registered ? emu_can_register(can) : 0;
	if (ret)
		dev_err(board->dev, "%s: cannot register: %d\n", can->bus.node.name, ret);

	scoped_guard(spinlock_irqsave, &board->lock)
		can->plugging = work_pending(work);
}

static int emu_can_create(struct emu_node *node)
{
	struct emu_can *can = to_emu_can(node);
	int ret;

	ret = emu_can_read_presets(can);
	if (ret)
		return ret;

	INIT_WORK(&can->plug_work, emu_can_plug_work);
	emu_can_wire_init(can);
	emu_can_latency_init(can);

	return emu_bus_init(&can->bus);
}

static void emu_can_stop(void *data)
{
	struct emu_can *can = data;

	scoped_guard(spinlock_irqsave, &can->bus.node.board->lock)
		can->running = false;

	cancel_work_sync(&can->plug_work);
	hrtimer_cancel(&can->wire.timer);
	hrtimer_cancel(&can->arrivals.timer);
	emu_can_unregister(can);
	of_node_put(can->bus.node.np);
}

static int emu_can_start(struct emu_node *node)
{
	struct emu_can *can = to_emu_can(node);
	int ret;

	ret = emu_can_register(can);
	if (ret)
		return ret;

	/* The interface's of_node is used after probe, so hold a reference. */
	of_node_get(node->np);

	scoped_guard(spinlock_irqsave, &node->board->lock) {
		can->plugged = true;
		can->running = true;
		hrtimer_start(&can->wire.timer, ktime_get(), HRTIMER_MODE_ABS_SOFT);
	}

	return devm_add_action_or_reset(node->board->dev, emu_can_stop, can);
}

static void emu_can_show_stats(struct emu_node *node, struct seq_file *s)
{
	struct emu_can *can = to_emu_can(node);
	struct emu_bus *bus = &can->bus;
	s64 gap_us = can->last_end ? ktime_us_delta(ktime_get(), can->last_end) : 0;

	seq_printf(s, "transfers %llu\n", bus->stats.transfers);
	seq_printf(s, "writes %llu\n", bus->stats.writes);
	seq_printf(s, "replies %llu\n", can->stats.replies);
	seq_printf(s, "fd_frames %llu\n", can->stats.fd_frames);
	seq_printf(s, "clocks %llu\n", bus->stats.clocks);
	seq_printf(s, "max_gap_us %lld\n", max(can->stats.max_gap_us, gap_us));
	seq_printf(s, "pending %d\n", bus->fail_in || bus->after_in || can->lose_reply_in ||
		   can->plugging || can->guest.head != can->guest.tail);
}

static void emu_can_reset_stats(struct emu_node *node)
{
	struct emu_can *can = to_emu_can(node);

	emu_bus_reset_stats(node);
	memset(&can->stats, 0, sizeof(can->stats));
	if (can->last_end)
		can->last_end = ktime_get();
}

static int emu_can_inject_bus_off(const struct emu_call *call)
{
	struct emu_can *can = to_emu_can(call->node);

	if (!can->netdev)
		return -ENETDOWN;

	if (!can->bus_off)
		emu_can_enter_bus_off(can);

	return 0;
}

static int emu_can_inject_stall(const struct emu_call *call)
{
	struct emu_can *can = to_emu_can(call->node);

	if (can->stall || call->arg[0]) {
		can->tx.held_up = true;
		can->tx.retry = ktime_get();
	}
	can->stall = call->arg[0];
	emu_can_wire_kick(can);

	return 0;
}

static int emu_can_inject_latency(const struct emu_call *call)
{
	if (call->arg[0] > EMU_CAN_MAX_LATENCY_US)
		return -EINVAL;

	to_emu_can(call->node)->latency_us = call->arg[0];

	return 0;
}

static int emu_can_inject_lose_reply(const struct emu_call *call)
{
	to_emu_can(call->node)->lose_reply_in = call->arg[0];

	return 0;
}

static int emu_can_inject_plug(const struct emu_call *call)
{
	struct emu_can *can = to_emu_can(call->node);

	if (!can->running)
		return -ENXIO;

	can->plugged = call->command->id;
	can->unplug_due |= !can->plugged;
	can->plugging = true;
	/* No device may be added below a suspended one. */
	queue_work(system_freezable_wq, &can->plug_work);

	return 0;
}

static int emu_can_inject_frame(const struct emu_call *call)
{
	struct emu_can *can = to_emu_can(call->node);
	struct canfd_frame frame;

	if (!emu_can_parse_frame(call->rest, &frame))
		return -EINVAL;
	if (can->guest.head - can->guest.tail == EMU_CAN_GUEST_FRAMES)
		return -ENOBUFS;

	if (can->guest.head == can->guest.tail)
		can->guest.ready = ktime_get();
	can->guest.frames[can->guest.head++ % EMU_CAN_GUEST_FRAMES] = frame;
	emu_can_wire_kick(can);

	return 0;
}

static int emu_can_inject_noise(const struct emu_call *call)
{
	struct emu_can *can = to_emu_can(call->node);

	if (call->arg[0] > 100)
		return -EINVAL;

	can->noise.percent = call->arg[0];
	can->noise.ready = ktime_get();
	emu_can_wire_kick(can);

	return 0;
}

static bool emu_can_check_rest(const struct emu_call *call)
{
	struct canfd_frame frame;
	struct emu_node *node;

	if (call->command->run == emu_can_inject_frame)
		return emu_can_parse_frame(call->rest, &frame);

	list_for_each_entry(node, &call->node->board->nodes, list)
		if (node->type == &emu_can_type && to_emu_can(node)->chips == call->node)
			return to_emu_can(node)->ops->check(call);

	return false;
}

/* Unlike emu_bus_after(), this keeps unparsed arguments, which most commands on CAN have. */
static int emu_can_inject_after(const struct emu_call *call)
{
	struct emu_can *can = to_emu_can(call->node);
	struct emu_call later;

	if (!call->arg[0])
		return emu_bus_after(call);

	if (emu_parse_with_node(call->node->board, call->rest, &later) ||
	    (later.rest && !emu_can_check_rest(&later)))
		return -EINVAL;

	if (later.rest) {
		strscpy(can->after_rest, later.rest, sizeof(can->after_rest));
		later.rest = can->after_rest;
	}
	can->bus.after = later;
	can->bus.after_in = call->arg[0];

	return 0;
}

static const struct emu_file emu_can_files[] = {
	{ "stats", emu_can_show_stats, emu_can_reset_stats },
	{ "log", emu_bus_show_log, emu_bus_reset_log },
	{ }
};

static const struct emu_command emu_can_commands[] = {
	{ "bus-off", emu_can_inject_bus_off },
	{ "dead", emu_bus_dead, { EMU_ARG_BOOL } },
	{ "stall", emu_can_inject_stall, { EMU_ARG_BOOL } },
	{ "latency", emu_can_inject_latency, { EMU_ARG_UINT } },
	{ "lose", emu_bus_fail, { EMU_ARG_UINT } },
	{ "lose-reply", emu_can_inject_lose_reply, { EMU_ARG_UINT } },
	{ "after", emu_can_inject_after, { EMU_ARG_UINT, EMU_ARG_REST } },
	{ "unplug", emu_can_inject_plug, { }, false },
	{ "plug", emu_can_inject_plug, { }, true },
	{ "frame", emu_can_inject_frame, { EMU_ARG_REST } },
	{ "noise", emu_can_inject_noise, { EMU_ARG_UINT } },
	{ }
};

const struct emu_type emu_can_type = {
	.compatible = "ledarray,emu-can",
	.size = sizeof(struct emu_can),
	.create = emu_can_create,
	.start = emu_can_start,
	.files = emu_can_files,
	.commands = emu_can_commands,
};
