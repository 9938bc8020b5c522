// SPDX-License-Identifier: GPL-2.0-only
/*
 * ASL5xxx: from the target to CAN frames.
 *
 * Every chip is driven, whether it answers or not: one that is silent may still hear
 * the refresh and the broadcasts. A frame that some node has acknowledged may have
 * missed its chip, so whatever stays unchanged is sent twice more, a second apart.
 */

#include <linux/delay.h>
#include <linux/minmax.h>
#include <linux/regulator/consumer.h>

#include "asl5xxx.h"

/* The least duty in a diagnosis: 64 us, twice the short detector's longest blanking time */
#define ASL5XXX_TEST_DUTY	128
/* Two periods of the slower PWM: one for a start to take effect, and one for the detectors */
#define ASL5XXX_TEST_US		10000

#define ASL5XXX_REPEAT_MS	1000
/* A channel that was written within this time is moving, and will be written again. */
#define ASL5XXX_MOVING_MS	100
/* How long direct parts keep their duties in a blackout, which is when all LEDs are dark */
#define ASL5XXX_KEEP_MS		1000

/* One broadcast, if several chips need the command and no chip would suffer from it. */
static int asl5xxx_send_channels(struct asl5xxx *bus, enum asl5xxx_command command)
{
	u16 needed = 0, harmless = ASL5XXX_ALL_CHANNELS;
	bool start = command == ASL5XXX_START;
	struct asl5xxx_chip *chip;
	struct canfd_frame frame;
	unsigned int count = 0;
	int ret;

	list_for_each_entry(chip, &bus->chips, list) {
		needed |= start ? chip->start : chip->off;
		count += !!(start ? chip->start : chip->off);
		harmless &= start ? chip->may_start : chip->may_off;
	}

	if (!count)
		return 0;

	if (count > 1 && !(needed & ~harmless)) {
		asl5xxx_channels(&frame, command, ASL5XXX_BROADCAST, needed);
		return asl5xxx_link_send(&bus->link, &frame);
	}

	list_for_each_entry(chip, &bus->chips, list) {
		needed = start ? chip->start : chip->off;
		if (!needed)
			continue;

		asl5xxx_channels(&frame, command, chip->address, needed);
		ret = asl5xxx_link_send(&bus->link, &frame);
		if (ret)
			return ret;
	}

	return 0;
}

/*
 * The detectors see only a channel that is on. The duties on a Smart part's curve are
 * unknown, so its channels are tested at their caps.
 */
static u16 asl5xxx_test_level(const struct asl5xxx_chip *chip, unsigned int channel, u16 level)
{
	u16 cap = ledarray_cap(&chip->bus->la, asl5xxx_first_channel(chip) + channel);

	return chip->smart ? cap : clamp_t(u16, ASL5XXX_TEST_DUTY, level, cap);
}

/* The channels whose last frames are due to be repeated */
static u16 asl5xxx_take_repeats(struct asl5xxx_chip *chip, ktime_t now)
{
	u16 first = chip->sent_once, second = chip->sent_twice;
	unsigned int channel;

	for (channel = 0; channel < ASL5XXX_CHANNELS; channel++)
		if (ktime_ms_delta(now, chip->written_at[channel]) < ASL5XXX_MOVING_MS)
			first &= ~BIT(channel);

	chip->sent_once &= ~first;
	chip->sent_twice = first;

	return first | second;
}

/* Note what the plan has changed, and add to it what is to be repeated. */
static void asl5xxx_commit(struct asl5xxx_chip *chip, ktime_t now, bool repeating)
{
	u16 again = repeating ? asl5xxx_take_repeats(chip, now) : 0;
	unsigned long written = chip->write;
	unsigned int channel;
	u16 news;

	chip->off = chip->may_off & ~chip->dark;
	news = chip->write | chip->start | chip->off;
	chip->sent_once |= news;
	chip->sent_twice &= ~news;
	for_each_set_bit(channel, &written, ASL5XXX_CHANNELS)
		chip->written_at[channel] = now;

	chip->write |= again & ~(chip->smart ? chip->may_off : 0);
	chip->start |= again & chip->may_start;
	chip->off |= again & chip->may_off;

	chip->known |= chip->write;
	chip->lit = (chip->lit | (chip->smart ? chip->write : chip->start)) & ~chip->off;
	chip->dark = (chip->dark | chip->off) & ~chip->lit;
}

