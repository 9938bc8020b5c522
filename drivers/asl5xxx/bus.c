// SPDX-License-Identifier: GPL-2.0-only
/* NXP ASL5xxx: the platform driver for one CAN bus of chips. */

#include <linux/cleanup.h>
#include <linux/kstrtox.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>
#include <linux/regulator/consumer.h>

#include "asl5xxx.h"

#define ASL5XXX_CURVES		8
#define ASL5XXX_MAX_NTC_ROWS	256

struct asl5xxx_part {
	const char *compatible;
	bool smart;
	bool fd;
};

/* The 1.5 A and 0.8 A parts are driven alike. */
static const struct asl5xxx_part asl5xxx_parts[] = {
	{ "nxp,asl5115s" },
	{ "nxp,asl5108s" },
	{ "nxp,asl5115f", .fd = true },
	{ "nxp,asl5108f", .fd = true },
	{ "nxp,asl5015s", .smart = true },
	{ "nxp,asl5008s", .smart = true },
	{ "nxp,asl5015f", .smart = true, .fd = true },
	{ "nxp,asl5008f", .smart = true, .fd = true },
};

/* Sleep is refused in limp home, and the watchdog must not run out on the way. */
static int asl5xxx_sleep(struct asl5xxx *bus)
{
	struct asl5xxx_link *link = &bus->link;
	struct canfd_frame frame;
	int ret;

	ret = asl5xxx_end_limp_home(bus, ASL5XXX_BROADCAST) ?:
	      asl5xxx_link_refresh(link, link->chips);
	if (ret)
		return ret;

	if (bus->partial)
		asl5xxx_chips(&frame, ASL5XXX_PARTIAL_SLEEP, link->chips);
	else
		asl5xxx_plain(&frame, ASL5XXX_SLEEP, ASL5XXX_BROADCAST);

	return asl5xxx_link_send(link, &frame) ?: asl5xxx_link_drain(link);
}

/* Powering on sends nothing: the check that follows finds no chip online, and wakes them. */
static int asl5xxx_power(struct ledarray *la, bool on)
{
	struct asl5xxx *bus = to_asl5xxx(la);
	struct asl5xxx_chip *chip;
	bool heard = false;

	if (on) {
		list_for_each_entry(chip, &bus->chips, list)
			chip->stale = true;

		bus->fresh = true;
		atomic64_set(&bus->link.last_write, ktime_get());
		atomic64_set(&bus->link.feed_until, KTIME_MAX);
		return 0;
	}

	/* Cut the LEDs' supply first, since limp home and sleep may each light every LED. */
	if (bus->supply_on && !regulator_disable(bus->supply))
		bus->supply_on = false;

	asl5xxx_rest(bus);
	asl5xxx_end_mtp_mode(bus);

	list_for_each_entry(chip, &bus->chips, list)
		heard |= chip->answering;

	/*
	 * A sleeping chip lights all its LEDs, and limp home only those that its MTP
	 * names. So while the LEDs have current, if only for another consumer's sake,
	 * the chips are left to limp home. Sleep is tried twice: no later retry will come.
	 */
	if (bus->supply && !regulator_is_enabled(bus->supply) && heard && asl5xxx_sleep(bus))
		asl5xxx_sleep(bus);

	asl5xxx_lost(bus, -ENETDOWN);

	return 0;
}

static int asl5xxx_setup(struct ledarray *la)
{
	const struct fwnode_handle *in_vain = NULL;
	unsigned int channel;
	int ret;

	for (channel = 0; channel < la->num_channels; channel++) {
		const struct fwnode_handle *node = ledarray_node_of(la, channel);
		struct asl5xxx_chip *chip = asl5xxx_chip_of(la, channel);
		u32 curve = 0;

		if (!node)
			continue;

		ret = ledarray_read_u32(la->dev, node, "nxp,curve", 0, ASL5XXX_CURVES - 1, &curve);
		if (ret)
			return ret;

		chip->curve[channel % ASL5XXX_CHANNELS] = curve;
		if (!chip->smart && fwnode_property_present(node, "nxp,curve"))
			in_vain = in_vain ?: node;
	}

	if (in_vain)
		dev_warn(la->dev, "%pfw: nxp,curve is ignored: only Smart parts have curves\n",
			 in_vain);

	return 0;
}

static void asl5xxx_written(struct ledarray *la)
{
	struct asl5xxx *bus = to_asl5xxx(la);
	bool starving = asl5xxx_link_starving(&bus->link);

	if (starving)
		atomic_set(&bus->reclaim, 1);

	atomic64_set(&bus->link.last_write, ktime_get());

	if (starving)
		ledarray_kick(la);
}

static ssize_t limp_home_after_ms_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", READ_ONCE(to_asl5xxx(dev_get_drvdata(dev))->link.starve_ms));
}

