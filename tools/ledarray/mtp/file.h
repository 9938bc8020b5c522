/* SPDX-License-Identifier: GPL-2.0-only */
/* The text file of MTP settings. Documentation/tool.rst defines it. */

#ifndef LEDARRAY_TOOL_MTP_FILE_H
#define LEDARRAY_TOOL_MTP_FILE_H

#include <stdio.h>

#include "mtp/field.h"

#define MTP_FORMAT	1

struct mtp_file {
	/* For each field: the line that sets it, or 0, and its code */
	unsigned int lines[MTP_FIELDS];
	unsigned int codes[MTP_FIELDS];
	/* After a failure */
	unsigned int error_line;
	char error[MTP_HINT_SIZE + 128];
};

bool mtp_file_parse(struct mtp_file *file, const void *data, size_t len);
void mtp_file_from_words(struct mtp_file *file, const uint16_t *words);
void mtp_file_print(const struct mtp_file *file, FILE *to);
void mtp_file_json(const struct mtp_file *file);
bool mtp_parse_key(const void *data, size_t len, uint8_t *key);

#endif /* LEDARRAY_TOOL_MTP_FILE_H */
