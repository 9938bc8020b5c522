// SPDX-License-Identifier: GPL-2.0-only
/*
 * Awinic AW21036: sharing the one breathing engine.
 *
 * The engine sets the duty of whole groups, and each channel's COL still scales
 * its current. So LEDs of any colour can share it, and of any brightness too as
 * long as all go down to 0.
 */

#include <linux/bitfield.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "../core/level.h"
#include "aw21036.h"

#define AW21036_MAX_REPEAT	4095
#define AW21036_BREATHING	(AW21036_RAMPE | AW21036_PATMD | AW21036_PATEN)

static bool aw21036_has_neighbour(const struct ledarray_led *led)
{
	unsigned int channel, i;

	for (channel = 0; channel < AW21036_CHANNELS; channel++) {
		if (ledarray_led_of(led->la, channel) != led)
			continue;

		for (i = 0; i < LEDARRAY_TRIPLE; i++) {
			const struct ledarray_led *other =
				ledarray_led_of(led->la, rounddown(channel, LEDARRAY_TRIPLE) + i);

			if (other && other != led)
				return true;
		}
	}

	return false;
}

static int aw21036_compile_program(struct aw21036_breath *breath,
				   const struct ledarray_program *program, bool closely)
{
	int ret = aw21036_compile(breath, program->steps, program->len, closely);

	if (!program->repeat)
		breath->timing.ends_on = false;

	return ret;
}

static bool aw21036_can_share(const struct aw21036_breath *breath, u32 repeat,
			      const struct ledarray_program *with)
{
	struct aw21036_breath other;

	return !aw21036_compile_program(&other, with, false) && repeat == with->repeat &&
	       !memcmp(&breath->timing, &other.timing, sizeof(other.timing)) &&
	       breath->low == other.low && (!breath->low || breath->high == other.high);
}

int aw21036_accept(const struct ledarray_led *led, struct ledarray_program *program)
{
	const struct ledarray_led *other;
	struct aw21036_breath breath;
	int ret;

	if (program->delay_ms || program->repeat > AW21036_MAX_REPEAT)
		return -EINVAL;

	ret = aw21036_compile_program(&breath, program,
				      program->kind != LEDARRAY_PROGRAM_HW_PATTERN);
	if (ret)
		return ret;

	if (aw21036_has_neighbour(led))
		return -EBUSY;

	list_for_each_entry(other, &led->la->leds, link) {
		if (other == led || other->wanted.source != LEDARRAY_SOURCE_PROGRAM)
			continue;
		if (!aw21036_can_share(&breath, program->repeat, other->wanted.program))
			return -EBUSY;

		/* Join in where it is; a restart would disturb the others. */
		program->start = other->wanted.program->start;
	}

	aw21036_round_steps(&breath, program->steps, program->len);
	program->period_ms = breath.period_ms;

	return 0;
}

/* Find the engine's members, and give them the factors for their own registers. */
void aw21036_plan_engine(struct aw21036_engine *engine, struct ledarray_triple *groups)
{
	unsigned int g, i;
	u8 high = 0;

	engine->members = 0;

	for (g = 0; g < AW21036_GROUPS; g++) {
		if (!groups[g].led || groups[g].led->target.source != LEDARRAY_SOURCE_PROGRAM)
			continue;

		engine->members |= BIT(g);
		if (groups[g].brightness > high) {
			high = groups[g].brightness;
			engine->program = groups[g].led->target.program;
		}
	}
	if (!engine->members)
		return;

	aw21036_compile_program(&engine->breath, engine->program, false);

	for_each_set_bit(g, &engine->members, AW21036_GROUPS) {
		for (i = 0; i < LEDARRAY_TRIPLE; i++)
			groups[g].color[i] = ledarray_rescale(groups[g].color[i], high,
							      groups[g].brightness);

		/* Shown only for a moment, on the way in. */
		groups[g].brightness = engine->breath.low;
	}
}

/* After a loss the engine starts a cycle afresh, but with only the count that is left. */
static u32 aw21036_repeats_left(const struct ledarray_program *program)
{
	u64 done = div_u64(ktime_ms_delta(ktime_get(), program->start), program->period_ms);

	return program->repeat ? program->repeat - min_t(u64, done, program->repeat - 1) : 0;
}

void aw21036_set_engine(struct aw21036 *aw, const struct aw21036_engine *engine)
{
	const struct aw21036_timing *timing = &engine->breath.timing;
	struct ledarray_regs *regs = &aw->regs;
	u32 repeat;

	ledarray_regs_set(regs, AW21036_FADEH, engine->breath.high);
	ledarray_regs_set(regs, AW21036_FADEL, engine->breath.low);

	if (ledarray_regs_holds(regs, AW21036_PATCFG, AW21036_BREATHING) &&
	    aw->started == engine->program->start && !memcmp(&aw->timing, timing, sizeof(*timing)))
		return;

	repeat = aw21036_repeats_left(engine->program);

	ledarray_regs_set(regs, AW21036_PATT0,
			  FIELD_PREP(AW21036_RAMP_TIME, timing->code[AW21036_RISE]) |
			  FIELD_PREP(AW21036_HOLD_TIME, timing->code[AW21036_ON]));
	ledarray_regs_set(regs, AW21036_PATT1,
			  FIELD_PREP(AW21036_RAMP_TIME, timing->code[AW21036_FALL]) |
			  FIELD_PREP(AW21036_HOLD_TIME, timing->code[AW21036_OFF]));
	ledarray_regs_set(regs, AW21036_PATT2,
			  FIELD_PREP(AW21036_LE, timing->ends_on) |
			  FIELD_PREP(AW21036_LB, timing->first) |
			  FIELD_PREP(AW21036_RPT_HIGH, repeat >> BITS_PER_BYTE));
	ledarray_regs_set(regs, AW21036_PATT3, repeat);
	ledarray_regs_barrier(regs);

	ledarray_regs_set(regs, AW21036_PATCFG, AW21036_BREATHING);
	ledarray_regs_strobe(regs, AW21036_PATGO, 0);
	ledarray_regs_strobe(regs, AW21036_PATGO, AW21036_RUN);

	aw->started = engine->program->start;
	aw->timing = *timing;
}
