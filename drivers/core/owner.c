// SPDX-License-Identifier: GPL-2.0-only
/*
 * Who owns a channel. Every writer calls in here, and nothing else changes what
 * is wanted. The rule:
 *
 * 1. The last writer of a channel has it. A write ends the LED's hw_pattern, or
 *    takes it out of the controller's pattern.
 * 2. A blink writes at each of its edges, until brightness 0 ends it. Any other
 *    brightness becomes its level.
 * 3. A new colour does not count as a write: a blink or a pattern goes on.
 * 4. Frames and the controller's pattern pass over an LED that a consumer in the
 *    kernel has taken.
 *
 * Blinks are played as patterns too, and a pattern's level is worked out from its
 * start time. So nothing drifts, a slow bus only skips steps, and a chip may take
 * over the playing or give it back at any moment.
 */

#include <linux/atomic.h>
#include <linux/bitmap.h>

#include "internal.h"
#include "level.h"

/* 35 years: later than any timer need be set for, and far from overflow */
#define LEDARRAY_LONGEST_MS	BIT_ULL(40)

static ktime_t ledarray_after(ktime_t start, u64 ms)
{
	return ms > LEDARRAY_LONGEST_MS ? KTIME_MAX : ktime_add_safe(start, ms_to_ktime(ms));
}

/* Call this with every change to an LED's wanted state: a flush copies only marked LEDs. */
static void ledarray_outdate(struct ledarray_led *led)
{
	set_bit(led->first, led->la->core->outdated);
}

/* Have an LED show a level, in its present colour. */
static void ledarray_show(struct ledarray_led *led, u16 level)
{
	led->wanted.framed = false;
	led->wanted.level = level;
	ledarray_outdate(led);
}

/* Make @fitted a copy of @pattern, with its steps in @room, that the chip can play. */
static int ledarray_fit(const struct ledarray_led *led, const struct ledarray_pattern *pattern,
			struct ledarray_pattern *fitted, struct ledarray_step *room)
{
	unsigned int i;
	int ret;

	if (!led->la->chip->fit || pattern->len > LEDARRAY_CHIP_STEPS)
		return -EINVAL;

	ledarray_pattern_copy(fitted, room, pattern);
	for (i = 0; i < pattern->len; i++)
		room[i].level = ledarray_rescale(room[i].level, pattern->top, led->cap);
	fitted->top = led->cap;
	fitted->final = ledarray_final_level(room, pattern->len);

	ret = led->la->chip->fit(led->la, led->first, fitted);
	if (ret)
		return ret;

	return fitted->len > ledarray_room(led->la) ? -EINVAL : ledarray_pattern_index(fitted);
}

static void ledarray_play(struct ledarray_led *led, const struct ledarray_pattern *pattern,
			  bool fitted)
{
	u64 ms = min(ledarray_pattern_end_ms(pattern), LEDARRAY_LONGEST_MS + 1);

	/* The controller's steps are not copied: they may be many, and last until it stops. */
	if (pattern->kind == LEDARRAY_CONTROLLER_PATTERN && !fitted)
		led->wanted.pattern = *pattern;
	else
		ledarray_pattern_copy(&led->wanted.pattern, led->wanted.room, pattern);

	led->wanted.fitted = fitted;
	ledarray_outdate(led);
	/* A chip gets a sixteenth longer to finish, since its clock may run that much slow. */
	led->ends = ledarray_after(pattern->start, fitted ? ms + ms / 16 : ms);
}

/* Play the LED's blink. Returns whether it fits the chip, even if offload is off. */
static bool ledarray_play_blink(struct ledarray_led *led)
{
	const struct ledarray_blink *blink = &led->blink;
	struct ledarray_step room[LEDARRAY_CHIP_STEPS], steps[LEDARRAY_BLINK_STEPS] = {
		{ blink->level, blink->on_ms }, { blink->level }, { 0, blink->off_ms },
	};
	struct ledarray_pattern fitted, exact = {
		.kind = LEDARRAY_BLINK,
		.start = blink->start,
		.steps = steps,
		.len = ARRAY_SIZE(steps),
		.top = led->cap,
	};
	bool fits = !ledarray_pattern_index(&exact) && !ledarray_fit(led, &exact, &fitted, room);
	bool offload = fits && READ_ONCE(led->la->core->offload);

	ledarray_play(led, offload ? &fitted : &exact, offload);

	return fits;
}

