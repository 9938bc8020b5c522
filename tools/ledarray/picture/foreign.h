/* SPDX-License-Identifier: GPL-2.0-only */
/* Formats that play does not read, and that would show as noise if taken for raw pictures. */

#ifndef LEDARRAY_TOOL_FOREIGN_H
#define LEDARRAY_TOOL_FOREIGN_H

#include "picture/source.h"

const char *foreign_format(struct source *source, size_t most);
bool foreign_broken_header(struct source *source, size_t most);

#endif /* LEDARRAY_TOOL_FOREIGN_H */
