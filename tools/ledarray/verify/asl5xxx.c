// SPDX-License-Identifier: GPL-2.0-only
/* What the driver assumes of the ASL5xxx. One chip of each kind stands for all on its bus. */

#include <endian.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/text.h"
#include "common/wait.h"
#include "device/sysfs.h"
#include "verify/can.h"
#include "verify/trial.h"

#define CHANNELS	12
#define MAX_CHIPS	32
#define MAX_DUTY	4095

#define DUTY(channel)		(2 * ((channel) % CHANNELS))
#define FLAGS			0x34
#define   CONFIGURED		0x80
#define NTC			0x39
#define   NTC_CODE(value)	((value) >> 1 & NTC_TOP_CODE)
#define   NTC_TOP_CODE		0x3f
#define   NTC_FAIL		0x01
#define WATCHDOG		0x3c
#define   MTP_MODE		0x01
#define FEEDBACK(channel)	(0x42 + DUTY(channel))

/* 1.1 V / 64 at 440 uA */
#define NTC_STEP_OHMS	39.06
#define RAMP_SAMPLES	24
/* From here up, even a cubic curve gives some duty. */
#define LIT_POSITION	32

static const char no_socket[] = "needs a raw CAN socket on its interface: modprobe can-raw";

static struct can_bus can = { .socket = -1 };
/* By the device tree: a bit for each address */
static uint32_t chips, smart_chips, fd_chips;

static void read_parts(const struct controller *controller)
{
	char *dir = text_of("%s/of_node", controller->dir), **names = list_directory(dir, "*@*");
	char **name, *part, *path;
	/* With room for read_input() to see that the property ends */
	uint32_t cells[2], reg;

	chips = 0;
	smart_chips = 0;
	fd_chips = 0;

	for (name = names; *name; name++) {
		path = text_of("%s/%s/reg", dir, *name);
		reg = read_input(path, cells, sizeof(cells)) == sizeof(reg) ? be32toh(*cells) : -1U;
		free(path);

		/* A chip that is disabled has no directory. */
		path = text_of("chip%u", reg);
		if (reg < MAX_CHIPS && attr_exists(controller->dir, path)) {
			free(path);
			path = text_of("%s/compatible", *name);
			part = attr_get(dir, path);
			chips |= 1U << reg;
			smart_chips |= strstr(part, "asl50") ? 1U << reg : 0;
			fd_chips |= strchr(part, 'f') ? 1U << reg : 0;
			free(part);
		}
		free(path);
	}

	free_list(names);
	free(dir);
}

/* Every assumption's first hook goes through this, so the others find all of it ready. */
static bool is_any(struct trial *trial)
{
	if (can.controller != trial->controller) {
		close(can.socket);
		can_open(&can, trial->controller);
		read_parts(trial->controller);
	}

	return true;
}

static bool has_fd_part(struct trial *trial)
{
	return is_any(trial) && fd_chips;
}

static bool has_smart_part(struct trial *trial)
{
	return is_any(trial) && smart_chips;
}

static bool has_direct_part(struct trial *trial)
{
	return is_any(trial) && chips & ~smart_chips;
}

/* As in the driver: one classic part keeps the whole bus off CAN FD. */
static bool all_fd(struct trial *trial)
{
	return is_any(trial) && fd_chips == chips;
}

static bool all_fd_and_direct(struct trial *trial)
{
	return all_fd(trial) && !smart_chips;
}

static unsigned int address_of(const struct trial *trial)
{
	return trial->channel / CHANNELS;
}

/* Move on to a usable channel of one of these chips. */
static bool choose(struct trial *trial, uint32_t set)
{
	while (!(set >> address_of(trial) & 1))
		if (!next_usable(trial, trial->channel + 1)) {
			note(trial, "no such chip is online and has a free LED");
			return false;
		}

	return true;
}

/* Two registers of the chip that has trial->channel, as a word; or -1, with a note */
static int read_pair(struct trial *trial, uint8_t low, uint8_t high)
{
	int word = can_read(&can, address_of(trial), can.has_fd && all_fd(trial), low, high);

	if (word < 0)
		note(trial, "%s", can.socket < 0 ? no_socket : "the chip did not answer");

	return word;
}

