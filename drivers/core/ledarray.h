/* SPDX-License-Identifier: GPL-2.0-only */
/* What the ledarray core offers a chip driver, and what it asks of one. */

#ifndef LEDARRAY_H
#define LEDARRAY_H

#include <linux/device.h>
#include <linux/led-class-multicolor.h>
#include <linux/mutex.h>
#include <linux/pm.h>
#include <linux/spinlock.h>
#include <linux/sysfs.h>
#include <linux/types.h>
#include <linux/workqueue.h>
#include <uapi/linux/ledarray.h>

struct ledarray;
struct regulator;

enum ledarray_fault {
	LEDARRAY_FAULT_OPEN = LEDARRAY_CHANNEL_OPEN,
	LEDARRAY_FAULT_SHORT = LEDARRAY_CHANNEL_SHORT,
	LEDARRAY_FAULT_SHORT_TO_GROUND = LEDARRAY_CHANNEL_SHORT_TO_GROUND,
	/* The rest belong to the controller as a whole. */
	LEDARRAY_FAULT_OVER_TEMPERATURE_WARNING,
	LEDARRAY_FAULT_OVER_TEMPERATURE,
	LEDARRAY_FAULT_UNDER_VOLTAGE,
	LEDARRAY_FAULT_RESET,
	LEDARRAY_FAULT_OFFLINE,
	LEDARRAY_FAULT_COUNT
};

#define LEDARRAY_CHANNEL_FAULTS	(LEDARRAY_FAULT_SHORT_TO_GROUND + 1)

/**
 * struct ledarray_chip - a kind of chip
 * @max_level: the level of a channel at full duty
 * @supplies: names of its optional supplies in power-up order, ending in NULL
 * @resistor: the property that gives the current-setting resistor
 * @rated_ua: the most that an output may sink
 * @nominal_ua: the current that a resistor gives where no LED sets a limit
 * @round_ua: the highest step of current not above @ua, or 0 if there is none
 * @power: work the pins just after the supplies come on, or just
 *	before they go off. The chip may lose its state in between.
 * @setup: optional. Called once, with power on, to find the chip. An error
 *	fails the probe; one from @check or @update only makes the chip offline.
 * @recall: optional. What a channel showed when @setup found it, as two
 *	factors of at most @max_level, for default-state = "keep".
 * @update: make the chip show &ledarray.target, from whatever state it is in.
 *	After any error, the next call must assume nothing about the chip.
 * @check: read the chip's faults and report them. @update always follows, so
 *	it is enough to note what the chip has lost.
 * @diagnose: test every wired channel, then report as @check does
 *
 * The core calls all that touch the chip with &ledarray.io_lock held.
 */
struct ledarray_chip {
	u16 max_level;
	const char *const *supplies;
	const char *resistor;
	u32 rated_ua;
	u32 (*nominal_ua)(u32 ohms);
	u32 (*round_ua)(u32 ohms, u32 ua);

	int (*power)(struct ledarray *la, bool on);
	int (*setup)(struct ledarray *la);
	void (*recall)(struct ledarray *la, unsigned int channel, u16 *brightness, u16 *color);
	int (*update)(struct ledarray *la);
	int (*check)(struct ledarray *la);
	int (*diagnose)(struct ledarray *la);
};

/* Who last wrote an LED's channels */
enum ledarray_source {
	LEDARRAY_SOURCE_CLASS,
	LEDARRAY_SOURCE_FRAME,
};

/**
 * struct ledarray_setting - what an LED was last told through the LED class
 * @source: whether that still holds
 * @brightness: 0 to the LED's max_brightness
 * @intensity: the same range, for each colour
 */
struct ledarray_setting {
	enum ledarray_source source;
	u16 brightness;
	u16 intensity[LED_COLOR_ID_MAX];
};

/**
 * struct ledarray_color - channels of an LED that are driven in unison
 * @led: the LED
 * @index: this colour's place in it
 * @num_channels: entries in @channels
 * @channels: the channels
 */
struct ledarray_color {
	struct ledarray_led *led;
	unsigned int index;
	unsigned int num_channels;
	u32 *channels;
};

/**
 * struct ledarray_led - an LED that the firmware describes
 * @la: its controller
 * @mc: its class device; a single-colour LED registers only @mc.led_cdev
 * @node: its firmware node
 * @multicolor: it is a multi-led node
 * @retain_suspended: it stays lit in suspend
 * @retain_shutdown: it stays lit at shutdown
 * @default_state: what it shows after probe
 * @cap: its highest level
 * @colors: @mc.num_colors entries
 * @wanted: its part of &ledarray.wanted
 * @target: its part of &ledarray.target
 */
