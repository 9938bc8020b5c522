// SPDX-License-Identifier: GPL-2.0-only
/*
 * Smart ASL5xxx parts: levels and fades.
 *
 * A channel plays one fade and can hold one more. So a pattern goes to the chip
 * two fades at a time: the first with NOW and a start, the second with AUTO.
 * Each pair is timed from the pattern's start, and the clocks cannot drift apart.
 */

#include <linux/bitfield.h>
#include <linux/cleanup.h>
#include <linux/math64.h>

#include "asl5xxx.h"
#include "fade.h"

/* From sending a level to sending a pattern that waits at it */
#define ASL5XXX_SETTLE_MS	10

int asl5xxx_smart_fit(struct ledarray *la, unsigned int channel, struct ledarray_pattern *pattern)
{
	const struct asl5xxx_chip *chip = asl5xxx_chip_of(la, channel);

	/* A blink gains nothing, and a curve cannot be scaled by a colour's intensity. */
	if (!chip->smart || pattern->kind == LEDARRAY_BLINK || ledarray_multicolor(la, channel))
		return -EINVAL;

	return asl5xxx_fit(pattern, chip->pwm_hz);
}

/* NOW and AUTO act when CURVID is written, so it goes last. */
static void asl5xxx_set_sequence(struct asl5xxx_chip *chip, unsigned int channel,
				 const struct asl5xxx_sequence *sequence, bool act)
{
	unsigned int before = chip->num_pairs;

	asl5xxx_set(chip, ASL5XXX_STARTPOS(channel), sequence->from, false);
	/* With every start: a chip that was reset unseen would otherwise fade to 255. */
	asl5xxx_set(chip, ASL5XXX_STOPPOS(channel), sequence->to,
		    act || chip->num_pairs != before || !(chip->lit & BIT(channel)));
	asl5xxx_set(chip, ASL5XXX_DELAY(channel), sequence->delay, false);
	asl5xxx_set(chip, ASL5XXX_CURVID(channel), sequence->curvid | chip->curve[channel], act);
}

/* Assumed: a sequence that starts where it stops holds that position. */
void asl5xxx_smart_hold(struct asl5xxx_chip *chip, unsigned int channel, u8 position)
{
	struct asl5xxx_sequence hold = { ASL5XXX_NOW, position, position };

	asl5xxx_set_sequence(chip, channel, &hold, chip->players[channel].started);
	chip->players[channel].started = 0;
}

/* Whether a channel is known to stand still at a level */
static bool asl5xxx_smart_holds(const struct asl5xxx_chip *chip, unsigned int channel, u8 level)
{
	if (!level)
		return chip->dark & BIT(channel);

	return chip->lit & BIT(channel) && !chip->players[channel].started &&
	       chip->regs[ASL5XXX_STOPPOS(channel)] == level;
}

/* Returns false if the wait before the fade is more than DELAY can hold. */
static bool asl5xxx_to_sequence(struct asl5xxx_sequence *sequence, const struct asl5xxx_fade *fade,
				u8 when, u64 wait_ms, u32 pwm_hz)
{
	u64 delay = DIV_ROUND_CLOSEST_ULL(wait_ms * pwm_hz, MSEC_PER_SEC);

	if (delay > U8_MAX)
		return false;

	sequence->curvid = when | FIELD_PREP(ASL5XXX_SHIFT, fade->shift);
	sequence->from = fade->from;
	sequence->to = fade->to;
	sequence->delay = delay;

	return true;
}

static void asl5xxx_play_pair(struct asl5xxx_chip *chip, unsigned int channel,
			      const struct ledarray_pattern *pattern, s64 ms)
{
	struct asl5xxx_player *player = &chip->players[channel];
	struct asl5xxx_sequence first = { };
	struct asl5xxx_fade fade;
	u64 done;

	asl5xxx_fade_at(&fade, pattern, chip->pwm_hz, max(ms, 0LL));
	asl5xxx_to_sequence(&first, &fade, ASL5XXX_NOW, max(-ms, 0LL), chip->pwm_hz);
	asl5xxx_set_sequence(chip, channel, &first, true);
	chip->start |= BIT(channel);

	player->next_ms = LEDARRAY_NEVER;
	done = asl5xxx_fade_done(&fade);
	if (!asl5xxx_fade_next(&fade, pattern, chip->pwm_hz))
		return;

	if (!asl5xxx_to_sequence(&player->follower, &fade, ASL5XXX_AUTO, fade.start_ms - done,
				 chip->pwm_hz) ||
	    asl5xxx_fade_next(&fade, pattern, chip->pwm_hz))
		player->next_ms = fade.start_ms;
}

/*
 * Keep a channel's pattern going, and lower @next to when to call again. Returns
 * false if the pattern's turn has not come, and the caller is to show @level.
 */
bool asl5xxx_smart_play(struct asl5xxx_chip *chip, unsigned int channel,
			const struct ledarray_pattern *pattern, u8 level, ktime_t now,
			ktime_t *next)
{
	ktime_t in_reach = ktime_sub_ms(pattern->start, (U8_MAX - 1) * MSEC_PER_SEC / chip->pwm_hz);
	struct asl5xxx_player *player = &chip->players[channel];
	bool sent = player->started == pattern->start;
	s64 ms = ktime_ms_delta(now, pattern->start);

	/* DELAY covers only a short wait, and shows through it whatever the channel had. */
	if (!sent && ms < 0 && (now < in_reach || !asl5xxx_smart_holds(chip, channel, level))) {
		*next = min(*next, clamp(ktime_add_ms(now, ASL5XXX_SETTLE_MS), in_reach,
					 pattern->start));
		return false;
	}

	if (!sent || (ms >= 0 && ms >= player->next_ms))
		asl5xxx_play_pair(chip, channel, pattern, ms);

	player->started = pattern->start;
	if (player->next_ms != LEDARRAY_NEVER)
		*next = min(*next, ktime_add_ms(pattern->start, player->next_ms));

	return true;
}

/* After the start: queue the second fade of each pair. */
int asl5xxx_smart_queue(struct asl5xxx_chip *chip)
{
	unsigned int channel;

	for (channel = 0; channel < ASL5XXX_CHANNELS; channel++) {
		struct asl5xxx_sequence *follower = &chip->players[channel].follower;

		if (follower->curvid & ASL5XXX_AUTO)
			asl5xxx_set_sequence(chip, channel, follower, true);
		follower->curvid = 0;
	}

	return asl5xxx_send_pairs(chip);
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
