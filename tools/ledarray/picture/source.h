/* SPDX-License-Identifier: GPL-2.0-only */
/* A file or a pipe, in which a reader can look ahead. */

#ifndef LEDARRAY_TOOL_SOURCE_H
#define LEDARRAY_TOOL_SOURCE_H

#include <sys/types.h>

#include "common/util.h"

/* How far source_peek() can look */
#define SOURCE_WINDOW	65536

struct source {
	const char *name;
	int fd;
	bool regular;
	/* Of a regular file: where reading began, and the bytes from there to its end */
	off_t origin, size;
	/* Bytes to read beyond what is asked for. They save calls, but add to a pipe's lag. */
	size_t ahead;
	/* Set whenever input had to be waited for */
	bool starved;
	/* The input has ended, or a signal has come. */
	bool ended;
	/* From @at to @end, it holds what has been read but not taken. */
	uint8_t *buffer;
	size_t at, end;
};

void source_open(struct source *source, const char *path);
void source_close(struct source *source);
int source_peek(struct source *source, size_t offset);
size_t source_take(struct source *source, void *to, size_t count);
size_t source_skip(struct source *source, size_t count);
void source_rewind(struct source *source);

#endif /* LEDARRAY_TOOL_SOURCE_H */
