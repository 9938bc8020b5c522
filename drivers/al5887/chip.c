// SPDX-License-Identifier: GPL-2.0-only
/* Diodes AL5887Q and AL58818Q: description, power and finding the chip. */

#include <linux/cleanup.h>
#include <linux/delay.h>
#include <linux/module.h>
#include <linux/property.h>

#include "al5887.h"

#define AL5887_RATED_UA		70000

/* Held during transfers, so that no chip that shares the reset line pulses it meanwhile */
DEFINE_GUARD(al5887_bus, struct al5887 *, ledarray_pin_lock(_T->reset),
	     ledarray_pin_unlock(_T->reset))

const struct al5887_variant al5887_variant = {
	.module_set = AL5887_MODULE_SET,
};
EXPORT_SYMBOL_GPL(al5887_variant);

const struct al5887_variant al58818_variant = {
	.module_set = AL58818_MODULE_SET,
	.reserved_open_masks = GENMASK_ULL(39, 30) | GENMASK_ULL(20, 15) | GENMASK_ULL(5, 0),
};
EXPORT_SYMBOL_GPL(al58818_variant);

static u32 al5887_nominal_ua(u32 ohms)
{
	return al5887_gain_to_ua(ohms, AL5887_GAIN_POWER_ON);
}

static u32 al5887_round_ua(u32 ohms, u32 ua)
{
	return al5887_gain_to_ua(ohms, al5887_gain_at_most(ohms, ua));
}

/*
 * After power-on or a reset, wait until the chip answers: DEVICE_CONFIG1 then reads
 * neither 0 nor FFh. A timeout is no error here. The caller's next access fails, or the
 * chip is write-only.
 */
static void al5887_await_start(struct al5887 *al)
{
	unsigned int us;
	u8 config1;

	for (us = AL5887_START_US; us < AL5887_LONGEST_START_US; us *= 2) {
		fsleep(us);
		if (!ledarray_regs_read(&al->regs, AL5887_CONFIG1, &config1, 1) && config1 &&
		    config1 != U8_MAX)
			break;
	}
}

static int al5887_power(struct ledarray *la, bool on)
{
	struct al5887 *al = to_al5887(la);
	int ret;

	ledarray_regs_forget_all(&al->regs);

	ret = ledarray_pin_run(al->reset, on);
	ret = ledarray_pin_run(al->enable, on) ?: ret;

	/* The core does not switch off after a failed power-on, so release both pins here. */
	if (ret && on) {
		ledarray_pin_run(al->reset, false);
		ledarray_pin_run(al->enable, false);
	}

	if (!ret && on) {
		guard(al5887_bus)(al);

		al5887_await_start(al);
	}

	return ret;
}

/*
 * There is no identity register, so write two registers that light nothing, and read them
 * back. Both are written before either is read, or a bus that only echoes the previous
 * frame would pass.
 */
static int al5887_answers(struct al5887 *al)
{
	static const u8 probes[][2] = {
		{ AL5887_FAULT_WAIT, 0x02 },
		{ AL5887_OPEN_MASK(0), 0xbf },
	};
	unsigned int i;
	u8 value;
	int ret;

	for (i = 0; i < ARRAY_SIZE(probes); i++)
		ledarray_regs_set(&al->regs, probes[i][0], probes[i][1]);

	for (i = 0; i < ARRAY_SIZE(probes); i++) {
		ret = ledarray_regs_read(&al->regs, probes[i][0], &value, 1);
		if (ret)
			return ret;
		if (value != probes[i][1])
			return -ENODEV;
	}

	return 0;
}

static int al5887_reset(struct al5887 *al)
{
	int ret;

	/*
	 * Release FAULT first. The reset then makes an edge, which shows the core that
	 * the interrupt works.
	 */
	ret = al->la.irq ? al5887_clear(al, AL5887_CLR_FAULT | AL5887_CLR_POR) : 0;
	if (ret)
		return ret;

	ledarray_regs_strobe(&al->regs, AL5887_RESET, AL5887_RESET_ALL);
	ret = ledarray_regs_commit(&al->regs);
	ledarray_regs_forget_all(&al->regs);
	al5887_await_start(al);

	return ret;
}

static int al5887_setup(struct ledarray *la)
{
	struct al5887 *al = to_al5887(la);
	int ret;

	guard(al5887_bus)(al);

	al5887_weigh_supplies(al);

	/*
	 * Try twice: a hung interface or a brown-out must not fail the probe, or make the
	 * chip write-only.
	 */
	ret = al5887_answers(al);
	if (ret && (al5887_reset_interface(al) || ret == -ENODEV)) {
		ledarray_regs_forget_all(&al->regs);
		ret = al5887_answers(al);
	}

	if (ret == -ENODEV && !al->acknowledged) {
		al->read_twice = true;
		ret = al5887_answers(al);
	}

	if (ret == -ENODEV && !al->acknowledged) {
		dev_warn(la->dev, "cannot read the chip; running write-only, blind to faults\n");
		al->write_only = true;
	} else if (ret) {
		return dev_err_probe(la->dev, ret, "the chip does not answer\n");
	}

	/* Skip the reset, which would darken a lit chip. The first update writes every register. */
	if (la->starts_lit && al->write_only)
		return 0;

	ret = la->starts_lit ? al5887_learn_outputs(al) : 0;
	if (!ret && !ledarray_regs_holds(&al->regs, AL5887_CONFIG0, AL5887_CHIP_EN))
		ret = al5887_reset(al);
	if (ret)
		return dev_err_probe(la->dev, ret, "cannot set up the chip\n");

	return 0;
}

