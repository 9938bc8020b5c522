/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the parts of the AL58263 model share. One node is a whole chain, whose
 * chip 0 is nearest the host.
 */
#ifndef LEDARRAY_EMULATOR_AL58263_H
#define LEDARRAY_EMULATOR_AL58263_H

#include <linux/bits.h>
#include <linux/hrtimer.h>

#include "chips/leds.h"
#include "emulator.h"

#define CHAIN_OUTPUTS		16
/* In read-back, a chip's shift register holds its command and every output's value. */
#define CHAIN_READ_WORDS	(CHAIN_OUTPUTS + 1)
/* With LAT high, this many clocks make the chips count pulses on DI. */
#define CHAIN_DETECT_CLOCKS	14
#define CHAIN_OSCILLATOR_HZ	1500000

#define CHAIN_CMD_MODE1		BIT(15)
#define CHAIN_CMD_NO_REXT_GUARD	BIT(14)
#define CHAIN_CMD_INTERNAL_GCK	BIT(13)
#define CHAIN_CMD_COUNTER_RESET	BIT(11)
#define CHAIN_CMD_MANUAL_SYNC	BIT(10)
#define CHAIN_CMD_HC		BIT(9)
#define CHAIN_CMD_DA		GENMASK(8, 4)
#define CHAIN_CMD_SHORT		GENMASK(3, 2)
#define CHAIN_CMD_WATCHDOG	BIT(0)

enum chain_mode { CHAIN_NORMAL, CHAIN_SLEEP, CHAIN_READ_BACK, CHAIN_DETECTION };
enum chain_drive { CHAIN_DRIVE_IMAGE, CHAIN_DRIVE_TEST, CHAIN_DRIVE_OFF };
enum chain_rext { CHAIN_REXT_OK, CHAIN_REXT_OPEN, CHAIN_REXT_SHORT };

enum chain_option {
	CHAIN_DETECT_LATE,
	CHAIN_DETECT_KEEPS_POINTER,
	CHAIN_READBACK_OUT15_FIRST,
	CHAIN_OPEN_READS_GROUNDED,
	CHAIN_LATCH_ONE_LONGER,
	CHAIN_READBACK_COMMAND_LAST,
	CHAIN_DETECT_STORES_DATA,
	CHAIN_SLEEP_IGNORED,
	CHAIN_COMMAND_RESETS_COUNT,
	CHAIN_OPTIONS
};

/* Each value is the number of DI pulses that asks for it. */
enum chain_detection {
	CHAIN_DETECT_OPEN = 2,
	CHAIN_DETECT_SHORT = 4,
	CHAIN_DETECT_GROUND = 6,
	CHAIN_DETECT_THERMAL = 8,
	CHAIN_DETECT_SMART = 10,
	CHAIN_GO_TO_SLEEP = 12,
	CHAIN_DETECT_REXT = 14,
};

/**
 * struct chain_strobe - what has happened since LAT rose
 * @clocks: rising edges of DCK
 * @pulses: rising edges of DI after %CHAIN_DETECT_CLOCKS of those
 */
struct chain_strobe {
	unsigned int clocks;
	unsigned int pulses;
};

/**
 * struct chain_pwm - a chip's grayscale counter
 * @hz: the clock that it counts, or 0 if it stands still
 * @ends: while it runs, when a period ends or ended
 * @edges_left: while it stands still, what is left of the period
 */
struct chain_pwm {
	u32 hz;
	s64 ends;
	unsigned int edges_left;
};

/**
 * struct chain_chip - one chip
 * @mode: what it is doing
 * @command: its command latch
 * @shift: its shift register from DI on; valid from chain_unpack() to chain_pack()
 * @temporary: what data latches have stored, by output
 * @next: what the last global latch loaded
 * @waiting: @next has yet to become @image
 * @image: the frame that it shows
 * @drive: whether a detection has taken the outputs over
 * @pwm: its grayscale counter
 * @latches: data latches since the last global latch
 * @missed_clocks: clocks of the current LAT pulse that came before this chip was reset
 * @woke: when it last woke from sleep, or 0
 * @grounded: the outputs that are shorted to ground
 * @rext: the condition of its resistor
 * @hot: it is hot enough for the warning
 */
struct chain_chip {
	enum chain_mode mode;
	u16 command;
	u16 shift[CHAIN_READ_WORDS];
	u16 temporary[CHAIN_OUTPUTS];
	u16 next[CHAIN_OUTPUTS];
	bool waiting;
	u16 image[CHAIN_OUTPUTS];
	enum chain_drive drive;
	struct chain_pwm pwm;
	unsigned int latches;
	unsigned int missed_clocks;
	s64 woke;
	u16 grounded;
	enum chain_rext rext;
	bool hot;
};

