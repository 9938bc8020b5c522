// SPDX-License-Identifier: GPL-2.0-only
/* Awinic AW21036: the I2C driver, power and finding the chip. */

#include <linux/delay.h>
#include <linux/i2c.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>

#include "aw21036.h"

#define AW21036_RATED_UA	50000
/* After power, EN or a reset */
#define AW21036_START_US	2000
/* A good LED drops at least 1.6 V, and the short threshold is up to 1 V below the supply. */
#define AW21036_VLED_ABOVE_UV	600000

static u32 aw21036_nominal_ua(u32 ohms)
{
	return aw21036_gcc_to_ua(ohms, U8_MAX);
}

static u32 aw21036_round_ua(u32 ohms, u32 ua)
{
	return ohms < AW21036_MIN_OHMS ? 0 : aw21036_gcc_to_ua(ohms, aw21036_gcc_at_most(ohms, ua));
}

/*
 * Disable the chip before EN rises. It keeps its registers while EN is low, so after a
 * watchdog reset of the host it would show the last frame. If this fails, the reset in
 * setup still darkens it.
 */
static void aw21036_silence(struct aw21036 *aw)
{
	u8 id;

	fsleep(AW21036_START_US);
	if (ledarray_regs_read(&aw->regs, AW21036_RESET, &id, 1) || id != AW21036_ID)
		return;

	ledarray_regs_strobe(&aw->regs, AW21036_GCR, 0);
	ledarray_regs_commit(&aw->regs);
}

static int aw21036_power(struct ledarray *la, bool on)
{
	struct aw21036 *aw = to_aw21036(la);
	int ret;

	ledarray_regs_forget_all(&aw->regs);

	if (on && aw->stale)
		aw21036_silence(aw);

	ret = ledarray_pin_run(aw->enable, on);
	if (on)
		fsleep(AW21036_START_US);

	return ret;
}

static int aw21036_reset(struct aw21036 *aw)
{
	int ret;

	ledarray_regs_strobe(&aw->regs, AW21036_RESET, 0);
	ret = ledarray_regs_commit(&aw->regs);
	ledarray_regs_forget_all(&aw->regs);
	fsleep(AW21036_START_US);

	/*
	 * Entering RGB mode darkens the chip for a moment, so do it now, while it is dark
	 * anyway.
	 */
	aw->rgb = true;

	return ret;
}

/* The chip has no pin for the LEDs' supply, so it may well measure shorts against its own. */
static void aw21036_weigh_supplies(struct ledarray *la)
{
	int vdd_uv = ledarray_supply_uv(la, "vdd"), vled_uv = ledarray_supply_uv(la, "vled");

	if (la->ignore_shorts || !vdd_uv || vled_uv - vdd_uv <= AW21036_VLED_ABOVE_UV)
		return;

	dev_info(la->dev, "not looking for shorts: vled-supply is too far above vdd-supply\n");
	la->ignore_shorts = true;
}

static int aw21036_setup(struct ledarray *la)
{
	struct aw21036 *aw = to_aw21036(la);
	int ret;
	u8 id;

	ret = ledarray_regs_read(&aw->regs, AW21036_RESET, &id, 1);
	if (ret)
		return dev_err_probe(la->dev, ret, "the chip does not answer\n");
	if (id != AW21036_ID)
		return dev_err_probe(la->dev, -ENODEV, "not an AW21036: its ID is %#04x\n", id);

	aw21036_weigh_supplies(la);

	ret = la->starts_lit && !aw->stale ? aw21036_learn_outputs(aw) : 0;
	aw->stale = false;
	if (!ret && !aw21036_enabled(aw))
		ret = aw21036_reset(aw);
	if (ret)
		return dev_err_probe(la->dev, ret, "cannot set up the chip\n");

	return 0;
}

static const char *const aw21036_supplies[] = { "vdd", "vio", "vled", NULL };

static const char *const aw21036_properties[] = {
	"awinic,fall-time-ns",
	"awinic,open-threshold-microvolt",
	"awinic,pwm-frequency-hz",
	"awinic,rise-time-ns",
	"awinic,roll-off-celsius",
	"awinic,roll-off-percent",
	"awinic,short-threshold-microvolt",
	"awinic,spread-spectrum-cycle-us",
	"awinic,spread-spectrum-percent",
	"awinic,white-balance",
	"enable-gpios",
	NULL
};

static const char *const aw21036_flags[] = {
	"awinic,auto-power-save",
	"awinic,per-led-current",
	"awinic,phase-delay",
	"awinic,phase-invert",
	NULL
};

