// SPDX-License-Identifier: GPL-2.0-only
/* The LED class devices. */

#include <linux/bitmap.h>
#include <linux/export.h>
#include <linux/property.h>
#include <linux/sched.h>

#include "internal.h"
#include "level.h"
#include "ranges.h"

#define LEDARRAY_BLINK_DEFAULT_MS	500

/* From the multicolor class: a sample LED, its multi_intensity, and all its attributes */
static struct led_classdev_mc ledarray_sample = { .num_colors = 1 };
static struct device_attribute *ledarray_class_intensity;
static struct attribute *ledarray_color_attrs[8];

/* Rescale, but never round a lit value down to 0. */
static u16 ledarray_rescale_lit(u32 value, u16 from, u16 to)
{
	return max_t(u16, ledarray_rescale(min_t(u32, value, from), from, to), !!value);
}

static void ledarray_led_written(struct ledarray_led *led, bool changed)
{
	bool triggered = false;

#ifdef CONFIG_LEDS_TRIGGERS
	triggered = READ_ONCE(led->mc.led_cdev.trigger);
#endif
	if (!triggered)
		ledarray_note_written(led->la);
	if (changed)
		ledarray_kick(led->la);
}

static void ledarray_brightness_set(struct led_classdev *cdev, enum led_brightness brightness)
{
	struct ledarray_led *led = to_ledarray_led(cdev);
	u16 level = ledarray_rescale_lit(brightness, led->scale, led->cap);

	if (in_task() && READ_ONCE(led->recoloring) == current)
		return;

	/* Other triggers, and later blinks, take their brightness from here. */
	if (brightness && READ_ONCE(led->blink.on_ms))
		cdev->blink_brightness = brightness;

	ledarray_led_written(led, ledarray_write_level(led, level));
}

static enum led_brightness ledarray_brightness_get(struct led_classdev *cdev)
{
	struct ledarray_led *led = to_ledarray_led(cdev);
	u32 written = READ_ONCE(cdev->brightness);
	u16 level = ledarray_read_level(led);

	/*
	 * Registration overwrites max_brightness with the max-brightness property. This
	 * is the one callback between that and the start of the default trigger.
	 */
	cdev->max_brightness = led->scale;

	/* A blink that the LED core times, such as a oneshot, keeps its state in what we return. */
	if ((cdev->blink_delay_on && !READ_ONCE(led->blink.on_ms)) ||
	    level == ledarray_rescale_lit(written, led->scale, led->cap))
		return written;

	return ledarray_rescale_lit(level, led->cap, led->scale);
}

/* May be called in atomic context. After a refusal the LED core writes each edge itself. */
static int ledarray_blink_set(struct led_classdev *cdev, unsigned long *on_ms,
			      unsigned long *off_ms)
{
	struct ledarray_led *led = to_ledarray_led(cdev);
	u16 level = ledarray_rescale_lit(cdev->blink_brightness, led->scale, led->cap) ?: led->cap;
	u32 asked_on = READ_ONCE(led->blink.on_ms);
	int ret;

	/*
	 * When one of its times is written, the timer trigger passes the other as we
	 * rounded it. Go back to the time that was asked for.
	 */
	if (asked_on && on_ms == &cdev->blink_delay_on)
		*on_ms = asked_on;
	if (asked_on && off_ms == &cdev->blink_delay_off)
		*off_ms = READ_ONCE(led->blink.off_ms);

	if (!*on_ms && !*off_ms) {
		*on_ms = LEDARRAY_BLINK_DEFAULT_MS;
		*off_ms = LEDARRAY_BLINK_DEFAULT_MS;
	}

	ret = ledarray_write_blink(led, &level, on_ms, off_ms);
	cdev->blink_brightness = ledarray_rescale_lit(level, led->cap, led->scale);
	ledarray_led_written(led, true);

	return ret;
}

