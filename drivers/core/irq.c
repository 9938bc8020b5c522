// SPDX-License-Identifier: GPL-2.0-only
/*
 * The fault interrupt, which other devices may share.
 *
 * Each interrupt makes a health check, and is ours if that finds the chip pulling
 * the line. The line is never disabled. If it is too busy with others' interrupts,
 * or stuck, we leave it to them for a while, and poll.
 */

#include <linux/delay.h>
#include <linux/interrupt.h>

#include "internal.h"

#define LEDARRAY_IRQS_A_SECOND	6
#define LEDARRAY_IRQ_AWAY_S	10
#define LEDARRAY_IRQ_PAUSE_MS	250

static irqreturn_t ledarray_irq_thread(int irq, void *data)
{
	struct ledarray *la = data;
	struct ledarray_core *core = la->core;
	bool ours = false;

	scoped_guard(ledarray, la) {
		core->interrupted = false;
		/* Others must not wait for the timeouts of a dead bus. */
		if (core->offline)
			ledarray_check_soon(la);
		else
			ledarray_sync(la, true);
		ours = core->interrupted;
	}

	/* Look again: a fault that came during the check keeps the line low, with no new edge. */
	queue_delayed_work(ledarray_wq, &core->health_work, HZ);

	if (!time_in_range(jiffies, core->irq_since, core->irq_since + HZ)) {
		core->irq_since = jiffies;
		core->irq_count = 0;
	}

	if (++core->irq_count > LEDARRAY_IRQS_A_SECOND) {
		if (!ours)
			queue_delayed_work(ledarray_wq, &core->irq_work, 0);
		/* No mask stops a chip in thermal shutdown from holding the line. */
		fsleep((ours ? LEDARRAY_IRQ_PAUSE_MS : 1) * USEC_PER_MSEC);
	}

	return IRQ_RETVAL(ours);
}

static int ledarray_listen(struct ledarray *la)
{
	int ret;

	guard(ledarray)(la);

	ret = request_threaded_irq(la->irq, NULL, ledarray_irq_thread, IRQF_ONESHOT | IRQF_SHARED,
				   dev_name(la->dev), la);
	la->core->listening = !ret;

	/* A fault may have had its edge already. */
	ledarray_check_soon(la);

	return ret;
}

static void ledarray_irq_work(struct work_struct *work)
{
	struct ledarray_core *core = container_of(work, struct ledarray_core, irq_work.work);
	struct ledarray *la = core->la;
	bool leave = false;

	scoped_guard(ledarray, la) {
		if (core->mode == LEDARRAY_UNBOUND)
			return;

		swap(leave, core->listening);
	}

	if (leave)
		free_irq(la->irq, la);
	if (leave || ledarray_listen(la))
		mod_delayed_work(ledarray_wq, &core->irq_work, LEDARRAY_IRQ_AWAY_S * HZ);
}

int ledarray_irq_request(struct ledarray *la)
{
	int ret = la->irq ? ledarray_listen(la) : 0;

	return ret ? dev_err_probe(la->dev, ret, "cannot get the interrupt\n") : 0;
}

void ledarray_irq_init(struct ledarray *la)
{
	INIT_DELAYED_WORK(&la->core->irq_work, ledarray_irq_work);
}

/* The controller is unbound, so the work does no more; but the thread may still queue it. */
void ledarray_irq_free(struct ledarray *la)
{
	flush_delayed_work(&la->core->irq_work);
	if (la->core->listening)
		free_irq(la->irq, la);
	cancel_delayed_work_sync(&la->core->irq_work);
}
