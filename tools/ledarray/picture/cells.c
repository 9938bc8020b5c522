// SPDX-License-Identifier: GPL-2.0-only
/* Levels as coloured cells: one for each LED, or for each channel if none is described. */

#include <endian.h>
#include <stdio.h>
#include <string.h>

#include "picture/cells.h"

/* A standard LED name is [DEVICE:]COLOUR:FUNCTION. What has no known colour is drawn white. */
static void tint(const struct wire *wire, uint8_t *rgb)
{
	const char *name = "";
	char word[16];

	if (wire->led)
		name = wire->led->colors[wire->color] ?: wire->led->name;

	while (*name) {
		int len = strcspn(name, ":");

		snprintf(word, sizeof(word), "%.*s", len, name);
		if (parse_color(word, rgb) && (rgb[RED] || rgb[GREEN] || rgb[BLUE]))
			return;
		name += len + !!name[len];
	}

	memset(rgb, UINT8_MAX, PRIMARIES);
}

/* @cells has room for one a channel. Returns how many there are. */
unsigned int cells_from_frame(const struct controller *controller, const uint16_t *words,
			      struct cell *cells)
{
	unsigned int i, primary, count = 0;
	const struct led *led;
	uint8_t rgb[PRIMARIES];

	memset(cells, 0, controller->num_channels * sizeof(*cells));

	for (i = 0; i < controller->num_channels; i++) {
		const struct wire *wire = &controller->wires[i];
		struct cell *cell = &cells[wire->led ? wire->led->first_channel : i];

		tint(wire, rgb);
		/* The brightest and not the sum, since channels in unison are one light. */
		for (primary = 0; primary < PRIMARIES; primary++) {
			uint32_t light = scale(le16toh(words[i]), rgb[primary], UINT8_MAX);

			if (light > cell->light[primary])
				cell->light[primary] = light;
		}
	}

	for (led = controller->leds; led; led = led->next)
		cells[count++] = cells[led->first_channel];

	return count ?: controller->num_channels;
}

void cell_print(const struct cell *cell)
{
	unsigned int i;

	putchar(' ');
	for (i = 0; i < PRIMARIES; i++)
		printf("%02x", scale(cell->light[i], UINT8_MAX, UINT16_MAX));
}

/* A terminal's colours are near the square root of the light. */
static unsigned int encode(uint32_t light)
{
	unsigned int bit, root = 0;

	for (bit = 128; bit; bit /= 2)
		if ((root + bit) * (root + bit) <= light)
			root += bit;

	return root;
}

/* Two columns wide */
void cell_draw(const struct cell *cell)
{
	const uint32_t *light = cell->light;

	if (light[RED] || light[GREEN] || light[BLUE])
		printf("\033[48;2;%u;%u;%um  \033[m", encode(light[RED]), encode(light[GREEN]),
		       encode(light[BLUE]));
	else
		fputs("\033[2m. \033[m", stdout);
}
