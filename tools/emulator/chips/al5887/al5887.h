/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the parts of the AL5887Q and AL58818Q model share.
 *
 * The AL58818Q has the register map of the AL5887Q with six of its twelve RGB
 * modules. A "slot" is an output's position in that common map, and a "channel"
 * its OUTn number.
 */
#ifndef LEDARRAY_EMULATOR_AL5887_H
#define LEDARRAY_EMULATOR_AL5887_H

#include <linux/bits.h>
#include <linux/hrtimer.h>
#include <linux/limits.h>

#include "chips/leds.h"
#include "emulator.h"

#define AL_CONFIG0		0x00
#define   AL_CHIP_EN		BIT(6)
#define AL_CONFIG1		0x01
#define   AL_PHASE_SHIFT	BIT(7)
#define   AL_LOG_SCALE		BIT(5)
#define   AL_POWER_SAVE		BIT(4)
#define   AL_CONFIG1_ONES	BIT(3)
#define   AL_DITHER		BIT(2)
#define   AL_MAX_CURRENT	BIT(1)
#define   AL_GLOBAL_OFF		BIT(0)
#define AL_BANK_ENABLE		0x02
#define AL_BANK_BRIGHTNESS	0x04
#define AL_BANK_COLOR		0x05
#define AL_BRIGHTNESS		0x08
#define AL_COLOR		0x14
#define AL_RESET		0x38
#define AL_FLAG			0x65
#define   AL_FLAG_POR		BIT(4)
#define   AL_FLAG_PRE_UVLO	BIT(3)
#define   AL_FLAG_PRE_OTP	BIT(2)
#define   AL_FLAG_SHORT		BIT(1)
#define   AL_FLAG_OPEN		BIT(0)
#define AL_DIMMING		0x66
#define AL_FAULT_WAIT		0x67
#define AL_MASK_CLR		0x68
#define   AL_MASK_SHIFT		2	/* each mask is its flag's bit, shifted by this */
#define   AL_CLR_FAULT		BIT(1)
#define   AL_CLR_POR		BIT(0)
#define AL_REGISTERS		0x80

#define AL_MODULES		12
#define AL_SLOTS		(3 * AL_MODULES)
#define AL_SLOT_BYTES		5

/* The start-up time. The data sheet gives it for EN; it is assumed for power and resets. */
#define AL_START_NS		(500 * NSEC_PER_USEC)

enum al_led_fault { AL_OPEN, AL_SHORT, AL_LED_FAULTS };

/**
 * struct al_fault_registers - where the chip keeps one kind of LED fault
 * @flag: its bit in FLAG
 * @mask: the registers that mask it, with a bit for each slot
 * @status: the first of those that report it
 */
struct al_fault_registers {
	u8 flag;
	u8 mask[AL_SLOT_BYTES];
	u8 status;
};

enum al_option {
	AL_MASK_HIDES_FLAG,
	AL_SELF_CLEARING,
	AL_THERMAL_KEEPS_ENABLE,
	AL_POWER_SAVE_WHEN_DARK,
	AL_COLORS_IN_BLOCKS,
	AL_FIRST_SIX_MODULES,
	AL_DIMMING_PLAIN,
	AL_SLOW_RESET,
	AL_DETECT_NEEDS_DUTY,
	AL_SPI_WRITE_BIT_7,
	AL_SPI_READ_LATE,
	AL_OPTIONS
};

enum al_thermal {
	AL_THERMAL_OK,
	AL_THERMAL_TRIPPED,	/* until CLR_FAULT on a cool chip */
	AL_THERMAL_CLEARED,	/* until Chip_EN is written */
};

/**
 * struct al_variant - what differs between the chips
 * @modules: the RGB modules that exist
 * @open_mask_ones: the open masks' reserved bits must be set
 * @otp_c: the temperature of thermal shutdown
 */
struct al_variant {
	unsigned long modules;
	bool open_mask_ones;
	int otp_c;
};

/**
 * struct al_register - how an address behaves; all zero if it is reserved
 * @readable: it may be read
 * @writable: it may be written
 * @bits: the bits that are free to take either value
 * @ones: the other bits, as they must be written
 * @reset: its value after a reset
 */
struct al_register {
	bool readable;
	bool writable;
	u8 bits;
	u8 ones;
	u8 reset;
};

