// SPDX-License-Identifier: GPL-2.0-only
/* The files and the injected commands of the ASL5xxx model. */
#include <linux/kstrtox.h>
#include <linux/math.h>
#include <linux/string.h>

#include "asl5xxx.h"
#include "chips/leds.h"

/* The chip runs on 5 V, but "vin 3300" means a good supply on every model. */
#define ASL_GOOD_VIN_MV		3300
#define ASL_MAX_ARGS_LEN	63
#define ASL_READING_MS		20

enum asl_action {
	ASL_SET_BROWNOUT,
	ASL_SET_ILLEGAL,
	ASL_SET_VIN,
	ASL_SET_TEMPERATURE,
	ASL_SET_NTC,
	ASL_SET_ID,
	ASL_SET_PUMP,
	ASL_SET_POK,
	ASL_SET_MUTE,
	ASL_SET_DEAF,
	ASL_SET_UNDERVOLTAGE,
	ASL_SET_DELAY,
	ASL_SET_MTP_BUSY,
	ASL_SET_MTP_WORD,
	ASL_SET_MTP_STUCK,
};

/**
 * struct asl_args - the arguments of a command for one chip or for all
 * @chip: the chip, or NULL for all
 * @word: an MTP address
 * @value: what to set
 */
struct asl_args {
	struct asl_chip *chip;
	u8 word;
	int value;
};

static void asl_show_log(struct emu_log *log, struct asl_reading *reading, struct seq_file *s)
{
	emu_log_show(log, s);
	reading->head = log->head;
	reading->until = ktime_add_ms(ktime_get(), ASL_READING_MS);
}

/* Lines that came between a read and the reset that follows it stay for the next read. */
static void asl_reset_log(struct emu_log *log, struct asl_reading *reading)
{
	if (ktime_get() > reading->until)
		emu_log_clear(log);
	else if (log->head - reading->head < log->head - log->tail)
		log->tail = reading->head;

	reading->until = 0;
}

static void asl_show_history(struct emu_node *node, struct seq_file *s)
{
	asl_show_log(&to_asl(node)->model.history, &to_asl(node)->history_read, s);
}

static void asl_reset_history(struct emu_node *node)
{
	asl_reset_log(&to_asl(node)->model.history, &to_asl(node)->history_read);
}

static void asl_show_modes(struct emu_node *node, struct seq_file *s)
{
	asl_show_log(&to_asl(node)->modes, &to_asl(node)->modes_read, s);
}

static void asl_reset_modes(struct emu_node *node)
{
	asl_reset_log(&to_asl(node)->modes, &to_asl(node)->modes_read);
}

static void asl_show_ohms(struct seq_file *s, const char *pin, unsigned int address, bool open,
			  u64 ohms)
{
	if (open)
		seq_printf(s, "%s_ohms_%u open\n", pin, address);
	else
		seq_printf(s, "%s_ohms_%u %llu\n", pin, address, ohms);
}

static void asl_show_state(struct emu_node *node, struct seq_file *s)
{
	struct asl *asl = to_asl(node);
	struct asl_chip *chip = list_first_entry(&asl->chips, struct asl_chip, list);

	seq_printf(s, "mode %s\n", asl_mode_name(chip));
	seq_printf(s, "supply %d\n", asl_supplied(asl));
	seq_printf(s, "resets %u\n", asl->resets);
	seq_printf(s, "peak_ua %u\n", asl->model.peak_ua);
	seq_printf(s, "history_lost %lu\n", asl->model.history.lost + asl->modes.lost);

	list_for_each_entry(chip, &asl->chips, list) {
		unsigned int a = chip->address;

		seq_printf(s, "mode_%u %s\n", a, asl_mode_name(chip));
		seq_printf(s, "fed_ns_%u %lld\n", a, ktime_to_ns(chip->refreshed));
		seq_printf(s, "limp_entries_%u %u\n", a, chip->limp_entries);
		seq_printf(s, "timeout_us_%u %u\n", a, chip->timeout_us);
		seq_printf(s, "bypass_%u %d\n", a, !!(chip->regs[ASL_LHM] & ASL_BYPASS_BINNING));
		seq_printf(s, "mtp_writes_%u %u\n", a, chip->mtp.writes);
		seq_printf(s, "mtp_accesses_%u %u\n", a, chip->mtp.accesses);
		seq_printf(s, "mtp_failures_%u %u\n", a, asl_mtp_wrong_keys(chip));
		seq_printf(s, "mtp_locked_%u %d\n", a, asl_mtp_locked(chip));
		asl_show_ohms(s, "ntc", a, chip->world.ntc_mv == ASL_PIN_OPEN,
			      DIV_ROUND_CLOSEST_ULL(chip->world.ntc_mv * 1000ULL, ASL_NTC_UA));
		asl_show_ohms(s, "id", a, chip->world.id_ohms == ASL_PIN_OPEN, chip->world.id_ohms);
	}
}

