// SPDX-License-Identifier: GPL-2.0-only
/*
 * ASL5xxx: from the target to CAN frames.
 *
 * An update writes the registers that changed, and then starts or switches off
 * channels, so that a whole frame appears at once. It is not known whether new
 * duties need the start; they get one.
 */

#include <linux/delay.h>
#include <linux/minmax.h>
#include <linux/regulator/consumer.h>
#include <linux/string.h>

#include "asl5xxx.h"

/* In a test: at least 64 us, twice the longest that the short detector is blanked for */
#define ASL5XXX_TEST_DUTY	128
/* A few periods of the slower PWM */
#define ASL5XXX_TEST_US		15000

#define ASL5XXX_DUTY_REGS	ASL5XXX_DUTY(ASL5XXX_CHANNELS)

/* On classic CAN, a frame holds four duties but only four bytes of any others. */
static int asl5xxx_send_registers(struct asl5xxx_chip *chip)
{
	struct asl5xxx_link *link = &chip->bus->link;
	unsigned long groups = 0;
	struct canfd_frame frame;
	unsigned int i;
	int ret;

	for (i = 0; i < chip->num_pairs; i++)
		groups |= BIT(chip->pairs[2 * i] / ASL5XXX_DUTY(ASL5XXX_GROUP));

	if (chip->smart || asl5xxx_link_fd(link) ||
	    chip->num_pairs < hweight_long(groups) * asl5xxx_most_pairs(false))
		return asl5xxx_send_pairs(chip);

	chip->num_pairs = 0;

	for_each_set_bit(i, &groups, ASL5XXX_CHANNELS / ASL5XXX_GROUP) {
		asl5xxx_duties(&frame, chip->address, i, chip->regs);
		ret = asl5xxx_link_send(link, &frame);
		if (ret)
			return ret;
	}

	return 0;
}

/* If several chips changed and now all agree, one CAN FD frame serves: returns its data. */
static const u8 *asl5xxx_common_duties(struct asl5xxx *bus)
{
	struct asl5xxx_chip *chip, *first = list_first_entry(&bus->chips, typeof(*first), list);
	unsigned int changed = 0;

	list_for_each_entry(chip, &bus->chips, list) {
		if (chip->smart || !chip->online ||
		    memcmp(chip->regs, first->regs, ASL5XXX_DUTY_REGS))
			return NULL;

		changed += 2 * chip->num_pairs + !!chip->num_pairs;
	}

	return changed > ASL5XXX_DUTY_REGS && asl5xxx_link_fd(&bus->link) ? first->regs : NULL;
}

static int asl5xxx_send_all_registers(struct asl5xxx *bus)
{
	const u8 *common = asl5xxx_common_duties(bus);
	struct asl5xxx_chip *chip;
	struct canfd_frame frame;
	int ret = 0;

	if (common) {
		asl5xxx_all_duties(&frame, common);
		ret = asl5xxx_link_send(&bus->link, &frame);
	}

	list_for_each_entry(chip, &bus->chips, list) {
		if (common)
			chip->num_pairs = 0;
		else if (!ret)
			ret = asl5xxx_send_registers(chip);
	}

	return ret;
}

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

/* The detectors see only a channel that is on. A curve is unknown, so that goes to its cap. */
static u16 asl5xxx_test_level(const struct asl5xxx_chip *chip, unsigned int channel, u16 level)
{
	u16 cap = ledarray_cap(&chip->bus->la, asl5xxx_first_channel(chip) + channel);

	return chip->smart ? cap : clamp_t(u16, ASL5XXX_TEST_DUTY, level, cap);
}

static void asl5xxx_set_duty(struct asl5xxx_chip *chip, unsigned int channel, u16 duty)
{
	asl5xxx_set(chip, ASL5XXX_DUTY(channel), duty, false);
	asl5xxx_set(chip, ASL5XXX_DUTY(channel) + 1, duty >> BITS_PER_BYTE, false);
}

