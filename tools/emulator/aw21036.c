// SPDX-License-Identifier: GPL-2.0-only
/* Model of the Awinic AW21036, from its data sheet. Channel 0 is LED1. */
#include <linux/bitfield.h>
#include <linux/bitops.h>
#include <linux/hrtimer.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "aw21036-engine.h"
#include "emulator.h"
#include "leds.h"

#define AW_GCR			0x00
#define   AW_APSE		BIT(7)
#define   AW_CLKFRQ		GENMASK(6, 4)
#define   AW_CHIPEN		BIT(0)
#define AW_BR			0x01
#define AW_UPDATE		0x49
#define AW_COL			0x4a
#define AW_GCCR			0x6e
#define AW_PHCR			0x70
#define   AW_PDE		BIT(7)
#define   AW_PIE		GENMASK(5, 0)
#define AW_OSDCR		0x71
#define   AW_OTH		BIT(3)
#define   AW_STH		BIT(2)
#define   AW_OSDE_ON		BIT(1)
#define   AW_OSDE_OPEN		BIT(0)
#define AW_OSST			0x72
#define AW_OSST_BYTES		5
#define AW_OTCR			0x77
#define   AW_TROF		GENMASK(7, 6)
#define   AW_TRST		BIT(5)
#define   AW_OTST		BIT(4)
#define   AW_OTPD		BIT(3)
#define   AW_OTDIS		BIT(2)
#define   AW_TRTH		GENMASK(1, 0)
#define AW_SSCR			0x78
#define   AW_PWMDIS		GENMASK(7, 5)
#define   AW_SSE		BIT(4)
#define   AW_SSR		GENMASK(3, 2)
#define   AW_CLT		GENMASK(1, 0)
#define AW_UVCR			0x79
#define   AW_REXT_ST		GENMASK(7, 6)
#define   AW_LIST_UVST		BIT(5)
#define   AW_LIST_PORST		BIT(4)
#define   AW_TABLE_PORST	BIT(3)
#define   AW_TABLE_UVST		BIT(2)
#define   AW_UVPD		BIT(1)
#define   AW_UVDIS		BIT(0)
#define AW_GCR2			0x7a
#define   AW_RGBMD		BIT(0)
#define AW_GCR4			0x7c
#define   AW_SRR		BIT(2)
#define   AW_SRF		GENMASK(1, 0)
#define AW_VER			0x7e
#define AW_RESET		0x7f
#define AW_WB			0x90
#define AW_GCOL			0xa8
#define AW_GCFG0		0xab
#define AW_GCFG1		0xac
#define   AW_GCOLDIS		BIT(4)
#define   AW_GE_HIGH		GENMASK(3, 0)

#define AW_CHANNELS		36
#define AW_ID			0x18
#define AW_BROADCAST		0x1c
#define AW_I2C_MAX_HZ		400000

/* K times the voltage on ISET */
#define AW_SCALE_UV		(200 * 400000)
#define AW_RATED_UA		50000
#define AW_DETECT_MAX_UA	2000

#define AW_START_US		2000
#define AW_CHIPEN_US		200
#define AW_SETTLE_US		2000
#define AW_DETECT_US		2000
#define AW_POWER_SAVE_MS	32
#define AW_CLOCK_MIN_PERCENT	95
#define AW_CLOCK_MAX_PERCENT	105

/* The default board: red LEDs on the chip's own supply */
#define AW_VIN_MV		3300
#define AW_VF_MV		2000

#define AW_POR_MV		2000
#define AW_UVLO_MV		2400
#define AW_OTP_C		150
#define AW_OTP_RELEASE_C	130

enum aw_option {
	AW_UVCR_TABLE,
	AW_SHORT_FROM_VDD,
	AW_STATE_FOLLOWS_RUN,
	AW_STANDBY_IS_BLIND,
	AW_OPTIONS
};

/* The values of REXT_ST */
enum aw_rext { AW_REXT_OK, AW_REXT_SHORT, AW_REXT_OPEN };

enum aw_access { AW_RESERVED, AW_READ, AW_WRITE, AW_READ_WRITE };

/**
 * struct aw_register - how an address behaves
 * @access: what may be done with it
 * @bits: the bits that may be written as 1
 * @reset: its value after a reset
 */
struct aw_register {
	u8 access;
	u8 bits;
	u8 reset;
};

