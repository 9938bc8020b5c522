// SPDX-License-Identifier: GPL-2.0-only
/* What the driver assumes of the AL58263. */

#include <stdio.h>
#include <stdlib.h>

#include "common/wait.h"
#include "device/sysfs.h"
#include "verify/trial.h"

#define OUTPUTS		16
/* The driver puts a dark chain to sleep after two seconds. */
#define SLEEP_MS	2500
/* A chip draws at least 1 mA awake, and less than 0.1 mA asleep. */
#define AWAKE_MA	0.8

enum read_back {
	UNREADABLE,
	AS_SENT,
	/* As many bits are set as were sent, give or take a clock at each end. */
	JUMBLED,
	MISSING,
};

static bool has_do(struct trial *trial)
{
	return attr_exists(trial->controller->dir, "chain_length");
}

/* A level of its own, near half, on each usable output. A shorted one would be sent 0 anyway. */
static void show_steps(struct trial *trial)
{
	unsigned int i;

	for (i = 0; i < trial->controller->num_channels; i++)
		trial->words[i] = trial->usable[i] ? HALF - 1 - i % (HALF / 2) : 0;
	show_words(trial);
	pause_ms(100);
}

/* The driver takes a chip's outputs in either order. */
static bool record_is_right(const unsigned int *record, unsigned int command, const uint16_t *words)
{
	bool up = true, down = true;
	unsigned int i;

	for (i = 0; i < OUTPUTS; i++) {
		up &= record[1 + i] == words[i];
		down &= record[OUTPUTS - i] == words[i];
	}

	return record[0] == command && (up || down);
}

/* The file has the command that was sent, and then a line for each chip, with its number. */
static enum read_back compare_records(struct trial *trial, FILE *file)
{
	unsigned int i, command, chip, record[1 + OUTPUTS], wrong = 0, chips = 0;
	int surplus_bits = 0;
	char line[256], *next;

	if (fscanf(file, "command %x ", &command) != 1)
		return UNREADABLE;

	for (; fgets(line, sizeof(line), file); chips++) {
		const uint16_t *words;

		chip = strtoul(line, &next, 10);
		if (chip >= trial->controller->num_channels / OUTPUTS)
			return UNREADABLE;

		words = trial->words + chip * OUTPUTS;
		for (i = 0; i <= OUTPUTS; i++) {
			record[i] = strtoul(next, &next, 16);
			surplus_bits += __builtin_popcount(record[i]) -
					__builtin_popcount(i ? words[i - 1] : command);
		}

		if (!record_is_right(record, command, words) && wrong++ < 2)
			note(trial, "sent command %04x, OUT0 %04x, OUT15 %04x; read chip %.*s",
			     command, words[0], words[OUTPUTS - 1], (int)(next - line), line);
	}

	note(trial, "%u of %u chips read back as sent, with command %04x", chips - wrong, chips,
	     command);

	return !chips ? UNREADABLE : !wrong ? AS_SENT : abs(surplus_bits) <= 2 ? JUMBLED : MISSING;
}

static enum read_back read_back(struct trial *trial)
{
	char *path = text_of(ROOT "/sys/kernel/debug/al58263-%s", trial->controller->device);
	enum read_back found = UNREADABLE;
	FILE *file;

	show_steps(trial);

	file = fopen(path, "r");
	if (file) {
		found = compare_records(trial, file);
		fclose(file);
	}
	if (found == UNREADABLE)
		note(trial, "cannot read %s, which needs do-gpios and debugfs", path);
	free(path);

	return found;
}

static enum result check_latches(struct trial *trial)
{
	enum read_back found = read_back(trial);
	enum result seen = found == AS_SENT ? CONFIRMED : check_one_lit(trial);

	return seen == UNTESTED && found == MISSING ? REFUTED : seen;
}

static enum result check_read_back(struct trial *trial)
{
	enum read_back found = read_back(trial);

	return found == UNREADABLE ? UNTESTED : verdict(found == AS_SENT);
}

static enum result check_detection(struct trial *trial)
{
	return check_open(trial, false);
}

static void keep_diagnosing(struct trial *trial)
{
	diagnose(trial);
	pause_ms(300);
}

static enum result check_detection_latch(struct trial *trial)
{
	/* With no diagnosis there would be no flicker either. */
	if (has_terminal() && !try_diagnosis(trial))
		return UNTESTED;

	show_all(trial, HALF);
	pause_ms(100);

	return ask_seen(trial, keep_diagnosing, "Are the LEDs steady, with no flicker?");
}

/* Fitting a meter resets the chip, which wakes it. So that comes first, and proves the meter. */
static enum result check_sleep(struct trial *trial)
{
	double awake, asleep;

	show_one(trial, DIMMEST);
	if (!ask_number(trial, &awake, "Fit an ammeter. How many mA flow into VDD of one chip?"))
		return UNTESTED;
	if (awake < AWAKE_MA)
		return untested(trial, "too little for a chip that is awake");
	if (!show_dark(trial))
		return UNTESTED;

	pause_ms(SLEEP_MS);
	if (!ask_number(trial, &asleep, "How many mA flow into VDD now?"))
		return UNTESTED;

	return verdict(asleep < AWAKE_MA);
}

const struct assumption al58263_assumptions[] = {
	{
		"latches", NULL, check_latches, .basic = true,
		.effect = "Frames do not show, or show on the wrong outputs or current.",
		.remedy = "Leave out clocks, to rule out transfer mode 1, or unbind the driver.",
	}, {
		"read-back", has_do, check_read_back,
		.effect = "Every health check reports a reset, and keep does not work.",
		.remedy = "Leave out do-gpios.",
	}, {
		"sleep", NULL, check_sleep,
		.effect = "A dark chain goes on drawing a few mA for each chip.",
		.remedy = "Switch VDD with a vdd-supply, which goes off in suspend.",
	}, {
		"detection", has_do, check_detection, .basic = true,
		.effect = "A diagnosis names the wrong LEDs, and may switch off good ones.",
		.remedy = "Set diodes,no-short-detection, and do not trust a diagnosis.",
	}, {
		"detection-latch", has_do, check_detection_latch,
		.effect = "Outputs flicker in a diagnosis, and while a shorted one is tried again.",
		.remedy = "Set diodes,no-short-detection, and diagnose only while nobody looks.",
	},
	{ }
};
