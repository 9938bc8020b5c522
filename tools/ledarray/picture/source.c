// SPDX-License-Identifier: GPL-2.0-only
/* A file or a pipe, in which a reader can look ahead. A signal ends any wait for it. */

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/wait.h"
#include "picture/source.h"

/* Twice the window, so that what it holds is seldom moved */
#define BUFFER_SIZE	(2 * SOURCE_WINDOW)

/* NULL and "-" stand for standard input. */
void source_open(struct source *source, const char *path)
{
	bool named = path && strcmp(path, "-");
	struct stat file;

	*source = (struct source){
		.name = named ? path : "standard input",
		.fd = named ? open(path, O_RDONLY) : STDIN_FILENO,
	};
	if (source->fd < 0 || fstat(source->fd, &file))
		die(STATUS_INPUT, "cannot open %s: %s", source->name, strerror(errno));
	if (!named && isatty(source->fd))
		die(STATUS_INPUT, "give a file of frames, or pipe them in");

	source->buffer = allocate(BUFFER_SIZE, 1);
	source->regular = S_ISREG(file.st_mode);
	if (source->regular) {
		source->origin = lseek(source->fd, 0, SEEK_CUR);
		source->size = file.st_size - source->origin;
	}
}

void source_close(struct source *source)
{
	close(source->fd);
	free(source->buffer);
}

/* Returns how many bytes came, which is 0 only once the source has ended. */
static size_t receive(struct source *source, void *to, size_t most)
{
	struct pollfd input = { .fd = source->fd, .events = POLLIN };

	while (!source->ended && !interrupted()) {
		ssize_t got;

		if (!wait_until(0, &input, 1)) {
			source->starved = true;
			wait_until(FOREVER, &input, 1);
			continue;
		}

		got = read(source->fd, to, most);
		if (got > 0)
			return got;
		if (!got)
			break;
		if (errno != EAGAIN)
			die(STATUS_INPUT, "cannot read %s: %s", source->name, strerror(errno));
	}
	source->ended = true;

	return 0;
}

/* The byte that comes after @offset others, or EOF. @offset is below SOURCE_WINDOW. */
int source_peek(struct source *source, size_t offset)
{
	while (source->at + offset >= source->end) {
		size_t want;

		if (source->ended)
			return EOF;

		if (source->at >= SOURCE_WINDOW) {
			source->end -= source->at;
			memmove(source->buffer, source->buffer + source->at, source->end);
			source->at = 0;
		}

		want = source->at + offset + 1 + source->ahead;
		want = (want < BUFFER_SIZE ? want : BUFFER_SIZE) - source->end;
		source->end += receive(source, source->buffer + source->end, want);
	}

	return source->buffer[source->at + offset];
}

/* Returns how many bytes there were: fewer than @count only if the source has ended. */
size_t source_take(struct source *source, void *to, size_t count)
{
	size_t held = source->end - source->at, len = held < count ? held : count;

	memcpy(to, source->buffer + source->at, len);
	source->at += len;
	while (len < count && !source->ended)
		len += receive(source, (uint8_t *)to + len, count - len);

	return len;
}

/* Like source_take(), but discards the bytes. In a pipe, they must have been peeked at. */
size_t source_skip(struct source *source, size_t count)
{
	size_t held = source->end - source->at;
	off_t beyond;

	if (count <= held) {
		source->at += count;
		return count;
	}

	source->at = source->end;
	beyond = lseek(source->fd, count - held, SEEK_CUR) - (source->origin + source->size);

	return beyond > 0 ? count - beyond : count;
}

/* Only for a regular file */
void source_rewind(struct source *source)
{
	lseek(source->fd, source->origin, SEEK_SET);
	source->at = 0;
	source->end = 0;
	source->ended = false;
}
