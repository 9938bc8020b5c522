// SPDX-License-Identifier: GPL-2.0-only
/*
 * AL58263: waveforms, by GPIO.
 *
 * A clock is two calls: one lowers DCK and sets LAT and every lane's DI, and one
 * raises DCK. So the fall of a latch is left to the next clock, or to
 * al58263_link_idle().
 */

#include <asm/byteorder.h>
#include <linux/bitops.h>
#include <linux/delay.h>
#include <linux/gpio/consumer.h>
#include <linux/minmax.h>
#include <linux/sched.h>
#include <linux/time64.h>

#include "link.h"

#define AL58263_WORD_BITS	16
#define AL58263_LATCH_NS	50
/* Each level of a pulse on DI */
#define AL58263_PULSE_NS	250
/* From DI to DO, in each chip that such a pulse passes through */
#define AL58263_RIPPLE_NS	55
/* A longer wait is better slept than spun. */
#define AL58263_SPIN_NS		(10 * NSEC_PER_USEC)

static void al58263_wait(u32 ns)
{
	if (ns > AL58263_SPIN_NS)
		fsleep(DIV_ROUND_UP(ns, NSEC_PER_USEC));
	else
		ndelay(ns);
}

/* Only the pins that change are set, since they may be on different controllers. */
static __always_inline void al58263_set_pins(struct al58263_link *link, unsigned long changed)
{
	unsigned long levels = link->levels, values = 0;
	struct gpio_desc **pins = link->changing;
	unsigned int count = 0;

	for (; changed; changed &= changed - 1) {
		unsigned int pin = __ffs(changed);

		values |= (levels >> pin & 1) << count;
		pins[count++] = link->pins[pin];
	}

	if (count == 1)
		gpiod_set_value_cansleep(pins[0], values);
	else if (count)
		gpiod_set_array_value_cansleep(count, pins, NULL, &values);
}

/* Make a half clock last as long as the board needs, by a delay or by repeating a call. */
static void al58263_stretch(struct al58263_link *link)
{
	unsigned int i;

	if (link->pace.wait_ns)
		al58263_wait(link->pace.wait_ns);

	for (i = 0; i < link->pace.repeats; i++)
		gpiod_set_value_cansleep(link->pins[AL58263_DCK], link->levels & BIT(AL58263_DCK));
}

/* Set the pins for half a clock. */
static __always_inline void al58263_half(struct al58263_link *link, unsigned long levels)
{
	unsigned long changed = levels ^ link->levels;

	link->levels = levels;

	/* By far the most common change */
	if (changed == BIT(AL58263_DCK))
		gpiod_set_value_cansleep(link->pins[AL58263_DCK], levels & BIT(AL58263_DCK));
	else
		al58263_set_pins(link, changed);

	if (link->pace.wait_ns || link->pace.repeats)
		al58263_stretch(link);
}

/* Set the pins for @ns, or for half a clock if the board is slower than that. */
static void al58263_hold(struct al58263_link *link, unsigned long levels, u32 ns)
{
	unsigned long changed = levels ^ link->levels;

	link->levels = levels;
	al58263_set_pins(link, changed);
	al58263_wait(max(ns, link->half_ns));
}

void al58263_link_idle(struct al58263_link *link)
{
	if (link->levels)
		al58263_hold(link, 0, 0);
}

/* Shift each lane's DO into its word of @row. */
static int al58263_sample(struct al58263_link *link, __be16 *row)
{
	unsigned long bits = 0;
	unsigned int lane;
	int ret;

	if (link->lanes == 1) {
		ret = gpiod_get_value_cansleep(link->dout[0]);
		bits = ret;
	} else {
		ret = gpiod_get_array_value_cansleep(link->lanes, link->dout, NULL, &bits);
	}
	if (ret < 0)
		return ret;

	for (lane = 0; lane < link->lanes; lane++, bits >>= 1)
		row[lane] = cpu_to_be16(be16_to_cpu(row[lane]) << 1 | (bits & 1));

	return 0;
}

