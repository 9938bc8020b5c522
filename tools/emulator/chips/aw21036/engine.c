// SPDX-License-Identifier: GPL-2.0-only
/* The AW21036's pattern controller: a brightness as a function of time. */
#include <linux/bitfield.h>
#include <linux/math64.h>
#include <linux/minmax.h>

#include "engine.h"

/* How finely the history follows a ramp */
#define AW_STEP_NS	(10 * NSEC_PER_MSEC)
/* A height is a position between FADEL, at 0, and FADEH, at this value. */
#define AW_TOP		1000000

static bool aw_is_ramp(enum aw_phase phase)
{
	return phase == AW_RISE || phase == AW_FALL;
}

static void aw_enter(struct aw_engine *engine, enum aw_phase phase, ktime_t when)
{
	static const u16 ms[] = {
		0, 130, 260, 380, 510, 770, 1040, 1600,
		2100, 2600, 3100, 4200, 5200, 6200, 7300, 8300,
	};
	u8 times = engine->regs[phase < AW_FALL ? AW_PATT0 : AW_PATT1];
	u64 nominal_ms = aw_is_ramp(phase) ? ms[times >> 4] : ms[times & 0x0f] ?: 40;

	engine->phase = phase;
	engine->began = when;
	engine->length_ns = div_u64(nominal_ms * NSEC_PER_MSEC * 100 * AW_RESET_PWM_HZ,
				    engine->clock_percent * engine->pwm_hz);
}

static ktime_t aw_phase_end(const struct aw_engine *engine)
{
	if (engine->mode != AW_ENGINE_RUNNING && !aw_is_ramp(engine->phase))
		return KTIME_MAX;

	return ktime_add_ns(engine->began, engine->length_ns);
}

static int aw_height(const struct aw_engine *engine, ktime_t when)
{
	int done = AW_TOP;

	if (aw_is_ramp(engine->phase) && engine->regs[AW_PATCFG] & AW_RAMPE)
		done = div64_u64((when - engine->began) * AW_TOP, engine->length_ns);

	return engine->phase < AW_FALL ? done : AW_TOP - done;
}

/* Returns true if the pattern is over with the phase that is ending. */
static bool aw_count_loop(struct aw_engine *engine)
{
	u8 control = engine->regs[AW_PATT2];
	unsigned int repeats = FIELD_GET(AW_RPT_HIGH, control) << 8 | engine->regs[AW_PATT3];

	if (engine->phase != (control & AW_LE ? AW_RISE : AW_FALL))
		return false;

	return ++engine->loops >= repeats && repeats;
}

/* Passes the phases that have ended, ramps of no length too: aw_height() divides by it. */
static void aw_advance(struct aw_engine *engine, ktime_t now)
{
	for (ktime_t end = aw_phase_end(engine); end <= now; end = aw_phase_end(engine)) {
		enum aw_phase next = (engine->phase + 1) % AW_PHASES;

		if (engine->mode == AW_ENGINE_RUNNING && aw_count_loop(engine)) {
			engine->mode = AW_ENGINE_ENDED;
			engine->regs[AW_PATGO] |= AW_ENDFLG;
			if (engine->ends_low)
				next = AW_OFF;
		}
		aw_enter(engine, next, end);
	}
}

static void aw_follow_switch(struct aw_engine *engine, ktime_t now)
{
	bool on = engine->regs[AW_PATCFG] & AW_SWITCH;
	int height = aw_height(engine, now);
	u64 done = on ? height : AW_TOP - height;

	if (!(engine->regs[AW_PATCFG] & AW_RAMPE)) {
		aw_enter(engine, on ? AW_ON : AW_OFF, now);
	} else if (on != (engine->phase < AW_FALL)) {
		/* A ramp that is turned round goes back from where it had got to. */
		aw_enter(engine, on ? AW_RISE : AW_FALL, now);
		engine->began -= div_u64(done * engine->length_ns, AW_TOP);
		aw_advance(engine, now);
	}
}

/* RUN has gone from 0 to 1 on an active chip. Follow with aw_engine_update(). */
void aw_engine_start(struct aw_engine *engine, ktime_t now)
{
	if (~engine->regs[AW_PATCFG] & (AW_PATEN | AW_PATMD))
		return;

	engine->mode = AW_ENGINE_RUNNING;
	engine->loops = 0;
	engine->starts++;
	engine->regs[AW_PATGO] &= ~AW_ENDFLG;
	aw_enter(engine, FIELD_GET(AW_LB, engine->regs[AW_PATT2]), now);
}

/* Advances the pattern to @now, and then applies any change of PATCFG or of @active. */
void aw_engine_update(struct aw_engine *engine, ktime_t now, bool active)
{
	u8 config = engine->regs[AW_PATCFG];
	bool enabled = active && config & AW_PATEN;

	aw_advance(engine, now);

	if (enabled && !(config & AW_PATMD)) {
		engine->mode = AW_ENGINE_MANUAL;
		aw_follow_switch(engine, now);
	} else if (!enabled || engine->mode == AW_ENGINE_MANUAL) {
		engine->mode = AW_ENGINE_OFF;
		aw_enter(engine, AW_OFF, now);
	}

	engine->regs[AW_PATGO] &= config & AW_PATMD ? ~AW_STATE : AW_RUN;
	if (engine->mode == AW_ENGINE_RUNNING)
		engine->regs[AW_PATGO] |= AW_STATE;
}

/* @when must be in the present phase. An engine that is off gives FADEL, as group mode needs. */
u8 aw_engine_level(const struct aw_engine *engine, ktime_t when)
{
	int height = aw_height(engine, when);

	return (engine->high * height + engine->low * (AW_TOP - height) + AW_TOP / 2) / AW_TOP;
}

ktime_t aw_engine_last_step(const struct aw_engine *engine, ktime_t now)
{
	return engine->began + div_u64(now - engine->began, AW_STEP_NS) * AW_STEP_NS;
}

/* Returns KTIME_MAX if the level is to stay as it is. */
ktime_t aw_engine_next_step(const struct aw_engine *engine, ktime_t now)
{
	/* Unless the clock is nominal, a ramp may end between two steps. */
	if (aw_is_ramp(engine->phase))
		return min(aw_engine_last_step(engine, now) + AW_STEP_NS, aw_phase_end(engine));

	return aw_phase_end(engine);
}
