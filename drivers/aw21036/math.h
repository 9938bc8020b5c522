/* SPDX-License-Identifier: GPL-2.0-only */
/* Currents and breathing times of the AW21036. */

#ifndef AW21036_MATH_H
#define AW21036_MATH_H

#include "../core/pattern.h"

/* The least that the data sheet recommends */
#define AW21036_MIN_OHMS	1000

enum aw21036_phase {
	AW21036_RISE,
	AW21036_ON,
	AW21036_FALL,
	AW21036_OFF,
	AW21036_PHASES
};

/**
 * struct aw21036_timing - what LEDs must agree on to share the engine
 * @code: the time of each phase
 * @first: the phase to start with
 * @ends_on: a finite pattern ends at the high level
 */
struct aw21036_timing {
	u8 code[AW21036_PHASES];
	u8 first;
	bool ends_on;
};

/**
 * struct aw21036_breath - a pattern in the engine's terms
 * @timing: its times
 * @low: the level while off
 * @high: the level while on
 * @period_ms: the time of all four phases
 */
struct aw21036_breath {
	struct aw21036_timing timing;
	u8 low;
	u8 high;
	u32 period_ms;
};

u32 aw21036_gcc_to_ua(u32 ohms, u8 gcc);
u8 aw21036_gcc_at_most(u32 ohms, u32 ua);
u8 aw21036_col_at_most(u32 ohms, u8 gcc, u32 ua);

int aw21036_compile(struct aw21036_breath *breath, const struct ledarray_step *steps,
		    unsigned int len, bool closely);
void aw21036_describe(const struct aw21036_breath *breath, struct ledarray_pattern *pattern);

#endif /* AW21036_MATH_H */