/* Whether an LED has a blink that another writer has interrupted */
static bool ledarray_blink_waits(const struct ledarray_led *led)
{
	return led->blink.on_ms && led->wanted.pattern.kind != LEDARRAY_BLINK;
}

/* Bring an LED to @now. Returns when its pattern next changes its level. */
static ktime_t ledarray_led_advance(struct ledarray_led *led, ktime_t now)
{
	struct ledarray_pattern *pattern = &led->wanted.pattern;
	u64 next;

	lockdep_assert_held(&led->la->core->lock);

	if (ledarray_blink_waits(led) && now >= led->blink.resumes)
		ledarray_play_blink(led);

	if (pattern->kind == LEDARRAY_CONTROLLER_PATTERN &&
	    led_sysfs_is_disabled(&led->mc.led_cdev))
		pattern->kind = LEDARRAY_STILL;

	if (!pattern->kind)
		return KTIME_MAX;
	if (now < pattern->start)
		return pattern->start;

	ledarray_show(led, ledarray_pattern_level(pattern, ktime_ms_delta(now, pattern->start),
						  led->cap, &next));
	if (next == LEDARRAY_NEVER)
		led->steady = led->wanted.level;
	if (now >= led->ends)
		pattern->kind = LEDARRAY_STILL;

	return ledarray_after(pattern->start, next);
}

/* Before another writer takes an LED: stop its pattern where it is now. */
static void ledarray_take(struct ledarray_led *led, ktime_t now)
{
	ktime_t next = ledarray_led_advance(led, now);

	if (led->wanted.pattern.kind == LEDARRAY_BLINK)
		led->blink.resumes = next;

	led->wanted.pattern.kind = LEDARRAY_STILL;
	ledarray_outdate(led);
}

/*
 * Copy the multicolor class's intensities, and return whether they have changed. The
 * class stores any int there, at any time and under no lock of ours, so clamp them.
 */
static bool ledarray_recolor(struct ledarray_led *led)
{
	bool changed = false;
	unsigned int i;

	for (i = 0; i < led->mc.num_colors; i++) {
		unsigned int *intensity = &led->mc.subled_info[i].intensity;
		unsigned int given = READ_ONCE(*intensity);
		unsigned int clamped = clamp_t(int, given, 0, led->scale);

		if (clamped != given)
			cmpxchg(intensity, given, clamped);

		changed |= led->wanted.intensity[i] != clamped;
		led->wanted.intensity[i] = clamped;
	}

	return changed;
}

/* Returns whether anything has changed. */
bool ledarray_write_level(struct ledarray_led *led, u16 level)
{
	struct ledarray_setting *wanted = &led->wanted;
	bool changed = false;

	scoped_guard(spinlock_irqsave, &led->la->core->lock) {
		changed = ledarray_recolor(led) || wanted->pattern.kind || wanted->framed ||
			  wanted->level != level || led->blink.on_ms;
		led->steady = level;

		if (led->blink.on_ms && level) {
			led->blink.level = level;
			ledarray_play_blink(led);
		} else {
			led->blink.on_ms = 0;
			wanted->pattern.kind = LEDARRAY_STILL;
			ledarray_show(led, level);
		}
	}

	return changed;
}

/* Returns whether anything has changed. */
bool ledarray_write_color(struct ledarray_led *led)
{
	bool changed = false;

	scoped_guard(spinlock_irqsave, &led->la->core->lock) {
		changed = ledarray_recolor(led) || led->wanted.framed;
		ledarray_show(led, led->wanted.level);
	}

	return changed;
}

static bool ledarray_same_times(const struct ledarray_pattern *a, const struct ledarray_pattern *b)
{
	unsigned int i;

	for (i = 0; i < min(a->len, b->len); i++)
		if (a->steps[i].ms != b->steps[i].ms)
			return false;

	return a->len == b->len;
}

/* One engine can play many blinks only if those with the same times are in step. */
static void ledarray_join_blinks(struct ledarray_led *led)
{
	const struct ledarray_led *other;

	ledarray_for_each_led(other, led->la) {
		const struct ledarray_pattern *running = &other->wanted.pattern;
		bool asked = other->blink.on_ms == led->blink.on_ms &&
			     other->blink.off_ms == led->blink.off_ms;

		if (other != led && (asked || (running->kind == LEDARRAY_BLINK &&
					       ledarray_same_times(running, &led->wanted.pattern))))
			led->blink.start = other->blink.start;
	}

	led->wanted.pattern.start = led->blink.start;
}

