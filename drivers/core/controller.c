// SPDX-License-Identifier: GPL-2.0-only
/* The life of a controller: probe, suspend, shutdown and unbind. */

#include <linux/cleanup.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "internal.h"

struct workqueue_struct *ledarray_wq;

static void ledarray_free(void *memory)
{
	kvfree(memory);
}

/* Like devm_kcalloc(), for arrays that may be too long for contiguous pages. */
void *ledarray_alloc(struct ledarray *la, size_t count, size_t size)
{
	void *memory = kvcalloc(count, size, GFP_KERNEL);

	if (!memory || devm_add_action_or_reset(la->dev, ledarray_free, memory))
		return NULL;

	return memory;
}

static void ledarray_release_power(void *la)
{
	ledarray_power_off(la);
}

static void ledarray_stop(void *la)
{
	ledarray_halt(la, LEDARRAY_UNBOUND);
	ledarray_flush_cancel(la);
}

static int ledarray_start(struct ledarray *la)
{
	int ret;

	guard(mutex)(&la->io_lock);

	ret = ledarray_power_on(la);
	if (ret)
		return dev_err_probe(la->dev, ret, "cannot power the chip\n");

	if (la->chip->setup) {
		ret = la->chip->setup(la);
		if (ret)
			return ret;
	}

	ledarray_leds_preset(la);

	/* A bus that is down now is no reason to fail: this keeps trying. */
	ledarray_sync(la, true);

	return 0;
}

/**
 * devm_ledarray_register() - bring up a controller and offer it to users
 * @la: zeroed, but for the members that the driver sets
 *
 * The chip is not touched until the whole description has proved good.
 *
 * Return: 0, or an error whose cause has been logged.
 */
int devm_ledarray_register(struct ledarray *la)
{
	int ret;

	spin_lock_init(&la->lock);
	mutex_init(&la->io_lock);
	ledarray_flush_init(la);
	dev_set_drvdata(la->dev, la);

	la->wanted.level = ledarray_alloc(la, la->num_channels, sizeof(*la->wanted.level));
	la->target.level = ledarray_alloc(la, la->num_channels, sizeof(*la->target.level));
	if (!la->wanted.level || !la->target.level)
		return -ENOMEM;

	ret = ledarray_faults_init(la);
	if (ret)
		return ret;

	ret = ledarray_describe(la);
	if (ret)
		return ret;

	la->wanted.current_ua = la->ceiling_ua;

	ret = ledarray_power_init(la);
	if (ret)
		return ret;

	ret = devm_add_action(la->dev, ledarray_release_power, la);
	if (ret)
		return ret;

	ret = ledarray_start(la);
	if (ret)
		return ret;

	ret = devm_add_action_or_reset(la->dev, ledarray_stop, la);
	if (ret)
		return ret;

	ret = ledarray_irq_request(la);
	if (ret)
		return ret;

	ret = ledarray_leds_register(la);
	if (ret)
		return ret;

	return ledarray_frame_register(la);
}
EXPORT_SYMBOL_GPL(devm_ledarray_register);

void ledarray_shutdown(struct device *dev)
{
	ledarray_halt(dev_get_drvdata(dev), LEDARRAY_SHUT_DOWN);
}
EXPORT_SYMBOL_GPL(ledarray_shutdown);

/* Neither of these fails: a chip that cannot be reached is merely offline. */
static int ledarray_suspend(struct device *dev)
{
	ledarray_halt(dev_get_drvdata(dev), LEDARRAY_SUSPENDED);

	return 0;
}

static int ledarray_resume(struct device *dev)
{
	struct ledarray *la = dev_get_drvdata(dev);

	guard(mutex)(&la->io_lock);

	la->mode = LEDARRAY_RUNNING;
	ledarray_sync(la, true);

	return 0;
}

EXPORT_GPL_SIMPLE_DEV_PM_OPS(ledarray_pm_ops, ledarray_suspend, ledarray_resume);

static int __init ledarray_init(void)
{
	/*
	 * Per CPU, so that a flush starts only when the timers of this tick
	 * have all run; CPU intensive, because some buses are bit-banged.
	 */
	ledarray_wq = alloc_workqueue("ledarray", WQ_CPU_INTENSIVE, 0);

	return ledarray_wq ? 0 : -ENOMEM;
}
subsys_initcall(ledarray_init);

static void __exit ledarray_exit(void)
{
	destroy_workqueue(ledarray_wq);
}
module_exit(ledarray_exit);

MODULE_AUTHOR("the ledarray project");
MODULE_DESCRIPTION("Core for multi-channel LED controllers");
MODULE_LICENSE("GPL");
