// SPDX-License-Identifier: GPL-2.0-only
/* Finding controllers and LEDs. What is found lasts until the program ends. */

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "common/ranges.h"
#include "device/controller.h"
#include "device/sysfs.h"

#define MISC_CLASS	ROOT "/sys/class/misc"
#define LED_CLASS	ROOT "/sys/class/leds"

static struct controller *controllers;

struct controller *all_controllers(void)
{
	struct controller **link = &controllers;
	char **names, **name;

	if (controllers)
		return controllers;

	names = list_directory(MISC_CLASS, "ledarray[0-9]*");
	for (name = names; *name; name++) {
		struct controller *controller = allocate(1, sizeof(*controller));

		controller->name = *name;
		controller->dir = text_of(MISC_CLASS "/%s/device", *name);
		controller->device = attr_link(controller->dir, ".");
		controller->driver = attr_link(controller->dir, "driver");
		controller->num_channels = attr_number(controller->dir, "channel_count");
		*link = controller;
		link = &controller->next;
	}
	free(names);

	return controllers;
}

static void load_colors(struct led *led)
{
	char *rest;

	if (!attr_exists(led->dir, "multi_index"))
		return;

	rest = attr_get(led->dir, "multi_index");
	while (rest && led->num_colors < MAX_COLORS)
		led->colors[led->num_colors++] = strsep(&rest, " ");
}

static void wire_led(struct controller *controller, struct led *led)
{
	const char *text = led->channels;
	unsigned int color = 0, first, last;

	do {
		while (take_range(&text, controller->num_channels, &first, &last))
			while (first <= last)
				controller->wires[first++] = (struct wire){ led, color };

		/* Go to the next colour's list, skipping the "..." of one that was cut short. */
		text = strchr(text, ' ');
	} while (text++ && ++color < led->num_colors);
}

void load_leds(struct controller *controller)
{
	struct led **link = &controller->leds;
	char *dir, **names, **name;
	unsigned int channel;

	if (controller->wires)
		return;

	controller->wires = allocate(controller->num_channels, sizeof(*controller->wires));
	dir = text_of("%s/leds", controller->dir);
	names = list_directory(dir, "*");

	for (name = names; *name; name++) {
		struct led *led = allocate(1, sizeof(*led));

		led->name = *name;
		led->dir = text_of("%s/%s", dir, *name);
		led->max_brightness = attr_number(led->dir, "max_brightness");
		led->channels = attr_get(led->dir, "channels");
		led->first_channel = controller->num_channels;
		load_colors(led);
		wire_led(controller, led);
	}

	for (channel = 0; channel < controller->num_channels; channel++) {
		struct led *led = controller->wires[channel].led;

		if (!led || led->first_channel < channel)
			continue;

		led->first_channel = channel;
		*link = led;
		link = &led->next;
	}

	free(names);
	free(dir);
}

static struct controller *some_controllers(void)
{
	if (!all_controllers())
		die(STATUS_DEVICE, "there is no controller; is a driver loaded and bound?");

	return controllers;
}

static struct controller *look_up(const char *name)
{
	struct controller *controller;

	if (!strncmp(name, "/dev/", strlen("/dev/")))
		name += strlen("/dev/");

	for (controller = some_controllers(); controller; controller = controller->next)
		if (!strcmp(name, controller->name) || !strcmp(name, controller->device))
			break;

	return controller;
}

struct controller *find_controller(const char *name)
{
	struct controller *controller = look_up(name);

	if (!controller)
		die(STATUS_INPUT, "no controller is called '%s'; see 'ledarray list'", name);

	return controller;
}

/* Mark those named, or all if there are no names, and load their LEDs. Returns the whole list. */
struct controller *choose_controllers(char **names)
{
	struct controller *controller;
	bool all = !*names;

	for (; *names; names++)
		find_controller(*names)->chosen = true;

	for (controller = some_controllers(); controller; controller = controller->next) {
		controller->chosen |= all;
		if (controller->chosen)
			load_leds(controller);
	}

	return controllers;
}

static bool choose_leds(const char *target, bool wildcards)
{
	struct controller *controller;
	bool found = false;
	struct led *led;

	for (controller = controllers; controller; controller = controller->next) {
		load_leds(controller);
		for (led = controller->leds; led; led = led->next) {
			led->chosen = !(wildcards ? fnmatch(target, led->name, 0) :
						    strcmp(target, led->name));
			controller->chosen |= led->chosen;
		}
		found |= controller->chosen;
	}

	return found;
}

/*
 * Mark the LEDs that @target stands for, and their controllers: it is an LED, a
 * controller, or a wildcard for LEDs. Returns the first such controller.
 */
struct controller *choose_target(const char *target)
{
	struct controller *controller = look_up(target);
	struct led *led;

	/* If an LED and a controller share the name, the LED wins: it has no second name. */
	if (controller && (strchr(target, '/') || !attr_exists(LED_CLASS, target) ||
			   !choose_leds(target, false))) {
		load_leds(controller);
		controller->chosen = true;
		for (led = controller->leds; led; led = led->next)
			led->chosen = true;
	} else if (!choose_leds(target, false) && !choose_leds(target, true)) {
		die(STATUS_INPUT, "no LED or controller is called '%s'; see 'ledarray list'",
		    target);
	}

	for (controller = controllers; controller; controller = controller->next)
		if (controller->chosen)
			break;

	return controller;
}
