/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the ledarray core offers a chip driver, and what it asks of one.
 *
 * Light is counted in three ways. A level is on the chip's own scale, such as 0
 * to 255. A word is 0 to 65535 on every chip, as in the frame device. A
 * brightness is on the LED class's scale, which a driver never sees.
 */

#ifndef LEDARRAY_H
#define LEDARRAY_H

#include <linux/bitmap.h>
#include <linux/cleanup.h>
#include <linux/device.h>
#include <linux/pm.h>
#include <linux/sysfs.h>
#include <linux/types.h>
#include <uapi/linux/ledarray.h>

#include "fault-kinds.h"
#include "pattern.h"

/* The usual time between health checks, and the longest between attempts to recover */
#define LEDARRAY_CHECK_MS	1000U

struct ledarray;
struct ledarray_core;

/**
 * struct ledarray_target - what a chip is to show; it stays as it is until the next update
 * @la: the controller
 * @words: one for each channel; ledarray_level() gives them as levels
 * @touched: the channels whose word, LED level, colour or pattern may have changed
 *	since the last update that succeeded. Only a driver that keeps results from one
 *	update to the next needs it; see ledarray_next_touched().
 * @now: the moment that @words are for, if patterns are moving them
 * @current_ua: the full-scale current, rounded to one of the chip's steps; or 0 if the
 *	resistor is unknown
 * @changed: some word has changed since the last update that succeeded
 * @withheld: some channel should be lit, but is switched off as shorted
 * @playable: there is a pattern for the chip to play; see ledarray_pattern_of()
 * @dark: every word is 0, and nothing is @playable
 * @standby: all has been dark for long enough that the chip should go into standby
 * @last: the system is suspending, shutting down or unbinding the driver
 */
struct ledarray_target {
	const struct ledarray *la;
	u16 *words;
	unsigned long *touched;
	ktime_t now;
	u32 current_ua;
	bool changed;
	bool withheld;
	bool playable;
	bool dark;
	bool standby;
	bool last;
};

/**
 * struct ledarray_chip - a kind of chip. Only @max_level and @update are required.
 * @max_level: the level of a channel at full duty, unless there are sections
 * @always_awake: it has no standby, and is checked even when dark
 * @harmless_shorts: a shorted channel need not be switched off
 * @one_engine: all the patterns that it plays at once must have the same times
 * @long_patterns: @fit may leave up to LEDARRAY_CHIP_STEPS steps, not just a blink's
 * @holdoff_ms: after an update, how long LED writes are gathered for the next
 * @supplies: names of its optional supplies in power-up order, ending in NULL
 * @properties: the controller's properties that have a value, ending in NULL. The
 *	core warns of any that is in none of these lists. It knows by itself the
 *	generic ones, its own, @supplies, @resistor and @short_opt_out.
 * @flags: likewise, the controller's boolean properties
 * @section_properties: likewise, those of a &struct ledarray_section's node
 * @led_properties: likewise, those of an LED's node
 * @short_opt_out: the boolean property for which the driver sets
 *	&ledarray.ignore_shorts, or NULL. The log names it when a channel is switched off.
 * @resistor: the property that gives the current-setting resistor, or NULL
 * @rated_ua: with @resistor: the most that an output may sink
 * @nominal_ua: with @resistor: the current where no LED sets a limit
 * @round_ua: with @resistor: the highest step of current not above @ua, or 0
 * @update: make the chip show @target, from whatever state it is in. After any
 *	error, the next call must assume nothing about the chip. If some of the
 *	controller is offline or in limp home, report it each time.
 * @power: drive the enable and reset pins, just after the supplies come on or just
 *	before they go off. The chip may lose its state in between.
 * @setup: called once, with power on, to find the chip. An error fails the
 *	probe; one from @check or @update only makes the chip offline.
 * @recall: for default-state = "keep": what a channel showed when @setup found it, as
 *	a level and a colour that scales it, each of at most @max_level
 * @check: read the chip's faults and report them. @update always follows, so it
 *	is enough to note what the chip has lost.
 * @diagnose: test every wired channel, then report as @check does
 * @fit: round a pattern's times to what the chip can play on the LED whose lowest
 *	channel is @channel. Returns -EINVAL if it cannot, or -EBUSY if the wiring
 *	is in the way. Called in any context, so it must not touch the chip.
 * @written: a frame, a pattern or an LED with no trigger was written, so the
 *	application is alive. Called in any context.
 * @group: attributes of its own for the controller
 * @led_group: attributes of its own for each LED
 *
 * The core calls all that touch the chip under ledarray_lock().
 */
