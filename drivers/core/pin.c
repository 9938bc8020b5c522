// SPDX-License-Identifier: GPL-2.0-only
/*
 * Enable and reset lines, which any number of chips may share.
 *
 * The first chip to name a line requests it for all, and the last to leave frees
 * it. The line lets the chips run while any of them wants to.
 *
 * gpiolib's own ways of sharing will not do. GPIOD_FLAGS_BIT_NONEXCLUSIVE counts
 * no users. The proxies of newer kernels do, but know nothing of the chips' timing,
 * nor of overlays applied after boot. There, one chip's proxy serves for all.
 */

#include <linux/cleanup.h>
#include <linux/delay.h>
#include <linux/err.h>
#include <linux/export.h>
#include <linux/gpio/consumer.h>
#include <linux/ktime.h>
#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/of.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "pin.h"

/*
 * An AL5887Q's EN must stay low for more than 25 ms. This holds on every line,
 * since such a chip may be on it with no driver bound.
 */
#define LEDARRAY_STOP_US	26000

/**
 * struct ledarray_line - a GPIO line
 * @link: in ledarray_lines
 * @users: the pins on it. ledarray_lines_lock guards this and @link.
 * @spec: its controller and number, without the flags; or zeros if not in a device tree
 * @runs_high: the chips run while it is high
 * @gpio: its descriptor
 * @run_value: the logical value of @gpio at which the chips run
 * @lock: guards the rest, and keeps pulses and transfers apart
 * @is_enable: it goes to an enable pin, though that chip's driver may have left
 * @runners: how many of the pins want their chip to run
 * @has_stopped: it was found stopping the chips, or has stopped them since
 * @may_run: the earliest that it may let them run again, on the boot clock
 */
struct ledarray_line {
	struct list_head link;
	unsigned int users;
	struct of_phandle_args spec;
	bool runs_high;
	struct gpio_desc *gpio;
	bool run_value;

	struct mutex lock; /* see above */
	bool is_enable;
	unsigned int runners;
	bool has_stopped;
	ktime_t may_run;
};

/**
 * struct ledarray_pin - one chip's share of a line
 * @line: the line
 * @runs: it is counted in &ledarray_line.runners
 */
struct ledarray_pin {
	struct ledarray_line *line;
	bool runs;
};

static LIST_HEAD(ledarray_lines);
static DEFINE_MUTEX(ledarray_lines_lock);

static void ledarray_line_outwait_stop(struct ledarray_line *line)
{
	s64 us = ktime_us_delta(line->may_run, ktime_get_boottime());

	if (us > 0)
		fsleep(us);
}

static struct ledarray_line *ledarray_line_find(const struct of_phandle_args *spec)
{
	struct ledarray_line *line;

	list_for_each_entry(line, &ledarray_lines, link)
		if (spec->np && line->spec.np == spec->np &&
		    !memcmp(line->spec.args, spec->args, spec->args_count * sizeof(*spec->args)))
			return line;

	return NULL;
}

/* Takes the line as it is, so that what a boot loader lit stays lit. */
static struct ledarray_line *ledarray_line_request(struct device *dev, bool is_enable)
{
	struct ledarray_line *line __free(kfree) = kzalloc(sizeof(*line), GFP_KERNEL);
	struct gpio_desc *gpio;

	if (!line)
		return ERR_PTR(-ENOMEM);

	gpio = gpiod_get_optional(dev, is_enable ? "enable" : "reset", GPIOD_ASIS);
	if (IS_ERR_OR_NULL(gpio))
		return ERR_CAST(gpio);

	mutex_init(&line->lock);
	line->gpio = gpio;
	line->run_value = is_enable;
	line->has_stopped = gpiod_get_value_cansleep(gpio) == !line->run_value;
	list_add(&line->link, &ledarray_lines);

	return_ptr(line);
}

static struct ledarray_line *ledarray_line_get(struct device *dev, const char *property,
					       bool is_enable)
{
	const char *deprecated = is_enable ? "enable-gpio" : "reset-gpio";
	struct of_phandle_args spec = { };
	struct ledarray_line *line;
	bool runs_high = is_enable;

	/* The last cell has the flags, whose lowest bit is GPIO_ACTIVE_LOW. */
	if (of_parse_phandle_with_args_map(dev_of_node(dev), property, "gpio", 0, &spec) &&
	    of_parse_phandle_with_args_map(dev_of_node(dev), deprecated, "gpio", 0, &spec))
		spec.np = NULL;
	else if (spec.args_count > 1)
		runs_high ^= spec.args[--spec.args_count] & 1;

	guard(mutex)(&ledarray_lines_lock);

	line = ledarray_line_find(&spec);
	if (!line) {
		line = ledarray_line_request(dev, is_enable);
		if (!IS_ERR_OR_NULL(line)) {
			line->spec = spec;
			line->runs_high = runs_high;
			of_node_get(spec.np);
		}
	} else if (line->runs_high != runs_high) {
		dev_err(dev, "%s shares a line with a pin of the other polarity\n", property);
		line = ERR_PTR(-EINVAL);
	}

	if (!IS_ERR_OR_NULL(line))
		line->users++;
	of_node_put(spec.np);

	return line;
}

