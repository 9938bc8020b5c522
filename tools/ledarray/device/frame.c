// SPDX-License-Identifier: GPL-2.0-only
/* The frame device: levels, and faults by channel. */

#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "device/frame.h"
#include "device/sysfs.h"

static void check(const struct controller *controller, const char *action, ssize_t ret)
{
	if (ret < 0)
		die(STATUS_DEVICE, "cannot %s /dev/%s: %s", action, controller->name,
		    explain(errno));
}

int frame_open(const struct controller *controller, int flags)
{
	int fd = attr_open(ROOT "/dev", controller->name, flags);

	if (fd < 0)
		errno = -fd;
	check(controller, "open", fd);

	return fd;
}

void frame_read(const struct controller *controller, int fd, uint16_t *words)
{
	check(controller, "read", pread(fd, words, controller->num_channels * sizeof(*words), 0));
}

/* Write the channels from @first up to @end, which are at those places in @words. */
void frame_write(const struct controller *controller, int fd, const uint16_t *words,
		 unsigned int first, unsigned int end)
{
	check(controller, "write", pwrite(fd, words + first, (end - first) * sizeof(*words),
					  first * sizeof(*words)));
}

/* Give one level to some channels, or to all for NULL, and leave the others alone. */
void frame_fill(const struct controller *controller, const bool *channels, uint16_t level)
{
	unsigned int first, end, count = controller->num_channels;
	uint16_t *words = allocate(count, sizeof(*words));
	int fd = frame_open(controller, O_WRONLY);

	for (first = 0; first < count; first = end + 1) {
		for (end = first; end < count && (!channels || channels[end]); end++)
			words[end] = htole16(level);

		if (end > first)
			frame_write(controller, fd, words, first, end);
	}

	close(fd);
	free(words);
}

/* Which channels have one kind of fault. Returns whether any has. */
bool frame_faults(const struct controller *controller, int fd, unsigned int kind, bool *channels)
{
	unsigned int i, size = (controller->num_channels + 7) / 8;
	uint8_t *bitmap = allocate(size, 1);
	struct ledarray_fault_map map = { kind, size, (uintptr_t)bitmap };
	bool any = false;

	check(controller, "get the faults of", ioctl(fd, LEDARRAY_GET_FAULT_MAP, &map));

	for (i = 0; i < controller->num_channels; i++) {
		channels[i] = bitmap[i / 8] >> i % 8 & 1;
		any |= channels[i];
	}
	free(bitmap);

	return any;
}