static int ledarray_pattern_set(struct led_classdev *cdev, struct led_pattern *given, u32 len,
				int repeat)
{
	struct ledarray_led *led = to_ledarray_led(cdev);
	struct ledarray_step steps[LEDARRAY_CHIP_STEPS];
	struct ledarray_pattern pattern = {
		.kind = LEDARRAY_HW_PATTERN,
		.start = ktime_get(),
		.steps = steps,
		.len = len,
		.top = led->cap,
		/* Both -1 and, until someone writes the file, 0 mean for ever. */
		.repeat = max(repeat, 0),
	};
	unsigned int i;
	int ret;

	for (i = 0; i < len; i++) {
		if (i == ARRAY_SIZE(steps) || (u32)given[i].brightness > led->scale)
			return -EINVAL;

		steps[i].level = ledarray_rescale_lit(given[i].brightness, led->scale, led->cap);
		steps[i].ms = given[i].delta_t;
	}

	ret = ledarray_write_hw_pattern(led, &pattern);
	if (ret)
		return ret;

	ledarray_note_written(led->la);
	ledarray_kick(led->la);

	return 0;
}

static int ledarray_pattern_clear(struct led_classdev *cdev)
{
	ledarray_clear_hw_pattern(to_ledarray_led(cdev));
	ledarray_kick(to_ledarray_led(cdev)->la);

	return 0;
}

/* Find the level and intensities that give what the LED shows already. */
static u16 ledarray_led_recall(struct ledarray_led *led)
{
	u16 shared[LED_COLOR_ID_MAX], color[LED_COLOR_ID_MAX], level[LED_COLOR_ID_MAX];
	bool factored = led->multicolor;
	u16 brightest = 0;
	unsigned int i;

	for (i = 0; i < led->mc.num_colors; i++) {
		led->la->chip->recall(led->la, led->channels[led->colors[i].start], &shared[i],
				      &color[i]);
		level[i] = ledarray_rescale(color[i], led->max_level, shared[i]);
		level[i] = level[i] ?: color[i] && shared[i];
		brightest = max(brightest, level[i]);
		factored &= shared[i] == shared[0] && shared[i] <= led->cap;
	}
	if (!brightest)
		return 0;

	/* Use the chip's own brightness and colours if possible, so that no register changes. */
	for (i = 0; i < led->mc.num_colors; i++)
		led->mc.subled_info[i].intensity =
			factored ? ledarray_rescale(color[i], led->max_level, led->scale) :
				   ledarray_rescale(level[i], brightest, led->scale);

	return factored ? shared[0] : min_t(u32, brightest, led->cap);
}

/* Put each LED's default state into the first frame. */
void ledarray_leds_preset(struct ledarray *la)
{
	struct ledarray_led *led;

	ledarray_for_each_led(led, la) {
		bool keep = led->default_state == LEDS_DEFSTATE_KEEP && la->chip->recall;

		ledarray_write_level(led, keep ? ledarray_led_recall(led) :
				     led->default_state == LEDS_DEFSTATE_ON ? led->cap : 0);
	}
}

/* The lowest channel of the LED whose class device this is */
unsigned int ledarray_led_channel(struct device *led_dev)
{
	return to_ledarray_led(dev_get_drvdata(led_dev))->first;
}
EXPORT_SYMBOL_GPL(ledarray_led_channel);

static ssize_t multi_intensity_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return ledarray_class_intensity->show(dev, attr, buf);
}

/*
 * The multicolor class applies a colour by writing the last brightness again, which would
 * end a pattern. So have ledarray_brightness_set() ignore that call, and apply it here.
 */
static ssize_t multi_intensity_store(struct device *dev, struct device_attribute *attr,
				     const char *buf, size_t count)
{
	struct ledarray_led *led = to_ledarray_led(dev_get_drvdata(dev));
	ssize_t ret;

	guard(mutex)(&led->color_lock);

	WRITE_ONCE(led->recoloring, current);
	ret = ledarray_class_intensity->store(dev, attr, buf, count);
	WRITE_ONCE(led->recoloring, NULL);
	if (ret >= 0)
		ledarray_led_written(led, ledarray_write_color(led));

	return ret;
}
static DEVICE_ATTR_RW(multi_intensity);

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
		for (j = led->colors[i].start; j < led->colors[i].end; j++)
			__set_bit(led->channels[j], bits);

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

