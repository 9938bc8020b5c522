// SPDX-License-Identifier: GPL-2.0-only
/* Currents and channel maps of the AL5887Q and AL58818Q. */

#include <linux/bitops.h>
#include <linux/math64.h>
#include <linux/minmax.h>

#include "math.h"

/* I = K * 0.7 V / RSET, with K = 21 + 3 * N */
#define AL5887_IREF_UV		700000
#define AL5887_K_MIN		21
#define AL5887_K_STEP		3
#define AL5887_K_MAX		210
/* The register holds N with its top bit inverted. */
#define AL5887_DIMMING_FLIP	0x20
#define AL5887_DIMMING_BITS	0x3f

/* A channel's slot: its place among the 36 outputs of the register map */
unsigned int al5887_slot(u16 module_set, unsigned int channel)
{
	unsigned int module = fns(module_set, channel / AL5887_MODULE_SIZE);

	return module * AL5887_MODULE_SIZE + channel % AL5887_MODULE_SIZE;
}

u32 al5887_gain_to_ua(u32 ohms, unsigned int gain)
{
	return gain * (AL5887_IREF_UV / 4) / ohms;
}

/* The highest gain that gives no more than @ua, or 0. */
unsigned int al5887_gain_at_most(u32 ohms, u32 ua)
{
	u64 most = div_u64((ua + 1ULL) * ohms - 1, AL5887_IREF_UV / 4);
	unsigned int quarters, best = 0;

	for (quarters = 3; quarters <= 4; quarters++) {
		unsigned int k = min_t(u64, div_u64(most, quarters), AL5887_K_MAX);

		if (k >= AL5887_K_MIN)
			best = max(best, (k - (k - AL5887_K_MIN) % AL5887_K_STEP) * quarters);
	}

	return best;
}

/* Returns LED_GLOBAL_DIMMING. @full gets Max_Current_Option, which is set if the gain allows. */
u8 al5887_gain_encode(unsigned int gain, bool *full)
{
	unsigned int k;

	*full = gain >= 4 * AL5887_K_MIN && gain % (4 * AL5887_K_STEP) == 0;
	k = gain / (*full ? 4 : 3);

	return ((k - AL5887_K_MIN) / AL5887_K_STEP) ^ AL5887_DIMMING_FLIP;
}

unsigned int al5887_gain_decode(u8 dimming, bool full)
{
	unsigned int n = (dimming & AL5887_DIMMING_BITS) ^ AL5887_DIMMING_FLIP;

	return (AL5887_K_MIN + AL5887_K_STEP * n) * (full ? 4 : 3);
}
