// SPDX-License-Identifier: GPL-2.0-only
/* Diodes AL5887Q and AL58818Q: from the target to register writes. */

#include <linux/delay.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "al5887.h"

/* A chip that keeps resetting as it is enabled is left to the core's retry. */
#define AL5887_ENABLE_TRIES	2

/*
 * Brightness registers come first in the map, so a new brightness briefly meets
 * the old colours. It must wait if that would be brighter than both the old
 * state and the new, and could pass an LED's cap.
 */
static bool al5887_would_flash(const struct ledarray_regs *regs, u8 brightness_reg, u8 color_reg,
			       const struct ledarray_triple *module)
{
	unsigned int i;

	/* An LED's own brightness is within its cap whatever the colours are. */
	if (!ledarray_regs_known(regs, brightness_reg))
		return !module->led;

	if (module->brightness <= regs->value[brightness_reg])
		return false;

	for (i = 0; i < AL5887_MODULE_SIZE; i++)
		if (module->color[i] < regs->value[color_reg + i])
			return true;

	return false;
}

static void al5887_set_module(struct ledarray_regs *regs, u8 brightness_reg, u8 color_reg,
			      const struct ledarray_triple *module)
{
	unsigned int i;

	if (!al5887_would_flash(regs, brightness_reg, color_reg, module))
		ledarray_regs_set(regs, brightness_reg, module->brightness);

	for (i = 0; i < AL5887_MODULE_SIZE; i++)
		ledarray_regs_set(regs, color_reg + i, module->color[i]);
}

static void al5887_set_members(struct al5887 *al, unsigned long members)
{
	ledarray_regs_set(&al->regs, AL5887_BANK_MEMBERS, members);
	ledarray_regs_set(&al->regs, AL5887_BANK_MEMBERS + 1, members >> BITS_PER_BYTE);
	ledarray_regs_barrier(&al->regs);
}

/* The modules whose own registers may not hold what @image has for them */
static unsigned long al5887_differing(const struct ledarray_regs *regs,
				      const struct al5887_image *image)
{
	unsigned long modules = 0;
	unsigned int m;

	for (m = 0; m < AL5887_MODULES; m++)
		if (!ledarray_regs_holds(regs, AL5887_BRIGHTNESS(m), image->module[m].brightness) ||
		    !ledarray_regs_holds_three(regs, AL5887_COLOR(m), image->module[m].color))
			modules |= BIT(m);

	return modules;
}

/* Modules leave the bank once their own registers are ready, and join once the bank's are. */
static void al5887_set_levels(struct al5887 *al, const struct al5887_image *image)
{
	struct ledarray_regs *regs = &al->regs;
	unsigned long own = al5887_differing(regs, image) & al->variant->module_set & ~image->bank;
	unsigned int m;

	for_each_set_bit(m, &own, AL5887_MODULES)
		al5887_set_module(regs, AL5887_BRIGHTNESS(m), AL5887_COLOR(m), &image->module[m]);
	ledarray_regs_barrier(regs);

	/* The brightnesses that had to wait */
	for_each_set_bit(m, &own, AL5887_MODULES)
		ledarray_regs_set(regs, AL5887_BRIGHTNESS(m), image->module[m].brightness);
	ledarray_regs_barrier(regs);

	al->bank &= image->bank;
	al5887_set_members(al, al->bank);
	if (!image->bank)
		return;

	m = __ffs(image->bank);
	al5887_set_module(regs, AL5887_BANK_BRIGHTNESS, AL5887_BANK_COLOR, &image->module[m]);
	ledarray_regs_barrier(regs);
	ledarray_regs_set(regs, AL5887_BANK_BRIGHTNESS, image->module[m].brightness);
	ledarray_regs_barrier(regs);

	al5887_set_members(al, image->bank);
}

/* The gain is in two registers. In this order, it never exceeds both the old and the new. */
static void al5887_set_gain(struct al5887 *al, unsigned int gain)
{
	u8 dimming = al->boot.dimming;
	bool full = al->boot.full;

	/* Some gains can be written in two ways, and to change over would make a dip. */
	if (gain != al->boot.gain)
		dimming = al5887_gain_encode(gain, &full);

	ledarray_regs_set(&al->regs, AL5887_DIMMING, dimming);
	if (full)
		ledarray_regs_barrier(&al->regs);

	ledarray_regs_set(&al->regs, AL5887_CONFIG1, al->config1 |
			  (al->log ? AL5887_LOG_SCALE : 0) | (full ? AL5887_FULL_CURRENT : 0));
	ledarray_regs_barrier(&al->regs);
	al->gain = min(al->gain, gain);
}

/*
 * The current falls before the levels change, and rises only after. Likewise the
 * logarithmic scale, which is the dimmer, comes on before and goes off after.
 */
static void al5887_load(struct al5887 *al, const struct al5887_image *image)
{
	/* Restore the fault masks after a reset or an error. Otherwise only a check sets them. */
	if (!ledarray_regs_known(&al->regs, AL5887_SHORT_MASK0))
		al5887_set_masks(al);

	al->log |= image->log;
	al5887_set_gain(al, min(al->gain, image->gain));
	al5887_set_levels(al, image);
}

