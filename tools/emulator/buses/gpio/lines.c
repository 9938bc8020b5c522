// SPDX-License-Identifier: GPL-2.0-only
/* The wires from a GPIO controller to the chips' pins, and their levels. */
#include <linux/bitops.h>

#include "gpio.h"

/* Works out a line's level, and returns whether it changed. The chips are not told. */
bool emu_gpio_resolve(struct emu_gpio *gpio, unsigned int n)
{
	struct emu_line *line = &gpio->lines[n];
	bool high = line->output ? line->value : line->rests_high;

	if (line->sinks || line->held_low)
		high = false;
	if (high == test_bit(n, &gpio->levels))
		return false;

	WRITE_ONCE(gpio->levels, gpio->levels ^ BIT(n));
	if (gpio->watched & BIT(n))
		emu_log_printf(&gpio->history, "%llu %u %d\n", ktime_get_ns(), n, high);

	/* Either emu_gpio_irq_set_type() sees the new level, or this sees its trigger. */
	smp_mb();
	if (READ_ONCE(gpio->trigger[n]))
		emu_gpio_irq_edge(gpio, n, high);

	return true;
}

/* Tells the chips with an input on the line that its level changed. */
void emu_gpio_notify(struct emu_gpio *gpio, unsigned int n)
{
	struct emu_pin *pin;

	list_for_each_entry(pin, &gpio->lines[n].listeners, list)
		pin->changed(pin->node);
}

void emu_gpio_settle(struct emu_gpio *gpio, unsigned int n)
{
	if (emu_gpio_resolve(gpio, n))
		emu_gpio_notify(gpio, n);
}

static void emu_gpio_update_pull(struct emu_gpio *gpio, unsigned int n)
{
	struct emu_line *line = &gpio->lines[n];

	if (line->source)
		line->rests_high = true;
	else if (line->bias != EMU_BIAS_NONE)
		line->rests_high = line->bias == EMU_BIAS_UP;
	else
		line->rests_high = !line->pulled_down;

	emu_gpio_settle(gpio, n);
}

void emu_gpio_set_bias(struct emu_gpio *gpio, unsigned int n, enum emu_bias bias)
{
	gpio->lines[n].bias = bias;
	emu_gpio_update_pull(gpio, n);
}

static struct emu_line *emu_pin_line(const struct emu_pin *pin)
{
	return &pin->gpio->lines[pin->line];
}

static int emu_pin_parse(struct emu_node *node, struct emu_pin *pin, const char *property,
			 unsigned int index)
{
	struct of_phandle_args args;
	struct emu_node *gpio;

	if (of_parse_phandle_with_fixed_args(node->np, property, 1, index, &args))
		return emu_bad_property(node, property);

	gpio = emu_find_node(node->board, args.np);
	of_node_put(args.np);
	if (!gpio || gpio->type != &emu_gpio_type || args.args[0] >= gpio->channels)
		return emu_bad_property(node, property);

	pin->gpio = to_emu_gpio(gpio);
	pin->line = args.args[0];

	return 0;
}

/*
 * Connects @pin to the line that @property names, or leaves &emu_pin.gpio NULL if
 * the node has no such property. Only pins of one kind can share a line, so no
 * chain of &emu_pin.changed calls can loop; push-pull outputs cannot share at all.
 */
static int emu_pin_connect(struct emu_node *node, struct emu_pin *pin, const char *property,
			   enum emu_pin_kind kind)
{
	struct emu_line *line;
	int ret;

	pin->node = node;
	if (!of_property_present(node->np, property))
		return 0;

	ret = emu_pin_parse(node, pin, property, 0);
	if (ret)
		return ret;

	line = emu_pin_line(pin);
	if (line->kind != EMU_PIN_NONE && (line->kind != kind || kind == EMU_PIN_PUSH_PULL))
		return emu_bad_property(node, property);

	line->kind = kind;

	return 0;
}

/*
 * Wires an input, if the node has @property. An input may also pull its own line
 * low, as SDA does; @changed is then called from within emu_pin_sink().
 */
int emu_pin_input(struct emu_node *node, struct emu_pin *pin, const char *property,
		  enum emu_pull pull, void (*changed)(struct emu_node *node))
{
	int ret = emu_pin_connect(node, pin, property, EMU_PIN_INPUT);

	if (ret || !pin->gpio)
		return ret;

	scoped_guard(spinlock_irqsave, &node->board->lock) {
		emu_pin_line(pin)->pulled_down |= pull == EMU_PULL_DOWN;
		emu_gpio_update_pull(pin->gpio, pin->line);
		pin->changed = changed;
		list_add_tail(&pin->list, &emu_pin_line(pin)->listeners);
	}

	return 0;
}

/* Wires an open-drain output, if the node has @property. */
int emu_pin_open_drain(struct emu_node *node, struct emu_pin *pin, const char *property)
{
	return emu_pin_connect(node, pin, property, EMU_PIN_OPEN_DRAIN);
}

/* Wires a push-pull output, if the node has @property. It is high until it sinks. */
int emu_pin_output(struct emu_node *node, struct emu_pin *pin, const char *property,
		   void (*sampled)(struct emu_node *node))
{
	int ret = emu_pin_connect(node, pin, property, EMU_PIN_PUSH_PULL);

	if (ret || !pin->gpio)
		return ret;

	pin->sampled = sampled;
	scoped_guard(spinlock_irqsave, &node->board->lock) {
		emu_pin_line(pin)->source = pin;
		emu_gpio_update_pull(pin->gpio, pin->line);
	}

	return 0;
}

/* Records that entry @index of @property is pin @index of the pin controller @pinctrl. */
int emu_pin_mux(struct emu_node *node, const char *property, unsigned int index,
		const char *pinctrl)
{
	struct emu_pin pin = { };
	struct emu_line *line;
	int ret;

	ret = emu_pin_parse(node, &pin, property, index);
	if (ret)
		return ret;

	line = emu_pin_line(&pin);
	if (line->pinctrl)
		return emu_bad_property(node, property);

	line->pinctrl = pinctrl;
	line->pin = index;

	return 0;
}

/* An input that is not wired is tied high. */
bool emu_pin_is_low(const struct emu_pin *pin)
{
	return pin->gpio && !test_bit(pin->line, &pin->gpio->levels);
}

void emu_pin_sink(struct emu_pin *pin, bool sink)
{
	if (pin->sinking == sink)
		return;

	pin->sinking = sink;
	if (!pin->gpio)
		return;

	emu_pin_line(pin)->sinks += sink ? 1 : -1;
	emu_gpio_settle(pin->gpio, pin->line);
}
