// SPDX-License-Identifier: GPL-2.0-only
/*
 * The fault interrupt, which other devices may share.
 *
 * Each interrupt makes a health check, and is ours if that finds the chip pulling
 * the line. But a line can also stay low for reasons that no register write
 * removes: a thermal shutdown, a dead bus, a pull-down. The chip is then polled.
 *
 * A stuck level interrupt never stops coming. It is then of no use to anyone, and
 * only then is it disabled, for a second at a time.
 *
 * A stuck edge interrupt never comes, just like that of a healthy chip. So it is
 * relied on only while its last edge was ours. A driver provides the first such
 * edge by resetting the chip in its setup.
 */

#include <linux/export.h>
#include <linux/interrupt.h>
#include <linux/irq.h>

#include "internal.h"

/* An interrupt that comes this soon after the last means that the line never rose. */
#define LEDARRAY_IRQ_GAP_US	500
/* Of such back-to-back interrupts, only the first few get a health check. */
#define LEDARRAY_IRQ_CHECKED	2
/* This many mean a stuck line. Fewer may be another device on it that drains a queue. */
#define LEDARRAY_IRQ_STUCK	64
/* The longest that an interrupt may take to be served */
#define LEDARRAY_IRQ_LATE_MS	100
/* A chip that two checks in a row find pulling the line may never have let go. */
#define LEDARRAY_IRQ_HELD_MS	(2 * LEDARRAY_CHECK_MS)

/**
 * struct ledarray_irq - a controller's interrupt
 * @la: the controller
 * @edge: it is triggered by an edge
 * @run: interrupts that have come back to back
 * @ended: when the last one's thread ended. Only that thread uses this and @run.
 * @work: for an edge, sees whether one came; for a level, whether it is still stuck
 * @serving: when the interrupt came that the running check is for, or 0.
 *	ledarray_lock() guards this and the rest.
 * @pulled: when the chip was last found pulling the line
 * @came: for an edge: an interrupt has come that may have been this chip's
 * @disabled: the interrupt is disabled until @work runs
 * @said: the log has said that the line is stuck
 */
struct ledarray_irq {
	struct ledarray *la;
	bool edge;
	unsigned int run;
	ktime_t ended;
	struct delayed_work work;

	ktime_t serving;
	ktime_t pulled;
	bool came;
	bool disabled;
	bool said;
};

/* Keeps other sharers of a line from coming or going while one of them leaves. */
static DEFINE_MUTEX(ledarray_irq_lock);

static bool ledarray_irq_pulled(const struct ledarray_irq *irq, ktime_t now, unsigned int ms)
{
	return irq->pulled && ktime_ms_delta(now, irq->pulled) < ms;
}

static void ledarray_irq_poll(struct ledarray_irq *irq, bool say)
{
	irq->la->core->irq_unsure = true;
	ledarray_check_within(irq->la, LEDARRAY_CHECK_MS);

	if (say && !irq->said && ledarray_running(irq->la)) {
		dev_warn(irq->la->dev, "the interrupt line is stuck, so polling; has it a pull-up?\n");
		irq->said = true;
	}
}

/* From a check: the chip was pulling its interrupt line. */
void ledarray_report_irq(struct ledarray *la)
{
	struct ledarray_irq *irq = la->core->irq;
	ktime_t now = ktime_get();

	if (!irq)
		return;

	if (irq->edge && !ledarray_irq_pulled(irq, now, LEDARRAY_IRQ_HELD_MS))
		queue_delayed_work(ledarray_wq, &irq->work, msecs_to_jiffies(LEDARRAY_IRQ_LATE_MS));

	irq->pulled = now;
}
EXPORT_SYMBOL_GPL(ledarray_report_irq);

/*
 * From a check: the time up to which the interrupt's silence shows that the chip
 * had no new fault, or 0 if it shows nothing.
 */
ktime_t ledarray_irq_silent_until(const struct ledarray *la)
{
	const struct ledarray_irq *irq = la->core->irq;

	if (!irq || !irq->serving || la->core->irq_unsure)
		return 0;

	return ktime_sub_ms(irq->serving, LEDARRAY_IRQ_LATE_MS);
}
EXPORT_SYMBOL_GPL(ledarray_irq_silent_until);

