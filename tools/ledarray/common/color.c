// SPDX-License-Identifier: GPL-2.0-only
/* Colours, and how an LED makes them. All values are linear in light. */

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "common/color.h"
#include "common/number.h"

static const struct {
	const char *name;
	uint32_t rgb;
} named[] = {
	{ "amber", 0xff7300 }, { "black", 0x000000 }, { "blue", 0x0000ff },
	{ "cyan", 0x00ffff }, { "green", 0x00ff00 }, { "lime", 0x60ff00 },
	{ "magenta", 0xff00ff }, { "orange", 0xff4000 }, { "pink", 0xff3060 },
	{ "purple", 0x8000ff }, { "red", 0xff0000 }, { "violet", 0x4000ff },
	{ "white", 0xffffff }, { "yellow", 0xffff00 },
};

static bool find_color(const char *text, uint32_t *value)
{
	char hex[sizeof("0xrrggbb")];
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(named); i++) {
		*value = named[i].rgb;
		if (!strcasecmp(text, named[i].name))
			return true;
	}

	if (*text != '#' || strlen(text) != strlen("#rrggbb"))
		return false;

	snprintf(hex, sizeof(hex), "0x%.6s", text + 1);

	return parse_integer(hex, value);
}

/* A name, or #rrggbb */
bool parse_color(const char *text, uint8_t *rgb)
{
	uint32_t value;

	if (!find_color(text, &value))
		return false;

	rgb[RED] = value >> 16;
	rgb[GREEN] = value >> 8;
	rgb[BLUE] = value;

	return true;
}

/* Give @share to each of the LED's colours that is called @name. Returns whether there is one. */
static bool give(const char *name, uint8_t share, char *const *parts, unsigned int count,
		 uint8_t *shares)
{
	bool found = false;

	while (count--) {
		if (strcasecmp(parts[count], name))
			continue;

		shares[count] = share;
		found = true;
	}

	return found;
}

/*
 * Share a colour among the @parts of an LED, as multi_index names them. Returns
 * false if it is no colour, or one that they cannot make.
 */
bool mix_color(const char *text, char *const *parts, unsigned int count, uint8_t *shares)
{
	static const char *const primaries[PRIMARIES] = { "red", "green", "blue" };
	uint8_t rgb[PRIMARIES], white = UINT8_MAX;
	unsigned int i;

	memset(shares, 0, count);
	if (give(text, UINT8_MAX, parts, count, shares))
		return true;
	if (!parse_color(text, rgb))
		return false;

	/* A white part takes what the three have in common. */
	for (i = 0; i < PRIMARIES; i++)
		if (rgb[i] < white)
			white = rgb[i];
	if (!give("white", white, parts, count, shares))
		white = 0;

	for (i = 0; i < PRIMARIES; i++)
		if (!give(primaries[i], rgb[i] - white, parts, count, shares) && rgb[i] > white)
			return false;

	return true;
}
