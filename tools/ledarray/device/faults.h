/* SPDX-License-Identifier: GPL-2.0-only */
/* A controller's faults, with the LEDs that have them. */

#ifndef LEDARRAY_TOOL_FAULTS_H
#define LEDARRAY_TOOL_FAULTS_H

#include "device/controller.h"

/*
 * One fault, and the channels that have it: one colour of an LED, channels with no LED,
 * or whole chips
 */
struct finding {
	const char *fault;
	/* NULL where they do not apply */
	const char *led, *color;
	const bool *channels;
	unsigned int num_channels;
};

typedef void finding_fn(const struct finding *finding, void *context);

void visit_findings(const struct controller *controller, int fd, finding_fn *fn, void *context);
char *describe_finding(const struct finding *finding);
void json_findings(const struct controller *controller, int fd);

#endif /* LEDARRAY_TOOL_FAULTS_H */
