// SPDX-License-Identifier: GPL-2.0-only
/* Diodes AL58263: all that needs DO: counting chips, reading back, and detection. */

#include <linux/bitmap.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "al58263.h"

/* Unlike anything that a frame or a command leaves in the shift registers */
#define AL58263_MARKER		0x5ac3e187
#define AL58263_MARKER_WORDS	2
/* Beyond the longest chain that is allowed, so that one too long is still counted */
#define AL58263_COUNT_LIMIT	2048
/* More frames than this between two checks are a stream. */
#define AL58263_STREAM_FRAMES	4

/* In the results of the heat and REXT detections; as everywhere, 0 is the fault. */
#define AL58263_RESULT_GOOD	BIT(15)
#define AL58263_WATCHDOG_GOOD	BIT(0)

/* Shift in zeros, and hear @words come out. */
static int al58263_listen(struct al58263 *al, unsigned int words)
{
	memset(al->fill, 0, words * sizeof(*al->fill));

	return al58263_link_exchange(al->link, al->fill, al->heard, words * sizeof(*al->heard));
}

/* Send a marker down the chain; returns how many chips it passed, 0 if it is lost. */
static int al58263_trace_marker(struct al58263 *al)
{
	unsigned int i, words, bits = 0;
	u32 window = 0;
	int ret;

	al->fill[0] = cpu_to_be16(upper_16_bits(AL58263_MARKER));
	al->fill[1] = cpu_to_be16(lower_16_bits(AL58263_MARKER));
	words = AL58263_MARKER_WORDS;
	ret = al58263_link_exchange(al->link, al->fill, al->heard, words * sizeof(*al->heard));

	while (!ret) {
		for (i = 0; i < 16 * words; i++) {
			u16 word = be16_to_cpu(al->heard[i / 16]);

			window = window << 1 | (word >> (15 - i % 16) & 1);
			bits++;
			/* To the nearest chip, in case DO is a bit early or late. */
			if (window == AL58263_MARKER)
				return (bits + 8) / 16 - AL58263_MARKER_WORDS;
		}

		if (bits / 16 > AL58263_COUNT_LIMIT + AL58263_MARKER_WORDS)
			return 0;

		words = min(al->chips, AL58263_SCRATCH_WORDS);
		ret = al58263_listen(al, words);
	}

	return ret;
}

static int al58263_count(struct al58263 *al)
{
	int found = al58263_trace_marker(al);

	if (found < 0)
		return found;
	if (found == al->found)
		return 0;

	if (!found)
		dev_warn_ratelimited(al->la.dev, "nothing comes back on DO: is the chain cut?\n");
	else if (found != al->chips)
		dev_warn_ratelimited(al->la.dev, "found %d chips, but %u are described\n", found,
				     al->chips);

	WRITE_ONCE(al->found, found);
	al->in_step = false;
	al->loaded = false;

	return 0;
}

static bool al58263_record_matches(const struct al58263 *al, const __be16 *record,
				   unsigned int chip)
{
	const u16 *levels = al->words + chip * AL58263_OUTPUTS;
	unsigned int output;

	for (output = 0; output < AL58263_OUTPUTS; output++)
		if (be16_to_cpu(record[1 + output]) != levels[output])
			return false;

	return be16_to_cpu(record[0]) == al58263_command(al);
}

static void al58263_record_adopt(struct al58263 *al, const __be16 *record, unsigned int chip)
{
	u16 *levels = al->recalled + chip * AL58263_OUTPUTS;
	unsigned int output;

	for (output = 0; output < AL58263_OUTPUTS; output++)
		levels[output] = be16_to_cpu(record[1 + output]);

	al->gain = FIELD_GET(AL58263_GAIN, be16_to_cpu(record[0]));
}

/*
 * Read every chip's command and levels. Either mark in @changed the chips that
 * differ from what was sent or, if that is NULL, take what they hold as sent.
 *
 * Assumed: the far chip comes first, its command before OUT0 to OUT15, and each
 * bit appears after a rising edge, which is a clock later than in a detection.
 */
static int al58263_read_back(struct al58263 *al, unsigned long *changed)
{
	unsigned int place, batch = AL58263_SCRATCH_WORDS / AL58263_RECORD_WORDS;
	int ret;

	ret = al58263_link_clock(al->link, AL58263_READ_BACK, true) ?:
	      al58263_link_clock(al->link, 1, false);

	for (place = 0; !ret && place < al->chips; place++) {
		const __be16 *record = al->heard + place % batch * AL58263_RECORD_WORDS;
		unsigned int chip = al->chips - 1 - place;

		if (place % batch == 0)
			ret = al58263_listen(al, AL58263_RECORD_WORDS *
						 min(batch, al->chips - place));
		if (ret)
			break;

		if (!changed)
			al58263_record_adopt(al, record, chip);
		else if (!al58263_record_matches(al, record, chip))
			__set_bit(chip, changed);
	}

	return ret ?: al58263_link_clock(al->link, AL58263_NORMAL_MODE, true);
}

