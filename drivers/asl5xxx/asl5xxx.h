/* SPDX-License-Identifier: GPL-2.0-only */
/* NXP ASL5xxx matrix LED controllers. */

#ifndef ASL5XXX_H
#define ASL5XXX_H

#include <linux/bits.h>
#include <linux/container_of.h>
#include <linux/hrtimer.h>
#include <linux/list.h>

#include "../core/ledarray.h"
#include "link.h"
#include "math.h"
#include "wire.h"

/* Direct parts: a little-endian duty for each channel */
#define ASL5XXX_DUTY(channel)		(2 * (channel))
#define ASL5XXX_MAX_DUTY		4095
/* Smart parts: four registers for each channel */
#define ASL5XXX_CURVID(channel)		(4 * (channel))
#define   ASL5XXX_SHIFT			GENMASK(7, 5)
#define   ASL5XXX_NOW			BIT(3)
#define   ASL5XXX_CURVE			GENMASK(2, 0)
#define ASL5XXX_STARTPOS(channel)	(4 * (channel) + 1)
#define ASL5XXX_STOPPOS(channel)	(4 * (channel) + 2)
#define ASL5XXX_DELAY(channel)		(4 * (channel) + 3)

/* A bit for each channel, in two registers */
#define ASL5XXX_START_REG		0x32

/* Writing 1 clears a flag, except CONFIGURED: the driver sets that, and a reset clears it. */
#define ASL5XXX_FLAGS			0x34
#define   ASL5XXX_CONFIGURED		BIT(7)
#define   ASL5XXX_ILLEGAL_COMMAND	BIT(6)
#define   ASL5XXX_MTP_LOCKED		BIT(5)
#define   ASL5XXX_ILLEGAL_REGISTER	BIT(4)
#define   ASL5XXX_MTP_ILLEGAL		BIT(3)
#define   ASL5XXX_MTP_DONE		BIT(2)
#define ASL5XXX_OPEN			0x35
#define ASL5XXX_SHORT			0x37
#define ASL5XXX_NTC			0x39
#define   ASL5XXX_CHARGE_PUMP_FAIL	BIT(7)
#define   ASL5XXX_NTC_CODE		GENMASK(6, 1)
#define   ASL5XXX_NTC_FAIL		BIT(0)
#define ASL5XXX_ID			0x3a
#define   ASL5XXX_WARNING_1		BIT(7)
#define   ASL5XXX_WARNING_2		BIT(6)
#define   ASL5XXX_POWER_OK		BIT(5)
#define   ASL5XXX_LIMPING		BIT(4)
#define   ASL5XXX_ID_CODE		GENMASK(3, 1)
#define   ASL5XXX_ID_FAIL		BIT(0)
#define ASL5XXX_MTP_DATA		0x40
#define ASL5XXX_FEEDBACK(channel)	(0x42 + 2 * (channel))

/**
 * struct asl5xxx_ramp - how a Smart channel gets to its level
 * @ends: when it reaches the level; any time in the past if it only holds that level
 * @from: the position that it was last started at
 * @shift: its speed
 */
struct asl5xxx_ramp {
	ktime_t ends;
	u8 from;
	u8 shift;
};

/**
 * struct asl5xxx_chip - one chip, guarded by ledarray_lock()
 * @bus: its bus
 * @list: in &asl5xxx.chips
 * @address: its address
 * @smart: it takes positions on curves, not duties
 * @pwm_hz: its PWM frequency, which only its MTP knows and the firmware repeats
 * @curve: each channel's curve
 * @ntc: its thermistor's table, or NULL
 * @ntc_len: rows in that
 * @answering: it answered the last check
 * @online: it answered, and its power is good
 * @met: it has been online before, so a reset is a fault to report
 * @was_reset: an MTP access saw a reset, which the next check is to report
 * @status: registers 34h to 3Ah, from its last answer
 * @limping: it was found in limp home, which is to be reported
 * @has_delays: a Smart part's DELAY registers may hold what another program left
 * @stale: its registers and outputs may hold levels from long ago
 * @tested: its outputs show a diagnosis
 * @levels: the level that each channel was last given
 * @ramps: for a Smart part, the fade that each channel was last given
 * @written_at: when each channel was last given a new level
 * @known: the channels whose @levels are in the chip's registers
 * @lit: the channels whose last command was a start
 * @dark: the channels whose last command was an off
 * @sent_once: the channels whose last frames have yet to be repeated
 * @sent_twice: the channels whose last frames have been repeated once
 * @write: the channels that this update gives their levels
 * @start: the channels that it starts with a separate command
 * @off: the channels that it switches off
 * @may_start: the channels that a start broadcast for other chips would not harm
 * @may_off: the same for an off
 * @key: its MTP key, if @has_key
 * @has_key: user space has given one
 * @key_proven: the chip has accepted it
 * @refusals: how many keys it has refused, or may have, since it last accepted one
 */
struct asl5xxx_chip {
	struct asl5xxx *bus;
	struct list_head list;
	unsigned int address;
	bool smart;
	u32 pwm_hz;
	u8 curve[ASL5XXX_CHANNELS];
	struct asl5xxx_ntc_point *ntc;
	unsigned int ntc_len;

