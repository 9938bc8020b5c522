// SPDX-License-Identifier: GPL-2.0-only
/* The LED class devices. */

#include <linux/atomic.h>
#include <linux/cleanup.h>
#include <linux/minmax.h>
#include <linux/property.h>
#include <linux/string.h>

#include "internal.h"
#include "level.h"

static struct ledarray_led *to_ledarray_led(struct led_classdev *cdev)
{
	return container_of(cdev, struct ledarray_led, mc.led_cdev);
}

/* The LED class stores any int as an intensity, at any time, under no lock of ours. */
static u16 ledarray_led_intensity(struct ledarray_led *led, unsigned int index)
{
	unsigned int *intensity = &led->mc.subled_info[index].intensity;
	unsigned int given = READ_ONCE(*intensity);
	unsigned int clamped = clamp_t(int, given, 0, led->cap);

	if (clamped != given)
		cmpxchg(intensity, given, clamped);

	return clamped;
}

/* Record a brightness in the LED's present colour. Returns whether that is a change. */
static bool ledarray_led_store(struct ledarray_led *led, unsigned int brightness)
{
	struct ledarray_setting *wanted = &led->wanted;
	struct ledarray *la = led->la;
	unsigned int i, j;
	bool changed;

	guard(spinlock_irqsave)(&la->lock);

	brightness = min(brightness, led->cap);
	changed = wanted->source != LEDARRAY_SOURCE_CLASS || wanted->brightness != brightness;
	wanted->source = LEDARRAY_SOURCE_CLASS;
	wanted->brightness = brightness;

	for (i = 0; i < led->mc.num_colors; i++) {
		u16 intensity = ledarray_led_intensity(led, i);
		u16 word = ledarray_mix(brightness, intensity, led->cap, la->chip->max_level);

		changed |= wanted->intensity[i] != intensity;
		wanted->intensity[i] = intensity;
		for (j = 0; j < led->colors[i].num_channels; j++)
			la->wanted.level[led->colors[i].channels[j]] = word;
	}

	return changed;
}

static void ledarray_led_brightness_set(struct led_classdev *cdev, enum led_brightness brightness)
{
	struct ledarray_led *led = to_ledarray_led(cdev);

	if (ledarray_led_store(led, brightness))
		ledarray_kick(led->la);
}

/* Find the brightness and intensities that give what the LED shows already. */
static u16 ledarray_led_recall(struct ledarray_led *led)
{
	u16 brightness[LED_COLOR_ID_MAX], color[LED_COLOR_ID_MAX], level[LED_COLOR_ID_MAX];
	const struct ledarray_chip *chip = led->la->chip;
	bool factored = led->multicolor;
	u16 brightest = 0;
	unsigned int i;

	for (i = 0; i < led->mc.num_colors; i++) {
		chip->recall(led->la, led->colors[i].channels[0], &brightness[i], &color[i]);
		level[i] = ledarray_rescale(color[i], chip->max_level, brightness[i]);
		brightest = max(brightest, level[i]);
		factored &= brightness[i] == brightness[0] && brightness[i] <= led->cap;
	}
	if (!brightest)
		return 0;

	/* Taking the chip's own factors, where they fit, leaves its registers as they are. */
	for (i = 0; i < led->mc.num_colors; i++)
		led->mc.subled_info[i].intensity =
			factored ? ledarray_rescale(color[i], chip->max_level, led->cap) :
				   ledarray_rescale(level[i], brightest, led->cap);

	return factored ? brightness[0] : min_t(u32, brightest, led->cap);
}

/* Put each LED's default state into the first frame. */
void ledarray_leds_preset(struct ledarray *la)
{
	struct ledarray_led *led;
	unsigned int i;

	ledarray_for_each_led(la, led) {
		struct led_classdev *cdev = &led->mc.led_cdev;

		for (i = 0; i < led->mc.num_colors; i++)
			led->mc.subled_info[i].intensity = led->cap;

		if (led->default_state == LEDS_DEFSTATE_ON)
			cdev->brightness = led->cap;
		else if (led->default_state == LEDS_DEFSTATE_KEEP && la->chip->recall)
			cdev->brightness = ledarray_led_recall(led);

		ledarray_led_store(led, cdev->brightness);
	}
}

static unsigned long ledarray_led_faults(struct ledarray_led *led)
{
	const struct ledarray_faults *faults = &led->la->published;
	unsigned int fault, i, j;
	unsigned long kinds;

	guard(spinlock_irqsave)(&led->la->lock);

	/* A fault of the controller is a fault of all its LEDs. */
	kinds = faults->kinds & ~GENMASK(LEDARRAY_CHANNEL_FAULTS - 1, 0);

	for (fault = 0; fault < LEDARRAY_CHANNEL_FAULTS; fault++)
		for (i = 0; i < led->mc.num_colors; i++)
			for (j = 0; j < led->colors[i].num_channels; j++)
				if (test_bit(led->colors[i].channels[j], faults->channels[fault]))
					kinds |= BIT(fault);

	return kinds;
}

static ssize_t fault_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	char text[LEDARRAY_FAULT_TEXT_SIZE];

	ledarray_faults_text(text, ledarray_led_faults(to_ledarray_led(dev_get_drvdata(dev))));

	return sysfs_emit(buf, "%s\n", text);
}
static DEVICE_ATTR_RO(fault);

static int ledarray_led_register(struct ledarray_led *led)
{
	struct led_init_data init = { .fwnode = led->node };
	struct led_classdev *cdev = &led->mc.led_cdev;
	struct device *dev = led->la->dev;
	char label[sizeof(":channel-4294967295")];
	int ret;

	/* The LED core would call each of these "led", numbered in probe order. */
	if (!fwnode_property_present(led->node, "label") &&
	    !fwnode_property_present(led->node, "color") &&
	    !fwnode_property_present(led->node, "function")) {
		snprintf(label, sizeof(label), ":channel-%u", led->colors[0].channels[0]);
		init.devicename = dev_name(dev);
		init.default_label = label;
	}

	cdev->max_brightness = led->cap;
	cdev->brightness_set = ledarray_led_brightness_set;

	if (led->multicolor)
		ret = devm_led_classdev_multicolor_register_ext(dev, &led->mc, &init);
	else
		ret = devm_led_classdev_register_ext(dev, cdev, &init);
	if (ret)
		return ret;

	/* Not by cdev->groups, which the multicolor class takes for itself. */
	return device_create_file(cdev->dev, &dev_attr_fault);
}

int ledarray_leds_register(struct ledarray *la)
{
	struct ledarray_led *led;
	int ret;

	ledarray_for_each_led(la, led) {
		ret = ledarray_led_register(led);
		if (ret)
			return dev_err_probe(la->dev, ret, "%pfw: cannot register\n", led->node);
	}

	return 0;
}
