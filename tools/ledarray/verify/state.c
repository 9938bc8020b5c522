// SPDX-License-Identifier: GPL-2.0-only
/*
 * Taking a controller over for the checks, and putting it back as it was: settings,
 * levels, triggers and the pattern. Putting back may run during exit(), so it never dies.
 */

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/ranges.h"
#include "common/wait.h"
#include "device/frame.h"
#include "device/sysfs.h"
#include "verify/trial.h"

/* The longest that a running pattern is watched for, to see which LEDs are still in it */
#define WATCH_MS	5000
#define WATCH_STEP_MS	10

/* A file, and what it read */
struct setting {
	const char *dir, *name;
	char *value;
	/* Write it even if it reads the same. */
	bool always;
	struct setting *next;
};

static struct {
	/* NULL while there is nothing to put back */
	struct controller *controller;
	int fd;
	uint16_t *words;
	/* The channels that the pattern or a trigger will light again by itself */
	bool *moving;
	/* In the order in which they are put back, which is the reverse of their saving */
	struct setting *settings;
} saved;

static void keep(const char *dir, const char *name, char *value, bool always)
{
	struct setting *setting = allocate(1, sizeof(*setting));

	*setting = (struct setting){ dir, name, value, always, saved.settings };
	saved.settings = setting;
}

static void keep_file(const char *dir, const char *name)
{
	char *value = attr_read(dir, name);

	if (value)
		keep(dir, name, value, false);
}

/* How long it takes every member of the controller's pattern to play it once */
static int64_t pattern_span_ms(const struct controller *controller)
{
	char *next, *text = attr_get(controller->dir, "pattern");
	char *stagger = attr_get(controller->dir, "pattern_stagger_ms");
	unsigned int members = controller->leds ? 0 : controller->num_channels;
	const struct led *led;
	int64_t ms;

	for (led = controller->leds; led; led = led->next)
		members++;

	ms = llabs(atoll(stagger)) * members;
	for (next = text; *next; ms += strtoll(next, &next, 10))
		strtol(next, &next, 10);

	free(stagger);
	free(text);

	return ms;
}

/* No file says which LEDs have been written since the pattern began, and so have left it. */
static void find_members(const struct controller *controller)
{
	int64_t ms = pattern_span_ms(controller), end = now_ns() + ms * NS_PER_MS;
	unsigned int i, count = controller->num_channels;
	char *channels = attr_get(controller->dir, "pattern_channels");
	uint16_t *words = allocate(count, sizeof(*words));

	if (ms > WATCH_MS)
		parse_ranges(channels, saved.moving, count);

	while (ms <= WATCH_MS && now_ns() < end && !interrupted()) {
		pause_ms(WATCH_STEP_MS);
		frame_read(controller, saved.fd, words);
		for (i = 0; i < count; i++)
			saved.moving[i] |= words[i] != saved.words[i];
	}

	free(words);
	free(channels);
}

/* Its colour, and the files of its trigger, such as delay_on */
static void keep_led_files(const struct led *led)
{
	char **name, **names = list_directory(led->dir, "*");
	struct stat file;

	for (name = names; *name; name++) {
		char *path = text_of("%s/%s", led->dir, *name);

		if (!stat(path, &file) && S_ISREG(file.st_mode) && file.st_mode & 0200 &&
		    strcmp(*name, "brightness") && strcmp(*name, "trigger") &&
		    strcmp(*name, "uevent"))
			keep_file(led->dir, *name);
		free(path);
	}
	free(names);
}

/* NULL if it has none */
static char *trigger_of(const struct led *led)
{
	char *list = attr_read(led->dir, "trigger"), *trigger = NULL;
	const char *active = list ? strchr(list, '[') : NULL;

	if (active && strncmp(active, "[none]", strlen("[none]")))
		trigger = text_of("%.*s", (int)strcspn(active + 1, "]"), active + 1);
	free(list);

	return trigger;
}

