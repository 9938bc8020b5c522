// SPDX-License-Identifier: GPL-2.0-only
/*
 * The controller's pattern, in step across its LEDs.
 *
 * If the chip accepts it for every LED, the chip plays it. Otherwise each step
 * here computes every level from the start time, so nothing drifts, and a bus
 * that is too slow only skips steps.
 */

#include <linux/bitmap.h>
#include <linux/cleanup.h>
#include <linux/minmax.h>
#include <linux/slab.h>

#include "internal.h"
#include "level.h"

#define LEDARRAY_STEP_MS	10
/* Keeps the timer's arithmetic far from overflow, whatever the pattern. */
#define LEDARRAY_LONGEST_WAIT_MS	U32_MAX

/* Have the next step, or the end of a program, looked at now. Safe in any context. */
void ledarray_player_kick(struct ledarray *la)
{
	queue_work(ledarray_wq, &la->player.work);
}

/* Take a member out of the pattern, because someone else has written it. */
void ledarray_player_drop(struct ledarray *la, unsigned int member)
{
	lockdep_assert_held(&la->lock);

	if (__test_and_clear_bit(member, la->player.playing))
		ledarray_player_kick(la);
}

static u64 ledarray_player_delay(const struct ledarray_player *player, unsigned int rank,
				 unsigned int count)
{
	return (u64)abs(player->stagger_ms) * (player->stagger_ms < 0 ? count - 1 - rank : rank);
}

/* Show a member at @ms into its pattern. Returns when it next changes. */
static u64 ledarray_player_show(struct ledarray *la, unsigned int member, u64 ms, bool freeze)
{
	struct ledarray_led *led = ledarray_led_of(la, member);
	struct ledarray_player *player = &la->player;
	u16 top = ledarray_cap(la, member), level;
	u64 next;

	level = ledarray_pattern_level(&player->pattern, ms, U8_MAX, top, &next);
	if (freeze || next == LEDARRAY_NEVER)
		__clear_bit(member, player->playing);

	if (!led)
		la->wanted.level[member] = ledarray_rescale(level, top, U16_MAX);
	else if (!test_bit(member, player->playing))
		ledarray_led_settle(led, level);
	else if (player->stagger_ms)
		ledarray_led_apply(led, LEDARRAY_SOURCE_STAGGERED, level);
	else
		ledarray_led_apply(led, LEDARRAY_SOURCE_UNISON, level);

	return next;
}

/* Bring the members to @now_ms after the start. Returns when one next changes. */
static u64 ledarray_player_advance(struct ledarray *la, u64 now_ms, bool freeze)
{
	struct ledarray_player *player = &la->player;
	unsigned int count = bitmap_weight(player->members, la->num_channels);
	unsigned int member, rank = 0;
	u64 next = LEDARRAY_NEVER;

	for_each_set_bit(member, player->members, la->num_channels) {
		u64 delay = ledarray_player_delay(player, rank++, count), change = 0;

		/* One at a time: a sign has too many to keep interrupts off for all. */
		scoped_guard(spinlock_irqsave, &la->lock) {
			struct ledarray_led *led = ledarray_led_of(la, member);

			if (!test_bit(member, player->playing))
				change = LEDARRAY_NEVER;
			else if (now_ms >= delay)
				change = ledarray_player_show(la, member, now_ms - delay, freeze);
			else if (freeze && led && led->wanted.source == LEDARRAY_SOURCE_PROGRAM)
				ledarray_led_settle(led, led->class_brightness);
		}

		if (change != LEDARRAY_NEVER)
			next = min(next, delay + change);
	}

	return next;
}

static void ledarray_player_set_state(struct ledarray *la, enum ledarray_player_state state)
{
	if (la->player.state == state)
		return;

	WRITE_ONCE(la->player.state, state);
	sysfs_notify(&la->dev->kobj, NULL, "pattern_state");
}

/* Take a step, flush it, and set the timer for the next. */
void ledarray_player_step(struct ledarray *la)
{
	struct ledarray_player *player = &la->player;
	ktime_t now = ktime_get(), wake = KTIME_MAX;
	u64 ms = ktime_ms_delta(now, player->start), next = LEDARRAY_NEVER;
	bool over = false;

	lockdep_assert_held(&la->io_lock);

	if (la->mode != LEDARRAY_RUNNING)
		return;

	if (player->state == LEDARRAY_PLAYER_DRIVER)
		next = ledarray_player_advance(la, ms, false);

	scoped_guard(spinlock_irqsave, &la->lock) {
		wake = ledarray_programs_expire(la, now);
		over = bitmap_empty(player->playing, la->num_channels);
	}

	if (next != LEDARRAY_NEVER) {
		next = clamp(next, ms + LEDARRAY_STEP_MS, ms + LEDARRAY_LONGEST_WAIT_MS);
		wake = min(wake, ktime_add_ms(player->start, next));
	}

	if (wake == KTIME_MAX)
		hrtimer_cancel(&player->timer);
	else
		hrtimer_start(&player->timer, wake, HRTIMER_MODE_ABS);

	if (!la->offline)
		ledarray_sync(la, false);

	if (over)
		ledarray_player_set_state(la, LEDARRAY_PLAYER_STOPPED);
}

