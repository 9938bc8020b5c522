// SPDX-License-Identifier: GPL-2.0-only
/* Awinic AW21036: open and short detection. */

#include <linux/delay.h>
#include <linux/minmax.h>

#include "aw21036.h"

#define AW21036_DETECT_UA	2000
#define AW21036_DETECT_US	2000

static int aw21036_detect(struct aw21036 *aw, u8 mode, enum ledarray_fault fault)
{
	u8 bits[BITS_TO_BYTES(AW21036_CHANNELS)];
	unsigned int channel;
	int ret;

	ledarray_regs_set(&aw->regs, AW21036_OSDCR, aw->options.osdcr | mode);
	ret = ledarray_regs_commit(&aw->regs);
	if (ret)
		return ret;

	fsleep(AW21036_DETECT_US);

	ret = ledarray_regs_read(&aw->regs, AW21036_OSST, bits, sizeof(bits));
	if (ret)
		return ret;

	for (channel = 0; channel < AW21036_CHANNELS; channel++)
		if (bits[channel / BITS_PER_BYTE] & BIT(channel % BITS_PER_BYTE))
			ledarray_report_channel(&aw->la, fault, channel);

	return 0;
}

int aw21036_diagnose(struct ledarray *la, const struct ledarray_target *target)
{
	/* If the resistor is unknown, it is taken to be the strongest that is allowed. */
	u8 gcc = aw21036_gcc_at_most(la->resistor_ohms ?: AW21036_MIN_OHMS,
				     min_not_zero(la->ceiling_ua, (u32)AW21036_DETECT_UA));
	struct aw21036 *aw = to_aw21036(la);
	int ret;

	ret = aw21036_show_test(aw, gcc);
	if (ret)
		return ret;

	fsleep(AW21036_DETECT_US);

	return aw21036_detect(aw, AW21036_DETECT_OPEN, LEDARRAY_FAULT_OPEN) ?:
	       aw21036_detect(aw, AW21036_DETECT_SHORT, LEDARRAY_FAULT_SHORT) ?: aw21036_check(la);
}
