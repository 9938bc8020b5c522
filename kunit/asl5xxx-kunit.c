// SPDX-License-Identifier: GPL-2.0-only
/* The ASL5xxx's frames, measurements, MTP layout and fade times. */

#include <kunit/test.h>
#include <uapi/linux/ledarray-mtp.h>

#include "../drivers/asl5xxx/fade.c"
#include "../drivers/asl5xxx/math.c"
#include "../drivers/asl5xxx/wire.c"

/* Compare with a frame as candump prints it. */
static void expect_frame(struct kunit *test, const struct canfd_frame *frame, const char *text)
{
	char printed[160];

	snprintf(printed, sizeof(printed), "%08x#%*phN", frame->can_id & CAN_EFF_MASK, frame->len,
		 frame->data);
	KUNIT_EXPECT_STREQ(test, printed, text);
	KUNIT_EXPECT_TRUE(test, frame->can_id & CAN_EFF_FLAG);
}

static void commands_with_no_payload(struct kunit *test)
{
	struct canfd_frame frame;

	asl5xxx_plain(&frame, ASL5XXX_TRIM, ASL5XXX_BROADCAST);
	expect_frame(test, &frame, "15540440#");
	asl5xxx_plain(&frame, ASL5XXX_CLEAR_FAULTS, ASL5XXX_BROADCAST);
	expect_frame(test, &frame, "155404e0#");
	asl5xxx_plain(&frame, ASL5XXX_SLEEP, ASL5XXX_BROADCAST);
	expect_frame(test, &frame, "15540520#");
	asl5xxx_plain(&frame, ASL5XXX_MEASURE, ASL5XXX_BROADCAST);
	expect_frame(test, &frame, "155405c0#");
}

static void start_and_off(struct kunit *test)
{
	struct canfd_frame frame;

	asl5xxx_channels(&frame, ASL5XXX_START, 31, 0x801);
	expect_frame(test, &frame, "1554009f#0108");
	asl5xxx_channels(&frame, ASL5XXX_OFF, 2, 0x0f0);
	expect_frame(test, &frame, "155400a2#f000");
	asl5xxx_channels(&frame, ASL5XXX_START, ASL5XXX_BROADCAST, 0xfff);
	expect_frame(test, &frame, "15540400#ff0f");
	asl5xxx_channels(&frame, ASL5XXX_OFF, ASL5XXX_BROADCAST, 0xfff);
	expect_frame(test, &frame, "15540420#ff0f");
}

static void limp_home_and_sleep(struct kunit *test)
{
	struct canfd_frame frame;

	asl5xxx_leave_limp_home(&frame, 1);
	expect_frame(test, &frame, "15540061#1e2e4e");
	asl5xxx_leave_limp_home(&frame, ASL5XXX_BROADCAST);
	expect_frame(test, &frame, "155404c0#1e2e4e");
	asl5xxx_refresh(&frame, ASL5XXX_BROADCAST, 7, false);
	expect_frame(test, &frame, "155404a0#7e");
	asl5xxx_refresh(&frame, 3, 2, true);
	expect_frame(test, &frame, "155400c3#f4");

	/* Table 33 */
	asl5xxx_chips(&frame, ASL5XXX_PARTIAL_SLEEP, BIT(0) | BIT(9) | BIT(31));
	expect_frame(test, &frame, "15540540#80400001");
	asl5xxx_chips(&frame, ASL5XXX_PARTIAL_WAKE, BIT(23));
	expect_frame(test, &frame, "15540560#00000100");
}

