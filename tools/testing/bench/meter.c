// SPDX-License-Identifier: GPL-2.0-only
/*
 * The benchmark's instruments in the arm64 guest, as module parameters.
 *
 * count: 1 has plugin.c start to count instructions, and 0 ends that.
 *
 * watch: 1 starts a timer that interrupts the CPU as often as it can, and 0 stops
 * it. longest_ns is then the longest time between two of its calls. No section
 * with interrupts off can have been longer, be it a driver's or the kernel's own.
 *
 * i2c_waits: 1 has each transfer on I2C bus 0 do nothing but sleep for its time on
 * the wire. That is one interrupt and one wake-up, the least that a controller with
 * interrupts costs. 0 gives the bus back to the emulator.
 */

#include <linux/delay.h>
#include <linux/hrtimer.h>
#include <linux/i2c.h>
#include <linux/kstrtox.h>
#include <linux/minmax.h>
#include <linux/module.h>
#include <linux/stringify.h>

#include "marks.h"

/* An interrupt takes about half of this, so other work still gets done. */
#define METER_PERIOD_NS	3000
/* At 400 kHz */
#define METER_BYTE_US	23

static struct hrtimer meter_timer;
static ktime_t meter_last;
static unsigned long longest_ns;
module_param(longest_ns, ulong, 0444);

static int meter_set_count(const char *text, const struct kernel_param *param)
{
	bool on;

	if (kstrtobool(text, &on))
		return -EINVAL;

	if (on)
		asm volatile(".inst " __stringify(START_COUNT));
	else
		asm volatile(".inst " __stringify(END_COUNT));

	return 0;
}
module_param_call(count, meter_set_count, NULL, NULL, 0200);

static enum hrtimer_restart meter_tick(struct hrtimer *timer)
{
	ktime_t now = ktime_get();

	longest_ns = max_t(unsigned long, longest_ns, now - meter_last);
	meter_last = now;
	hrtimer_set_expires(timer, now + METER_PERIOD_NS);

	return HRTIMER_RESTART;
}

static int meter_set_watch(const char *text, const struct kernel_param *param)
{
	bool on;

	if (kstrtobool(text, &on))
		return -EINVAL;

	hrtimer_cancel(&meter_timer);
	if (on) {
		longest_ns = 0;
		meter_last = ktime_get();
		hrtimer_start(&meter_timer, meter_last + METER_PERIOD_NS, HRTIMER_MODE_ABS_HARD);
	}

	return 0;
}
module_param_call(watch, meter_set_watch, NULL, NULL, 0200);

static int meter_i2c_wait(struct i2c_adapter *adapter, struct i2c_msg *msgs, int num)
{
	unsigned int us = (1 + msgs->len) * METER_BYTE_US;

	usleep_range(us, us + 1);

	return num;
}

static int meter_set_i2c_waits(const char *text, const struct kernel_param *param)
{
	static const struct i2c_algorithm *emulated;
	static struct i2c_algorithm waiting;
	struct i2c_adapter *adapter;
	bool on;

	if (kstrtobool(text, &on))
		return -EINVAL;

	adapter = i2c_get_adapter(0);
	if (!adapter)
		return -ENODEV;

	emulated = emulated ?: adapter->algo;
	waiting = *emulated;
	waiting.xfer = meter_i2c_wait;
	adapter->algo = on ? &waiting : emulated;
	i2c_put_adapter(adapter);

	return 0;
}
module_param_call(i2c_waits, meter_set_i2c_waits, NULL, NULL, 0200);

static int __init meter_init(void)
{
	hrtimer_init(&meter_timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_HARD);
	meter_timer.function = meter_tick;

	return 0;
}
module_init(meter_init);

MODULE_AUTHOR("the ledarray project");
MODULE_DESCRIPTION("Instruments for the ledarray benchmark");
MODULE_LICENSE("GPL");
