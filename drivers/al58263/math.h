/* SPDX-License-Identifier: GPL-2.0-only */
/* Currents and word order of the AL58263. */

#ifndef AL58263_MATH_H
#define AL58263_MATH_H

#include <linux/types.h>

#define AL58263_OUTPUTS		16
#define AL58263_GAINS		64
#define AL58263_GAIN_POWER_ON	0x2b

u32 al58263_gain_to_ua(u32 ohms, unsigned int gain);
int al58263_gain_at_most(u32 ohms, u32 ua);

void al58263_pack_train(__be16 *train, const u16 *levels, unsigned int chips, unsigned int output);

#endif /* AL58263_MATH_H */
