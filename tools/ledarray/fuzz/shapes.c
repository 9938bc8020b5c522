// SPDX-License-Identifier: GPL-2.0-only
/* Any period, on any number of LEDs, gives a pattern of that length that ends dark. */

#include "commands/shape.h"
#include "fuzz/fuzz.h"

int fuzz(const uint8_t *data, size_t size)
{
	static const char *const names[] = { "breathe", "blink", "spin", "wipe" };
	unsigned long level, ms, first, total = 0;
	const struct shape *shape;
	struct timing timing = { };
	uint32_t period;
	char *text;

	if (size < 8)
		return 0;

	shape = find_shape(names[data[0] % ARRAY_SIZE(names)]);
	memcpy(&period, data + 4, sizeof(period));
	timing.engine = data[1] % (ENGINE_SMART_ASL5XXX + 1);
	timing.members = 1 + (data[2] << 8 | data[3]);
	period = period % (24 * 60 * 60 * 1000) + 20 + shape->ms_each * timing.members;
	timing.period_ms = period;
	shape->plan(&timing);

	text = timing.pattern;
	first = strtoul(text, NULL, 10);
	do {
		level = strtoul(text, &text, 10);
		ms = strtoul(text, &text, 10);
		total += ms;
	} while (*text);

	assert(total == timing.period_ms && (ms ? first : level) == 0);
	assert(2 * labs((long)total - (long)period) <= timing.members);
	assert(!timing.stagger_ms == !shape->ms_each);

	return 0;
}
