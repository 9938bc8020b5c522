// SPDX-License-Identifier: GPL-2.0-only
/* The files and commands of the AW21036 model. */
#include <linux/bitfield.h>
#include <linux/bitops.h>

#include "aw21036.h"

#define AW_CLOCK_MIN_PERCENT	95
#define AW_CLOCK_MAX_PERCENT	105

#define AW_OTP_C		150
#define AW_OTP_RELEASE_C	130

/* Shows a ramp at this very moment, whereas the history has it only every 10 ms. */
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
	seq_printf(s, "pwm_hz %u\n", aw_pwm_hz(aw));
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

const struct emu_file aw_files[] = {
	{ "outputs", aw_show_outputs },
	{ "history", emu_model_show_history, emu_model_reset_history },
	{ "state", aw_show_state },
	{ "registers", aw_show_registers },
	{ }
};

const struct emu_command aw_commands[] = {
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
	EMU_OPTION("uvcr-table", aw_inject_option, AW_UVCR_TABLE),
	EMU_OPTION("short-from-vdd", aw_inject_option, AW_SHORT_FROM_VDD),
	EMU_OPTION("state-follows-run", aw_inject_option, AW_STATE_FOLLOWS_RUN),
	EMU_OPTION("standby-is-blind", aw_inject_option, AW_STANDBY_IS_BLIND),
	EMU_OPTION("engine-ignores-enable", aw_inject_option, AW_ENGINE_IGNORES_ENABLE),
	EMU_OPTION("fade-needs-update", aw_inject_option, AW_FADE_NEEDS_UPDATE),
	EMU_OPTION("times-follow-pwm", aw_inject_option, AW_TIMES_FOLLOW_PWM),
	EMU_OPTION("pattern-ends-low", aw_inject_option, AW_PATTERN_ENDS_LOW),
	{ }
};
