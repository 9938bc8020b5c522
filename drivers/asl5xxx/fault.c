// SPDX-License-Identifier: GPL-2.0-only
/* ASL5xxx: health checks, and bringing back chips that were lost, reset or limping. */

#include <linux/delay.h>
#include <linux/minmax.h>

#include "asl5xxx.h"

/* One frame ends sleep, and the chips then need three to trim their clocks. */
#define ASL5XXX_WAKE_FRAMES	4
#define ASL5XXX_START_US	2000
#define ASL5XXX_MEASURE_US	110
/* How long the watchdogs are still refreshed once updates fail: enough for a brief bus-off */
#define ASL5XXX_GRACE_MS	1000

#define ASL5XXX_ILLEGAL	(ASL5XXX_ILLEGAL_COMMAND | ASL5XXX_ILLEGAL_REGISTER)

/*
 * Have the next update rewrite all of a chip. It may have been replaced, so its MTP key
 * is unproven too.
 */
void asl5xxx_forget(struct asl5xxx_chip *chip)
{
	chip->known = 0;
	chip->lit = 0;
	chip->dark = 0;
	chip->key_proven = false;
}

/* Stop both timers. The chips limp home, unless they are put to sleep. */
void asl5xxx_rest(struct asl5xxx *bus)
{
	hrtimer_cancel(&bus->timer);
	asl5xxx_link_rest(&bus->link);
}

static void asl5xxx_set_offline(struct asl5xxx_chip *chip)
{
	chip->answering = false;
	chip->online = false;
	asl5xxx_forget(chip);
}

/*
 * After an error of the link, nothing is known of any chip. If such errors last,
 * the refresh stops: chips that we cannot drive must limp home. Returns @error.
 */
int asl5xxx_lost(struct asl5xxx *bus, int error)
{
	ktime_t grace_ends = ktime_add_ms(ktime_get(), ASL5XXX_GRACE_MS);
	struct asl5xxx_chip *chip;

	if (!error)
		return 0;

	list_for_each_entry(chip, &bus->chips, list) {
		asl5xxx_set_offline(chip);
		chip->stale = true;
	}

	/* The next check is to wait for answers again. */
	bus->la.unheard = false;
	atomic64_set(&bus->link.feed_until,
		     min_t(ktime_t, grace_ends, atomic64_read(&bus->link.feed_until)));

	return error;
}

/*
 * Clear @flags. The write also sets CONFIGURED, which hides any reset since the flags
 * were last read. So the caller must reload the chip afterwards, or rule out a reset in
 * another way.
 */
int asl5xxx_clear_flags(struct asl5xxx_chip *chip, u8 flags)
{
	const u8 pair[] = { ASL5XXX_FLAGS, ASL5XXX_CONFIGURED | flags };

	return asl5xxx_link_write(&chip->bus->link, chip->address, pair, 1);
}

int asl5xxx_broadcast(struct asl5xxx *bus, enum asl5xxx_command command)
{
	struct canfd_frame frame;

	asl5xxx_plain(&frame, command, ASL5XXX_BROADCAST);

	return asl5xxx_link_send(&bus->link, &frame);
}

/* For one chip or ASL5XXX_BROADCAST */
int asl5xxx_end_limp_home(struct asl5xxx *bus, unsigned int address)
{
	struct canfd_frame frame;

	asl5xxx_leave_limp_home(&frame, address);

	return asl5xxx_link_send(&bus->link, &frame);
}

/* Chips that do not answer may be asleep, or not yet have trimmed their clocks. */
static int asl5xxx_rouse(struct asl5xxx *bus, u32 silent)
{
	struct canfd_frame frame;
	unsigned int i;
	int ret = 0;

	if (silent && bus->partial) {
		asl5xxx_chips(&frame, ASL5XXX_PARTIAL_WAKE, silent);
		ret = asl5xxx_link_send(&bus->link, &frame);
	}

	/* If any chip answers, the keep-alive is running, and its frames wake the others. */
	if (silent != bus->link.chips)
		return ret;

	for (i = 0; !ret && i < ASL5XXX_WAKE_FRAMES; i++)
		ret = asl5xxx_broadcast(bus, ASL5XXX_TRIM);

	ret = ret ?: asl5xxx_broadcast(bus, ASL5XXX_MEASURE) ?: asl5xxx_link_drain(&bus->link);
	fsleep(ASL5XXX_START_US);

	return ret;
}

/*
 * Ask @chips for their status, and wait for those in @awaited. Each that answers leaves
 * @awaited.
 */
