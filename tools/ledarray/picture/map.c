// SPDX-License-Identifier: GPL-2.0-only
/*
 * Map files, as spreadsheets save them.
 *
 * A file does not say whether the empty rows and columns around its grid, or its blank lines,
 * are gaps in the sign or were left by the spreadsheet. The size of the picture decides.
 */

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/number.h"
#include "common/text.h"
#include "picture/map.h"

#define SEP_LINE	"sep="

/* As in "row 2, column 28 (AB2)". The caller frees it. */
static char *cell_name(const struct map_cell *cell)
{
	char letters[8] = "", *first = letters + sizeof(letters) - 1;
	uint32_t rest;

	for (rest = cell->column + 1; rest; rest = (rest - 1) / 26)
		*--first = 'A' + (rest - 1) % 26;

	return text_of("row %u, column %u (%s%u)", cell->row + 1, cell->column + 1, first,
		       cell->row + 1);
}

/* Frees @problem. */
static char *cell_error(const struct map *map, const struct map_cell *cell, char *problem)
{
	char *where = cell_name(cell), *error = text_of("%s: %s: %s", map->name, where, problem);

	free(where);
	free(problem);

	return error;
}

/* Guess the separator. A comma may be a decimal comma and a tab may be padding, so ';' wins. */
static char find_separator(char **text)
{
	const char *tab, *after;

	/* Excel names it on a first line, "sep=;", which is not a row. */
	if (!strncasecmp(*text, SEP_LINE, strlen(SEP_LINE))) {
		char *given = *text + strlen(SEP_LINE);

		if (ispunct(*given) || *given == '\t') {
			*text = given + 1 + (given[1] == '\n');
			return *given;
		}
	}

	if (strchr(*text, ';'))
		return ';';

	/* Tabs that stand between two numbers */
	for (tab = strchr(*text, '\t'); tab; tab = strchr(after, '\t')) {
		after = tab + strspn(tab, "\t");
		if (tab > *text && !strchr("\n, ", tab[-1]) && !strchr("\n, ", *after))
			return '\t';
	}

	return strchr(*text, ',') || !strchr(*text, '\t') ? ',' : '\t';
}

/*
 * Cut a cell off the front of @text, without its quotes and padding. @ending becomes the
 * character after it: the separator, '\n' or 0. Returns NULL if a quote is never closed.
 */
static char *take_cell(char **text, char separator, char *ending)
{
	char *cell = *text, *from, *to = cell;
	bool quoted = false;

	for (from = cell; *from && (quoted || (*from != separator && *from != '\n')); from++) {
		quoted ^= *from == '"';
		*to++ = *from == '"' || isspace(*from) ? ' ' : *from;
	}
	*ending = *from;
	*text = from + !!*from;
	*to = '\0';

	return quoted ? NULL : trim(cell);
}

/* "1,200", "1.200", "1 200" or "1'200". No channel number is long enough for two separators. */
static bool parse_thousands(const char *text, uint32_t *channel)
{
	uint32_t thousands, units;

	if (!take_decimal(&text, 0, &thousands) || thousands > 999 || strlen(text) != 4 ||
	    !strchr(",. '", *text) || !parse_decimal(text + 1, 0, &units))
		return false;

	*channel = 1000 * thousands + units;

	/* "0.500" is a fraction. */
	return thousands || !units;
}

/* "12.0", "12,00" or "1.2E+01" */
static bool parse_whole_real(const char *text, uint32_t *channel)
{
	char copy[32], *end;
	double value;

	if (!isdigit(*text) || snprintf(copy, sizeof(copy), "%s", text) >= (int)sizeof(copy))
		return false;

	end = strchr(copy, ',');
	if (end)
		*end = '.';
	value = strtod(copy, &end);
	if (*end || value > UINT32_MAX)
		return false;

	*channel = value;

	return *channel == value;
}

/*
 * Parse a whole number in any of a spreadsheet's formats. "1.000" may be one or a
 * thousand, so it is refused in the @first cell. Once that cell has passed, the sheet is
 * known not to show three decimals, and "1.000" is a thousand.
 */
static bool parse_channel(const char *text, bool first, uint32_t *channel)
{
	if (parse_thousands(text, channel))
		return !first || *channel % 1000;

	return parse_integer(text, channel) || parse_whole_real(text, channel);
}

static void extend(struct map_extent *extent, uint32_t place)
{
	if (place < extent->first)
		extent->first = place;
	if (place > extent->last)
		extent->last = place;
}

/* Returns what is wrong with it, or NULL. */
static char *add_cell(struct map *map, struct map_cell *cell, const char *text)
{
	if (!text)
		return text_of("its quote is never closed");
	if (!*text)
		return NULL;
	if (!parse_channel(text, !map->count, &cell->channel))
		return text_of("'%.24s' is not a channel\n%s", text,
			       "Write a plain whole number, or nothing for a gap. A map has no headings.");

	extend(&map->columns, cell->column);
	extend(&map->rows, cell->row);
	extend(&map->solid_rows, cell->solid_row);
	if (!within_limits(map->columns.last + 1, map->rows.last + 1))
		return text_of("a map can have %u rows or columns, and %u cells in all", MAX_SIDE,
			       MAX_PIXELS);

	map->cells[map->count++] = *cell;

	return NULL;
}

