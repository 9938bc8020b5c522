// SPDX-License-Identifier: GPL-2.0-only
/* Diodes AL5887Q and AL58818Q: reading, masking and clearing faults. */

#include <linux/delay.h>

#include "al5887.h"

#define AL5887_WARNINGS			(AL5887_FLAG_PRE_UVLO | AL5887_FLAG_PRE_OTP)
/* RSTn low for 1 to 20 ms resets the bus interface and keeps the registers. */
#define AL5887_INTERFACE_RESET_US	1500
/* The wait before a short is confirmed, so that a briefer dip of VIN switches no channel off */
#define AL5887_DIP_US			3000

/* How many mask or fault registers hold slots of this chip */
static unsigned int al5887_slot_regs(const struct al5887 *al)
{
	return BITS_TO_BYTES(fls(al->variant->module_set) * AL5887_MODULE_SIZE);
}

/* The channels whose short flags are masked: unwired, switched off, or already suspect */
static u64 al5887_ignored_shorts(const struct al5887 *al)
{
	u64 channels = al->la.ignore_shorts ? U64_MAX : al->shorts.suspect;
	unsigned int channel;

	for (channel = 0; channel < al->la.num_channels; channel++)
		if (!ledarray_wired(&al->la, channel) || ledarray_switched_off(&al->la, channel))
			channels |= BIT_ULL(channel);

	return channels;
}

/* Set up detection, and mask what must not pull FAULT: unwired outputs, and known faults. */
void al5887_set_masks(struct al5887 *al)
{
	static const u8 short_masks[AL5887_SLOT_REGS] = AL5887_SHORT_MASKS;
	u64 open = al->variant->reserved_open_masks, shorted = 0;
	u64 ignored = al5887_ignored_shorts(al);
	const struct ledarray *la = &al->la;
	unsigned int i;

	for (i = 0; i < la->num_channels; i++) {
		u64 slot = BIT_ULL(al5887_slot(al->variant->module_set, i));

		if (!ledarray_wired(la, i) || ledarray_found(la, LEDARRAY_FAULT_OPEN, i))
			open |= slot;
		if (ignored & BIT_ULL(i))
			shorted |= slot;
	}

	ledarray_regs_set(&al->regs, AL5887_FAULT_WAIT, al->fault_wait);
	/* Zero the CLR bits, in case a bus error in al5887_clear() left them set. */
	ledarray_regs_set(&al->regs, AL5887_MASK_CLR, AL5887_MASKS(al->warnings));

	for (i = 0; i < AL5887_SLOT_REGS; i++)
		ledarray_regs_set(&al->regs, AL5887_OPEN_MASK(i), open >> (BITS_PER_BYTE * i));
	for (i = 0; i < al5887_slot_regs(al); i++)
		ledarray_regs_set(&al->regs, short_masks[i], shorted >> (BITS_PER_BYTE * i));
}

/* Read the open or the short flags, as a bit for each channel. */
static int al5887_read_channels(struct al5887 *al, u8 reg, u64 *channels)
{
	u8 bits[AL5887_SLOT_REGS];
	unsigned int channel;
	int ret;

	*channels = 0;

	ret = ledarray_regs_read(&al->regs, reg, bits, al5887_slot_regs(al));
	if (ret)
		return ret;

	for (channel = 0; channel < al->la.num_channels; channel++) {
		unsigned int slot = al5887_slot(al->variant->module_set, channel);

		if (bits[slot / BITS_PER_BYTE] & BIT(slot % BITS_PER_BYTE))
			*channels |= BIT_ULL(channel);
	}

	return 0;
}

/* Pulse CLR @bits. Writing 1 and then 0 works whether or not they clear themselves. */
int al5887_clear(struct al5887 *al, u8 bits)
{
	int ret;

	ledarray_regs_strobe(&al->regs, AL5887_MASK_CLR, AL5887_MASKS(al->warnings) | bits);
	ledarray_regs_set(&al->regs, AL5887_MASK_CLR, AL5887_MASKS(al->warnings));
	ret = ledarray_regs_commit(&al->regs);

	/*
	 * Forget the registers after the clear, which also hides a reset that came just
	 * before it.
	 */
	if (bits & AL5887_CLR_POR)
		ledarray_regs_forget_all(&al->regs);

	return ret;
}

/* Sets @fresh if a channel is newly open. */
static int al5887_read_opens(struct al5887 *al, bool *fresh)
{
	unsigned int channel;
	u64 open;
	int ret;

	ret = al5887_read_channels(al, AL5887_OPEN_FAULTS, &open);

	for (channel = 0; channel < al->la.num_channels; channel++)
		if (open & BIT_ULL(channel))
			*fresh |= ledarray_report_channel(&al->la, LEDARRAY_FAULT_OPEN, channel);

	return ret;
}

/*
 * Read the short flags into @flagged. They latch, so clear any new ones, and put those
 * that come back into @confirmed. Sets @fresh if any was pulling FAULT.
 */