static const struct aw_register aw_map[U8_MAX + 1] = {
	[AW_GCR] = { AW_READ_WRITE, AW_APSE | AW_CLKFRQ | AW_CHIPEN },
	[AW_BR ... AW_BR + AW_CHANNELS - 1] = { AW_READ_WRITE, 0xff },
	[AW_UPDATE] = { AW_WRITE },
	[AW_COL ... AW_GCCR] = { AW_READ_WRITE, 0xff },
	[AW_PHCR] = { AW_READ_WRITE, AW_PDE | AW_PIE },
	[AW_OSDCR] = { AW_READ_WRITE, 0x0f },
	[AW_OSST ... AW_OSST + AW_OSST_BYTES - 1] = { AW_READ },
	[AW_OTCR] = { AW_READ_WRITE, AW_TROF | AW_OTPD | AW_OTDIS | AW_TRTH },
	[AW_SSCR] = { AW_READ_WRITE, 0xff },
	/* Each of bits 5:2 is a status bit in one of the data sheet's two layouts. */
	[AW_UVCR] = { AW_READ_WRITE, AW_UVPD | AW_UVDIS },
	[AW_GCR2] = { AW_READ_WRITE, AW_RGBMD },
	[AW_GCR4] = { AW_READ_WRITE, AW_SRR | AW_SRF },
	[AW_VER] = { AW_READ, 0x00, 0xa8 },
	[AW_RESET] = { AW_READ_WRITE },
	[AW_WB ... AW_WB + 2] = { AW_READ_WRITE, 0xff, 0xff },
	[AW_PATCFG] = { AW_READ_WRITE, 0x0f },
	[AW_PATGO] = { AW_READ_WRITE, AW_RUN },
	[AW_PATT0 ... AW_GCFG0] = { AW_READ_WRITE, 0xff },
	[AW_GCFG1] = { AW_READ_WRITE, AW_GCOLDIS | AW_GE_HIGH },
};

/**
 * struct aw_chip - one chip
 * @model: the common part
 * @rext_ohms: the resistor on ISET
 * @target: its place on the bus
 * @supply: switches VDD
 * @vio: switches the supply of the I2C lines
 * @enable: EN
 * @timer: runs aw_update() when something is due
 * @option: the readings of the data sheet in force
 * @id: what RESET reads
 * @leds: its LEDs
 * @rext: the condition of the resistor
 * @vin_mv: VDD while @supply is high
 * @celsius: the junction temperature
 * @hot: it is too high to run at
 * @powered: VDD is above the reset threshold
 * @enabled: EN is high
 * @hung: the interface is stuck
 * @ready: when the interface starts to answer
 * @waiting_for: what it is recovering from, or NULL if no driver can know
 * @resets: how often the registers were reset
 * @regs: their values, but see aw_peek()
 * @br: the BR registers at the last UPDATE
 * @uvst: UVST, wherever it is
 * @porst: PORST, likewise
 * @engine: the pattern controller
 * @idle_since: since when power save has been coming, or 0
 * @saving: it has come
 * @driven: what the chip drives, whatever the state of the LEDs
 * @settled: when the last change of @driven will have died down
 * @detect_since: when OSDE last changed
 * @overload_reported: the excess current has been reported
 * @pwm_reported: so has a detection under PWM
 * @glare_reported: so has a detection at too high a current
 * @addressed: the chip is taking part in the current message
 * @has_pointer: the message has named a register
 * @pointer: the register that the next byte is for
 */
struct aw_chip {
	struct emu_model model;
	u32 rext_ohms;
	struct emu_target target;
	struct emu_pin supply;
	struct emu_pin vio;
	struct emu_pin enable;
	struct hrtimer timer;

	bool option[AW_OPTIONS];
	u8 id;
	struct emu_leds leds;
	enum aw_rext rext;
	int vin_mv;
	int celsius;
	bool hot;

	bool powered;
	bool enabled;
	bool hung;
	ktime_t ready;
	const char *waiting_for;
	unsigned int resets;

	u8 regs[U8_MAX + 1];
	u8 br[AW_CHANNELS];
	bool uvst;
	bool porst;
	struct aw_engine engine;
	ktime_t idle_since;
	bool saving;
	struct emu_output driven[AW_CHANNELS];
	ktime_t settled;
	ktime_t detect_since;
	bool overload_reported;
	bool pwm_reported;
	bool glare_reported;

	bool addressed;
	bool has_pointer;
	u8 pointer;
};

static struct aw_chip *to_aw_chip(struct emu_node *node)
{
	return container_of(node, struct aw_chip, model.node);
}

static bool aw_is_active(const struct aw_chip *aw)
{
	return aw->powered && aw->enabled && aw->regs[AW_GCR] & AW_CHIPEN;
}

