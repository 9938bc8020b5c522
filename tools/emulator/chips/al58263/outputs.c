// SPDX-License-Identifier: GPL-2.0-only
/* The outputs of an AL58263 chain: their currents, their PWM period and their comparators. */
#include <linux/bitfield.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "al58263.h"

#define CHAIN_SCALE_UV		13450000
#define CHAIN_RATED_UA		55000
/* The data sheet gives no figure for an unguarded short on REXT. */
#define CHAIN_RUNAWAY_UA	100000
#define CHAIN_TEST_UA		100
#define CHAIN_LOW_MV		300

/* A PWM period, in edges of GCK: both count. */
#define CHAIN_PERIOD_EDGES	65536

/* Currents */

static bool chain_chip_is_dark(const struct chain *chain, const struct chain_chip *chip)
{
	/* The watchdog looks at the pin, whichever clock is in use. */
	bool needs_gck = !(chip->command & CHAIN_CMD_INTERNAL_GCK) ||
			 chip->command & CHAIN_CMD_WATCHDOG;

	if (chip->mode == CHAIN_SLEEP || chip->rext == CHAIN_REXT_OPEN)
		return true;
	if (chip->rext == CHAIN_REXT_SHORT && !(chip->command & CHAIN_CMD_NO_REXT_GUARD))
		return true;

	return needs_gck && !chain->gck.hz;
}

static u32 chain_current_ua(const struct chain *chain, const struct chain_chip *chip)
{
	u64 d = FIELD_GET(CHAIN_CMD_DA, chip->command);

	if (chip->drive == CHAIN_DRIVE_TEST)
		return CHAIN_TEST_UA;
	if (chip->drive == CHAIN_DRIVE_OFF || chain_chip_is_dark(chain, chip))
		return 0;
	if (chip->rext == CHAIN_REXT_SHORT)
		return CHAIN_RUNAWAY_UA;

	if (chip->command & CHAIN_CMD_HC)
		return DIV64_U64_ROUND_CLOSEST(CHAIN_SCALE_UV * (3 * d + 33) * (1000 - d),
					       65ULL * 1000 * chain->rext_ohms);

	return DIV64_U64_ROUND_CLOSEST(CHAIN_SCALE_UV * (3 * d + 32) * (10000 - 6 * d),
				       256ULL * 10000 * chain->rext_ohms);
}

void chain_update_outputs(struct chain *chain)
{
	u32 max_ua = 0;

	emu_model_begin_event(&chain->model);
	for (unsigned int n = 0; n < chain->count; n++) {
		const struct chain_chip *chip = &chain->chips[n];
		u32 current_ua = chain_current_ua(chain, chip);

		for (unsigned int i = 0; i < CHAIN_OUTPUTS; i++) {
			u16 value = chip->drive == CHAIN_DRIVE_TEST ? U16_MAX : chip->image[i];
			unsigned int channel = n * CHAIN_OUTPUTS + i;
			u32 driven_ua = value ? current_ua : 0;

			max_ua = max(max_ua, driven_ua);
			emu_model_set_output(&chain->model, channel,
					     emu_led_current_ua(&chain->leds, channel, driven_ua),
					     DIV_ROUND_CLOSEST_ULL(value * 1000000ULL, U16_MAX));
		}
	}

	if (max_ua > CHAIN_RATED_UA && !chain->overload_reported)
		emu_violation(&chain->model.node, "output at %u uA, above the rated %u uA", max_ua,
			      CHAIN_RATED_UA);
	chain->overload_reported = max_ua > CHAIN_RATED_UA;
}

/* Comparators */

/* Returns the outputs of chip @n that fail an open, short, smart or ground detection. */
u16 chain_failed_outputs(const struct chain *chain, unsigned int n, enum chain_detection kind)
{
	static const u16 thresholds_mv[] = { 2000, 3000, 4000, 4500 };
	const struct chain_chip *chip = &chain->chips[n];
	int short_mv = thresholds_mv[FIELD_GET(CHAIN_CMD_SHORT, chip->command)];
	u16 low = chip->grounded, high = 0, floating = 0;

	for (unsigned int i = 0; i < CHAIN_OUTPUTS; i++) {
		int mv = emu_led_sink_mv(&chain->leds, n * CHAIN_OUTPUTS + i, CHAIN_TEST_UA);

		floating |= (mv == 0) << i;
		low |= (mv < CHAIN_LOW_MV) << i;
		high |= (mv > short_mv) << i;
	}
	high &= ~chip->grounded;

	switch (kind) {
	case CHAIN_DETECT_OPEN:
		return low;
	case CHAIN_DETECT_SHORT:
		return high;
	case CHAIN_DETECT_GROUND:
		/* The sinks are off, so nothing drives an output whose LED does not conduct. */
		return chip->grounded | (chain->option[CHAIN_OPEN_READS_GROUNDED] ? floating : 0);
	default:
		return low | high;
	}
}

