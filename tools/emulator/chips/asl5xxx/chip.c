// SPDX-License-Identifier: GPL-2.0-only
/* One ASL5xxx: its modes, its watchdog, its measurements and its registers. */
#include <linux/minmax.h>
#include <linux/string.h>

#include "asl5xxx.h"

#define ASL_STARTUP_US		2000
#define ASL_ADC_US		110
#define ASL_ADC_RANGE_MV	1100
/* The NTC counts as open if even the checking current fills the ADC's range. */
#define ASL_NTC_OPEN_MV		(ASL_ADC_RANGE_MV * ASL_NTC_UA / ASL_NTC_CHECK_UA)
/* The ID pin drives 25 uA. */
#define ASL_ID_OHMS_PER_MV	40
#define ASL_LHM_REFRESH		7
#define ASL_EXIT_STEPS		3
#define ASL_REPLIES_WARNING	3

/* The watchdog's shortest timeout for each setting */
static const u32 asl_timeouts_us[] = { 4050, 8100, 16200, 32400, 64900, 129800, 259500, 519000 };

enum asl_mode asl_mode(const struct asl_chip *chip)
{
	if (!chip->powered)
		return ASL_MODE_OFF;
	if (chip->asleep)
		return ASL_MODE_SLEEP;
	if (chip->limp)
		return ASL_MODE_LIMP_HOME;

	return chip->regs[ASL_LHM] & ASL_MTP_CFG ? ASL_MODE_MTP : ASL_MODE_NORMAL;
}

const char *asl_mode_name(const struct asl_chip *chip)
{
	static const char *const names[] = {
		[ASL_MODE_OFF] = "off",
		[ASL_MODE_NORMAL] = "normal",
		[ASL_MODE_LIMP_HOME] = "limp-home",
		[ASL_MODE_SLEEP] = "sleep",
		[ASL_MODE_MTP] = "mtp",
	};

	return names[asl_mode(chip)];
}

static void asl_log_mode(struct asl_chip *chip, const char *what)
{
	struct asl *asl = chip->asl;

	emu_log_printf(&asl->modes, "%llu %u %s\n", asl->model.event_ns, chip->address, what);
}

static u8 asl_measure_id(int ohms)
{
	static const int lowest_mv[] = { 80, 160, 242, 320, 396, 486, 603, 739, 905 };
	int mv = ohms / ASL_ID_OHMS_PER_MV;

	if (ohms != ASL_PIN_OPEN)
		for (unsigned int i = 0; i < ARRAY_SIZE(lowest_mv); i++)
			if (mv < lowest_mv[i])
				return i ? FIELD_PREP(ASL_ID_CODE, i - 1) : ASL_ID_FAIL;

	return ASL_ID_CODE | ASL_ID_FAIL;
}

/* Table 17 exchanges the codes of the fourth and the fifth resistor. */
static u8 asl_id_by_table_17(u8 value)
{
	unsigned int code = FIELD_GET(ASL_ID_CODE, value);

	return code == 3 || code == 4 ? value ^ ASL_ID_CODE : value;
}

static u8 asl_measure_ntc(const struct asl_chip *chip)
{
	int mv = chip->world.ntc_mv;
	unsigned int code;

	if (mv == ASL_PIN_OPEN || mv >= ASL_NTC_OPEN_MV)
		return ASL_NTC_CODE | ASL_NTC_FAIL;
	if (chip->asl->option[ASL_NTC_LOW_CURRENT])
		mv = mv * ASL_NTC_CHECK_UA / ASL_NTC_UA;

	code = min(mv, ASL_ADC_RANGE_MV - 1) * (FIELD_MAX(ASL_NTC_CODE) + 1) / ASL_ADC_RANGE_MV;

	return code ? FIELD_PREP(ASL_NTC_CODE, code) : ASL_NTC_FAIL;
}

static bool asl_reaches(const struct asl_chip *chip, int level)
{
	return chip->world.degrees >= 100 + 10 * level;
}

static void asl_finish_adc(struct asl_chip *chip)
{
	u16 levels = chip->mtp.loaded[ASL_MTP_BLOCKS];

	chip->adc_at = KTIME_MAX;
	chip->regs[ASL_NTC] = asl_measure_ntc(chip);
	chip->regs[ASL_ID] &= ~(ASL_OTW1 | ASL_OTW2);
	if (asl_reaches(chip, FIELD_GET(ASL_OTW1_LEVEL, levels)))
		chip->regs[ASL_ID] |= ASL_OTW1;
	if (asl_reaches(chip, FIELD_GET(ASL_OTW2_LEVEL, levels)))
		chip->regs[ASL_ID] |= ASL_OTW2;
}

