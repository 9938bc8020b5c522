// SPDX-License-Identifier: GPL-2.0-only
/*
 * What an SPI controller makes of a message's chip select and delays: either
 * all that the SPI core's message loop does, or as little as some drivers do
 * that have a loop of their own.
 */
#include <linux/minmax.h>

#include "timing.h"

/* The core's pause for a cs_change that names no delay */
#define EMU_SPI_CS_CHANGE_NS		10000
/* The limits of Tegra's timing registers */
#define EMU_SPI_MAX_SETUP_HOLD_CLOCKS	16
#define EMU_SPI_MAX_INACTIVE_CLOCKS	32

static bool emu_spi_is_in_clocks(const struct spi_delay *delay)
{
	return !delay->value || delay->unit == SPI_DELAY_UNIT_SCK;
}

/* The set_cs_timing() of a controller with cs_timing_in_clocks */
int emu_spi_program_cs(struct emu_spi_quirks *quirks, struct spi_device *device)
{
	struct emu_spi_cs_clocks *cs = &quirks->cs[spi_get_chipselect(device, 0)];

	if (!emu_spi_is_in_clocks(&device->cs_setup) || !emu_spi_is_in_clocks(&device->cs_hold) ||
	    !emu_spi_is_in_clocks(&device->cs_inactive)) {
		dev_err(&device->dev, "the controller takes chip-select delays only in clocks\n");
		return -EINVAL;
	}

	if (device->cs_setup.value && device->cs_hold.value) {
		cs->setup = min_t(u16, device->cs_setup.value, EMU_SPI_MAX_SETUP_HOLD_CLOCKS);
		cs->hold = min_t(u16, device->cs_hold.value, EMU_SPI_MAX_SETUP_HOLD_CLOCKS);
	}
	cs->between_words =
		clamp_t(u16, device->cs_inactive.value, 1, EMU_SPI_MAX_INACTIVE_CLOCKS) - 1;

	return 0;
}

/* Refuses the messages that the real controller's driver refuses, and logs it as that does. */
int emu_spi_check_quirks(const struct emu_spi_quirks *quirks, struct spi_message *msg)
{
	struct spi_transfer *xfer, *first = NULL;

	if (!quirks->no_delays && !quirks->ignores_cs_change)
		return 0;

	list_for_each_entry(xfer, &msg->transfers, transfer_list) {
		if (quirks->no_delays && xfer->delay.value) {
			dev_err(&msg->spi->dev, "the controller cannot delay after a transfer\n");
			return -EINVAL;
		}

		if (!first)
			first = xfer;
		if (xfer->speed_hz != first->speed_hz) {
			dev_err(&msg->spi->dev, "the controller cannot change speed in a frame\n");
			return -EINVAL;
		}
		if (xfer->cs_change && !quirks->ignores_cs_change)
			first = NULL;
	}

	return 0;
}

/* Like the core, skip a delay in clock periods that has no transfer to measure by. */
static u32 emu_spi_delay_ns(struct spi_delay *delay, struct spi_transfer *xfer)
{
	int ns = spi_delay_to_ns(delay, xfer);

	return max(ns, 0);
}

static u32 emu_spi_cs_change_ns(struct spi_transfer *xfer)
{
	if (!xfer->cs_change_delay.value && xfer->cs_change_delay.unit == SPI_DELAY_UNIT_USECS)
		return EMU_SPI_CS_CHANGE_NS;

	return emu_spi_delay_ns(&xfer->cs_change_delay, xfer);
}

static void emu_spi_core_step(struct spi_device *device, struct spi_transfer *xfer, bool last,
			      struct emu_spi_step *step)
{
	*step = (struct emu_spi_step){
		.cs_off = xfer->cs_off,
		.setup_ns = emu_spi_delay_ns(&device->cs_setup, NULL),
		.hold_ns = emu_spi_delay_ns(&device->cs_hold, NULL),
		.inactive_ns = emu_spi_delay_ns(&device->cs_inactive, NULL),
		.word_gap_ns = emu_spi_delay_ns(&xfer->word_delay, xfer),
		.delay_ns = emu_spi_delay_ns(&xfer->delay, xfer),
		/* On the last transfer, cs_change means the opposite: stay selected. */
		.release = xfer->cs_change != last,
		.idle_ns = last ? 0 : emu_spi_cs_change_ns(xfer),
	};
}

/* The timing registers act only in a message of one transfer, where hardware drives CS. */
static void emu_spi_apply_cs_clocks(const struct emu_spi_cs_clocks *cs, u32 period_ns,
				    struct emu_spi_step *step)
{
	/* The first bit brings half a period of its own. */
	step->setup_ns = (cs->setup ?: 1) * period_ns - period_ns / 2;
	step->hold_ns = (cs->hold ?: 1) * period_ns;
	step->word_gap_ns = cs->between_words * period_ns;
	step->cs_per_word = cs->between_words;
}

/* Works out how @xfer goes out. On entry @step is the previous transfer's, or all zeros. */
void emu_spi_next_step(const struct emu_spi_quirks *quirks, struct spi_message *msg,
		       struct spi_transfer *xfer, struct emu_spi_step *step)
{
	bool last = list_is_last(&xfer->transfer_list, &msg->transfers);
	bool was_released = step->cs_off || step->release;

	xfer->effective_speed_hz = xfer->speed_hz ?: EMU_SPI_MAX_HZ;
	if (!emu_spi_has_own_loop(quirks)) {
		emu_spi_core_step(msg->spi, xfer, last, step);
		return;
	}

	*step = (struct emu_spi_step){
		.hold_ns = emu_spi_period_ns(xfer),
		.release = last || (xfer->cs_change && !quirks->ignores_cs_change),
	};
	if (!quirks->cs_timing_in_clocks)
		return;

	/* spi-tegra114 asserts its own chip select for a message's first transfer only. */
	step->cs_off = was_released;
	step->idle_ns = emu_spi_delay_ns(&xfer->delay, xfer);
	if (last && xfer->cs_change)
		step->release = false;
	else if (list_is_singular(&msg->transfers))
		emu_spi_apply_cs_clocks(&quirks->cs[spi_get_chipselect(msg->spi, 0)],
					emu_spi_period_ns(xfer), step);
}
