// SPDX-License-Identifier: GPL-2.0-only
/* A GPIO and interrupt controller, and the wires from it to the chips' pins. */
#include <linux/bitops.h>
#include <linux/delay.h>
#include <linux/gpio/driver.h>
#include <linux/hrtimer.h>
#include <linux/irq.h>
#include <linux/irqdesc.h>
#include <linux/minmax.h>
#include <linux/module.h>
#include <linux/pinctrl/pinconf-generic.h>
#include <linux/sizes.h>

#include "compat.h"
#include "emulator.h"

#define EMU_GPIO_DEFAULT_LINES 32
/* A set of lines is one word. */
#define EMU_GPIO_MAX_LINES BITS_PER_LONG

/* As much as ndelay() takes on every architecture */
#define EMU_GPIO_MAX_CALL_NS 10000

/* Slow enough that simulated time moves on during an interrupt storm */
#define EMU_GPIO_IRQ_DELAY_NS (50 * NSEC_PER_USEC)

enum emu_bias { EMU_BIAS_NONE, EMU_BIAS_UP, EMU_BIAS_DOWN };

/**
 * struct emu_line - a wire
 * @listeners: the input pins on it
 * @has_drains: there are open-drain pins on it
 * @source: the push-pull output on it, or NULL
 * @sinks: how many outputs pull it low
 * @bias: the controller's pull, which is stronger than any chip's
 * @pulled_down: a chip's input pulls it down
 * @rests_high: its level when nothing pulls it low and the controller does not drive it
 * @held_low: a test has shorted it to ground
 * @output: the controller drives it
 * @value: to this level
 * @pinctrl: the device name of the pin controller that it goes through, or NULL
 * @pin: its number there
 */
struct emu_line {
	struct list_head listeners;
	bool has_drains;
	struct emu_pin *source;
	unsigned int sinks;
	enum emu_bias bias;
	bool pulled_down;
	bool rests_high;
	bool held_low;
	bool output;
	bool value;
	const char *pinctrl;
	unsigned int pin;
};

/**
 * struct emu_gpio - the controller
 * @node: the node
 * @chip: what gpiolib sees
 * @lines: the wires
 * @call_ns: how long a call takes
 * @bypass: calls that set lines do nothing
 * @calls: how often lines were set or read
 * @longest_run_ns: the longest that a task did so without a chance to reschedule
 * @levels: the level of each line; also read under @irq_lock alone
 * @watched: the lines whose changes go to @history
 * @history: those changes
 * @timer: delivers interrupts
 * @irq_lock: guards what follows. The IRQ core calls in under a raw lock, so
 *	this is one too; it nests inside the board's.
 * @trigger: the IRQ_TYPE_* of each line
 * @unmasked: lines that may interrupt
 * @edges: latched edges
 * @running: the IRQ domain exists
 * @armed: @timer is on its way
 * @interrupts: how many were delivered
 */
struct emu_gpio {
	struct emu_node node;
	struct gpio_chip chip;
	struct emu_line lines[EMU_GPIO_MAX_LINES];
	u32 call_ns;
	bool bypass;
	u64 calls;
	u64 longest_run_ns;
	unsigned long levels;
	unsigned long watched;
	struct emu_log history;
	struct hrtimer timer;
	raw_spinlock_t irq_lock;
	u8 trigger[EMU_GPIO_MAX_LINES];
	unsigned long unmasked;
	unsigned long edges;
	bool running;
	bool armed;
	u64 interrupts;
};

static struct emu_gpio *to_emu_gpio(struct emu_node *node)
{
	return container_of(node, struct emu_gpio, node);
}

static unsigned long emu_gpio_irqs_due(struct emu_gpio *gpio)
{
	unsigned long due = gpio->edges;
	unsigned int n;

	for_each_set_bit(n, &gpio->unmasked, EMU_GPIO_MAX_LINES) {
		bool high = test_bit(n, &gpio->levels);

		if (gpio->trigger[n] & (high ? IRQ_TYPE_LEVEL_HIGH : IRQ_TYPE_LEVEL_LOW))
			due |= BIT(n);
	}

	return gpio->running ? due & gpio->unmasked : 0;
}

static void emu_gpio_arm(struct emu_gpio *gpio)
{
	if (gpio->armed || !emu_gpio_irqs_due(gpio))
		return;

	gpio->armed = true;
	hrtimer_start(&gpio->timer, EMU_GPIO_IRQ_DELAY_NS, HRTIMER_MODE_REL_HARD);
}

static enum hrtimer_restart emu_gpio_deliver(struct hrtimer *timer)
{
	struct emu_gpio *gpio = container_of(timer, struct emu_gpio, timer);
	unsigned long due;
	unsigned int n;

