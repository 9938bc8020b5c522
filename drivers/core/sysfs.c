// SPDX-License-Identifier: GPL-2.0-only
/* The controller's attributes. */

#include <linux/bitmap.h>
#include <linux/kstrtox.h>

#include "internal.h"
#include "ranges.h"

#define LEDARRAY_MAX_CHECK_MS	(24 * 60 * 60 * MSEC_PER_SEC)

static ssize_t channel_count_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ledarray *la = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", la->num_channels);
}
static DEVICE_ATTR_RO(channel_count);

static ssize_t faults_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ledarray *la = dev_get_drvdata(dev);

	return ledarray_faults_show(la, 0, la->num_channels, buf);
}
static DEVICE_ATTR_RO(faults);

static ssize_t ledarray_channels_show(struct ledarray *la, enum ledarray_fault fault, char *buf)
{
	unsigned long *channels = bitmap_alloc(la->num_channels, GFP_KERNEL);
	size_t len;

	if (!channels)
		return -ENOMEM;

	ledarray_faults_copy(la, fault, channels);
	len = ledarray_format_ranges(buf, PAGE_SIZE, channels, la->num_channels);
	bitmap_free(channels);

	return len;
}

static ssize_t open_channels_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return ledarray_channels_show(dev_get_drvdata(dev), LEDARRAY_FAULT_OPEN, buf);
}
static DEVICE_ATTR_RO(open_channels);

static ssize_t short_channels_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return ledarray_channels_show(dev_get_drvdata(dev), LEDARRAY_FAULT_SHORT, buf);
}
static DEVICE_ATTR_RO(short_channels);

static ssize_t diagnose_store(struct device *dev, struct device_attribute *attr, const char *buf,
			      size_t count)
{
	struct ledarray *la = dev_get_drvdata(dev);
	int ret;

	if (!sysfs_streq(buf, "1"))
		return -EINVAL;

	ret = mutex_lock_killable(&la->core->io_lock);
	if (ret)
		return ret;

	ret = ledarray_diagnose(la);
	mutex_unlock(&la->core->io_lock);

	return ret ?: count;
}
static DEVICE_ATTR_WO(diagnose);

static ssize_t check_interval_ms_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", ledarray_check_interval_ms(dev_get_drvdata(dev)));
}

static ssize_t check_interval_ms_store(struct device *dev, struct device_attribute *attr,
				       const char *buf, size_t count)
{
	u32 ms;

	if (kstrtou32(buf, 10, &ms) || ms > LEDARRAY_MAX_CHECK_MS)
		return -EINVAL;

	ledarray_set_check_interval(dev_get_drvdata(dev), ms);

	return count;
}
static DEVICE_ATTR_RW(check_interval_ms);

static ssize_t current_microamp_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ledarray *la = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", READ_ONCE(la->core->current_ua));
}

static ssize_t current_microamp_store(struct device *dev, struct device_attribute *attr,
				      const char *buf, size_t count)
{
	struct ledarray *la = dev_get_drvdata(dev);
	u32 ua;

	if (kstrtou32(buf, 10, &ua) || ua > la->ceiling_ua)
		return -EINVAL;

	ua = la->chip->round_ua(la->resistor_ohms, ua);
	if (!ua)
		return -EINVAL;

	WRITE_ONCE(la->core->current_ua, ua);
	ledarray_flush(la);

	return count;
}
static DEVICE_ATTR_RW(current_microamp);

static ssize_t max_current_microamp_show(struct device *dev, struct device_attribute *attr,
					 char *buf)
{
	struct ledarray *la = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", la->ceiling_ua);
}
static DEVICE_ATTR_RO(max_current_microamp);

static struct attribute *ledarray_attrs[] = {
	&dev_attr_channel_count.attr,
	&dev_attr_faults.attr,
	&dev_attr_open_channels.attr,
	&dev_attr_short_channels.attr,
	&dev_attr_diagnose.attr,
	&dev_attr_check_interval_ms.attr,
	&dev_attr_current_microamp.attr,
	&dev_attr_max_current_microamp.attr,
	NULL
};

static umode_t ledarray_attr_mode(struct kobject *kobj, struct attribute *attr, int index)
{
	struct ledarray *la = dev_get_drvdata(kobj_to_dev(kobj));
	bool is_current = attr == &dev_attr_current_microamp.attr ||
			  attr == &dev_attr_max_current_microamp.attr;

	return is_current && !la->resistor_ohms ? 0 : attr->mode;
}

static const struct attribute_group ledarray_group = {
	.attrs = ledarray_attrs,
	.is_visible = ledarray_attr_mode,
};

/*
 * These cannot be the driver's dev_groups, which are added only after probe. udev
 * reads them as soon as it hears of an LED or a frame device.
 */
int ledarray_sysfs_register(struct ledarray *la)
{
	return devm_device_add_group(la->dev, &ledarray_group) ?:
	       devm_device_add_group(la->dev, &ledarray_pattern_group) ?:
	       (la->chip->group ? devm_device_add_group(la->dev, la->chip->group) : 0);
}