/* Outputs */

static int aw_rolloff_celsius(const struct aw_chip *aw)
{
	static const u8 celsius[] = { 140, 120, 100, 90 };

	return celsius[FIELD_GET(AW_TRTH, aw->regs[AW_OTCR])];
}

static unsigned int aw_rolloff_percent(const struct aw_chip *aw)
{
	static const u8 percent[] = { 100, 75, 55, 30 };

	return percent[FIELD_GET(AW_TROF, aw->regs[AW_OTCR])];
}

static unsigned int aw_groups(const struct aw_chip *aw)
{
	return FIELD_GET(AW_GE_HIGH, aw->regs[AW_GCFG1]) << 8 | aw->regs[AW_GCFG0];
}

static u32 aw_current_ua(const struct aw_chip *aw, unsigned int channel)
{
	bool shared = aw_groups(aw) & BIT(channel / 3) && !(aw->regs[AW_GCFG1] & AW_GCOLDIS);
	u64 product = (u64)AW_SCALE_UV * aw->regs[AW_GCCR] * aw->regs[AW_WB + channel % 3];

	product *= aw->regs[shared ? AW_GCOL + channel % 3 : AW_COL + channel];
	product *= aw->regs[AW_OTCR] & AW_TRST ? aw_rolloff_percent(aw) : 100;

	return DIV64_U64_ROUND_CLOSEST(product, 255ULL * 255 * 255 * 100 * aw->rext_ohms);
}

static u32 aw_duty_ppm(const struct aw_chip *aw, unsigned int channel, u8 group_level)
{
	u8 level = aw->br[aw->regs[AW_GCR2] & AW_RGBMD ? channel / 3 : channel];

	if (FIELD_GET(AW_PWMDIS, aw->regs[AW_SSCR]) & BIT(channel / 12))
		return 1000000;
	if (aw_groups(aw) & BIT(channel / 3))
		level = group_level;

	return DIV_ROUND_CLOSEST(level * 1000000, 256);
}

static struct emu_output aw_drive(const struct aw_chip *aw, unsigned int channel, u8 group_level)
{
	struct emu_output out = {
		.current_ua = aw_current_ua(aw, channel),
		.duty_ppm = aw_duty_ppm(aw, channel, group_level),
	};

	if (!aw_is_active(aw) || aw->saving || aw->rext != AW_REXT_OK || !out.current_ua ||
	    !out.duty_ppm)
		return (struct emu_output){ };

	return out;
}

/* Returns true when a broken rule is news. */
static bool aw_first_time(bool *reported, bool broken)
{
	bool news = broken && !*reported;

	*reported = broken;

	return news;
}

static bool aw_is_detecting(const struct aw_chip *aw)
{
	return aw_is_active(aw) && aw->regs[AW_OSDCR] & AW_OSDE_ON;
}

static void aw_check_drive(struct aw_chip *aw, u32 max_ua)
{
	struct emu_node *node = &aw->model.node;
	bool detecting = aw_is_detecting(aw);

	if (aw_first_time(&aw->overload_reported, max_ua > AW_RATED_UA))
		emu_violation(node, "output at %u uA, above the rated %u uA", max_ua, AW_RATED_UA);
	if (aw_first_time(&aw->pwm_reported, detecting && ~aw->regs[AW_SSCR] & AW_PWMDIS))
		emu_violation(node, "detection without PWMDIS at 111");
	if (aw_first_time(&aw->glare_reported, detecting && max_ua > AW_DETECT_MAX_UA))
		emu_violation(node, "detection at %u uA, above %u uA", max_ua, AW_DETECT_MAX_UA);
}

static void aw_update_outputs(struct aw_chip *aw, ktime_t now)
{
	u8 group_level = aw_engine_level(&aw->engine, aw_engine_last_step(&aw->engine, now));
	u32 max_ua = 0;

	emu_model_begin_event(&aw->model);
	for (unsigned int channel = 0; channel < AW_CHANNELS; channel++) {
		struct emu_output out = aw_drive(aw, channel, group_level);

		if (out.current_ua && memcmp(&out, &aw->driven[channel], sizeof(out)) &&
		    !aw->model.node.board->injecting)
			aw->settled = ktime_add_us(now, AW_SETTLE_US);

		aw->driven[channel] = out;
		max_ua = max(max_ua, out.current_ua);
		emu_model_set_output(&aw->model, channel,
				     emu_led_current_ua(&aw->leds, channel, out.current_ua),
				     out.duty_ppm);
	}

	aw_check_drive(aw, max_ua);
}