static int read_duty(struct trial *trial, uint8_t reg)
{
	int word = read_pair(trial, reg, reg + 1);

	return word < 0 ? word : word & MAX_DUTY;
}

static void await_health_check(struct trial *trial)
{
	attr_set(trial->controller->dir, "check_interval_ms", "100\n");
	pause_ms(300);
}

/* A chip is online only if it answers the driver's reads. Only a write sets CONFIGURED. */
static enum result check_fd_count(struct trial *trial)
{
	unsigned int address;
	int flags;

	if (can.socket < 0)
		return untested(trial, no_socket);
	if (!can.has_fd)
		return untested(trial, "needs the interface with fd on");

	if (next_usable(trial, 0)) {
		await_health_check(trial);
		flags = read_pair(trial, FLAGS, FLAGS);
		if (flags < 0)
			return UNTESTED;

		note(trial, "chip %u is online on CAN FD, and 34h is %02Xh", address_of(trial),
		     flags & UINT8_MAX);
		return verdict(flags & CONFIGURED);
	}

	for (address = 0; address < MAX_CHIPS; address++) {
		if (!(chips >> address & 1) || can_read(&can, address, false, NTC, NTC) < 0)
			continue;
		if (can_read(&can, address, true, NTC, NTC) >= 0)
			return untested(trial, "the chips answer, but no LED is free and online");

		note(trial, "chip %u answers a classic frame, but not an FD one", address);
		return REFUTED;
	}

	return untested(trial, "no chip answers any frame");
}

static enum result check_fd_classic(struct trial *trial)
{
	bool answers;

	if (!choose(trial, fd_chips) || read_pair(trial, NTC, NTC) < 0)
		return UNTESTED;

	answers = can_read(&can, address_of(trial), false, NTC, NTC) >= 0;
	note(trial, "chip %u %s a classic frame", address_of(trial),
	     answers ? "answers" : "ignores");

	return verdict(answers);
}

/* Each refresh writes bits that are not 0, and leaves MTP mode. */
static enum result check_mode_register(struct trial *trial)
{
	int word = read_pair(trial, WATCHDOG, WATCHDOG);

	if (word < 0)
		return UNTESTED;

	note(trial, "3Ch of chip %u is %02Xh", address_of(trial), word & UINT8_MAX);

	return verdict(word && !(word & MTP_MODE));
}

/* Returns register 39h, or -1. The chip measures only in the driver's health checks. */
static int read_thermistor(struct trial *trial)
{
	int word;

	await_health_check(trial);
	word = read_pair(trial, NTC, NTC);
	if (word >= 0)
		note(trial, "39h is %02Xh, code %d", word & UINT8_MAX, NTC_CODE(word));

	return word;
}

static enum result check_thermistor(struct trial *trial)
{
	double ohms, expected;
	int word, code;

	if (read_thermistor(trial) < 0 ||
	    !ask_number(trial, &ohms, "How many ohms are on the NTC pin of chip %u?",
			address_of(trial)))
		return UNTESTED;

	/* The person may have fitted a known resistor, in order to answer. */
	word = read_thermistor(trial);
	if (word < 0)
		return UNTESTED;

	code = NTC_CODE(word);
	expected = ohms / NTC_STEP_OHMS;
	if (expected < 4 || (expected > NTC_TOP_CODE && (code == NTC_TOP_CODE || word & NTC_FAIL)))
		return untested(trial, "out of the chip's range; fit 200 to 2,400 ohms");

	return verdict(code > 0.8 * expected - 1 && code < 1.2 * expected + 1);
}

/* Neighbouring values of the resistor are at least a fifth apart. */
static enum result check_id(struct trial *trial)
{
	char *name = text_of("chip%u/id_ohms", address_of(trial));
	char *text = attr_read(trial->controller->dir, name);
	double ohms, found = atof(text ?: "0");

	note(trial, "%s is %s", name, text ?: "not known: the resistor is open or shorted");
	free(text);
	free(name);

