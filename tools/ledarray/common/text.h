/* SPDX-License-Identifier: GPL-2.0-only */
/* Text in whatever encoding it was saved. */

#ifndef LEDARRAY_TOOL_TEXT_H
#define LEDARRAY_TOOL_TEXT_H

#include "common/util.h"

unsigned int utf8_decode(const unsigned char *bytes, size_t len, uint32_t *code);
char *text_to_ascii(const void *data, size_t len);
char *text_to_ascii_and_tabs(const void *data, size_t len);
char *trim(char *text);
int read_input(const char *path, void *buf, size_t size);

#endif /* LEDARRAY_TOOL_TEXT_H */
