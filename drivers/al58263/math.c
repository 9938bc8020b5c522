// SPDX-License-Identifier: GPL-2.0-only
/* Currents and word order of the AL58263. */

#include <asm/byteorder.h>
#include <linux/bits.h>
#include <linux/math64.h>

#include "math.h"

/* I = 13.45 V / REXT * gain */
#define AL58263_REFERENCE_UV	13450000ULL
#define AL58263_GAIN_HIGH	BIT(5)
#define AL58263_GAIN_STEP	GENMASK(4, 0)

/* The gain rises with the code: 0.125 to 0.479 in its lower half, then 0.508 to 1.878. */
u32 al58263_gain_to_ua(u32 ohms, unsigned int gain)
{
	unsigned int d = gain & AL58263_GAIN_STEP;

	if (gain & AL58263_GAIN_HIGH)
		return div64_u64(AL58263_REFERENCE_UV * (3 * d + 33) * (1000 - d),
				 65ULL * 1000 * ohms);

	return div64_u64(AL58263_REFERENCE_UV * (3 * d + 32) * (10000 - 6 * d),
			 256ULL * 10000 * ohms);
}

/* The highest code that gives no more than @ua, or -1. */
int al58263_gain_at_most(u32 ohms, u32 ua)
{
	int gain = AL58263_GAINS - 1;

	while (gain >= 0 && al58263_gain_to_ua(ohms, gain) > ua)
		gain--;

	return gain;
}

/**
 * al58263_pack_train() - one output's word for every chip, in the wire's order
 * @train: the words, far chip first
 * @levels: every channel, near chip first
 * @chips: the chain's length
 * @output: 0 to 15
 */
void al58263_pack_train(__be16 *train, const u16 *levels, unsigned int chips, unsigned int output)
{
	while (chips--)
		*train++ = cpu_to_be16(levels[chips * AL58263_OUTPUTS + output]);
}
