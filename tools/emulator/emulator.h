/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the parts of the emulated board share.
 *
 * One spinlock guards the whole board, because an event on one part reaches
 * others at once: a bus write moves a fault line that other chips share.
 * Callbacks run with it held and helpers expect it, except for those that set
 * a node up and those that say they sleep.
 */
#ifndef LEDARRAY_EMULATOR_H
#define LEDARRAY_EMULATOR_H

#include <linux/cleanup.h>
#include <linux/container_of.h>
#include <linux/device.h>
#include <linux/hrtimer.h>
#include <linux/ktime.h>
#include <linux/list.h>
#include <linux/of.h>
#include <linux/seq_file.h>
#include <linux/spinlock.h>
#include <linux/types.h>

struct emu_gpio;
struct emu_mux;
struct emu_node;

/* board/log.c */

/**
 * struct emu_log - a ring of text that forgets its oldest lines
 * @text: the ring
 * @size: its size, a power of two
 * @head: bytes added since the start; wraps into @text by a mask
 * @tail: bytes dropped since the start, likewise
 * @open: bytes before @head that belong to an unfinished line
 * @lost: lines ever dropped for lack of room
 */
struct emu_log {
	char *text;
	size_t size;
	size_t head;
	size_t tail;
	size_t open;
	unsigned long lost;
};

int emu_log_init(struct device *dev, struct emu_log *log, size_t size);
__printf(2, 3) void emu_log_printf(struct emu_log *log, const char *fmt, ...);
void emu_log_show(const struct emu_log *log, struct seq_file *s);
void emu_log_clear(struct emu_log *log);
__printf(2, 3) void emu_violation(struct emu_node *node, const char *fmt, ...);

/* board/board.c */

/**
 * struct emu_board - the platform device
 * @dev: owner of every resource
 * @nodes: the children, in the order they were created; fixed after probe
 * @lock: guards what follows, and the state of every node
 * @violations: what drivers did wrong
 * @injecting: a test's command is running; emu_violation() then records nothing
 * @suspended: the buses are down for system sleep
 */
struct emu_board {
	struct device *dev;
	struct list_head nodes;
	spinlock_t lock; /* see above */
	struct emu_log violations;
	bool injecting;
	bool suspended;
};

/**
 * struct emu_type - a kind of child node
 * @compatible: its device-tree name
 * @size: size of its state, which must begin with a &struct emu_node
 * @data: for the type's own use
 * @create: read the description and wire the node up; registers nothing yet
 * @start: optional; register with the kernel, once every node exists
 * @files: its debugfs files, ended by an empty entry
 * @commands: what its inject file takes, ended by an empty entry
 */
struct emu_type {
	const char *compatible;
	size_t size;
	const void *data;
	int (*create)(struct emu_node *node);
	int (*start)(struct emu_node *node);
	const struct emu_file *files;
	const struct emu_command *commands;
};

/**
 * struct emu_node - a controller or a chip model
 * @board: the board that it is on
 * @type: its kind
 * @list: entry in &emu_board.nodes
 * @np: its description; no reference is held, so for use during probe only
 * @name: the name of @np
 * @channels: how many outputs or lines it has
 */
struct emu_node {
	struct emu_board *board;
	const struct emu_type *type;
	struct list_head list;
	struct device_node *np;
	const char *name;
	unsigned int channels;
};

extern const struct emu_type emu_gpio_type, emu_i2c_type, emu_spi_type;
extern const struct emu_type emu_i2c_wires_type, emu_spi_wires_type, emu_mux_type;
extern const struct emu_type emu_clock_type, emu_pinctrl_type;
extern const struct emu_type emu_al5887_type, emu_al58818_type, emu_aw21036_type, emu_al58263_type;
extern const struct emu_type emu_can_type, emu_asl5xxx_type;

struct emu_node *emu_find_node(struct emu_board *board, const struct device_node *np);
struct emu_node *emu_find_phandle(struct emu_node *node, const char *property,
				  const struct emu_type *type);
int emu_bad_property(struct emu_node *node, const char *property);

/* board/debugfs.c */

/**
 * struct emu_file - a debugfs file of a node
 * @name: its name
 * @show: print it
 * @reset: optional; what any write does
 */
struct emu_file {
	const char *name;
	void (*show)(struct emu_node *node, struct seq_file *s);
	void (*reset)(struct emu_node *node);
};

