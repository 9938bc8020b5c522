// SPDX-License-Identifier: GPL-2.0-only
/* A switch that connects an I2C bus to one of up to eight legs, chosen by GPIO lines. */
#include "buses/bus.h"

static void emu_mux_changed(struct emu_node *node)
{
	struct emu_mux *mux = to_emu_mux(node);

	mux->leg = 0;
	for (unsigned int i = 0; BIT(i) < node->channels; i++)
		if (!emu_pin_is_low(&mux->select[i]))
			mux->leg |= BIT(i);
}

static int emu_mux_create(struct emu_node *node)
{
	static const char *const properties[EMU_MUX_SELECTS] = {
		"ledarray,select0-line", "ledarray,select1-line", "ledarray,select2-line",
	};
	struct emu_mux *mux = to_emu_mux(node);
	int ret;

	mux->parent = emu_find_phandle(node, "ledarray,bus", &emu_i2c_type) ?:
		      emu_find_phandle(node, "ledarray,bus", &emu_i2c_wires_type);
	if (!mux->parent)
		return emu_bad_property(node, "ledarray,bus");

	for (unsigned int i = 0; i < EMU_MUX_SELECTS; i++) {
		if (i && !of_property_present(node->np, properties[i]))
			break;

		ret = emu_bus_input(node, &mux->select[i], properties[i], emu_mux_changed);
		if (ret)
			return ret;

		node->channels = BIT(i + 1);
	}
	emu_mux_changed(node);

	return 0;
}

static void emu_mux_show_state(struct emu_node *node, struct seq_file *s)
{
	seq_printf(s, "leg %u\n", to_emu_mux(node)->leg);
}

static const struct emu_file emu_mux_files[] = {
	{ "state", emu_mux_show_state },
	{ }
};

static const struct emu_command emu_mux_commands[] = {
	{ }
};

const struct emu_type emu_mux_type = {
	.compatible = "ledarray,emu-i2c-mux",
	.size = sizeof(struct emu_mux),
	.create = emu_mux_create,
	.files = emu_mux_files,
	.commands = emu_mux_commands,
};
