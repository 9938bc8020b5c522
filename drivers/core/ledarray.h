/* SPDX-License-Identifier: GPL-2.0-only */
/* What the ledarray core offers a chip driver, and what it asks of one. */

#ifndef LEDARRAY_H
#define LEDARRAY_H

#include <linux/device.h>
#include <linux/hrtimer.h>
#include <linux/ktime.h>
#include <linux/led-class-multicolor.h>
#include <linux/list.h>
#include <linux/minmax.h>
#include <linux/mutex.h>
#include <linux/pm.h>
#include <linux/spinlock.h>
#include <linux/sysfs.h>
#include <linux/types.h>
#include <linux/workqueue.h>
#include <uapi/linux/ledarray.h>

#include "fault-kinds.h"
#include "pattern.h"

struct ledarray;
struct ledarray_led;
struct regulator;

#define LEDARRAY_PROGRAM_STEPS	16

enum ledarray_program_kind {
	LEDARRAY_PROGRAM_BLINK,
	LEDARRAY_PROGRAM_HW_PATTERN,
	LEDARRAY_PROGRAM_CONTROLLER,
};

/**
 * struct ledarray_program - a pattern that the chip plays on one LED
 * @kind: who asked. Only hw_pattern has no software to fall back on, so it alone
 *	may have its times changed by more than a tenth.
 * @start: when it was asked for
 * @delay_ms: how long after that it begins
 * @repeat: how often it plays, or 0 for ever
 * @period_ms: how long the chip takes to play it once
 * @len: entries in @steps
 * @steps: with levels of 0 to the LED's cap
 */
struct ledarray_program {
	enum ledarray_program_kind kind;
	ktime_t start;
	u32 delay_ms;
	u32 repeat;
	u32 period_ms;
	unsigned int len;
	struct ledarray_step steps[LEDARRAY_PROGRAM_STEPS];
};

/**
 * struct ledarray_chip - a kind of chip
 * @max_level: the level of a channel at full duty, unless it has sections
 * @always_awake: it has no standby, and is checked even when dark
 * @harmless_shorts: a shorted channel need not be switched off
 * @holdoff_ms: after an update, how long LED writes are gathered for the next
 * @supplies: names of its optional supplies in power-up order, ending in NULL
 * @resistor: the property that gives the current-setting resistor, or NULL
 * @rated_ua: the most that an output may sink
 * @nominal_ua: the current that a resistor gives where no LED sets a limit
 * @round_ua: the highest step of current not above @ua, or 0 if there is none
 * @power: work the pins just after the supplies come on, or just
 *	before they go off. The chip may lose its state in between.
 * @setup: optional. Called once, with power on, to find the chip. An error
 *	fails the probe; one from @check or @update only makes the chip offline.
 *	It may leave the levels that it finds in &ledarray.target, for @recall.
 * @recall: optional. What a channel showed when @setup found it, as two
 *	factors of at most @max_level, for default-state = "keep".
 * @update: make the chip show &ledarray.target, from whatever state it is in.
 *	After any error, the next call must assume nothing about the chip. If
 *	some of the controller is offline or in limp home, report it each time.
 * @check: read the chip's faults and report them. @update always follows, so
 *	it is enough to note what the chip has lost.
 * @diagnose: test every wired channel, then report as @check does
 * @accept: optional. Whether the chip can play a program: 0, -EINVAL, or -EBUSY
 *	if other LEDs are in the way. Round its times to what the chip will do,
 *	and set its period. Called with &ledarray.lock held.
 * @written: optional. User space wrote a level. Called in any context.
 * @led_group: optional attributes for each LED
 *
 * The core calls all that touch the chip with &ledarray.io_lock held.
 */
struct ledarray_chip {
	u16 max_level;
	bool always_awake;
	bool harmless_shorts;
	unsigned int holdoff_ms;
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
	int (*accept)(const struct ledarray_led *led, struct ledarray_program *program);
	void (*written)(struct ledarray *la);
	const struct attribute_group *led_group;
};

/**
 * struct ledarray_section - a run of channels with a firmware node of its own
 * @node: the parent of its LED nodes, which count channels from the run's start
 * @max_level: the level of its channels at full duty, or 0 if they do not exist
 */
struct ledarray_section {
	struct fwnode_handle *node;
	u16 max_level;
};