	bool answering;
	bool online;
	bool met;
	bool was_reset;
	u8 status[ASL5XXX_ASK_STATUS];
	bool limping;
	bool has_delays;

	bool stale;
	bool tested;
	u16 levels[ASL5XXX_CHANNELS];
	struct asl5xxx_ramp ramps[ASL5XXX_CHANNELS];
	ktime_t written_at[ASL5XXX_CHANNELS];
	u16 known;
	u16 lit;
	u16 dark;
	u16 sent_once;
	u16 sent_twice;

	u16 write;
	u16 start;
	u16 off;
	u16 may_start;
	u16 may_off;

	u8 key;
	bool has_key;
	bool key_proven;
	unsigned int refusals;
};

/**
 * struct asl5xxx - one CAN bus of chips, guarded by ledarray_lock()
 * @la: the controller
 * @link: the CAN link
 * @sections: one for each address
 * @chips: the chips
 * @by_address: the same, with NULL where there is none
 * @partial: the chips use partial networking
 * @fresh: no chip has answered since probe or resume
 * @in_mtp_mode: the chips that a failed MTP access may have left in MTP mode
 * @supply: the LEDs' current source, or NULL
 * @supply_on: we have enabled it
 * @reclaim: the application wrote while the chips were left to limp home; no lock
 * @replan: the chips whose part of the target has changed, or that have a fade to come
 * @dark_since: when all LEDs went dark, or KTIME_MAX while any is lit
 * @repeat_at: when to repeat what was last sent, or KTIME_MAX
 * @timer: asks for an update at the next fade, at @repeat_at, or to clear the duties
 *	that were kept since @dark_since
 */
struct asl5xxx {
	struct ledarray la;
	struct asl5xxx_link link;
	struct ledarray_section sections[ASL5XXX_MAX_CHIPS];
	struct list_head chips;
	struct asl5xxx_chip *by_address[ASL5XXX_MAX_CHIPS];
	bool partial;
	bool fresh;
	u32 in_mtp_mode;
	struct regulator *supply;
	bool supply_on;
	atomic_t reclaim;
	u32 replan;
	ktime_t dark_since;
	ktime_t repeat_at;
	struct hrtimer timer;
};

static inline struct asl5xxx *to_asl5xxx(struct ledarray *la)
{
	return container_of(la, struct asl5xxx, la);
}

static inline struct asl5xxx_chip *asl5xxx_chip_of(struct ledarray *la, unsigned int channel)
{
	return to_asl5xxx(la)->by_address[channel / ASL5XXX_CHANNELS];
}

/* In platform data, since the driver core clears driver data if someone tries to bind it. */
static inline struct asl5xxx_chip *asl5xxx_child_chip(struct device *child)
{
	return *(struct asl5xxx_chip **)dev_get_platdata(child);
}

static inline unsigned int asl5xxx_first_channel(const struct asl5xxx_chip *chip)
{
	return chip->address * ASL5XXX_CHANNELS;
}

static inline u8 asl5xxx_status(const struct asl5xxx_chip *chip, u8 reg)
{
	return chip->status[reg - ASL5XXX_FLAGS];
}

/* child.c */
int devm_asl5xxx_add_children(struct asl5xxx *bus);

/* direct.c */
void asl5xxx_direct_plan(struct asl5xxx_chip *chip, unsigned int channel, u16 duty, bool blackout,
			 bool kept);
int asl5xxx_direct_send(struct asl5xxx *bus, bool stale);

/* fault.c */
void asl5xxx_forget(struct asl5xxx_chip *chip);
void asl5xxx_rest(struct asl5xxx *bus);
int asl5xxx_lost(struct asl5xxx *bus, int error);
int asl5xxx_broadcast(struct asl5xxx *bus, enum asl5xxx_command command);
int asl5xxx_end_limp_home(struct asl5xxx *bus, unsigned int address);
int asl5xxx_end_mtp_mode(struct asl5xxx *bus);
int asl5xxx_clear_flags(struct asl5xxx_chip *chip, u8 flags);
int asl5xxx_check(struct ledarray *la);

/* mtp.c */
extern const struct attribute_group asl5xxx_mtp_group;
int devm_asl5xxx_add_mtp(struct asl5xxx_chip *chip, struct device *dev);

/* output.c */
int asl5xxx_update(struct ledarray *la, const struct ledarray_target *target);
int asl5xxx_diagnose(struct ledarray *la, const struct ledarray_target *target);

/* sensors.c */
int devm_asl5xxx_add_sensors(struct asl5xxx_chip *chip, struct device *dev);

/* smart.c */
extern const struct attribute_group asl5xxx_led_group;
int asl5xxx_smart_fit(struct ledarray *la, unsigned int channel, struct ledarray_pattern *pattern);
void asl5xxx_smart_hold(struct asl5xxx_chip *chip, unsigned int channel, u8 position, ktime_t now);
ktime_t asl5xxx_smart_play(struct asl5xxx_chip *chip, unsigned int channel,
			   const struct ledarray_pattern *pattern, u8 level, ktime_t now);
int asl5xxx_smart_send(struct asl5xxx_chip *chip);

#endif /* ASL5XXX_H */
