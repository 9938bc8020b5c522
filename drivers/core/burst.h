/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef LEDARRAY_BURST_H
#define LEDARRAY_BURST_H

#include <linux/types.h>

#define LEDARRAY_NUM_REGS	256

/* I2C clock periods: start, address, register number and stop; and each value */
#define LEDARRAY_BURST_CLOCKS	20
#define LEDARRAY_BYTE_CLOCKS	9

/**
 * struct ledarray_plan - the cheapest way to write some registers
 * @cost: for each register, the clocks that it takes to write all dirty ones from it up
 * @last: for a register to be written, where a burst that starts at it ends
 */
struct ledarray_plan {
	u16 cost[LEDARRAY_NUM_REGS + 1];
	u8 last[LEDARRAY_NUM_REGS];
};

void ledarray_plan_bursts(struct ledarray_plan *plan, const unsigned long *dirty,
			  const unsigned long *known, unsigned int max_len);

#endif /* LEDARRAY_BURST_H */
