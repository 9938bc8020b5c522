// SPDX-License-Identifier: GPL-2.0-only
/* The controller's pattern attributes. */

#include <linux/bitmap.h>
#include <linux/cleanup.h>
#include <linux/export.h>
#include <linux/kstrtox.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "internal.h"
#include "ranges.h"

/* sysfs cuts a write at a page, and what is left of a list can look like a whole one. */
static bool ledarray_whole_line(const char *buf, size_t count)
{
	return strlen(buf) == count && (count < PAGE_SIZE || buf[count - 1] == '\n');
}

/* Before a setting changes: hold the LEDs still. Returns whether the pattern was running. */
static bool ledarray_pattern_pause(struct ledarray *la)
{
	if (la->chip->written)
		la->chip->written(la);

	ledarray_player_freeze(la);

	return la->player.state != LEDARRAY_PLAYER_STOPPED;
}

static void ledarray_pattern_go(struct ledarray *la, bool start)
{
	if (start && la->player.pattern.len)
		ledarray_player_start(la);

	ledarray_player_step(la);
}

static ssize_t pattern_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ledarray *la = dev_get_drvdata(dev);
	const struct ledarray_pattern *pattern = &la->player.pattern;
	unsigned int i;
	int len = 0;

	guard(mutex)(&la->io_lock);

	for (i = 0; i < pattern->len; i++)
		len += sysfs_emit_at(buf, len, "%s%u %u", i ? " " : "", pattern->steps[i].level,
				     pattern->steps[i].ms);

	return len + sysfs_emit_at(buf, len, "\n");
}

static ssize_t pattern_store(struct device *dev, struct device_attribute *attr, const char *buf,
			     size_t count)
{
	struct ledarray *la = dev_get_drvdata(dev);
	struct ledarray_player *player = &la->player;
	struct ledarray_pattern pattern = { };
	ssize_t ret = -EINVAL;

	if (!ledarray_whole_line(buf, count))
		return -EINVAL;

	/* A step takes at least four characters, and the last one three. */
	pattern.steps = kcalloc(min_t(size_t, count / 4 + 1, LEDARRAY_PATTERN_STEPS),
				sizeof(*pattern.steps), GFP_KERNEL);
	if (!pattern.steps)
		return -ENOMEM;

	guard(mutex)(&la->io_lock);

	if (!ledarray_pattern_parse(&pattern, buf) &&
	    (!pattern.len || ledarray_player_has_members(la, player->channels))) {
		ledarray_pattern_pause(la);
		pattern.repeat = player->pattern.repeat;
		swap(player->pattern, pattern);
		ledarray_pattern_go(la, true);
		ret = count;
	}

	kfree(pattern.steps);

	return ret;
}
static DEVICE_ATTR_RW(pattern);

static ssize_t pattern_channels_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ledarray *la = dev_get_drvdata(dev);

	guard(mutex)(&la->io_lock);

	return ledarray_format_ranges(buf, PAGE_SIZE, la->player.channels, la->num_channels);
}

static ssize_t pattern_channels_store(struct device *dev, struct device_attribute *attr,
				      const char *buf, size_t count)
{
	struct ledarray *la = dev_get_drvdata(dev);
	unsigned long *channels = bitmap_alloc(la->num_channels, GFP_KERNEL);
	ssize_t ret = -EINVAL;

	if (!channels)
		return -ENOMEM;

	guard(mutex)(&la->io_lock);

	if (ledarray_whole_line(buf, count) && !bitmap_parselist(buf, channels, la->num_channels) &&
	    ledarray_player_has_members(la, channels)) {
		bool running = ledarray_pattern_pause(la);

		bitmap_copy(la->player.channels, channels, la->num_channels);
		ledarray_pattern_go(la, running);
		ret = count;
	}

	bitmap_free(channels);

	return ret;
}
static DEVICE_ATTR_RW(pattern_channels);

static ssize_t pattern_stagger_ms_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ledarray *la = dev_get_drvdata(dev);

	guard(mutex)(&la->io_lock);

	return sysfs_emit(buf, "%d\n", la->player.stagger_ms);
}

static ssize_t pattern_stagger_ms_store(struct device *dev, struct device_attribute *attr,
					const char *buf, size_t count)
{
	struct ledarray *la = dev_get_drvdata(dev);
	bool running;
	int ms;

	if (kstrtoint(buf, 10, &ms) || ms == INT_MIN)
		return -EINVAL;

	guard(mutex)(&la->io_lock);

	running = ledarray_pattern_pause(la);
	la->player.stagger_ms = ms;
	ledarray_pattern_go(la, running);

	return count;
}
static DEVICE_ATTR_RW(pattern_stagger_ms);

static ssize_t pattern_repeat_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ledarray *la = dev_get_drvdata(dev);

	guard(mutex)(&la->io_lock);

	return sysfs_emit(buf, "%d\n", (int)la->player.pattern.repeat ?: -1);
}

static ssize_t pattern_repeat_store(struct device *dev, struct device_attribute *attr,
				    const char *buf, size_t count)
{
	struct ledarray *la = dev_get_drvdata(dev);
	bool running;
	int repeat;

	if (kstrtoint(buf, 10, &repeat) || repeat < -1 || !repeat)
		return -EINVAL;

	guard(mutex)(&la->io_lock);

	running = ledarray_pattern_pause(la);
	la->player.pattern.repeat = max(repeat, 0);
	ledarray_pattern_go(la, running);

	return count;
}
static DEVICE_ATTR_RW(pattern_repeat);

static ssize_t pattern_state_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	static const char *const words[] = {
		[LEDARRAY_PLAYER_STOPPED] = "stopped",
		[LEDARRAY_PLAYER_CHIP] = "chip",
		[LEDARRAY_PLAYER_DRIVER] = "driver",
	};
	struct ledarray *la = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%s\n", words[READ_ONCE(la->player.state)]);
}
static DEVICE_ATTR_RO(pattern_state);

static struct attribute *ledarray_pattern_attrs[] = {
	&dev_attr_pattern.attr,
	&dev_attr_pattern_channels.attr,
	&dev_attr_pattern_stagger_ms.attr,
	&dev_attr_pattern_repeat.attr,
	&dev_attr_pattern_state.attr,
	NULL
};

const struct attribute_group ledarray_pattern_group = {
	.attrs = ledarray_pattern_attrs,
};
EXPORT_SYMBOL_GPL(ledarray_pattern_group);
