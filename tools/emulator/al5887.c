// SPDX-License-Identifier: GPL-2.0-only
/*
 * Model of the Diodes AL5887Q and AL58818Q, from their data sheets.
 *
 * The AL58818Q has the register map of the AL5887Q with six of its twelve RGB
 * modules. A "slot" below is an output's position in that common map, and a
 * "channel" its OUTn number.
 */
#include <linux/bitops.h>
#include <linux/hrtimer.h>
#include <linux/math.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/spi/spi.h>
#include <linux/string.h>

#include "emulator.h"
#include "leds.h"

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
#define   AL_MASK_SHIFT		2	/* the masks are in the order of the flags */
#define   AL_CLR_FAULT		BIT(1)
#define   AL_CLR_POR		BIT(0)
#define AL_REGISTERS		0x80

#define AL_MODULES		12
#define AL_SLOTS		(3 * AL_MODULES)
#define AL_SLOT_BYTES		5

#define AL_BROADCAST		0x1c
#define AL_I2C_MAX_HZ		400000
#define AL_SPI_MAX_HZ		4000000
#define AL_SPI_CS_NS		250
#define AL_SPI_WRITE		BIT(0)

#define AL_IREF_UV		700000
#define AL_RATED_UA		70000

/* Given for EN alone; assumed for every other way into initialization. */
#define AL_START_NS		(500 * NSEC_PER_USEC)
#define AL_EN_LOW_NS		(25 * NSEC_PER_MSEC)
#define AL_RSTN_INTERFACE_NS	(1 * NSEC_PER_MSEC)
#define AL_RSTN_FULL_NS		(20 * NSEC_PER_MSEC)
#define AL_POWER_SAVE_NS	(30 * NSEC_PER_MSEC)
#define AL_WARNING_NS		(33 * NSEC_PER_USEC)
/* A "PWM clock" of the fault wait is taken to be a period of the slowest PWM. */
#define AL_PWM_CLOCK_NS		(40 * NSEC_PER_USEC)

/* The default board: red LEDs on the chip's own supply */
#define AL_VIN_MV		3300
#define AL_VF_MV		2000

#define AL_OPEN_MV		200
#define AL_SHORT_MIN_MV		310
#define AL_SHORT_MV		620
#define AL_SHORT_MAX_MV		900

#define AL_UVLO_MV		2160
#define AL_PRE_UVLO_MV		2500
/* Given for UVLO; assumed for the warning. */
#define AL_HYSTERESIS_MV	200
#define AL_PRE_OTP_C		145
#define AL_PRE_OTP_RELEASE_C	125
#define AL_OTP_RELEASE_C	145

enum al_led_fault { AL_OPEN, AL_SHORT, AL_LED_FAULTS };

static const struct {
	u8 flag;
	u8 mask[AL_SLOT_BYTES];
	u8 status;
} al_led_faults[AL_LED_FAULTS] = {
	[AL_OPEN] = { AL_FLAG_OPEN, { 0x6a, 0x6b, 0x6c, 0x6d, 0x6e }, 0x76 },
	[AL_SHORT] = { AL_FLAG_SHORT, { 0x6f, 0x70, 0x71, 0x74, 0x75 }, 0x7b },
};

