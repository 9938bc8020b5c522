/* SPDX-License-Identifier: GPL-2.0-only */
/* A sign: which channels show which pixel of a picture. */

#ifndef LEDARRAY_TOOL_SIGN_H
#define LEDARRAY_TOOL_SIGN_H

#include "device/controller.h"
#include "picture/map.h"

#define SIGN_GAP	UINT32_MAX

struct sign {
	struct controller *controller;
	/* A wiring option was given. Otherwise a raw frame is just the channels in order. */
	bool wired;
	bool serpentine, columns, flip_x, flip_y;
	/* A letter for each channel of a pixel. "w" alone is a sign of one colour. */
	char order[sizeof("rgbw")];
	bool order_given;
	/* It has no cells unless --map was given. */
	struct map map;
	/* From --size; otherwise 0 until the first picture has been fitted */
	uint32_t width, height;

	/* From the first picture on: the first channel of each of its pixels, or SIGN_GAP */
	uint32_t *pixels;
	/* For each channel, whether it belongs to a pixel */
	bool *used;
};

bool sign_order_is_valid(const char *order);

/* The functions that return text return an error for the caller to free, or NULL. */
char *sign_check(const struct sign *sign);
char *sign_describe(const struct sign *sign, struct picture *picture);
char *sign_fit(struct sign *sign, const struct picture *picture, const char *name);
void sign_paint(const struct sign *sign, const struct picture *picture, const uint16_t *levels,
		uint16_t *words);
void sign_free(struct sign *sign);

#endif /* LEDARRAY_TOOL_SIGN_H */
