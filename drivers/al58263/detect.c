// SPDX-License-Identifier: GPL-2.0-only
/*
 * Diodes AL58263: detections, for a diagnosis and to try a shorted channel again.
 *
 * They all run inside a frame, where they leave the picture alone: see
 * al58263_send_frame().
 */

#include <linux/bitops.h>
#include <linux/delay.h>

#include "al58263.h"

/* In the results of the heat and REXT detections; as everywhere, 0 is the fault. */
#define AL58263_RESULT_GOOD	BIT(15)
#define AL58263_WATCHDOG_GOOD	BIT(0)

/* Between the two detections that must agree, so that a spike or a dip fools only one */
#define AL58263_CONFIRM_MS	20

/* Assumed: OUT15 comes first, and the first bit needs no clock. */
static int al58263_detect(struct al58263 *al, enum al58263_pulses pulses, al58263_record_fn *fn,
			  void *context)
{
	/* Flush the chain with zeros first: a chip would count an old 1 on its DI as a pulse. */
	return al58263_send_all(al, 0, al->reach, AL58263_NO_LATCH) ?:
	       al58263_link_pulse(al->link, pulses, al->reach) ?:
	       al58263_read_records(al, 1, fn, context);
}

static void al58263_report(struct al58263 *al, unsigned int chip, const u16 *record, void *context)
{
	enum ledarray_fault fault = *(enum ledarray_fault *)context;
	unsigned long result = *record;
	struct ledarray *la = &al->la;
	unsigned int output;

	if (fault >= LEDARRAY_CHANNEL_FAULTS) {
		if (!(result & AL58263_RESULT_GOOD))
			ledarray_report_chip(la, fault, chip);
		if (!(result & AL58263_WATCHDOG_GOOD))
			ledarray_report_chip(la, LEDARRAY_FAULT_CLOCK, chip);
		return;
	}

	if (fault == LEDARRAY_FAULT_SHORT)
		result |= ~(unsigned long)al->suspects[chip];

	for_each_clear_bit(output, &result, AL58263_OUTPUTS) {
		unsigned int channel = chip * AL58263_OUTPUTS + output;

		/* A grounded output also has the low voltage that means open. */
		if (!ledarray_found(la, LEDARRAY_FAULT_SHORT_TO_GROUND, channel))
			ledarray_report_channel(la, fault, channel);
	}
}

static int al58263_find(struct al58263 *al, enum al58263_pulses pulses, enum ledarray_fault fault)
{
	return al58263_detect(al, pulses, al58263_report, &fault);
}

/* Fit the short threshold to the LEDs' supply. Returns whether a short can be told at all. */
bool al58263_choose_threshold(struct al58263 *al)
{
	int code;

	if (al->fixed_threshold)
		return true;

	code = al58263_threshold_for(ledarray_supply_uv(&al->la, "vled"));
	if (code < 0)
		return false;

	u16p_replace_bits(&al->options, code, AL58263_SHORT_THRESHOLD);

	return true;
}

/* The supply may have been set to another voltage since the last command. */
static int al58263_renew_threshold(struct al58263 *al, bool *usable)
{
	u16 before = al->options;

	*usable = al58263_choose_threshold(al);

	return al->options == before ? 0 : al58263_send_command(al, al->gain);
}

static void al58263_suspect(struct al58263 *al, unsigned int chip, const u16 *record, void *context)
{
	unsigned long result = *record;
	bool *any = context;
	unsigned int output;

	al->suspects[chip] = ~result;
	for_each_clear_bit(output, &result, AL58263_OUTPUTS)
		if (ledarray_wired(&al->la, chip * AL58263_OUTPUTS + output))
			*any = true;
}

