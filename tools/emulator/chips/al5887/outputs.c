// SPDX-License-Identifier: GPL-2.0-only
/* What an AL5887Q drives, and the faults that it finds. */
#include <linux/math.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "al5887.h"

#define AL_IREF_UV		700000
#define AL_RATED_UA		70000

/* A "PWM clock" of the fault wait is taken to be a period of the slowest PWM. */
#define AL_PWM_CLOCK_NS		(40 * NSEC_PER_USEC)

#define AL_OPEN_MV		200
#define AL_DETECT_MIN_PPM	100000

/* Outputs */

u32 al_full_scale_ua(const struct al_chip *al)
{
	unsigned int n = (al->regs[AL_DIMMING] & 0x3f) ^ (al->option[AL_DIMMING_PLAIN] ? 0 : 0x20);
	unsigned int quarters = al->regs[AL_CONFIG1] & AL_MAX_CURRENT ? 4 : 3;

	return (21 + 3 * n) * (AL_IREF_UV / 4) * quarters / al->rset_ohms;
}

bool al_in_bank(const struct al_chip *al, unsigned int module)
{
	return al->regs[AL_BANK_ENABLE + module / 8] & BIT(module % 8);
}

u8 al_color(const struct al_chip *al, unsigned int slot)
{
	if (al_in_bank(al, slot / 3))
		return al->regs[AL_BANK_COLOR + slot % 3];
	if (al->option[AL_COLORS_IN_BLOCKS] && al->model.node.channels == AL_SLOTS)
		return al->regs[AL_COLOR + slot % 3 * AL_MODULES + slot / 3];

	return al->regs[AL_COLOR + slot];
}

u8 al_brightness(const struct al_chip *al, unsigned int slot)
{
	return al->regs[al_in_bank(al, slot / 3) ? AL_BANK_BRIGHTNESS : AL_BRIGHTNESS + slot / 3];
}

/* The duty that the chip drives, whatever the state of the LED. */
u32 al_duty_ppm(const struct al_chip *al, unsigned int slot)
{
	u64 product = al_color(al, slot) * al_brightness(al, slot);

	if (!al->running || al->thermal != AL_THERMAL_OK ||
	    !(al->regs[AL_CONFIG0] & AL_CHIP_EN) || al->regs[AL_CONFIG1] & AL_GLOBAL_OFF)
		return 0;

	return DIV_ROUND_CLOSEST_ULL(product * 1000000, 255 * 255);
}

static bool al_mask_rule_met(const struct al_chip *al)
{
	for (int i = 0; i < AL_SLOT_BYTES; i++) {
		u8 reg = al_led_faults[AL_OPEN].mask[i];

		if (al->map[reg].ones & ~al->regs[reg])
			return false;
	}

	return true;
}

void al_update_outputs(struct al_chip *al)
{
	struct emu_node *node = &al->model.node;
	u32 current_ua = al_full_scale_ua(al);
	bool driving = false;
	bool unmasked, overload;

	emu_model_begin_event(&al->model);
	for (unsigned int channel = 0; channel < node->channels; channel++) {
		u32 duty_ppm = al_duty_ppm(al, al->slot[channel]);

		driving |= duty_ppm > 0;
		emu_model_set_output(&al->model, channel,
				     emu_led_current_ua(&al->leds, channel, current_ua), duty_ppm);
	}

	/* Not after an injected reset, which can clear the masks just before an LED is lit. */
	unmasked = driving && !al_mask_rule_met(al) && !al->reset_unknown;
	if (unmasked && !al->unmasked_reported)
		emu_violation(node, "lit before the open masks' reserved bits were set");
	al->unmasked_reported = unmasked;

	overload = driving && current_ua > AL_RATED_UA;
	if (overload && !al->overload_reported)
		emu_violation(node, "output at %u uA, above the rated %u uA", current_ua,
			      AL_RATED_UA);
	al->overload_reported = overload;
}

/* Faults */

unsigned int al_fault_wait(const struct al_chip *al)
{
	return 8 * ((al->regs[AL_FAULT_WAIT] & 0x03) + 1);
}

