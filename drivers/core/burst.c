// SPDX-License-Identifier: GPL-2.0-only
/* The burst planner. */

#include <linux/bitmap.h>
#include <linux/limits.h>

#include "burst.h"

/**
 * ledarray_plan_bursts() - cover the changed registers in the fewest clocks
 * @plan: the result. Start a burst at the lowest dirty register not yet written.
 * @dirty: the registers that must be written
 * @known: those that a burst may run through, rewriting the value they have
 * @max_len: the most registers that the bus takes at once
 *
 * Rewriting a few clean registers to bridge a gap is cheaper than a new burst. But
 * with a limit on length, a bridge can force a split further on. So this works back
 * from the highest dirty register, trying each end for each start.
 */
void ledarray_plan_bursts(struct ledarray_plan *plan, const unsigned long *dirty,
			  const unsigned long *known, unsigned int max_len)
{
	unsigned int lowest = find_first_bit(dirty, LEDARRAY_NUM_REGS);
	unsigned int end, first, last;

	if (lowest == LEDARRAY_NUM_REGS)
		return;

	end = find_last_bit(dirty, LEDARRAY_NUM_REGS) + 1;
	plan->cost[end] = 0;

	for (first = end; first-- > lowest;) {
		if (!test_bit(first, dirty)) {
			plan->cost[first] = plan->cost[first + 1];
			continue;
		}

		/* A shortcut: if @max_len cannot be reached, join the next register's burst. */
		if (first + 1 < end && test_bit(first + 1, dirty) && end - first <= max_len) {
			plan->cost[first] = plan->cost[first + 1] + LEDARRAY_BYTE_CLOCKS;
			plan->last[first] = plan->last[first + 1];
			continue;
		}

		plan->cost[first] = U16_MAX;

		for (last = first; last < end && last - first < max_len; last++) {
			unsigned int cost = LEDARRAY_BURST_CLOCKS + plan->cost[last + 1] +
					    LEDARRAY_BYTE_CLOCKS * (last - first + 1);

			if (!test_bit(last, dirty) && !test_bit(last, known))
				break;

			if (cost <= plan->cost[first]) {
				plan->cost[first] = cost;
				plan->last[first] = last;
			}
		}
	}
}
