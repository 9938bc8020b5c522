// SPDX-License-Identifier: GPL-2.0-only
/* An I2C bus on two GPIO lines: turns the edges of a bit-banging host into the chips' bytes. */
#include <linux/math64.h>
#include <linux/minmax.h>

#include "buses/bus.h"

/* The clock of a byte's acknowledge, counted from 1 */
#define EMU_I2C_ACK_CLOCK	(BITS_PER_BYTE + 1)
/* With fail-late, the byte whose acknowledge is lost: the first after the register number */
#define EMU_I2C_LATE_BYTE	2

enum emu_i2c_phase {
	EMU_I2C_IDLE,
	EMU_I2C_ADDRESS,
	EMU_I2C_WRITE,
	EMU_I2C_READ,
	EMU_I2C_DONE,		/* a byte was not acknowledged; a start or stop must follow */
};

/**
 * struct emu_i2c_wires - the bus
 * @bus: the common part
 * @scl: the clock
 * @sda: the data line, which the chips also pull low
 * @scl_high: the level of @scl as last seen
 * @sda_high: the level of @sda as last seen
 * @t: the transfer under way, from a start to a stop
 * @refused: the chips left a byte of it unacknowledged
 * @address: the address of its latest message, or -1
 * @phase: what the current byte is
 * @written: the data bytes of this message so far
 * @clocks: the rising edges of the current byte so far
 * @first_rise: the emu_time_ns() of the first of those edges
 * @last_rise: the emu_time_ns() of the latest
 * @byte: the bits received so far, or all those being sent
 */
struct emu_i2c_wires {
	struct emu_bus bus;
	struct emu_pin scl;
	struct emu_pin sda;
	bool scl_high;
	bool sda_high;
	struct emu_transfer t;
	bool refused;
	int address;
	enum emu_i2c_phase phase;
	unsigned int written;
	unsigned int clocks;
	s64 first_rise;
	s64 last_rise;
	u8 byte;
};

static struct emu_i2c_wires *to_emu_i2c_wires(struct emu_node *node)
{
	return container_of(node, struct emu_i2c_wires, bus.node);
}

static void emu_i2c_wires_start(struct emu_i2c_wires *i2c)
{
	if (i2c->phase == EMU_I2C_IDLE) {
		emu_bus_begin(&i2c->bus, &i2c->t, 2 * EMU_I2C_LATE_BYTE);
		emu_log_printf(&i2c->bus.log, "%lld", ktime_to_ns(i2c->t.start));
		i2c->refused = false;
		i2c->address = -1;
		/* This start's clock. Repeated starts and the stop count by their SCL edge. */
		i2c->t.clocks = 1;
	}

	i2c->phase = EMU_I2C_ADDRESS;
	i2c->written = 0;
	i2c->clocks = 0;
}

static void emu_i2c_wires_stop(struct emu_i2c_wires *i2c)
{
	if (i2c->phase == EMU_I2C_IDLE)
		return;

	i2c->phase = EMU_I2C_IDLE;
	emu_bus_end(&i2c->bus, &i2c->t, i2c->refused);
}

/* Returns whether a chip acknowledges. */
static bool emu_i2c_wires_take_address(struct emu_i2c_wires *i2c)
{
	u64 ns = max_t(s64, i2c->last_rise - i2c->first_rise, BITS_PER_BYTE);
	u32 hz = div64_u64((u64)(BITS_PER_BYTE - 1) * NSEC_PER_SEC, ns);
	bool read = i2c->byte & 1;
	u8 address = i2c->byte >> 1;

	if (address != i2c->address)
		emu_log_printf(&i2c->bus.log, " %02x", address);
	emu_log_printf(&i2c->bus.log, " %c", read ? 'r' : 'w');
	i2c->address = address;
	i2c->t.reads |= read;

	/* "fail" refuses a data byte instead: i2c-algo-bit would just retry the address. */
	return !i2c->bus.dead && emu_bus_i2c_start(&i2c->bus, address, hz);
}

static bool emu_i2c_wires_take_data(struct emu_i2c_wires *i2c)
{
	struct emu_transfer *t = &i2c->t;

	emu_log_printf(&i2c->bus.log, " %02x", i2c->byte);
	/* The first byte written only picks the register. */
	t->writes |= ++i2c->written > 1;

	if (emu_bus_fails_now(t) || !emu_bus_i2c_write(&i2c->bus, i2c->byte))
		return false;

	return !t->error || --t->good_bytes;
}

