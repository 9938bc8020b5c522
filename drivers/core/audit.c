// SPDX-License-Identifier: GPL-2.0-only
/*
 * Warnings about a device tree that binds, but will not do what its writer meant.
 *
 * A mistake that many nodes share gets one line, so mistakes are gathered first
 * and logged at the end.
 */

#include <linux/cleanup.h>
#include <linux/of.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "binding.h"
#include "internal.h"

#define LEDARRAY_MAX_MISTAKES	16

/**
 * struct ledarray_mistake - one thing that is wrong
 * @node: the first node with it, which its LED or controller keeps alive
 * @more: how many others have it
 * @text: what it is
 */
struct ledarray_mistake {
	const struct device_node *node;
	unsigned int more;
	char text[LEDARRAY_MISTAKE_SIZE];
};

/**
 * struct ledarray_audit - the work on one controller
 * @binding: the properties that are read
 * @count: entries in @mistakes
 * @untold: mistakes for which @mistakes had no room
 * @mistakes: those found
 */
struct ledarray_audit {
	struct ledarray_known *binding;
	unsigned int count;
	unsigned int untold;
	struct ledarray_mistake mistakes[LEDARRAY_MAX_MISTAKES];
};

static void ledarray_note_mistake(struct ledarray_audit *audit, const struct device_node *node,
				  const char *text)
{
	struct ledarray_mistake *mistake;

	for (mistake = audit->mistakes; mistake < audit->mistakes + audit->count; mistake++) {
		if (!strcmp(mistake->text, text)) {
			mistake->more++;
			return;
		}
	}

	if (audit->count == LEDARRAY_MAX_MISTAKES) {
		audit->untold++;
		return;
	}

	mistake->node = node;
	strscpy(mistake->text, text, sizeof(mistake->text));
	audit->count++;
}

static void ledarray_audit_node(struct ledarray_audit *audit, const struct device_node *node,
				enum ledarray_role role)
{
	char text[LEDARRAY_MISTAKE_SIZE];
	const struct property *prop;
	bool several;
	u32 color;

	/* for_each_property_of_node() needs CONFIG_OF on older kernels. */
	for (prop = node->properties; prop; prop = prop->next)
		if (ledarray_misread(audit->binding, role, node, prop, text))
			ledarray_note_mistake(audit, node, text);

	if (role & (LEDARRAY_CONTROLLER | LEDARRAY_SECTION) ||
	    of_property_read_u32(node, "color", &color))
		return;

	several = color == LED_COLOR_ID_MULTI || color == LED_COLOR_ID_RGB;
	if (role == LEDARRAY_MULTI && !several)
		ledarray_note_mistake(audit, node,
				      "color must be LED_COLOR_ID_RGB or LED_COLOR_ID_MULTI");
	if (role != LEDARRAY_MULTI && several)
		ledarray_note_mistake(audit, node,
				      "color is that of a multi-led, but this node is one colour");
}

/* Mistakes that the LED core ignores in silence */
static void ledarray_audit_class(struct ledarray_audit *audit, const struct device_node *node)
{
	if (of_find_property(node, "function-enumerator", NULL) &&
	    !of_find_property(node, "function", NULL))
		ledarray_note_mistake(audit, node,
				      "function-enumerator is ignored: it needs function");

	if (!of_property_match_string(node, "linux,default-trigger", "panic"))
		ledarray_note_mistake(audit, node,
				      "the panic trigger cannot work: use an LED on a GPIO");
}

static void ledarray_audit_multi(struct ledarray_audit *audit, const struct ledarray_led *led)
{
	const struct device_node *node = to_of_node(led->node);
	struct device_node *part;
	const __be32 *reg;
	int len;

	reg = of_get_property(node, "reg", &len);
	if (!reg || len != sizeof(*reg) ||
	    be32_to_cpup(reg) != led->first % led->la->core->section_size)
		ledarray_note_mistake(audit, node,
				      "reg is not its lowest channel: " LEDARRAY_PART_ADVICE);

	for_each_available_child_of_node(node, part) {
		ledarray_audit_node(audit, part, LEDARRAY_PART);
		if (of_get_child_count(part))
			ledarray_note_mistake(audit, part, "the nodes inside a part are ignored");
	}
}

static void ledarray_audit_log(const struct ledarray_audit *audit, struct device *dev)
{
	const struct ledarray_mistake *mistake;

	for (mistake = audit->mistakes; mistake < audit->mistakes + audit->count; mistake++) {
		if (mistake->more)
			dev_warn(dev, "%pOF and %u more: %s\n", mistake->node, mistake->more,
				 mistake->text);
		else
			dev_warn(dev, "%pOF: %s\n", mistake->node, mistake->text);
	}

	if (audit->untold)
		dev_warn(dev, "%pOF: %u more mistakes are not shown\n", dev_of_node(dev),
			 audit->untold);
}

/* Only a device tree lets its properties be listed, so other firmware is not judged. */
int ledarray_audit(struct ledarray *la)
{
	struct ledarray_audit *audit __free(kfree) = kzalloc(sizeof(*audit), GFP_KERNEL);
	const struct ledarray_led *led;
	unsigned int i;

	if (!dev_of_node(la->dev))
		return 0;
	if (!audit)
		return -ENOMEM;

	audit->binding = ledarray_binding_alloc(la->chip);
	if (!audit->binding)
		return -ENOMEM;

	ledarray_audit_node(audit, dev_of_node(la->dev), LEDARRAY_CONTROLLER);

	for (i = 0; la->sections != &la->core->whole && i < la->core->num_chips; i++)
		if (is_of_node(la->sections[i].node))
			ledarray_audit_node(audit, to_of_node(la->sections[i].node),
					    LEDARRAY_SECTION);

	ledarray_for_each_led(led, la) {
		if (!is_of_node(led->node))
			continue;

		ledarray_audit_node(audit, to_of_node(led->node),
				    led->multicolor ? LEDARRAY_MULTI : LEDARRAY_LED);
		ledarray_audit_class(audit, to_of_node(led->node));
		if (led->multicolor)
			ledarray_audit_multi(audit, led);
	}

	ledarray_audit_log(audit, la->dev);
	kfree(audit->binding);

	return 0;
}
