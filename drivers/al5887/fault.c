// SPDX-License-Identifier: GPL-2.0-only
/* Diodes AL5887Q and AL58818Q: reading, masking and clearing faults. */

#include <linux/delay.h>
#include <linux/gpio/consumer.h>

#include "al5887.h"

#define AL5887_WARNINGS			(AL5887_FLAG_PRE_UVLO | AL5887_FLAG_PRE_OTP)
/* RSTn low for 1 to 20 ms resets the bus interface and keeps the registers. */
#define AL5887_INTERFACE_RESET_US	1500
#define AL5887_INTERFACE_START_US	500

/* How many mask or fault registers hold slots of this chip */
static unsigned int al5887_slot_regs(const struct al5887 *al)
{
	return BITS_TO_BYTES(fls(al->variant->module_set) * AL5887_MODULE_SIZE);
}

/* The slots that must not pull FAULT: those not wired, and those already reported. */
static u64 al5887_mask(const struct al5887 *al, enum ledarray_fault fault)
{
	const struct ledarray *la = &al->la;
	unsigned int channel;
	u64 mask = 0;

	for (channel = 0; channel < la->num_channels; channel++)
		if (!ledarray_wired(la, channel) || ledarray_found(la, fault, channel))
			mask |= BIT_ULL(al5887_slot(al->variant->module_set, channel));

	return mask;
}

void al5887_set_masks(struct al5887 *al)
{
	static const u8 short_masks[AL5887_SLOT_REGS] = AL5887_SHORT_MASKS;
	u64 open = al5887_mask(al, LEDARRAY_FAULT_OPEN) | al->variant->reserved_open_masks;
	u64 shorted = al5887_mask(al, LEDARRAY_FAULT_SHORT);
	unsigned int i;

	/* A clear that was cut short would otherwise go on clearing for ever. */
	ledarray_regs_set(&al->regs, AL5887_MASK_CLR, AL5887_MASKS(al->warnings));

	for (i = 0; i < AL5887_SLOT_REGS; i++)
		ledarray_regs_set(&al->regs, AL5887_OPEN_MASK(i), open >> (BITS_PER_BYTE * i));
	for (i = 0; i < al5887_slot_regs(al); i++)
		ledarray_regs_set(&al->regs, short_masks[i], shorted >> (BITS_PER_BYTE * i));
}

/* Sets @fresh if a channel is newly at fault. */
static int al5887_read_channels(struct al5887 *al, u8 reg, enum ledarray_fault fault, bool *fresh)
{
	u8 bits[AL5887_SLOT_REGS];
	unsigned int channel;
	int ret;

	ret = ledarray_regs_read(&al->regs, reg, bits, al5887_slot_regs(al));
	if (ret)
		return ret;

	for (channel = 0; channel < al->la.num_channels; channel++) {
		unsigned int slot = al5887_slot(al->variant->module_set, channel);

		if (bits[slot / BITS_PER_BYTE] & BIT(slot % BITS_PER_BYTE))
			*fresh |= ledarray_report_channel(&al->la, fault, channel);
	}

	return 0;
}

/* 1 and then 0 is right whether or not the bits clear themselves. */
int al5887_clear(struct al5887 *al, u8 bits)
{
	int ret;

	ledarray_regs_strobe(&al->regs, AL5887_MASK_CLR, AL5887_MASKS(al->warnings) | bits);
	ledarray_regs_set(&al->regs, AL5887_MASK_CLR, AL5887_MASKS(al->warnings));
	ret = ledarray_regs_commit(&al->regs);

	/* Only now: a reset just before the clear has left no other trace. */
	if (bits & AL5887_CLR_POR)
		ledarray_regs_forget_all(&al->regs);

	return ret;
}

/*
 * One flag stands for both the warning and the shutdown. A shutdown is assumed
 * to clear Chip_EN, since the way back is CLR_FAULT and then Chip_EN. Only the
 * report rests on that: the way back is taken whenever the flag is up.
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

	/* On SPI a missing chip reads as all ones, or as zeros, which is also good health. */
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

static void al5887_reset_interface(struct al5887 *al)
{
	gpiod_set_value_cansleep(al->reset, 1);
	fsleep(AL5887_INTERFACE_RESET_US);
	gpiod_set_value_cansleep(al->reset, 0);
	fsleep(AL5887_INTERFACE_START_US);
}

int al5887_check(struct ledarray *la)
{
	struct al5887 *al = to_al5887(la);
	bool fresh = false;
	u8 flags, clear;
	int ret;

	/* With no way to look, assume the worst every time. */
	if (al->write_only) {
		la->keep_polling = true;
		return al5887_clear(al, AL5887_CLR_FAULT | AL5887_CLR_POR);
	}

	ret = al5887_read_flags(al, &flags);
	if (ret && al->reset && al->silent) {
		al5887_reset_interface(al);
		ret = al5887_read_flags(al, &flags);
	}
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
		ret = al5887_read_channels(al, AL5887_OPEN_FAULTS, LEDARRAY_FAULT_OPEN, &fresh);
	if (!ret && flags & AL5887_FLAG_SHORT)
		ret = al5887_read_channels(al, AL5887_SHORT_FAULTS, LEDARRAY_FAULT_SHORT, &fresh);
	if (ret)
		return ret;

	if (fresh || flags & ~al->warnings & (AL5887_WARNINGS | AL5887_FLAG_POR))
		ledarray_report_irq(la);

	/* A warning would hold FAULT low for as long as it lasts: mask it, and poll for its end. */
	al->warnings = flags & AL5887_WARNINGS;
	if (al->warnings)
		ledarray_check_within(la, LEDARRAY_CHECK_MS);

	clear = flags & AL5887_FLAG_POR ? AL5887_CLR_POR : 0;
	if (al->warnings || fresh) {
		al5887_set_masks(al);
		clear |= AL5887_CLR_FAULT;
	}

	return clear ? al5887_clear(al, clear) : 0;
}