/* Who last wrote an LED's channels */
enum ledarray_source {
	LEDARRAY_SOURCE_CLASS,
	LEDARRAY_SOURCE_FRAME,
	/* The controller's pattern, with a stagger or with none */
	LEDARRAY_SOURCE_STAGGERED,
	LEDARRAY_SOURCE_UNISON,
	LEDARRAY_SOURCE_PROGRAM,
};

/**
 * struct ledarray_setting - what an LED is to show, unless a frame came later
 * @source: who said so
 * @brightness: 0 to the LED's cap; for a program, its peak
 * @intensity: the same range, for each colour
 * @program: for that source. NULL on a chip that plays none.
 */
struct ledarray_setting {
	enum ledarray_source source;
	u16 brightness;
	u16 intensity[LED_COLOR_ID_MAX];
	struct ledarray_program *program;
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
 * @link: in &ledarray.leds
 * @mc: its class device; a single-colour LED registers only @mc.led_cdev
 * @node: its firmware node
 * @multicolor: it is a multi-led node
 * @retain_suspended: it stays lit in suspend
 * @retain_shutdown: it stays lit at shutdown
 * @default_state: what it shows after probe
 * @first: its lowest channel
 * @max_level: its channels' level at full duty
 * @cap: its highest level
 * @class_brightness: the last brightness from the LED class
 * @colors: @mc.num_colors entries
 * @wanted: its part of &ledarray.wanted
 * @target: its part of &ledarray.target
 */
struct ledarray_led {
	struct ledarray *la;
	struct list_head link;
	struct led_classdev_mc mc;
	struct fwnode_handle *node;
	bool multicolor;
	bool retain_suspended;
	bool retain_shutdown;
	enum led_default_state default_state;
	unsigned int first;
	u16 max_level;
	u32 cap;
	u16 class_brightness;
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

enum ledarray_player_state {
	LEDARRAY_PLAYER_STOPPED,
	LEDARRAY_PLAYER_CHIP,
	LEDARRAY_PLAYER_DRIVER,
};

/**
 * struct ledarray_player - the controller's pattern, guarded by &ledarray.io_lock
 * @pattern: the last one written
 * @channels: those that users want it on
 * @stagger_ms: from one member's start to the next one's
 * @start: when it started
 * @members: what it started on: the first channel of each LED, or with no LED
 *	nodes, every channel for itself
 * @playing: the members that are still in it; guarded by &ledarray.lock
 * @state: who plays it
 * @timer: queues @work
 * @work: takes the next step, and ends programs whose time is up
 */
struct ledarray_player {
	struct ledarray_pattern pattern;
	unsigned long *channels;
	int stagger_ms;
	ktime_t start;
	unsigned long *members;
	unsigned long *playing;
	enum ledarray_player_state state;
	struct hrtimer timer;
	struct work_struct work;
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
 * @chip_size: set by a driver of several chips: channels in each
 * @sections: set by a driver whose LED nodes are not children of @dev's node:
 *	one for each chip
 * @irq: set by the driver: an interrupt that stands in for polling, or 0
 * @keep_polling: set by the driver while @irq would not tell it enough
 * @whole: the one section of other drivers
 * @section_size: channels in each section
 * @num_chips: @num_channels over @chip_size
 * @resistor_ohms: the current-setting resistor, or 0 if unknown
 * @ceiling_ua: the highest step of current allowed
 * @keep: some LED has default-state = "keep"
 * @leds: the LEDs, in node order
 * @owner: the colour that each channel belongs to, or NULL if it is not wired.
 *	The array itself is NULL where there are no LED nodes, and all are wired.
 * @num_supplies: entries in @supplies
 * @supplies: those that the board has
 * @lock: guards @wanted and @published; taken in any context
 * @wanted: what users last wrote
 * @published: the faults that users see: for each kind, a bitmap of channels or chips
 * @io_lock: guards the chip, the driver's own state, and all from here on
 * @mode: anything but running leaves the bus alone
 * @powered: supplies and pins are on
 * @fresh: they have just come on, so a reset is no fault
 * @offline: the last talk with the chip failed
 * @target: a copy of @wanted, less the channels that must be dark. It is taken
 *	just before each update, so a check sees what the last update was given.
 * @changed: its levels may differ from those of the update before
 * @dark: every level of @target is 0
 * @standby: it has been dark long enough for the chip to rest
 * @found: the faults known so far
 * @retry_ms: while offline, the time to the next attempt
 * @flushed: in jiffies, when a flush last began or ended; read without a lock
 * @player: the pattern across LEDs
 * @flush_work: takes @wanted to the chip
 * @health_work: checks the chip, or tries again to reach it
 * @standby_work: sets @standby
 * @irq_work: enables @irq again
 */
struct ledarray {
	struct device *dev;
	const struct ledarray_chip *chip;
	unsigned int num_channels;
	unsigned int chip_size;
	const struct ledarray_section *sections;
	int irq;
	bool keep_polling;

