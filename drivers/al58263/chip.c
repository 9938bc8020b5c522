// SPDX-License-Identifier: GPL-2.0-only
/* Diodes AL58263: description and probe, whatever the chain is wired to. */

#include <linux/clk.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "al58263.h"

#define AL58263_RATED_UA	55000
#define AL58263_MAX_GCK_HZ	16000000
/* About one PWM period on the chips' own clock; a frame sooner would not be seen. */
#define AL58263_HOLDOFF_MS	20
/* How many chips' records the scratch buffers hold */
#define AL58263_SCRATCH_RECORDS	15U

static u32 al58263_nominal_ua(u32 ohms)
{
	return al58263_gain_to_ua(ohms, AL58263_GAIN_POWER_ON);
}

static u32 al58263_round_ua(u32 ohms, u32 ua)
{
	int gain = al58263_gain_at_most(ohms, ua);

	return gain < 0 ? 0 : al58263_gain_to_ua(ohms, gain);
}

static int al58263_power(struct ledarray *la, bool on)
{
	struct al58263 *al = to_al58263(la);

	al->state = AL58263_UNKNOWN;
	/* The chips may hold an old frame. At the lowest gain it is faint until it is replaced. */
	al->gain = 0;

	return al58263_run_clock(al, on);
}

static int al58263_setup(struct ledarray *la)
{
	struct al58263 *al = to_al58263(la);

	/*
	 * A chip that was reset runs from the external GCK at its power-on gain, and with
	 * no GCK it is dark. If that gain would overdrive the LEDs, use transfer mode 1,
	 * where every frame renews the gain; see al58263_send_frame().
	 */
	if (al->gck && la->resistor_ohms && la->ceiling_ua < al58263_nominal_ua(la->resistor_ohms))
		al->options |= AL58263_MODE_1;

	if (!al58263_choose_threshold(al) && al->link->readable && !la->ignore_shorts)
		dev_info(la->dev,
			 "on this vled-supply, finding shorts needs diodes,short-threshold-microvolt\n");

	al->kept = la->starts_lit;
	if (!al->kept || !al->link->readable)
		return 0;

	al->recalled = kvcalloc(la->num_channels, sizeof(*al->recalled), GFP_KERNEL);
	if (!al->recalled)
		return -ENOMEM;

	/* If this fails there is nothing to keep, and the core will try the chain again. */
	al58263_learn_outputs(al);

	return 0;
}

static ssize_t chain_length_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct al58263 *al = to_al58263(dev_get_drvdata(dev));
	unsigned int lane, lanes = al->link->lanes;
	int len = 0;

	for (lane = 0; lane < lanes; lane++)
		len += sysfs_emit_at(buf, len, "%u%c", READ_ONCE(al->found[lane]),
				     lane + 1 < lanes ? ' ' : '\n');

	return len;
}
static DEVICE_ATTR_RO(chain_length);

static struct attribute *al58263_attrs[] = {
	&dev_attr_chain_length.attr,
	NULL
};

static umode_t al58263_attr_mode(struct kobject *kobj, struct attribute *attr, int index)
{
	return to_al58263(dev_get_drvdata(kobj_to_dev(kobj)))->link->readable ? attr->mode : 0;
}

static const struct attribute_group al58263_group = {
	.attrs = al58263_attrs,
	.is_visible = al58263_attr_mode,
};

static const char *const al58263_supplies[] = { "vdd", "vled", NULL };

static const char *const al58263_properties[] = {
	"dck-gpios", "di-gpios", "lat-gpios", "do-gpios", "#daisy-chained-devices", "clocks",
	"diodes,max-frequency-hz", "diodes,short-threshold-microvolt", NULL
};

/* In the order of al58263_flag_bits[] */
static const char *const al58263_flags[] = {
	"diodes,no-rext-protection", "diodes,pwm-mode", "diodes,counter-reset",
	"diodes,manual-sync", "diodes,zero-data-power-save", "diodes,gck-watchdog", NULL
};

static const u16 al58263_flag_bits[] = {
	AL58263_NO_REXT_PROTECTION, AL58263_PWM, AL58263_COUNTER_RESET,
	AL58263_MANUAL_SYNC, AL58263_ZERO_DATA_SAVING, AL58263_WATCHDOG,
};

static const struct ledarray_chip al58263_chip = {
	.max_level = U16_MAX,
	.holdoff_ms = AL58263_HOLDOFF_MS,
	.supplies = al58263_supplies,
	.properties = al58263_properties,
	.flags = al58263_flags,
	.short_opt_out = "diodes,no-short-detection",
	.resistor = "diodes,rext-ohms",
	.rated_ua = AL58263_RATED_UA,
	.nominal_ua = al58263_nominal_ua,
	.round_ua = al58263_round_ua,
	.power = al58263_power,
	.setup = al58263_setup,
	.recall = al58263_recall,
	.update = al58263_update,
	.check = al58263_check,
	.diagnose = al58263_diagnose,
	.group = &al58263_group,
};

