// SPDX-License-Identifier: GPL-2.0-only
/* What the ASL5xxx measures, in real units. */

#include <linux/math.h>
#include <linux/math64.h>

#include "math.h"

/* Six bits of 1.1 V, measured at 440 uA */
#define ASL5XXX_NTC_FULL_MV	1100
#define ASL5XXX_NTC_FULL_OHMS	2500
#define ASL5XXX_NTC_CODES	64

#define ASL5XXX_NTC_COLDEST	(-100)
#define ASL5XXX_NTC_HOTTEST	300

/* By the data sheet's Tables 9 and 49; its Table 17 swaps two codes. */
u32 asl5xxx_id_ohms(unsigned int code)
{
	static const u16 ohms[] = { 4750, 8060, 11300, 14300, 17400, 21500, 26700, 32400 };

	return ohms[code];
}

u32 asl5xxx_ntc_mv(unsigned int code)
{
	return DIV_ROUND_CLOSEST(code * ASL5XXX_NTC_FULL_MV, ASL5XXX_NTC_CODES);
}

bool asl5xxx_ntc_valid(const struct asl5xxx_ntc_point *table, unsigned int len)
{
	unsigned int i;

	for (i = 1; i < len; i++)
		if (table[i].celsius <= table[i - 1].celsius || table[i].ohms >= table[i - 1].ohms)
			return false;

	return len >= 2 && table[0].celsius >= ASL5XXX_NTC_COLDEST &&
	       table[len - 1].celsius <= ASL5XXX_NTC_HOTTEST;
}

/* Between the table's rows in a straight line; beyond its ends, the end. */
long asl5xxx_ntc_millicelsius(const struct asl5xxx_ntc_point *table, unsigned int len,
			      unsigned int code)
{
	u32 ohms = DIV_ROUND_CLOSEST(code * ASL5XXX_NTC_FULL_OHMS, ASL5XXX_NTC_CODES);
	const struct asl5xxx_ntc_point *cold = table;

	while (cold < table + len - 1 && cold[1].ohms >= ohms)
		cold++;

	if (cold == table + len - 1 || ohms >= cold->ohms)
		return 1000L * cold->celsius;

	return 1000L * cold->celsius +
	       (long)div_u64(1000ULL * (cold[1].celsius - cold->celsius) * (cold->ohms - ohms),
			     cold->ohms - cold[1].ohms);
}