static void ledarray_line_put(void *data)
{
	struct ledarray_line *line = data;

	guard(mutex)(&ledarray_lines_lock);

	if (--line->users)
		return;

	/* Wait out the shortest stop now: the line's next user cannot know when it began. */
	ledarray_line_outwait_stop(line);
	list_del(&line->link);
	gpiod_put(line->gpio);
	of_node_put(line->spec.np);
	kfree(line);
}

/**
 * devm_ledarray_pin_get() - get a chip's enable-gpios or reset-gpios
 * @dev: the device being probed, which must not have registered its controller yet
 * @kind: which of the two
 *
 * Return: the pin, NULL if the board has none, or an error that has been logged.
 */
struct ledarray_pin *devm_ledarray_pin_get(struct device *dev, enum ledarray_pin_kind kind)
{
	struct ledarray_pin *pin = devm_kzalloc(dev, sizeof(*pin), GFP_KERNEL);
	bool is_enable = kind == LEDARRAY_PIN_ENABLE;
	const char *property = is_enable ? "enable-gpios" : "reset-gpios";
	int ret;

	if (!pin)
		return ERR_PTR(-ENOMEM);

	pin->line = ledarray_line_get(dev, property, is_enable);
	if (IS_ERR(pin->line))
		return ERR_PTR(dev_err_probe(dev, PTR_ERR(pin->line), "cannot get %s\n", property));
	if (!pin->line) {
		devm_kfree(dev, pin);
		return NULL;
	}

	scoped_guard(mutex, &pin->line->lock)
		pin->line->is_enable |= is_enable;

	ret = devm_add_action_or_reset(dev, ledarray_line_put, pin->line);

	return ret ? ERR_PTR(ret) : pin;
}
EXPORT_SYMBOL_GPL(devm_ledarray_pin_get);

/* Let the chip run; or stop it, which happens once no other chip on the line runs. */
int ledarray_pin_run(struct ledarray_pin *pin, bool run)
{
	struct ledarray_line *line;
	int ret = 0;

	if (!pin || pin->runs == run)
		return 0;

	line = pin->line;
	guard(mutex)(&line->lock);

	/* Drive it even if others run: hibernation may have reset the GPIO controller. */
	if (run) {
		ledarray_line_outwait_stop(line);
		ret = gpiod_direction_output(line->gpio, line->run_value);
		if (ret)
			return ret;
	} else if (line->runners == 1) {
		ret = gpiod_direction_output(line->gpio, !line->run_value);
		line->may_run = ktime_add_us(ktime_get_boottime(), LEDARRAY_STOP_US);
		line->has_stopped = true;
	}

	line->runners += run ? 1 : -1;
	pin->runs = run;

	return ret;
}
EXPORT_SYMBOL_GPL(ledarray_pin_run);

/* Whether the line has stopped the chip, so that its registers are not what a boot loader shows */
bool ledarray_pin_has_stopped(struct ledarray_pin *pin)
{
	if (!pin)
		return false;

	guard(mutex)(&pin->line->lock);

	return pin->line->has_stopped;
}
EXPORT_SYMBOL_GPL(ledarray_pin_has_stopped);

void ledarray_pin_lock(struct ledarray_pin *pin)
{
	if (pin)
		mutex_lock(&pin->line->lock);
}
EXPORT_SYMBOL_GPL(ledarray_pin_lock);

void ledarray_pin_unlock(struct ledarray_pin *pin)
{
	if (pin)
		mutex_unlock(&pin->line->lock);
}
EXPORT_SYMBOL_GPL(ledarray_pin_unlock);

/**
 * ledarray_pin_pulse() - briefly reset every chip on a line
 * @pin: a reset pin, locked, whose chip runs
 * @pulse_us: how long the reset lasts
 * @start_us: how long the chips then need before they answer
 *
 * Return: false if there is no pin, or if its line is also an enable line, on
 * which a pulse would put out the light.
 */
bool ledarray_pin_pulse(struct ledarray_pin *pin, unsigned int pulse_us, unsigned int start_us)
{
	if (!pin || pin->line->is_enable)
		return false;

	lockdep_assert_held(&pin->line->lock);

	gpiod_set_value_cansleep(pin->line->gpio, !pin->line->run_value);
	fsleep(pulse_us);
	gpiod_set_value_cansleep(pin->line->gpio, pin->line->run_value);
	fsleep(start_us);

	return true;
}
EXPORT_SYMBOL_GPL(ledarray_pin_pulse);
