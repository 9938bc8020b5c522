/* SPDX-License-Identifier: GPL-2.0-only */
/* Diodes AL5887Q and AL58818Q. */

#ifndef AL5887_H
#define AL5887_H

#include <linux/bits.h>
#include <linux/container_of.h>

#include "../core/ledarray.h"
#include "../core/pin.h"
#include "../core/regs.h"
#include "../core/triple.h"
#include "math.h"

#define AL5887_CONFIG0			0x00
#define   AL5887_CHIP_EN		BIT(6)
#define AL5887_CONFIG1			0x01
#define   AL5887_PHASE_SHIFT		BIT(7)
#define   AL5887_LOG_SCALE		BIT(5)
/* Reserved and set at reset; kept set, since on TI's LP5036 it is auto-increment. */
#define   AL5887_AUTO_INCREMENT		BIT(3)
#define   AL5887_DITHER			BIT(2)
#define   AL5887_FULL_CURRENT		BIT(1)
#define   AL5887_GLOBAL_OFF		BIT(0)
/* Two registers, a bit for each module */
#define AL5887_BANK_MEMBERS		0x02
#define AL5887_BANK_BRIGHTNESS		0x04
#define AL5887_BANK_COLOR		0x05
#define AL5887_BRIGHTNESS(module)	(0x08 + (module))
#define AL5887_COLOR(module)		(0x14 + AL5887_MODULE_SIZE * (module))
#define AL5887_RESET			0x38
#define   AL5887_RESET_ALL		0xff
#define AL5887_FLAG			0x65
#define   AL5887_FLAG_RESERVED		GENMASK(7, 5)
#define   AL5887_FLAG_POR		BIT(4)
#define   AL5887_FLAG_PRE_UVLO		BIT(3)
#define   AL5887_FLAG_PRE_OTP		BIT(2)
#define   AL5887_FLAG_SHORT		BIT(1)
#define   AL5887_FLAG_OPEN		BIT(0)
#define AL5887_DIMMING			0x66
#define AL5887_FAULT_WAIT		0x67
#define AL5887_MASK_CLR			0x68
/* The bits that keep the flags off the FAULT pin */
#define   AL5887_MASKS(flags)		((flags) << 2)
#define   AL5887_CLR_FAULT		BIT(1)
#define   AL5887_CLR_POR		BIT(0)
/* Five registers each, a bit for each slot. */
#define AL5887_SLOT_REGS		5
#define AL5887_OPEN_MASK(n)		(0x6a + (n))
#define AL5887_SHORT_MASK0		0x6f
#define AL5887_SHORT_MASKS		{ AL5887_SHORT_MASK0, 0x70, 0x71, 0x74, 0x75 }
#define AL5887_OPEN_FAULTS		0x76
#define AL5887_SHORT_FAULTS		0x7b
#define AL5887_MAX_REG			0x7f

/* From EN high to the first access. The data sheet gives no time for other resets. */
#define AL5887_START_US			500
#define AL5887_LONGEST_START_US		20000
/* The longest fault wait is 32 periods of a PWM that may be as slow as 25 kHz. */
#define AL5887_DETECT_US		2000
/* While a short may be conducting, a wait must not be doubled as fsleep() would. */
#define AL5887_SLACK_US			100

/**
 * struct al5887_variant - how the two chips differ
 * @module_set: the modules that have pins
 * @reserved_open_masks: reserved bits of the open masks that must be written 1
 */
struct al5887_variant {
	u16 module_set;
	u64 reserved_open_masks;
};

/**
 * struct al5887_image - what the chip is to show
 * @module: by position in the register map
 * @bank: the modules that follow the bank's registers
 * @lit: the channels that are not dark
 * @gain: the current
 * @log: brightness is on the logarithmic scale
 * @standby: Chip_EN is to be clear
 */
struct al5887_image {
	struct ledarray_triple module[AL5887_MODULES];
	unsigned long bank;
	u64 lit;
	unsigned int gain;
	bool log;
	bool standby;
};

/**
 * struct al5887_boot - what a boot loader lit
 * @brightness: of each module, be it its own register or the bank's
 * @color: likewise
 * @dimming: LED_GLOBAL_DIMMING
 * @full: Max_Current_Option
 * @log: Log_Scale_EN
 * @gain: what @dimming and @full give, if an LED was kept lit; else 0
 * @kept: the modules that still show the boot loader's light
 */
