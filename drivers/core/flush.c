// SPDX-License-Identifier: GPL-2.0-only
/* When the core talks to the chip: flushes, steps, health checks, retries, standby. */

#include <linux/bitmap.h>
#include <linux/export.h>
#include <linux/jiffies.h>

#include "internal.h"

#define LEDARRAY_FIRST_RETRY_MS	20U
#define LEDARRAY_STANDBY_MS	2000U

struct workqueue_struct *ledarray_wq;

void ledarray_lock(struct ledarray *la)
{
	mutex_lock(&la->core->io_lock);
}
EXPORT_SYMBOL_GPL(ledarray_lock);

void ledarray_unlock(struct ledarray *la)
{
	mutex_unlock(&la->core->io_lock);
}
EXPORT_SYMBOL_GPL(ledarray_unlock);

/* Whether the bus may be used: not from suspend to resume, nor after shutdown */
bool ledarray_running(const struct ledarray *la)
{
	return la->core->mode == LEDARRAY_RUNNING;
}
EXPORT_SYMBOL_GPL(ledarray_running);

/* A talk with the chip: power it, read its faults if @check or it is offline, and update it. */
static int ledarray_talk(struct ledarray *la, bool check)
{
	int ret = ledarray_power_on(la);

	if (!ret && (check || la->core->offline) && la->chip->check) {
		ret = la->chip->check(la);
		if (!ret)
			la->core->fresh = false;
	}

	/* After an error too, since patterns go on while the chip is away. */
	ledarray_take_target(la);
	if (ret)
		return ret;

	ledarray_faults_forget_live(la);

	ret = la->chip->update(la, &la->core->target);
	if (!ret)
		ledarray_target_shown(la);

	return ret;
}

/* Set the timer for the next step that the chip will not take by itself. */
static void ledarray_plan_step(struct ledarray *la)
{
	enum ledarray_player_state state = LEDARRAY_PLAYER_STOPPED;
	struct ledarray_core *core = la->core;
	ktime_t due = core->due, now = core->target.now;
	unsigned int channel;

	if (!bitmap_empty(core->player.playing, la->num_channels))
		state = LEDARRAY_PLAYER_DRIVER;

	/* An LED with a blink or a pattern always stays outdated. */
	for_each_set_bit(channel, core->outdated, core->color_of ? la->num_channels : 0) {
		const struct ledarray_led *led = ledarray_led_at(la, channel);

		if (!led->on_chip)
			due = min(due, led->step_due);
		if (led->target.pattern.kind == LEDARRAY_CONTROLLER_PATTERN &&
		    state != LEDARRAY_PLAYER_CHIP)
			state = led->on_chip ? LEDARRAY_PLAYER_CHIP : LEDARRAY_PLAYER_DRIVER;
	}

	/*
	 * Steps are at least LEDARRAY_STEP_MS apart. A flush for a write between two
	 * steps does not count as one, or frequent writes would hold up the pattern.
	 */
	if (now >= core->armed || core->armed == KTIME_MAX)
		core->stepped = min(now, core->armed);

	core->armed = max(due, ktime_add_ms(core->stepped, LEDARRAY_STEP_MS));
	if (due != KTIME_MAX)
		hrtimer_start(&core->timer, core->armed, HRTIMER_MODE_ABS);
	else if (hrtimer_is_queued(&core->timer))
		hrtimer_cancel(&core->timer);

	if (core->player.state != state) {
		WRITE_ONCE(core->player.state, state);
		sysfs_notify(&la->dev->kobj, NULL, "pattern_state");
	}
}

/* Have a check in @ms, unless one is due sooner. */
static void ledarray_queue_check(struct ledarray_core *core, unsigned int ms)
{
	unsigned long delay = msecs_to_jiffies(ms), due = jiffies + delay;

	lockdep_assert_held(&core->lock);

	if (delayed_work_pending(&core->health_work) && ms && time_after_eq(due, core->check_due))
		return;

	core->check_due = due;
	mod_delayed_work(ledarray_wq, &core->health_work, delay);
}

