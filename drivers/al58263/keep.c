// SPDX-License-Identifier: GPL-2.0-only
/* Diodes AL58263: reading what a boot loader left lit, for default-state = "keep". */

#include <linux/minmax.h>
#include <linux/string.h>

#include "al58263.h"

/* Within each chip, the channel at the other end */
#define AL58263_MIRROR	(AL58263_OUTPUTS - 1)

static void al58263_adopt(struct al58263 *al, unsigned int chip, const u16 *record, void *context)
{
	u8 *gain = context;

	memcpy(al->recalled + chip * AL58263_OUTPUTS, record + 1,
	       AL58263_OUTPUTS * sizeof(*record));
	*gain = min_t(u8, *gain, FIELD_GET(AL58263_GAIN, record[0]));
}

int al58263_learn_outputs(struct al58263 *al)
{
	u8 gain = U8_MAX;
	int ret;

	ret = al58263_wake(al) ?: al58263_count(al, 0) ?:
	      al58263_read_back(al, al58263_adopt, &gain);
	if (!ret && gain != U8_MAX)
		al->gain = gain;

	return al58263_end(al, ret);
}

static void al58263_mirror(struct al58263 *al)
{
	unsigned int channel;

	for (channel = 0; channel < al->la.num_channels; channel++)
		if (channel < (channel ^ AL58263_MIRROR))
			swap(al->recalled[channel], al->recalled[channel ^ AL58263_MIRROR]);
}

static void al58263_vote(struct al58263 *al, unsigned int chip, const u16 *record, void *context)
{
	const u16 *levels = al->recalled + chip * AL58263_OUTPUTS;
	int *for_out15 = context;

	*for_out15 += al58263_record_has(record, levels, true) -
		      al58263_record_has(record, levels, false);
}

/*
 * Nothing says whether a read-back starts with OUT0 or with OUT15. So guess, send
 * the picture back, and read it again, which shows the order. A right guess changes
 * no light; a wrong one mirrors each chip's outputs until the frame that follows.
 */
static int al58263_find_order(struct al58263 *al)
{
	unsigned int channel, over_cap = 0, mirror_over_cap = 0;
	struct ledarray *la = &al->la;
	bool symmetric = true, guess_out15;
	int for_out15 = 0, ret;

	for (channel = 0; channel < la->num_channels; channel++) {
		u16 mirrored = al->recalled[channel ^ AL58263_MIRROR];
		u16 level = al->recalled[channel];

		symmetric &= level == mirrored;
		over_cap += level > ledarray_cap(la, channel);
		mirror_over_cap += mirrored > ledarray_cap(la, channel);
	}
	if (symmetric)
		return 0;

	/* A boot loader is unlikely to light outputs that have no LED. */
	guess_out15 = over_cap && !mirror_over_cap;
	if (guess_out15)
		al58263_mirror(al);

	if (la->resistor_ohms)
		al->gain = min_t(int, al->gain,
				 al58263_gain_at_most(la->resistor_ohms, la->ceiling_ua));

	/* The first frame only gets the chips in step. */
	al->words = al->recalled;
	al->at_once = true;
	ret = al58263_send_command(al, al->gain) ?: al58263_send_frame(al) ?:
	      al58263_send_frame(al) ?: al58263_read_back(al, al58263_vote, &for_out15);

	if (!ret && (guess_out15 ? for_out15 < 0 : for_out15 > 0)) {
		al58263_mirror(al);
		ret = al58263_send_frame(al);
	}

	al->at_once = false;
	al->in_step = true;
	al->kept = false;

	return al58263_end(al, ret);
}

void al58263_recall(struct ledarray *la, unsigned int channel, u16 *brightness, u16 *color)
{
	struct al58263 *al = to_al58263(la);

	/* If this fails the guess stands, and the core will try the chain again. */
	if (al->recalled && !al->order_known && al->state == AL58263_AWAKE)
		al58263_find_order(al);
	al->order_known = true;

	*brightness = al->recalled ? al->recalled[channel] : 0;
	*color = U16_MAX;
	if (!*brightness)
		return;

	al->plain_gain = al->gain;
	if (la->resistor_ohms)
		ledarray_keep_current(la, al58263_gain_to_ua(la->resistor_ohms, al->gain));
}