void asl_start_adc(struct asl_chip *chip)
{
	chip->adc_at = ktime_add_us(chip->asl->now, ASL_ADC_US);
}

void asl_sleep(struct asl_chip *chip)
{
	chip->asleep = true;
	chip->adc_at = KTIME_MAX;
	chip->reply_count = 0;
}

void asl_wake(struct asl_chip *chip)
{
	chip->asleep = false;
	chip->untrimmed = ASL_TRIM_FRAMES;
	chip->fed = chip->asl->now;
	chip->pok_at = ktime_add_us(chip->asl->now, ASL_STARTUP_US);
	asl_pwm_resume(chip);
}

void asl_power_off(struct asl_chip *chip)
{
	/* A host that left the chip asleep has no recent POK to rely on. */
	if (chip->asleep)
		chip->host.pok_until = 0;

	chip->powered = false;
	chip->sagging = false;
	chip->asleep = false;
	chip->limp = false;
	chip->adc_at = KTIME_MAX;
	chip->reply_count = 0;
}

void asl_reset(struct asl_chip *chip)
{
	asl_power_off(chip);

	memcpy(chip->mtp.loaded, chip->mtp.words, sizeof(chip->mtp.loaded));
	chip->mtp.ready = 0;
	memset(chip->regs, 0, sizeof(chip->regs));
	chip->regs[ASL_ID] = asl_measure_id(chip->world.id_ohms);
	chip->open_flags = 0;
	chip->short_flags = 0;
	chip->exit_step = 0;
	chip->timeout_us = asl_timeouts_us[FIELD_MAX(ASL_LHM_TIMEOUT)];
	asl_pwm_reset(chip);

	chip->powered = true;
	chip->asl->resets++;
	asl_wake(chip);
}

void asl_surprise_reset(struct asl_chip *chip)
{
	struct emu_board *board = chip->asl->model.node.board;
	bool injecting = board->injecting;

	asl_reset(chip);
	asl_log_mode(chip, "reset");
	chip->host.misled = true;

	if ((chip->mtp.loaded[ASL_MTP_SYSTEM] & ASL_MULTIPLE_CHIPS) ||
	    list_is_singular(&chip->asl->chips))
		return;

	/* The test caused the reset, but the driver wrote the bad setting: log it anyway. */
	board->injecting = false;
	asl_violation(chip, "TXD is push-pull on a bus of several chips");
	board->injecting = injecting;
}

/* Undervoltage opens the switches and stops the CAN controller, but need not be a reset. */
void asl_sag(struct asl_chip *chip, bool sagging)
{
	if (sagging ? !chip->powered : !chip->sagging)
		return;

	chip->sagging = sagging;
	chip->powered = !sagging;
	chip->reply_count = 0;
	chip->host.misled = true;
	chip->host.saw_limp = KTIME_MAX;
	if (asl_awake(chip))
		asl_wake(chip);
}

static ktime_t asl_watchdog_deadline(const struct asl_chip *chip)
{
	if (chip->limp || (chip->regs[ASL_LHM] & ASL_MTP_CFG))
		return KTIME_MAX;

	return ktime_add_us(chip->fed, chip->timeout_us);
}

static void asl_enter_limp_home(struct asl_chip *chip)
{
	chip->limp = true;
	chip->limp_entries++;
	chip->exit_step = 0;
	chip->host.saw_limp = KTIME_MAX;
	asl_pwm_limp(chip);
}

/* Runs the watchdog, the ADC and the sequences up to the present, and updates the outputs. */
void asl_update(struct asl_chip *chip)
{
	ktime_t now = chip->asl->now, tick;

	chip->deadline = KTIME_MAX;

	if (asl_awake(chip)) {
		if (asl_watchdog_deadline(chip) <= now)
			asl_enter_limp_home(chip);
		if (chip->adc_at <= now)
			asl_finish_adc(chip);

		tick = asl_pwm_advance(chip);
		chip->deadline = min3(tick, chip->adc_at, asl_watchdog_deadline(chip));
	}

	if (chip->mode != asl_mode(chip)) {
		chip->mode = asl_mode(chip);
		asl_log_mode(chip, asl_mode_name(chip));
	}

	tick = asl_pwm_drive(chip);
	chip->deadline = min(chip->deadline, tick);
}

static bool asl_exists(const struct asl_chip *chip, unsigned int reg)
{
	if (chip->smart)
		return reg < ASL_REGISTERS;

	return reg < ASL_DIRECT_END || (reg >= ASL_IMMOFF && reg < ASL_FEEDBACK);
}

static bool asl_read_only(unsigned int reg)
{
	return (reg >= ASL_OPEN_FLAGS && reg <= ASL_STATUS) || reg >= ASL_MTP_READ_DATA;
}

