// SPDX-License-Identifier: GPL-2.0-only
/*
 * An example to start a driver from: a plain I2C chip with a duty register for
 * each output, an enable bit, and a flag that says it was reset. The registers
 * are a part of the AL5887Q's, so that the tests can run it on that chip's model.
 * It is never installed.
 */

#include <linux/i2c.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>

#include "../../drivers/core/ledarray.h"
#include "../../drivers/core/regs.h"

#define EXAMPLE_CHANNELS	36

#define EXAMPLE_POWER		0x00
#define   EXAMPLE_ENABLE	BIT(6)
#define EXAMPLE_DUTY(channel)	(0x14 + (channel))
#define EXAMPLE_STATUS		0x65
#define   EXAMPLE_WAS_RESET	BIT(4)
#define EXAMPLE_CLEAR		0x68
#define   EXAMPLE_CLEAR_RESET	BIT(0)

struct example {
	struct ledarray la;
	struct ledarray_regs regs;
};

/* State what every register should hold. Only those that differ cross the bus. */
static int example_update(struct ledarray *la, const struct ledarray_target *target)
{
	struct ledarray_regs *regs = &container_of(la, struct example, la)->regs;
	unsigned int channel;

	for (channel = 0; channel < EXAMPLE_CHANNELS; channel++)
		ledarray_regs_set(regs, EXAMPLE_DUTY(channel), ledarray_level(target, channel));

	/* The duties first, or old ones would show for a moment. */
	ledarray_regs_barrier(regs);
	ledarray_regs_set(regs, EXAMPLE_POWER, target->standby ? 0 : EXAMPLE_ENABLE);

	return ledarray_regs_commit(regs);
}

/* Optional: with it, the lights come back by themselves after a brown-out. */
static int example_check(struct ledarray *la)
{
	struct ledarray_regs *regs = &container_of(la, struct example, la)->regs;
	u8 status;
	int ret;

	ret = ledarray_regs_read(regs, EXAMPLE_STATUS, &status, 1);
	if (ret || !(status & EXAMPLE_WAS_RESET))
		return ret;

	ledarray_report(la, LEDARRAY_FAULT_RESET);
	ledarray_regs_strobe(regs, EXAMPLE_CLEAR, EXAMPLE_CLEAR_RESET);
	ledarray_regs_strobe(regs, EXAMPLE_CLEAR, 0);
	ret = ledarray_regs_commit(regs);

	/* An update follows every check, and will now write everything. */
	ledarray_regs_forget_all(regs);

	return ret;
}

/* Optional: the chip may lose its registers while the system sleeps. */
static int example_power(struct ledarray *la, bool on)
{
	ledarray_regs_forget_all(&container_of(la, struct example, la)->regs);

	return 0;
}

static const struct ledarray_chip example_chip = {
	.max_level = U8_MAX,
	.update = example_update,
	.check = example_check,
	.power = example_power,
};

static const struct regmap_config example_regmap = {
	.reg_bits = 8,
	.val_bits = 8,
};

static int example_probe(struct i2c_client *client)
{
	struct example *example = devm_kzalloc(&client->dev, sizeof(*example), GFP_KERNEL);
	struct regmap *map = devm_regmap_init_i2c(client, &example_regmap);

	if (!example)
		return -ENOMEM;
	if (IS_ERR(map))
		return PTR_ERR(map);

	ledarray_regs_init(&example->regs, map);
	example->la.dev = &client->dev;
	example->la.chip = &example_chip;
	example->la.num_channels = EXAMPLE_CHANNELS;

	return devm_ledarray_register(&example->la);
}

static void example_shutdown(struct i2c_client *client)
{
	ledarray_shutdown(&client->dev);
}

static const struct of_device_id example_of_match[] = {
	{ .compatible = "ledarray,example" },
	{ }
};
MODULE_DEVICE_TABLE(of, example_of_match);

static struct i2c_driver example_driver = {
	.driver = {
		.name = "ledarray-example",
		.of_match_table = example_of_match,
		.pm = pm_sleep_ptr(&ledarray_pm_ops),
	},
	.probe = example_probe,
	.shutdown = example_shutdown,
};
module_i2c_driver(example_driver);

MODULE_AUTHOR("the ledarray project");
MODULE_DESCRIPTION("Example ledarray driver for a plain PWM chip");
MODULE_LICENSE("GPL");
