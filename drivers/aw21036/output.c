// SPDX-License-Identifier: GPL-2.0-only
/*
 * Awinic AW21036: from the target to register writes.
 *
 * An output is BR (its duty, which changes at UPDATE) times COL (its current,
 * which changes at once). An LED with a group to itself has its brightness in
 * BR and its colour in COL. Any other level, a frame's too, is all in BR, so
 * that the whole frame appears at one UPDATE.
 */

#include <linux/delay.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "../core/level.h"
#include "aw21036.h"

#define AW21036_ENABLE_US	200

static void aw21036_set_cols(struct aw21036 *aw, const struct aw21036_image *image, u64 channels)
{
	for (; channels; channels &= channels - 1) {
		unsigned int channel = __ffs64(channels);

		ledarray_regs_set(&aw->regs, AW21036_COL(channel), image->col[channel]);
	}
}

/* The engine's members keep their own colours; those in group mode share one. */
static void aw21036_set_members(struct aw21036 *aw, unsigned long members)
{
	ledarray_regs_set(&aw->regs, AW21036_GCFG0, members);
	ledarray_regs_set(&aw->regs, AW21036_GCFG1,
			  members >> BITS_PER_BYTE | (aw->breathing ? AW21036_GCOLDIS : 0));
	ledarray_regs_barrier(&aw->regs);
}

/* Whether a channel's COL may be written before its duty changes, without a flash */
static bool aw21036_col_first(const struct aw21036 *aw, const struct aw21036_image *image,
			      unsigned int channel)
{
	const struct ledarray_regs *regs = &aw->regs;
	u8 reg = aw21036_br_reg(aw, channel);

	/* The engine's duty is that of its brightest member. */
	if (aw->breathing && aw21036_members(aw) & BIT(channel / LEDARRAY_TRIPLE))
		return image->col[channel] < regs->value[AW21036_COL(channel)];

	return ledarray_regs_known(regs, reg) && image->br[channel] >= regs->value[reg];
}

/* Whether a group's own registers hold what @image has for it */
static bool aw21036_holds_group(const struct aw21036 *aw, const struct aw21036_image *image,
				unsigned int g)
{
	const struct ledarray_regs *regs = &aw->regs;
	unsigned int first = g * LEDARRAY_TRIPLE;

	return ledarray_regs_holds_three(regs, AW21036_COL(first), &image->col[first]) &&
	       (aw->rgb ? ledarray_regs_holds(regs, AW21036_BR(g), image->br[first]) :
			  ledarray_regs_holds_three(regs, AW21036_BR(first), &image->br[first]));
}

/* To avoid a flash, each COL changes while the lower of its old and new duties shows. */
static void aw21036_set_levels(struct aw21036 *aw, const struct aw21036_image *image)
{
	const struct aw21036_engine *engine = &image->engine;
	struct ledarray_regs *regs = &aw->regs;
	u64 own = 0, first = 0;
	unsigned int channel, g;

	for (g = 0; g < AW21036_GROUPS; g++) {
		if (image->grouped & BIT(g) || aw21036_holds_group(aw, image, g))
			continue;

		for (channel = g * LEDARRAY_TRIPLE; channel / LEDARRAY_TRIPLE == g; channel++) {
			own |= BIT_ULL(channel);
			if (aw21036_col_first(aw, image, channel))
				first |= BIT_ULL(channel);

			ledarray_regs_set(regs, aw21036_br_reg(aw, channel), image->br[channel]);
		}
	}

	if (ledarray_regs_pending(regs)) {
		aw21036_set_cols(aw, image, first);
		ledarray_regs_strobe(regs, AW21036_UPDATE, 0);
	}

	/*
	 * A member's COL is scaled down by its share of the engine's peak. So before any
	 * COL rises, those that are leaving must be out, and a lower peak must be in.
	 */
	if (aw->breathing) {
		aw21036_set_members(aw, aw21036_members(aw) & engine->members);
		if (engine->members && engine->breath.high < regs->value[AW21036_FADEH])
			ledarray_regs_set(regs, AW21036_FADEH, engine->breath.high);
		aw21036_latch(aw);
	}

	aw21036_set_cols(aw, image, own);
	ledarray_regs_barrier(regs);
}

