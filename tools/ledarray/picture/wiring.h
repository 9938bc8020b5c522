/* SPDX-License-Identifier: GPL-2.0-only */
/* The options that say how a sign is wired, which play and watch share. */

#ifndef LEDARRAY_TOOL_WIRING_H
#define LEDARRAY_TOOL_WIRING_H

#include "common/command.h"
#include "picture/sign.h"

/* As they were typed */
struct wiring {
	const char *size, *flip, *order, *map;
	bool serpentine, columns;
};

#define WIRING_HELP \
	"\nHow the sign is wired, as seen from the front:\n" \
	"  --size WxH           pixels across and down\n" \
	"  --serpentine         every other row runs backwards\n" \
	"  --columns            channels run down the columns, not along the rows\n" \
	"  --flip x|y|xy        the first pixel is at the right, the bottom, or both\n" \
	"  --color-order ORDER  of a pixel's channels: rgb, grb, grbw...; w for one colour\n" \
	"  --map FILE           a CSV grid with the first channel of each pixel\n"

char **wiring_parse_options(struct wiring *wiring, const struct command *command, char **argv,
			    const struct option_spec *specs, unsigned int min_args,
			    unsigned int max_args);
bool wiring_given(const struct wiring *wiring);
void wiring_apply(const struct wiring *wiring, struct controller *controller, struct sign *sign);

#endif /* LEDARRAY_TOOL_WIRING_H */
