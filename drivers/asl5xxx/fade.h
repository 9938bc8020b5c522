/* SPDX-License-Identifier: GPL-2.0-only */
/* A pattern, as the fades that a Smart ASL5xxx can play. */

#ifndef ASL5XXX_FADE_H
#define ASL5XXX_FADE_H

#include "../core/pattern.h"

/**
 * struct asl5xxx_fade - the rest of one step
 * @start_ms: when it starts, from the pattern's beginning
 * @end_ms: when the step ends, or LEDARRAY_NEVER after the last
 * @from: the position on the curve at first
 * @to: at last; if the same, this only sets a level, which takes no time
 * @shift: the speed
 */
struct asl5xxx_fade {
	u64 start_ms;
	u64 end_ms;
	u8 from;
	u8 to;
	u8 shift;
};

int asl5xxx_fit(struct ledarray_pattern *pattern, u32 pwm_hz);
void asl5xxx_fade_at(struct asl5xxx_fade *fade, const struct ledarray_pattern *pattern, u32 pwm_hz,
		     u64 ms);
bool asl5xxx_fade_next(struct asl5xxx_fade *fade, const struct ledarray_pattern *pattern,
		       u32 pwm_hz);

/* When the chip is done with a fade, and would take the next */
static inline u64 asl5xxx_fade_done(const struct asl5xxx_fade *fade)
{
	return fade->from == fade->to ? fade->start_ms : fade->end_ms;
}

#endif /* ASL5XXX_FADE_H */
