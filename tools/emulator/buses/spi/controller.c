// SPDX-License-Identifier: GPL-2.0-only
/*
 * An SPI controller that hands each byte, or each edge, to a chip model in wire time.
 *
 * It implements transfer_one_message() because the chips judge the delays that a
 * driver asks for, and the core's own loop would spend them unseen.
 */
#include <linux/mm.h>
#include <linux/sched/task_stack.h>
#include <linux/spi/spi.h>

#include "controller.h"

/* Keeps simulated time moving under a driver that retries at once. */
#define EMU_SPI_FAILURE_NS	10000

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

/* The core can map vmalloc() memory. A stack buffer is caught only in its owner's context. */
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

/* Never called. It marks a controller that uses the core's loop, and so honours delays. */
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
