// SPDX-License-Identifier: GPL-2.0-only
/*
 * Fault state: for each kind, a bitmap of the channels or chips that have it.
 *
 * Drivers add to &ledarray_core.found. Users see &ledarray_core.published, which is
 * copied from it after the update, so that they never see half of a diagnosis.
 */

#include <linux/bitmap.h>
#include <linux/export.h>
#include <linux/kobject.h>
#include <linux/string.h>

#include "internal.h"

#define LEDARRAY_UEVENT_KEY	"FAULTS="
/* Room for every word, with spaces */
#define LEDARRAY_FAULTS_TEXT	192

static const char *const ledarray_fault_words[LEDARRAY_NUM_FAULTS] = LEDARRAY_FAULT_WORDS;

static unsigned int ledarray_faults_nbits(const struct ledarray *la)
{
	return ledarray_fault_offset(la, LEDARRAY_NUM_FAULTS) * BITS_PER_LONG;
}

static void ledarray_note(struct ledarray *la, enum ledarray_fault fault, unsigned int first,
			  unsigned int count)
{
	lockdep_assert_held(&la->core->io_lock);

	if (fault != LEDARRAY_FAULT_RESET || !la->core->fresh)
		bitmap_set(la->core->found + ledarray_fault_offset(la, fault), first, count);
}

/* A fault of every chip */
void ledarray_report(struct ledarray *la, enum ledarray_fault fault)
{
	ledarray_note(la, fault, 0, la->core->num_chips);
}
EXPORT_SYMBOL_GPL(ledarray_report);

/* A fault of one chip among several */
void ledarray_report_chip(struct ledarray *la, enum ledarray_fault fault, unsigned int chip)
{
	ledarray_note(la, fault, chip, 1);
}
EXPORT_SYMBOL_GPL(ledarray_report_chip);

/*
 * A fault of one LED, unless the channel has none. A short also switches the channel
 * off. Returns whether anything has changed: the fault is new, or a trial has failed.
 */
bool ledarray_report_channel(struct ledarray *la, enum ledarray_fault fault, unsigned int channel)
{
	bool changed, shorted = fault == LEDARRAY_FAULT_SHORT;

	if (WARN_ON_ONCE(fault >= LEDARRAY_CHANNEL_FAULTS) || !ledarray_wired(la, channel) ||
	    (shorted && la->ignore_shorts))
		return false;

	changed = !ledarray_found(la, fault, channel);
	ledarray_note(la, fault, channel, 1);

	if (shorted && !la->chip->harmless_shorts) {
		changed = !__test_and_set_bit(channel, la->core->off);
		__clear_bit(channel, la->core->spared);
		la->core->retake |= changed;
	}

	return changed;
}
EXPORT_SYMBOL_GPL(ledarray_report_channel);

/* Let a channel that is switched off light again, though its short is still reported. */
void ledarray_try_channel(struct ledarray *la, unsigned int channel)
{
	lockdep_assert_held(&la->core->io_lock);

	la->core->retake |= __test_and_clear_bit(channel, la->core->off);
}
EXPORT_SYMBOL_GPL(ledarray_try_channel);

/* Report a short that may be a good LED, and so leave its channel on. */
void ledarray_spare_channel(struct ledarray *la, unsigned int channel)
{
	ledarray_report_channel(la, LEDARRAY_FAULT_SHORT, channel);
	ledarray_try_channel(la, channel);
	__set_bit(channel, la->core->spared);
}
EXPORT_SYMBOL_GPL(ledarray_spare_channel);

/* A channel has proved not to have a fault that was reported. */
void ledarray_withdraw(struct ledarray *la, enum ledarray_fault fault, unsigned int channel)
{
	if (WARN_ON_ONCE(fault >= LEDARRAY_CHANNEL_FAULTS))
		return;

	__clear_bit(channel, la->core->found + ledarray_fault_offset(la, fault));
	if (fault == LEDARRAY_FAULT_SHORT)
		ledarray_try_channel(la, channel);
}
EXPORT_SYMBOL_GPL(ledarray_withdraw);

bool ledarray_switched_off(const struct ledarray *la, unsigned int channel)
{
	return test_bit(channel, la->core->off);
}
EXPORT_SYMBOL_GPL(ledarray_switched_off);

/* Switch shorted channels that are on trial off again, since their test cannot finish. */
void ledarray_end_trials(struct ledarray *la)
{
	unsigned long *shorted = la->core->found + ledarray_fault_offset(la, LEDARRAY_FAULT_SHORT);

	if (!la->chip->harmless_shorts)
		bitmap_andnot(la->core->off, shorted, la->core->spared, la->num_channels);
	la->core->retake = true;
}

/* Whether a channel has a fault of its own: open, short or short to ground */
bool ledarray_found(const struct ledarray *la, enum ledarray_fault fault, unsigned int channel)
{
	return test_bit(channel, la->core->found + ledarray_fault_offset(la, fault));
}
EXPORT_SYMBOL_GPL(ledarray_found);

void ledarray_faults_forget(struct ledarray *la)
{
	bitmap_zero(la->core->found, ledarray_faults_nbits(la));
	bitmap_zero(la->core->off, la->num_channels);
	la->core->retake = true;
}

/* Undo ledarray_faults_forget(), after a diagnosis that did not finish. */
void ledarray_faults_restore(struct ledarray *la)
{
	struct ledarray_core *core = la->core;

	bitmap_or(core->found, core->found, core->published, ledarray_faults_nbits(la));
	ledarray_end_trials(la);
}

