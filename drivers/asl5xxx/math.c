// SPDX-License-Identifier: GPL-2.0-only
/* The ASL5xxx in real units: what it measures, and the times of its watchdog. */

#include <linux/math.h>
#include <linux/math64.h>
#include <linux/time64.h>

#include "math.h"

/* Six bits of 1.1 V, measured at 440 uA */
#define ASL5XXX_NTC_FULL_MV	1100
#define ASL5XXX_NTC_FULL_OHMS	2500
#define ASL5XXX_NTC_CODES	64

#define ASL5XXX_NTC_COLDEST	(-100)
#define ASL5XXX_NTC_HOTTEST	300

#define ASL5XXX_SLOWEST_BITRATE	125000
#define ASL5XXX_FASTEST_BITRATE	1000000
/* Bits in the longest extended frame, stuff bits included. CAN FD has two bit rates. */
#define ASL5XXX_CLASSIC_BITS	160
#define ASL5XXX_FD_SLOW_BITS	57
#define ASL5XXX_FD_FAST_BITS	680

const u32 asl5xxx_timeouts_us[ASL5XXX_TIMEOUTS] = {
	4500, 9000, 18000, 36000, 72100, 144200, 288400, 576700,
};

/* The longest that a frame takes. If the interface reports no bit rate, assume the slowest. */
u32 asl5xxx_frame_us(u32 bitrate, u32 data_bitrate, bool fd)
{
	if (bitrate < ASL5XXX_SLOWEST_BITRATE || bitrate > ASL5XXX_FASTEST_BITRATE)
		bitrate = ASL5XXX_SLOWEST_BITRATE;
	if (data_bitrate < bitrate)
		data_bitrate = bitrate;

	if (!fd)
		return ASL5XXX_CLASSIC_BITS * USEC_PER_SEC / bitrate;

	return ASL5XXX_FD_SLOW_BITS * USEC_PER_SEC / bitrate +
	       ASL5XXX_FD_FAST_BITS * USEC_PER_SEC / data_bitrate;
}

/*
 * The code of the shortest limp-home timeout that a link can keep. A refresh may wait
 * behind one reply and ASL5XXX_WINDOW frames. If the CAN controller has only one buffer,
 * each of those also waits for its echo. A chip may time out a tenth early.
 */
u8 asl5xxx_shortest_timeout(u32 frame_us, u32 round_trip_us)
{
	u32 wait_us = (ASL5XXX_WINDOW + 1) * frame_us + ASL5XXX_WINDOW * round_trip_us;
	u8 code = 0;

	while (code < ASL5XXX_TIMEOUTS - 1 &&
	       asl5xxx_refresh_us(code) + wait_us > asl5xxx_timeouts_us[code] * 9 / 10)
		code++;

	return code;
}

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

/* The top code stands for any voltage from there up. */
bool asl5xxx_ntc_in_range(unsigned int code)
{
	return code < ASL5XXX_NTC_CODES - 1;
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

/* Interpolates linearly between the table's rows, and clamps to its first and last. */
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
