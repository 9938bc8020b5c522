// SPDX-License-Identifier: GPL-2.0-only
/* ledarray set. */

#include <ctype.h>

#include "common/command.h"
#include "common/number.h"
#include "device/frame.h"
#include "device/light.h"

static unsigned int level_for(const char *name, const char *text, unsigned int max)
{
	uint32_t level;

	if (!parse_level(text, max, &level))
		die(STATUS_INPUT, "%s takes on, off, 0%% to 100%% or 0 to %u as a level, not '%s'",
		    name, max, text);

	return level;
}

static void set_controller(const struct controller *controller, const char *color,
			   const char *text, bool act)
{
	const struct led *led;
	unsigned int level;

	if (!controller->leds) {
		if (color)
			die(STATUS_INPUT, "%s has no LEDs described, so it takes only a level",
			    controller->name);

		level = level_for(controller->name, text, UINT16_MAX);
		if (act)
			frame_fill(controller, NULL, level);
	}

	for (led = controller->leds; led; led = led->next) {
		if (!led->chosen)
			continue;

		level = level_for(led->name, text, led->max_brightness);
		if (act)
			light_led(led, color, level);
		else if (color)
			check_color(led, color);
	}
}

static bool looks_like_level(const char *text)
{
	uint32_t level;

	return isdigit((unsigned char)*text) || parse_level(text, UINT32_MAX, &level);
}

static enum status run_set(char **argv)
{
	const struct option_spec options[] = { { } };
	char **args = parse_options(&set_command, argv, options, 2, 3);
	struct controller *controller, *first = choose_target(args[0]);
	const char *color = args[1], *level = args[2] ?: "on";

	if (!args[2] && looks_like_level(args[1])) {
		color = NULL;
		level = args[1];
	}

	/* What does not suit one LED must change none. */
	for (controller = first; controller; controller = controller->next)
		if (controller->chosen)
			set_controller(controller, color, level, false);
	for (controller = first; controller; controller = controller->next)
		if (controller->chosen)
			set_controller(controller, color, level, true);

	return STATUS_OK;
}

const struct command set_command = {
	.name = "set",
	.summary = "give LEDs a colour or a level",
	.help = "usage: ledarray set TARGET COLOUR [LEVEL]\n"
		"       ledarray set TARGET LEVEL\n\n"
		"Light LEDs steadily, ending any trigger or pattern on them.\n\n"
		"  TARGET   an LED, a quoted wildcard such as 'rgb:*', or a whole controller\n"
		"  COLOUR   '#rrggbb', amber, black, blue, cyan, green, lime, magenta, orange,\n"
		"           pink, purple, red, violet, white or yellow\n"
		"  LEVEL    on, off, a percentage, or a number up to the LED's max_brightness\n",
	.run = run_set,
};
