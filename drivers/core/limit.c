// SPDX-License-Identifier: GPL-2.0-only
/* From the resistor and each led-max-microamp to the current ceiling. */

#include <linux/export.h>
#include <linux/minmax.h>
#include <linux/property.h>

#include "internal.h"

#define LEDARRAY_MAX_OHMS	1000000

/* The highest step of current that is above neither @ua nor the chip's rating, or 0 */
static u32 ledarray_step_ua(const struct ledarray *la, u32 ua)
{
	return la->chip->round_ua(la->resistor_ohms, min(ua, la->chip->rated_ua));
}

static u32 ledarray_lowest_ua(const struct ledarray *la)
{
	u32 lowest = 0, step;

	for (step = U32_MAX; step; step = ledarray_step_ua(la, step - 1))
		lowest = step;

	return lowest;
}

int ledarray_describe_resistor(struct ledarray *la)
{
	const struct fwnode_handle *node = dev_fwnode(la->dev);
	const struct ledarray_chip *chip = la->chip;
	int ret;

	if (!chip->resistor)
		return 0;

	ret = ledarray_read_u32(la->dev, node, chip->resistor, 1, LEDARRAY_MAX_OHMS,
				&la->resistor_ohms);
	if (ret)
		return ret;

	if (la->resistor_ohms && !ledarray_step_ua(la, U32_MAX))
		return ledarray_refuse(la, node, "%s is %u, too low for the chip's rating of %u uA",
				       chip->resistor, la->resistor_ohms, chip->rated_ua);

	return 0;
}

/* Lower @limit_ua, where 0 is no limit, to that of an LED's node or a colour's. */
int ledarray_describe_limit(struct ledarray *la, const struct fwnode_handle *node, u32 *limit_ua)
{
	u32 ua = 0;
	int ret;

	ret = ledarray_read_u32(la->dev, node, "led-max-microamp", 1, U32_MAX, &ua);
	if (ret || !ua)
		return ret;

	if (!la->chip->resistor)
		return ledarray_refuse(la, node, "this chip cannot keep to led-max-microamp");

	if (!la->resistor_ohms)
		return ledarray_refuse(la, node, "led-max-microamp needs the controller's %s",
				       la->chip->resistor);

	if (!ledarray_step_ua(la, ua))
		return ledarray_refuse(la, node,
				       "led-max-microamp is %u, below the lowest step at %u ohms",
				       ua, la->resistor_ohms);

	*limit_ua = min_not_zero(*limit_ua, ua);

	return 0;
}

/* The controller's own limit, or 0. Unlike an LED's, one that cannot be kept fails no probe. */
static u32 ledarray_controller_limit(struct ledarray *la)
{
	const struct fwnode_handle *node = dev_fwnode(la->dev);
	u32 ua, lowest;

	if (!la->chip->resistor || fwnode_property_read_u32(node, "led-max-microamp", &ua))
		return 0;

	if (!la->resistor_ohms) {
		dev_warn(la->dev, "%pfw: led-max-microamp is ignored: it needs %s\n", node,
			 la->chip->resistor);
		return 0;
	}

	if (ledarray_step_ua(la, ua))
		return ua;

	lowest = ledarray_lowest_ua(la);
	dev_warn(la->dev, "%pfw: led-max-microamp is %u, below the lowest step; using %u\n", node,
		 ua, lowest);

	return lowest;
}

/* Once the LEDs are described: give each colour its final limit, and find the ceiling. */
void ledarray_set_ceiling(struct ledarray *la)
{
	u32 own = ledarray_controller_limit(la), smallest = 0, largest = 0, unlimited;
	struct ledarray_color *color;
	struct ledarray_led *led;

	if (!la->resistor_ohms)
		return;

	/* What an LED with no limit gets. Only an LED's own limit can raise its current. */
	unlimited = min_not_zero(own, la->chip->nominal_ua(la->resistor_ohms));

	ledarray_for_each_led(led, la) {
		for (color = led->colors; color < led->colors + led->mc.num_colors; color++) {
			if (color->limit_ua) {
				color->limit_ua = min_not_zero(color->limit_ua, own);
				smallest = min_not_zero(smallest, color->limit_ua);
			} else {
				color->limit_ua = unlimited;
			}
			largest = max(largest, color->limit_ua);
		}
	}

	la->ceiling_ua = ledarray_step_ua(la, (la->per_led_current ? largest : smallest) ?:
					  unlimited);
}

/*
 * The most that a channel may carry, which need not be a step. It is the ceiling,
 * unless &ledarray.per_led_current is set and the channel's LED has a lower limit;
 * and so 0 if the resistor is unknown.
 */
u32 ledarray_limit_ua(const struct ledarray *la, unsigned int channel)
{
	struct ledarray_color **color_of = la->core->color_of;

	if (!la->per_led_current || !color_of || !color_of[channel])
		return la->ceiling_ua;

	return min(color_of[channel]->limit_ua, la->ceiling_ua);
}
EXPORT_SYMBOL_GPL(ledarray_limit_ua);

/* Start at the step of current that a boot loader chose, or at the ceiling if that is lower. */
void ledarray_keep_current(struct ledarray *la, u32 ua)
{
	WRITE_ONCE(la->core->current_ua, min_not_zero(ua, la->ceiling_ua));
}
EXPORT_SYMBOL_GPL(ledarray_keep_current);