struct ledarray_chip {
	u16 max_level;
	bool always_awake;
	bool harmless_shorts;
	bool one_engine;
	bool long_patterns;
	unsigned int holdoff_ms;
	const char *const *supplies;
	const char *const *properties;
	const char *const *flags;
	const char *const *section_properties;
	const char *const *led_properties;
	const char *short_opt_out;
	const char *resistor;
	u32 rated_ua;
	u32 (*nominal_ua)(u32 ohms);
	u32 (*round_ua)(u32 ohms, u32 ua);

	int (*update)(struct ledarray *la, const struct ledarray_target *target);
	int (*power)(struct ledarray *la, bool on);
	int (*setup)(struct ledarray *la);
	void (*recall)(struct ledarray *la, unsigned int channel, u16 *level, u16 *color);
	int (*check)(struct ledarray *la);
	int (*diagnose)(struct ledarray *la, const struct ledarray_target *target);
	int (*fit)(struct ledarray *la, unsigned int channel, struct ledarray_pattern *pattern);
	void (*written)(struct ledarray *la);
	const struct attribute_group *group;
	const struct attribute_group *led_group;
};

/**
 * struct ledarray_section - one chip's channels, if it has a firmware node of its own
 * @node: the parent of its LED nodes, which count channels from the chip's first
 * @max_level: the level of its channels at full duty, or 0 if they do not exist
 */
struct ledarray_section {
	struct fwnode_handle *node;
	u16 max_level;
};

/**
 * struct ledarray - a controller, embedded in its driver's data
 * @dev: the device, whose driver data this becomes
 * @chip: its kind
 * @num_channels: its outputs
 * @chip_size: for a controller of several chips: the channels in each
 * @sections: if the LED nodes are not children of @dev's node: one for each chip
 * @irq: an interrupt that stands in for polling, or 0
 * @keep_polling: set this while some fault or recovery would raise no interrupt
 * @unheard: set this while updates go out but no chip answers. A frame write then
 *	fails, though the core goes on as if all were well.
 * @check_us: how long one health check takes, if that may be over 50 ms. It sets
 *	the first check_interval_ms, and is read after &ledarray_chip.setup.
 * @ignore_shorts: shorted LEDs are neither reported nor switched off
 * @per_led_current: the driver keeps each channel to ledarray_limit_ua(), so
 *	@ceiling_ua follows the largest LED's limit and not the smallest
 * @resistor_ohms: set by the core: the current-setting resistor, or 0 if unknown
 * @ceiling_ua: set by the core: the highest step of current allowed
 * @starts_lit: set by the core: some LED's default-state is "on" or "keep", so
 *	what a boot loader lit must not go dark during probe
 * @core: the core's own
 */
struct ledarray {
	struct device *dev;
	const struct ledarray_chip *chip;
	unsigned int num_channels;
	unsigned int chip_size;
	const struct ledarray_section *sections;
	int irq;
	bool keep_polling;
	bool unheard;
	u32 check_us;
	bool ignore_shorts;
	bool per_led_current;

	u32 resistor_ohms;
	u32 ceiling_ua;
	bool starts_lit;
	struct ledarray_core *core;
};

/* Every driver names these two in its driver structure. */
extern const struct dev_pm_ops ledarray_pm_ops;
void ledarray_shutdown(struct device *dev);

int devm_ledarray_register(struct ledarray *la);

/* Properties, for probe */
int ledarray_read_u32(struct device *dev, const struct fwnode_handle *node, const char *name,
		      u32 min, u32 max, u32 *value);
int ledarray_read_choice(struct device *dev, const char *name, const u32 *choices,
			 unsigned int count, unsigned int fallback);

