/* SPDX-License-Identifier: GPL-2.0-only */
/* Patterns: reading one, and its level at a given time. */

#ifndef LEDARRAY_PATTERN_H
#define LEDARRAY_PATTERN_H

#include <linux/limits.h>
#include <linux/types.h>

#define LEDARRAY_PATTERN_STEPS	1024
#define LEDARRAY_NEVER		U64_MAX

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
 * struct ledarray_pattern - steps, repeated
 * @steps: the steps
 * @len: how many
 * @repeat: how often, or 0 for ever
 * @period_ms: the time of all steps
 */
struct ledarray_pattern {
	struct ledarray_step *steps;
	unsigned int len;
	u32 repeat;
	u32 period_ms;
};

int ledarray_pattern_index(struct ledarray_pattern *pattern);
int ledarray_pattern_parse(struct ledarray_pattern *pattern, const char *text);
u16 ledarray_pattern_level(const struct ledarray_pattern *pattern, u64 ms, u16 from, u16 to,
			   u64 *next_ms);

/* Where a finite pattern ends: its last ramp is played, unless it takes no time. */
static inline u16 ledarray_final_level(const struct ledarray_step *steps, unsigned int len)
{
	return steps[steps[len - 1].ms ? 0 : len - 1].level;
}

#endif /* LEDARRAY_PATTERN_H */