/* Read what a boot loader left lit. */
int al58263_learn_outputs(struct al58263 *al)
{
	int ret;

	ret = al58263_wake(al) ?: al58263_count(al);
	if (!ret && al->found == al->chips)
		ret = al58263_read_back(al, NULL);

	return al58263_end(al, ret);
}

static int al58263_verify(struct al58263 *al)
{
	DECLARE_BITMAP(changed, AL58263_MAX_CHIPS) = { };
	unsigned int chip;
	int ret;

	ret = al58263_read_back(al, changed);
	if (ret || bitmap_empty(changed, al->chips))
		return ret;

	al->loaded = false;

	/* A chain of the wrong length garbles every record, and that is no reset. */
	ret = al58263_count(al);
	if (ret || al->found != al->chips)
		return ret;

	for_each_set_bit(chip, changed, al->chips)
		ledarray_report_chip(&al->la, LEDARRAY_FAULT_RESET, chip);

	return 0;
}

int al58263_check(struct ledarray *la)
{
	struct al58263 *al = to_al58263(la);
	bool streaming = al->frames > AL58263_STREAM_FRAMES;
	int ret;

	al->frames = 0;

	ret = al58263_wake(al);
	if (ret)
		return al58263_end(al, ret);

	/* A read-back takes longer than a frame, which would make a stream stutter. */
	if (al->link->readable && al->loaded && al->found == al->chips && !streaming)
		return al58263_end(al, al58263_verify(al));

	al->loaded = false;

	return al58263_end(al, al->link->readable ? al58263_count(al) : 0);
}

static void al58263_report_result(struct al58263 *al, enum ledarray_fault fault, unsigned int chip,
				  unsigned long result)
{
	struct ledarray *la = &al->la;
	unsigned int output;

	if (fault >= LEDARRAY_CHANNEL_FAULTS) {
		if (!(result & AL58263_RESULT_GOOD))
			ledarray_report_chip(la, fault, chip);
		if (!(result & AL58263_WATCHDOG_GOOD))
			ledarray_report_chip(la, LEDARRAY_FAULT_CLOCK, chip);
		return;
	}

	for_each_clear_bit(output, &result, AL58263_OUTPUTS) {
		unsigned int channel = chip * AL58263_OUTPUTS + output;

		/* A grounded output also has the low voltage that means open. */
		if (!ledarray_found(la, LEDARRAY_FAULT_SHORT_TO_GROUND, channel))
			ledarray_report_channel(la, fault, channel);
	}
}

/* Assumed: the far chip comes first, OUT15 first, and the first bit needs no clock. */
static int al58263_detect(struct al58263 *al, enum al58263_pulses pulses, enum ledarray_fault fault)
{
	unsigned int place, batch = AL58263_SCRATCH_WORDS;
	int ret;

	ret = al58263_link_pulse(al->link, pulses, al->chips);

	for (place = 0; !ret && place < al->chips; place++) {
		if (place % batch == 0)
			ret = al58263_listen(al, min(batch, al->chips - place));
		if (!ret)
			al58263_report_result(al, fault, al->chips - 1 - place,
					      be16_to_cpu(al->heard[place % batch]));
	}

	return ret ?: al58263_link_clock(al->link, AL58263_NORMAL_MODE, true);
}

int al58263_diagnose(struct ledarray *la, const struct ledarray_target *target)
{
	struct al58263 *al = to_al58263(la);
	int ret;

	if (!al->link->readable)
		return -EOPNOTSUPP;

	ret = al58263_wake(al) ?: al58263_count(al);
	if (!ret && al->found != al->chips)
		ret = -EIO;

	/* Each detection also latches the shift registers as data: zeros, by now. */
	al->in_step = false;

	ret = ret ?: al58263_detect(al, AL58263_DETECT_GROUND, LEDARRAY_FAULT_SHORT_TO_GROUND) ?:
	      al58263_detect(al, AL58263_DETECT_OPEN, LEDARRAY_FAULT_OPEN) ?:
	      al58263_detect(al, AL58263_DETECT_SHORT, LEDARRAY_FAULT_SHORT) ?:
	      al58263_detect(al, AL58263_DETECT_HEAT, LEDARRAY_FAULT_OVER_TEMPERATURE_WARNING) ?:
	      al58263_detect(al, AL58263_DETECT_REXT, LEDARRAY_FAULT_REXT);

	return al58263_end(al, ret);
}
