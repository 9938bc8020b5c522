// SPDX-License-Identifier: GPL-2.0-only
/*
 * ASL5xxx: finding the CAN interface, and following it.
 *
 * It may appear after probe, go down, be renamed, move to another namespace or
 * be unplugged. No reference to it is held past NETDEV_UNREGISTER.
 */

#include <linux/can/can-ml.h>
#include <linux/can/core.h>
#include <linux/can/skb.h>
#include <linux/cleanup.h>
#include <linux/if_arp.h>
#include <linux/property.h>
#include <linux/rcupdate.h>

#include "link.h"

#define ASL5XXX_ID_KIND	(CAN_EFF_FLAG | CAN_RTR_FLAG)

/* Replies, and the echoes of our own frames */
static const struct can_filter asl5xxx_filters[] = {
	{ ASL5XXX_REPLY_ID, ASL5XXX_ID_KIND | (CAN_SFF_MASK & ~ASL5XXX_ID_ADDRESS) },
	{ ASL5XXX_REQUEST_ID,
	  ASL5XXX_ID_KIND | (CAN_EFF_MASK & ~(ASL5XXX_ID_COMMAND | ASL5XXX_ID_ADDRESS)) },
};

/* In softirq, for any kind of frame that passes the filters */
static void asl5xxx_link_receive(struct sk_buff *skb, void *data)
{
	const struct canfd_frame *frame = (const void *)skb->data;
	struct asl5xxx_link *link = data;

	if (!can_is_can_skb(skb) && !can_is_canfd_skb(skb))
		return;

	/* A frame with a socket was sent by a program on this host, and is not our echo. */
	scoped_guard(spinlock, &link->lock) {
		if (!(frame->can_id & CAN_EFF_FLAG))
			asl5xxx_take_reply(link, frame);
		else if (!skb->sk)
			asl5xxx_take_echo(link);
	}

	wake_up(&link->wait);
}

static bool asl5xxx_is_ours(struct asl5xxx_link *link, struct net_device *ndev)
{
	struct device *dev;

	if (ndev->type != ARPHRD_CAN || !can_get_ml_priv(ndev))
		return false;
	if (ndev == link->moving)
		return true;

	/* Anyone may make an interface of any name in a namespace of their own. */
	if (!link->node)
		return net_eq(dev_net(ndev), &init_net) && !strcmp(ndev->name, link->name);

	for (dev = &ndev->dev; dev; dev = dev->parent)
		if (dev_fwnode(dev))
			return dev_fwnode(dev) == link->node;

	return false;
}

static void asl5xxx_unlisten(struct asl5xxx_link *link, struct net_device *ndev, unsigned int count)
{
	while (count--)
		can_rx_unregister(dev_net(ndev), ndev, asl5xxx_filters[count].can_id,
				  asl5xxx_filters[count].can_mask, asl5xxx_link_receive, link);
}

static void asl5xxx_attach(struct asl5xxx_link *link, struct net_device *ndev)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(asl5xxx_filters); i++) {
		if (can_rx_register(dev_net(ndev), ndev, asl5xxx_filters[i].can_id,
				    asl5xxx_filters[i].can_mask, asl5xxx_link_receive, link, NULL,
				    NULL)) {
			dev_err(link->la->dev, "cannot listen on %s\n", ndev->name);
			asl5xxx_unlisten(link, ndev, i);
			return;
		}
	}

	/* The last frames before suspend or shutdown need the controller awake. */
	if (ndev->dev.parent)
		link->supplier = device_link_add(link->la->dev, ndev->dev.parent,
						 DL_FLAG_STATELESS);

	scoped_guard(spinlock_bh, &link->lock)
		link->ndev = ndev;
}

static void asl5xxx_detach(struct asl5xxx_link *link, struct net_device *ndev)
{
	scoped_guard(spinlock_bh, &link->lock)
		link->ndev = NULL;

	asl5xxx_unlisten(link, ndev, ARRAY_SIZE(asl5xxx_filters));

	if (link->supplier)
		device_link_del(link->supplier);
	link->supplier = NULL;

	/* A move to another namespace sends NETDEV_UNREGISTER too, but keeps this state. */
	if (ndev->reg_state == NETREG_REGISTERED)
		link->moving = ndev;
}

static int asl5xxx_netdev_event(struct notifier_block *notifier, unsigned long event, void *info)
{
	struct asl5xxx_link *link = container_of(notifier, struct asl5xxx_link, notifier);
	struct net_device *ndev = netdev_notifier_info_to_dev(info);

	switch (event) {
	case NETDEV_REGISTER:
	case NETDEV_CHANGENAME:
	case NETDEV_UP:
		if (!link->ndev && asl5xxx_is_ours(link, ndev))
			asl5xxx_attach(link, ndev);
		if (ndev == link->moving)
			link->moving = NULL;
		break;
	case NETDEV_DOWN:
	case NETDEV_CHANGE:
	case NETDEV_UNREGISTER:
		break;
	default:
		return NOTIFY_DONE;
	}

	if (ndev != link->ndev)
		return NOTIFY_DONE;

	if (event == NETDEV_UNREGISTER)
		asl5xxx_detach(link, ndev);

	scoped_guard(spinlock_bh, &link->lock) {
		/* It may come back at another bit rate, or be another adapter. */
		if (!asl5xxx_link_running(link)) {
			asl5xxx_write_off(link);
			link->round_trip_us = 0;
		}
		if (link->awake)
			ledarray_check_soon(link->la);
	}
	wake_up(&link->wait);

	return NOTIFY_OK;
}

static void asl5xxx_unfollow(void *data)
{
	struct asl5xxx_link *link = data;

	/*
	 * This sends NETDEV_UNREGISTER. Its can_rx_unregister() does not wait for a
	 * running receiver.
	 */
	unregister_netdevice_notifier(&link->notifier);
	synchronize_rcu();
}

int devm_asl5xxx_link_follow(struct asl5xxx_link *link)
{
	int ret;

	link->notifier.notifier_call = asl5xxx_netdev_event;
	ret = register_netdevice_notifier(&link->notifier);
	if (ret)
		return ret;

	return devm_add_action_or_reset(link->la->dev, asl5xxx_unfollow, link);
}