/**
 * struct al_chip - one chip
 * @model: the common part
 * @variant: which chip it is
 * @modules: the RGB modules that it has, under the options in force
 * @map: its registers
 * @slot: the slot of each channel
 * @rset_ohms: the resistor on IREF
 * @short_mv: an output that is less than this below VIN is shorted
 * @no_miso: SDO is not connected
 * @target: its place on the bus
 * @supply: switches VIN
 * @vio: switches Vio
 * @enable: EN
 * @reset: RSTn
 * @fault: FAULT
 * @timer: runs al_update() when something is due
 * @option: the readings of the data sheet in force
 * @leds: its LEDs
 * @vin_mv: VIN while @supply is high
 * @uvlo: VIN is too low to run on
 * @vin_low: VIN is low enough for the warning
 * @warm: the die is hot enough for the warning
 * @hot: the die is hot enough for shutdown
 * @powered: the supply is on and above UVLO
 * @running: @powered, and EN is high
 * @in_reset: RSTn is low
 * @hung: the interface is stuck
 * @enable_fell: when a driver stopped a running chip with EN, or 0
 * @reset_fell: when RSTn went low on a running chip, or 0
 * @reset_injected: a test took RSTn low, so a short pulse is not the driver's fault
 * @ready: when the interface starts to answer
 * @slow_ready: the later time at which it answers under %AL_SLOW_RESET, or 0
 * @ready_unknown: a test caused the wait for @ready, so an early access is no violation
 * @reset_unknown: a test reset the chip, and the driver has not yet written CLR_POR
 * @accessed: when the interface was last used
 * @resets: how often the registers were reset
 * @regs: their values
 * @thermal: progress through a thermal shutdown
 * @led_fault_since: since when each LED fault has been visible, or 0
 * @vin_low_since: since when @vin_low has been set, or 0
 * @warm_since: since when @warm has been set, or 0
 * @due: the next time that al_update() must run
 * @unmasked_reported: the violation for unset reserved bits in the open masks has been
 *	logged
 * @overload_reported: the excess current has been reported
 * @addressed: the chip is taking part in the current message or frame
 * @position: bytes received in that message or frame so far
 * @pointer: the register that the next byte is for
 * @spi_write: the SPI frame is a write
 * @spi_answer: what the last frame read, for %AL_SPI_READ_LATE
 */
struct al_chip {
	struct emu_model model;
	const struct al_variant *variant;
	unsigned long modules;
	struct al_register map[U8_MAX + 1];
	u8 slot[AL_SLOTS];
	u32 rset_ohms;
	int short_mv;
	bool no_miso;
	struct emu_target target;
	struct emu_pin supply;
	struct emu_pin vio;
	struct emu_pin enable;
	struct emu_pin reset;
	struct emu_pin fault;
	struct hrtimer timer;

	bool option[AL_OPTIONS];
	struct emu_leds leds;
	int vin_mv;
	bool uvlo;
	bool vin_low;
	bool warm;
	bool hot;

	bool powered;
	bool running;
	bool in_reset;
	bool hung;
	ktime_t enable_fell;
	ktime_t reset_fell;
	bool reset_injected;
	ktime_t ready;
	ktime_t slow_ready;
	bool ready_unknown;
	bool reset_unknown;
	ktime_t accessed;
	unsigned int resets;

	u8 regs[AL_REGISTERS];
	enum al_thermal thermal;
	ktime_t led_fault_since[AL_LED_FAULTS][AL_SLOTS];
	ktime_t vin_low_since;
	ktime_t warm_since;
	ktime_t due;
	bool unmasked_reported;
	bool overload_reported;

	bool addressed;
	unsigned int position;
	u8 pointer;
	bool spi_write;
	u8 spi_answer;
};

static inline struct al_chip *to_al_chip(struct emu_node *node)
{
	return container_of(node, struct al_chip, model.node);
}

/* map.c */
extern const struct al_fault_registers al_led_faults[AL_LED_FAULTS];

unsigned int al_build_map(struct al_chip *al);

/* outputs.c */
u32 al_full_scale_ua(const struct al_chip *al);
bool al_in_bank(const struct al_chip *al, unsigned int module);
u8 al_color(const struct al_chip *al, unsigned int slot);
u8 al_brightness(const struct al_chip *al, unsigned int slot);
u32 al_duty_ppm(const struct al_chip *al, unsigned int slot);
void al_update_outputs(struct al_chip *al);
unsigned int al_fault_wait(const struct al_chip *al);
bool al_reached(struct al_chip *al, ktime_t now, ktime_t deadline);
bool al_persists(struct al_chip *al, ktime_t now, bool cause, ktime_t *since, u32 wait_ns);
void al_detect_led_faults(struct al_chip *al, ktime_t now, enum al_led_fault kind);
void al_clear_faults(struct al_chip *al);
void al_update_thermal(struct al_chip *al);
bool al_fault_asserted(const struct al_chip *al);

/* power.c */
void al_load_defaults(struct al_chip *al);
void al_reset(struct al_chip *al, u32 wait_ns);
void al_update(struct al_chip *al);
enum hrtimer_restart al_timer(struct hrtimer *timer);
void al_pins_changed(struct emu_node *node);

/* bus.c */
void al_write(struct al_chip *al, u8 reg, u8 value);
extern const struct emu_i2c_ops al_i2c_ops;
extern const struct emu_spi_ops al_spi_ops;

/* debugfs.c */
extern const struct emu_file al_files[];
extern const struct emu_command al_commands[];

#endif
