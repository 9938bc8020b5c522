// SPDX-License-Identifier: GPL-2.0-only
/* Map files: at every size that a map takes, each of its pixels has a place of its own. */

#include "fuzz.h"
#include "picture/sign.h"

#define CHANNELS	48

static void check_size(const struct map *map, uint32_t width, uint32_t height, bool color)
{
	static struct wire wires[CHANNELS];
	struct controller controller = { .name = "test", .num_channels = CHANNELS, .wires = wires };
	struct sign sign = { .controller = &controller, .order = "w", .map = *map };
	struct picture picture = { .width = width, .height = height, .color = color };
	char *error = sign_fit(&sign, &picture, "it");
	unsigned int i, pixels = 0, used = 0;

	assert(color || !error == map_takes(map, width, height, false));
	if (!error) {
		for (i = 0; i < width * height; i++)
			pixels += sign.pixels[i] != SIGN_GAP;
		for (i = 0; i < CHANNELS; i++)
			used += sign.used[i];
		assert(pixels == map->count && used == pixels * strlen(sign.order));
	}

	free(error);
	free(sign.pixels);
	free(sign.used);
}

int fuzz(const uint8_t *data, size_t size)
{
	uint32_t width, height;
	struct map map;
	char *error = map_parse(&map, "map", data, size) ?: map_check(&map, CHANNELS, 1);

	if (error) {
		assert(!strncmp(error, "map: row ", strlen("map: row ")) || !map.count);
	} else {
		map_size(&map, &width, &height);
		assert(map_takes(&map, width, height, false));
		check_size(&map, width, height, true);
		check_size(&map, map.columns.saved, map.rows.saved, false);
		check_size(&map, width - map.columns.first, height - map.solid_rows.first, false);
		check_size(&map, width, map.rows.last + 1 - map.rows.first, false);
	}

	free(error);
	free(map.cells);

	return 0;
}
