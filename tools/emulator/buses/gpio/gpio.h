/* SPDX-License-Identifier: GPL-2.0-only */
/* What the parts of the GPIO controller share. Models do not need it. */
#ifndef LEDARRAY_EMULATOR_GPIO_H
#define LEDARRAY_EMULATOR_GPIO_H

#include <linux/gpio/driver.h>
#include <linux/hrtimer.h>

#include "emulator.h"

/* Sets of lines are kept as the bits of one unsigned long. */
#define EMU_GPIO_MAX_LINES BITS_PER_LONG

enum emu_bias { EMU_BIAS_NONE, EMU_BIAS_UP, EMU_BIAS_DOWN };
enum emu_pin_kind { EMU_PIN_NONE, EMU_PIN_INPUT, EMU_PIN_OPEN_DRAIN, EMU_PIN_PUSH_PULL };

/**
 * struct emu_line - a wire
 * @kind: the kind of the chips' pins on it
 * @listeners: the input pins on it
 * @source: the push-pull output on it, or NULL
 * @sinks: how many outputs pull it low
 * @bias: the controller's pull, which overrides any chip's
 * @pulled_down: a chip's input pulls it down
 * @rests_high: its level when nothing pulls it low and the controller does not drive it
 * @held_low: a test has shorted it to ground
 * @output: the controller drives it
 * @value: the level that it drives
 * @pinctrl: the device name of the pin controller that it goes through, or NULL
 * @pin: its pin number on that pin controller
 */
struct emu_line {
	enum emu_pin_kind kind;
	struct list_head listeners;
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
 * @armed: @timer is pending, or its handler is running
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

static inline struct emu_gpio *to_emu_gpio(struct emu_node *node)
{
	return container_of(node, struct emu_gpio, node);
}

/* irq.c */

void emu_gpio_irq_init(struct emu_gpio *gpio);
int emu_gpio_irq_start(struct emu_gpio *gpio);
void emu_gpio_irq_edge(struct emu_gpio *gpio, unsigned int n, bool high);

/* lines.c */

bool emu_gpio_resolve(struct emu_gpio *gpio, unsigned int n);
void emu_gpio_notify(struct emu_gpio *gpio, unsigned int n);
void emu_gpio_settle(struct emu_gpio *gpio, unsigned int n);
void emu_gpio_set_bias(struct emu_gpio *gpio, unsigned int n, enum emu_bias bias);

#endif
