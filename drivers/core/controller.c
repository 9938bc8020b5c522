// SPDX-License-Identifier: GPL-2.0-only
/* The life of a controller: probe, suspend, shutdown and unbind. */

#include <linux/cleanup.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "internal.h"

struct workqueue_struct *ledarray_wq;

/* A devm action */
void ledarray_free(void *memory)
{
	kvfree(memory);
}

/*
 * One block for all that grows with the channels. For a long chain that is too
 * much to ask of contiguous pages, or to round up to a power of two.
 */
static int ledarray_allocate(struct ledarray *la)
{
	unsigned long **maps[] = { &la->player.channels, &la->player.members, &la->player.playing };
	size_t fault_longs = ledarray_fault_offset(la, LEDARRAY_NUM_FAULTS);
	size_t size, longs = BITS_TO_LONGS(la->num_channels);
	unsigned long *block;
	unsigned int i;

	size = (2 * fault_longs + ARRAY_SIZE(maps) * longs) * sizeof(*block) +
	       2 * la->num_channels * sizeof(u16);
	block = size > PAGE_SIZE ? vzalloc(size) : kzalloc(size, GFP_KERNEL);
	if (!block || devm_add_action_or_reset(la->dev, ledarray_free, block))
		return -ENOMEM;

	la->found = block;
	la->published = block + fault_longs;
	block += 2 * fault_longs;

	for (i = 0; i < ARRAY_SIZE(maps); i++, block += longs)
		*maps[i] = block;

	la->wanted.level = (u16 *)block;
	la->target.level = la->wanted.level + la->num_channels;

	return 0;
}

/* Once the power is off, a driver queues no more work. */
static void ledarray_release(void *data)
{
	struct ledarray *la = data;

	scoped_guard(mutex, &la->io_lock) {
		la->mode = LEDARRAY_UNBOUND;
		ledarray_power_off(la);
	}

	ledarray_player_cancel(la);
	ledarray_flush_cancel(la);
}

static void ledarray_stop(void *la)
{
	ledarray_halt(la, LEDARRAY_UNBOUND);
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
	INIT_LIST_HEAD(&la->leds);
	dev_set_drvdata(la->dev, la);

	la->chip_size = la->chip_size ?: la->num_channels;
	la->num_chips = la->num_channels / la->chip_size;
	la->section_size = la->chip_size;

	if (!la->sections) {
		la->whole.node = dev_fwnode(la->dev);
		la->whole.max_level = la->chip->max_level;
		la->sections = &la->whole;
		la->section_size = la->num_channels;
	}

	ret = ledarray_allocate(la);
	if (ret)
		return ret;

	ledarray_flush_init(la);
	ledarray_player_init(la);

	ret = ledarray_describe(la);
	if (ret)
		return ret;

	la->wanted.current_ua = la->ceiling_ua;

	ret = ledarray_power_init(la);
	if (ret)
		return ret;

	ret = devm_add_action(la->dev, ledarray_release, la);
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
	ledarray_player_kick(la);

	return 0;
}

EXPORT_GPL_SIMPLE_DEV_PM_OPS(ledarray_pm_ops, ledarray_suspend, ledarray_resume);

static int __init ledarray_init(void)
{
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