static int asl5xxx_poll(struct asl5xxx *bus, u32 chips, u32 *awaited)
{
	static const u8 regs[ASL5XXX_ASK_STATUS] = {
		ASL5XXX_FLAGS, ASL5XXX_OPEN, ASL5XXX_OPEN + 1, ASL5XXX_SHORT, ASL5XXX_SHORT + 1,
		ASL5XXX_NTC, ASL5XXX_ID,
	};
	struct asl5xxx_chip *chip;
	int ret = 0;

	list_for_each_entry(chip, &bus->chips, list)
		if (!ret && chips & BIT(chip->address))
			ret = asl5xxx_link_ask(&bus->link, chip->address, regs, ASL5XXX_ASK_STATUS,
					       *awaited & BIT(chip->address));

	ret = asl5xxx_link_gather(&bus->link) ?: ret;

	list_for_each_entry(chip, &bus->chips, list)
		if (*awaited & BIT(chip->address) &&
		    asl5xxx_link_answer(&bus->link, chip->address, chip->status))
			*awaited &= ~BIT(chip->address);

	return ret;
}

static void asl5xxx_report(struct asl5xxx_chip *chip, enum ledarray_fault fault, bool present)
{
	if (present)
		ledarray_report_chip(&chip->bus->la, fault, chip->address);
}

static void asl5xxx_report_leds(struct asl5xxx_chip *chip, enum ledarray_fault fault, u8 reg)
{
	unsigned long bits = asl5xxx_status(chip, reg + 1) << 8 | asl5xxx_status(chip, reg);
	unsigned int channel;

	for_each_set_bit(channel, &bits, ASL5XXX_CHANNELS)
		ledarray_report_channel(&chip->bus->la, fault,
					asl5xxx_first_channel(chip) + channel);
}

/* Report what a chip has answered, and note whether it has to be reloaded. */
static void asl5xxx_take_status(struct asl5xxx_chip *chip)
{
	u8 flags = asl5xxx_status(chip, ASL5XXX_FLAGS), id = asl5xxx_status(chip, ASL5XXX_ID);
	u8 ntc = asl5xxx_status(chip, ASL5XXX_NTC);
	/* A chip whose charge pump has failed still drives most of its switches. */
	bool fit = id & ASL5XXX_POWER_OK || (chip->met && ntc & ASL5XXX_CHARGE_PUMP_FAIL);
	bool reset = chip->was_reset || !(flags & ASL5XXX_CONFIGURED);
	bool lost = !fit || !chip->online || reset || id & ASL5XXX_LIMPING;

	if (!chip->bus->supply || chip->bus->supply_on) {
		asl5xxx_report_leds(chip, LEDARRAY_FAULT_OPEN, ASL5XXX_OPEN);
		asl5xxx_report_leds(chip, LEDARRAY_FAULT_SHORT, ASL5XXX_SHORT);
	}

	asl5xxx_report(chip, LEDARRAY_FAULT_OVER_TEMPERATURE_WARNING, id & ASL5XXX_WARNING_1);
	asl5xxx_report(chip, LEDARRAY_FAULT_OVER_TEMPERATURE, id & ASL5XXX_WARNING_2);
	asl5xxx_report(chip, LEDARRAY_FAULT_CHARGE_PUMP, ntc & ASL5XXX_CHARGE_PUMP_FAIL);
	asl5xxx_report(chip, LEDARRAY_FAULT_SENSOR, ntc & ASL5XXX_NTC_FAIL || id & ASL5XXX_ID_FAIL);
	asl5xxx_report(chip, LEDARRAY_FAULT_RESET, chip->met && reset);
	/* A chip that was offline, reset or limping may have flagged commands that were valid. */
	asl5xxx_report(chip, LEDARRAY_FAULT_PROTOCOL, flags & ASL5XXX_ILLEGAL && !lost);

	if (lost)
		asl5xxx_forget(chip);

	chip->stale |= !chip->answering;
	chip->answering = true;
	chip->online = fit;
	chip->has_delays |= chip->smart && fit && !chip->met;
	chip->met |= fit;
	chip->was_reset = false;

	/* Limp home at probe or resume is no fault: Linux starts later than the chips time out. */
	chip->limping = id & ASL5XXX_LIMPING && !chip->bus->fresh;
}

static int asl5xxx_end_limp_homes(struct asl5xxx *bus, unsigned long chips)
{
	unsigned int address;
	int ret = 0;

	/*
	 * A broadcast is harmless to chips that are not limping, except that it briefly
	 * ends their binning bypass.
	 */
	if (chips == bus->link.chips || (hweight_long(chips) > 1 && !bus->link.bypass))
		return asl5xxx_end_limp_home(bus, ASL5XXX_BROADCAST);

	for_each_set_bit(address, &chips, ASL5XXX_MAX_CHIPS)
		ret = ret ?: asl5xxx_end_limp_home(bus, address);

	return ret;
}