enum al_option {
	AL_MASK_HIDES_FLAG,
	AL_SELF_CLEARING,
	AL_THERMAL_KEEPS_ENABLE,
	AL_POWER_SAVE_WHEN_DARK,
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
 * @reset_injected: a test took RSTn low, so no driver can know when
 * @ready: when the interface starts to answer
 * @ready_unknown: no driver can know of @ready
 * @reset_unknown: the driver has yet to acknowledge a reset that it did not cause
 * @accessed: when the interface was last used
 * @resets: how often the registers were reset
 * @regs: their values
 * @thermal: progress through a thermal shutdown
 * @led_fault_since: since when each LED fault has been visible, or 0
 * @vin_low_since: the same for @vin_low
 * @warm_since: the same for @warm
 * @due: the next time that al_update() must run
 * @unmasked_reported: the unmet mask rule has been reported
 * @overload_reported: the excess current has been reported
 * @addressed: the chip is taking part in the current message or frame
 * @position: bytes written in it so far
 * @pointer: the register that the next byte is for
 * @spi_write: the SPI frame is a write
 */
struct al_chip {
	struct emu_model model;
	const struct al_variant *variant;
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
};

static struct al_chip *to_al_chip(struct emu_node *node)
{
	return container_of(node, struct al_chip, model.node);
}

/* The register map */

static void al_define(struct al_chip *al, u8 reg, u8 bits, u8 reset)
{
	al->map[reg].readable = true;
	al->map[reg].writable = true;
	al->map[reg].bits |= bits;
	al->map[reg].reset = reset;
}

static void al_define_slot(struct al_chip *al, unsigned int slot)
{
	al_define(al, AL_COLOR + slot, 0xff, 0x00);

	for (int kind = 0; kind < AL_LED_FAULTS; kind++) {
		al_define(al, al_led_faults[kind].mask[slot / 8], BIT(slot % 8), 0x00);
		al->map[al_led_faults[kind].status + slot / 8].readable = true;
	}
}

/* Returns the number of channels. */
static unsigned int al_build_map(struct al_chip *al)
{
	unsigned int module, channels = 0;

	al_define(al, AL_CONFIG0, AL_CHIP_EN, 0x00);
	al_define(al, AL_CONFIG1, AL_PHASE_SHIFT | AL_LOG_SCALE | AL_POWER_SAVE | AL_DITHER |
		  AL_MAX_CURRENT | AL_GLOBAL_OFF, 0xae);
	al->map[AL_CONFIG1].ones = AL_CONFIG1_ONES;
	al_define(al, AL_BANK_BRIGHTNESS, 0xff, 0xff);
	for (int i = 0; i < 3; i++)
		al_define(al, AL_BANK_COLOR + i, 0xff, 0x00);
	al->map[AL_RESET] = (struct al_register){ .writable = true, .ones = 0xff };
	al->map[AL_FLAG] = (struct al_register){ .readable = true, .reset = AL_FLAG_POR };
	al_define(al, AL_DIMMING, 0x3f, 0x00);
	al_define(al, AL_FAULT_WAIT, 0x03, 0x00);
	al_define(al, AL_MASK_CLR, 0x7f, 0x00);

	for_each_set_bit(module, &al->variant->modules, AL_MODULES) {
		al_define(al, AL_BANK_ENABLE + module / 8, BIT(module % 8), 0x00);
		al_define(al, AL_BRIGHTNESS + module, 0xff, 0xff);
		for (int i = 0; i < 3; i++) {
			al->slot[channels++] = 3 * module + i;
			al_define_slot(al, 3 * module + i);
		}
	}

	for (int i = 0; i < AL_SLOT_BYTES && al->variant->open_mask_ones; i++) {
		u8 reg = al_led_faults[AL_OPEN].mask[i];

		al_define(al, reg, 0x00, 0x00);
		al->map[reg].ones = ~al->map[reg].bits;
	}

	return channels;
}

/* Outputs */

static u32 al_full_scale_ua(const struct al_chip *al)
{
	unsigned int k = 21 + 3 * ((al->regs[AL_DIMMING] & 0x3f) ^ 0x20);
	unsigned int quarters = al->regs[AL_CONFIG1] & AL_MAX_CURRENT ? 4 : 3;

	return k * (AL_IREF_UV / 4) * quarters / al->rset_ohms;
}

static bool al_in_bank(const struct al_chip *al, unsigned int module)
{
	return al->regs[AL_BANK_ENABLE + module / 8] & BIT(module % 8);
}

static u8 al_color(const struct al_chip *al, unsigned int slot)
{
	return al->regs[al_in_bank(al, slot / 3) ? AL_BANK_COLOR + slot % 3 : AL_COLOR + slot];
}

static u8 al_brightness(const struct al_chip *al, unsigned int slot)
{
	return al->regs[al_in_bank(al, slot / 3) ? AL_BANK_BRIGHTNESS : AL_BRIGHTNESS + slot / 3];
}

/* The duty that the chip drives, whatever the state of the LED. */
static u32 al_duty_ppm(const struct al_chip *al, unsigned int slot)
{
	u64 product = al_color(al, slot) * al_brightness(al, slot);

	if (!al->running || al->thermal != AL_THERMAL_OK ||
	    !(al->regs[AL_CONFIG0] & AL_CHIP_EN) || al->regs[AL_CONFIG1] & AL_GLOBAL_OFF)
		return 0;

	return DIV_ROUND_CLOSEST_ULL(product * 1000000, 255 * 255);
}

static bool al_mask_rule_met(const struct al_chip *al)
{
	for (int i = 0; i < AL_SLOT_BYTES; i++) {
		u8 reg = al_led_faults[AL_OPEN].mask[i];

		if (al->map[reg].ones & ~al->regs[reg])
			return false;
	}

	return true;
}

static void al_update_outputs(struct al_chip *al)
{
	struct emu_node *node = &al->model.node;
	u32 current_ua = al_full_scale_ua(al);
	bool driving = false;
	bool unmasked, overload;

	emu_model_begin_event(&al->model);
	for (unsigned int channel = 0; channel < node->channels; channel++) {
		u32 duty_ppm = al_duty_ppm(al, al->slot[channel]);

		driving |= duty_ppm > 0;
		emu_model_set_output(&al->model, channel,
				     emu_led_current_ua(&al->leds, channel, current_ua), duty_ppm);
	}

	/* A surprise reset can undo the masks just before the driver lights an LED. */
	unmasked = driving && !al_mask_rule_met(al) && !al->reset_unknown;
	if (unmasked && !al->unmasked_reported)
		emu_violation(node, "lit before the open masks' reserved bits were set");
	al->unmasked_reported = unmasked;

	overload = driving && current_ua > AL_RATED_UA;
	if (overload && !al->overload_reported)
		emu_violation(node, "output at %u uA, above the rated %u uA", current_ua,
			      AL_RATED_UA);
	al->overload_reported = overload;
}

/* Faults */

static unsigned int al_fault_wait(const struct al_chip *al)
{
	return 8 * ((al->regs[AL_FAULT_WAIT] & 0x03) + 1);
}

static u8 al_masked_flags(const struct al_chip *al)
{
	return al->regs[AL_MASK_CLR] >> AL_MASK_SHIFT;
}

/* Whether @deadline has passed. If not, al_update() will run again by then. */
static bool al_reached(struct al_chip *al, ktime_t now, ktime_t deadline)
{
	if (now >= deadline)
		return true;

	al->due = min(al->due, deadline);

	return false;
}

/* Whether @cause has stood for @wait_ns. CLR_FAULT blinds the chip while it is set. */
static bool al_persists(struct al_chip *al, ktime_t now, bool cause, ktime_t *since, u32 wait_ns)
{
	if (!cause || !al->running || al->regs[AL_MASK_CLR] & AL_CLR_FAULT) {
		*since = 0;
		return false;
	}
	if (!*since)
		*since = now;

	return al_reached(al, now, ktime_add_ns(*since, wait_ns));
}

/* The reference for a short is VIN: the chip has no pin for the LEDs' supply. */
static bool al_comparator_trips(const struct al_chip *al, unsigned int channel,
				enum al_led_fault kind)
{
	int mv = emu_led_sink_mv(&al->leds, channel, al_full_scale_ua(al));

