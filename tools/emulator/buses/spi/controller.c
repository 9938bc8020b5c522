// SPDX-License-Identifier: GPL-2.0-only
/*
 * An SPI controller that hands each byte, or each edge, to a chip model in wire time.
 *
 * It runs whole messages itself, since the core's loop would spend the delays
 * without telling what was asked for.
 */
#include <linux/hrtimer.h>
#include <linux/minmax.h>
#include <linux/mm.h>
#include <linux/sched/task_stack.h>
#include <linux/spi/spi.h>

#include "timing.h"

/* Keeps simulated time moving under a driver that retries at once. */
#define EMU_SPI_FAILURE_NS	10000
/* Bytes that go out edge by edge after one sleep; a sleep for each would be slow. */
#define EMU_SPI_BURST		64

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
 * @chip_select: which one
 * @target: the chip that hears the frame, or NULL
 * @idle_miso: what is read if there is none
 * @inactive_ns: the pause after that chip select is released
 * @hold_ns: the pause before
 * @frame: the frame so far
 * @idle_ns: how long it has been released, leaving out the emulator's own time
 * @message_ended: the emu_time_ns() at which the last message did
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

static struct emu_spi *to_emu_spi(struct emu_node *node)
{
	return container_of(node, struct emu_spi, bus.node);
}

/* Gives a chip the whole of the bus that its ledarray,bus names. */
int emu_spi_attach_wire(struct emu_node *node, struct emu_spi_wire *wire)
{
	struct emu_node *bus = emu_find_phandle(node, "ledarray,bus", &emu_spi_type);

	if (!bus || to_emu_spi(bus)->wire || !list_empty(&to_emu_bus(bus)->targets))
		return emu_bad_property(node, "ledarray,bus");

	wire->node = node;
	to_emu_spi(bus)->wire = wire;

	return 0;
}

/* Where the nth byte on the wire is in the buffers: words are in CPU order. */
static unsigned int emu_spi_offset(const struct spi_transfer *xfer, unsigned int n)
{
	return xfer->bits_per_word == 16 && !IS_ENABLED(CONFIG_CPU_BIG_ENDIAN) ? n ^ 1 : n;
}

static u8 emu_spi_mosi(const struct spi_transfer *xfer, unsigned int n)
{
	const u8 *tx = xfer->tx_buf;

	return tx ? tx[emu_spi_offset(xfer, n)] : 0;
}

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

