/* SPDX-License-Identifier: GPL-2.0-only */
/* A picture in memory, whatever it was read from. */

#ifndef LEDARRAY_TOOL_PICTURE_H
#define LEDARRAY_TOOL_PICTURE_H

#include "common/color.h"

/* The limits of a sign and its pictures. A map's gaps count as pixels. */
#define MAX_SIDE	32768
#define MAX_PIXELS	(1024 * 1024)

struct picture {
	uint32_t width, height;
	/* Each pixel has three samples (red, green, blue) instead of one. */
	bool color;
	/* It came with no header. */
	bool raw;
	/* The sample that stands for full light */
	uint32_t max_sample;
	/* Row by row, from the top left */
	uint16_t *samples;
};

static inline bool within_limits(uint32_t width, uint32_t height)
{
	return width <= MAX_SIDE && height <= MAX_SIDE && width * height <= MAX_PIXELS;
}

static inline size_t picture_samples(const struct picture *picture)
{
	return (size_t)picture->width * picture->height * (picture->color ? PRIMARIES : 1);
}

/* Its size in a file, where a sample takes one byte or two */
static inline size_t picture_bytes(const struct picture *picture)
{
	return picture_samples(picture) * (picture->max_sample > UINT8_MAX ? 2 : 1);
}

#endif /* LEDARRAY_TOOL_PICTURE_H */
