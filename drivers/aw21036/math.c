// SPDX-License-Identifier: GPL-2.0-only
/* Currents and breathing times of the AW21036. */

#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/minmax.h>

#include "math.h"

/* I = 200 * 0.4 V / REXT * GCC / 255 */
#define AW21036_FULL_SCALE_UV	80000000ULL

/* Code 0 is no time for a ramp, but this much for a hold. */
#define AW21036_SHORTEST_HOLD_MS	40

static const u16 aw21036_ms[] = {
	0, 130, 260, 380, 510, 770, 1040, 1600, 2100, 2600, 3100, 4200, 5200, 6200, 7300, 8300,
};

u32 aw21036_gcc_to_ua(u32 ohms, u8 gcc)
{
	return div_u64(AW21036_FULL_SCALE_UV * gcc, ohms * U8_MAX);
}

/* The highest GCC that gives no more than @ua, in whole microamps. */
u8 aw21036_gcc_at_most(u32 ohms, u32 ua)
{
	return min_t(u64, div_u64((ua + 1ULL) * ohms * U8_MAX - 1, AW21036_FULL_SCALE_UV), U8_MAX);
}

/* The highest COL that gives no more than @ua at @gcc */
u8 aw21036_col_at_most(u32 ohms, u8 gcc, u32 ua)
{
	u64 most = (ua + 1ULL) * ohms * U8_MAX * U8_MAX - 1;

	return gcc ? min_t(u64, div64_u64(most, AW21036_FULL_SCALE_UV * gcc), U8_MAX) : U8_MAX;
}

static bool aw21036_is_hold(enum aw21036_phase phase)
{
	return phase == AW21036_ON || phase == AW21036_OFF;
}

static u32 aw21036_phase_ms(enum aw21036_phase phase, u8 code)
{
	return !code && aw21036_is_hold(phase) ? AW21036_SHORTEST_HOLD_MS : aw21036_ms[code];
}

static u8 aw21036_nearest(enum aw21036_phase phase, u64 ms)
{
	u8 code = 0;

	while (code < ARRAY_SIZE(aw21036_ms) - 1 &&
	       2 * ms > aw21036_phase_ms(phase, code) + aw21036_phase_ms(phase, code + 1))
		code++;

	return code;
}

static bool aw21036_within_a_tenth(u64 ms, u32 of)
{
	return 10 * ms >= 9 * of && 10 * ms <= 11 * of;
}

static enum aw21036_phase aw21036_phase_of(const struct aw21036_breath *breath,
					   const struct ledarray_step *steps, unsigned int len,
					   unsigned int i)
{
	bool to_high = steps[(i + 1) % len].level == breath->high;

	if (steps[i].level == breath->high)
		return to_high ? AW21036_ON : AW21036_FALL;

	return to_high ? AW21036_RISE : AW21036_OFF;
}

/* Add up each phase's time, if the steps go once round the engine's cycle. */
static int aw21036_measure(struct aw21036_breath *breath, const struct ledarray_step *steps,
			   unsigned int len, u64 *ms)
{
	unsigned int i, reached = 0;
	bool started = false;

	breath->low = U8_MAX;
	breath->high = 0;
	for (i = 0; i < len; i++) {
		breath->low = min_t(u16, breath->low, steps[i].level);
		breath->high = max_t(u16, breath->high, steps[i].level);
	}
	if (breath->low >= breath->high)
		return -EINVAL;

	for (i = 0; i < len; i++) {
		enum aw21036_phase phase = aw21036_phase_of(breath, steps, len, i);
		unsigned int place;

		if (steps[i].level != breath->low && steps[i].level != breath->high)
			return -EINVAL;
		if (aw21036_is_hold(phase) && !steps[i].ms)
			continue;

		if (!started)
			breath->timing.first = phase;
		started = true;

		place = (phase + AW21036_PHASES - breath->timing.first) % AW21036_PHASES;
		if (place < reached)
			return -EINVAL;

		reached = place;
		ms[phase] += steps[i].ms;
	}

	return 0;
}

/**
 * aw21036_compile() - put a pattern in the engine's terms
 * @breath: the result
 * @steps: two levels, with one rise and one fall, starting at any phase
 * @len: entries in @steps
 * @closely: refuse to change a time by more than a tenth
 *
 * Return: 0, or -EINVAL if the engine cannot play it.
 */
int aw21036_compile(struct aw21036_breath *breath, const struct ledarray_step *steps,
		    unsigned int len, bool closely)
{
	u64 ms[AW21036_PHASES] = { }, total = 0;
	enum aw21036_phase phase;
	bool close = true;
	int ret;

	ret = aw21036_measure(breath, steps, len, ms);
	if (ret)
		return ret;

	breath->timing.ends_on = ledarray_final_level(steps, len) == breath->high;
	breath->period_ms = 0;

	for (phase = 0; phase < AW21036_PHASES; phase++) {
		u8 code = aw21036_nearest(phase, ms[phase]);

		breath->timing.code[phase] = code;
		breath->period_ms += aw21036_phase_ms(phase, code);
		total += ms[phase];
		/*
		 * The engine adds 40 ms for a missing hold, which counts only against the
		 * period.
		 */
		close &= !ms[phase] || aw21036_within_a_tenth(ms[phase],
							      aw21036_phase_ms(phase, code));
	}

	close &= aw21036_within_a_tenth(total, breath->period_ms);

	return total && (close || !closely) ? 0 : -EINVAL;
}

/* Rewrite the pattern that @breath came from as the engine will play it: a step for each phase. */
void aw21036_describe(const struct aw21036_breath *breath, struct ledarray_pattern *pattern)
{
	const struct ledarray_step *last = &pattern->steps[AW21036_PHASES - 1];
	enum aw21036_phase phase = 0;
	unsigned int i;

	pattern->len = AW21036_PHASES;
	for (i = 0; i < AW21036_PHASES; i++) {
		phase = (breath->timing.first + i) % AW21036_PHASES;
		pattern->steps[i].level = phase == AW21036_ON || phase == AW21036_FALL ?
					  breath->high : breath->low;
		pattern->steps[i].ms = aw21036_phase_ms(phase, breath->timing.code[phase]);
	}

	/*
	 * A finite pattern that ends just before a jump must skip the hold that follows
	 * the jump.
	 */
	if (aw21036_is_hold(phase) && last->level != pattern->final)
		pattern->cut_ms = last->ms;
}
