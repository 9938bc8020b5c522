/* SPDX-License-Identifier: GPL-2.0-only */
/* Attributes in sysfs. */

#ifndef LEDARRAY_TOOL_SYSFS_H
#define LEDARRAY_TOOL_SYSFS_H

#include "common/util.h"

/* The longest value that sysfs takes on every architecture, with its newline */
#define ATTR_MAX	4096

int attr_open(const char *dir, const char *name, int flags);
bool attr_exists(const char *dir, const char *name);
char *attr_link(const char *dir, const char *name);
char *attr_read(const char *dir, const char *name);
int attr_try(const char *dir, const char *name, const char *value);
char **list_directory(const char *dir, const char *pattern);
void free_list(char **names);
const char *explain(int error);

/* These die on failure. */
char *attr_get(const char *dir, const char *name);
unsigned int attr_number(const char *dir, const char *name);
PRINTF(3, 4) void attr_set(const char *dir, const char *name, const char *format, ...);

#endif /* LEDARRAY_TOOL_SYSFS_H */
