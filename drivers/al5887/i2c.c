// SPDX-License-Identifier: GPL-2.0-only
/* Diodes AL5887Q and AL58818Q on I2C. */

#include <linux/i2c.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>

#include "al5887.h"

static const struct regmap_config al5887_i2c_regmap = {
	.reg_bits = 8,
	.val_bits = 8,
	.max_register = AL5887_MAX_REG,
};

static int al5887_i2c_probe(struct i2c_client *client)
{
	struct regmap *map = devm_regmap_init_i2c(client, &al5887_i2c_regmap);

	if (IS_ERR(map))
		return dev_err_probe(&client->dev, PTR_ERR(map), "cannot use this adapter\n");

	return al5887_probe(map, i2c_get_match_data(client), client->irq, client->adapter);
}

static void al5887_i2c_shutdown(struct i2c_client *client)
{
	ledarray_shutdown(&client->dev);
}

static const struct of_device_id al5887_i2c_of_match[] = {
	{ .compatible = "diodes,al5887", .data = &al5887_variant },
	{ .compatible = "diodes,al58818", .data = &al58818_variant },
	{ }
};
MODULE_DEVICE_TABLE(of, al5887_i2c_of_match);

static const struct i2c_device_id al5887_i2c_ids[] = {
	{ "al5887", (kernel_ulong_t)&al5887_variant },
	{ "al58818", (kernel_ulong_t)&al58818_variant },
	{ }
};
MODULE_DEVICE_TABLE(i2c, al5887_i2c_ids);

static struct i2c_driver al5887_i2c_driver = {
	.driver = {
		.name = "al5887",
		.of_match_table = al5887_i2c_of_match,
		.pm = pm_sleep_ptr(&ledarray_pm_ops),
	},
	.probe = al5887_i2c_probe,
	.shutdown = al5887_i2c_shutdown,
	.id_table = al5887_i2c_ids,
};
module_i2c_driver(al5887_i2c_driver);

MODULE_AUTHOR("the ledarray project");
MODULE_DESCRIPTION("Diodes AL5887Q and AL58818Q LED driver, I2C");
MODULE_LICENSE("GPL");
