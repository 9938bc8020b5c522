/* SPDX-License-Identifier: GPL-2.0-only */
/* Levels as coloured cells. */

#ifndef LEDARRAY_TOOL_CELLS_H
#define LEDARRAY_TOOL_CELLS_H

#include "picture/sign.h"

struct cell {
	/* Linear, with 65535 for one part at its full level */
	uint32_t light[PRIMARIES];
	/* The sign has no pixel here. */
	bool gap;
};

unsigned int cells_from_frame(const struct controller *controller, const uint16_t *words,
			      struct cell *cells);
unsigned int cells_from_sign(const struct sign *sign, const uint16_t *words, struct cell *cells);
const char *cell_text(const struct cell *cell);
void cell_draw(const struct cell *cell);

#endif /* LEDARRAY_TOOL_CELLS_H */