/* Offline and limp home are not latched: each update reports them again while they last. */
void ledarray_faults_forget_live(struct ledarray *la)
{
	unsigned long *found = la->core->found, chips = la->core->num_chips;

	bitmap_zero(found + ledarray_fault_offset(la, LEDARRAY_FAULT_OFFLINE), chips);
	bitmap_zero(found + ledarray_fault_offset(la, LEDARRAY_FAULT_LIMP_HOME), chips);
}

/* Whether some chip of the controller is offline or in limp home */
bool ledarray_faults_live(const struct ledarray *la)
{
	unsigned long *found = la->core->found, chips = la->core->num_chips;

	return !bitmap_empty(found + ledarray_fault_offset(la, LEDARRAY_FAULT_OFFLINE), chips) ||
	       !bitmap_empty(found + ledarray_fault_offset(la, LEDARRAY_FAULT_LIMP_HOME), chips);
}

static bool ledarray_published_on(const struct ledarray *la, unsigned int fault, unsigned int first,
				  unsigned int count)
{
	unsigned int unit = fault < LEDARRAY_CHANNEL_FAULTS ? 1 : la->chip_size;
	unsigned int end = DIV_ROUND_UP(first + count, unit);

	return find_next_bit(la->core->published + ledarray_fault_offset(la, fault), end,
			     first / unit) < end;
}

/* The kinds of fault that users see on some channels */
static unsigned long ledarray_faults_on(struct ledarray *la, unsigned int first, unsigned int count)
{
	unsigned long kinds = 0;
	unsigned int fault;

	scoped_guard(spinlock_irqsave, &la->core->lock)
		for (fault = 0; fault < LEDARRAY_NUM_FAULTS; fault++)
			if (ledarray_published_on(la, fault, first, count))
				kinds |= BIT(fault);

	return kinds;
}

static const char *ledarray_faults_text(char *text, unsigned long kinds)
{
	unsigned int fault, len = 0;

	strscpy(text, "none", LEDARRAY_FAULTS_TEXT);
	for_each_set_bit(fault, &kinds, LEDARRAY_NUM_FAULTS)
		len += scnprintf(text + len, LEDARRAY_FAULTS_TEXT - len, "%s%s", len ? " " : "",
				 ledarray_fault_words[fault]);

	return text;
}

/* Fill a sysfs buffer with the faults of some channels. */
ssize_t ledarray_faults_show(struct ledarray *la, unsigned int first, unsigned int count, char *buf)
{
	unsigned long kinds = ledarray_faults_on(la, first, count);
	char text[LEDARRAY_FAULTS_TEXT];

	return sysfs_emit(buf, "%s\n", ledarray_faults_text(text, kinds));
}
EXPORT_SYMBOL_GPL(ledarray_faults_show);

ssize_t ledarray_led_faults_show(struct ledarray_led *led, char *buf)
{
	char text[LEDARRAY_FAULTS_TEXT];
	unsigned long kinds = 0;
	unsigned int i;

	for (i = 0; i < led->num_channels; i++)
		kinds |= ledarray_faults_on(led->la, led->channels[i], 1);

	return sysfs_emit(buf, "%s\n", ledarray_faults_text(text, kinds));
}

/* The channels that users see a fault on; a chip's fault is on all of its own. */
void ledarray_faults_copy(struct ledarray *la, enum ledarray_fault fault, unsigned long *channels)
{
	bool of_chips = fault >= LEDARRAY_CHANNEL_FAULTS;
	unsigned int chip = la->core->num_chips;

	bitmap_zero(channels, la->num_channels);

	scoped_guard(spinlock_irqsave, &la->core->lock)
		bitmap_copy(channels, la->core->published + ledarray_fault_offset(la, fault),
			    of_chips ? la->core->num_chips : la->num_channels);

	/* Widen each chip's bit to its channels, in place: going down overwrites no unread bit. */
	while (of_chips && chip--)
		if (__test_and_clear_bit(chip, channels))
			bitmap_set(channels, chip * la->chip_size, la->chip_size);
}

/* One line for all the channels that are switched off for a short that users have yet to see */
static void ledarray_log_switched_off(struct ledarray *la)
{
	struct ledarray_core *core = la->core;
	unsigned long *seen = core->published + ledarray_fault_offset(la, LEDARRAY_FAULT_SHORT);
	const char *opt_out = la->chip->short_opt_out;
	char more[sizeof(" and 4294967295 more")] = "";
	unsigned int channel, first = 0, count = 0;

	for_each_set_bit(channel, core->off, la->num_channels)
		if (!test_bit(channel, seen) && !count++)
			first = channel;

	if (!count || !__ratelimit(&core->off_limit))
		return;

	if (count > 1)
		snprintf(more, sizeof(more), " and %u more", count - 1);

	dev_warn(la->dev, "channel %u%s switched off: the LED measures as a short%s%s\n", first,
		 more, opt_out ? "; if it is good, set " : "", opt_out ?: "");
}

static void ledarray_announce_faults(struct ledarray *la)
{
	char event[sizeof(LEDARRAY_UEVENT_KEY) + LEDARRAY_FAULTS_TEXT] = LEDARRAY_UEVENT_KEY;
	char *envp[2] = { event };

	sysfs_notify(&la->dev->kobj, NULL, "faults");

	ledarray_faults_text(event + strlen(event), ledarray_faults_on(la, 0, la->num_channels));
	kobject_uevent_env(&la->dev->kobj, KOBJ_CHANGE, envp);
}

void ledarray_faults_publish(struct ledarray *la)
{
	lockdep_assert_held(&la->core->io_lock);

	if (bitmap_equal(la->core->found, la->core->published, ledarray_faults_nbits(la)))
		return;

	ledarray_log_switched_off(la);

	scoped_guard(spinlock_irqsave, &la->core->lock)
		bitmap_copy(la->core->published, la->core->found, ledarray_faults_nbits(la));

	ledarray_announce_faults(la);
}
