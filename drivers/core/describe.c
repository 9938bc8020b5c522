// SPDX-License-Identifier: GPL-2.0-only
/* From firmware nodes to LEDs, their channels and the current ceiling. */

#include <linux/minmax.h>
#include <linux/of.h>
#include <linux/property.h>
#include <linux/string.h>

#include "internal.h"

#define LEDARRAY_MAX_OHMS	1000000

#define ledarray_refuse(la, node, fmt, ...) \
	dev_err_probe((la)->dev, -EINVAL, "%pfw: " fmt "\n", node, ##__VA_ARGS__)

/* Lower the ceiling, which is 0 until some node sets a limit. */
static int ledarray_describe_limit(struct ledarray *la, const struct fwnode_handle *node)
{
	u32 limit = 0, step;
	int ret;

	ret = ledarray_read_u32(la->dev, node, "led-max-microamp", 1, U32_MAX, &limit);
	if (ret || !limit)
		return ret;

	if (!la->resistor_ohms)
		return ledarray_refuse(la, node, "led-max-microamp needs the controller's %s",
				       la->chip->resistor);

	step = la->chip->round_ua(la->resistor_ohms, min(limit, la->chip->rated_ua));
	if (!step)
		return ledarray_refuse(la, node,
				       "led-max-microamp is %u, below the lowest step at %u ohms",
				       limit, la->resistor_ohms);

	la->ceiling_ua = min_not_zero(la->ceiling_ua, step);

	return 0;
}

static int ledarray_claim(struct ledarray *la, const struct fwnode_handle *node,
			  struct ledarray_color *color, u32 channel)
{
	if (channel >= la->num_channels)
		return ledarray_refuse(la, node, "channel %u is out of range (0 to %u)",
				       channel, la->num_channels - 1);

	if (la->owner[channel])
		return ledarray_refuse(la, node, "channel %u is already used by %pfwP",
				       channel, la->owner[channel]->led->node);

	la->owner[channel] = color;

	return 0;
}

/* Read an led@ node, whether it is a whole LED or one colour of a multi-led. */
static int ledarray_describe_color(struct ledarray_led *led, const struct fwnode_handle *node)
{
	const char *list = fwnode_property_present(node, "led-sources") ? "led-sources" : "reg";
	struct mc_subled *subled = &led->mc.subled_info[led->mc.num_colors];
	struct ledarray_color *color = &led->colors[led->mc.num_colors];
	struct ledarray *la = led->la;
	int count, i, ret;
	u32 reg;

	if (fwnode_property_count_u32(node, "reg") != 1 ||
	    fwnode_property_read_u32(node, "reg", &reg))
		return ledarray_refuse(la, node, "reg must be one channel");

	count = fwnode_property_count_u32(node, list);
	if (count < 1 || count > la->num_channels)
		return ledarray_refuse(la, node, "%s must be 1 to %u channels", list,
				       la->num_channels);

	color->led = led;
	color->index = led->mc.num_colors++;
	color->num_channels = count;
	color->channels = devm_kcalloc(la->dev, count, sizeof(*color->channels), GFP_KERNEL);
	if (!color->channels)
		return -ENOMEM;

	ret = fwnode_property_read_u32_array(node, list, color->channels, count);
	for (i = 0; !ret && i < count; i++)
		ret = ledarray_claim(la, node, color, color->channels[i]);
	if (ret)
		return ret;

	if (reg >= la->num_channels || la->owner[reg] != color)
		return ledarray_refuse(la, node, "reg is not one of its led-sources");

	if (led->multicolor && !fwnode_property_present(node, "color"))
		return ledarray_refuse(la, node, "a part of a multi-led needs a color");

	ret = ledarray_read_u32(la->dev, node, "color", 0, LED_COLOR_ID_MAX - 1,
				&subled->color_index);
	if (ret)
		return ret;

	return ledarray_describe_limit(la, node);
}

static int ledarray_describe_colors(struct ledarray_led *led)
{
	struct ledarray *la = led->la;
	struct fwnode_handle *child;
	unsigned int count = 0;
	int ret;

	fwnode_for_each_available_child_node(led->node, child)
		count++;

	led->multicolor = count || str_has_prefix(fwnode_get_name(led->node), "multi-led");
	if (led->multicolor && (!count || count > LED_COLOR_ID_MAX))
		return ledarray_refuse(la, led->node, "a multi-led needs 1 to %u children, not %u",
				       LED_COLOR_ID_MAX, count);

	led->colors = devm_kcalloc(la->dev, count ?: 1, sizeof(*led->colors), GFP_KERNEL);
	led->mc.subled_info = devm_kcalloc(la->dev, count ?: 1, sizeof(*led->mc.subled_info),
					   GFP_KERNEL);
	if (!led->colors || !led->mc.subled_info)
		return -ENOMEM;

	if (!led->multicolor)
		return ledarray_describe_color(led, led->node);

	fwnode_for_each_available_child_node(led->node, child) {
		ret = ledarray_describe_color(led, child);
		if (ret) {
			fwnode_handle_put(child);
			return ret;
		}
	}

	return ledarray_describe_limit(la, led->node);
}

static int ledarray_describe_led(struct ledarray_led *led)
{
	struct ledarray *la = led->la;
	int ret;

	ret = ledarray_describe_colors(led);
	if (ret)
		return ret;

	/* Some kernels' LED core ignores this property, and others trust it blindly. */
	led->cap = la->chip->max_level;
	ret = ledarray_read_u32(la->dev, led->node, "max-brightness", 1, led->cap, &led->cap);
	if (ret)
		return ret;

	led->default_state = led_init_default_state_get(led->node);
	if (led->default_state == LEDS_DEFSTATE_OFF &&
	    fwnode_property_present(led->node, "default-state") &&
	    fwnode_property_match_string(led->node, "default-state", "off"))
		return ledarray_refuse(la, led->node, "default-state must be on, off or keep");

	la->keep |= led->default_state == LEDS_DEFSTATE_KEEP;
	led->retain_suspended = fwnode_property_present(led->node, "retain-state-suspended");
	led->retain_shutdown = fwnode_property_present(led->node, "retain-state-shutdown");

	return 0;
}

static void ledarray_put_nodes(void *data)
{
	struct ledarray *la = data;
	struct ledarray_led *led;

	ledarray_for_each_led(la, led)
		fwnode_handle_put(led->node);
}

static int ledarray_describe_leds(struct ledarray *la)
{
	unsigned int count = device_get_child_node_count(la->dev);
	struct fwnode_handle *node;
	int ret;

	/* Disabling the last LED node must not wire every channel. */
	if (!count && !(dev_of_node(la->dev) && of_get_child_count(dev_of_node(la->dev))))
		return 0;

	la->leds = ledarray_alloc(la, count, sizeof(*la->leds));
	la->owner = ledarray_alloc(la, la->num_channels, sizeof(*la->owner));
	if (!la->leds || !la->owner)
		return -ENOMEM;

	ret = devm_add_action(la->dev, ledarray_put_nodes, la);
	if (ret)
		return ret;

	device_for_each_child_node(la->dev, node) {
		struct ledarray_led *led = &la->leds[la->num_leds++];

		led->la = la;
		led->node = fwnode_handle_get(node);
		ret = ledarray_describe_led(led);
		if (ret) {
			fwnode_handle_put(node);
			return ret;
		}
	}

	return 0;
}

int ledarray_describe(struct ledarray *la)
{
	const struct fwnode_handle *node = dev_fwnode(la->dev);
	const struct ledarray_chip *chip = la->chip;
	u32 ohms = 0;
	int ret;

	ret = ledarray_read_u32(la->dev, node, chip->resistor, 1, LEDARRAY_MAX_OHMS, &ohms);
	if (ret)
		return ret;

	if (ohms && !chip->round_ua(ohms, chip->rated_ua))
		return ledarray_refuse(la, node, "%s is %u, too low for the chip's rating of %u uA",
				       chip->resistor, ohms, chip->rated_ua);

	la->resistor_ohms = ohms;

	ret = ledarray_describe_leds(la);
	if (ret)
		return ret;

	if (ohms && !la->ceiling_ua)
		la->ceiling_ua = chip->round_ua(ohms, min(chip->nominal_ua(ohms), chip->rated_ua));

	return 0;
}
