// SPDX-License-Identifier: GPL-2.0-only
/* ASL5xxx: what a chip's channel registers are known to hold, and writing them as pairs. */

#include <linux/minmax.h>
#include <linux/string.h>

#include "asl5xxx.h"

/* Assume nothing about a chip. It may even be another one, with another key. */
void asl5xxx_forget(struct asl5xxx_chip *chip)
{
	chip->known = 0;
	chip->doubted = 0;
	chip->lit = 0;
	chip->dark = 0;
	chip->num_pairs = 0;
	chip->key_proven = false;
	memset(chip->players, 0, sizeof(chip->players));
}

/* Have a later health check read these registers back, or repeat these commands. */
void asl5xxx_doubt(struct asl5xxx_chip *chip, u64 bits)
{
	chip->doubted |= bits;
	chip->recent |= bits;
	if (bits)
		chip->written_at = ktime_get();
}

/* Have a channel register written, after those set before it. */
void asl5xxx_set(struct asl5xxx_chip *chip, u8 reg, u8 value, bool always)
{
	if (!always && chip->known & BIT_ULL(reg) && chip->regs[reg] == value)
		return;

	chip->regs[reg] = value;
	chip->known |= BIT_ULL(reg);
	asl5xxx_doubt(chip, BIT_ULL(reg));
	chip->pairs[2 * chip->num_pairs] = reg;
	chip->pairs[2 * chip->num_pairs++ + 1] = value;
}

int asl5xxx_send_pairs(struct asl5xxx_chip *chip)
{
	struct asl5xxx_link *link = &chip->bus->link;
	bool fd = asl5xxx_link_fd(link);
	unsigned int i, most = asl5xxx_most_pairs(fd);
	struct canfd_frame frame;
	int ret = 0;

	for (i = 0; !ret && i < chip->num_pairs; i += most) {
		asl5xxx_write(&frame, chip->address, fd, &chip->pairs[2 * i],
			      min(most, chip->num_pairs - i));
		ret = asl5xxx_link_send(link, &frame);
	}

	chip->num_pairs = 0;

	return ret;
}