/* Returns whether the interrupt was ours. */
static bool ledarray_irq_check(struct ledarray_irq *irq, ktime_t came)
{
	struct ledarray *la = irq->la;
	bool ours, checked = false;

	guard(ledarray)(la);

	/* A stuck level is polled, and these interrupts only show that it still is stuck. */
	if (!irq->edge && la->core->irq_unsure)
		return false;

	/* The line's other users must not wait for the timeouts of a dead bus. */
	if (la->core->offline) {
		ledarray_check_soon(la);
	} else {
		irq->serving = came;
		checked = !ledarray_sync(la, true);
		irq->serving = 0;
	}

	/* A check that was already under way may have found the cause first. */
	ours = ledarray_irq_pulled(irq, came, LEDARRAY_IRQ_LATE_MS);

	if (irq->edge) {
		irq->came = ours || !checked;
		if (checked)
			la->core->irq_unsure = !ours;

		/* A fault that came during the check keeps the line low, with no new edge. */
		ledarray_check_within(la, LEDARRAY_CHECK_MS);
	}

	return ours;
}

static void ledarray_irq_storm(struct ledarray_irq *irq, ktime_t now)
{
	struct ledarray *la = irq->la;

	guard(ledarray)(la);

	if (irq->disabled)
		return;

	disable_irq_nosync(la->irq);
	irq->disabled = true;
	mod_delayed_work(ledarray_wq, &irq->work, HZ);

	/*
	 * Warn only if it happens twice and this chip is not the cause: a neighbour holds
	 * the line until its probe, and this chip does while it is too hot.
	 */
	ledarray_irq_poll(irq, la->core->irq_unsure &&
			  !ledarray_irq_pulled(irq, now, LEDARRAY_IRQ_HELD_MS));
}

static irqreturn_t ledarray_irq_thread(int number, void *data)
{
	struct ledarray_irq *irq = data;
	ktime_t now = ktime_get();
	bool ours = false;

	if (ktime_us_delta(now, irq->ended) > LEDARRAY_IRQ_GAP_US)
		irq->run = 0;

	if (++irq->run <= LEDARRAY_IRQ_CHECKED)
		ours = ledarray_irq_check(irq, now);
	else if (irq->run >= LEDARRAY_IRQ_STUCK)
		ledarray_irq_storm(irq, now);

	irq->ended = ktime_get();

	return IRQ_RETVAL(ours);
}

static void ledarray_irq_work(struct work_struct *work)
{
	struct ledarray_irq *irq = container_of(work, struct ledarray_irq, work.work);
	struct ledarray *la = irq->la;

	guard(ledarray)(la);

	if (irq->disabled) {
		irq->disabled = false;
		enable_irq(la->irq);
		if (!irq->edge)
			queue_delayed_work(ledarray_wq, &irq->work,
					   msecs_to_jiffies(LEDARRAY_IRQ_LATE_MS));
	} else if (irq->edge && !irq->came) {
		ledarray_irq_poll(irq, true);
	} else {
		la->core->irq_unsure = false;
		irq->came = false;
	}
}

static void ledarray_irq_free(void *data)
{
	struct ledarray_irq *irq = data;
	struct ledarray *la = irq->la;

	if (!la->core->irq)
		return;

	/* The controller has halted, so only the thread could queue the work again. */
	disable_irq(la->irq);
	cancel_delayed_work_sync(&irq->work);
	if (irq->disabled)
		enable_irq(la->irq);

	guard(mutex)(&ledarray_irq_lock);

	free_irq(la->irq, irq);
	if (irq_has_action(la->irq))
		enable_irq(la->irq);
}

/* Called under ledarray_lock(), so that the first interrupt waits until the chip is set up. */
int ledarray_irq_request(struct ledarray *la)
{
	struct ledarray_irq *irq;
	int ret;

	if (!la->irq)
		return 0;

	irq = devm_kzalloc(la->dev, sizeof(*irq), GFP_KERNEL);
	if (!irq)
		return -ENOMEM;

	irq->la = la;
	irq->edge = irq_get_trigger_type(la->irq) & IRQ_TYPE_EDGE_BOTH;
	INIT_DELAYED_WORK(&irq->work, ledarray_irq_work);

	/* Before the request: if this failed after it, free_irq() could deadlock on the lock. */
	ret = devm_add_action(la->dev, ledarray_irq_free, irq);
	if (ret)
		return ret;

	scoped_guard(mutex, &ledarray_irq_lock)
		ret = request_threaded_irq(la->irq, NULL, ledarray_irq_thread,
					   IRQF_ONESHOT | IRQF_SHARED, dev_name(la->dev), irq);
	if (ret)
		return dev_err_probe(la->dev, ret, "cannot get the interrupt\n");

	la->core->irq = irq;
	la->core->irq_unsure = irq->edge;

	return 0;
}
