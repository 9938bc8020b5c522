/* SPDX-License-Identifier: GPL-2.0-only */
/* The LEDs between a supply and a chip's current sinks. Voltages are in millivolts. */
#ifndef LEDARRAY_EMULATOR_LEDS_H
#define LEDARRAY_EMULATOR_LEDS_H

#include "emulator.h"

/**
 * struct emu_led - the LED, or string of LEDs, on one output
 * @vf_mv: its drop at the rated current
 * @open: it is broken
 * @shorted: it is bridged
 */
struct emu_led {
	u16 vf_mv;
	bool open;
	bool shorted;
};

/**
 * struct emu_leds - the LEDs of a model
 * @vled_mv: the supply of their anodes
 * @led: one for each of &emu_node.channels
 */
struct emu_leds {
	int vled_mv;
	struct emu_led *led;
};

/* The &emu_command.id of each command that emu_leds_inject() carries out */
enum emu_led_command { EMU_LED_OPEN, EMU_LED_SHORT, EMU_LED_VF, EMU_LED_VLED };

int emu_read_mv(struct emu_node *node, const char *property, int fallback_mv, int *mv);
int emu_leds_init(struct emu_node *node, struct emu_leds *leds, int vled_mv, int vf_mv);
int emu_leds_inject(struct emu_leds *leds, const struct emu_call *call);
int emu_led_sink_mv(const struct emu_leds *leds, unsigned int channel, u32 current_ua);

/* The current that flows when the chip asks for @current_ua */
static inline u32 emu_led_current_ua(const struct emu_leds *leds, unsigned int channel,
				     u32 current_ua)
{
	return current_ua && emu_led_sink_mv(leds, channel, current_ua) ? current_ua : 0;
}

#endif
