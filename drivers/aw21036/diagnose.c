// SPDX-License-Identifier: GPL-2.0-only
/* Awinic AW21036: open and short detection. */

#include <linux/delay.h>
#include <linux/ktime.h>
#include <linux/minmax.h>

#include "aw21036.h"

#define AW21036_DETECT_UA	2000
#define AW21036_DETECT_US	2000
/* The shortest loop of the engine is 40 ms on and 40 ms off, on a clock that may be 5% slow. */
#define AW21036_HOLD_US		43000
#define AW21036_LOOP_HOLDS	3

/* Run one short loop of the engine, with no LED on it. The next update restores the engine. */
static int aw21036_time_a_loop(struct aw21036 *aw, u8 *status)
{
	struct ledarray_regs *regs = &aw->regs;
	unsigned int i;
	int ret;

	aw->started = 0;
	ledarray_regs_set(regs, AW21036_PATT0, 0);
	ledarray_regs_set(regs, AW21036_PATT1, 0);
	ledarray_regs_set(regs, AW21036_PATT2, 0);
	ledarray_regs_set(regs, AW21036_PATT3, 1);
	ledarray_regs_barrier(regs);
	ledarray_regs_set(regs, AW21036_PATCFG, AW21036_BREATHING);
	ledarray_regs_strobe(regs, AW21036_PATGO, AW21036_RUN);
	ret = ledarray_regs_commit(regs);

	*status = 0;
	for (i = 0; !ret && !(*status & AW21036_ENDFLG) && i < AW21036_LOOP_HOLDS; i++) {
		fsleep(AW21036_HOLD_US);
		ret = ledarray_regs_read(regs, AW21036_PATGO, status, 1);
	}

	return ret;
}

/*
 * With EN low the chip answers as usual, but is dark and finds every LED good. No
 * bit shows the pin. But the oscillator stops with it, so see if the engine runs.
 */
static int aw21036_prove_active(struct aw21036 *aw)
{
	u8 status;
	int ret;

	/*
	 * Clear RUN first, in case STATE only mirrors that bit. The read also clears an
	 * old ENDFLG.
	 */
	ledarray_regs_strobe(&aw->regs, AW21036_PATGO, 0);
	ret = ledarray_regs_read(&aw->regs, AW21036_PATGO, &status, 1);
	if (ret || status & AW21036_STATE)
		return ret;

	ret = aw21036_time_a_loop(aw, &status);
	if (ret || status & AW21036_ENDFLG)
		return ret;

	dev_notice_ratelimited(aw->la.dev, "cannot diagnose: the chip is in standby; is EN low?\n");

	return -EBUSY;
}

static int aw21036_detect(struct aw21036 *aw, u8 mode, u64 *channels)
{
	__le64 bits = 0;
	int ret;

	ledarray_regs_set(&aw->regs, AW21036_OSDCR, aw->options.osdcr | mode);
	ret = ledarray_regs_commit(&aw->regs);
	if (ret)
		return ret;

	fsleep(AW21036_DETECT_US);

	ret = ledarray_regs_read(&aw->regs, AW21036_OSST, (u8 *)&bits,
				 BITS_TO_BYTES(AW21036_CHANNELS));
	*channels = le64_to_cpu(bits);

	return ret;
}

/* A short counts only if it is seen twice: before and after the detection of open LEDs. */
static int aw21036_find_faults(struct aw21036 *aw)
{
	u64 open, shorted = 0, again = 0;
	unsigned int channel;
	int ret = 0;

	if (!aw->la.ignore_shorts)
		ret = aw21036_detect(aw, AW21036_DETECT_SHORT, &shorted);
	ret = ret ?: aw21036_detect(aw, AW21036_DETECT_OPEN, &open);
	if (!ret && shorted)
		ret = aw21036_detect(aw, AW21036_DETECT_SHORT, &again);
	if (ret)
		return ret;

	for (channel = 0; channel < AW21036_CHANNELS; channel++) {
		if (open & BIT_ULL(channel))
			ledarray_report_channel(&aw->la, LEDARRAY_FAULT_OPEN, channel);
		if (shorted & again & BIT_ULL(channel))
			ledarray_report_channel(&aw->la, LEDARRAY_FAULT_SHORT, channel);
	}

	return 0;
}

