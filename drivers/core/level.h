/* SPDX-License-Identifier: GPL-2.0-only */
/* Arithmetic on levels and words. */

#ifndef LEDARRAY_LEVEL_H
#define LEDARRAY_LEVEL_H

#include <linux/limits.h>
#include <linux/math.h>
#include <linux/math64.h>
#include <linux/types.h>

/* @value out of @from, as the nearest value out of @to */
static inline u16 ledarray_rescale(u16 value, u16 from, u16 to)
{
	return DIV_ROUND_CLOSEST((u32)value * to, (u32)from);
}

/* The word for one colour of an LED: @level out of @max, times @intensity out of @scale */
static inline u16 ledarray_mix(u16 level, u16 intensity, u16 scale, u16 max)
{
	return DIV_ROUND_CLOSEST_ULL((u64)level * intensity * U16_MAX, (u32)scale * max);
}

#endif /* LEDARRAY_LEVEL_H */
