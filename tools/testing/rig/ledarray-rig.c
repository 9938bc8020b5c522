// SPDX-License-Identifier: GPL-2.0-only
/*
 * What the tests need of a kernel that user space cannot otherwise ask for.
 * In debugfs, under ledarray-rig/:
 *
 * overlay	a device-tree overlay written here replaces the last one; a
 *		write of one byte only removes the last one
 * shutdown	"BUS DEVICE" runs that device's shutdown, as a reboot would
 * freeze	the same for the callback before a hibernation image is made
 * restore	and for the one after that image has been loaded
 * trigger	a brightness for the LEDs whose trigger is "rig", which fires in
 *		the writer's context as the mmc and keyboard triggers do
 */

#include <linux/debugfs.h>
#include <linux/i2c.h>
#include <linux/leds.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/slab.h>
#include <linux/spi/spi.h>
#include <linux/string.h>

#ifdef RIG_OVERLAY_HAS_BASE
#define rig_apply(fdt, len, id) of_overlay_fdt_apply(fdt, len, id, NULL)
#else
#define rig_apply of_overlay_fdt_apply
#endif

static struct dentry *rig_dir;
static int rig_overlay;
static struct led_trigger rig_trigger = { .name = "rig" };

static ssize_t rig_overlay_write(struct file *file, const char __user *buf, size_t len, loff_t *pos)
{
	void *fdt = vmemdup_user(buf, len);
	int ret;

	if (IS_ERR(fdt))
		return PTR_ERR(fdt);

	ret = rig_overlay ? of_overlay_remove(&rig_overlay) : 0;
	if (!ret && len > 1)
		ret = rig_apply(fdt, len, &rig_overlay);
	kvfree(fdt);

	return ret ?: len;
}

static int rig_call(struct device *dev, const char *callback)
{
	if (!dev->driver)
		return -ENODEV;
	if (!strcmp(callback, "freeze"))
		return dev->driver->pm->freeze(dev);
	if (!strcmp(callback, "restore"))
		return dev->driver->pm->restore(dev);

	if (dev->bus->shutdown)
		dev->bus->shutdown(dev);
	else
		dev->driver->shutdown(dev);

	return 0;
}

static ssize_t rig_call_write(struct file *file, const char __user *buf, size_t len, loff_t *pos)
{
	typeof(i2c_bus_type) *buses[] = { &i2c_bus_type, &spi_bus_type, &platform_bus_type };
	char text[64] = "", *name = text, *bus;
	struct device *dev;
	unsigned int i;
	int ret;

	if (len >= sizeof(text) || copy_from_user(text, buf, len))
		return -EINVAL;

	bus = strsep(&name, " ");
	for (i = 0; name && i < ARRAY_SIZE(buses); i++) {
		if (strcmp(bus, buses[i]->name))
			continue;

		dev = bus_find_device_by_name(buses[i], NULL, name);
		if (!dev)
			break;

		device_lock(dev);
		ret = rig_call(dev, file->f_path.dentry->d_name.name);
		device_unlock(dev);
		put_device(dev);

		return ret ?: len;
	}

	return -ENODEV;
}

static int rig_fire(void *data, u64 brightness)
{
	led_trigger_event(&rig_trigger, brightness);

	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE(rig_trigger_fops, NULL, rig_fire, "%llu\n");

static const struct file_operations rig_overlay_fops = {
	.owner = THIS_MODULE,
	.write = rig_overlay_write,
};

static const struct file_operations rig_call_fops = {
	.owner = THIS_MODULE,
	.write = rig_call_write,
};

static int __init rig_init(void)
{
	int ret = led_trigger_register(&rig_trigger);

	if (ret)
		return ret;

	rig_dir = debugfs_create_dir("ledarray-rig", NULL);
	debugfs_create_file("overlay", 0200, rig_dir, NULL, &rig_overlay_fops);
	debugfs_create_file("shutdown", 0200, rig_dir, NULL, &rig_call_fops);
	debugfs_create_file("freeze", 0200, rig_dir, NULL, &rig_call_fops);
	debugfs_create_file("restore", 0200, rig_dir, NULL, &rig_call_fops);
	debugfs_create_file_unsafe("trigger", 0200, rig_dir, NULL, &rig_trigger_fops);

	return 0;
}
module_init(rig_init);

static void __exit rig_exit(void)
{
	debugfs_remove(rig_dir);
	led_trigger_unregister(&rig_trigger);
	if (rig_overlay)
		of_overlay_remove(&rig_overlay);
}
module_exit(rig_exit);

MODULE_AUTHOR("the ledarray project");
MODULE_DESCRIPTION("Overlay loader, power callbacks and a trigger for the ledarray tests");
MODULE_LICENSE("GPL");
