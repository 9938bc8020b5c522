// SPDX-License-Identifier: GPL-2.0-only
/* Plays an SPI transfer edge by edge, for a chip that has no chip select and counts clocks. */
#include <linux/hrtimer.h>
#include <linux/minmax.h>
#include <linux/sched.h>

#include "controller.h"

/* Bytes that go out edge by edge after one sleep; a sleep for each would be slow. */
#define EMU_SPI_BURST		64

/* Plays the nth byte on the wire, which began at @when. */
static void emu_spi_play_byte(struct emu_spi *spi, struct spi_transfer *xfer, u32 mode,
			      unsigned int n, s64 when)
{
	/* In modes 1 and 2, the data changes on the rising edge. */
	bool late = !(mode & SPI_CPHA) != !(mode & SPI_CPOL);
	const struct emu_spi_wire *wire = spi->wire;
	u32 period_ns = emu_spi_period_ns(xfer);
	bool lsb_first = mode & SPI_LSB_FIRST;
	u8 *rx = xfer->rx_buf;
	u8 mosi, miso = 0;

	if (lsb_first && xfer->bits_per_word == 16)
		n ^= 1;
	mosi = emu_spi_mosi(xfer, n);

	for (int i = 0; i < BITS_PER_BYTE && !spi->mute; i++, when += period_ns) {
		u8 bit = BIT(lsb_first ? i : BITS_PER_BYTE - 1 - i);
		s64 rise = when + period_ns / 2;

		if (!late)
			wire->ops->drive(wire->node, when, false, mosi & bit);
		if (rx && wire->ops->sample(wire->node, rise))
			miso |= bit;
		wire->ops->drive(wire->node, rise, true, mosi & bit);
		wire->ops->drive(wire->node, when + period_ns, false, mosi & bit);
	}

	if (rx)
		rx[emu_spi_offset(xfer, n)] = spi->mute ? 0xff : miso;
}

/* Sleeps. Unlike emu_bus_wait() it goes by emu_time_ns(), which is what edges are timed by. */
static void emu_spi_wait_until(s64 when)
{
	for (ktime_t left = when - emu_time_ns(); left > 0; left = when - emu_time_ns()) {
		set_current_state(TASK_UNINTERRUPTIBLE);
		schedule_hrtimeout(&left, HRTIMER_MODE_REL);
	}
}

/* Sleeps. @gap_ns is the pause between words. */
int emu_spi_play(struct emu_spi *spi, struct emu_transfer *t, struct spi_transfer *xfer, u32 mode,
		 u32 gap_ns)
{
	unsigned int len = t->error ? min(xfer->len, t->good_bytes) : xfer->len;
	u64 byte_ns = (u64)BITS_PER_BYTE * emu_spi_period_ns(xfer);
	unsigned int burst = gap_ns ? xfer->bits_per_word / BITS_PER_BYTE : EMU_SPI_BURST;
	const struct emu_spi_wire *wire = spi->wire;
	s64 began = emu_time_ns(), when = began;

	for (unsigned int i = 0; i < len;) {
		unsigned int end = min(len, i + burst);

		if (i)
			when += gap_ns;
		emu_spi_wait_until(when + (end - i) * byte_ns);

		scoped_guard(spinlock_irqsave, &spi->bus.node.board->lock) {
			spi->max_hz = max(spi->max_hz, xfer->effective_speed_hz);
			if (!i && !spi->mute)
				wire->ops->begin(wire->node, mode & SPI_CPOL);
			for (; i < end; i++, when += byte_ns)
				emu_spi_play_byte(spi, xfer, mode, i, when);
			wire->ops->pause(wire->node);
		}
	}

	t->wire_ns += when - began;
	t->bytes += len;
	t->clocks += len * BITS_PER_BYTE;
	if (t->error)
		t->good_bytes -= len;

	return len < xfer->len ? t->error : 0;
}
