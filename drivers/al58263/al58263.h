/* SPDX-License-Identifier: GPL-2.0-only */
/* Diodes AL58263. */

#ifndef AL58263_H
#define AL58263_H

#include <linux/bitfield.h>
#include <linux/bits.h>
#include <linux/container_of.h>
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

/* A chip reads back its command and then its outputs; scratch holds 15 of those. */
#define AL58263_RECORD_WORDS		(1 + AL58263_OUTPUTS)
#define AL58263_SCRATCH_WORDS		(15U * AL58263_RECORD_WORDS)

enum al58263_state {
	/* In any mode, perhaps, and part of the way through a frame */
	AL58263_UNKNOWN,
	AL58263_ASLEEP,
	AL58263_AWAKE,
};

/**
 * struct al58263 - one chain, guarded by ledarray_lock()
 * @la: the controller
 * @link: its wires
 * @gck: the grayscale clock, or NULL for the chips' own
 * @gck_on: @gck is enabled
 * @chips: how many the firmware describes
 * @found: how many were last counted, 0 if nothing came back; @chips if there
 *	is no DO to count with
 * @options: the command word, less its gain
 * @gain: the gain last written
 * @state: what the chips are doing
 * @in_step: the next data latch will go to OUT15
 * @loaded: the chips hold @options, @gain and @words
 * @words: those of the last update
 * @kept: what the chips show may be a boot loader's, and must not blink
 * @recalled: until the first update, the words that were read from them, or NULL
 * @frames: frames sent since the last check
 * @fill: scratch to send from, with room also for a word for each chip
 * @heard: scratch to receive into
 */
struct al58263 {
	struct ledarray la;
	struct al58263_link *link;
	struct clk *gck;
	bool gck_on;
	unsigned int chips;
	unsigned int found;
	u16 options;
	u8 gain;
	enum al58263_state state;
	bool in_step;
	bool loaded;
	const u16 *words;
	bool kept;
	u16 *recalled;
	unsigned int frames;
	__be16 *fill;
	__be16 *heard;
};

static inline struct al58263 *to_al58263(struct ledarray *la)
{
	return container_of(la, struct al58263, la);
}

static inline u16 al58263_command(const struct al58263 *al)
{
	return al->options | FIELD_PREP(AL58263_GAIN, al->gain);
}

/* chip.c */
extern const struct of_device_id al58263_of_match[];
int al58263_probe(struct device *dev, struct al58263_link *link);

/* fault.c */
int al58263_learn_outputs(struct al58263 *al);
int al58263_check(struct ledarray *la);
int al58263_diagnose(struct ledarray *la, const struct ledarray_target *target);

/* output.c */
int al58263_run_clock(struct al58263 *al, bool on);
int al58263_wake(struct al58263 *al);
int al58263_end(struct al58263 *al, int error);
void al58263_recall(struct ledarray *la, unsigned int channel, u16 *brightness, u16 *color);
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
