// SPDX-License-Identifier: GPL-2.0-only
/* CAN frames for the ASL5xxx. */

#include <linux/bitfield.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "wire.h"

static unsigned int asl5xxx_for_all(enum asl5xxx_command command)
{
	switch (command) {
	case ASL5XXX_START:
		return 32;
	case ASL5XXX_OFF:
		return 33;
	case ASL5XXX_TRIM:
		return 34;
	case ASL5XXX_REFRESH:
		return 37;
	case ASL5XXX_LEAVE_LIMP_HOME:
		return 38;
	case ASL5XXX_MEASURE:
		return 46;
	default:
		return command;
	}
}

/* Build a command with no payload. The other builders start with this, and append theirs. */
void asl5xxx_plain(struct canfd_frame *frame, enum asl5xxx_command command, unsigned int address)
{
	memset(frame, 0, sizeof(*frame));

	frame->can_id = ASL5XXX_REQUEST_ID;
	if (address == ASL5XXX_BROADCAST)
		frame->can_id |= FIELD_PREP(ASL5XXX_ID_COMMAND, asl5xxx_for_all(command));
	else
		frame->can_id |= FIELD_PREP(ASL5XXX_ID_COMMAND, command) | address;
}

static void asl5xxx_put(struct canfd_frame *frame, u8 byte)
{
	frame->data[frame->len++] = byte;
}

static void asl5xxx_put_words(struct canfd_frame *frame, const u16 *words, unsigned int count)
{
	for (; count--; words++) {
		asl5xxx_put(frame, *words);
		asl5xxx_put(frame, *words >> BITS_PER_BYTE);
	}
}

/* Assumed: on CAN FD a list starts with its count, and is padded to a valid frame length. */
static void asl5xxx_put_list(struct canfd_frame *frame, bool fd, const u8 *items,
			     unsigned int count, unsigned int size)
{
	if (fd)
		asl5xxx_put(frame, count);

	memcpy(frame->data + frame->len, items, count * size);
	frame->len += count * size;

	if (frame->len > 32)
		frame->len = round_up(frame->len, 16);
	else if (frame->len > 24)
		frame->len = 32;
	else if (frame->len > CAN_MAX_DLEN)
		frame->len = round_up(frame->len, 4);
}

/* ASL5XXX_START or ASL5XXX_OFF */
void asl5xxx_channels(struct canfd_frame *frame, enum asl5xxx_command command,
		      unsigned int address, u16 channels)
{
	asl5xxx_plain(frame, command, address);
	asl5xxx_put_words(frame, &channels, 1);
}

/* ASL5XXX_PARTIAL_SLEEP or ASL5XXX_PARTIAL_WAKE. Chip 0 is the first byte's top bit. */
void asl5xxx_chips(struct canfd_frame *frame, enum asl5xxx_command command, u32 chips)
{
	unsigned int address;

	asl5xxx_plain(frame, command, ASL5XXX_BROADCAST);
	frame->len = sizeof(chips);

	for (address = 0; address < ASL5XXX_MAX_CHIPS; address++)
		if (chips & BIT(address))
			frame->data[address / BITS_PER_BYTE] |= 0x80 >> address % BITS_PER_BYTE;
}

void asl5xxx_leave_limp_home(struct canfd_frame *frame, unsigned int address)
{
	unsigned int step;

	asl5xxx_plain(frame, ASL5XXX_LEAVE_LIMP_HOME, address);
	for (step = 0; step < 3; step++)
		asl5xxx_put(frame, FIELD_PREP(ASL5XXX_EXIT_STEP, BIT(step)) | ASL5XXX_TIMEOUT);
}

void asl5xxx_refresh(struct canfd_frame *frame, unsigned int address, u8 timeout, bool bypass)
{
	asl5xxx_plain(frame, ASL5XXX_REFRESH, address);
	asl5xxx_put(frame, ASL5XXX_EXIT_STEP | FIELD_PREP(ASL5XXX_TIMEOUT, timeout) |
			   (bypass ? ASL5XXX_BYPASS_BINNING : 0));
}

/* The four duties of one @group, 0 to 2, on classic CAN. @duties has all twelve. */
void asl5xxx_duties(struct canfd_frame *frame, unsigned int address, unsigned int group,
		    const u16 *duties)
{
	asl5xxx_plain(frame, ASL5XXX_DUTIES + group, address);
	asl5xxx_put_words(frame, duties + ASL5XXX_GROUP * group, ASL5XXX_GROUP);
}

/* The same duties to every chip, on CAN FD. The layout is assumed. */
void asl5xxx_all_duties(struct canfd_frame *frame, const u16 *duties)
{
	asl5xxx_plain(frame, ASL5XXX_ALL_DUTIES, ASL5XXX_BROADCAST);
	asl5xxx_put_words(frame, duties, ASL5XXX_CHANNELS);
}

/* Pairs of register and value, up to asl5xxx_most_pairs() */
void asl5xxx_write(struct canfd_frame *frame, unsigned int address, bool fd, const u8 *pairs,
		   unsigned int count)
{
	asl5xxx_plain(frame, ASL5XXX_WRITE, address);
	asl5xxx_put_list(frame, fd, pairs, count, 2);
}

/* Up to eight registers. The reply is their bare values, in this order. */
void asl5xxx_read(struct canfd_frame *frame, unsigned int address, bool fd, const u8 *regs,
		  unsigned int count)
{
	asl5xxx_plain(frame, fd ? ASL5XXX_READ_FD : ASL5XXX_READ, address);
	asl5xxx_put_list(frame, fd, regs, count, 1);
}

void asl5xxx_mtp_read(struct canfd_frame *frame, unsigned int address, u8 word, u8 key)
{
	asl5xxx_plain(frame, ASL5XXX_MTP_READ, address);
	asl5xxx_put(frame, word);
	asl5xxx_put(frame, key);
}

void asl5xxx_mtp_write(struct canfd_frame *frame, unsigned int address, u8 word, u16 value, u8 key)
{
	asl5xxx_plain(frame, ASL5XXX_MTP_WRITE, address);
	asl5xxx_put(frame, word);
	asl5xxx_put_words(frame, &value, 1);
	asl5xxx_put(frame, key);
}
