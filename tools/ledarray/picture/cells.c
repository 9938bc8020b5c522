// SPDX-License-Identifier: GPL-2.0-only
/* Levels as coloured cells: one for each pixel of a sign, each LED, or each channel. */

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

/* Take the brightest channel and not the sum, since channels in unison are one light. */
static void add_light(struct cell *cell, uint16_t word, const uint8_t *rgb)
{
	unsigned int primary;

	for (primary = 0; primary < PRIMARIES; primary++) {
		uint32_t light = scale(le16toh(word), rgb[primary], UINT8_MAX);

		if (light > cell->light[primary])
			cell->light[primary] = light;
	}
}

/* @cells has room for one a channel. Returns how many there are. */
unsigned int cells_from_frame(const struct controller *controller, const uint16_t *words,
			      struct cell *cells)
{
	unsigned int i, count = 0;
	const struct led *led;
	uint8_t rgb[PRIMARIES];

	memset(cells, 0, controller->num_channels * sizeof(*cells));

	for (i = 0; i < controller->num_channels; i++) {
		const struct wire *wire = &controller->wires[i];
		struct cell *cell = &cells[wire->led ? wire->led->first_channel : i];

		tint(wire, rgb);
		add_light(cell, words[i], rgb);
	}

	for (led = controller->leds; led; led = led->next)
		cells[count++] = cells[led->first_channel];

	return count ?: controller->num_channels;
}

/* White adds to all three primaries, since play subtracted it from them. */
static void add_part(struct cell *cell, uint16_t word, char part)
{
	unsigned int primary;

	for (primary = 0; primary < PRIMARIES; primary++) {
		if (part == 'w' || part == "rgb"[primary])
			cell->light[primary] += le16toh(word);
		if (cell->light[primary] > UINT16_MAX)
			cell->light[primary] = UINT16_MAX;
	}
}

/* One for each pixel or gap, row by row from the top left. Returns how many there are. */
unsigned int cells_from_sign(const struct sign *sign, const uint16_t *words, struct cell *cells)
{
	unsigned int i, part;
	uint8_t rgb[PRIMARIES];

	for (i = 0; i < sign->width * sign->height; i++) {
		uint32_t channel = sign->pixels[i];

		cells[i] = (struct cell){ .gap = channel == SIGN_GAP };
		if (cells[i].gap)
			continue;

		if (sign->order[1]) {
			for (part = 0; sign->order[part]; part++)
				add_part(&cells[i], words[channel + part], sign->order[part]);
		} else {
			tint(&sign->controller->wires[channel], rgb);
			add_light(&cells[i], words[channel], rgb);
		}
	}

	return i;
}

/* "rrggbb", which lasts until the next call */
const char *cell_text(const struct cell *cell)
{
	static char text[sizeof("rrggbb")];
	unsigned int i, rgb = 0;

	for (i = 0; i < PRIMARIES; i++)
		rgb = rgb << 8 | scale(cell->light[i], UINT8_MAX, UINT16_MAX);
	snprintf(text, sizeof(text), "%06x", rgb & 0xffffff);

	return cell->gap ? "------" : text;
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

	if (cell->gap)
		fputs("  ", stdout);
	else if (light[RED] || light[GREEN] || light[BLUE])
		printf("\033[48;2;%u;%u;%um  \033[m", encode(light[RED]), encode(light[GREEN]),
		       encode(light[BLUE]));
	else
		fputs("\033[2m. \033[m", stdout);
}
