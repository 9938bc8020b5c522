// SPDX-License-Identifier: GPL-2.0-only
/* What each AL58263 of a chain does with an instruction, and what it then shows. */
#include <linux/bitfield.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "al58263.h"

#define CHAIN_POWER_ON_COMMAND	0x02b0
#define CHAIN_SCALE_UV		13450000
#define CHAIN_RATED_UA		55000
/* The data sheet gives no figure for an unguarded short on REXT. */
#define CHAIN_RUNAWAY_UA	100000

#define CHAIN_WAKE_NS		(4 * NSEC_PER_MSEC)
#define CHAIN_WATCHDOG_NS	(30 * NSEC_PER_MSEC)

#define CHAIN_RESULT_CHIP	BIT(15)
#define CHAIN_RESULT_WATCHDOG	BIT(0)

/* By half their numbers of clocks */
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
 * @short_frame: a global latch followed the wrong number of data latches
 * @drowsy: one lit a chip that was still waking
 * @bad_watchdog: a command has the watchdog on with the internal GCK
 */
struct chain_effects {
	unsigned long done;
	bool visible;
	bool short_frame;
	bool drowsy;
	bool bad_watchdog;
};

/* Outputs */

static bool chain_chip_is_dark(const struct chain *chain, const struct chain_chip *chip)
{
	/* The watchdog looks at the pin, whichever clock is in use. */
	bool needs_gck = !(chip->command & CHAIN_CMD_INTERNAL_GCK) ||
			 chip->command & CHAIN_CMD_WATCHDOG;

	if (chip->mode == CHAIN_SLEEP || chip->rext == CHAIN_REXT_OPEN)
		return true;
	if (chip->rext == CHAIN_REXT_SHORT && !(chip->command & CHAIN_CMD_NO_REXT_GUARD))
		return true;

	return needs_gck && !chain->gck.hz;
}

static u32 chain_current_ua(const struct chain *chain, const struct chain_chip *chip)
{
	u64 d = FIELD_GET(CHAIN_CMD_DA, chip->command);

	if (chain_chip_is_dark(chain, chip))
		return 0;
	if (chip->rext == CHAIN_REXT_SHORT)
		return CHAIN_RUNAWAY_UA;

	if (chip->command & CHAIN_CMD_HC)
		return DIV64_U64_ROUND_CLOSEST(CHAIN_SCALE_UV * (3 * d + 33) * (1000 - d),
					       65ULL * 1000 * chain->rext_ohms);

	return DIV64_U64_ROUND_CLOSEST(CHAIN_SCALE_UV * (3 * d + 32) * (10000 - 6 * d),
				       256ULL * 10000 * chain->rext_ohms);
}

void chain_update_outputs(struct chain *chain)
{
	u32 max_ua = 0;

	emu_model_begin_event(&chain->model);
	for (unsigned int n = 0; n < chain->count; n++) {
		const struct chain_chip *chip = &chain->chips[n];
		u32 current_ua = chain_current_ua(chain, chip);

		for (unsigned int i = 0; i < CHAIN_OUTPUTS; i++) {
			u32 duty_ppm = DIV_ROUND_CLOSEST_ULL(chip->image[i] * 1000000ULL, U16_MAX);

			if (duty_ppm)
				max_ua = max(max_ua, current_ua);
			emu_model_set_output(&chain->model, n * CHAIN_OUTPUTS + i,
					     chip->broken[CHAIN_OPEN] & BIT(i) ? 0 : current_ua,
					     duty_ppm);
		}
	}

	if (max_ua > CHAIN_RATED_UA && !chain->overload_reported)
		emu_violation(&chain->model.node, "output at %u uA, above the rated %u uA", max_ua,
			      CHAIN_RATED_UA);
	chain->overload_reported = max_ua > CHAIN_RATED_UA;
}

