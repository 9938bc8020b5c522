/* SPDX-License-Identifier: GPL-2.0-only */
/* What the files of the ASL5xxx model share. */
#ifndef LEDARRAY_EMULATOR_ASL5XXX_H
#define LEDARRAY_EMULATOR_ASL5XXX_H

#include <linux/bitfield.h>
#include <linux/bitmap.h>
#include <linux/hrtimer.h>

#include "buses/can/can.h"

#define ASL_ADDRESSES		32
#define ASL_OUTPUTS		12
#define ASL_BLOCK_OUTPUTS	3
#define ASL_REPLY_SLOTS		4
#define ASL_TRIM_FRAMES		3
/* In place of a value: nothing is connected to the NTC or ID pin. */
#define ASL_PIN_OPEN		(-1)
/* The NTC is measured at the first current, and checked for an open at the second. */
#define ASL_NTC_UA		440
#define ASL_NTC_CHECK_UA	25

/* Registers */
#define ASL_DIRECT_END		0x18
#define ASL_IMMOFF		0x30
#define ASL_START		0x32
#define ASL_CLEAR		0x34
#define   ASL_POR		BIT(7)
#define   ASL_ILLEGAL_COMMAND	BIT(6)
#define   ASL_MTP_LOCKED	BIT(5)
#define   ASL_ILLEGAL_REGISTER	BIT(4)
#define   ASL_MTP_ILLEGAL	BIT(3)
#define   ASL_MTP_DONE		BIT(2)
#define   ASL_CLEAR_OPEN	BIT(1)
#define   ASL_CLEAR_SHORT	BIT(0)
#define ASL_OPEN_FLAGS		0x35
#define ASL_SHORT_FLAGS		0x37
#define ASL_NTC			0x39
#define   ASL_PUMP_FAIL		BIT(7)
#define   ASL_NTC_CODE		GENMASK(6, 1)
#define   ASL_NTC_FAIL		BIT(0)
#define ASL_ID			0x3a
#define   ASL_OTW1		BIT(7)
#define   ASL_OTW2		BIT(6)
#define   ASL_POK		BIT(5)
#define   ASL_IN_LIMP_HOME	BIT(4)
#define   ASL_ID_CODE		GENMASK(3, 1)
#define   ASL_ID_FAIL		BIT(0)
#define ASL_STATUS		0x3b
#define   ASL_REPLIES_PILE_UP	BIT(7)
#define ASL_LHM			0x3c
#define   ASL_BYPASS_BINNING	BIT(7)
#define   ASL_LHM_STEP		GENMASK(6, 4)
#define   ASL_LHM_TIMEOUT	GENMASK(3, 1)
#define   ASL_MTP_CFG		BIT(0)
#define ASL_MTP_ADDRESS		0x3d
#define ASL_MTP_WRITE_DATA	0x3e
#define ASL_MTP_READ_DATA	0x40
#define ASL_FEEDBACK		0x42
#define ASL_REGISTERS		0x5a

/* MTP words */
#define ASL_MTP_CURVES		0x38
#define ASL_MTP_BLOCKS		0x58
#define   ASL_OTW2_LEVEL	GENMASK(15, 13)
#define   ASL_OTW1_LEVEL	GENMASK(12, 10)
#define   ASL_PHASE		GENMASK(9, 8)
#define   ASL_LIMP_ON		GENMASK(7, 5)
#define   ASL_HIGH_OPEN_LEVEL	BIT(4)
#define   ASL_SLEW		GENMASK(3, 0)
#define ASL_MTP_BINNING		0x5c
#define   ASL_TOP_BLOCK		BIT(15)
#define ASL_MTP_SYSTEM		0x60
#define   ASL_KEY		GENMASK(15, 8)
#define   ASL_WRONG_KEYS	GENMASK(7, 6)
#define   ASL_PARTIAL_NETWORK	BIT(5)
#define   ASL_LONG_BLANKING	BIT(4)
#define   ASL_BITRATE		GENMASK(3, 2)
#define   ASL_MULTIPLE_CHIPS	BIT(1)
#define   ASL_FAST_PWM		BIT(0)
#define ASL_MTP_WORDS		0x80

#define ASL_SLOWEST_BITRATE	125000

enum asl_option {
	ASL_DUTY_AT_ONCE,
	ASL_TRIMMED_AT_ONCE,
	ASL_OFF_CLEARS_DUTIES,
	ASL_FD_NO_COUNT,
	ASL_BROADCAST_PACKED,
	ASL_FD_ONLY,
	ASL_HOLD_IS_DARK,
	ASL_SHIFT_REVERSED,
	ASL_START_NEEDS_COMMAND,
	ASL_MODE_UNREADABLE,
	ASL_NTC_LOW_CURRENT,
	ASL_ID_CODES_FALLING,
	ASL_OPTIONS
};

