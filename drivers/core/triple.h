/* SPDX-License-Identifier: GPL-2.0-only */
/* For 8-bit chips whose outputs come in threes that can share a brightness. */

#ifndef LEDARRAY_TRIPLE_H
#define LEDARRAY_TRIPLE_H

#include "ledarray.h"

#define LEDARRAY_TRIPLE		3

struct ledarray_led;

/**
 * struct ledarray_triple - the target of three channels, as two factors each
 * @led: an LED that has the channels to itself, or is in step with the others
 *	there. The factors are then its level and the intensities, so that a
 *	change of one leaves the other alone. If NULL, @brightness is full and
 *	each colour is the channel's whole level.
 * @brightness: the factor that the channels share
 * @color: the factor of each
 * @wired: a bit for each channel that has an LED
 * @may_share: another triple may have the same brightness at all times, since @led
 *	spans both or plays the controller's pattern
 */
struct ledarray_triple {
	const struct ledarray_led *led;
	u8 brightness;
	u8 color[LEDARRAY_TRIPLE];
	u8 wired;
	bool may_share;
};

void ledarray_get_triple(const struct ledarray_target *target, unsigned int first,
			 struct ledarray_triple *triple);
unsigned long ledarray_most_alike(const struct ledarray_triple *triples, unsigned int count);

/*
 * Whether a chip that shows @shown may be left so when @wanted is asked of it. Both
 * are products of two factors, and default-state = "keep" rounds the one to the
 * other: to the nearest level, but not down to 0.
 */
static inline bool ledarray_rounds_to(unsigned int shown, unsigned int wanted)
{
	return shown && shown <= wanted + U8_MAX / 2 &&
	       (shown + U8_MAX / 2 >= wanted || wanted <= U8_MAX);
}

#endif /* LEDARRAY_TRIPLE_H */