static void asl_refuse(struct asl_chip *chip, const char *what, unsigned int reg)
{
	chip->regs[ASL_CLEAR] |= ASL_ILLEGAL_REGISTER;
	asl_violation(chip, "%s register %02xh", what, reg);
}

static u8 asl_byte(u16 pair, unsigned int offset)
{
	return pair >> offset % 2 * BITS_PER_BYTE;
}

u8 asl_read(struct asl_chip *chip, unsigned int reg)
{
	u8 value;

	if (!asl_exists(chip, reg)) {
		asl_refuse(chip, "read of reserved", reg);
		return 0;
	}

	value = chip->regs[reg];

	switch (reg) {
	case ASL_CLEAR:
		return value | (asl_mtp_locked(chip) ? ASL_MTP_LOCKED : 0);
	case ASL_OPEN_FLAGS ... ASL_OPEN_FLAGS + 1:
		return asl_byte(chip->open_flags, reg - ASL_OPEN_FLAGS);
	case ASL_SHORT_FLAGS ... ASL_SHORT_FLAGS + 1:
		return asl_byte(chip->short_flags, reg - ASL_SHORT_FLAGS);
	case ASL_NTC:
		return value | (chip->world.pump_failed ? ASL_PUMP_FAIL : 0);
	case ASL_ID:
		if (chip->asl->option[ASL_ID_CODES_FALLING])
			value = asl_id_by_table_17(value);
		if (chip->asl->now >= chip->pok_at && !chip->world.pok_low)
			value |= ASL_POK;
		return value | (chip->limp ? ASL_IN_LIMP_HOME : 0);
	case ASL_STATUS:
		return chip->reply_count >= ASL_REPLIES_WARNING ? ASL_REPLIES_PILE_UP : 0;
	case ASL_LHM:
		return chip->asl->option[ASL_MODE_UNREADABLE] ? 0 : value;
	case ASL_FEEDBACK ... ASL_REGISTERS - 1:
		reg -= ASL_FEEDBACK;
		return asl_byte(asl_pwm_feedback(chip, reg / 2), reg);
	default:
		return value;
	}
}

static void asl_write_clear(struct asl_chip *chip, u8 value)
{
	u8 flags = chip->regs[ASL_CLEAR] & ~ASL_POR;

	chip->regs[ASL_CLEAR] = (flags & ~value) | (value & ASL_POR);
	if (value & ASL_CLEAR_OPEN)
		chip->open_flags = 0;
	if (value & ASL_CLEAR_SHORT)
		chip->short_flags = 0;
}

/* Once the host has cleared MTP_CFG, no earlier read of 3Ch excuses a key, even one in flight. */
static void asl_host_ends_mtp(struct asl_chip *chip)
{
	chip->host.saw_mtp = false;
	for (unsigned int i = 0; i < chip->reply_count; i++)
		chip->replies[i].lhm_at = -1;
}

static void asl_write_lhm(struct asl_chip *chip, u8 value)
{
	unsigned int step = FIELD_GET(ASL_LHM_STEP, value);

	/* The watchdog stands still in MTP mode. */
	if (step == ASL_LHM_REFRESH || (chip->regs[ASL_LHM] & ASL_MTP_CFG))
		chip->fed = chip->asl->now;
	if (step == ASL_LHM_REFRESH) {
		chip->timeout_us = asl_timeouts_us[FIELD_GET(ASL_LHM_TIMEOUT, value)];
		chip->refreshed = chip->asl->now;
	}
	if (!(value & ASL_MTP_CFG) && !chip->asl->model.node.board->injecting)
		asl_host_ends_mtp(chip);

	chip->regs[ASL_LHM] = value;
	chip->host.misled = false;

	chip->exit_step = step == BIT(chip->exit_step) ? chip->exit_step + 1 : step == BIT(0);
	if (chip->exit_step < ASL_EXIT_STEPS)
		return;

	chip->exit_step = 0;
	if (chip->limp) {
		chip->limp = false;
		chip->fed = chip->asl->now;
	}
}

void asl_write(struct asl_chip *chip, unsigned int reg, u8 value)
{
	if (!asl_exists(chip, reg)) {
		asl_refuse(chip, "write to reserved", reg);
	} else if (asl_read_only(reg)) {
		asl_refuse(chip, "write to read-only", reg);
	} else if (reg == ASL_CLEAR) {
		asl_write_clear(chip, value);
	} else if (reg == ASL_LHM) {
		asl_write_lhm(chip, value);
	} else {
		chip->regs[reg] = value;
		if (reg < ASL_CLEAR)
			asl_pwm_written(chip, reg);
	}
}
