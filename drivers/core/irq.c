// SPDX-License-Identifier: GPL-2.0-only
/*
 * The fault interrupt.
 *
 * A fault pin can stay asserted for reasons that no register write removes:
 * heat, low voltage, a dead bus, another chip on the same wire. So every
 * interrupt asks for a health check and disables itself for a second, which
 * turns the worst case into polling.
 */

#include <linux/cleanup.h>
#include <linux/interrupt.h>

#include "internal.h"

/* Keeps other sharers of a line from coming or going while one of them leaves. */
static DEFINE_MUTEX(ledarray_irq_lock);

static irqreturn_t ledarray_irq_thread(int irq, void *data)
{
	struct ledarray *la = data;

	disable_irq_nosync(irq);
	if (!queue_delayed_work(ledarray_wq, &la->irq_work, HZ))
		enable_irq(irq);

	ledarray_check_soon(la);

	return IRQ_HANDLED;
}

static void ledarray_irq_work(struct work_struct *work)
{
	struct ledarray *la = container_of(work, struct ledarray, irq_work.work);

	enable_irq(la->irq);

	/* Not every interrupt controller remembers an edge while it is disabled. */
	ledarray_check_soon(la);
}

static void ledarray_irq_free(void *data)
{
	struct ledarray *la = data;

	guard(mutex)(&ledarray_irq_lock);

	disable_irq(la->irq);
	if (cancel_delayed_work_sync(&la->irq_work))
		enable_irq(la->irq);

	free_irq(la->irq, la);
	if (irq_has_action(la->irq))
		enable_irq(la->irq);
}

int ledarray_irq_request(struct ledarray *la)
{
	int ret;

	if (!la->irq)
		return 0;

	INIT_DELAYED_WORK(&la->irq_work, ledarray_irq_work);

	scoped_guard(mutex, &ledarray_irq_lock)
		ret = request_threaded_irq(la->irq, NULL, ledarray_irq_thread,
					   IRQF_ONESHOT | IRQF_SHARED, dev_name(la->dev), la);
	if (ret)
		return dev_err_probe(la->dev, ret, "cannot get the interrupt\n");

	/* A fault since the first frame may have had its edge already. */
	queue_delayed_work(ledarray_wq, &la->health_work, HZ / 10);

	return devm_add_action_or_reset(la->dev, ledarray_irq_free, la);
}