static void duties_registers_and_mtp(struct kunit *test)
{
	static const u16 duties[12] = { 0x0834, 0x003a, [8] = 0x0fff, [11] = 0x0800 };
	static const u8 bytes[] = { 0x34, 0x80, 0x3a };
	struct canfd_frame frame;

	asl5xxx_duties(&frame, 5, 2, duties);
	expect_frame(test, &frame, "15540145#ff0f000000000008");
	asl5xxx_all_duties(&frame, duties);
	expect_frame(test, &frame, "15540580#34083a00000000000000000000000000ff0f000000000008");
	asl5xxx_write(&frame, 5, false, bytes, 1);
	expect_frame(test, &frame, "15540025#3480");
	asl5xxx_write(&frame, 5, true, bytes, 1);
	expect_frame(test, &frame, "15540025#013480");
	asl5xxx_read(&frame, 5, false, bytes, 3);
	expect_frame(test, &frame, "15540225#34803a");
	asl5xxx_read(&frame, 5, true, bytes, 3);
	expect_frame(test, &frame, "15540285#0334803a");
	asl5xxx_mtp_read(&frame, 5, 0x60, 0xa5);
	expect_frame(test, &frame, "155403c5#60a5");
	asl5xxx_mtp_write(&frame, 5, 0x62, 0x1234, 0xa5);
	expect_frame(test, &frame, "155401c5#623412a5");
}

/* Table 29: a frame's length, and the most registers that commands 1 and 20 fit in it */
static void fd_lengths(struct kunit *test)
{
	static const u8 table[][3] = {
		{ 2, 0, 1 }, { 3, 1, 2 }, { 4, 0, 3 }, { 5, 2, 4 }, { 6, 0, 5 }, { 7, 3, 6 },
		{ 8, 0, 7 }, { 12, 5, 11 }, { 16, 7, 15 }, { 20, 9, 19 }, { 24, 11, 23 },
		{ 32, 15, 31 }, { 48, 23, 47 }, { 64, 31, 63 },
	};
	static const u8 bytes[CANFD_MAX_DLEN];
	unsigned int row, pairs = 1, regs = 1;
	struct canfd_frame frame;

	for (row = 0; row < ARRAY_SIZE(table); row++) {
		for (; pairs <= table[row][1]; pairs++) {
			asl5xxx_write(&frame, 0, true, bytes, pairs);
			KUNIT_EXPECT_EQ(test, frame.len, table[row][0]);
		}
		for (; regs <= table[row][2]; regs++) {
			asl5xxx_read(&frame, 0, true, bytes, regs);
			KUNIT_EXPECT_EQ(test, frame.len, table[row][0]);
		}
	}

	KUNIT_EXPECT_EQ(test, asl5xxx_most_pairs(true), pairs - 1);
}

/* Table 15: each voltage lies in its code's step. */
static void ntc_voltages(struct kunit *test)
{
	static const u16 table[][2] = {
		{ 57, 980 }, { 55, 951 }, { 53, 924 }, { 52, 897 }, { 50, 871 }, { 7, 136 },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(table); i++) {
		KUNIT_EXPECT_LE(test, asl5xxx_ntc_mv(table[i][0]), table[i][1]);
		KUNIT_EXPECT_GT(test, asl5xxx_ntc_mv(table[i][0] + 1), table[i][1]);
	}
}

static void ntc_temperatures(struct kunit *test)
{
	static const struct asl5xxx_ntc_point ntc[] = {
		{ -10, 2227 }, { 100, 1250 }, { 150, 625 },
	};
	static const struct asl5xxx_ntc_point rising[] = { { 0, 100 }, { 10, 200 } };

	KUNIT_EXPECT_TRUE(test, asl5xxx_ntc_valid(ntc, 3));
	KUNIT_EXPECT_FALSE(test, asl5xxx_ntc_valid(ntc, 1));
	KUNIT_EXPECT_FALSE(test, asl5xxx_ntc_valid(rising, 2));

	KUNIT_EXPECT_EQ(test, asl5xxx_ntc_millicelsius(ntc, 3, 63), -10000);
	KUNIT_EXPECT_EQ(test, asl5xxx_ntc_millicelsius(ntc, 3, 57), -10000);
	KUNIT_EXPECT_EQ(test, asl5xxx_ntc_millicelsius(ntc, 3, 32), 100000);
	KUNIT_EXPECT_EQ(test, asl5xxx_ntc_millicelsius(ntc, 3, 24), 124960);
	KUNIT_EXPECT_EQ(test, asl5xxx_ntc_millicelsius(ntc, 3, 0), 150000);
}