static ssize_t limp_home_after_ms_store(struct device *dev, struct device_attribute *attr,
					const char *buf, size_t count)
{
	struct asl5xxx *bus = to_asl5xxx(dev_get_drvdata(dev));
	u32 ms;

	if (kstrtou32(buf, 10, &ms))
		return -EINVAL;

	asl5xxx_written(&bus->la);
	WRITE_ONCE(bus->link.starve_ms, ms);

	return count;
}
static DEVICE_ATTR_RW(limp_home_after_ms);

static ssize_t can_interface_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct asl5xxx_link *link = &to_asl5xxx(dev_get_drvdata(dev))->link;
	ssize_t len = 0;

	scoped_guard(spinlock_bh, &link->lock)
		len = sysfs_emit(buf, "%s\n", link->ndev ? link->ndev->name : "");

	return len;
}
static DEVICE_ATTR_RO(can_interface);

static struct attribute *asl5xxx_attrs[] = {
	&dev_attr_can_interface.attr,
	&dev_attr_limp_home_after_ms.attr,
	NULL
};

static const struct attribute_group asl5xxx_group = {
	.attrs = asl5xxx_attrs,
};

static const char *const asl5xxx_properties[] = {
	"led-supply",
	"nxp,can-bus",
	"nxp,can-interface",
	"nxp,limp-home-timeout-us",
	NULL
};

static const char *const asl5xxx_flags[] = {
	"nxp,partial-networking",
	NULL
};

static const char *const asl5xxx_section_properties[] = {
	"nxp,ntc-table",
	"nxp,pwm-frequency-hz",
	NULL
};

static const char *const asl5xxx_led_properties[] = {
	"nxp,curve",
	NULL
};

static const struct ledarray_chip asl5xxx_chip = {
	.always_awake = true,
	.harmless_shorts = true,
	.long_patterns = true,
	.properties = asl5xxx_properties,
	.flags = asl5xxx_flags,
	.section_properties = asl5xxx_section_properties,
	.led_properties = asl5xxx_led_properties,
	.power = asl5xxx_power,
	.setup = asl5xxx_setup,
	.update = asl5xxx_update,
	.check = asl5xxx_check,
	.diagnose = asl5xxx_diagnose,
	.fit = asl5xxx_smart_fit,
	.written = asl5xxx_written,
	.group = &asl5xxx_group,
	.led_group = &asl5xxx_led_group,
};

static int asl5xxx_describe_ntc(struct asl5xxx_chip *chip, const struct fwnode_handle *node)
{
	const char *name = "nxp,ntc-table";
	struct device *dev = chip->bus->la.dev;
	int cells = fwnode_property_count_u32(node, name);

	if (!fwnode_property_present(node, name))
		return 0;

	if (cells > 0 && cells % 2 == 0 && cells / 2 <= ASL5XXX_MAX_NTC_ROWS) {
		chip->ntc_len = cells / 2;
		chip->ntc = devm_kcalloc(dev, chip->ntc_len, sizeof(*chip->ntc), GFP_KERNEL);
		if (!chip->ntc)
			return -ENOMEM;

		if (!fwnode_property_read_u32_array(node, name, (u32 *)chip->ntc, cells) &&
		    asl5xxx_ntc_valid(chip->ntc, chip->ntc_len))
			return 0;
	}

	return dev_err_probe(dev, -EINVAL,
			     "%pfw: %s must be 2 to 256 rows of rising degrees and falling ohms\n",
			     node, name);
}

static const struct asl5xxx_part *asl5xxx_find_part(const struct fwnode_handle *node)
{
	const struct asl5xxx_part *part;

	for (part = asl5xxx_parts; part < asl5xxx_parts + ARRAY_SIZE(asl5xxx_parts); part++)
		if (fwnode_property_match_string(node, "compatible", part->compatible) >= 0)
			return part;

	return NULL;
}

static void asl5xxx_put_node(void *node)
{
	fwnode_handle_put(node);
}

static int asl5xxx_describe_chip(struct asl5xxx *bus, struct fwnode_handle *node)
{
	const struct asl5xxx_part *part = asl5xxx_find_part(node);
	u32 address = ASL5XXX_MAX_CHIPS, pwm_hz = 244;
	struct device *dev = bus->la.dev;
	struct asl5xxx_chip *chip;
	int ret;

	if (!part)
		return dev_err_probe(dev, -EINVAL, "%pfw: not a known part\n", node);

	ret = ledarray_read_u32(dev, node, "reg", 0, ASL5XXX_MAX_CHIPS - 1, &address) ?:
	      ledarray_read_u32(dev, node, "nxp,pwm-frequency-hz", 0, U32_MAX, &pwm_hz);
	if (ret)
		return ret;
	if (address == ASL5XXX_MAX_CHIPS || bus->by_address[address])
		return dev_err_probe(dev, -EINVAL, "%pfw: reg must be an address of its own\n",
				     node);
	if (pwm_hz != 244 && pwm_hz != 488)
		return dev_err_probe(dev, -EINVAL,
				     "%pfw: nxp,pwm-frequency-hz must be 244 or 488\n", node);

	chip = devm_kzalloc(dev, sizeof(*chip), GFP_KERNEL);
	if (!chip || devm_add_action_or_reset(dev, asl5xxx_put_node, fwnode_handle_get(node)))
		return -ENOMEM;

	chip->bus = bus;
	chip->address = address;
	chip->smart = part->smart;
	chip->pwm_hz = pwm_hz;
	list_add_tail(&chip->list, &bus->chips);

	bus->by_address[address] = chip;
	bus->sections[address].node = node;
	bus->sections[address].max_level = part->smart ? U8_MAX : ASL5XXX_MAX_DUTY;
	bus->la.num_channels = max(bus->la.num_channels, (address + 1) * ASL5XXX_CHANNELS);
	bus->link.chips |= BIT(address);
	bus->link.all_fd &= part->fd;

	return asl5xxx_describe_ntc(chip, node);
}

