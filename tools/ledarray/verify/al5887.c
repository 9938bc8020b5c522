// SPDX-License-Identifier: GPL-2.0-only
/* What the driver assumes of the AL5887Q and the AL58818Q. */

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "device/sysfs.h"
#include "verify/trial.h"

#define AL5887_CHANNELS	36

static bool is_on_spi(struct trial *trial)
{
	char *bus = attr_link(trial->controller->dir, "subsystem");
	bool spi = !strcmp(bus, "spi");

	free(bus);

	return spi;
}

static bool is_al5887(struct trial *trial)
{
	return trial->controller->num_channels == AL5887_CHANNELS;
}

static bool is_al58818(struct trial *trial)
{
	return !is_al5887(trial);
}

static void blink_all(struct trial *trial)
{
	show_all(trial, HALF);
	pause_ms(400);
	show_all(trial, 0);
	pause_ms(400);
}

/* The driver reads a chip only if, at probe, two registers kept what it wrote. */
static enum result check_spi_frame(struct trial *trial)
{
	char *faults = attr_get(trial->controller->dir, "faults");
	/* Only a chip that is read has faults, and a diagnosis would forget them. */
	bool readable = strcmp(faults, "none") || diagnose(trial) != -EOPNOTSUPP;

	free(faults);
	note(trial, readable ? "registers read back as written" : "the driver runs write-only");
	if (readable)
		return CONFIRMED;

	/* Steady light would prove nothing: a boot loader may have left it. */
	return ask_seen(trial, blink_all, "Does any LED blink, about once a second?");
}

/* The first and the last output have the same register in either order. */
static enum result check_color_order(struct trial *trial)
{
	if (!next_usable(trial, 1) || trial->channel == AL5887_CHANNELS - 1)
		return untested(trial, "needs an LED on one of channels 1 to 34");

	return check_one_lit(trial);
}

/* Without the xor, no step would be within 45% of its current. The setting stays as it is. */
static enum result check_current(struct trial *trial)
{
	const char *dir = trial->controller->dir;
	double ma, expected;
	unsigned int ua;

	if (!attr_exists(dir, "current_microamp"))
		return untested(trial, "needs diodes,rset-ohms");

	show_one(trial, HALF);
	ua = attr_number(dir, "current_microamp");
	expected = ua / 1000.0 * trial->words[trial->channel] / UINT16_MAX;
	note(trial, "expected %.2f mA, with current_microamp at %u", expected, ua);

	if (!ask_number(trial, &ma, "How many mA flow through %s?", channel_name(trial)))
		return UNTESTED;

	return verdict(ma > 0.75 * expected && ma < 1.25 * expected);
}

static enum result check_dim_open(struct trial *trial)
{
	return check_open(trial, true);
}

const struct assumption al5887_assumptions[] = {
	{
		"spi-frame", is_on_spi, check_spi_frame, .basic = true,
		.effect = "Nothing lights, or registers get values meant for others.",
		.remedy = "Unbind the driver, and use the chip on I2C.",
	}, {
		"color-order", is_al5887, check_color_order, .basic = true,
		.effect = "Levels show on the wrong outputs, and so past those outputs' caps.",
		.remedy = "Keep current_microamp within what the weakest LED takes at full duty.",
	}, {
		"module-map", is_al58818, check_one_lit, .basic = true,
		.effect = "Levels show on the wrong outputs, and half of the outputs stay dark.",
		.remedy = "Describe it as diodes,al5887, with LEDs on channels 0 to 17 only.",
	}, {
		"current-steps", NULL, check_current,
		.effect = "The current is not what was set, and may be five times as much.",
		.remedy = "Fit a resistor that keeps 147 V / RSET within the LEDs' rating.",
	}, {
		"dim-detection", NULL, check_dim_open,
		.effect = "Broken LEDs go unreported, and a good one may be switched off.",
		.remedy = "Set diodes,no-short-detection, and look for open LEDs at full duty.",
	},
	{ }
};
