/* SPDX-License-Identifier: GPL-2.0-only */
/* Exit codes, messages and memory. */

#ifndef LEDARRAY_TOOL_UTIL_H
#define LEDARRAY_TOOL_UTIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))
#define NORETURN		__attribute((noreturn))
#define PRINTF(text, first)	__attribute((format(printf, text, first)))

/* The tests build a tool that finds its /sys and /dev in another directory. */
#ifndef ROOT
#define ROOT			""
#endif

enum status {
	STATUS_OK,
	/* The command worked, and found faults or differences. */
	STATUS_FOUND,
	/* The command line or a file is wrong. */
	STATUS_INPUT,
	STATUS_DEVICE,
	/* The MTP key is missing or refused, or the memory is locked. */
	STATUS_KEY,
};

PRINTF(1, 2) void complain(const char *format, ...);
PRINTF(2, 3) NORETURN void die(enum status status, const char *format, ...);
void refuse(const char *error);
void flush_output(void);

/* These die rather than return NULL. */
void *allocate(size_t count, size_t size);
PRINTF(1, 2) char *text_of(const char *format, ...);

/* @value * @times / @over, to the nearest */
static inline unsigned int scale(unsigned int value, unsigned int times, unsigned int over)
{
	return ((uint64_t)value * times + over / 2) / over;
}

static inline const char *plural(unsigned long count)
{
	return count == 1 ? "" : "s";
}

#endif /* LEDARRAY_TOOL_UTIL_H */
