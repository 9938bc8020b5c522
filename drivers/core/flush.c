// SPDX-License-Identifier: GPL-2.0-only
/* When the core talks to the chip: flushes, health checks, retries, standby. */

#include <linux/cleanup.h>
#include <linux/export.h>
#include <linux/jiffies.h>
#include <linux/minmax.h>

#include "internal.h"

#define LEDARRAY_FIRST_RETRY_MS	20U
#define LEDARRAY_HEALTH_MS	1000U
#define LEDARRAY_STANDBY_MS	2000U

static int ledarray_talk(struct ledarray *la, bool check)
{
	int ret;

	ret = ledarray_power_on(la);
	if (ret)
		return ret;

	if (check || la->offline) {
		ret = la->chip->check(la);
		if (ret)
			return ret;

		la->fresh = false;
	}

	ledarray_faults_forget_live(la);
	ledarray_take_target(la);
	if (!la->dark)
		la->standby = false;
	else if (la->mode != LEDARRAY_RUNNING)
		la->standby = true;

	return la->chip->update(la);
}

static void ledarray_later(struct delayed_work *work, unsigned int ms)
{
	queue_delayed_work(ledarray_wq, work, msecs_to_jiffies(ms));
}

static void ledarray_note_failure(struct ledarray *la, int error)
{
	ledarray_report(la, LEDARRAY_FAULT_OFFLINE);

	if (la->offline) {
		la->retry_ms = min(2 * la->retry_ms, LEDARRAY_HEALTH_MS);
		ledarray_later(&la->health_work, la->retry_ms);
		return;
	}

	/* A network interface is down until user space has started. */
	if (!la->fresh || error != -ENETDOWN)
		dev_warn_ratelimited(la->dev, "offline: %pe\n", ERR_PTR(error));

	la->offline = true;
	la->retry_ms = LEDARRAY_FIRST_RETRY_MS;
	mod_delayed_work(ledarray_wq, &la->health_work, msecs_to_jiffies(la->retry_ms));
}

static void ledarray_note_success(struct ledarray *la)
{
	la->offline = false;

	/* A chip in standby has nothing to lose, and is checked as it wakes. */
	if (!la->standby && (!la->irq || la->keep_polling))
		ledarray_later(&la->health_work, LEDARRAY_HEALTH_MS);

	if (!la->dark)
		cancel_delayed_work(&la->standby_work);
	else if (!la->standby && !la->chip->always_awake)
		ledarray_later(&la->standby_work, LEDARRAY_STANDBY_MS);
}

/* Plan the next talk by how this one went, and tell users what it found. */
static int ledarray_conclude(struct ledarray *la, int error)
{
	if (error)
		ledarray_note_failure(la, error);
	else
		ledarray_note_success(la);

	ledarray_faults_publish(la);

	return error;
}

/* Bring the chip to the wanted state now, reading its faults first if @check. */
int ledarray_sync(struct ledarray *la, bool check)
{
	lockdep_assert_held(&la->io_lock);

	if (la->mode != LEDARRAY_RUNNING)
		return -ESHUTDOWN;

	return ledarray_conclude(la, ledarray_talk(la, check));
}

int ledarray_diagnose(struct ledarray *la)
{
	int ret, restored;

	if (la->chip->written)
		la->chip->written(la);

	/* The test needs a chip in good order, and what it has latched is old. */
	ret = ledarray_sync(la, true);
	if (ret)
		return ret;

	ledarray_faults_forget(la);

	ret = la->chip->diagnose(la);
	if (ret)
		ledarray_faults_unforget(la);
	if (ret == -EOPNOTSUPP)
		return ret;

	/* However the test went, the LEDs must not stay as it left them. */
	restored = ledarray_conclude(la, ledarray_talk(la, ret));

	return ret ?: restored;
}

/* Send a last frame, of the LEDs that @mode leaves lit, and then keep off the bus. */
void ledarray_halt(struct ledarray *la, enum ledarray_mode mode)
{
	guard(mutex)(&la->io_lock);

	la->mode = mode;
	if (!la->powered)
		return;

	/* No later retry will come, and one glitch should not leave the LEDs on. */
	if (ledarray_talk(la, false) && ledarray_talk(la, true))
		ledarray_take_target(la);

	if (la->dark)
		ledarray_power_off(la);
}

/* Have the wanted state flushed soon. Safe in any context. */
void ledarray_kick(struct ledarray *la)
{
	unsigned long holdoff = msecs_to_jiffies(la->chip->holdoff_ms);
	unsigned long since = jiffies - READ_ONCE(la->flushed);

	queue_delayed_work(ledarray_wq, &la->flush_work, holdoff - min(since, holdoff));
}
EXPORT_SYMBOL_GPL(ledarray_kick);

/* The same, and wait. If the chip is offline, it gets the change when it returns. */
void ledarray_flush(struct ledarray *la)
{
	ledarray_kick(la);
	flush_delayed_work(&la->flush_work);
}
EXPORT_SYMBOL_GPL(ledarray_flush);

/* Have the next health check, or retry, now. Safe in any context. */
void ledarray_check_soon(struct ledarray *la)
{
	mod_delayed_work(ledarray_wq, &la->health_work, 0);
}
EXPORT_SYMBOL_GPL(ledarray_check_soon);

static void ledarray_flush_work(struct work_struct *work)
{
	struct ledarray *la = container_of(work, struct ledarray, flush_work.work);

	guard(mutex)(&la->io_lock);

	/* The retry takes this write with it; a trigger must not hammer a dead bus. */
	if (la->offline)
		return;

	WRITE_ONCE(la->flushed, jiffies);
	ledarray_sync(la, false);
	WRITE_ONCE(la->flushed, jiffies);
}

static void ledarray_health_work(struct work_struct *work)
{
	struct ledarray *la = container_of(work, struct ledarray, health_work.work);

	guard(mutex)(&la->io_lock);

	ledarray_sync(la, true);
}

static void ledarray_standby_work(struct work_struct *work)
{
	struct ledarray *la = container_of(work, struct ledarray, standby_work.work);

	guard(mutex)(&la->io_lock);

	la->standby = true;
	ledarray_sync(la, false);
}

void ledarray_flush_init(struct ledarray *la)
{
	INIT_DELAYED_WORK(&la->flush_work, ledarray_flush_work);
	INIT_DELAYED_WORK(&la->health_work, ledarray_health_work);
	INIT_DELAYED_WORK(&la->standby_work, ledarray_standby_work);
}

void ledarray_flush_cancel(struct ledarray *la)
{
	cancel_delayed_work_sync(&la->flush_work);
	cancel_delayed_work_sync(&la->health_work);
	cancel_delayed_work_sync(&la->standby_work);
}
