// SPDX-License-Identifier: GPL-2.0-only
/* Numbers, times, levels, colours and channel lists; and names on their way into JSON. */

#include <locale.h>

#include "common/color.h"
#include "common/json.h"
#include "common/number.h"
#include "common/ranges.h"
#include "fuzz/fuzz.h"

#define CHANNELS	300

static void check_numbers(const char *text)
{
	uint32_t value, again;
	unsigned int places;
	char buf[16];

	for (places = 0; places <= 3; places++) {
		if (!parse_decimal(text, places, &value))
			continue;

		format_decimal(buf, sizeof(buf), value, places);
		assert(parse_decimal(buf, places, &again) && again == value);
	}

	if (parse_integer(text, &value))
		assert(value == strtoull(text, NULL, strpbrk(text, "xX") ? 16 : 10));
	if (parse_duration(text, &value) && !strpbrk(text, ".,"))
		assert(value == strtoull(text, NULL, 10) *
				(strpbrk(text, "sS") && !strpbrk(text, "mM") ? 1000 : 1));
	if (parse_level(text, 4095, &value))
		assert(value <= 4095);
}

static void check_color(const char *text)
{
	static char *const parts[] = { "white", "blue", "green", "red" };
	uint8_t rgb[PRIMARIES], shares[ARRAY_SIZE(parts)];
	bool known = parse_color(text, rgb);
	unsigned int i;

	assert(mix_color(text, parts, ARRAY_SIZE(parts), shares) == known);
	for (i = 0; known && i < PRIMARIES; i++)
		assert(shares[0] + shares[PRIMARIES - i] == rgb[i]);
}

static void check_ranges(const char *text)
{
	bool set[CHANNELS], again[CHANNELS];
	char *list;

	if (!parse_ranges(text, set, CHANNELS))
		return;

	list = format_ranges(set, CHANNELS);
	assert(parse_ranges(list, again, CHANNELS) && !memcmp(set, again, sizeof(set)));
	free(list);
}

static void check_json(const char *text)
{
	FILE *usual = stdout;
	size_t i, len;
	char *json;

	stdout = open_memstream(&json, &len);
	json_open(NULL, '[');
	json_string(NULL, text);
	json_close(']');
	fclose(stdout);
	stdout = usual;

	/* The C library judges the UTF-8. */
	assert(mbstowcs(NULL, json, 0) != (size_t)-1);
	for (i = strlen("[\""); json[i] != '"'; i += json[i] == '\\' ? 2 : 1)
		assert((unsigned char)json[i] >= ' ');
	assert(!strcmp(json + i, "\"]\n"));
	free(json);
}

int fuzz(const uint8_t *data, size_t size)
{
	char *text = strndup((const char *)data, size);
	static bool ready;

	ready = ready || setlocale(LC_CTYPE, "C.UTF-8");
	assert(ready);

	check_numbers(text);
	check_color(text);
	check_ranges(text);
	check_json(text);
	free(text);

	return 0;
}
