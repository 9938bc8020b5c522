// SPDX-License-Identifier: GPL-2.0-only
/* ledarray diagnose. */

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/command.h"
#include "common/json.h"
#include "device/faults.h"
#include "device/frame.h"
#include "device/sysfs.h"

static void print_finding(const struct finding *finding, void *context)
{
	char *text = describe_finding(finding);

	(void)context;

	printf("  %s\n", text);
	free(text);
}

static enum status test(const struct controller *controller, bool json)
{
	int fd = frame_open(controller, O_RDONLY);
	int ret = attr_try(controller->dir, "diagnose", "1\n");
	char *faults = attr_get(controller->dir, "faults");
	/*
	 * Judge by the faults file, not the ioctl, so that kinds newer than this program
	 * fail too.
	 */
	bool faulty = strcmp(faults, "none");
	const char *result = ret ? "untested" : faulty ? "failed" : "passed";
	const char *error = ret == -EOPNOTSUPP ? "this board cannot read the chip" :
			    ret ? explain(-ret) : NULL;

	if (json) {
		json_open(NULL, '{');
		json_string("name", controller->name);
		json_string("device", controller->device);
		json_string("result", result);
		json_string("error", error);
		json_words("faults", faults);
		json_findings(controller, fd);
		json_close('}');
	} else {
		printf("%s (%s): %s%s%s\n", controller->name, controller->device, result,
		       error ? ": " : "", error ?: "");
		visit_findings(controller, fd, print_finding, NULL);
	}

	free(faults);
	close(fd);

	return ret ? STATUS_DEVICE : faulty ? STATUS_FOUND : STATUS_OK;
}

static enum status run_diagnose(char **argv)
{
	enum status status, worst = STATUS_OK;
	bool json = false;
	const struct option_spec options[] = { { "--json", .flag = &json }, { } };
	char **names = parse_options(&diagnose_command, argv, options, 0, UINT_MAX);
	struct controller *controller, *first = choose_controllers(names);

	if (json)
		json_open(NULL, '[');

	for (controller = first; controller; controller = controller->next) {
		status = controller->chosen ? test(controller, json) : STATUS_OK;
		if (status > worst)
			worst = status;
	}

	if (json)
		json_close(']');

	return worst;
}

const struct command diagnose_command = {
	.name = "diagnose",
	.summary = "test the LEDs, and name the broken ones",
	.help = "usage: ledarray diagnose [--json] [CONTROLLER...]\n\n"
		"Forget old faults and test now; the LEDs may flash. Exits with 1 if there is a\n"
		"fault, and with 3 if a controller could not be tested.\n\n"
		"  --json   as JSON\n",
	.run = run_diagnose,
};
