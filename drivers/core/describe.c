// SPDX-License-Identifier: GPL-2.0-only
/* From firmware nodes to LEDs and their channels. */

#include <linux/export.h>
#include <linux/minmax.h>
#include <linux/of.h>
#include <linux/property.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "internal.h"

/* Turn a node's number for a channel into the controller's, and give it to @color. */
static int ledarray_claim(struct ledarray_color *color, const struct fwnode_handle *node,
			  unsigned int base, u32 *channel)
{
	struct ledarray_led *led = color->led;
	struct ledarray *la = led->la;
	struct ledarray_color **color_of = la->core->color_of + base;
	const struct ledarray_led *other;

	if (*channel >= la->core->section_size)
		return ledarray_refuse(la, node, "channel %u is out of range (0 to %u)",
				       *channel, la->core->section_size - 1);

	other = color_of[*channel] ? color_of[*channel]->led : NULL;
	if (other)
		return ledarray_refuse(la, node, "channel %u is already used by %pfwP%s", *channel,
				       other->node, led->multicolor && other->multicolor ?
				       "; " LEDARRAY_PART_ADVICE : "");

	color_of[*channel] = color;
	*channel += base;
	led->first = min(led->first, *channel);
	led->last = max(led->last, *channel);

	return 0;
}

/* Read an led@ node, whether it is a whole LED or one colour of a multi-led. */
static int ledarray_describe_color(struct ledarray_led *led, const struct fwnode_handle *node,
				   unsigned int base, unsigned int index)
{
	const char *list = fwnode_property_present(node, "led-sources") ? "led-sources" : "reg";
	struct mc_subled *subled = &led->mc.subled_info[index];
	struct ledarray_color *color = &led->colors[index];
	struct ledarray *la = led->la;
	int count, i, ret;
	u32 reg, *channels;

	if (fwnode_property_count_u32(node, "reg") != 1 ||
	    fwnode_property_read_u32(node, "reg", &reg))
		return ledarray_refuse(la, node, "reg must be one channel");

	count = fwnode_property_count_u32(node, list);
	if (count < 1 || count > la->core->section_size)
		return ledarray_refuse(la, node, "%s must be 1 to %u channels", list,
				       la->core->section_size);

	color->led = led;
	color->start = led->num_channels;
	color->end = color->start + count;

	channels = krealloc_array(led->channels, color->end, sizeof(*channels), GFP_KERNEL);
	if (!channels)
		return -ENOMEM;

	led->channels = channels;
	led->num_channels = color->end;

	ret = fwnode_property_read_u32_array(node, list, &channels[color->start], count);
	for (i = color->start; !ret && i < color->end; i++)
		ret = ledarray_claim(color, node, base, &channels[i]);
	if (ret)
		return ret;

	if (reg >= la->core->section_size || la->core->color_of[base + reg] != color)
		return ledarray_refuse(la, node, "reg is not one of its led-sources");

	if (led->multicolor && !fwnode_property_present(node, "color"))
		return ledarray_refuse(la, node, "a part of a multi-led needs a color");

	ret = ledarray_read_u32(la->dev, node, "color", 0, LED_COLOR_ID_MAX - 1,
				&subled->color_index);
	if (ret)
		return ret;

	return ledarray_describe_limit(la, node, &color->limit_ua);
}

static int ledarray_describe_colors(struct ledarray_led *led, unsigned int base)
{
	struct ledarray *la = led->la;
	struct fwnode_handle *child;
	u32 reg = U32_MAX, color = U32_MAX;
	unsigned int count = 0, i = 0;
	bool reversed = true;
	int ret;

	/* An overlay's nodes are added in reverse. If reg and color both descend, undo that. */
	fwnode_for_each_available_child_node(led->node, child) {
		u32 last_reg = reg, last_color = color;

		fwnode_property_read_u32(child, "reg", &reg);
		fwnode_property_read_u32(child, "color", &color);
		reversed &= reg < last_reg && color < last_color;
		count++;
	}

	led->multicolor = count || str_has_prefix(fwnode_get_name(led->node), "multi-led");
	if (led->multicolor && (!count || count > LED_COLOR_ID_MAX))
		return ledarray_refuse(la, led->node, "a multi-led needs 1 to %u children, not %u",
				       LED_COLOR_ID_MAX, count);

	led->colors = kcalloc(count ?: 1, sizeof(*led->colors), GFP_KERNEL);
	led->mc.subled_info = kcalloc(count ?: 1, sizeof(*led->mc.subled_info), GFP_KERNEL);
	if (!led->colors || !led->mc.subled_info)
		return -ENOMEM;

	led->mc.num_colors = count ?: 1;
	if (!led->multicolor)
		return ledarray_describe_color(led, led->node, base, 0);

	fwnode_for_each_available_child_node(led->node, child) {
		ret = ledarray_describe_color(led, child, base, reversed ? count - 1 - i : i);
		if (ret) {
			fwnode_handle_put(child);
			return ret;
		}
		i++;
	}

	for (i = 0, ret = 0; !ret && i < count; i++)
		ret = ledarray_describe_limit(la, led->node, &led->colors[i].limit_ua);

	return ret;
}

