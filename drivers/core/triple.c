// SPDX-License-Identifier: GPL-2.0-only
/* For 8-bit chips whose outputs come in threes that can share a brightness. */

#include <linux/export.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "internal.h"
#include "level.h"
#include "triple.h"

/* Whether two LEDs have one level, and will go on having one. */
static bool ledarray_in_step(const struct ledarray_led *a, const struct ledarray_led *b)
{
	const struct ledarray_pattern *p = &a->target.pattern, *q = &b->target.pattern;

	return a == b || (p->kind == LEDARRAY_CONTROLLER_PATTERN && q->kind == p->kind &&
			  q->start == p->start && a->target.level == b->target.level &&
			  a->cap == b->cap);
}

/* Whether ledarray_in_step() can hold between this LED and that of another triple */
static bool ledarray_may_share(const struct ledarray_led *led)
{
	return led->target.pattern.kind == LEDARRAY_CONTROLLER_PATTERN ||
	       led->first / LEDARRAY_TRIPLE != led->last / LEDARRAY_TRIPLE;
}

/* The LED whose level all wired channels of a triple share, or NULL */
static const struct ledarray_led *ledarray_triple_led(const struct ledarray *la, unsigned int first)
{
	const struct ledarray_led *sole = NULL;
	unsigned int i;

	for (i = 0; i < LEDARRAY_TRIPLE; i++) {
		const struct ledarray_led *led = ledarray_led_at(la, first + i);

		if (!led)
			continue;
		if (led->target.framed || (sole && !ledarray_in_step(led, sole)))
			return NULL;

		sole = led;
	}

	return sole;
}

static u8 ledarray_color_factor(const struct ledarray_color *color)
{
	const struct ledarray_led *led = color->led;

	return ledarray_rescale(led->target.intensity[color - led->colors], led->scale, U8_MAX);
}

void ledarray_get_triple(const struct ledarray_target *target, unsigned int first,
			 struct ledarray_triple *triple)
{
	const struct ledarray *la = target->la;
	const struct ledarray_led *led = ledarray_triple_led(la, first);
	struct ledarray_color **color_of = la->core->color_of;
	const unsigned long *off = la->core->off;
	unsigned int i, wired = 0;

	for (i = 0; i < LEDARRAY_TRIPLE; i++) {
		const struct ledarray_color *part = color_of ? color_of[first + i] : NULL;

		if (part || !color_of)
			wired |= BIT(i);

		if (!led)
			triple->color[i] = ledarray_level(target, first + i);
		else if (!part || test_bit(first + i, off))
			triple->color[i] = 0;
		else
			triple->color[i] = ledarray_color_factor(part);
	}

	triple->led = led;
	triple->brightness = led ? led->target.level : U8_MAX;
	triple->wired = wired;
	triple->may_share = led && ledarray_may_share(led);
}
EXPORT_SYMBOL_GPL(ledarray_get_triple);

static bool ledarray_alike(const struct ledarray_triple *a, const struct ledarray_triple *b)
{
	return b->may_share && ledarray_in_step(a->led, b->led) &&
	       !memcmp(a->color, b->color, sizeof(a->color));
}

/* The largest set of two or more triples that one set of registers could drive, or 0 */
unsigned long ledarray_most_alike(const struct ledarray_triple *triples, unsigned int count)
{
	unsigned long best = 0;
	unsigned int i, j;

	for (i = 0; i < count; i++) {
		unsigned long alike = 0;

		if (!triples[i].may_share)
			continue;

		for (j = i; j < count; j++)
			if (ledarray_alike(&triples[i], &triples[j]))
				alike |= BIT(j);

		if (hweight_long(alike) > max(hweight_long(best), 1UL))
			best = alike;
	}

	return best;
}
EXPORT_SYMBOL_GPL(ledarray_most_alike);
