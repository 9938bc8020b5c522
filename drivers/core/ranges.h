/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef LEDARRAY_RANGES_H
#define LEDARRAY_RANGES_H

#include <linux/types.h>

size_t ledarray_format_ranges(char *buf, size_t size, const unsigned long *bits,
			      unsigned int nbits);

#endif /* LEDARRAY_RANGES_H */