/* Have the next check, or retry, in @ms at the latest. Safe in any context. */
void ledarray_check_within(struct ledarray *la, unsigned int ms)
{
	scoped_guard(spinlock_irqsave, &la->core->lock) {
		la->core->check_asked = true;
		ledarray_queue_check(la->core, ms);
	}
}
EXPORT_SYMBOL_GPL(ledarray_check_within);

/* Drop the next check, unless ledarray_check_within() has asked for it. */
static void ledarray_cancel_routine_check(struct ledarray_core *core)
{
	scoped_guard(spinlock_irqsave, &core->lock)
		if (!core->check_asked)
			cancel_delayed_work(&core->health_work);
}

static void ledarray_plan_check(struct ledarray *la)
{
	struct ledarray_core *core = la->core;

	/* A chip in standby has nothing to lose, and is checked as it wakes. */
	if (core->target.standby) {
		ledarray_cancel_routine_check(core);
		return;
	}

	if (!la->chip->check || !core->check_ms)
		return;

	if (la->irq && !la->keep_polling && !core->irq_unsure)
		return;

	scoped_guard(spinlock_irqsave, &core->lock)
		ledarray_queue_check(core, core->check_ms);
}

unsigned int ledarray_check_interval_ms(const struct ledarray *la)
{
	return READ_ONCE(la->core->check_ms);
}
EXPORT_SYMBOL_GPL(ledarray_check_interval_ms);

void ledarray_set_check_interval(struct ledarray *la, unsigned int ms)
{
	struct ledarray_core *core = la->core;

	guard(ledarray)(la);

	/* A script that keeps writing one value must not keep putting the check off. */
	if (ms == core->check_ms)
		return;

	WRITE_ONCE(core->check_ms, ms);
	ledarray_cancel_routine_check(core);
	ledarray_plan_check(la);
}

static void ledarray_note_failure(struct ledarray *la, int error)
{
	struct ledarray_core *core = la->core;

	ledarray_report(la, LEDARRAY_FAULT_OFFLINE);
	ledarray_end_trials(la);

	if (core->offline) {
		core->retry_ms = min(2 * core->retry_ms, LEDARRAY_CHECK_MS);
		ledarray_check_within(la, core->retry_ms);
		return;
	}

	/* No warning at boot for a CAN interface, which is down until user space raises it. */
	if (!core->fresh || error != -ENETDOWN)
		dev_warn_ratelimited(la->dev, "offline: %pe\n", ERR_PTR(error));

	core->offline = true;
	core->retry_ms = LEDARRAY_FIRST_RETRY_MS;
	ledarray_check_within(la, core->retry_ms);
}

static void ledarray_note_success(struct ledarray *la)
{
	struct ledarray_core *core = la->core;

	core->offline = false;
	ledarray_plan_check(la);

	/* A chip that is still offline or in limp home is retried even with checks off. */
	if (ledarray_faults_live(la))
		ledarray_check_within(la, LEDARRAY_CHECK_MS);

	if (!core->target.dark && delayed_work_pending(&core->standby_work))
		cancel_delayed_work(&core->standby_work);
	if (core->target.dark && !core->target.standby && !la->chip->always_awake)
		queue_delayed_work(ledarray_wq, &core->standby_work,
				   msecs_to_jiffies(LEDARRAY_STANDBY_MS));
}

/* Plan the next talk by how this one went, and tell users what it found. */
static int ledarray_conclude(struct ledarray *la, int error)
{
	if (error)
		ledarray_note_failure(la, error);
	else
		ledarray_note_success(la);

	ledarray_faults_publish(la);
	ledarray_plan_step(la);

	return error;
}

/* Bring the chip to the wanted state now, reading its faults first if @check. */
int ledarray_sync(struct ledarray *la, bool check)
{
	lockdep_assert_held(&la->core->io_lock);

	if (!ledarray_running(la))
		return -ESHUTDOWN;

	return ledarray_conclude(la, ledarray_talk(la, check)) ?: la->unheard ? -ENXIO : 0;
}

/* The same, but leave an offline chip to its retry: a trigger must not hammer a dead bus. */
void ledarray_step(struct ledarray *la)
{
	if (!la->core->offline) {
		ledarray_sync(la, false);
	} else if (ledarray_running(la)) {
		ledarray_take_target(la);
		ledarray_plan_step(la);
	}
}

