/* SPDX-License-Identifier: GPL-2.0-only */
/* The patterns on offer, as values for the pattern attributes. */

#ifndef LEDARRAY_TOOL_SHAPE_H
#define LEDARRAY_TOOL_SHAPE_H

#include "common/util.h"

/* What a chip has to play patterns with */
enum engine { ENGINE_NONE, ENGINE_AW21036, ENGINE_SMART_ASL5XXX };

struct timing {
	/* Given */
	enum engine engine;
	unsigned int members;
	unsigned int period_ms;
	/* Worked out; the period may be rounded too */
	unsigned int stagger_ms;
	char pattern[80];
};

struct shape {
	const char *name;
	unsigned int default_ms;
	/* The period must be this much for each member, or their starts would coincide. */
	unsigned int ms_each;
	void (*plan)(struct timing *timing);
};

const struct shape *find_shape(const char *name);

#endif /* LEDARRAY_TOOL_SHAPE_H */
