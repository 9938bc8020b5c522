// SPDX-License-Identifier: GPL-2.0-only
/* Currents, word order, short thresholds and bit timing of the AL58263. */

#include <asm/byteorder.h>
#include <linux/bits.h>
#include <linux/math.h>
#include <linux/math64.h>
#include <linux/minmax.h>

#include "math.h"

/* I = 13.45 V / REXT * gain */
#define AL58263_REFERENCE_UV	13450000ULL
#define AL58263_GAIN_HIGH	BIT(5)
#define AL58263_GAIN_STEP	GENMASK(4, 0)
/* At a detection's 0.1 mA, even an infrared LED drops about this. */
#define AL58263_LEAST_FORWARD_UV	1000000
/* How much faster than at probe the CPU may run later, as its frequency is scaled */
#define AL58263_MOST_SPEEDUP	4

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
 * @train: a row for each place in a lane, farthest first, with a word for each lane
 * @levels: every channel: lane after lane, near chip first
 * @lanes: the number of lanes
 * @chips: the length of each
 * @output: 0 to 15
 */
void al58263_pack_train(__be16 *train, const u16 *levels, unsigned int lanes, unsigned int chips,
			unsigned int output)
{
	const u16 *level = levels + output;
	size_t lane, chip;

	for (lane = 0; lane < lanes; lane++, level += chips * AL58263_OUTPUTS) {
		__be16 *word = train + lane;

		for (chip = chips; chip--; word += lanes)
			*word = cpu_to_be16(level[chip * AL58263_OUTPUTS]);
	}
}

const u32 al58263_threshold_uv[AL58263_THRESHOLDS] = { 2000000, 3000000, 4000000, 4500000 };

/**
 * al58263_threshold_for() - the short threshold that suits the LEDs' supply
 * @supply_uv: its voltage, or 0 if that is unknown
 *
 * A short puts the whole supply on the output, so the threshold must be below the
 * supply. A good LED drops part of it, and must not reach the threshold.
 *
 * Return: the highest code that finds a short, or -1 if a good LED could trip even that.
 */
int al58263_threshold_for(u32 supply_uv)
{
	int code = AL58263_THRESHOLDS - 1;

	if (!supply_uv)
		return code;
	if (supply_uv > al58263_threshold_uv[code] + AL58263_LEAST_FORWARD_UV)
		return -1;

	while (code && al58263_threshold_uv[code] >= supply_uv)
		code--;

	return code;
}

/**
 * al58263_plan_pace() - the quickest way to keep two GPIO edges apart
 * @half_ns: the least time between them
 * @call_ns: how long a GPIO call was measured to take, or 0
 * @delay_ns: how long the shortest ndelay() takes. On 32-bit ARM it is a microsecond.
 *
 * Return: what must follow each call.
 */
struct al58263_pace al58263_plan_pace(u32 half_ns, u32 call_ns, u32 delay_ns)
{
	u32 sure_ns = call_ns / AL58263_MOST_SPEEDUP;
	u32 rest_ns = half_ns - min(half_ns, sure_ns);
	u32 repeats = sure_ns ? DIV_ROUND_UP(rest_ns, sure_ns) : 0;

	if (repeats && (u64)repeats * call_ns < delay_ns)
		return (struct al58263_pace){ .repeats = repeats };

	return (struct al58263_pace){ .wait_ns = rest_ns };
}
