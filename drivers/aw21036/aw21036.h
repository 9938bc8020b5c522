/* SPDX-License-Identifier: GPL-2.0-only */
/* Awinic AW21036. */

#ifndef AW21036_H
#define AW21036_H

#include <linux/bits.h>
#include <linux/container_of.h>

#include "../core/ledarray.h"
#include "../core/pin.h"
#include "../core/regs.h"
#include "../core/triple.h"
#include "math.h"

#define AW21036_GROUPS			12
#define AW21036_CHANNELS		(AW21036_GROUPS * LEDARRAY_TRIPLE)

#define AW21036_GCR			0x00
#define   AW21036_APSE			BIT(7)
#define   AW21036_CLKFRQ		GENMASK(6, 4)
#define   AW21036_CHIPEN		BIT(0)
/* For each channel; in RGB mode, for each group. They take effect at UPDATE. */
#define AW21036_BR(n)			(0x01 + (n))
#define AW21036_UPDATE			0x49
#define AW21036_COL(channel)		(0x4a + (channel))
#define AW21036_GCCR			0x6e
#define AW21036_PHCR			0x70
#define   AW21036_PDE			BIT(7)
#define   AW21036_PIE			GENMASK(5, 0)
#define AW21036_OSDCR			0x71
#define   AW21036_OTH			BIT(3)
#define   AW21036_STH			BIT(2)
/* As the register table has them; the data sheet's prose swaps the two. */
#define   AW21036_DETECT_OPEN		0x03
#define   AW21036_DETECT_SHORT		0x02
#define AW21036_OSST			0x72
#define AW21036_OTCR			0x77
#define   AW21036_TROF			GENMASK(7, 6)
#define   AW21036_TRST			BIT(5)
#define   AW21036_OTST			BIT(4)
#define   AW21036_TRTH			GENMASK(1, 0)
#define AW21036_SSCR			0x78
#define   AW21036_PWMDIS		GENMASK(7, 5)
#define   AW21036_PWMDIS_OF(channel)	BIT(5 + (channel) / 12)
#define   AW21036_SSE			BIT(4)
#define   AW21036_SSR			GENMASK(3, 2)
#define   AW21036_CLT			GENMASK(1, 0)
/*
 * The data sheet gives two layouts for bits 5:2, each with the over-current
 * settings where the other has the status. With all four written 0, these masks
 * are right under both.
 */
#define AW21036_UVCR			0x79
#define   AW21036_REXT_ST		GENMASK(7, 6)
#define   AW21036_UVST			(BIT(5) | BIT(2))
#define   AW21036_PORST			(BIT(4) | BIT(3))
#define AW21036_GCR2			0x7a
#define   AW21036_RGBMD			BIT(0)
#define AW21036_GCR4			0x7c
#define   AW21036_SRR			BIT(2)
#define   AW21036_SRF			GENMASK(1, 0)
#define AW21036_VERSION			0x7e
#define AW21036_RESET			0x7f
#define   AW21036_ID			0x18
#define AW21036_WB(lane)		(0x90 + (lane))
#define AW21036_PATCFG			0xa0
#define   AW21036_RAMPE			BIT(2)
#define   AW21036_PATMD			BIT(1)
#define   AW21036_PATEN			BIT(0)
#define   AW21036_BREATHING		(AW21036_RAMPE | AW21036_PATMD | AW21036_PATEN)
#define AW21036_PATGO			0xa1
#define   AW21036_ENDFLG		BIT(2)
#define   AW21036_STATE			BIT(1)
#define   AW21036_RUN			BIT(0)
#define AW21036_PATT0			0xa2
#define AW21036_PATT1			0xa3
#define   AW21036_RAMP_TIME		GENMASK(7, 4)
#define   AW21036_HOLD_TIME		GENMASK(3, 0)
#define AW21036_PATT2			0xa4
#define   AW21036_LE			GENMASK(7, 6)
#define   AW21036_LB			GENMASK(5, 4)
#define   AW21036_RPT_HIGH		GENMASK(3, 0)
#define AW21036_PATT3			0xa5
#define AW21036_FADEH			0xa6
#define AW21036_FADEL			0xa7
#define AW21036_GCOL(lane)		(0xa8 + (lane))
/* A bit for each group that follows the engine or, with the engine off, FADEL */
#define AW21036_GCFG0			0xab
#define AW21036_GCFG1			0xac
#define   AW21036_GCOLDIS		BIT(4)
#define   AW21036_GE_HIGH		GENMASK(3, 0)

