/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What older kernels lack. Kbuild looks through the kernel's headers, and puts
 * this before every source file; a build inside a kernel tree does without it.
 */

#ifndef LEDARRAY_COMPAT_H
#define LEDARRAY_COMPAT_H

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

/* Kbuild defines this for the files that have a struct i2c_driver. */
#ifdef LEDARRAY_I2C_DRIVER
#include <linux/i2c.h>

#ifndef LEDARRAY_HAS_i2c_get_match_data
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
#define probe probe_new
#endif
#endif

#endif /* LEDARRAY_COMPAT_H */
