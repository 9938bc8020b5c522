// SPDX-License-Identifier: GPL-2.0-only
/* Model of a chain of Diodes AL58263, from the data sheet: its node and wiring. */
#include "al58263.h"

#define CHAIN_MAX_CHIPS		2000
#define CHAIN_MAX_GCK_HZ	16000000

/* Two red LEDs on 5 V: every short threshold lies between a good string and a shorted one. */
#define CHAIN_VIN_MV		3300
#define CHAIN_VLED_MV		5000
#define CHAIN_VF_MV		4000

static void chain_gck_changed(struct emu_node *node)
{
	struct chain *chain = to_chain(node);

	if (chain->gck.hz > CHAIN_MAX_GCK_HZ)
		emu_violation(node, "GCK of %u Hz", chain->gck.hz);

	chain->gck_changed = emu_time_ns();
	chain_catch_up(chain, chain->gck_changed);
	chain_schedule(chain, chain->gck_changed);
	chain_update_outputs(chain);
}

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

	ret = emu_read_mv(node, "ledarray,vin-microvolt", CHAIN_VIN_MV, &chain->vin_mv);
	if (ret)
		return ret;

	ret = emu_leds_init(node, &chain->leds, CHAIN_VLED_MV, CHAIN_VF_MV);
	if (ret)
		return ret;

	ret = emu_model_init_timer(&chain->model, &chain->timer, chain_timer);
	if (ret)
		return ret;

	chain->oscillator_hz = CHAIN_OSCILLATOR_HZ;
	chain->frame_due = S64_MAX;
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
