// SPDX-License-Identifier: GPL-2.0-only
/* Access to an AW21036's registers over I2C. */
#include <linux/string.h>

#include "aw21036.h"

#define AW_BROADCAST		0x1c
#define AW_I2C_MAX_HZ		400000

#define AW_CHIPEN_US		200

u8 aw_peek(const struct aw_chip *aw, u8 reg)
{
	u8 value = reg == AW_RESET ? aw->id : aw->regs[reg];

	if (reg == AW_UVCR && aw->uvst)
		value |= aw->option[AW_UVCR_TABLE] ? AW_TABLE_UVST : AW_LIST_UVST;
	if (reg == AW_UVCR && aw->porst)
		value |= aw->option[AW_UVCR_TABLE] ? AW_TABLE_PORST : AW_LIST_PORST;
	if (reg == AW_PATGO && aw->option[AW_STATE_FOLLOWS_RUN] && !aw_engine_has_clock(aw) &&
	    value & AW_RUN && !(~aw->regs[AW_PATCFG] & (AW_PATEN | AW_PATMD)))
		value |= AW_STATE;

	return value;
}

static u8 aw_read(struct aw_chip *aw, u8 reg)
{
	struct emu_node *node = &aw->model.node;
	ktime_t now;
	u8 value;

	if (!(aw_map[reg].access & AW_READ)) {
		emu_violation(node, "read of %s register %02xh",
			      aw_map[reg].access ? "write-only" : "reserved", reg);
		return 0x00;
	}

	/* The update also sets status bits that the last read cleared, if their cause remains. */
	now = aw_update(aw);
	value = aw_peek(aw, reg);

	switch (reg) {
	case AW_OSST ... AW_OSST + AW_OSST_BYTES - 1:
		if (aw_is_detecting(aw) && now < aw_results_due(aw))
			emu_violation(node, "detection result %02xh read %lld us too early", reg,
				      ktime_us_delta(aw_results_due(aw), now));
		break;
	case AW_OTCR:
		aw->regs[reg] &= ~AW_OTST;
		break;
	case AW_UVCR:
		aw->regs[reg] &= ~AW_REXT_ST;
		aw->uvst = false;
		aw->porst = false;
		break;
	case AW_PATGO:
		aw->regs[reg] &= ~AW_ENDFLG;
		break;
	}
	aw_update_protection(aw);

	return value;
}

void aw_write(struct aw_chip *aw, u8 reg, u8 value)
{
	const struct aw_register *desc = &aw_map[reg];
	struct emu_node *node = &aw->model.node;
	/* A poke stands for a boot loader, whose waits would be over by now. */
	bool waits = !node->board->injecting;
	u8 changed;

	if (!(desc->access & AW_WRITE)) {
		emu_violation(node, "write of %02xh to %s register %02xh", value,
			      desc->access ? "read-only" : "reserved", reg);
		return;
	}

	if (value & ~desc->bits)
		emu_violation(node, "write of %02xh to register %02xh has wrong reserved bits",
			      value, reg);

	changed = (aw->regs[reg] ^ value) & desc->bits;
	aw->regs[reg] ^= changed;

	switch (reg) {
	case AW_GCR:
		if (changed & value & AW_CHIPEN && waits)
			aw_go_deaf(aw, AW_CHIPEN_US, "CHIPEN");
		break;
	case AW_UPDATE:
		if (value)
			break;
		memcpy(aw->br, &aw->regs[AW_BR], sizeof(aw->br));
		aw_apply_group_registers(aw);
		break;
	case AW_OSDCR:
		if (changed)
			aw->detect_since = waits ? ktime_get() : 0;
		break;
	case AW_RESET:
		if (!value)
			aw_reset(aw, false);
		if (!value && waits)
			aw_go_deaf(aw, AW_START_US, "a reset");
		break;
	case AW_PATGO:
		if (changed & value & AW_RUN && aw_engine_has_clock(aw))
			aw_engine_start(&aw->engine, ktime_get());
		break;
	}

	aw_update(aw);
}

static bool aw_is_ready(struct aw_chip *aw)
{
	ktime_t now = ktime_get();

	if (now < aw->ready && aw->waiting_for)
		emu_violation(&aw->model.node, "access %lld us too early after %s",
			      ktime_us_delta(aw->ready, now), aw->waiting_for);

	return now >= aw->ready;
}

static bool aw_i2c_start(struct emu_node *node, u8 address, u32 hz)
{
	struct aw_chip *aw = to_aw_chip(node);

	aw->has_pointer = false;
	aw->addressed = (address == aw->target.address || address == AW_BROADCAST) &&
			aw->powered && !aw->hung && !emu_pin_is_low(&aw->vio) && aw_is_ready(aw);
	if (!aw->addressed)
		return false;

	if (address == AW_BROADCAST)
		emu_violation(node, "use of the broadcast address");
	if (hz > AW_I2C_MAX_HZ)
		emu_violation(node, "I2C clock of %u Hz", hz);

	return true;
}

static bool aw_i2c_write(struct emu_node *node, u8 byte)
{
	struct aw_chip *aw = to_aw_chip(node);

	/* The wait after CHIPEN applies to the rest of the same burst too. */
	if (!aw->addressed || !aw_is_ready(aw))
		return false;

	if (aw->has_pointer)
		aw_write(aw, aw->pointer++, byte);
	else
		aw->pointer = byte;
	aw->has_pointer = true;

	return true;
}

static u8 aw_i2c_read(struct emu_node *node)
{
	struct aw_chip *aw = to_aw_chip(node);

	return aw->addressed ? aw_read(aw, aw->pointer++) : 0xff;
}

const struct emu_i2c_ops aw_i2c_ops = {
	.start = aw_i2c_start,
	.write = aw_i2c_write,
	.read = aw_i2c_read,
};