enum asl_mode {
	ASL_MODE_OFF,
	ASL_MODE_NORMAL,
	ASL_MODE_LIMP_HOME,
	ASL_MODE_SLEEP,
	ASL_MODE_MTP,
};

/* A copy of the four registers of a Smart channel */
struct asl_sequence {
	u8 curve;
	u8 start;
	u8 stop;
	u8 delay;
};

/**
 * struct asl_channel - one PWM generator
 * @level: its duty before binning, in 256ths of a step
 * @forced: limp home or an immediate-off set @level, and only START changes it
 * @started: it has had a START since the reset
 * @playing: @sequence is under way; its delay counts down, and its start is the position
 * @sequence: the Smart sequence that is playing
 * @absolute: START began @sequence, which has yet to jump to its first duty
 * @tick: the end of the present PWM period, while @playing
 * @has_next: AUTO has queued @next
 * @next: the sequence that follows @sequence
 * @start_due: a START waits for the end of the sequence
 * @flag_at: when the fault of its LED will be flagged, or 0
 */
struct asl_channel {
	u32 level;
	bool forced;
	bool started;
	bool playing;
	struct asl_sequence sequence;
	bool absolute;
	ktime_t tick;
	bool has_next;
	struct asl_sequence next;
	bool start_due;
	ktime_t flag_at;
};

/**
 * struct asl_reply - a frame that waits for the bus
 * @frame: the frame
 * @due: when it first arbitrates
 * @excused: an injection delayed or caused it, so the host may not expect it
 * @id_at: the index of the byte that holds register 3Ah, or -1
 * @lhm_at: the index of the byte that holds register 3Ch, or -1
 * @limp_entries: &asl_chip.limp_entries when it was made
 */
struct asl_reply {
	struct canfd_frame frame;
	ktime_t due;
	bool excused;
	int id_at;
	int lhm_at;
	unsigned int limp_entries;
};

/**
 * struct asl_mtp - the non-volatile memory
 * @words: what it holds
 * @loaded: what it held at the last reset, which is what the chip goes by
 * @stuck: words that writes do not change
 * @ready: the end of programming
 * @ignore: how many more accesses to ignore, for mtp-busy
 * @writes: programming cycles that the bus caused
 * @accesses: read and write commands, refused ones included
 */
struct asl_mtp {
	u16 words[ASL_MTP_WORDS];
	u16 loaded[ASL_MTP_WORDS];
	DECLARE_BITMAP(stuck, ASL_MTP_WORDS);
	ktime_t ready;
	unsigned int ignore;
	unsigned int writes;
	unsigned int accesses;
};

/**
 * struct asl_chip - one chip
 * @asl: the model
 * @list: entry in &asl.chips
 * @address: its address pins
 * @smart: it plays curves, and takes no duties
 * @fd: it understands FD frames
 * @world: what tests have done to it; survives a reset
 * @host: what the driver can know of it, which decides what is a violation
 * @mtp: its memory
 * @powered: it has its 5 V
 * @sagging: it has too little to run, but enough to keep its registers
 * @mode: the mode that was last logged in &asl.modes
 * @asleep: it sleeps
 * @limp: it is in limp home
 * @limp_entries: how often it has entered limp home
 * @exit_step: how much of the exit sequence it has seen
 * @untrimmed: frames that it has yet to spend on trimming its clock, and will not obey
 * @timeout_us: the watchdog's setting
 * @fed: when the watchdog was last restarted
 * @refreshed: when it last took a refresh, or 0
 * @pok_at: the end of start-up
 * @adc_at: the end of the conversion under way, or %KTIME_MAX
 * @deadline: when asl_update() must next run
 * @regs: the registers, without the bits that are worked out when read
 * @open_flags: open LEDs that it has seen, and bypasses
 * @short_flags: shorted LEDs that it has seen
 * @channels: its PWM generators
 * @replies: its transmit buffer, oldest first
 * @reply_count: how much of it is in use
 */
struct asl_chip {
	struct asl *asl;
	struct list_head list;
	unsigned int address;
	bool smart;
	bool fd;
	struct {
		unsigned long open;
		unsigned long shorted;
		int degrees;
		int ntc_mv;
		int id_ohms;
		bool pump_failed;
		bool pok_low;
		bool mute;
		bool deaf;
		unsigned int delay_us;
	} world;
	struct {
		ktime_t pok_until;	/* until then it may rely on a POK that it read */
		bool saw_mtp;		/* it read MTP_CFG back, and has not cleared it */
		ktime_t saw_limp;	/* when a reply showed it limp home, or KTIME_MAX */
		bool misled;		/* a reset or a lost frame hid the true mode from it */
	} host;
	struct asl_mtp mtp;

