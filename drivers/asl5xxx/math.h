/* SPDX-License-Identifier: GPL-2.0-only */
/* The ASL5xxx in real units: what it measures, and the times of its watchdog. */

#ifndef ASL5XXX_MATH_H
#define ASL5XXX_MATH_H

#include <linux/types.h>

#define ASL5XXX_TIMEOUTS	8

/*
 * The most frames in flight when one that sets outputs is queued, that one included.
 * A chip that powers up spends its first three frames on trimming its clock, and so
 * does not obey those that were left in the queue when it lost power.
 */
#define ASL5XXX_WINDOW		3

/**
 * struct asl5xxx_ntc_point - a row of a thermistor's table, as the firmware has it
 * @celsius: rising from row to row
 * @ohms: falling
 */
struct asl5xxx_ntc_point {
	s32 celsius;
	u32 ohms;
};

extern const u32 asl5xxx_timeouts_us[ASL5XXX_TIMEOUTS];

/* The time between refreshes, for the code of a limp-home timeout */
static inline u32 asl5xxx_refresh_us(u8 timeout)
{
	return asl5xxx_timeouts_us[timeout] / 3;
}

u32 asl5xxx_frame_us(u32 bitrate, u32 data_bitrate, bool fd);
u8 asl5xxx_shortest_timeout(u32 frame_us, u32 round_trip_us);
u32 asl5xxx_id_ohms(unsigned int code);
u32 asl5xxx_ntc_mv(unsigned int code);
bool asl5xxx_ntc_in_range(unsigned int code);
bool asl5xxx_ntc_valid(const struct asl5xxx_ntc_point *table, unsigned int len);
long asl5xxx_ntc_millicelsius(const struct asl5xxx_ntc_point *table, unsigned int len,
			      unsigned int code);

#endif /* ASL5XXX_MATH_H */
