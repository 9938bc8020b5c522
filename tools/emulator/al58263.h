/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the parts of the AL58263 model share. One node is a whole chain, whose
 * chip 0 is nearest the host.
 */
#ifndef LEDARRAY_EMULATOR_AL58263_H
#define LEDARRAY_EMULATOR_AL58263_H

#include <linux/bits.h>

#include "emulator.h"

#define CHAIN_OUTPUTS		16
/* In read-back, a chip's shift register holds its command and every output's value. */
#define CHAIN_READ_WORDS	(CHAIN_OUTPUTS + 1)
/* With LAT high, this many clocks make the chips count pulses on DI. */
#define CHAIN_DETECT_CLOCKS	14

#define CHAIN_CMD_MODE1		BIT(15)
#define CHAIN_CMD_NO_REXT_GUARD	BIT(14)
#define CHAIN_CMD_INTERNAL_GCK	BIT(13)
#define CHAIN_CMD_COUNTER_RESET	BIT(11)
#define CHAIN_CMD_HC		BIT(9)
#define CHAIN_CMD_DA		GENMASK(8, 4)
#define CHAIN_CMD_WATCHDOG	BIT(0)

enum chain_mode { CHAIN_NORMAL, CHAIN_SLEEP, CHAIN_READ_BACK, CHAIN_DETECTION };
enum chain_led_fault { CHAIN_OPEN, CHAIN_SHORT, CHAIN_GROUND, CHAIN_LED_FAULTS };
enum chain_rext { CHAIN_REXT_OK, CHAIN_REXT_OPEN, CHAIN_REXT_SHORT };

/* By their numbers of DI pulses */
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
 * struct chain_chip - one chip
 * @mode: what it is doing
 * @command: its command latch
 * @shift: its shift register from DI on; valid from chain_unpack() to chain_pack()
 * @temporary: what data latches have stored, by output
 * @image: what the last global latch loaded
 * @latches: data latches since then
 * @missed_clocks: those of the current LAT pulse that came before a reset
 * @woke: when it last woke from sleep, or 0
 * @broken: masks of the outputs with each fault
 * @rext: the condition of its resistor
 * @hot: it is hot enough for the warning
 */
struct chain_chip {
	enum chain_mode mode;
	u16 command;
	u16 shift[CHAIN_READ_WORDS];
	u16 temporary[CHAIN_OUTPUTS];
	u16 image[CHAIN_OUTPUTS];
	unsigned int latches;
	unsigned int missed_clocks;
	s64 woke;
	u16 broken[CHAIN_LED_FAULTS];
	enum chain_rext rext;
	bool hot;
};

/**
 * struct chain_run - the shift registers of chips that are wired together
 * @ring: their contents, as of @bits clocks ago
 * @words: the length of @ring
 * @oldest: the word of @ring that is on its way out
 * @incoming: the bits of those clocks
 * @bits: 0 to 15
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
 * @count: how many
 * @rext_ohms: the resistor of each
 * @supply: switches VDD
 * @vin_mv: VDD while @supply is high
 * @powered: the chips are running
 * @gck: GCK
 * @gck_changed: when it last started or stopped
 * @detect_late: a detection's first bit needs a clock
 * @detect_keeps_pointer: a detection's strobe does not move on to the next output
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
 * @out_of_step: no driver can know what the chips make of the next LAT pulse
 * @reported: the timing rules found broken since LAT last fell
 * @brownout_in: rising edges of DCK until a reset, or 0
 * @brownout_chip: of this chip, or of all if negative
 *
 * Times are those of emu_time_ns().
 */
struct chain {
	struct emu_model model;
	struct chain_chip *chips;
	unsigned int count;
	u32 rext_ohms;
	struct emu_pin supply;
	int vin_mv;
	bool powered;
	struct emu_clock_pin gck;
	s64 gck_changed;
	bool detect_late;
	bool detect_keeps_pointer;
	unsigned int resets;
	bool overload_reported;
	struct {
		u64 clocks;
		u64 spi_clocks;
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

/* al58263-shift.c */
void chain_shift(struct chain *chain, bool bit);
bool chain_top_bit(const struct chain *chain);
void chain_unpack(struct chain *chain);
void chain_pack(struct chain *chain);

/* al58263-chips.c */
void chain_update_outputs(struct chain *chain);
void chain_reset(struct chain *chain, int position);
void chain_execute(struct chain *chain, s64 now);

/* al58263-pins.c */
void chain_drive_do(struct chain *chain);
int chain_wire_serial(struct chain *chain);

#endif
