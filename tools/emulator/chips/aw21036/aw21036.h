/* SPDX-License-Identifier: GPL-2.0-only */
/* What the parts of the AW21036 model share. Channel 0 is LED1. */
#ifndef LEDARRAY_EMULATOR_AW21036_H
#define LEDARRAY_EMULATOR_AW21036_H

#include <linux/bits.h>
#include <linux/hrtimer.h>
#include <linux/limits.h>

#include "chips/leds.h"
#include "emulator.h"
#include "engine.h"

#define AW_GCR			0x00
#define   AW_APSE		BIT(7)
#define   AW_CLKFRQ		GENMASK(6, 4)
#define   AW_CHIPEN		BIT(0)
#define AW_BR			0x01
#define AW_UPDATE		0x49
#define AW_COL			0x4a
#define AW_GCCR			0x6e
#define AW_PHCR			0x70
#define   AW_PDE		BIT(7)
#define   AW_PIE		GENMASK(5, 0)
#define AW_OSDCR		0x71
#define   AW_OTH		BIT(3)
#define   AW_STH		BIT(2)
#define   AW_OSDE_ON		BIT(1)
#define   AW_OSDE_OPEN		BIT(0)
#define AW_OSST			0x72
#define AW_OSST_BYTES		5
#define AW_OTCR			0x77
#define   AW_TROF		GENMASK(7, 6)
#define   AW_TRST		BIT(5)
#define   AW_OTST		BIT(4)
#define   AW_OTPD		BIT(3)
#define   AW_OTDIS		BIT(2)
#define   AW_TRTH		GENMASK(1, 0)
#define AW_SSCR			0x78
#define   AW_PWMDIS		GENMASK(7, 5)
#define   AW_SSE		BIT(4)
#define   AW_SSR		GENMASK(3, 2)
#define   AW_CLT		GENMASK(1, 0)
#define AW_UVCR			0x79
#define   AW_REXT_ST		GENMASK(7, 6)
#define   AW_LIST_UVST		BIT(5)
#define   AW_LIST_PORST		BIT(4)
#define   AW_TABLE_PORST	BIT(3)
#define   AW_TABLE_UVST		BIT(2)
#define   AW_UVPD		BIT(1)
#define   AW_UVDIS		BIT(0)
#define AW_GCR2			0x7a
#define   AW_RGBMD		BIT(0)
#define AW_GCR4			0x7c
#define   AW_SRR		BIT(2)
#define   AW_SRF		GENMASK(1, 0)
#define AW_VER			0x7e
#define AW_RESET		0x7f
#define AW_WB			0x90
#define AW_GCOL			0xa8
#define AW_GCFG0		0xab
#define AW_GCFG1		0xac
#define   AW_GCOLDIS		BIT(4)
#define   AW_GE_HIGH		GENMASK(3, 0)

#define AW_CHANNELS		36

#define AW_START_US		2000

enum aw_option {
	AW_UVCR_TABLE,
	AW_SHORT_FROM_VDD,
	AW_STATE_FOLLOWS_RUN,
	AW_STANDBY_IS_BLIND,
	AW_ENGINE_IGNORES_ENABLE,
	AW_FADE_NEEDS_UPDATE,
	AW_TIMES_FOLLOW_PWM,
	AW_PATTERN_ENDS_LOW,
	AW_OPTIONS
};

/* The values of REXT_ST */
enum aw_rext { AW_REXT_OK, AW_REXT_SHORT, AW_REXT_OPEN };

enum aw_access { AW_RESERVED, AW_READ, AW_WRITE, AW_READ_WRITE };

/**
 * struct aw_register - how an address behaves
 * @access: what may be done with it
 * @bits: the bits that may be written as 1
 * @reset: its value after a reset
 */
struct aw_register {
	u8 access;
	u8 bits;
	u8 reset;
};