enum emu_arg {
	EMU_ARG_NONE,
	EMU_ARG_BOOL,
	EMU_ARG_UP_DOWN,	/* "up" is 1, and "down" 0 */
	EMU_ARG_CHANNEL,	/* below &emu_node.channels */
	EMU_ARG_INT,
	EMU_ARG_UINT,
	EMU_ARG_OPTIONAL,	/* unsigned, or -1 if the line ends before it */
	EMU_ARG_HEX_BYTE,
	EMU_ARG_REST,		/* the rest of the line, unparsed */
};

#define EMU_MAX_ARGS 2

/**
 * struct emu_call - a parsed command, to run now or later
 * @node: the node that it is given to
 * @command: its entry in that node's table
 * @arg: the numeric arguments
 * @rest: an %EMU_ARG_REST argument; points into the parsed text
 */
struct emu_call {
	struct emu_node *node;
	const struct emu_command *command;
	int arg[EMU_MAX_ARGS];
	char *rest;
};

/**
 * struct emu_command - something that an inject file takes
 * @name: its first words
 * @run: carry it out
 * @args: the arguments that follow @name
 * @id: tells apart commands that share @run
 */
struct emu_command {
	const char *name;
	int (*run)(const struct emu_call *call);
	enum emu_arg args[EMU_MAX_ARGS];
	unsigned int id;
};

/* The command "option NAME 1|0", which switches a model to another reading of its data sheet */
#define EMU_OPTION(name, run, id) { "option " name, run, { EMU_ARG_BOOL }, id }

char *emu_next_word(char **text);
int emu_parse_with_node(struct emu_board *board, char *text, struct emu_call *call);
int emu_inject(const struct emu_call *call);
int emu_debugfs_init(struct emu_board *board);

/* board/time.c */

void emu_time_init(void);
s64 emu_time_ns(void);
bool emu_time_is_short(s64 ns, u32 min_ns);
bool emu_time_sees_runs(void);
u64 emu_time_run_ns(void);

/* board/clock.c */

/**
 * struct emu_clock_pin - a chip's clock input
 * @node: the chip
 * @list: entry among the clock's inputs
 * @changed: tells the chip that @hz changed
 * @hz: the rate, or 0 while no clock runs
 */
struct emu_clock_pin {
	struct emu_node *node;
	struct list_head list;
	void (*changed)(struct emu_node *node);
	u32 hz;
};

int emu_clock_input(struct emu_node *node, struct emu_clock_pin *pin, const char *property,
		    void (*changed)(struct emu_node *node));

/* board/pinctrl.c */

int emu_pinctrl_attach(struct emu_node *node, void (*changed)(struct emu_node *node, bool spi));

/* buses/gpio/lines.c */

/**
 * struct emu_pin - a chip's pin, which may be wired to a GPIO line
 * @node: the chip
 * @gpio: the controller, or NULL if the pin is not wired
 * @line: the line
 * @list: an input's entry among the line's listeners
 * @changed: tells an input's chip that the level changed
 * @sampled: tells an output's chip that the host reads the line
 * @sinking: an output is pulling low
 */
struct emu_pin {
	struct emu_node *node;
	struct emu_gpio *gpio;
	unsigned int line;
	struct list_head list;
	void (*changed)(struct emu_node *node);
	void (*sampled)(struct emu_node *node);
	bool sinking;
};

enum emu_pull { EMU_PULL_DOWN, EMU_PULL_UP };

int emu_pin_input(struct emu_node *node, struct emu_pin *pin, const char *property,
		  enum emu_pull pull, void (*changed)(struct emu_node *node));
int emu_pin_open_drain(struct emu_node *node, struct emu_pin *pin, const char *property);
int emu_pin_output(struct emu_node *node, struct emu_pin *pin, const char *property,
		   void (*sampled)(struct emu_node *node));
int emu_pin_mux(struct emu_node *node, const char *property, unsigned int index,
		const char *pinctrl);
bool emu_pin_is_low(const struct emu_pin *pin);
void emu_pin_sink(struct emu_pin *pin, bool sink);

/* buses/bus.c, buses/i2c/ and buses/spi/ */

/**
 * struct emu_i2c_ops - a chip's side of I2C
 * @start: every chip sees every address; return true to acknowledge it
 * @write: take a byte; return true to acknowledge it
 * @read: give a byte
 */
struct emu_i2c_ops {
	bool (*start)(struct emu_node *node, u8 address, u32 hz);
	bool (*write)(struct emu_node *node, u8 byte);
	u8 (*read)(struct emu_node *node);
};

