// SPDX-License-Identifier: GPL-2.0-only
/*
 * The fault interrupt, which other devices may share.
 *
 * Each interrupt makes a health check, and is ours if that finds the chip pulling
 * the line. But a line can also stay low for reasons that no register write
 * removes: a thermal shutdown, a dead bus, a short. It is then of no use to
 * anyone, and only then is it disabled, for a second at a time.
 */

#include <linux/interrupt.h>

#include "internal.h"

/* An interrupt that comes this soon after the last means that the line never rose. */
#define LEDARRAY_IRQ_GAP_US	500
/* In such a run: how many get a check, and how many another device may need to drain a queue */
#define LEDARRAY_IRQ_CHECKED	2
#define LEDARRAY_IRQ_STUCK	64

/* Keeps other sharers of a line from coming or going while one of them leaves. */
static DEFINE_MUTEX(ledarray_irq_lock);

static irqreturn_t ledarray_irq_thread(int irq, void *data)
{
	struct ledarray *la = data;
	struct ledarray_core *core = la->core;
	bool ours = false;

	if (ktime_us_delta(ktime_get(), core->irq_ended) > LEDARRAY_IRQ_GAP_US)
		core->irq_run = 0;

	if (++core->irq_run <= LEDARRAY_IRQ_CHECKED) {
		guard(ledarray)(la);

		core->interrupted = false;
		/* The line's other users must not wait for the timeouts of a dead bus. */
		if (core->offline)
			ledarray_check_soon(la);
		else
			ledarray_sync(la, true);
		ours = core->interrupted;
	} else if (core->irq_run >= LEDARRAY_IRQ_STUCK) {
		disable_irq_nosync(irq);
		if (!queue_delayed_work(ledarray_wq, &core->irq_work, HZ))
			enable_irq(irq);
	}

	/* Look again: a fault that came during the check keeps the line low, with no new edge. */
	ledarray_check_within(la, LEDARRAY_CHECK_MS);
	core->irq_ended = ktime_get();

	return IRQ_RETVAL(ours);
}

static void ledarray_irq_work(struct work_struct *work)
{
	enable_irq(container_of(work, struct ledarray_core, irq_work.work)->la->irq);
}

static void ledarray_irq_free(void *data)
{
	struct ledarray *la = data;

	guard(mutex)(&ledarray_irq_lock);

	disable_irq(la->irq);
	if (cancel_delayed_work_sync(&la->core->irq_work))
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

	INIT_DELAYED_WORK(&la->core->irq_work, ledarray_irq_work);

	scoped_guard(mutex, &ledarray_irq_lock)
		ret = request_threaded_irq(la->irq, NULL, ledarray_irq_thread,
					   IRQF_ONESHOT | IRQF_SHARED, dev_name(la->dev), la);
	if (ret)
		return dev_err_probe(la->dev, ret, "cannot get the interrupt\n");

	/* A fault since the first frame may have had its edge already. */
	ledarray_check_within(la, LEDARRAY_CHECK_MS / 10);

	return devm_add_action_or_reset(la->dev, ledarray_irq_free, la);
}
