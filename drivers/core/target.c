// SPDX-License-Identifier: GPL-2.0-only
/* The target: a steady copy of the wanted state, for a chip driver to read. */

#include <linux/cleanup.h>
#include <linux/export.h>
#include <linux/string.h>

#include "internal.h"
#include "level.h"

static bool ledarray_may_shine(const struct ledarray *la, const struct ledarray_led *led)
{
	switch (la->mode) {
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

static void ledarray_copy_setting(struct ledarray_setting *to, const struct ledarray_setting *from)
{
	to->source = from->source;
	to->brightness = from->brightness;
	memcpy(to->intensity, from->intensity, sizeof(to->intensity));
	if (from->source == LEDARRAY_SOURCE_PROGRAM)
		*to->program = *from->program;
}

static void ledarray_darken(struct ledarray *la)
{
	struct ledarray_led *led;
	unsigned int channel;

	list_for_each_entry(led, &la->leds, link) {
		if (ledarray_may_shine(la, led))
			continue;

		led->target.brightness = 0;
		if (led->target.source != LEDARRAY_SOURCE_FRAME)
			led->target.source = LEDARRAY_SOURCE_CLASS;
	}

	for (channel = 0; channel < la->num_channels; channel++) {
		if (ledarray_may_shine(la, ledarray_led_of(la, channel)))
			continue;

		la->changed |= !!la->target.level[channel];
		la->target.level[channel] = 0;
	}
}

void ledarray_take_target(struct ledarray *la)
{
	const unsigned long *shorted = la->found + ledarray_fault_offset(la, LEDARRAY_FAULT_SHORT);
	unsigned int channel, guarded = la->chip->harmless_shorts ? 0 : la->num_channels;
	size_t size = la->num_channels * sizeof(*la->target.level);
	struct ledarray_led *led;

	/*
	 * What is wanted of a shorted channel is no change, so make it compare
	 * equal. A sign can have too many to do that with interrupts off.
	 */
	la->changed = false;
	for_each_set_bit(channel, shorted, guarded) {
		la->changed |= !!la->target.level[channel];
		/* A write that comes now costs at most a needless frame. */
		la->target.level[channel] = data_race(la->wanted.level[channel]);
	}

	scoped_guard(spinlock_irqsave, &la->lock) {
		la->changed |= !!memcmp(la->target.level, la->wanted.level, size);
		memcpy(la->target.level, la->wanted.level, size);
		la->target.current_ua = la->wanted.current_ua;
		list_for_each_entry(led, &la->leds, link)
			ledarray_copy_setting(&led->target, &led->wanted);
	}

	/* With its LED shorted, an output would drop the whole supply itself. */
	for_each_set_bit(channel, shorted, guarded)
		la->target.level[channel] = 0;

	if (la->mode != LEDARRAY_RUNNING)
		ledarray_darken(la);

	la->dark = !memchr_inv(la->target.level, 0, size);
}

/* The highest level that a channel may have, on the chip's scale. */
u16 ledarray_cap(const struct ledarray *la, unsigned int channel)
{
	if (!la->owner)
		return ledarray_max_level(la, channel);

	return la->owner[channel] ? la->owner[channel]->led->cap : 0;
}
EXPORT_SYMBOL_GPL(ledarray_cap);

/* A channel's target, on the chip's scale. */
u16 ledarray_level(const struct ledarray *la, unsigned int channel)
{
	return ledarray_rescale(la->target.level[channel], U16_MAX,
				ledarray_max_level(la, channel));
}
EXPORT_SYMBOL_GPL(ledarray_level);
