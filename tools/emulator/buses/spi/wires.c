// SPDX-License-Identifier: GPL-2.0-only
/* One SPI chip on GPIO lines: turns the edges of a bit-banging host into the chip's bytes. */
#include <linux/minmax.h>
#include <linux/spi/spi.h>

#include "buses/bus.h"

/**
 * struct emu_spi_wires - the chip's pins, which work in mode 0
 * @bus: the common part
 * @sck: the clock
 * @mosi: data for the chip
 * @miso: data from it; high unless it sends a 0, so that chips can share the line
 * @cs: the chip select, active low
 * @sck_high: the level of @sck as last seen
 * @mosi_high: the level of @mosi as last seen
 * @selected: whether @cs was low
 * @mute: nothing reaches the chip
 * @cs_changed: the emu_time_ns() of the last edge of @cs
 * @sck_changed: the time of the last edge of @sck
 * @sck_rose: the time of the last rising edge of @sck
 * @target: the chip, if it hears the current frame
 * @t: the current frame, as the bus counts it
 * @frame: the current frame, as the chip judges it
 * @in: the last eight bits from @mosi
 * @out: the byte on @miso
 */
struct emu_spi_wires {
	struct emu_bus bus;
	struct emu_pin sck;
	struct emu_pin mosi;
	struct emu_pin miso;
	struct emu_pin cs;
	bool sck_high;
	bool mosi_high;
	bool selected;
	bool mute;
	s64 cs_changed;
	s64 sck_changed;
	s64 sck_rose;
	struct emu_target *target;
	struct emu_transfer t;
	struct emu_spi_frame frame;
	u8 in;
	u8 out;
};

static struct emu_spi_wires *to_emu_spi_wires(struct emu_node *node)
{
	return container_of(node, struct emu_spi_wires, bus.node);
}

/* The first clock begins a frame, so a chip select that only glitches makes none. */
static void emu_spi_wires_begin(struct emu_spi_wires *spi, s64 now)
{
	spi->frame.setup_ns = now - spi->cs_changed;
	/* The rate is unknown until the second clock, but must not be 0: chips divide by it. */
	spi->frame.max_hz = 1;
	emu_bus_begin(&spi->bus, &spi->t, 0);
	emu_log_printf(&spi->bus.log, "%lld 0 ", ktime_to_ns(spi->t.start));

	spi->target = spi->mute ? NULL : emu_bus_target(&spi->bus, 0);
	if (spi->target)
		spi->target->spi->select(spi->target->node);
}

static void emu_spi_wires_end(struct emu_spi_wires *spi, s64 now)
{
	struct emu_spi_frame *frame = &spi->frame;

	if (spi->t.clocks % BITS_PER_BYTE)
		emu_violation(&spi->bus.node, "SPI frame of %u bits", spi->t.clocks);
	if (spi->sck_high)
		frame->mode |= SPI_CPOL;
	frame->bytes = spi->t.bytes;
	frame->hold_ns = now - spi->sck_changed;
	/* A bit-banged clock is uneven. Its shortest period is taken for its rate. */
	frame->min_hz = frame->max_hz;

	if (spi->target)
		spi->target->spi->deselect(spi->target->node, frame);
	emu_bus_end(&spi->bus, &spi->t, 0);
	spi->t.clocks = 0;
}

static void emu_spi_wires_take_byte(struct emu_spi_wires *spi)
{
	struct emu_target *target = emu_bus_target(&spi->bus, 0);

	emu_log_printf(&spi->bus.log, "%02x", spi->in);
	if (!spi->t.bytes++) {
		spi->t.writes = !target || target->spi->is_write(target->node, spi->in);
		spi->t.reads = !spi->t.writes;
	}

	if (spi->target)
		target->spi->receive(target->node, spi->in);
}

static void emu_spi_wires_rise(struct emu_spi_wires *spi, s64 now)
{
	u32 period_ns = clamp_t(s64, now - spi->sck_rose, 1, NSEC_PER_SEC);

	if (spi->t.clocks)
		spi->frame.max_hz = max_t(u32, spi->frame.max_hz, NSEC_PER_SEC / period_ns);
	else
		emu_spi_wires_begin(spi, now);
	spi->sck_rose = now;

	/* Not at the previous falling edge: the frame may end there, with no more bytes. */
	if (!(spi->t.clocks % BITS_PER_BYTE)) {
		spi->out = spi->mute ? 0xff : 0x00;
		if (spi->target)
			spi->out = spi->target->spi->send(spi->target->node);
	}
	emu_pin_sink(&spi->miso, !(spi->out & (0x80 >> spi->t.clocks % BITS_PER_BYTE)));

	spi->in = spi->in << 1 | spi->mosi_high;
	if (!(++spi->t.clocks % BITS_PER_BYTE))
		emu_spi_wires_take_byte(spi);
}

static void emu_spi_wires_cs_edge(struct emu_spi_wires *spi, s64 now)
{
	if (spi->selected)
		spi->frame = (struct emu_spi_frame){ .idle_ns = now - spi->cs_changed };
	else if (spi->t.clocks)
		emu_spi_wires_end(spi, now);

	emu_pin_sink(&spi->miso, false);
	spi->cs_changed = now;
}

static void emu_spi_wires_changed(struct emu_node *node)
{
	struct emu_spi_wires *spi = to_emu_spi_wires(node);
	s64 now = emu_time_ns();

	if (spi->selected != emu_pin_is_low(&spi->cs)) {
		spi->selected = !spi->selected;
		emu_spi_wires_cs_edge(spi, now);
	}

	if (spi->mosi_high == emu_pin_is_low(&spi->mosi)) {
		spi->mosi_high = !spi->mosi_high;
		if (spi->sck_high)
			spi->frame.mode |= SPI_CPHA;
	}

	if (spi->sck_high == emu_pin_is_low(&spi->sck)) {
		spi->sck_high = !spi->sck_high;
		spi->sck_changed = now;
		if (spi->selected && spi->sck_high)
			emu_spi_wires_rise(spi, now);
	}
}

static int emu_spi_wires_create(struct emu_node *node)
{
	struct emu_spi_wires *spi = to_emu_spi_wires(node);
	int ret;

	ret = emu_bus_init(&spi->bus);
	if (ret)
		return ret;

	ret = emu_bus_input(node, &spi->cs, "ledarray,cs-line", emu_spi_wires_changed);
	if (ret)
		return ret;

	ret = emu_bus_input(node, &spi->sck, "ledarray,sck-line", emu_spi_wires_changed);
	if (ret)
		return ret;

	ret = emu_bus_input(node, &spi->mosi, "ledarray,mosi-line", emu_spi_wires_changed);
	if (ret)
		return ret;

	spi->sck_high = !emu_pin_is_low(&spi->sck);
	spi->mosi_high = !emu_pin_is_low(&spi->mosi);

	return emu_pin_open_drain(node, &spi->miso, "ledarray,miso-line");
}

static int emu_spi_wires_mute(const struct emu_call *call)
{
	to_emu_spi_wires(call->node)->mute = call->arg[0];

	return 0;
}

static const struct emu_command emu_spi_wires_commands[] = {
	{ "after", emu_bus_after, { EMU_ARG_UINT, EMU_ARG_REST } },
	{ "mute", emu_spi_wires_mute, { EMU_ARG_BOOL } },
	{ }
};

const struct emu_type emu_spi_wires_type = {
	.compatible = "ledarray,emu-spi-wires",
	.size = sizeof(struct emu_spi_wires),
	.create = emu_spi_wires_create,
	.files = emu_bus_files,
	.commands = emu_spi_wires_commands,
};