	if (!found || !ask_number(trial, &ohms, "How many ohms are on the ID pin of chip %u?",
				  address_of(trial)))
		return UNTESTED;

	if (ohms < 4000 || ohms > 36000)
		return untested(trial, "no ID resistor has that many ohms");

	return verdict(ohms > 0.9 * found && ohms < 1.1 * found);
}

/* These duties are no higher in the other byte order, or taken twelve bits at a time. */
static enum result check_broadcast(struct trial *trial)
{
	unsigned int i, last = address_of(trial) * CHANNELS + CHANNELS - 1;
	bool right = true;
	int duty, sent;

	if (read_pair(trial, NTC, NTC) < 0)
		return UNTESTED;
	if (!can.has_fd)
		return untested(trial, "needs the interface with fd on");

	for (i = 0; i < trial->controller->num_channels; i++)
		trial->words[i] = scale(0x100 * (1 + i % 3), UINT16_MAX, MAX_DUTY);

	can.saw_broadcast = false;
	show_words(trial);

	for (i = trial->channel; i <= last; i++) {
		duty = read_duty(trial, DUTY(i));
		if (duty < 0)
			return UNTESTED;

		sent = scale(trial->words[i], MAX_DUTY, UINT16_MAX);
		note(trial, "sent %03Xh, read %03Xh", sent, duty);
		right &= duty == sent;
	}

	if (!can.saw_broadcast)
		return untested(trial, "the driver does not use it, as the chips' LEDs differ");

	return verdict(right);
}

static void blink(struct trial *trial)
{
	show_one(trial, HALF);
	pause_ms(400);
	show_all(trial, 0);
	pause_ms(400);
}

/* The driver uses immediate-off, and keeps the duties, for a second after all has gone dark. */
static enum result check_immediate_off(struct trial *trial)
{
	int before, after;

	if (!choose(trial, ~smart_chips))
		return UNTESTED;

	show_one(trial, HALF);
	before = read_duty(trial, DUTY(trial->channel));
	if (!show_dark(trial))
		return UNTESTED;

	after = before < 0 ? before : read_duty(trial, DUTY(trial->channel));
	if (after >= 0)
		note(trial, "a duty is %d before it, and %d after", before, after);
	if (after >= 0 && after != before)
		return REFUTED;

	return ask_seen(trial, blink, "Does %s blink, about once a second?", channel_name(trial));
}

/* Give a Smart part's channel a level. Returns its duty after @ms, or -1. */
static int duty_at(struct trial *trial, uint16_t word, unsigned int ms)
{
	show_one(trial, word);
	pause_ms(ms);

	return read_duty(trial, FEEDBACK(trial->channel));
}

/* The curve is unknown, so any duty will do that is not 0, stays, and follows the level. */
static enum result check_hold(struct trial *trial)
{
	int first, second, lowest;
	unsigned int position;

	if (!choose(trial, smart_chips))
		return UNTESTED;

	first = duty_at(trial, HALF, 50);
	position = trial->words[trial->channel] >> 8;
	second = first < 0 ? first : duty_at(trial, HALF, 200);
	lowest = second < 0 ? second : duty_at(trial, DIMMEST, 50);
	if (lowest < 0)
		return UNTESTED;

	note(trial, "position %u gives duty %d, and then %d; position 1 gives %d", position, first,
	     second, lowest);

	if (first != second)
		return REFUTED;
	if (!first && position >= LIT_POSITION)
		return REFUTED;
	if (first == lowest)
		return untested(trial, "the chip ignores the level, or its curve is flat here");

	return CONFIRMED;
}

