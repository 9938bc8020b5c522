// SPDX-License-Identifier: GPL-2.0-only
/*
 * Programs: patterns that a chip plays by itself, on behalf of the blink and
 * pattern triggers or the controller's pattern.
 *
 * A program is part of the wanted state, so a driver can start it again after
 * any loss. When a finite one has had its time it becomes a plain brightness.
 */

#include <linux/cleanup.h>
#include <linux/minmax.h>

#include "internal.h"

#define LEDARRAY_BLINK_DEFAULT_MS	500
/* Steps of a blink: on, and its end; off, and its end */
#define LEDARRAY_BLINK_ON		0
#define LEDARRAY_BLINK_OFF		2

/* Offer a program to the chip. If it refuses, nothing has changed. */
int ledarray_program_start(struct ledarray_led *led, struct ledarray_program *program)
{
	unsigned int i;
	u16 peak = 0;
	int ret;

	lockdep_assert_held(&led->la->lock);

	for (i = 0; i < program->len; i++)
		peak = max(peak, program->steps[i].level);

	ret = led->la->chip->accept(led, program);
	if (ret)
		return ret;

	*led->wanted.program = *program;
	ledarray_led_apply(led, LEDARRAY_SOURCE_PROGRAM, peak);

	return 0;
}

static bool ledarray_program_runs(const struct ledarray_led *led, enum ledarray_program_kind kind)
{
	return led->wanted.source == LEDARRAY_SOURCE_PROGRAM && led->wanted.program->kind == kind;
}

/* A sixteenth is added, since a chip's clock may run that much slow. */
static ktime_t ledarray_program_end(const struct ledarray_program *program)
{
	u64 ms = (u64)program->period_ms * program->repeat;

	if (!program->repeat || ms > U32_MAX)
		return KTIME_MAX;

	return ktime_add_ms(program->start, program->delay_ms + ms + ms / 16);
}

/* End the programs that are over. Returns when the next one will be. */
ktime_t ledarray_programs_expire(struct ledarray *la, ktime_t now)
{
	ktime_t next = KTIME_MAX;
	struct ledarray_led *led;

	lockdep_assert_held(&la->lock);

	list_for_each_entry(led, &la->leds, link) {
		const struct ledarray_program *program = led->wanted.program;

		if (led->wanted.source != LEDARRAY_SOURCE_PROGRAM)
			continue;

		if (ktime_after(ledarray_program_end(program), now)) {
			next = min(next, ledarray_program_end(program));
			continue;
		}

		__clear_bit(led->first, la->player.playing);
		ledarray_led_settle(led, ledarray_final_level(program->steps, program->len));
	}

	return next;
}

/* In a copy of the wanted levels, put where each program should be by now. */
void ledarray_programs_overlay(struct ledarray *la, u16 *words)
{
	struct ledarray_led *led;

	list_for_each_entry(led, &la->leds, link) {
		struct ledarray_program *program = led->wanted.program;
		struct ledarray_pattern pattern;
		u64 ms, next;

		if (led->wanted.source != LEDARRAY_SOURCE_PROGRAM)
			continue;

		pattern.steps = program->steps;
		pattern.len = program->len;
		pattern.repeat = program->repeat;
		if (ledarray_pattern_index(&pattern))
			continue;

		/* The chip may add times of its own, such as a shortest hold. */
		ms = max(ktime_ms_delta(ktime_get(), program->start) - program->delay_ms, 0LL);
		ms = mul_u64_u32_div(ms, pattern.period_ms, program->period_ms);

		ledarray_led_words(led, ledarray_pattern_level(&pattern, ms, 1, 1, &next), words);
	}
}