static int al58263_find_shorts(struct al58263 *al)
{
	bool usable, any = false;
	int ret;

	if (al->la.ignore_shorts)
		return 0;

	ret = al58263_renew_threshold(al, &usable);
	if (!ret && usable)
		ret = al58263_detect(al, AL58263_DETECT_SHORT, al58263_suspect, &any);
	if (ret || !any)
		return ret;

	msleep(AL58263_CONFIRM_MS);

	/* Renew the command: a chip that was just reset has the lowest threshold. */
	return al58263_send_command(al, al->gain) ?:
	       al58263_find(al, AL58263_DETECT_SHORT, LEDARRAY_FAULT_SHORT);
}

static int al58263_find_all(struct al58263 *al)
{
	return al58263_find(al, AL58263_DETECT_GROUND, LEDARRAY_FAULT_SHORT_TO_GROUND) ?:
	       al58263_find(al, AL58263_DETECT_OPEN, LEDARRAY_FAULT_OPEN) ?:
	       al58263_find_shorts(al) ?:
	       al58263_find(al, AL58263_DETECT_HEAT, LEDARRAY_FAULT_OVER_TEMPERATURE_WARNING) ?:
	       al58263_find(al, AL58263_DETECT_REXT, LEDARRAY_FAULT_REXT);
}

int al58263_diagnose(struct ledarray *la, const struct ledarray_target *target)
{
	struct al58263 *al = to_al58263(la);
	int ret;

	if (!al->link->readable)
		return -EOPNOTSUPP;

	ret = al58263_wake(al) ?: al58263_count(al, 0);
	if (!ret) {
		al->detect = al58263_find_all;
		ret = al58263_send_frame(al);
	}

	/* Send the frame again, in case a detection's latch overwrites an output on real chips. */
	al->resend = true;

	/* Lanes of the right length have been tested all the same. */
	return al58263_end(al, ret) ?: al->miscounted ? -EIO : 0;
}

/* Note a retry's first detection, and whether any switched-off channel has passed it. */
static void al58263_note_passes(struct al58263 *al, unsigned int chip, const u16 *record,
				void *context)
{
	unsigned long good = *record;
	bool *any = context;
	unsigned int output;

	al->suspects[chip] = ~good;
	for_each_set_bit(output, &good, AL58263_OUTPUTS)
		if (ledarray_switched_off(&al->la, chip * AL58263_OUTPUTS + output))
			*any = true;
}

/* Switch on again the channels that have passed the second detection too. */
static void al58263_acquit(struct al58263 *al, unsigned int chip, const u16 *record, void *context)
{
	unsigned long good = *record & ~al->suspects[chip];
	unsigned int output;

	for_each_set_bit(output, &good, AL58263_OUTPUTS) {
		unsigned int channel = chip * AL58263_OUTPUTS + output;

		if (ledarray_switched_off(&al->la, channel))
			ledarray_withdraw(&al->la, LEDARRAY_FAULT_SHORT, channel);
	}
}

/*
 * The smart detection fails an output that is open or shorted. The one for shorts
 * alone would pass a shorted LED whenever its supply happened to be off.
 */
static int al58263_retry_shorts(struct al58263 *al)
{
	enum al58263_pulses test;
	bool usable, any = false;
	int ret;

	al->retry_wanted = false;

	ret = al58263_renew_threshold(al, &usable);
	test = usable ? AL58263_DETECT_SMART : AL58263_DETECT_OPEN;
	ret = ret ?: al58263_detect(al, test, al58263_note_passes, &any);
	if (!ret && any) {
		msleep(AL58263_CONFIRM_MS);
		ret = al58263_detect(al, test, al58263_acquit, NULL);
	}

	/* As after a diagnosis, a frame must follow; a stream brings its own. */
	if (any || !al->streaming) {
		al->resend = true;
		ledarray_kick(&al->la);
	}

	return ret;
}

/* From a check: have the next frame test the switched-off channels, if any is wanted lit. */
void al58263_plan_retry(struct al58263 *al)
{
	if (!al->retry_wanted)
		return;

	al->detect = al58263_retry_shorts;
	al->resend |= !al->streaming;
}
