// SPDX-License-Identifier: GPL-2.0-only
/*
 * AL58263: waveforms, by GPIO.
 *
 * A bit is two calls: one lowers DCK and sets DI and LAT, and one raises DCK.
 * So the fall of a latch is left to the next bit, or to al58263_link_idle().
 */

#include <linux/bitops.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/gpio/consumer.h>
#include <linux/property.h>
#include <linux/sched.h>

#include "link.h"

/* Half of 15 MHz, the limit at 3.3 V; it covers every setup and hold time too. */
#define AL58263_HALF_CLOCK_NS	34
#define AL58263_LATCH_NS	50
/* Each level of a pulse on DI */
#define AL58263_PULSE_NS	250
/* From DI to DO, in each chip that such a pulse passes through */
#define AL58263_RIPPLE_NS	55

int al58263_link_init(struct al58263_link *link, struct device *dev)
{
	static const char *const names[AL58263_PINS] = { "dck", "di", "lat" };
	unsigned int i;

	for (i = 0; i < AL58263_PINS; i++) {
		link->pins[i] = devm_gpiod_get(dev, names[i], GPIOD_OUT_LOW);
		if (IS_ERR(link->pins[i]))
			return dev_err_probe(dev, PTR_ERR(link->pins[i]),
					     "%pfw: cannot get %s-gpios\n", dev_fwnode(dev),
					     names[i]);
	}

	/* Making MISO a GPIO would take it from the controller for good. */
	link->readable = gpiod_count(dev, "do") > 0;
	if (!link->readable || link->shift)
		return 0;

	link->dout = devm_gpiod_get(dev, "do", GPIOD_IN);
	if (IS_ERR(link->dout))
		return dev_err_probe(dev, PTR_ERR(link->dout), "%pfw: cannot get do-gpios\n",
				     dev_fwnode(dev));

	return 0;
}

/* Only the pins that change are set, since they may be on different controllers. */
static void al58263_set(struct al58263_link *link, unsigned long levels, unsigned int ns)
{
	unsigned long changed = levels ^ link->levels, values = 0;
	struct gpio_desc *pins[AL58263_PINS];
	unsigned int pin, count = 0;

	for_each_set_bit(pin, &changed, AL58263_PINS) {
		values |= (levels >> pin & 1) << count;
		pins[count++] = link->pins[pin];
	}

	if (count == 1)
		gpiod_set_value_cansleep(pins[0], values);
	else if (count)
		gpiod_set_array_value_cansleep(count, pins, NULL, &values);

	link->levels = levels;
	ndelay(ns);
}

void al58263_link_idle(struct al58263_link *link)
{
	if (link->levels)
		al58263_set(link, 0, AL58263_HALF_CLOCK_NS);
}

/* Returns DO as it was just before the rising edge, if asked to @listen, or an error. */
static int al58263_bit(struct al58263_link *link, bool data, bool latch, bool listen)
{
	unsigned long levels = data << AL58263_DI | latch << AL58263_LAT;
	int heard = 0;

	al58263_set(link, levels, AL58263_HALF_CLOCK_NS);
	if (listen)
		heard = gpiod_get_value_cansleep(link->dout);
	al58263_set(link, levels | BIT(AL58263_DCK), AL58263_HALF_CLOCK_NS);

	return heard;
}

static int al58263_use_gpios(struct al58263_link *link)
{
	return link->use_gpios ? link->use_gpios(link) : 0;
}

/* LAT is high for the last @latched bits. */
static int al58263_bang(struct al58263_link *link, const u8 *tx, u8 *rx, size_t len,
			unsigned int latched)
{
	size_t i, left = len * BITS_PER_BYTE;
	int bit, ret;

	ret = al58263_use_gpios(link);
	if (ret)
		return ret;

	for (i = 0; i < len; i++) {
		u8 heard = 0;

		for (bit = BITS_PER_BYTE - 1; bit >= 0; bit--) {
			ret = al58263_bit(link, tx[i] & BIT(bit), left-- <= latched, rx);
			if (ret < 0)
				return ret;

			heard |= ret << bit;
		}

		if (rx)
			rx[i] = heard;
		cond_resched();
	}

	return 0;
}

static int al58263_shift(struct al58263_link *link, const u8 *tx, u8 *rx, size_t len)
{
	al58263_link_idle(link);

	return len ? link->shift(link, tx, rx, len) : 0;
}

/* Shift bytes that are safe for DMA, and end them with an instruction. */
int al58263_link_send(struct al58263_link *link, const void *tx, size_t len,
		      enum al58263_instruction instruction)
{
	size_t tail = BITS_TO_BYTES(instruction);
	int ret;

	if (!link->shift)
		return al58263_bang(link, tx, NULL, len, instruction);

	if (instruction > AL58263_DATA_LATCH)
		return al58263_shift(link, tx, NULL, len - tail) ?:
		       al58263_bang(link, tx + len - tail, NULL, tail, instruction);

	/* A data latch needs no clock, so the pins can stay with the controller. */
	ret = al58263_shift(link, tx, NULL, len);
	if (!ret && instruction) {
		ndelay(AL58263_HALF_CLOCK_NS);
		al58263_set(link, BIT(AL58263_LAT), AL58263_LATCH_NS);
	}

	return ret;
}

/* Shift bytes that are safe for DMA, reading DO before each clock. */
int al58263_link_exchange(struct al58263_link *link, const void *tx, void *rx, size_t len)
{
	return link->shift ? al58263_shift(link, tx, rx, len) : al58263_bang(link, tx, rx, len, 0);
}

/* Clocks with DI low: an instruction that takes no data, if @latch. */
int al58263_link_clock(struct al58263_link *link, unsigned int clocks, bool latch)
{
	int ret;

	al58263_link_idle(link);

	ret = al58263_use_gpios(link);
	while (!ret && clocks--)
		al58263_bit(link, 0, latch, false);

	return ret;
}

/* Start a detection, or sleep. The count of 14 clocks is assumed; see link.h. */
int al58263_link_pulse(struct al58263_link *link, enum al58263_pulses pulses, unsigned int chips)
{
	unsigned int i;
	int ret;

	ret = al58263_link_clock(link, AL58263_COUNT_PULSES, true);
	if (ret)
		return ret;

	for (i = 0; i <= 2 * pulses; i++)
		al58263_set(link, BIT(AL58263_LAT) | (i & 1) << AL58263_DI, AL58263_PULSE_NS);

	fsleep(DIV_ROUND_UP(chips * AL58263_RIPPLE_NS, NSEC_PER_USEC));

	/* The slowest detection takes 180 ns. */
	al58263_set(link, 0, AL58263_PULSE_NS);

	return 0;
}
