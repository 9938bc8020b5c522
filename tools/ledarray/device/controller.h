/* SPDX-License-Identifier: GPL-2.0-only */
/* The controllers and LEDs of this system. */

#ifndef LEDARRAY_TOOL_CONTROLLER_H
#define LEDARRAY_TOOL_CONTROLLER_H

#include "common/color.h"

struct led {
	char *name;
	char *dir;
	unsigned int max_brightness;
	/* As in sysfs: a range list for each colour */
	char *channels;
	unsigned int first_channel;
	/* In the order of multi_index; none unless it is a multicolor LED */
	char *colors[MAX_COLORS];
	unsigned int num_colors;
	bool chosen;
	/* In channel order */
	struct led *next;
};

/* What is on a channel */
struct wire {
	struct led *led;
	unsigned int color;
};

struct controller {
	/* "ledarray0", which depends on the order of probing */
	char *name;
	/* "1-0030", which does not */
	char *device;
	char *driver;
	char *dir;
	unsigned int num_channels;
	/* Filled in by load_leds() */
	struct wire *wires;
	struct led *leds;
	bool chosen;
	struct controller *next;
};

struct controller *all_controllers(void);
struct controller *find_controller(const char *name);
struct controller *choose_controllers(char **names);
struct controller *choose_target(const char *target);
void load_leds(struct controller *controller);

#endif /* LEDARRAY_TOOL_CONTROLLER_H */
