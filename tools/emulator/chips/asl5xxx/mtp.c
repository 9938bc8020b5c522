// SPDX-License-Identifier: GPL-2.0-only
/* The non-volatile memory (MTP) of an ASL5xxx. */

#include "asl5xxx.h"

#define ASL_MTP_VERSION		0x07
#define ASL_MTP_TRIM		0x61
/* The count of writes is in both of those words. */
#define   ASL_WRITE_COUNT	GENMASK(15, 8)

#define ASL_MTP_ENDURANCE	200
#define ASL_MTP_PROGRAM_MS	10
#define ASL_MTP_LOCKING_KEYS	3
#define ASL_COEFFICIENT		GENMASK(12, 0)

/* A, B, C and D. The real curves are not published; these are made to be told apart. */
static const s16 asl_factory_curves[][4] = {
	{    0,     0, 4095,    0 },
	{    0,  4095,    0,    0 },
	{ 4095,     0,    0,    0 },
	{    0,  2048, 2047,    0 },
	{ 2048,     0, 2047,    0 },
	{ 2048,  2047,    0,    0 },
	{ 2048, -2048, 4095,    0 },
	{    0,     0, 3071, 1024 },
};

void asl_mtp_preset(struct asl_chip *chip, u16 system)
{
	u16 *words = chip->mtp.words, *coefficient = &words[ASL_MTP_CURVES];

	for (unsigned int curve = 0; chip->smart && curve < ARRAY_SIZE(asl_factory_curves); curve++)
		for (unsigned int i = 0; i < ARRAY_SIZE(asl_factory_curves[0]); i++)
			*coefficient++ = asl_factory_curves[curve][i] & ASL_COEFFICIENT;

	for (unsigned int block = 0; block < ASL_OUTPUTS / ASL_BLOCK_OUTPUTS; block++)
		words[ASL_MTP_BLOCKS + block] = FIELD_PREP(ASL_PHASE, block) | ASL_LIMP_ON |
						FIELD_PREP(ASL_SLEW, 7);
	words[ASL_MTP_BLOCKS] |= FIELD_PREP(ASL_OTW1_LEVEL, 4) | FIELD_PREP(ASL_OTW2_LEVEL, 6);

	/* All four blocks in series */
	words[ASL_MTP_BINNING + 3] = ASL_TOP_BLOCK;
	words[ASL_MTP_SYSTEM] = system;

	/* Made up, and not 0 so that a driver has to mask them off the write counts */
	words[ASL_MTP_VERSION] = 0x01;
	words[ASL_MTP_TRIM] = 0x80;
}

unsigned int asl_mtp_wrong_keys(const struct asl_chip *chip)
{
	return FIELD_GET(ASL_WRONG_KEYS, chip->mtp.words[ASL_MTP_SYSTEM]);
}

bool asl_mtp_locked(const struct asl_chip *chip)
{
	return asl_mtp_wrong_keys(chip) == ASL_MTP_LOCKING_KEYS;
}

static bool asl_mtp_key_fits(const struct asl_chip *chip, u8 key)
{
	return key == FIELD_GET(ASL_KEY, chip->mtp.loaded[ASL_MTP_SYSTEM]);
}

static bool asl_mtp_try_key(struct asl_chip *chip, u8 key)
{
	bool good = asl_mtp_key_fits(chip, key);

	u16p_replace_bits(&chip->mtp.words[ASL_MTP_SYSTEM],
			  good ? 0 : asl_mtp_wrong_keys(chip) + 1, ASL_WRONG_KEYS);
	if (asl_mtp_locked(chip))
		asl_violation(chip, "third wrong key; the MTP is locked for good");

	return good;
}

static bool asl_mtp_reserved(u8 word)
{
	return word >= ASL_MTP_WORDS || (word < ASL_MTP_CURVES && word != ASL_MTP_VERSION);
}

/* Sets the result bits of an access, and says whether it goes ahead. */
static bool asl_mtp_access(struct asl_chip *chip, u8 word, u8 key)
{
	u8 *flags = &chip->regs[ASL_CLEAR];
	struct asl_mtp *mtp = &chip->mtp;

	mtp->accesses++;

	if (!(chip->regs[ASL_LHM] & ASL_MTP_CFG)) {
		*flags |= ASL_ILLEGAL_COMMAND;
		return false;
	}

	if (mtp->ignore) {
		mtp->ignore--;
		return false;
	}
	if (chip->asl->now < mtp->ready)
		return false;

	if (asl_mtp_locked(chip) || !asl_mtp_try_key(chip, key)) {
		*flags |= ASL_ILLEGAL_COMMAND;
		return false;
	}

	chip->regs[ASL_MTP_ADDRESS] = word;
	/* A reserved word sets ASL_MTP_DONE too, so that bit alone does not prove success. */
	*flags |= ASL_MTP_DONE | (asl_mtp_reserved(word) ? ASL_MTP_ILLEGAL : 0);

	return !asl_mtp_reserved(word);
}

void asl_mtp_read(struct asl_chip *chip, u8 word, u8 key)
{
	/* Table 28 lists the key among the conditions of a read, and does not list the mode. */
	if (asl_mode(chip) != ASL_MODE_MTP && !asl_mtp_locked(chip) && !asl_mtp_key_fits(chip, key))
		asl_mtp_try_key(chip, key);

	if (asl_mtp_access(chip, word, key))
		put_unaligned_le16(chip->mtp.words[word], &chip->regs[ASL_MTP_READ_DATA]);
}

void asl_mtp_write(struct asl_chip *chip, u8 word, u16 value, u8 key)
{
	bool read_only = word == ASL_MTP_VERSION || word == ASL_MTP_TRIM;
	struct asl_mtp *mtp = &chip->mtp;
	unsigned int count;

	if (read_only || asl_mtp_reserved(word))
		asl_violation(chip, "write to %s MTP word %02xh",
			      read_only ? "read-only" : "reserved", word);

	if (!asl_mtp_access(chip, word, key) || read_only)
		return;

	put_unaligned_le16(value, &chip->regs[ASL_MTP_WRITE_DATA]);
	mtp->writes++;
	mtp->ready = ktime_add_ms(chip->asl->now, ASL_MTP_PROGRAM_MS);

	count = FIELD_GET(ASL_WRITE_COUNT, mtp->words[ASL_MTP_VERSION]);
	if (count < ASL_MTP_ENDURANCE && !test_bit(word, mtp->stuck))
		mtp->words[word] = value;

	if (count < FIELD_MAX(ASL_WRITE_COUNT))
		count++;
	u16p_replace_bits(&mtp->words[ASL_MTP_VERSION], count, ASL_WRITE_COUNT);
	u16p_replace_bits(&mtp->words[ASL_MTP_TRIM], count, ASL_WRITE_COUNT);
}
