// SPDX-License-Identifier: GPL-2.0-only
/* The target: a steady copy of the wanted state, for a chip driver to read. */

#include <linux/export.h>
#include <linux/string.h>

#include "internal.h"
#include "level.h"

static bool ledarray_may_shine(const struct ledarray *la, const struct ledarray_led *led)
{
	switch (la->core->mode) {
	case LEDARRAY_RUNNING:
		return true;
	case LEDARRAY_SUSPENDED:
		return led && led->retain_suspended;
	case LEDARRAY_SHUT_DOWN:
		return led && led->retain_shutdown;
	default:
		return false;
	}
}

/* Returns whether the LED has a pattern that the chip could play. */
static bool ledarray_copy_setting(struct ledarray_led *led)
{
	struct ledarray_setting *target = &led->target;
	struct ledarray_step *room = target->room;

	*target = led->wanted;
	target->room = room;
	led->on_chip = false;

	if (!ledarray_may_shine(led->la, led)) {
		target->level = 0;
		target->pattern.kind = LEDARRAY_STILL;
	}

	target->fitted &= !!target->pattern.kind;
	if (target->fitted)
		ledarray_pattern_copy(&target->pattern, room, &led->wanted.pattern);

	return target->fitted;
}

void ledarray_take_target(struct ledarray *la)
{
	struct ledarray_core *core = la->core;
	struct ledarray_target *target = &core->target;
	size_t size = la->num_channels * sizeof(*target->words);
	struct ledarray_led *led;
	bool playable = false;
	unsigned int channel;

	target->now = ktime_get();
	target->last = core->mode != LEDARRAY_RUNNING;
	core->due = ledarray_advance(la, target->now);

	/*
	 * A shorted channel stays dark whatever is wanted of it, so the comparison
	 * below must not count it as changed. Giving it the wanted word first does
	 * that, and keeps this loop out of the section with interrupts off.
	 */
	target->changed = false;
	for_each_set_bit(channel, core->off, la->num_channels) {
		target->changed |= !!target->words[channel];
		/* A write that comes now costs at most a needless frame. */
		target->words[channel] = data_race(core->words[channel]);
	}

	scoped_guard(spinlock_irqsave, &core->lock) {
		target->changed |= !!memcmp(target->words, core->words, size);
		memcpy(target->words, core->words, size);
		target->current_ua = core->current_ua;
		ledarray_for_each_led(led, la)
			playable |= ledarray_copy_setting(led);
	}

	/* With its LED shorted, an output would drop the whole supply itself. */
	target->withheld = false;
	for_each_set_bit(channel, core->off, la->num_channels) {
		target->withheld |= !!target->words[channel];
		target->words[channel] = 0;
	}

	for (channel = 0; target->last && channel < la->num_channels; channel++) {
		if (ledarray_may_shine(la, ledarray_led_at(la, channel)))
			continue;

		target->changed |= !!target->words[channel];
		target->words[channel] = 0;
	}

	target->dark = !playable && !memchr_inv(target->words, 0, size);
	target->standby = target->dark && (target->standby || target->last);
}

u16 ledarray_level(const struct ledarray_target *target, unsigned int channel)
{
	return ledarray_rescale(target->words[channel], U16_MAX,
				ledarray_max_level(target->la, channel));
}
EXPORT_SYMBOL_GPL(ledarray_level);

/* The pattern of a channel's LED, if &ledarray_chip.fit has accepted it; else NULL */
const struct ledarray_pattern *ledarray_pattern_of(const struct ledarray_target *target,
						   unsigned int channel)
{
	const struct ledarray_led *led = ledarray_led_at(target->la, channel);

	return led && led->target.fitted ? &led->target.pattern : NULL;
}
EXPORT_SYMBOL_GPL(ledarray_pattern_of);

/* From an update: the chip plays that pattern, so the core need not call for each step of it. */
void ledarray_chip_plays(struct ledarray *la, unsigned int channel)
{
	ledarray_led_at(la, channel)->on_chip = true;
}
EXPORT_SYMBOL_GPL(ledarray_chip_plays);
