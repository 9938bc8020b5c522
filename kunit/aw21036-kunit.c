// SPDX-License-Identifier: GPL-2.0-only
/* The AW21036's math, against its data sheet. */

#include <kunit/test.h>

#include "../drivers/aw21036/math.c"

static void current_examples(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, aw21036_gcc_to_ua(4000, 255), 20000);
	KUNIT_EXPECT_EQ(test, aw21036_gcc_to_ua(2000, 255), 40000);
	KUNIT_EXPECT_EQ(test, aw21036_gcc_to_ua(4000, 51), 4000);
	KUNIT_EXPECT_EQ(test, aw21036_gcc_at_most(4000, 50000), 255);
}

static void every_step_is_found_from_its_own_current(struct kunit *test)
{
	static const u32 resistors[] = { 1000, 2000, 3300, 4000, 47000 };
	unsigned int i, gcc;

	for (i = 0; i < ARRAY_SIZE(resistors); i++) {
		for (gcc = 1; gcc <= 255; gcc++) {
			u32 ua = aw21036_gcc_to_ua(resistors[i], gcc);

			KUNIT_ASSERT_EQ(test, aw21036_gcc_at_most(resistors[i], ua), gcc);
			KUNIT_ASSERT_EQ(test, aw21036_gcc_at_most(resistors[i], ua - 1), gcc - 1);
		}
	}
}

#define STEPS(...)	((struct ledarray_step[]){ __VA_ARGS__ })
#define COMPILE(breath, closely, ...) \
	aw21036_compile(breath, STEPS(__VA_ARGS__), ARRAY_SIZE(STEPS(__VA_ARGS__)), closely)

static void all_sixteen_times(struct kunit *test)
{
	/* PATT0 and PATT1, in hundredths of a second; a hold of code 0 is 0.04 s */
	static const u16 sheet[] = {
		0, 13, 26, 38, 51, 77, 104, 160, 210, 260, 310, 420, 520, 620, 730, 830,
	};
	struct aw21036_breath breath;
	unsigned int code, phase;

	for (code = 0; code < ARRAY_SIZE(sheet); code++) {
		u32 ramp = 10 * sheet[code], hold = ramp ?: 40;

		KUNIT_ASSERT_EQ(test, COMPILE(&breath, true, { 0, ramp }, { 9, hold }, { 9, ramp },
					      { 0, hold }), 0);
		KUNIT_EXPECT_EQ(test, breath.period_ms, 2 * (ramp + hold));
		for (phase = 0; phase < AW21036_PHASES; phase++)
			KUNIT_EXPECT_EQ(test, breath.timing.code[phase], code);
	}
}

static void times_snap_to_the_nearest(struct kunit *test)
{
	struct ledarray_step steps[] = { { 3, 1320 }, { 200, 1321 }, { 200, 20 }, { 3, U32_MAX } };
	struct aw21036_breath breath, again;

	KUNIT_ASSERT_EQ(test, aw21036_compile(&breath, steps, 4, false), 0);
	KUNIT_EXPECT_EQ(test, breath.low, 3);
	KUNIT_EXPECT_EQ(test, breath.high, 200);
	KUNIT_EXPECT_EQ(test, breath.period_ms, 1040 + 1600 + 0 + 8300);

	aw21036_describe(&breath, &(struct ledarray_pattern){ .steps = steps, .final = 3 });
	KUNIT_EXPECT_EQ(test, steps[1].ms, 1600);
	KUNIT_ASSERT_EQ(test, aw21036_compile(&again, steps, 4, false), 0);
	KUNIT_EXPECT_EQ(test, memcmp(&again.timing, &breath.timing, sizeof(breath.timing)), 0);
}

static void any_starting_phase(struct kunit *test)
{
	static const struct ledarray_step cycle[] = {
		{ 0, 130 }, { 9, 260 }, { 9, 380 }, { 0, 510 }, { 0, 130 }, { 9, 260 }, { 9, 380 },
	};
	struct aw21036_breath breath;
	unsigned int first;

	for (first = 0; first < AW21036_PHASES; first++) {
		KUNIT_ASSERT_EQ(test, aw21036_compile(&breath, cycle + first, 4, true), 0);
		KUNIT_EXPECT_EQ(test, breath.timing.first, first);
		KUNIT_EXPECT_EQ(test, memcmp(breath.timing.code, "\1\2\3\4", 4), 0);
		KUNIT_EXPECT_EQ(test, breath.timing.ends_on, (bool)cycle[first].level);
	}
}

static void one_way_fades(struct kunit *test)
{
	struct aw21036_breath breath;

	KUNIT_ASSERT_EQ(test, COMPILE(&breath, false, { 0, 1000 }, { 255, 0 }), 0);
	KUNIT_EXPECT_EQ(test, breath.timing.first, AW21036_RISE);
	KUNIT_EXPECT_TRUE(test, breath.timing.ends_on);

	KUNIT_ASSERT_EQ(test, COMPILE(&breath, false, { 255, 1000 }, { 0, 0 }), 0);
	KUNIT_EXPECT_EQ(test, breath.timing.first, AW21036_FALL);
	KUNIT_EXPECT_FALSE(test, breath.timing.ends_on);
}

