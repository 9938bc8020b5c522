// SPDX-License-Identifier: GPL-2.0-only
/* Time as finely as the machine can tell it, for checks on single edges. */
#include <linux/delay.h>
#include <linux/kallsyms.h>
#include <linux/preempt.h>
#include <linux/sched.h>
#include <linux/sizes.h>
#include <linux/string.h>

#include "emulator.h"

/* The error allowed to a measured interval: above a clock tick plus ndelay()'s rounding */
#define EMU_TIME_SLACK_NS 1000

/* UML's own counter of simulated nanoseconds, or NULL */
static const unsigned long long *emu_exact_ns;

#ifdef CONFIG_UML_TIME_TRAVEL_SUPPORT
/*
 * Finds UML's nanosecond counter. ktime_get() drops its low eight bits, which is too
 * coarse for setup and hold times. The counter is not exported, but time_travel_mode
 * is, and is defined in the same file. So search the symbols around that for the
 * counter's name.
 */
void emu_time_init(void)
{
	unsigned long near = ALIGN((unsigned long)&time_travel_mode, sizeof(*emu_exact_ns));
	char name[KSYM_SYMBOL_LEN];

	if (time_travel_mode != TT_MODE_INFCPU)
		return;

	for (unsigned long at = near - SZ_2K; at < near + SZ_2K; at += sizeof(*emu_exact_ns)) {
		sprint_symbol(name, at);
		if (str_has_prefix(name, "time_travel_time+0x0/")) {
			emu_exact_ns = (const unsigned long long *)at;
			return;
		}
	}

	pr_warn(KBUILD_MODNAME ": no checks of short times without CONFIG_KALLSYMS_ALL\n");
}
#else
void emu_time_init(void)
{
}
#endif

/* Good for intervals only: it need not agree with ktime_get(). Needs no lock. */
s64 emu_time_ns(void)
{
	return emu_exact_ns ? READ_ONCE(*emu_exact_ns) : ktime_get_ns();
}

/* Whether an interval between two values of emu_time_ns() is certainly below @min_ns */
bool emu_time_is_short(s64 ns, u32 min_ns)
{
	return ns + (emu_exact_ns ? 0 : EMU_TIME_SLACK_NS) < min_ns;
}

/*
 * Whether emu_time_run_ns() works. On real time it would count the pauses of the
 * machine that runs the guest, and with preemption nearly every call is a chance to
 * reschedule.
 */
bool emu_time_sees_runs(void)
{
	return emu_exact_ns && IS_ENABLED(CONFIG_PREEMPT_NONE_BUILD);
}

/*
 * How long the current task has been calling this with no chance to reschedule.
 * A cond_resched() that has nothing to do leaves no trace, so each call asks
 * for a reschedule, and the next one looks whether the request still stands.
 */
u64 emu_time_run_ns(void)
{
	static unsigned long switches;
	static s64 began;
	static pid_t pid;

	if (!emu_time_sees_runs() || !in_task())
		return 0;

	if (!need_resched() || pid != current->pid || switches != current->nvcsw + current->nivcsw)
		began = emu_time_ns();

	pid = current->pid;
	switches = current->nvcsw + current->nivcsw;
	set_tsk_need_resched(current);
	set_preempt_need_resched();

	return emu_time_ns() - began;
}
