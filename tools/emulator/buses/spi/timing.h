/* SPDX-License-Identifier: GPL-2.0-only */
/* What an SPI controller makes of a message's chip select and delays. */
#ifndef LEDARRAY_EMULATOR_SPI_TIMING_H
#define LEDARRAY_EMULATOR_SPI_TIMING_H

#include <linux/spi/spi.h>

#include "buses/bus.h"

#define EMU_SPI_MAX_HZ 50000000

/**
 * struct emu_spi_cs_clocks - the timing registers of one chip select, in clock periods
 * @setup: from chip select to the first edge; 0 is taken as 1
 * @hold: from the last edge to its release; 0 is taken as 1
 * @between_words: if not 0, it is released for this long after each word
 */
struct emu_spi_cs_clocks {
	u8 setup;
	u8 hold;
	u8 between_words;
};

/**
 * struct emu_spi_quirks - how a controller differs from the SPI core's message loop
 * @cs_timing_in_clocks: as spi-tegra114
 * @no_delays: as spi-bcm63xx
 * @ignores_cs_change: as spi-fsl-espi and spi-ti-qspi
 * @cs: with @cs_timing_in_clocks, what spi_setup() has programmed
 */
struct emu_spi_quirks {
	bool cs_timing_in_clocks;
	bool no_delays;
	bool ignores_cs_change;
	struct emu_spi_cs_clocks cs[EMU_SPI_CHIP_SELECTS];
};

/**
 * struct emu_spi_step - how one transfer goes out
 * @cs_off: with chip select released
 * @setup_ns: if it begins a frame, the pause after chip select is asserted
 * @hold_ns: the pause before that frame's chip select is released
 * @inactive_ns: the pause after that frame's chip select is released
 * @word_gap_ns: the pause between its words
 * @cs_per_word: chip select is released for that pause
 * @delay_ns: the pause after its last word
 * @release: chip select is then released
 * @idle_ns: with @release, what is added to @inactive_ns
 */
struct emu_spi_step {
	bool cs_off;
	u32 setup_ns;
	u32 hold_ns;
	u32 inactive_ns;
	u32 word_gap_ns;
	bool cs_per_word;
	u32 delay_ns;
	bool release;
	u32 idle_ns;
};

/* Whether the real controller's driver runs messages itself, and not through the core's loop */
static inline bool emu_spi_has_own_loop(const struct emu_spi_quirks *quirks)
{
	return quirks->cs_timing_in_clocks || quirks->no_delays || quirks->ignores_cs_change;
}

static inline u32 emu_spi_period_ns(const struct spi_transfer *xfer)
{
	return DIV_ROUND_UP(NSEC_PER_SEC, xfer->effective_speed_hz);
}

int emu_spi_program_cs(struct emu_spi_quirks *quirks, struct spi_device *device);
int emu_spi_check_quirks(const struct emu_spi_quirks *quirks, struct spi_message *msg);
void emu_spi_next_step(const struct emu_spi_quirks *quirks, struct spi_message *msg,
		       struct spi_transfer *xfer, struct emu_spi_step *step);

#endif