/**
 * struct emu_spi_frame - one assertion of a chip select
 * @mode: the SPI_* mode bits
 * @bytes: its length
 * @min_hz: its slowest clock
 * @max_hz: its fastest clock
 * @setup_ns: from chip select to the first clock edge
 * @hold_ns: from the last clock edge to the release of chip select
 * @idle_ns: how long chip select then stays released
 * @aborted: an injected failure cut it short
 *
 * The times are the delays that the driver asked for. Time that merely passed does
 * not count, because a faster host would not spend it. There are two exceptions.
 * On a controller that cannot be asked for @idle_ns, that is the measured time
 * before the frame. On GPIO lines all three times are measured.
 */
struct emu_spi_frame {
	u32 mode;
	unsigned int bytes;
	u32 min_hz;
	u32 max_hz;
	u64 setup_ns;
	u64 hold_ns;
	u64 idle_ns;
	bool aborted;
};

/**
 * struct emu_spi_ops - a chip's side of SPI
 * @is_write: whether a frame that starts with this byte counts as a write
 * @select: a frame begins
 * @send: a byte begins; return what goes out on MISO
 * @receive: the byte is over; take what came in on MOSI
 * @deselect: the frame is over
 */
struct emu_spi_ops {
	bool (*is_write)(struct emu_node *node, u8 first);
	void (*select)(struct emu_node *node);
	u8 (*send)(struct emu_node *node);
	void (*receive)(struct emu_node *node, u8 byte);
	void (*deselect)(struct emu_node *node, const struct emu_spi_frame *frame);
};

/**
 * struct emu_target - a chip's place on a bus
 * @i2c: set by the chip if it can be on I2C
 * @spi: set by the chip if it can be on SPI
 * @node: the chip
 * @list: entry among the bus's targets
 * @address: I2C address or chip select
 * @mux: the I2C mux that it is behind, or NULL
 * @leg: on which leg
 * @selected: it acknowledged the current I2C message
 */
struct emu_target {
	const struct emu_i2c_ops *i2c;
	const struct emu_spi_ops *spi;
	struct emu_node *node;
	struct list_head list;
	u32 address;
	const struct emu_mux *mux;
	u32 leg;
	bool selected;
};

int emu_bus_attach(struct emu_node *node, struct emu_target *target);

/**
 * struct emu_spi_wire_ops - callbacks of an SPI chip that has no chip select, and sees edges
 * @begin: a transfer starts; idles_high is set in an SPI mode with CPOL
 * @drive: SCLK and MOSI took these levels at an emu_time_ns() that is already past
 * @sample: return the level that MISO had at such a time
 * @pause: a burst of edges is over: SCLK is low, and the board's lock will be dropped
 */
struct emu_spi_wire_ops {
	void (*begin)(struct emu_node *node, bool idles_high);
	void (*drive)(struct emu_node *node, s64 when, bool sclk, bool mosi);
	bool (*sample)(struct emu_node *node, s64 when);
	void (*pause)(struct emu_node *node);
};

/**
 * struct emu_spi_wire - such a chip's place on a bus, which it has to itself
 * @ops: set by the chip
 * @node: the chip
 */
struct emu_spi_wire {
	const struct emu_spi_wire_ops *ops;
	struct emu_node *node;
};

int emu_spi_attach_wire(struct emu_node *node, struct emu_spi_wire *wire);

/* chips/model.c */

/**
 * struct emu_output - what a person would see of one channel
 * @current_ua: the current while on
 * @duty_ppm: the share of the time it is on
 */
struct emu_output {
	u32 current_ua;
	u32 duty_ppm;
};

/**
 * struct emu_model - the start of every chip model's state
 * @node: the node
 * @outputs: one for each of &emu_node.channels
 * @history: every change of @outputs; 1 MiB, unless its size is set before
 *	emu_model_init()
 * @event_ns: the timestamp of the current event; see emu_model_begin_event()
 * @peak_ua: the highest current of any lit output so far
 */
struct emu_model {
	struct emu_node node;
	struct emu_output *outputs;
	struct emu_log history;
	u64 event_ns;
	u32 peak_ua;
};

int emu_model_init(struct emu_model *model, unsigned int channels);
int emu_model_init_timer(struct emu_model *model, struct hrtimer *timer,
			 enum hrtimer_restart (*function)(struct hrtimer *timer));
void emu_model_begin_event(struct emu_model *model);
void emu_model_set_output(struct emu_model *model, unsigned int channel, u32 current_ua,
			  u32 duty_ppm);

/* For the file and command tables of models */
void emu_model_show_outputs(struct emu_node *node, struct seq_file *s);
void emu_model_show_history(struct emu_node *node, struct seq_file *s);
void emu_model_reset_history(struct emu_node *node);
int emu_model_clear_peak(const struct emu_call *call);

#endif
