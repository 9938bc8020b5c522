// SPDX-License-Identifier: GPL-2.0-only
/* ledarray verify: run each controller's checks, and report. The checks are in verify/. */

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "common/command.h"
#include "common/json.h"
#include "common/wait.h"
#include "device/frame.h"
#include "device/sysfs.h"
#include "verify/trial.h"

#define MAX_ASSUMPTIONS	16

static const char *const result_words[] = {
	[UNTESTED] = "untested", [CONFIRMED] = "confirmed", [REFUTED] = "refuted",
};

struct outcome {
	const struct assumption *assumption;
	enum result result;
	char *detail;
};

/* All is reported at the end, so that no question lands in the middle of it. */
struct report {
	struct controller *controller;
	/* From before the checks, since a diagnosis forgets them */
	char *faults;
	struct outcome outcomes[MAX_ASSUMPTIONS];
	unsigned int count;
	struct report *next;
};

static const struct assumption *assumptions_of(const char *driver)
{
	static const struct assumption none[] = { { } };

	return !strcmp(driver, "al5887") ? al5887_assumptions :
	       !strcmp(driver, "aw21036") ? aw21036_assumptions :
	       !strcmp(driver, "al58263") ? al58263_assumptions :
	       !strcmp(driver, "asl5xxx-bus") ? asl5xxx_assumptions : none;
}

static enum result check(struct trial *trial, const struct assumption *assumption,
			 const char *refuted_basis)
{
	enum result result;

	if (refuted_basis) {
		note(trial, "cannot be told while %s is refuted", refuted_basis);
		return UNTESTED;
	}
	if (!next_usable(trial, 0) && !assumption->dark)
		return untested(trial, "the controller is offline, or has no LED that is free");

	result = assumption->check(trial);
	show_all(trial, 0);

	return result;
}

static void verify(struct report *report)
{
	struct controller *controller = report->controller;
	const struct assumption *assumption = assumptions_of(controller->driver);
	struct trial trial = {
		.controller = controller,
		.fd = frame_open(controller, O_RDWR),
		.words = allocate(controller->num_channels, sizeof(*trial.words)),
		.usable = allocate(controller->num_channels, sizeof(*trial.usable)),
	};
	const char *refuted_basis = NULL;

	report->faults = attr_get(controller->dir, "faults");
	if (assumption->name) {
		if (has_terminal())
			complain("checking %s (%s)", controller->name, controller->device);
		save_state(controller, trial.fd);
		if (!interrupted())
			find_usable(&trial);
	}

	for (; assumption->name && !interrupted(); assumption++) {
		struct outcome *outcome = &report->outcomes[report->count];

		if (assumption->applies && !assumption->applies(&trial))
			continue;

		trial.detail = NULL;
		outcome->result = check(&trial, assumption, refuted_basis);
		outcome->assumption = assumption;
		outcome->detail = trial.detail;
		if (outcome->result == REFUTED && assumption->basic)
			refuted_basis = assumption->name;
		report->count++;
	}

	restore_state();
	close(trial.fd);
	free(trial.usable);
	free(trial.words);
}

/* The device of the I2C, SPI, CAN or GPIO controller that the chips are on, or one below it */
static char *host_of(const struct controller *controller, const char *interface, const char *bus)
{
	char **supplier = list_directory(controller->dir, "supplier:*");

	if (interface)
		return text_of(ROOT "/sys/class/net/%s/device", interface);

	for (; !strcmp(bus, "platform") && *supplier; supplier++)
		if (strstr(*supplier, "gpio") || strstr(*supplier, "pinctrl"))
			return text_of("%s/%s/supplier", controller->dir, *supplier);

	return text_of("%s/..", controller->dir);
}

/* The driver of a device, or of the nearest above it that has one; "" if there is none */
static char *nearest_driver(const char *device)
{
	char *driver, *slash, *dir = realpath(device, NULL);

	for (; dir && (slash = strrchr(dir, '/')); *slash = '\0') {
		driver = attr_link(dir, "driver");

		/* The GPIO core binds a stub of its own, which says nothing of the hardware. */
		if (*driver && strcmp(driver, "gpio_stub_drv"))
			return driver;
	}

	return "";
}

/* The chips of an ASL5xxx bus, as in "led-controller@0=nxp,asl5115s" */
static char *parts_of(const struct controller *controller)
{
	char **node, *parts = "", *dir = text_of("%s/of_node", controller->dir);

	for (node = list_directory(dir, "*@*"); *node; node++) {
		char *part = attr_read(dir, text_of("%s/compatible", *node));

		if (part)
			parts = text_of("%s%s%s=%s", parts, *parts ? " " : "", *node, part);
	}

	return parts;
}

static void print_fact(bool json, const char *key, const char *value)
{
	if (json)
		json_string(key, value && *value ? value : NULL);
	else if (value && *value)
		printf("  %-15s %s\n", key, value);
}

