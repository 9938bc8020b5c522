// SPDX-License-Identifier: GPL-2.0-only
/* The core's arithmetic, range lists, patterns and burst planner. */

#include <kunit/test.h>
#include <linux/prandom.h>

#include "../drivers/core/burst.c"
#include "../drivers/core/level.h"
#include "../drivers/core/pattern.c"
#include "../drivers/core/ranges.c"

static void level_survives_the_frame_scale(struct kunit *test)
{
	static const u16 scales[] = { 255, 4095, 65535 };
	unsigned int i, level;

	for (i = 0; i < ARRAY_SIZE(scales); i++) {
		for (level = 0; level <= scales[i]; level++) {
			u16 word = ledarray_rescale(level, scales[i], U16_MAX);

			KUNIT_ASSERT_EQ(test, ledarray_rescale(word, U16_MAX, scales[i]), level);
		}
	}
}

static void word_rounds_to_nearest(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, ledarray_rescale(128, U16_MAX, 255), 0);
	KUNIT_EXPECT_EQ(test, ledarray_rescale(129, U16_MAX, 255), 1);
	KUNIT_EXPECT_EQ(test, ledarray_rescale(0x8000, U16_MAX, 255), 128);
	KUNIT_EXPECT_EQ(test, ledarray_rescale(0x8000, U16_MAX, 4095), 2048);
}

static void mix_is_a_capped_product(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, ledarray_mix(255, 255, 255, 255), 65535);
	KUNIT_EXPECT_EQ(test, ledarray_mix(51, 85, 255, 255), 65535 / 15);
	KUNIT_EXPECT_EQ(test, ledarray_mix(1, 1, 255, 255), 1);
	KUNIT_EXPECT_EQ(test, ledarray_mix(100, 100, 100, 255), 100 * 257);
	KUNIT_EXPECT_EQ(test, ledarray_mix(100, 50, 100, 255), 50 * 257);
	KUNIT_EXPECT_EQ(test, ledarray_mix(65535, 65535, 65535, 65535), 65535);
	KUNIT_EXPECT_EQ(test, ledarray_mix(12345, 65535, 65535, 65535), 12345);
}

static struct kunit_case level_cases[] = {
	KUNIT_CASE(level_survives_the_frame_scale),
	KUNIT_CASE(word_rounds_to_nearest),
	KUNIT_CASE(mix_is_a_capped_product),
	{ }
};

static void expect_ranges(struct kunit *test, unsigned long bits, size_t size, const char *text)
{
	char *buf = kunit_kmalloc(test, size, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, buf);
	KUNIT_EXPECT_EQ(test, ledarray_format_ranges(buf, size, &bits, 32), strlen(text));
	KUNIT_EXPECT_STREQ(test, buf, text);
}

static void ranges_that_fit(struct kunit *test)
{
	expect_ranges(test, 0, 16, "\n");
	expect_ranges(test, 0x388, 16, "3,7-9\n");
	expect_ranges(test, 0x5555, 20, "0,2,4,6,8,10,12,14\n");
}

static void ranges_are_cut_between_entries(struct kunit *test)
{
	expect_ranges(test, 0x5555, 19, "0,2,4,6,8,10,...\n");
	expect_ranges(test, 0x5555, 18, "0,2,4,6,8,10,...\n");
	expect_ranges(test, 0x5555, 17, "0,2,4,6,8,...\n");
}

static struct kunit_case ranges_cases[] = {
	KUNIT_CASE(ranges_that_fit),
	KUNIT_CASE(ranges_are_cut_between_entries),
	{ }
};

static int pattern_init(struct kunit *test)
{
	struct ledarray_pattern *pattern = kunit_kzalloc(test, sizeof(*pattern), GFP_KERNEL);

	if (!pattern)
		return -ENOMEM;

	pattern->steps = kunit_kcalloc(test, LEDARRAY_PATTERN_STEPS, sizeof(*pattern->steps),
				       GFP_KERNEL);
	test->priv = pattern;

	return pattern->steps ? 0 : -ENOMEM;
}

static void pattern_texts(struct kunit *test)
{
	static const char *const bad[] = {
		"1", "1 2 3", "256 1", "-1 1", "1 -1", "+1 1", "1 0", "1 1x", "1,1", "1 4294967296",
		"1 4294967295 1 1", "1 18446744073709551617",
	};
	struct ledarray_pattern *pattern = test->priv;
	unsigned int i;

	KUNIT_ASSERT_EQ(test, ledarray_pattern_parse(pattern, " 0 10\t255  020\r\n"), 0);
	KUNIT_EXPECT_EQ(test, pattern->len, 2);
	KUNIT_EXPECT_EQ(test, pattern->steps[1].level, 255);
	KUNIT_EXPECT_EQ(test, pattern->period_ms, 30);

	KUNIT_ASSERT_EQ(test, ledarray_pattern_parse(pattern, "\t\n"), 0);
	KUNIT_EXPECT_EQ(test, pattern->len, 0);

	for (i = 0; i < ARRAY_SIZE(bad); i++)
		KUNIT_EXPECT_EQ_MSG(test, ledarray_pattern_parse(pattern, bad[i]), -EINVAL, "%s",
				    bad[i]);
}

