// SPDX-License-Identifier: GPL-2.0-only
/* ASL5xxx: diagnosis, and bringing back chips that were lost, reset or limping. */

#include <linux/delay.h>
#include <linux/string.h>

#include "asl5xxx.h"

/* Three to trim by, after the one that ends sleep */
#define ASL5XXX_WAKE_FRAMES	4
#define ASL5XXX_START_US	2000
#define ASL5XXX_MEASURE_US	110
/* A chip that has had no write for this long is not in the middle of an animation. */
#define ASL5XXX_QUIET_MS	100

#define ASL5XXX_ILLEGAL	(ASL5XXX_ILLEGAL_COMMAND | ASL5XXX_ILLEGAL_REGISTER)

static void asl5xxx_set_offline(struct asl5xxx_chip *chip)
{
	chip->answering = false;
	chip->online = false;
	asl5xxx_forget(chip);
}

/* After an error of the link, nothing is known of any chip. Returns @error. */
int asl5xxx_lost(struct asl5xxx *bus, int error)
{
	struct asl5xxx_chip *chip;

	if (error)
		list_for_each_entry(chip, &bus->chips, list)
			asl5xxx_set_offline(chip);

	return error;
}

int asl5xxx_clear_flags(struct asl5xxx_chip *chip, u8 flags)
{
	const u8 pair[] = { ASL5XXX_FLAGS, ASL5XXX_CONFIGURED | flags };
	struct asl5xxx_link *link = &chip->bus->link;
	struct canfd_frame frame;

	asl5xxx_write(&frame, chip->address, asl5xxx_link_fd(link), pair, 1);

	return asl5xxx_link_send(link, &frame);
}

int asl5xxx_broadcast(struct asl5xxx *bus, enum asl5xxx_command command)
{
	struct canfd_frame frame;

	asl5xxx_plain(&frame, command, ASL5XXX_BROADCAST);

	return asl5xxx_link_send(&bus->link, &frame);
}

/* For one chip or ASL5XXX_BROADCAST: leave limp home, and feed the watchdog at once. */
int asl5xxx_end_limp_home(struct asl5xxx *bus, unsigned int address)
{
	u32 chips = address == ASL5XXX_BROADCAST ? bus->link.chips : BIT(address);
	struct canfd_frame frame;

	asl5xxx_leave_limp_home(&frame, address);

	return asl5xxx_link_send(&bus->link, &frame) ?: asl5xxx_link_refresh(&bus->link, chips, 0);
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

	/* While any chip answers, the keep-alive has done the rest. */
	if (silent != bus->link.chips)
		return ret;

	for (i = 0; !ret && i < ASL5XXX_WAKE_FRAMES; i++)
		ret = asl5xxx_broadcast(bus, ASL5XXX_TRIM);

	ret = ret ?: asl5xxx_broadcast(bus, ASL5XXX_MEASURE) ?: asl5xxx_link_drain(&bus->link);
	fsleep(ASL5XXX_START_US);

	return ret;
}

/* Ask @chips for their status, and wait for those in @awaited; clears those that answer. */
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

