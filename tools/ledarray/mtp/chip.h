/* SPDX-License-Identifier: GPL-2.0-only */
/* An ASL5xxx's MTP memory, and its key. */

#ifndef LEDARRAY_TOOL_MTP_CHIP_H
#define LEDARRAY_TOOL_MTP_CHIP_H

#include "mtp/field.h"

/* These die on failure. There is one chip in a run, and its key is forgotten at exit. */
uint8_t key_from_file(const char *path, const char *what);
uint8_t key_from_terminal(void);

void mtp_open(const char *controller, const char *address, bool writing);
const char *mtp_name(void);
bool mtp_shares_bus(void);
void mtp_give_key(uint8_t key);
void mtp_forget_key(void);
void mtp_read(uint16_t *words);
void mtp_write(const uint16_t *words, const unsigned int *order, unsigned int count);

#endif /* LEDARRAY_TOOL_MTP_CHIP_H */