static void pattern_has_at_most_1024_steps(struct kunit *test)
{
	char *text = kunit_kzalloc(test, 4 * 1025 + 1, GFP_KERNEL);
	unsigned int i;

	KUNIT_ASSERT_NOT_NULL(test, text);
	for (i = 0; i < 1025; i++)
		memcpy(text + 4 * i, "1 1 ", 4);

	KUNIT_EXPECT_EQ(test, ledarray_pattern_parse(test->priv, text), -EINVAL);
	KUNIT_EXPECT_EQ(test, ledarray_pattern_parse(test->priv, text + 4), 0);
}

static void pattern_levels(struct kunit *test)
{
	struct ledarray_pattern *pattern = test->priv;
	u64 next;

	KUNIT_ASSERT_EQ(test, ledarray_pattern_parse(pattern, "0 1000 255 500 255 0"), 0);
	KUNIT_EXPECT_EQ(test, ledarray_pattern_level(pattern, 200, 255, &next), 51);
	KUNIT_EXPECT_EQ(test, ledarray_pattern_level(pattern, 1, 65535, &next), 66);
	KUNIT_EXPECT_EQ(test, ledarray_pattern_level(pattern, 1100, 100, &next), 100);
	KUNIT_EXPECT_EQ(test, next, 1500);
	KUNIT_EXPECT_EQ(test, ledarray_pattern_level(pattern, (1500ULL << 32) + 200, 255, &next),
			51);

	pattern->repeat = 2;
	KUNIT_EXPECT_EQ(test, ledarray_pattern_level(pattern, 1500, 255, &next), 0);
	KUNIT_EXPECT_EQ(test, ledarray_pattern_level(pattern, 3000, 255, &next), 255);
	KUNIT_EXPECT_EQ(test, next, LEDARRAY_NEVER);
}

/* Walk a random pattern a millisecond at a time, with no search and no division by its period. */
static void pattern_walk(struct kunit *test, const struct ledarray_step *steps, unsigned int len,
			 unsigned int seed)
{
	u64 now = 0, next, promised = 0;
	unsigned int i, ms;
	int before = 0;

	for (i = 0; i < 2 * len; i++) {
		const struct ledarray_step *step = &steps[i % len];
		int rise = steps[(i + 1) % len].level - step->level;

		for (ms = 0; ms < step->ms; ms++, now++) {
			int level = ledarray_pattern_level(test->priv, now, 255, &next);
			int error = (level - step->level) * (int)step->ms - rise * (int)ms;

			KUNIT_ASSERT_LE_MSG(test, 2 * abs(error), step->ms, "seed %u", seed);
			KUNIT_ASSERT_GT_MSG(test, next, now, "seed %u", seed);
			if (now < promised)
				KUNIT_ASSERT_EQ_MSG(test, level, before, "seed %u", seed);

			promised = next;
			before = level;
		}
	}
}

static void pattern_properties(struct kunit *test)
{
	struct ledarray_step steps[9];
	struct rnd_state rnd;
	unsigned int seed, i;
	char text[128];

	for (seed = 1; seed <= 300; seed++) {
		unsigned int len = 1 + seed % ARRAY_SIZE(steps), used = 0;

		prandom_seed_state(&rnd, seed);
		for (i = 0; i < len; i++) {
			u32 bits = prandom_u32_state(&rnd);

			/* Plenty of holds, and of steps that take no time */
			steps[i].level = bits & 0x100 ? 255 * (bits & 1) : bits & 0xff;
			steps[i].ms = (bits & 0x600 ? (bits >> 16) % 90 : 0) + (i == seed % len);
			used += scnprintf(text + used, sizeof(text) - used, "%u %u ",
					  steps[i].level, steps[i].ms);
		}

		KUNIT_ASSERT_EQ_MSG(test, ledarray_pattern_parse(test->priv, text), 0, "%s", text);
		pattern_walk(test, steps, len, seed);
	}
}

static struct kunit_case pattern_cases[] = {
	KUNIT_CASE(pattern_texts),
	KUNIT_CASE(pattern_has_at_most_1024_steps),
	KUNIT_CASE(pattern_levels),
	KUNIT_CASE(pattern_properties),
	{ }
};

/* A window of registers, small enough to search every way of writing it */
#define WINDOW	12