static void asl_show_mtp(struct emu_node *node, struct seq_file *s)
{
	struct asl_chip *chip;

	list_for_each_entry(chip, &to_asl(node)->chips, list)
		for (unsigned int word = 0; word < ASL_MTP_WORDS; word++)
			seq_printf(s, "%u %02x %04x\n", chip->address, word, chip->mtp.words[word]);
}

static bool asl_parse_chip(struct asl *asl, char **text, struct asl_args *args)
{
	unsigned int address;

	if (!kstrtouint(emu_next_word(text), 10, &address))
		args->chip = asl_find(asl, address);

	return args->chip;
}

static bool asl_parse_value(enum asl_action action, char **text, struct asl_args *args)
{
	const char *word;

	if (action == ASL_SET_BROWNOUT || action == ASL_SET_ILLEGAL)
		return true;

	word = emu_next_word(text);
	if ((action == ASL_SET_NTC || action == ASL_SET_ID) && !strcmp(word, "open")) {
		args->value = ASL_PIN_OPEN;
		return true;
	}

	if (kstrtoint(word, 10, &args->value))
		return false;
	if (action == ASL_SET_PUMP || action == ASL_SET_POK || action == ASL_SET_MUTE ||
	    action == ASL_SET_DEAF || action == ASL_SET_UNDERVOLTAGE)
		return args->value == 0 || args->value == 1;

	return args->value >= 0 || action == ASL_SET_TEMPERATURE;
}

static bool asl_parse_mtp(enum asl_action action, char **text, struct asl_args *args)
{
	u16 value = 0;

	if (kstrtou8(emu_next_word(text), 16, &args->word) || args->word >= ASL_MTP_WORDS)
		return false;
	if (action == ASL_SET_MTP_WORD && kstrtou16(emu_next_word(text), 16, &value))
		return false;

	args->value = value;

	return true;
}

/* Works on a copy: the text of an "after" command is parsed once to check and once to run. */
static bool asl_parse(const struct emu_call *call, struct asl_args *args)
{
	enum asl_action action = call->command->id;
	char copy[ASL_MAX_ARGS_LEN + 1], *text = copy;
	struct asl *asl = to_asl(call->node);

	*args = (struct asl_args){ };
	if (strscpy(copy, call->rest, sizeof(copy)) < 0)
		return false;

	if (action == ASL_SET_MTP_WORD || action == ASL_SET_MTP_STUCK)
		return asl_parse_chip(asl, &text, args) && asl_parse_mtp(action, &text, args) &&
		       !*text;

	if (!asl_parse_value(action, &text, args))
		return false;

	return !*text || (asl_parse_chip(asl, &text, args) && !*text);
}

bool asl_check_command(const struct emu_call *call)
{
	struct asl_args args;

	return asl_parse(call, &args);
}

static void asl_apply(struct asl_chip *chip, enum asl_action action, const struct asl_args *args)
{
	switch (action) {
	case ASL_SET_BROWNOUT:
		if (chip->powered)
			asl_surprise_reset(chip);
		break;
	case ASL_SET_ILLEGAL:
		chip->regs[ASL_CLEAR] |= ASL_ILLEGAL_COMMAND | ASL_ILLEGAL_REGISTER;
		break;
	case ASL_SET_VIN:
		if (args->value < ASL_GOOD_VIN_MV)
			asl_power_off(chip);
		else if (!chip->powered)
			asl_surprise_reset(chip);
		break;
	case ASL_SET_TEMPERATURE:
		chip->world.degrees = args->value;
		break;
	case ASL_SET_NTC:
		chip->world.ntc_mv = args->value;
		break;
	case ASL_SET_ID:
		chip->world.id_ohms = args->value;
		break;
	case ASL_SET_PUMP:
		chip->world.pump_failed = args->value;
		break;
	case ASL_SET_POK:
		chip->world.pok_low = !args->value;
		break;
	case ASL_SET_MUTE:
		chip->world.mute = args->value;
		break;
	case ASL_SET_DEAF:
		chip->world.deaf = args->value;
		if (chip->world.deaf)
			chip->reply_count = 0;
		break;
	case ASL_SET_UNDERVOLTAGE:
		asl_sag(chip, args->value);
		break;
	case ASL_SET_DELAY:
		chip->world.delay_us = args->value;
		break;
	case ASL_SET_MTP_BUSY:
		chip->mtp.ignore = args->value;
		break;
	case ASL_SET_MTP_WORD:
		chip->mtp.words[args->word] = args->value;
		break;
	case ASL_SET_MTP_STUCK:
		__set_bit(args->word, chip->mtp.stuck);
		break;
	}
}

