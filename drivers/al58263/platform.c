// SPDX-License-Identifier: GPL-2.0-only
/* Diodes AL58263: the driver for a chain on GPIOs alone, and the module. */

#include <linux/module.h>
#include <linux/platform_device.h>

#include "al58263.h"

static int al58263_platform_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct al58263_link *link;

	link = devm_kzalloc(dev, sizeof(*link), GFP_KERNEL);
	if (!link)
		return -ENOMEM;

	link->dev = dev;
	link->max_hz = AL58263_MAX_HZ;

	return al58263_probe(link);
}

static void al58263_platform_shutdown(struct platform_device *pdev)
{
	ledarray_shutdown(&pdev->dev);
}

static struct platform_driver al58263_platform_driver = {
	.driver = {
		.name = "al58263",
		.of_match_table = al58263_of_match,
		.pm = pm_sleep_ptr(&ledarray_pm_ops),
	},
	.probe = al58263_platform_probe,
	.shutdown = al58263_platform_shutdown,
};

static int __init al58263_init(void)
{
	int ret;

	ret = platform_driver_register(&al58263_platform_driver);
	if (ret)
		return ret;

	ret = al58263_spi_register();
	if (ret)
		platform_driver_unregister(&al58263_platform_driver);

	return ret;
}
module_init(al58263_init);

static void __exit al58263_exit(void)
{
	al58263_spi_unregister();
	platform_driver_unregister(&al58263_platform_driver);
}
module_exit(al58263_exit);

MODULE_AUTHOR("the ledarray project");
MODULE_DESCRIPTION("Diodes AL58263 LED driver");
MODULE_LICENSE("GPL");
