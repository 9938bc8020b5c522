// SPDX-License-Identifier: GPL-2.0-only
/*
 * Diodes AL5887Q and AL58818Q on SPI.
 *
 * The chip takes one register for each chip select, and has no bursts:
 *
 *	MOSI	A6 ... A0 W	D7 ... D0
 *	MISO			D7 ... D0	(or in the next frame; probe finds out)
 *
 * regmap's own SPI bus would make a message of each. This one takes a list of
 * registers and makes one message of them all, if the SPI core's message loop
 * runs it. Controllers with a loop of their own differ too much: fsl-espi and
 * ti-qspi ignore cs_change, tegra114 does not select the chip again after it, and
 * takes chip-select times only in clocks, and bcm63xx refuses any delay. They get
 * a plain message for each register, at a clock slow enough to need no delays.
 */

#include <linux/cleanup.h>
#include <linux/delay.h>
#include <linux/minmax.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/slab.h>
#include <linux/spi/spi.h>

#include "al5887.h"

#define AL5887_SPI_MAX_HZ	4000000U
#define AL5887_SPI_WRITE	BIT(0)
#define AL5887_SPI_FRAME	2
/* Chip select: before the first clock, and between frames */
#define AL5887_SPI_CS_NS	250
/* For controllers that get no delays: half a clock period is then AL5887_SPI_CS_NS. */
#define AL5887_SPI_PLAIN_HZ	2000000U

static const struct spi_delay al5887_spi_cs_time = {
	.value = AL5887_SPI_CS_NS,
	.unit = SPI_DELAY_UNIT_NSECS,
};

/* Chip select must outlast the clock by one period. */
static const struct spi_delay al5887_spi_lag = {
	.value = 1,
	.unit = SPI_DELAY_UNIT_SCK,
};

static bool al5887_spi_is_plain(const struct spi_device *spi)
{
	return !spi->controller->transfer_one;
}

static int al5887_spi_sync(struct spi_device *spi, struct spi_transfer *xfers, size_t count)
{
	int ret;

	if (!al5887_spi_is_plain(spi))
		xfers[count - 1].delay = al5887_spi_lag;

	ret = spi_sync_transfer(spi, xfers, count);
	if (al5887_spi_is_plain(spi))
		ndelay(AL5887_SPI_CS_NS);

	return ret;
}

static int al5887_spi_send(struct spi_device *spi, const u8 *tx, size_t frames)
{
	struct spi_transfer *xfers __free(kfree) = kcalloc(frames, sizeof(*xfers), GFP_KERNEL);
	size_t i;

	if (!xfers)
		return -ENOMEM;

	for (i = 0; i < frames; i++) {
		xfers[i].tx_buf = tx + i * AL5887_SPI_FRAME;
		xfers[i].len = AL5887_SPI_FRAME;
		if (i + 1 == frames)
			break;

		xfers[i].delay = al5887_spi_lag;
		xfers[i].cs_change = true;
		xfers[i].cs_change_delay = al5887_spi_cs_time;
	}

	return al5887_spi_sync(spi, xfers, frames);
}

/* @data is pairs of register and value. */
static int al5887_spi_write(void *context, const void *data, size_t len)
{
	size_t most = clamp_t(size_t, spi_max_message_size(context) / AL5887_SPI_FRAME, 1, len);
	size_t i, frames = len / AL5887_SPI_FRAME;
	u8 *tx = kmemdup(data, len, GFP_KERNEL);
	int ret = 0;

	if (!tx)
		return -ENOMEM;

	if (al5887_spi_is_plain(context))
		most = 1;

	for (i = 0; i < len; i += AL5887_SPI_FRAME)
		tx[i] = tx[i] << 1 | AL5887_SPI_WRITE;

	for (i = 0; !ret && i < frames; i += most)
		ret = al5887_spi_send(context, tx + i * AL5887_SPI_FRAME, min(most, frames - i));

	kfree(tx);

	return ret;
}

