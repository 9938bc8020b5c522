// SPDX-License-Identifier: GPL-2.0-only
/* Awinic AW21036: the health check. */

#include "aw21036.h"

static bool aw21036_report_heat(struct aw21036 *aw, u8 otcr)
{
	if (otcr & AW21036_TRST)
		ledarray_report(&aw->la, LEDARRAY_FAULT_OVER_TEMPERATURE_WARNING);
	if (otcr & AW21036_OTST)
		ledarray_report(&aw->la, LEDARRAY_FAULT_OVER_TEMPERATURE);

	return otcr & AW21036_OTST;
}

static bool aw21036_report_supply(struct aw21036 *aw, u8 uvcr)
{
	if (uvcr & AW21036_REXT_ST)
		ledarray_report(&aw->la, LEDARRAY_FAULT_REXT);
	if (uvcr & AW21036_UVST)
		ledarray_report(&aw->la, LEDARRAY_FAULT_UNDER_VOLTAGE);
	if (uvcr & AW21036_PORST) {
		ledarray_report(&aw->la, LEDARRAY_FAULT_RESET);
		ledarray_regs_forget_all(&aw->regs);
	}

	return uvcr & AW21036_UVST;
}

/*
 * Reading clears these bits, so each is reported as soon as its transfer ends:
 * one transfer for both registers, if the adapter would not split it.
 */
static int aw21036_read_status(struct aw21036 *aw)
{
	u8 status[AW21036_UVCR - AW21036_OTCR + 1];
	u8 *uvcr = &status[AW21036_UVCR - AW21036_OTCR];
	bool burst = aw->regs.max_read >= sizeof(status);
	int ret;

	ret = ledarray_regs_read(&aw->regs, AW21036_OTCR, status, burst ? sizeof(status) : 1);
	if (ret)
		return ret;

	aw->tripped = aw21036_report_heat(aw, status[0]);

	ret = burst ? 0 : ledarray_regs_read(&aw->regs, AW21036_UVCR, uvcr, 1);
	if (ret)
		return ret;

	aw->tripped |= aw21036_report_supply(aw, *uvcr);

	return 0;
}

int aw21036_check(struct ledarray *la)
{
	struct aw21036 *aw = to_aw21036(la);
	int ret;

	ret = aw21036_read_status(aw);
	if (ret)
		return ret;

	if (aw->tripped || aw->unsure)
		ledarray_check_within(la, LEDARRAY_CHECK_MS);

	/* The chip has cleared CHIPEN. Read the status again, to see whether the cause remains. */
	if (aw->tripped) {
		aw->unsure = true;
		ledarray_regs_forget(&aw->regs, AW21036_GCR);
		return aw21036_read_status(aw);
	}

	if (!aw->unsure)
		return 0;

	/* Until it has cooled further, the chip may refuse CHIPEN and say nothing. */
	ret = ledarray_regs_learn(&aw->regs, AW21036_GCR, 1);
	aw->unsure = !aw21036_enabled(aw);

	return ret;
}
