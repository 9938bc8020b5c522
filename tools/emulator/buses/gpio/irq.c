// SPDX-License-Identifier: GPL-2.0-only
/* The interrupts of a GPIO controller. */
#include <linux/bitops.h>
#include <linux/irq.h>
#include <linux/irqdesc.h>

#include "gpio.h"

/* From an interrupt's cause to its delivery. Without it a storm would stop simulated time. */
#define EMU_GPIO_IRQ_DELAY_NS (50 * NSEC_PER_USEC)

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

/* Line @n has just gone to this level. */
void emu_gpio_irq_edge(struct emu_gpio *gpio, unsigned int n, bool high)
{
	scoped_guard(raw_spinlock_irqsave, &gpio->irq_lock) {
		if (gpio->trigger[n] & (high ? IRQ_TYPE_EDGE_RISING : IRQ_TYPE_EDGE_FALLING))
			__set_bit(n, &gpio->edges);
		emu_gpio_arm(gpio);
	}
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

void emu_gpio_irq_init(struct emu_gpio *gpio)
{
	raw_spin_lock_init(&gpio->irq_lock);
	hrtimer_setup(&gpio->timer, emu_gpio_deliver, CLOCK_MONOTONIC, HRTIMER_MODE_REL_HARD);

	gpio_irq_chip_set_chip(&gpio->chip.irq, &emu_gpio_irq_chip);
	gpio->chip.irq.handler = handle_bad_irq;
	gpio->chip.irq.default_type = IRQ_TYPE_NONE;
}

static void emu_gpio_irq_stop(void *data)
{
	struct emu_gpio *gpio = data;

	scoped_guard(raw_spinlock_irqsave, &gpio->irq_lock)
		gpio->running = false;
	hrtimer_cancel(&gpio->timer);
}

/* Begins to deliver, once gpiolib has made the IRQ domain. */
int emu_gpio_irq_start(struct emu_gpio *gpio)
{
	scoped_guard(raw_spinlock_irqsave, &gpio->irq_lock) {
		gpio->running = true;
		emu_gpio_arm(gpio);
	}

	return devm_add_action_or_reset(gpio->node.board->dev, emu_gpio_irq_stop, gpio);
}