static char *parse_grid(struct map *map, char *text)
{
	char separator = find_separator(&text), ending = '\n';
	/* With one column, a blank line is the only way to write a gap. */
	bool one_column = !strchr(text, separator);
	struct map_cell cell = { };

	while (*text || ending == separator) {
		const char *content = take_cell(&text, separator, &ending);
		char *problem = add_cell(map, &cell, content);

		if (problem)
			return cell_error(map, &cell, problem);

		if (++cell.column > map->columns.saved)
			map->columns.saved = cell.column;
		if (ending != separator) {
			cell.solid_row += one_column || cell.column > 1 || *content;
			cell.row++;
			cell.column = 0;
		}
	}
	map->rows.saved = cell.row;
	map->solid_rows.saved = cell.solid_row;

	return map->count ? NULL : text_of("%s has no channels in it", map->name);
}

/* The caller frees @map->cells, even after an error. */
char *map_parse(struct map *map, const char *name, const void *data, size_t len)
{
	const struct map_extent none = { .first = UINT32_MAX };
	char *text, *error;

	*map = (struct map){ .name = name, .columns = none, .rows = none, .solid_rows = none };

	/* .xlsx and .ods files are ZIP archives, and .xls files begin with D0h CFh. */
	if (len >= 4 && (!memcmp(data, "PK\3\4", 4) || !memcmp(data, "\xd0\xcf\x11\xe0", 4)))
		return text_of("%s is a workbook; save its sheet as CSV", name);

	/* A cell takes a digit and a separator at the least. */
	map->cells = allocate(len / 2 + 1, sizeof(*map->cells));
	text = text_to_ascii_and_tabs(data, len);
	error = parse_grid(map, text);
	free(text);

	return error;
}

static char *clash(const struct map_cell *cell, const struct map_cell *other, uint32_t channel,
		   unsigned int parts)
{
	char *where = cell_name(other), *problem;

	if (other->channel == cell->channel)
		problem = text_of("channel %u is already used in %s", channel, where);
	else
		problem = text_of("channel %u is already used in %s, since a pixel has %u channels",
				  channel, where, parts);
	free(where);

	return problem;
}

/* With @parts channels to a pixel, all must exist, and none may serve twice. */
char *map_check(const struct map *map, unsigned int num_channels, unsigned int parts)
{
	const struct map_cell *cell, **users = allocate(num_channels, sizeof(*users));
	char *problem = NULL;
	uint32_t i;

	for (cell = map->cells; cell < map->cells + map->count; cell++) {
		if (cell->channel >= num_channels)
			problem = text_of("there is no channel %u; the controller has 0 to %u",
					  cell->channel, num_channels - 1);
		else if (cell->channel + parts > num_channels)
			problem = text_of("the pixel needs channels %u to %u; the last is %u",
					  cell->channel, cell->channel + parts - 1,
					  num_channels - 1);

		for (i = cell->channel; !problem && i < cell->channel + parts; i++) {
			if (users[i])
				problem = clash(cell, users[i], i, parts);
			users[i] = cell;
		}
		if (problem)
			break;
	}
	free(users);

	return problem ? cell_error(map, cell, problem) : NULL;
}

/*
 * Whether at least half the pixels are followed by another on the very next channel,
 * which suggests one channel for each pixel. The map must have passed map_check().
 */
bool map_is_dense(const struct map *map, unsigned int num_channels)
{
	bool *begins = allocate(num_channels + 1, sizeof(*begins));
	unsigned int i, followed = 0;

	for (i = 0; i < map->count; i++)
		begins[map->cells[i].channel] = true;
	for (i = 0; i < map->count; i++)
		followed += begins[map->cells[i].channel + 1];
	free(begins);

	return 2 * followed >= map->count;
}

/*
 * The map's size when no picture gives one: from the top left cell to the last row and
 * column that have a channel. Returns whether that is the only possible size, because the
 * file has no further empty cells and no blank lines.
 */
bool map_size(const struct map *map, uint32_t *width, uint32_t *height)
{
	*width = map->columns.last + 1;
	*height = map->solid_rows.last + 1;

	return *width == map->columns.saved && *height == map->solid_rows.saved &&
	       *height == map->rows.last + 1;
}

/*
 * Whether a picture's side of @length fits one side of the map. It must either start at
 * the first cell and reach the last channel, or cover exactly the channels, with no empty
 * margins.
 */
static bool spans(const struct map_extent *extent, uint32_t length, bool stretch)
{
	if (length > extent->last)
		return stretch || length <= extent->saved;

	return length == extent->last + 1 - extent->first;
}

/* With @stretch, there may be more gaps at the right and the bottom than the file has. */
bool map_takes(const struct map *map, uint32_t width, uint32_t height, bool stretch)
{
	return within_limits(width, height) && spans(&map->columns, width, stretch) &&
	       (spans(&map->solid_rows, height, stretch) || spans(&map->rows, height, stretch));
}

static uint32_t offset(const struct map_extent *extent, uint32_t length)
{
	return length > extent->last ? 0 : extent->first;
}

/* Where @cell is in a picture of a size that the map takes */
void map_place(const struct map *map, const struct map_cell *cell, uint32_t width, uint32_t height,
	       uint32_t *x, uint32_t *y)
{
	*x = cell->column - offset(&map->columns, width);

	if (!spans(&map->solid_rows, height, false) && spans(&map->rows, height, true))
		*y = cell->row - offset(&map->rows, height);
	else
		*y = cell->solid_row - offset(&map->solid_rows, height);
}