	return kind == AL_OPEN ? mv < AL_OPEN_MV : al->vin_mv - mv < al->short_mv;
}

static void al_detect_led_faults(struct al_chip *al, ktime_t now, enum al_led_fault kind)
{
	u32 wait_ns = al_fault_wait(al) * AL_PWM_CLOCK_NS;
	u8 flag = al_led_faults[kind].flag;

	for (unsigned int channel = 0; channel < al->model.node.channels; channel++) {
		unsigned int slot = al->slot[channel];
		bool masked = al->regs[al_led_faults[kind].mask[slot / 8]] & BIT(slot % 8) ||
			      al_masked_flags(al) & flag;
		bool seen = al_duty_ppm(al, slot) && al_comparator_trips(al, channel, kind) &&
			    !(masked && al->option[AL_MASK_HIDES_FLAG]);

		if (al_persists(al, now, seen, &al->led_fault_since[kind][channel], wait_ns)) {
			al->regs[al_led_faults[kind].status + slot / 8] |= BIT(slot % 8);
			al->regs[AL_FLAG] |= flag;
		}
	}
}

static void al_clear_faults(struct al_chip *al)
{
	al->regs[AL_FLAG] &= AL_FLAG_POR;
	for (int kind = 0; kind < AL_LED_FAULTS; kind++)
		memset(&al->regs[al_led_faults[kind].status], 0, AL_SLOT_BYTES);

	memset(al->led_fault_since, 0, sizeof(al->led_fault_since));
	al->vin_low_since = 0;
	al->warm_since = 0;
}

static void al_update_thermal(struct al_chip *al)
{
	if (al->running && al->hot)
		al->thermal = AL_THERMAL_TRIPPED;

	if (al->thermal == AL_THERMAL_TRIPPED && !al->option[AL_THERMAL_KEEPS_ENABLE])
		al->regs[AL_CONFIG0] &= ~AL_CHIP_EN;
}

static bool al_has_unmasked_channel(const struct al_chip *al, enum al_led_fault kind)
{
	for (int i = 0; i < AL_SLOT_BYTES; i++)
		if (al->regs[al_led_faults[kind].status + i] &
		    ~al->regs[al_led_faults[kind].mask[i]])
			return true;

	return false;
}

static bool al_fault_asserted(const struct al_chip *al)
{
	u8 flags = al->regs[AL_FLAG] & ~al_masked_flags(al);

	if (emu_pin_is_low(&al->supply) || emu_pin_is_low(&al->enable) || !al->vin_mv)
		return false;

	for (int kind = 0; kind < AL_LED_FAULTS; kind++)
		if (!al_has_unmasked_channel(al, kind))
			flags &= ~al_led_faults[kind].flag;

	return flags || al->uvlo || al->thermal == AL_THERMAL_TRIPPED;
}

/* Resets, and the passing of time */

static void al_load_defaults(struct al_chip *al)
{
	for (int reg = 0; reg < AL_REGISTERS; reg++)
		al->regs[reg] = al->map[reg].reset;

	al_clear_faults(al);
	al->thermal = AL_THERMAL_OK;
}

static void al_reset_interface(struct al_chip *al, u32 wait_ns)
{
	al->hung = false;
	al->addressed = false;
	al->pointer = 0;
	al->ready = ktime_add_ns(ktime_get(), wait_ns);
	al->ready_unknown = al->model.node.board->injecting;
}

static void al_reset(struct al_chip *al, u32 wait_ns)
{
	al_load_defaults(al);
	al_reset_interface(al, wait_ns);
	al->reset_unknown = al->model.node.board->injecting;
	al->reset_fell = 0;
	al->resets++;
}

/* Brings all that follows from the registers and the surroundings up to date. */
static void al_update(struct al_chip *al)
{
	ktime_t now = ktime_get();

	al->due = KTIME_MAX;

	if (al->reset_fell && al_reached(al, now, al->reset_fell + AL_RSTN_FULL_NS + 1))
		al_reset(al, 0);

	al_update_thermal(al);
	al_update_outputs(al);

	al_detect_led_faults(al, now, AL_OPEN);
	al_detect_led_faults(al, now, AL_SHORT);
	if (al_persists(al, now, al->vin_low, &al->vin_low_since, AL_WARNING_NS))
		al->regs[AL_FLAG] |= AL_FLAG_PRE_UVLO;
	if (al_persists(al, now, al->warm, &al->warm_since, AL_WARNING_NS))
		al->regs[AL_FLAG] |= AL_FLAG_PRE_OTP;

	emu_pin_sink(&al->fault, al_fault_asserted(al));

	if (al->due != KTIME_MAX)
		hrtimer_start(&al->timer, al->due, HRTIMER_MODE_ABS);
}

static enum hrtimer_restart al_timer(struct hrtimer *timer)
{
	struct al_chip *al = container_of(timer, struct al_chip, timer);