/* Faults */

static ktime_t aw_results_due(const struct aw_chip *aw)
{
	return ktime_add_us(max(aw->settled, aw->detect_since), AW_DETECT_US);
}

static int aw_open_mv(const struct aw_chip *aw)
{
	return aw->regs[AW_OSDCR] & AW_OTH ? 200 : 100;
}

static int aw_short_mv(const struct aw_chip *aw)
{
	return aw->regs[AW_OSDCR] & AW_STH ? 500 : 1000;
}

static bool aw_comparator_trips(const struct aw_chip *aw, unsigned int channel)
{
	int mv = emu_led_sink_mv(&aw->leds, channel, aw->driven[channel].current_ua);
	int reference_mv = aw->option[AW_SHORT_FROM_VDD] ? aw->vin_mv : aw->leds.vled_mv;

	if (aw->regs[AW_OSDCR] & AW_OSDE_OPEN)
		return mv < aw_open_mv(aw);

	return mv > reference_mv - aw_short_mv(aw);
}

static void aw_update_detection(struct aw_chip *aw, ktime_t now)
{
	memset(&aw->regs[AW_OSST], 0, AW_OSST_BYTES);
	if (!aw_is_detecting(aw) || now < aw_results_due(aw))
		return;

	for (unsigned int channel = 0; channel < AW_CHANNELS; channel++)
		if (aw->driven[channel].current_ua && aw_comparator_trips(aw, channel))
			aw->regs[AW_OSST + channel / 8] |= BIT(channel % 8);
}

static void aw_update_protection(struct aw_chip *aw)
{
	u8 *regs = aw->regs;

	regs[AW_OTCR] &= ~AW_TRST;

	/* The monitors are analog blocks, which standby powers down. */
	if (!aw->powered || !aw->enabled || (aw->option[AW_STANDBY_IS_BLIND] && !aw_is_active(aw)))
		return;

	if (aw->celsius >= aw_rolloff_celsius(aw))
		regs[AW_OTCR] |= AW_TRST;

	if (aw->hot && !(regs[AW_OTCR] & AW_OTDIS)) {
		regs[AW_OTCR] |= AW_OTST;
		if (!(regs[AW_OTCR] & AW_OTPD))
			regs[AW_GCR] &= ~AW_CHIPEN;
	}

	if (aw->vin_mv < AW_UVLO_MV && !(regs[AW_UVCR] & AW_UVDIS)) {
		aw->uvst = true;
		if (!(regs[AW_UVCR] & AW_UVPD))
			regs[AW_GCR] &= ~AW_CHIPEN;
	}

	if (aw->rext != AW_REXT_OK)
		u8p_replace_bits(&regs[AW_UVCR], aw->rext, AW_REXT_ST);
}

/* Resets, and the passing of time */

/* Returns when power save will begin, or KTIME_MAX. */
static ktime_t aw_update_power_save(struct aw_chip *aw, ktime_t now)
{
	ktime_t due;

	if (!aw_is_active(aw) || !(aw->regs[AW_GCR] & AW_APSE) ||
	    memchr_inv(&aw->regs[AW_BR], 0, AW_CHANNELS)) {
		aw->idle_since = 0;
		aw->saving = false;
		return KTIME_MAX;
	}

	if (!aw->idle_since)
		aw->idle_since = now;
	due = ktime_add_ms(aw->idle_since, AW_POWER_SAVE_MS);
	aw->saving = now >= due;

	return aw->saving ? KTIME_MAX : due;
}

/* Brings all that follows from the registers and the surroundings up to the time returned. */
static ktime_t aw_update(struct aw_chip *aw)
{
	ktime_t now = ktime_get();
	ktime_t due;

	aw_update_protection(aw);
	aw_engine_update(&aw->engine, now, aw_is_active(aw));
	due = aw_update_power_save(aw, now);
	aw_update_outputs(aw, now);
	aw_update_detection(aw, now);

	due = min(due, aw_engine_next_step(&aw->engine, now));
	if (due != KTIME_MAX)
		hrtimer_start(&aw->timer, due, HRTIMER_MODE_ABS);

	return now;
}

static enum hrtimer_restart aw_timer(struct hrtimer *timer)
{
	struct aw_chip *aw = container_of(timer, struct aw_chip, timer);

	scoped_guard(spinlock_irqsave, &aw->model.node.board->lock)
		aw_update(aw);

	return HRTIMER_NORESTART;
}