/* The board, as its firmware describes it */
u16 ledarray_cap(const struct ledarray *la, unsigned int channel);
u32 ledarray_limit_ua(const struct ledarray *la, unsigned int channel);
const struct fwnode_handle *ledarray_node_of(const struct ledarray *la, unsigned int channel);
bool ledarray_multicolor(const struct ledarray *la, unsigned int channel);
bool ledarray_same_color(const struct ledarray *la, unsigned int a, unsigned int b);
unsigned int ledarray_led_channel(struct device *led_dev);
int ledarray_supply_uv(const struct ledarray *la, const char *name);

static inline bool ledarray_wired(const struct ledarray *la, unsigned int channel)
{
	return ledarray_cap(la, channel);
}

/* For recall */
void ledarray_keep_current(struct ledarray *la, u32 ua);

/* For update */
u16 ledarray_level(const struct ledarray_target *target, unsigned int channel);
const struct ledarray_pattern *ledarray_pattern_of(const struct ledarray_target *target,
						   unsigned int channel);
void ledarray_chip_plays(struct ledarray *la, unsigned int channel);

/*
 * Iterate over the groups of @size channels that have a touched channel. Sets @group to
 * the first such group at or above it, or returns false if there is none.
 */
static inline bool ledarray_next_touched(const struct ledarray_target *target, unsigned int size,
					 unsigned int *group)
{
	unsigned int count = target->la->num_channels;
	unsigned int channel = find_next_bit(target->touched, count, *group * size);

	*group = channel / size;

	return channel < count;
}

/* Faults */
void ledarray_report(struct ledarray *la, enum ledarray_fault fault);
void ledarray_report_chip(struct ledarray *la, enum ledarray_fault fault, unsigned int chip);
bool ledarray_report_channel(struct ledarray *la, enum ledarray_fault fault, unsigned int channel);
void ledarray_spare_channel(struct ledarray *la, unsigned int channel);
void ledarray_report_irq(struct ledarray *la);
ktime_t ledarray_irq_silent_until(const struct ledarray *la);
bool ledarray_found(const struct ledarray *la, enum ledarray_fault fault, unsigned int channel);
ssize_t ledarray_faults_show(struct ledarray *la, unsigned int first, unsigned int count,
			     char *buf);

/*
 * A second chance for a channel that was switched off as shorted.
 *
 * ledarray_try_channel() puts its level back in the target from the next update
 * on, while users still see the fault. The driver then measures, as a rule in a
 * check that it has asked for with ledarray_check_within(), and ends the trial:
 * ledarray_report_channel() switches the channel off again, with no log line,
 * and ledarray_withdraw() takes the fault back. A driver that can measure by
 * itself needs only the last. A bus error, a diagnosis or a suspend also ends
 * every trial. Call these from &ledarray_chip.check, since an update follows it;
 * from anywhere else, follow them with ledarray_kick().
 */
void ledarray_try_channel(struct ledarray *la, unsigned int channel);
void ledarray_withdraw(struct ledarray *la, enum ledarray_fault fault, unsigned int channel);
bool ledarray_switched_off(const struct ledarray *la, unsigned int channel);

static inline bool ledarray_on_trial(const struct ledarray *la, unsigned int channel)
{
	return ledarray_found(la, LEDARRAY_FAULT_SHORT, channel) &&
	       !ledarray_switched_off(la, channel);
}

/*
 * Health checks come every ledarray_check_interval_ms(), or never if that is 0.
 * Whatever cannot wait for them, such as recovery from a fault that is known, asks
 * for a check with ledarray_check_within(). That holds for the next check only.
 * While any chip is reported offline or in limp home, the core asks by itself.
 */
unsigned int ledarray_check_interval_ms(const struct ledarray *la);
void ledarray_check_within(struct ledarray *la, unsigned int ms);

static inline void ledarray_check_soon(struct ledarray *la)
{
	ledarray_check_within(la, 0);
}

/* For a driver's own attributes and timers */
void ledarray_lock(struct ledarray *la);
void ledarray_unlock(struct ledarray *la);
DEFINE_GUARD(ledarray, struct ledarray *, ledarray_lock(_T), ledarray_unlock(_T))
bool ledarray_running(const struct ledarray *la);
void ledarray_kick(struct ledarray *la);
void ledarray_flush(struct ledarray *la);

#endif /* LEDARRAY_H */