/* Take in a chip's answer. Returns whether it has to be brought out of limp home. */
static bool asl5xxx_take_status(struct asl5xxx_chip *chip)
{
	u8 flags = asl5xxx_status(chip, ASL5XXX_FLAGS), id = asl5xxx_status(chip, ASL5XXX_ID);
	u8 ntc = asl5xxx_status(chip, ASL5XXX_NTC);
	/* A chip whose charge pump has failed still drives most of its switches. */
	bool fit = id & ASL5XXX_POWER_OK || (chip->met && ntc & ASL5XXX_CHARGE_PUMP_FAIL);
	bool lost = !fit || !chip->online || !(flags & ASL5XXX_CONFIGURED) || id & ASL5XXX_LIMPING;

	if (!chip->bus->supply || chip->bus->supply_on) {
		asl5xxx_report_leds(chip, LEDARRAY_FAULT_OPEN, ASL5XXX_OPEN);
		asl5xxx_report_leds(chip, LEDARRAY_FAULT_SHORT, ASL5XXX_SHORT);
	}

	asl5xxx_report(chip, LEDARRAY_FAULT_OVER_TEMPERATURE_WARNING, id & ASL5XXX_WARNING_1);
	asl5xxx_report(chip, LEDARRAY_FAULT_OVER_TEMPERATURE, id & ASL5XXX_WARNING_2);
	asl5xxx_report(chip, LEDARRAY_FAULT_CHARGE_PUMP, ntc & ASL5XXX_CHARGE_PUMP_FAIL);
	asl5xxx_report(chip, LEDARRAY_FAULT_SENSOR, ntc & ASL5XXX_NTC_FAIL || id & ASL5XXX_ID_FAIL);
	asl5xxx_report(chip, LEDARRAY_FAULT_RESET, chip->met && !(flags & ASL5XXX_CONFIGURED));
	/* What a chip was sent while we had lost it says nothing about the protocol. */
	asl5xxx_report(chip, LEDARRAY_FAULT_PROTOCOL, flags & ASL5XXX_ILLEGAL && !lost);

	if (lost)
		asl5xxx_forget(chip);

	chip->answering = true;
	chip->online = fit;
	chip->met |= fit;

	/* Reported until a diagnosis shows it has left. A Linux host always boots too late. */
	chip->limping = id & ASL5XXX_LIMPING && !chip->bus->fresh;

	return id & ASL5XXX_LIMPING;
}

static int asl5xxx_revive(struct asl5xxx *bus, unsigned long limping)
{
	struct asl5xxx_chip *chip;
	int ret = 0;

	if (limping == bus->link.chips) {
		ret = asl5xxx_end_limp_home(bus, ASL5XXX_BROADCAST);
		limping = 0;
	}

	list_for_each_entry(chip, &bus->chips, list) {
		u8 flags = asl5xxx_status(chip, ASL5XXX_FLAGS);

		if (!ret && limping & BIT(chip->address))
			ret = asl5xxx_end_limp_home(bus, chip->address);

		if (!ret && chip->online &&
		    (flags & ASL5XXX_ILLEGAL || !(flags & ASL5XXX_CONFIGURED)))
			ret = asl5xxx_clear_flags(chip, ASL5XXX_ILLEGAL);
	}

	return ret;
}

/* The next eight registers to read back; the last fills any places that are left. */
static void asl5xxx_pick_due(const struct asl5xxx_chip *chip, u8 *regs)
{
	u64 left = chip->due;
	unsigned int i;

	for (i = 0; i < ASL5XXX_ASK_REGISTERS; i++) {
		regs[i] = left ? __ffs64(left) : regs[i - 1];
		left &= left - 1;
	}
}

static void asl5xxx_compare(struct asl5xxx_chip *chip)
{
	u8 regs[ASL5XXX_ASK_REGISTERS], values[ASL5XXX_ASK_REGISTERS];
	unsigned int i;

	if (!asl5xxx_link_answer(&chip->bus->link, chip->address, values)) {
		chip->due = 0;
		return;
	}

	asl5xxx_pick_due(chip, regs);
	for (i = 0; i < ASL5XXX_ASK_REGISTERS; i++) {
		/* NOW and AUTO may well clear themselves. */
		u8 ignored = chip->smart && regs[i] % 4 == 0 ? ASL5XXX_NOW | ASL5XXX_AUTO : 0;

		chip->due &= ~BIT_ULL(regs[i]);
		chip->doubted &= ~BIT_ULL(regs[i]);
		if ((values[i] ^ chip->regs[regs[i]]) & ~ignored)
			chip->known &= ~BIT_ULL(regs[i]);
	}
}

