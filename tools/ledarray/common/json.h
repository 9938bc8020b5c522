/* SPDX-License-Identifier: GPL-2.0-only */
/* JSON on standard output, one document a line. A key is NULL outside objects. */

#ifndef LEDARRAY_TOOL_JSON_H
#define LEDARRAY_TOOL_JSON_H

#include "common/util.h"

void json_open(const char *key, char bracket);
void json_close(char bracket);
void json_string(const char *key, const char *text);
void json_words(const char *key, const char *words);
void json_set(const char *key, const bool *set, unsigned int count);
PRINTF(2, 3) void json_value(const char *key, const char *format, ...);

static inline void json_bool(const char *key, bool value)
{
	json_value(key, "%s", value ? "true" : "false");
}

#endif /* LEDARRAY_TOOL_JSON_H */
