/* SPDX-License-Identifier: GPL-2.0-only WITH Linux-syscall-note */
/*
 * The MTP memory of an NXP ASL5xxx, as its nvmem device shows it: 128
 * little-endian words. Addresses here count words.
 */

#ifndef _UAPI_LINUX_LEDARRAY_MTP_H
#define _UAPI_LINUX_LEDARRAY_MTP_H

#include <linux/types.h>

#define ASL5XXX_MTP_WORDS		128
/* How many writes the memory is specified for */
#define ASL5XXX_MTP_ENDURANCE		200

/* Read-only. Words not named in this file are reserved, and read as 0. */
#define ASL5XXX_MTP_VERSION		0x07
#define   ASL5XXX_MTP_WRITE_COUNT	0xff00
#define   ASL5XXX_MTP_IC_VERSION	0x00ff

/* Coefficients A to D of eight curves, of 13 bits; assumed to be two's complement */
#define ASL5XXX_MTP_CURVE(curve, n)	(0x38 + 4 * (curve) + (n))
#define   ASL5XXX_MTP_COEFFICIENT	0x1fff

/* A word for each block of three channels. Only block 0 has the temperature warnings. */
#define ASL5XXX_MTP_BLOCK(block)	(0x58 + (block))
#define   ASL5XXX_MTP_WARNING_2		0xe000
#define   ASL5XXX_MTP_WARNING_1		0x1c00
#define   ASL5XXX_MTP_PHASE		0x0300
#define   ASL5XXX_MTP_LIMP_HOME(n)	(0x0020 << (n))
#define   ASL5XXX_MTP_OPEN_17V		0x0010
#define   ASL5XXX_MTP_SLEW		0x000f
#define ASL5XXX_MTP_BINNING(block)	(0x5c + (block))
#define   ASL5XXX_MTP_TOP_BLOCK		0x8000
#define   ASL5XXX_MTP_BIN(n)		(0x001f << 5 * (n))

#define ASL5XXX_MTP_SYSTEM		0x60
#define   ASL5XXX_MTP_KEY		0xff00
#define   ASL5XXX_MTP_FAILURES		0x00c0
#define   ASL5XXX_MTP_PARTIAL_NETWORK	0x0020
#define   ASL5XXX_MTP_BLANKING_32US	0x0010
#define   ASL5XXX_MTP_BIT_RATE		0x000c
#define   ASL5XXX_MTP_MULTIPLE_CHIPS	0x0002
#define   ASL5XXX_MTP_PWM_488HZ		0x0001

/* Read-only */
#define ASL5XXX_MTP_TRIM		0x61

#define ASL5XXX_MTP_USER(n)		(0x62 + (n))
#define ASL5XXX_MTP_USER_WORDS		30

static inline int asl5xxx_mtp_readable(unsigned int word)
{
	return word == ASL5XXX_MTP_VERSION ||
	       (word >= ASL5XXX_MTP_CURVE(0, 0) && word < ASL5XXX_MTP_WORDS);
}

/* The bits of a word that may be written as 1; none if it cannot be written. */
static inline __u16 asl5xxx_mtp_writable(unsigned int word)
{
	if (!asl5xxx_mtp_readable(word) || word == ASL5XXX_MTP_VERSION || word == ASL5XXX_MTP_TRIM)
		return 0;
	if (word < ASL5XXX_MTP_BLOCK(0))
		return ASL5XXX_MTP_COEFFICIENT;
	if (word > ASL5XXX_MTP_BLOCK(0) && word < ASL5XXX_MTP_BINNING(0))
		return 0xffff & ~(ASL5XXX_MTP_WARNING_1 | ASL5XXX_MTP_WARNING_2);

	return word == ASL5XXX_MTP_SYSTEM ? 0xffff & ~ASL5XXX_MTP_FAILURES : 0xffff;
}

/* How much a value of ASL5XXX_MTP_BIN dims its LED, in hundredths of a percent */
static inline unsigned int asl5xxx_mtp_bin_dimming(unsigned int bin)
{
	return (bin * 10000 + 64) / 128;
}

#endif /* _UAPI_LINUX_LEDARRAY_MTP_H */