static void aw_load_defaults(struct aw_chip *aw)
{
	for (unsigned int reg = 0; reg < ARRAY_SIZE(aw_map); reg++)
		aw->regs[reg] = aw_map[reg].reset;

	memset(aw->br, 0, sizeof(aw->br));
	aw->uvst = false;
	aw->porst = false;
}

static void aw_reset(struct aw_chip *aw, bool power_on)
{
	aw_load_defaults(aw);
	aw->porst = power_on;
	aw->hung = false;
	aw->addressed = false;
	aw->pointer = 0;
	aw->resets++;
}

static void aw_go_deaf(struct aw_chip *aw, u32 us, const char *cause)
{
	aw->ready = max(aw->ready, ktime_add_us(ktime_get(), us));
	aw->waiting_for = aw->model.node.board->injecting ? NULL : cause;
}

static void aw_pins_changed(struct emu_node *node)
{
	struct aw_chip *aw = to_aw_chip(node);
	bool was_powered = aw->powered;
	bool was_enabled = aw->enabled;

	aw->powered = !emu_pin_is_low(&aw->supply) && aw->vin_mv >= AW_POR_MV;
	aw->enabled = !emu_pin_is_low(&aw->enable);
	if (emu_pin_is_low(&aw->vio))
		aw->addressed = false;

	if (!aw->powered) {
		aw_load_defaults(aw);
		aw->addressed = false;
	} else if (!was_powered) {
		aw_reset(aw, true);
		aw_go_deaf(aw, AW_START_US, "power");
	} else if (aw->enabled && !was_enabled) {
		aw_go_deaf(aw, AW_START_US, "EN");
	}

	aw_update(aw);
}

/* Register access */

static u8 aw_peek(const struct aw_chip *aw, u8 reg)
{
	u8 value = reg == AW_RESET ? aw->id : aw->regs[reg];

	if (reg == AW_UVCR && aw->uvst)
		value |= aw->option[AW_UVCR_TABLE] ? AW_TABLE_UVST : AW_LIST_UVST;
	if (reg == AW_UVCR && aw->porst)
		value |= aw->option[AW_UVCR_TABLE] ? AW_TABLE_PORST : AW_LIST_PORST;
	if (reg == AW_PATGO && aw->option[AW_STATE_FOLLOWS_RUN] && !aw_is_active(aw) &&
	    value & AW_RUN && !(~aw->regs[AW_PATCFG] & (AW_PATEN | AW_PATMD)))
		value |= AW_STATE;

	return value;
}

static u8 aw_read(struct aw_chip *aw, u8 reg)
{
	struct emu_node *node = &aw->model.node;
	ktime_t now;
	u8 value;

	if (!(aw_map[reg].access & AW_READ)) {
		emu_violation(node, "read of %s register %02xh",
			      aw_map[reg].access ? "write-only" : "reserved", reg);
		return 0x00;
	}

	/* This also sets again what the last read cleared, if the cause stands. */
	now = aw_update(aw);
	value = aw_peek(aw, reg);

	switch (reg) {
	case AW_OSST ... AW_OSST + AW_OSST_BYTES - 1:
		if (aw_is_detecting(aw) && now < aw_results_due(aw))
			emu_violation(node, "detection result %02xh read %lld us too early", reg,
				      ktime_us_delta(aw_results_due(aw), now));
		break;
	case AW_OTCR:
		aw->regs[reg] &= ~AW_OTST;
		break;
	case AW_UVCR:
		aw->regs[reg] &= ~AW_REXT_ST;
		aw->uvst = false;
		aw->porst = false;
		break;
	case AW_PATGO:
		aw->regs[reg] &= ~AW_ENDFLG;
		break;
	}
	aw_update_protection(aw);

	return value;
}

static void aw_write(struct aw_chip *aw, u8 reg, u8 value)
{
	const struct aw_register *desc = &aw_map[reg];
	struct emu_node *node = &aw->model.node;
	/* What a boot loader did is long over. */
	bool waits = !node->board->injecting;
	u8 changed;

	if (!(desc->access & AW_WRITE)) {
		emu_violation(node, "write of %02xh to %s register %02xh", value,
			      desc->access ? "read-only" : "reserved", reg);
		return;
	}

	if (value & ~desc->bits)
		emu_violation(node, "write of %02xh to register %02xh has wrong reserved bits",
			      value, reg);

	changed = (aw->regs[reg] ^ value) & desc->bits;
	aw->regs[reg] ^= changed;

	switch (reg) {
	case AW_GCR:
		if (changed & value & AW_CHIPEN && waits)
			aw_go_deaf(aw, AW_CHIPEN_US, "CHIPEN");
		break;
	case AW_UPDATE:
		if (!value)
			memcpy(aw->br, &aw->regs[AW_BR], sizeof(aw->br));
		break;
	case AW_OSDCR:
		if (changed)
			aw->detect_since = waits ? ktime_get() : 0;
		break;
	case AW_RESET:
		if (!value)
			aw_reset(aw, false);
		if (!value && waits)
			aw_go_deaf(aw, AW_START_US, "a reset");
		break;
	case AW_PATGO:
		if (changed & value & AW_RUN && aw_is_active(aw))
			aw_engine_start(&aw->engine, ktime_get());
		break;
	}

	aw_update(aw);
}