/* Groups leave before the shared registers change, and join after. */
static void aw21036_set_shared(struct aw21036 *aw, const struct aw21036_image *image)
{
	unsigned long staying, members = image->engine.members | image->grouped;
	bool breathing = image->engine.members;
	struct ledarray_regs *regs = &aw->regs;
	unsigned int i;

	/* This also sets GCOLDIS before any join, or they would show the shared colour first. */
	staying = breathing == aw->breathing ? members & aw21036_members(aw) : 0;
	aw->breathing = breathing;
	aw21036_set_members(aw, staying);

	if (breathing)
		aw21036_set_engine(aw, &image->engine);
	else
		ledarray_regs_set(regs, AW21036_PATCFG, 0);

	if (image->grouped) {
		const struct ledarray_triple *group = &image->group[__ffs(image->grouped)];

		ledarray_regs_set(regs, AW21036_FADEL, group->brightness);
		for (i = 0; i < LEDARRAY_TRIPLE; i++)
			ledarray_regs_set(regs, AW21036_GCOL(i), group->color[i]);
		aw21036_latch(aw);
	}

	aw21036_set_members(aw, members);
}

static void aw21036_set_gcc(struct aw21036 *aw, u8 gcc)
{
	ledarray_regs_set(&aw->regs, AW21036_GCCR, gcc);
	ledarray_regs_barrier(&aw->regs);
	aw->gcc = min(aw->gcc, gcc);
}

/* Auto power save looks only at BR, so it would switch off a group or the engine. */
static int aw21036_set_gcr(struct aw21036 *aw, bool enable, bool may_save)
{
	u8 gcr = aw->options.gcr & (may_save ? U8_MAX : ~AW21036_APSE);
	bool was_enabled = aw21036_enabled(aw);
	int ret;

	enable &= !aw->tripped;
	ledarray_regs_set(&aw->regs, AW21036_GCR, gcr | (enable ? AW21036_CHIPEN : 0));
	if (!enable || was_enabled)
		return 0;

	ret = ledarray_regs_commit(&aw->regs);
	fsleep(AW21036_ENABLE_US);
	aw->started = 0;

	return ret;
}

/* Scale each LED's colour to its own limit. No colour that is on may round to 0. */
static void aw21036_limit(struct aw21036 *aw, struct aw21036_image *image)
{
	unsigned int channel;

	for (channel = 0; channel < AW21036_CHANNELS; channel++) {
		struct ledarray_triple *group = &image->group[channel / LEDARRAY_TRIPLE];
		u8 *color = &group->color[channel % LEDARRAY_TRIPLE];

		image->top[channel] = aw21036_top(aw, channel, image->gcc);
		if (group->led && *color)
			*color = ledarray_rescale(*color, U8_MAX, image->top[channel]) ?: 1;
	}
}

/* Fill in BR and COL. Returns the groups in which a wired channel has a level of its own. */
static unsigned long aw21036_plan_channels(struct aw21036_image *image)
{
	unsigned long mixed = 0;
	unsigned int g, i;

	for (g = 0; g < AW21036_GROUPS; g++) {
		const struct ledarray_triple *group = &image->group[g];
		unsigned int first = g * LEDARRAY_TRIPLE;

		if (group->led) {
			memset(&image->br[first], group->brightness, LEDARRAY_TRIPLE);
			memcpy(&image->col[first], group->color, LEDARRAY_TRIPLE);
			continue;
		}

		memcpy(&image->br[first], group->color, LEDARRAY_TRIPLE);
		for (i = 0; i < LEDARRAY_TRIPLE; i++)
			image->col[first + i] = group->wired & BIT(i) ? image->top[first + i] : 0;
		if (group->wired)
			mixed |= BIT(g);
	}

	return mixed;
}

static bool aw21036_one_br_a_group(const struct aw21036_image *image)
{
	unsigned int channel;

	for (channel = 0; channel < AW21036_CHANNELS; channel++)
		if (image->br[channel] != image->br[rounddown(channel, LEDARRAY_TRIPLE)])
			return false;

	return true;
}

static void aw21036_plan(struct aw21036 *aw, const struct ledarray_target *target,
			 struct aw21036_image *image)
{
	unsigned long mixed, kept = 0;
	struct ledarray *la = &aw->la;
	unsigned int channel, g;

	image->gcc = aw->boot.gcc ?: U8_MAX;
	if (la->resistor_ohms)
		image->gcc = aw21036_gcc_at_most(la->resistor_ohms, target->current_ua);

	for (g = 0; ledarray_next_touched(target, LEDARRAY_TRIPLE, &g); g++)
		ledarray_get_triple(target, g * LEDARRAY_TRIPLE, &aw->wanted[g]);
	memcpy(image->group, aw->wanted, sizeof(image->group));

