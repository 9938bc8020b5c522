/* SPDX-License-Identifier: GPL-2.0-only */
/* What the libFuzzer harnesses share. tools/testing/checks/fuzz.sh builds and runs them. */

#ifndef LEDARRAY_TOOL_FUZZ_H
#define LEDARRAY_TOOL_FUZZ_H

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/util.h"

/* The build renames it to libFuzzer's entry point, whose name checkpatch would refuse. */
int fuzz(const uint8_t *data, size_t size);

#endif /* LEDARRAY_TOOL_FUZZ_H */
