// SPDX-License-Identifier: GPL-2.0-only
/* The emulated board: one platform device, whose children are its parts. */
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/pm.h>
#include <linux/sizes.h>

#include "emulator.h"

/*
 * Nodes are created and started in this order and removed in reverse, so a
 * chip finds its wiring, and a driver on a bus has its clock, pins and GPIOs
 * from probe to removal.
 */
static const struct emu_type *const emu_types[] = {
	&emu_clock_type,
	&emu_pinctrl_type,
	&emu_gpio_type,
	&emu_i2c_type,
	&emu_spi_type,
	&emu_i2c_wires_type,
	&emu_spi_wires_type,
	&emu_mux_type,
	&emu_al5887_type,
	&emu_al58818_type,
	&emu_aw21036_type,
	&emu_al58263_type,
#if IS_ENABLED(CONFIG_CAN_DEV)
	&emu_can_type,
	&emu_asl5xxx_type,
#endif
};

struct emu_node *emu_find_node(struct emu_board *board, const struct device_node *np)
{
	struct emu_node *node;

	list_for_each_entry(node, &board->nodes, list)
		if (node->np == np)
			return node;

	return NULL;
}

/* Returns NULL unless the node's @property points at a node of that type. */
struct emu_node *emu_find_phandle(struct emu_node *node, const char *property,
				  const struct emu_type *type)
{
	struct device_node *np __free(device_node) = of_parse_phandle(node->np, property, 0);
	struct emu_node *found = emu_find_node(node->board, np);

	return found && found->type == type ? found : NULL;
}

int emu_bad_property(struct emu_node *node, const char *property)
{
	return dev_err_probe(node->board->dev, -EINVAL, "%s: missing or unusable %s\n",
			     node->name, property);
}

static int emu_create_node(struct emu_board *board, const struct emu_type *type,
			   struct device_node *np)
{
	struct emu_node *node;

	node = devm_kzalloc(board->dev, type->size, GFP_KERNEL);
	if (!node)
		return -ENOMEM;

	node->name = devm_kasprintf(board->dev, GFP_KERNEL, "%pOFP", np);
	if (!node->name)
		return -ENOMEM;

	node->board = board;
	node->type = type;
	node->np = np;
	list_add_tail(&node->list, &board->nodes);

	return type->create(node);
}

static int emu_create_nodes(struct emu_board *board)
{
	struct device *dev = board->dev;
	int ret;

	for (unsigned int i = 0; i < ARRAY_SIZE(emu_types); i++) {
		for_each_available_child_of_node_scoped(dev->of_node, np) {
			if (!of_device_is_compatible(np, emu_types[i]->compatible))
				continue;

			ret = emu_create_node(board, emu_types[i], np);
			if (ret)
				return ret;
		}
	}

	for_each_available_child_of_node_scoped(dev->of_node, np)
		if (!emu_find_node(board, np))
			return dev_err_probe(dev, -EINVAL, "%pOFP: unknown compatible\n", np);

	return 0;
}

static int emu_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct emu_board *board;
	struct emu_node *node;
	int ret;

	board = devm_kzalloc(dev, sizeof(*board), GFP_KERNEL);
	if (!board)
		return -ENOMEM;

	board->dev = dev;
	INIT_LIST_HEAD(&board->nodes);
	spin_lock_init(&board->lock);
	platform_set_drvdata(pdev, board);

	ret = emu_log_init(dev, &board->violations, SZ_128K);
	if (ret)
		return ret;

	ret = emu_create_nodes(board);
	if (ret)
		return ret;

	ret = emu_debugfs_init(board);
	if (ret)
		return ret;

	list_for_each_entry(node, &board->nodes, list) {
		ret = node->type->start ? node->type->start(node) : 0;
		if (ret)
			return dev_err_probe(dev, ret, "%s: cannot register\n", node->name);
	}

	return 0;
}

static int emu_set_suspended(struct device *dev, bool suspended)
{
	struct emu_board *board = dev_get_drvdata(dev);

	scoped_guard(spinlock_irqsave, &board->lock)
		board->suspended = suspended;

	return 0;
}

static int emu_suspend(struct device *dev)
{
	return emu_set_suspended(dev, true);
}

static int emu_resume(struct device *dev)
{
	return emu_set_suspended(dev, false);
}

static DEFINE_SIMPLE_DEV_PM_OPS(emu_pm_ops, emu_suspend, emu_resume);

static const struct of_device_id emu_of_match[] = {
	{ .compatible = "ledarray,emulator" },
	{ }
};
MODULE_DEVICE_TABLE(of, emu_of_match);

static struct platform_driver emu_driver = {
	.probe = emu_probe,
	.driver = {
		.name = "ledarray-emulator",
		.of_match_table = emu_of_match,
		.pm = pm_sleep_ptr(&emu_pm_ops),
	},
};

static int __init emu_init(void)
{
	emu_time_init();

	return platform_driver_register(&emu_driver);
}
module_init(emu_init);

static void __exit emu_exit(void)
{
	platform_driver_unregister(&emu_driver);
}
module_exit(emu_exit);

MODULE_AUTHOR("the ledarray project");
MODULE_DESCRIPTION("Emulated buses and LED driver chips, for testing");
MODULE_LICENSE("GPL");
