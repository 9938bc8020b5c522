/* SPDX-License-Identifier: GPL-2.0-only */
/* What the files of the core share. No chip driver includes this. */

#ifndef LEDARRAY_INTERNAL_H
#define LEDARRAY_INTERNAL_H

#include <linux/hrtimer.h>
#include <linux/led-class-multicolor.h>
#include <linux/list.h>
#include <linux/minmax.h>
#include <linux/mutex.h>
#include <linux/ratelimit.h>
#include <linux/spinlock.h>
#include <linux/workqueue.h>

#include "ledarray.h"
#include "level.h"

/* The shortest time from one step of the patterns to the next */
#define LEDARRAY_STEP_MS	10
#define LEDARRAY_BLINK_STEPS	4

/**
 * struct ledarray_setting - what an LED shows, at one moment and over time
 * @framed: a frame was the last to write the LED, so its channels show
 *	&ledarray_core.words, and not @level times @intensity
 * @level: 0 to the LED's cap. After a frame, that of its brightest channel.
 * @intensity: for each colour, 0 to the LED's scale
 * @fitted: the chip can play @pattern, whose times have been rounded for it
 * @pattern: what moves @level, unless its kind is LEDARRAY_STILL
 * @room: storage for the steps of @pattern
 */
struct ledarray_setting {
	bool framed;
	u16 level;
	u16 intensity[LED_COLOR_ID_MAX];
	bool fitted;
	struct ledarray_pattern pattern;
	struct ledarray_step *room;
};

/**
 * struct ledarray_blink - a blink, which outlasts a frame or a pattern on its LED
 * @on_ms: the time on, before any rounding for the chip; or 0 if there is no blink
 * @off_ms: the time off, likewise
 * @level: its level while on
 * @start: when it began
 * @resumes: while another writer has the LED, the blink's next edge
 */
struct ledarray_blink {
	u32 on_ms;
	u32 off_ms;
	u16 level;
	ktime_t start;
	ktime_t resumes;
};

/**
 * struct ledarray_color - channels of an LED that are driven in unison
 * @led: the LED
 * @start: where its channels begin in &ledarray_led.channels
 * @end: the index after its last
 * @limit_ua: the smallest led-max-microamp that applies to them, or 0
 */
struct ledarray_color {
	struct ledarray_led *led;
	unsigned int start;
	unsigned int end;
	u32 limit_ua;
};

/**
 * struct ledarray_led - an LED that the firmware describes
 * @la: its controller
 * @link: in &ledarray_core.leds
 * @mc: its class device, of which a single-colour LED uses only @mc.led_cdev
 * @node: its firmware node
 * @multicolor: it is a multi-led node
 * @retain_suspended: it stays lit in suspend
 * @retain_shutdown: it stays lit at shutdown
 * @default_state: what it shows after probe
 * @channels: its channels, colour by colour
 * @num_channels: entries in @channels
 * @first: its lowest channel
 * @last: its highest channel
 * @max_level: its channels' level at full duty
 * @cap: the highest level that it may have
 * @scale: the brightness that gives @cap
 * @colors: @mc.num_colors entries
 * @color_lock: lets one task at a time write multi_intensity
 * @recoloring: the task that is writing multi_intensity, or NULL
 * @wanted: what it is to show. &ledarray_core.lock guards this and the next three.
 * @ends: when the pattern in @wanted is over
 * @steady: the level that the LED class last wrote, or that a pattern left
 * @blink: its blink
 * @target: the copy of @wanted for an update. &ledarray_core.io_lock guards this
 *	and the rest.
 * @frame: the number of the last frame that wrote it; see &ledarray_core.frames
 * @step_due: when its pattern next changes its level
 * @on_chip: the last update left that pattern to the chip
 * @room: storage for the pattern steps of @wanted and @target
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
	u32 *channels;
	unsigned int num_channels;
	unsigned int first;
	unsigned int last;
	u16 max_level;
	u32 cap;
	u32 scale;
	struct ledarray_color *colors;
	struct mutex color_lock; /* see above */
	struct task_struct *recoloring;

	struct ledarray_setting wanted;
	ktime_t ends;
	u16 steady;
	struct ledarray_blink blink;

	struct ledarray_setting target;
	u64 frame;
	ktime_t step_due;
	bool on_chip;
	struct ledarray_step room[];
};

enum ledarray_player_state {
	LEDARRAY_PLAYER_STOPPED,
	LEDARRAY_PLAYER_CHIP,
	LEDARRAY_PLAYER_DRIVER,
};

/**
 * struct ledarray_player - the controller's pattern
 * @pattern: the last one written, with levels of 0 to 255
 * @channels: those that users want it on
 * @stagger_ms: from one member's start to the next one's
 * @members: what it started on: the first channel of each LED, or with no LED
 *	nodes, every channel for itself
 * @playing: with no LED nodes, the members that are still in it
 * @state: who plays it
 */
struct ledarray_player {
	struct ledarray_pattern pattern;
	unsigned long *channels;
	int stagger_ms;
	unsigned long *members;
	unsigned long *playing;
	enum ledarray_player_state state;
};

