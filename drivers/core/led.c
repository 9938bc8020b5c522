// SPDX-License-Identifier: GPL-2.0-only
/* The LED class devices. */

#include <linux/atomic.h>
#include <linux/bitmap.h>
#include <linux/cleanup.h>
#include <linux/minmax.h>
#include <linux/property.h>
#include <linux/sched.h>

#include "internal.h"
#include "level.h"
#include "ranges.h"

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

/* Take over the intensities that the LED class has. Returns whether they are new. */
static bool ledarray_led_recolor(struct ledarray_led *led)
{
	bool changed = false;
	unsigned int i;

	for (i = 0; i < led->mc.num_colors; i++) {
		u16 intensity = ledarray_led_intensity(led, i);

		changed |= led->wanted.intensity[i] != intensity;
		led->wanted.intensity[i] = intensity;
	}

	return changed;
}

/* Put a brightness, in the LED's present colour, into a frame. */
void ledarray_led_words(const struct ledarray_led *led, u16 brightness, u16 *words)
{
	unsigned int i, j;

	for (i = 0; i < led->mc.num_colors; i++) {
		u16 word = ledarray_mix(brightness, led->wanted.intensity[i], led->cap,
					led->max_level);

		for (j = 0; j < led->colors[i].num_channels; j++)
			words[led->colors[i].channels[j]] = word;
	}
}

/* Want a brightness. Returns whether that is a change. */
bool ledarray_led_apply(struct ledarray_led *led, enum ledarray_source source, u16 brightness)
{
	bool changed = led->wanted.source != source || led->wanted.brightness != brightness;

	lockdep_assert_held(&led->la->lock);

	led->wanted.source = source;
	led->wanted.brightness = brightness;
	ledarray_led_words(led, brightness, led->la->wanted.level);

	return changed;
}

/* A pattern has left the LED here. The class must know, or a colour change would undo it. */
void ledarray_led_settle(struct ledarray_led *led, u16 brightness)
{
	ledarray_led_apply(led, LEDARRAY_SOURCE_CLASS, brightness);
	led->class_brightness = brightness;
	WRITE_ONCE(led->mc.led_cdev.brightness, brightness);
}

/* Tell the driver if this write is user space's own, and not a timer's or a worker's. */
void ledarray_led_note_writer(struct ledarray_led *led)
{
	if (led->la->chip->written && in_task() && !(current->flags & PF_KTHREAD))
		led->la->chip->written(led->la);
}

/*
 * The class reports a new colour by setting the brightness that it last knew,
 * which no pattern has kept up to date. That must not end the pattern.
 */
static bool ledarray_led_plays_on(struct ledarray_led *led, u16 brightness, bool recolored)
{
	const struct ledarray_setting *wanted = &led->wanted;

	if (test_bit(led->first, led->la->player.playing))
		return recolored;
	if (wanted->source != LEDARRAY_SOURCE_PROGRAM)
		return false;

	if (wanted->program->kind != LEDARRAY_PROGRAM_BLINK)
		return led->multicolor && brightness == led->class_brightness;

	/* A blink goes on at any brightness but 0. */
	if (brightness)
		ledarray_blink_dim(led, brightness);

	return brightness;
}

static void ledarray_led_brightness_set(struct led_classdev *cdev, enum led_brightness value)
{
	struct ledarray_led *led = to_ledarray_led(cdev);
	u16 brightness = min_t(u32, value, led->cap);
	struct ledarray_setting *wanted = &led->wanted;
	struct ledarray *la = led->la;
	bool changed = false;

	scoped_guard(spinlock_irqsave, &la->lock) {
		u16 before = wanted->brightness;

		changed = ledarray_led_recolor(led);

		if (!ledarray_led_plays_on(led, brightness, changed)) {
			ledarray_player_drop(la, led->first);
			changed |= ledarray_led_apply(led, LEDARRAY_SOURCE_CLASS, brightness);
		} else if (wanted->source != LEDARRAY_SOURCE_FRAME) {
			ledarray_led_words(led, wanted->brightness, la->wanted.level);
			changed |= wanted->brightness != before;
		}

		led->class_brightness = brightness;
	}

	ledarray_led_note_writer(led);
	if (changed)
		ledarray_kick(la);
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
		level[i] = ledarray_rescale(color[i], led->max_level, brightness[i]);
		brightest = max(brightest, level[i]);
		factored &= brightness[i] == brightness[0] && brightness[i] <= led->cap;
	}
	if (!brightest)
		return 0;

	/* Taking the chip's own factors, where they fit, leaves its registers as they are. */
	for (i = 0; i < led->mc.num_colors; i++)
		led->mc.subled_info[i].intensity =
			factored ? ledarray_rescale(color[i], led->max_level, led->cap) :
				   ledarray_rescale(level[i], brightest, led->cap);

	return factored ? brightness[0] : min_t(u32, brightest, led->cap);
}

