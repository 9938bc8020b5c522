// SPDX-License-Identifier: GPL-2.0-only
/* A GPIO controller: what gpiolib and the tests can ask of its lines. */
#include <linux/bitops.h>
#include <linux/delay.h>
#include <linux/minmax.h>
#include <linux/module.h>
#include <linux/pinctrl/pinconf-generic.h>
#include <linux/sizes.h>

#include "compat.h"
#include "gpio.h"

#define EMU_GPIO_DEFAULT_LINES 32
/* As much as ndelay() takes on every architecture */
#define EMU_GPIO_MAX_CALL_NS 10000

/* Spends the time that a call takes: asleep on an expander, and otherwise spinning. */
static void emu_gpio_travel(struct emu_gpio *gpio)
{
	might_sleep_if(gpio->chip.can_sleep);
	if (!gpio->call_ns)
		return;

	if (gpio->chip.can_sleep)
		usleep_range(gpio->call_ns / NSEC_PER_USEC, gpio->call_ns / NSEC_PER_USEC);
	else
		ndelay(gpio->call_ns);
}

static void emu_gpio_count_call(struct emu_gpio *gpio)
{
	u64 run_ns = emu_time_run_ns();

	gpio->calls++;
	gpio->longest_run_ns = max(gpio->longest_run_ns, run_ns);
}

static int emu_gpio_get_direction(struct gpio_chip *chip, unsigned int n)
{
	struct emu_gpio *gpio = gpiochip_get_data(chip);

	return READ_ONCE(gpio->lines[n].output) ? GPIO_LINE_DIRECTION_OUT : GPIO_LINE_DIRECTION_IN;
}

static int emu_gpio_direction_input(struct gpio_chip *chip, unsigned int n)
{
	struct emu_gpio *gpio = gpiochip_get_data(chip);

	emu_gpio_travel(gpio);
	scoped_guard(spinlock_irqsave, &gpio->node.board->lock) {
		WRITE_ONCE(gpio->lines[n].output, false);
		emu_gpio_settle(gpio, n);
	}

	return 0;
}

static int emu_gpio_direction_output(struct gpio_chip *chip, unsigned int n, int value)
{
	struct emu_gpio *gpio = gpiochip_get_data(chip);

	emu_gpio_travel(gpio);
	scoped_guard(spinlock_irqsave, &gpio->node.board->lock) {
		WRITE_ONCE(gpio->lines[n].output, true);
		gpio->lines[n].value = value;
		emu_gpio_settle(gpio, n);
	}

	return 0;
}

static int emu_gpio_get(struct gpio_chip *chip, unsigned int n)
{
	struct emu_gpio *gpio = gpiochip_get_data(chip);
	struct emu_pin *source = gpio->lines[n].source;

	emu_gpio_travel(gpio);
	scoped_guard(spinlock_irqsave, &gpio->node.board->lock) {
		emu_gpio_count_call(gpio);
		if (source)
			source->sampled(source->node);
	}

	return test_bit(n, &gpio->levels);
}

static int emu_gpio_get_multiple(struct gpio_chip *chip, unsigned long *mask, unsigned long *bits)
{
	struct emu_gpio *gpio = gpiochip_get_data(chip);
	unsigned int n;

	emu_gpio_travel(gpio);
	scoped_guard(spinlock_irqsave, &gpio->node.board->lock) {
		emu_gpio_count_call(gpio);
		for_each_set_bit(n, mask, EMU_GPIO_MAX_LINES) {
			struct emu_pin *source = gpio->lines[n].source;

			if (source)
				source->sampled(source->node);
		}
		*bits = (*bits & ~*mask) | (gpio->levels & *mask);
	}

	return 0;
}

/* No chip hears of a change until every line has its new level. */
static EMU_GPIO_RESULT emu_gpio_set_multiple(struct gpio_chip *chip, unsigned long *mask,
					     unsigned long *bits)
{
	struct emu_gpio *gpio = gpiochip_get_data(chip);
	unsigned long changed = 0;
	unsigned int n;

	if (READ_ONCE(gpio->bypass))
		return EMU_GPIO_OK;

	emu_gpio_travel(gpio);
	scoped_guard(spinlock_irqsave, &gpio->node.board->lock) {
		emu_gpio_count_call(gpio);
		for_each_set_bit(n, mask, EMU_GPIO_MAX_LINES) {
			gpio->lines[n].value = *bits & BIT(n);
			if (emu_gpio_resolve(gpio, n))
				changed |= BIT(n);
		}

		for_each_set_bit(n, &changed, EMU_GPIO_MAX_LINES)
			emu_gpio_notify(gpio, n);
	}

	return EMU_GPIO_OK;
}

static EMU_GPIO_RESULT emu_gpio_set(struct gpio_chip *chip, unsigned int n, int value)
{
	unsigned long mask = BIT(n), bits = value ? mask : 0;

	emu_gpio_set_multiple(chip, &mask, &bits);

	return EMU_GPIO_OK;
}