/* Gives the chip at @position, or every chip if that is negative, its power-on state. */
void chain_reset(struct chain *chain, int position)
{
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
		chip->latches = 0;
		chip->missed_clocks = chain->strobe.clocks;
		chip->woke = 0;
	}
	chain_pack(chain);

	chain->out_of_step = true;
	chain->resets += chain->powered;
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
	memcpy(chip->image, chip->temporary, sizeof(chip->image));

	effects->visible = true;
	effects->short_frame |= chip->latches != chain_frame_latches(chip);
	effects->drowsy |= chip->woke && emu_time_is_short(now - chip->woke, CHAIN_WAKE_NS) &&
			   memchr_inv(chip->image, 0, sizeof(chip->image));
	chip->latches = 0;
}

static void chain_read_back(struct chain_chip *chip)
{
	chip->mode = CHAIN_READ_BACK;
	chip->shift[CHAIN_OUTPUTS] = chip->command;
	for (unsigned int i = 0; i < CHAIN_OUTPUTS; i++)
		chip->shift[CHAIN_OUTPUTS - 1 - i] = chip->image[i];
}

static u16 chain_faults(const struct chain *chain, const struct chain_chip *chip, s64 now)
{
	/* Both leave the pin below 0.3 V while it sinks current. */
	u16 low = chip->broken[CHAIN_OPEN] | chip->broken[CHAIN_GROUND];
	u16 watchdog = 0;

	if (chip->command & CHAIN_CMD_WATCHDOG && !chain->gck.hz &&
	    now - chain->gck_changed > CHAIN_WATCHDOG_NS)
		watchdog = CHAIN_RESULT_WATCHDOG;

	switch (chain->strobe.pulses) {
	case CHAIN_DETECT_OPEN:
		return low;
	case CHAIN_DETECT_SHORT:
		return chip->broken[CHAIN_SHORT];
	case CHAIN_DETECT_GROUND:
		return chip->broken[CHAIN_GROUND];
	case CHAIN_DETECT_SMART:
		return low | chip->broken[CHAIN_SHORT];
	case CHAIN_DETECT_THERMAL:
		return watchdog | (chip->hot ? CHAIN_RESULT_CHIP : 0);
	default:
		return watchdog | (chip->rext != CHAIN_REXT_OK ? CHAIN_RESULT_CHIP : 0);
	}
}

static void chain_chip_execute(const struct chain *chain, struct chain_chip *chip,
			       enum chain_instruction instruction, s64 now,
			       struct chain_effects *effects)
{
	if (chip->mode == CHAIN_SLEEP) {
		chip->mode = CHAIN_NORMAL;
		chip->woke = now;
		effects->visible = true;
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
		chain_read_back(chip);
		break;
	case CHAIN_WRITE_COMMAND:
		chip->command = chip->shift[0];
		effects->visible = true;
		effects->bad_watchdog |= chip->command & CHAIN_CMD_INTERNAL_GCK &&
					 chip->command & CHAIN_CMD_WATCHDOG;
		break;
	case CHAIN_RESET_COUNTER:
		if (!(chip->command & CHAIN_CMD_COUNTER_RESET))
			return;
		break;
	case CHAIN_DETECT:
		if (chain->strobe.pulses == CHAIN_GO_TO_SLEEP) {
			chip->mode = CHAIN_SLEEP;
			effects->visible = true;
			return;
		}
		chain_store(chip);
		chip->latches += !chain->detect_keeps_pointer;
		chip->mode = CHAIN_DETECTION;
		chip->shift[0] = ~chain_faults(chain, chip, now);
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

	chain_unpack(chain);
	for (unsigned int n = 0; n < chain->count; n++) {
		struct chain_chip *chip = &chain->chips[n];
		struct chain_strobe seen = {
			.clocks = chain->strobe.clocks - chip->missed_clocks,
			.pulses = n < chain->cut ? chain->strobe.pulses : 0,
		};

		chain_chip_execute(chain, chip, chain_decode(seen), now, &effects);
		chip->missed_clocks = 0;
	}
	chain_pack(chain);

	chain_account(chain, &effects);
	chain->out_of_step = false;
	if (effects.visible)
		chain_update_outputs(chain);
}
