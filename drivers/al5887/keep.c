// SPDX-License-Identifier: GPL-2.0-only
/*
 * Diodes AL5887Q and AL58818Q: taking over what a boot loader lit.
 *
 * The driver might split a level between brightness and colour in another way,
 * which on the logarithmic scale gives another light. So a module keeps the boot
 * loader's registers, and the chip its scale, until the module's levels change.
 */

#include <linux/minmax.h>
#include <linux/string.h>

#include "al5887.h"

/* Read what a boot loader left lit. If the chip is dark, Chip_EN is left unknown or clear. */
int al5887_learn_outputs(struct al5887 *al)
{
	unsigned long modules = al->variant->module_set;
	struct ledarray_regs *regs = &al->regs;
	struct al5887_boot *boot = &al->boot;
	const u8 *value = regs->value;
	unsigned int m;
	int ret;

	ret = ledarray_regs_learn(regs, AL5887_CONFIG0, AL5887_BRIGHTNESS(0)) ?:
	      ledarray_regs_learn(regs, AL5887_DIMMING, 1);
	if (ret)
		return ret;

	al->bank = value[AL5887_BANK_MEMBERS + 1] << BITS_PER_BYTE | value[AL5887_BANK_MEMBERS];
	if (value[AL5887_CONFIG1] & AL5887_GLOBAL_OFF)
		ledarray_regs_forget(regs, AL5887_CONFIG0);

	boot->dimming = value[AL5887_DIMMING];
	boot->full = value[AL5887_CONFIG1] & AL5887_FULL_CURRENT;
	boot->log = value[AL5887_CONFIG1] & AL5887_LOG_SCALE;
	al->log = boot->log;
	al->gain = al5887_gain_decode(boot->dimming, boot->full);

	for_each_set_bit(m, &modules, AL5887_MODULES) {
		bool banked = al->bank & BIT(m);

		ret = ledarray_regs_learn(regs, AL5887_BRIGHTNESS(m), 1) ?:
		      ledarray_regs_learn(regs, AL5887_COLOR(m), AL5887_MODULE_SIZE);
		if (ret)
			return ret;

		boot->brightness[m] = value[banked ? AL5887_BANK_BRIGHTNESS : AL5887_BRIGHTNESS(m)];
		memcpy(boot->color[m], &value[banked ? AL5887_BANK_COLOR : AL5887_COLOR(m)],
		       AL5887_MODULE_SIZE);
	}

	return 0;
}

void al5887_recall(struct ledarray *la, unsigned int channel, u16 *brightness, u16 *color)
{
	struct al5887 *al = to_al5887(la);
	unsigned int slot = al5887_slot(al->variant->module_set, channel);
	bool enabled = ledarray_regs_holds(&al->regs, AL5887_CONFIG0, AL5887_CHIP_EN);
	struct al5887_boot *boot = &al->boot;

	*brightness = enabled ? boot->brightness[slot / AL5887_MODULE_SIZE] : 0;
	*color = boot->color[slot / AL5887_MODULE_SIZE][slot % AL5887_MODULE_SIZE];
	if (!*brightness || !*color)
		return;

	boot->kept = al->variant->module_set;
	boot->gain = al->gain;
	if (la->resistor_ohms)
		ledarray_keep_current(la, al5887_gain_to_ua(la->resistor_ohms, boot->gain));
}

/* Give a module the boot loader's factors, if they show what is wanted of its lit channels. */
static bool al5887_keep_module(const struct al5887_boot *boot, unsigned int m,
			       struct ledarray_triple *module)
{
	struct ledarray_triple kept = { .led = module->led, .may_share = module->may_share };
	unsigned int i;

	for (i = 0; i < AL5887_MODULE_SIZE; i++) {
		unsigned int wanted = module->brightness * module->color[i];

		if (!wanted)
			continue;
		if (!ledarray_rounds_to(boot->brightness[m] * boot->color[m][i], wanted))
			return false;

		kept.brightness = boot->brightness[m];
		kept.color[i] = boot->color[m][i];
	}

	if (kept.brightness)
		*module = kept;

	return kept.brightness;
}

/* A cap that was chosen for the logarithmic scale lets more light through on the linear one. */
static bool al5887_may_keep_scale(const struct al5887 *al)
{
	unsigned int channel;

	for (channel = 0; !al->boot.log && channel < al->la.num_channels; channel++)
		if (ledarray_wired(&al->la, channel) && ledarray_cap(&al->la, channel) < U8_MAX)
			return false;

	return true;
}

/*
 * Put the boot loader's registers into @image for the modules whose levels have not
 * changed. The darkness of a suspend does not count as a change.
 */
void al5887_keep(struct al5887 *al, const struct ledarray_target *target,
		 struct al5887_image *image)
{
	struct al5887_boot *boot = &al->boot;
	bool on_the_curve = false;
	unsigned int m;

	/*
	 * With no resistor described, users cannot raise the boot loader's current, so
	 * drop it at the first standby.
	 */
	if (target->standby && !target->last)
		boot->gain = 0;
	if (boot->gain && !al->la.resistor_ohms)
		image->gain = min(image->gain, boot->gain);

	for_each_set_bit(m, &boot->kept, AL5887_MODULES) {
		if (al5887_keep_module(boot, m, &image->module[m]))
			on_the_curve |= boot->brightness[m] < U8_MAX;
		else if (!target->last)
			__clear_bit(m, &boot->kept);
	}

	if (on_the_curve && al5887_may_keep_scale(al))
		image->log = boot->log;
}