/* One devm action for all the LEDs, since each devm allocation has a large header. */
static void ledarray_free_leds(void *data)
{
	struct ledarray_core *core = data;
	struct ledarray_led *led, *next;

	list_for_each_entry_safe(led, next, &core->leds, link) {
		fwnode_handle_put(led->node);
		kfree(led->channels);
		kfree(led->mc.subled_info);
		kfree(led->colors);
		kfree(led);
	}

	kvfree(core->color_of);
}

static struct ledarray_led *ledarray_new_led(struct ledarray *la, struct fwnode_handle *node)
{
	unsigned int room = ledarray_room(la);
	/* Only a chip that plays patterns needs a copy of their steps in the target. */
	size_t steps = la->chip->fit ? 2 * room : room;
	struct ledarray_led *led = kzalloc(struct_size(led, room, steps), GFP_KERNEL);

	if (!led)
		return NULL;

	led->wanted.room = led->room;
	led->target.room = led->room + room;
	led->la = la;
	led->node = fwnode_handle_get(node);
	led->first = UINT_MAX;
	list_add_tail(&led->link, &la->core->leds);

	return led;
}

/* The LED core passes an empty label on to sysfs, which warns. */
static int ledarray_check_name(struct ledarray_led *led, const char *property)
{
	const char *text;

	if (fwnode_property_present(led->node, property) &&
	    (fwnode_property_read_string(led->node, property, &text) || !*text))
		return ledarray_refuse(led->la, led->node, "%s must be a name", property);

	return 0;
}

/* The nearest brightness-scale counts: the LED's, its chip's, or its controller's. */
static int ledarray_describe_scale(struct ledarray_led *led, unsigned int base)
{
	struct ledarray *la = led->la;
	const struct fwnode_handle *nodes[] = {
		dev_fwnode(la->dev), la->sections[base / la->core->section_size].node, led->node,
	};
	unsigned int i;
	int ret;

	for (i = 0; i < ARRAY_SIZE(nodes); i++) {
		ret = ledarray_read_u32(la->dev, nodes[i], "brightness-scale", 1, U16_MAX,
					&led->scale);
		if (ret)
			return ret;
	}

	if (!led->scale && led->cap > LED_FULL && !la->core->scale_advised &&
	    fwnode_property_present(led->node, "linux,default-trigger")) {
		dev_notice(la->dev, "%pfw: many triggers light only 255 of %u; %s\n", led->node,
			   led->cap, "set brightness-scale = <255>");
		la->core->scale_advised = true;
	}

	led->scale = led->scale ?: led->cap;
	for (i = 0; i < led->mc.num_colors; i++)
		led->mc.subled_info[i].intensity = led->scale;

	return 0;
}

static int ledarray_describe_led(struct ledarray *la, struct fwnode_handle *node, unsigned int base)
{
	struct ledarray_led *led = ledarray_new_led(la, node);
	int ret;

	if (!led)
		return -ENOMEM;

	ret = ledarray_check_name(led, "label") ?: ledarray_check_name(led, "function") ?:
	      ledarray_describe_colors(led, base);
	if (ret)
		return ret;

	/* Some kernels' LED core ignores this property, and others trust it blindly. */
	led->max_level = ledarray_max_level(la, base);
	led->cap = led->max_level;
	ret = ledarray_read_u32(la->dev, led->node, "max-brightness", 1, led->cap, &led->cap) ?:
	      ledarray_describe_scale(led, base);
	if (ret)
		return ret;

	led->default_state = led_init_default_state_get(led->node);
	if (led->default_state == LEDS_DEFSTATE_OFF &&
	    fwnode_property_present(led->node, "default-state") &&
	    fwnode_property_match_string(led->node, "default-state", "off"))
		return ledarray_refuse(la, led->node, "default-state must be on, off or keep");

	la->starts_lit |= led->default_state != LEDS_DEFSTATE_OFF;
	led->retain_suspended = fwnode_property_present(led->node, "retain-state-suspended");
	led->retain_shutdown = fwnode_property_present(led->node, "retain-state-shutdown");

	return 0;
}

