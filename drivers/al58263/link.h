/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The wires to an AL58263 chain.
 *
 * Chips take DI at the rising edge of DCK. When LAT falls, the number of clocks
 * that it was high for says what to do with the word in each chip:
 *
 *	DCK  _/~\_/~\_ ... _/~\_/~\_/~\__
 *	DI   <15><14>  ... < 2>< 1>< 0>--
 *	LAT  _________ ... ____/~~~~~~~\_	2: global latch
 *
 * With 14 clocks, pulses on DI follow before LAT falls, and their number picks
 * a detection or sleep.
 */

#ifndef AL58263_LINK_H
#define AL58263_LINK_H

#include <linux/types.h>

struct device;
struct gpio_desc;

/* Clocks with LAT high */
enum al58263_instruction {
	AL58263_NO_LATCH = 0,
	AL58263_DATA_LATCH = 1,
	AL58263_GLOBAL_LATCH = 2,
	AL58263_READ_BACK = 6,
	AL58263_NORMAL_MODE = 8,
	AL58263_WRITE_COMMAND = 10,
	AL58263_RESET_COUNTER = 12,
	AL58263_COUNT_PULSES = 14,
};

/* Pulses on DI after AL58263_COUNT_PULSES */
enum al58263_pulses {
	AL58263_DETECT_OPEN = 2,
	AL58263_DETECT_SHORT = 4,
	AL58263_DETECT_GROUND = 6,
	AL58263_DETECT_HEAT = 8,
	AL58263_SLEEP = 12,
	AL58263_DETECT_REXT = 14,
};

enum al58263_pin {
	AL58263_DCK,
	AL58263_DI,
	AL58263_LAT,
	AL58263_PINS
};

/**
 * struct al58263_link - the wires, guarded by ledarray_lock()
 * @pins: the outputs
 * @levels: what they were last set to, a bit each
 * @readable: the far chip's DO is wired
 * @dout: that, as a GPIO; NULL with @shift, which reads it on MISO
 * @shift: optional. Shift whole bytes faster than the GPIOs can.
 * @use_gpios: with @shift: give DCK and DI back to the GPIOs
 */
struct al58263_link {
	struct gpio_desc *pins[AL58263_PINS];
	unsigned long levels;
	bool readable;
	struct gpio_desc *dout;
	int (*shift)(struct al58263_link *link, const u8 *tx, u8 *rx, size_t len);
	int (*use_gpios)(struct al58263_link *link);
};

int al58263_link_init(struct al58263_link *link, struct device *dev);
int al58263_link_send(struct al58263_link *link, const void *tx, size_t len,
		      enum al58263_instruction instruction);
int al58263_link_exchange(struct al58263_link *link, const void *tx, void *rx, size_t len);
int al58263_link_clock(struct al58263_link *link, unsigned int clocks, bool latch);
int al58263_link_pulse(struct al58263_link *link, enum al58263_pulses pulses, unsigned int chips);
void al58263_link_idle(struct al58263_link *link);

#endif /* AL58263_LINK_H */
