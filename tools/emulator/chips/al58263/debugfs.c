// SPDX-License-Identifier: GPL-2.0-only
/* The files and commands of an AL58263 chain. */
#include <linux/string.h>

#include "al58263.h"

#define CHAIN_HOT_C		155
#define CHAIN_HOT_RELEASE_C	140
/* How far into a frame an interrupted host had got */
#define CHAIN_STRAY_LATCHES	5

/* A line in 1 / REXT through the typical 2.3 mA at 7 kOhm and 4.7 mA at 560 Ohm, for 3.3 V */
#define CHAIN_SUPPLY_BASE_UA	2091
#define CHAIN_SUPPLY_SLOPE_UV	1461300
/* For sleep the data sheet has only this upper limit. */
#define CHAIN_SUPPLY_SLEEP_UA	100

static u32 chain_supply_ua(const struct chain *chain, const struct chain_chip *chip)
{
	if (!chain->powered)
		return 0;
	if (chip->mode == CHAIN_SLEEP)
		return CHAIN_SUPPLY_SLEEP_UA;

	return CHAIN_SUPPLY_BASE_UA + CHAIN_SUPPLY_SLOPE_UV / chain->rext_ohms;
}

static void chain_show_state(struct emu_node *node, struct seq_file *s)
{
	static const char *const modes[] = { "normal", "sleep", "read-back", "detection" };
	struct chain *chain = to_chain(node);
	const struct chain_chip *chips = chain->chips;
	bool differ = false;

	for (unsigned int n = 1; n < chain->count; n++)
		differ |= chips[n].command != chips[0].command;

	seq_printf(s, "mode %s\n", chain->powered ? modes[chips[0].mode] : "off");
	seq_printf(s, "peak_ua %u\n", chain->model.peak_ua);
	seq_printf(s, "resets %u\n", chain->resets);
	seq_printf(s, "command %u\n", chips[0].command);
	seq_printf(s, "commands_differ %d\n", differ);
	seq_printf(s, "frame_waiting %d\n", chips[0].waiting);
	seq_printf(s, "supply_ua %u\n", chain_supply_ua(chain, &chips[0]));
}

static void chain_show_stats(struct emu_node *node, struct seq_file *s)
{
	struct chain *chain = to_chain(node);

	seq_printf(s, "clocks %llu\n", chain->stats.clocks);
	seq_printf(s, "spi_clocks %llu\n", chain->stats.spi_clocks);
	seq_printf(s, "min_period_ns %llu\n", chain->stats.min_period_ns);
	seq_printf(s, "latches %llu\n", chain->stats.latches);
	seq_printf(s, "frames %llu\n", chain->stats.frames);
	seq_printf(s, "short_frames %llu\n", chain->stats.short_frames);
	seq_printf(s, "commands %llu\n", chain->stats.commands);
	seq_printf(s, "read_backs %llu\n", chain->stats.read_backs);
	seq_printf(s, "detections %llu\n", chain->stats.detections);
	seq_printf(s, "counter_resets %llu\n", chain->stats.counter_resets);
}

static void chain_reset_stats(struct emu_node *node)
{
	struct chain *chain = to_chain(node);

	memset(&chain->stats, 0, sizeof(chain->stats));
}

/* Whether an argument names a chip, or is -1 */
static bool chain_has(const struct chain *chain, int position)
{
	return position >= -1 && position < (int)chain->count;
}

static int chain_inject_led(const struct emu_call *call)
{
	struct chain *chain = to_chain(call->node);
	int ret = emu_leds_inject(&chain->leds, call);

	chain_update_outputs(chain);

	return ret;
}

static int chain_inject_ground(const struct emu_call *call)
{
	u16 *mask = &to_chain(call->node)->chips[call->arg[0] / CHAIN_OUTPUTS].grounded;
	u16 bit = BIT(call->arg[0] % CHAIN_OUTPUTS);

	*mask = call->arg[1] ? *mask | bit : *mask & ~bit;

	return 0;
}

/* The lowest rate stands for a chip that counts only one edge of its oscillator. */
static int chain_inject_oscillator(const struct emu_call *call)
{
	struct chain *chain = to_chain(call->node);
	s64 now = emu_time_ns();

	if (call->arg[0] < CHAIN_OSCILLATOR_HZ / 2 || call->arg[0] > CHAIN_OSCILLATOR_HZ)
		return -EINVAL;

	chain_catch_up(chain, now);
	chain->oscillator_hz = call->arg[0];
	chain_schedule(chain, now);

	return 0;
}

