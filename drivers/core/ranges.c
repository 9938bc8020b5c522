// SPDX-License-Identifier: GPL-2.0-only
/* Range lists that say when they are cut short, which "%*pbl" does not. */

#include <linux/bitmap.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "ranges.h"

#define LEDARRAY_RANGES_CUT	",...\n"

/**
 * ledarray_format_ranges() - print a bitmap as a line such as "3,7-9"
 * @buf: where to
 * @size: its size, enough for one range and the ellipsis
 * @bits: the bitmap
 * @nbits: its length
 *
 * A list that does not fit ends in ",..." after the last whole range.
 *
 * Return: the length of the line, with its newline.
 */
size_t ledarray_format_ranges(char *buf, size_t size, const unsigned long *bits,
			      unsigned int nbits)
{
	size_t len = scnprintf(buf, size, "%*pbl\n", nbits, bits);

	if (buf[len - 1] == '\n')
		return len;

	len = size - sizeof(LEDARRAY_RANGES_CUT);
	while (len && buf[len] != ',')
		len--;

	return len + scnprintf(buf + len, size - len, LEDARRAY_RANGES_CUT);
}
