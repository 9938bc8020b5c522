// SPDX-License-Identifier: GPL-2.0-only
/* What all buses share: their chips, wire time, counters and injected failures. */
#include <linux/hrtimer.h>
#include <linux/math64.h>
#include <linux/sched.h>
#include <linux/sizes.h>
#include <linux/string.h>

#include "bus.h"

int emu_bus_init(struct emu_bus *bus)
{
	INIT_LIST_HEAD(&bus->targets);

	return emu_log_init(bus->node.board->dev, &bus->log, SZ_2M);
}

struct emu_target *emu_bus_target(struct emu_bus *bus, u32 address)
{
	struct emu_target *target;

	list_for_each_entry(target, &bus->targets, list)
		if (target->address == address)
			return target;

	return NULL;
}

/* Wires a line that a bus cannot do without, and pulls it up. */
int emu_bus_input(struct emu_node *node, struct emu_pin *pin, const char *property,
		  void (*changed)(struct emu_node *node))
{
	if (!of_property_present(node->np, property))
		return emu_bad_property(node, property);

	return emu_pin_input(node, pin, property, EMU_PULL_UP, changed);
}

/* How many addresses @bus offers this chip; 0 if it is not a bus that the chip can be on */
static u32 emu_bus_addresses(const struct emu_node *bus, const struct emu_target *target)
{
	const struct emu_type *type = bus ? bus->type : NULL;

	if (target->i2c && (type == &emu_i2c_type || type == &emu_i2c_wires_type))
		return 128;
	if (target->spi && type == &emu_spi_type)
		return EMU_SPI_CHIP_SELECTS;

	return target->spi && type == &emu_spi_wires_type;
}

/* Two chips can have one address only if both are behind a mux, and not on the same leg. */
static bool emu_bus_address_is_taken(struct emu_bus *bus, const struct emu_target *new)
{
	struct emu_target *old;

	list_for_each_entry(old, &bus->targets, list)
		if (old->address == new->address &&
		    (!old->mux || !new->mux || (old->mux == new->mux && old->leg == new->leg)))
			return true;

	return false;
}

/* Puts a chip where its ledarray,bus, ledarray,address and ledarray,leg say. */
int emu_bus_attach(struct emu_node *node, struct emu_target *target)
{
	struct device_node *np __free(device_node) = of_parse_phandle(node->np, "ledarray,bus", 0);
	struct emu_node *bus = emu_find_node(node->board, np);
	u32 addresses;

	if (bus && bus->type == &emu_mux_type) {
		if (of_property_read_u32(node->np, "ledarray,leg", &target->leg) ||
		    target->leg >= bus->channels)
			return emu_bad_property(node, "ledarray,leg");

		target->mux = to_emu_mux(bus);
		bus = target->mux->parent;
	}

	addresses = emu_bus_addresses(bus, target);
	if (!addresses)
		return emu_bad_property(node, "ledarray,bus");

	if (of_property_read_u32(node->np, "ledarray,address", &target->address) ||
	    target->address >= addresses || emu_bus_address_is_taken(to_emu_bus(bus), target))
		return emu_bad_property(node, "ledarray,address");

	target->node = node;
	list_add_tail(&target->list, &to_emu_bus(bus)->targets);

	return 0;
}

static bool emu_target_is_connected(const struct emu_target *target)
{
	return !target->mux || target->mux->leg == target->leg;
}

/* Gives an I2C address to every chip, and returns whether any acknowledges it. */
bool emu_bus_i2c_start(struct emu_bus *bus, u8 address, u32 hz)
{
	struct emu_target *target;
	bool ack = false;

	list_for_each_entry(target, &bus->targets, list) {
		target->selected = emu_target_is_connected(target) &&
				   target->i2c->start(target->node, address, hz);
		ack |= target->selected;
	}

	return ack;
}

bool emu_bus_i2c_write(struct emu_bus *bus, u8 byte)
{
	struct emu_target *target;
	bool ack = false;

	list_for_each_entry(target, &bus->targets, list)
		if (target->selected && emu_target_is_connected(target))
			ack |= target->i2c->write(target->node, byte);

	return ack;
}

/* SDA is open drain: of several chips that answer, any can pull a bit low. */
u8 emu_bus_i2c_read(struct emu_bus *bus)
{
	struct emu_target *target;
	u8 byte = 0xff;

	list_for_each_entry(target, &bus->targets, list)
		if (target->selected && emu_target_is_connected(target))
			byte &= target->i2c->read(target->node);

	return byte;
}