static int chain_inject_temperature(const struct emu_call *call)
{
	struct chain *chain = to_chain(call->node);
	int degrees = call->arg[0], position = call->arg[1];

	if (!chain_has(chain, position))
		return -EINVAL;

	for (unsigned int n = 0; n < chain->count; n++) {
		struct chain_chip *chip = &chain->chips[n];

		if (position < 0 || n == position)
			chip->hot = degrees >= (chip->hot ? CHAIN_HOT_RELEASE_C : CHAIN_HOT_C);
	}

	return 0;
}

static int chain_inject_rext(const struct emu_call *call)
{
	struct chain *chain = to_chain(call->node);
	int position = call->arg[0];

	if (!chain_has(chain, position))
		return -EINVAL;

	for (unsigned int n = 0; n < chain->count; n++)
		if (position < 0 || n == position)
			chain->chips[n].rext = call->command->id;
	chain_update_outputs(chain);

	return 0;
}

static int chain_inject_brownout(const struct emu_call *call)
{
	struct chain *chain = to_chain(call->node);

	if (!chain_has(chain, call->arg[0]))
		return -EINVAL;

	chain_reset(chain, call->arg[0]);
	chain_drive_do(chain);

	return 0;
}

static int chain_inject_brownout_at(const struct emu_call *call)
{
	struct chain *chain = to_chain(call->node);

	if (!chain_has(chain, call->arg[1]))
		return -EINVAL;

	chain->brownout_in = call->arg[0];
	chain->brownout_chip = call->arg[1];

	return 0;
}

static int chain_inject_vin(const struct emu_call *call)
{
	to_chain(call->node)->vin_mv = call->arg[0];
	chain_supply_changed(call->node);

	return 0;
}

static int chain_inject_cut(const struct emu_call *call)
{
	struct chain *chain = to_chain(call->node);

	if (!chain_has(chain, call->arg[0]))
		return -EINVAL;

	chain_unpack(chain);
	chain->cut = call->arg[0] < 0 ? chain->count : call->arg[0];
	chain_pack(chain);
	chain_drive_do(chain);

	return 0;
}

static int chain_inject_interrupt(const struct emu_call *call)
{
	struct chain *chain = to_chain(call->node);
	s64 now = emu_time_ns();
	u32 peak_ua;

	if (!chain->powered)
		return -ENXIO;

	chain_catch_up(chain, now);
	peak_ua = chain->model.peak_ua;
	for (unsigned int n = 0; n < chain->count; n++) {
		struct chain_chip *chip = &chain->chips[n];

		chip->mode = call->command->id;
		/* With the internal GCK, a stray global latch shows even with no GCK wired. */
		chip->command = CHAIN_CMD_MODE1 | CHAIN_CMD_INTERNAL_GCK | CHAIN_CMD_HC |
				CHAIN_CMD_DA;
		memset16(chip->shift, U16_MAX, ARRAY_SIZE(chip->shift));
		memset16(chip->temporary, U16_MAX, ARRAY_SIZE(chip->temporary));
		chip->latches = CHAIN_STRAY_LATCHES;
		chip->drive = CHAIN_DRIVE_IMAGE;
		chain_show_next(chip);
		/* Blank it, or waking would light it at full gain whatever the driver did. */
		if (chip->mode == CHAIN_SLEEP)
			memset(chip->image, 0, sizeof(chip->image));
	}
	chain_pack(chain);
	chain->shifted_out = true;
	chain->out_of_step = true;

	chain_schedule(chain, now);
	chain_update_outputs(chain);
	chain->model.peak_ua = peak_ua;
	chain_drive_do(chain);

	return 0;
}

static int chain_inject_poke_command(const struct emu_call *call)
{
	struct chain *chain = to_chain(call->node);
	s64 now = emu_time_ns();

	if (call->arg[0] > U16_MAX)
		return -EINVAL;
	if (!chain->powered)
		return -ENXIO;

	chain_catch_up(chain, now);
	for (unsigned int n = 0; n < chain->count; n++)
		chain->chips[n].command = call->arg[0];
	chain_schedule(chain, now);
	chain_update_outputs(chain);

	return 0;
}

