// SPDX-License-Identifier: GPL-2.0-only
/*
 * The shift registers of an AL58263 chain. They are kept as a ring, so that a
 * clock costs the same however long the chain is, and are handed out to the
 * chips only when something else happens.
 */
#include "al58263.h"

static bool chain_run_top_bit(const struct chain_run *run)
{
	return run->ring[run->oldest] & BIT(15 - run->bits);
}

static void chain_run_shift(struct chain_run *run, bool bit)
{
	if (!run->words)
		return;

	run->incoming = run->incoming << 1 | bit;
	if (++run->bits < 16)
		return;

	run->ring[run->oldest] = run->incoming;
	run->oldest = (run->oldest ?: run->words) - 1;
	run->bits = 0;
}

/* The nth word from the input */
static u16 chain_run_word(const struct chain_run *run, unsigned int n)
{
	u32 word = run->ring[(run->oldest + 1 + n) % run->words];
	u16 before = n ? run->ring[(run->oldest + n) % run->words] :
			 (u32)run->incoming << (16 - run->bits);

	return (word << 16 | before) >> (16 - run->bits);
}

bool chain_top_bit(const struct chain *chain)
{
	return chain_run_top_bit(chain->far.words ? &chain->far : &chain->near);
}

void chain_shift(struct chain *chain, bool bit)
{
	chain->shifted_out = chain_top_bit(chain);
	chain_run_shift(&chain->near, bit);
	chain_run_shift(&chain->far, false);
}

static unsigned int chain_chip_words(const struct chain_chip *chip)
{
	return chip->mode == CHAIN_READ_BACK ? CHAIN_READ_WORDS : 1;
}

static void chain_run_unpack(const struct chain_run *run, struct chain_chip *chip)
{
	for (unsigned int n = 0; n < run->words; chip++)
		for (unsigned int i = 0; i < chain_chip_words(chip); i++)
			chip->shift[i] = chain_run_word(run, n++);
}

static void chain_run_pack(struct chain_run *run, u16 *ring, const struct chain_chip *chips,
			   unsigned int count)
{
	unsigned int words = 0;

	for (const struct chain_chip *chip = chips; chip < chips + count; chip++)
		for (unsigned int i = 0; i < chain_chip_words(chip); i++)
			ring[words++] = chip->shift[i];

	*run = (struct chain_run){ .ring = ring, .words = words, .oldest = words - 1 };
}

/* Copies the rings into the chips. Call before changing a shift register, a mode or the cut. */
void chain_unpack(struct chain *chain)
{
	chain_run_unpack(&chain->near, chain->chips);
	chain_run_unpack(&chain->far, chain->chips + chain->cut);
}

/* Rebuilds the rings from the chips, after such a change. */
void chain_pack(struct chain *chain)
{
	struct chain_run *near = &chain->near;

	chain_run_pack(near, near->ring, chain->chips, chain->cut);
	chain_run_pack(&chain->far, near->ring + near->words, chain->chips + chain->cut,
		       chain->count - chain->cut);
}