/* Work out one chip's part of an update. Returns when it next needs one. */
static ktime_t asl5xxx_plan(struct asl5xxx_chip *chip, const struct ledarray_target *target,
			    bool test)
{
	unsigned int channel, first = asl5xxx_first_channel(chip);
	const struct ledarray_pattern *pattern;
	ktime_t next = KTIME_MAX;

	for (channel = 0; channel < ASL5XXX_CHANNELS; channel++) {
		u16 level = ledarray_level(target, first + channel);
		unsigned int before = chip->num_pairs;

		pattern = ledarray_pattern_of(target, first + channel);
		if (test) {
			level = asl5xxx_test_level(chip, channel, level);
		} else if (pattern) {
			ledarray_chip_plays(&chip->bus->la, first + channel);
			if (asl5xxx_smart_play(chip, channel, pattern, level, target->now, &next))
				continue;
		}

		/*
		 * Position 0 of a curve need not be dark. Duties stay in their
		 * registers through a blackout, so each edge of a blink is one frame.
		 */
		if (!level && (chip->smart || (target->dark && !test))) {
			chip->players[channel].started = 0;
			chip->may_off |= BIT(channel);
			continue;
		}

		if (chip->smart) {
			asl5xxx_smart_hold(chip, channel, level);
		} else {
			asl5xxx_set_duty(chip, channel, level);
			chip->may_start |= BIT(channel);
		}

		if (chip->num_pairs != before || !(chip->lit & BIT(channel)))
			chip->start |= BIT(channel);
	}

	chip->off = chip->may_off & ~chip->dark;
	chip->may_start |= chip->start;

	return next;
}

/* Make the chips that are online show the target or, for a @test, light every LED. */
static int asl5xxx_show(struct asl5xxx *bus, const struct ledarray_target *target, bool test)
{
	ktime_t next = KTIME_MAX;
	struct asl5xxx_chip *chip;
	int ret;

	list_for_each_entry(chip, &bus->chips, list) {
		chip->start = 0;
		chip->off = 0;
		/* A start would run whatever a silent Smart part has in its registers. */
		chip->may_start = chip->online || chip->smart ? 0 : ASL5XXX_ALL_CHANNELS;
		chip->may_off = chip->online ? 0 : ASL5XXX_ALL_CHANNELS;
		if (chip->online)
			next = min(next, asl5xxx_plan(chip, target, test));

		/* Only news needs confirming, or each confirmation would call for another. */
		asl5xxx_doubt(chip, (u64)((chip->start | chip->off) & ~chip->confirming)
				    << ASL5XXX_CHANNEL_REGS);

		chip->confirming = 0;
		chip->lit = (chip->lit | chip->start) & ~chip->off;
		chip->dark = (chip->dark | chip->off) & ~chip->start;
	}

	ret = asl5xxx_send_all_registers(bus) ?: asl5xxx_send_channels(bus, ASL5XXX_OFF) ?:
	      asl5xxx_send_channels(bus, ASL5XXX_START);

	list_for_each_entry(chip, &bus->chips, list)
		ret = ret ?: asl5xxx_smart_queue(chip);

	if (next != KTIME_MAX)
		hrtimer_start(&bus->fade_timer, next, HRTIMER_MODE_ABS);

	return ret ?: asl5xxx_link_drain(&bus->link);
}

/* An open LED would put the whole string's voltage across a chip that is not yet working. */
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

/* Whether the chips are left to limp home, or have yet to be taken back. They take no writes. */
static bool asl5xxx_may_limp(struct asl5xxx *bus)
{
	return asl5xxx_link_starving(&bus->link) || atomic_read(&bus->reclaim);
}

int asl5xxx_update(struct ledarray *la, const struct ledarray_target *target)
{
	struct asl5xxx *bus = to_asl5xxx(la);
	struct asl5xxx_chip *chip;
	int ret = 0;

	if (atomic_read(&bus->reclaim))
		ret = asl5xxx_check(la);

	if (!ret && !asl5xxx_may_limp(bus))
		ret = asl5xxx_show(bus, target, false) ?: asl5xxx_supply_on(bus);

	asl5xxx_lost(bus, ret);

	list_for_each_entry(chip, &bus->chips, list) {
		if (!chip->online)
			ledarray_report_chip(la, LEDARRAY_FAULT_OFFLINE, chip->address);
		else if (chip->limping)
			ledarray_report_chip(la, LEDARRAY_FAULT_LIMP_HOME, chip->address);
	}

	/* If some LEDs are to stay lit, the chips are left to limp home. */
	if (target->last && !target->dark)
		asl5xxx_link_rest(&bus->link);

	return ret;
}

int asl5xxx_diagnose(struct ledarray *la, const struct ledarray_target *target)
{
	struct asl5xxx *bus = to_asl5xxx(la);
	int ret;

	if (asl5xxx_may_limp(bus))
		return -EBUSY;

	/* Clearing the flags also lets a mended LED, which the chip has bypassed, light again. */
	ret = asl5xxx_broadcast(bus, ASL5XXX_CLEAR_FAULTS) ?: asl5xxx_show(bus, target, true);
	if (ret)
		return asl5xxx_lost(bus, ret);

	fsleep(ASL5XXX_TEST_US);
	ret = asl5xxx_check(la);

	/* If the application's time has run out meanwhile, no update will end the test. */
	if (!ret && asl5xxx_link_starving(&bus->link))
		ret = asl5xxx_lost(bus, asl5xxx_show(bus, target, false));

	return ret;
}