static bool aw_is_ready(struct aw_chip *aw)
{
	ktime_t now = ktime_get();

	if (now < aw->ready && aw->waiting_for)
		emu_violation(&aw->model.node, "access %lld us too early after %s",
			      ktime_us_delta(aw->ready, now), aw->waiting_for);

	return now >= aw->ready;
}

static bool aw_i2c_start(struct emu_node *node, u8 address, u32 hz)
{
	struct aw_chip *aw = to_aw_chip(node);

	aw->has_pointer = false;
	aw->addressed = (address == aw->target.address || address == AW_BROADCAST) &&
			aw->powered && !aw->hung && !emu_pin_is_low(&aw->vio) && aw_is_ready(aw);
	if (!aw->addressed)
		return false;

	if (address == AW_BROADCAST)
		emu_violation(node, "use of the broadcast address");
	if (hz > AW_I2C_MAX_HZ)
		emu_violation(node, "I2C clock of %u Hz", hz);

	return true;
}

static bool aw_i2c_write(struct emu_node *node, u8 byte)
{
	struct aw_chip *aw = to_aw_chip(node);

	/* A burst that sets CHIPEN runs into the wait as well. */
	if (!aw->addressed || !aw_is_ready(aw))
		return false;

	if (aw->has_pointer)
		aw_write(aw, aw->pointer++, byte);
	else
		aw->pointer = byte;
	aw->has_pointer = true;

	return true;
}

static u8 aw_i2c_read(struct emu_node *node)
{
	struct aw_chip *aw = to_aw_chip(node);

	return aw->addressed ? aw_read(aw, aw->pointer++) : 0xff;
}

static const struct emu_i2c_ops aw_i2c_ops = {
	.start = aw_i2c_start,
	.write = aw_i2c_write,
	.read = aw_i2c_read,
};

/* debugfs */

/* Between two steps of a ramp, this is ahead of the history. */
static void aw_show_outputs(struct emu_node *node, struct seq_file *s)
{
	struct aw_chip *aw = to_aw_chip(node);
	u8 group_level = aw_engine_level(&aw->engine, aw_update(aw));

	for (unsigned int channel = 0; channel < AW_CHANNELS; channel++) {
		struct emu_output out = aw_drive(aw, channel, group_level);

		if (!emu_led_current_ua(&aw->leds, channel, out.current_ua))
			out = (struct emu_output){ };
		seq_printf(s, "%u %u %u\n", channel, out.current_ua, out.duty_ppm);
	}
}

static const char *aw_mode(const struct aw_chip *aw)
{
	if (!aw->powered)
		return "off";
	if (!aw_is_active(aw))
		return "standby";

	return aw->saving ? "power-save" : "normal";
}