static int emu_gpio_set_config(struct gpio_chip *chip, unsigned int n, unsigned long config)
{
	struct emu_gpio *gpio = gpiochip_get_data(chip);
	enum emu_bias bias;

	switch (pinconf_to_config_param(config)) {
	case PIN_CONFIG_BIAS_DISABLE:
		bias = EMU_BIAS_NONE;
		break;
	case PIN_CONFIG_BIAS_PULL_UP:
		bias = EMU_BIAS_UP;
		break;
	case PIN_CONFIG_BIAS_PULL_DOWN:
		bias = EMU_BIAS_DOWN;
		break;
	default:
		/* gpiolib ignores an unsupported setting only for this error code. */
		return -ENOTSUPP;
	}

	emu_gpio_travel(gpio);
	scoped_guard(spinlock_irqsave, &gpio->node.board->lock)
		emu_gpio_set_bias(gpio, n, bias);

	return 0;
}

static int emu_gpio_request(struct gpio_chip *chip, unsigned int n)
{
	struct emu_gpio *gpio = gpiochip_get_data(chip);

	return gpio->lines[n].pinctrl ? gpiochip_generic_request(chip, n) : 0;
}

/* Behind a pin controller a freed line becomes an input, as on RZ/G2L and the Raspberry Pi. */
static void emu_gpio_free(struct gpio_chip *chip, unsigned int n)
{
	struct emu_gpio *gpio = gpiochip_get_data(chip);

	if (!gpio->lines[n].pinctrl)
		return;

	emu_gpio_direction_input(chip, n);
	gpiochip_generic_free(chip, n);
}

static int emu_gpio_add_pin_ranges(struct gpio_chip *chip)
{
	struct emu_gpio *gpio = container_of(chip, struct emu_gpio, chip);
	int ret = 0;

	for (unsigned int n = 0; n < chip->ngpio && !ret; n++) {
		struct emu_line *line = &gpio->lines[n];

		if (line->pinctrl)
			ret = gpiochip_add_pin_range(chip, line->pinctrl, n, line->pin, 1);
	}

	return ret;
}

/* Reads an optional list of lines. */
static int emu_gpio_read_lines(struct emu_node *node, const char *property, unsigned long *lines)
{
	u32 n;

	for (int i = 0; !of_property_read_u32_index(node->np, property, i, &n); i++) {
		if (n >= node->channels)
			return emu_bad_property(node, property);
		*lines |= BIT(n);
	}

	return 0;
}

static int emu_gpio_create(struct emu_node *node)
{
	struct emu_gpio *gpio = to_emu_gpio(node);
	unsigned long pulled_down = 0;
	u32 call_us = 0;
	int ret;

	gpio->chip.can_sleep = of_property_read_bool(node->np, "ledarray,can-sleep");
	of_property_read_u32(node->np, "ledarray,call-us", &call_us);
	if (call_us > USEC_PER_SEC || (call_us && !gpio->chip.can_sleep))
		return emu_bad_property(node, "ledarray,call-us");

	of_property_read_u32(node->np, "ledarray,call-ns", &gpio->call_ns);
	if (gpio->call_ns > EMU_GPIO_MAX_CALL_NS || (gpio->call_ns && gpio->chip.can_sleep))
		return emu_bad_property(node, "ledarray,call-ns");

	gpio->call_ns += call_us * NSEC_PER_USEC;

	node->channels = EMU_GPIO_DEFAULT_LINES;
	of_property_read_u32(node->np, "ledarray,lines", &node->channels);
	if (!node->channels || node->channels > EMU_GPIO_MAX_LINES)
		return emu_bad_property(node, "ledarray,lines");

	ret = emu_gpio_read_lines(node, "ledarray,pull-down", &pulled_down);
	if (ret)
		return ret;

	for (unsigned int n = 0; n < node->channels; n++) {
		INIT_LIST_HEAD(&gpio->lines[n].listeners);
		emu_gpio_set_bias(gpio, n, pulled_down & BIT(n) ? EMU_BIAS_DOWN : EMU_BIAS_NONE);
	}

	emu_gpio_irq_init(gpio);

	return emu_log_init(node->board->dev, &gpio->history, SZ_128K);
}

