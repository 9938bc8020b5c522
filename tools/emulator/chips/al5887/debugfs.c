// SPDX-License-Identifier: GPL-2.0-only
/* The files and commands of the AL5887Q model. */
#include <linux/bitops.h>

#include "al5887.h"

#define AL_POWER_SAVE_NS	(30 * NSEC_PER_MSEC)

#define AL_PRE_OTP_C		145
#define AL_PRE_OTP_RELEASE_C	125
#define AL_OTP_RELEASE_C	145

static bool al_saves_power(const struct al_chip *al)
{
	if (!(al->regs[AL_CONFIG1] & AL_POWER_SAVE) ||
	    ktime_get() - al->accessed <= AL_POWER_SAVE_NS)
		return false;

	for (unsigned int channel = 0; channel < al->model.node.channels; channel++) {
		unsigned int slot = al->slot[channel];

		if (al_duty_ppm(al, slot))
			return false;
		if (!al->option[AL_POWER_SAVE_WHEN_DARK] &&
		    (al_color(al, slot) || al_brightness(al, slot)))
			return false;
	}

	return true;
}

static const char *al_mode(const struct al_chip *al)
{
	bool enabled = al->regs[AL_CONFIG0] & AL_CHIP_EN;

	if (!al->powered)
		return "off";
	if (!al->running)
		return "shutdown";
	if (al->thermal == AL_THERMAL_TRIPPED || (al->thermal == AL_THERMAL_CLEARED && enabled))
		return "thermal-shutdown";
	if (!enabled)
		return "standby";

	return al_saves_power(al) ? "power-save" : "normal";
}

static void al_show_state(struct emu_node *node, struct seq_file *s)
{
	struct al_chip *al = to_al_chip(node);
	unsigned int module, bank_modules = 0;
	u8 config = al->regs[AL_CONFIG1];

	for_each_set_bit(module, &al->modules, AL_MODULES)
		bank_modules += al_in_bank(al, module);

	seq_printf(s, "mode %s\n", al_mode(al));
	seq_printf(s, "peak_ua %u\n", al->model.peak_ua);
	seq_printf(s, "full_scale_ua %u\n", al_full_scale_ua(al));
	seq_printf(s, "log_scale %d\n", !!(config & AL_LOG_SCALE));
	seq_printf(s, "dither %d\n", !!(config & AL_DITHER));
	seq_printf(s, "phase_shift %d\n", !!(config & AL_PHASE_SHIFT));
	seq_printf(s, "fault_wait %u\n", al_fault_wait(al));
	seq_printf(s, "bank_modules %u\n", bank_modules);
	seq_printf(s, "fault_pin %d\n", al->fault.sinking);
	seq_printf(s, "resets %u\n", al->resets);
}

static void al_show_registers(struct emu_node *node, struct seq_file *s)
{
	struct al_chip *al = to_al_chip(node);

	for (int reg = 0; reg < AL_REGISTERS; reg++)
		if (al->map[reg].readable)
			seq_printf(s, "%02x %02x\n", reg, al->regs[reg]);
}

static int al_inject_led(const struct emu_call *call)
{
	struct al_chip *al = to_al_chip(call->node);
	int ret = emu_leds_inject(&al->leds, call);

	al_update(al);

	return ret;
}

static int al_inject_temperature(const struct emu_call *call)
{
	struct al_chip *al = to_al_chip(call->node);
	int degrees = call->arg[0];

	al->warm = degrees >= (al->warm ? AL_PRE_OTP_RELEASE_C : AL_PRE_OTP_C);
	al->hot = degrees >= (al->hot ? AL_OTP_RELEASE_C : al->variant->otp_c);
	al_update(al);

	return 0;
}

static int al_inject_vin(const struct emu_call *call)
{
	to_al_chip(call->node)->vin_mv = call->arg[0];
	al_pins_changed(call->node);

	return 0;
}

static int al_inject_brownout(const struct emu_call *call)
{
	struct al_chip *al = to_al_chip(call->node);

	if (al->running) {
		al_reset(al, 0);
		al_update(al);
	}

	return 0;
}

static int al_inject_hang(const struct emu_call *call)
{
	struct al_chip *al = to_al_chip(call->node);

	al->hung = true;
	al->addressed = false;

	return 0;
}

static int al_inject_poke(const struct emu_call *call)
{
	struct al_chip *al = to_al_chip(call->node);

	if (!al->map[call->arg[0]].writable)
		return -EINVAL;
	if (!al->running)
		return -ENXIO;

	al_write(al, call->arg[0], call->arg[1]);

	return 0;
}

static int al_inject_option(const struct emu_call *call)
{
	struct al_chip *al = to_al_chip(call->node);

	al->option[call->command->id] = call->arg[0];
	al_build_map(al);
	al_update(al);

	return 0;
}

const struct emu_file al_files[] = {
	{ "outputs", emu_model_show_outputs },
	{ "history", emu_model_show_history, emu_model_reset_history },
	{ "state", al_show_state },
	{ "registers", al_show_registers },
	{ }
};

const struct emu_command al_commands[] = {
	{ "clear-peak", emu_model_clear_peak },
	{ "open", al_inject_led, { EMU_ARG_CHANNEL, EMU_ARG_BOOL }, EMU_LED_OPEN },
	{ "short", al_inject_led, { EMU_ARG_CHANNEL, EMU_ARG_BOOL }, EMU_LED_SHORT },
	{ "vf", al_inject_led, { EMU_ARG_CHANNEL, EMU_ARG_UINT }, EMU_LED_VF },
	{ "vled", al_inject_led, { EMU_ARG_UINT }, EMU_LED_VLED },
	{ "temperature", al_inject_temperature, { EMU_ARG_INT } },
	{ "vin", al_inject_vin, { EMU_ARG_UINT } },
	{ "brownout", al_inject_brownout },
	{ "hang", al_inject_hang },
	{ "poke", al_inject_poke, { EMU_ARG_HEX_BYTE, EMU_ARG_HEX_BYTE } },
	EMU_OPTION("mask-hides-flag", al_inject_option, AL_MASK_HIDES_FLAG),
	EMU_OPTION("self-clearing", al_inject_option, AL_SELF_CLEARING),
	EMU_OPTION("thermal-keeps-enable", al_inject_option, AL_THERMAL_KEEPS_ENABLE),
	EMU_OPTION("power-save-when-dark", al_inject_option, AL_POWER_SAVE_WHEN_DARK),
	EMU_OPTION("colors-in-blocks", al_inject_option, AL_COLORS_IN_BLOCKS),
	EMU_OPTION("first-six-modules", al_inject_option, AL_FIRST_SIX_MODULES),
	EMU_OPTION("dimming-plain", al_inject_option, AL_DIMMING_PLAIN),
	EMU_OPTION("slow-reset", al_inject_option, AL_SLOW_RESET),
	EMU_OPTION("detect-needs-duty", al_inject_option, AL_DETECT_NEEDS_DUTY),
	EMU_OPTION("spi-write-bit-7", al_inject_option, AL_SPI_WRITE_BIT_7),
	EMU_OPTION("spi-read-late", al_inject_option, AL_SPI_READ_LATE),
	{ }
};
