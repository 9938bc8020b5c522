/* SPDX-License-Identifier: GPL-2.0-only */
/* Currents, word order, short thresholds and bit timing of the AL58263. */

#ifndef AL58263_MATH_H
#define AL58263_MATH_H

#include <linux/types.h>

#define AL58263_OUTPUTS		16
#define AL58263_GAINS		64
#define AL58263_GAIN_POWER_ON	0x2b
#define AL58263_THRESHOLDS	4

/**
 * struct al58263_pace - how to stretch a GPIO call to half a clock; at most one is not 0
 * @wait_ns: wait this long
 * @repeats: make this many more calls, which change no pin
 */
struct al58263_pace {
	u32 wait_ns;
	u32 repeats;
};

u32 al58263_gain_to_ua(u32 ohms, unsigned int gain);
int al58263_gain_at_most(u32 ohms, u32 ua);

void al58263_pack_train(__be16 *train, const u16 *levels, unsigned int lanes, unsigned int chips,
			unsigned int output);

extern const u32 al58263_threshold_uv[AL58263_THRESHOLDS];
int al58263_threshold_for(u32 supply_uv);

struct al58263_pace al58263_plan_pace(u32 half_ns, u32 call_ns, u32 delay_ns);

#endif /* AL58263_MATH_H */
