// SPDX-License-Identifier: GPL-2.0-only
/* The twelve PWM generators of an ASL5xxx, its switches and the LEDs across them. */
#include <linux/bitops.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "asl5xxx.h"

#define ASL_LED_UA		350000
#define ASL_DUTY		GENMASK(11, 0)
/* Curves are worked out to 20 bits. */
#define ASL_STEP		256
#define ASL_FULL		(4095 * ASL_STEP)
#define ASL_POSITIONS		256
#define ASL_COEFFICIENTS	4
#define ASL_COEFFICIENT_SIGN	12
#define ASL_BINNING_BITS	5
#define ASL_BINNING_UNITY	128
#define ASL_BLANKING_NS		16000

#define ASL_SHIFT		GENMASK(7, 5)
#define ASL_AUTO		BIT(4)
#define ASL_NOW			BIT(3)
#define ASL_CURVE		GENMASK(2, 0)

static u32 asl_period_ns(const struct asl_chip *chip)
{
	return NSEC_PER_SEC / (chip->mtp.loaded[ASL_MTP_SYSTEM] & ASL_FAST_PWM ? 488 : 244);
}

/* At^3 + Bt^2 + Ct + D, with t = position / 256 */
static int asl_curve_level(const struct asl_chip *chip, const struct asl_sequence *sequence)
{
	unsigned int curve = FIELD_GET(ASL_CURVE, sequence->curve);
	const u16 *words = &chip->mtp.loaded[ASL_MTP_CURVES + ASL_COEFFICIENTS * curve];
	u8 position = sequence->start;
	s64 sum = 0, scale = 1;

	for (int i = 0; i < ASL_COEFFICIENTS; i++) {
		sum = sum * position + sign_extend32(words[i], ASL_COEFFICIENT_SIGN) * scale;
		scale *= ASL_POSITIONS;
	}

	return clamp_t(s64, div_s64(sum, ASL_POSITIONS * ASL_POSITIONS), 0, ASL_FULL);
}

static struct asl_sequence asl_programmed(const struct asl_chip *chip, unsigned int output)
{
	const u8 *regs = &chip->regs[output * sizeof(struct asl_sequence)];

	return (struct asl_sequence){ regs[0], regs[1], regs[2], regs[3] };
}

/*
 * Once a sequence's delay is over: if START began it, sets the duty to the curve's
 * value; and if it is at its stop position, moves on to the sequence that waits, if
 * any.
 */
static void asl_settle(struct asl_chip *chip, unsigned int output)
{
	struct asl_channel *channel = &chip->channels[output];
	struct asl_sequence *sequence = &channel->sequence;

	while (channel->playing && !sequence->delay) {
		bool dark = chip->asl->option[ASL_HOLD_IS_DARK] &&
			    sequence->start == sequence->stop;

		if (channel->absolute)
			channel->level = dark ? 0 : asl_curve_level(chip, sequence);
		channel->absolute = false;
		if (sequence->start != sequence->stop)
			return;

		if (channel->has_next) {
			*sequence = channel->next;
			channel->has_next = false;
		} else if (channel->start_due) {
			*sequence = asl_programmed(chip, output);
			channel->start_due = false;
			channel->absolute = true;
		} else {
			channel->playing = false;
		}
	}
}

/* One PWM period. The duty changes by the curve's rise, from wherever it is (section 8.4). */
static void asl_step(const struct asl_chip *chip, struct asl_channel *channel)
{
	struct asl_sequence *sequence = &channel->sequence;
	u8 shift = chip->asl->option[ASL_SHIFT_REVERSED] ? ~sequence->curve : sequence->curve;
	int stride = BIT(FIELD_GET(ASL_SHIFT, shift));
	int offset;

	if (sequence->delay) {
		sequence->delay--;
		return;
	}

	offset = (int)channel->level - asl_curve_level(chip, sequence);
	sequence->start += clamp(sequence->stop - sequence->start, -stride, stride);
	channel->level = clamp(asl_curve_level(chip, sequence) + offset, 0, ASL_FULL);
}

static void asl_halt(struct asl_channel *channel)
{
	channel->playing = false;
	channel->has_next = false;
	channel->start_due = false;
}

