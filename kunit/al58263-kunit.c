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

	al58263_pack_train(train, levels, 3, 5);
	KUNIT_EXPECT_EQ(test, memcmp(train, "\5\6\3\4\1\2", sizeof(train)), 0);
	al58263_pack_train(train, levels, 3, 4);
	KUNIT_EXPECT_EQ(test, memcmp(train, "\0\0\0\0\0\0", sizeof(train)), 0);
}

static struct kunit_case al58263_cases[] = {
	KUNIT_CASE(gain_examples),
	KUNIT_CASE(power_on_current_at_560_ohms),
	KUNIT_CASE(every_step_is_found_from_its_own_current),
	KUNIT_CASE(the_far_chip_and_the_high_byte_go_first),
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
