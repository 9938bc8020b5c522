// SPDX-License-Identifier: GPL-2.0-only
/* ASL5xxx: the thermistor and the junction's warnings, for hwmon, as of the last check. */

#include <linux/bitfield.h>
#include <linux/cleanup.h>
#include <linux/hwmon.h>

#include "asl5xxx.h"

enum { ASL5XXX_TEMP_NTC, ASL5XXX_TEMP_JUNCTION };

static umode_t asl5xxx_sensor_mode(const void *data, enum hwmon_sensor_types type, u32 attr,
				   int channel)
{
	const struct asl5xxx_chip *chip = data;

	return type == hwmon_temp && channel == ASL5XXX_TEMP_NTC && !chip->ntc ? 0 : 0444;
}

static int asl5xxx_sensor_read(struct device *dev, enum hwmon_sensor_types type, u32 attr,
			       int channel, long *value)
{
	struct asl5xxx_chip *chip = dev_get_drvdata(dev);
	u8 ntc, code, id;

	guard(ledarray)(&chip->bus->la);

	if (!chip->online)
		return -ENODATA;

	ntc = asl5xxx_status(chip, ASL5XXX_NTC);
	code = FIELD_GET(ASL5XXX_NTC_CODE, ntc);
	id = asl5xxx_status(chip, ASL5XXX_ID);

	if (type == hwmon_temp && attr == hwmon_temp_max_alarm)
		*value = !!(id & ASL5XXX_WARNING_1);
	else if (type == hwmon_temp && attr == hwmon_temp_crit_alarm)
		*value = !!(id & ASL5XXX_WARNING_2);
	else if (type == hwmon_temp && attr == hwmon_temp_fault)
		*value = ntc & ASL5XXX_NTC_FAIL;
	else if (ntc & ASL5XXX_NTC_FAIL || !asl5xxx_ntc_in_range(code))
		return -ENODATA;
	else if (type == hwmon_in)
		*value = asl5xxx_ntc_mv(code);
	else
		*value = asl5xxx_ntc_millicelsius(chip->ntc, chip->ntc_len, code);

	return 0;
}

static int asl5xxx_sensor_label(struct device *dev, enum hwmon_sensor_types type, u32 attr,
				int channel, const char **label)
{
	*label = type == hwmon_temp && channel == ASL5XXX_TEMP_JUNCTION ? "junction" : "ntc";

	return 0;
}

static const struct hwmon_ops asl5xxx_sensor_ops = {
	.is_visible = asl5xxx_sensor_mode,
	.read = asl5xxx_sensor_read,
	.read_string = asl5xxx_sensor_label,
};

/* The junction has only alarms, no temperature: the formula for its diode is not public. */
static const struct hwmon_channel_info *asl5xxx_sensor_channels[] = {
	HWMON_CHANNEL_INFO(in, HWMON_I_INPUT | HWMON_I_LABEL),
	HWMON_CHANNEL_INFO(temp, HWMON_T_INPUT | HWMON_T_FAULT | HWMON_T_LABEL,
			   HWMON_T_MAX_ALARM | HWMON_T_CRIT_ALARM | HWMON_T_LABEL),
	NULL
};

static const struct hwmon_chip_info asl5xxx_sensors = {
	.ops = &asl5xxx_sensor_ops,
	.info = asl5xxx_sensor_channels,
};

static void asl5xxx_remove_sensors(void *hwmon)
{
	hwmon_device_unregister(hwmon);
}

/* The hwmon device goes under @dev, the chip's device, and lasts while the bus is bound. */
int devm_asl5xxx_add_sensors(struct asl5xxx_chip *chip, struct device *dev)
{
	struct device *hwmon;

	if (!IS_REACHABLE(CONFIG_HWMON))
		return 0;

	hwmon = hwmon_device_register_with_info(dev, "asl5xxx", chip, &asl5xxx_sensors, NULL);
	if (IS_ERR(hwmon))
		return PTR_ERR(hwmon);

	return devm_add_action_or_reset(dev->parent, asl5xxx_remove_sensors, hwmon);
}