static void print_facts(const struct report *report, bool json)
{
	const struct controller *controller = report->controller;
	char *interface = attr_read(controller->dir, "can_interface");
	char *bus = attr_link(controller->dir, "subsystem");
	struct utsname system;

	uname(&system);
	print_fact(json, "kernel", text_of("%s %s", system.release, system.machine));
	print_fact(json, "driver", controller->driver);
	print_fact(json, "driver_version", attr_read(ROOT "/sys/module/ledarray_core", "version"));
	print_fact(json, "compatible", attr_read(controller->dir, "of_node/compatible"));
	print_fact(json, "parts", parts_of(controller));
	print_fact(json, "chain_length", attr_read(controller->dir, "chain_length"));
	print_fact(json, "bus", interface ? "can" : strcmp(bus, "platform") ? bus : "gpio");
	print_fact(json, "bus_controller", nearest_driver(host_of(controller, interface, bus)));
	print_fact(json, "path", realpath(controller->dir, NULL));

	if (json)
		json_words("faults", report->faults);
	else
		print_fact(false, "faults", report->faults);
}

static void print_outcome(const struct outcome *outcome, bool json)
{
	const struct assumption *assumption = outcome->assumption;
	bool refuted = outcome->result == REFUTED;

	if (!json) {
		printf("  %s: %s\n    %s\n", assumption->name, result_words[outcome->result],
		       outcome->detail ?: "");
		if (refuted)
			printf("    %s\n    Meanwhile: %s\n", assumption->effect,
			       assumption->remedy);
		return;
	}

	json_open(NULL, '{');
	json_string("name", assumption->name);
	json_string("result", result_words[outcome->result]);
	json_string("detail", outcome->detail ?: "");
	json_string("effect", refuted ? assumption->effect : NULL);
	json_string("remedy", refuted ? assumption->remedy : NULL);
	json_close('}');
}

/* Returns whether any assumption is refuted. */
static bool print_report(const struct report *report, bool json)
{
	bool refuted = false;
	unsigned int i;

	if (json) {
		json_open(NULL, '{');
		json_string("name", report->controller->name);
		json_string("device", report->controller->device);
	} else {
		printf("%s (%s)\n", report->controller->name, report->controller->device);
	}

	print_facts(report, json);

	if (json)
		json_open("assumptions", '[');
	for (i = 0; i < report->count; i++) {
		print_outcome(&report->outcomes[i], json);
		refuted |= report->outcomes[i].result == REFUTED;
	}
	if (json) {
		json_close(']');
		json_close('}');
	}

	return refuted;
}

/* Frames may be open to a group, but without the files in sysfs nothing could be put back. */
static void need_access(const struct controller *controller)
{
	int fd = attr_open(controller->dir, "pattern", O_WRONLY);

	if (fd < 0)
		die(STATUS_DEVICE, "cannot check %s: %s", controller->name, explain(-fd));

	close(fd);
	close(frame_open(controller, O_RDWR));
}

static enum status run_verify(char **argv)
{
	bool json = false, refuted = false;
	const struct option_spec options[] = { { "--json", .flag = &json }, { } };
	char **names = parse_options(&verify_command, argv, options, 0, UINT_MAX);
	struct controller *controller, *first = choose_controllers(names);
	struct report *report, *reports = NULL, **link = &reports;

	for (controller = first; controller; controller = controller->next)
		if (controller->chosen)
			need_access(controller);

	await_foreground();
	complain("LEDs will light and go dark, within their limits, and are then put back");
	defer_signals();
	atexit(restore_state);
	ask_for_enter("Stop whatever else drives the LEDs, and do not look into bright ones.\n"
		      "Press Enter to begin, or Ctrl-C to stop.");

	for (controller = first; controller && !interrupted(); controller = controller->next) {
		if (!controller->chosen)
			continue;

		*link = allocate(1, sizeof(**link));
		(*link)->controller = controller;
		verify(*link);
		link = &(*link)->next;
	}
	deliver_signals();

	if (json)
		json_open(NULL, '[');
	for (report = reports; report; report = report->next)
		refuted |= print_report(report, json);
	if (json)
		json_close(']');

	return refuted ? STATUS_FOUND : STATUS_OK;
}

const struct command verify_command = {
	.name = "verify",
	.summary = "check what the drivers assume of the chips, on this board",
	.help = "usage: ledarray verify [--json] [CONTROLLER...]\n\n"
		"Check each assumption that the manual lists for the chip. On a terminal, it asks\n"
		"about those that need eyes or a meter; otherwise they are untested. LEDs light\n"
		"within their limits, and are then put back. Exits with 1 if one is refuted.\n\n"
		"  --json   as JSON\n",
	.run = run_verify,
};