/* Some SPI controllers keep their settings for a device in a child of its node. */
static bool ledarray_is_led(const struct fwnode_handle *node)
{
	return strcmp(fwnode_get_name(node), "controller-data");
}

/* Disabled nodes count too: disabling the last LED must not wire every channel. */
static bool ledarray_has_children(struct fwnode_handle *node)
{
	struct fwnode_handle *child;
	struct device_node *np;
	bool found = false;

	if (is_of_node(node)) {
		for_each_child_of_node(to_of_node(node), np)
			found |= ledarray_is_led(of_fwnode_handle(np));

		return found;
	}

	child = fwnode_get_next_child_node(node, NULL);
	fwnode_handle_put(child);

	return child;
}

static int ledarray_describe_section(struct ledarray *la, unsigned int base)
{
	struct ledarray_core *core = la->core;
	struct fwnode_handle *node, *parent = la->sections[base / core->section_size].node;
	int ret;

	if (!ledarray_has_children(parent))
		return 0;

	if (!core->color_of) {
		core->color_of = kvcalloc(la->num_channels, sizeof(*core->color_of), GFP_KERNEL);
		if (!core->color_of || devm_add_action_or_reset(la->dev, ledarray_free_leds, core))
			return -ENOMEM;
	}

	fwnode_for_each_available_child_node(parent, node) {
		ret = ledarray_is_led(node) ? ledarray_describe_led(la, node, base) : 0;
		if (ret) {
			fwnode_handle_put(node);
			return ret;
		}
	}

	return 0;
}

int ledarray_describe(struct ledarray *la)
{
	int ret = ledarray_describe_resistor(la);
	unsigned int base;

	for (base = 0; !ret && base < la->num_channels; base += la->core->section_size)
		ret = ledarray_describe_section(la, base);
	if (ret)
		return ret;

	ledarray_set_ceiling(la);

	return 0;
}

/* The highest level that a channel may have, which is 0 if it is not wired */
u16 ledarray_cap(const struct ledarray *la, unsigned int channel)
{
	const struct ledarray_led *led = ledarray_led_at(la, channel);

	return led ? led->cap : la->core->color_of ? 0 : ledarray_max_level(la, channel);
}
EXPORT_SYMBOL_GPL(ledarray_cap);

/* The node of a channel's LED, which for a multicolor one is the multi-led; or NULL */
const struct fwnode_handle *ledarray_node_of(const struct ledarray *la, unsigned int channel)
{
	const struct ledarray_led *led = ledarray_led_at(la, channel);

	return led ? led->node : NULL;
}
EXPORT_SYMBOL_GPL(ledarray_node_of);

bool ledarray_multicolor(const struct ledarray *la, unsigned int channel)
{
	const struct ledarray_led *led = ledarray_led_at(la, channel);

	return led && led->multicolor;
}
EXPORT_SYMBOL_GPL(ledarray_multicolor);

/* Whether two channels are described as having LEDs of one colour */
bool ledarray_same_color(const struct ledarray *la, unsigned int a, unsigned int b)
{
	const struct ledarray_led *p = ledarray_led_at(la, a), *q = ledarray_led_at(la, b);
	struct ledarray_color **color_of = la->core->color_of;

	if (!p || !q)
		return false;

	if (color_of[a] == color_of[b])
		return true;

	/* An LED with no color property counts as white, which it need not be. */
	return p->mc.subled_info[color_of[a] - p->colors].color_index ==
	       q->mc.subled_info[color_of[b] - q->colors].color_index &&
	       (p->multicolor || fwnode_property_present(p->node, "color")) &&
	       (q->multicolor || fwnode_property_present(q->node, "color"));
}
EXPORT_SYMBOL_GPL(ledarray_same_color);