	scoped_guard(spinlock_irqsave, &al->model.node.board->lock)
		al_update(al);

	return HRTIMER_NORESTART;
}

static void al_follow_power(struct al_chip *al, ktime_t now)
{
	bool was_running = al->running;

	al->vin_low = al->vin_mv < AL_PRE_UVLO_MV + (al->vin_low ? AL_HYSTERESIS_MV : 0);
	al->uvlo = al->vin_mv < AL_UVLO_MV + (al->uvlo ? AL_HYSTERESIS_MV : 0);
	al->powered = !emu_pin_is_low(&al->supply) && !al->uvlo;
	al->running = al->powered && !emu_pin_is_low(&al->enable);

	if (al->running && !was_running) {
		if (al->enable_fell && now - al->enable_fell <= AL_EN_LOW_NS)
			emu_violation(&al->model.node, "EN low for %lld us; shutdown takes 25 ms",
				      ktime_us_delta(now, al->enable_fell));
		al_reset(al, AL_START_NS);
	} else if (was_running && !al->running) {
		al_load_defaults(al);
		al->addressed = false;
		al->reset_fell = 0;
		al->enable_fell = al->model.node.board->injecting ? 0 : now;
	}

	if (!al->powered)
		al->enable_fell = 0;
}

static void al_follow_reset(struct al_chip *al, ktime_t now)
{
	if (al->in_reset == emu_pin_is_low(&al->reset))
		return;

	al->in_reset = !al->in_reset;
	if (!al->running)
		return;

	if (al->in_reset) {
		al->addressed = false;
		al->reset_fell = now;
		al->reset_injected = al->model.node.board->injecting;
		return;
	}

	if (al->reset_fell && !al->reset_injected && now - al->reset_fell < AL_RSTN_INTERFACE_NS)
		emu_violation(&al->model.node, "RSTn low for %lld us; a reset takes 1 ms",
			      ktime_us_delta(now, al->reset_fell));
	else if (al->reset_fell && now - al->reset_fell > AL_RSTN_FULL_NS)
		al_reset(al, AL_START_NS);	/* the timer is late */
	else
		al_reset_interface(al, AL_START_NS);
	al->reset_fell = 0;
}

static void al_pins_changed(struct emu_node *node)
{
	struct al_chip *al = to_al_chip(node);
	ktime_t now = ktime_get();

	if (emu_pin_is_low(&al->vio))
		al->addressed = false;

	al_follow_power(al, now);
	al_follow_reset(al, now);
	al_update(al);
}

/* Register access */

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

static void al_write(struct al_chip *al, u8 reg, u8 value)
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
		/* A boot loader's reset is long over. */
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

