// SPDX-License-Identifier: GPL-2.0-only
/* The network interface of the CAN controller. */
#include <linux/can/dev.h>
#include <linux/can/error.h>
#include <linux/string.h>
#include <net/sch_generic.h>

#include "compat.h"
#include "controller.h"

/* Fixed lists, because they work without CONFIG_CAN_CALC_BITTIMING */
static const u32 emu_can_bitrates[] = {
	10000, 20000, 50000, 100000, 125000, 250000, 500000, 800000, 1000000,
};

static const u32 emu_can_data_bitrates[] = {
	125000, 250000, 500000, 1000000, 2000000, 4000000, 5000000, 8000000,
};

struct emu_can_priv {
	struct can_priv candev; /* must be first */
	struct emu_can *can;
};

static struct emu_can *emu_can_of(struct net_device *netdev)
{
	struct emu_can_priv *priv = netdev_priv(netdev);

	return priv->can;
}

static struct can_priv *emu_candev(struct net_device *netdev)
{
	return netdev_priv(netdev);
}

bool emu_can_hears(const struct emu_can *can, const struct canfd_frame *frame)
{
	if (!can->netdev || can->bus_off || can->bus.dead)
		return false;

	return !emu_can_is_fd(frame) || (emu_candev(can->netdev)->ctrlmode & CAN_CTRLMODE_FD);
}

void emu_can_rx(struct emu_can *can, const struct canfd_frame *frame)
{
	struct net_device *netdev = can->netdev;
	struct sk_buff *skb = emu_can_make_skb(netdev, frame);

	if (!skb) {
		netdev->stats.rx_dropped++;
		return;
	}

	netdev->stats.rx_packets++;
	netdev->stats.rx_bytes += frame->len;
	netif_rx(skb);
}

void emu_can_tx_done(struct emu_can *can)
{
	struct net_device *netdev = can->netdev;
	struct netdev_queue *queue = netdev_get_tx_queue(netdev, 0);
	unsigned int index = can->tx.echoed++ % EMU_CAN_TX_BUFFERS;

	scoped_guard(rcu)
		can->tx.backlog = qdisc_qlen_sum(rcu_dereference(queue->qdisc));

	netdev->stats.tx_packets++;
	netdev->stats.tx_bytes += can_get_echo_skb(netdev, index, NULL);
	netif_wake_queue(netdev);
}

void emu_can_enter_bus_off(struct emu_can *can)
{
	struct net_device *netdev = can->netdev;

	can->bus_off = true;
	can->bus_off_untold = true;
	netdev->stats.tx_dropped += can->tx.loaded - can->tx.sent;
	for (unsigned int i = can->tx.echoed; i != can->tx.loaded; i++)
		can_free_echo_skb(netdev, i % EMU_CAN_TX_BUFFERS, NULL);
	emu_can_wire_flush(can);
	can_change_state(netdev, NULL, CAN_STATE_BUS_OFF, CAN_STATE_BUS_OFF);
	can_bus_off(netdev);

	/* The core empties the queue up to a second later, so a quick restart finds it full. */
	netif_stop_queue(netdev);
	can->tx.backlog = true;
	can->tx.held_up = true;
	emu_can_wire_kick(can);
}

void emu_can_tell_bus_off(struct emu_can *can)
{
	struct can_frame *error;
	struct sk_buff *skb;

	can->bus_off_untold = false;
	skb = can->netdev ? alloc_can_err_skb(can->netdev, &error) : NULL;
	if (!skb)
		return;

	error->can_id |= CAN_ERR_BUSOFF;
	netif_rx(skb);
}