static void aw_show_state(struct emu_node *node, struct seq_file *s)
{
	static const char *const engine_modes[] = { "off", "manual", "running", "ended" };
	static const u16 pwm_hz[] = { 62000, 32000, 4000, 2000, 1000, 500, 244, 122 };
	static const u16 spread_us[] = { 1980, 1200, 820, 660 };
	static const u8 spread_percent[] = { 5, 15, 25, 35 };
	static const u8 fall_ns[] = { 1, 3, 6, 10 };
	struct aw_chip *aw = to_aw_chip(node);
	const u8 *regs = aw->regs;

	aw_update(aw);

	seq_printf(s, "mode %s\n", aw_mode(aw));
	seq_printf(s, "peak_ua %u\n", aw->model.peak_ua);
	seq_printf(s, "resets %u\n", aw->resets);
	seq_printf(s, "rgb_mode %d\n", !!(regs[AW_GCR2] & AW_RGBMD));
	seq_printf(s, "groups %u\n", hweight16(aw_groups(aw)));
	seq_printf(s, "engine %s\n", engine_modes[aw->engine.mode]);
	seq_printf(s, "engine_starts %u\n", aw->engine.starts);
	seq_printf(s, "pwm_hz %u\n", pwm_hz[FIELD_GET(AW_CLKFRQ, regs[AW_GCR])]);
	seq_printf(s, "phase_delay %d\n", !!(regs[AW_PHCR] & AW_PDE));
	seq_printf(s, "phase_invert %lu\n", regs[AW_PHCR] & AW_PIE);
	seq_printf(s, "spread_percent %u\n",
		   regs[AW_SSCR] & AW_SSE ? spread_percent[FIELD_GET(AW_SSR, regs[AW_SSCR])] : 0);
	seq_printf(s, "spread_us %u\n", spread_us[FIELD_GET(AW_CLT, regs[AW_SSCR])]);
	seq_printf(s, "rise_ns %u\n", regs[AW_GCR4] & AW_SRR ? 6 : 1);
	seq_printf(s, "fall_ns %u\n", fall_ns[FIELD_GET(AW_SRF, regs[AW_GCR4])]);
	seq_printf(s, "rolloff_celsius %d\n", aw_rolloff_celsius(aw));
	seq_printf(s, "rolloff_percent %u\n", aw_rolloff_percent(aw));
	seq_printf(s, "open_mv %d\n", aw_open_mv(aw));
	seq_printf(s, "short_mv %d\n", aw_short_mv(aw));
	seq_printf(s, "auto_power_save %d\n", !!(regs[AW_GCR] & AW_APSE));
}

static void aw_show_registers(struct emu_node *node, struct seq_file *s)
{
	struct aw_chip *aw = to_aw_chip(node);

	aw_update(aw);

	for (unsigned int reg = 0; reg < ARRAY_SIZE(aw_map); reg++)
		if (aw_map[reg].access & AW_READ)
			seq_printf(s, "%02x %02x\n", reg, aw_peek(aw, reg));
}

static int aw_inject_led(const struct emu_call *call)
{
	struct aw_chip *aw = to_aw_chip(call->node);
	int ret = emu_leds_inject(&aw->leds, call);

	aw_update(aw);

	return ret;
}

static int aw_inject_rext(const struct emu_call *call)
{
	struct aw_chip *aw = to_aw_chip(call->node);

	aw->rext = call->command->id;
	aw_update(aw);

	return 0;
}

static int aw_inject_temperature(const struct emu_call *call)
{
	struct aw_chip *aw = to_aw_chip(call->node);

	aw->celsius = call->arg[0];
	aw->hot = aw->celsius >= (aw->hot ? AW_OTP_RELEASE_C : AW_OTP_C);
	aw_update(aw);

	return 0;
}

static int aw_inject_vin(const struct emu_call *call)
{
	to_aw_chip(call->node)->vin_mv = call->arg[0];
	aw_pins_changed(call->node);

	return 0;
}

static int aw_inject_brownout(const struct emu_call *call)
{
	struct aw_chip *aw = to_aw_chip(call->node);

	if (aw->powered) {
		aw_reset(aw, true);
		aw->ready = 0;
		aw_update(aw);
	}

	return 0;
}

static int aw_inject_hang(const struct emu_call *call)
{
	struct aw_chip *aw = to_aw_chip(call->node);

	aw->hung = true;
	aw->addressed = false;

	return 0;
}

static int aw_inject_poke(const struct emu_call *call)
{
	struct aw_chip *aw = to_aw_chip(call->node);

	if (!(aw_map[call->arg[0]].access & AW_WRITE))
		return -EINVAL;
	if (!aw->powered)
		return -ENXIO;

	aw_write(aw, call->arg[0], call->arg[1]);

	return 0;
}

static int aw_inject_id(const struct emu_call *call)
{
	to_aw_chip(call->node)->id = call->arg[0];

	return 0;
}

static int aw_inject_clock(const struct emu_call *call)
{
	struct aw_chip *aw = to_aw_chip(call->node);

	if (call->arg[0] < AW_CLOCK_MIN_PERCENT || call->arg[0] > AW_CLOCK_MAX_PERCENT)
		return -EINVAL;

	/* A phase that is already due began under the old clock. */
	aw_update(aw);
	aw->engine.clock_percent = call->arg[0];

	return 0;
}

static int aw_inject_option(const struct emu_call *call)
{
	struct aw_chip *aw = to_aw_chip(call->node);

	aw->option[call->command->id] = call->arg[0];
	aw_update(aw);

	return 0;
}

