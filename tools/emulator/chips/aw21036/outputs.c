// SPDX-License-Identifier: GPL-2.0-only
/* What an AW21036 drives, and the faults that it finds. */
#include <linux/bitfield.h>
#include <linux/math.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "aw21036.h"

/* The current factor K times the voltage on ISET; over REXT, the full-scale current */
#define AW_SCALE_UV		(200 * 400000)
#define AW_RATED_UA		50000
#define AW_DETECT_MAX_UA	2000

#define AW_SETTLE_US		2000
#define AW_DETECT_US		2000

#define AW_UVLO_MV		2400

/* Outputs */

unsigned int aw_pwm_hz(const struct aw_chip *aw)
{
	static const u16 hz[] = { AW_RESET_PWM_HZ, 32000, 4000, 2000, 1000, 500, 244, 122 };

	return hz[FIELD_GET(AW_CLKFRQ, aw->regs[AW_GCR])];
}

/* Puts FADEH, FADEL and the group colour into force. */
void aw_apply_group_registers(struct aw_chip *aw)
{
	aw->engine.high = aw->regs[AW_FADEH];
	aw->engine.low = aw->regs[AW_FADEL];
	memcpy(aw->gcol, &aw->regs[AW_GCOL], sizeof(aw->gcol));
}

int aw_rolloff_celsius(const struct aw_chip *aw)
{
	static const u8 celsius[] = { 140, 120, 100, 90 };

	return celsius[FIELD_GET(AW_TRTH, aw->regs[AW_OTCR])];
}

unsigned int aw_rolloff_percent(const struct aw_chip *aw)
{
	static const u8 percent[] = { 100, 75, 55, 30 };

	return percent[FIELD_GET(AW_TROF, aw->regs[AW_OTCR])];
}

unsigned int aw_groups(const struct aw_chip *aw)
{
	return FIELD_GET(AW_GE_HIGH, aw->regs[AW_GCFG1]) << 8 | aw->regs[AW_GCFG0];
}

static u32 aw_current_ua(const struct aw_chip *aw, unsigned int channel)
{
	bool shared = aw_groups(aw) & BIT(channel / 3) && !(aw->regs[AW_GCFG1] & AW_GCOLDIS);
	u64 product = (u64)AW_SCALE_UV * aw->regs[AW_GCCR] * aw->regs[AW_WB + channel % 3];

	product *= shared ? aw->gcol[channel % 3] : aw->regs[AW_COL + channel];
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

struct emu_output aw_drive(const struct aw_chip *aw, unsigned int channel, u8 group_level)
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

/* Returns true only when @broken becomes true, so that a lasting violation is logged once. */
static bool aw_first_time(bool *reported, bool broken)
{
	bool news = broken && !*reported;

	*reported = broken;

	return news;
}

bool aw_is_detecting(const struct aw_chip *aw)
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

void aw_update_outputs(struct aw_chip *aw, ktime_t now)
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

ktime_t aw_results_due(const struct aw_chip *aw)
{
	return ktime_add_us(max(aw->settled, aw->detect_since), AW_DETECT_US);
}

int aw_open_mv(const struct aw_chip *aw)
{
	return aw->regs[AW_OSDCR] & AW_OTH ? 200 : 100;
}

int aw_short_mv(const struct aw_chip *aw)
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

void aw_update_detection(struct aw_chip *aw, ktime_t now)
{
	memset(&aw->regs[AW_OSST], 0, AW_OSST_BYTES);
	if (!aw_is_detecting(aw) || now < aw_results_due(aw))
		return;

	for (unsigned int channel = 0; channel < AW_CHANNELS; channel++)
		if (aw->driven[channel].current_ua && aw_comparator_trips(aw, channel))
			aw->regs[AW_OSST + channel / 8] |= BIT(channel % 8);
}

void aw_update_protection(struct aw_chip *aw)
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
