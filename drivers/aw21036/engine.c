// SPDX-License-Identifier: GPL-2.0-only
/*
 * Awinic AW21036: sharing the one breathing engine.
 *
 * The engine sets the duty of whole groups, and each channel's COL still scales
 * its current. So LEDs of any colour can share it, and of any brightness too as
 * long as all go down to 0. It can start only at the beginning of a phase. Until
 * then, and on LEDs that cannot have the engine, the core plays the pattern.
 */

#include <linux/bitfield.h>
#include <linux/math64.h>
#include <linux/string.h>

#include "../core/level.h"
#include "aw21036.h"

#define AW21036_MAX_REPEAT	4095
/* How far into a phase the engine may still start it; it then runs that much behind. */
#define AW21036_LATE_MS		20

/* Whether the LED on a channel has its groups to itself */
static bool aw21036_alone(const struct ledarray *la, unsigned int channel)
{
	const struct fwnode_handle *led = ledarray_node_of(la, channel);
	unsigned int i, j;

	for (i = 0; led && i < AW21036_CHANNELS; i++) {
		if (ledarray_node_of(la, i) != led)
			continue;

		for (j = 0; j < LEDARRAY_TRIPLE; j++) {
			const struct fwnode_handle *other =
				ledarray_node_of(la, rounddown(i, LEDARRAY_TRIPLE) + j);

			if (other && other != led)
				return false;
		}
	}

	return led;
}

int aw21036_fit(struct ledarray *la, unsigned int channel, struct ledarray_pattern *pattern)
{
	struct aw21036_breath breath;
	bool alone;

	if (pattern->repeat > AW21036_MAX_REPEAT ||
	    aw21036_compile(&breath, pattern->steps, pattern->len,
			    pattern->kind != LEDARRAY_HW_PATTERN))
		return -EINVAL;

	/* Round a blink if any LED can use the engine, so that all blinks stay in step with it. */
	alone = aw21036_alone(la, channel);
	for (channel = 0; pattern->kind == LEDARRAY_BLINK && channel < AW21036_CHANNELS; channel++)
		alone = alone || aw21036_alone(la, channel);
	if (!alone)
		return -EBUSY;

	aw21036_describe(&breath, pattern);

	return 0;
}

static void aw21036_compile_fitted(struct aw21036_breath *breath,
				   const struct ledarray_pattern *pattern)
{
	aw21036_compile(breath, pattern->steps, pattern->len, false);
	breath->timing.ends_on = pattern->repeat && pattern->final == breath->high;
}

static bool aw21036_in_step(const struct ledarray_pattern *a, const struct ledarray_pattern *b)
{
	return a && a->kind == b->kind && a->start == b->start && a->repeat == b->repeat &&
	       a->period_ms == b->period_ms;
}

/*
 * Add to @engine->members every group that is in step with the engine's pattern. Returns
 * false if one cannot join, since the chip's clock would drift away from it. The
 * exception is the last update before a suspend or shutdown: the core stops playing then,
 * so some members are better than none.
 */
static bool aw21036_gather(struct aw21036_engine *engine, const struct ledarray_target *target,
			   const struct ledarray_triple *groups, u8 *peaks)
{
	struct aw21036_breath *breath = &engine->breath, own;
	unsigned int channel;

	aw21036_compile_fitted(breath, engine->pattern);

	for (channel = 0; channel < AW21036_CHANNELS; channel++) {
		const struct ledarray_pattern *pattern = ledarray_pattern_of(target, channel);
		unsigned int g = channel / LEDARRAY_TRIPLE;

		if (!aw21036_in_step(pattern, engine->pattern) || engine->members & BIT(g))
			continue;

		aw21036_compile_fitted(&own, pattern);
		if (!groups[g].led || memcmp(&own.timing, &breath->timing, sizeof(own.timing)) ||
		    own.low != breath->low || (own.low && own.high != breath->high)) {
			if (target->last && pattern != engine->pattern)
				continue;

			return false;
		}

		engine->members |= BIT(g);
		breath->high = max(breath->high, own.high);
		peaks[g] = own.high;
	}

	return true;
}