static int asl5xxx_describe_link(struct asl5xxx_link *link, struct device *dev)
{
	struct fwnode_handle *node;
	int ret;

	ret = ledarray_read_choice(dev, "nxp,limp-home-timeout-us", asl5xxx_timeouts_us,
				   ASL5XXX_TIMEOUTS, ASL5XXX_TIMEOUTS - 1);
	if (ret < 0)
		return ret;

	link->wanted_timeout = ret;

	node = fwnode_find_reference(dev_fwnode(dev), "nxp,can-bus", 0);
	if (!IS_ERR(node)) {
		link->node = node;
		ret = devm_add_action_or_reset(dev, asl5xxx_put_node, node);
		if (ret)
			return ret;
	}

	device_property_read_string(dev, "nxp,can-interface", &link->name);
	if (!link->node == !link->name)
		return dev_err_probe(dev, -EINVAL,
				     "%pfw: needs one of nxp,can-bus and nxp,can-interface\n",
				     dev_fwnode(dev));

	return 0;
}

static int asl5xxx_describe(struct asl5xxx *bus)
{
	struct device *dev = bus->la.dev;
	struct fwnode_handle *node;
	int ret;

	bus->link.all_fd = true;
	device_for_each_child_node(dev, node) {
		ret = asl5xxx_describe_chip(bus, node);
		if (ret) {
			fwnode_handle_put(node);
			return ret;
		}
	}
	if (list_empty(&bus->chips))
		return dev_err_probe(dev, -EINVAL, "%pfw: has no chips\n", dev_fwnode(dev));

	bus->partial = device_property_read_bool(dev, "nxp,partial-networking");

	if (device_property_present(dev, "led-supply")) {
		bus->supply = devm_regulator_get(dev, "led");
		if (IS_ERR(bus->supply))
			return dev_err_probe(dev, PTR_ERR(bus->supply), "cannot get led-supply\n");
	}

	return asl5xxx_describe_link(&bus->link, dev);
}

static enum hrtimer_restart asl5xxx_update_due(struct hrtimer *timer)
{
	ledarray_kick(&container_of(timer, struct asl5xxx, timer)->la);

	return HRTIMER_NORESTART;
}

static int asl5xxx_probe(struct platform_device *pdev)
{
	struct asl5xxx *bus = devm_kzalloc(&pdev->dev, sizeof(*bus), GFP_KERNEL);

	if (!bus)
		return -ENOMEM;

	bus->la.dev = &pdev->dev;
	bus->la.chip = &asl5xxx_chip;
	bus->la.chip_size = ASL5XXX_CHANNELS;
	bus->la.sections = bus->sections;
	bus->link.la = &bus->la;
	bus->dark_since = KTIME_MAX;
	bus->repeat_at = KTIME_MAX;
	INIT_LIST_HEAD(&bus->chips);
	asl5xxx_link_init(&bus->link);
	hrtimer_setup(&bus->timer, asl5xxx_update_due, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);

	return asl5xxx_describe(bus) ?: devm_asl5xxx_link_follow(&bus->link) ?:
	       devm_ledarray_register(&bus->la) ?: devm_asl5xxx_add_children(bus);
}

static void asl5xxx_shutdown(struct platform_device *pdev)
{
	ledarray_shutdown(&pdev->dev);
}

static const struct of_device_id asl5xxx_of_match[] = {
	{ .compatible = "nxp,matrix-led-bus" },
	{ }
};
MODULE_DEVICE_TABLE(of, asl5xxx_of_match);

static struct platform_driver asl5xxx_driver = {
	.driver = {
		/* Not plain "asl5xxx", which is the name of the child devices. */
		.name = "asl5xxx-bus",
		.of_match_table = asl5xxx_of_match,
		.pm = pm_sleep_ptr(&ledarray_pm_ops),
	},
	.probe = asl5xxx_probe,
	.shutdown = asl5xxx_shutdown,
};
module_platform_driver(asl5xxx_driver);

MODULE_AUTHOR("the ledarray project");
MODULE_DESCRIPTION("NXP ASL5xxx matrix LED driver");
MODULE_LICENSE("GPL");
