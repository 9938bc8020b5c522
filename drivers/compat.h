/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Where kernels differ. Kbuild looks through the kernel's headers, and puts this
 * before every source file. Inside a kernel tree there is no such header:
 * tools/packaging/export.sh makes the same changes to the sources.
 *
 * On the newest kernel this includes nothing, so there it cannot hide an include
 * that a source file lacks.
 */

#ifndef LEDARRAY_COMPAT_H
#define LEDARRAY_COMPAT_H

/* Before there was a flag for it, per CPU was the default. */
#ifndef LEDARRAY_HAS_WQ_PERCPU
#define WQ_PERCPU 0
#endif

#ifndef LEDARRAY_HAS_hrtimer_setup
#include <linux/hrtimer.h>

static inline void hrtimer_setup(struct hrtimer *timer,
				 enum hrtimer_restart (*function)(struct hrtimer *),
				 clockid_t clock, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock, mode);
	timer->function = function;
}
#endif

#ifndef LEDARRAY_HAS_spinlock_bh
#include <linux/spinlock.h>

DEFINE_LOCK_GUARD_1(spinlock_bh, spinlock_t, spin_lock_bh(_T->lock), spin_unlock_bh(_T->lock))
#endif

/* Where a struct can_priv has the timing of CAN FD's data phase */
#ifdef LEDARRAY_HAS_data_bittiming_params
#define can_fd_bittiming(priv) ((priv)->fd.data_bittiming)
#else
#define can_fd_bittiming(priv) ((priv)->data_bittiming)
#endif

/* Exported, but declared only inside drivers/leds. */
#ifndef LEDARRAY_HAS_led_init_default_state_get
#include <linux/leds.h>

enum led_default_state led_init_default_state_get(struct fwnode_handle *fwnode);
#endif

/* Kbuild defines this for the files that have a struct i2c_driver. */
#ifdef LEDARRAY_I2C_DRIVER

#ifndef LEDARRAY_HAS_i2c_get_match_data
#include <linux/i2c.h>
#include <linux/property.h>

static inline const void *i2c_get_match_data(const struct i2c_client *client)
{
	const void *data = device_get_match_data(&client->dev);
	const struct i2c_device_id *id;

	id = i2c_match_id(to_i2c_driver(client->dev.driver)->id_table, client);

	return data ?: id ? (const void *)id->driver_data : NULL;
}
#endif

#ifdef LEDARRAY_HAS_probe_new
#include <linux/i2c.h>

#define probe probe_new
#endif

#endif /* LEDARRAY_I2C_DRIVER */

#endif /* LEDARRAY_COMPAT_H */
