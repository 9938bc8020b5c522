// SPDX-License-Identifier: GPL-2.0-only
/* Diodes AL58263: listening on DO, to count the chips and to read what they hold. */

#include <linux/minmax.h>
#include <linux/string.h>

#include "al58263.h"

/*
 * Chips are counted by how long this marker takes to pass through them. Neither it nor
 * its inverse can be found at a wrong offset in itself, or in a run of equal words.
 */
#define AL58263_MARKER		0x5ac3e187
#define AL58263_MARKER_WORDS	2
/* Beyond the longest chain that is allowed, so that one too long is still counted */
#define AL58263_COUNT_LIMIT	2048
/* While a lane stays cut, searching up to that limit takes at most 1/20 of the time. */
#define AL58263_SEARCH_SHARE	20

/* Look for the marker in one lane of the @rows just received; @done rows came before. */
static void al58263_find_marker(struct al58263 *al, unsigned int lane, unsigned int done,
				unsigned int rows, u64 *window, u16 *length)
{
	unsigned int row, early;

	for (row = 0; row < rows; row++) {
		*window = *window << 16 | be16_to_cpu(al->heard[row * al->link->lanes + lane]);

		/* To the nearest chip, in case DO is a bit early or late. */
		for (early = 0; early < 16; early++)
			if (lower_32_bits(*window >> early) == al->marker)
				*length = done + row + (early <= 8) - AL58263_MARKER_WORDS;
	}
}

/*
 * Send a marker and then @most words of @filler down every lane. @lengths gets
 * how many chips the marker passed, or 0 if it did not come out.
 *
 * What the chips held comes out first, and a picture may have left a copy of the
 * marker there. So the last one heard counts, and the marker changes each time.
 */
static int al58263_trace_marker(struct al58263 *al, u16 filler, unsigned int most, u16 *lengths)
{
	unsigned int lane, done, rows, lanes = al->link->lanes;
	unsigned int total = AL58263_MARKER_WORDS + most;
	u64 windows[AL58263_MAX_LANES] = { };
	int ret;

	al->marker = al->marker == AL58263_MARKER ? ~AL58263_MARKER : AL58263_MARKER;
	memset16(lengths, 0, lanes);

	for (done = 0; done < total; done += rows) {
		rows = min(total - done, al->rows);
		al58263_fill(al, filler, rows);
		if (!done) {
			al58263_fill(al, lower_16_bits(al->marker), AL58263_MARKER_WORDS);
			al58263_fill(al, upper_16_bits(al->marker), 1);
		}

		ret = al58263_link_exchange(al->link, al->fill, al->heard, rows);
		if (ret)
			return ret;

		for (lane = 0; lane < lanes; lane++)
			al58263_find_marker(al, lane, done, rows, &windows[lane], &lengths[lane]);
	}

	return 0;
}

static void al58263_note_length(struct al58263 *al, unsigned int lane, unsigned int length)
{
	char name[sizeof("lane 4294967295: ")] = "";

	if (length == al->found[lane])
		return;

	if (al->link->lanes > 1)
		snprintf(name, sizeof(name), "lane %u: ", lane);

	if (!length)
		dev_warn_ratelimited(al->la.dev, "%snothing comes back on DO: is the chain cut?\n",
				     name);
	else if (length != al->chips)
		dev_warn_ratelimited(al->la.dev, "%sfound %u chips, but %u are described\n", name,
				     length, al->chips);

	WRITE_ONCE(al->found[lane], length);
	__assign_bit(lane, &al->miscounted, length != al->chips);

	/* Chips that have come back may be out of step, but the others must not blink. */
	al->kept |= al->in_step;
	al->in_step = false;
	al->loaded = false;
}

/* Count each lane's chips. Those that are found are left with @filler in their shift registers. */
int al58263_count(struct al58263 *al, u16 filler)
{
	unsigned int lane, lanes = al->link->lanes, reach = al->chips;
	u16 lengths[AL58263_MAX_LANES];
	bool as_before = true, cut = false;
	ktime_t start;
	int ret;

	ret = al58263_trace_marker(al, filler, al->reach, lengths);
	if (ret)
		return ret;

	for (lane = 0; lane < lanes; lane++) {
		as_before &= lengths[lane] == al->found[lane];
		cut |= !lengths[lane];
	}

	/* A lane that seems cut may have come back with more chips than were looked for. */
	start = ktime_get();
	if (as_before && (!cut || ktime_before(start, al->next_search)))
		return 0;

	ret = al58263_trace_marker(al, filler, AL58263_COUNT_LIMIT, lengths);
	if (ret)
		return ret;

	al->next_search = start + (ktime_get() - start) * AL58263_SEARCH_SHARE;

	for (lane = 0; lane < lanes; lane++) {
		al58263_note_length(al, lane, lengths[lane]);
		/* Extra chips that were once found may still be listening, ahead of a cut. */
		reach = max_t(unsigned int, reach, lengths[lane] ?: al->reach);
	}
	al->reach = reach;

	return 0;
}

/**
 * al58263_read_records() - shift out a read-back or a detection's result, and end that mode
 * @al: the chain
 * @words: the length of each chip's record: 1 or AL58263_RECORD_WORDS
 * @fn: gets the record of each chip, except in lanes of the wrong length
 * @context: for @fn
 *
 * Assumed: the far chip comes first.
 *
 * Return: 0, or the bus's error.
 */
int al58263_read_records(struct al58263 *al, unsigned int words, al58263_record_fn *fn,
			 void *context)
{
	unsigned int place, lane, i, lanes = al->link->lanes, batch = al->rows / words;
	u16 record[AL58263_RECORD_WORDS];
	int ret;

	for (place = 0; place < al->chips; place++) {
		const __be16 *heard = al->heard + place % batch * words * lanes;

		if (place % batch == 0) {
			unsigned int rows = words * min(batch, al->chips - place);

			al58263_fill(al, 0, rows);
			ret = al58263_link_exchange(al->link, al->fill, al->heard, rows);
			if (ret)
				return ret;
		}

		for_each_clear_bit(lane, &al->miscounted, lanes) {
			for (i = 0; i < words; i++)
				record[i] = be16_to_cpu(heard[i * lanes + lane]);

			fn(al, (lane + 1) * al->chips - 1 - place, record, context);
		}
	}

	return al58263_link_clock(al->link, AL58263_NORMAL_MODE, true);
}

/*
 * Read every chip's command, and then the levels that it shows.
 *
 * Assumed: each bit appears after a rising edge, which is a clock later than in a
 * detection. Whether OUT0 or OUT15 comes first is not known.
 */
int al58263_read_back(struct al58263 *al, al58263_record_fn *fn, void *context)
{
	return al58263_link_clock(al->link, AL58263_READ_BACK, true) ?:
	       al58263_link_clock(al->link, 1, false) ?:
	       al58263_read_records(al, AL58263_RECORD_WORDS, fn, context);
}

/* Whether a record that was read back has one chip's @levels, in the order given */
bool al58263_record_has(const u16 *record, const u16 *levels, bool out15_first)
{
	unsigned int output;

	for (output = 0; output < AL58263_OUTPUTS; output++)
		if (record[out15_first ? AL58263_OUTPUTS - output : 1 + output] != levels[output])
			return false;

	return true;
}
