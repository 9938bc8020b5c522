/* SPDX-License-Identifier: GPL-2.0-only */
/* The text in PGM and PPM files: headers, and the samples of the plain formats. */

#ifndef LEDARRAY_TOOL_PNM_H
#define LEDARRAY_TOOL_PNM_H

#include "picture/picture.h"
#include "picture/source.h"

enum pnm_result {
	PNM_OK,
	/* Something else is there. */
	PNM_OTHER,
	/* The input ends in it. */
	PNM_CUT,
	/* It goes on for more than SOURCE_WINDOW bytes. */
	PNM_ENDLESS,
};

enum pnm_result pnm_header(struct source *source, struct picture *picture, bool *plain);
enum pnm_result pnm_plain_sample(struct source *source, uint32_t *sample);
bool pnm_more(struct source *source, bool plain);

#endif /* LEDARRAY_TOOL_PNM_H */
