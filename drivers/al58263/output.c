// SPDX-License-Identifier: GPL-2.0-only
/* Diodes AL58263: commands, frames and sleep. */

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

/* Every talk with the chain ends here. */
int al58263_end(struct al58263 *al, int error)
{
	al58263_link_idle(al->link);
	if (error)
		al->state = AL58263_UNKNOWN;

	return error;
}

/* Chips beyond those described must get a command and darkness too, not leftovers. */
static unsigned int al58263_reach(const struct al58263 *al)
{
	return max(al->chips, al->found);
}

/* The same word to @count chips */
static int al58263_send_all(struct al58263 *al, u16 word, unsigned int count,
			    enum al58263_instruction instruction)
{
	int ret = 0;

	memset16((u16 *)al->fill, (__force u16)cpu_to_be16(word),
		 min(count, AL58263_SCRATCH_WORDS));

	while (!ret && count) {
		unsigned int now = min(count, AL58263_SCRATCH_WORDS);

		count -= now;
		ret = al58263_link_send(al->link, al->fill, now * sizeof(*al->fill),
					count ? AL58263_NO_LATCH : instruction);
	}

	return ret;
}

static int al58263_send_command(struct al58263 *al, u8 gain)
{
	al->gain = gain;

	return al58263_send_all(al, al58263_command(al), al58263_reach(al), AL58263_WRITE_COMMAND);
}

static int al58263_send_train(struct al58263 *al, unsigned int output,
			      enum al58263_instruction instruction)
{
	int ret;

	ret = al58263_send_all(al, 0, al58263_reach(al) - al->chips, AL58263_NO_LATCH);
	if (ret)
		return ret;

	al58263_pack_train(al->fill, al->words, al->chips, output);

	return al58263_link_send(al->link, al->fill, al->chips * sizeof(*al->fill), instruction);
}

/*
 * Mode 0 ends with the global latch on OUT0's words. Mode 1 latches those as
 * data too, which leaves room for the command to go between the data and their
 * showing: a chip that was reset meanwhile cannot then light at its own gain.
 * The zeros are for one that missed the command, and so takes them as OUT15.
 */
static int al58263_send_frame(struct al58263 *al)
{
	bool guarded = al->options & AL58263_MODE_1;
	int output, ret = 0;

	for (output = AL58263_OUTPUTS - 1; !ret && output >= 0; output--)
		ret = al58263_send_train(al, output, output || guarded ? AL58263_DATA_LATCH :
									 AL58263_GLOBAL_LATCH);

	if (!ret && guarded)
		ret = al58263_send_command(al, al->gain) ?:
		      al58263_send_all(al, 0, al58263_reach(al), AL58263_GLOBAL_LATCH);

	if (!ret && al->options & AL58263_COUNTER_RESET)
		ret = al58263_link_clock(al->link, AL58263_RESET_COUNTER, true);

	al->frames++;

	return ret;
}

/*
 * Only a global latch makes the chips count outputs from the top again. One of
 * zeros darkens an output until the frame follows. A whole frame darkens none,
 * but shows on the wrong outputs if the chips were indeed out of step.
 */
static int al58263_get_in_step(struct al58263 *al)
{
	bool kept = al->kept;

	al->kept = false;
	al->in_step = true;

	if (kept)
		return al58263_send_frame(al);

	return al58263_send_all(al, 0, al58263_reach(al), AL58263_GLOBAL_LATCH);
}

static int al58263_load(struct al58263 *al, const struct ledarray_target *target)
{
	struct ledarray *la = &al->la;
	u8 gain = AL58263_GAIN_POWER_ON;
	bool changed = target->changed;
	int ret;

	ret = al58263_wake(al);
	if (ret)
		return ret;

	if (la->resistor_ohms)
		gain = al58263_gain_at_most(la->resistor_ohms, target->current_ua);

	/* The current falls before the levels change, and rises after. */
	if (!al->loaded || gain < al->gain)
		ret = al58263_send_command(al, min(gain, al->gain));

	if (!ret && !al->in_step) {
		ret = al58263_get_in_step(al);
		changed = true;
	}

	if (!ret && (changed || !al->loaded))
		ret = al58263_send_frame(al);
	if (!ret && gain != al->gain)
		ret = al58263_send_command(al, gain);

	al->loaded = true;

	return ret;
}

static int al58263_sleep(struct al58263 *al)
{
	unsigned long hz = clk_get_rate(al->gck) ?: AL58263_OWN_GCK_HZ;
	int ret;

	/* The dark frame may show only when the PWM period ends; without GCK it never would. */
	msleep(min_t(unsigned long, AL58263_PWM_CLOCKS * MSEC_PER_SEC / hz + 1, MSEC_PER_SEC));

	ret = al58263_link_pulse(al->link, AL58263_SLEEP, al58263_reach(al));
	if (ret)
		return ret;

	al->state = AL58263_ASLEEP;

	return al58263_run_clock(al, false);
}

int al58263_update(struct ledarray *la, const struct ledarray_target *target)
{
	struct al58263 *al = to_al58263(la);
	int ret;

	al->words = target->words;
	kvfree(al->recalled);
	al->recalled = NULL;

	/* Whatever part of it there is, is still driven. */
	if (al->found != al->chips)
		ledarray_report(la, LEDARRAY_FAULT_OFFLINE);

	if (target->standby && al->state == AL58263_ASLEEP)
		return 0;

	ret = al58263_load(al, target);
	if (!ret && target->standby)
		ret = al58263_sleep(al);

	return al58263_end(al, ret);
}

void al58263_recall(struct ledarray *la, unsigned int channel, u16 *brightness, u16 *color)
{
	const u16 *recalled = to_al58263(la)->recalled;

	*brightness = recalled ? recalled[channel] : 0;
	*color = U16_MAX;
}