/**
 * struct aw_chip - one chip
 * @model: the common part
 * @rext_ohms: the resistor on ISET
 * @target: its place on the bus
 * @supply: switches VDD
 * @vio: switches the supply of the I2C lines
 * @enable: EN
 * @timer: runs aw_update() when something is due
 * @option: the readings of the data sheet in force
 * @id: what RESET reads
 * @leds: its LEDs
 * @rext: the condition of the resistor
 * @vin_mv: VDD while @supply is high
 * @celsius: the junction temperature
 * @hot: it is too high to run at
 * @powered: VDD is above the reset threshold
 * @enabled: EN is high
 * @hung: the interface is stuck
 * @ready: when the interface starts to answer
 * @waiting_for: the cause of the wait for @ready, or NULL if a test caused it
 * @resets: how often the registers were reset
 * @regs: the registers; aw_peek() adds the bits that are kept elsewhere
 * @br: the BR registers at the last UPDATE
 * @gcol: the group colour registers, as they are in force
 * @uvst: the UVST flag, whose bit in UVCR depends on %AW_UVCR_TABLE
 * @porst: the PORST flag, likewise
 * @engine: the pattern controller
 * @idle_since: since when the conditions for power save have held, or 0
 * @saving: the chip is in power save
 * @driven: what the chip drives, whatever the state of the LEDs
 * @settled: when the outputs will have settled after the last change of @driven
 * @detect_since: when OSDE last changed
 * @overload_reported: the excess current has been reported
 * @pwm_reported: a detection without PWMDIS has been reported
 * @glare_reported: a detection at too high a current has been reported
 * @addressed: the chip is taking part in the current message
 * @has_pointer: the message has named a register
 * @pointer: the register that the next byte is for
 */
struct aw_chip {
	struct emu_model model;
	u32 rext_ohms;
	struct emu_target target;
	struct emu_pin supply;
	struct emu_pin vio;
	struct emu_pin enable;
	struct hrtimer timer;

	bool option[AW_OPTIONS];
	u8 id;
	struct emu_leds leds;
	enum aw_rext rext;
	int vin_mv;
	int celsius;
	bool hot;

	bool powered;
	bool enabled;
	bool hung;
	ktime_t ready;
	const char *waiting_for;
	unsigned int resets;

	u8 regs[U8_MAX + 1];
	u8 br[AW_CHANNELS];
	u8 gcol[3];
	bool uvst;
	bool porst;
	struct aw_engine engine;
	ktime_t idle_since;
	bool saving;
	struct emu_output driven[AW_CHANNELS];
	ktime_t settled;
	ktime_t detect_since;
	bool overload_reported;
	bool pwm_reported;
	bool glare_reported;

	bool addressed;
	bool has_pointer;
	u8 pointer;
};

static inline struct aw_chip *to_aw_chip(struct emu_node *node)
{
	return container_of(node, struct aw_chip, model.node);
}

static inline bool aw_is_active(const struct aw_chip *aw)
{
	return aw->powered && aw->enabled && aw->regs[AW_GCR] & AW_CHIPEN;
}

static inline bool aw_engine_has_clock(const struct aw_chip *aw)
{
	return aw->powered && (aw->enabled || aw->option[AW_ENGINE_IGNORES_ENABLE]) &&
	       aw->regs[AW_GCR] & AW_CHIPEN;
}

/* outputs.c */
unsigned int aw_pwm_hz(const struct aw_chip *aw);
void aw_apply_group_registers(struct aw_chip *aw);
int aw_rolloff_celsius(const struct aw_chip *aw);
unsigned int aw_rolloff_percent(const struct aw_chip *aw);
unsigned int aw_groups(const struct aw_chip *aw);
struct emu_output aw_drive(const struct aw_chip *aw, unsigned int channel, u8 group_level);
bool aw_is_detecting(const struct aw_chip *aw);
void aw_update_outputs(struct aw_chip *aw, ktime_t now);
ktime_t aw_results_due(const struct aw_chip *aw);
int aw_open_mv(const struct aw_chip *aw);
int aw_short_mv(const struct aw_chip *aw);
void aw_update_detection(struct aw_chip *aw, ktime_t now);
void aw_update_protection(struct aw_chip *aw);

/* power.c */
extern const struct aw_register aw_map[U8_MAX + 1];

ktime_t aw_update(struct aw_chip *aw);
enum hrtimer_restart aw_timer(struct hrtimer *timer);
void aw_reset(struct aw_chip *aw, bool power_on);
void aw_go_deaf(struct aw_chip *aw, u32 us, const char *cause);
void aw_pins_changed(struct emu_node *node);

/* bus.c */
u8 aw_peek(const struct aw_chip *aw, u8 reg);
void aw_write(struct aw_chip *aw, u8 reg, u8 value);
extern const struct emu_i2c_ops aw_i2c_ops;

/* debugfs.c */
extern const struct emu_file aw_files[];
extern const struct emu_command aw_commands[];

#endif