	memset(image->top, U8_MAX, sizeof(image->top));
	if (la->per_led_current)
		aw21036_limit(aw, image);

	image->engine.members = 0;
	if (target->playable)
		aw21036_plan_engine(aw, target, &image->engine, image->group);

	mixed = aw21036_plan_channels(image);
	if (aw->boot.gcc)
		kept = aw21036_keep(aw, target, image);

	/* Those that leave the engine go by way of their own registers, so as not to flicker. */
	image->grouped = 0;
	if (!image->engine.members && !aw->breathing)
		image->grouped = ledarray_most_alike(image->group, AW21036_GROUPS) & ~kept;

	/* Changing mode takes a moment's darkness, so RGB mode returns only in standby. */
	image->rgb = (aw->rgb || target->standby) &&
		     (kept ? aw21036_one_br_a_group(image) : !mixed);

	for (channel = 0; !image->rgb && channel < AW21036_CHANNELS; channel++)
		if (!(aw->wanted[channel / LEDARRAY_TRIPLE].wired & BIT(channel % LEDARRAY_TRIPLE)))
			image->br[channel] = 0;
}

int aw21036_update(struct ledarray *la, const struct ledarray_target *target)
{
	struct aw21036 *aw = to_aw21036(la);
	struct ledarray_regs *regs = &aw->regs;
	struct aw21036_image image;
	unsigned int channel;
	bool lost;
	int ret;

	if (aw->resting && !target->standby) {
		ret = aw21036_check(la);
		if (ret)
			return ret;
	}
	aw->resting = target->standby;

	aw21036_plan(aw, target, &image);

	/*
	 * The current falls before the levels change, and rises after. It falls to
	 * nothing if no order of writes is safe: a change of mode gives each BR to other
	 * outputs, and after an error any group may be following the shared registers.
	 */
	lost = aw->shared && !ledarray_regs_known(regs, AW21036_GCFG0);
	aw21036_set_gcc(aw, image.rgb == aw->rgb && !lost ? min(aw->gcc, image.gcc) : 0);
	aw->shared |= image.engine.members || image.grouped;
	aw->rgb = image.rgb;
	ledarray_regs_set(regs, AW21036_GCR2, aw->rgb ? AW21036_RGBMD : 0);
	aw21036_set_options(aw);
	ledarray_regs_barrier(regs);

	ret = aw21036_set_gcr(aw, !target->standby, !image.engine.members && !image.grouped);
	if (ret)
		return ret;
	ledarray_regs_barrier(regs);

	aw21036_set_levels(aw, &image);
	aw21036_set_shared(aw, &image);
	aw21036_set_gcc(aw, image.gcc);

	ret = ledarray_regs_commit(regs);
	if (ret)
		return ret;

	aw->gcc = image.gcc;
	aw->shared = image.engine.members || image.grouped;
	for (channel = 0; image.engine.members && channel < AW21036_CHANNELS; channel++)
		if (image.engine.members & BIT(channel / LEDARRAY_TRIPLE) &&
		    ledarray_wired(la, channel))
			ledarray_chip_plays(la, channel);

	return 0;
}

/* Enable the chip for a diagnosis. One that heat or low voltage keeps off would find nothing. */
int aw21036_wake(struct aw21036 *aw)
{
	int ret;

	ret = aw21036_set_gcr(aw, true, false) ?: ledarray_regs_learn(&aw->regs, AW21036_GCR, 1);
	if (ret)
		return ret;

	return aw21036_enabled(aw) ? 0 : -EBUSY;
}

/* Turn the wired ones of @channels fully on at @gcc. The engine runs on, with no members. */
int aw21036_show_test(struct aw21036 *aw, u8 gcc, u64 channels)
{
	struct ledarray_regs *regs = &aw->regs;
	unsigned int i;

	aw21036_set_gcc(aw, gcc);
	aw21036_set_members(aw, 0);
	for (i = 0; i < AW21036_CHANNELS; i++)
		ledarray_regs_set(regs, AW21036_COL(i),
				  channels & BIT_ULL(i) && ledarray_wired(&aw->la, i) ? U8_MAX : 0);
	for (i = 0; i < LEDARRAY_TRIPLE; i++)
		ledarray_regs_set(regs, AW21036_WB(i), U8_MAX);
	ledarray_regs_barrier(regs);

	ledarray_regs_set(regs, AW21036_SSCR, AW21036_PWMDIS);

	return ledarray_regs_commit(regs);
}
