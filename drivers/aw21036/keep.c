// SPDX-License-Identifier: GPL-2.0-only
/*
 * Awinic AW21036: taking over what a boot loader lit.
 *
 * The driver might split a level between duty and current in another way, and could
 * not change over without a dip. So a group keeps the boot loader's registers until
 * its levels change.
 */

#include <linux/minmax.h>

#include "../core/level.h"
#include "aw21036.h"

static void aw21036_learn_channel(struct aw21036 *aw, unsigned int channel)
{
	u8 *br = &aw->boot.br[channel], *col = &aw->boot.col[channel];
	const u8 *value = aw->regs.value;

	*br = value[aw21036_br_reg(aw, channel)];
	*col = value[AW21036_COL(channel)];

	/* A breathing LED is kept at its peak. */
	if (aw21036_members(aw) & BIT(channel / LEDARRAY_TRIPLE)) {
		*br = value[aw->breathing ? AW21036_FADEH : AW21036_FADEL];
		if (!(value[AW21036_GCFG1] & AW21036_GCOLDIS))
			*col = value[AW21036_GCOL(channel % LEDARRAY_TRIPLE)];
	}

	/* The first update clears PWMDIS (forced full duty), so put full duty in BR before that. */
	if (value[AW21036_SSCR] & AW21036_PWMDIS_OF(channel)) {
		*br = U8_MAX;
		ledarray_regs_set(&aw->regs, aw21036_br_reg(aw, channel), U8_MAX);
	}
}

/* Read what a boot loader left lit. */
int aw21036_learn_outputs(struct aw21036 *aw)
{
	struct ledarray_regs *regs = &aw->regs;
	unsigned int channel;
	int ret;

	ret = ledarray_regs_learn(regs, AW21036_GCR, 1 + AW21036_CHANNELS) ?:
	      ledarray_regs_learn(regs, AW21036_COL(0), AW21036_GCCR - AW21036_COL(0) + 1) ?:
	      ledarray_regs_learn(regs, AW21036_SSCR, 1) ?:
	      ledarray_regs_learn(regs, AW21036_GCR2, 1) ?:
	      ledarray_regs_learn(regs, AW21036_WB(0), LEDARRAY_TRIPLE) ?:
	      ledarray_regs_learn(regs, AW21036_PATCFG, 1) ?:
	      ledarray_regs_learn(regs, AW21036_FADEH, AW21036_GCFG1 - AW21036_FADEH + 1);
	if (ret || !aw21036_enabled(aw))
		return ret;

	aw->gcc = regs->value[AW21036_GCCR];
	aw->rgb = regs->value[AW21036_GCR2] & AW21036_RGBMD;
	aw->breathing = regs->value[AW21036_PATCFG] & AW21036_PATEN;

	for (channel = 0; channel < AW21036_CHANNELS; channel++)
		aw21036_learn_channel(aw, channel);

	aw21036_latch(aw);

	/*
	 * BR may read a value that was never latched. Forget one, so that the first
	 * update latches.
	 */
	ledarray_regs_forget(regs, AW21036_BR(0));

	return ledarray_regs_commit(regs);
}

void aw21036_recall(struct ledarray *la, unsigned int channel, u16 *brightness, u16 *color)
{
	struct aw21036 *aw = to_aw21036(la);
	struct aw21036_boot *boot = &aw->boot;
	u8 top, gcc = aw->gcc;
	unsigned int i;

	if (la->resistor_ohms)
		gcc = min(gcc, aw21036_gcc_at_most(la->resistor_ohms, la->ceiling_ua));

	top = aw21036_top(aw, channel, gcc);
	*brightness = gcc ? boot->br[channel] : 0;
	*color = ledarray_rescale(min(boot->col[channel], top), top, U8_MAX);
	if (!*brightness || !*color)
		return;

	boot->gcc = gcc;
	boot->kept = GENMASK(AW21036_GROUPS - 1, 0) & ~aw21036_members(aw);
	if (la->resistor_ohms)
		ledarray_keep_current(la, aw21036_gcc_to_ua(la->resistor_ohms, gcc));

	for (i = 0; i < LEDARRAY_TRIPLE; i++)
		aw->white_balance[i] = min(aw->white_balance[i], aw->regs.value[AW21036_WB(i)]);
}

/* Give a group the boot loader's registers, if they show what is wanted of its lit channels. */
static bool aw21036_keep_group(const struct aw21036 *aw, struct aw21036_image *image,
			       unsigned int first)
{
	const struct aw21036_boot *boot = &aw->boot;
	unsigned int i, end = first + LEDARRAY_TRIPLE;
	bool lit = false;

	for (i = first; i < end; i++) {
		unsigned int wanted = image->br[i] * image->col[i];

		if (wanted && (boot->col[i] > image->top[i] ||
			       !ledarray_rounds_to(boot->br[i] * boot->col[i], wanted)))
			return false;

		lit |= !!wanted;
	}

	/* In RGB mode the dark channels share their BR with the lit ones. */
	for (i = first; lit && i < end; i++) {
		bool dark = !image->br[i] || !image->col[i];

		if (dark && !aw->rgb)
			continue;

		image->br[i] = boot->br[i];
		image->col[i] = dark ? 0 : boot->col[i];
	}

	return lit;
}

/*
 * Put the boot loader's registers into @image for the groups whose levels have not
 * changed, and return those groups. The darkness of a suspend does not count as a change.
 */
unsigned long aw21036_keep(struct aw21036 *aw, const struct ledarray_target *target,
			   struct aw21036_image *image)
{
	struct aw21036_boot *boot = &aw->boot;
	unsigned long kept = boot->kept & ~image->engine.members;
	unsigned int g;

	for_each_set_bit(g, &kept, AW21036_GROUPS)
		if (!aw21036_keep_group(aw, image, g * LEDARRAY_TRIPLE))
			__clear_bit(g, &kept);

	if (target->last)
		return kept;

	/*
	 * With no resistor described, users cannot raise the boot loader's current, so
	 * drop it at the first standby.
	 */
	if (target->standby)
		boot->gcc = 0;
	boot->kept = kept;

	return kept;
}
