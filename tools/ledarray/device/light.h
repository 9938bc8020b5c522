/* SPDX-License-Identifier: GPL-2.0-only */
/* Giving an LED a colour and a steady level. */

#ifndef LEDARRAY_TOOL_LIGHT_H
#define LEDARRAY_TOOL_LIGHT_H

#include "device/controller.h"

bool check_color(const struct led *led, const char *color);
void light_led(const struct led *led, const char *color, unsigned int level);

#endif /* LEDARRAY_TOOL_LIGHT_H */
