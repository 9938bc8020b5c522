// SPDX-License-Identifier: GPL-2.0-only
/*
 * Fault state. Drivers add to the faults found; users see them only when a
 * talk with the chip has ended, so never half of a diagnosis.
 */

#include <linux/bitmap.h>
#include <linux/cleanup.h>
#include <linux/export.h>
#include <linux/kobject.h>
#include <linux/string.h>

#include "internal.h"

#define LEDARRAY_UEVENT_KEY	"FAULTS="

static const char *const ledarray_fault_words[LEDARRAY_FAULT_COUNT] = {
	[LEDARRAY_FAULT_OPEN] = "open",
	[LEDARRAY_FAULT_SHORT] = "short",
	[LEDARRAY_FAULT_SHORT_TO_GROUND] = "short-to-ground",
	[LEDARRAY_FAULT_OVER_TEMPERATURE_WARNING] = "over-temperature-warning",
	[LEDARRAY_FAULT_OVER_TEMPERATURE] = "over-temperature",
	[LEDARRAY_FAULT_UNDER_VOLTAGE] = "under-voltage",
	[LEDARRAY_FAULT_RESET] = "reset",
	[LEDARRAY_FAULT_OFFLINE] = "offline",
};

static const char *const ledarray_channel_files[LEDARRAY_CHANNEL_FAULTS] = {
	[LEDARRAY_FAULT_OPEN] = "open_channels",
	[LEDARRAY_FAULT_SHORT] = "short_channels",
};

int ledarray_faults_init(struct ledarray *la)
{
	unsigned int i;

	for (i = 0; i < LEDARRAY_CHANNEL_FAULTS; i++) {
		la->found.channels[i] = devm_bitmap_zalloc(la->dev, la->num_channels, GFP_KERNEL);
		la->published.channels[i] = devm_bitmap_zalloc(la->dev, la->num_channels,
							       GFP_KERNEL);
		if (!la->found.channels[i] || !la->published.channels[i])
			return -ENOMEM;
	}

	return 0;
}

void ledarray_report(struct ledarray *la, enum ledarray_fault fault)
{
	lockdep_assert_held(&la->io_lock);

	__set_bit(fault, &la->found.kinds);
}
EXPORT_SYMBOL_GPL(ledarray_report);

/* Returns whether this is news. A channel that is not wired has no faults. */
bool ledarray_report_channel(struct ledarray *la, enum ledarray_fault fault, unsigned int channel)
{
	if (!ledarray_wired(la, channel))
		return false;

	ledarray_report(la, fault);

	return !__test_and_set_bit(channel, la->found.channels[fault]);
}
EXPORT_SYMBOL_GPL(ledarray_report_channel);

void ledarray_faults_forget(struct ledarray *la)
{
	unsigned int i;

	la->found.kinds = 0;
	for (i = 0; i < LEDARRAY_CHANNEL_FAULTS; i++)
		bitmap_zero(la->found.channels[i], la->num_channels);
}

/* A test that did not finish has cleared nothing. */
void ledarray_faults_unforget(struct ledarray *la)
{
	unsigned int i;

	la->found.kinds |= la->published.kinds;
	for (i = 0; i < LEDARRAY_CHANNEL_FAULTS; i++)
		bitmap_or(la->found.channels[i], la->found.channels[i], la->published.channels[i],
			  la->num_channels);
}

/* @text holds LEDARRAY_FAULT_TEXT_SIZE bytes. */
void ledarray_faults_text(char *text, unsigned long kinds)
{
	unsigned int fault, len = 0;

	strscpy(text, "none", LEDARRAY_FAULT_TEXT_SIZE);
	for_each_set_bit(fault, &kinds, LEDARRAY_FAULT_COUNT)
		len += scnprintf(text + len, LEDARRAY_FAULT_TEXT_SIZE - len, "%s%s",
				 len ? " " : "", ledarray_fault_words[fault]);
}

void ledarray_faults_copy(struct ledarray *la, enum ledarray_fault fault, unsigned long *channels)
{
	guard(spinlock_irqsave)(&la->lock);

	bitmap_copy(channels, la->published.channels[fault], la->num_channels);
}

void ledarray_faults_publish(struct ledarray *la)
{
	char event[sizeof(LEDARRAY_UEVENT_KEY) + LEDARRAY_FAULT_TEXT_SIZE] = LEDARRAY_UEVENT_KEY;
	unsigned long changed = la->found.kinds ^ la->published.kinds;
	char *envp[] = { event, NULL };
	unsigned int i;

	lockdep_assert_held(&la->io_lock);

	for (i = 0; i < LEDARRAY_CHANNEL_FAULTS; i++)
		if (!bitmap_equal(la->found.channels[i], la->published.channels[i],
				  la->num_channels))
			changed |= BIT(i);
	if (!changed)
		return;

	scoped_guard(spinlock_irqsave, &la->lock) {
		la->published.kinds = la->found.kinds;
		for (i = 0; i < LEDARRAY_CHANNEL_FAULTS; i++)
			bitmap_copy(la->published.channels[i], la->found.channels[i],
				    la->num_channels);
	}

	for_each_set_bit(i, &changed, LEDARRAY_CHANNEL_FAULTS)
		if (ledarray_channel_files[i])
			sysfs_notify(&la->dev->kobj, NULL, ledarray_channel_files[i]);
	sysfs_notify(&la->dev->kobj, NULL, "faults");

	ledarray_faults_text(event + strlen(event), la->found.kinds);
	kobject_uevent_env(&la->dev->kobj, KOBJ_CHANGE, envp);
}