	scoped_guard(raw_spinlock_irqsave, &gpio->irq_lock) {
		due = emu_gpio_irqs_due(gpio);
		gpio->edges &= ~due;
		gpio->interrupts += hweight_long(due);
	}

	for_each_set_bit(n, &due, EMU_GPIO_MAX_LINES)
		generic_handle_domain_irq(gpio->chip.irq.domain, n);

	scoped_guard(raw_spinlock_irqsave, &gpio->irq_lock) {
		gpio->armed = false;
		emu_gpio_arm(gpio);
	}

	return HRTIMER_NORESTART;
}

/* Works out a line's level anew, and returns whether it changed. */
static bool emu_gpio_resolve(struct emu_gpio *gpio, unsigned int n)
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
	if (!READ_ONCE(gpio->trigger[n]))
		return true;

	scoped_guard(raw_spinlock_irqsave, &gpio->irq_lock) {
		if (gpio->trigger[n] & (high ? IRQ_TYPE_EDGE_RISING : IRQ_TYPE_EDGE_FALLING))
			__set_bit(n, &gpio->edges);
		emu_gpio_arm(gpio);
	}

	return true;
}

static void emu_gpio_notify(struct emu_gpio *gpio, unsigned int n)
{
	struct emu_pin *pin;

	list_for_each_entry(pin, &gpio->lines[n].listeners, list)
		pin->changed(pin->node);
}

static void emu_gpio_settle(struct emu_gpio *gpio, unsigned int n)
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

