// SPDX-License-Identifier: GPL-2.0-only
/*
 * Smart ASL5xxx parts: levels and fades.
 *
 * After a reset the registers describe a fade of every channel to full, and the chip's
 * NOW and AUTO modes go on from whatever duty a channel has. So no frame may rely on an
 * earlier one: each level or fade is sent when it is due, in the same frame as its start.
 */

#include <linux/bitfield.h>
#include <linux/cleanup.h>

#include "asl5xxx.h"
#include "fade.h"

/* The pairs of register and value that a channel needs, apart from its start */
#define ASL5XXX_SMART_PAIRS	3

int asl5xxx_smart_fit(struct ledarray *la, unsigned int channel, struct ledarray_pattern *pattern)
{
	const struct asl5xxx_chip *chip = asl5xxx_chip_of(la, channel);

	/* A blink takes a frame for each edge either way, and intensities cannot scale a curve. */
	if (!chip->smart || pattern->kind == LEDARRAY_BLINK || ledarray_multicolor(la, channel))
		return -EINVAL;

	return asl5xxx_fit(pattern, chip->pwm_hz);
}

/* Plan one channel's level. Assumed: a sequence that starts where it stops holds that position. */
void asl5xxx_smart_hold(struct asl5xxx_chip *chip, unsigned int channel, u8 position, ktime_t now)
{
	struct asl5xxx_ramp *ramp = &chip->ramps[channel];

	/* Position 0 of a curve need not be dark. */
	if (!position)
		chip->may_off |= BIT(channel);
	else if (!(chip->lit & BIT(channel)) || chip->levels[channel] != position ||
		 ktime_after(ramp->ends, now))
		chip->write |= BIT(channel);

	chip->levels[channel] = position;
	*ramp = (struct asl5xxx_ramp){ .from = position };
}

/*
 * Plan the step that a channel's pattern is in, or @level if the pattern has not started.
 * Returns when the channel next needs an update.
 */
ktime_t asl5xxx_smart_play(struct asl5xxx_chip *chip, unsigned int channel,
			   const struct ledarray_pattern *pattern, u8 level, ktime_t now)
{
	struct asl5xxx_ramp *ramp = &chip->ramps[channel];
	ktime_t ends = KTIME_MAX;
	struct asl5xxx_fade fade;

	if (ktime_before(now, pattern->start)) {
		asl5xxx_smart_hold(chip, channel, level, now);
		return pattern->start;
	}

	asl5xxx_fade_at(&fade, pattern, chip->pwm_hz, ktime_ms_delta(now, pattern->start));
	if (fade.end_ms != LEDARRAY_NEVER)
		ends = ktime_add_ms(pattern->start, fade.end_ms);

	if (fade.from == fade.to) {
		/* The chip's own ramp is about to reach this level, so it need not be sent. */
		if (ramp->ends == ends)
			ramp->ends = 0;

		asl5xxx_smart_hold(chip, channel, fade.to, now);
		return ends;
	}

	if (!(chip->lit & BIT(channel)) || chip->levels[channel] != fade.to || ramp->ends != ends)
		chip->write |= BIT(channel);

	chip->levels[channel] = fade.to;
	*ramp = (struct asl5xxx_ramp){ .ends = ends, .from = fade.from, .shift = fade.shift };

	return ends;
}

static u8 *asl5xxx_pair(u8 *pair, u8 reg, u8 value)
{
	*pair++ = reg;
	*pair++ = value;

	return pair;
}

/*
 * Zero the DELAY registers, which another program may have set. We never use them, and a
 * reset leaves them 0, so later frames can leave them out.
 */
static int asl5xxx_clear_delays(struct asl5xxx_chip *chip)
{
	u8 pairs[2 * ASL5XXX_GROUP], *end = pairs;
	unsigned int channel;
	int ret = 0;

	for (channel = 0; !ret && channel < ASL5XXX_CHANNELS; channel++) {
		end = asl5xxx_pair(end, ASL5XXX_DELAY(channel), 0);
		if (end == pairs + sizeof(pairs)) {
			ret = asl5xxx_link_write(&chip->bus->link, chip->address, pairs,
						 ASL5XXX_GROUP);
			end = pairs;
		}
	}

	chip->has_delays = ret;

	return ret;
}

/* Send the planned channels: one in a classic frame, and up to eight in a CAN FD frame. */
int asl5xxx_smart_send(struct asl5xxx_chip *chip)
{
	struct asl5xxx_link *link = &chip->bus->link;
	bool fd = asl5xxx_link_fd(link);
	unsigned long left = chip->write;
	int ret = chip->has_delays ? asl5xxx_clear_delays(chip) : 0;

	while (!ret && left) {
		u8 pairs[2 * (ASL5XXX_SMART_PAIRS * BITS_PER_BYTE + 1)], *end = pairs;
		/* The channels of a frame share one of the two start registers. */
		unsigned int channel, half = __ffs(left) / BITS_PER_BYTE;
		unsigned long batch = fd ? left & 0xff << BITS_PER_BYTE * half : BIT(__ffs(left));

		for_each_set_bit(channel, &batch, ASL5XXX_CHANNELS) {
			const struct asl5xxx_ramp *ramp = &chip->ramps[channel];

			end = asl5xxx_pair(end, ASL5XXX_STARTPOS(channel), ramp->from);
			end = asl5xxx_pair(end, ASL5XXX_STOPPOS(channel), chip->levels[channel]);
			/* Without NOW, the start would wait for the last fade to end. */
			end = asl5xxx_pair(end, ASL5XXX_CURVID(channel),
					   FIELD_PREP(ASL5XXX_SHIFT, ramp->shift) | ASL5XXX_NOW |
					   FIELD_PREP(ASL5XXX_CURVE, chip->curve[channel]));
		}
		end = asl5xxx_pair(end, ASL5XXX_START_REG + half, batch >> BITS_PER_BYTE * half);

		ret = asl5xxx_link_write(link, chip->address, pairs, (end - pairs) / 2);
		left &= ~batch;
	}

	return ret;
}

static ssize_t duty_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ledarray *la = dev_get_drvdata(dev->parent);
	struct asl5xxx_chip *chip = asl5xxx_chip_of(la, ledarray_led_channel(dev));
	u8 reg = ASL5XXX_FEEDBACK(ledarray_led_channel(dev) % ASL5XXX_CHANNELS);
	u8 regs[ASL5XXX_ASK_DUTY] = { reg, reg + 1 }, duty[ASL5XXX_ASK_DUTY];
	int ret;

	guard(ledarray)(la);

	if (!chip->online || !ledarray_running(la))
		return -ENXIO;

	ret = asl5xxx_link_read(&chip->bus->link, chip->address, regs, ASL5XXX_ASK_DUTY, duty);
	if (ret)
		return ret;

	return sysfs_emit(buf, "%u\n", (duty[1] << BITS_PER_BYTE | duty[0]) & ASL5XXX_MAX_DUTY);
}
static DEVICE_ATTR_RO(duty);

static struct attribute *asl5xxx_led_attrs[] = {
	&dev_attr_duty.attr,
	NULL
};

static umode_t asl5xxx_led_attr_mode(struct kobject *kobj, struct attribute *attr, int index)
{
	struct device *dev = kobj_to_dev(kobj);
	struct ledarray *la = dev_get_drvdata(dev->parent);

	return asl5xxx_chip_of(la, ledarray_led_channel(dev))->smart ? attr->mode : 0;
}

const struct attribute_group asl5xxx_led_group = {
	.attrs = asl5xxx_led_attrs,
	.is_visible = asl5xxx_led_attr_mode,
};
