// SPDX-License-Identifier: GPL-2.0-only
/* The controller's pattern attributes. */

#include <linux/bitmap.h>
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

/* After a setting has changed: start the pattern, if it is to run, and show the result. */
static void ledarray_pattern_go(struct ledarray *la, bool start)
{
	if (start && la->core->player.pattern.len)
		ledarray_start_pattern(la);

	ledarray_step(la);
}

/* Whether a pattern on these channels would have anything to light */
static bool ledarray_any_wired(struct ledarray *la, const unsigned long *channels)
{
	unsigned int channel;

	for_each_set_bit(channel, channels, la->num_channels)
		if (ledarray_wired(la, channel))
			return true;

	return false;
}

static ssize_t pattern_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ledarray *la = dev_get_drvdata(dev);
	const struct ledarray_pattern *pattern = &la->core->player.pattern;
	unsigned int i;
	int len = 0;

	guard(ledarray)(la);

	for (i = 0; i < pattern->len; i++)
		len += sysfs_emit_at(buf, len, "%s%u %u", i ? " " : "", pattern->steps[i].level,
				     pattern->steps[i].ms);

	return len + sysfs_emit_at(buf, len, "\n");
}

static ssize_t pattern_store(struct device *dev, struct device_attribute *attr, const char *buf,
			     size_t count)
{
	struct ledarray *la = dev_get_drvdata(dev);
	struct ledarray_player *player = &la->core->player;
	struct ledarray_pattern pattern = { };
	ssize_t ret = -EINVAL;

	if (!ledarray_whole_line(buf, count))
		return -EINVAL;

	/* A step takes at least four characters, and the last one three. */
	pattern.steps = kcalloc(min_t(size_t, count / 4 + 1, LEDARRAY_PATTERN_STEPS),
				sizeof(*pattern.steps), GFP_KERNEL);
	if (!pattern.steps)
		return -ENOMEM;

	guard(ledarray)(la);

	if (!ledarray_pattern_parse(&pattern, buf) &&
	    (!pattern.len || ledarray_any_wired(la, player->channels))) {
		ledarray_note_written(la);
		ledarray_stop_pattern(la);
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

	guard(ledarray)(la);

	return ledarray_format_ranges(buf, PAGE_SIZE, la->core->player.channels, la->num_channels);
}

static ssize_t pattern_channels_store(struct device *dev, struct device_attribute *attr,
				      const char *buf, size_t count)
{
	struct ledarray *la = dev_get_drvdata(dev);
	unsigned long *channels = bitmap_alloc(la->num_channels, GFP_KERNEL);
	ssize_t ret = -EINVAL;

	if (!channels)
		return -ENOMEM;

	guard(ledarray)(la);

	if (ledarray_whole_line(buf, count) && !bitmap_parselist(buf, channels, la->num_channels) &&
	    ledarray_any_wired(la, channels)) {
		bool running = ledarray_stop_pattern(la);

		bitmap_copy(la->core->player.channels, channels, la->num_channels);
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

	return sysfs_emit(buf, "%d\n", READ_ONCE(la->core->player.stagger_ms));
}

static ssize_t pattern_stagger_ms_store(struct device *dev, struct device_attribute *attr,
					const char *buf, size_t count)
{
	struct ledarray *la = dev_get_drvdata(dev);
	bool running;
	int ms;

	if (kstrtoint(buf, 10, &ms) || ms == INT_MIN)
		return -EINVAL;

	guard(ledarray)(la);

	running = ledarray_stop_pattern(la);
	la->core->player.stagger_ms = ms;
	ledarray_pattern_go(la, running);

	return count;
}
static DEVICE_ATTR_RW(pattern_stagger_ms);

static ssize_t pattern_repeat_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ledarray *la = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%d\n", (int)READ_ONCE(la->core->player.pattern.repeat) ?: -1);
}

static ssize_t pattern_repeat_store(struct device *dev, struct device_attribute *attr,
				    const char *buf, size_t count)
{
	struct ledarray *la = dev_get_drvdata(dev);
	bool running;
	int repeat;

	if (kstrtoint(buf, 10, &repeat) || repeat < -1 || !repeat)
		return -EINVAL;

	guard(ledarray)(la);

	running = ledarray_stop_pattern(la);
	la->core->player.pattern.repeat = max(repeat, 0);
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

	return sysfs_emit(buf, "%s\n", words[READ_ONCE(la->core->player.state)]);
}
static DEVICE_ATTR_RO(pattern_state);

static ssize_t offload_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ledarray *la = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%d\n", READ_ONCE(la->core->offload));
}

static ssize_t offload_store(struct device *dev, struct device_attribute *attr, const char *buf,
			     size_t count)
{
	struct ledarray *la = dev_get_drvdata(dev);
	u8 offload;

	if (kstrtou8(buf, 10, &offload) || offload > 1)
		return -EINVAL;

	guard(ledarray)(la);

	if (offload != la->core->offload) {
		bool running = ledarray_stop_pattern(la);

		ledarray_set_offload(la, offload);
		ledarray_pattern_go(la, running);
	}

	return count;
}
static DEVICE_ATTR_RW(offload);

static struct attribute *ledarray_pattern_attrs[] = {
	&dev_attr_pattern.attr,
	&dev_attr_pattern_channels.attr,
	&dev_attr_pattern_stagger_ms.attr,
	&dev_attr_pattern_repeat.attr,
	&dev_attr_pattern_state.attr,
	&dev_attr_offload.attr,
	NULL
};

const struct attribute_group ledarray_pattern_group = {
	.attrs = ledarray_pattern_attrs,
};
