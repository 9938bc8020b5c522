/* SPDX-License-Identifier: GPL-2.0-only */
/* Arithmetic on levels. A word is a level on the frame device's scale. */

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

/*
 * The word for one colour of an LED. As in the LED class, @brightness and
 * @intensity run up to the LED's @cap; the product is a level out of @max.
 */
static inline u16 ledarray_mix(u16 brightness, u16 intensity, u16 cap, u16 max)
{
	return DIV_ROUND_CLOSEST_ULL((u64)brightness * intensity * U16_MAX, (u32)cap * max);
}

#endif /* LEDARRAY_LEVEL_H */