static int al5887_locked_update(struct ledarray *la, const struct ledarray_target *target)
{
	guard(al5887_bus)(to_al5887(la));

	return al5887_update(la, target);
}

static int al5887_locked_check(struct ledarray *la)
{
	guard(al5887_bus)(to_al5887(la));

	return al5887_check(la);
}

static int al5887_locked_diagnose(struct ledarray *la, const struct ledarray_target *target)
{
	guard(al5887_bus)(to_al5887(la));

	return al5887_diagnose(la, target);
}

static const char *const al5887_supplies[] = { "vin", "vio", "vled", NULL };

static const char *const al5887_properties[] = {
	"diodes,fault-wait-cycles",
	"enable-gpios",
	"reset-gpios",
	NULL
};

static const char *const al5887_flags[] = {
	"diodes,logarithmic-scale",
	"diodes,no-dithering",
	"diodes,no-phase-shift",
	NULL
};

static const struct ledarray_chip al5887_chip = {
	.max_level = U8_MAX,
	.supplies = al5887_supplies,
	.properties = al5887_properties,
	.flags = al5887_flags,
	.short_opt_out = "diodes,no-short-detection",
	.resistor = "diodes,rset-ohms",
	.rated_ua = AL5887_RATED_UA,
	.nominal_ua = al5887_nominal_ua,
	.round_ua = al5887_round_ua,
	.power = al5887_power,
	.setup = al5887_setup,
	.recall = al5887_recall,
	.update = al5887_locked_update,
	.check = al5887_locked_check,
	.diagnose = al5887_locked_diagnose,
};

static int al5887_read_options(struct al5887 *al)
{
	static const u32 fault_wait_cycles[] = { 8, 16, 24, 32 };
	struct device *dev = al->la.dev;
	int ret;

	al->la.ignore_shorts = device_property_read_bool(dev, al5887_chip.short_opt_out);
	al->wants_log = device_property_read_bool(dev, "diodes,logarithmic-scale");

	al->config1 = AL5887_AUTO_INCREMENT;
	if (!device_property_read_bool(dev, "diodes,no-dithering"))
		al->config1 |= AL5887_DITHER;
	if (!device_property_read_bool(dev, "diodes,no-phase-shift"))
		al->config1 |= AL5887_PHASE_SHIFT;

	ret = ledarray_read_choice(dev, "diodes,fault-wait-cycles", fault_wait_cycles,
				   ARRAY_SIZE(fault_wait_cycles), 0);
	if (ret < 0)
		return ret;

	al->fault_wait = ret;

	return 0;
}

/**
 * al5887_probe() - drive a chip on any bus
 * @map: its registers, with no cache
 * @variant: which chip it is
 * @irq: the interrupt on its FAULT pin, or 0
 * @adapter: the I2C adapter that it is on, or NULL on SPI
 *
 * Return: 0 or a negative error.
 */
int al5887_probe(struct regmap *map, const struct al5887_variant *variant, int irq,
		 const struct i2c_adapter *adapter)
{
	struct device *dev = regmap_get_device(map);
	struct al5887 *al;
	int ret;

	if (!variant)
		return -ENODEV;

	al = devm_kzalloc(dev, sizeof(*al), GFP_KERNEL);
	if (!al)
		return -ENOMEM;

	al->la.dev = dev;
	al->la.chip = &al5887_chip;
	al->la.num_channels = hweight16(variant->module_set) * AL5887_MODULE_SIZE;
	al->la.irq = max(irq, 0);
	al->variant = variant;
	al->acknowledged = adapter;
	al->gain = UINT_MAX;
	ledarray_regs_init(&al->regs, map);
	if (adapter)
		ledarray_regs_fit_adapter(&al->regs, adapter);

	ret = al5887_read_options(al);
	if (ret)
		return ret;

	al->enable = devm_ledarray_pin_get(dev, LEDARRAY_PIN_ENABLE);
	if (IS_ERR(al->enable))
		return PTR_ERR(al->enable);

	al->reset = devm_ledarray_pin_get(dev, LEDARRAY_PIN_RESET);
	if (IS_ERR(al->reset))
		return PTR_ERR(al->reset);

	return devm_ledarray_register(&al->la);
}
EXPORT_SYMBOL_GPL(al5887_probe);

MODULE_AUTHOR("the ledarray project");
MODULE_DESCRIPTION("Diodes AL5887Q and AL58818Q LED driver");
MODULE_LICENSE("GPL");
