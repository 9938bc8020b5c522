// SPDX-License-Identifier: GPL-2.0-only
/*
 * Sends SPI messages as a test spells them out, to check the emulated
 * controllers with no driver. The debugfs file ledarray-rig-spi takes the name
 * of an SPI device, and then any of these:
 *
 * cs=S,H,I,UNIT	call spi_setup() with this cs_setup, cs_hold and cs_inactive
 * tx=HEX		add a transfer of two bytes to the message
 * delay=NS		give the last transfer a delay
 * change		and cs_change
 * send			send the message
 * wait=NS		wait
 */

#include <linux/debugfs.h>
#include <linux/delay.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/spi/spi.h>
#include <linux/string.h>
#include <linux/uaccess.h>

#define RIG_TRANSFERS 4

struct rig_message {
	struct spi_transfer xfers[RIG_TRANSFERS];
	__be16 words[RIG_TRANSFERS];
	unsigned int count;
};

static struct dentry *rig_file;

static int rig_spi_step(struct spi_device *spi, struct rig_message *msg, const char *word)
{
	unsigned int n = msg->count;
	u16 value;
	u8 unit;

	if (sscanf(word, "cs=%hu,%hu,%hu,%hhu", &spi->cs_setup.value, &spi->cs_hold.value,
		   &spi->cs_inactive.value, &unit) == 4) {
		spi->cs_setup.unit = unit;
		spi->cs_hold.unit = unit;
		spi->cs_inactive.unit = unit;
		return spi_setup(spi);
	}

	if (n && !strcmp(word, "send")) {
		msg->count = 0;
		return spi_sync_transfer(spi, msg->xfers, n);
	}

	if (n < RIG_TRANSFERS && sscanf(word, "tx=%hx", &value) == 1) {
		msg->words[n] = cpu_to_be16(value);
		msg->xfers[n] = (struct spi_transfer){ .tx_buf = &msg->words[n], .len = 2 };
		msg->count++;
	} else if (n && sscanf(word, "delay=%hu", &value) == 1) {
		msg->xfers[n - 1].delay = (struct spi_delay){ value, SPI_DELAY_UNIT_NSECS };
	} else if (n && !strcmp(word, "change")) {
		msg->xfers[n - 1].cs_change = true;
	} else if (sscanf(word, "wait=%hu", &value) == 1) {
		ndelay(value);
	} else {
		return -EBADMSG;
	}

	return 0;
}

static ssize_t rig_spi_write(struct file *file, const char __user *buf, size_t len, loff_t *pos)
{
	char text[256] = "", *rest = text;
	struct rig_message *msg;
	struct device *dev;
	int ret;

	if (len >= sizeof(text) || copy_from_user(text, buf, len))
		return -EBADMSG;

	dev = bus_find_device_by_name(&spi_bus_type, NULL, strsep(&rest, " "));
	if (!dev)
		return -ENODEV;

	msg = kzalloc(sizeof(*msg), GFP_KERNEL);
	ret = msg ? 0 : -ENOMEM;
	while (rest && !ret)
		ret = rig_spi_step(to_spi_device(dev), msg, strsep(&rest, " "));
	kfree(msg);
	put_device(dev);

	return ret ?: len;
}

static const struct file_operations rig_spi_fops = {
	.owner = THIS_MODULE,
	.write = rig_spi_write,
};

static int __init rig_spi_init(void)
{
	rig_file = debugfs_create_file("ledarray-rig-spi", 0200, NULL, NULL, &rig_spi_fops);

	return 0;
}
module_init(rig_spi_init);

static void __exit rig_spi_exit(void)
{
	debugfs_remove(rig_file);
}
module_exit(rig_spi_exit);

MODULE_AUTHOR("the ledarray project");
MODULE_DESCRIPTION("Scripted SPI messages for the ledarray tests");
MODULE_LICENSE("GPL");
