// SPDX-License-Identifier: GPL-2.0-only
/* The text file of MTP settings. Every later release must read what this one does. */

#include <ctype.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "common/json.h"
#include "common/number.h"
#include "common/text.h"
#include "mtp/file.h"

struct parser {
	struct mtp_file *file;
	unsigned int line;
	unsigned int format_line;
};

PRINTF(2, 3) static bool fail(struct parser *parser, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(parser->file->error, sizeof(parser->file->error), format, args);
	va_end(args);
	parser->file->error_line = parser->line;

	return false;
}

/* Letter case and what separates the words do not count. */
static bool same_name(const char *given, const char *name)
{
	char before = 0;

	for (;; before = *given++, name++) {
		size_t gap = strspn(given, " -_.");

		/* But "user1.0" is not user10. */
		if (gap && isdigit(before) && isdigit(given[gap]))
			return false;

		given += gap;
		name += strspn(name, "-.");
		if (tolower(*given) != *name || !*name)
			return !*given && !*name;
	}
}

static bool parse_format(struct parser *parser, const char *value)
{
	uint32_t format;

	if (parser->format_line)
		return fail(parser, "format is already set on line %u", parser->format_line);
	if (!parse_decimal(value, 0, &format) || !format)
		return fail(parser, "format takes a version such as 1, not '%.40s'", value);
	if (format > MTP_FORMAT)
		return fail(parser, "format %u needs a newer ledarray; this one reads up to %u",
			    format, MTP_FORMAT);

	parser->format_line = parser->line;

	return true;
}

static bool parse_setting(struct parser *parser, const char *name, const char *value)
{
	const struct mtp_field *fields = mtp_fields();
	struct mtp_file *file = parser->file;
	char hint[MTP_HINT_SIZE];
	unsigned int i = 0;

	while (i < MTP_FIELDS && !same_name(name, fields[i].name))
		i++;

	if (i == MTP_FIELDS && strcasestr(name, "key"))
		return fail(parser, "the key is never kept in this file; see --new-key-file");
	if (i == MTP_FIELDS)
		return fail(parser, "unknown name '%.40s'", name);
	if (file->lines[i])
		return fail(parser, "%s is already set on line %u", fields[i].name, file->lines[i]);
	if (!mtp_parse_value(&fields[i], value, &file->codes[i]))
		return fail(parser, "%s takes %s, not '%.40s'", fields[i].name,
			    mtp_allowed_values(&fields[i], hint), value);

	file->lines[i] = parser->line;

	return true;
}

static bool parse_line(struct parser *parser, char *line)
{
	char *name, *value = trim(strsep(&line, "#"));

	if (!*value)
		return true;

	/* The error does not quote the line, in case a key file was given by mistake. */
	name = trim(strsep(&value, "="));
	if (!value)
		return fail(parser, "expected NAME = VALUE, or a comment that starts with #");

	if (same_name(name, "format"))
		return parse_format(parser, trim(value));
	if (!parser->format_line)
		return fail(parser, "the first setting must be 'format = %u'", MTP_FORMAT);

	return parse_setting(parser, name, trim(value));
}

bool mtp_file_parse(struct mtp_file *file, const void *data, size_t len)
{
	char *text = text_to_ascii(data, len), *rest = text;
	struct parser parser = { .file = file };
	bool good = true;

	memset(file, 0, sizeof(*file));
	while (good && rest) {
		parser.line++;
		good = parse_line(&parser, strsep(&rest, "\n"));
	}
	free(text);

	if (good && !parser.format_line) {
		parser.line = 1;
		return fail(&parser, "the file is empty; it needs 'format = %u'", MTP_FORMAT);
	}

	return good;
}

void mtp_file_from_words(struct mtp_file *file, const uint16_t *words)
{
	unsigned int i;

	for (i = 0; i < MTP_FIELDS; i++) {
		file->lines[i] = i + 1;
		file->codes[i] = mtp_get(&mtp_fields()[i], words);
	}
}

void mtp_file_print(const struct mtp_file *file, FILE *to)
{
	const struct mtp_field *fields = mtp_fields();
	const char *heading = NULL;
	char value[MTP_VALUE_SIZE];
	unsigned int i;

	fprintf(to, "format = %u\n", MTP_FORMAT);

	for (i = 0; i < MTP_FIELDS; i++) {
		heading = fields[i].heading ?: heading;
		if (!file->lines[i])
			continue;

		if (heading)
			fprintf(to, "\n# %s\n", heading);
		heading = NULL;

		fprintf(to, "%s = %s\n", fields[i].name,
			mtp_format_value(&fields[i], file->codes[i], value));
	}
}

/* Members of an object that the caller has opened */
void mtp_file_json(const struct mtp_file *file)
{
	const struct mtp_field *fields = mtp_fields();
	unsigned int i;

	json_value("format", "%u", MTP_FORMAT);
	json_open("fields", '{');
	for (i = 0; i < MTP_FIELDS; i++)
		if (file->lines[i])
			mtp_json_value(fields[i].name, &fields[i], file->codes[i]);
	json_close('}');
}

/*
 * A key file holds one number. Refuse any that is ambiguous, as a wrong key costs one of
 * three attempts.
 */
bool mtp_parse_key(const void *data, size_t len, uint8_t *key)
{
	char *text = text_to_ascii(data, len), *number = trim(text);
	bool maybe_octal = number[0] == '0' && isdigit(number[1]);
	uint32_t value = 0;
	bool good = !maybe_octal && parse_integer(number, &value) && value <= UINT8_MAX;

	*key = value;
	free(text);

	return good;
}