static int al58263_read_options(struct al58263 *al)
{
	static const char threshold[] = "diodes,short-threshold-microvolt";
	struct device *dev = al->la.dev;
	unsigned int i;
	int ret;

	ret = ledarray_read_choice(dev, threshold, al58263_threshold_uv, AL58263_THRESHOLDS,
				   AL58263_THRESHOLDS - 1);
	if (ret < 0)
		return ret;

	al->fixed_threshold = device_property_present(dev, threshold);
	al->la.ignore_shorts = device_property_read_bool(dev, al58263_chip.short_opt_out);

	al->options = FIELD_PREP(AL58263_SHORT_THRESHOLD, ret);
	for (i = 0; i < ARRAY_SIZE(al58263_flag_bits); i++)
		if (device_property_read_bool(dev, al58263_flags[i]))
			al->options |= al58263_flag_bits[i];

	al->gck = devm_clk_get_optional(dev, NULL);
	if (IS_ERR(al->gck))
		return dev_err_probe(dev, PTR_ERR(al->gck), "cannot get the clock\n");

	if (clk_get_rate(al->gck) > AL58263_MAX_GCK_HZ)
		return dev_err_probe(dev, -EINVAL, "%pfw: the clock is above 16 MHz\n",
				     dev_fwnode(dev));
	if (al->gck)
		return 0;

	if (al->options & AL58263_WATCHDOG)
		return dev_err_probe(dev, -EINVAL, "%pfw: diodes,gck-watchdog needs a clock\n",
				     dev_fwnode(dev));

	al->options |= AL58263_INTERNAL_GCK;

	return 0;
}

static void al58263_free(void *data)
{
	struct al58263 *al = data;

	kfree(al->fill);
	kfree(al->heard);
	kfree(al->suspects);
	kvfree(al->recalled);
}

/* Each buffer is a kmalloc() block of its own, which makes it safe for DMA. */
static int al58263_allocate(struct al58263 *al)
{
	unsigned int lanes = al->link->lanes;
	int ret;

	ret = devm_add_action(al->la.dev, al58263_free, al);
	if (ret)
		return ret;

	al->rows = max(AL58263_SCRATCH_RECORDS / lanes, 1U) * AL58263_RECORD_WORDS;
	al->fill = kcalloc(max(al->chips, al->rows) * lanes, sizeof(*al->fill), GFP_KERNEL);
	if (!al->fill)
		return -ENOMEM;
	if (!al->link->readable)
		return 0;

	al->heard = kcalloc(al->rows * lanes, sizeof(*al->heard), GFP_KERNEL);
	al->suspects = kcalloc(al58263_all_chips(al), sizeof(*al->suspects), GFP_KERNEL);

	return al->heard && al->suspects ? 0 : -ENOMEM;
}

static int al58263_read_length(struct al58263 *al)
{
	unsigned int lanes = al->link->lanes;
	struct device *dev = al->la.dev;
	u32 chips = 1;
	int ret;

	ret = ledarray_read_u32(dev, dev_fwnode(dev), "#daisy-chained-devices", 1,
				AL58263_MAX_CHIPS, &chips);
	if (ret)
		return ret;

	if (lanes * chips > AL58263_MAX_CHIPS)
		return dev_err_probe(dev, -EINVAL,
				     "%pfw: %u lanes of %u chips are more than %u chips in all\n",
				     dev_fwnode(dev), lanes, chips, AL58263_MAX_CHIPS);

	al->chips = chips;
	al->reach = chips;
	memset16(al->found, chips, lanes);
	al->la.num_channels = lanes * chips * AL58263_OUTPUTS;
	al->la.chip_size = AL58263_OUTPUTS;

	/* A check is 17 words a chip: a read-back or, with no DO, a command and a frame. */
	al->la.check_us = min_t(u64, U32_MAX, div_u64(16ULL * AL58263_RECORD_WORDS * chips *
						      al58263_link_clock_ns(al->link),
						      NSEC_PER_USEC));

	return 0;
}

/* @link is zeroed, but for its device, its highest frequency and its hooks. */
int al58263_probe(struct al58263_link *link)
{
	struct al58263 *al = devm_kzalloc(link->dev, sizeof(*al), GFP_KERNEL);

	if (!al)
		return -ENOMEM;

	al->la.dev = link->dev;
	al->la.chip = &al58263_chip;
	al->link = link;
	al->plain_gain = AL58263_GAIN_POWER_ON;

	return al58263_read_options(al) ?: al58263_link_init(link) ?: al58263_read_length(al) ?:
	       al58263_allocate(al) ?: devm_ledarray_register(&al->la) ?:
	       devm_al58263_add_debugfs(al);
}

const struct of_device_id al58263_of_match[] = {
	{ .compatible = "diodes,al58263" },
	{ }
};
MODULE_DEVICE_TABLE(of, al58263_of_match);