static void emu_gpio_set_bias(struct emu_gpio *gpio, unsigned int n, enum emu_bias bias)
{
	gpio->lines[n].bias = bias;
	emu_gpio_update_pull(gpio, n);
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

static int emu_pin_find_line(struct emu_node *node, struct emu_pin *pin, const char *property)
{
	pin->node = node;

	return of_property_present(node->np, property) ? emu_pin_parse(node, pin, property, 0) : 0;
}

/*
 * Wires an input, if the node has @property. Inputs and outputs of chips never
 * share a line, so that no chain of @changed calls can loop. An input may pull
 * its own line low, if its @changed can bear being called from within.
 */
int emu_pin_input(struct emu_node *node, struct emu_pin *pin, const char *property,
		  enum emu_pull pull, void (*changed)(struct emu_node *node))
{
	struct emu_line *line;
	int ret;

	ret = emu_pin_find_line(node, pin, property);
	if (ret || !pin->gpio)
		return ret;

	line = &pin->gpio->lines[pin->line];
	if (line->has_drains || line->source)
		return emu_bad_property(node, property);

	scoped_guard(spinlock_irqsave, &node->board->lock) {
		line->pulled_down |= pull == EMU_PULL_DOWN;
		emu_gpio_update_pull(pin->gpio, pin->line);
		pin->changed = changed;
		list_add_tail(&pin->list, &line->listeners);
	}

	return 0;
}

/* Wires an open-drain output, if the node has @property. */
int emu_pin_open_drain(struct emu_node *node, struct emu_pin *pin, const char *property)
{
	struct emu_line *line;
	int ret;

	ret = emu_pin_find_line(node, pin, property);
	if (ret || !pin->gpio)
		return ret;

	line = &pin->gpio->lines[pin->line];
	if (!list_empty(&line->listeners) || line->source)
		return emu_bad_property(node, property);

	line->has_drains = true;

	return 0;
}

/* Wires a push-pull output, if the node has @property. It is high until it sinks. */
int emu_pin_output(struct emu_node *node, struct emu_pin *pin, const char *property,
		   void (*sampled)(struct emu_node *node))
{
	struct emu_line *line;
	int ret;

	ret = emu_pin_find_line(node, pin, property);
	if (ret || !pin->gpio)
		return ret;

	line = &pin->gpio->lines[pin->line];
	if (!list_empty(&line->listeners) || line->has_drains || line->source)
		return emu_bad_property(node, property);

	pin->sampled = sampled;
	scoped_guard(spinlock_irqsave, &node->board->lock) {
		line->source = pin;
		emu_gpio_update_pull(pin->gpio, pin->line);
	}

	return 0;
}

/* Makes the line at @index in the node's @property pin @index of the device named @pinctrl. */
int emu_pin_mux(struct emu_node *node, const char *property, unsigned int index,
		const char *pinctrl)
{
	struct emu_pin pin = { };
	struct emu_line *line;
	int ret;

	ret = emu_pin_parse(node, &pin, property, index);
	if (ret)
		return ret;

	line = &pin.gpio->lines[pin.line];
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

	pin->gpio->lines[pin->line].sinks += sink ? 1 : -1;
	emu_gpio_settle(pin->gpio, pin->line);
}

/* The time before a call takes effect. It sleeps if the controller can, as an expander does. */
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
		/* gpiolib does without a setting for this error code only. */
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

static struct emu_gpio *emu_gpio_from_irq(struct irq_data *d)
{
	struct gpio_chip *chip = irq_data_get_irq_chip_data(d);

	return container_of(chip, struct emu_gpio, chip);
}

/* handle_edge_irq() insists on this, but delivery has already cleared the latch. */
static void emu_gpio_irq_ack(struct irq_data *d)
{
}

static void emu_gpio_irq_mask(struct irq_data *d)
{
	struct emu_gpio *gpio = emu_gpio_from_irq(d);

	scoped_guard(raw_spinlock_irqsave, &gpio->irq_lock)
		__clear_bit(irqd_to_hwirq(d), &gpio->unmasked);
	gpiochip_disable_irq(&gpio->chip, irqd_to_hwirq(d));
}

static void emu_gpio_irq_unmask(struct irq_data *d)
{
	struct emu_gpio *gpio = emu_gpio_from_irq(d);

	gpiochip_enable_irq(&gpio->chip, irqd_to_hwirq(d));

	scoped_guard(raw_spinlock_irqsave, &gpio->irq_lock) {
		__set_bit(irqd_to_hwirq(d), &gpio->unmasked);
		emu_gpio_arm(gpio);
	}
}

/* Replays an edge that arrived while the interrupt was disabled but not yet masked. */
static int emu_gpio_irq_retrigger(struct irq_data *d)
{
	struct emu_gpio *gpio = emu_gpio_from_irq(d);

	scoped_guard(raw_spinlock_irqsave, &gpio->irq_lock) {
		__set_bit(irqd_to_hwirq(d), &gpio->edges);
		emu_gpio_arm(gpio);
	}

	return 1;
}

static int emu_gpio_irq_set_type(struct irq_data *d, unsigned int type)
{
	struct emu_gpio *gpio = emu_gpio_from_irq(d);

	irq_set_handler_locked(d, type & IRQ_TYPE_EDGE_BOTH ? handle_edge_irq : handle_level_irq);

	scoped_guard(raw_spinlock_irqsave, &gpio->irq_lock) {
		/* Pairs with the barrier in emu_gpio_resolve(). */
		smp_store_mb(gpio->trigger[irqd_to_hwirq(d)], type);
		__clear_bit(irqd_to_hwirq(d), &gpio->edges);
		emu_gpio_arm(gpio);
	}

	return 0;
}

static const struct irq_chip emu_gpio_irq_chip = {
	.name = "ledarray-emu",
	.irq_ack = emu_gpio_irq_ack,
	.irq_mask = emu_gpio_irq_mask,
	.irq_unmask = emu_gpio_irq_unmask,
	.irq_retrigger = emu_gpio_irq_retrigger,
	.irq_set_type = emu_gpio_irq_set_type,
	.flags = IRQCHIP_IMMUTABLE | IRQCHIP_SKIP_SET_WAKE,
	GPIOCHIP_IRQ_RESOURCE_HELPERS,
};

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

	raw_spin_lock_init(&gpio->irq_lock);
	hrtimer_setup(&gpio->timer, emu_gpio_deliver, CLOCK_MONOTONIC, HRTIMER_MODE_REL_HARD);

	return emu_log_init(node->board->dev, &gpio->history, SZ_128K);
}

static void emu_gpio_stop(void *data)
{
	struct emu_gpio *gpio = data;

	scoped_guard(raw_spinlock_irqsave, &gpio->irq_lock)
		gpio->running = false;
	hrtimer_cancel(&gpio->timer);
}

static int emu_gpio_start(struct emu_node *node)
{
	struct emu_gpio *gpio = to_emu_gpio(node);
	struct device *dev = node->board->dev;
	struct gpio_chip *chip = &gpio->chip;
	int ret;

	/* Only now, so that the history does not begin with the wiring of the chips' pulls. */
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

	gpio_irq_chip_set_chip(&chip->irq, &emu_gpio_irq_chip);
	chip->irq.handler = handle_bad_irq;
	chip->irq.default_type = IRQ_TYPE_NONE;

	ret = devm_gpiochip_add_data(dev, chip, gpio);
	if (ret)
		return ret;

	scoped_guard(raw_spinlock_irqsave, &gpio->irq_lock) {
		gpio->running = true;
		emu_gpio_arm(gpio);
	}

	return devm_add_action_or_reset(dev, emu_gpio_stop, gpio);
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
