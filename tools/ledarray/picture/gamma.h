/* SPDX-License-Identifier: GPL-2.0-only */
/* From the samples of a video to the levels of a frame. */

#ifndef LEDARRAY_TOOL_GAMMA_H
#define LEDARRAY_TOOL_GAMMA_H

#include "common/util.h"

uint16_t *gamma_table(unsigned int max_sample, double gamma);

#endif /* LEDARRAY_TOOL_GAMMA_H */
