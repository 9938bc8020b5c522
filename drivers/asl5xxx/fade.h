/* SPDX-License-Identifier: GPL-2.0-only */
/* A pattern, as the fades that a Smart ASL5xxx can play. */

#ifndef ASL5XXX_FADE_H
#define ASL5XXX_FADE_H

#include "../core/pattern.h"

/**
 * struct asl5xxx_fade - the rest of one step
 * @end_ms: when the step ends, from the pattern's start; LEDARRAY_NEVER after the last
 * @from: the position on the curve to start at
 * @to: the position to stop at; if it equals @from, the step holds a level
 * @shift: the speed, as 2^@shift positions in each PWM period
 */
struct asl5xxx_fade {
	u64 end_ms;
	u8 from;
	u8 to;
	u8 shift;
};

int asl5xxx_fit(struct ledarray_pattern *pattern, u32 pwm_hz);
void asl5xxx_fade_at(struct asl5xxx_fade *fade, const struct ledarray_pattern *pattern, u32 pwm_hz,
		     u64 ms);

#endif /* ASL5XXX_FADE_H */
