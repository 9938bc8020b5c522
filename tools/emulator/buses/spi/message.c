// SPDX-License-Identifier: GPL-2.0-only
/* Runs an SPI message, sleeping for its wire time: chip select, pauses and bytes. */
#include <linux/minmax.h>

#include "controller.h"

/* A pause with the clock still is setup before a frame's first byte, and hold after its last. */
static void emu_spi_pause(struct emu_spi *spi, struct emu_transfer *t, u32 ns)
{
	if (spi->frame.bytes)
		spi->frame.hold_ns += ns;
	else
		spi->frame.setup_ns += ns;

	emu_bus_wait(t, ns);
}

static void emu_spi_select(struct emu_spi *spi, struct emu_transfer *t, struct spi_device *device,
			   const struct emu_spi_step *step)
{
	u8 chip_select = spi_get_chipselect(device, 0);

	spi->frame = (struct emu_spi_frame){
		.mode = device->mode,
		.min_hz = U32_MAX,
		.idle_ns = chip_select == spi->chip_select ? spi->idle_ns : U64_MAX,
	};
	spi->selected = true;
	spi->chip_select = chip_select;
	spi->hold_ns = step->hold_ns;
	spi->inactive_ns = step->inactive_ns;

	scoped_guard(spinlock_irqsave, &spi->bus.node.board->lock) {
		spi->idle_miso = spi->mute ? 0xff : 0x00;
		spi->target = spi->mute ? NULL : emu_bus_target(&spi->bus, spi->chip_select);
		if (spi->target)
			spi->target->spi->select(spi->target->node);
	}

	emu_spi_pause(spi, t, step->setup_ns);
}

void emu_spi_deselect(struct emu_spi *spi, struct emu_transfer *t, u32 extra_idle_ns)
{
	if (!spi->selected)
		return;

	emu_spi_pause(spi, t, spi->hold_ns);
	spi->idle_ns = spi->inactive_ns + extra_idle_ns;
	/* A quirky controller promises no pause. Its frame keeps the one measured before it. */
	if (!emu_spi_has_own_loop(&spi->quirks))
		spi->frame.idle_ns = spi->idle_ns;

	scoped_guard(spinlock_irqsave, &spi->bus.node.board->lock) {
		if (spi->target)
			spi->target->spi->deselect(spi->target->node, &spi->frame);
	}
	spi->selected = false;
	spi->target = NULL;

	emu_bus_wait(t, spi->idle_ns);
}

static u8 emu_spi_exchange(struct emu_spi *spi, struct emu_transfer *t, u8 mosi, u32 hz)
{
	struct emu_spi_frame *frame = &spi->frame;
	u8 miso = spi->idle_miso;

	emu_bus_clock(t, BITS_PER_BYTE, hz);
	t->bytes++;
	if (t->error)
		t->good_bytes--;

	if (!frame->bytes++)
		frame->setup_ns += NSEC_PER_SEC / 2 / hz;
	frame->hold_ns = 0;
	frame->min_hz = min(frame->min_hz, hz);
	frame->max_hz = max(frame->max_hz, hz);

	scoped_guard(spinlock_irqsave, &spi->bus.node.board->lock) {
		spi->max_hz = max(spi->max_hz, hz);
		if (spi->target) {
			miso = spi->target->spi->send(spi->target->node);
			spi->target->spi->receive(spi->target->node, mosi);
		}
	}

	return miso;
}

static int emu_spi_shift(struct emu_spi *spi, struct emu_transfer *t, struct spi_device *device,
			 struct spi_transfer *xfer, const struct emu_spi_step *step)
{
	unsigned int word_bytes = xfer->bits_per_word / BITS_PER_BYTE;
	u8 *rx = xfer->rx_buf;
	u8 miso;

	for (unsigned int i = 0; i < xfer->len; i++) {
		if (emu_bus_fails_now(t))
			return t->error;

		if (i && !(i % word_bytes)) {
			if (step->cs_per_word) {
				emu_spi_deselect(spi, t, step->word_gap_ns);
				emu_spi_select(spi, t, device, step);
			} else {
				emu_bus_wait(t, step->word_gap_ns);
			}
		}

		miso = emu_spi_exchange(spi, t, emu_spi_mosi(xfer, i), xfer->effective_speed_hz);
		if (rx)
			rx[emu_spi_offset(xfer, i)] = miso;
	}

	return 0;
}

int emu_spi_run(struct emu_spi *spi, struct emu_transfer *t, struct spi_message *msg)
{
	struct emu_spi_step step = { };
	struct spi_transfer *xfer;
	int ret;

	if (emu_bus_fails_now(t))
		return t->error;

	ret = emu_spi_check_quirks(&spi->quirks, msg);
	if (ret)
		return ret;

	if (spi->chip_select != spi_get_chipselect(msg->spi, 0))
		emu_spi_deselect(spi, t, 0);

	list_for_each_entry(xfer, &msg->transfers, transfer_list) {
		emu_spi_next_step(&spi->quirks, msg, xfer, &step);
		if (step.cs_off)
			emu_spi_deselect(spi, t, 0);
		else if (!spi->selected)
			emu_spi_select(spi, t, msg->spi, &step);

		if (spi->wire)
			ret = emu_spi_play(spi, t, xfer, msg->spi->mode, step.word_gap_ns);
		else
			ret = emu_spi_shift(spi, t, msg->spi, xfer, &step);
		if (ret)
			return ret;

		msg->actual_length += xfer->len;
		emu_spi_pause(spi, t, step.delay_ns);
		if (step.release)
			emu_spi_deselect(spi, t, step.idle_ns);
	}

	return 0;
}
