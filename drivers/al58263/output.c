// SPDX-License-Identifier: GPL-2.0-only
/* Diodes AL58263: commands, frames and sleep. */

#include <linux/bitops.h>
#include <linux/clk.h>
#include <linux/delay.h>
#include <linux/minmax.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "al58263.h"

#define AL58263_WAKE_US		4000
#define AL58263_OWN_GCK_HZ	1500000
#define AL58263_PWM_CLOCKS	65536

int al58263_run_clock(struct al58263 *al, bool on)
{
	int ret = 0;

	if (on && !al->gck_on)
		ret = clk_prepare_enable(al->gck);
	else if (!on && al->gck_on)
		clk_disable_unprepare(al->gck);

	if (!ret)
		al->gck_on = on;

	return ret;
}

/* Any latch ends sleep; this one also ends a read-back or a detection. */
int al58263_wake(struct al58263 *al)
{
	int ret;

	if (al->state == AL58263_AWAKE)
		return 0;

	ret = al58263_run_clock(al, true) ?:
	      al58263_link_clock(al->link, AL58263_NORMAL_MODE, true);
	if (ret)
		return ret;

	al58263_link_idle(al->link);
	fsleep(AL58263_WAKE_US);

	al->state = AL58263_AWAKE;
	al->in_step = false;
	al->loaded = false;

	return 0;
}

/* End an access to the chain: lower the pins, and after an error trust nothing. */
int al58263_end(struct al58263 *al, int error)
{
	al58263_link_idle(al->link);
	if (error)
		al->state = AL58263_UNKNOWN;

	return error;
}

/* Put @word in every lane of the first @rows of the scratch to send from. */
void al58263_fill(struct al58263 *al, u16 word, unsigned int rows)
{
	memset16((u16 *)al->fill, (__force u16)cpu_to_be16(word), rows * al->link->lanes);
}

/* Send the same word to @rows chips of each lane. */
int al58263_send_all(struct al58263 *al, u16 word, unsigned int rows,
		     enum al58263_instruction instruction)
{
	int ret = 0;

	al58263_fill(al, word, min(rows, al->rows));

	while (!ret && rows) {
		unsigned int now = min(rows, al->rows);

		rows -= now;
		ret = al58263_link_send(al->link, al->fill, now,
					rows ? AL58263_NO_LATCH : instruction);
	}

	return ret;
}

int al58263_send_command(struct al58263 *al, u8 gain)
{
	al->gain = gain;

	return al58263_send_all(al, al58263_command(al), al->reach, AL58263_WRITE_COMMAND);
}

/* A train is the word for one output, for every chip. */
static int al58263_send_train(struct al58263 *al, unsigned int output,
			      enum al58263_instruction instruction)
{
	int ret;

	ret = al58263_send_all(al, 0, al->reach - al->chips, AL58263_NO_LATCH);
	if (ret)
		return ret;

	al58263_pack_train(al->fill, al->words, al->link->lanes, al->chips, output);

	return al58263_link_send(al->link, al->fill, al->chips, instruction);
}

/*
 * Mode 0 ends with the global latch on OUT0's words. Mode 1 latches those as
 * data too, which leaves room for the command to go between the data and their
 * showing: a chip that was reset meanwhile cannot then light at its own gain.
 * The zeros are for one that missed the command, and so takes them as OUT15.
 *
 * A detection may also act as a data latch. After the frame's last data latch is
 * the one place where that overwrites nothing, so detections run there.
 */
int al58263_send_frame(struct al58263 *al)
{
	bool guarded = al->options & AL58263_MODE_1;
	int output, last = guarded ? 0 : 1, ret = 0;

	for (output = AL58263_OUTPUTS - 1; !ret && output >= last; output--)
		ret = al58263_send_train(al, output, AL58263_DATA_LATCH);

	if (!ret && al->detect)
		ret = al->detect(al);
	al->detect = NULL;

	if (!ret && guarded)
		ret = al58263_send_command(al, al->gain) ?:
		      al58263_send_all(al, 0, al->reach, AL58263_GLOBAL_LATCH);
	else if (!ret)
		ret = al58263_send_train(al, 0, AL58263_GLOBAL_LATCH);

	if (!ret && al->options & AL58263_COUNTER_RESET)
		ret = al58263_link_clock(al->link, AL58263_RESET_COUNTER, true);

	al->frames++;
	al->sent = ktime_get();

	return ret;
}

