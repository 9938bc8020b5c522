// SPDX-License-Identifier: GPL-2.0-only
/* Diodes AL58263: the health check, which finds chips that were reset or cut off. */

#include <linux/bitmap.h>
#include <linux/string.h>

#include "al58263.h"

/* A stream is more than this many frames since the last check, the latest at most this old. */
#define AL58263_STREAM_FRAMES	4
#define AL58263_STREAM_MS	250

/**
 * struct al58263_findings - what a read-back has shown
 * @reset: a bit for each chip that has lost its state
 * @old_frame: the chips may yet be showing the frame before the last
 */
struct al58263_findings {
	DECLARE_BITMAP(reset, AL58263_MAX_CHIPS);
	bool old_frame;
};

static void al58263_compare(struct al58263 *al, unsigned int chip, const u16 *record, void *context)
{
	const u16 *levels = al->words + chip * AL58263_OUTPUTS;
	struct al58263_findings *findings = context;

	if (record[0] != al58263_command(al)) {
		__set_bit(chip, findings->reset);
		al->loaded = false;
		return;
	}

	if (findings->old_frame || al58263_record_has(record, levels, false) ||
	    al58263_record_has(record, levels, true))
		return;

	/* If our command equals the power-on one, a reset shows only as levels of zero. */
	if (record[0] == AL58263_POWER_ON_COMMAND &&
	    !memchr_inv(record + 1, 0, AL58263_OUTPUTS * sizeof(*record)))
		__set_bit(chip, findings->reset);
	al->loaded = false;
}

static int al58263_verify(struct al58263 *al)
{
	struct al58263_findings findings = { .old_frame = al58263_frame_may_wait(al) };
	unsigned int chip;
	int ret;

	ret = al58263_read_back(al, al58263_compare, &findings);
	if (ret)
		return ret;

	/* A lane of the wrong length is not read back, so reload it in any case. */
	if (al->miscounted)
		al->loaded = false;
	if (al->loaded)
		return 0;

	/* A lane whose length has just changed garbles every record, and that is no reset. */
	ret = al58263_count(al, 0);
	if (ret)
		return ret;

	for_each_set_bit(chip, findings.reset, al58263_all_chips(al))
		if (!al58263_miscounted(al, chip))
			ledarray_report_chip(&al->la, LEDARRAY_FAULT_RESET, chip);

	return 0;
}

/*
 * A read-back takes longer than a frame, which would make a stream stutter. The
 * stream renews the levels anyway, so only the command is sent again. It follows
 * the marker that counts the chips, and one more word carries its latch.
 */
static int al58263_refresh(struct al58263 *al)
{
	u16 command = al58263_command(al);

	if (!al->link->readable)
		return al58263_send_command(al, al->gain);

	return al58263_count(al, command) ?:
	       al58263_send_all(al, command, 1, AL58263_WRITE_COMMAND);
}

static int al58263_inspect(struct al58263 *al)
{
	if (al->loaded && al->streaming)
		return al58263_refresh(al);
	if (al->loaded && al->link->readable)
		return al58263_verify(al);

	al->loaded = false;

	return al->link->readable ? al58263_count(al, 0) : 0;
}

int al58263_check(struct ledarray *la)
{
	struct al58263 *al = to_al58263(la);
	int ret;

	al->streaming = al->frames > AL58263_STREAM_FRAMES &&
			ktime_ms_delta(ktime_get(), al->sent) < AL58263_STREAM_MS;
	al->frames = 0;

	ret = al58263_wake(al) ?: al58263_inspect(al);
	if (!ret)
		al58263_plan_retry(al);

	return al58263_end(al, ret);
}