static const struct attribute_group ledarray_led_group = { .attrs = ledarray_led_attrs };
static const struct attribute_group ledarray_color_group = { .attrs = ledarray_color_attrs };

/*
 * Registering with the multicolor class replaces an LED's groups with the class's,
 * so ours could be added only after udev had been told. Instead, learn the class's
 * attributes from a registration that fails for want of a name, and give them to
 * the LED core beside ours.
 */
int ledarray_leds_init(void)
{
	struct attribute **attrs;
	unsigned int i;

	led_classdev_multicolor_register_ext(NULL, &ledarray_sample, &(struct led_init_data){ });
	attrs = ledarray_sample.led_cdev.groups ? ledarray_sample.led_cdev.groups[0]->attrs : NULL;

	for (i = 0; attrs && attrs[i] && i < ARRAY_SIZE(ledarray_color_attrs) - 1; i++) {
		ledarray_color_attrs[i] = attrs[i];
		if (!strcmp(attrs[i]->name, dev_attr_multi_intensity.attr.name)) {
			ledarray_class_intensity = container_of(attrs[i], struct device_attribute,
								attr);
			ledarray_color_attrs[i] = &dev_attr_multi_intensity.attr;
		}
	}

	return WARN_ON(!ledarray_class_intensity) ? -ENOENT : 0;
}

static int ledarray_led_register(struct ledarray_led *led, const struct attribute_group **groups)
{
	struct led_init_data init = { .fwnode = led->node };
	struct led_classdev *cdev = &led->mc.led_cdev;
	char label[sizeof(":channel-4294967295")];

	/* The LED core would call each of these "led", numbered in probe order. */
	if (!fwnode_property_present(led->node, "label") &&
	    !fwnode_property_present(led->node, "color") &&
	    !fwnode_property_present(led->node, "function")) {
		snprintf(label, sizeof(label), ":channel-%u", led->first);
		init.devicename = dev_name(led->la->dev);
		init.default_label = label;
	}

	mutex_init(&led->color_lock);
	cdev->flags = led->multicolor ? ledarray_sample.led_cdev.flags : 0;
	cdev->groups = led->multicolor ? groups : groups + 1;
	cdev->max_brightness = led->scale;
	cdev->brightness_set = ledarray_brightness_set;
	cdev->brightness_get = ledarray_brightness_get;
	cdev->blink_set = ledarray_blink_set;
	if (led->la->chip->fit) {
		cdev->pattern_set = ledarray_pattern_set;
		cdev->pattern_clear = ledarray_pattern_clear;
	}

	return led_classdev_register_ext(led->la->dev, cdev, &init);
}

/* After a failed probe too: led_classdev_unregister() ignores an LED that is not registered. */
static void ledarray_leds_unregister(void *data)
{
	struct ledarray_core *core = data;
	struct ledarray_led *led;

	list_for_each_entry_reverse(led, &core->leds, link)
		led_classdev_unregister(&led->mc.led_cdev);
}

int ledarray_leds_register(struct ledarray *la)
{
	const struct attribute_group **groups = la->core->led_groups;
	struct ledarray_led *led;
	int ret;

	groups[0] = &ledarray_color_group;
	groups[1] = &ledarray_led_group;
	groups[2] = la->chip->led_group;

	ret = devm_add_action(la->dev, ledarray_leds_unregister, la->core);
	if (ret)
		return ret;

	ledarray_for_each_led(led, la) {
		ret = ledarray_led_register(led, groups);
		if (ret)
			return dev_err_probe(la->dev, ret, "%pfw: cannot register\n", led->node);
	}

	return 0;
}
