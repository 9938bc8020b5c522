/* SPDX-License-Identifier: GPL-2.0-only */
/* What the I2C and SPI controllers share. Models do not need it. */
#ifndef LEDARRAY_EMULATOR_BUS_H
#define LEDARRAY_EMULATOR_BUS_H

#include "emulator.h"

#define EMU_SPI_CHIP_SELECTS	4
#define EMU_MUX_SELECTS		3

/**
 * struct emu_bus - the start of a bus controller's state
 * @node: the node
 * @targets: the chips; fixed once the bus is registered
 * @log: a line for each transfer
 * @stats: the counters of the stats file
 * @dead: every transfer fails
 * @bypass: every transfer succeeds at once, and goes nowhere
 * @fail_in: transfers up to and including the one that fails, or 0
 * @fail_late: that one fails half way
 * @after_in: transfers to finish before @after runs, or 0
 * @after: the command that "after" has held back
 */
struct emu_bus {
	struct emu_node node;
	struct list_head targets;
	struct emu_log log;
	struct {
		u64 transfers;
		u64 writes;
		u64 reads;
		u64 bytes;
		u64 clocks;
		u64 write_clocks;
	} stats;
	bool dead;
	bool bypass;
	unsigned int fail_in;
	bool fail_late;
	unsigned int after_in;
	struct emu_call after;
};

/**
 * struct emu_transfer - an i2c_transfer() call or an SPI message under way
 * @start: when it began
 * @wire_ns: its wire time so far
 * @error: the error with which it is going to fail, or 0
 * @good_bytes: with @error, how many more data bytes get through first
 * @writes: it writes register data
 * @reads: it reads
 * @bytes: bytes on the wire so far
 * @clocks: clock periods so far
 */
struct emu_transfer {
	ktime_t start;
	u64 wire_ns;
	int error;
	unsigned int good_bytes;
	bool writes;
	bool reads;
	unsigned int bytes;
	unsigned int clocks;
};

/**
 * struct emu_mux - an I2C mux. The chips behind it are targets of its parent.
 * @node: the node, whose channels are its legs
 * @parent: the bus in front of it
 * @select: the bits of the number of the leg
 * @leg: the leg that is connected
 */
struct emu_mux {
	struct emu_node node;
	struct emu_node *parent;
	struct emu_pin select[EMU_MUX_SELECTS];
	u32 leg;
};

static inline struct emu_mux *to_emu_mux(struct emu_node *node)
{
	return container_of(node, struct emu_mux, node);
}

static inline struct emu_bus *to_emu_bus(struct emu_node *node)
{
	return container_of(node, struct emu_bus, node);
}

int emu_bus_init(struct emu_bus *bus);
struct emu_target *emu_bus_target(struct emu_bus *bus, u32 address);
int emu_bus_input(struct emu_node *node, struct emu_pin *pin, const char *property,
		  void (*changed)(struct emu_node *node));

bool emu_bus_i2c_start(struct emu_bus *bus, u8 address, u32 hz);
bool emu_bus_i2c_write(struct emu_bus *bus, u8 byte);
u8 emu_bus_i2c_read(struct emu_bus *bus);

void emu_bus_begin(struct emu_bus *bus, struct emu_transfer *t, unsigned int data_bytes);
void emu_bus_wait(struct emu_transfer *t, u64 ns);
void emu_bus_clock(struct emu_transfer *t, unsigned int clocks, u32 hz);
void emu_bus_end(struct emu_bus *bus, const struct emu_transfer *t, int status);

static inline bool emu_bus_fails_now(const struct emu_transfer *t)
{
	return t->error && !t->good_bytes;
}

extern const struct emu_file emu_bus_files[];

void emu_bus_show_stats(struct emu_node *node, struct seq_file *s);
void emu_bus_reset_stats(struct emu_node *node);
void emu_bus_show_log(struct emu_node *node, struct seq_file *s);
void emu_bus_reset_log(struct emu_node *node);

int emu_bus_dead(const struct emu_call *call);
int emu_bus_bypass(const struct emu_call *call);
int emu_bus_fail(const struct emu_call *call);
int emu_bus_fail_late(const struct emu_call *call);
int emu_bus_after(const struct emu_call *call);

#endif
