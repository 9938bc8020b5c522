/* SPDX-License-Identifier: GPL-2.0-only */
/* Levels as coloured cells. */

#ifndef LEDARRAY_TOOL_CELLS_H
#define LEDARRAY_TOOL_CELLS_H

#include "device/controller.h"

struct cell {
	/* Linear, with 65535 for one part at its full level */
	uint32_t light[PRIMARIES];
};

unsigned int cells_from_frame(const struct controller *controller, const uint16_t *words,
			      struct cell *cells);
void cell_print(const struct cell *cell);
void cell_draw(const struct cell *cell);

#endif /* LEDARRAY_TOOL_CELLS_H */
