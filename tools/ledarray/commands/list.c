// SPDX-License-Identifier: GPL-2.0-only
/* ledarray list. It reads only sysfs, so it needs no privilege. */

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/command.h"
#include "common/json.h"
#include "common/number.h"
#include "device/controller.h"
#include "device/sysfs.h"

static void print_led(const struct led *led, int width)
{
	char *fault = attr_get(led->dir, "fault");
	const char *channels = led->channels;
	unsigned int i;

	printf("  %-*s %5u/%-5u", width, led->name, attr_number(led->dir, "brightness"),
	       led->max_brightness);
	if (!led->num_colors)
		printf(" channel%s %s", strpbrk(channels, ",-") ? "s" : "", channels);

	for (i = 0; i < led->num_colors; i++) {
		int len = strcspn(channels, " ");

		printf("%s %s %.*s", i ? "," : "", led->colors[i], len, channels);
		channels += len + !!channels[len];
	}

	if (strcmp(fault, "none"))
		printf("  FAULT: %s", fault);
	putchar('\n');
	free(fault);
}

static void print_attr(const char *dir, const char *name, const char *unless, const char *before)
{
	char *text = attr_get(dir, name);

	if (strcmp(text, unless))
		printf("%s%s", before, text);
	free(text);
}

static void print_current(const char *dir, const char *name, const char *before)
{
	char ma[16];

	if (attr_exists(dir, name))
		printf("%s%s mA", before,
		       format_decimal(ma, sizeof(ma), attr_number(dir, name), 3));
}

static void print_chips(const struct controller *controller)
{
	char **chips = list_directory(controller->dir, "chip[0-9]*"), **chip;

	for (chip = chips; *chip; chip++) {
		char *dir = text_of("%s/%s", controller->dir, *chip);

		printf("  %s", *chip);
		print_attr(dir, "faults", "", ": faults: ");
		putchar('\n');
		free(dir);
	}
	free_list(chips);
}

static void print_controller(const struct controller *controller, bool brief)
{
	const struct led *led;
	size_t width = 0;

	printf("%s (%s): %s, %u channels", controller->name, controller->device,
	       controller->driver, controller->num_channels);
	print_current(controller->dir, "current_microamp", ", ");
	print_current(controller->dir, "max_current_microamp", " of ");
	print_attr(controller->dir, "pattern_state", "stopped", ", pattern by the ");
	print_attr(controller->dir, "faults", "", ", faults: ");
	putchar('\n');
	if (brief)
		return;

	print_chips(controller);
	for (led = controller->leds; led; led = led->next)
		if (strlen(led->name) > width)
			width = strlen(led->name);
	for (led = controller->leds; led; led = led->next)
		print_led(led, width);
}

static void json_attr(const char *dir, const char *name, const char *key,
		      void (*emit)(const char *key, const char *text))
{
	char *text = attr_get(dir, name);

	emit(key, text);
	free(text);
}

static void json_number_attr(const char *dir, const char *name)
{
	if (attr_exists(dir, name))
		json_value(name, "%u", attr_number(dir, name));
	else
		json_string(name, NULL);
}

/* The channels of one colour, or of all for UINT_MAX */
static void json_channels(const struct controller *controller, const struct led *led,
			  unsigned int color)
{
	unsigned int i;

	json_open("channels", '[');
	for (i = led->first_channel; i < controller->num_channels; i++)
		if (controller->wires[i].led == led &&
		    (color == UINT_MAX || controller->wires[i].color == color))
			json_value(NULL, "%u", i);
	json_close(']');
}

static void json_colors(const struct controller *controller, const struct led *led)
{
	char *intensities = led->num_colors ? attr_get(led->dir, "multi_intensity") : NULL;
	char *rest = intensities;
	unsigned int i;

	json_open("colors", '[');
	for (i = 0; i < led->num_colors; i++) {
		json_open(NULL, '{');
		json_string("color", led->colors[i]);
		json_value("intensity", "%ld", strtol(rest, &rest, 10));
		json_channels(controller, led, i);
		json_close('}');
	}
	json_close(']');
	free(intensities);
}

static void json_leds(const struct controller *controller)
{
	const struct led *led;

	json_open("leds", '[');
	for (led = controller->leds; led; led = led->next) {
		json_open(NULL, '{');
		json_string("name", led->name);
		json_number_attr(led->dir, "brightness");
		json_value("max_brightness", "%u", led->max_brightness);
		json_channels(controller, led, UINT_MAX);
		json_colors(controller, led);
		json_attr(led->dir, "fault", "faults", json_words);
		json_close('}');
	}
	json_close(']');
}

static void json_chips(const struct controller *controller)
{
	char **chips = list_directory(controller->dir, "chip[0-9]*"), **chip;

	json_open("chips", '[');
	for (chip = chips; *chip; chip++) {
		char *dir = text_of("%s/%s", controller->dir, *chip);

		json_open(NULL, '{');
		json_value("address", "%ld", strtol(*chip + strlen("chip"), NULL, 10));
		json_attr(dir, "faults", "faults", json_words);
		json_close('}');
		free(dir);
	}
	json_close(']');
	free_list(chips);
}

static void json_controller(const struct controller *controller, bool brief)
{
	json_open(NULL, '{');
	json_string("name", controller->name);
	json_string("device", controller->device);
	json_string("driver", controller->driver);
	json_value("channel_count", "%u", controller->num_channels);
	json_number_attr(controller->dir, "current_microamp");
	json_number_attr(controller->dir, "max_current_microamp");
	json_attr(controller->dir, "pattern_state", "pattern_state", json_string);
	json_attr(controller->dir, "faults", "faults", json_words);
	if (!brief) {
		json_chips(controller);
		json_leds(controller);
	}
	json_close('}');
}

static enum status run_list(char **argv)
{
	bool json = false, brief = false;
	const struct option_spec options[] = {
		{ "--brief", .flag = &brief },
		{ "--json", .flag = &json },
		{ }
	};
	char **names = parse_options(&list_command, argv, options, 0, UINT_MAX);
	struct controller *controller, *first = NULL;

	if (*names || all_controllers())
		first = choose_controllers(names);
	else if (!json)
		complain("there is no controller; is a driver loaded and bound?");

	if (json)
		json_open(NULL, '[');
	for (controller = first; controller; controller = controller->next)
		if (controller->chosen)
			(json ? json_controller : print_controller)(controller, brief);
	if (json)
		json_close(']');

	return STATUS_OK;
}

const struct command list_command = {
	.name = "list",
	.summary = "show controllers, LEDs, channels, currents and faults",
	.help = "usage: ledarray list [--brief] [--json] [CONTROLLER...]\n\n"
		"Show each controller and its LEDs, with their brightness, channels and faults.\n\n"
		"  --brief   controllers only\n"
		"  --json    as JSON\n",
	.run = run_list,
};