struct ledarray_led {
	struct ledarray *la;
	struct led_classdev_mc mc;
	struct fwnode_handle *node;
	bool multicolor;
	bool retain_suspended;
	bool retain_shutdown;
	enum led_default_state default_state;
	u32 cap;
	struct ledarray_color *colors;
	struct ledarray_setting wanted;
	struct ledarray_setting target;
};

/**
 * struct ledarray_state - what a controller is to show
 * @level: 0 to 65535 for each channel, whatever the chip's resolution
 * @current_ua: a step of full-scale current, or 0 if the resistor is unknown
 */
struct ledarray_state {
	u16 *level;
	u32 current_ua;
};

/**
 * struct ledarray_faults - a set of faults
 * @kinds: a bit for each &enum ledarray_fault
 * @channels: for each kind that belongs to a channel, a bitmap of channels
 */
struct ledarray_faults {
	unsigned long kinds;
	unsigned long *channels[LEDARRAY_CHANNEL_FAULTS];
};

enum ledarray_mode {
	LEDARRAY_RUNNING,
	LEDARRAY_SUSPENDED,
	LEDARRAY_SHUT_DOWN,
	LEDARRAY_UNBOUND,
};

/**
 * struct ledarray - a controller, embedded in its driver's data
 * @dev: set by the driver: the device, whose driver data this becomes
 * @chip: set by the driver
 * @num_channels: set by the driver
 * @irq: set by the driver: an interrupt that stands in for polling, or 0
 * @keep_polling: set by the driver while @irq would not tell it enough
 * @resistor_ohms: the current-setting resistor, or 0 if unknown
 * @ceiling_ua: the highest step of current allowed
 * @keep: some LED has default-state = "keep"
 * @num_leds: entries in @leds
 * @leds: the LEDs, in node order
 * @owner: the colour that each channel belongs to, or NULL if it is not wired.
 *	The array itself is NULL where there are no LED nodes, and all are wired.
 * @num_supplies: entries in @supplies
 * @supplies: those that the board has
 * @lock: guards @wanted and @published; taken in any context
 * @wanted: what users last wrote
 * @published: the faults that users see
 * @io_lock: guards the chip, the driver's own state, and all from here on
 * @mode: anything but running leaves the bus alone
 * @powered: supplies and pins are on
 * @target: a copy of @wanted, less the channels that must be dark
 * @dark: every level of @target is 0
 * @standby: it has been dark long enough for the chip to rest
 * @found: the faults known so far
 * @retry_ms: while offline, the time to the next attempt
 * @flush_work: takes @wanted to the chip
 * @health_work: checks the chip, or tries again to reach it
 * @standby_work: sets @standby
 * @irq_work: enables @irq again
 */
struct ledarray {
	struct device *dev;
	const struct ledarray_chip *chip;
	unsigned int num_channels;
	int irq;
	bool keep_polling;

	u32 resistor_ohms;
	u32 ceiling_ua;
	bool keep;
	unsigned int num_leds;
	struct ledarray_led *leds;
	struct ledarray_color **owner;
	unsigned int num_supplies;
	struct regulator **supplies;

	spinlock_t lock; /* see above */
	struct ledarray_state wanted;
	struct ledarray_faults published;

	struct mutex io_lock; /* see above */
	enum ledarray_mode mode;
	bool powered;
	struct ledarray_state target;
	bool dark;
	bool standby;
	struct ledarray_faults found;
	unsigned int retry_ms;

	struct work_struct flush_work;
	struct delayed_work health_work;
	struct delayed_work standby_work;
	struct delayed_work irq_work;
};

/* Every driver names these three in its struct device_driver. */
extern const struct attribute_group *ledarray_groups[];
extern const struct dev_pm_ops ledarray_pm_ops;
void ledarray_shutdown(struct device *dev);

int devm_ledarray_register(struct ledarray *la);

int ledarray_read_u32(struct device *dev, const struct fwnode_handle *node, const char *name,
		      u32 min, u32 max, u32 *value);
int ledarray_read_choice(struct device *dev, const char *name, const u32 *choices,
			 unsigned int count, unsigned int fallback);

u16 ledarray_cap(const struct ledarray *la, unsigned int channel);
u16 ledarray_level(const struct ledarray *la, unsigned int channel);
const struct ledarray_led *ledarray_factor(const struct ledarray *la, unsigned int first,
					   unsigned int count, u8 *brightness, u8 *color);

void ledarray_report(struct ledarray *la, enum ledarray_fault fault);
bool ledarray_report_channel(struct ledarray *la, enum ledarray_fault fault, unsigned int channel);

static inline bool ledarray_wired(const struct ledarray *la, unsigned int channel)
{
	return !la->owner || la->owner[channel];
}

static inline bool ledarray_offline(const struct ledarray *la)
{
	return test_bit(LEDARRAY_FAULT_OFFLINE, &la->found.kinds);
}

#endif /* LEDARRAY_H */
