// SPDX-License-Identifier: GPL-2.0-only
/* Model of the Awinic AW21036, from its data sheet: the node and its wiring. */
#include "aw21036.h"

#define AW_ID			0x18

/* The default board: red LEDs on the chip's own supply */
#define AW_VIN_MV		3300
#define AW_VF_MV		2000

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
