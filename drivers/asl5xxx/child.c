// SPDX-License-Identifier: GPL-2.0-only
/* ASL5xxx: a child device for each chip, which the controller links to as chipN. */

#include <linux/bitfield.h>
#include <linux/cleanup.h>
#include <linux/idr.h>
#include <linux/kstrtox.h>
#include <linux/platform_device.h>

#include "asl5xxx.h"

#define ASL5XXX_LINK_NAME	sizeof("chip31")

static DEFINE_IDA(asl5xxx_bus_ida);

static ssize_t faults_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct asl5xxx_chip *chip = asl5xxx_child_chip(dev);

	return ledarray_faults_show(&chip->bus->la, asl5xxx_first_channel(chip), ASL5XXX_CHANNELS,
				    buf);
}
static DEVICE_ATTR_RO(faults);

static ssize_t id_ohms_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct asl5xxx_chip *chip = asl5xxx_child_chip(dev);
	u8 id;

	guard(ledarray)(&chip->bus->la);

	id = asl5xxx_status(chip, ASL5XXX_ID);
	if (!chip->online || id & ASL5XXX_ID_FAIL)
		return -ENODATA;

	return sysfs_emit(buf, "%u\n", asl5xxx_id_ohms(FIELD_GET(ASL5XXX_ID_CODE, id)));
}
static DEVICE_ATTR_RO(id_ohms);

static ssize_t bypass_binning_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct asl5xxx_chip *chip = asl5xxx_child_chip(dev);

	return sysfs_emit(buf, "%u\n", READ_ONCE(chip->bus->link.bypass) >> chip->address & 1);
}

/* Every watchdog refresh carries this setting, so a reset chip gets it back by itself. */
static ssize_t bypass_binning_store(struct device *dev, struct device_attribute *attr,
				    const char *buf, size_t count)
{
	struct asl5xxx_chip *chip = asl5xxx_child_chip(dev);
	struct asl5xxx_link *link = &chip->bus->link;
	u8 bypass;

	if (kstrtou8(buf, 10, &bypass) || bypass > 1)
		return -EINVAL;
	if (bypass && !asl5xxx_link_can_single_out(link))
		return -EBUSY;

	guard(ledarray)(link->la);

	asl5xxx_link_assign(link, &link->bypass, chip->address, bypass);
	if (chip->online && !asl5xxx_link_starving(link))
		asl5xxx_link_refresh(link, BIT(chip->address));

	return count;
}
static DEVICE_ATTR_RW(bypass_binning);

static struct attribute *asl5xxx_child_attrs[] = {
	&dev_attr_faults.attr,
	&dev_attr_id_ohms.attr,
	&dev_attr_bypass_binning.attr,
	NULL
};

static const struct attribute_group asl5xxx_child_group = {
	.attrs = asl5xxx_child_attrs,
};

static const struct attribute_group *asl5xxx_child_groups[] = {
	&asl5xxx_child_group,
	&asl5xxx_mtp_group,
	NULL
};

static char *asl5xxx_link_name(char *name, const struct asl5xxx_chip *chip)
{
	snprintf(name, ASL5XXX_LINK_NAME, "chip%u", chip->address % ASL5XXX_MAX_CHIPS);

	return name;
}

static void asl5xxx_remove_child(void *data)
{
	struct platform_device *child = data;
	char name[ASL5XXX_LINK_NAME];

	sysfs_remove_link(&child->dev.parent->kobj,
			  asl5xxx_link_name(name, asl5xxx_child_chip(&child->dev)));
	platform_device_unregister(child);
}

static int devm_asl5xxx_add_child(struct asl5xxx_chip *chip, int bus_id)
{
	struct device *dev = chip->bus->la.dev;
	struct platform_device *child;
	char name[ASL5XXX_LINK_NAME];
	int ret;

	child = platform_device_alloc("asl5xxx", bus_id * ASL5XXX_MAX_CHIPS + chip->address);
	if (!child)
		return -ENOMEM;

	child->dev.parent = dev;
	child->dev.groups = asl5xxx_child_groups;

	ret = platform_device_add_data(child, &chip, sizeof(chip)) ?: platform_device_add(child);
	if (ret) {
		platform_device_put(child);
		return ret;
	}

	return devm_add_action_or_reset(dev, asl5xxx_remove_child, child) ?:
	       sysfs_create_link(&dev->kobj, &child->dev.kobj, asl5xxx_link_name(name, chip)) ?:
	       devm_asl5xxx_add_sensors(chip, &child->dev) ?:
	       devm_asl5xxx_add_mtp(chip, &child->dev);
}

static void asl5xxx_free_bus_id(void *id)
{
	ida_free(&asl5xxx_bus_ida, (uintptr_t)id);
}

int devm_asl5xxx_add_children(struct asl5xxx *bus)
{
	int ret, id = ida_alloc(&asl5xxx_bus_ida, GFP_KERNEL);
	struct asl5xxx_chip *chip;

	if (id < 0)
		return id;

	ret = devm_add_action_or_reset(bus->la.dev, asl5xxx_free_bus_id, (void *)(uintptr_t)id);

	list_for_each_entry(chip, &bus->chips, list)
		ret = ret ?: devm_asl5xxx_add_child(chip, id);

	return ret ? dev_err_probe(bus->la.dev, ret, "cannot add the chips' devices\n") : 0;
}
