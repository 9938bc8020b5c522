// SPDX-License-Identifier: GPL-2.0-only
/* AL58263: finding the GPIOs, and how fast they may be driven. */

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/gpio/consumer.h>
#include <linux/ktime.h>
#include <linux/minmax.h>
#include <linux/property.h>

#include "../core/ledarray.h"
#include "link.h"

/* The limit at 3.3 V. Half its period covers every setup and hold time too. */
#define AL58263_GPIO_MAX_HZ	15000000U
#define AL58263_GPIO_MIN_HZ	1000U

#define AL58263_TIMED_ROUNDS	3
#define AL58263_TIMED_CALLS	16

static const char *al58263_pin_name(unsigned int pin)
{
	return pin == AL58263_DCK ? "dck" : pin == AL58263_LAT ? "lat" : "di";
}

/* Request an output, and drive it low. */
int al58263_link_get_pin(struct al58263_link *link, unsigned int pin)
{
	unsigned int lane = pin > AL58263_DI ? pin - AL58263_DI : 0;
	struct gpio_desc *gpio;

	gpio = gpiod_get_index(link->dev, al58263_pin_name(pin), lane, GPIOD_OUT_LOW);
	if (IS_ERR(gpio))
		return PTR_ERR(gpio);

	link->pins[pin] = gpio;

	return 0;
}

void al58263_link_put_pin(struct al58263_link *link, unsigned int pin)
{
	if (link->pins[pin])
		gpiod_put(link->pins[pin]);
	link->pins[pin] = NULL;
}

static void al58263_put_pins(void *link)
{
	unsigned int pin;

	for (pin = 0; pin < AL58263_PINS; pin++)
		al58263_link_put_pin(link, pin);
}

static void al58263_count_lanes(struct al58263_link *link)
{
	int most = link->shift ? 1 : AL58263_MAX_LANES;
	struct device *dev = link->dev;
	int inputs = gpiod_count(dev, "di");
	int outputs = gpiod_count(dev, "do");
	/* With no DI at all, it is the request for one that fails and says so. */
	int lanes = clamp(inputs, 1, most);

	link->lanes = lanes;
	link->readable = outputs >= lanes;

	if (inputs > most)
		dev_warn(dev, "%pfw: di-gpios has %d lanes, but %s %d; ignoring the rest\n",
			 dev_fwnode(dev), inputs, link->shift ? "SPI has only" : "the most is",
			 most);
	if (inputs > 0 && outputs > 0 && outputs != inputs && outputs != lanes)
		dev_warn(dev, "%pfw: do-gpios must have one GPIO for each of di-gpios; ignoring %s\n",
			 dev_fwnode(dev), link->readable ? "the rest" : "it");
}

static int al58263_get_pins(struct al58263_link *link)
{
	struct device *dev = link->dev;
	unsigned int i;
	int ret;

	ret = devm_add_action(dev, al58263_put_pins, link);
	if (ret)
		return ret;

	for (i = 0; i < AL58263_DI + link->lanes; i++) {
		ret = al58263_link_get_pin(link, i);
		if (ret)
			return dev_err_probe(dev, ret, "%pfw: cannot get %s-gpios%s\n",
					     dev_fwnode(dev), al58263_pin_name(i),
					     link->shift && ret == -EINVAL && i != AL58263_LAT ?
					     "; on strict pinmux, leave the gpio state empty" : "");
	}

	/* Making MISO a GPIO would take it from the controller for good. */
	for (i = 0; link->readable && !link->shift && i < link->lanes; i++) {
		link->dout[i] = devm_gpiod_get_index(dev, "do", i, GPIOD_IN);
		if (IS_ERR(link->dout[i]))
			return dev_err_probe(dev, PTR_ERR(link->dout[i]),
					     "%pfw: cannot get do-gpios\n", dev_fwnode(dev));
	}

	return 0;
}

static void al58263_lower_dck(struct al58263_link *link)
{
	gpiod_set_value_cansleep(link->pins[AL58263_DCK], 0);
}

static void al58263_least_delay(struct al58263_link *link)
{
	ndelay(1);
}

/* The least time that @work takes, less that of reading the clock */
static u32 al58263_time_ns(struct al58263_link *link, void (*work)(struct al58263_link *))
{
	unsigned int round, i;
	s64 least = U32_MAX;

	for (round = 0; round < AL58263_TIMED_ROUNDS; round++) {
		s64 before = ktime_get_ns(), start = ktime_get_ns(), spent;

		for (i = 0; i < AL58263_TIMED_CALLS; i++)
			work(link);

		spent = ktime_get_ns() - start - (start - before);
		least = clamp_t(s64, spent, 0, least);
	}

	return (u32)least / AL58263_TIMED_CALLS;
}

/* On most CPUs a GPIO call alone outlasts half a clock, and any delay would be wasted. */
static int al58263_set_pace(struct al58263_link *link)
{
	u32 hz = AL58263_MAX_HZ, call_ns;
	int ret;

	ret = ledarray_read_u32(link->dev, dev_fwnode(link->dev), "diodes,max-frequency-hz",
				AL58263_GPIO_MIN_HZ, AL58263_MAX_HZ, &hz);
	if (ret)
		return ret;

	link->max_hz = min(link->max_hz, hz);
	link->half_ns = DIV_ROUND_UP(NSEC_PER_SEC / 2, min(link->max_hz, AL58263_GPIO_MAX_HZ));
	link->call_ns = al58263_time_ns(link, al58263_lower_dck);

	/* There is no telling when in a call that sleeps the pin changes. */
	call_ns = gpiod_cansleep(link->pins[AL58263_DCK]) ? 0 : link->call_ns;
	link->pace = al58263_plan_pace(link->half_ns, call_ns,
				       al58263_time_ns(link, al58263_least_delay));

	return 0;
}

int al58263_link_init(struct al58263_link *link)
{
	al58263_count_lanes(link);

	return al58263_get_pins(link) ?: al58263_set_pace(link);
}

/* About how long a clock takes in a health check */
u32 al58263_link_clock_ns(const struct al58263_link *link)
{
	u32 calls = 2 * (1 + link->pace.repeats) + link->readable;

	if (link->shift)
		return NSEC_PER_SEC / min(link->max_hz, AL58263_SPI_READ_HZ);

	return calls * link->call_ns + 2 * link->pace.wait_ns;
}
