/* SPDX-License-Identifier: GPL-2.0-only */
/* Map files: a CSV grid that has the first channel of each pixel. */

#ifndef LEDARRAY_TOOL_MAP_H
#define LEDARRAY_TOOL_MAP_H

#include "picture/picture.h"

#define MAP_LARGEST_MIB	4

/* Rows and columns count from 0. */
struct map_cell {
	uint32_t row, column, channel;
	/* Its row, if blank lines are not counted */
	uint32_t solid_row;
};

/* For rows or columns: the first and last that have a channel, and how many the file has */
struct map_extent {
	uint32_t first, last, saved;
};

struct map {
	const char *name;
	/* Those that are not empty, in the order of the file */
	struct map_cell *cells;
	unsigned int count;
	struct map_extent columns, rows, solid_rows;
};

/* The functions that return text return an error for the caller to free, or NULL. */
char *map_parse(struct map *map, const char *name, const void *data, size_t len);
char *map_check(const struct map *map, unsigned int num_channels, unsigned int parts);
bool map_is_dense(const struct map *map, unsigned int num_channels);
bool map_size(const struct map *map, uint32_t *width, uint32_t *height);
bool map_takes(const struct map *map, uint32_t width, uint32_t height, bool stretch);
void map_place(const struct map *map, const struct map_cell *cell, uint32_t width, uint32_t height,
	       uint32_t *x, uint32_t *y);

#endif /* LEDARRAY_TOOL_MAP_H */