/* The longest that a PWM period may be: as if only one edge of GCK counted */
static unsigned int al58263_period_ms(const struct al58263 *al)
{
	unsigned long hz = clk_get_rate(al->gck) ?: AL58263_OWN_GCK_HZ;

	return AL58263_PWM_CLOCKS * MSEC_PER_SEC / hz + 1;
}

/* Whether the chips may still show the frame before the last, until their PWM period ends */
bool al58263_frame_may_wait(const struct al58263 *al)
{
	return !(al->options & AL58263_MANUAL_SYNC) &&
	       ktime_ms_delta(ktime_get(), al->sent) <= al58263_period_ms(al);
}

/*
 * The chips count data latches to know which output is next, and only a global latch
 * restarts that count at OUT15. A global latch with zeros darkens one output until the
 * frame follows. A whole frame darkens none, but shows on the wrong outputs if the
 * count was indeed wrong; so that is used only where the picture must be kept.
 */
static int al58263_get_in_step(struct al58263 *al)
{
	bool kept = al->kept;

	al->kept = false;
	al->in_step = true;

	if (kept)
		return al58263_send_frame(al);

	return al58263_send_all(al, 0, al->reach, AL58263_GLOBAL_LATCH);
}

static int al58263_load(struct al58263 *al, const struct ledarray_target *target)
{
	struct ledarray *la = &al->la;
	u8 gain = al->plain_gain;
	bool send;
	int ret;

	ret = al58263_wake(al);
	if (ret)
		return ret;

	if (la->resistor_ohms)
		gain = al58263_gain_at_most(la->resistor_ohms, target->current_ua);

	send = target->changed || al->resend || !al->loaded || !al->in_step;
	al->resend = false;

	/*
	 * The current falls before the levels change, and rises after. A command acts
	 * at once, so the frame before a rise must not wait for the PWM period's end.
	 */
	al->at_once = gain > al->gain && !(al->options & AL58263_MANUAL_SYNC) &&
		      (send || al58263_frame_may_wait(al));
	if (!al->loaded || gain < al->gain || al->at_once)
		ret = al58263_send_command(al, min(gain, al->gain));

	if (!ret && !al->in_step)
		ret = al58263_get_in_step(al);
	if (!ret && (send || al->at_once))
		ret = al58263_send_frame(al);

	al->at_once = false;
	if (!ret && gain != al->gain)
		ret = al58263_send_command(al, gain);

	al->loaded = true;

	return ret;
}

/* A frame may show only when the PWM period ends; once GCK has stopped it never would. */
static void al58263_await_frame(struct al58263 *al)
{
	/* The chips take the frame only as LAT falls. */
	al58263_link_idle(al->link);
	msleep(min_t(unsigned int, al58263_period_ms(al), MSEC_PER_SEC));
}

static int al58263_sleep(struct al58263 *al)
{
	int ret;

	al58263_await_frame(al);

	ret = al58263_link_pulse(al->link, AL58263_SLEEP, al->reach);
	if (ret)
		return ret;

	al->state = AL58263_ASLEEP;

	return al58263_run_clock(al, false);
}

/* Trying a shorted channel takes as long as three checks, and gets at most 5% of the time. */
static unsigned int al58263_retry_ms(const struct al58263 *al)
{
	return max_t(u32, LEDARRAY_CHECK_MS, al->la.check_us / USEC_PER_MSEC * 3 * 20);
}

int al58263_update(struct ledarray *la, const struct ledarray_target *target)
{
	struct al58263 *al = to_al58263(la);
	unsigned int lane, chip;
	int ret;

	al->words = target->words;
	kvfree(al->recalled);
	al->recalled = NULL;

	/* A lane of the wrong length is reported as offline, but still driven. */
	for_each_set_bit(lane, &al->miscounted, AL58263_MAX_LANES)
		for (chip = 0; chip < al->chips; chip++)
			ledarray_report_chip(la, LEDARRAY_FAULT_OFFLINE, lane * al->chips + chip);

	/* Only a check retries a shorted channel, so force one in standby or with checks off. */
	if (target->last) {
		al->detect = NULL;
	} else if (target->withheld) {
		al->retry_wanted = true;
		ledarray_check_within(la, al58263_retry_ms(al));
	}

	if (target->standby && al->state == AL58263_ASLEEP)
		return 0;

	ret = al58263_load(al, target);
	if (!ret && target->standby)
		ret = al58263_sleep(al);
	else if (!ret && target->last && al58263_frame_may_wait(al))
		al58263_await_frame(al);

	return al58263_end(al, ret);
}