/**
 * struct aw21036_options - what the firmware chose, as register values
 * @gcr: GCR, without CHIPEN
 * @phcr: phases
 * @osdcr: thresholds, with detection off
 * @otcr: roll-off
 * @sscr: spread spectrum
 * @gcr4: slew rates
 */
struct aw21036_options {
	u8 gcr;
	u8 phcr;
	u8 osdcr;
	u8 otcr;
	u8 sscr;
	u8 gcr4;
};

/**
 * struct aw21036_engine - what the engine is to play
 * @members: the groups that follow it; if none, the rest means nothing
 * @breath: the pattern, at the level of its brightest member
 * @pattern: the pattern that @breath was compiled from
 * @running: the engine is playing it already
 * @phase: if not, the phase to start with
 * @repeat: and the repetitions that are left, or 0 for ever
 */
struct aw21036_engine {
	unsigned long members;
	struct aw21036_breath breath;
	const struct ledarray_pattern *pattern;
	bool running;
	u8 phase;
	u32 repeat;
};

/**
 * struct aw21036_image - what the chip is to show
 * @gcc: the current
 * @top: each channel's highest COL at that current
 * @br: each channel's own duty
 * @col: each channel's own share of the current
 * @group: each group's factors
 * @engine: what the breathing engine plays
 * @grouped: while the engine is off, the groups that follow FADEL and GCOL
 * @rgb: use RGB mode, in which each group has one BR
 */
struct aw21036_image {
	u8 gcc;
	u8 top[AW21036_CHANNELS];
	u8 br[AW21036_CHANNELS];
	u8 col[AW21036_CHANNELS];
	struct ledarray_triple group[AW21036_GROUPS];
	struct aw21036_engine engine;
	unsigned long grouped;
	bool rgb;
};

/**
 * struct aw21036_boot - what a boot loader lit
 * @br: each channel's duty, from whichever register gave it
 * @col: likewise, its share of the current
 * @gcc: the current, if an LED was kept lit; else 0
 * @kept: the groups that still show the boot loader's light from their own registers
 */
struct aw21036_boot {
	u8 br[AW21036_CHANNELS];
	u8 col[AW21036_CHANNELS];
	u8 gcc;
	unsigned long kept;
};

/**
 * struct aw21036 - one chip, guarded by ledarray_lock()
 * @la: the controller
 * @regs: its registers
 * @enable: the EN pin, or NULL
 * @stale: at probe, its registers hold a light that EN has since put out
 * @options: fixed at probe
 * @white_balance: the scale of each group's first, second and third channel
 * @gcc: a current that is safe with whatever levels the chip may have
 * @rgb: RGB mode was last written
 * @resting: the last update put it in standby
 * @dark: the last update lit nothing
 * @next_retry: the earliest that shorted channels may be tested again
 * @tripped: heat or low voltage has switched it off, and is still there
 * @unsure: it was tripped, and has not been seen enabled since
 * @shared: some group may be following the engine, or be in group mode
 * @breathing: the groups in GCFG0 and GCFG1 follow the engine, not FADEL and GCOL
 * @started: the start of the pattern that the engine plays, or 0
 * @timing: that pattern's timing
 * @parked: what is in the BR of each group that follows the engine
 * @wanted: each group's part of the last target
 * @boot: for default-state = "keep"
 */