static void asl_play(struct asl_chip *chip, unsigned int output, bool absolute)
{
	struct asl_channel *channel = &chip->channels[output];

	asl_halt(channel);
	channel->playing = true;
	channel->absolute = absolute;
	channel->sequence = asl_programmed(chip, output);
	channel->tick = chip->asl->now + asl_period_ns(chip);
	asl_settle(chip, output);
}

static void asl_take_duty(struct asl_chip *chip, unsigned int output)
{
	u16 duty = get_unaligned_le16(&chip->regs[output * sizeof(duty)]);

	chip->channels[output].level = FIELD_GET(ASL_DUTY, duty) * ASL_STEP;
}

static void asl_start(struct asl_chip *chip, unsigned int output)
{
	struct asl_channel *channel = &chip->channels[output];

	channel->started = true;
	channel->forced = false;

	if (!chip->smart)
		asl_take_duty(chip, output);
	else if (channel->playing && !(asl_programmed(chip, output).curve & ASL_NOW))
		channel->start_due = true;
	else
		asl_play(chip, output, true);
}

static void asl_force(struct asl_channel *channel, bool on)
{
	asl_halt(channel);
	channel->forced = true;
	channel->level = on ? ASL_FULL : 0;
}

static void asl_immediate_off(struct asl_chip *chip, unsigned int output)
{
	asl_force(&chip->channels[output], false);
	if (chip->asl->option[ASL_OFF_CLEARS_DUTIES] && !chip->smart)
		put_unaligned_le16(0, &chip->regs[output * sizeof(u16)]);
}

static void asl_curve_written(struct asl_chip *chip, unsigned int output)
{
	struct asl_sequence sequence = asl_programmed(chip, output);
	struct asl_channel *channel = &chip->channels[output];

	if (channel->forced)
		return;

	if ((sequence.curve & ASL_NOW) && channel->started) {
		asl_play(chip, output, false);
	} else if ((sequence.curve & ASL_AUTO) && channel->playing) {
		channel->next = sequence;
		channel->has_next = true;
	} else if (sequence.curve & ASL_AUTO) {
		asl_play(chip, output, false);
	}
}

/* Acts on a write to a channel, immediate-off or START register. */
void asl_pwm_written(struct asl_chip *chip, unsigned int reg)
{
	unsigned long mask = chip->regs[reg] << reg % 2 * BITS_PER_BYTE;
	unsigned int output;

	if (reg >= ASL_START) {
		for_each_set_bit(output, &mask, ASL_OUTPUTS)
			asl_start(chip, output);
	} else if (reg >= ASL_IMMOFF) {
		for_each_set_bit(output, &mask, ASL_OUTPUTS)
			asl_immediate_off(chip, output);
	} else if (chip->smart) {
		if (!(reg % sizeof(struct asl_sequence)))
			asl_curve_written(chip, reg / sizeof(struct asl_sequence));
	} else if (chip->asl->option[ASL_DUTY_AT_ONCE] && !chip->channels[reg / 2].forced) {
		asl_take_duty(chip, reg / 2);
	}
}

void asl_pwm_reset(struct asl_chip *chip)
{
	memset(chip->channels, 0, sizeof(chip->channels));

	for (unsigned int output = 0; chip->smart && output < ASL_OUTPUTS; output++)
		chip->regs[output * sizeof(struct asl_sequence) +
			   offsetof(struct asl_sequence, stop)] = U8_MAX;
}

void asl_pwm_limp(struct asl_chip *chip)
{
	for (unsigned int output = 0; output < ASL_OUTPUTS; output++) {
		u16 block = chip->mtp.loaded[ASL_MTP_BLOCKS + output / ASL_BLOCK_OUTPUTS];

		asl_force(&chip->channels[output],
			  FIELD_GET(ASL_LIMP_ON, block) & BIT(output % ASL_BLOCK_OUTPUTS));
	}
}

/* Sequences stand still during sleep. */
void asl_pwm_resume(struct asl_chip *chip)
{
	for (unsigned int output = 0; output < ASL_OUTPUTS; output++)
		chip->channels[output].tick = chip->asl->now + asl_period_ns(chip);
}

/* Plays the PWM periods that have ended, and returns when the next one does. */
ktime_t asl_pwm_advance(struct asl_chip *chip)
{
	ktime_t next = KTIME_MAX;

	for (unsigned int output = 0; output < ASL_OUTPUTS; output++) {
		struct asl_channel *channel = &chip->channels[output];

		while (channel->playing && channel->tick <= chip->asl->now) {
			channel->tick += asl_period_ns(chip);
			asl_step(chip, channel);
			asl_settle(chip, output);
		}
		if (channel->playing)
			next = min(next, channel->tick);
	}

	return next;
}

