/* SPDX-License-Identifier: GPL-2.0-only */
/* The AW21036's pattern controller, as the rest of its model sees it. */
#ifndef LEDARRAY_EMULATOR_AW21036_ENGINE_H
#define LEDARRAY_EMULATOR_AW21036_ENGINE_H

#include <linux/bits.h>
#include <linux/ktime.h>
#include <linux/types.h>

#define AW_PATCFG		0xa0
#define   AW_SWITCH		BIT(3)
#define   AW_RAMPE		BIT(2)
#define   AW_PATMD		BIT(1)
#define   AW_PATEN		BIT(0)
#define AW_PATGO		0xa1
#define   AW_ENDFLG		BIT(2)
#define   AW_STATE		BIT(1)
#define   AW_RUN		BIT(0)
#define AW_PATT0		0xa2
#define AW_PATT1		0xa3
#define AW_PATT2		0xa4
#define   AW_LE			GENMASK(7, 6)
#define   AW_LB			GENMASK(5, 4)
#define   AW_RPT_HIGH		GENMASK(3, 0)
#define AW_PATT3		0xa5
#define AW_FADEH		0xa6
#define AW_FADEL		0xa7

/* The PWM frequency after a reset */
#define AW_RESET_PWM_HZ		62000

enum aw_engine_mode { AW_ENGINE_OFF, AW_ENGINE_MANUAL, AW_ENGINE_RUNNING, AW_ENGINE_ENDED };

/* In the order of LB's values */
enum aw_phase { AW_RISE, AW_ON, AW_FALL, AW_OFF, AW_PHASES };

/**
 * struct aw_engine - the pattern controller
 * @regs: the chip's registers; the engine sets PATGO's status bits there
 * @clock_percent: the oscillator's frequency, 100 being nominal
 * @pwm_hz: phases last %AW_RESET_PWM_HZ / @pwm_hz times their nominal length
 * @ends_low: a finite pattern ends at @low, whatever its stop phase
 * @high: FADEH, as it is in force
 * @low: FADEL, likewise
 * @mode: what it is doing
 * @phase: where it is in the waveform
 * @began: when @phase began
 * @length_ns: how long @phase lasts, if it is to end at all
 * @loops: how often a running pattern has passed its end point
 * @starts: how many patterns were started
 */
struct aw_engine {
	u8 *regs;
	unsigned int clock_percent;
	unsigned int pwm_hz;
	bool ends_low;
	u8 high;
	u8 low;
	enum aw_engine_mode mode;
	enum aw_phase phase;
	ktime_t began;
	u64 length_ns;
	unsigned int loops;
	unsigned int starts;
};

void aw_engine_start(struct aw_engine *engine, ktime_t now);
void aw_engine_update(struct aw_engine *engine, ktime_t now, bool active);
u8 aw_engine_level(const struct aw_engine *engine, ktime_t when);
ktime_t aw_engine_last_step(const struct aw_engine *engine, ktime_t now);
ktime_t aw_engine_next_step(const struct aw_engine *engine, ktime_t now);

#endif
