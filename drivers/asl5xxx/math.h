/* SPDX-License-Identifier: GPL-2.0-only */
/* What the ASL5xxx measures, in real units. */

#ifndef ASL5XXX_MATH_H
#define ASL5XXX_MATH_H

#include <linux/types.h>

/**
 * struct asl5xxx_ntc_point - a row of a thermistor's table, as the firmware has it
 * @celsius: rising from row to row
 * @ohms: falling
 */
struct asl5xxx_ntc_point {
	s32 celsius;
	u32 ohms;
};

u32 asl5xxx_id_ohms(unsigned int code);
u32 asl5xxx_ntc_mv(unsigned int code);
bool asl5xxx_ntc_valid(const struct asl5xxx_ntc_point *table, unsigned int len);
long asl5xxx_ntc_millicelsius(const struct asl5xxx_ntc_point *table, unsigned int len,
			      unsigned int code);

#endif /* ASL5XXX_MATH_H */
