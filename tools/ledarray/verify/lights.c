// SPDX-License-Identifier: GPL-2.0-only
/*
 * What the checks show, and the checks that several chips share. All light goes
 * through frames and the controller's pattern, so the driver keeps it within the caps.
 */

#include <endian.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../../../drivers/core/fault-kinds.h"
#include "common/ranges.h"
#include "common/wait.h"
#include "device/frame.h"
#include "device/sysfs.h"
#include "verify/trial.h"

void pause_ms(unsigned int ms)
{
	wait_until(now_ns() + ms * NS_PER_MS, NULL, 0);
}

/* Show trial->words, and replace them by what the driver has made of them. */
void show_words(struct trial *trial)
{
	unsigned int i, count = trial->controller->num_channels;

	for (i = 0; i < count; i++)
		trial->words[i] = htole16(trial->words[i]);

	/* A chip that does not answer is a finding, not the end of the report. */
	if (pwrite(trial->fd, trial->words, count * sizeof(*trial->words), 0) < 0)
		note(trial, "a frame failed: %s", explain(errno));

	frame_read(trial->controller, trial->fd, trial->words);
	for (i = 0; i < count; i++)
		trial->words[i] = le16toh(trial->words[i]);
}

void show_all(struct trial *trial, uint16_t word)
{
	unsigned int i;

	for (i = 0; i < trial->controller->num_channels; i++)
		trial->words[i] = word;
	show_words(trial);
}

/* Light trial->channel, and no other. */
void show_one(struct trial *trial, uint16_t word)
{
	memset(trial->words, 0, trial->controller->num_channels * sizeof(*trial->words));
	trial->words[trial->channel] = word;
	show_words(trial);
}

/* Returns false, with a note, if some LED stays lit. */
bool show_dark(struct trial *trial)
{
	unsigned int i;

	show_all(trial, 0);
	for (i = 0; i < trial->controller->num_channels; i++)
		if (trial->words[i]) {
			note(trial, "a group or a backlight keeps channel %u lit", i);
			return false;
		}

	return true;
}

/* Take the channels that have a fault out of use. */
static void avoid(struct trial *trial, unsigned int fault, bool even_if_all)
{
	unsigned int i, count = trial->controller->num_channels;
	bool *faulty = allocate(count, sizeof(*faulty)), go_ahead = even_if_all;

	frame_faults(trial->controller, trial->fd, fault, faulty);
	for (i = 0; i < count; i++)
		go_ahead |= trial->usable[i] && !faulty[i];
	for (i = 0; go_ahead && i < count; i++)
		trial->usable[i] &= !faulty[i];

	free(faulty);
}

/* A frame passes over what is not connected or has been taken, so see which words follow one. */
void find_usable(struct trial *trial)
{
	unsigned int i, count = trial->controller->num_channels;

	show_all(trial, DIMMEST);
	for (i = 0; i < count; i++)
		trial->usable[i] = trial->words[i];

	show_all(trial, 0);
	for (i = 0; i < count; i++)
		trial->usable[i] &= !trial->words[i];

	avoid(trial, LEDARRAY_FAULT_OFFLINE, true);
	avoid(trial, LEDARRAY_FAULT_SHORT, true);
	/* If all read as open, the detection itself may be wrong, and has to be checked. */
	avoid(trial, LEDARRAY_FAULT_OPEN, false);
}

/* Make trial->channel the first usable one from @from on. Returns whether there is one. */
bool next_usable(struct trial *trial, unsigned int from)
{
	for (trial->channel = from; trial->channel < trial->controller->num_channels;
	     trial->channel++)
		if (trial->usable[trial->channel])
			return true;

	return false;
}

/* Such as "channel 1 (rgb:status, green)". It lasts until the next call. */
const char *channel_name(const struct trial *trial)
{
	const struct wire *wire = &trial->controller->wires[trial->channel];
	const char *color = wire->led ? wire->led->colors[wire->color] : NULL;
	static char name[128];

	snprintf(name, sizeof(name), wire->led ? "channel %u (%s%s%s)" : "channel %u",
		 trial->channel, wire->led ? wire->led->name : "", color ? ", " : "", color ?: "");

	return name;
}