struct al5887_boot {
	u8 brightness[AL5887_MODULES];
	u8 color[AL5887_MODULES][AL5887_MODULE_SIZE];
	u8 dimming;
	bool full;
	bool log;
	unsigned int gain;
	unsigned long kept;
};

/**
 * struct al5887_shorts - the evidence on shorts; each u64 has a bit for each channel
 * @lit: driven now
 * @lit_at: when the last of those was lit
 * @tested: driven for long enough to raise a flag, since the last check
 * @tested_from: when the last of those was lit
 * @sound: seen driven with no flag, so a good LED raises none there
 * @doubted: had a flag that could not be confirmed, as the channel had gone dark
 * @suspect: had a confirmed flag, but may be good; masked, and left on
 * @on_trial: were switched off, and are on again to see whether the short is gone
 * @trial_due: when those that are off are next tried
 * @safe_supplies: the supplies' voltages show that no good LED raises a flag
 * @advised: the log has explained a suspect
 */
struct al5887_shorts {
	u64 lit;
	ktime_t lit_at;
	u64 tested;
	ktime_t tested_from;
	u64 sound;
	u64 doubted;
	u64 suspect;
	u64 on_trial;
	ktime_t trial_due;
	bool safe_supplies;
	bool advised;
};

/**
 * struct al5887 - one chip, guarded by ledarray_lock()
 * @la: the controller
 * @regs: its registers
 * @variant: which chip
 * @enable: the EN pin, or NULL
 * @reset: the RSTn pin, or NULL
 * @acknowledged: a transfer fails if the chip is not there, as on I2C
 * @write_only: the board cannot read the chip
 * @read_twice: on SPI, the value of a read may come only in the next frame
 * @silent: the last check got no answer
 * @warnings: the flags of heat and low voltage at the last check, which are masked
 * @config1: the options in DEVICE_CONFIG1, but for the scale
 * @wants_log: the firmware asks for the logarithmic scale
 * @log: the chip is to use that scale now
 * @fault_wait: the FAULT_WAIT register
 * @gain: a gain that is safe with whatever levels the chip may have
 * @bank: modules that it is safe to have in the bank, whatever its registers hold
 * @wanted: each module's part of the last target, by position in the register map
 * @wanted_lit: the channels that are lit in @wanted
 * @boot: for default-state = "keep"
 * @shorts: for telling shorted LEDs from good ones that raise the same flag
 */
struct al5887 {
	struct ledarray la;
	struct ledarray_regs regs;
	const struct al5887_variant *variant;
	struct ledarray_pin *enable;
	struct ledarray_pin *reset;
	bool acknowledged;
	bool write_only;
	bool read_twice;
	bool silent;
	u8 warnings;
	u8 config1;
	bool wants_log;
	bool log;
	u8 fault_wait;
	unsigned int gain;
	unsigned long bank;
	struct ledarray_triple wanted[AL5887_MODULES];
	u64 wanted_lit;
	struct al5887_boot boot;
	struct al5887_shorts shorts;
};

static inline struct al5887 *to_al5887(struct ledarray *la)
{
	return container_of(la, struct al5887, la);
}

/* chip.c, for the bus modules */
extern const struct al5887_variant al5887_variant;
extern const struct al5887_variant al58818_variant;
int al5887_probe(struct regmap *map, const struct al5887_variant *variant, int irq,
		 const struct i2c_adapter *adapter);

/* fault.c */
void al5887_set_masks(struct al5887 *al);
bool al5887_reset_interface(struct al5887 *al);
int al5887_clear(struct al5887 *al, u8 bits);
int al5887_check(struct ledarray *la);

/* keep.c */
int al5887_learn_outputs(struct al5887 *al);
void al5887_recall(struct ledarray *la, unsigned int channel, u16 *brightness, u16 *color);
void al5887_keep(struct al5887 *al, const struct ledarray_target *target,
		 struct al5887_image *image);

/* output.c */
int al5887_diagnose(struct ledarray *la, const struct ledarray_target *target);
int al5887_update(struct ledarray *la, const struct ledarray_target *target);

/* short.c */
void al5887_weigh_supplies(struct al5887 *al);
void al5887_note_lit(struct al5887 *al, u64 lit);
void al5887_restart_test(struct al5887 *al);
u64 al5887_take_tested(struct al5887 *al);
bool al5887_judge_shorts(struct al5887 *al, u64 tested, u64 flagged, u64 confirmed);

#endif /* AL5887_H */
