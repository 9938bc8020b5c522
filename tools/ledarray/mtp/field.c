// SPDX-License-Identifier: GPL-2.0-only
/*
 * The named fields of an ASL5xxx's MTP memory, in the units of the data sheet's
 * section 14. Users keep files with these names and units: never change one.
 */

#include <assert.h>
#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "common/json.h"
#include "common/number.h"
#include "mtp/field.h"

#define PLACES		2
#define ONE		100
#define BLOCK_CHANNELS	(MTP_CHANNELS / MTP_BLOCKS)

enum kind { QUANTITY, FLAG, SIGNED, WORD };

struct mtp_type {
	enum kind kind;
	/* A quantity's value for a code, in hundredths of its unit */
	unsigned int (*value)(unsigned int code);
	const char *unit;
	/* A flag's words for 0 and 1 */
	const char *words[2];
};

static unsigned int pwm_value(unsigned int code)
{
	return 244 * ONE << code;
}

static unsigned int bit_rate_value(unsigned int code)
{
	return 125 * ONE << code;
}

static unsigned int blanking_value(unsigned int code)
{
	return 16 * ONE << code;
}

static unsigned int temperature_value(unsigned int code)
{
	return (100 + 10 * code) * ONE;
}

static unsigned int slew_value(unsigned int code)
{
	static const unsigned int rates[] = {
		20, 40, 60, 90, 110, 130, 150, 170, 190, 230, 280, 320, 380, 450, 550, 680,
	};

	return rates[code];
}

static unsigned int phase_value(unsigned int code)
{
	return code * ONE;
}

static unsigned int threshold_value(unsigned int code)
{
	return (code ? 17 : 6) * ONE;
}

static const struct mtp_type pwm = { .value = pwm_value, .unit = "Hz" };
static const struct mtp_type bit_rate = { .value = bit_rate_value, .unit = "kbit/s" };
static const struct mtp_type blanking = { .value = blanking_value, .unit = "us" };
static const struct mtp_type temperature = { .value = temperature_value, .unit = "C" };
static const struct mtp_type slew = { .value = slew_value, .unit = "V/us" };
static const struct mtp_type phase = { .value = phase_value, .unit = "" };
static const struct mtp_type threshold = { .value = threshold_value, .unit = "V" };
static const struct mtp_type dimming = { .value = asl5xxx_mtp_bin_dimming, .unit = "%" };
static const struct mtp_type yes_no = { .kind = FLAG, .words = { "no", "yes" } };
static const struct mtp_type on_off = { .kind = FLAG, .words = { "off", "on" } };
static const struct mtp_type coefficient = { .kind = SIGNED };
static const struct mtp_type user_word = { .kind = WORD };

static struct mtp_field fields[MTP_FIELDS];
static unsigned int num_fields;

static void group(const char *heading)
{
	fields[num_fields].heading = heading;
}

PRINTF(4, 5)
static void add(const struct mtp_type *type, unsigned int word, uint16_t mask,
		const char *name, ...)
{
	struct mtp_field *field = &fields[num_fields++];
	va_list args;

	assert(num_fields <= MTP_FIELDS);
	va_start(args, name);
	vsnprintf(field->name, sizeof(field->name), name, args);
	va_end(args);
	field->type = type;
	field->word = word;
	field->mask = mask;
}

/* Returns all MTP_FIELDS fields. The key is not a field, so that no file or listing can hold it. */
const struct mtp_field *mtp_fields(void)
{
	unsigned int i;

	if (num_fields)
		return fields;

	group("The chip");
	add(&pwm, ASL5XXX_MTP_SYSTEM, ASL5XXX_MTP_PWM_488HZ, "pwm-frequency");
	add(&bit_rate, ASL5XXX_MTP_SYSTEM, ASL5XXX_MTP_BIT_RATE, "bit-rate");
	add(&yes_no, ASL5XXX_MTP_SYSTEM, ASL5XXX_MTP_MULTIPLE_CHIPS, "multiple-chips");
	add(&yes_no, ASL5XXX_MTP_SYSTEM, ASL5XXX_MTP_PARTIAL_NETWORK, "partial-networking");
	add(&blanking, ASL5XXX_MTP_SYSTEM, ASL5XXX_MTP_BLANKING_32US, "short-blanking");
	add(&temperature, ASL5XXX_MTP_BLOCK(0), ASL5XXX_MTP_WARNING_1, "temperature-warning1");
	add(&temperature, ASL5XXX_MTP_BLOCK(0), ASL5XXX_MTP_WARNING_2, "temperature-warning2");

	group("Blocks of three channels");
	for (i = 0; i < MTP_BLOCKS; i++) {
		add(&slew, ASL5XXX_MTP_BLOCK(i), ASL5XXX_MTP_SLEW, "block%u.slew-rate", i);
		add(&phase, ASL5XXX_MTP_BLOCK(i), ASL5XXX_MTP_PHASE, "block%u.phase", i);
		add(&threshold, ASL5XXX_MTP_BLOCK(i), ASL5XXX_MTP_OPEN_17V,
		    "block%u.open-threshold", i);
		add(&yes_no, ASL5XXX_MTP_BINNING(i), ASL5XXX_MTP_TOP_BLOCK, "block%u.top", i);
	}

	group("What each channel shows when the host falls silent");
	for (i = 0; i < MTP_CHANNELS; i++)
		add(&on_off, ASL5XXX_MTP_BLOCK(i / BLOCK_CHANNELS),
		    ASL5XXX_MTP_LIMP_HOME(i % BLOCK_CHANNELS), "channel%u.limp-home", i);

	group("Binning: how much each channel is dimmed");
	for (i = 0; i < MTP_CHANNELS; i++)
		add(&dimming, ASL5XXX_MTP_BINNING(i / BLOCK_CHANNELS),
		    ASL5XXX_MTP_BIN(i % BLOCK_CHANNELS), "channel%u.dimming", i);

	group("Curve coefficients, which only Smart parts use");
	for (i = 0; i < 4 * MTP_CURVES; i++)
		add(&coefficient, ASL5XXX_MTP_CURVE(i / 4, i % 4), ASL5XXX_MTP_COEFFICIENT,
		    "curve%u.%c", i / 4, 'a' + i % 4);

	group("Free for any use");
	for (i = 0; i < ASL5XXX_MTP_USER_WORDS; i++)
		add(&user_word, ASL5XXX_MTP_USER(i), UINT16_MAX, "user%u", i);

	return fields;
}