/* Follow a plan, failing the test if it is not a legal one. Returns its clocks. */
static unsigned int plan_clocks(struct kunit *test, u64 dirty, u64 known, unsigned int base,
				unsigned int max_len)
{
	DECLARE_BITMAP(dirty_regs, LEDARRAY_NUM_REGS) = { };
	DECLARE_BITMAP(known_regs, LEDARRAY_NUM_REGS) = { };
	struct ledarray_plan *plan = test->priv;
	unsigned int reg, i, clocks = 0;

	for (i = 0; i < 64 && base + i < LEDARRAY_NUM_REGS; i++) {
		__assign_bit(base + i, dirty_regs, dirty & BIT_ULL(i));
		__assign_bit(base + i, known_regs, known & BIT_ULL(i));
	}

	ledarray_plan_bursts(plan, dirty_regs, known_regs, max_len);

	for_each_set_bit(reg, dirty_regs, LEDARRAY_NUM_REGS) {
		unsigned int last = plan->last[reg];

		KUNIT_ASSERT_GE(test, last, reg);
		KUNIT_ASSERT_LT(test, last - reg, max_len);
		for (i = reg; i <= last; i++)
			KUNIT_ASSERT_TRUE(test, test_bit(i, dirty_regs) || test_bit(i, known_regs));

		/* Start, address, register, the values, stop */
		clocks += 1 + 9 + 9 + 9 * (last - reg + 1) + 1;
		reg = last;
	}

	return clocks;
}

/* Try every set of clean registers as the ones to rewrite. */
static unsigned int fewest_clocks(u32 dirty, u32 known, unsigned int max_len)
{
	u32 spare = known & ~dirty, extra = spare;
	unsigned int best = UINT_MAX;

	do {
		unsigned int i, run = 0, clocks = 0;

		for (i = 0; i < WINDOW; i++) {
			run = (dirty | extra) & BIT(i) ? run + 1 : 0;
			if (run)
				clocks += (run - 1) % max_len ? 9 : 29;
		}

		best = min(best, clocks);
		extra = (extra - 1) & spare;
	} while (extra != spare);

	return best;
}

static void burst_examples(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, plan_clocks(test, 0, ~0ULL, 0, 256), 0);
	KUNIT_EXPECT_EQ(test, plan_clocks(test, 0x1, ~0ULL, 0, 256), 29);
	KUNIT_EXPECT_EQ(test, plan_clocks(test, 0x7, ~0ULL, 0, 256), 47);
	KUNIT_EXPECT_EQ(test, plan_clocks(test, GENMASK_ULL(35, 0), 0, 0x14, 256), 344);
	/* A gap of two is worth bridging; one of three, or an unknown one, is not. */
	KUNIT_EXPECT_EQ(test, plan_clocks(test, 0x9, ~0ULL, 0, 256), 56);
	KUNIT_EXPECT_EQ(test, plan_clocks(test, 0x11, ~0ULL, 0, 256), 58);
	KUNIT_EXPECT_EQ(test, plan_clocks(test, 0x5, 0, 0, 256), 58);
	/* Bridging the first gap would split the run after it. */
	KUNIT_EXPECT_EQ(test, plan_clocks(test, 0x3d, ~0ULL, 0, 4), 29 + 56);
}

static void burst_plans_are_legal_and_cheapest(struct kunit *test)
{
	struct rnd_state rnd;
	unsigned int seed;

	for (seed = 1; seed <= 3000; seed++) {
		unsigned int base, max_len;
		u32 dirty, known;

		prandom_seed_state(&rnd, seed);
		dirty = prandom_u32_state(&rnd) & GENMASK(WINDOW - 1, 0);
		known = prandom_u32_state(&rnd);
		known = (known | known >> 16) & GENMASK(WINDOW - 1, 0);
		max_len = 1 + prandom_u32_state(&rnd) % (WINDOW + 1);
		base = seed % (LEDARRAY_NUM_REGS - WINDOW + 1);

		KUNIT_ASSERT_EQ_MSG(test, plan_clocks(test, dirty, known, base, max_len),
				    fewest_clocks(dirty, known, max_len), "seed %u", seed);
	}
}

static int burst_init(struct kunit *test)
{
	test->priv = kunit_kmalloc(test, sizeof(struct ledarray_plan), GFP_KERNEL);

	return test->priv ? 0 : -ENOMEM;
}

static struct kunit_case burst_cases[] = {
	KUNIT_CASE(burst_examples),
	KUNIT_CASE(burst_plans_are_legal_and_cheapest),
	{ }
};

static struct kunit_suite level_suite = {
	.name = "ledarray-level",
	.test_cases = level_cases,
};

static struct kunit_suite ranges_suite = {
	.name = "ledarray-ranges",
	.test_cases = ranges_cases,
};

static struct kunit_suite pattern_suite = {
	.name = "ledarray-pattern",
	.init = pattern_init,
	.test_cases = pattern_cases,
};

static struct kunit_suite burst_suite = {
	.name = "ledarray-burst",
	.init = burst_init,
	.test_cases = burst_cases,
};

kunit_test_suites(&level_suite, &ranges_suite, &pattern_suite, &burst_suite);

MODULE_AUTHOR("the ledarray project");
MODULE_DESCRIPTION("KUnit tests for the ledarray core");
MODULE_LICENSE("GPL");