	struct ledarray_section whole;
	unsigned int section_size;
	unsigned int num_chips;
	u32 resistor_ohms;
	u32 ceiling_ua;
	bool keep;
	struct list_head leds;
	struct ledarray_color **owner;
	unsigned int num_supplies;
	struct regulator **supplies;

	spinlock_t lock; /* see above */
	struct ledarray_state wanted;
	unsigned long *published;

	struct mutex io_lock; /* see above */
	enum ledarray_mode mode;
	bool powered;
	bool fresh;
	bool offline;
	struct ledarray_state target;
	bool changed;
	bool dark;
	bool standby;
	unsigned long *found;
	unsigned int retry_ms;
	unsigned long flushed;
	struct ledarray_player player;

	struct delayed_work flush_work;
	struct delayed_work health_work;
	struct delayed_work standby_work;
	struct delayed_work irq_work;
};

/* Every driver names these in its struct device_driver, or its own list of groups. */
extern const struct attribute_group ledarray_group, ledarray_pattern_group;
extern const struct attribute_group *ledarray_groups[];
extern const struct dev_pm_ops ledarray_pm_ops;
void ledarray_shutdown(struct device *dev);

int devm_ledarray_register(struct ledarray *la);

void ledarray_kick(struct ledarray *la);
void ledarray_flush(struct ledarray *la);
void ledarray_check_soon(struct ledarray *la);

int ledarray_read_u32(struct device *dev, const struct fwnode_handle *node, const char *name,
		      u32 min, u32 max, u32 *value);
int ledarray_read_choice(struct device *dev, const char *name, const u32 *choices,
			 unsigned int count, unsigned int fallback);

u16 ledarray_cap(const struct ledarray *la, unsigned int channel);
u16 ledarray_level(const struct ledarray *la, unsigned int channel);

void ledarray_report(struct ledarray *la, enum ledarray_fault fault);
void ledarray_report_chip(struct ledarray *la, enum ledarray_fault fault, unsigned int chip);
bool ledarray_report_channel(struct ledarray *la, enum ledarray_fault fault, unsigned int channel);
ssize_t ledarray_faults_show(struct ledarray *la, unsigned int first, unsigned int count,
			     char *buf);

static inline struct ledarray_led *to_ledarray_led(struct led_classdev *cdev)
{
	return container_of(cdev, struct ledarray_led, mc.led_cdev);
}

static inline struct ledarray_led *ledarray_led_of(const struct ledarray *la, unsigned int channel)
{
	return la->owner && la->owner[channel] ? la->owner[channel]->led : NULL;
}

static inline u16 ledarray_max_level(const struct ledarray *la, unsigned int channel)
{
	return la->sections[channel / la->section_size].max_level;
}

static inline bool ledarray_wired(const struct ledarray *la, unsigned int channel)
{
	return la->owner ? !!la->owner[channel] : !!ledarray_max_level(la, channel);
}

/* Where a kind's bitmap starts in &ledarray.found and &ledarray.published, in longs */
static inline size_t ledarray_fault_offset(const struct ledarray *la, unsigned int fault)
{
	unsigned int of_channels = min_t(unsigned int, fault, LEDARRAY_CHANNEL_FAULTS);

	return of_channels * BITS_TO_LONGS(la->num_channels) +
	       (fault - of_channels) * BITS_TO_LONGS(la->num_chips);
}

/* Whether a channel has a fault of its own: open, short or short to ground */
static inline bool ledarray_found(const struct ledarray *la, enum ledarray_fault fault,
				  unsigned int channel)
{
	return test_bit(channel, la->found + ledarray_fault_offset(la, fault));
}

#endif /* LEDARRAY_H */