/* Work out one chip's part of an update. Returns when it next needs one. */
static ktime_t asl5xxx_plan(struct asl5xxx_chip *chip, const struct ledarray_target *target,
			    ktime_t now, bool test)
{
	unsigned int channel, first = asl5xxx_first_channel(chip);
	bool kept = ktime_ms_delta(now, chip->bus->dark_since) < ASL5XXX_KEEP_MS;
	const struct ledarray_pattern *pattern;
	ktime_t next = KTIME_MAX;

	chip->may_start = 0;
	chip->may_off = 0;

	for (channel = 0; channel < ASL5XXX_CHANNELS; channel++) {
		u16 level = ledarray_level(target, first + channel);

		if (test)
			level = asl5xxx_test_level(chip, channel, level);

		if (!chip->smart) {
			asl5xxx_direct_plan(chip, channel, level, target->dark && !test, kept);
			continue;
		}

		pattern = test ? NULL : ledarray_pattern_of(target, first + channel);
		if (pattern) {
			ledarray_chip_plays(&chip->bus->la, first + channel);
			next = min(next, asl5xxx_smart_play(chip, channel, pattern, level, now));
		} else {
			asl5xxx_smart_hold(chip, channel, level, now);
		}
	}

	return next;
}

/* Whether a chip shows its last plan, which a test, a reset or an error would have undone */
static bool asl5xxx_as_planned(const struct asl5xxx_chip *chip)
{
	return !chip->tested && (chip->lit | chip->dark) == ASL5XXX_ALL_CHANNELS;
}

static int asl5xxx_send_commands(struct asl5xxx *bus)
{
	return asl5xxx_send_channels(bus, ASL5XXX_OFF) ?: asl5xxx_send_channels(bus, ASL5XXX_START);
}

/*
 * After a diagnosis, switch off first and send everything twice, since one lost frame
 * would leave an LED at its cap.
 */
static int asl5xxx_show_smart(struct asl5xxx_chip *chip)
{
	struct canfd_frame frame;
	int ret = 0;

	if (!chip->tested)
		return asl5xxx_smart_send(chip);

	asl5xxx_channels(&frame, ASL5XXX_OFF, chip->address, chip->off);
	if (chip->off)
		ret = asl5xxx_link_send(&chip->bus->link, &frame);

	return ret ?: asl5xxx_smart_send(chip) ?: asl5xxx_smart_send(chip);
}

/* Have an update made at @next, or when a repeat or the end of the kept duties is due. */
static void asl5xxx_set_timer(struct asl5xxx *bus, ktime_t next, bool unrepeated)
{
	ktime_t now = ktime_get();

	if (!unrepeated)
		bus->repeat_at = KTIME_MAX;
	else if (bus->repeat_at == KTIME_MAX)
		bus->repeat_at = ktime_add_ms(now, ASL5XXX_REPEAT_MS);

	if (bus->dark_since != KTIME_MAX && ktime_ms_delta(now, bus->dark_since) < ASL5XXX_KEEP_MS)
		next = min(next, ktime_add_ms(bus->dark_since, ASL5XXX_KEEP_MS));

	next = min(next, bus->repeat_at);
	if (next == KTIME_MAX)
		hrtimer_cancel(&bus->timer);
	else
		hrtimer_start(&bus->timer, next, HRTIMER_MODE_ABS);
}

/* Make the chips show the target, but light every LED of those in @testing. */
static int asl5xxx_show(struct asl5xxx *bus, const struct ledarray_target *target, u32 testing)
{
	ktime_t now = ktime_get(), next = KTIME_MAX;
	bool repeating = !ktime_before(now, bus->repeat_at), unrepeated = false, stale = false;
	u32 replan = bus->replan | testing;
	struct asl5xxx_chip *chip;
	int ret = 0;

	/* Repeats, a blackout and its end also change chips whose LEDs nobody has written. */
	if (repeating || target->dark || bus->dark_since != KTIME_MAX)
		replan = U32_MAX;
	bus->replan = 0;

	if (repeating)
		bus->repeat_at = KTIME_MAX;
	bus->dark_since = target->dark ? min(bus->dark_since, now) : KTIME_MAX;

	list_for_each_entry(chip, &bus->chips, list) {
		u32 bit = BIT(chip->address);

		chip->write = 0;
		chip->start = 0;
		chip->off = 0;

		if (replan & bit || !asl5xxx_as_planned(chip)) {
			ktime_t due = asl5xxx_plan(chip, target, now, testing & bit);

			asl5xxx_commit(chip, now, repeating);
			next = min(next, due);
			if (due != KTIME_MAX)
				bus->replan |= bit;
		}

		unrepeated |= chip->sent_once || chip->sent_twice;
		chip->stale |= chip->tested;
		stale |= chip->stale;

		/* Sending takes time, so plan the next chip's fades from the time after it. */
		if (chip->smart && (chip->write || chip->has_delays)) {
			ret = ret ?: asl5xxx_show_smart(chip);
			now = ktime_get();
		}
	}

	/* Stale chips get everything twice: one lost frame would leave or start an old level. */
	ret = ret ?: asl5xxx_direct_send(bus, false);
	if (stale)
		ret = ret ?: asl5xxx_direct_send(bus, true) ?: asl5xxx_send_commands(bus);
	ret = ret ?: asl5xxx_send_commands(bus) ?: asl5xxx_link_drain(&bus->link);
	if (ret)
		return ret;

	list_for_each_entry(chip, &bus->chips, list) {
		chip->stale = false;
		chip->tested = testing & BIT(chip->address);
	}

	atomic64_set(&bus->link.feed_until, KTIME_MAX);
	asl5xxx_set_timer(bus, next, unrepeated);

	return 0;
}

