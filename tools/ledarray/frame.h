/* SPDX-License-Identifier: GPL-2.0-only */
/* The frame device: levels, and faults by channel. */

#ifndef LEDARRAY_TOOL_FRAME_H
#define LEDARRAY_TOOL_FRAME_H

#include <linux/ledarray.h>

#include "controller.h"

#define FAULT_KINDS	(LEDARRAY_FAULT_PROTOCOL + 1)

extern const char *const fault_names[FAULT_KINDS];

/* These die on failure. Words are little-endian, as the device has them. */
int frame_open(const struct controller *controller, int flags);
void frame_read(const struct controller *controller, int fd, uint16_t *words);
void frame_write(const struct controller *controller, int fd, const uint16_t *words);
void frame_fill(const struct controller *controller, const bool *channels, uint16_t level);
bool frame_faults(const struct controller *controller, int fd, unsigned int kind, bool *channels);

/* Whether a fault is an LED's, and not its chip's */
static inline bool is_led_fault(unsigned int kind)
{
	return kind == LEDARRAY_FAULT_OPEN || kind == LEDARRAY_FAULT_SHORT ||
	       kind == LEDARRAY_FAULT_SHORT_TO_GROUND;
}

#endif /* LEDARRAY_TOOL_FRAME_H */
