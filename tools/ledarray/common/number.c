// SPDX-License-Identifier: GPL-2.0-only
/* Numbers as people write them. strtoul() would take signs and octal, and wrap. */

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "common/number.h"

static bool is_digit(char c)
{
	return c >= '0' && c <= '9';
}

static bool append_digit(uint32_t *value, unsigned int base, unsigned int digit)
{
	if (*value > (UINT32_MAX - digit) / base)
		return false;

	*value = *value * base + digit;

	return true;
}

/*
 * Take a number off the front of @text, in units of 10^-@places. It may have a
 * point or a comma, unless @places is 0: there, "1,000" must not pass for 1.
 */
bool take_decimal(const char **text, unsigned int places, uint32_t *value)
{
	const char *p = *text;

	for (*value = 0; is_digit(*p); p++)
		if (!append_digit(value, 10, *p - '0'))
			return false;

	if (places && (*p == '.' || *p == ',') && is_digit(p[1])) {
		for (p++; places && is_digit(*p); p++, places--)
			if (!append_digit(value, 10, *p - '0'))
				return false;
		p += strspn(p, "0");
	}
	if (p == *text || is_digit(*p))
		return false;

	while (places--)
		if (!append_digit(value, 10, 0))
			return false;

	*text = p;

	return true;
}

bool parse_decimal(const char *text, unsigned int places, uint32_t *value)
{
	return take_decimal(&text, places, value) && !*text;
}

/* Decimal, or hexadecimal after 0x */
bool parse_integer(const char *text, uint32_t *value)
{
	const char *p;

	if (strncasecmp(text, "0x", 2))
		return parse_decimal(text, 0, value);

	for (*value = 0, p = text + 2; isxdigit((unsigned char)*p); p++)
		if (!append_digit(value, 16, is_digit(*p) ? *p - '0' : tolower(*p) - 'a' + 10))
			return false;

	return p > text + 2 && !*p;
}

/* "1500", "1500ms" or "1.5s" */
bool parse_duration(const char *text, uint32_t *ms)
{
	const char *unit = text;

	if (take_decimal(&unit, 3, ms) && !strcasecmp(unit, "s"))
		return true;

	return take_decimal(&text, 0, ms) && (!*text || !strcasecmp(text, "ms"));
}

/* "on", "off", a percentage, or a number up to @max */
bool parse_level(const char *text, uint32_t max, uint32_t *level)
{
	const uint32_t whole = 100 * 1000;
	const char *unit = text;
	uint32_t share;

	if (!strcasecmp(text, "on") || !strcasecmp(text, "off")) {
		*level = strcasecmp(text, "on") ? 0 : max;
		return true;
	}

	if (take_decimal(&unit, 3, &share) && !strcmp(unit, "%") && share <= whole) {
		/* A percentage above 0 never rounds down to dark. */
		*level = scale(share, max, whole) ?: share && max;
		return true;
	}

	return parse_decimal(text, 0, level) && *level <= max;
}

/* The reverse of parse_decimal(), without trailing zeros */
char *format_decimal(char *buf, size_t size, uint32_t value, unsigned int places)
{
	uint32_t one = 1;
	unsigned int i;

	for (; places && value % 10 == 0; places--)
		value /= 10;
	for (i = 0; i < places; i++)
		one *= 10;

	snprintf(buf, size, places ? "%u.%0*u" : "%u", value / one, (int)places, value % one);

	return buf;
}
