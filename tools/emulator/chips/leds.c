// SPDX-License-Identifier: GPL-2.0-only
/* The voltages that a supply and its LEDs leave on a chip's outputs. */
#include <linux/limits.h>
#include <linux/minmax.h>

#include "leds.h"

/* Reads an optional property in microvolts. */
int emu_read_mv(struct emu_node *node, const char *property, int fallback_mv, int *mv)
{
	u32 uv = fallback_mv * 1000;

	if (of_property_present(node->np, property) &&
	    (of_property_read_u32(node->np, property, &uv) || uv / 1000 > U16_MAX))
		return emu_bad_property(node, property);

	*mv = uv / 1000;

	return 0;
}

/* Call after emu_model_init(). The voltages are defaults for the node's properties. */
int emu_leds_init(struct emu_node *node, struct emu_leds *leds, int vled_mv, int vf_mv)
{
	int ret;

	ret = emu_read_mv(node, "ledarray,vled-microvolt", vled_mv, &leds->vled_mv);
	if (ret)
		return ret;

	ret = emu_read_mv(node, "ledarray,vf-microvolt", vf_mv, &vf_mv);
	if (ret)
		return ret;

	leds->led = devm_kcalloc(node->board->dev, node->channels, sizeof(*leds->led), GFP_KERNEL);
	if (!leds->led)
		return -ENOMEM;

	for (unsigned int i = 0; i < node->channels; i++)
		leds->led[i].vf_mv = vf_mv;

	return 0;
}

/* Carries out open, short, vf or vled. The model must then update its outputs and faults. */
int emu_leds_inject(struct emu_leds *leds, const struct emu_call *call)
{
	const int *arg = call->arg;

	switch (call->command->id) {
	case EMU_LED_OPEN:
		leds->led[arg[0]].open = arg[1];
		break;
	case EMU_LED_SHORT:
		leds->led[arg[0]].shorted = arg[1];
		break;
	case EMU_LED_VF:
		if (arg[1] > U16_MAX)
			return -EINVAL;
		leds->led[arg[0]].vf_mv = arg[1];
		break;
	case EMU_LED_VLED:
		if (arg[0] > U16_MAX)
			return -EINVAL;
		leds->vled_mv = arg[0];
		break;
	}

	return 0;
}

/*
 * An LED's drop falls with the logarithm of its current. Steps stand in for
 * that curve, so that a test can work out its voltages exactly.
 */
static int emu_led_drop_mv(const struct emu_led *led, u32 current_ua)
{
	if (led->shorted)
		return 0;
	if (current_ua > 2000)
		return led->vf_mv;

	return led->vf_mv * (current_ua > 100 ? 90 : 80) / 100;
}

/* The voltage on an output that tries to sink @current_ua. At 0, no current flows. */
int emu_led_sink_mv(const struct emu_leds *leds, unsigned int channel, u32 current_ua)
{
	const struct emu_led *led = &leds->led[channel];

	return led->open ? 0 : max(leds->vled_mv - emu_led_drop_mv(led, current_ua), 0);
}
