/* SPDX-License-Identifier: GPL-2.0-only */
/* Colours, and how an LED makes them. */

#ifndef LEDARRAY_TOOL_COLOR_H
#define LEDARRAY_TOOL_COLOR_H

#include "common/util.h"

/* The LED class knows fewer kinds than this. */
#define MAX_COLORS	32

enum { RED, GREEN, BLUE, PRIMARIES };

bool parse_color(const char *text, uint8_t *rgb);
bool mix_color(const char *text, char *const *parts, unsigned int count, uint8_t *shares);

#endif /* LEDARRAY_TOOL_COLOR_H */