static unsigned int shift_of(const struct mtp_field *field)
{
	return ffs(field->mask) - 1;
}

static unsigned int max_code(const struct mtp_field *field)
{
	return field->mask >> shift_of(field);
}

unsigned int mtp_get(const struct mtp_field *field, const uint16_t *words)
{
	return (words[field->word] & field->mask) >> shift_of(field);
}

void mtp_put(const struct mtp_field *field, uint16_t *words, unsigned int code)
{
	words[field->word] = (words[field->word] & ~field->mask) | code << shift_of(field);
}

/* The unit may be left out, but no other may stand in its place. */
static bool is_unit(const char *text, const char *unit)
{
	if (!*text)
		return true;

	for (; *text; text++)
		if (*text != ' ' && tolower(*text) != tolower(*unit++))
			return false;

	return !*unit;
}

static bool parse_quantity(const struct mtp_field *field, const char *text, unsigned int *code)
{
	uint32_t value;

	if (!take_decimal(&text, PLACES, &value) || !is_unit(text, field->type->unit))
		return false;

	for (*code = 0; *code <= max_code(field); ++*code)
		if (field->type->value(*code) == value)
			return true;

	return false;
}

static bool parse_flag(const char *text, unsigned int *code)
{
	static const char *const words[] = { "no", "yes", "off", "on", "false", "true", "0", "1" };
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(words); i++) {
		*code = i % 2;
		if (!strcasecmp(text, words[i]))
			return true;
	}

	return false;
}

static bool parse_signed(const struct mtp_field *field, const char *text, unsigned int *code)
{
	bool negative = *text == '-';
	uint32_t value;

	if (negative || *text == '+')
		text += 1 + strspn(text + 1, " ");
	if (!parse_decimal(text, 0, &value) || value > max_code(field) / 2 + negative)
		return false;

	*code = (negative ? -value : value) & max_code(field);

	return true;
}

/* @text is trimmed ASCII. Nothing is rounded: a value that the chip lacks is refused. */
bool mtp_parse_value(const struct mtp_field *field, const char *text, unsigned int *code)
{
	switch (field->type->kind) {
	case QUANTITY:
		return parse_quantity(field, text, code);
	case FLAG:
		return parse_flag(text, code);
	case SIGNED:
		return parse_signed(field, text, code);
	default:
		return parse_integer(text, code) && *code <= max_code(field);
	}
}

static int signed_value(const struct mtp_field *field, unsigned int code)
{
	return code > max_code(field) / 2 ? (int)code - (int)max_code(field) - 1 : (int)code;
}

char *mtp_format_value(const struct mtp_field *field, unsigned int code, char *buf)
{
	const struct mtp_type *type = field->type;
	char number[12];

	switch (type->kind) {
	case QUANTITY:
		format_decimal(number, sizeof(number), type->value(code), PLACES);
		snprintf(buf, MTP_VALUE_SIZE, "%s%s%s", number, *type->unit ? " " : "", type->unit);
		break;
	case FLAG:
		snprintf(buf, MTP_VALUE_SIZE, "%s", type->words[code]);
		break;
	case SIGNED:
		snprintf(buf, MTP_VALUE_SIZE, "%d", signed_value(field, code));
		break;
	default:
		snprintf(buf, MTP_VALUE_SIZE, "0x%04x", code);
	}

	return buf;
}

char *mtp_allowed_values(const struct mtp_field *field, char *buf)
{
	const struct mtp_type *type = field->type;
	unsigned int code, max = max_code(field);
	char *end = buf, value[MTP_VALUE_SIZE];

	if (type->kind == SIGNED) {
		sprintf(buf, "a whole number from -%u to %u", max / 2 + 1, max / 2);
	} else if (type->kind == WORD) {
		sprintf(buf, "0 to %u, or 0x0000 to 0x%04x", max, max);
	} else {
		/* Only the last has the unit. */
		for (code = 0; code < max; code++) {
			mtp_format_value(field, code, value);
			end += sprintf(end, "%s%.*s", code ? ", " : "", (int)strcspn(value, " "),
				       value);
		}
		sprintf(end, " or %s", mtp_format_value(field, max, value));
	}

	return buf;
}

/* A number in the field's unit, or a boolean */
void mtp_json_value(const char *key, const struct mtp_field *field, unsigned int code)
{
	char number[12];

	switch (field->type->kind) {
	case QUANTITY:
		format_decimal(number, sizeof(number), field->type->value(code), PLACES);
		json_value(key, "%s", number);
		break;
	case FLAG:
		json_bool(key, code);
		break;
	case SIGNED:
		json_value(key, "%d", signed_value(field, code));
		break;
	default:
		json_value(key, "%u", code);
	}
}
