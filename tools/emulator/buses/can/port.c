// SPDX-License-Identifier: GPL-2.0-only
/* Chips on one of the kernel's own CAN interfaces, such as vcan, through the CAN core. */
#include <linux/can/core.h>
#include <linux/netdevice.h>
#include <linux/rcupdate.h>
#include <linux/string.h>

#include "controller.h"

#define EMU_CAN_REPLY_US	200
/* How long before its arrival a frame is taken to have been queued */
#define EMU_CAN_QUEUE_US	1000

static void emu_can_port_arm(struct emu_can_port *port)
{
	ktime_t due = port->ops->reply_due(port->chips);

	if (due != KTIME_MAX)
		hrtimer_start(&port->timer, ktime_add_us(due, EMU_CAN_REPLY_US),
			      HRTIMER_MODE_ABS_SOFT);
}

static void emu_can_port_receive(struct sk_buff *skb, void *data)
{
	struct emu_can_port *port = data;
	struct canfd_frame frame;
	struct emu_can_message message = {
		.frame = &frame,
		.bitrate = port->bitrate,
		.queued = ktime_sub_us(ktime_get(), EMU_CAN_QUEUE_US),
		.no_wire = true,
	};

	if (strcmp(skb->dev->name, port->name) || !(can_is_can_skb(skb) || can_is_canfd_skb(skb)))
		return;

	emu_can_read_skb(skb, &frame);
	frame.len = emu_can_padded_len(frame.len);

	scoped_guard(spinlock_irqsave, &port->chips->board->lock) {
		port->ops->receive(port->chips, &message);
		emu_can_port_arm(port);
	}
}

/* Takes one reply from the chips, and returns it if @netdev can carry it. */
static struct sk_buff *emu_can_port_take(struct emu_can_port *port, struct net_device *netdev)
{
	const struct canfd_frame *frame;
	struct sk_buff *skb = NULL;
	ktime_t now = ktime_get();

	frame = port->ops->reply(port->chips, ktime_sub_us(now, EMU_CAN_REPLY_US));
	if (frame && netdev && netif_running(netdev))
		skb = emu_can_make_skb(netdev, frame);
	if (frame)
		port->ops->replied(port->chips, frame, skb ? now : KTIME_MAX);
	emu_can_port_arm(port);

	return skb;
}

static enum hrtimer_restart emu_can_port_timer(struct hrtimer *timer)
{
	struct emu_can_port *port = container_of(timer, struct emu_can_port, timer);
	struct sk_buff *skb = NULL;
	struct net_device *netdev;

	rcu_read_lock();
	netdev = dev_get_by_name_rcu(&init_net, port->name);
	scoped_guard(spinlock_irqsave, &port->chips->board->lock)
		skb = emu_can_port_take(port, netdev);

	/* Looped back, since the host is on this same interface */
	if (skb)
		can_send(skb, 1);
	rcu_read_unlock();

	return HRTIMER_NORESTART;
}

/* Reads the node's ledarray,interface, and tells the model its bit rate. */
int emu_can_port_init(struct emu_can_port *port, struct emu_node *node,
		      const struct emu_can_ops *ops, u32 *bitrate)
{
	const char *name;

	if (of_find_property(node->np, "ledarray,bus", NULL) ||
	    of_property_read_string(node->np, "ledarray,interface", &name) ||
	    strscpy(port->name, name, sizeof(port->name)) <= 0)
		return emu_bad_property(node, "ledarray,interface");

	port->bitrate = 500000;
	of_property_read_u32(node->np, "ledarray,bitrate", &port->bitrate);
	*bitrate = port->bitrate;

	port->chips = node;
	port->ops = ops;
	hrtimer_setup(&port->timer, emu_can_port_timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_SOFT);

	return 0;
}

static void emu_can_port_stop(void *data)
{
	struct emu_can_port *port = data;

	can_rx_unregister(&init_net, NULL, CAN_EFF_FLAG, CAN_EFF_FLAG, emu_can_port_receive, port);
	synchronize_rcu();
	hrtimer_cancel(&port->timer);
}

/*
 * Listens on all interfaces, which pins none of them, so the named one can come and
 * go. The filter takes extended identifiers only, and so keeps out the chips' own
 * replies.
 */
int emu_can_port_start(struct emu_can_port *port)
{
	int ret;

	ret = can_rx_register(&init_net, NULL, CAN_EFF_FLAG, CAN_EFF_FLAG, emu_can_port_receive,
			      port, "emulator", NULL);
	if (ret)
		return ret;

	return devm_add_action_or_reset(port->chips->board->dev, emu_can_port_stop, port);
}