/* Returns 1 if the chip has been reset. One that cannot be read gets its current again. */
static int al5887_was_reset(struct al5887 *al)
{
	u8 flags;

	if (!al->write_only)
		return ledarray_regs_read(&al->regs, AL5887_FLAG, &flags, 1) ?:
		       !!(flags & AL5887_FLAG_POR);

	ledarray_regs_barrier(&al->regs);
	ledarray_regs_forget(&al->regs, AL5887_CONFIG1);
	ledarray_regs_forget(&al->regs, AL5887_DIMMING);
	al5887_set_gain(al, al->gain);

	return 0;
}

/*
 * A reset that we have not seen leaves the chip disabled, but at full brightness
 * and its power-on current, with any colours written since. So look for one just
 * before setting Chip_EN, and again before the next colour can be written.
 */
static int al5887_enable(struct al5887 *al, const struct al5887_image *image)
{
	unsigned int i;
	int ret;

	if (al->write_only)
		ledarray_regs_forget_all(&al->regs);

	for (i = 0; i < AL5887_ENABLE_TRIES; i++) {
		al5887_load(al, image);

		ret = al5887_was_reset(al);
		if (!ret) {
			ledarray_regs_set(&al->regs, AL5887_CONFIG0, AL5887_CHIP_EN);
			ret = al5887_was_reset(al);
		}
		if (ret <= 0)
			return ret;

		ret = al5887_check(&al->la);
		if (ret)
			return ret;
	}

	return -EIO;
}

static int al5887_show(struct al5887 *al, const struct al5887_image *image)
{
	int ret = 0;

	if (image->standby)
		ledarray_regs_set(&al->regs, AL5887_CONFIG0, 0);

	if (image->standby || ledarray_regs_holds(&al->regs, AL5887_CONFIG0, AL5887_CHIP_EN))
		al5887_load(al, image);
	else
		ret = al5887_enable(al, image);
	if (ret)
		return ret;

	al->log = image->log;
	al5887_set_gain(al, image->gain);

	ret = ledarray_regs_commit(&al->regs);
	if (ret)
		return ret;

	al->gain = image->gain;
	al->bank = image->bank;
	al5887_note_lit(al, image->lit);

	return 0;
}

static void al5887_take_module(struct al5887 *al, const struct ledarray_target *target,
			       unsigned int first)
{
	unsigned int i, slot = al5887_slot(al->variant->module_set, first);
	struct ledarray_triple *module = &al->wanted[slot / AL5887_MODULE_SIZE];

	ledarray_get_triple(target, first, module);

	al->wanted_lit &= ~GENMASK_ULL(first + AL5887_MODULE_SIZE - 1, first);
	for (i = 0; i < AL5887_MODULE_SIZE; i++)
		if (module->brightness && module->color[i])
			al->wanted_lit |= BIT_ULL(first + i);
}

int al5887_update(struct ledarray *la, const struct ledarray_target *target)
{
	struct al5887_image image = { .gain = AL5887_GAIN_POWER_ON, .standby = target->standby };
	struct al5887 *al = to_al5887(la);
	unsigned int n;

	if (la->resistor_ohms)
		image.gain = al5887_gain_at_most(la->resistor_ohms, target->current_ua);

	/* At a lower current an LED drops less, and may raise a flag that it did not. */
	if (image.gain < al->gain) {
		al->shorts.sound = 0;
		al5887_restart_test(al);
	}

	for (n = 0; ledarray_next_touched(target, AL5887_MODULE_SIZE, &n); n++)
		al5887_take_module(al, target, n * AL5887_MODULE_SIZE);

	memcpy(image.module, al->wanted, sizeof(image.module));
	image.lit = al->wanted_lit;
	image.log = al->wants_log;
	if (al->boot.gain)
		al5887_keep(al, target, &image);

	image.bank = ledarray_most_alike(image.module, AL5887_MODULES);

	return al5887_show(al, &image);
}

/* The chip only tests an output that is on: drive all, at the lowest current. */
static int al5887_show_test(struct al5887 *al)
{
	struct al5887_image image = { .gain = AL5887_GAIN_LOWEST, .log = al->log };
	unsigned int channel;

	for (channel = 0; channel < al->la.num_channels; channel++) {
		unsigned int slot = al5887_slot(al->variant->module_set, channel);
		struct ledarray_triple *module = &image.module[slot / AL5887_MODULE_SIZE];

		module->brightness = U8_MAX;
		module->color[slot % AL5887_MODULE_SIZE] = ledarray_cap(&al->la, channel);
		if (ledarray_wired(&al->la, channel))
			image.lit |= BIT_ULL(channel);
	}

	return al5887_show(al, &image);
}

int al5887_diagnose(struct ledarray *la, const struct ledarray_target *target)
{
	struct al5887 *al = to_al5887(la);
	int ret;

	if (al->write_only)
		return -EOPNOTSUPP;

	al->shorts.suspect = 0;
	al->shorts.doubted = 0;
	al->shorts.on_trial = 0;
	al5887_set_masks(al);

	ret = al5887_show_test(al) ?: al5887_clear(al, AL5887_CLR_FAULT);
	if (ret)
		return ret;

	fsleep(AL5887_DETECT_US);

	return al5887_check(la);
}