static void emu_i2c_wires_end_byte(struct emu_i2c_wires *i2c)
{
	bool ack = false;

	i2c->t.bytes++;
	if (i2c->phase == EMU_I2C_READ) {
		emu_log_printf(&i2c->bus.log, " %02x", i2c->byte);
	} else {
		ack = i2c->phase == EMU_I2C_ADDRESS ? emu_i2c_wires_take_address(i2c) :
						      emu_i2c_wires_take_data(i2c);
		i2c->refused |= !ack;
	}

	emu_pin_sink(&i2c->sda, ack);
}

static void emu_i2c_wires_rise(struct emu_i2c_wires *i2c)
{
	i2c->t.clocks++;
	i2c->last_rise = emu_time_ns();
	if (!i2c->clocks++)
		i2c->first_rise = i2c->last_rise;

	if (i2c->clocks < EMU_I2C_ACK_CLOCK) {
		if (i2c->phase != EMU_I2C_READ)
			i2c->byte = i2c->byte << 1 | i2c->sda_high;
	} else if (i2c->sda_high) {
		i2c->phase = EMU_I2C_DONE;
	} else if (i2c->phase == EMU_I2C_ADDRESS) {
		i2c->phase = i2c->byte & 1 ? EMU_I2C_READ : EMU_I2C_WRITE;
	}
}

/* The chips change SDA only here, while SCL is low. */
static void emu_i2c_wires_fall(struct emu_i2c_wires *i2c)
{
	if (i2c->clocks == BITS_PER_BYTE) {
		emu_i2c_wires_end_byte(i2c);
		return;
	}

	if (i2c->clocks == EMU_I2C_ACK_CLOCK) {
		i2c->clocks = 0;
		if (i2c->phase == EMU_I2C_READ)
			i2c->byte = emu_bus_i2c_read(&i2c->bus);
	}

	emu_pin_sink(&i2c->sda, i2c->phase == EMU_I2C_READ && !(i2c->byte & (0x80 >> i2c->clocks)));
}

/* Re-entered when a chip changes SDA. SCL is low then, so that call only records the level. */
static void emu_i2c_wires_changed(struct emu_node *node)
{
	struct emu_i2c_wires *i2c = to_emu_i2c_wires(node);
	bool scl = !emu_pin_is_low(&i2c->scl), sda = !emu_pin_is_low(&i2c->sda);
	bool scl_changed = scl != i2c->scl_high, sda_changed = sda != i2c->sda_high;

	i2c->scl_high = scl;
	i2c->sda_high = sda;

	if (scl_changed && i2c->phase != EMU_I2C_IDLE) {
		if (scl)
			emu_i2c_wires_rise(i2c);
		else if (i2c->phase != EMU_I2C_DONE)
			emu_i2c_wires_fall(i2c);
	} else if (scl && !scl_changed && sda_changed) {
		if (sda)
			emu_i2c_wires_stop(i2c);
		else
			emu_i2c_wires_start(i2c);
	}
}

static int emu_i2c_wires_create(struct emu_node *node)
{
	struct emu_i2c_wires *i2c = to_emu_i2c_wires(node);
	int ret;

	ret = emu_bus_init(&i2c->bus);
	if (ret)
		return ret;

	ret = emu_bus_input(node, &i2c->scl, "ledarray,scl-line", emu_i2c_wires_changed);
	if (ret)
		return ret;

	ret = emu_bus_input(node, &i2c->sda, "ledarray,sda-line", emu_i2c_wires_changed);
	if (ret)
		return ret;

	i2c->scl_high = !emu_pin_is_low(&i2c->scl);
	i2c->sda_high = !emu_pin_is_low(&i2c->sda);

	return 0;
}

static const struct emu_command emu_i2c_wires_commands[] = {
	{ "dead", emu_bus_dead, { EMU_ARG_BOOL } },
	{ "fail", emu_bus_fail, { EMU_ARG_UINT } },
	{ "fail-late", emu_bus_fail_late, { EMU_ARG_UINT } },
	{ "after", emu_bus_after, { EMU_ARG_UINT, EMU_ARG_REST } },
	{ }
};

const struct emu_type emu_i2c_wires_type = {
	.compatible = "ledarray,emu-i2c-wires",
	.size = sizeof(struct emu_i2c_wires),
	.create = emu_i2c_wires_create,
	.files = emu_bus_files,
	.commands = emu_i2c_wires_commands,
};
