/* SPDX-License-Identifier: GPL-2.0-only */
/* Patterns: reading one, and its level at a given time. */

#ifndef LEDARRAY_PATTERN_H
#define LEDARRAY_PATTERN_H

#include <linux/ktime.h>
#include <linux/limits.h>
#include <linux/string.h>
#include <linux/types.h>

#define LEDARRAY_PATTERN_STEPS	1024
/* The most steps that &ledarray_chip.fit is given. Its array always has room for this many. */
#define LEDARRAY_CHIP_STEPS	16
#define LEDARRAY_NEVER		U64_MAX

/* Where a pattern came from. A chip may round only a hw_pattern's times by more than a tenth. */
enum ledarray_pattern_kind {
	LEDARRAY_STILL,
	LEDARRAY_BLINK,
	LEDARRAY_CONTROLLER_PATTERN,
	LEDARRAY_HW_PATTERN,
};

/**
 * struct ledarray_step - a ramp to the next step's level; from the last, to the first's
 * @level: where it starts
 * @ms: how long it takes
 * @start_ms: the time of the steps before it
 */
struct ledarray_step {
	u16 level;
	u32 ms;
	u32 start_ms;
};

/**
 * struct ledarray_pattern - what an LED does over time, whether the core or the chip plays it
 * @kind: where it came from
 * @start: when it begins, which may be in the past or still to come
 * @steps: the steps
 * @len: how many
 * @top: the level in @steps that stands for the LED's cap; for a chip, the cap itself
 * @final: the level that it ends at
 * @repeat: how often the steps are played, or 0 for ever
 * @period_ms: the time of all steps
 * @cut_ms: how much of the last repetition is left out
 */
struct ledarray_pattern {
	enum ledarray_pattern_kind kind;
	ktime_t start;
	struct ledarray_step *steps;
	unsigned int len;
	u16 top;
	u16 final;
	u32 repeat;
	u32 period_ms;
	u32 cut_ms;
};

int ledarray_pattern_index(struct ledarray_pattern *pattern);
int ledarray_pattern_parse(struct ledarray_pattern *pattern, const char *text);
u16 ledarray_pattern_level(const struct ledarray_pattern *pattern, u64 ms, u16 cap, u64 *next_ms);

/* Where steps end: their last ramp is played, unless it takes no time. */
static inline u16 ledarray_final_level(const struct ledarray_step *steps, unsigned int len)
{
	return steps[steps[len - 1].ms ? 0 : len - 1].level;
}

static inline u64 ledarray_pattern_end_ms(const struct ledarray_pattern *pattern)
{
	return pattern->repeat ? (u64)pattern->period_ms * pattern->repeat - pattern->cut_ms :
				 LEDARRAY_NEVER;
}

/* Copy a pattern, and its steps into @room. */
static inline void ledarray_pattern_copy(struct ledarray_pattern *to, struct ledarray_step *room,
					 const struct ledarray_pattern *from)
{
	*to = *from;
	to->steps = memcpy(room, from->steps, from->len * sizeof(*room));
}

#endif /* LEDARRAY_PATTERN_H */
