/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Writing only what changed, on a chip with 8-bit registers.
 *
 * A driver states what every register should hold with ledarray_regs_set(),
 * puts ledarray_regs_barrier() where order matters, and ends with
 * ledarray_regs_commit(), which returns the first error. Between barriers,
 * writes go in address order.
 *
 * regmap's own cache cannot serve: it takes a value before the bus has, and has
 * no way to say that a register is unknown.
 */

#ifndef LEDARRAY_REGS_H
#define LEDARRAY_REGS_H

#include <linux/bitmap.h>
#include <linux/i2c.h>
#include <linux/minmax.h>
#include <linux/regmap.h>
#include <linux/types.h>

#include "burst.h"

#define LEDARRAY_REGS_QUEUE	96

/**
 * struct ledarray_regs - a chip's registers, guarded by ledarray_lock()
 * @map: the bus, with no cache
 * @max_burst: the most registers that one write can carry
 * @max_read: the most that one read can
 * @error: the first error since the last commit
 * @value: what each register in @known holds, as of the last barrier
 * @known: the registers whose value is certain. Any error empties it.
 * @staged: what each register in @dirty is to hold
 * @dirty: the registers to write at the next barrier
 * @num_dirty: how many those are
 * @plan: scratch for writing them
 * @queued: entries in @queue
 * @queue: on a bus with no bursts, writes that will go out as one message
 */
struct ledarray_regs {
	struct regmap *map;
	unsigned int max_burst;
	unsigned int max_read;
	int error;
	u8 value[LEDARRAY_NUM_REGS];
	DECLARE_BITMAP(known, LEDARRAY_NUM_REGS);
	u8 staged[LEDARRAY_NUM_REGS];
	DECLARE_BITMAP(dirty, LEDARRAY_NUM_REGS);
	unsigned int num_dirty;
	struct ledarray_plan plan;
	unsigned int queued;
	struct reg_sequence queue[LEDARRAY_REGS_QUEUE];
};

void ledarray_regs_init(struct ledarray_regs *regs, struct regmap *map);
void ledarray_regs_barrier(struct ledarray_regs *regs);
void ledarray_regs_strobe(struct ledarray_regs *regs, u8 reg, u8 value);
int ledarray_regs_commit(struct ledarray_regs *regs);
int ledarray_regs_read(struct ledarray_regs *regs, u8 reg, u8 *values, unsigned int count);
int ledarray_regs_learn(struct ledarray_regs *regs, u8 reg, unsigned int count);

/*
 * After ledarray_regs_init(), for a chip on I2C. A read is a combined message, on
 * which some adapters have a limit that regmap does not look at.
 */
static inline void ledarray_regs_fit_adapter(struct ledarray_regs *regs,
					     const struct i2c_adapter *adapter)
{
	unsigned int most = adapter->quirks ? adapter->quirks->max_comb_2nd_msg_len : 0;

	regs->max_read = min_not_zero(regs->max_read, most);
}

/* Whether the next barrier will write anything */
static inline bool ledarray_regs_pending(const struct ledarray_regs *regs)
{
	return regs->num_dirty;
}

static inline bool ledarray_regs_known(const struct ledarray_regs *regs, u8 reg)
{
	return test_bit(reg, regs->known);
}

/* Whether a register certainly holds @value */
static inline bool ledarray_regs_holds(const struct ledarray_regs *regs, u8 reg, u8 value)
{
	return ledarray_regs_known(regs, reg) && regs->value[reg] == value;
}

/* The same for three registers in a row, such as a colour's */
static inline bool ledarray_regs_holds_three(const struct ledarray_regs *regs, u8 reg,
					     const u8 *values)
{
	return ledarray_regs_holds(regs, reg, values[0]) &&
	       ledarray_regs_holds(regs, reg + 1, values[1]) &&
	       ledarray_regs_holds(regs, reg + 2, values[2]);
}

static inline void ledarray_regs_set(struct ledarray_regs *regs, u8 reg, u8 value)
{
	if (ledarray_regs_holds(regs, reg, value)) {
		regs->num_dirty -= __test_and_clear_bit(reg, regs->dirty);
	} else {
		regs->num_dirty += !__test_and_set_bit(reg, regs->dirty);
		regs->staged[reg] = value;
	}
}

static inline void ledarray_regs_forget(struct ledarray_regs *regs, u8 reg)
{
	__clear_bit(reg, regs->known);
}

static inline void ledarray_regs_forget_all(struct ledarray_regs *regs)
{
	bitmap_zero(regs->known, LEDARRAY_NUM_REGS);
}

#endif /* LEDARRAY_REGS_H */
