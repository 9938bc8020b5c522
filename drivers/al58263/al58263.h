/* SPDX-License-Identifier: GPL-2.0-only */
/* Diodes AL58263. */

#ifndef AL58263_H
#define AL58263_H

#include <linux/bitfield.h>
#include <linux/bits.h>
#include <linux/container_of.h>
#include <linux/ktime.h>
#include <linux/mod_devicetable.h>

#include "../core/ledarray.h"
#include "link.h"
#include "math.h"

#define AL58263_MAX_CHIPS		1440

/* The command word */
#define AL58263_MODE_1			BIT(15)
#define AL58263_NO_REXT_PROTECTION	BIT(14)
#define AL58263_INTERNAL_GCK		BIT(13)
#define AL58263_PWM			BIT(12)
#define AL58263_COUNTER_RESET		BIT(11)
#define AL58263_MANUAL_SYNC		BIT(10)
#define AL58263_GAIN			GENMASK(9, 4)
/* As the command table has it; the data sheet's prose says 14:13. */
#define AL58263_SHORT_THRESHOLD		GENMASK(3, 2)
#define AL58263_ZERO_DATA_SAVING	BIT(1)
#define AL58263_WATCHDOG		BIT(0)
#define AL58263_POWER_ON_COMMAND	FIELD_PREP(AL58263_GAIN, AL58263_GAIN_POWER_ON)

/* A chip reads back its command and then its outputs. */
#define AL58263_RECORD_WORDS		(1 + AL58263_OUTPUTS)

enum al58263_state {
	/* In any mode, perhaps, and part of the way through a frame */
	AL58263_UNKNOWN,
	AL58263_ASLEEP,
	AL58263_AWAKE,
};

/**
 * struct al58263 - one chain, or several lanes; guarded by ledarray_lock()
 * @la: the controller
 * @link: its wires
 * @gck: the grayscale clock, or NULL for the chips' own
 * @gck_on: @gck is enabled
 * @chips: how many the firmware describes in each lane
 * @found: for each lane, how many were last counted, 0 if nothing came back;
 *	@chips if there is no DO to count with
 * @miscounted: a bit for each lane whose @found is not @chips
 * @reach: the largest of @chips and @found. Chips beyond those described must get
 *	a command and darkness too, not leftovers.
 * @marker: what was last sent down the lanes to count them
 * @next_search: until then, a lane that is cut is not searched for a longer chain
 * @options: the command word, less its gain
 * @fixed_threshold: the firmware gives the short threshold
 * @gain: the gain last written
 * @plain_gain: the gain to use if the resistor is not described
 * @at_once: for now, frames must show without waiting for the PWM period's end
 * @state: what the chips are doing
 * @in_step: the next data latch will go to OUT15
 * @loaded: the chips hold @options, @gain and @words
 * @resend: the next update must send its frame, changed or not
 * @words: those of the last update
 * @kept: the chips are probably in step, and what they show must not blink
 * @recalled: until the first update, the words that were read from them, or NULL
 * @order_known: @recalled has each chip's words in the order of its outputs
 * @frames: frames sent since the last check
 * @sent: when the last of them was
 * @streaming: the last check came in a stream of frames
 * @retry_wanted: since the last retry, a switched-off channel has been wanted lit
 * @detect: detections to run inside the next frame, or NULL
 * @suspects: with DO: a word for each chip, with a bit for each output that failed the
 *	first of two detections
 * @rows: how many rows @heard holds; a multiple of AL58263_RECORD_WORDS
 * @fill: scratch to send from, with @rows or @chips rows, whichever is more
 * @heard: scratch to receive into
 */
struct al58263 {
	struct ledarray la;
	struct al58263_link *link;
	struct clk *gck;
	bool gck_on;
	unsigned int chips;
	u16 found[AL58263_MAX_LANES];
	unsigned long miscounted;
	unsigned int reach;
	u32 marker;
	ktime_t next_search;
	u16 options;
	bool fixed_threshold;
	u8 gain;
	u8 plain_gain;
	bool at_once;
	enum al58263_state state;
	bool in_step;
	bool loaded;
	bool resend;
	const u16 *words;
	bool kept;
	u16 *recalled;
	bool order_known;
	unsigned int frames;
	ktime_t sent;
	bool streaming;
	bool retry_wanted;
	int (*detect)(struct al58263 *al);
	u16 *suspects;
	unsigned int rows;
	__be16 *fill;
	__be16 *heard;
};

static inline struct al58263 *to_al58263(struct ledarray *la)
{
	return container_of(la, struct al58263, la);
}

static inline u16 al58263_command(const struct al58263 *al)
{
	return al->options | FIELD_PREP(AL58263_GAIN, al->gain) |
	       FIELD_PREP(AL58263_MANUAL_SYNC, al->at_once);
}

/* Chips are numbered lane after lane. */
static inline unsigned int al58263_all_chips(const struct al58263 *al)
{
	return al->link->lanes * al->chips;
}

/* In a lane of the wrong length, there is no telling which chip a word came from. */
static inline bool al58263_miscounted(const struct al58263 *al, unsigned int chip)
{
	return al->miscounted & BIT(chip / al->chips);
}

/* chip.c */
extern const struct of_device_id al58263_of_match[];
int al58263_probe(struct al58263_link *link);

/* check.c */
int al58263_check(struct ledarray *la);

/* debugfs.c */
int devm_al58263_add_debugfs(struct al58263 *al);

/* detect.c */
bool al58263_choose_threshold(struct al58263 *al);
void al58263_plan_retry(struct al58263 *al);
int al58263_diagnose(struct ledarray *la, const struct ledarray_target *target);

/* keep.c */
int al58263_learn_outputs(struct al58263 *al);
void al58263_recall(struct ledarray *la, unsigned int channel, u16 *brightness, u16 *color);

/* listen.c */
typedef void al58263_record_fn(struct al58263 *al, unsigned int chip, const u16 *record,
			       void *context);
int al58263_count(struct al58263 *al, u16 filler);
int al58263_read_records(struct al58263 *al, unsigned int words, al58263_record_fn *fn,
			 void *context);
int al58263_read_back(struct al58263 *al, al58263_record_fn *fn, void *context);
bool al58263_record_has(const u16 *record, const u16 *levels, bool out15_first);

/* output.c */
int al58263_run_clock(struct al58263 *al, bool on);
int al58263_wake(struct al58263 *al);
int al58263_end(struct al58263 *al, int error);
void al58263_fill(struct al58263 *al, u16 word, unsigned int rows);
int al58263_send_all(struct al58263 *al, u16 word, unsigned int rows,
		     enum al58263_instruction instruction);
int al58263_send_command(struct al58263 *al, u8 gain);
int al58263_send_frame(struct al58263 *al);
bool al58263_frame_may_wait(const struct al58263 *al);
int al58263_update(struct ledarray *la, const struct ledarray_target *target);

/* spi.c */
#ifdef CONFIG_SPI_MASTER
int al58263_spi_register(void);
void al58263_spi_unregister(void);
#else
static inline int al58263_spi_register(void) { return 0; }
static inline void al58263_spi_unregister(void) { }
#endif

#endif /* AL58263_H */
