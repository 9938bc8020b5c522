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
 *
 * Several chains, called lanes, may share DCK and LAT. Each has its own DI and DO.
 */

#ifndef AL58263_LINK_H
#define AL58263_LINK_H

#include <linux/types.h>

#include "math.h"

#define AL58263_MAX_LANES	16
/* At 5 V; at 3.3 V it is 15 MHz */
#define AL58263_MAX_HZ		25000000U
/* For reading over SPI: DO can take 55 ns, and then has the length of the chain to come back. */
#define AL58263_SPI_READ_HZ	10000000U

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
	AL58263_DETECT_SMART = 10,
	AL58263_SLEEP = 12,
	AL58263_DETECT_REXT = 14,
};

enum al58263_pin {
	AL58263_DCK,
	AL58263_LAT,
	/* The first lane's; the other lanes' follow */
	AL58263_DI,
	AL58263_PINS = AL58263_DI + AL58263_MAX_LANES
};

/**
 * struct al58263_link - the wires, guarded by ledarray_lock()
 * @dev: the device whose firmware node names them
 * @lanes: how many chains share DCK and LAT; 1 with @shift
 * @readable: each lane's last DO is wired
 * @max_hz: the fastest DCK that the board allows
 * @half_ns: the shortest time that a GPIO may hold a level
 * @call_ns: how long one GPIO call took at probe
 * @pace: what has to follow a GPIO call to make up @half_ns
 * @levels: what @pins were last set to, a bit each
 * @pins: the outputs. DCK and DI are NULL while an SPI controller owns them.
 * @changing: scratch for the pins of one call. On the stack, a hardened kernel would
 *	zero it for every bit.
 * @dout: each lane's DO; unused with @shift, which reads it on MISO
 * @shift: optional. Shift whole bytes faster than the GPIOs can.
 * @use_gpios: with @shift: give DCK and DI back to the GPIOs
 */
struct al58263_link {
	struct device *dev;
	unsigned int lanes;
	bool readable;
	u32 max_hz;
	u32 half_ns;
	u32 call_ns;
	struct al58263_pace pace;
	unsigned long levels;
	struct gpio_desc *pins[AL58263_PINS];
	struct gpio_desc *changing[AL58263_PINS];
	struct gpio_desc *dout[AL58263_MAX_LANES];
	int (*shift)(struct al58263_link *link, const u8 *tx, u8 *rx, size_t len);
	int (*use_gpios)(struct al58263_link *link);
};

/* pins.c */
int al58263_link_get_pin(struct al58263_link *link, unsigned int pin);
void al58263_link_put_pin(struct al58263_link *link, unsigned int pin);
int al58263_link_init(struct al58263_link *link);
u32 al58263_link_clock_ns(const struct al58263_link *link);

/*
 * gpio.c. A buffer is safe for DMA and has @rows rows. A row is a word for each
 * lane, and takes 16 clocks.
 */
int al58263_link_send(struct al58263_link *link, const __be16 *tx, size_t rows,
		      enum al58263_instruction instruction);
int al58263_link_exchange(struct al58263_link *link, const __be16 *tx, __be16 *rx, size_t rows);
int al58263_link_clock(struct al58263_link *link, unsigned int clocks, bool latch);
int al58263_link_pulse(struct al58263_link *link, enum al58263_pulses pulses, unsigned int chips);
void al58263_link_idle(struct al58263_link *link);

#endif /* AL58263_LINK_H */
