/* SPDX-License-Identifier: GPL-2.0-only */
/* Reading an ASL5xxx's registers over SocketCAN, beside the driver. */

#ifndef LEDARRAY_TOOL_CAN_H
#define LEDARRAY_TOOL_CAN_H

#include "device/controller.h"

struct can_bus {
	const struct controller *controller;
	/* -1 if the interface cannot be used */
	int socket;
	/* The interface has CAN FD on. */
	bool has_fd;
	/* Since this was last cleared, the driver has sent one set of duties to all chips. */
	bool saw_broadcast;
};

void can_open(struct can_bus *bus, const struct controller *controller);
int can_read(struct can_bus *bus, unsigned int address, bool fd, uint8_t low, uint8_t high);

#endif /* LEDARRAY_TOOL_CAN_H */
