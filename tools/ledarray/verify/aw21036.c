// SPDX-License-Identifier: GPL-2.0-only
/* What the driver assumes of the AW21036. */

#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "common/wait.h"
#include "device/sysfs.h"
#include "verify/trial.h"

#define GCR		0x00
#define   CLKFRQ	0x70
#define PATGO		0xa1
#define   ENDFLG	0x04

/* Two of the engine's ramps, and the two shortest holds, which it cannot leave out */
#define BREATH		"0 1040 255 40 255 1040 0 40"
#define BREATH_MS	2160
#define FADE_IN		"0 2100 255 0"

/* Start a pattern on the first LED that can have the engine. */
static bool start_engine(struct trial *trial, const char *pattern)
{
	while (!chip_plays(trial, pattern, 1))
		if (!next_usable(trial, trial->channel + 1)) {
			note(trial, "needs an LED that has a group of three outputs to itself");
			return false;
		}

	return true;
}

/* The chip itself, behind the driver's back. Returns a descriptor, or -1. */
static int open_chip(struct trial *trial)
{
	unsigned int bus, address;
	char name[sizeof("i2c-4294967295")];
	int fd;

	if (sscanf(trial->controller->device, "%u-%x", &bus, &address) != 2)
		return -1;

	sprintf(name, "i2c-%u", bus);
	fd = attr_open(ROOT "/dev", name, O_RDWR);
	if (fd >= 0 && !ioctl(fd, I2C_SLAVE_FORCE, (unsigned long)address))
		return fd;
	if (fd >= 0)
		close(fd);

	return -1;
}

/* Returns the value, or -1. */
static int read_register(int fd, uint8_t reg)
{
	union i2c_smbus_data data;
	struct i2c_smbus_ioctl_data call = { I2C_SMBUS_READ, reg, I2C_SMBUS_BYTE_DATA, &data };

	return ioctl(fd, I2C_SMBUS, &call) ? -1 : data.byte;
}

/* The oscillator may be 5% off. Soon after that, the driver stops the engine itself. */
static enum result time_breath(struct trial *trial, int fd)
{
	int64_t start;
	int patgo, gcr, ms;

	/* Reading clears the flag that an earlier pattern has left. */
	read_register(fd, PATGO);
	if (!start_engine(trial, BREATH))
		return UNTESTED;

	start = now_ns();
	do {
		pause_ms(5);
		patgo = read_register(fd, PATGO);
		ms = (now_ns() - start) / NS_PER_MS;
	} while (patgo >= 0 && !(patgo & ENDFLG) && ms < 2 * BREATH_MS && !interrupted());

	gcr = read_register(fd, GCR);
	if (patgo < 0 || gcr < 0)
		return untested(trial, "cannot read the chip");

	note(trial, "%d ms into a pattern of %d ms, PATGO is %02Xh and GCR %02Xh", ms, BREATH_MS,
	     patgo, gcr);

	if (!(patgo & ENDFLG) || ms <= BREATH_MS * 9 / 10 || ms >= BREATH_MS * 11 / 10)
		return REFUTED;

	/* At the PWM frequency that a reset leaves, the times are right under either reading. */
	return gcr & CLKFRQ ? CONFIRMED :
	       untested(trial, "right at 62 kHz; set another awinic,pwm-frequency-hz to know more");
}

static enum result check_engine_times(struct trial *trial)
{
	int fd = open_chip(trial);
	enum result result;

	if (fd < 0)
		return untested(trial, "needs the bus in /dev: modprobe i2c-dev");

	result = time_breath(trial, fd);
	close(fd);

	return result;
}

static void fade_in(struct trial *trial)
{
	chip_plays(trial, FADE_IN, 1);
	pause_ms(3500);
	show_all(trial, 0);
	pause_ms(700);
}

static enum result check_pattern_end(struct trial *trial)
{
	if (has_terminal() && !start_engine(trial, FADE_IN))
		return UNTESTED;

	return ask_seen(trial, fade_in,
			"Does %s fade in, and stay on for a second with no blink, every time?",
			channel_name(trial));
}

/* With a GPIO on EN, the driver knows the pin's level. */
static bool has_no_enable_gpio(struct trial *trial)
{
	return !attr_exists(trial->controller->dir, "of_node/enable-gpios") &&
	       !attr_exists(trial->controller->dir, "of_node/enable-gpio");
}

static enum result check_enable(struct trial *trial)
{
	int ret;

	if (!ask_favor(trial, "If a jumper or a pull-up lets you, hold EN low. Is it low?"))
		return UNTESTED;

	ret = diagnose(trial);
	note(trial, "the diagnosis gives: %s", explain(-ret));

	/* The chip needs 2 ms after EN rises, and a contact bounces. */
	ask_for_enter("Let EN go high again, and press Enter.");
	pause_ms(100);

	/* A diagnosis that fails with EN high, too, says nothing of EN. */
	return !try_diagnosis(trial) || (ret && ret != -EBUSY) ? UNTESTED : verdict(ret);
}

const struct assumption aw21036_assumptions[] = {
	{
		"engine-times", NULL, check_engine_times, .basic = true,
		.effect = "Blinks and patterns run at the wrong speed, and a diagnosis may fail.",
		.remedy = "Leave out awinic,pwm-frequency-hz, or write 0 to offload. Is EN high?",
	}, {
		"pattern-end", NULL, check_pattern_end,
		.effect = "An LED blinks off at the end of a pattern that should leave it lit.",
		.remedy = "Write 0 to offload, and use pattern in place of a finite hw_pattern.",
	}, {
		"enable-stops-engine", has_no_enable_gpio, check_enable,
		.effect = "A diagnosis passes while EN is low and every LED is dark.",
		.remedy = "Give EN to the driver with enable-gpios, or tie it high.",
	},
	{ }
};