static void emu_spi_deselect(struct emu_spi *spi, struct emu_transfer *t, u32 extra_idle_ns)
{
	if (!spi->selected)
		return;

	emu_spi_pause(spi, t, spi->hold_ns);
	spi->idle_ns = spi->inactive_ns + extra_idle_ns;
	/* With its own loop, the pause before the frame is judged: the next is not known yet. */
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

/* Sleeps. Edges are timed by a finer clock than emu_bus_wait() goes by. */
static void emu_spi_wait_until(s64 when)
{
	for (ktime_t left = when - emu_time_ns(); left > 0; left = when - emu_time_ns()) {
		set_current_state(TASK_UNINTERRUPTIBLE);
		schedule_hrtimeout(&left, HRTIMER_MODE_REL);
	}
}

static int emu_spi_play(struct emu_spi *spi, struct emu_transfer *t, struct spi_transfer *xfer,
			u32 mode, u32 gap_ns)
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

static int emu_spi_run(struct emu_spi *spi, struct emu_transfer *t, struct spi_message *msg)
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

/* Logs and classifies the message as the controller frames it, however far it got. */
static void emu_spi_account(struct emu_spi *spi, struct emu_transfer *t, struct spi_message *msg)
{
	u8 chip_select = spi_get_chipselect(msg->spi, 0);
	struct emu_target *target = emu_bus_target(&spi->bus, chip_select);
	struct emu_log *log = &spi->bus.log;
	struct emu_spi_step step = { };
	struct spi_transfer *xfer;
	bool first = true;

	emu_log_printf(log, "%lld %u", ktime_to_ns(t->start), chip_select);

	list_for_each_entry(xfer, &msg->transfers, transfer_list) {
		emu_spi_next_step(&spi->quirks, msg, xfer, &step);
		for (unsigned int i = 0; i < xfer->len && !step.cs_off; i++) {
			u8 byte = emu_spi_mosi(xfer, i);

			if (first) {
				bool write = target ? target->spi->is_write(target->node, byte) :
						      !xfer->rx_buf;

				t->writes |= write;
				t->reads |= !write;
			}
			emu_log_printf(log, "%s%02x", first ? " " : "", byte);
			first = false;
		}
		first |= step.release || step.cs_off;
	}
}

static bool emu_spi_fits(struct emu_spi *spi, struct spi_message *msg)
{
	struct spi_transfer *xfer;

	list_for_each_entry(xfer, &msg->transfers, transfer_list)
		if (xfer->len > spi->max_transfer_size)
			return false;

	return msg->frame_length <= spi->max_message_size;
}

/* The core can map vmalloc() memory. Only a message that its sender runs shows a stack. */
static bool emu_spi_is_dma_safe(const void *buf)
{
	return !buf || (!object_is_on_stack(buf) && (is_vmalloc_addr(buf) || virt_addr_valid(buf)));
}

static void emu_spi_check_buffers(struct emu_spi *spi, struct spi_message *msg)
{
	struct spi_transfer *xfer;

	list_for_each_entry(xfer, &msg->transfers, transfer_list)
		if (!emu_spi_is_dma_safe(xfer->tx_buf) || !emu_spi_is_dma_safe(xfer->rx_buf))
			emu_violation(&spi->bus.node, "buffer that is not DMA-safe");
}

static int emu_spi_bypass(struct spi_controller *host, struct spi_message *msg)
{
	struct spi_transfer *xfer;

	list_for_each_entry(xfer, &msg->transfers, transfer_list)
		if (xfer->rx_buf)
			memset(xfer->rx_buf, 0, xfer->len);

	msg->actual_length = msg->frame_length;
	msg->status = 0;
	spi_finalize_current_message(host);

	return 0;
}

static int emu_spi_transfer_one_message(struct spi_controller *host, struct spi_message *msg)
{
	struct emu_spi *spi = spi_controller_get_devdata(host);
	struct emu_bus *bus = &spi->bus;
	struct emu_transfer t;
	int ret;

	if (READ_ONCE(bus->bypass))
		return emu_spi_bypass(host, msg);

	spi->idle_ns += emu_time_ns() - spi->message_ended;

	scoped_guard(spinlock_irqsave, &bus->node.board->lock) {
		emu_bus_begin(bus, &t, msg->frame_length);
		emu_spi_check_buffers(spi, msg);
		if (!emu_spi_fits(spi, msg)) {
			emu_violation(&bus->node, "message of %u bytes breaks a size limit",
				      msg->frame_length);
			t.error = -EMSGSIZE;
			t.good_bytes = 0;
		}
	}

	ret = emu_spi_run(spi, &t, msg);
	if (ret) {
		spi->frame.aborted = true;
		emu_spi_deselect(spi, &t, 0);
		emu_bus_wait(&t, EMU_SPI_FAILURE_NS);
	}

	scoped_guard(spinlock_irqsave, &bus->node.board->lock) {
		emu_spi_account(spi, &t, msg);
		emu_bus_end(bus, &t, ret);
	}

	spi->message_ended = emu_time_ns();

	/* Returning the error as well would only make the core log it. */
	msg->status = ret;
	spi_finalize_current_message(host);

	return 0;
}

/* Never called. Drivers can tell by its presence that the core's loop keeps their delays. */
static int emu_spi_transfer_one(struct spi_controller *host, struct spi_device *device,
				struct spi_transfer *xfer)
{
	return -EOPNOTSUPP;
}

static int emu_spi_set_cs_timing(struct spi_device *device)
{
	struct emu_spi *spi = spi_controller_get_devdata(device->controller);

	return emu_spi_program_cs(&spi->quirks, device);
}

static size_t emu_spi_max_transfer_size(struct spi_device *device)
{
	struct emu_spi *spi = spi_controller_get_devdata(device->controller);

	return spi->max_transfer_size;
}

static size_t emu_spi_max_message_size(struct spi_device *device)
{
	struct emu_spi *spi = spi_controller_get_devdata(device->controller);

	return spi->max_message_size;
}

static int emu_spi_create(struct emu_node *node)
{
	struct emu_spi *spi = to_emu_spi(node);
	struct emu_spi_quirks *quirks = &spi->quirks;

	quirks->cs_timing_in_clocks = of_property_read_bool(node->np,
							    "ledarray,cs-timing-in-clocks");
	quirks->no_delays = of_property_read_bool(node->np, "ledarray,no-delays");
	quirks->ignores_cs_change = of_property_read_bool(node->np, "ledarray,ignores-cs-change");

	spi->max_transfer_size = U32_MAX;
	spi->max_message_size = U32_MAX;
	of_property_read_u32(node->np, "ledarray,max-transfer-size", &spi->max_transfer_size);
	of_property_read_u32(node->np, "ledarray,max-message-size", &spi->max_message_size);

	return emu_bus_init(&spi->bus);
}

static int emu_spi_start(struct emu_node *node)
{
	struct emu_spi *spi = to_emu_spi(node);
	struct device *dev = node->board->dev;
	struct spi_controller *host;

	host = devm_spi_alloc_host(dev, 0);
	if (!host)
		return -ENOMEM;

	spi_controller_set_devdata(host, spi);
	host->dev.of_node = node->np;
	host->num_chipselect = EMU_SPI_CHIP_SELECTS;
	host->max_speed_hz = EMU_SPI_MAX_HZ;
	host->mode_bits = SPI_CPOL | SPI_CPHA | SPI_CS_HIGH | SPI_LSB_FIRST;
	host->bits_per_word_mask = SPI_BPW_MASK(8) | SPI_BPW_MASK(16);
	host->max_transfer_size = emu_spi_max_transfer_size;
	host->max_message_size = emu_spi_max_message_size;
	host->transfer_one_message = emu_spi_transfer_one_message;
	if (!emu_spi_has_own_loop(&spi->quirks))
		host->transfer_one = emu_spi_transfer_one;
	if (spi->quirks.cs_timing_in_clocks)
		host->set_cs_timing = emu_spi_set_cs_timing;
	if (of_property_read_bool(node->np, "ledarray,half-duplex"))
		host->flags = SPI_CONTROLLER_HALF_DUPLEX;

	return devm_spi_register_controller(dev, host);
}

static void emu_spi_show_stats(struct emu_node *node, struct seq_file *s)
{
	emu_bus_show_stats(node, s);
	seq_printf(s, "max_hz %u\n", to_emu_spi(node)->max_hz);
}

static void emu_spi_reset_stats(struct emu_node *node)
{
	emu_bus_reset_stats(node);
	to_emu_spi(node)->max_hz = 0;
}

static int emu_spi_mute(const struct emu_call *call)
{
	to_emu_spi(call->node)->mute = call->arg[0];

	return 0;
}

static const struct emu_file emu_spi_files[] = {
	{ "stats", emu_spi_show_stats, emu_spi_reset_stats },
	{ "log", emu_bus_show_log, emu_bus_reset_log },
	{ }
};

static const struct emu_command emu_spi_commands[] = {
	{ "dead", emu_bus_dead, { EMU_ARG_BOOL } },
	{ "bypass", emu_bus_bypass, { EMU_ARG_BOOL } },
	{ "fail", emu_bus_fail, { EMU_ARG_UINT } },
	{ "fail-late", emu_bus_fail_late, { EMU_ARG_UINT } },
	{ "after", emu_bus_after, { EMU_ARG_UINT, EMU_ARG_REST } },
	{ "mute", emu_spi_mute, { EMU_ARG_BOOL } },
	{ }
};

const struct emu_type emu_spi_type = {
	.compatible = "ledarray,emu-spi",
	.size = sizeof(struct emu_spi),
	.create = emu_spi_create,
	.start = emu_spi_start,
	.files = emu_spi_files,
	.commands = emu_spi_commands,
};
