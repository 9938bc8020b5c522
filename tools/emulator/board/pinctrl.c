// SPDX-License-Identifier: GPL-2.0-only
/* A pin controller that gives a clock and a data pin either to GPIO or to SPI. */
#include <linux/module.h>
#include <linux/pinctrl/machine.h>
#include <linux/pinctrl/pinctrl.h>
#include <linux/pinctrl/pinmux.h>
#include <linux/platform_device.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "emulator.h"

enum { EMU_FUNCTION_GPIO, EMU_FUNCTION_SPI };

static const char *const emu_functions[] = {
	[EMU_FUNCTION_GPIO] = "gpio",
	[EMU_FUNCTION_SPI] = "spi",
};

static const char *const emu_group = "serial";

static const struct pinctrl_pin_desc emu_pins[] = {
	PINCTRL_PIN(0, "clock"),
	PINCTRL_PIN(1, "data"),
};

/**
 * struct emu_pinctrl - the controller
 * @node: the node
 * @desc: what the pin control core sees
 * @function: who has the pins
 * @user: the chip behind them, or NULL
 * @changed: tells @user who has them now
 */
struct emu_pinctrl {
	struct emu_node node;
	struct pinctrl_desc desc;
	unsigned int function;
	struct emu_node *user;
	void (*changed)(struct emu_node *node, bool spi);
};

static struct emu_pinctrl *to_emu_pinctrl(struct emu_node *node)
{
	return container_of(node, struct emu_pinctrl, node);
}

/* Puts a chip behind the controller that its ledarray,pins names. GPIO has the pins at first. */
int emu_pinctrl_attach(struct emu_node *node, void (*changed)(struct emu_node *node, bool spi))
{
	struct emu_node *found = emu_find_phandle(node, "ledarray,pins", &emu_pinctrl_type);

	if (!found || to_emu_pinctrl(found)->user)
		return emu_bad_property(node, "ledarray,pins");

	to_emu_pinctrl(found)->user = node;
	to_emu_pinctrl(found)->changed = changed;

	return 0;
}

static int emu_pinctrl_groups_count(struct pinctrl_dev *pctl)
{
	return 1;
}

static const char *emu_pinctrl_group_name(struct pinctrl_dev *pctl, unsigned int group)
{
	return emu_group;
}

static int emu_pinctrl_group_pins(struct pinctrl_dev *pctl, unsigned int group,
				  const unsigned int **pins, unsigned int *count)
{
	static const unsigned int numbers[] = { 0, 1 };

	*pins = numbers;
	*count = ARRAY_SIZE(numbers);

	return 0;
}

static int emu_pinctrl_node_to_map(struct pinctrl_dev *pctl, struct device_node *np,
				   struct pinctrl_map **map, unsigned int *count)
{
	const char *name = "";
	int function;

	of_property_read_string(np, "function", &name);
	function = match_string(emu_functions, ARRAY_SIZE(emu_functions), name);
	if (function < 0)
		return function;

	*map = kzalloc(sizeof(**map), GFP_KERNEL);
	if (!*map)
		return -ENOMEM;

	(*map)->type = PIN_MAP_TYPE_MUX_GROUP;
	(*map)->data.mux.group = emu_group;
	(*map)->data.mux.function = emu_functions[function];
	*count = 1;

	return 0;
}

static void emu_pinctrl_free_map(struct pinctrl_dev *pctl, struct pinctrl_map *map,
				 unsigned int count)
{
	kfree(map);
}

static const struct pinctrl_ops emu_pinctrl_ops = {
	.get_groups_count = emu_pinctrl_groups_count,
	.get_group_name = emu_pinctrl_group_name,
	.get_group_pins = emu_pinctrl_group_pins,
	.dt_node_to_map = emu_pinctrl_node_to_map,
	.dt_free_map = emu_pinctrl_free_map,
};

static int emu_pinmux_functions_count(struct pinctrl_dev *pctl)
{
	return ARRAY_SIZE(emu_functions);
}

static const char *emu_pinmux_function_name(struct pinctrl_dev *pctl, unsigned int function)
{
	return emu_functions[function];
}

static int emu_pinmux_function_groups(struct pinctrl_dev *pctl, unsigned int function,
				      const char *const **groups, unsigned int *count)
{
	*groups = &emu_group;
	*count = 1;

	return 0;
}

static int emu_pinmux_set(struct pinctrl_dev *pctl, unsigned int function, unsigned int group)
{
	struct emu_pinctrl *pins = pinctrl_dev_get_drvdata(pctl);

	scoped_guard(spinlock_irqsave, &pins->node.board->lock) {
		pins->function = function;
		if (pins->user)
			pins->changed(pins->user, function == EMU_FUNCTION_SPI);
	}

	return 0;
}