/* Play a pattern on the LED of trial->channel. Returns whether the chip plays it by itself. */
bool chip_plays(struct trial *trial, const char *pattern, int repeat)
{
	const struct led *led = trial->controller->wires[trial->channel].led;
	const char *dir = trial->controller->dir;
	char intensities[MAX_COLORS * sizeof(" 4294967295")], *end = intensities, *state;
	unsigned int i;
	bool on_chip;

	if (!led)
		return false;

	show_all(trial, 0);
	for (i = 0; i < led->num_colors; i++)
		end += sprintf(end, "%s%u", i ? " " : "", led->max_brightness);
	if (led->num_colors)
		attr_set(led->dir, "multi_intensity", "%s\n", intensities);

	attr_set(dir, "offload", "1\n");
	attr_set(dir, "pattern_channels", "%u\n", trial->channel);
	attr_set(dir, "pattern_repeat", "%d\n", repeat);
	attr_set(dir, "pattern", "%s\n", pattern);

	state = attr_get(dir, "pattern_state");
	on_chip = !strcmp(state, "chip");
	free(state);

	return on_chip;
}

/* Returns 0 or -errno. */
int diagnose(struct trial *trial)
{
	return attr_try(trial->controller->dir, "diagnose", "1\n");
}

/* Returns false, with a note, if it fails. */
bool try_diagnosis(struct trial *trial)
{
	int ret = diagnose(trial);

	if (ret)
		note(trial, "no diagnosis: %s", explain(-ret));

	return !ret;
}

enum result check_one_lit(struct trial *trial)
{
	if (!show_dark(trial))
		return UNTESTED;

	show_one(trial, HALF);

	return ask_seen(trial, NULL, "Is %s lit, and no other LED of this controller?",
			channel_name(trial));
}

static void note_open(struct trial *trial, const bool *open, const char *when)
{
	char *list = format_ranges(open, trial->controller->num_channels);

	note(trial, "open channels %s: %s", when, *list ? list : "none");
	free(list);
}

/* Whether the @lifted channels are reported open, and no other that was not open @before */
static bool found_open(struct trial *trial, const bool *before, const bool *lifted,
		       const char *when)
{
	unsigned int i, count = trial->controller->num_channels;
	bool *open = allocate(count, sizeof(*open)), right = true;

	frame_faults(trial->controller, trial->fd, LEDARRAY_FAULT_OPEN, open);
	for (i = 0; i < count; i++)
		right &= open[i] == (before[i] || lifted[i]);

	note_open(trial, open, when);
	free(open);

	return right;
}

/* One LED may be on several channels: it may have colours, or outputs in parallel. */
static enum result find_lifted_led(struct trial *trial, const bool *before, bool *lifted,
				   bool while_dim)
{
	unsigned int i, count = trial->controller->num_channels;
	bool found = true;

	if (!ask_channels(trial, lifted,
			  "Disconnect it now, best on a chip's last output. Which channels?"))
		return UNTESTED;

	for (i = 0; i < count; i++) {
		if (lifted[i] && (!trial->usable[i] || before[i])) {
			note(trial, "channel %u is not in use, or read as open already", i);
			return UNTESTED;
		}
		trial->words[i] = lifted[i] ? DIMMEST : 0;
	}

	if (while_dim) {
		attr_set(trial->controller->dir, "check_interval_ms", "100\n");
		show_words(trial);
		pause_ms(500);
		found = found_open(trial, before, lifted, "at level 1");
	}

	if (!try_diagnosis(trial))
		return UNTESTED;

	return verdict(found_open(trial, before, lifted, "in a diagnosis") && found);
}

/* Have the person disconnect an LED. A diagnosis must name it, and so must a check @while_dim. */
enum result check_open(struct trial *trial, bool while_dim)
{
	unsigned int count = trial->controller->num_channels;
	bool *before, *lifted;
	enum result result;

	if (!ask_favor(trial, "In the next step, not yet, could you disconnect one LED?") ||
	    !try_diagnosis(trial))
		return UNTESTED;

	before = allocate(count, sizeof(*before));
	lifted = allocate(count, sizeof(*lifted));
	frame_faults(trial->controller, trial->fd, LEDARRAY_FAULT_OPEN, before);
	note_open(trial, before, "with all connected");
	result = find_lifted_led(trial, before, lifted, while_dim);
	free(lifted);
	free(before);

	ask_for_enter("Connect the LED again, and press Enter.");
	diagnose(trial);

	return result;
}