/* Table 49: at 25 uA, each resistor lies in its code's range of millivolts. */
static void id_resistors(struct kunit *test)
{
	static const u16 edges[] = { 79, 160, 242, 320, 396, 486, 603, 739, 905 };
	unsigned int code;

	for (code = 0; code < 8; code++) {
		KUNIT_EXPECT_GT(test, asl5xxx_id_ohms(code) / 40, edges[code]);
		KUNIT_EXPECT_LT(test, asl5xxx_id_ohms(code) / 40, edges[code + 1]);
	}
}

/* Table 50: the shortest that each timeout may be is 4.05, 8.1, 16.2 ms and so on. */
static void timeouts_that_a_link_can_keep(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, asl5xxx_frame_us(500000, 0, false), 320);
	KUNIT_EXPECT_EQ(test, asl5xxx_frame_us(500000, 2000000, true), 114 + 340);
	/* slcan has 0 or -1 for a bit rate that it was not told. */
	KUNIT_EXPECT_EQ(test, asl5xxx_frame_us(0, 0, false), 1280);
	KUNIT_EXPECT_EQ(test, asl5xxx_frame_us(U32_MAX, 0, false), 1280);

	KUNIT_EXPECT_EQ(test, asl5xxx_shortest_timeout(320, 160), 0);
	KUNIT_EXPECT_EQ(test, asl5xxx_shortest_timeout(640, 320), 1);
	KUNIT_EXPECT_EQ(test, asl5xxx_shortest_timeout(1280, 640), 2);
	KUNIT_EXPECT_EQ(test, asl5xxx_shortest_timeout(320, 2000), 2);
	KUNIT_EXPECT_EQ(test, asl5xxx_shortest_timeout(320, 1000000), 7);
}

/* Table 44 */
static void binning(struct kunit *test)
{
	static const u16 table[] = {
		0, 78, 156, 234, 313, 391, 469, 547, 625, 703, 781, 859, 938, 1016, 1094, 1172,
		1250, 1328, 1406, 1484, 1563, 1641, 1719, 1797, 1875, 1953, 2031, 2109, 2188, 2266,
		2344, 2422,
	};
	unsigned int bin;

	for (bin = 0; bin < ARRAY_SIZE(table); bin++)
		KUNIT_EXPECT_EQ(test, asl5xxx_mtp_bin_dimming(bin), table[bin]);
}

/* Table 35 */
static void mtp_words_and_fields(struct kunit *test)
{
	static const u16 runs[][3] = {
		/* The last word of a run, whether it can be read, and its writable bits */
		{ 0x06, 0, 0 }, { 0x07, 1, 0 }, { 0x37, 0, 0 }, { 0x57, 1, 0x1fff },
		{ 0x58, 1, 0xffff }, { 0x5b, 1, 0x03ff }, { 0x5f, 1, 0xffff }, { 0x60, 1, 0xff3f },
		{ 0x61, 1, 0 }, { 0x7f, 1, 0xffff }, { 0xff, 0, 0 },
	};
	unsigned int run, word = 0;

	for (run = 0; run < ARRAY_SIZE(runs); run++) {
		for (; word <= runs[run][0]; word++) {
			KUNIT_EXPECT_EQ(test, asl5xxx_mtp_readable(word), runs[run][1]);
			KUNIT_EXPECT_EQ(test, asl5xxx_mtp_writable(word), runs[run][2]);
		}
	}

	KUNIT_EXPECT_EQ(test, ASL5XXX_MTP_CURVE(7, 3), 0x57);
	KUNIT_EXPECT_EQ(test, ASL5XXX_MTP_LIMP_HOME(2), BIT(7));
	KUNIT_EXPECT_EQ(test, ASL5XXX_MTP_BIN(2), GENMASK(14, 10));
	KUNIT_EXPECT_EQ(test, ASL5XXX_MTP_USER(ASL5XXX_MTP_USER_WORDS - 1), 0x7f);
}