static int emu_gpio_start(struct emu_node *node)
{
	struct emu_gpio *gpio = to_emu_gpio(node);
	struct device *dev = node->board->dev;
	struct gpio_chip *chip = &gpio->chip;
	int ret;

	/* Not in create(), or the history would show each chip's pull being wired. */
	ret = emu_gpio_read_lines(node, "ledarray,watch", &gpio->watched);
	if (ret)
		return ret;

	chip->label = node->name;
	chip->parent = dev;
	/* gpiolib binds a stub driver to this node, which is what fw_devlink waits for. */
	chip->fwnode = of_fwnode_handle(node->np);
	chip->owner = THIS_MODULE;
	chip->base = -1;
	chip->ngpio = node->channels;
	chip->request = emu_gpio_request;
	chip->free = emu_gpio_free;
	chip->add_pin_ranges = emu_gpio_add_pin_ranges;
	chip->set_config = emu_gpio_set_config;
	chip->get_direction = emu_gpio_get_direction;
	chip->direction_input = emu_gpio_direction_input;
	chip->direction_output = emu_gpio_direction_output;
	chip->get = emu_gpio_get;
	chip->get_multiple = emu_gpio_get_multiple;
	chip->set = emu_gpio_set;
	chip->set_multiple = emu_gpio_set_multiple;

	ret = devm_gpiochip_add_data(dev, chip, gpio);
	if (ret)
		return ret;

	return emu_gpio_irq_start(gpio);
}

static void emu_gpio_show_stats(struct emu_node *node, struct seq_file *s)
{
	struct emu_gpio *gpio = to_emu_gpio(node);

	scoped_guard(raw_spinlock_irqsave, &gpio->irq_lock)
		seq_printf(s, "interrupts %llu\n", gpio->interrupts);
	seq_printf(s, "calls %llu\n", gpio->calls);
	if (emu_time_sees_runs())
		seq_printf(s, "longest_run_ns %llu\n", gpio->longest_run_ns);
}

static void emu_gpio_reset_stats(struct emu_node *node)
{
	struct emu_gpio *gpio = to_emu_gpio(node);

	scoped_guard(raw_spinlock_irqsave, &gpio->irq_lock)
		gpio->interrupts = 0;
	gpio->calls = 0;
	gpio->longest_run_ns = 0;
}

static void emu_gpio_show_lines(struct emu_node *node, struct seq_file *s)
{
	struct emu_gpio *gpio = to_emu_gpio(node);

	for (unsigned int n = 0; n < node->channels; n++)
		seq_printf(s, "%u %d\n", n, test_bit(n, &gpio->levels));
}

static void emu_gpio_show_history(struct emu_node *node, struct seq_file *s)
{
	emu_log_show(&to_emu_gpio(node)->history, s);
}

static void emu_gpio_reset_history(struct emu_node *node)
{
	emu_log_clear(&to_emu_gpio(node)->history);
}

static int emu_gpio_watch(const struct emu_call *call)
{
	__assign_bit(call->arg[0], &to_emu_gpio(call->node)->watched, call->arg[1]);

	return 0;
}

static int emu_gpio_pull(const struct emu_call *call)
{
	emu_gpio_set_bias(to_emu_gpio(call->node), call->arg[0],
			  call->arg[1] ? EMU_BIAS_UP : EMU_BIAS_DOWN);

	return 0;
}

/* Leaves a line as an output, as a boot loader would. */
static int emu_gpio_drive(const struct emu_call *call)
{
	struct emu_gpio *gpio = to_emu_gpio(call->node);

	WRITE_ONCE(gpio->lines[call->arg[0]].output, true);
	gpio->lines[call->arg[0]].value = call->arg[1];
	emu_gpio_settle(gpio, call->arg[0]);

	return 0;
}

static int emu_gpio_hold_low(const struct emu_call *call)
{
	struct emu_gpio *gpio = to_emu_gpio(call->node);

	gpio->lines[call->arg[0]].held_low = call->arg[1];
	emu_gpio_settle(gpio, call->arg[0]);

	return 0;
}

static int emu_gpio_bypass(const struct emu_call *call)
{
	WRITE_ONCE(to_emu_gpio(call->node)->bypass, call->arg[0]);

	return 0;
}

static const struct emu_file emu_gpio_files[] = {
	{ "stats", emu_gpio_show_stats, emu_gpio_reset_stats },
	{ "lines", emu_gpio_show_lines },
	{ "history", emu_gpio_show_history, emu_gpio_reset_history },
	{ }
};

static const struct emu_command emu_gpio_commands[] = {
	{ "bypass", emu_gpio_bypass, { EMU_ARG_BOOL } },
	{ "drive", emu_gpio_drive, { EMU_ARG_CHANNEL, EMU_ARG_BOOL } },
	{ "hold-low", emu_gpio_hold_low, { EMU_ARG_CHANNEL, EMU_ARG_BOOL } },
	{ "pull", emu_gpio_pull, { EMU_ARG_CHANNEL, EMU_ARG_UP_DOWN } },
	{ "watch", emu_gpio_watch, { EMU_ARG_CHANNEL, EMU_ARG_BOOL } },
	{ }
};

const struct emu_type emu_gpio_type = {
	.compatible = "ledarray,emu-gpio",
	.size = sizeof(struct emu_gpio),
	.create = emu_gpio_create,
	.start = emu_gpio_start,
	.files = emu_gpio_files,
	.commands = emu_gpio_commands,
};