static void emu_can_load(struct emu_can *can, struct sk_buff *skb)
{
	unsigned int index = can->tx.loaded % EMU_CAN_TX_BUFFERS;
	struct emu_can_buffer *buffer = &can->tx.buffers[index];
	struct canfd_frame *frame = &buffer->frame;
	ktime_t now = ktime_get();
	u8 len;

	emu_can_read_skb(skb, frame);
	len = emu_can_padded_len(frame->len);
	if (frame->len != len)
		emu_violation(&can->bus.node, "FD frame of %u bytes, not padded to %u",
			      frame->len, len);
	frame->len = len;

	if (!can->tx.backlog) {
		can->tx.burst_start = now;
		if (can->tx.loaded == can->tx.sent)
			can->tx.held_up = false;
	}
	can->tx.held_up |= can->stall || can->latency_us;

	buffer->ready = ktime_add_us(now, can->latency_us);
	buffer->queued = can->tx.burst_start;
	can->tx.loaded++;
	can_put_echo_skb(skb, can->netdev, index, 0);
}

/* As in a USB adapter, a buffer is free only once the host has its echo. */
static bool emu_can_full(const struct emu_can *can)
{
	return can->tx.loaded - can->tx.echoed == can->tx.size;
}

static netdev_tx_t emu_can_take(struct emu_can *can, struct sk_buff *skb, struct net_device *netdev)
{
	struct emu_board *board = can->bus.node.board;

	if (board->suspended)
		emu_violation(&can->bus.node, "frame while the controller is suspended");

	if (board->suspended || can->bus_off || !can->netdev) {
		netdev->stats.tx_dropped++;
		dev_kfree_skb_any(skb);
		return NETDEV_TX_OK;
	}

	/* Reactivating a queue discipline starts the queue, whatever the buffers hold. */
	if (emu_can_full(can)) {
		netif_stop_queue(netdev);
		return NETDEV_TX_BUSY;
	}

	emu_can_load(can, skb);
	if (emu_can_full(can))
		netif_stop_queue(netdev);
	emu_can_wire_kick(can);

	return NETDEV_TX_OK;
}

static netdev_tx_t emu_can_start_xmit(struct sk_buff *skb, struct net_device *netdev)
{
	struct emu_can *can = emu_can_of(netdev);
	netdev_tx_t ret = NETDEV_TX_OK;

	if (can_dev_dropped_skb(netdev, skb))
		return NETDEV_TX_OK;

	scoped_guard(spinlock_irqsave, &can->bus.node.board->lock)
		ret = emu_can_take(can, skb, netdev);

	return ret;
}

static int emu_can_set_mode(struct net_device *netdev, enum can_mode mode)
{
	struct emu_can *can = emu_can_of(netdev);

	if (mode != CAN_MODE_START)
		return -EOPNOTSUPP;

	scoped_guard(spinlock_irqsave, &can->bus.node.board->lock) {
		if (can->netdev) {
			can->bus_off = false;
			emu_candev(netdev)->state = CAN_STATE_ERROR_ACTIVE;
			netif_wake_queue(netdev);
		}
	}

	return 0;
}

static int emu_can_open(struct net_device *netdev)
{
	struct can_priv *candev = emu_candev(netdev);
	struct emu_can *can = emu_can_of(netdev);
	int ret;

	ret = open_candev(netdev);
	if (ret)
		return ret;

	scoped_guard(spinlock_irqsave, &can->bus.node.board->lock) {
		can->netdev = netdev;
		can->bus_off = false;
		can->bitrate = candev->bittiming.bitrate;
		can->data_bitrate = emu_can_fd(candev)->data_bittiming.bitrate ?: can->bitrate;
		candev->state = CAN_STATE_ERROR_ACTIVE;
	}
	netif_start_queue(netdev);

	return 0;
}

static int emu_can_close(struct net_device *netdev)
{
	struct emu_can *can = emu_can_of(netdev);

	scoped_guard(spinlock_irqsave, &can->bus.node.board->lock) {
		can->netdev = NULL;
		emu_candev(netdev)->state = CAN_STATE_STOPPED;
		emu_can_wire_flush(can);
		emu_can_wire_kick(can);
	}
	netif_stop_queue(netdev);
	close_candev(netdev);

	return 0;
}