static void keep_led(const struct controller *controller, const struct led *led)
{
	char *trigger = trigger_of(led), *brightness = attr_get(led->dir, "brightness");
	bool moving = trigger;
	unsigned int i;

	for (i = led->first_channel; i < controller->num_channels; i++)
		moving |= controller->wires[i].led == led && saved.moving[i];
	for (i = led->first_channel; i < controller->num_channels; i++)
		saved.moving[i] |= controller->wires[i].led == led && moving;

	keep_led_files(led);

	/* Any brightness would take it out of the pattern, and 0 would end its trigger. */
	if (trigger ? strcmp(brightness, "0") : !moving)
		keep(led->dir, "brightness", brightness, true);
	if (trigger)
		keep(led->dir, "trigger", trigger, true);
}

/* Note everything that the checks change, and stop whatever would disturb them. */
void save_state(struct controller *controller, int fd)
{
	static const char *const files[] = {
		"offload", "pattern_channels", "pattern_repeat", "check_interval_ms",
	};
	const char *dir = controller->dir;
	char *state = attr_get(dir, "pattern_state");
	bool running = strcmp(state, "stopped");
	const struct setting *setting;
	const struct led *led;
	unsigned int i;

	saved.fd = fd;
	saved.settings = NULL;
	saved.words = allocate(controller->num_channels, sizeof(*saved.words));
	saved.moving = allocate(controller->num_channels, sizeof(*saved.moving));

	frame_read(controller, fd, saved.words);
	if (running)
		find_members(controller);
	if (interrupted())
		return;

	keep_file(dir, "limp_home_after_ms");
	for (led = controller->leds; led; led = led->next)
		keep_led(controller, led);
	keep(dir, "pattern", attr_get(dir, "pattern"), running);
	for (i = 0; i < ARRAY_SIZE(files); i++)
		keep_file(dir, files[i]);

	saved.controller = controller;

	/* The lamp must not take the time that a question is open for a crashed program. */
	attr_try(dir, "limp_home_after_ms", "0\n");
	for (setting = saved.settings; setting; setting = setting->next)
		if (!strcmp(setting->name, "trigger"))
			attr_try(setting->dir, "trigger", "none\n");

	free(state);
}

static void restore_setting(const struct setting *setting)
{
	char *now = attr_read(setting->dir, setting->name), *line = text_of("%s\n", setting->value);
	int ret = 0;

	if (setting->always || !now || strcmp(now, setting->value))
		ret = attr_try(setting->dir, setting->name, line);

	/* An LED that a group has taken gives EBUSY, and was never changed. */
	if (ret && ret != -EBUSY)
		complain("cannot put %s/%s back to '%s': %s", setting->dir, setting->name,
			 setting->value, explain(-ret));

	free(line);
	free(now);
}

/* What no LED's brightness has brought back was written by a frame. */
static void restore_words(const struct controller *controller)
{
	unsigned int first, end, count = controller->num_channels;
	uint16_t *now = allocate(count, sizeof(*now));

	if (pread(saved.fd, now, count * sizeof(*now), 0) < 0)
		count = 0;

	for (first = 0; first < count; first = end + 1) {
		end = first;
		while (end < count && !saved.moving[end] &&
		       (!controller->leds || now[end] != saved.words[end]))
			end++;

		/* After an error of the bus, the driver still has the frame. */
		if (end > first && pwrite(saved.fd, saved.words + first,
					  (end - first) * sizeof(*now), first * sizeof(*now)) < 0)
			complain("%s will show its old levels when it answers", controller->name);
	}

	free(now);
}

void restore_state(void)
{
	struct controller *controller = saved.controller;
	const struct setting *setting;
	uint16_t word;

	saved.controller = NULL;

	/* After an unbind, its name may have gone to another controller. */
	if (!controller || pread(saved.fd, &word, sizeof(word), 0) < 0)
		return;

	for (setting = saved.settings; setting; setting = setting->next)
		restore_setting(setting);
	restore_words(controller);
}
