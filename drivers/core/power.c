// SPDX-License-Identifier: GPL-2.0-only
/* Supplies, and the chip's own pins after them. */

#include <linux/export.h>
#include <linux/property.h>
#include <linux/regulator/consumer.h>
#include <linux/string.h>

#include "internal.h"

int ledarray_power_init(struct ledarray *la)
{
	const char *const *names = la->chip->supplies;
	unsigned int i, count = 0;

	while (names && names[count])
		count++;

	if (!count)
		return 0;

	la->core->supplies = devm_kcalloc(la->dev, count, sizeof(struct regulator *), GFP_KERNEL);
	if (!la->core->supplies)
		return -ENOMEM;

	la->core->num_supplies = count;

	for (i = 0; i < count; i++) {
		struct regulator *supply;
		char property[32];

		/* Asking for a supply that is not described makes some kernels warn. */
		snprintf(property, sizeof(property), "%s-supply", names[i]);
		if (!device_property_present(la->dev, property))
			continue;

		supply = devm_regulator_get(la->dev, names[i]);
		if (IS_ERR(supply))
			return dev_err_probe(la->dev, PTR_ERR(supply), "cannot get %s\n", property);

		la->core->supplies[i] = supply;
	}

	return 0;
}

/* The voltage of one of &ledarray_chip.supplies, or 0 if the board does not tell it */
int ledarray_supply_uv(const struct ledarray *la, const char *name)
{
	int uv, i = match_string(la->chip->supplies, la->core->num_supplies, name);

	if (i < 0 || !la->core->supplies[i])
		return 0;

	uv = regulator_get_voltage(la->core->supplies[i]);

	return max(uv, 0);
}
EXPORT_SYMBOL_GPL(ledarray_supply_uv);

static void ledarray_disable_supplies(struct ledarray *la, unsigned int count)
{
	while (count--)
		if (la->core->supplies[count])
			regulator_disable(la->core->supplies[count]);
}

int ledarray_power_on(struct ledarray *la)
{
	unsigned int i;
	int ret;

	if (la->core->powered)
		return 0;

	for (i = 0; i < la->core->num_supplies; i++) {
		ret = la->core->supplies[i] ? regulator_enable(la->core->supplies[i]) : 0;
		if (ret)
			goto disable;
	}

	ret = la->chip->power ? la->chip->power(la, true) : 0;
	if (ret)
		goto disable;

	la->core->powered = true;
	la->core->fresh = true;

	return 0;

disable:
	ledarray_disable_supplies(la, i);

	return ret;
}

void ledarray_power_off(struct ledarray *la)
{
	if (!la->core->powered)
		return;

	if (la->chip->power)
		la->chip->power(la, false);
	ledarray_disable_supplies(la, la->core->num_supplies);
	la->core->powered = false;
}
