// SPDX-License-Identifier: GPL-2.0-only
/* What each AL58263 of a chain does with a reset or an instruction. */
#include <linux/string.h>

#include "al58263.h"

#define CHAIN_POWER_ON_COMMAND	0x02b0

#define CHAIN_WAKE_NS		(4 * NSEC_PER_MSEC)
#define CHAIN_WATCHDOG_NS	(30 * NSEC_PER_MSEC)

#define CHAIN_RESULT_CHIP	BIT(15)
#define CHAIN_RESULT_WATCHDOG	BIT(0)

/* Each value is half the number of clocks with LAT high that asks for it. */
enum chain_instruction {
	CHAIN_DATA_LATCH = 0,
	CHAIN_GLOBAL_LATCH = 1,
	CHAIN_READ = 3,
	CHAIN_RETURN = 4,
	CHAIN_WRITE_COMMAND = 5,
	CHAIN_RESET_COUNTER = 6,
	CHAIN_DETECT = CHAIN_DETECT_CLOCKS / 2,
	CHAIN_UNLISTED,
};

/**
 * struct chain_effects - what an instruction did to any of the chips
 * @done: a bit for each instruction that was carried out
 * @visible: outputs may have changed
 * @retimed: a clock or a counter may have changed, or a frame begun to wait
 * @short_frame: a global latch followed the wrong number of data latches
 * @drowsy: a global latch lit a chip that was still waking
 * @bad_watchdog: a command has the watchdog on with the internal GCK
 */
struct chain_effects {
	unsigned long done;
	bool visible;
	bool retimed;
	bool short_frame;
	bool drowsy;
	bool bad_watchdog;
};

/* Gives the chip at @position, or every chip if that is negative, its power-on state. */
void chain_reset(struct chain *chain, int position)
{
	s64 now = emu_time_ns();

	chain_catch_up(chain, now);
	chain_unpack(chain);
	for (unsigned int n = 0; n < chain->count; n++) {
		struct chain_chip *chip = &chain->chips[n];

		if (position >= 0 && n != position)
			continue;

		chip->mode = CHAIN_NORMAL;
		chip->command = CHAIN_POWER_ON_COMMAND;
		chip->shift[0] = 0;
		memset(chip->temporary, 0, sizeof(chip->temporary));
		memset(chip->image, 0, sizeof(chip->image));
		chip->waiting = false;
		chip->drive = CHAIN_DRIVE_IMAGE;
		chain_restart_period(chip);
		chip->latches = 0;
		chip->missed_clocks = chain->strobe.clocks;
		chip->woke = 0;
	}
	chain_pack(chain);

	chain->out_of_step = true;
	chain->resets += chain->powered;
	chain_schedule(chain, now);
	chain_update_outputs(chain);
}

/* Instructions */

static enum chain_instruction chain_decode(struct chain_strobe strobe)
{
	if (strobe.clocks > CHAIN_DETECT_CLOCKS || strobe.clocks == 4 || strobe.clocks == 5)
		return CHAIN_UNLISTED;
	if (strobe.clocks == CHAIN_DETECT_CLOCKS &&
	    (!strobe.pulses || strobe.pulses % 2 || strobe.pulses > CHAIN_DETECT_REXT))
		return CHAIN_UNLISTED;

	return strobe.clocks / 2;
}

/* What a chip makes of a LAT pulse under the options. Violations go by chain_decode() alone. */
static enum chain_instruction chain_interpret(const struct chain *chain, struct chain_strobe strobe)
{
	if (chain->option[CHAIN_LATCH_ONE_LONGER] && strobe.clocks == 2 * CHAIN_GLOBAL_LATCH)
		return CHAIN_DATA_LATCH;
	if (chain->option[CHAIN_LATCH_ONE_LONGER] && strobe.clocks == 2 * CHAIN_WRITE_COMMAND)
		return CHAIN_UNLISTED;
	if (chain->option[CHAIN_SLEEP_IGNORED] && strobe.pulses == CHAIN_GO_TO_SLEEP)
		return CHAIN_UNLISTED;

	return chain_decode(strobe);
}

static unsigned int chain_frame_latches(const struct chain_chip *chip)
{
	return chip->command & CHAIN_CMD_MODE1 ? CHAIN_OUTPUTS : CHAIN_OUTPUTS - 1;
}

static void chain_store(struct chain_chip *chip)
{
	if (chip->latches < chain_frame_latches(chip))
		chip->temporary[CHAIN_OUTPUTS - 1 - chip->latches] = chip->shift[0];
}

static void chain_global_latch(struct chain_chip *chip, s64 now, struct chain_effects *effects)
{
	if (!(chip->command & CHAIN_CMD_MODE1))
		chip->temporary[0] = chip->shift[0];
	memcpy(chip->next, chip->temporary, sizeof(chip->next));
	chip->waiting = true;
	if (chip->command & CHAIN_CMD_MANUAL_SYNC) {
		chain_show_next(chip);
		effects->visible = true;
	}

	effects->retimed = true;
	effects->short_frame |= chip->latches != chain_frame_latches(chip);
	effects->drowsy |= chip->woke && emu_time_is_short(now - chip->woke, CHAIN_WAKE_NS) &&
			   memchr_inv(chip->next, 0, sizeof(chip->next));
	chip->latches = 0;
}

static void chain_read_back(const struct chain *chain, struct chain_chip *chip)
{
	bool command_last = chain->option[CHAIN_READBACK_COMMAND_LAST];
	bool out15_first = chain->option[CHAIN_READBACK_OUT15_FIRST];
	/* The highest word of the shift register comes out first. */
	u16 *values = chip->shift + command_last;

	chip->mode = CHAIN_READ_BACK;
	chip->shift[command_last ? 0 : CHAIN_OUTPUTS] = chip->command;
	for (unsigned int i = 0; i < CHAIN_OUTPUTS; i++)
		values[out15_first ? i : CHAIN_OUTPUTS - 1 - i] = chip->image[i];
}