static int asl_inject(const struct emu_call *call)
{
	struct asl *asl = to_asl(call->node);
	struct asl_chip *chip;
	struct asl_args args;

	if (!asl_parse(call, &args))
		return -EINVAL;

	asl_begin_event(asl);
	list_for_each_entry(chip, &asl->chips, list) {
		if (args.chip && chip != args.chip)
			continue;

		asl_apply(chip, call->command->id, &args);
		asl_update(chip);
	}
	asl_end_event(asl);

	return 0;
}

static int asl_inject_led(const struct emu_call *call)
{
	bool open = call->command->id == EMU_LED_OPEN;
	struct asl *asl = to_asl(call->node);
	struct asl_chip *chip = asl_find(asl, call->arg[0] / ASL_OUTPUTS);

	if (!chip)
		return -EINVAL;

	asl_begin_event(asl);
	__assign_bit(call->arg[0] % ASL_OUTPUTS, open ? &chip->world.open : &chip->world.shorted,
		     call->arg[1]);
	asl_update(chip);
	asl_end_event(asl);

	return 0;
}

static int asl_inject_option(const struct emu_call *call)
{
	to_asl(call->node)->option[call->command->id] = call->arg[0];

	return 0;
}

const struct emu_file asl_files[] = {
	{ "outputs", emu_model_show_outputs },
	{ "history", asl_show_history, asl_reset_history },
	{ "modes", asl_show_modes, asl_reset_modes },
	{ "state", asl_show_state },
	{ "mtp", asl_show_mtp },
	{ }
};

const struct emu_command asl_commands[] = {
	{ "clear-peak", emu_model_clear_peak },
	{ "open", asl_inject_led, { EMU_ARG_CHANNEL, EMU_ARG_BOOL }, EMU_LED_OPEN },
	{ "short", asl_inject_led, { EMU_ARG_CHANNEL, EMU_ARG_BOOL }, EMU_LED_SHORT },
	{ "brownout", asl_inject, { EMU_ARG_REST }, ASL_SET_BROWNOUT },
	{ "illegal", asl_inject, { EMU_ARG_REST }, ASL_SET_ILLEGAL },
	{ "vin", asl_inject, { EMU_ARG_REST }, ASL_SET_VIN },
	{ "temperature", asl_inject, { EMU_ARG_REST }, ASL_SET_TEMPERATURE },
	{ "ntc", asl_inject, { EMU_ARG_REST }, ASL_SET_NTC },
	{ "id", asl_inject, { EMU_ARG_REST }, ASL_SET_ID },
	{ "charge-pump", asl_inject, { EMU_ARG_REST }, ASL_SET_PUMP },
	{ "pok", asl_inject, { EMU_ARG_REST }, ASL_SET_POK },
	{ "mute", asl_inject, { EMU_ARG_REST }, ASL_SET_MUTE },
	{ "deaf", asl_inject, { EMU_ARG_REST }, ASL_SET_DEAF },
	{ "undervoltage", asl_inject, { EMU_ARG_REST }, ASL_SET_UNDERVOLTAGE },
	{ "delay", asl_inject, { EMU_ARG_REST }, ASL_SET_DELAY },
	{ "mtp-busy", asl_inject, { EMU_ARG_REST }, ASL_SET_MTP_BUSY },
	{ "mtp-poke", asl_inject, { EMU_ARG_REST }, ASL_SET_MTP_WORD },
	{ "mtp-stuck", asl_inject, { EMU_ARG_REST }, ASL_SET_MTP_STUCK },
	EMU_OPTION("duty-at-once", asl_inject_option, ASL_DUTY_AT_ONCE),
	EMU_OPTION("trimmed-at-once", asl_inject_option, ASL_TRIMMED_AT_ONCE),
	EMU_OPTION("off-clears-duties", asl_inject_option, ASL_OFF_CLEARS_DUTIES),
	EMU_OPTION("fd-no-count", asl_inject_option, ASL_FD_NO_COUNT),
	EMU_OPTION("broadcast-packed", asl_inject_option, ASL_BROADCAST_PACKED),
	EMU_OPTION("fd-only", asl_inject_option, ASL_FD_ONLY),
	EMU_OPTION("hold-is-dark", asl_inject_option, ASL_HOLD_IS_DARK),
	EMU_OPTION("shift-reversed", asl_inject_option, ASL_SHIFT_REVERSED),
	EMU_OPTION("start-needs-command", asl_inject_option, ASL_START_NEEDS_COMMAND),
	EMU_OPTION("mode-unreadable", asl_inject_option, ASL_MODE_UNREADABLE),
	EMU_OPTION("ntc-low-current", asl_inject_option, ASL_NTC_LOW_CURRENT),
	EMU_OPTION("id-codes-falling", asl_inject_option, ASL_ID_CODES_FALLING),
	{ }
};
