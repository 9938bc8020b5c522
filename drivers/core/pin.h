/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A chip's enable or reset pin, on a GPIO line that other chips may share.
 *
 * Every call takes NULL for a pin that the board does not have.
 */

#ifndef LEDARRAY_PIN_H
#define LEDARRAY_PIN_H

#include <linux/device.h>
#include <linux/types.h>

enum ledarray_pin_kind {
	LEDARRAY_PIN_ENABLE,
	LEDARRAY_PIN_RESET,
};

struct ledarray_pin;

struct ledarray_pin *devm_ledarray_pin_get(struct device *dev, enum ledarray_pin_kind kind);
int ledarray_pin_run(struct ledarray_pin *pin, bool run);
bool ledarray_pin_has_stopped(struct ledarray_pin *pin);

/* A chip is deaf during a neighbour's pulse, so hold its reset pin's lock while talking to it. */
void ledarray_pin_lock(struct ledarray_pin *pin);
void ledarray_pin_unlock(struct ledarray_pin *pin);
bool ledarray_pin_pulse(struct ledarray_pin *pin, unsigned int pulse_us, unsigned int start_us);

#endif /* LEDARRAY_PIN_H */