static u8 al_masked_flags(const struct al_chip *al)
{
	return al->regs[AL_MASK_CLR] >> AL_MASK_SHIFT;
}

/* Whether @deadline has passed. If not, al_update() will run again by then. */
bool al_reached(struct al_chip *al, ktime_t now, ktime_t deadline)
{
	if (now >= deadline)
		return true;

	al->due = min(al->due, deadline);

	return false;
}

/* Whether @cause has lasted for @wait_ns. No fault is seen while CLR_FAULT is set. */
bool al_persists(struct al_chip *al, ktime_t now, bool cause, ktime_t *since, u32 wait_ns)
{
	if (!cause || !al->running || al->regs[AL_MASK_CLR] & AL_CLR_FAULT) {
		*since = 0;
		return false;
	}
	if (!*since)
		*since = now;

	return al_reached(al, now, ktime_add_ns(*since, wait_ns));
}

/* The reference for a short is VIN: the chip has no pin for the LEDs' supply. */
static bool al_comparator_trips(const struct al_chip *al, unsigned int channel,
				enum al_led_fault kind)
{
	int mv = emu_led_sink_mv(&al->leds, channel, al_full_scale_ua(al));

	return kind == AL_OPEN ? mv < AL_OPEN_MV : al->vin_mv - mv < al->short_mv;
}

void al_detect_led_faults(struct al_chip *al, ktime_t now, enum al_led_fault kind)
{
	u32 min_ppm = al->option[AL_DETECT_NEEDS_DUTY] ? AL_DETECT_MIN_PPM : 1;
	u32 wait_ns = al_fault_wait(al) * AL_PWM_CLOCK_NS;
	u8 flag = al_led_faults[kind].flag;

	for (unsigned int channel = 0; channel < al->model.node.channels; channel++) {
		unsigned int slot = al->slot[channel];
		bool masked = al->regs[al_led_faults[kind].mask[slot / 8]] & BIT(slot % 8) ||
			      al_masked_flags(al) & flag;
		bool seen = al_duty_ppm(al, slot) >= min_ppm &&
			    al_comparator_trips(al, channel, kind) &&
			    !(masked && al->option[AL_MASK_HIDES_FLAG]);

		if (al_persists(al, now, seen, &al->led_fault_since[kind][channel], wait_ns)) {
			al->regs[al_led_faults[kind].status + slot / 8] |= BIT(slot % 8);
			al->regs[AL_FLAG] |= flag;
		}
	}
}

void al_clear_faults(struct al_chip *al)
{
	al->regs[AL_FLAG] &= AL_FLAG_POR;
	for (int kind = 0; kind < AL_LED_FAULTS; kind++)
		memset(&al->regs[al_led_faults[kind].status], 0, AL_SLOT_BYTES);

	memset(al->led_fault_since, 0, sizeof(al->led_fault_since));
	al->vin_low_since = 0;
	al->warm_since = 0;
}

void al_update_thermal(struct al_chip *al)
{
	if (al->running && al->hot)
		al->thermal = AL_THERMAL_TRIPPED;

	if (al->thermal == AL_THERMAL_TRIPPED && !al->option[AL_THERMAL_KEEPS_ENABLE])
		al->regs[AL_CONFIG0] &= ~AL_CHIP_EN;
}

static bool al_has_unmasked_channel(const struct al_chip *al, enum al_led_fault kind)
{
	for (int i = 0; i < AL_SLOT_BYTES; i++)
		if (al->regs[al_led_faults[kind].status + i] &
		    ~al->regs[al_led_faults[kind].mask[i]])
			return true;

	return false;
}

bool al_fault_asserted(const struct al_chip *al)
{
	u8 flags = al->regs[AL_FLAG] & ~al_masked_flags(al);

	if (emu_pin_is_low(&al->supply) || emu_pin_is_low(&al->enable) || !al->vin_mv)
		return false;

	for (int kind = 0; kind < AL_LED_FAULTS; kind++)
		if (!al_has_unmasked_channel(al, kind))
			flags &= ~al_led_faults[kind].flag;

	return flags || al->uvlo || al->thermal == AL_THERMAL_TRIPPED;
}
