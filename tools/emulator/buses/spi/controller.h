/* SPDX-License-Identifier: GPL-2.0-only */
/* What the files of the SPI controller share. Models do not need it. */
#ifndef LEDARRAY_EMULATOR_SPI_CONTROLLER_H
#define LEDARRAY_EMULATOR_SPI_CONTROLLER_H

#include "timing.h"

/**
 * struct emu_spi - the controller
 * @bus: the common part
 * @quirks: which real controller it behaves as
 * @max_transfer_size: the longest transfer it takes
 * @max_message_size: the longest message it takes
 * @wire: the chip that sees edges, or NULL
 * @max_hz: the fastest clock since the counters were reset
 * @mute: nothing reaches the chips
 * @selected: a chip select is asserted, possibly since an earlier message
 * @chip_select: the chip select that is asserted, or was last
 * @target: the chip that hears the frame, or NULL
 * @idle_miso: what is read while @target is NULL
 * @inactive_ns: the pause after chip select is released
 * @hold_ns: the pause before chip select is released
 * @frame: the frame so far
 * @idle_ns: how long chip select has been released, leaving out the emulator's own time
 * @message_ended: the emu_time_ns() at which the last message ended
 *
 * From @selected on, the members belong to the message being run.
 */
struct emu_spi {
	struct emu_bus bus;
	struct emu_spi_quirks quirks;
	u32 max_transfer_size;
	u32 max_message_size;
	struct emu_spi_wire *wire;
	u32 max_hz;
	bool mute;
	bool selected;
	u8 chip_select;
	struct emu_target *target;
	u8 idle_miso;
	u32 inactive_ns;
	u32 hold_ns;
	struct emu_spi_frame frame;
	u64 idle_ns;
	s64 message_ended;
};

/* Where the nth byte on the wire is in the buffers: words are in CPU order. */
static inline unsigned int emu_spi_offset(const struct spi_transfer *xfer, unsigned int n)
{
	return xfer->bits_per_word == 16 && !IS_ENABLED(CONFIG_CPU_BIG_ENDIAN) ? n ^ 1 : n;
}

static inline u8 emu_spi_mosi(const struct spi_transfer *xfer, unsigned int n)
{
	const u8 *tx = xfer->tx_buf;

	return tx ? tx[emu_spi_offset(xfer, n)] : 0;
}

/* message.c */
int emu_spi_run(struct emu_spi *spi, struct emu_transfer *t, struct spi_message *msg);
void emu_spi_deselect(struct emu_spi *spi, struct emu_transfer *t, u32 extra_idle_ns);

/* edges.c */
int emu_spi_play(struct emu_spi *spi, struct emu_transfer *t, struct spi_transfer *xfer, u32 mode,
		 u32 gap_ns);

#endif