/* Make the chips ready for an update. One that does not answer may be in limp home too. */
static int asl5xxx_revive(struct asl5xxx *bus)
{
	struct asl5xxx_link *link = &bus->link;
	u32 silent = 0, limping = 0, holding = 0;
	struct asl5xxx_chip *chip;
	int ret;

	list_for_each_entry(chip, &bus->chips, list) {
		if (!chip->answering)
			silent |= BIT(chip->address);
		else if (asl5xxx_status(chip, ASL5XXX_ID) & ASL5XXX_LIMPING)
			limping |= BIT(chip->address);
		else if (asl5xxx_status(chip, ASL5XXX_FLAGS) & ASL5XXX_CONFIGURED)
			holding |= BIT(chip->address);

		chip->stale |= !!((silent | limping) & BIT(chip->address));
	}

	/*
	 * Failing updates have set a time at which the watchdog refresh stops. Extend it
	 * for the coming update, unless a chip still shows old levels, which it would
	 * then keep.
	 */
	if (!holding && silent != link->chips && atomic64_read(&link->feed_until) != KTIME_MAX)
		atomic64_set(&link->feed_until, ktime_add_ms(ktime_get(), ASL5XXX_GRACE_MS));

	/*
	 * Limping chips get the exit twice: if one frame were lost, the LED supply could
	 * come on before the next check noticed.
	 */
	ret = asl5xxx_end_limp_homes(bus, silent | limping) ?:
	      asl5xxx_end_limp_homes(bus, limping) ?: asl5xxx_link_refresh(link, limping);

	list_for_each_entry(chip, &bus->chips, list) {
		u8 flags = asl5xxx_status(chip, ASL5XXX_FLAGS);

		if (!ret && chip->online &&
		    (flags & ASL5XXX_ILLEGAL || !(flags & ASL5XXX_CONFIGURED))) {
			asl5xxx_forget(chip);
			ret = asl5xxx_clear_flags(chip, ASL5XXX_ILLEGAL);
		}
	}

	/*
	 * Wait until these frames are out. If the bus failed now, levels queued behind
	 * them would show when it came back, however much later.
	 */
	return ret ?: asl5xxx_link_drain(link);
}

/* If the link failed during an MTP access, its chip is still in MTP mode and cannot limp home. */
int asl5xxx_end_mtp_mode(struct asl5xxx *bus)
{
	int ret;

	if (!bus->in_mtp_mode)
		return 0;

	ret = asl5xxx_link_refresh(&bus->link, bus->in_mtp_mode) ?: asl5xxx_link_drain(&bus->link);
	if (!ret)
		bus->in_mtp_mode = 0;

	return ret;
}

static int asl5xxx_examine(struct asl5xxx *bus)
{
	struct asl5xxx_link *link = &bus->link;
	u32 answering = 0, expected = 0, missing;
	struct asl5xxx_chip *chip;
	int ret;

	list_for_each_entry(chip, &bus->chips, list) {
		if (chip->answering)
			answering |= BIT(chip->address);
		else if (asl5xxx_link_answer(link, chip->address, NULL))
			expected |= BIT(chip->address);
	}

	/* An offline chip is asked but not waited for, so that it does not delay the others. */
	expected = answering || bus->la.unheard ? answering | expected : link->chips;
	missing = expected;

	ret = asl5xxx_link_wake(link) ?: asl5xxx_rouse(bus, link->chips & ~answering) ?:
	      asl5xxx_end_mtp_mode(bus) ?: asl5xxx_broadcast(bus, ASL5XXX_MEASURE) ?:
	      asl5xxx_link_drain(link);
	if (ret)
		return ret;

	fsleep(ASL5XXX_MEASURE_US);

	ret = asl5xxx_poll(bus, link->chips, &missing);
	if (!ret && missing)
		ret = asl5xxx_poll(bus, missing, &missing);
	if (ret)
		return ret;

	list_for_each_entry(chip, &bus->chips, list) {
		if (expected & ~missing & BIT(chip->address))
			asl5xxx_take_status(chip);
		else
			asl5xxx_set_offline(chip);
	}

	if (missing == expected && !bus->la.unheard)
		dev_warn_ratelimited(bus->la.dev, "offline: no chip answers\n");

	bus->la.unheard = missing == expected;
	bus->fresh &= bus->la.unheard;

	return asl5xxx_link_starving(link) ? 0 : asl5xxx_revive(bus);
}

/* Fails only if the link does. A chip that does not answer is reported by the update. */
int asl5xxx_check(struct ledarray *la)
{
	struct asl5xxx *bus = to_asl5xxx(la);
	int ret;

	/*
	 * The application is back after limp_home_after_ms. Refresh now, as the watchdogs
	 * may be about to run out.
	 */
	if (atomic_xchg(&bus->reclaim, 0))
		asl5xxx_link_refresh(&bus->link, bus->link.chips);

	ret = asl5xxx_lost(bus, asl5xxx_examine(bus));

	/* In a suspend or shutdown no update follows a failed check, so stop the timers here. */
	if (ret && !ledarray_running(la))
		asl5xxx_rest(bus);

	return ret;
}
