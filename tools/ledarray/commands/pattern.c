// SPDX-License-Identifier: GPL-2.0-only
/* ledarray pattern. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "commands/shape.h"
#include "common/command.h"
#include "common/ranges.h"
#include "device/frame.h"
#include "device/light.h"
#include "device/sysfs.h"

/* Two of the driver's steps */
#define SHORTEST_PERIOD_MS	20

struct request {
	const char *period, *count, *channels, *color;
	bool reverse;
};

/* Narrow the chosen LEDs to those on @list. Returns the channels that take part. */
static bool *choose_channels(struct controller *controller, const char *list)
{
	unsigned int i, count = controller->num_channels;
	bool *channels = allocate(count, sizeof(*channels));
	struct led *led;

	for (i = 0; i < count; i++)
		channels[i] = true;
	if (list && !parse_ranges(list, channels, count))
		die(STATUS_INPUT, "--channels takes a list such as 0-5,8, up to %u, not '%s'",
		    count - 1, list);
	if (!controller->leds)
		return channels;

	for (i = 0; i < count; i++)
		channels[i] &= controller->wires[i].led && controller->wires[i].led->chosen;
	for (led = controller->leds; led; led = led->next)
		led->chosen = false;
	for (i = 0; i < count; i++)
		if (channels[i])
			controller->wires[i].led->chosen = true;

	return channels;
}

static void survey(const struct controller *controller, const bool *channels, const char *color,
		   struct timing *timing)
{
	const struct led *led;
	unsigned int i;

	if (!strcmp(controller->driver, "aw21036") && controller->leds)
		timing->engine = ENGINE_AW21036;

	for (i = 0; !controller->leds && i < controller->num_channels; i++)
		timing->members += channels[i];
	if (color && !controller->leds)
		die(STATUS_INPUT, "%s has no LEDs described, so it takes no colour",
		    controller->name);

	for (led = controller->leds; led; led = led->next) {
		if (!led->chosen)
			continue;

		if (color && !check_color(led, color))
			die(STATUS_INPUT, "a pattern in black would show nothing");
		if (!timing->members++ && attr_exists(led->dir, "duty"))
			timing->engine = ENGINE_SMART_ASL5XXX;
	}

	if (!timing->members)
		die(STATUS_INPUT, "none of those LEDs is on those channels");
}

/*
 * Darken the LEDs and end their triggers. Each would keep its old level until its turn in
 * the pattern, and a trigger's next write would take it out of the pattern.
 */
static void darken(const struct controller *controller, const bool *channels, const char *color)
{
	const struct led *led;

	if (!controller->leds)
		frame_fill(controller, channels, 0);

	for (led = controller->leds; led; led = led->next)
		if (led->chosen)
			light_led(led, color, 0);
}

static void start(struct controller *controller, const struct shape *shape,
		  const struct request *request)
{
	bool *channels = choose_channels(controller, request->channels);
	char *state, *list = format_ranges(channels, controller->num_channels);
	struct timing timing = { .period_ms = shape->default_ms };
	unsigned int shortest;
	int count = -1;

	if (request->count)
		count = option_number("--count", request->count, 0, 1, INT32_MAX);

	survey(controller, channels, request->color, &timing);

	shortest = shape->ms_each * timing.members;
	if (shortest < SHORTEST_PERIOD_MS)
		shortest = SHORTEST_PERIOD_MS;

	if (request->period)
		timing.period_ms = option_duration("--period", request->period);
	else if (timing.period_ms < shortest)
		timing.period_ms = shortest;

	if (timing.period_ms < shortest)
		die(STATUS_INPUT, "%s needs a period of at least %ums here", shape->name, shortest);
	if (strlen(list) + 1 >= ATTR_MAX)
		die(STATUS_INPUT, "those channels are too scattered for one pattern");

	shape->plan(&timing);

	/* Stop any running pattern first, or each setting would restart it. */
	attr_set(controller->dir, "pattern", "\n");
	darken(controller, channels, request->color);
	attr_set(controller->dir, "pattern_channels", "%s\n", list);
	attr_set(controller->dir, "pattern_stagger_ms", "%s%u\n", request->reverse ? "-" : "",
		 timing.stagger_ms);
	attr_set(controller->dir, "pattern_repeat", "%d\n", count);
	attr_set(controller->dir, "pattern", "%s\n", timing.pattern);

	state = attr_get(controller->dir, "pattern_state");
	printf("%s: %s on %u %s%s, period %u ms, %s%s\n", controller->name, shape->name,
	       timing.members, controller->leds ? "LED" : "channel", plural(timing.members),
	       timing.period_ms, strcmp(state, "stopped") ? "played by the " : "", state);

	free(state);
	free(list);
	free(channels);
}

static enum status run_pattern(char **argv)
{
	struct request request = { };
	const struct option_spec options[] = {
		{ "--channels", .value = &request.channels },
		{ "--color", .value = &request.color },
		{ "--colour", .value = &request.color },
		{ "--count", .value = &request.count },
		{ "--period", .value = &request.period },
		{ "--reverse", .flag = &request.reverse },
		{ }
	};
	char **args = parse_options(&pattern_command, argv, options, 2, 2);
	const struct shape *shape = find_shape(args[1]);
	struct controller *controller, *other;

	if (!shape && strcmp(args[1], "stop"))
		die(STATUS_INPUT, "the patterns are breathe, blink, spin, wipe and stop, not '%s'",
		    args[1]);
	if (!shape && (request.channels || request.color || request.count || request.period ||
		       request.reverse))
		die(STATUS_INPUT, "stop takes no options");

	controller = choose_target(args[0]);
	for (other = controller->next; other; other = other->next)
		if (other->chosen)
			die(STATUS_INPUT, "a pattern has one controller, but '%s' is on %s and %s",
			    args[0], controller->name, other->name);

	if (shape)
		start(controller, shape, &request);
	else
		attr_set(controller->dir, "pattern", "\n");

	return STATUS_OK;
}

const struct command pattern_command = {
	.name = "pattern",
	.summary = "breathe, blink, spin or wipe, in step",
	.help = "usage: ledarray pattern TARGET breathe|blink|spin|wipe [OPTION...]\n"
		"       ledarray pattern TARGET stop\n\n"
		"Start a pattern, which runs on in the kernel or the chip. A controller has one\n"
		"at a time. stop leaves its LEDs as they are at that moment.\n\n"
		"  TARGET            a controller, an LED, or a quoted wildcard for LEDs\n"
		"  --period TIME     of one cycle, such as 800ms or 2s\n"
		"  --count N         end dark after N cycles; the default is never\n"
		"  --color COLOUR    as for set; the default is each LED's own\n"
		"  --channels LIST   only the LEDs on these channels, such as 0-5,8\n"
		"  --reverse         spin or wipe from the highest channel down\n",
	.run = run_pattern,
};
