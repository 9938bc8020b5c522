// SPDX-License-Identifier: GPL-2.0-only
/* Patterns: reading one, and its level at a given time. */

#include <linux/ctype.h>
#include <linux/errno.h>
#include <linux/overflow.h>
#include <linux/string.h>

#include "level.h"
#include "pattern.h"

/* Add up the times. Returns -EINVAL unless they come to 1 to U32_MAX ms. */
int ledarray_pattern_index(struct ledarray_pattern *pattern)
{
	unsigned int i;

	pattern->period_ms = 0;
	for (i = 0; i < pattern->len; i++) {
		pattern->steps[i].start_ms = pattern->period_ms;
		if (check_add_overflow(pattern->period_ms, pattern->steps[i].ms,
				       &pattern->period_ms))
			return -EINVAL;
	}

	return pattern->period_ms ? 0 : -EINVAL;
}

/* Take a number and the space after it. sscanf() would let one overflow. */
static bool ledarray_pattern_number(const char **text, u32 max, u32 *number)
{
	u64 value = 0;

	if (!isdigit(**text))
		return false;

	while (isdigit(**text)) {
		value = 10 * value + *(*text)++ - '0';
		if (value > max)
			return false;
	}

	*text = skip_spaces(*text);
	*number = value;

	return true;
}

/**
 * ledarray_pattern_parse() - read "level ms level ms ..."
 * @pattern: the result, with room for the steps. Blank text has none.
 * @text: levels of 0 to 255, and times
 *
 * Return: 0 or -EINVAL.
 */
int ledarray_pattern_parse(struct ledarray_pattern *pattern, const char *text)
{
	u32 level;

	text = skip_spaces(text);
	for (pattern->len = 0; *text; pattern->len++) {
		if (pattern->len == LEDARRAY_PATTERN_STEPS ||
		    !ledarray_pattern_number(&text, U8_MAX, &level) ||
		    !ledarray_pattern_number(&text, U32_MAX, &pattern->steps[pattern->len].ms))
			return -EINVAL;

		pattern->steps[pattern->len].level = level;
	}

	if (!pattern->len)
		return 0;

	pattern->top = U8_MAX;
	pattern->final = ledarray_final_level(pattern->steps, pattern->len);

	return ledarray_pattern_index(pattern);
}

/* The last step that starts by @ms, which is never one that takes no time. */
static unsigned int ledarray_pattern_find(const struct ledarray_pattern *pattern, u32 ms)
{
	unsigned int low = 0, high = pattern->len;

	while (high - low > 1) {
		unsigned int middle = (low + high) / 2;

		if (pattern->steps[middle].start_ms <= ms)
			low = middle;
		else
			high = middle;
	}

	return low;
}

/**
 * ledarray_pattern_level() - where a pattern is
 * @pattern: an indexed pattern
 * @ms: the time since its start
 * @cap: the level that its top stands for
 * @next_ms: gets the first time after @ms at which the level may differ, or
 *	LEDARRAY_NEVER once the pattern has ended
 *
 * Return: the level.
 */
u16 ledarray_pattern_level(const struct ledarray_pattern *pattern, u64 ms, u16 cap, u64 *next_ms)
{
	const struct ledarray_step *step;
	unsigned int i;
	u16 start, end;
	u32 into;

	if (ms >= ledarray_pattern_end_ms(pattern)) {
		*next_ms = LEDARRAY_NEVER;
		return ledarray_rescale(pattern->final, pattern->top, cap);
	}

	div_u64_rem(ms, pattern->period_ms, &into);
	i = ledarray_pattern_find(pattern, into);
	step = &pattern->steps[i];
	into -= step->start_ms;
	start = ledarray_rescale(step->level, pattern->top, cap);
	end = ledarray_rescale(pattern->steps[(i + 1) % pattern->len].level, pattern->top, cap);

	*next_ms = ms + (start == end ? step->ms - into : 1);

	return DIV_ROUND_CLOSEST_ULL((u64)start * (step->ms - into) + (u64)end * into, step->ms);
}