static int chain_inject_poke(const struct emu_call *call)
{
	struct chain *chain = to_chain(call->node);
	struct chain_chip *chip = &chain->chips[call->arg[0] / CHAIN_OUTPUTS];
	unsigned int i = call->arg[0] % CHAIN_OUTPUTS;

	if (call->arg[1] > U16_MAX)
		return -EINVAL;
	if (!chain->powered)
		return -ENXIO;

	chip->temporary[i] = call->arg[1];
	chip->next[i] = call->arg[1];
	chip->image[i] = call->arg[1];
	chain_update_outputs(chain);

	return 0;
}

static int chain_inject_option(const struct emu_call *call)
{
	struct chain *chain = to_chain(call->node);

	chain->option[call->command->id] = call->arg[0];
	chain_drive_do(chain);

	return 0;
}

const struct emu_file chain_files[] = {
	{ "outputs", emu_model_show_outputs },
	{ "history", emu_model_show_history, emu_model_reset_history },
	{ "state", chain_show_state },
	{ "stats", chain_show_stats, chain_reset_stats },
	{ }
};

const struct emu_command chain_commands[] = {
	{ "clear-peak", emu_model_clear_peak },
	{ "open", chain_inject_led, { EMU_ARG_CHANNEL, EMU_ARG_BOOL }, EMU_LED_OPEN },
	{ "short", chain_inject_led, { EMU_ARG_CHANNEL, EMU_ARG_BOOL }, EMU_LED_SHORT },
	{ "vf", chain_inject_led, { EMU_ARG_CHANNEL, EMU_ARG_UINT }, EMU_LED_VF },
	{ "vled", chain_inject_led, { EMU_ARG_UINT }, EMU_LED_VLED },
	{ "ground", chain_inject_ground, { EMU_ARG_CHANNEL, EMU_ARG_BOOL } },
	{ "oscillator", chain_inject_oscillator, { EMU_ARG_UINT } },
	{ "temperature", chain_inject_temperature, { EMU_ARG_INT, EMU_ARG_OPTIONAL } },
	{ "rext open", chain_inject_rext, { EMU_ARG_OPTIONAL }, CHAIN_REXT_OPEN },
	{ "rext short", chain_inject_rext, { EMU_ARG_OPTIONAL }, CHAIN_REXT_SHORT },
	{ "rext ok", chain_inject_rext, { EMU_ARG_OPTIONAL }, CHAIN_REXT_OK },
	{ "brownout", chain_inject_brownout, { EMU_ARG_OPTIONAL } },
	{ "brownout-at", chain_inject_brownout_at, { EMU_ARG_UINT, EMU_ARG_OPTIONAL } },
	{ "vin", chain_inject_vin, { EMU_ARG_UINT } },
	{ "cut", chain_inject_cut, { EMU_ARG_INT } },
	{ "interrupt frame", chain_inject_interrupt, { }, CHAIN_NORMAL },
	{ "interrupt read-back", chain_inject_interrupt, { }, CHAIN_READ_BACK },
	{ "interrupt detection", chain_inject_interrupt, { }, CHAIN_DETECTION },
	{ "interrupt sleep", chain_inject_interrupt, { }, CHAIN_SLEEP },
	{ "poke command", chain_inject_poke_command, { EMU_ARG_UINT } },
	{ "poke", chain_inject_poke, { EMU_ARG_CHANNEL, EMU_ARG_UINT } },
	EMU_OPTION("detect-late", chain_inject_option, CHAIN_DETECT_LATE),
	EMU_OPTION("detect-keeps-pointer", chain_inject_option, CHAIN_DETECT_KEEPS_POINTER),
	EMU_OPTION("readback-out15-first", chain_inject_option, CHAIN_READBACK_OUT15_FIRST),
	EMU_OPTION("open-reads-grounded", chain_inject_option, CHAIN_OPEN_READS_GROUNDED),
	EMU_OPTION("latch-one-longer", chain_inject_option, CHAIN_LATCH_ONE_LONGER),
	EMU_OPTION("readback-command-last", chain_inject_option, CHAIN_READBACK_COMMAND_LAST),
	EMU_OPTION("detect-stores-data", chain_inject_option, CHAIN_DETECT_STORES_DATA),
	EMU_OPTION("sleep-ignored", chain_inject_option, CHAIN_SLEEP_IGNORED),
	EMU_OPTION("command-resets-count", chain_inject_option, CHAIN_COMMAND_RESETS_COUNT),
	{ }
};