/* Table 5: the whole curve in 256, 128, ... 2 steps, one for each PWM period */
static void fade_speeds(struct kunit *test)
{
	static const u16 ms_at_244hz[] = { 1045, 525, 262, 131, 66, 33, 16, 8 };
	struct asl5xxx_fade fade;
	unsigned int shift;

	for (shift = 0; shift < ARRAY_SIZE(ms_at_244hz); shift++) {
		struct ledarray_step steps[] = { { 0, ms_at_244hz[shift] * 6 / 5 }, { 255, 0 } };
		struct ledarray_pattern pattern = { LEDARRAY_HW_PATTERN, .steps = steps, .len = 2 };

		KUNIT_ASSERT_EQ(test, asl5xxx_fit(&pattern, 244), 0);
		KUNIT_EXPECT_EQ(test, pattern.period_ms, ms_at_244hz[shift]);
		asl5xxx_fade_at(&fade, &pattern, 244, 0);
		KUNIT_EXPECT_EQ(test, fade.shift, shift);
	}
}

static int fit(enum ledarray_pattern_kind kind, u32 ms, u32 pwm_hz)
{
	struct ledarray_step steps[] = { { 0, ms }, { 255, 0 } };
	struct ledarray_pattern pattern = { kind, .steps = steps, .len = 2 };

	return asl5xxx_fit(&pattern, pwm_hz);
}

static void fades_too_far_off(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, fit(LEDARRAY_HW_PATTERN, 1500, 244), 0);
	KUNIT_EXPECT_EQ(test, fit(LEDARRAY_HW_PATTERN, 1600, 244), -EINVAL);
	KUNIT_EXPECT_EQ(test, fit(LEDARRAY_HW_PATTERN, 1000, 488), -EINVAL);
	KUNIT_EXPECT_EQ(test, fit(LEDARRAY_HW_PATTERN, 0, 244), -EINVAL);
	KUNIT_EXPECT_EQ(test, fit(LEDARRAY_CONTROLLER_PATTERN, 500, 244), 0);
	KUNIT_EXPECT_EQ(test, fit(LEDARRAY_CONTROLLER_PATTERN, 400, 244), -EINVAL);
}

static void fades_in_sequence(struct kunit *test)
{
	struct ledarray_step steps[] = {
		{ 0, 262 }, { 255, 300 }, { 255, 0 }, { 10, 50 }, { 10, 0 },
	};
	struct ledarray_pattern pattern = { .steps = steps, .len = 5, .final = 10, .repeat = 1 };
	struct asl5xxx_fade fade;

	KUNIT_ASSERT_EQ(test, asl5xxx_fit(&pattern, 244), 0);

	/* 25 periods in, at four positions each */
	asl5xxx_fade_at(&fade, &pattern, 244, 103);
	KUNIT_EXPECT_EQ(test, fade.from, 100);
	KUNIT_EXPECT_EQ(test, fade.end_ms, 262);

	/* The jump takes no time, and the end lasts for ever. */
	asl5xxx_fade_at(&fade, &pattern, 244, 562);
	KUNIT_EXPECT_EQ(test, fade.from, 10);
	KUNIT_EXPECT_EQ(test, fade.to, 10);
	asl5xxx_fade_at(&fade, &pattern, 244, 612);
	KUNIT_EXPECT_EQ(test, fade.end_ms, LEDARRAY_NEVER);
}

static struct kunit_case asl5xxx_cases[] = {
	KUNIT_CASE(commands_with_no_payload),
	KUNIT_CASE(start_and_off),
	KUNIT_CASE(limp_home_and_sleep),
	KUNIT_CASE(duties_registers_and_mtp),
	KUNIT_CASE(fd_lengths),
	KUNIT_CASE(ntc_voltages),
	KUNIT_CASE(ntc_temperatures),
	KUNIT_CASE(id_resistors),
	KUNIT_CASE(timeouts_that_a_link_can_keep),
	KUNIT_CASE(binning),
	KUNIT_CASE(mtp_words_and_fields),
	KUNIT_CASE(fade_speeds),
	KUNIT_CASE(fades_too_far_off),
	KUNIT_CASE(fades_in_sequence),
	{ }
};

static struct kunit_suite asl5xxx_suite = {
	.name = "asl5xxx",
	.test_cases = asl5xxx_cases,
};

kunit_test_suite(asl5xxx_suite);

MODULE_AUTHOR("the ledarray project");
MODULE_DESCRIPTION("KUnit tests for the ASL5xxx");
MODULE_LICENSE("GPL");