/* What keeps changing will be written again soon enough; all else is due. */
static void asl5xxx_choose_due(struct asl5xxx_chip *chip)
{
	bool quiet = ktime_ms_delta(ktime_get(), chip->written_at) >= ASL5XXX_QUIET_MS;
	u64 due = chip->doubted & ~(quiet ? 0 : chip->recent);

	chip->recent = 0;
	chip->due = due & GENMASK_ULL(ASL5XXX_CHANNEL_REGS - 1, 0);

	chip->doubted &= ~(due ^ chip->due);
	chip->confirming |= due >> ASL5XXX_CHANNEL_REGS;
	chip->lit &= ~chip->confirming;
	chip->dark &= ~chip->confirming;
}

/*
 * A frame that some node acknowledged may still have missed its chip. So what
 * was written is read back once it has stood for a while, and a start or an off,
 * which leaves nothing to read, is sent a second time.
 */
static int asl5xxx_verify(struct asl5xxx *bus)
{
	u8 regs[ASL5XXX_ASK_REGISTERS];
	struct asl5xxx_chip *chip;
	bool asked;
	int ret = 0;

	list_for_each_entry(chip, &bus->chips, list)
		asl5xxx_choose_due(chip);

	do {
		asked = false;
		list_for_each_entry(chip, &bus->chips, list) {
			if (ret || !chip->due)
				continue;

			asl5xxx_pick_due(chip, regs);
			ret = asl5xxx_link_ask(&bus->link, chip->address, regs,
					       ASL5XXX_ASK_REGISTERS, true);
			asked = true;
		}

		ret = asl5xxx_link_gather(&bus->link) ?: ret;

		list_for_each_entry(chip, &bus->chips, list)
			if (!ret && chip->due)
				asl5xxx_compare(chip);
	} while (!ret && asked);

	return ret;
}

static int asl5xxx_examine(struct asl5xxx *bus)
{
	struct asl5xxx_link *link = &bus->link;
	u32 answering = 0, expected = 0, missing, limping = 0;
	struct asl5xxx_chip *chip;
	int ret;

	list_for_each_entry(chip, &bus->chips, list) {
		if (chip->answering)
			answering |= BIT(chip->address);
		else if (asl5xxx_link_answer(link, chip->address, NULL))
			expected |= BIT(chip->address);
	}

	/* A dead chip is asked, but not waited for: it must not hold up the rest. */
	expected = answering ? answering | expected : link->chips;
	missing = expected;

	ret = asl5xxx_link_wake(link) ?: asl5xxx_rouse(bus, link->chips & ~answering) ?:
	      asl5xxx_broadcast(bus, ASL5XXX_MEASURE) ?: asl5xxx_link_drain(link);
	if (ret)
		return ret;

	fsleep(ASL5XXX_MEASURE_US);

	ret = asl5xxx_poll(bus, link->chips, &missing);
	if (!ret && missing)
		ret = asl5xxx_poll(bus, missing, &missing);
	if (ret || missing == expected)
		return ret ?: -ENXIO;

	list_for_each_entry(chip, &bus->chips, list) {
		if (!(expected & ~missing & BIT(chip->address)))
			asl5xxx_set_offline(chip);
		else if (asl5xxx_take_status(chip))
			limping |= BIT(chip->address);
	}

	if (asl5xxx_link_starving(link))
		return 0;

	return asl5xxx_revive(bus, limping) ?: asl5xxx_verify(bus);
}

int asl5xxx_check(struct ledarray *la)
{
	struct asl5xxx *bus = to_asl5xxx(la);
	int ret;

	/* The watchdog may be about to run out; the next refresh would be too late. */
	if (atomic_xchg(&bus->reclaim, 0))
		asl5xxx_link_refresh(&bus->link, bus->link.chips, 0);

	ret = asl5xxx_lost(bus, asl5xxx_examine(bus));
	if (!ret)
		bus->fresh = false;

	return ret;
}
