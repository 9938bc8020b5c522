// SPDX-License-Identifier: GPL-2.0-only
/*
 * Diodes AL58263: a chain on an SPI controller's pins.
 *
 * No controller can raise LAT for the last clocks of a word. So the controller
 * shifts the bulk, and pinctrl lends its pins to the GPIOs for the rest.
 *
 * A strict pin controller lets a pin belong to a pinctrl state or to a GPIO, never
 * to both. Such a board leaves the "gpio" state empty, and DCK and DI are then
 * requested as GPIOs only for as long as that state is in force.
 */

#include <linux/gpio/consumer.h>
#include <linux/minmax.h>
#include <linux/module.h>
#include <linux/pinctrl/consumer.h>
#include <linux/property.h>
#include <linux/spi/spi.h>

#include "al58263.h"

/**
 * struct al58263_spi - the wires, with a controller on them
 * @link: the GPIOs
 * @spi: the controller
 * @pinctrl: the switch between the two
 * @spi_state: DCK and DI are the controller's
 * @gpio_state: they are GPIOs
 * @on_gpios: that is in force
 * @strict: @gpio_state is empty, so the GPIOs must be freed for @spi_state
 */
struct al58263_spi {
	struct al58263_link link;
	struct spi_device *spi;
	struct pinctrl *pinctrl;
	struct pinctrl_state *spi_state;
	struct pinctrl_state *gpio_state;
	bool on_gpios;
	bool strict;
};

static int al58263_spi_drive_pin(struct al58263_link *link, unsigned int pin)
{
	if (!link->pins[pin])
		return al58263_link_get_pin(link, pin);

	/* On some pin controllers, a pin that changes its function becomes an input. */
	return gpiod_direction_output(link->pins[pin], 0);
}

static int al58263_spi_use_gpios(struct al58263_link *link)
{
	struct al58263_spi *wires = container_of(link, struct al58263_spi, link);
	int ret;

	if (wires->on_gpios)
		return 0;

	ret = pinctrl_select_state(wires->pinctrl, wires->gpio_state) ?:
	      al58263_spi_drive_pin(link, AL58263_DCK) ?: al58263_spi_drive_pin(link, AL58263_DI);
	wires->on_gpios = !ret;

	return ret;
}

static int al58263_spi_shift(struct al58263_link *link, const u8 *tx, u8 *rx, size_t len)
{
	struct al58263_spi *wires = container_of(link, struct al58263_spi, link);
	size_t done, most = min(spi_max_transfer_size(wires->spi), len);
	int ret;

	if (wires->strict) {
		al58263_link_put_pin(link, AL58263_DCK);
		al58263_link_put_pin(link, AL58263_DI);
	}

	wires->on_gpios = false;
	ret = pinctrl_select_state(wires->pinctrl, wires->spi_state);

	for (done = 0; !ret && done < len; done += most) {
		struct spi_transfer xfer = {
			.tx_buf = tx + done,
			.rx_buf = rx ? rx + done : NULL,
			.len = min(most, len - done),
			.speed_hz = rx ? min(link->max_hz, AL58263_SPI_READ_HZ) : link->max_hz,
		};

		ret = spi_sync_transfer(wires->spi, &xfer, 1);
	}

	return ret;
}

static bool al58263_spi_gpio_state_is_empty(struct device *dev)
{
	char name[sizeof("pinctrl--2147483648")];

	snprintf(name, sizeof(name), "pinctrl-%d",
		 device_property_match_string(dev, "pinctrl-names", "gpio"));

	return device_property_present(dev, name) && device_property_count_u32(dev, name) <= 0;
}

static int al58263_spi_get_states(struct al58263_spi *wires)
{
	struct device *dev = &wires->spi->dev;
	int ret;

	wires->pinctrl = devm_pinctrl_get(dev);
	if (!IS_ERR_OR_NULL(wires->pinctrl)) {
		wires->spi_state = pinctrl_lookup_state(wires->pinctrl, PINCTRL_STATE_DEFAULT);
		wires->gpio_state = pinctrl_lookup_state(wires->pinctrl, "gpio");
	}

	if (IS_ERR_OR_NULL(wires->spi_state) || IS_ERR_OR_NULL(wires->gpio_state))
		return dev_err_probe(dev, -EINVAL,
				     "%pfw: on SPI it needs the pinctrl states default and gpio\n",
				     dev_fwnode(dev));

	wires->strict = al58263_spi_gpio_state_is_empty(dev);

	/* Some pin controllers give out a GPIO only while it has that function. */
	ret = pinctrl_select_state(wires->pinctrl, wires->gpio_state);
	if (ret)
		return dev_err_probe(dev, ret, "cannot select the pinctrl state gpio\n");

	return 0;
}

static int al58263_spi_probe(struct spi_device *spi)
{
	struct al58263_spi *wires;
	int ret;

	wires = devm_kzalloc(&spi->dev, sizeof(*wires), GFP_KERNEL);
	if (!wires)
		return -ENOMEM;

	wires->spi = spi;
	wires->link.dev = &spi->dev;
	wires->link.shift = al58263_spi_shift;
	wires->link.use_gpios = al58263_spi_use_gpios;

	spi->max_speed_hz = min_not_zero(spi->max_speed_hz, AL58263_MAX_HZ);
	spi->bits_per_word = 8;
	ret = spi_setup(spi);
	if (ret)
		return dev_err_probe(&spi->dev, ret, "cannot set up SPI\n");

	wires->link.max_hz = spi->max_speed_hz;

	return al58263_spi_get_states(wires) ?: al58263_probe(&wires->link);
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
