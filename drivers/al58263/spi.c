// SPDX-License-Identifier: GPL-2.0-only
/*
 * Diodes AL58263: a chain on an SPI controller's pins.
 *
 * No controller can raise LAT for the last clocks of a word. So the controller
 * shifts the bulk, and pinctrl lends its pins to the GPIOs for the rest.
 */

#include <linux/gpio/consumer.h>
#include <linux/minmax.h>
#include <linux/module.h>
#include <linux/pinctrl/consumer.h>
#include <linux/spi/spi.h>

#include "al58263.h"

/* At 5 V. For 3.3 V the firmware must ask for 15 MHz or less. */
#define AL58263_SPI_MAX_HZ	25000000U
/* DO can take 55 ns, and then has the length of the chain to come back. */
#define AL58263_SPI_READ_HZ	10000000U

/**
 * struct al58263_spi - the wires, with a controller on them
 * @link: the GPIOs
 * @spi: the controller
 * @pinctrl: the switch between the two
 * @spi_state: DCK and DI are the controller's
 * @gpio_state: they are GPIOs
 * @on_gpios: that is in force
 */
struct al58263_spi {
	struct al58263_link link;
	struct spi_device *spi;
	struct pinctrl *pinctrl;
	struct pinctrl_state *spi_state;
	struct pinctrl_state *gpio_state;
	bool on_gpios;
};

static int al58263_spi_use_gpios(struct al58263_link *link)
{
	struct al58263_spi *wires = container_of(link, struct al58263_spi, link);
	int ret;

	if (wires->on_gpios)
		return 0;

	/* On some pin controllers, a pin that changes its function becomes an input. */
	ret = pinctrl_select_state(wires->pinctrl, wires->gpio_state) ?:
	      gpiod_direction_output(link->pins[AL58263_DCK], 0) ?:
	      gpiod_direction_output(link->pins[AL58263_DI], 0);
	wires->on_gpios = !ret;

	return ret;
}

static int al58263_spi_shift(struct al58263_link *link, const u8 *tx, u8 *rx, size_t len)
{
	struct al58263_spi *wires = container_of(link, struct al58263_spi, link);
	size_t done, most = min(spi_max_transfer_size(wires->spi), len);
	int ret;

	wires->on_gpios = false;
	ret = pinctrl_select_state(wires->pinctrl, wires->spi_state);

	for (done = 0; !ret && done < len; done += most) {
		struct spi_transfer xfer = {
			.tx_buf = tx + done,
			.rx_buf = rx ? rx + done : NULL,
			.len = min(most, len - done),
			.speed_hz = rx ? min(wires->spi->max_speed_hz, AL58263_SPI_READ_HZ) : 0,
		};

		ret = spi_sync_transfer(wires->spi, &xfer, 1);
	}

	return ret;
}

static int al58263_spi_get_pins(struct al58263_spi *wires)
{
	struct device *dev = &wires->spi->dev;

	wires->pinctrl = devm_pinctrl_get(dev);
	if (!IS_ERR_OR_NULL(wires->pinctrl)) {
		wires->spi_state = pinctrl_lookup_state(wires->pinctrl, PINCTRL_STATE_DEFAULT);
		wires->gpio_state = pinctrl_lookup_state(wires->pinctrl, "gpio");
	}

	if (IS_ERR_OR_NULL(wires->spi_state) || IS_ERR_OR_NULL(wires->gpio_state))
		return dev_err_probe(dev, -EINVAL,
				     "%pfw: on SPI it needs the pinctrl states default and gpio\n",
				     dev_fwnode(dev));

	/* Some pin controllers give out a GPIO only while it has that function. */
	return al58263_spi_use_gpios(&wires->link);
}

static int al58263_spi_probe(struct spi_device *spi)
{
	struct al58263_spi *wires;
	int ret;

	wires = devm_kzalloc(&spi->dev, sizeof(*wires), GFP_KERNEL);
	if (!wires)
		return -ENOMEM;

	wires->spi = spi;
	wires->link.shift = al58263_spi_shift;
	wires->link.use_gpios = al58263_spi_use_gpios;

	spi->max_speed_hz = min_not_zero(spi->max_speed_hz, AL58263_SPI_MAX_HZ);
	spi->bits_per_word = 8;
	ret = spi_setup(spi);
	if (ret)
		return dev_err_probe(&spi->dev, ret, "cannot set up SPI\n");

	return al58263_spi_get_pins(wires) ?: al58263_probe(&spi->dev, &wires->link);
}

static void al58263_spi_shutdown(struct spi_device *spi)
{
	ledarray_shutdown(&spi->dev);
}

static const struct spi_device_id al58263_spi_ids[] = {
	{ "al58263" },
	{ }
};
MODULE_DEVICE_TABLE(spi, al58263_spi_ids);

static struct spi_driver al58263_spi_driver = {
	.driver = {
		.name = "al58263",
		.of_match_table = al58263_of_match,
		.pm = pm_sleep_ptr(&ledarray_pm_ops),
	},
	.probe = al58263_spi_probe,
	.shutdown = al58263_spi_shutdown,
	.id_table = al58263_spi_ids,
};

int al58263_spi_register(void)
{
	return spi_register_driver(&al58263_spi_driver);
}

void al58263_spi_unregister(void)
{
	spi_unregister_driver(&al58263_spi_driver);
}