/* Have the chip ramp a single-colour LED up to its cap, and sample its duty until past the top. */
static bool sample_ramp(struct trial *trial, int *duties, int *peak)
{
	char pattern[sizeof("0 4294967295 255 4294967295")], text[RAMP_SAMPLES * 6], *end = text;
	const struct led *led;
	unsigned int i, ms;
	int64_t start;

	for (;; next_usable(trial, trial->channel + 1)) {
		if (trial->channel == trial->controller->num_channels ||
		    !choose(trial, smart_chips))
			return false;

		led = trial->controller->wires[trial->channel].led;
		if (led && !led->num_colors)
			break;
	}

	/* Two positions a PWM period at 244 Hz, or one at 488 Hz */
	show_one(trial, UINT16_MAX);
	ms = scale(trial->words[trial->channel] >> 8, 1000, 488);
	sprintf(pattern, "0 %u 255 %u", ms, ms);
	if (ms < 200 || !chip_plays(trial, pattern, -1))
		return false;

	start = now_ns();
	for (*peak = 0, i = 0; i < RAMP_SAMPLES; i++) {
		wait_until(start + i * ms * NS_PER_MS / 20, NULL, 0);
		duties[i] = read_duty(trial, FEEDBACK(trial->channel));
		if (duties[i] < 0)
			return false;

		*peak = duties[i] > *peak ? duties[i] : *peak;
		end += sprintf(end, " %d", duties[i]);
	}

	note(trial, "duties at each twentieth of a ramp of %u ms:%s", ms, text);

	return true;
}

/* Either a level or a ramp that shows has been started. */
static enum result check_start(struct trial *trial)
{
	enum result result = check_hold(trial);
	int duties[RAMP_SAMPLES], peak;

	return result == REFUTED && sample_ramp(trial, duties, &peak) ? verdict(peak) : result;
}

/* A dimming curve, straight or sagging, is half way up in the ramp's second half. */
static enum result check_shift(struct trial *trial)
{
	int duties[RAMP_SAMPLES], peak, lowest, middle;

	if (!sample_ramp(trial, duties, &peak))
		return untested(trial, "needs a single-colour LED with a cap of 100 or more");

	/* A curve need not start at 0. */
	lowest = duty_at(trial, DIMMEST, 50);
	if (lowest < 0 || lowest >= peak)
		return untested(trial, "needs a curve that rises");

	middle = (lowest + peak) / 2;

	return verdict(duties[8] < middle && duties[19] > middle);
}

const struct assumption asl5xxx_assumptions[] = {
	{
		"fd-count", all_fd, check_fd_count, .basic = true, .dark = true,
		.effect = "On CAN FD the chips are offline.",
		.remedy = "Bring the interface up without fd on.",
	}, {
		"fd-classic", has_fd_part, check_fd_classic,
		.effect = "FD parts are offline without fd on, or beside a classic part.",
		.remedy = "Keep fd on, and give classic parts a bus of their own.",
	}, {
		"mode-register", is_any, check_mode_register,
		.effect = "Every MTP access fails with ECOMM, before a key is sent.",
		.remedy = "Program the MTP with NXP's tools.",
	}, {
		"thermistor-scale", is_any, check_thermistor,
		.effect = "The thermistor's voltage and temperature in hwmon are wrong.",
		.remedy = "Leave out nxp,ntc-table, and go by the junction's alarms.",
	}, {
		"id-codes", is_any, check_id,
		.effect = "id_ohms names another resistor than the one fitted.",
		.remedy = "Use id_ohms only to tell boards apart.",
	}, {
		"fd-broadcast", all_fd_and_direct, check_broadcast, .basic = true,
		.effect = "A frame that is alike on all chips shows wrong levels, past the caps.",
		.remedy = "Bring the interface up without fd on.",
	}, {
		"immediate-off", has_direct_part, check_immediate_off,
		.effect = "After all LEDs were dark, the old levels come back late or not at all.",
		.remedy = "Keep one channel at level 1 or more.",
	}, {
		"smart-start", has_smart_part, check_start, .basic = true,
		.effect = "Smart parts do not light.",
		.remedy = "See that nxp,curve names a programmed curve, or use direct parts.",
	}, {
		"smart-hold", has_smart_part, check_hold,
		.effect = "Smart parts show fades, but no steady level.",
		.remedy = "Reach each level by a ramp, with a pattern that is played once.",
	}, {
		"smart-shift", has_smart_part, check_shift,
		.effect = "Fades that the chip plays are too fast or too slow.",
		.remedy = "Check nxp,pwm-frequency-hz, or set offload to 0 and avoid hw_pattern.",
	},
	{ }
};