/* The engine has no way to leave out a hold, and counts a loop at the end of a ramp. */
static void a_fade_in_as_the_engine_plays_it(struct kunit *test)
{
	static const u32 played[][2] = { { 0, 1040 }, { 255, 40 }, { 255, 0 }, { 0, 40 } };
	struct ledarray_step steps[AW21036_PHASES] = { { 0, 1000 }, { 255, 0 } };
	struct ledarray_pattern pattern = { .steps = steps, .len = 2, .final = 255 };
	struct aw21036_breath breath;
	unsigned int i;

	KUNIT_ASSERT_EQ(test, aw21036_compile(&breath, steps, pattern.len, false), 0);
	aw21036_describe(&breath, &pattern);

	KUNIT_ASSERT_EQ(test, pattern.len, ARRAY_SIZE(played));
	for (i = 0; i < pattern.len; i++) {
		KUNIT_EXPECT_EQ(test, steps[i].level, played[i][0]);
		KUNIT_EXPECT_EQ(test, steps[i].ms, played[i][1]);
	}
	KUNIT_EXPECT_EQ(test, pattern.cut_ms, 40);
}

static void shapes_that_cannot_be_played(struct kunit *test)
{
	struct aw21036_breath b;

	KUNIT_EXPECT_EQ(test, COMPILE(&b, false, { 5, 500 }), -EINVAL);
	KUNIT_EXPECT_EQ(test, COMPILE(&b, false, { 5, 500 }, { 5, 500 }), -EINVAL);
	KUNIT_EXPECT_EQ(test, COMPILE(&b, false, { 0, 0 }, { 9, 0 }), -EINVAL);
	KUNIT_EXPECT_EQ(test, COMPILE(&b, false, { 0, 500 }, { 5, 500 }, { 9, 500 }), -EINVAL);
	KUNIT_EXPECT_EQ(test, COMPILE(&b, false, { 0, 1 }, { 9, 1 }, { 0, 1 }, { 9, 1 }), -EINVAL);
	KUNIT_EXPECT_EQ(test, COMPILE(&b, false, { 0, 1 }, { 0, 1 }, { 9, 1 }, { 0, 1 }), -EINVAL);
}

static int blink(u32 on, u32 off)
{
	struct aw21036_breath breath;

	return COMPILE(&breath, true, { 9, on }, { 9, 0 }, { 0, off }, { 0, 0 });
}

static void a_blink_must_be_within_a_tenth(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, blink(459, 561), 0);
	KUNIT_EXPECT_EQ(test, blink(458, 510), -EINVAL);
	KUNIT_EXPECT_EQ(test, blink(510, 562), -EINVAL);
	KUNIT_EXPECT_EQ(test, blink(40, 9130), 0);
	KUNIT_EXPECT_EQ(test, blink(10, 510), -EINVAL);
}

/* I = 20 mA * GCC / 255 * COL / 255 at 4k */
static void col_keeps_to_a_limit(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, aw21036_col_at_most(4000, 255, 20000), 255);
	KUNIT_EXPECT_EQ(test, aw21036_col_at_most(4000, 255, 4000), 51);
	KUNIT_EXPECT_EQ(test, aw21036_col_at_most(4000, 255, 3999), 50);
	KUNIT_EXPECT_EQ(test, aw21036_col_at_most(4000, 255, 78), 1);
	KUNIT_EXPECT_EQ(test, aw21036_col_at_most(4000, 51, 800), 51);
	KUNIT_EXPECT_EQ(test, aw21036_col_at_most(4000, 51, 20000), 255);
	KUNIT_EXPECT_EQ(test, aw21036_col_at_most(1000000, 1, 50000), 255);
}

static struct kunit_case aw21036_cases[] = {
	KUNIT_CASE(col_keeps_to_a_limit),
	KUNIT_CASE(current_examples),
	KUNIT_CASE(every_step_is_found_from_its_own_current),
	KUNIT_CASE(all_sixteen_times),
	KUNIT_CASE(times_snap_to_the_nearest),
	KUNIT_CASE(any_starting_phase),
	KUNIT_CASE(one_way_fades),
	KUNIT_CASE(a_fade_in_as_the_engine_plays_it),
	KUNIT_CASE(shapes_that_cannot_be_played),
	KUNIT_CASE(a_blink_must_be_within_a_tenth),
	{ }
};

static struct kunit_suite aw21036_suite = {
	.name = "aw21036",
	.test_cases = aw21036_cases,
};

kunit_test_suite(aw21036_suite);

MODULE_AUTHOR("the ledarray project");
MODULE_DESCRIPTION("KUnit tests for the AW21036");
MODULE_LICENSE("GPL");
