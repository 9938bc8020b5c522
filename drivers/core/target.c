// SPDX-License-Identifier: GPL-2.0-only
/*
 * The target: a steady copy of the wanted state, for a chip driver to read.
 *
 * Only what is outdated is copied, an LED at a time. An LED that is written meanwhile
 * is in this target or the next. A frame is always whole, as its writer holds io_lock.
 */

#include <linux/bitmap.h>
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

/* A shorted channel stays dark, or the whole supply voltage would be across the chip's output. */
static void ledarray_take_word(struct ledarray_core *core, unsigned int channel, u16 word)
{
	if (test_bit(channel, core->off))
		word = 0;

	if (core->target.words[channel] != word) {
		core->target.words[channel] = word;
		core->target.changed = true;
	}
}

static void ledarray_take_setting(struct ledarray_led *led, bool may_shine)
{
	struct ledarray_setting *target = &led->target;
	struct ledarray_step *room = target->room;

	*target = led->wanted;
	target->room = room;
	led->on_chip = false;

	if (!may_shine) {
		target->level = 0;
		target->pattern.kind = LEDARRAY_STILL;
	}

	target->fitted &= !!target->pattern.kind;
	if (target->fitted)
		ledarray_pattern_copy(&target->pattern, room, &led->wanted.pattern);
}

static void ledarray_take_led(struct ledarray_core *core, struct ledarray_led *led)
{
	bool may_shine = ledarray_may_shine(core->la, led);
	unsigned int i, j;

	scoped_guard(spinlock_irqsave, &core->lock) {
		core->due = min(core->due, ledarray_led_settle(led, core->target.now));
		ledarray_take_setting(led, may_shine);
	}

	for (i = 0; i < led->mc.num_colors; i++) {
		u16 word = ledarray_color_word(led, &led->target, i);

		for (j = led->colors[i].start; j < led->colors[i].end; j++) {
			unsigned int channel = led->channels[j];

			if (led->target.framed && may_shine)
				word = core->words[channel];
			ledarray_take_word(core, channel, word);
			__set_bit(channel, core->target.touched);
		}
	}

	core->target.playable |= led->target.fitted;
}

static void ledarray_take_leds(struct ledarray *la, bool all)
{
	struct ledarray_core *core = la->core;
	struct ledarray_led *led;
	unsigned int channel;

	core->due = KTIME_MAX;
	core->target.playable = false;

	if (all)
		ledarray_for_each_led(led, la)
			ledarray_take_led(core, led);
	else
		for_each_set_bit(channel, core->outdated, la->num_channels)
			ledarray_take_led(core, ledarray_led_at(la, channel));
}

/* For a controller with no LED nodes */
static void ledarray_take_channels(struct ledarray *la, bool all)
{
	bool may_shine = ledarray_may_shine(la, NULL);
	struct ledarray_core *core = la->core;
	unsigned int first, end, channel;

	core->due = ledarray_channels_advance(la, core->target.now);
	if (all)
		bitmap_set(core->outdated, 0, la->num_channels);

	for_each_set_bitrange(first, end, core->outdated, la->num_channels) {
		for (channel = first; channel < end; channel++)
			ledarray_take_word(core, channel, may_shine ? core->words[channel] : 0);
		bitmap_set(core->target.touched, first, end - first);
	}

	bitmap_zero(core->outdated, la->num_channels);
}

/* Whether the target would light a channel, were it not switched off */
static bool ledarray_wanted_lit(const struct ledarray_core *core, unsigned int channel)
{
	const struct ledarray_led *led = ledarray_led_at(core->la, channel);

	if (!led || led->target.framed)
		return core->words[channel];

	return ledarray_color_word(led, &led->target, core->color_of[channel] - led->colors);
}

void ledarray_take_target(struct ledarray *la)
{
	struct ledarray_core *core = la->core;
	struct ledarray_target *target = &core->target;
	bool last = core->mode != LEDARRAY_RUNNING;
	/* A suspend darkens LEDs that nobody wrote, and the resume lights them again. */
	bool all = core->retake || last || target->last;
	unsigned int channel;

	core->retake = false;
	target->now = ktime_get();
	target->last = last;
	target->current_ua = READ_ONCE(core->current_ua);

	if (all)
		bitmap_set(target->touched, 0, la->num_channels);

	if (core->color_of)
		ledarray_take_leds(la, all);
	else
		ledarray_take_channels(la, all);

	target->withheld = false;
	for_each_set_bit(channel, core->off, la->num_channels)
		target->withheld |= ledarray_wanted_lit(core, channel);

	target->dark = !target->playable &&
		       !memchr_inv(target->words, 0, la->num_channels * sizeof(*target->words));
	target->standby = target->dark && (target->standby || target->last);
}

/* After an update has succeeded: the next one is told only of what changes from now on. */
void ledarray_target_shown(struct ledarray *la)
{
	la->core->target.changed = false;
	bitmap_zero(la->core->target.touched, la->num_channels);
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