static const struct net_device_ops emu_can_netdev_ops = {
	.ndo_open = emu_can_open,
	.ndo_stop = emu_can_close,
	.ndo_start_xmit = emu_can_start_xmit,
	.ndo_change_mtu = can_change_mtu,
};

/* Sleeps. */
int emu_can_register(struct emu_can *can)
{
	struct emu_can_priv *priv;
	struct net_device *netdev;
	int ret = 0;

	netdev = alloc_candev(sizeof(*priv), EMU_CAN_TX_BUFFERS);
	if (!netdev)
		return -ENOMEM;

	strscpy(netdev->name, can->name, sizeof(netdev->name));
	netdev->netdev_ops = &emu_can_netdev_ops;
	netdev->flags |= IFF_ECHO;
	netdev->dev.of_node = can->bus.node.np;
	SET_NETDEV_DEV(netdev, can->bus.node.board->dev);

	priv = netdev_priv(netdev);
	priv->can = can;
	priv->candev.do_set_mode = emu_can_set_mode;
	priv->candev.bitrate_const = emu_can_bitrates;
	priv->candev.bitrate_const_cnt = ARRAY_SIZE(emu_can_bitrates);
	emu_can_fd(&priv->candev)->data_bitrate_const = emu_can_data_bitrates;
	emu_can_fd(&priv->candev)->data_bitrate_const_cnt = ARRAY_SIZE(emu_can_data_bitrates);
	priv->candev.bittiming.bitrate = can->preset.bitrate;
	if (can->preset.data_bitrate) {
		emu_can_fd(&priv->candev)->data_bittiming.bitrate = can->preset.data_bitrate;
		/* This sets the MTU too. Marking FD as supported, below, makes it optional. */
		ret = can_set_static_ctrlmode(netdev, CAN_CTRLMODE_FD);
	}
	priv->candev.ctrlmode_supported = CAN_CTRLMODE_FD;

	if (!ret)
		ret = register_candev(netdev);
	if (ret) {
		free_candev(netdev);
		return ret;
	}

	can->registered = netdev;

	return 0;
}

/* Sleeps. */
void emu_can_unregister(struct emu_can *can)
{
	if (!can->registered)
		return;

	unregister_candev(can->registered);
	free_candev(can->registered);
	can->registered = NULL;
}

static bool emu_can_listed(u32 rate, const u32 *rates, unsigned int count)
{
	while (count--)
		if (rates[count] == rate)
			return true;

	return false;
}

int emu_can_read_presets(struct emu_can *can)
{
	struct emu_node *node = &can->bus.node;
	const char *name = "can%d";
	u32 bitrate = 500000, data = 0;

	of_property_read_string(node->np, "ledarray,name", &name);
	if (strscpy(can->name, name, sizeof(can->name)) <= 0)
		return emu_bad_property(node, "ledarray,name");

	of_property_read_u32(node->np, "ledarray,bitrate", &bitrate);
	if (!emu_can_listed(bitrate, emu_can_bitrates, ARRAY_SIZE(emu_can_bitrates)))
		return emu_bad_property(node, "ledarray,bitrate");

	if (!of_property_read_u32(node->np, "ledarray,data-bitrate", &data) &&
	    (data < bitrate ||
	     !emu_can_listed(data, emu_can_data_bitrates, ARRAY_SIZE(emu_can_data_bitrates))))
		return emu_bad_property(node, "ledarray,data-bitrate");

	can->tx.size = 1;
	of_property_read_u32(node->np, "ledarray,tx-buffers", &can->tx.size);
	if (!can->tx.size || can->tx.size > EMU_CAN_TX_BUFFERS)
		return emu_bad_property(node, "ledarray,tx-buffers");

	can->preset.bitrate = bitrate;
	can->preset.data_bitrate = data;
	can->bitrate = bitrate;
	can->data_bitrate = data ?: bitrate;

	return 0;
}
