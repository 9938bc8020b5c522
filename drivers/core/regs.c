// SPDX-License-Identifier: GPL-2.0-only
/* Writing only what changed; see regs.h. */

#include <linux/export.h>

#include "regs.h"

void ledarray_regs_init(struct ledarray_regs *regs, struct regmap *map)
{
	regs->map = map;
	regs->max_burst = 1;
	regs->max_read = 1;
	if (regmap_can_raw_write(map)) {
		regs->max_burst = regmap_get_raw_write_max(map) ?: LEDARRAY_NUM_REGS;
		regs->max_read = regmap_get_raw_read_max(map) ?: LEDARRAY_NUM_REGS;
	}
}
EXPORT_SYMBOL_GPL(ledarray_regs_init);

static void ledarray_regs_send_queue(struct ledarray_regs *regs)
{
	if (regs->queued && !regs->error)
		regs->error = regmap_multi_reg_write(regs->map, regs->queue, regs->queued);

	regs->queued = 0;
}

static void ledarray_regs_enqueue(struct ledarray_regs *regs)
{
	unsigned int reg;

	for_each_set_bit(reg, regs->dirty, LEDARRAY_NUM_REGS) {
		if (regs->queued == LEDARRAY_REGS_QUEUE)
			ledarray_regs_send_queue(regs);

		regs->queue[regs->queued].reg = reg;
		regs->queue[regs->queued++].def = regs->value[reg];
	}
}

static void ledarray_regs_send_bursts(struct ledarray_regs *regs)
{
	unsigned int reg;

	ledarray_plan_bursts(&regs->plan, regs->dirty, regs->known, regs->max_burst);

	for_each_set_bit(reg, regs->dirty, LEDARRAY_NUM_REGS) {
		unsigned int last = regs->plan.last[reg];

		if (regs->error)
			return;

		regs->error = regmap_raw_write(regs->map, reg, &regs->value[reg], last - reg + 1);
		reg = last;
	}
}

/* What was set so far reaches the chip before what is set next. */
void ledarray_regs_barrier(struct ledarray_regs *regs)
{
	unsigned int reg;

	if (!ledarray_regs_pending(regs))
		return;

	for_each_set_bit(reg, regs->dirty, LEDARRAY_NUM_REGS) {
		regs->value[reg] = regs->staged[reg];
		__set_bit(reg, regs->known);
	}

	if (regs->max_burst == 1)
		ledarray_regs_enqueue(regs);
	else
		ledarray_regs_send_bursts(regs);

	bitmap_zero(regs->dirty, LEDARRAY_NUM_REGS);
	regs->num_dirty = 0;
}
EXPORT_SYMBOL_GPL(ledarray_regs_barrier);

/*
 * Write a command register, even with the value that it last had. It is left unknown, so
 * that no later burst rewrites it to bridge a gap.
 */
void ledarray_regs_strobe(struct ledarray_regs *regs, u8 reg, u8 value)
{
	ledarray_regs_barrier(regs);
	ledarray_regs_forget(regs, reg);
	ledarray_regs_set(regs, reg, value);
	ledarray_regs_barrier(regs);
	ledarray_regs_forget(regs, reg);
}
EXPORT_SYMBOL_GPL(ledarray_regs_strobe);

int ledarray_regs_commit(struct ledarray_regs *regs)
{
	int ret;

	ledarray_regs_barrier(regs);
	ledarray_regs_send_queue(regs);

	ret = regs->error;
	regs->error = 0;
	if (ret)
		ledarray_regs_forget_all(regs);

	return ret;
}
EXPORT_SYMBOL_GPL(ledarray_regs_commit);

/* Commit, then read status registers. */
int ledarray_regs_read(struct ledarray_regs *regs, u8 reg, u8 *values, unsigned int count)
{
	int ret = ledarray_regs_commit(regs);
	unsigned int i;

	for (i = 0; !ret && i < count; i += regs->max_read)
		ret = regmap_bulk_read(regs->map, reg + i, values + i,
				       min(count - i, regs->max_read));
	if (ret)
		ledarray_regs_forget_all(regs);

	return ret;
}
EXPORT_SYMBOL_GPL(ledarray_regs_read);

/* Commit, then read registers that keep their value, so that they are known. */
int ledarray_regs_learn(struct ledarray_regs *regs, u8 reg, unsigned int count)
{
	int ret;

	ret = ledarray_regs_read(regs, reg, &regs->value[reg], count);
	if (!ret)
		bitmap_set(regs->known, reg, count);

	return ret;
}
EXPORT_SYMBOL_GPL(ledarray_regs_learn);
