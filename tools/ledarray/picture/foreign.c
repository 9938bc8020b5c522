// SPDX-License-Identifier: GPL-2.0-only
/*
 * Formats that play does not read, known by their first bytes.
 *
 * Only the first @most bytes are looked at, so that a raw frame never waits for the next one.
 */

#include <ctype.h>
#include <stdio.h>

#include "picture/foreign.h"

/* In @pattern, '?' is any byte, '_' is white space, '#' is a digit and '~' is a zero byte. */
static bool begins_with(struct source *source, size_t most, const char *pattern)
{
	size_t i;

	for (i = 0; pattern[i]; i++) {
		int byte = i < most ? source_peek(source, i) : EOF;
		int wanted = pattern[i] == '~' ? 0 : (uint8_t)pattern[i];

		if (!(wanted == '?' ? byte != EOF : wanted == '_' ? isspace(byte) :
		      wanted == '#' ? isdigit(byte) : byte == wanted))
			return false;
	}

	return true;
}

/* Returns its name, or NULL. */
const char *foreign_format(struct source *source, size_t most)
{
	static const struct {
		const char *name, *pattern;
	} formats[] = {
		{ "AVI", "RIFF????AVI" },
		{ "BMP", "BM????~~~~??~~" },
		{ "GIF", "GIF8#a" },
		{ "JPEG", "\xff\xd8\xff???JFIF" },
		{ "JPEG", "\xff\xd8\xff???Exif" },
		{ "JPEG", "\xff\xd8\xff???Lavc" },
		{ "Matroska", "\x1a\x45\xdf\xa3" },
		{ "MP4", "~~??ftyp" },
		{ "PAM", "P7\nWIDTH" },
		{ "PBM", "P1_#" },
		{ "PBM", "P4_#" },
		{ "PNG", "\x89PNG\r\n" },
		{ "WebP", "RIFF????WEBP" },
		{ "YUV4MPEG", "YUV4MPEG" },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(formats); i++)
		if (begins_with(source, most, formats[i].pattern))
			return formats[i].name;

	return NULL;
}

/* Whether it was meant to be a PGM or PPM header. Some shells' echo leaves "\n" as it is. */
bool foreign_broken_header(struct source *source, size_t most)
{
	return begins_with(source, most, "P#_#") || begins_with(source, most, "P#\\n#");
}