enum ledarray_mode {
	LEDARRAY_RUNNING,
	LEDARRAY_SUSPENDED,
	LEDARRAY_SHUT_DOWN,
	LEDARRAY_UNBOUND,
};

/**
 * struct ledarray_core - the core's part of a controller
 * @la: the driver's part
 * @whole: the one section, where the driver gives none
 * @section_size: channels in each section
 * @num_chips: how many chips the controller has
 * @leds: the LEDs, in node order
 * @color_of: the colour that each channel belongs to, or NULL if it is not wired.
 *	The array itself is NULL where there are no LED nodes, and all are wired.
 * @scale_advised: the log has said that an LED should have a brightness-scale
 * @led_groups: the attributes of a multicolor LED; from the second on, of any other
 * @num_supplies: entries in @supplies
 * @supplies: for each of &ledarray_chip.supplies, the board's or NULL
 * @current_ua: the full-scale current that is wanted; read and written without a lock
 * @frame_lock: lets the frame device read @words without @io_lock, which a slow bus
 *	may hold for long. Writers of @words hold both, and take @io_lock first.
 * @words: what frames last wrote to each channel; with no LED nodes, the controller's
 *	pattern too. An LED's channels show these only while it is framed.
 * @lock: guards the next four, and the LEDs' wanted state. It is taken in any context,
 *	so it keeps interrupts off, and is never held for a loop over an LED's channels.
 * @outdated: what the next target has to copy: the first channel of each LED that was
 *	written or has a blink or pattern. A flush scans it without the lock. With no
 *	LED nodes it has each channel that was written, and @io_lock guards it.
 * @published: the faults that users see: for each kind, a bitmap of channels or chips
 * @check_due: in jiffies, when @health_work is to run, if it is pending
 * @check_asked: ledarray_check_within() asked for that run, so a new @check_ms
 *	must not cancel it
 * @io_lock: guards the chip, the driver's own state, and all from here on
 * @offload: blinks and the controller's pattern may be left to the chip; read without the lock
 * @mode: the bus is used only while this is LEDARRAY_RUNNING
 * @powered: supplies and pins are on
 * @fresh: no check has succeeded since power came on, so a reset is no fault
 * @offline: the last check or update failed
 * @target: a copy of the wanted state, less the channels that must be dark
 * @retake: the next @target must copy every channel, as @off may have changed
 * @frames: counts frame writes, so that each handles an LED once, not once a channel
 * @found: the faults known so far
 * @off: the channels that are kept dark: those found shorted, less those on trial
 * @off_limit: limits the log lines about them
 * @spared: the channels that stay on even if found shorted
 * @check_ms: the time between health checks, or 0 for none; read without the lock
 * @retry_ms: while offline, the time to the next attempt
 * @flushed: in jiffies, when a flush last began or ended; read without a lock
 * @player: the pattern across LEDs
 * @due: when @target goes out of date, not counting the LEDs' @step_due
 * @armed: when the next step of the patterns is due, or KTIME_MAX
 * @stepped: when the last step was taken
 * @timer: queues @flush_work for the next step
 * @irq: the interrupt, or NULL
 * @irq_unsure: the interrupt line may be stuck, so the chip is polled
 * @flush_work: takes the wanted state to the chip
 * @health_work: checks the chip, or tries again to reach it
 * @standby_work: puts the chip in standby once it has been dark for a while
 */
struct ledarray_core {
	struct ledarray *la;
	struct ledarray_section whole;
	unsigned int section_size;
	unsigned int num_chips;
	struct list_head leds;
	struct ledarray_color **color_of;
	bool scale_advised;
	const struct attribute_group *led_groups[4];
	unsigned int num_supplies;
	struct regulator **supplies;
	u32 current_ua;

	struct mutex frame_lock; /* see above */
	u16 *words;

	spinlock_t lock; /* see above */
	unsigned long *outdated;
	unsigned long *published;
	unsigned long check_due;
	bool check_asked;

	struct mutex io_lock; /* see above */
	bool offload;
	enum ledarray_mode mode;
	bool powered;
	bool fresh;
	bool offline;
	struct ledarray_target target;
	bool retake;
	u64 frames;
	unsigned long *found;
	unsigned long *off;
	struct ratelimit_state off_limit;
	unsigned long *spared;
	unsigned int check_ms;
	unsigned int retry_ms;
	unsigned long flushed;
	struct ledarray_player player;
	ktime_t due;
	ktime_t armed;
	ktime_t stepped;
	struct hrtimer timer;
	struct ledarray_irq *irq;
	bool irq_unsure;

	struct delayed_work flush_work;
	struct delayed_work health_work;
	struct delayed_work standby_work;
};

/* For trees written as for lp50xx, where each multi-led numbers its parts from 0 */
#define LEDARRAY_PART_ADVICE \
	"a part's reg is a channel of the chip, so for module N write 3N, 3N+1 and 3N+2"