/*
 * Start a blink at @level, or at the LED's own level if that is steadily lit. The
 * arguments get the level and times that are used. Invalid times are refused, but still
 * end the LED's previous blink.
 */
int ledarray_write_blink(struct ledarray_led *led, u16 *level, unsigned long *on_ms,
			 unsigned long *off_ms)
{
	bool valid = min(*on_ms, *off_ms) >= LEDARRAY_STEP_MS && max(*on_ms, *off_ms) <= S32_MAX;
	ktime_t now = ktime_get();
	/* On a grid, so that the edges of blinks that start together share a flush */
	ktime_t start = ms_to_ktime(div_u64(ktime_to_ms(now), LEDARRAY_STEP_MS) * LEDARRAY_STEP_MS);

	scoped_guard(spinlock_irqsave, &led->la->core->lock) {
		ledarray_take(led, now);
		if (!led->blink.on_ms && led->steady)
			*level = led->steady;

		led->blink = (struct ledarray_blink){ valid ? *on_ms : 0, *off_ms, *level, start };
		if (valid) {
			if (ledarray_play_blink(led) && led->la->chip->one_engine)
				ledarray_join_blinks(led);

			*on_ms = led->wanted.pattern.steps[0].ms;
			*off_ms = led->wanted.pattern.steps[2].ms;
		}
	}

	return valid ? 0 : -EINVAL;
}

/* One engine can play another hw_pattern only if it has the same times. */
static int ledarray_join_hw_patterns(struct ledarray_led *led, struct ledarray_pattern *pattern)
{
	const struct ledarray_led *other;

	ledarray_for_each_led(other, led->la) {
		const struct ledarray_pattern *running = &other->wanted.pattern;

		if (other == led || running->kind != LEDARRAY_HW_PATTERN)
			continue;
		if (!ledarray_same_times(running, pattern))
			return -EBUSY;

		/* Join in mid-period only if both are endless, so that no repetition is lost. */
		if (!running->repeat && !pattern->repeat)
			pattern->start = running->start;
	}

	return 0;
}

/* After an error, nothing has changed. */
int ledarray_write_hw_pattern(struct ledarray_led *led, const struct ledarray_pattern *pattern)
{
	struct ledarray_step room[LEDARRAY_CHIP_STEPS];
	struct ledarray_pattern fitted;
	int ret = ledarray_fit(led, pattern, &fitted, room);

	scoped_guard(spinlock_irqsave, &led->la->core->lock) {
		if (!ret && led->la->chip->one_engine)
			ret = ledarray_join_hw_patterns(led, &fitted);
		if (!ret) {
			ledarray_take(led, pattern->start);
			ledarray_play(led, &fitted, true);
		}
	}

	return ret;
}

void ledarray_clear_hw_pattern(struct ledarray_led *led)
{
	scoped_guard(spinlock_irqsave, &led->la->core->lock) {
		if (led->wanted.pattern.kind == LEDARRAY_HW_PATTERN) {
			led->wanted.pattern.kind = LEDARRAY_STILL;
			ledarray_show(led, led->steady);
		}
	}
}

/*
 * Give an LED its words in part of a frame. Its channels outside that part keep what
 * they show. An LED may have thousands of channels, so the loops over them are outside
 * the spinlock; other writers see the whole change happen inside it.
 */
static void ledarray_write_led_words(struct ledarray_led *led, const u16 *words, unsigned int first,
				     unsigned int count, ktime_t now)
{
	u16 kept[LED_COLOR_ID_MAX], brightest = 0, brightest_outside = 0;
	struct ledarray_core *core = led->la->core;
	unsigned long colors_outside = 0;
	unsigned int i, channel, j;

	for (i = 0; i < led->mc.num_colors; i++) {
		for (j = led->colors[i].start; j < led->colors[i].end; j++) {
			channel = led->channels[j];
			if (channel >= first && channel < first + count) {
				core->words[channel] = words[channel - first];
				brightest = max(brightest, core->words[channel]);
			} else {
				colors_outside |= BIT(i);
				brightest_outside = max(brightest_outside, core->words[channel]);
			}
		}
	}

	scoped_guard(spinlock_irqsave, &core->lock) {
		ledarray_take(led, now);

		/* After an earlier frame, the channels outside have their words already. */
		if (led->wanted.framed) {
			colors_outside = 0;
			brightest = max(brightest, brightest_outside);
		}

		for_each_set_bit(i, &colors_outside, LED_COLOR_ID_MAX) {
			kept[i] = ledarray_color_word(led, &led->wanted, i);
			brightest = max(brightest, kept[i]);
		}

		led->wanted.framed = true;
		led->wanted.level = ledarray_rescale(brightest, U16_MAX, led->max_level);
	}

	for_each_set_bit(i, &colors_outside, LED_COLOR_ID_MAX) {
		for (j = led->colors[i].start; j < led->colors[i].end; j++) {
			channel = led->channels[j];
			if (channel < first || channel >= first + count)
				core->words[channel] = kept[i];
		}
	}
}

