// SPDX-License-Identifier: GPL-2.0-only
/*
 * The patterns on offer. Each ends dark.
 *
 * A chip plays a pattern only if every time in it is within a tenth of one that
 * the chip has. So the period is split into such times where that is possible,
 * and the driver plays the rest.
 */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "commands/shape.h"

/* The times of the AW21036's engine. 40 ms is only for holds. */
static const unsigned int aw21036_ms[] = {
	40, 130, 260, 380, 510, 770, 1040, 1600, 2100, 2600, 3100, 4200, 5200, 6200, 7300, 8300,
};

/* Fades over the whole curve, at 244 Hz */
static const unsigned int smart_ms[] = { 1045, 525, 262, 131, 66, 33 };

/* Within 5%: half of what the driver accepts, since the chip's own time is what plays. */
static bool near(unsigned int ms, unsigned int wanted)
{
	return 20ULL * abs((int)(ms - wanted)) <= wanted;
}

/* Fill the period with two holds, as alike as can be, after two ramps of @ramp ms. */
static bool aw21036_holds(unsigned int period, unsigned int ramp, unsigned int *on,
			  unsigned int *off)
{
	unsigned int apart, i;

	for (apart = 0; apart <= 2; apart++) {
		for (i = 0; i + apart < ARRAY_SIZE(aw21036_ms); i++) {
			unsigned int total = 2 * ramp + aw21036_ms[i] + aw21036_ms[i + apart];

			if (!near(total, period))
				continue;

			*on = scale(aw21036_ms[i], period, total);
			*off = scale(aw21036_ms[i + apart], period, total);
			return true;
		}
	}

	return false;
}

/* The longest fade that is up to @ms and at least half of it; or @ms, if there is none. */
static unsigned int smart_fade(unsigned int ms)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(smart_ms) && !near(smart_ms[i], ms); i++)
		if (smart_ms[i] < ms)
			return 2 * smart_ms[i] >= ms ? smart_ms[i] : ms;

	return ms;
}

static void breathe(struct timing *timing)
{
	unsigned int i, ramp, on = 0, off = 0, period = timing->period_ms;

	if (timing->engine == ENGINE_SMART_ASL5XXX)
		off = period - 2 * smart_fade(period / 2);

	/* Ramps that take under half the time would be more of a blink. */
	if (timing->engine == ENGINE_AW21036)
		for (i = ARRAY_SIZE(aw21036_ms) - 1; i && 4 * aw21036_ms[i] >= period; i--)
			if (aw21036_holds(period, aw21036_ms[i], &on, &off))
				break;

	ramp = (period - on - off) / 2;
	snprintf(timing->pattern, sizeof(timing->pattern), "0 %u 255 %u 255 %u 0 %u", ramp, on,
		 period - on - off - ramp, off);
}

static void flash(struct timing *timing, unsigned int on)
{
	snprintf(timing->pattern, sizeof(timing->pattern), "255 %u 255 0 0 %u 0 0", on,
		 timing->period_ms - on);
}

static void blink(struct timing *timing)
{
	unsigned int off, on = timing->period_ms / 2;

	if (timing->engine == ENGINE_AW21036)
		aw21036_holds(timing->period_ms, 0, &on, &off);

	flash(timing, on);
}

static void spin(struct timing *timing)
{
	unsigned int tail;

	/* Make the period a multiple of the stagger, or the spin would jerk as it wraps round. */
	timing->stagger_ms = scale(timing->period_ms, 1, timing->members);
	timing->period_ms = timing->stagger_ms * timing->members;

	tail = timing->period_ms / 2;
	if (timing->engine == ENGINE_SMART_ASL5XXX)
		tail = smart_fade(tail);

	snprintf(timing->pattern, sizeof(timing->pattern), "255 %u 0 %u 0 0", tail,
		 timing->period_ms - tail);
}

/* A quarter each to fill, to stay lit, to empty and to stay dark */
static void wipe(struct timing *timing)
{
	timing->stagger_ms = timing->period_ms / 4 / timing->members;
	flash(timing, timing->period_ms / 2);
}

static const struct shape shapes[] = {
	{ "breathe", 2160, 0, breathe },
	{ "blink", 1000, 0, blink },
	{ "spin", 1200, 1, spin },
	{ "wipe", 1000, 4, wipe },
};

const struct shape *find_shape(const char *name)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(shapes); i++)
		if (!strcmp(name, shapes[i].name))
			return &shapes[i];

	return NULL;
}