static int al5887_spi_read(void *context, const void *reg, size_t reg_len, void *value,
			   size_t value_len)
{
	u8 *tx __free(kfree) = kzalloc(AL5887_SPI_FRAME, GFP_KERNEL);
	u8 *rx __free(kfree) = kzalloc(AL5887_SPI_FRAME, GFP_KERNEL);
	struct spi_transfer xfers[2] = { { .tx_buf = tx, .rx_buf = rx, .len = AL5887_SPI_FRAME } };
	struct spi_device *spi = context;
	struct al5887 *al = to_al5887(spi_get_drvdata(spi));
	size_t count = 1;
	int ret;

	if (!tx || !rx)
		return -ENOMEM;

	/* The tree says that MISO is not wired. This error makes the driver run write-only. */
	if (spi->mode & SPI_NO_RX)
		return -ENODEV;

	/* A half-duplex controller, such as ti-qspi, sends the address and then receives. */
	if (spi->controller->flags & SPI_CONTROLLER_HALF_DUPLEX) {
		xfers[0] = (struct spi_transfer){ .tx_buf = tx, .len = 1 };
		xfers[count++] = (struct spi_transfer){ .rx_buf = rx + 1, .len = 1 };
	}

	tx[0] = *(const u8 *)reg << 1;
	ret = al5887_spi_sync(spi, xfers, count);
	if (!ret && al->read_twice)
		ret = al5887_spi_sync(spi, xfers, count);
	*(u8 *)value = rx[1];

	return ret;
}

static const struct regmap_bus al5887_spi_bus = {
	.write = al5887_spi_write,
	.read = al5887_spi_read,
	.max_raw_write = 1,
	.max_raw_read = 1,
};

static const struct regmap_config al5887_spi_regmap = {
	.reg_bits = 8,
	.val_bits = 8,
	.max_register = AL5887_MAX_REG,
	.can_multi_write = true,
};

static void al5887_spi_lengthen(struct spi_delay *delay)
{
	if (spi_delay_to_ns(delay, NULL) < AL5887_SPI_CS_NS)
		*delay = al5887_spi_cs_time;
}

static int al5887_spi_probe(struct spi_device *spi)
{
	const struct al5887_variant *variant = device_get_match_data(&spi->dev);
	const struct spi_device_id *id = spi_get_device_id(spi);
	struct regmap *map;
	int ret;

	/* spi_get_device_match_data() would oops on a device forced onto this driver. */
	if (!variant && id)
		variant = (const void *)id->driver_data;

	/* The mode is the firmware's: 0, unless the board inverts a line. */
	spi->max_speed_hz = min_not_zero(spi->max_speed_hz, AL5887_SPI_MAX_HZ);
	spi->bits_per_word = 8;
	if (al5887_spi_is_plain(spi)) {
		spi->max_speed_hz = min(spi->max_speed_hz, AL5887_SPI_PLAIN_HZ);
	} else {
		al5887_spi_lengthen(&spi->cs_setup);
		al5887_spi_lengthen(&spi->cs_inactive);
	}

	ret = spi_setup(spi);
	if (ret)
		return dev_err_probe(&spi->dev, ret, "cannot set up SPI\n");

	map = devm_regmap_init(&spi->dev, &al5887_spi_bus, spi, &al5887_spi_regmap);
	if (IS_ERR(map))
		return PTR_ERR(map);

	return al5887_probe(map, variant, spi->irq, NULL);
}

static void al5887_spi_shutdown(struct spi_device *spi)
{
	ledarray_shutdown(&spi->dev);
}

static const struct of_device_id al5887_spi_of_match[] = {
	{ .compatible = "diodes,al5887", .data = &al5887_variant },
	{ .compatible = "diodes,al58818", .data = &al58818_variant },
	{ }
};
MODULE_DEVICE_TABLE(of, al5887_spi_of_match);

static const struct spi_device_id al5887_spi_ids[] = {
	{ "al5887", (kernel_ulong_t)&al5887_variant },
	{ "al58818", (kernel_ulong_t)&al58818_variant },
	{ }
};
MODULE_DEVICE_TABLE(spi, al5887_spi_ids);

static struct spi_driver al5887_spi_driver = {
	.driver = {
		.name = "al5887",
		.of_match_table = al5887_spi_of_match,
		.pm = pm_sleep_ptr(&ledarray_pm_ops),
	},
	.probe = al5887_spi_probe,
	.shutdown = al5887_spi_shutdown,
	.id_table = al5887_spi_ids,
};
module_spi_driver(al5887_spi_driver);

MODULE_AUTHOR("the ledarray project");
MODULE_DESCRIPTION("Diodes AL5887Q and AL58818Q LED driver, SPI");
MODULE_LICENSE("GPL");
