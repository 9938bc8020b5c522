// SPDX-License-Identifier: GPL-2.0-only
/*
 * Direct ASL5xxx parts: duties.
 *
 * Duties are written first and started afterwards, so that a whole frame appears
 * at once. If a write is lost, the start shows what the register held. So both
 * bytes of a duty always share a frame, and no old duty is left in a register.
 */

#include <linux/minmax.h>
#include <linux/string.h>

#include "asl5xxx.h"

/*
 * Plan one channel. In a @blackout, when the whole bus is dark, it is switched off and not
 * dimmed to 0. Its old duty is @kept at first, so that a blink needs only an off and a start.
 */
void asl5xxx_direct_plan(struct asl5xxx_chip *chip, unsigned int channel, u16 duty, bool blackout,
			 bool kept)
{
	u16 bit = BIT(channel);

	if (!(blackout && kept && chip->known & bit) &&
	    (!(chip->known & bit) || chip->levels[channel] != duty)) {
		chip->levels[channel] = duty;
		chip->write |= bit;
	}

	if (blackout) {
		chip->may_off |= bit;
		return;
	}

	chip->may_start |= bit;
	if ((chip->write | ~chip->lit) & bit && (duty || !(chip->dark & bit)))
		chip->start |= bit;
}

/* On classic CAN, a frame holds a group of four duties, but only two of any others. */
static int asl5xxx_send_duties(struct asl5xxx_chip *chip, unsigned long channels, bool fd)
{
	unsigned int channel, group, count = 0, most = asl5xxx_most_pairs(fd) / 2;
	struct asl5xxx_link *link = &chip->bus->link;
	u8 pairs[4 * ASL5XXX_CHANNELS];
	unsigned long groups = 0;
	struct canfd_frame frame;
	int ret = 0;

	for_each_set_bit(channel, &channels, ASL5XXX_CHANNELS) {
		u8 *pair = &pairs[4 * count++];

		pair[0] = ASL5XXX_DUTY(channel);
		pair[1] = chip->levels[channel];
		pair[2] = ASL5XXX_DUTY(channel) + 1;
		pair[3] = chip->levels[channel] >> BITS_PER_BYTE;
		groups |= BIT(channel / ASL5XXX_GROUP);
	}

	if (fd || count < hweight_long(groups) * most) {
		for (channel = 0; !ret && channel < count; channel += most)
			ret = asl5xxx_link_write(link, chip->address, &pairs[4 * channel],
						 2 * min(most, count - channel));
		return ret;
	}

	for_each_set_bit(group, &groups, ASL5XXX_CHANNELS / ASL5XXX_GROUP) {
		asl5xxx_duties(&frame, chip->address, group, chip->levels);
		ret = ret ?: asl5xxx_link_send(link, &frame);
	}

	return ret;
}

/*
 * A chip that does not answer may have missed any number of writes, and may begin to
 * hear at any moment. So it gets no start but its own, straight after the duties.
 */
static int asl5xxx_send_blind(struct asl5xxx_chip *chip, bool fd)
{
	u16 channels = chip->write | chip->start;
	int ret = asl5xxx_send_duties(chip, channels, fd);
	struct canfd_frame frame;

	if (!ret && chip->stale)
		ret = asl5xxx_send_duties(chip, channels, fd);

	asl5xxx_channels(&frame, ASL5XXX_START, chip->address, chip->start);
	if (!ret && chip->start)
		ret = asl5xxx_link_send(&chip->bus->link, &frame);

	chip->write = 0;
	chip->start = 0;
	chip->may_start = 0;

	return ret;
}

/* The duties, if all chips now have the same and one CAN FD broadcast is shorter; else NULL */
static const u16 *asl5xxx_common_duties(struct asl5xxx *bus)
{
	struct asl5xxx_chip *chip, *first = list_first_entry(&bus->chips, typeof(*first), list);
	unsigned int bytes = 0;

	list_for_each_entry(chip, &bus->chips, list) {
		if (chip->smart || !chip->answering ||
		    memcmp(chip->levels, first->levels, sizeof(chip->levels)))
			return NULL;

		bytes += 4 * hweight16(chip->write) + !!chip->write;
	}

	return bytes > sizeof(first->levels) ? first->levels : NULL;
}

/* Send the planned duties of every direct part, or of the @stale ones alone. */
int asl5xxx_direct_send(struct asl5xxx *bus, bool stale)
{
	bool fd = asl5xxx_link_fd(&bus->link);
	const u16 *common = fd ? asl5xxx_common_duties(bus) : NULL;
	struct asl5xxx_chip *chip;
	struct canfd_frame frame;
	int ret = 0;

	if (common) {
		asl5xxx_all_duties(&frame, common);
		return asl5xxx_link_send(&bus->link, &frame);
	}

	list_for_each_entry(chip, &bus->chips, list) {
		if (ret || chip->smart || (stale && !chip->stale))
			continue;

		if (!chip->answering)
			ret = asl5xxx_send_blind(chip, fd);
		else if (chip->write)
			ret = asl5xxx_send_duties(chip, chip->write, fd);
	}

	return ret;
}
