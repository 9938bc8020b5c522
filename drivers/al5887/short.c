// SPDX-License-Identifier: GPL-2.0-only
/*
 * Diodes AL5887Q and AL58818Q: telling shorted LEDs from good ones.
 *
 * The chip flags an output that is less than about 0.6 V below VIN. But the LEDs
 * have a supply of their own. If that is well above VIN, by design or while VIN
 * dips, then a good LED leaves that much on its output too.
 *
 * So a flag switches a channel off only if it is known that a good LED would not
 * raise it: from the supplies' voltages, or because this channel or another of its
 * colour has been lit with no flag. Such a channel is called "sound". A flagged one
 * that is left on for lack of that proof is a "suspect". A channel that is off gets a
 * "trial" every second: it is lit briefly, to see whether the flag comes back.
 */

#include <linux/delay.h>

#include "al5887.h"

#define AL5887_VIN_MIN_UV	2700000
#define AL5887_VOUT_MAX_UV	5500000
/* A dim red LED drops 1.6 V, and the threshold can be as high as 0.9 V. */
#define AL5887_SAFE_EXCESS_UV	(1600000 - 900000)

/* Decide from the supplies' voltages whether a good LED can raise a short flag. Needs power on. */
void al5887_weigh_supplies(struct al5887 *al)
{
	int vin = ledarray_supply_uv(&al->la, "vin"), vled = ledarray_supply_uv(&al->la, "vled");

	/* An unknown voltage is taken as the worst that the chip allows. */
	al->shorts.safe_supplies = (vled ?: AL5887_VOUT_MAX_UV) - (vin ?: AL5887_VIN_MIN_UV) <=
				   AL5887_SAFE_EXCESS_UV;

	if (vin && vled && !al->shorts.safe_supplies && !al->la.ignore_shorts) {
		dev_info(al->la.dev, "cannot detect shorts with LEDs on %d mV and VIN at %d mV\n",
			 vled / 1000, vin / 1000);
		al->la.ignore_shorts = true;
	}
}

static void al5887_count_tested(struct al5887_shorts *shorts)
{
	if (shorts->lit & ~shorts->tested &&
	    ktime_us_delta(ktime_get(), shorts->lit_at) >= AL5887_DETECT_US) {
		shorts->tested |= shorts->lit;
		shorts->tested_from = shorts->lit_at;
	}
}

/*
 * A suspect is switched off once another LED of its colour proves sound. But a good LED
 * raises no interrupt, so ask for a check while any lit channel is not yet known to be
 * sound.
 */
static void al5887_seek_sound(struct al5887 *al, u64 lit)
{
	u64 unproved = lit & ~(al->shorts.sound | al->shorts.suspect);
	unsigned int channel;

	for (channel = 0; unproved >> channel; channel++) {
		if (unproved & BIT_ULL(channel) &&
		    !ledarray_found(&al->la, LEDARRAY_FAULT_OPEN, channel)) {
			ledarray_check_within(&al->la, LEDARRAY_CHECK_MS);
			return;
		}
	}
}

/* The chip now drives these channels. */
void al5887_note_lit(struct al5887 *al, u64 lit)
{
	struct al5887_shorts *shorts = &al->shorts;

	if (shorts->suspect)
		al5887_seek_sound(al, lit);

	if (lit == shorts->lit)
		return;

	al5887_count_tested(shorts);
	shorts->lit = lit;
	shorts->lit_at = ktime_get();

	/* End a trial as soon as it can have a result, in case the short is real. */
	if (lit & shorts->on_trial) {
		usleep_range(AL5887_DETECT_US, AL5887_DETECT_US + AL5887_SLACK_US);
		ledarray_check_soon(&al->la);
	}
}

/* Restart the time for which channels must be lit before a missing flag means anything. */
void al5887_restart_test(struct al5887 *al)
{
	al->shorts.tested = 0;
	al->shorts.lit_at = ktime_get();
}

/* The channels that have been lit for long enough to raise their flags, since the last call */
u64 al5887_take_tested(struct al5887 *al)
{
	u64 tested;

	/* After a bus error, the chip may not have been detecting at all. */
	if (!ledarray_regs_known(&al->regs, AL5887_SHORT_MASK0))
		al5887_restart_test(al);

	al5887_count_tested(&al->shorts);
	tested = al->shorts.tested;
	al->shorts.tested = 0;

	return tested;
}

static bool al5887_has_color_of(const struct al5887 *al, u64 channels, unsigned int channel)
{
	unsigned int other;

	for (other = 0; other < al->la.num_channels; other++)
		if (channels & BIT_ULL(other) && ledarray_same_color(&al->la, channel, other))
			return true;

	return false;
}

