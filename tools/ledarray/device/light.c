// SPDX-License-Identifier: GPL-2.0-only
/* Giving an LED a colour and a steady level. */

#include <stdio.h>

#include "device/light.h"
#include "device/sysfs.h"

/* Dies unless the LED can make the colour. Returns false for black. */
bool check_color(const struct led *led, const char *color)
{
	uint8_t shares[MAX_COLORS], rgb[PRIMARIES];
	unsigned int i;

	if (mix_color(color, led->colors, led->num_colors, shares)) {
		for (i = 0; i < led->num_colors; i++)
			if (shares[i])
				return true;
		return false;
	}

	if (!parse_color(color, rgb))
		die(STATUS_INPUT, "'%s' is not a colour; use a name such as red, or '#rrggbb'",
		    color);
	if (!led->num_colors)
		die(STATUS_INPUT, "%s has only one colour, so it takes only a level", led->name);

	die(STATUS_INPUT, "%s cannot make %s from %s", led->name, color,
	    attr_get(led->dir, "multi_index"));
}

static void write_color(const struct led *led, const char *color)
{
	char text[MAX_COLORS * sizeof("4294967295")], *end = text;
	uint8_t shares[MAX_COLORS];
	unsigned int i;

	mix_color(color, led->colors, led->num_colors, shares);
	for (i = 0; i < led->num_colors; i++)
		end += sprintf(end, "%s%u", i ? " " : "",
			       scale(shares[i], led->max_brightness, UINT8_MAX));

	attr_set(led->dir, "multi_intensity", "%s\n", text);
}

/* With no @color, the LED keeps its own. */
void light_led(const struct led *led, const char *color, unsigned int level)
{
	/* Make black level 0: intensities of 0 would keep the LED dark at every later level. */
	if (color && !check_color(led, color)) {
		color = NULL;
		level = 0;
	}

	if (attr_exists(led->dir, "trigger"))
		attr_set(led->dir, "trigger", "none\n");

	/* The new colour must not show at the old level, if that is brighter. */
	if (color && level < attr_number(led->dir, "brightness"))
		attr_set(led->dir, "brightness", "%u\n", level);
	if (color)
		write_color(led, color);

	attr_set(led->dir, "brightness", "%u\n", level);
}