#define ledarray_refuse(la, node, fmt, ...) \
	dev_err_probe((la)->dev, -EINVAL, "%pfw: " fmt "\n", node, ##__VA_ARGS__)

#define ledarray_for_each_led(led, la)	list_for_each_entry(led, &(la)->core->leds, link)

static inline struct ledarray_led *to_ledarray_led(struct led_classdev *cdev)
{
	return container_of(cdev, struct ledarray_led, mc.led_cdev);
}

static inline struct ledarray_led *ledarray_led_at(const struct ledarray *la, unsigned int channel)
{
	struct ledarray_color **color_of = la->core->color_of;

	return color_of && color_of[channel] ? color_of[channel]->led : NULL;
}

static inline u16 ledarray_max_level(const struct ledarray *la, unsigned int channel)
{
	return la->sections[channel / la->core->section_size].max_level;
}

/* The word that a setting which is not framed gives the channels of one colour */
static inline u16 ledarray_color_word(const struct ledarray_led *led,
				      const struct ledarray_setting *setting, unsigned int color)
{
	return ledarray_mix(setting->level, setting->intensity[color], led->scale, led->max_level);
}

/* The most steps that an LED keeps of a blink, or of a pattern that was fitted to the chip */
static inline unsigned int ledarray_room(const struct ledarray *la)
{
	return la->chip->long_patterns ? LEDARRAY_CHIP_STEPS : LEDARRAY_BLINK_STEPS;
}

/* Where a kind's bitmap starts in &ledarray_core.found and &ledarray_core.published, in longs */
static inline size_t ledarray_fault_offset(const struct ledarray *la, unsigned int fault)
{
	unsigned int of_channels = min_t(unsigned int, fault, LEDARRAY_CHANNEL_FAULTS);

	return of_channels * BITS_TO_LONGS(la->num_channels) +
	       (fault - of_channels) * BITS_TO_LONGS(la->core->num_chips);
}

static inline void ledarray_note_written(struct ledarray *la)
{
	if (la->chip->written)
		la->chip->written(la);
}

/* audit.c */
int ledarray_audit(struct ledarray *la);

/* describe.c */
int ledarray_describe(struct ledarray *la);

/* fault.c */
void ledarray_faults_forget(struct ledarray *la);
void ledarray_faults_restore(struct ledarray *la);
void ledarray_faults_forget_live(struct ledarray *la);
bool ledarray_faults_live(const struct ledarray *la);
void ledarray_end_trials(struct ledarray *la);
void ledarray_faults_publish(struct ledarray *la);
void ledarray_faults_copy(struct ledarray *la, enum ledarray_fault fault, unsigned long *channels);
ssize_t ledarray_led_faults_show(struct ledarray_led *led, char *buf);

/* flush.c */
extern struct workqueue_struct *ledarray_wq;
void ledarray_flush_init(struct ledarray *la);
void ledarray_flush_cancel(struct ledarray *la);
void ledarray_set_check_interval(struct ledarray *la, unsigned int ms);
int ledarray_sync(struct ledarray *la, bool check);
void ledarray_step(struct ledarray *la);
int ledarray_diagnose(struct ledarray *la);
void ledarray_halt(struct ledarray *la, enum ledarray_mode mode);

/* frame.c */
int ledarray_frame_register(struct ledarray *la);

/* irq.c */
int ledarray_irq_request(struct ledarray *la);

/* led.c */
int ledarray_leds_init(void);
void ledarray_leds_preset(struct ledarray *la);
int ledarray_leds_register(struct ledarray *la);

/* limit.c */
int ledarray_describe_resistor(struct ledarray *la);
int ledarray_describe_limit(struct ledarray *la, const struct fwnode_handle *node, u32 *limit_ua);
void ledarray_set_ceiling(struct ledarray *la);

/* owner.c */
bool ledarray_write_level(struct ledarray_led *led, u16 level);
bool ledarray_write_color(struct ledarray_led *led);
int ledarray_write_blink(struct ledarray_led *led, u16 *level, unsigned long *on_ms,
			 unsigned long *off_ms);
int ledarray_write_hw_pattern(struct ledarray_led *led, const struct ledarray_pattern *pattern);
void ledarray_clear_hw_pattern(struct ledarray_led *led);
void ledarray_write_words(struct ledarray *la, const u16 *words, unsigned int first,
			  unsigned int count);
void ledarray_start_pattern(struct ledarray *la);
bool ledarray_stop_pattern(struct ledarray *la);
void ledarray_set_offload(struct ledarray *la, bool offload);
u16 ledarray_read_level(struct ledarray_led *led);
void ledarray_read_words(struct ledarray *la, u16 *words);
ktime_t ledarray_channels_advance(struct ledarray *la, ktime_t now);
ktime_t ledarray_led_settle(struct ledarray_led *led, ktime_t now);

/* pattern-sysfs.c */
extern const struct attribute_group ledarray_pattern_group;

/* power.c */
int ledarray_power_init(struct ledarray *la);
int ledarray_power_on(struct ledarray *la);
void ledarray_power_off(struct ledarray *la);

/* sysfs.c */
int ledarray_sysfs_register(struct ledarray *la);

/* target.c */
void ledarray_take_target(struct ledarray *la);
void ledarray_target_shown(struct ledarray *la);

#endif /* LEDARRAY_INTERNAL_H */
