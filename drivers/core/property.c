// SPDX-License-Identifier: GPL-2.0-only
/* Reading optional properties, with one clear line for a bad value. */

#include <linux/export.h>
#include <linux/kernel.h>
#include <linux/property.h>

#include "ledarray.h"

/**
 * ledarray_read_u32() - read a number that must lie in a range
 * @dev: the device being probed
 * @node: its node, or one below it
 * @name: the property
 * @min: the lowest value allowed
 * @max: the highest
 * @value: the result, left alone if the property is absent
 *
 * Return: 0, or -EINVAL after logging why.
 */
int ledarray_read_u32(struct device *dev, const struct fwnode_handle *node, const char *name,
		      u32 min, u32 max, u32 *value)
{
	if (!fwnode_property_present(node, name))
		return 0;

	if (fwnode_property_count_u32(node, name) != 1 ||
	    fwnode_property_read_u32(node, name, value))
		return dev_err_probe(dev, -EINVAL, "%pfw: %s must be one number\n", node, name);

	if (*value < min || *value > max)
		return dev_err_probe(dev, -EINVAL, "%pfw: %s is %u, but must be %u to %u\n",
				     node, name, *value, min, max);

	return 0;
}
EXPORT_SYMBOL_GPL(ledarray_read_u32);

/**
 * ledarray_read_choice() - read a number that must be one of a list
 * @dev: the device being probed
 * @name: a property of its node
 * @choices: the values allowed
 * @count: how many there are
 * @fallback: what to return if the property is absent
 *
 * Return: the value's index in @choices, or -EINVAL after logging why.
 */
int ledarray_read_choice(struct device *dev, const char *name, const u32 *choices,
			 unsigned int count, unsigned int fallback)
{
	unsigned int i, len = 0;
	char list[96];
	u32 value = 0;
	int ret;

	if (!device_property_present(dev, name))
		return fallback;

	ret = ledarray_read_u32(dev, dev_fwnode(dev), name, 0, U32_MAX, &value);
	if (ret)
		return ret;

	for (i = 0; i < count; i++) {
		if (choices[i] == value)
			return i;
		len += scnprintf(list + len, sizeof(list) - len, " %u", choices[i]);
	}

	return dev_err_probe(dev, -EINVAL, "%pfw: %s is %u, but must be one of%s\n",
			     dev_fwnode(dev), name, value, list);
}
EXPORT_SYMBOL_GPL(ledarray_read_choice);