static const struct ledarray_chip aw21036_chip = {
	.max_level = U8_MAX,
	.one_engine = true,
	.supplies = aw21036_supplies,
	.properties = aw21036_properties,
	.flags = aw21036_flags,
	.short_opt_out = "awinic,no-short-detection",
	.resistor = "awinic,rext-ohms",
	.rated_ua = AW21036_RATED_UA,
	.nominal_ua = aw21036_nominal_ua,
	.round_ua = aw21036_round_ua,
	.power = aw21036_power,
	.setup = aw21036_setup,
	.recall = aw21036_recall,
	.update = aw21036_retry_and_update,
	.check = aw21036_check,
	.diagnose = aw21036_diagnose,
	.fit = aw21036_fit,
	.group = &aw21036_group,
};

static const struct regmap_range aw21036_readable_ranges[] = {
	regmap_reg_range(AW21036_GCR, AW21036_BR(AW21036_CHANNELS - 1)),
	regmap_reg_range(AW21036_COL(0), AW21036_GCCR),
	regmap_reg_range(AW21036_PHCR, AW21036_GCR2),
	regmap_reg_range(AW21036_GCR4, AW21036_GCR4),
	regmap_reg_range(AW21036_VERSION, AW21036_RESET),
	regmap_reg_range(AW21036_WB(0), AW21036_WB(LEDARRAY_TRIPLE - 1)),
	regmap_reg_range(AW21036_PATCFG, AW21036_GCFG1),
};

static const struct regmap_access_table aw21036_readable = {
	.yes_ranges = aw21036_readable_ranges,
	.n_yes_ranges = ARRAY_SIZE(aw21036_readable_ranges),
};

/* Reading these clears their status, so a register dump must not. */
static bool aw21036_precious(struct device *dev, unsigned int reg)
{
	return reg == AW21036_OTCR || reg == AW21036_UVCR || reg == AW21036_PATGO;
}

static const struct regmap_config aw21036_regmap = {
	.reg_bits = 8,
	.val_bits = 8,
	.max_register = AW21036_GCFG1,
	.rd_table = &aw21036_readable,
	.precious_reg = aw21036_precious,
};

static int aw21036_probe(struct i2c_client *client)
{
	struct device *dev = &client->dev;
	struct aw21036 *aw;
	struct regmap *map;
	int ret;

	aw = devm_kzalloc(dev, sizeof(*aw), GFP_KERNEL);
	if (!aw)
		return -ENOMEM;

	map = devm_regmap_init_i2c(client, &aw21036_regmap);
	if (IS_ERR(map))
		return dev_err_probe(dev, PTR_ERR(map), "cannot use this adapter\n");

	aw->la.dev = dev;
	aw->la.chip = &aw21036_chip;
	aw->la.num_channels = AW21036_CHANNELS;
	aw->gcc = U8_MAX;
	ledarray_regs_init(&aw->regs, map);
	ledarray_regs_fit_adapter(&aw->regs, client->adapter);

	ret = aw21036_read_options(aw);
	if (ret)
		return ret;

	aw->enable = devm_ledarray_pin_get(dev, LEDARRAY_PIN_ENABLE);
	if (IS_ERR(aw->enable))
		return PTR_ERR(aw->enable);

	aw->stale = ledarray_pin_has_stopped(aw->enable);

	return devm_ledarray_register(&aw->la);
}

static void aw21036_shutdown(struct i2c_client *client)
{
	ledarray_shutdown(&client->dev);
}

static const struct of_device_id aw21036_of_match[] = {
	{ .compatible = "awinic,aw21036" },
	{ }
};
MODULE_DEVICE_TABLE(of, aw21036_of_match);

static const struct i2c_device_id aw21036_ids[] = {
	{ "aw21036" },
	{ }
};
MODULE_DEVICE_TABLE(i2c, aw21036_ids);

static struct i2c_driver aw21036_driver = {
	.driver = {
		.name = "aw21036",
		.of_match_table = aw21036_of_match,
		.pm = pm_sleep_ptr(&ledarray_pm_ops),
	},
	.probe = aw21036_probe,
	.shutdown = aw21036_shutdown,
	.id_table = aw21036_ids,
};
module_i2c_driver(aw21036_driver);

MODULE_AUTHOR("the ledarray project");
MODULE_DESCRIPTION("Awinic AW21036 LED driver");
MODULE_LICENSE("GPL");
