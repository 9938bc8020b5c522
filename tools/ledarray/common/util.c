// SPDX-License-Identifier: GPL-2.0-only
/* Messages and memory. */

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/util.h"

PRINTF(1, 0) static void report(const char *format, va_list args)
{
	fflush(stdout);
	fputs("ledarray: ", stderr);
	vfprintf(stderr, format, args);
	fputc('\n', stderr);
}

void complain(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	report(format, args);
	va_end(args);
}

void die(enum status status, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	report(format, args);
	va_end(args);
	exit(status);
}

/* Print @error and exit with STATUS_INPUT, unless it is NULL. */
void refuse(const char *error)
{
	if (error)
		die(STATUS_INPUT, "%s", error);
}

/* A dump cut short by a full disk must not pass for a whole one. */
void flush_output(void)
{
	if (fflush(stdout) || ferror(stdout))
		die(STATUS_DEVICE, "cannot write the output: %s", strerror(errno));
}

void *allocate(size_t count, size_t size)
{
	void *memory = calloc(count ?: 1, size);

	if (!memory)
		die(STATUS_DEVICE, "out of memory");

	return memory;
}

char *text_of(const char *format, ...)
{
	va_list args;
	char *text;
	int len;

	va_start(args, format);
	len = vasprintf(&text, format, args);
	va_end(args);
	if (len < 0)
		die(STATUS_DEVICE, "out of memory");

	return text;
}
