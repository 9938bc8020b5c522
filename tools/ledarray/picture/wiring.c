// SPDX-License-Identifier: GPL-2.0-only
/* The options that say how a sign is wired. */

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/number.h"
#include "common/text.h"
#include "picture/wiring.h"

/* parse_options(), for a command that takes these options as well as its own @specs */
char **wiring_parse_options(struct wiring *wiring, const struct command *command, char **argv,
			    const struct option_spec *specs, unsigned int min_args,
			    unsigned int max_args)
{
	const struct option_spec options[] = {
		{ "--color-order", .value = &wiring->order },
		{ "--columns", .flag = &wiring->columns },
		{ "--flip", .value = &wiring->flip },
		{ "--map", .value = &wiring->map },
		{ "--serpentine", .flag = &wiring->serpentine },
		{ "--size", .value = &wiring->size },
		{ .more = specs }
	};

	return parse_options(command, argv, options, min_args, max_args);
}

bool wiring_given(const struct wiring *wiring)
{
	return wiring->size || wiring->flip || wiring->order || wiring->map ||
	       wiring->serpentine || wiring->columns;
}

static void set_size(struct sign *sign, const char *text)
{
	const char *rest = text;

	if (!take_decimal(&rest, 0, &sign->width) || tolower((unsigned char)*rest) != 'x' ||
	    !parse_decimal(rest + 1, 0, &sign->height) || !sign->width || !sign->height)
		die(STATUS_INPUT, "--size takes pixels across and down, such as 32x8, not '%s'",
		    text);
	if (!within_limits(sign->width, sign->height))
		die(STATUS_INPUT, "--size %s is too large; the limits are %u a side and %u in all",
		    text, MAX_SIDE, MAX_PIXELS);
}

static void set_flip(struct sign *sign, const char *text)
{
	sign->flip_x = strpbrk(text, "xX");
	sign->flip_y = strpbrk(text, "yY");
	if (!*text || strlen(text) != (size_t)sign->flip_x + sign->flip_y)
		die(STATUS_INPUT, "--flip takes x, y or xy, not '%s'", text);
}

static void set_order(struct sign *sign, const char *text)
{
	size_t i;

	if (!sign_order_is_valid(text))
		die(STATUS_INPUT, "--color-order takes %s, not '%s'",
		    "r, g, b and perhaps w in any order, or w alone for one colour", text);

	for (i = 0; text[i]; i++)
		sign->order[i] = tolower(text[i]);
	sign->order_given = true;
}

static void load_map(struct sign *sign, const char *path)
{
	/* One byte more, since read_input() treats a full buffer as a file that is too large */
	size_t size = (MAP_LARGEST_MIB << 20) + 1;
	char *data = allocate(size, 1);
	int len = read_input(path, data, size);

	if (len == -EFBIG)
		die(STATUS_INPUT, "%s is too large: a map can have %u MiB", path, MAP_LARGEST_MIB);
	if (len < 0)
		die(STATUS_INPUT, "cannot read %s: %s", path, strerror(-len));

	refuse(map_parse(&sign->map, path, data, len));
	free(data);
}

/* Set up @sign from the options. Exits on any error that can be found without a picture. */
void wiring_apply(const struct wiring *wiring, struct controller *controller, struct sign *sign)
{
	*sign = (struct sign){
		.controller = controller,
		.wired = wiring_given(wiring),
		.serpentine = wiring->serpentine,
		.columns = wiring->columns,
		.order = "w",
	};

	if (wiring->map && (wiring->serpentine || wiring->columns))
		die(STATUS_INPUT, "--map says where every pixel is, so leave out %s",
		    wiring->serpentine ? "--serpentine" : "--columns");

	if (wiring->size)
		set_size(sign, wiring->size);
	if (wiring->flip)
		set_flip(sign, wiring->flip);
	if (wiring->order)
		set_order(sign, wiring->order);
	if (wiring->map)
		load_map(sign, wiring->map);

	refuse(sign_check(sign));
}
