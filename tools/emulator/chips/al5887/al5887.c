// SPDX-License-Identifier: GPL-2.0-only
/* Model of the Diodes AL5887Q and AL58818Q, from their data sheets: the node and its wiring. */
#include "al5887.h"

/* The default board: red LEDs on the chip's own supply */
#define AL_VIN_MV		3300
#define AL_VF_MV		2000

#define AL_SHORT_MIN_MV		310
#define AL_SHORT_MV		620
#define AL_SHORT_MAX_MV		900

static int al_wire(struct al_chip *al)
{
	struct emu_node *node = &al->model.node;
	int ret;

	ret = emu_pin_input(node, &al->supply, "ledarray,supply-line", EMU_PULL_DOWN,
			    al_pins_changed);
	if (ret)
		return ret;

	ret = emu_pin_input(node, &al->vio, "ledarray,vio-line", EMU_PULL_DOWN, al_pins_changed);
	if (ret)
		return ret;

	ret = emu_pin_input(node, &al->enable, "ledarray,enable-line", EMU_PULL_DOWN,
			    al_pins_changed);
	if (ret)
		return ret;

	ret = emu_pin_input(node, &al->reset, "ledarray,reset-line", EMU_PULL_UP, al_pins_changed);
	if (ret)
		return ret;

	ret = emu_pin_open_drain(node, &al->fault, "ledarray,fault-line");
	if (ret)
		return ret;

	al->target.i2c = &al_i2c_ops;
	al->target.spi = &al_spi_ops;

	return emu_bus_attach(node, &al->target);
}

static int al_read_voltages(struct al_chip *al)
{
	static const char threshold[] = "ledarray,short-threshold-microvolt";
	struct emu_node *node = &al->model.node;
	int ret;

	ret = emu_read_mv(node, threshold, AL_SHORT_MV, &al->short_mv);
	if (ret)
		return ret;
	if (al->short_mv < AL_SHORT_MIN_MV || al->short_mv > AL_SHORT_MAX_MV)
		return emu_bad_property(node, threshold);

	ret = emu_read_mv(node, "ledarray,vin-microvolt", AL_VIN_MV, &al->vin_mv);
	if (ret)
		return ret;

	return emu_leds_init(node, &al->leds, al->vin_mv, AL_VF_MV);
}

static int al_create(struct emu_node *node)
{
	struct al_chip *al = to_al_chip(node);
	int ret;

	al->variant = node->type->data;
	al->no_miso = of_property_read_bool(node->np, "ledarray,no-miso");
	if (of_property_read_u32(node->np, "ledarray,rset-ohms", &al->rset_ohms) || !al->rset_ohms)
		return emu_bad_property(node, "ledarray,rset-ohms");

	ret = emu_model_init(&al->model, al_build_map(al));
	if (ret)
		return ret;

	ret = al_read_voltages(al);
	if (ret)
		return ret;

	al_load_defaults(al);

	ret = emu_model_init_timer(&al->model, &al->timer, al_timer);
	if (ret)
		return ret;

	ret = al_wire(al);
	if (ret)
		return ret;

	scoped_guard(spinlock_irqsave, &node->board->lock) {
		al_pins_changed(node);
		/* A chip that is wired to be on has been on since long before the kernel. */
		al->ready = 0;
		al->resets = 0;
	}

	return 0;
}

static const struct al_variant al5887_variant = {
	.modules = GENMASK(11, 0),
	.otp_c = 165,
};

static const struct al_variant al58818_variant = {
	.modules = GENMASK(4, 2) | GENMASK(9, 7),
	.open_mask_ones = true,
	/* Its data sheet says 160 in some places and 165 in others. */
	.otp_c = 160,
};

const struct emu_type emu_al5887_type = {
	.compatible = "ledarray,emu-al5887",
	.size = sizeof(struct al_chip),
	.data = &al5887_variant,
	.create = al_create,
	.files = al_files,
	.commands = al_commands,
};

const struct emu_type emu_al58818_type = {
	.compatible = "ledarray,emu-al58818",
	.size = sizeof(struct al_chip),
	.data = &al58818_variant,
	.create = al_create,
	.files = al_files,
	.commands = al_commands,
};
