/* SPDX-License-Identifier: GPL-2.0-only */
/* The properties that the core and one kind of chip read. */

#ifndef LEDARRAY_BINDING_H
#define LEDARRAY_BINDING_H

#include <linux/bits.h>
#include <linux/types.h>

struct device_node;
struct ledarray_chip;
struct ledarray_known;
struct property;

/* The size of the text about one mistake */
#define LEDARRAY_MISTAKE_SIZE	192

/* The kinds of node. A part is one colour of a multi-led. */
enum ledarray_role {
	LEDARRAY_LED = BIT(0),
	LEDARRAY_MULTI = BIT(1),
	LEDARRAY_PART = BIT(2),
	LEDARRAY_CONTROLLER = BIT(3),
	LEDARRAY_SECTION = BIT(4),
};

struct ledarray_known *ledarray_binding_alloc(const struct ledarray_chip *chip);
bool ledarray_misread(const struct ledarray_known *binding, enum ledarray_role role,
		      const struct device_node *node, const struct property *prop, char *text);

#endif /* LEDARRAY_BINDING_H */