/* Write part of a frame. The caller holds io_lock, so no flush sees it half done. */
void ledarray_write_words(struct ledarray *la, const u16 *words, unsigned int first,
			  unsigned int count)
{
	struct ledarray_core *core = la->core;
	ktime_t now = ktime_get();
	unsigned int channel;

	guard(mutex)(&core->frame_lock);

	if (!core->color_of) {
		bitmap_clear(core->player.playing, first, count);
		bitmap_set(core->outdated, first, count);
		memcpy(&core->words[first], words, count * sizeof(*words));
		return;
	}

	core->frames++;
	for (channel = first; channel < first + count; channel++) {
		struct ledarray_led *led = ledarray_led_at(la, channel);

		if (!led || led->frame == core->frames || led_sysfs_is_disabled(&led->mc.led_cdev))
			continue;

		led->frame = core->frames;
		ledarray_write_led_words(led, words, first, count, now);
	}
}

/* When the controller's pattern starts on the member that is @rank of @count */
static ktime_t ledarray_turn(const struct ledarray_player *player, unsigned int rank,
			     unsigned int count)
{
	return ledarray_after(player->pattern.start, (u64)abs(player->stagger_ms) *
			      (player->stagger_ms < 0 ? count - 1 - rank : rank));
}

/* The chip gets the pattern only if it can play it on every member, and keep them in step. */
static bool ledarray_fits_all(struct ledarray *la, unsigned int count)
{
	const struct ledarray_player *player = &la->core->player;
	struct ledarray_step room[LEDARRAY_CHIP_STEPS];
	struct ledarray_pattern fitted;
	unsigned int member;
	u32 period_ms = 0;

	if (!la->core->offload || (la->chip->one_engine && player->stagger_ms && count > 1))
		return false;

	for_each_set_bit(member, player->members, la->num_channels) {
		if (ledarray_fit(ledarray_led_at(la, member), &player->pattern, &fitted, room) ||
		    (period_ms && period_ms != fitted.period_ms))
			return false;

		period_ms = fitted.period_ms;
	}

	return true;
}

/* Start the controller's pattern, which has been stopped. The caller holds io_lock. */
void ledarray_start_pattern(struct ledarray *la)
{
	struct ledarray_player *player = &la->core->player;
	struct ledarray_step room[LEDARRAY_CHIP_STEPS];
	unsigned int channel, count, rank = 0;
	bool fits;

	bitmap_zero(player->members, la->num_channels);
	for_each_set_bit(channel, player->channels, la->num_channels) {
		struct ledarray_led *led = ledarray_led_at(la, channel);

		if (led ? !led_sysfs_is_disabled(&led->mc.led_cdev) : ledarray_wired(la, channel))
			__set_bit(led ? led->first : channel, player->members);
	}

	player->pattern.kind = LEDARRAY_CONTROLLER_PATTERN;
	player->pattern.start = ktime_get();

	if (!la->core->color_of) {
		bitmap_copy(player->playing, player->members, la->num_channels);
		return;
	}

	count = bitmap_weight(player->members, la->num_channels);
	fits = ledarray_fits_all(la, count);

	for_each_set_bit(channel, player->members, la->num_channels) {
		struct ledarray_led *led = ledarray_led_at(la, channel);
		struct ledarray_pattern own = player->pattern;

		if (fits)
			ledarray_fit(led, &player->pattern, &own, room);
		own.start = ledarray_turn(player, rank++, count);

		scoped_guard(spinlock_irqsave, &la->core->lock) {
			ledarray_take(led, player->pattern.start);
			ledarray_play(led, &own, fits);
		}
	}
}