static u32 asl_binned_level(const struct asl_chip *chip, unsigned int output)
{
	u16 word = chip->mtp.loaded[ASL_MTP_BINNING + output / ASL_BLOCK_OUTPUTS];
	const struct asl_channel *channel = &chip->channels[output];
	u32 cut, level;

	if (channel->forced || (chip->regs[ASL_LHM] & ASL_BYPASS_BINNING))
		return channel->level;

	cut = word >> output % ASL_BLOCK_OUTPUTS * ASL_BINNING_BITS;
	cut &= GENMASK(ASL_BINNING_BITS - 1, 0);
	level = channel->level * (ASL_BINNING_UNITY - cut) / ASL_BINNING_UNITY;

	return chip->smart ? level : round_down(level, ASL_STEP);
}

u16 asl_pwm_feedback(const struct asl_chip *chip, unsigned int output)
{
	return DIV_ROUND_CLOSEST(asl_binned_level(chip, output), ASL_STEP);
}

/* Without the charge pump, nothing can close the highest one or two switches of a string. */
static bool asl_switch_works(const struct asl_chip *chip, unsigned int output)
{
	unsigned int block = output / ASL_BLOCK_OUTPUTS;
	const u16 *mtp = chip->mtp.loaded;

	if (!asl_awake(chip))
		return false;
	if (!chip->world.pump_failed || !(mtp[ASL_MTP_BINNING + block] & ASL_TOP_BLOCK))
		return true;

	return output % ASL_BLOCK_OUTPUTS <
	       (mtp[ASL_MTP_BLOCKS + block] & ASL_HIGH_OPEN_LEVEL ? 2 : 1);
}

/* The share of the time for which current is sent through the LED */
static u32 asl_switch_level(const struct asl_chip *chip, unsigned int output)
{
	if (!asl_supplied(chip->asl))
		return 0;
	if (!asl_switch_works(chip, output))
		return ASL_FULL;

	return chip->open_flags & BIT(output) ? 0 : asl_binned_level(chip, output);
}

/* The flags in which the comparators would report this LED, or NULL if they see no fault */
static u16 *asl_fault_flags(struct asl_chip *chip, unsigned int output, u64 level)
{
	u64 blanking_ns = ASL_BLANKING_NS;

	if (!level || !asl_awake(chip))
		return NULL;
	if (chip->world.open & BIT(output))
		return &chip->open_flags;

	if (chip->mtp.loaded[ASL_MTP_SYSTEM] & ASL_LONG_BLANKING)
		blanking_ns *= 2;
	if (level * asl_period_ns(chip) <= blanking_ns * ASL_FULL)
		return NULL;

	return chip->world.shorted & BIT(output) ? &chip->short_flags : NULL;
}

/* A fault shows only during a pulse, and the next pulse can be a whole period away. */
static ktime_t asl_watch_led(struct asl_chip *chip, unsigned int output, u32 level)
{
	struct asl_channel *channel = &chip->channels[output];
	u16 *flags = asl_fault_flags(chip, output, level);

	if (flags && !(*flags & BIT(output))) {
		if (!channel->flag_at)
			channel->flag_at = chip->asl->now + asl_period_ns(chip);
		if (chip->asl->now < channel->flag_at)
			return channel->flag_at;

		*flags |= BIT(output);
	}
	channel->flag_at = 0;

	return KTIME_MAX;
}

/* Shows the outputs, and returns when the next LED fault will be flagged. */
ktime_t asl_pwm_drive(struct asl_chip *chip)
{
	ktime_t next = KTIME_MAX;

	for (unsigned int output = 0; output < ASL_OUTPUTS; output++) {
		u64 level = asl_switch_level(chip, output);
		ktime_t flag_at = asl_watch_led(chip, output, level);

		next = min(next, flag_at);
		if (chip->world.open & BIT(output))
			level = 0;

		emu_model_set_output(&chip->asl->model, ASL_OUTPUTS * chip->address + output,
				     ASL_LED_UA, DIV_ROUND_CLOSEST_ULL(level * 1000000, ASL_FULL));
	}

	return next;
}