/**
 * struct chain_run - the shift registers of an unbroken run of chips
 * @ring: their contents, as they were @bits clocks ago
 * @words: the length of @ring
 * @oldest: the index in @ring of the word that is being shifted out
 * @incoming: the bits that those clocks shifted in
 * @bits: how many clocks that is, 0 to 15; the sixteenth moves @incoming into @ring
 */
struct chain_run {
	u16 *ring;
	unsigned int words;
	unsigned int oldest;
	u16 incoming;
	unsigned int bits;
};

/**
 * struct chain_input - an input, as the chips see it
 * @pin: its GPIO line
 * @high: its level
 * @changed: when it took that level
 */
struct chain_input {
	struct emu_pin pin;
	bool high;
	s64 changed;
};

/**
 * struct chain - the chain
 * @model: the common part
 * @chips: the chips
 * @count: the number of chips
 * @rext_ohms: the resistor of each
 * @leds: the LEDs of all
 * @supply: switches VDD
 * @vin_mv: VDD while @supply is high
 * @powered: the chips are running
 * @gck: GCK
 * @gck_changed: when it last started or stopped
 * @oscillator_hz: the internal GCK
 * @frame_due: when a waiting frame is next to show, or %S64_MAX
 * @timer: fires at @frame_due
 * @testing: a detection may be driving the outputs of some chip
 * @option: the readings of the data sheet in force
 * @resets: how often some chip was reset
 * @overload_reported: the excess current has been reported
 * @stats: the counters of the stats file
 * @cut: the first chip behind a broken wire, or @count
 * @near: the shift registers before @cut; its ring has room for all
 * @far: those from @cut on
 * @shifted_out: the bit that the last clock pushed off the end
 * @dck: DCK
 * @di: DI
 * @lat: LAT
 * @dout: DO
 * @wire: the SPI controller's side of DCK, DI and DO
 * @on_spi: that controller has DCK and DI
 * @mosi: the level that it gives DI
 * @dck_rose: when DCK last rose
 * @detect_ns: how long the detection that began when LAT fell takes, or 0
 * @strobe: the current LAT pulse
 * @out_of_step: after a reset or "interrupt", the next LAT pulse may be any length
 * @reported: the timing rules found broken since LAT last fell
 * @brownout_in: rising edges of DCK until a reset, or 0
 * @brownout_chip: the chip that is then reset, or all if negative
 *
 * Times are those of emu_time_ns().
 */
struct chain {
	struct emu_model model;
	struct chain_chip *chips;
	unsigned int count;
	u32 rext_ohms;
	struct emu_leds leds;
	struct emu_pin supply;
	int vin_mv;
	bool powered;
	struct emu_clock_pin gck;
	s64 gck_changed;
	u32 oscillator_hz;
	s64 frame_due;
	struct hrtimer timer;
	bool testing;
	bool option[CHAIN_OPTIONS];
	unsigned int resets;
	bool overload_reported;
	struct {
		u64 clocks;
		u64 spi_clocks;
		u64 min_period_ns;
		u64 latches;
		u64 frames;
		u64 short_frames;
		u64 commands;
		u64 read_backs;
		u64 detections;
		u64 counter_resets;
	} stats;

	unsigned int cut;
	struct chain_run near;
	struct chain_run far;
	bool shifted_out;

	struct chain_input dck;
	struct chain_input di;
	struct chain_input lat;
	struct emu_pin dout;
	struct emu_spi_wire wire;
	bool on_spi;
	bool mosi;
	s64 dck_rose;
	u32 detect_ns;
	struct chain_strobe strobe;
	bool out_of_step;
	unsigned long reported;
	unsigned int brownout_in;
	int brownout_chip;
};

static inline struct chain *to_chain(struct emu_node *node)
{
	return container_of(node, struct chain, model.node);
}

/* shift.c */
void chain_shift(struct chain *chain, bool bit);
bool chain_top_bit(const struct chain *chain);
void chain_unpack(struct chain *chain);
void chain_pack(struct chain *chain);

/* outputs.c */
void chain_update_outputs(struct chain *chain);
u16 chain_failed_outputs(const struct chain *chain, unsigned int n, enum chain_detection kind);
void chain_end_test(struct chain *chain);
void chain_show_next(struct chain_chip *chip);
void chain_restart_period(struct chain_chip *chip);
void chain_catch_up(struct chain *chain, s64 now);
void chain_schedule(struct chain *chain, s64 now);
enum hrtimer_restart chain_timer(struct hrtimer *timer);

/* chips.c */
void chain_reset(struct chain *chain, int position);
void chain_execute(struct chain *chain, s64 now);

/* pins.c */
void chain_drive_do(struct chain *chain);
void chain_supply_changed(struct emu_node *node);
int chain_wire_serial(struct chain *chain);

/* debugfs.c */
extern const struct emu_file chain_files[];
extern const struct emu_command chain_commands[];

#endif
