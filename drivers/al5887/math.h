/* SPDX-License-Identifier: GPL-2.0-only */
/* Currents and channel maps of the AL5887Q and AL58818Q. */

#ifndef AL5887_MATH_H
#define AL5887_MATH_H

#include <linux/types.h>

#define AL5887_MODULES		12
#define AL5887_MODULE_SIZE	3

/*
 * Both chips have the registers of twelve modules of three outputs. Those 36 places are
 * called slots here. A module set has a bit for each module that a chip has pins for.
 */
#define AL5887_MODULE_SET	0xfff
#define AL58818_MODULE_SET	0x39c

/*
 * A gain is the multiplier K times 4, or times 3 with the 3/4 option: a number
 * in proportion to the current, whatever the resistor.
 */
#define AL5887_GAIN_LOWEST	(21 * 3)
#define AL5887_GAIN_POWER_ON	(117 * 4)

unsigned int al5887_slot(u16 module_set, unsigned int channel);

u32 al5887_gain_to_ua(u32 ohms, unsigned int gain);
unsigned int al5887_gain_at_most(u32 ohms, u32 ua);
u8 al5887_gain_encode(unsigned int gain, bool *full);
unsigned int al5887_gain_decode(u8 dimming, bool full);

#endif /* AL5887_MATH_H */