int ledarray_diagnose(struct ledarray *la)
{
	int ret, restored;

	if (!la->chip->diagnose)
		return -EOPNOTSUPP;

	/* Check first: the test needs a working chip, with no old faults latched. */
	ret = ledarray_sync(la, true);
	if (ret)
		return ret;

	ledarray_faults_forget(la);

	ret = la->chip->diagnose(la, &la->core->target);
	if (ret)
		ledarray_faults_restore(la);
	if (ret == -EOPNOTSUPP)
		return ret;

	/* However the test went, the LEDs must not stay as it left them. */
	restored = ledarray_conclude(la, ledarray_talk(la, ret));

	return ret ?: restored;
}

/* Send a last frame, of the LEDs that @mode leaves lit, and then keep off the bus. */
void ledarray_halt(struct ledarray *la, enum ledarray_mode mode)
{
	guard(ledarray)(la);

	la->core->mode = mode;
	ledarray_end_trials(la);
	if (!la->core->powered)
		return;

	/* No later retry will come, and one glitch should not leave the LEDs on. */
	if (ledarray_talk(la, false))
		ledarray_talk(la, true);

	if (la->core->target.dark)
		ledarray_power_off(la);
}

/* Have the wanted state flushed soon. Safe in any context. */
void ledarray_kick(struct ledarray *la)
{
	unsigned long holdoff = msecs_to_jiffies(la->chip->holdoff_ms);
	unsigned long since = jiffies - READ_ONCE(la->core->flushed);

	queue_delayed_work(ledarray_wq, &la->core->flush_work, holdoff - min(since, holdoff));
}
EXPORT_SYMBOL_GPL(ledarray_kick);

/* The same, and wait. If the chip is offline, it gets the change when it returns. */
void ledarray_flush(struct ledarray *la)
{
	ledarray_kick(la);
	flush_delayed_work(&la->core->flush_work);
}
EXPORT_SYMBOL_GPL(ledarray_flush);

static void ledarray_flush_work(struct work_struct *work)
{
	struct ledarray_core *core = container_of(work, struct ledarray_core, flush_work.work);

	guard(mutex)(&core->io_lock);

	WRITE_ONCE(core->flushed, jiffies);
	ledarray_step(core->la);
	WRITE_ONCE(core->flushed, jiffies);
}

static void ledarray_health_work(struct work_struct *work)
{
	struct ledarray_core *core = container_of(work, struct ledarray_core, health_work.work);

	guard(mutex)(&core->io_lock);

	/* A check that has been asked for since this one was started is still to come. */
	scoped_guard(spinlock_irqsave, &core->lock)
		core->check_asked &= delayed_work_pending(&core->health_work);

	ledarray_sync(core->la, true);
}

static void ledarray_standby_work(struct work_struct *work)
{
	struct ledarray_core *core = container_of(work, struct ledarray_core, standby_work.work);

	guard(mutex)(&core->io_lock);

	core->target.standby = true;
	ledarray_sync(core->la, false);
}

static enum hrtimer_restart ledarray_player_tick(struct hrtimer *timer)
{
	struct ledarray_core *core = container_of(timer, struct ledarray_core, timer);

	mod_delayed_work(ledarray_wq, &core->flush_work, 0);

	return HRTIMER_NORESTART;
}

void ledarray_flush_init(struct ledarray *la)
{
	struct ledarray_core *core = la->core;

	hrtimer_setup(&core->timer, ledarray_player_tick, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	INIT_DELAYED_WORK(&core->flush_work, ledarray_flush_work);
	INIT_DELAYED_WORK(&core->health_work, ledarray_health_work);
	INIT_DELAYED_WORK(&core->standby_work, ledarray_standby_work);
}

/* Call this once the controller has halted, so that nothing queues the work again. */
void ledarray_flush_cancel(struct ledarray *la)
{
	hrtimer_cancel(&la->core->timer);
	cancel_delayed_work_sync(&la->core->flush_work);
	cancel_delayed_work_sync(&la->core->health_work);
	cancel_delayed_work_sync(&la->core->standby_work);
}