/*
 * Switch the LEDs' supply on once every chip works. Before that, an open LED would put
 * the whole string's voltage across its chip.
 */
static int asl5xxx_supply_on(struct asl5xxx *bus)
{
	struct asl5xxx_chip *chip;
	int ret;

	if (!bus->supply || bus->supply_on || !ledarray_running(&bus->la))
		return 0;

	list_for_each_entry(chip, &bus->chips, list)
		if (!chip->online || !(asl5xxx_status(chip, ASL5XXX_ID) & ASL5XXX_POWER_OK))
			return 0;

	ret = regulator_enable(bus->supply);
	if (ret)
		return ret;

	bus->supply_on = true;

	/* With no current, every open switch has looked like a shorted LED. */
	return asl5xxx_broadcast(bus, ASL5XXX_CLEAR_FAULTS);
}

/* Whether the chips may be in limp home since the application fell silent. They ignore writes. */
static bool asl5xxx_may_limp(struct asl5xxx *bus)
{
	return asl5xxx_link_starving(&bus->link) || atomic_read(&bus->reclaim);
}

int asl5xxx_update(struct ledarray *la, const struct ledarray_target *target)
{
	struct asl5xxx *bus = to_asl5xxx(la);
	struct asl5xxx_chip *chip;
	unsigned int address;
	int ret = 0;

	for (address = 0; ledarray_next_touched(target, ASL5XXX_CHANNELS, &address); address++)
		bus->replan |= BIT(address);

	if (atomic_read(&bus->reclaim))
		ret = asl5xxx_check(la);

	if (!ret && !asl5xxx_may_limp(bus))
		ret = asl5xxx_show(bus, target, 0) ?: asl5xxx_supply_on(bus);

	asl5xxx_lost(bus, ret);

	list_for_each_entry(chip, &bus->chips, list) {
		if (!chip->online)
			ledarray_report_chip(la, LEDARRAY_FAULT_OFFLINE, chip->address);
		else if (chip->limping)
			ledarray_report_chip(la, LEDARRAY_FAULT_LIMP_HOME, chip->address);
	}

	/* If some LEDs are to stay lit, the chips are left to limp home. */
	if (target->last && !target->dark)
		asl5xxx_rest(bus);

	return ret;
}

/* Light every LED of @chips for long enough that the chips flag the bad ones. */
static int asl5xxx_test(struct asl5xxx *bus, const struct ledarray_target *target, u32 chips)
{
	int ret;

	if (asl5xxx_may_limp(bus))
		return -EBUSY;

	ret = asl5xxx_show(bus, target, chips);
	if (!ret)
		usleep_range(ASL5XXX_TEST_US, ASL5XXX_TEST_US + 500);

	return asl5xxx_lost(bus, ret ?: asl5xxx_show(bus, target, 0));
}

int asl5xxx_diagnose(struct ledarray *la, const struct ledarray_target *target)
{
	struct asl5xxx *bus = to_asl5xxx(la);
	struct asl5xxx_chip *chip;
	u32 direct = 0;
	int ret;

	if (asl5xxx_may_limp(bus))
		return -EBUSY;

	/* Clearing the flags also lets a mended LED, which the chip has bypassed, light again. */
	ret = asl5xxx_lost(bus, asl5xxx_broadcast(bus, ASL5XXX_CLEAR_FAULTS));

	/* Smart parts are tested at their caps, so one at a time, to keep each flash short. */
	list_for_each_entry(chip, &bus->chips, list) {
		if (ret || !chip->online)
			continue;

		if (chip->smart)
			ret = asl5xxx_test(bus, target, BIT(chip->address));
		else
			direct |= BIT(chip->address);
	}

	if (!ret && direct)
		ret = asl5xxx_test(bus, target, direct);

	return ret ?: asl5xxx_check(la) ?: la->unheard ? -ENXIO : 0;
}
