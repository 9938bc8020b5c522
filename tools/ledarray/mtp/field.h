/* SPDX-License-Identifier: GPL-2.0-only */
/* The named fields of an ASL5xxx's MTP memory. */

#ifndef LEDARRAY_TOOL_MTP_FIELD_H
#define LEDARRAY_TOOL_MTP_FIELD_H

#include <linux/ledarray-mtp.h>

#include "common/util.h"

#define MTP_BLOCKS	4
#define MTP_CHANNELS	12
#define MTP_CURVES	8
#define MTP_FIELDS	(7 + 4 * MTP_BLOCKS + 2 * MTP_CHANNELS + 4 * MTP_CURVES + \
			 ASL5XXX_MTP_USER_WORDS)
/* Room for any value as text, and for any list of the values allowed */
#define MTP_VALUE_SIZE	24
#define MTP_HINT_SIZE	320

struct mtp_type;

struct mtp_field {
	char name[32];
	const struct mtp_type *type;
	unsigned int word;
	uint16_t mask;
	/* Set on the first field of each group */
	const char *heading;
};

/* A code is a field's bits, shifted down. */
const struct mtp_field *mtp_fields(void);
unsigned int mtp_get(const struct mtp_field *field, const uint16_t *words);
void mtp_put(const struct mtp_field *field, uint16_t *words, unsigned int code);
bool mtp_parse_value(const struct mtp_field *field, const char *text, unsigned int *code);
char *mtp_format_value(const struct mtp_field *field, unsigned int code, char *buf);
char *mtp_allowed_values(const struct mtp_field *field, char *buf);
void mtp_json_value(const char *key, const struct mtp_field *field, unsigned int code);

#endif /* LEDARRAY_TOOL_MTP_FIELD_H */