	bool powered;
	bool sagging;
	enum asl_mode mode;
	bool asleep;
	bool limp;
	unsigned int limp_entries;
	unsigned int exit_step;
	unsigned int untrimmed;
	u32 timeout_us;
	ktime_t fed;
	ktime_t refreshed;
	ktime_t pok_at;
	ktime_t adc_at;
	ktime_t deadline;
	u8 regs[ASL_REGISTERS];
	u16 open_flags;
	u16 short_flags;
	struct asl_channel channels[ASL_OUTPUTS];
	struct asl_reply replies[ASL_REPLY_SLOTS];
	unsigned int reply_count;
};

/**
 * struct asl_reading - the last time that a log was read
 * @head: &emu_log.head at that read
 * @until: until this time, resetting the log drops only the lines that were read
 */
struct asl_reading {
	size_t head;
	ktime_t until;
};

/**
 * struct asl - all the chips of a bus
 * @model: the common part
 * @chips: the chips, by rising address
 * @port: their connection to one of the kernel's interfaces, if they have no emulated bus
 * @modes: every reset and change of mode
 * @modes_read: the last read of @modes
 * @history_read: the last read of &emu_model.history
 * @supply: the switch of the LED current source
 * @timer: runs at the earliest &asl_chip.deadline
 * @now: the time of the present event
 * @blamed: this event has logged a violation; a broadcast would repeat it for each chip
 * @resets: of any chip, since the board was made
 * @option: the readings of the data sheet in force
 */
struct asl {
	struct emu_model model;
	struct list_head chips;
	struct emu_can_port port;
	struct emu_log modes;
	struct asl_reading modes_read;
	struct asl_reading history_read;
	struct emu_pin supply;
	struct hrtimer timer;
	ktime_t now;
	bool blamed;
	unsigned int resets;
	bool option[ASL_OPTIONS];
};

static inline struct asl *to_asl(struct emu_node *node)
{
	return container_of(node, struct asl, model.node);
}

static inline bool asl_awake(const struct asl_chip *chip)
{
	return chip->powered && !chip->asleep;
}

static inline bool asl_supplied(const struct asl *asl)
{
	return !emu_pin_is_low(&asl->supply);
}

/* asl5xxx.c */
struct asl_chip *asl_find(struct asl *asl, unsigned int address);
void asl_begin_event(struct asl *asl);
void asl_end_event(struct asl *asl);
__printf(2, 3) void asl_violation(struct asl_chip *chip, const char *fmt, ...);

/* chip.c */
enum asl_mode asl_mode(const struct asl_chip *chip);
const char *asl_mode_name(const struct asl_chip *chip);
void asl_reset(struct asl_chip *chip);
void asl_surprise_reset(struct asl_chip *chip);
void asl_sag(struct asl_chip *chip, bool sagging);
void asl_power_off(struct asl_chip *chip);
void asl_sleep(struct asl_chip *chip);
void asl_wake(struct asl_chip *chip);
void asl_start_adc(struct asl_chip *chip);
void asl_update(struct asl_chip *chip);
u8 asl_read(struct asl_chip *chip, unsigned int reg);
void asl_write(struct asl_chip *chip, unsigned int reg, u8 value);

/* pwm.c */
void asl_pwm_reset(struct asl_chip *chip);
void asl_pwm_limp(struct asl_chip *chip);
void asl_pwm_resume(struct asl_chip *chip);
void asl_pwm_written(struct asl_chip *chip, unsigned int reg);
ktime_t asl_pwm_advance(struct asl_chip *chip);
u16 asl_pwm_feedback(const struct asl_chip *chip, unsigned int output);
ktime_t asl_pwm_drive(struct asl_chip *chip);

/* mtp.c */
void asl_mtp_preset(struct asl_chip *chip, u16 system);
unsigned int asl_mtp_wrong_keys(const struct asl_chip *chip);
bool asl_mtp_locked(const struct asl_chip *chip);
void asl_mtp_read(struct asl_chip *chip, u8 word, u8 key);
void asl_mtp_write(struct asl_chip *chip, u8 word, u16 value, u8 key);

/* protocol.c */
extern const struct emu_can_ops asl_can_ops;

/* debugfs.c */
extern const struct emu_file asl_files[];
extern const struct emu_command asl_commands[];
bool asl_check_command(const struct emu_call *call);

#endif