static const struct emu_file aw_files[] = {
	{ "outputs", aw_show_outputs },
	{ "history", emu_model_show_history, emu_model_reset_history },
	{ "state", aw_show_state },
	{ "registers", aw_show_registers },
	{ }
};

static const struct emu_command aw_commands[] = {
	{ "clear-peak", emu_model_clear_peak },
	{ "open", aw_inject_led, { EMU_ARG_CHANNEL, EMU_ARG_BOOL }, EMU_LED_OPEN },
	{ "short", aw_inject_led, { EMU_ARG_CHANNEL, EMU_ARG_BOOL }, EMU_LED_SHORT },
	{ "vf", aw_inject_led, { EMU_ARG_CHANNEL, EMU_ARG_UINT }, EMU_LED_VF },
	{ "vled", aw_inject_led, { EMU_ARG_UINT }, EMU_LED_VLED },
	{ "rext open", aw_inject_rext, { }, AW_REXT_OPEN },
	{ "rext short", aw_inject_rext, { }, AW_REXT_SHORT },
	{ "rext ok", aw_inject_rext, { }, AW_REXT_OK },
	{ "temperature", aw_inject_temperature, { EMU_ARG_INT } },
	{ "vin", aw_inject_vin, { EMU_ARG_UINT } },
	{ "brownout", aw_inject_brownout },
	{ "hang", aw_inject_hang },
	{ "poke", aw_inject_poke, { EMU_ARG_HEX_BYTE, EMU_ARG_HEX_BYTE } },
	{ "id", aw_inject_id, { EMU_ARG_HEX_BYTE } },
	{ "clock", aw_inject_clock, { EMU_ARG_UINT } },
	{ "option uvcr-table", aw_inject_option, { EMU_ARG_BOOL }, AW_UVCR_TABLE },
	{ "option short-from-vdd", aw_inject_option, { EMU_ARG_BOOL }, AW_SHORT_FROM_VDD },
	{ "option state-follows-run", aw_inject_option, { EMU_ARG_BOOL }, AW_STATE_FOLLOWS_RUN },
	{ "option standby-is-blind", aw_inject_option, { EMU_ARG_BOOL }, AW_STANDBY_IS_BLIND },
	{ }
};

/* Setting up */

static int aw_wire(struct aw_chip *aw)
{
	struct emu_node *node = &aw->model.node;
	int ret;

	ret = emu_pin_input(node, &aw->supply, "ledarray,supply-line", EMU_PULL_DOWN,
			    aw_pins_changed);
	if (ret)
		return ret;

	ret = emu_pin_input(node, &aw->vio, "ledarray,vio-line", EMU_PULL_DOWN, aw_pins_changed);
	if (ret)
		return ret;

	ret = emu_pin_input(node, &aw->enable, "ledarray,enable-line", EMU_PULL_DOWN,
			    aw_pins_changed);
	if (ret)
		return ret;

	aw->target.i2c = &aw_i2c_ops;

	return emu_bus_attach(node, &aw->target);
}

static int aw_create(struct emu_node *node)
{
	struct aw_chip *aw = to_aw_chip(node);
	int ret;

	aw->id = AW_ID;
	aw->celsius = 25;
	aw->engine.regs = aw->regs;
	aw->engine.clock_percent = 100;
	if (of_property_read_u32(node->np, "ledarray,rext-ohms", &aw->rext_ohms) || !aw->rext_ohms)
		return emu_bad_property(node, "ledarray,rext-ohms");

	ret = emu_model_init(&aw->model, AW_CHANNELS);
	if (ret)
		return ret;

	ret = emu_read_mv(node, "ledarray,vin-microvolt", AW_VIN_MV, &aw->vin_mv);
	if (ret)
		return ret;

	ret = emu_leds_init(node, &aw->leds, aw->vin_mv, AW_VF_MV);
	if (ret)
		return ret;

	ret = emu_model_init_timer(&aw->model, &aw->timer, aw_timer);
	if (ret)
		return ret;

	ret = aw_wire(aw);
	if (ret)
		return ret;

	scoped_guard(spinlock_irqsave, &node->board->lock) {
		aw_pins_changed(node);
		/* A chip that is wired to be on has been on since long before the kernel. */
		aw->ready = 0;
		aw->resets = 0;
	}

	return 0;
}

const struct emu_type emu_aw21036_type = {
	.compatible = "ledarray,emu-aw21036",
	.size = sizeof(struct aw_chip),
	.create = aw_create,
	.files = aw_files,
	.commands = aw_commands,
};
