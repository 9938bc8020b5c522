// SPDX-License-Identifier: GPL-2.0-only
/* A gated clock of fixed rate, and the wires from it to the chips. */
#include <linux/clk-provider.h>

#include "emulator.h"

/**
 * struct emu_clock - the clock
 * @node: the node
 * @hw: what the clock framework sees
 * @inputs: the pins that it feeds
 * @hz: its rate
 * @enabled: a driver has turned it on
 * @stopped: a test has broken it
 */
struct emu_clock {
	struct emu_node node;
	struct clk_hw hw;
	struct list_head inputs;
	u32 hz;
	bool enabled;
	bool stopped;
};

static struct emu_clock *to_emu_clock(struct emu_node *node)
{
	return container_of(node, struct emu_clock, node);
}

/* Wires a clock input, if the node has @property. */
int emu_clock_input(struct emu_node *node, struct emu_clock_pin *pin, const char *property,
		    void (*changed)(struct emu_node *node))
{
	struct emu_node *clock = emu_find_phandle(node, property, &emu_clock_type);

	if (!of_property_present(node->np, property))
		return 0;
	if (!clock)
		return emu_bad_property(node, property);

	pin->node = node;
	pin->changed = changed;
	list_add_tail(&pin->list, &to_emu_clock(clock)->inputs);

	return 0;
}

static void emu_clock_settle(struct emu_clock *clock)
{
	u32 hz = clock->enabled && !clock->stopped ? clock->hz : 0;
	struct emu_clock_pin *pin;

	list_for_each_entry(pin, &clock->inputs, list) {
		if (pin->hz == hz)
			continue;

		pin->hz = hz;
		pin->changed(pin->node);
	}
}

static void emu_clock_gate(struct clk_hw *hw, bool enabled)
{
	struct emu_clock *clock = container_of(hw, struct emu_clock, hw);

	scoped_guard(spinlock_irqsave, &clock->node.board->lock) {
		clock->enabled = enabled;
		emu_clock_settle(clock);
	}
}

static int emu_clock_enable(struct clk_hw *hw)
{
	emu_clock_gate(hw, true);

	return 0;
}

static void emu_clock_disable(struct clk_hw *hw)
{
	emu_clock_gate(hw, false);
}

static unsigned long emu_clock_recalc_rate(struct clk_hw *hw, unsigned long parent_rate)
{
	return container_of(hw, struct emu_clock, hw)->hz;
}

static const struct clk_ops emu_clock_ops = {
	.enable = emu_clock_enable,
	.disable = emu_clock_disable,
	.recalc_rate = emu_clock_recalc_rate,
};

static int emu_clock_create(struct emu_node *node)
{
	struct emu_clock *clock = to_emu_clock(node);

	INIT_LIST_HEAD(&clock->inputs);
	if (of_property_read_u32(node->np, "clock-frequency", &clock->hz) || !clock->hz)
		return emu_bad_property(node, "clock-frequency");

	return 0;
}

static void emu_clock_remove_provider(void *np)
{
	of_clk_del_provider(np);
}

static int emu_clock_start(struct emu_node *node)
{
	struct clk_init_data init = { .name = node->name, .ops = &emu_clock_ops };
	struct clk_hw *hw = &to_emu_clock(node)->hw;
	struct device *dev = node->board->dev;
	int ret;

	hw->init = &init;
	ret = devm_clk_hw_register(dev, hw);
	if (ret)
		return ret;

	ret = of_clk_add_hw_provider(node->np, of_clk_hw_simple_get, hw);
	if (ret)
		return ret;

	return devm_add_action_or_reset(dev, emu_clock_remove_provider, node->np);
}

static void emu_clock_show_state(struct emu_node *node, struct seq_file *s)
{
	seq_printf(s, "enabled %d\n", to_emu_clock(node)->enabled);
}

static int emu_clock_stop(const struct emu_call *call)
{
	struct emu_clock *clock = to_emu_clock(call->node);

	clock->stopped = call->arg[0];
	emu_clock_settle(clock);

	return 0;
}

static const struct emu_file emu_clock_files[] = {
	{ "state", emu_clock_show_state },
	{ }
};

static const struct emu_command emu_clock_commands[] = {
	{ "stop", emu_clock_stop, { EMU_ARG_BOOL } },
	{ }
};

const struct emu_type emu_clock_type = {
	.compatible = "ledarray,emu-clock",
	.size = sizeof(struct emu_clock),
	.create = emu_clock_create,
	.start = emu_clock_start,
	.files = emu_clock_files,
	.commands = emu_clock_commands,
};