/* Whether the engine plays its pattern already, or could start now */
static bool aw21036_can_play(const struct aw21036 *aw, struct aw21036_engine *engine,
			     const struct ledarray_target *target)
{
	const struct ledarray_pattern *pattern = engine->pattern;
	const struct aw21036_timing *timing = &engine->breath.timing;
	ktime_t now = target->now;
	unsigned int i;
	u64 done;
	u32 into;

	engine->running = aw21036_enabled(aw) && aw->started == pattern->start &&
			  ledarray_regs_holds(&aw->regs, AW21036_PATCFG, AW21036_BREATHING) &&
			  !memcmp(&aw->timing, timing, sizeof(*timing));
	if (engine->running)
		return true;

	done = div_u64_rem(ktime_ms_delta(now, pattern->start), pattern->period_ms, &into);
	if (now < pattern->start || (pattern->repeat && done >= pattern->repeat))
		return false;

	engine->repeat = pattern->repeat ? pattern->repeat - done : 0;

	/* Find the current phase. The engine counts repeats correctly only from the first one. */
	i = pattern->repeat ? 0 : AW21036_PHASES - 1;
	while (pattern->steps[i].start_ms > into)
		i--;
	engine->phase = (timing->first + i) % AW21036_PHASES;

	return target->last || into - pattern->steps[i].start_ms <= AW21036_LATE_MS;
}

/*
 * A pattern's priority for the engine: hw_pattern, then the controller's pattern, then a
 * blink. Among equals, the one that is already running wins.
 */
static unsigned int aw21036_claim(const struct aw21036_engine *engine)
{
	return engine->members ? 2 * engine->pattern->kind + engine->running : 0;
}

/*
 * Choose what the engine plays, and scale each member's colour from the engine's peak to
 * its own.
 */
void aw21036_plan_engine(struct aw21036 *aw, const struct ledarray_target *target,
			 struct aw21036_engine *engine, struct ledarray_triple *groups)
{
	unsigned long seen = 0, staying = aw->breathing ? aw21036_members(aw) : 0;
	unsigned int channel, g, i;
	u8 peaks[AW21036_GROUPS];

	for (channel = 0; channel < AW21036_CHANNELS; channel++) {
		struct aw21036_engine rival = { .pattern = ledarray_pattern_of(target, channel) };

		if (!rival.pattern || seen & BIT(channel / LEDARRAY_TRIPLE))
			continue;

		if (aw21036_gather(&rival, target, groups, peaks) &&
		    aw21036_can_play(aw, &rival, target) &&
		    aw21036_claim(&rival) > aw21036_claim(engine))
			*engine = rival;
		seen |= rival.members;
	}

	for_each_set_bit(g, &engine->members, AW21036_GROUPS) {
		for (i = 0; i < LEDARRAY_TRIPLE; i++)
			groups[g].color[i] = ledarray_rescale(groups[g].color[i],
							      engine->breath.high, peaks[g]);

		/*
		 * A member's own BR shows only until it has joined, so keep that value
		 * and save the write.
		 */
		if (!(staying & BIT(g)))
			aw->parked[g] = groups[g].brightness;
		groups[g].brightness = aw->parked[g];
	}
}

void aw21036_set_engine(struct aw21036 *aw, const struct aw21036_engine *engine)
{
	const struct aw21036_timing *timing = &engine->breath.timing;
	struct ledarray_regs *regs = &aw->regs;

	ledarray_regs_set(regs, AW21036_FADEH, engine->breath.high);
	ledarray_regs_set(regs, AW21036_FADEL, engine->breath.low);

	if (engine->running) {
		aw21036_latch(aw);
		return;
	}

	ledarray_regs_set(regs, AW21036_PATT0,
			  FIELD_PREP(AW21036_RAMP_TIME, timing->code[AW21036_RISE]) |
			  FIELD_PREP(AW21036_HOLD_TIME, timing->code[AW21036_ON]));
	ledarray_regs_set(regs, AW21036_PATT1,
			  FIELD_PREP(AW21036_RAMP_TIME, timing->code[AW21036_FALL]) |
			  FIELD_PREP(AW21036_HOLD_TIME, timing->code[AW21036_OFF]));
	ledarray_regs_set(regs, AW21036_PATT2,
			  FIELD_PREP(AW21036_LE, timing->ends_on) |
			  FIELD_PREP(AW21036_LB, engine->phase) |
			  FIELD_PREP(AW21036_RPT_HIGH, engine->repeat >> BITS_PER_BYTE));
	ledarray_regs_set(regs, AW21036_PATT3, engine->repeat);
	aw21036_latch(aw);

	ledarray_regs_set(regs, AW21036_PATCFG, AW21036_BREATHING);
	ledarray_regs_strobe(regs, AW21036_PATGO, 0);
	ledarray_regs_strobe(regs, AW21036_PATGO, AW21036_RUN);

	aw->started = engine->pattern->start;
	aw->timing = *timing;
}
