// SPDX-License-Identifier: GPL-2.0-only
/* A controller's faults, with the LEDs that have them. */

#include <stdlib.h>
#include <string.h>

#include "../../../drivers/core/fault-kinds.h"
#include "common/json.h"
#include "common/ranges.h"
#include "device/faults.h"
#include "device/frame.h"

static const char *const fault_names[LEDARRAY_NUM_FAULTS] = LEDARRAY_FAULT_WORDS;

/* Move the channels that share the LED and colour of @first from @all to @part. */
static void take_part(const struct controller *controller, unsigned int first, bool *all,
		      bool *part)
{
	const struct wire *wires = controller->wires;
	unsigned int i;

	for (i = 0; i < controller->num_channels; i++) {
		part[i] = all[i] && wires[i].led == wires[first].led &&
			  wires[i].color == wires[first].color;
		all[i] &= !part[i];
	}
}

/* @fd is the frame device, whose bitmaps are never cut short as the lists in sysfs are. */
void visit_findings(const struct controller *controller, int fd, finding_fn *fn, void *context)
{
	unsigned int kind, i, count = controller->num_channels;
	bool *all = allocate(count, sizeof(*all)), *part = allocate(count, sizeof(*part));

	for (kind = 0; kind < LEDARRAY_NUM_FAULTS; kind++) {
		struct finding finding = { fault_names[kind], NULL, NULL, all, count };

		if (!frame_faults(controller, fd, kind, all))
			continue;
		if (kind >= LEDARRAY_CHANNEL_FAULTS) {
			fn(&finding, context);
			continue;
		}

		for (i = 0; i < count; i++) {
			const struct wire *wire = &controller->wires[i];

			if (!all[i])
				continue;

			take_part(controller, i, all, part);
			finding.channels = part;
			finding.led = wire->led ? wire->led->name : NULL;
			finding.color = wire->led ? wire->led->colors[wire->color] : NULL;
			fn(&finding, context);
		}
	}

	free(part);
	free(all);
}

/* Such as "open: rgb:status, green, channel 7". The caller frees it. */
char *describe_finding(const struct finding *finding)
{
	char *text, *list = format_ranges(finding->channels, finding->num_channels);

	text = text_of("%s: %s%s%s%schannel%s %s", finding->fault,
		       finding->led ?: "", finding->led ? ", " : "",
		       finding->color ?: "", finding->color ? ", " : "",
		       strpbrk(list, ",-") ? "s" : "", list);
	free(list);

	return text;
}

static void json_finding(const struct finding *finding, void *context)
{
	(void)context;

	json_open(NULL, '{');
	json_string("fault", finding->fault);
	json_string("led", finding->led);
	json_string("color", finding->color);
	json_set("channels", finding->channels, finding->num_channels);
	json_close('}');
}

void json_findings(const struct controller *controller, int fd)
{
	json_open("findings", '[');
	visit_findings(controller, fd, json_finding, NULL);
	json_close(']');
}