/* Send the last @bits of a row, with LAT high for the last @latched. */
static int al58263_bang_row(struct al58263_link *link, const __be16 *tx, __be16 *rx,
			    unsigned int bits, unsigned int latched)
{
	unsigned int lane, lanes = link->lanes;
	int ret;

	while (bits--) {
		unsigned long levels = 0;

		for (lane = lanes; lane--;)
			levels = levels << 1 | (be16_to_cpu(tx[lane]) >> bits & 1);
		levels = levels << AL58263_DI | (bits < latched) << AL58263_LAT;

		al58263_half(link, levels);
		if (rx) {
			ret = al58263_sample(link, rx);
			if (ret)
				return ret;
		}
		al58263_half(link, levels | BIT(AL58263_DCK));
	}

	return 0;
}

static int al58263_bang(struct al58263_link *link, const __be16 *tx, __be16 *rx, size_t rows,
			unsigned int latched)
{
	size_t i, words = rows * link->lanes;
	int ret = 0;

	for (i = 0; !ret && i < words; i += link->lanes) {
		ret = al58263_bang_row(link, tx + i, rx ? rx + i : NULL, AL58263_WORD_BITS,
				       --rows ? 0 : latched);
		cond_resched();
	}

	return ret;
}

static int al58263_shift(struct al58263_link *link, const void *tx, void *rx, size_t len)
{
	al58263_link_idle(link);

	return len ? link->shift(link, tx, rx, len) : 0;
}

/* Shift rows, and end them with an instruction. */
int al58263_link_send(struct al58263_link *link, const __be16 *tx, size_t rows,
		      enum al58263_instruction instruction)
{
	size_t len = rows * sizeof(*tx), tail = BITS_TO_BYTES(instruction);
	int ret;

	if (!link->shift)
		return al58263_bang(link, tx, NULL, rows, instruction);

	if (instruction > AL58263_DATA_LATCH)
		return al58263_shift(link, tx, NULL, len - tail) ?: link->use_gpios(link) ?:
		       al58263_bang_row(link, tx + rows - 1, NULL, tail * BITS_PER_BYTE,
					instruction);

	/* A data latch needs no clock, so the pins can stay with the controller. */
	ret = al58263_shift(link, tx, NULL, len);
	if (!ret && instruction) {
		al58263_stretch(link);
		al58263_hold(link, BIT(AL58263_LAT), AL58263_LATCH_NS);
	}

	return ret;
}

/* Shift rows, reading DO before each clock. */
int al58263_link_exchange(struct al58263_link *link, const __be16 *tx, __be16 *rx, size_t rows)
{
	if (link->shift)
		return al58263_shift(link, tx, rx, rows * sizeof(*tx));

	return al58263_bang(link, tx, rx, rows, 0);
}

/* At most 16 clocks with DI low: an instruction that takes no data, if @latch. */
int al58263_link_clock(struct al58263_link *link, unsigned int clocks, bool latch)
{
	static const __be16 zeros[AL58263_MAX_LANES];
	int ret;

	al58263_link_idle(link);

	ret = link->use_gpios ? link->use_gpios(link) : 0;

	return ret ?: al58263_bang_row(link, zeros, NULL, clocks, latch ? clocks : 0);
}

/* Start a detection, or send the chips to sleep. The 14 clocks are assumed; see link.h. */
int al58263_link_pulse(struct al58263_link *link, enum al58263_pulses pulses, unsigned int chips)
{
	unsigned long every_di = GENMASK(link->lanes - 1, 0) << AL58263_DI;
	unsigned int i;
	int ret;

	ret = al58263_link_clock(link, AL58263_COUNT_PULSES, true);
	if (ret)
		return ret;

	for (i = 0; i <= 2 * pulses; i++)
		al58263_hold(link, BIT(AL58263_LAT) | (i & 1 ? every_di : 0), AL58263_PULSE_NS);

	fsleep(DIV_ROUND_UP(chips * AL58263_RIPPLE_NS, NSEC_PER_USEC));

	/* The slowest detection takes 180 ns. */
	al58263_hold(link, 0, AL58263_PULSE_NS);

	return 0;
}