/* DCK has risen, which ends the detection time. */
void chain_end_test(struct chain *chain)
{
	for (unsigned int n = 0; n < chain->count; n++)
		chain->chips[n].drive = CHAIN_DRIVE_IMAGE;

	chain->testing = false;
	chain_update_outputs(chain);
}

/* The PWM period */

static u32 chain_gck_hz(const struct chain *chain, const struct chain_chip *chip)
{
	if (!chain->powered || chip->mode == CHAIN_SLEEP)
		return 0;

	return chip->command & CHAIN_CMD_INTERNAL_GCK ? chain->oscillator_hz : chain->gck.hz;
}

static u64 chain_edges_ns(unsigned int edges, u32 hz)
{
	return div_u64((u64)edges * (NSEC_PER_SEC / 2), hz);
}

void chain_show_next(struct chain_chip *chip)
{
	if (chip->waiting)
		memcpy(chip->image, chip->next, sizeof(chip->image));
	chip->waiting = false;
}

/* Follow with chain_schedule(). */
void chain_restart_period(struct chain_chip *chip)
{
	chip->pwm = (struct chain_pwm){ .edges_left = CHAIN_PERIOD_EDGES };
}

/* Moves a running counter on to the period that @now is in. */
static void chain_skip_periods(struct chain_pwm *pwm, s64 now)
{
	u64 period_ns;

	if (!pwm->hz || now < pwm->ends)
		return;

	period_ns = chain_edges_ns(CHAIN_PERIOD_EDGES, pwm->hz);
	pwm->ends += (div64_u64(now - pwm->ends, period_ns) + 1) * period_ns;
}

static void chain_set_rate(struct chain_pwm *pwm, s64 now, u32 hz)
{
	if (pwm->hz)
		pwm->edges_left = div_u64((pwm->ends - now) * pwm->hz, NSEC_PER_SEC / 2) ?: 1;
	if (hz)
		pwm->ends = now + chain_edges_ns(pwm->edges_left, hz);
	pwm->hz = hz;
}

/* Shows the waiting frames that are due. Call before changing a frame, a clock or a mode. */
void chain_catch_up(struct chain *chain, s64 now)
{
	if (now < chain->frame_due)
		return;

	for (unsigned int n = 0; n < chain->count; n++) {
		struct chain_chip *chip = &chain->chips[n];

		if (chip->pwm.hz && now >= chip->pwm.ends)
			chain_show_next(chip);
	}

	chain_schedule(chain, now);
	chain_update_outputs(chain);
}

/* Must follow a global latch, and any change to the clock that a chip counts. */
void chain_schedule(struct chain *chain, s64 now)
{
	chain->frame_due = S64_MAX;
	for (unsigned int n = 0; n < chain->count; n++) {
		struct chain_chip *chip = &chain->chips[n];
		u32 hz = chain_gck_hz(chain, chip);

		chain_skip_periods(&chip->pwm, now);
		if (hz != chip->pwm.hz)
			chain_set_rate(&chip->pwm, now, hz);
		if (hz && chip->waiting)
			chain->frame_due = min(chain->frame_due, chip->pwm.ends);
	}

	if (chain->frame_due != S64_MAX)
		hrtimer_start(&chain->timer, chain->frame_due - now, HRTIMER_MODE_REL);
}

enum hrtimer_restart chain_timer(struct hrtimer *timer)
{
	struct chain *chain = container_of(timer, struct chain, timer);

	scoped_guard(spinlock_irqsave, &chain->model.node.board->lock) {
		s64 now = emu_time_ns();

		/* The timer's clock is coarser than emu_time_ns(), so it can fire early. */
		if (now < chain->frame_due)
			chain_schedule(chain, now);
		chain_catch_up(chain, now);
	}

	return HRTIMER_NORESTART;
}
