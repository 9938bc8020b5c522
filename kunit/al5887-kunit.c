// SPDX-License-Identifier: GPL-2.0-only
/* The AL5887Q's and AL58818Q's math, against the tables of their data sheets. */

#include <kunit/test.h>

#include "../drivers/al5887/math.c"

/* Tables 4 and 5, which give two decimals of a milliamp at most */
static void current_range_by_resistor(struct kunit *test)
{
	static const u32 rows[][4] = {
		{ 2100, 7000, 39000, 70000 },
		{ 14700, 1000, 5570, 10000 },
		{ 36500, 400, 2240, 4020 },
	};
	static const unsigned int k[] = { 21, 117, 210 };
	unsigned int i, j;

	for (i = 0; i < ARRAY_SIZE(rows); i++)
		for (j = 0; j < ARRAY_SIZE(k); j++)
			KUNIT_EXPECT_EQ(test, al5887_gain_to_ua(rows[i][0], 4 * k[j]) / 10 * 10,
					rows[i][j + 1]);
}

/* Table 3 at 2.1k: codes 00h to 1Fh are 39 to 70 mA, and 20h to 3Fh are 7 to 38 mA. */
static u32 sheet_ua(u8 code, bool full)
{
	return (code < 0x20 ? 39 + code : 7 + code - 0x20) * (full ? 1000 : 750);
}

static void all_codes_at_full_current(struct kunit *test)
{
	unsigned int code;
	bool full;

	for (code = 0; code < 64; code++) {
		unsigned int gain = al5887_gain_at_most(2100, sheet_ua(code, true));

		KUNIT_EXPECT_EQ(test, al5887_gain_encode(gain, &full), code);
		KUNIT_EXPECT_TRUE(test, full);
	}
}

static void every_limit_gets_the_highest_step_below_it(struct kunit *test)
{
	unsigned int limit, code, option;
	bool full;

	for (limit = 5250; limit <= 71000; limit += 125) {
		unsigned int gain = al5887_gain_at_most(2100, limit);
		u8 chosen = al5887_gain_encode(gain, &full);
		u32 best = 0;

		for (code = 0; code < 64; code++)
			for (option = 0; option < 2; option++)
				if (sheet_ua(code, option) <= limit)
					best = max(best, sheet_ua(code, option));

		KUNIT_ASSERT_LT(test, chosen, 64);
		KUNIT_ASSERT_EQ_MSG(test, sheet_ua(chosen, full), best, "limit %u", limit);
		KUNIT_ASSERT_EQ(test, al5887_gain_to_ua(2100, gain), best);
	}
}

static void a_boot_loaders_code_gives_its_current(struct kunit *test)
{
	unsigned int code, full;

	for (code = 0; code < 64; code++)
		for (full = 0; full < 2; full++)
			KUNIT_EXPECT_EQ(test, sheet_ua(code, full),
					al5887_gain_to_ua(2100, al5887_gain_decode(code, full)));
}

static void no_step_below_the_lowest(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, al5887_gain_at_most(2100, 5250), AL5887_GAIN_LOWEST);
	KUNIT_EXPECT_EQ(test, al5887_gain_at_most(2100, 5249), 0);
	KUNIT_EXPECT_EQ(test, al5887_gain_at_most(1, 70000), 0);
}

static void al5887_map_is_dense(struct kunit *test)
{
	unsigned int channel;

	for (channel = 0; channel < 36; channel++)
		KUNIT_EXPECT_EQ(test, al5887_slot(AL5887_MODULE_SET, channel), channel);
}

static void al58818_map_is_sparse(struct kunit *test)
{
	/* The colour register of each output, from the register list */
	static const u8 color[] = {
		0x1a, 0x1b, 0x1c, 0x1d, 0x1e, 0x1f, 0x20, 0x21, 0x22,
		0x29, 0x2a, 0x2b, 0x2c, 0x2d, 0x2e, 0x2f, 0x30, 0x31,
	};
	unsigned int channel;
	u64 slots = 0;

	for (channel = 0; channel < ARRAY_SIZE(color); channel++) {
		unsigned int slot = al5887_slot(AL58818_MODULE_SET, channel);

		KUNIT_EXPECT_EQ(test, 0x14 + slot, color[channel]);
		slots |= BIT_ULL(slot);
	}

	/* The bits of OM3, OM2, OM1 and OM0 that are not reserved */
	KUNIT_EXPECT_EQ(test, slots, 0x3fe07fc0);
}

static struct kunit_case al5887_cases[] = {
	KUNIT_CASE(current_range_by_resistor),
	KUNIT_CASE(all_codes_at_full_current),
	KUNIT_CASE(every_limit_gets_the_highest_step_below_it),
	KUNIT_CASE(a_boot_loaders_code_gives_its_current),
	KUNIT_CASE(no_step_below_the_lowest),
	KUNIT_CASE(al5887_map_is_dense),
	KUNIT_CASE(al58818_map_is_sparse),
	{ }
};

static struct kunit_suite al5887_suite = {
	.name = "al5887",
	.test_cases = al5887_cases,
};

kunit_test_suite(al5887_suite);

MODULE_AUTHOR("the ledarray project");
MODULE_DESCRIPTION("KUnit tests for the AL5887Q and AL58818Q");
MODULE_LICENSE("GPL");