/* Put each LED's default state into the first frame. */
void ledarray_leds_preset(struct ledarray *la)
{
	struct ledarray_led *led;
	unsigned int i;

	list_for_each_entry(led, &la->leds, link) {
		struct led_classdev *cdev = &led->mc.led_cdev;

		for (i = 0; i < led->mc.num_colors; i++)
			led->mc.subled_info[i].intensity = led->cap;

		if (led->default_state == LEDS_DEFSTATE_ON)
			cdev->brightness = led->cap;
		else if (led->default_state == LEDS_DEFSTATE_KEEP && la->chip->recall)
			cdev->brightness = ledarray_led_recall(led);

		scoped_guard(spinlock_irqsave, &la->lock) {
			ledarray_led_recolor(led);
			ledarray_led_settle(led, cdev->brightness);
		}
	}
}

static ssize_t fault_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return ledarray_led_faults_show(to_ledarray_led(dev_get_drvdata(dev)), buf);
}
static DEVICE_ATTR_RO(fault);

static ssize_t channels_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ledarray_led *led = to_ledarray_led(dev_get_drvdata(dev));
	unsigned int i, j, nbits = led->la->num_channels;
	unsigned long *bits = bitmap_alloc(nbits, GFP_KERNEL);
	size_t len = 0, room = PAGE_SIZE / led->mc.num_colors;

	if (!bits)
		return -ENOMEM;

	for (i = 0; i < led->mc.num_colors; i++) {
		bitmap_zero(bits, nbits);
		for (j = 0; j < led->colors[i].num_channels; j++)
			__set_bit(led->colors[i].channels[j], bits);

		if (len)
			buf[len - 1] = ' ';
		len += ledarray_format_ranges(buf + len, room, bits, nbits);
	}

	bitmap_free(bits);

	return len;
}
static DEVICE_ATTR_RO(channels);

static struct attribute *ledarray_led_attrs[] = {
	&dev_attr_fault.attr,
	&dev_attr_channels.attr,
	NULL
};

static const struct attribute_group ledarray_led_group = {
	.attrs = ledarray_led_attrs,
};

static int ledarray_led_register(struct ledarray_led *led)
{
	struct led_init_data init = { .fwnode = led->node };
	struct led_classdev *cdev = &led->mc.led_cdev;
	const struct ledarray_chip *chip = led->la->chip;
	struct device *dev = led->la->dev;
	char label[sizeof(":channel-4294967295")];
	int ret;

	/* The LED core would call each of these "led", numbered in probe order. */
	if (!fwnode_property_present(led->node, "label") &&
	    !fwnode_property_present(led->node, "color") &&
	    !fwnode_property_present(led->node, "function")) {
		snprintf(label, sizeof(label), ":channel-%u", led->first);
		init.devicename = dev_name(dev);
		init.default_label = label;
	}

	cdev->max_brightness = led->cap;
	cdev->brightness_set = ledarray_led_brightness_set;
	if (chip->accept)
		ledarray_program_hooks(cdev);

	if (led->multicolor)
		ret = devm_led_classdev_multicolor_register_ext(dev, &led->mc, &init);
	else
		ret = devm_led_classdev_register_ext(dev, cdev, &init);
	if (ret)
		return ret;

	/* Not by cdev->groups, which the multicolor class takes for itself. */
	ret = sysfs_create_group(&cdev->dev->kobj, &ledarray_led_group);
	if (ret || !chip->led_group)
		return ret;

	return sysfs_create_group(&cdev->dev->kobj, chip->led_group);
}

int ledarray_leds_register(struct ledarray *la)
{
	struct ledarray_led *led;
	int ret;

	list_for_each_entry(led, &la->leds, link) {
		ret = ledarray_led_register(led);
		if (ret)
			return dev_err_probe(la->dev, ret, "%pfw: cannot register\n", led->node);
	}

	return 0;
}
