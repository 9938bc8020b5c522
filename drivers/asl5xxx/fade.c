// SPDX-License-Identifier: GPL-2.0-only
/* A pattern, as the fades that a Smart ASL5xxx can play. */

#include <linux/errno.h>
#include <linux/math.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/time64.h>

#include "fade.h"

#define ASL5XXX_SHIFTS	8

/* Assumed: at SHIFT code s, the position moves by 2^s in each PWM period. */
static u32 asl5xxx_fade_ms(unsigned int distance, u8 shift, u32 pwm_hz)
{
	return DIV_ROUND_CLOSEST(DIV_ROUND_UP(distance, 1U << shift) * (u32)MSEC_PER_SEC, pwm_hz);
}

static u8 asl5xxx_nearest_shift(unsigned int distance, u32 ms, u32 pwm_hz)
{
	u8 shift = 0;

	while (shift < ASL5XXX_SHIFTS - 1 &&
	       2ULL * ms < asl5xxx_fade_ms(distance, shift, pwm_hz) +
			   asl5xxx_fade_ms(distance, shift + 1, pwm_hz))
		shift++;

	return shift;
}

static u16 asl5xxx_step_end(const struct ledarray_pattern *pattern, unsigned int i)
{
	return pattern->steps[(i + 1) % pattern->len].level;
}

/**
 * asl5xxx_fit() - give each ramp of a pattern the nearest time that the chip has
 * @pattern: the pattern
 * @pwm_hz: the chip's PWM frequency
 *
 * Return: 0, or -EINVAL if that time is too far off. A hw_pattern may be off by half.
 * Other patterns may be off by only a tenth, since the core can play them exactly.
 * One PWM period is always allowed.
 */
int asl5xxx_fit(struct ledarray_pattern *pattern, u32 pwm_hz)
{
	unsigned int i, share = pattern->kind == LEDARRAY_HW_PATTERN ? 2 : 10;
	u64 period = 0;

	for (i = 0; i < pattern->len; i++) {
		struct ledarray_step *step = &pattern->steps[i];
		unsigned int distance = abs(step->level - asl5xxx_step_end(pattern, i));

		if (distance && step->ms) {
			u8 shift = asl5xxx_nearest_shift(distance, step->ms, pwm_hz);
			u32 ms = asl5xxx_fade_ms(distance, shift, pwm_hz);
			u32 slack = max(ms / share, asl5xxx_fade_ms(1, 0, pwm_hz));

			if (abs((s64)ms - step->ms) > slack)
				return -EINVAL;

			step->ms = ms;
		}

		period += step->ms;
	}

	/* A chip starts at most one fade in a PWM period; any faster would only flood the bus. */
	if (period > U32_MAX || period < asl5xxx_fade_ms(pattern->len, 0, pwm_hz))
		return -EINVAL;

	pattern->period_ms = period;

	return 0;
}

/* The fade that plays the rest of the step which a fitted pattern is in at @ms */
void asl5xxx_fade_at(struct asl5xxx_fade *fade, const struct ledarray_pattern *pattern, u32 pwm_hz,
		     u64 ms)
{
	const struct ledarray_step *step = pattern->steps;
	unsigned int distance, moved;
	u32 into;

	fade->shift = 0;

	if (div_u64_rem(ms, pattern->period_ms, &into) >= pattern->repeat && pattern->repeat) {
		fade->to = pattern->final;
		fade->from = fade->to;
		fade->end_ms = LEDARRAY_NEVER;
		return;
	}

	for (; into >= step->ms; step++)
		into -= step->ms;

	fade->end_ms = ms + step->ms - into;
	fade->to = asl5xxx_step_end(pattern, step - pattern->steps);
	fade->from = step->level;

	distance = abs(fade->to - fade->from);
	if (!distance)
		return;

	fade->shift = asl5xxx_nearest_shift(distance, step->ms, pwm_hz);
	moved = min(into * pwm_hz / (u32)MSEC_PER_SEC << fade->shift, distance);
	fade->from += fade->to > fade->from ? moved : -moved;
}
