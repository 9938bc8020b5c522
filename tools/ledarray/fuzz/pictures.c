// SPDX-License-Identifier: GPL-2.0-only
/*
 * What play reads. The first byte stands for the options. Checking a file must find just what
 * playing it would, and input that has no header must come out as the raw frames that it is.
 */

#include <sys/mman.h>
#include <unistd.h>

#include "fuzz.h"
#include "picture/stream.h"

#define CHANNELS	12

/* Returns whether it had no error. */
static bool play(struct stream *stream, const uint8_t *data)
{
	static const uint16_t levels[UINT16_MAX + 1];
	const struct picture *picture = &stream->picture;
	bool bytes = stream->raw_max_sample == UINT8_MAX;
	uint16_t words[CHANNELS];
	size_t i;

	while (stream_next(stream)) {
		for (i = 0; i < picture_samples(picture); i++) {
			assert(picture->samples[i] <= picture->max_sample);
			if (stream->format == FORMAT_RAW && bytes)
				assert(picture->samples[i] == *data++);
		}
		sign_paint(stream->sign, picture, levels, words);
	}

	return !stream->error;
}

int fuzz(const uint8_t *data, size_t size)
{
	static const char *const orders[] = { "w", "grb", "rgbw", "w" };
	static struct wire wires[CHANNELS];
	struct controller controller = { .name = "test", .num_channels = CHANNELS, .wires = wires };
	unsigned int options = size ? *data : 0;
	struct sign sign = {
		.controller = &controller,
		.order_given = options & 3,
		.serpentine = options & 4,
		.width = options & 8 ? 2 : 0,
		.height = options & 8 ? 2 : 0,
		.wired = options & 15,
	};
	struct stream stream = {
		.sign = &sign,
		.raw_max_sample = options & 16 ? UINT16_MAX : UINT8_MAX,
		.format = options & 32 ? FORMAT_RAW : FORMAT_UNKNOWN,
	};
	char *verdict;

	if (!size--)
		return 0;
	data++;

	/* A new descriptor takes the lowest number that is free. */
	close(STDIN_FILENO);
	assert(memfd_create("input", 0) == STDIN_FILENO);
	assert(pwrite(STDIN_FILENO, data, size, 0) == (ssize_t)size);
	snprintf(sign.order, sizeof(sign.order), "%s", orders[options & 3]);
	source_open(&stream.source, "-");

	stream_check(&stream);
	assert(!size || *data == 'P' || stream.format == FORMAT_RAW);
	verdict = stream.error;
	stream.error = NULL;
	if (sign.pixels)
		assert(play(&stream, data) == !verdict);

	free(verdict);
	stream_close(&stream);
	sign_free(&sign);

	return 0;
}
