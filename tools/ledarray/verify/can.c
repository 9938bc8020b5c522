// SPDX-License-Identifier: GPL-2.0-only
/* Reading an ASL5xxx's registers over SocketCAN, beside the driver. Nothing here can write one. */

#include <linux/can.h>
#include <linux/can/raw.h>
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "common/wait.h"
#include "device/sysfs.h"
#include "verify/can.h"

#define REQUEST_ID(command)	(CAN_EFF_FLAG | 0x15540000 | (command) << 5)
#define READ			REQUEST_ID(17)
#define READ_FD			REQUEST_ID(20)
#define ALL_DUTIES		REQUEST_ID(44)
#define REPLY_ID		0x7e0
#define ADDRESS_MASK		0x1f
/* Replies are told apart only by their length, and the driver never asks for this many. */
#define READ_LEN		4
#define REPLY_MS		200

void can_open(struct can_bus *bus, const struct controller *controller)
{
	static const struct can_filter filters[] = {
		{ REPLY_ID, CAN_EFF_FLAG | CAN_RTR_FLAG | (CAN_SFF_MASK & ~ADDRESS_MASK) },
		{ ALL_DUTIES, CAN_EFF_FLAG | CAN_RTR_FLAG | CAN_EFF_MASK },
	};
	char *name = attr_read(controller->dir, "can_interface");
	struct sockaddr_can address = { .can_family = AF_CAN };
	int on = 1, fd = socket(PF_CAN, SOCK_RAW | SOCK_NONBLOCK, CAN_RAW);
	struct ifreq request = { };

	snprintf(request.ifr_name, IFNAMSIZ, "%s", name ?: "");
	free(name);

	/* Index 0, for a name that is not found, would mean every interface. */
	address.can_ifindex = if_nametoindex(request.ifr_name);
	if (fd >= 0 && (!address.can_ifindex || ioctl(fd, SIOCGIFMTU, &request) ||
			setsockopt(fd, SOL_CAN_RAW, CAN_RAW_FILTER, filters, sizeof(filters)) ||
			setsockopt(fd, SOL_CAN_RAW, CAN_RAW_FD_FRAMES, &on, sizeof(on)) ||
			bind(fd, (struct sockaddr *)&address, sizeof(address)))) {
		close(fd);
		fd = -1;
	}

	*bus = (struct can_bus){ controller, fd, request.ifr_mtu >= (int)CANFD_MTU, false };
}

/* Take frames until @deadline_ns, or until the reply of @address. Returns its word, or -1. */
static int receive(struct can_bus *bus, int address, int64_t deadline_ns)
{
	struct pollfd input = { bus->socket, POLLIN, 0 };
	struct canfd_frame frame;

	while (wait_until(deadline_ns, &input, 1) && read(bus->socket, &frame, sizeof(frame)) > 0) {
		bus->saw_broadcast |= frame.can_id == ALL_DUTIES;
		if (address >= 0 && frame.can_id == REPLY_ID + (canid_t)address &&
		    frame.len == READ_LEN)
			return frame.data[1] << 8 | frame.data[0];
	}

	return -1;
}

/* Read two registers, in a CAN FD frame if @fd. Returns them as one word, or -1. */
int can_read(struct can_bus *bus, unsigned int address, bool fd, uint8_t low, uint8_t high)
{
	const uint8_t registers[READ_LEN] = { low, high, low, high };
	struct canfd_frame frame = { .can_id = (fd ? READ_FD : READ) | address };
	char *id = text_of("chip%u/id_ohms", address);

	/*
	 * A chip takes one request at a time. So put off the next health check, and wait
	 * for one that is under way, by reading a file that needs the driver's lock.
	 * Only a change of the interval puts a check off.
	 */
	attr_set(bus->controller->dir, "check_interval_ms", "1001\n");
	attr_set(bus->controller->dir, "check_interval_ms", "1000\n");
	free(attr_read(bus->controller->dir, id));
	free(id);
	receive(bus, -1, 0);

	if (fd) {
		frame.flags = CANFD_BRS;
		frame.data[frame.len++] = READ_LEN;
	}
	memcpy(frame.data + frame.len, registers, READ_LEN);
	frame.len += READ_LEN;

	if (write(bus->socket, &frame, fd ? CANFD_MTU : CAN_MTU) < 0)
		return -1;

	return receive(bus, address, now_ns() + REPLY_MS * NS_PER_MS);
}