/* Leave every member where the pattern has it now. A step must follow. */
void ledarray_player_freeze(struct ledarray *la)
{
	struct ledarray_player *player = &la->player;

	if (player->state == LEDARRAY_PLAYER_STOPPED)
		return;

	ledarray_player_advance(la, ktime_ms_delta(ktime_get(), player->start), true);

	scoped_guard(spinlock_irqsave, &la->lock)
		bitmap_zero(player->playing, la->num_channels);
}

/* Whether a pattern on these channels would have anything to light */
bool ledarray_player_has_members(struct ledarray *la, const unsigned long *channels)
{
	unsigned int channel;

	for_each_set_bit(channel, channels, la->num_channels)
		if (ledarray_wired(la, channel))
			return true;

	return false;
}

static int ledarray_player_offer(struct ledarray_led *led, u64 delay_ms)
{
	const struct ledarray_player *player = &led->la->player;
	struct ledarray_program program = {
		.kind = LEDARRAY_PROGRAM_CONTROLLER,
		.start = player->start,
		.delay_ms = delay_ms,
		.repeat = player->pattern.repeat,
		.len = player->pattern.len,
	};
	unsigned int i;

	if (program.len > LEDARRAY_PROGRAM_STEPS || delay_ms > U32_MAX)
		return -EINVAL;

	for (i = 0; i < program.len; i++) {
		program.steps[i] = player->pattern.steps[i];
		program.steps[i].level = ledarray_rescale(program.steps[i].level, U8_MAX, led->cap);
	}

	return ledarray_program_start(led, &program);
}

static void ledarray_player_end_programs(struct ledarray *la)
{
	struct ledarray_led *led;

	list_for_each_entry(led, &la->leds, link)
		if (test_bit(led->first, la->player.members) &&
		    led->wanted.source == LEDARRAY_SOURCE_PROGRAM)
			ledarray_led_apply(led, LEDARRAY_SOURCE_CLASS, led->class_brightness);
}

/* The chip plays it on all the members or on none. */
static bool ledarray_player_offload(struct ledarray *la)
{
	struct ledarray_player *player = &la->player;
	unsigned int count = bitmap_weight(player->members, la->num_channels);
	unsigned int member, rank = 0;

	if (!la->chip->accept || !la->owner)
		return false;

	ledarray_player_end_programs(la);

	for_each_set_bit(member, player->members, la->num_channels) {
		if (ledarray_player_offer(ledarray_led_of(la, member),
					  ledarray_player_delay(player, rank++, count))) {
			ledarray_player_end_programs(la);
			return false;
		}
	}

	return true;
}

/* Start the pattern afresh. A step must follow. */
void ledarray_player_start(struct ledarray *la)
{
	struct ledarray_player *player = &la->player;
	unsigned int channel;
	bool chip = false;

	bitmap_zero(player->members, la->num_channels);
	for_each_set_bit(channel, player->channels, la->num_channels) {
		struct ledarray_led *led = ledarray_led_of(la, channel);

		if (ledarray_wired(la, channel))
			__set_bit(led ? led->first : channel, player->members);
	}

	player->start = ktime_get();

	scoped_guard(spinlock_irqsave, &la->lock) {
		bitmap_copy(player->playing, player->members, la->num_channels);
		chip = ledarray_player_offload(la);
	}

	ledarray_player_set_state(la, chip ? LEDARRAY_PLAYER_CHIP : LEDARRAY_PLAYER_DRIVER);
}

static void ledarray_player_work(struct work_struct *work)
{
	struct ledarray *la = container_of(work, struct ledarray, player.work);

	guard(mutex)(&la->io_lock);

	ledarray_player_step(la);
}

static enum hrtimer_restart ledarray_player_tick(struct hrtimer *timer)
{
	ledarray_player_kick(container_of(timer, struct ledarray, player.timer));

	return HRTIMER_NORESTART;
}

void ledarray_player_init(struct ledarray *la)
{
	bitmap_set(la->player.channels, 0, la->num_channels);
	INIT_WORK(&la->player.work, ledarray_player_work);
	hrtimer_setup(&la->player.timer, ledarray_player_tick, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
}

/* The controller has halted, so no step sets the timer again. */
void ledarray_player_cancel(struct ledarray *la)
{
	hrtimer_cancel(&la->player.timer);
	cancel_work_sync(&la->player.work);
	kfree(la->player.pattern.steps);
}
