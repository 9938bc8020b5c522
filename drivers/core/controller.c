// SPDX-License-Identifier: GPL-2.0-only
/* The life of a controller: probe, suspend, shutdown and unbind. */

#include <linux/bitmap.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "internal.h"

static void ledarray_free(void *memory)
{
	kvfree(memory);
}

/*
 * One block for all that grows with the channels. For a long chain that is too
 * much to ask of contiguous pages, or to round up to a power of two.
 */
static int ledarray_allocate(struct ledarray *la)
{
	struct ledarray_core *core = la->core;
	struct ledarray_player *player = &core->player;
	unsigned long **maps[] = {
		&player->channels, &player->members, &player->playing, &core->off, &core->spared,
		&core->outdated, &core->target.touched,
	};
	size_t fault_longs = ledarray_fault_offset(la, LEDARRAY_NUM_FAULTS);
	size_t size, longs = BITS_TO_LONGS(la->num_channels);
	unsigned long *block;
	unsigned int i;

	size = (2 * fault_longs + ARRAY_SIZE(maps) * longs) * sizeof(*block) +
	       2 * la->num_channels * sizeof(u16);
	block = size > PAGE_SIZE ? vzalloc(size) : kzalloc(size, GFP_KERNEL);
	if (!block || devm_add_action_or_reset(la->dev, ledarray_free, block))
		return -ENOMEM;

	core->found = block;
	core->published = block + fault_longs;
	block += 2 * fault_longs;

	for (i = 0; i < ARRAY_SIZE(maps); i++, block += longs)
		*maps[i] = block;

	core->words = (u16 *)block;
	core->target.words = core->words + la->num_channels;
	bitmap_set(player->channels, 0, la->num_channels);

	return 0;
}

/* Power off before cancelling the work, since a driver may queue more until then. */
static void ledarray_release(void *data)
{
	struct ledarray *la = data;

	scoped_guard(ledarray, la) {
		la->core->mode = LEDARRAY_UNBOUND;
		ledarray_power_off(la);
	}

	ledarray_flush_cancel(la);
	kfree(la->core->player.pattern.steps);
}

static void ledarray_stop(void *la)
{
	ledarray_halt(la, LEDARRAY_UNBOUND);
}

static int ledarray_start(struct ledarray *la)
{
	int ret;

	guard(ledarray)(la);

	ret = ledarray_power_on(la);
	if (ret)
		return dev_err_probe(la->dev, ret, "cannot power the chip\n");

	ret = ledarray_irq_request(la) ?: (la->chip->setup ? la->chip->setup(la) : 0);
	if (ret) {
		/* Keep an interrupt thread that waits for the lock from using the chip. */
		la->core->mode = LEDARRAY_UNBOUND;
		return ret;
	}

	/* An interval of twenty times a check's length keeps checks under 5% of the time. */
	la->core->check_ms = max_t(u32, LEDARRAY_CHECK_MS, DIV_ROUND_UP(la->check_us, 1000 / 20));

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
	struct ledarray_core *core = devm_kzalloc(la->dev, sizeof(*core), GFP_KERNEL);
	int ret;

	if (!core)
		return -ENOMEM;

	la->core = core;
	core->la = la;
	core->target.la = la;
	core->offload = true;
	core->retake = true;
	mutex_init(&core->frame_lock);
	spin_lock_init(&core->lock);
	mutex_init(&core->io_lock);
	INIT_LIST_HEAD(&core->leds);
	ratelimit_default_init(&core->off_limit);
	ratelimit_set_flags(&core->off_limit, RATELIMIT_MSG_ON_RELEASE);
	ledarray_flush_init(la);
	dev_set_drvdata(la->dev, la);

	la->chip_size = la->chip_size ?: la->num_channels;
	core->num_chips = la->num_channels / la->chip_size;
	core->section_size = la->chip_size;

	if (!la->sections) {
		core->whole.node = dev_fwnode(la->dev);
		core->whole.max_level = la->chip->max_level;
		core->section_size = la->num_channels;
		la->sections = &core->whole;
	}

	ret = ledarray_allocate(la) ?: ledarray_describe(la) ?: ledarray_power_init(la) ?:
	      ledarray_audit(la);
	if (ret)
		return ret;

	core->current_ua = la->ceiling_ua;

	return devm_add_action(la->dev, ledarray_release, la) ?: ledarray_start(la) ?:
	       devm_add_action_or_reset(la->dev, ledarray_stop, la) ?:
	       ledarray_sysfs_register(la) ?: ledarray_leds_register(la) ?:
	       ledarray_frame_register(la);
}
EXPORT_SYMBOL_GPL(devm_ledarray_register);

void ledarray_shutdown(struct device *dev)
{
	ledarray_halt(dev_get_drvdata(dev), LEDARRAY_SHUT_DOWN);
}
EXPORT_SYMBOL_GPL(ledarray_shutdown);

/* None of these fails: a chip that cannot be reached is merely offline. */
static int ledarray_suspend(struct device *dev)
{
	ledarray_halt(dev_get_drvdata(dev), LEDARRAY_SUSPENDED);

	return 0;
}

static int ledarray_resume(struct device *dev)
{
	struct ledarray *la = dev_get_drvdata(dev);

	guard(ledarray)(la);

	la->core->mode = LEDARRAY_RUNNING;
	ledarray_sync(la, true);

	return 0;
}

/*
 * A chip that was left on for a retained LED has since been through a power cut,
 * or through the kernel that loaded the image. Bring it up from nothing.
 */
static int ledarray_restore(struct device *dev)
{
	struct ledarray *la = dev_get_drvdata(dev);

	scoped_guard(ledarray, la)
		ledarray_power_off(la);

	return ledarray_resume(dev);
}

const struct dev_pm_ops ledarray_pm_ops = {
	.suspend = ledarray_suspend,
	.resume = ledarray_resume,
	.freeze = ledarray_suspend,
	.thaw = ledarray_resume,
	.poweroff = ledarray_suspend,
	.restore = ledarray_restore,
};
EXPORT_SYMBOL_GPL(ledarray_pm_ops);

static int __init ledarray_init(void)
{
	int ret = ledarray_leds_init();

	if (ret)
		return ret;

	/*
	 * Per CPU, so that a flush starts only when the timers of this tick
	 * have all run; CPU intensive, because some buses are bit-banged.
	 */
	ledarray_wq = alloc_workqueue("ledarray", WQ_PERCPU | WQ_CPU_INTENSIVE, 0);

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
MODULE_VERSION("0.3.0");