static int al5887_read_shorts(struct al5887 *al, u64 *flagged, u64 *confirmed, bool *fresh)
{
	struct al5887_shorts *shorts = &al->shorts;
	u64 news;
	int ret;

	ret = al5887_read_channels(al, AL5887_SHORT_FAULTS, flagged);
	news = *flagged & ~al5887_ignored_shorts(al);
	*fresh |= !!news;

	news &= ~shorts->on_trial;
	if (!news)
		return ret;

	usleep_range(AL5887_DIP_US, AL5887_DIP_US + AL5887_SLACK_US);
	ret = al5887_clear(al, AL5887_CLR_FAULT);
	if (ret)
		return ret;

	usleep_range(AL5887_DETECT_US, AL5887_DETECT_US + AL5887_SLACK_US);
	ret = al5887_read_channels(al, AL5887_SHORT_FAULTS, confirmed);

	/*
	 * A dark LED cannot raise its flag again, and a blinking one may be dark at every
	 * check. So for those, a flag in a second check counts as confirmation.
	 */
	*confirmed = news & (*confirmed | (shorts->doubted & ~shorts->lit));
	shorts->doubted |= news & ~shorts->lit;

	return ret;
}

/*
 * PRE_OTP stands for both the heat warning and the shutdown; the warning's threshold is
 * the lower, so every shutdown sets it. We assume that a shutdown clears Chip_EN, since
 * the chip is restarted with CLR_FAULT and then Chip_EN. Only the report depends on that:
 * the restart is done whenever the flag is set.
 */
static int al5887_read_heat(struct al5887 *al)
{
	u8 config0;
	int ret;

	ledarray_report(&al->la, LEDARRAY_FAULT_OVER_TEMPERATURE_WARNING);

	if (!ledarray_regs_holds(&al->regs, AL5887_CONFIG0, AL5887_CHIP_EN))
		return 0;

	ret = ledarray_regs_read(&al->regs, AL5887_CONFIG0, &config0, 1);
	if (!ret && !(config0 & AL5887_CHIP_EN)) {
		ledarray_report(&al->la, LEDARRAY_FAULT_OVER_TEMPERATURE);
		ledarray_report_irq(&al->la);
	}

	ledarray_regs_forget(&al->regs, AL5887_CONFIG0);

	return ret;
}

static int al5887_read_flags(struct al5887 *al, u8 *flags)
{
	u8 config1 = AL5887_AUTO_INCREMENT;
	int ret;

	ret = ledarray_regs_read(&al->regs, AL5887_FLAG, flags, 1);

	/*
	 * On SPI a missing chip reads as all ones or all zeros. Zero flags also mean a
	 * healthy chip, so read a register that is never 0.
	 */
	if (!ret && !al->acknowledged)
		ret = ledarray_regs_read(&al->regs, AL5887_CONFIG1, &config1, 1);
	if (ret)
		return ret;

	if (*flags & AL5887_FLAG_RESERVED || !config1) {
		ledarray_regs_forget_all(&al->regs);
		return -EIO;
	}

	return 0;
}

/* Pulse RSTn to free a hung bus interface. Returns false if there is no line to pulse. */
bool al5887_reset_interface(struct al5887 *al)
{
	return ledarray_pin_pulse(al->reset, AL5887_INTERFACE_RESET_US, AL5887_START_US);
}

int al5887_check(struct ledarray *la)
{
	struct al5887 *al = to_al5887(la);
	u64 tested = al5887_take_tested(al), flagged = 0, confirmed = 0;
	bool fresh = false, remask;
	u8 flags, clear;
	int ret;

	/* A chip that cannot be read may have been reset, so have it rewritten at every check. */
	if (al->write_only) {
		la->keep_polling = true;
		return al5887_clear(al, AL5887_CLR_FAULT | AL5887_CLR_POR);
	}

	ret = al5887_read_flags(al, &flags);
	if (ret && al->silent && al5887_reset_interface(al))
		ret = al5887_read_flags(al, &flags);
	al->silent = ret;
	if (ret)
		return ret;

	if (flags & AL5887_FLAG_POR) {
		ledarray_report(la, LEDARRAY_FAULT_RESET);
		ledarray_regs_forget_all(&al->regs);
	}
	if (flags & AL5887_FLAG_PRE_UVLO)
		ledarray_report(la, LEDARRAY_FAULT_UNDER_VOLTAGE);
	if (flags & AL5887_FLAG_PRE_OTP)
		ret = al5887_read_heat(al);
	if (!ret && flags & AL5887_FLAG_OPEN)
		ret = al5887_read_opens(al, &fresh);
	if (!ret && flags & AL5887_FLAG_SHORT && !la->ignore_shorts)
		ret = al5887_read_shorts(al, &flagged, &confirmed, &fresh);
	if (ret)
		return ret;

	/* After a reset, or in a thermal shutdown, the outputs have not been driven. */
	if (flags & (AL5887_FLAG_POR | AL5887_FLAG_PRE_OTP)) {
		tested = 0;
		al5887_restart_test(al);
	}
	remask = al5887_judge_shorts(al, tested, flagged, confirmed);

	/* A trial unmasks a channel's old flag, which then pulls FAULT until it is cleared. */
	fresh |= remask && flagged;

	if (fresh || flags & ~al->warnings & (AL5887_WARNINGS | AL5887_FLAG_POR))
		ledarray_report_irq(la);

	/* A warning would hold FAULT low for as long as it lasts: mask it, and poll for its end. */
	al->warnings = flags & AL5887_WARNINGS;
	if (al->warnings)
		ledarray_check_within(la, LEDARRAY_CHECK_MS);

	clear = flags & AL5887_FLAG_POR ? AL5887_CLR_POR : 0;
	if (al->warnings || fresh || remask)
		clear |= AL5887_CLR_FAULT;

	/* After only a reset, leave the masks to the update, which rewrites every register. */
	if (clear != AL5887_CLR_POR)
		al5887_set_masks(al);

	return clear ? al5887_clear(al, clear) : 0;
}