/* Returns the faults found. */
static u16 chain_detect(const struct chain *chain, struct chain_chip *chip, s64 now)
{
	enum chain_detection kind = chain->strobe.pulses;
	u16 watchdog = 0;

	if (chip->command & CHAIN_CMD_WATCHDOG && !chain->gck.hz &&
	    now - chain->gck_changed > CHAIN_WATCHDOG_NS)
		watchdog = CHAIN_RESULT_WATCHDOG;

	if (kind == CHAIN_DETECT_THERMAL)
		return watchdog | (chip->hot ? CHAIN_RESULT_CHIP : 0);
	if (kind == CHAIN_DETECT_REXT)
		return watchdog | (chip->rext != CHAIN_REXT_OK ? CHAIN_RESULT_CHIP : 0);

	chip->drive = kind == CHAIN_DETECT_GROUND ? CHAIN_DRIVE_OFF : CHAIN_DRIVE_TEST;

	return chain_failed_outputs(chain, chip - chain->chips, kind);
}

static void chain_chip_execute(struct chain *chain, struct chain_chip *chip,
			       enum chain_instruction instruction, s64 now,
			       struct chain_effects *effects)
{
	if (chip->mode == CHAIN_SLEEP) {
		chip->mode = CHAIN_NORMAL;
		chip->woke = now;
		effects->visible = true;
		effects->retimed = true;
	}

	if (instruction == CHAIN_RETURN)
		chip->mode = CHAIN_NORMAL;
	if (chip->mode != CHAIN_NORMAL)
		return;

	switch (instruction) {
	case CHAIN_DATA_LATCH:
		chain_store(chip);
		chip->latches++;
		break;
	case CHAIN_GLOBAL_LATCH:
		chain_global_latch(chip, now, effects);
		break;
	case CHAIN_READ:
		chain_read_back(chain, chip);
		break;
	case CHAIN_WRITE_COMMAND:
		chip->command = chip->shift[0];
		if (chain->option[CHAIN_COMMAND_RESETS_COUNT] && chip->command & CHAIN_CMD_MODE1) {
			chip->latches = 0;
			memset(chip->temporary, 0, sizeof(chip->temporary));
		}
		effects->visible = true;
		effects->retimed = true;
		effects->bad_watchdog |= chip->command & CHAIN_CMD_INTERNAL_GCK &&
					 chip->command & CHAIN_CMD_WATCHDOG;
		break;
	case CHAIN_RESET_COUNTER:
		if (!(chip->command & CHAIN_CMD_COUNTER_RESET))
			return;
		effects->visible |= chip->waiting;
		effects->retimed = true;
		chain_show_next(chip);
		chain_restart_period(chip);
		break;
	case CHAIN_DETECT:
		if (chain->strobe.pulses == CHAIN_GO_TO_SLEEP) {
			chip->mode = CHAIN_SLEEP;
			effects->visible = true;
			effects->retimed = true;
			return;
		}
		if (chain->option[CHAIN_DETECT_STORES_DATA]) {
			chip->image[CHAIN_OUTPUTS - 1 - chip->latches % CHAIN_OUTPUTS] =
				chip->shift[0];
			effects->visible = true;
		}
		chain_store(chip);
		chip->latches += !chain->option[CHAIN_DETECT_KEEPS_POINTER];
		chip->mode = CHAIN_DETECTION;
		chip->shift[0] = ~chain_detect(chain, chip, now);
		chain->testing |= chip->drive != CHAIN_DRIVE_IMAGE;
		break;
	default:
		return;
	}

	effects->done |= BIT(instruction);
}

static void chain_account(struct chain *chain, const struct chain_effects *effects)
{
	struct emu_node *node = &chain->model.node;

	chain->stats.frames += !!(effects->done & BIT(CHAIN_GLOBAL_LATCH));
	chain->stats.short_frames += effects->short_frame;
	chain->stats.commands += !!(effects->done & BIT(CHAIN_WRITE_COMMAND));
	chain->stats.read_backs += !!(effects->done & BIT(CHAIN_READ));
	chain->stats.detections += !!(effects->done & BIT(CHAIN_DETECT));
	chain->stats.counter_resets += !!(effects->done & BIT(CHAIN_RESET_COUNTER));

	if (effects->drowsy)
		emu_violation(node, "lit within 4 ms of waking");
	if (effects->bad_watchdog)
		emu_violation(node, "watchdog on with the internal GCK");
	if (chain_decode(chain->strobe) == CHAIN_UNLISTED && !chain->out_of_step)
		emu_violation(node, "no instruction has %u clocks and %u DI pulses",
			      chain->strobe.clocks, chain->strobe.pulses);
}

/* LAT has fallen on a powered chain. */
void chain_execute(struct chain *chain, s64 now)
{
	struct chain_effects effects = { };

	chain_catch_up(chain, now);
	chain_unpack(chain);
	for (unsigned int n = 0; n < chain->count; n++) {
		struct chain_chip *chip = &chain->chips[n];
		struct chain_strobe seen = {
			.clocks = chain->strobe.clocks - chip->missed_clocks,
			.pulses = n < chain->cut ? chain->strobe.pulses : 0,
		};

		chain_chip_execute(chain, chip, chain_interpret(chain, seen), now, &effects);
		chip->missed_clocks = 0;
	}
	chain_pack(chain);

	chain_account(chain, &effects);
	chain->out_of_step = false;
	if (effects.retimed)
		chain_schedule(chain, now);
	if (effects.visible || chain->testing)
		chain_update_outputs(chain);
}