/* Switch a suspect off if a good LED would not have its flag. Returns whether it is now off. */
static bool al5887_sentence(struct al5887 *al, unsigned int channel)
{
	struct al5887_shorts *shorts = &al->shorts;
	u64 others = shorts->suspect & ~BIT_ULL(channel);
	struct ledarray *la = &al->la;

	if (shorts->safe_supplies || shorts->sound & BIT_ULL(channel) ||
	    al5887_has_color_of(al, shorts->sound, channel)) {
		ledarray_report_channel(la, LEDARRAY_FAULT_SHORT, channel);
		return true;
	}

	if (!shorts->advised)
		dev_notice(la->dev, "channel %u is left on: %s; describe %s, or set %s\n", channel,
			   "it reads as shorted, but so does a good LED on a supply above VIN",
			   "vin-supply and vled-supply", la->chip->short_opt_out);
	shorts->advised = true;

	/* If all LEDs read so, or all of one colour, the supply is the likelier cause by far. */
	if ((others && !shorts->sound) || al5887_has_color_of(al, others, channel))
		ledarray_withdraw(la, LEDARRAY_FAULT_SHORT, channel);
	else
		ledarray_spare_channel(la, channel);

	return false;
}

/* Put the channels that are off on trial, if it is time. Returns whether it was. */
static bool al5887_start_trials(struct al5887 *al, u64 off)
{
	s64 ms = ktime_ms_delta(al->shorts.trial_due, ktime_get());
	unsigned int channel;

	/* Start no trial in a suspend or shutdown, since no check would follow to end it. */
	if (!ledarray_running(&al->la))
		return false;

	/*
	 * Ask for a check even if trials start now. If this check runs inside an update,
	 * their channels light only at the next one.
	 */
	ledarray_check_within(&al->la, ms > 0 ? ms : LEDARRAY_CHECK_MS);
	if (ms > 0)
		return false;

	for (channel = 0; channel < al->la.num_channels; channel++)
		if (off & BIT_ULL(channel))
			ledarray_try_channel(&al->la, channel);
	al->shorts.on_trial |= off;

	return true;
}

/**
 * al5887_judge_shorts() - act on one reading of the short flags
 * @al: the chip
 * @tested: the channels for which no flag means no short
 * @flagged: those that had a flag
 * @confirmed: those whose flag is new, and came back after it was cleared
 *
 * Return: whether the masks have changed, so that the flags must be cleared.
 */
bool al5887_judge_shorts(struct al5887 *al, u64 tested, u64 flagged, u64 confirmed)
{
	struct al5887_shorts *shorts = &al->shorts;
	u64 off = 0, on_trial = 0, failed, clean = tested & ~flagged;
	/* Those that may have no flag just because it is masked, or the LED is open */
	u64 blind = shorts->suspect;
	struct ledarray *la = &al->la;
	unsigned int channel;

	for (channel = 0; channel < la->num_channels; channel++) {
		u64 bit = BIT_ULL(channel);

		if (ledarray_switched_off(la, channel))
			off |= bit;
		else if (ledarray_on_trial(la, channel) && !(shorts->suspect & bit))
			on_trial |= bit;

		if (on_trial & clean & bit)
			ledarray_withdraw(la, LEDARRAY_FAULT_SHORT, channel);
		if (ledarray_found(la, LEDARRAY_FAULT_OPEN, channel))
			blind |= bit;
	}

	/*
	 * With an interrupt there are no periodic checks. But a channel that was lit
	 * while the interrupt stayed silent had no flag then, so it is sound.
	 */
	if (shorts->tested_from < ledarray_irq_silent_until(la))
		shorts->sound |= tested & ~(blind | off | on_trial);
	shorts->sound |= clean & ~(blind | off);
	shorts->doubted &= ~clean;

	failed = on_trial & ~clean & (flagged | shorts->lit);
	shorts->on_trial = on_trial & ~clean & ~failed;
	shorts->suspect |= confirmed | failed;

	for (channel = 0; channel < la->num_channels; channel++) {
		if (!(shorts->suspect & BIT_ULL(channel)) || !al5887_sentence(al, channel))
			continue;

		shorts->suspect &= ~BIT_ULL(channel);
		shorts->trial_due = ktime_add_ms(ktime_get(), LEDARRAY_CHECK_MS);
		off |= BIT_ULL(channel);
	}

	return (off && al5887_start_trials(al, off)) || confirmed || failed;
}
