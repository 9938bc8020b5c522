/* SPDX-License-Identifier: GPL-2.0-only */
/* The frame device: levels, and faults by channel. */

#ifndef LEDARRAY_TOOL_FRAME_H
#define LEDARRAY_TOOL_FRAME_H

#include <linux/ledarray.h>

#include "device/controller.h"

/* These die on failure. Words are little-endian, as the device has them. */
int frame_open(const struct controller *controller, int flags);
void frame_read(const struct controller *controller, int fd, uint16_t *words);
void frame_write(const struct controller *controller, int fd, const uint16_t *words,
		 unsigned int first, unsigned int end);
void frame_fill(const struct controller *controller, const bool *channels, uint16_t level);
bool frame_faults(const struct controller *controller, int fd, unsigned int kind, bool *channels);

#endif /* LEDARRAY_TOOL_FRAME_H */