/* The two pins are one group, so a request for either takes both from SPI. */
static int emu_pinmux_request_gpio(struct pinctrl_dev *pctl, struct pinctrl_gpio_range *range,
				   unsigned int pin)
{
	return emu_pinmux_set(pctl, EMU_FUNCTION_GPIO, 0);
}

#define EMU_PINMUX_OPS						\
	.get_functions_count = emu_pinmux_functions_count,	\
	.get_function_name = emu_pinmux_function_name,		\
	.get_function_groups = emu_pinmux_function_groups,	\
	.set_mux = emu_pinmux_set,				\
	.gpio_request_enable = emu_pinmux_request_gpio

static const struct pinmux_ops emu_pinmux_ops = { EMU_PINMUX_OPS };
static const struct pinmux_ops emu_strict_pinmux_ops = { EMU_PINMUX_OPS, .strict = true };

static int emu_pinctrl_create(struct emu_node *node)
{
	bool strict = of_property_read_bool(node->np, "ledarray,strict");

	to_emu_pinctrl(node)->desc = (struct pinctrl_desc){
		.name = node->name,
		.pins = emu_pins,
		.npins = ARRAY_SIZE(emu_pins),
		.pctlops = &emu_pinctrl_ops,
		.pmxops = strict ? &emu_strict_pinmux_ops : &emu_pinmux_ops,
		.owner = THIS_MODULE,
	};

	return 0;
}

/* The device holds no reference on its node, which some kernels' release would drop. */
static void emu_pinctrl_put_device(struct platform_device *pdev)
{
	pdev->dev.of_node = NULL;
	platform_device_put(pdev);
}

static void emu_pinctrl_remove_device(void *data)
{
	struct platform_device *pdev = data;

	fwnode_dev_initialized(of_fwnode_handle(pdev->dev.of_node), false);
	platform_device_del(pdev);
	emu_pinctrl_put_device(pdev);
}

static void emu_pinctrl_unregister(void *pctl)
{
	pinctrl_unregister(pctl);
}

/* Tells the GPIO controller, which registers later, which of its lines these pins are. */
static int emu_pinctrl_claim_lines(struct emu_pinctrl *pins, const char *name)
{
	int ret = 0;

	if (!pins->desc.pmxops->strict && !of_property_present(pins->node.np, "ledarray,pins"))
		return 0;

	for (unsigned int i = 0; i < ARRAY_SIZE(emu_pins) && !ret; i++)
		ret = emu_pin_mux(&pins->node, "ledarray,pins", i, name);

	return ret;
}

static int emu_pinctrl_start(struct emu_node *node)
{
	struct emu_pinctrl *pins = to_emu_pinctrl(node);
	struct device *dev = node->board->dev;
	struct platform_device *pdev;
	struct pinctrl_dev *pctl;
	int ret;

	/* The core knows a controller by its device's node, so it needs a device of its own. */
	pdev = platform_device_alloc("ledarray-emu-pins", PLATFORM_DEVID_AUTO);
	if (!pdev)
		return -ENOMEM;

	pdev->dev.parent = dev;
	pdev->dev.of_node = node->np;
	ret = platform_device_add(pdev);
	if (ret) {
		emu_pinctrl_put_device(pdev);
		return ret;
	}

	/* No driver will bind to it, and fw_devlink must not wait for one. */
	fwnode_dev_initialized(of_fwnode_handle(node->np), true);
	ret = devm_add_action_or_reset(dev, emu_pinctrl_remove_device, pdev);
	if (ret)
		return ret;

	ret = emu_pinctrl_claim_lines(pins, dev_name(&pdev->dev));
	if (ret)
		return ret;

	ret = pinctrl_register_and_init(&pins->desc, &pdev->dev, pins, &pctl);
	if (ret)
		return ret;

	ret = pinctrl_enable(pctl);
	if (ret)
		return ret;

	return devm_add_action_or_reset(dev, emu_pinctrl_unregister, pctl);
}

static void emu_pinctrl_show_state(struct emu_node *node, struct seq_file *s)
{
	seq_printf(s, "function %s\n", emu_functions[to_emu_pinctrl(node)->function]);
}

static const struct emu_file emu_pinctrl_files[] = {
	{ "state", emu_pinctrl_show_state },
	{ }
};

static const struct emu_command emu_pinctrl_commands[] = {
	{ }
};

const struct emu_type emu_pinctrl_type = {
	.compatible = "ledarray,emu-pinctrl",
	.size = sizeof(struct emu_pinctrl),
	.create = emu_pinctrl_create,
	.start = emu_pinctrl_start,
	.files = emu_pinctrl_files,
	.commands = emu_pinctrl_commands,
};