/* With no LED nodes, bring the channels in the pattern to @now. Returns when one next changes. */
ktime_t ledarray_channels_advance(struct ledarray *la, ktime_t now)
{
	struct ledarray_player *player = &la->core->player;
	unsigned int channel, count, rank = 0;
	ktime_t due = KTIME_MAX;

	if (bitmap_empty(player->playing, la->num_channels))
		return due;

	guard(mutex)(&la->core->frame_lock);

	count = bitmap_weight(player->members, la->num_channels);
	for_each_set_bit(channel, player->members, la->num_channels) {
		ktime_t start = ledarray_turn(player, rank++, count);
		u16 level, max = ledarray_max_level(la, channel);
		u64 next = 0;

		if (!test_bit(channel, player->playing))
			continue;

		if (now >= start) {
			level = ledarray_pattern_level(&player->pattern, ktime_ms_delta(now, start),
						       max, &next);
			la->core->words[channel] = ledarray_rescale(level, max, U16_MAX);
			__set_bit(channel, la->core->outdated);
		}

		__assign_bit(channel, player->playing, next != LEDARRAY_NEVER);
		due = min(due, ledarray_after(start, next));
	}

	return due;
}

/* Stop the controller's pattern, with each LED at its present level. Returns whether it ran. */
bool ledarray_stop_pattern(struct ledarray *la)
{
	bool running = !bitmap_empty(la->core->player.playing, la->num_channels);
	ktime_t now = ktime_get();
	struct ledarray_led *led;

	ledarray_channels_advance(la, now);
	bitmap_zero(la->core->player.playing, la->num_channels);

	ledarray_for_each_led(led, la) {
		scoped_guard(spinlock_irqsave, &la->core->lock) {
			bool over = ledarray_led_advance(led, now) == KTIME_MAX;

			if (led->wanted.pattern.kind == LEDARRAY_CONTROLLER_PATTERN) {
				led->wanted.pattern.kind = LEDARRAY_STILL;
				led->steady = led->wanted.level;
				running |= !over;
			}
		}
	}

	return running;
}

/*
 * Blinks go on, with their times rounded for the chip if @offload, or else exact. The
 * caller has stopped the controller's pattern.
 */
void ledarray_set_offload(struct ledarray *la, bool offload)
{
	struct ledarray_led *led;

	WRITE_ONCE(la->core->offload, offload);

	ledarray_for_each_led(led, la) {
		struct led_classdev *cdev = &led->mc.led_cdev;

		scoped_guard(spinlock_irqsave, &la->core->lock) {
			if (led->blink.on_ms)
				ledarray_play_blink(led);

			/* These are what the timer trigger's files read. */
			if (led->blink.on_ms && cdev->blink_delay_on) {
				cdev->blink_delay_on = led->wanted.pattern.steps[0].ms;
				cdev->blink_delay_off = led->wanted.pattern.steps[2].ms;
			}
		}
	}
}

u16 ledarray_read_level(struct ledarray_led *led)
{
	u16 level = 0;

	scoped_guard(spinlock_irqsave, &led->la->core->lock) {
		ledarray_led_advance(led, ktime_get());
		level = led->wanted.level;
	}

	return level;
}

void ledarray_read_words(struct ledarray *la, u16 *words)
{
	struct ledarray_setting wanted = { };
	ktime_t now = ktime_get();
	struct ledarray_led *led;
	unsigned int i, j;

	guard(mutex)(&la->core->frame_lock);

	memcpy(words, la->core->words, la->num_channels * sizeof(*words));

	ledarray_for_each_led(led, la) {
		scoped_guard(spinlock_irqsave, &la->core->lock) {
			ledarray_led_advance(led, now);
			wanted = led->wanted;
		}

		for (i = 0; !wanted.framed && i < led->mc.num_colors; i++) {
			u16 word = ledarray_color_word(led, &wanted, i);

			for (j = led->colors[i].start; j < led->colors[i].end; j++)
				words[led->channels[j]] = word;
		}
	}
}

/*
 * Bring an LED to @now, and set its step_due. The caller holds the spinlock, and copies
 * the LED to the target before releasing it. Returns when the LED needs a flush even if
 * the chip plays its steps: when its pattern ends, or its blink resumes.
 */
ktime_t ledarray_led_settle(struct ledarray_led *led, ktime_t now)
{
	ktime_t due = KTIME_MAX;

	led->step_due = ledarray_led_advance(led, now);
	if (led->wanted.pattern.kind)
		due = led->ends;
	if (ledarray_blink_waits(led))
		due = min(due, led->blink.resumes);

	/* A blink or a pattern changes with no write, so its LED stays marked. */
	if (!led->wanted.pattern.kind && !led->blink.on_ms)
		clear_bit(led->first, led->la->core->outdated);

	return due;
}