/* The GCC for a detection. An unknown resistor is taken as the smallest, with the most current. */
static u8 aw21036_test_gcc(const struct ledarray *la)
{
	u32 ua = AW21036_DETECT_UA;
	unsigned int channel;

	for (channel = 0; channel < AW21036_CHANNELS; channel++)
		ua = min_not_zero(ua, ledarray_limit_ua(la, channel));

	return aw21036_gcc_at_most(la->resistor_ohms ?: AW21036_MIN_OHMS, ua);
}

int aw21036_diagnose(struct ledarray *la, const struct ledarray_target *target)
{
	struct aw21036 *aw = to_aw21036(la);
	int ret;

	/*
	 * aw21036_prove_active() is slow, so run it before the test disturbs the LEDs.
	 * But it uses the engine's registers: if any LED follows those, run it after the
	 * test has detached them.
	 */
	ret = aw21036_wake(aw) ?: (aw->shared ? 0 : aw21036_prove_active(aw)) ?:
	      aw21036_show_test(aw, aw21036_test_gcc(la), U64_MAX) ?:
	      (aw->shared ? aw21036_prove_active(aw) : 0);
	if (ret)
		return ret;

	fsleep(AW21036_DETECT_US);

	return aw21036_find_faults(aw) ?: aw21036_check(la);
}

/* Test the channels that are switched off, and no others. The update that follows ends the test. */
static int aw21036_retry_shorts(struct aw21036 *aw)
{
	struct ledarray *la = &aw->la;
	u64 suspects = 0, shorted;
	unsigned int channel;
	int ret;

	for (channel = 0; channel < AW21036_CHANNELS; channel++)
		if (ledarray_switched_off(la, channel))
			suspects |= BIT_ULL(channel);

	ret = aw21036_wake(aw) ?: aw21036_show_test(aw, aw21036_test_gcc(la), suspects);
	if (ret)
		return ret;

	fsleep(AW21036_DETECT_US);

	ret = aw21036_detect(aw, AW21036_DETECT_SHORT, &shorted);
	if (ret || !(suspects & ~shorted))
		return ret;

	ret = aw21036_show_test(aw, 0, 0) ?: aw21036_prove_active(aw);
	if (ret)
		return ret;

	for (channel = 0; channel < AW21036_CHANNELS; channel++)
		if (suspects & ~shorted & BIT_ULL(channel))
			ledarray_withdraw(la, LEDARRAY_FAULT_SHORT, channel);

	ledarray_kick(la);

	return 0;
}

/*
 * The update hook. A channel that is switched off as shorted, but should be lit, is
 * tested again first. A test takes over every output, so that is done only while the chip
 * is dark.
 */
int aw21036_retry_and_update(struct ledarray *la, const struct ledarray_target *target)
{
	struct aw21036 *aw = to_aw21036(la);
	int ret;

	if (target->withheld && aw->dark && !target->last &&
	    !ktime_before(ktime_get(), aw->next_retry)) {
		aw->next_retry = ktime_add_ms(ktime_get(), LEDARRAY_CHECK_MS / 2);

		/* -EBUSY only means that the chip cannot be tested now; it is no bus error. */
		ret = aw21036_check(la) ?: aw21036_retry_shorts(aw);
		if (ret && ret != -EBUSY)
			return ret;
	}

	if (target->withheld && target->dark && !target->last)
		ledarray_check_within(la, LEDARRAY_CHECK_MS);

	aw->dark = target->dark;

	return aw21036_update(la, target);
}