static int ledarray_hw_pattern_set(struct led_classdev *cdev, struct led_pattern *steps, u32 len,
				   int repeat)
{
	struct ledarray_led *led = to_ledarray_led(cdev);
	struct ledarray_program program = {
		.kind = LEDARRAY_PROGRAM_HW_PATTERN,
		.start = ktime_get(),
		/* Both -1 and, until someone writes the file, 0 mean for ever. */
		.repeat = max(repeat, 0),
		.len = len,
	};
	int ret = -EINVAL;
	unsigned int i;

	if (len > LEDARRAY_PROGRAM_STEPS)
		return -EINVAL;

	for (i = 0; i < len; i++) {
		if (steps[i].brightness < 0 || steps[i].brightness > led->cap)
			return -EINVAL;

		program.steps[i].level = steps[i].brightness;
		program.steps[i].ms = steps[i].delta_t;
	}

	scoped_guard(spinlock_irqsave, &led->la->lock) {
		ret = ledarray_program_start(led, &program);
		if (!ret)
			ledarray_player_drop(led->la, led->first);
	}
	if (ret)
		return ret;

	ledarray_led_note_writer(led);
	ledarray_kick(led->la);
	if (program.repeat)
		ledarray_player_kick(led->la);

	return 0;
}

static void ledarray_program_stop(struct ledarray_led *led, enum ledarray_program_kind kind)
{
	scoped_guard(spinlock_irqsave, &led->la->lock) {
		if (ledarray_program_runs(led, kind)) {
			ledarray_led_apply(led, LEDARRAY_SOURCE_CLASS, led->class_brightness);
			ledarray_kick(led->la);
		}
	}
}

static int ledarray_hw_pattern_clear(struct led_classdev *cdev)
{
	ledarray_program_stop(to_ledarray_led(cdev), LEDARRAY_PROGRAM_HW_PATTERN);

	return 0;
}

static void ledarray_blink_level(struct ledarray_program *program, u16 brightness)
{
	program->steps[LEDARRAY_BLINK_ON].level = brightness;
	program->steps[LEDARRAY_BLINK_ON + 1].level = brightness;
}

/* A chip that accepts a blink must be able to play it at any brightness. */
void ledarray_blink_dim(struct ledarray_led *led, u16 brightness)
{
	ledarray_blink_level(led->wanted.program, brightness);
	led->wanted.brightness = brightness;
}

/* May be called in atomic context. A refusal makes the LED core blink in software. */
static int ledarray_blink_set(struct led_classdev *cdev, unsigned long *on_ms,
			      unsigned long *off_ms)
{
	u16 brightness = cdev->brightness ?: cdev->blink_brightness ?: cdev->max_brightness;
	struct ledarray_led *led = to_ledarray_led(cdev);
	struct ledarray_program program = {
		.kind = LEDARRAY_PROGRAM_BLINK,
		.start = ktime_get(),
		.len = 4,
	};
	struct ledarray_step *on = &program.steps[LEDARRAY_BLINK_ON];
	struct ledarray_step *off = &program.steps[LEDARRAY_BLINK_OFF];
	int ret = -EINVAL;

	on->ms = *on_ms || *off_ms ? min_t(unsigned long, *on_ms, U32_MAX) :
				     LEDARRAY_BLINK_DEFAULT_MS;
	off->ms = *on_ms || *off_ms ? min_t(unsigned long, *off_ms, U32_MAX) :
				      LEDARRAY_BLINK_DEFAULT_MS;
	ledarray_blink_level(&program, min_t(u32, brightness, led->cap));

	scoped_guard(spinlock_irqsave, &led->la->lock) {
		if (on->ms && off->ms)
			ret = ledarray_program_start(led, &program);
		if (!ret) {
			ledarray_player_drop(led->la, led->first);
			/* Or a colour change would come as a brightness of 0, and end it. */
			led->class_brightness = on->level;
			cdev->brightness = on->level;
		}
	}
	if (ret) {
		ledarray_program_stop(led, LEDARRAY_PROGRAM_BLINK);
		return ret;
	}

	*on_ms = on->ms;
	*off_ms = off->ms;
	ledarray_kick(led->la);

	return 0;
}

void ledarray_program_hooks(struct led_classdev *cdev)
{
	cdev->blink_set = ledarray_blink_set;
	cdev->pattern_set = ledarray_hw_pattern_set;
	cdev->pattern_clear = ledarray_hw_pattern_clear;
}
