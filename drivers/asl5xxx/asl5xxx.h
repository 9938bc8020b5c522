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
#define   ASL5XXX_AUTO			BIT(4)
#define   ASL5XXX_NOW			BIT(3)
#define   ASL5XXX_CURVE			GENMASK(2, 0)
#define ASL5XXX_STARTPOS(channel)	(4 * (channel) + 1)
#define ASL5XXX_STOPPOS(channel)	(4 * (channel) + 2)
#define ASL5XXX_DELAY(channel)		(4 * (channel) + 3)
#define ASL5XXX_CHANNEL_REGS		0x30

/* Flags clear when written 1, but for this one, which is ours to set. */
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
 * struct asl5xxx_sequence - the registers of a Smart channel
 * @curvid: its curve, its speed, and when to begin
 * @from: the first position
 * @to: the last
 * @delay: PWM periods to wait first
 */
struct asl5xxx_sequence {
	u8 curvid;
	u8 from;
	u8 to;
	u8 delay;
};

/**
 * struct asl5xxx_player - how far a Smart channel has got with its pattern
 * @started: the pattern's start, or 0 if the channel has none
 * @next_ms: where in it the driver must next act, or LEDARRAY_NEVER
 * @follower: if it has ASL5XXX_AUTO, a fade to be queued after START
 */
struct asl5xxx_player {
	ktime_t started;
	u64 next_ms;
	struct asl5xxx_sequence follower;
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
 * @answering: it answered the last diagnosis
 * @online: and is fit to be driven
 * @met: it has been online before, so a reset is news
 * @status: registers 34h to 3Ah, from then
 * @limping: it was in limp home, and we are to say so
 * @regs: its channel registers, as far as they are @known
 * @known: a bit for each
 * @doubted: the registers not read back since they were written and, shifted by
 *	ASL5XXX_CHANNEL_REGS, the channels started or switched off only once
 * @recent: those of them that date from since the last diagnosis
 * @due: those that this diagnosis is to settle
 * @written_at: when the last of them came
 * @lit: channels that were last started, not switched off
 * @dark: channels that were last switched off
 * @confirming: channels whose start or off the next update repeats
 * @start: channels to start in this update
 * @off: channels to switch off in it
 * @may_start: channels that a start meant for other chips would not harm
 * @may_off: the same for an off
 * @players: for a Smart part
 * @pairs: registers and values to send
 * @num_pairs: how many
 * @key: its MTP key, if @has_key
 * @has_key: user space has given one
 * @key_proven: the chip has accepted it
 * @refusals: attempts since it last accepted a key that it refused, or may have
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
	u8 status[ASL5XXX_ASK_STATUS];
	bool limping;

	u8 regs[ASL5XXX_CHANNEL_REGS];
	u64 known;
	u64 doubted;
	u64 recent;
	u64 due;
	ktime_t written_at;
	u16 lit;
	u16 dark;
	u16 confirming;
	u16 start;
	u16 off;
	u16 may_start;
	u16 may_off;
	struct asl5xxx_player players[ASL5XXX_CHANNELS];
	u8 pairs[2 * ASL5XXX_CHANNEL_REGS];
	unsigned int num_pairs;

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
 * @fresh: no check has succeeded since probe or resume
 * @supply: the LEDs' current source, or NULL
 * @supply_on: we have enabled it
 * @reclaim: the application wrote while the chips were left to limp home; no lock
 * @fade_timer: has an update made when a Smart channel needs its next fade
 */
struct asl5xxx {
	struct ledarray la;
	struct asl5xxx_link link;
	struct ledarray_section sections[ASL5XXX_MAX_CHIPS];
	struct list_head chips;
	struct asl5xxx_chip *by_address[ASL5XXX_MAX_CHIPS];
	bool partial;
	bool fresh;
	struct regulator *supply;
	bool supply_on;
	atomic_t reclaim;
	struct hrtimer fade_timer;
};

static inline struct asl5xxx *to_asl5xxx(struct ledarray *la)
{
	return container_of(la, struct asl5xxx, la);
}

static inline struct asl5xxx_chip *asl5xxx_chip_of(struct ledarray *la, unsigned int channel)
{
	return to_asl5xxx(la)->by_address[channel / ASL5XXX_CHANNELS];
}

/* Not driver data, which the driver core clears if someone tries to bind the device. */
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

/* fault.c */
int asl5xxx_lost(struct asl5xxx *bus, int error);
int asl5xxx_broadcast(struct asl5xxx *bus, enum asl5xxx_command command);
int asl5xxx_end_limp_home(struct asl5xxx *bus, unsigned int address);
int asl5xxx_clear_flags(struct asl5xxx_chip *chip, u8 flags);
int asl5xxx_check(struct ledarray *la);

/* mtp.c */
extern const struct attribute_group asl5xxx_mtp_group;
int devm_asl5xxx_add_mtp(struct asl5xxx_chip *chip, struct device *dev);

/* output.c */
int asl5xxx_update(struct ledarray *la, const struct ledarray_target *target);
int asl5xxx_diagnose(struct ledarray *la, const struct ledarray_target *target);

/* regs.c */
void asl5xxx_forget(struct asl5xxx_chip *chip);
void asl5xxx_doubt(struct asl5xxx_chip *chip, u64 bits);
void asl5xxx_set(struct asl5xxx_chip *chip, u8 reg, u8 value, bool always);
int asl5xxx_send_pairs(struct asl5xxx_chip *chip);

/* sensors.c */
int devm_asl5xxx_add_sensors(struct asl5xxx_chip *chip, struct device *dev);

/* smart.c */
extern const struct attribute_group asl5xxx_led_group;
int asl5xxx_smart_fit(struct ledarray *la, unsigned int channel, struct ledarray_pattern *pattern);
void asl5xxx_smart_hold(struct asl5xxx_chip *chip, unsigned int channel, u8 position);
bool asl5xxx_smart_play(struct asl5xxx_chip *chip, unsigned int channel,
			const struct ledarray_pattern *pattern, u8 level, ktime_t now,
			ktime_t *next);
int asl5xxx_smart_queue(struct asl5xxx_chip *chip);

#endif /* ASL5XXX_H */
