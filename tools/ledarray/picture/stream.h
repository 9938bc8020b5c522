/* SPDX-License-Identifier: GPL-2.0-only */
/* The pictures in a file or a pipe: raw, PGM or PPM. */

#ifndef LEDARRAY_TOOL_STREAM_H
#define LEDARRAY_TOOL_STREAM_H

#include "picture/sign.h"
#include "picture/source.h"

enum format { FORMAT_UNKNOWN, FORMAT_RAW, FORMAT_PNM };

/* The caller opens @source, and sets @sign, @raw_max_sample and, if it is known, @format. */
struct stream {
	struct source source;
	struct sign *sign;
	uint32_t raw_max_sample;
	enum format format;

	struct picture picture;
	/* Its samples were in decimal. */
	bool plain;
	/* The pictures read since the start of the input */
	unsigned long count;
	/* Why there are no more, or NULL if the input just ended */
	char *error;
};

bool stream_check(struct stream *stream);
bool stream_next(struct stream *stream);
void stream_rewind(struct stream *stream);
void stream_close(struct stream *stream);

#endif /* LEDARRAY_TOOL_STREAM_H */
