// SPDX-License-Identifier: GPL-2.0-only
/* Awinic AW21036: the firmware's options, and white balance. */

#include <linux/cleanup.h>
#include <linux/kernel.h>
#include <linux/property.h>
#include <linux/string.h>

#include "aw21036.h"

/**
 * struct aw21036_choice - a property that picks a register field's value
 * @name: the property
 * @offset: of the register in &struct aw21036_options
 * @mask: the field
 * @values: the property's allowed values, indexed by the field's value
 */
struct aw21036_choice {
	const char *name;
	u8 offset;
	u8 mask;
	u32 values[8];
};

#define AW21036_OPTION(reg)	offsetof(struct aw21036_options, reg)

static const struct aw21036_choice aw21036_choices[] = {
	{ "awinic,pwm-frequency-hz", AW21036_OPTION(gcr), AW21036_CLKFRQ,
	  { 62000, 32000, 4000, 2000, 1000, 500, 244, 122 } },
	{ "awinic,open-threshold-microvolt", AW21036_OPTION(osdcr), AW21036_OTH,
	  { 100000, 200000 } },
	{ "awinic,short-threshold-microvolt", AW21036_OPTION(osdcr), AW21036_STH,
	  { 1000000, 500000 } },
	{ "awinic,roll-off-celsius", AW21036_OPTION(otcr), AW21036_TRTH, { 140, 120, 100, 90 } },
	{ "awinic,roll-off-percent", AW21036_OPTION(otcr), AW21036_TROF, { 100, 75, 55, 30 } },
	{ "awinic,spread-spectrum-percent", AW21036_OPTION(sscr), AW21036_SSR, { 5, 15, 25, 35 } },
	{ "awinic,spread-spectrum-cycle-us", AW21036_OPTION(sscr), AW21036_CLT,
	  { 1980, 1200, 820, 660 } },
	{ "awinic,rise-time-ns", AW21036_OPTION(gcr4), AW21036_SRR, { 1, 6 } },
	{ "awinic,fall-time-ns", AW21036_OPTION(gcr4), AW21036_SRF, { 1, 3, 6, 10 } },
};

static int aw21036_read_white_balance(struct aw21036 *aw)
{
	u32 scale[LEDARRAY_TRIPLE] = { U8_MAX, U8_MAX, U8_MAX };
	const char *name = "awinic,white-balance";
	struct device *dev = aw->la.dev;
	unsigned int i;

	if (device_property_present(dev, name) &&
	    (device_property_count_u32(dev, name) != LEDARRAY_TRIPLE ||
	     device_property_read_u32_array(dev, name, scale, LEDARRAY_TRIPLE) ||
	     (scale[0] | scale[1] | scale[2]) > U8_MAX))
		return dev_err_probe(dev, -EINVAL, "%pfw: %s must be three numbers of 0 to 255\n",
				     dev_fwnode(dev), name);

	for (i = 0; i < LEDARRAY_TRIPLE; i++)
		aw->white_balance[i] = scale[i];

	return 0;
}

int aw21036_read_options(struct aw21036 *aw)
{
	struct aw21036_options *options = &aw->options;
	struct device *dev = aw->la.dev;
	unsigned int i;
	int ret;

	for (i = 0; i < ARRAY_SIZE(aw21036_choices); i++) {
		const struct aw21036_choice *choice = &aw21036_choices[i];

		ret = ledarray_read_choice(dev, choice->name, choice->values,
					   BIT(hweight8(choice->mask)), 0);
		if (ret < 0)
			return ret;

		((u8 *)options)[choice->offset] |= ret << __ffs(choice->mask);
	}

	if (device_property_present(dev, "awinic,spread-spectrum-percent"))
		options->sscr |= AW21036_SSE;
	if (device_property_read_bool(dev, "awinic,phase-delay"))
		options->phcr |= AW21036_PDE;
	if (device_property_read_bool(dev, "awinic,phase-invert"))
		options->phcr |= AW21036_PIE;
	if (device_property_read_bool(dev, "awinic,auto-power-save"))
		options->gcr |= AW21036_APSE;

	aw->la.ignore_shorts = device_property_read_bool(dev, aw->la.chip->short_opt_out);
	aw->la.per_led_current = device_property_read_bool(dev, "awinic,per-led-current");

	return aw21036_read_white_balance(aw);
}

/* Set every option register but GCR. This also ends any detection, and leaves all protection on. */
void aw21036_set_options(struct aw21036 *aw)
{
	const struct aw21036_options *options = &aw->options;
	struct ledarray_regs *regs = &aw->regs;
	unsigned int i;

	ledarray_regs_set(regs, AW21036_PHCR, options->phcr);
	ledarray_regs_set(regs, AW21036_OSDCR, options->osdcr);
	ledarray_regs_set(regs, AW21036_OTCR, options->otcr);
	ledarray_regs_set(regs, AW21036_SSCR, options->sscr);
	ledarray_regs_set(regs, AW21036_UVCR, 0);
	ledarray_regs_set(regs, AW21036_GCR4, options->gcr4);
	for (i = 0; i < LEDARRAY_TRIPLE; i++)
		ledarray_regs_set(regs, AW21036_WB(i), aw->white_balance[i]);
}

static ssize_t white_balance_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct aw21036 *aw = to_aw21036(dev_get_drvdata(dev));
	const u8 *scale = aw->white_balance;

	guard(ledarray)(&aw->la);

	return sysfs_emit(buf, "%u %u %u\n", scale[0], scale[1], scale[2]);
}

static ssize_t white_balance_store(struct device *dev, struct device_attribute *attr,
				   const char *buf, size_t count)
{
	struct aw21036 *aw = to_aw21036(dev_get_drvdata(dev));
	u8 scale[LEDARRAY_TRIPLE];
	char **words;
	int i, n, ret;

	words = argv_split(GFP_KERNEL, buf, &n);
	if (!words)
		return -ENOMEM;

	ret = n != LEDARRAY_TRIPLE;
	for (i = 0; !ret && i < n; i++)
		ret = kstrtou8(words[i], 10, &scale[i]);
	argv_free(words);
	if (ret)
		return -EINVAL;

	scoped_guard(ledarray, &aw->la)
		memcpy(aw->white_balance, scale, sizeof(scale));

	ledarray_flush(&aw->la);

	return count;
}
static DEVICE_ATTR_RW(white_balance);

static struct attribute *aw21036_attrs[] = {
	&dev_attr_white_balance.attr,
	NULL
};

const struct attribute_group aw21036_group = {
	.attrs = aw21036_attrs,
};
