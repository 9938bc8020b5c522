// SPDX-License-Identifier: GPL-2.0-only
/* Model of a chain of Diodes AL58263, from the data sheet: its node, files and commands. */
#include <linux/string.h>

#include "al58263.h"

#define CHAIN_MAX_CHIPS		2000
/* The data sheet gives no reset threshold, only this lowest supply. */
#define CHAIN_MIN_MV		3000
#define CHAIN_MAX_GCK_HZ	16000000
#define CHAIN_HOT_C		155
#define CHAIN_HOT_RELEASE_C	140
/* How far into a frame an interrupted host had got */
#define CHAIN_STRAY_LATCHES	5

static void chain_supply_changed(struct emu_node *node)
{
	struct chain *chain = to_chain(node);
	bool powered = !emu_pin_is_low(&chain->supply) && chain->vin_mv >= CHAIN_MIN_MV;

	if (powered == chain->powered)
		return;

	chain->powered = powered;
	chain_reset(chain, -1);
	chain_drive_do(chain);
}

static void chain_gck_changed(struct emu_node *node)
{
	struct chain *chain = to_chain(node);

	if (chain->gck.hz > CHAIN_MAX_GCK_HZ)
		emu_violation(node, "GCK of %u Hz", chain->gck.hz);

	chain->gck_changed = emu_time_ns();
	chain_update_outputs(chain);
}

/* debugfs */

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
}

static void chain_show_stats(struct emu_node *node, struct seq_file *s)
{
	struct chain *chain = to_chain(node);

	seq_printf(s, "clocks %llu\n", chain->stats.clocks);
	seq_printf(s, "spi_clocks %llu\n", chain->stats.spi_clocks);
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

static int chain_inject_led_fault(const struct emu_call *call)
{
	struct chain *chain = to_chain(call->node);
	u16 *mask = &chain->chips[call->arg[0] / CHAIN_OUTPUTS].broken[call->command->id];
	u16 bit = BIT(call->arg[0] % CHAIN_OUTPUTS);

	*mask = call->arg[1] ? *mask | bit : *mask & ~bit;
	chain_update_outputs(chain);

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
	u32 peak_ua = chain->model.peak_ua;

	if (!chain->powered)
		return -ENXIO;

	for (unsigned int n = 0; n < chain->count; n++) {
		struct chain_chip *chip = &chain->chips[n];

		chip->mode = call->command->id;
		/* On the internal clock, a careless global latch shows on any board. */
		chip->command = CHAIN_CMD_MODE1 | CHAIN_CMD_INTERNAL_GCK | CHAIN_CMD_HC |
				CHAIN_CMD_DA;
		memset16(chip->shift, U16_MAX, ARRAY_SIZE(chip->shift));
		memset16(chip->temporary, U16_MAX, ARRAY_SIZE(chip->temporary));
		chip->latches = CHAIN_STRAY_LATCHES;
		/* Or else waking would light it at full gain, whatever the driver did. */
		if (chip->mode == CHAIN_SLEEP)
			memset(chip->image, 0, sizeof(chip->image));
	}
	chain_pack(chain);
	chain->shifted_out = true;
	chain->out_of_step = true;

	chain_update_outputs(chain);
	chain->model.peak_ua = peak_ua;
	chain_drive_do(chain);

	return 0;
}

static int chain_inject_detect_late(const struct emu_call *call)
{
	struct chain *chain = to_chain(call->node);

	chain->detect_late = call->arg[0];
	chain_drive_do(chain);

	return 0;
}

static int chain_inject_detect_keeps_pointer(const struct emu_call *call)
{
	to_chain(call->node)->detect_keeps_pointer = call->arg[0];

	return 0;
}

static const struct emu_file chain_files[] = {
	{ "outputs", emu_model_show_outputs },
	{ "history", emu_model_show_history, emu_model_reset_history },
	{ "state", chain_show_state },
	{ "stats", chain_show_stats, chain_reset_stats },
	{ }
};

static const struct emu_command chain_commands[] = {
	{ "clear-peak", emu_model_clear_peak },
	{ "open", chain_inject_led_fault, { EMU_ARG_CHANNEL, EMU_ARG_BOOL }, CHAIN_OPEN },
	{ "short", chain_inject_led_fault, { EMU_ARG_CHANNEL, EMU_ARG_BOOL }, CHAIN_SHORT },
	{ "ground", chain_inject_led_fault, { EMU_ARG_CHANNEL, EMU_ARG_BOOL }, CHAIN_GROUND },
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
	{ "option detect-late", chain_inject_detect_late, { EMU_ARG_BOOL } },
	{ "option detect-keeps-pointer", chain_inject_detect_keeps_pointer, { EMU_ARG_BOOL } },
	{ }
};

/* Setting up */

static int chain_wire(struct chain *chain)
{
	struct emu_node *node = &chain->model.node;
	int ret;

	ret = emu_pin_input(node, &chain->supply, "ledarray,supply-line", EMU_PULL_DOWN,
			    chain_supply_changed);
	if (ret)
		return ret;

	ret = emu_clock_input(node, &chain->gck, "ledarray,gck", chain_gck_changed);
	if (ret)
		return ret;

	return chain_wire_serial(chain);
}

static int chain_create(struct emu_node *node)
{
	struct chain *chain = to_chain(node);
	struct device *dev = node->board->dev;
	int ret;

	if (of_property_read_u32(node->np, "ledarray,chips", &chain->count) || !chain->count ||
	    chain->count > CHAIN_MAX_CHIPS)
		return emu_bad_property(node, "ledarray,chips");
	if (of_property_read_u32(node->np, "ledarray,rext-ohms", &chain->rext_ohms) ||
	    !chain->rext_ohms)
		return emu_bad_property(node, "ledarray,rext-ohms");

	chain->chips = devm_kcalloc(dev, chain->count, sizeof(*chain->chips), GFP_KERNEL);
	chain->near.ring = devm_kcalloc(dev, chain->count, CHAIN_READ_WORDS * sizeof(u16),
					GFP_KERNEL);
	if (!chain->chips || !chain->near.ring)
		return -ENOMEM;

	ret = emu_model_init(&chain->model, chain->count * CHAIN_OUTPUTS);
	if (ret)
		return ret;

	chain->vin_mv = 3300;
	chain->cut = chain->count;
	chain_pack(chain);

	ret = chain_wire(chain);
	if (ret)
		return ret;

	scoped_guard(spinlock_irqsave, &node->board->lock) {
		chain_reset(chain, -1);
		chain_supply_changed(node);
		chain_drive_do(chain);
		chain->resets = 0;
	}

	return 0;
}

const struct emu_type emu_al58263_type = {
	.compatible = "ledarray,emu-al58263",
	.size = sizeof(struct chain),
	.create = chain_create,
	.files = chain_files,
	.commands = chain_commands,
};
