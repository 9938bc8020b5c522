// SPDX-License-Identifier: GPL-2.0-only
/* The AL58263's math, against its data sheet. */

#include <kunit/test.h>

#include "../drivers/al58263/math.c"

/* At 13.45 k, a gain of 1 is 1 mA; at a tenth of that, there is a digit to round. */
static u32 gain_thousandths(unsigned int code)
{
	return DIV_ROUND_CLOSEST(al58263_gain_to_ua(1345, code), 10);
}

static void gain_examples(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, gain_thousandths(0x38), 1577);
	KUNIT_EXPECT_EQ(test, gain_thousandths(0x00), 125);
	KUNIT_EXPECT_EQ(test, gain_thousandths(0x1f), 479);
	KUNIT_EXPECT_EQ(test, gain_thousandths(0x20), 508);
	KUNIT_EXPECT_EQ(test, gain_thousandths(0x3f), 1878);
}

static void power_on_current_at_560_ohms(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, DIV_ROUND_CLOSEST(al58263_gain_to_ua(560, AL58263_GAIN_POWER_ON), 10),
			2412);
}

static void every_step_is_found_from_its_own_current(struct kunit *test)
{
	int gain;

	for (gain = 0; gain < AL58263_GAINS; gain++) {
		u32 ua = al58263_gain_to_ua(560, gain);

		KUNIT_EXPECT_EQ(test, al58263_gain_at_most(560, ua), gain);
		KUNIT_EXPECT_EQ(test, al58263_gain_at_most(560, ua - 1), gain - 1);
	}
}

static void the_far_chip_and_the_high_byte_go_first(struct kunit *test)
{
	u16 levels[3 * AL58263_OUTPUTS] = { [5] = 0x0102, [16 + 5] = 0x0304, [32 + 5] = 0x0506 };
	__be16 train[3] = { };

	al58263_pack_train(train, levels, 1, 3, 5);
	KUNIT_EXPECT_EQ(test, memcmp(train, "\5\6\3\4\1\2", sizeof(train)), 0);
	al58263_pack_train(train, levels, 1, 3, 4);
	KUNIT_EXPECT_EQ(test, memcmp(train, "\0\0\0\0\0\0", sizeof(train)), 0);
}

static void a_row_has_one_word_a_lane(struct kunit *test)
{
	u16 levels[6 * AL58263_OUTPUTS] = { };
	__be16 train[6] = { };
	unsigned int chip;

	for (chip = 0; chip < 6; chip++)
		levels[chip * AL58263_OUTPUTS + 9] = 'a' << 8 | ('0' + chip);

	al58263_pack_train(train, levels, 3, 2, 9);
	KUNIT_EXPECT_EQ(test, memcmp(train, "a1a3a5a0a2a4", sizeof(train)), 0);
}

static void the_threshold_is_the_highest_below_the_supply(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, al58263_threshold_for(0), 3);
	KUNIT_EXPECT_EQ(test, al58263_threshold_for(1800000), 0);
	KUNIT_EXPECT_EQ(test, al58263_threshold_for(3000000), 0);
	KUNIT_EXPECT_EQ(test, al58263_threshold_for(3300000), 1);
	KUNIT_EXPECT_EQ(test, al58263_threshold_for(4500000), 2);
	KUNIT_EXPECT_EQ(test, al58263_threshold_for(5000000), 3);
	KUNIT_EXPECT_EQ(test, al58263_threshold_for(5500000), 3);
	KUNIT_EXPECT_EQ(test, al58263_threshold_for(5500001), -1);
}

/* A whole clock, on a CPU that has become @speedup times as fast since it was measured */
static u32 clock_ns(u32 half_ns, u32 call_ns, u32 delay_ns, unsigned int speedup)
{
	struct al58263_pace pace = al58263_plan_pace(half_ns, call_ns, delay_ns);

	return 2 * ((1 + pace.repeats) * call_ns / speedup + roundup(pace.wait_ns, delay_ns));
}

static void no_clock_is_too_short(struct kunit *test)
{
	u32 half_ns, call_ns;

	for (half_ns = 34; half_ns < 600000; half_ns += half_ns / 3)
		for (call_ns = 0; call_ns < 100000; call_ns += 1 + call_ns / 5) {
			KUNIT_ASSERT_GE(test, clock_ns(half_ns, call_ns, 1, 4), 2 * half_ns);
			KUNIT_ASSERT_GE(test, clock_ns(half_ns, call_ns, 1000, 4), 2 * half_ns);
		}
}

static void a_delay_of_whole_microseconds_is_avoided(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, clock_ns(34, 300, 1000, 1), 600);
	KUNIT_EXPECT_EQ(test, clock_ns(34, 100, 1000, 1), 400);
	/* At 500 kHz it is the right length. */
	KUNIT_EXPECT_EQ(test, clock_ns(1000, 100, 1000, 1), 2200);
	/* Where delays are exact, no call is repeated. */
	KUNIT_EXPECT_EQ(test, clock_ns(34, 100, 1, 1), 218);
}

static struct kunit_case al58263_cases[] = {
	KUNIT_CASE(gain_examples),
	KUNIT_CASE(power_on_current_at_560_ohms),
	KUNIT_CASE(every_step_is_found_from_its_own_current),
	KUNIT_CASE(the_far_chip_and_the_high_byte_go_first),
	KUNIT_CASE(a_row_has_one_word_a_lane),
	KUNIT_CASE(the_threshold_is_the_highest_below_the_supply),
	KUNIT_CASE(no_clock_is_too_short),
	KUNIT_CASE(a_delay_of_whole_microseconds_is_avoided),
	{ }
};

static struct kunit_suite al58263_suite = {
	.name = "al58263",
	.test_cases = al58263_cases,
};

kunit_test_suite(al58263_suite);

MODULE_AUTHOR("the ledarray project");
MODULE_DESCRIPTION("KUnit tests for the AL58263");
MODULE_LICENSE("GPL");