struct aw21036 {
	struct ledarray la;
	struct ledarray_regs regs;
	struct ledarray_pin *enable;
	bool stale;
	struct aw21036_options options;
	u8 white_balance[LEDARRAY_TRIPLE];
	u8 gcc;
	bool rgb;
	bool resting;
	bool dark;
	ktime_t next_retry;
	bool tripped;
	bool unsure;
	bool shared;
	bool breathing;
	ktime_t started;
	struct aw21036_timing timing;
	u8 parked[AW21036_GROUPS];
	struct ledarray_triple wanted[AW21036_GROUPS];
	struct aw21036_boot boot;
};

static inline struct aw21036 *to_aw21036(struct ledarray *la)
{
	return container_of(la, struct aw21036, la);
}

static inline bool aw21036_enabled(const struct aw21036 *aw)
{
	return ledarray_regs_known(&aw->regs, AW21036_GCR) &&
	       aw->regs.value[AW21036_GCR] & AW21036_CHIPEN;
}

static inline u8 aw21036_br_reg(const struct aw21036 *aw, unsigned int channel)
{
	return AW21036_BR(aw->rgb ? channel / LEDARRAY_TRIPLE : channel);
}

/* The highest COL that keeps a channel to its LED's limit at @gcc */
static inline u8 aw21036_top(const struct aw21036 *aw, unsigned int channel, u8 gcc)
{
	const struct ledarray *la = &aw->la;

	if (!la->per_led_current || !la->resistor_ohms)
		return U8_MAX;

	return aw21036_col_at_most(la->resistor_ohms, gcc, ledarray_limit_ua(la, channel));
}

/* The groups that are known to follow the shared registers */
static inline unsigned long aw21036_members(const struct aw21036 *aw)
{
	const u8 *value = aw->regs.value;

	if (!ledarray_regs_known(&aw->regs, AW21036_GCFG0))
		return 0;

	return value[AW21036_GCFG0] | (value[AW21036_GCFG1] & AW21036_GE_HIGH) << BITS_PER_BYTE;
}

/*
 * Send what has been set, and make it take effect. The data sheet asks for UPDATE only
 * after BR, but Awinic's own code also writes it after the registers of group mode.
 */
static inline void aw21036_latch(struct aw21036 *aw)
{
	if (ledarray_regs_pending(&aw->regs))
		ledarray_regs_strobe(&aw->regs, AW21036_UPDATE, 0);
}

/* diagnose.c */
int aw21036_diagnose(struct ledarray *la, const struct ledarray_target *target);
int aw21036_retry_and_update(struct ledarray *la, const struct ledarray_target *target);

/* engine.c */
int aw21036_fit(struct ledarray *la, unsigned int channel, struct ledarray_pattern *pattern);
void aw21036_plan_engine(struct aw21036 *aw, const struct ledarray_target *target,
			 struct aw21036_engine *engine, struct ledarray_triple *groups);
void aw21036_set_engine(struct aw21036 *aw, const struct aw21036_engine *engine);

/* fault.c */
int aw21036_check(struct ledarray *la);

/* keep.c */
int aw21036_learn_outputs(struct aw21036 *aw);
void aw21036_recall(struct ledarray *la, unsigned int channel, u16 *brightness, u16 *color);
unsigned long aw21036_keep(struct aw21036 *aw, const struct ledarray_target *target,
			   struct aw21036_image *image);

/* options.c */
extern const struct attribute_group aw21036_group;
int aw21036_read_options(struct aw21036 *aw);
void aw21036_set_options(struct aw21036 *aw);

/* output.c */
int aw21036_wake(struct aw21036 *aw);
int aw21036_show_test(struct aw21036 *aw, u8 gcc, u64 channels);
int aw21036_update(struct ledarray *la, const struct ledarray_target *target);

#endif /* AW21036_H */
