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

static struct ledarray_led *ledarray_led_of(const struct ledarray *la, unsigned int channel)
{
	return la->owner && la->owner[channel] ? la->owner[channel]->led : NULL;
}

void ledarray_take_target(struct ledarray *la)
{
	size_t size = la->num_channels * sizeof(*la->target.level);
	struct ledarray_led *led;
	unsigned int channel;

	scoped_guard(spinlock_irqsave, &la->lock) {
		memcpy(la->target.level, la->wanted.level, size);
		la->target.current_ua = la->wanted.current_ua;
		ledarray_for_each_led(la, led)
			led->target = led->wanted;
	}

	if (la->mode != LEDARRAY_RUNNING) {
		ledarray_for_each_led(la, led)
			if (!ledarray_may_shine(la, led))
				led->target.brightness = 0;

		for (channel = 0; channel < la->num_channels; channel++)
			if (!ledarray_may_shine(la, ledarray_led_of(la, channel)))
				la->target.level[channel] = 0;
	}

	/* With its LED shorted, an output would drop the whole supply itself. */
	for_each_set_bit(channel, la->found.channels[LEDARRAY_FAULT_SHORT], la->num_channels)
		la->target.level[channel] = 0;

	la->dark = !memchr_inv(la->target.level, 0, size);
}

/* The highest level that a channel may have, on the chip's scale. */
u16 ledarray_cap(const struct ledarray *la, unsigned int channel)
{
	if (!la->owner)
		return la->chip->max_level;

	return la->owner[channel] ? la->owner[channel]->led->cap : 0;
}
EXPORT_SYMBOL_GPL(ledarray_cap);

/* A channel's target, on the chip's scale. */
u16 ledarray_level(const struct ledarray *la, unsigned int channel)
{
	return ledarray_rescale(la->target.level[channel], U16_MAX, la->chip->max_level);
}
EXPORT_SYMBOL_GPL(ledarray_level);

/* The one LED on all the wired channels of a range, if there is one. */
static const struct ledarray_led *ledarray_sole_led(const struct ledarray *la, unsigned int first,
						    unsigned int count)
{
	const struct ledarray_led *sole = NULL;
	unsigned int i;

	for (i = 0; i < count; i++) {
		const struct ledarray_led *led = ledarray_led_of(la, first + i);

		if (led && sole && led != sole)
			return NULL;
		sole = led ?: sole;
	}

	return sole;
}

/**
 * ledarray_factor() - the target of 8-bit channels that share a brightness
 * @la: the controller
 * @first: the first channel
 * @count: how many there are
 * @brightness: gets the factor that they share
 * @color: gets the factor of each
 *
 * Where one LED has the channels to itself, the factors are its brightness and
 * its intensities, so that a change of one leaves the other alone. Otherwise
 * the brightness is full and each colour is the channel's whole level.
 *
 * Return: the LED in the first case, NULL in the second.
 */
const struct ledarray_led *ledarray_factor(const struct ledarray *la, unsigned int first,
					   unsigned int count, u8 *brightness, u8 *color)
{
	const struct ledarray_led *led = ledarray_sole_led(la, first, count);
	const unsigned long *shorted = la->found.channels[LEDARRAY_FAULT_SHORT];
	unsigned int i;

	if (led && led->target.source == LEDARRAY_SOURCE_FRAME)
		led = NULL;

	*brightness = led ? led->target.brightness : U8_MAX;

	for (i = 0; i < count; i++) {
		unsigned int channel = first + i;

		if (!led)
			color[i] = ledarray_level(la, channel);
		else if (!la->owner[channel] || test_bit(channel, shorted))
			color[i] = 0;
		else
			color[i] = ledarray_rescale(led->target.intensity[la->owner[channel]->index],
						    led->cap, U8_MAX);
	}

	return led;
}
EXPORT_SYMBOL_GPL(ledarray_factor);