/* Starts a transfer, and decides whether and where it will fail. */
void emu_bus_begin(struct emu_bus *bus, struct emu_transfer *t, unsigned int data_bytes)
{
	bool chosen = bus->fail_in && !--bus->fail_in;

	*t = (struct emu_transfer){ .start = ktime_get() };

	if (bus->node.board->suspended) {
		emu_violation(&bus->node, "transfer while the controller is suspended");
		t->error = -ESHUTDOWN;
	} else if (bus->dead) {
		t->error = -EIO;
	} else if (chosen) {
		t->error = -EIO;
		t->good_bytes = bus->fail_late ? data_bytes / 2 : 0;
	}
}

/* Sleeps. The deadline counts from the start, so that late wake-ups do not add up. */
void emu_bus_wait(struct emu_transfer *t, u64 ns)
{
	ktime_t deadline;

	if (!ns)
		return;

	t->wire_ns += ns;
	deadline = ktime_add_ns(t->start, t->wire_ns);
	while (ktime_before(ktime_get(), deadline)) {
		set_current_state(TASK_UNINTERRUPTIBLE);
		schedule_hrtimeout(&deadline, HRTIMER_MODE_ABS);
	}
}

/* Sleeps. */
void emu_bus_clock(struct emu_transfer *t, unsigned int clocks, u32 hz)
{
	t->clocks += clocks;
	emu_bus_wait(t, div_u64((u64)clocks * NSEC_PER_SEC, hz));
}

/* Finishes a transfer, and the log line that the caller has begun for it. */
void emu_bus_end(struct emu_bus *bus, const struct emu_transfer *t, int status)
{
	emu_log_printf(&bus->log, "%s\n", status ? " nak" : "");

	bus->stats.transfers++;
	bus->stats.writes += t->writes;
	bus->stats.reads += t->reads;
	bus->stats.bytes += t->bytes;
	bus->stats.clocks += t->clocks;
	if (t->writes)
		bus->stats.write_clocks += t->clocks;

	if (bus->after_in && !--bus->after_in)
		emu_inject(&bus->after);
}

void emu_bus_show_stats(struct emu_node *node, struct seq_file *s)
{
	struct emu_bus *bus = to_emu_bus(node);

	seq_printf(s, "transfers %llu\n", bus->stats.transfers);
	seq_printf(s, "writes %llu\n", bus->stats.writes);
	seq_printf(s, "reads %llu\n", bus->stats.reads);
	seq_printf(s, "bytes %llu\n", bus->stats.bytes);
	seq_printf(s, "clocks %llu\n", bus->stats.clocks);
	seq_printf(s, "write_clocks %llu\n", bus->stats.write_clocks);
	seq_printf(s, "pending %d\n", bus->fail_in || bus->after_in);
}

void emu_bus_reset_stats(struct emu_node *node)
{
	struct emu_bus *bus = to_emu_bus(node);

	memset(&bus->stats, 0, sizeof(bus->stats));
}

void emu_bus_show_log(struct emu_node *node, struct seq_file *s)
{
	emu_log_show(&to_emu_bus(node)->log, s);
}

void emu_bus_reset_log(struct emu_node *node)
{
	emu_log_clear(&to_emu_bus(node)->log);
}

const struct emu_file emu_bus_files[] = {
	{ "stats", emu_bus_show_stats, emu_bus_reset_stats },
	{ "log", emu_bus_show_log, emu_bus_reset_log },
	{ }
};

int emu_bus_dead(const struct emu_call *call)
{
	to_emu_bus(call->node)->dead = call->arg[0];

	return 0;
}

int emu_bus_bypass(const struct emu_call *call)
{
	WRITE_ONCE(to_emu_bus(call->node)->bypass, call->arg[0]);

	return 0;
}

static int emu_bus_plan_failure(const struct emu_call *call, bool late)
{
	struct emu_bus *bus = to_emu_bus(call->node);

	bus->fail_in = call->arg[0];
	bus->fail_late = late;

	return 0;
}

int emu_bus_fail(const struct emu_call *call)
{
	return emu_bus_plan_failure(call, false);
}

int emu_bus_fail_late(const struct emu_call *call)
{
	return emu_bus_plan_failure(call, true);
}

int emu_bus_after(const struct emu_call *call)
{
	struct emu_bus *bus = to_emu_bus(call->node);
	struct emu_call later;

	if (!call->arg[0]) {
		if (*call->rest)
			return -EINVAL;
		bus->after_in = 0;
		return 0;
	}

	/* The text is freed before the command runs, so refuse one that keeps unparsed text. */
	if (emu_parse_with_node(bus->node.board, call->rest, &later) || later.rest)
		return -EINVAL;

	bus->after = later;
	bus->after_in = call->arg[0];

	return 0;
}
