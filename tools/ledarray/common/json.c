// SPDX-License-Identifier: GPL-2.0-only
/* JSON on standard output. */

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "common/json.h"
#include "common/text.h"

static unsigned int depth;
static bool needs_comma;

/* A label in a device tree is any bytes, but JSON must be UTF-8. */
static void quote(const char *text, size_t len)
{
	unsigned int size;
	uint32_t code;

	putchar('"');
	for (; len; text += size ?: 1, len -= size ?: 1) {
		size = utf8_decode((const unsigned char *)text, len, &code);
		if (!size)
			fputs("\\ufffd", stdout);
		else if (code < ' ')
			printf("\\u%04x", code);
		else if (code == '"' || code == '\\')
			printf("\\%c", code);
		else
			fwrite(text, 1, size, stdout);
	}
	putchar('"');
}

static void begin_value(const char *key)
{
	if (needs_comma)
		fputs(", ", stdout);
	needs_comma = true;

	if (key) {
		quote(key, strlen(key));
		fputs(": ", stdout);
	}
}

void json_open(const char *key, char bracket)
{
	begin_value(key);
	putchar(bracket);
	needs_comma = false;
	depth++;
}

void json_close(char bracket)
{
	putchar(bracket);
	needs_comma = --depth;
	if (!depth)
		putchar('\n');
}

void json_value(const char *key, const char *format, ...)
{
	va_list args;

	begin_value(key);
	va_start(args, format);
	vprintf(format, args);
	va_end(args);
}

/* NULL gives null. */
void json_string(const char *key, const char *text)
{
	begin_value(key);
	if (text)
		quote(text, strlen(text));
	else
		fputs("null", stdout);
}

/* The words of a fault attribute, as an array */
void json_words(const char *key, const char *words)
{
	json_open(key, '[');
	while (*words && strcmp(words, "none")) {
		size_t len = strcspn(words, " ");

		begin_value(NULL);
		quote(words, len);
		words += len + strspn(words + len, " ");
	}
	json_close(']');
}

/* The numbers in a set, as an array */
void json_set(const char *key, const bool *set, unsigned int count)
{
	unsigned int i;

	json_open(key, '[');
	for (i = 0; i < count; i++)
		if (set[i])
			json_value(NULL, "%u", i);
	json_close(']');
}
