/* SPDX-License-Identifier: GPL-2.0-only */
/* Lists of channels, such as "3,7-9". */

#ifndef LEDARRAY_TOOL_RANGES_H
#define LEDARRAY_TOOL_RANGES_H

#include "common/util.h"

bool take_range(const char **text, unsigned int count, unsigned int *first, unsigned int *last);
bool parse_ranges(const char *text, bool *set, unsigned int count);
char *format_ranges(const bool *set, unsigned int count);

#endif /* LEDARRAY_TOOL_RANGES_H */
