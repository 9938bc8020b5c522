/* SPDX-License-Identifier: GPL-2.0-only */
/* Numbers as people write them. */

#ifndef LEDARRAY_TOOL_NUMBER_H
#define LEDARRAY_TOOL_NUMBER_H

#include "common/util.h"

bool take_decimal(const char **text, unsigned int places, uint32_t *value);
bool parse_decimal(const char *text, unsigned int places, uint32_t *value);
bool parse_integer(const char *text, uint32_t *value);
bool parse_duration(const char *text, uint32_t *ms);
bool parse_level(const char *text, uint32_t max, uint32_t *level);
char *format_decimal(char *buf, size_t size, uint32_t value, unsigned int places);

#endif /* LEDARRAY_TOOL_NUMBER_H */
