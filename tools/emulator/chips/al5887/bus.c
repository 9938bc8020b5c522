// SPDX-License-Identifier: GPL-2.0-only
/* Access to an AL5887Q's registers, over I2C and SPI. */
#include <linux/minmax.h>
#include <linux/spi/spi.h>

#include "al5887.h"

#define AL_BROADCAST		0x1c
#define AL_I2C_MAX_HZ		400000
#define AL_SPI_MAX_HZ		4000000
#define AL_SPI_CS_NS		250

static u8 al_read(struct al_chip *al, u8 reg)
{
	if (al->map[reg].readable)
		return al->regs[reg];

	emu_violation(&al->model.node, "read of %s register %02xh",
		      al->map[reg].writable ? "write-only" : "reserved", reg);

	return 0x00;
}

static void al_write_mask_clr(struct al_chip *al, u8 value)
{
	if (value & AL_CLR_POR) {
		al->regs[AL_FLAG] &= ~AL_FLAG_POR;
		al->reset_unknown = false;
	}

	if (value & AL_CLR_FAULT) {
		al_clear_faults(al);
		/* A chip that is still hot trips again at once. */
		if (al->thermal == AL_THERMAL_TRIPPED)
			al->thermal = AL_THERMAL_CLEARED;
	}

	if (al->option[AL_SELF_CLEARING])
		value &= ~(AL_CLR_POR | AL_CLR_FAULT);
	al->regs[AL_MASK_CLR] = value;
}

void al_write(struct al_chip *al, u8 reg, u8 value)
{
	const struct al_register *desc = &al->map[reg];
	struct emu_node *node = &al->model.node;

	if (!desc->writable) {
		emu_violation(node, "write of %02xh to %s register %02xh", value,
			      desc->readable ? "read-only" : "reserved", reg);
		return;
	}

	if ((value & ~desc->bits) != desc->ones)
		emu_violation(node, "write of %02xh to register %02xh has wrong reserved bits",
			      value, reg);

	switch (reg) {
	case AL_RESET:
		/* A poke stands for a boot loader, whose reset would be over by now. */
		if (value == 0xff)
			al_reset(al, node->board->injecting ? 0 : AL_START_NS);
		break;
	case AL_MASK_CLR:
		al_write_mask_clr(al, value);
		break;
	case AL_CONFIG0:
		if (value & AL_CHIP_EN && al->thermal == AL_THERMAL_CLEARED)
			al->thermal = AL_THERMAL_OK;
		fallthrough;
	default:
		al->regs[reg] = value;
	}

	al->accessed = ktime_get();
	al_update(al);
}

/* Starts an I2C message or an SPI frame, if the chip is in a state to. */
static bool al_begin_access(struct al_chip *al)
{
	ktime_t now = ktime_get();

	al->addressed = false;
	al->position = 0;

	if (!al->running || al->in_reset || al->hung || emu_pin_is_low(&al->vio))
		return false;

	if (now < al->ready) {
		if (!al->ready_unknown)
			emu_violation(&al->model.node,
				      "access %lld us after enable, power or reset; it needs 500 us",
				      ktime_us_delta(now, al->ready - AL_START_NS));
		return false;
	}
	if (now < al->slow_ready)
		return false;

	al->addressed = true;
	al->accessed = now;

	return true;
}

/* I2C */

static bool al_i2c_start(struct emu_node *node, u8 address, u32 hz)
{
	struct al_chip *al = to_al_chip(node);

	if ((address != al->target.address && address != AL_BROADCAST) || !al_begin_access(al))
		return false;

	if (address == AL_BROADCAST)
		emu_violation(node, "use of the broadcast address");
	if (hz > AL_I2C_MAX_HZ)
		emu_violation(node, "I2C clock of %u Hz", hz);

	return true;
}

static bool al_i2c_write(struct emu_node *node, u8 byte)
{
	struct al_chip *al = to_al_chip(node);

	if (!al->addressed)
		return false;

	if (al->position++)
		al_write(al, al->pointer++, byte);
	else
		al->pointer = byte;

	return true;
}

static u8 al_i2c_read(struct emu_node *node)
{
	struct al_chip *al = to_al_chip(node);

	return al->addressed ? al_read(al, al->pointer++) : 0xff;
}

const struct emu_i2c_ops al_i2c_ops = {
	.start = al_i2c_start,
	.write = al_i2c_write,
	.read = al_i2c_read,
};

/* SPI */

static bool al_spi_is_write(struct emu_node *node, u8 first)
{
	return first & BIT(to_al_chip(node)->option[AL_SPI_WRITE_BIT_7] ? 7 : 0);
}

static void al_spi_select(struct emu_node *node)
{
	al_begin_access(to_al_chip(node));
}

static u8 al_spi_send(struct emu_node *node)
{
	struct al_chip *al = to_al_chip(node);
	u8 previous = al->spi_answer;

	if (!al->addressed || al->position != 1)
		return 0x00;

	al->spi_answer = al->spi_write ? 0x00 : al_read(al, al->pointer);
	if (al->no_miso)
		return 0x00;

	return al->option[AL_SPI_READ_LATE] ? previous : al->spi_answer;
}

static void al_spi_receive(struct emu_node *node, u8 byte)
{
	struct al_chip *al = to_al_chip(node);

	if (!al->addressed)
		return;

	switch (al->position++) {
	case 0:
		al->pointer = al->option[AL_SPI_WRITE_BIT_7] ? byte & 0x7f : byte >> 1;
		al->spi_write = al_spi_is_write(node, byte);
		break;
	case 1:
		if (al->spi_write)
			al_write(al, al->pointer, byte);
		break;
	}
}

static void al_spi_check_time(struct emu_node *node, const char *what, u64 ns, u32 min_ns)
{
	if (ns < min_ns)
		emu_violation(node, "chip select %s of %llu ns; it needs %u ns", what, ns, min_ns);
}

static void al_spi_deselect(struct emu_node *node, const struct emu_spi_frame *frame)
{
	u32 period_ns = NSEC_PER_SEC / frame->min_hz;

	if (!to_al_chip(node)->addressed || frame->aborted)
		return;

	if (frame->mode & (SPI_MODE_X_MASK | SPI_CS_HIGH | SPI_LSB_FIRST))
		emu_violation(node, "SPI mode %#x", frame->mode);
	if (frame->max_hz > AL_SPI_MAX_HZ)
		emu_violation(node, "SPI clock of %u Hz", frame->max_hz);
	if (frame->bytes != 2)
		emu_violation(node, "SPI frame of %u bits", frame->bytes * BITS_PER_BYTE);

	al_spi_check_time(node, "setup", frame->setup_ns, AL_SPI_CS_NS);
	/* The timing table asks for 250 ns and the prose for a clock period. */
	al_spi_check_time(node, "hold", frame->hold_ns, max_t(u32, AL_SPI_CS_NS, period_ns));
	al_spi_check_time(node, "idle time", frame->idle_ns, AL_SPI_CS_NS);
}

const struct emu_spi_ops al_spi_ops = {
	.is_write = al_spi_is_write,
	.select = al_spi_select,
	.send = al_spi_send,
	.receive = al_spi_receive,
	.deselect = al_spi_deselect,
};