	al->addressed = true;
	al->accessed = now;

	return true;
}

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

static const struct emu_i2c_ops al_i2c_ops = {
	.start = al_i2c_start,
	.write = al_i2c_write,
	.read = al_i2c_read,
};

static bool al_spi_is_write(u8 first)
{
	return first & AL_SPI_WRITE;
}

static void al_spi_select(struct emu_node *node)
{
	al_begin_access(to_al_chip(node));
}

static u8 al_spi_exchange(struct emu_node *node, u8 byte)
{
	struct al_chip *al = to_al_chip(node);
	u8 miso = 0x00;

	if (!al->addressed)
		return 0x00;

	switch (al->position++) {
	case 0:
		al->pointer = byte >> 1;
		al->spi_write = al_spi_is_write(byte);
		break;
	case 1:
		if (al->spi_write)
			al_write(al, al->pointer, byte);
		else
			miso = al_read(al, al->pointer);
		break;
	}

	return al->no_miso ? 0x00 : miso;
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

static const struct emu_spi_ops al_spi_ops = {
	.is_write = al_spi_is_write,
	.select = al_spi_select,
	.exchange = al_spi_exchange,
	.deselect = al_spi_deselect,
};

/* debugfs */

static bool al_saves_power(const struct al_chip *al)
{
	if (!(al->regs[AL_CONFIG1] & AL_POWER_SAVE) ||
	    ktime_get() - al->accessed <= AL_POWER_SAVE_NS)
		return false;

	for (unsigned int channel = 0; channel < al->model.node.channels; channel++) {
		unsigned int slot = al->slot[channel];

		if (al_duty_ppm(al, slot))
			return false;
		if (!al->option[AL_POWER_SAVE_WHEN_DARK] &&
		    (al_color(al, slot) || al_brightness(al, slot)))
			return false;
	}

	return true;
}

static const char *al_mode(const struct al_chip *al)
{
	bool enabled = al->regs[AL_CONFIG0] & AL_CHIP_EN;

	if (!al->powered)
		return "off";
	if (!al->running)
		return "shutdown";
	if (al->thermal == AL_THERMAL_TRIPPED || (al->thermal == AL_THERMAL_CLEARED && enabled))
		return "thermal-shutdown";
	if (!enabled)
		return "standby";

	return al_saves_power(al) ? "power-save" : "normal";
}

static void al_show_state(struct emu_node *node, struct seq_file *s)
{
	struct al_chip *al = to_al_chip(node);
	unsigned int module, bank_modules = 0;
	u8 config = al->regs[AL_CONFIG1];

	for_each_set_bit(module, &al->variant->modules, AL_MODULES)
		bank_modules += al_in_bank(al, module);

	seq_printf(s, "mode %s\n", al_mode(al));
	seq_printf(s, "peak_ua %u\n", al->model.peak_ua);
	seq_printf(s, "full_scale_ua %u\n", al_full_scale_ua(al));
	seq_printf(s, "log_scale %d\n", !!(config & AL_LOG_SCALE));
	seq_printf(s, "dither %d\n", !!(config & AL_DITHER));
	seq_printf(s, "phase_shift %d\n", !!(config & AL_PHASE_SHIFT));
	seq_printf(s, "fault_wait %u\n", al_fault_wait(al));
	seq_printf(s, "bank_modules %u\n", bank_modules);
	seq_printf(s, "fault_pin %d\n", al->fault.sinking);
	seq_printf(s, "resets %u\n", al->resets);
}

static void al_show_registers(struct emu_node *node, struct seq_file *s)
{
	struct al_chip *al = to_al_chip(node);

	for (int reg = 0; reg < AL_REGISTERS; reg++)
		if (al->map[reg].readable)
			seq_printf(s, "%02x %02x\n", reg, al->regs[reg]);
}

static int al_inject_led(const struct emu_call *call)
{
	struct al_chip *al = to_al_chip(call->node);
	int ret = emu_leds_inject(&al->leds, call);

	al_update(al);

	return ret;
}

static int al_inject_temperature(const struct emu_call *call)
{
	struct al_chip *al = to_al_chip(call->node);
	int degrees = call->arg[0];

	al->warm = degrees >= (al->warm ? AL_PRE_OTP_RELEASE_C : AL_PRE_OTP_C);
	al->hot = degrees >= (al->hot ? AL_OTP_RELEASE_C : al->variant->otp_c);
	al_update(al);

	return 0;
}

static int al_inject_vin(const struct emu_call *call)
{
	to_al_chip(call->node)->vin_mv = call->arg[0];
	al_pins_changed(call->node);

	return 0;
}

static int al_inject_brownout(const struct emu_call *call)
{
	struct al_chip *al = to_al_chip(call->node);

	if (al->running) {
		al_reset(al, 0);
		al_update(al);
	}

	return 0;
}

static int al_inject_hang(const struct emu_call *call)
{
	struct al_chip *al = to_al_chip(call->node);

	al->hung = true;
	al->addressed = false;

	return 0;
}

static int al_inject_poke(const struct emu_call *call)
{
	struct al_chip *al = to_al_chip(call->node);

	if (!al->map[call->arg[0]].writable)
		return -EINVAL;
	if (!al->running)
		return -ENXIO;

	al_write(al, call->arg[0], call->arg[1]);

	return 0;
}

static int al_inject_option(const struct emu_call *call)
{
	struct al_chip *al = to_al_chip(call->node);

	al->option[call->command->id] = call->arg[0];
	al_update(al);

	return 0;
}

static const struct emu_file al_files[] = {
	{ "outputs", emu_model_show_outputs },
	{ "history", emu_model_show_history, emu_model_reset_history },
	{ "state", al_show_state },
	{ "registers", al_show_registers },
	{ }
};

static const struct emu_command al_commands[] = {
	{ "clear-peak", emu_model_clear_peak },
	{ "open", al_inject_led, { EMU_ARG_CHANNEL, EMU_ARG_BOOL }, EMU_LED_OPEN },
	{ "short", al_inject_led, { EMU_ARG_CHANNEL, EMU_ARG_BOOL }, EMU_LED_SHORT },
	{ "vf", al_inject_led, { EMU_ARG_CHANNEL, EMU_ARG_UINT }, EMU_LED_VF },
	{ "vled", al_inject_led, { EMU_ARG_UINT }, EMU_LED_VLED },
	{ "temperature", al_inject_temperature, { EMU_ARG_INT } },
	{ "vin", al_inject_vin, { EMU_ARG_UINT } },
	{ "brownout", al_inject_brownout },
	{ "hang", al_inject_hang },
	{ "poke", al_inject_poke, { EMU_ARG_HEX_BYTE, EMU_ARG_HEX_BYTE } },
	{ "option mask-hides-flag", al_inject_option, { EMU_ARG_BOOL }, AL_MASK_HIDES_FLAG },
	{ "option self-clearing", al_inject_option, { EMU_ARG_BOOL }, AL_SELF_CLEARING },
	{ "option thermal-keeps-enable", al_inject_option, { EMU_ARG_BOOL },
	  AL_THERMAL_KEEPS_ENABLE },
	{ "option power-save-when-dark", al_inject_option, { EMU_ARG_BOOL },
	  AL_POWER_SAVE_WHEN_DARK },
	{ }
};

/* Setting up */

static int al_wire(struct al_chip *al)
{
	struct emu_node *node = &al->model.node;
	int ret;

	ret = emu_pin_input(node, &al->supply, "ledarray,supply-line", EMU_PULL_DOWN,
			    al_pins_changed);
	if (ret)
		return ret;

	ret = emu_pin_input(node, &al->vio, "ledarray,vio-line", EMU_PULL_DOWN, al_pins_changed);
	if (ret)
		return ret;

	ret = emu_pin_input(node, &al->enable, "ledarray,enable-line", EMU_PULL_DOWN,
			    al_pins_changed);
	if (ret)
		return ret;

	ret = emu_pin_input(node, &al->reset, "ledarray,reset-line", EMU_PULL_UP, al_pins_changed);
	if (ret)
		return ret;

	ret = emu_pin_open_drain(node, &al->fault, "ledarray,fault-line");
	if (ret)
		return ret;

	al->target.i2c = &al_i2c_ops;
	al->target.spi = &al_spi_ops;

	return emu_bus_attach(node, &al->target);
}

static int al_read_voltages(struct al_chip *al)
{
	static const char threshold[] = "ledarray,short-threshold-microvolt";
	struct emu_node *node = &al->model.node;
	int ret;

	ret = emu_read_mv(node, threshold, AL_SHORT_MV, &al->short_mv);
	if (ret)
		return ret;
	if (al->short_mv < AL_SHORT_MIN_MV || al->short_mv > AL_SHORT_MAX_MV)
		return emu_bad_property(node, threshold);

	ret = emu_read_mv(node, "ledarray,vin-microvolt", AL_VIN_MV, &al->vin_mv);
	if (ret)
		return ret;

	return emu_leds_init(node, &al->leds, al->vin_mv, AL_VF_MV);
}

static int al_create(struct emu_node *node)
{
	struct al_chip *al = to_al_chip(node);
	int ret;

	al->variant = node->type->data;
	al->no_miso = of_property_read_bool(node->np, "ledarray,no-miso");
	if (of_property_read_u32(node->np, "ledarray,rset-ohms", &al->rset_ohms) || !al->rset_ohms)
		return emu_bad_property(node, "ledarray,rset-ohms");

	ret = emu_model_init(&al->model, al_build_map(al));
	if (ret)
		return ret;

	ret = al_read_voltages(al);
	if (ret)
		return ret;

	al_load_defaults(al);

	ret = emu_model_init_timer(&al->model, &al->timer, al_timer);
	if (ret)
		return ret;

	ret = al_wire(al);
	if (ret)
		return ret;

	scoped_guard(spinlock_irqsave, &node->board->lock) {
		al_pins_changed(node);
		/* A chip that is wired to be on has been on since long before the kernel. */
		al->ready = 0;
		al->resets = 0;
	}

	return 0;
}

static const struct al_variant al5887_variant = {
	.modules = GENMASK(11, 0),
	.otp_c = 165,
};

static const struct al_variant al58818_variant = {
	.modules = GENMASK(4, 2) | GENMASK(9, 7),
	.open_mask_ones = true,
	/* Its data sheet says 160 in some places and 165 in others. */
	.otp_c = 160,
};

const struct emu_type emu_al5887_type = {
	.compatible = "ledarray,emu-al5887",
	.size = sizeof(struct al_chip),
	.data = &al5887_variant,
	.create = al_create,
	.files = al_files,
	.commands = al_commands,
};

const struct emu_type emu_al58818_type = {
	.compatible = "ledarray,emu-al58818",
	.size = sizeof(struct al_chip),
	.data = &al58818_variant,
	.create = al_create,
	.files = al_files,
	.commands = al_commands,
};
