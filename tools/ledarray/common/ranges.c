// SPDX-License-Identifier: GPL-2.0-only
/* Lists of channels, such as "3,7-9". */

#include <stdio.h>
#include <string.h>

#include "common/number.h"
#include "common/ranges.h"

/* Take one range of channels below @count, and the comma after it. */
bool take_range(const char **text, unsigned int count, unsigned int *first, unsigned int *last)
{
	const char *p = *text;

	if (!take_decimal(&p, 0, first))
		return false;

	*last = *first;
	if (*p == '-') {
		p++;
		if (!take_decimal(&p, 0, last))
			return false;
	}
	if (*first > *last || *last >= count)
		return false;

	*text = p + (*p == ',' && p[1]);

	return true;
}

bool parse_ranges(const char *text, bool *set, unsigned int count)
{
	unsigned int first, last;

	memset(set, 0, count * sizeof(*set));
	do {
		if (!take_range(&text, count, &first, &last))
			return false;
		while (first <= last)
			set[first++] = true;
	} while (*text);

	return true;
}

/* The caller frees the list, which is empty if the set is. */
char *format_ranges(const bool *set, unsigned int count)
{
	char *text = allocate(count, sizeof("4294967295,")), *end = text;
	unsigned int first, last;

	for (first = 0; first < count; first = last + 1) {
		last = first;
		if (!set[first])
			continue;

		while (last + 1 < count && set[last + 1])
			last++;

		end += sprintf(end, "%s%u", end == text ? "" : ",", first);
		if (last > first)
			end += sprintf(end, "-%u", last);
	}

	return text;
}
