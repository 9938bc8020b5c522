/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * CAN frames for the ASL5xxx.
 *
 * The data sheet has the IDs and lengths, but leaves payloads to an application
 * note that is not public. Every payload that we had to infer is built in wire.c.
 */

#ifndef ASL5XXX_WIRE_H
#define ASL5XXX_WIRE_H

#include <linux/bits.h>
#include <linux/can.h>
#include <linux/types.h>

#define ASL5XXX_MAX_CHIPS	32
#define ASL5XXX_CHANNELS	12
#define ASL5XXX_ALL_CHANNELS	GENMASK(ASL5XXX_CHANNELS - 1, 0)
/* In place of an address */
#define ASL5XXX_BROADCAST	ASL5XXX_MAX_CHIPS

#define ASL5XXX_REQUEST_ID	(CAN_EFF_FLAG | 0x15540000)
#define ASL5XXX_ID_COMMAND	GENMASK(10, 5)
#define ASL5XXX_ID_ADDRESS	GENMASK(4, 0)
#define ASL5XXX_REPLY_ID	0x7e0

/* Some commands have a second code for broadcasts, which asl5xxx_for_all() gives. */
enum asl5xxx_command {
	ASL5XXX_WRITE = 1,
	ASL5XXX_LEAVE_LIMP_HOME = 3,
	ASL5XXX_START = 4,
	ASL5XXX_OFF = 5,
	ASL5XXX_REFRESH = 6,
	ASL5XXX_TRIM = 7,
	ASL5XXX_DUTIES = 8,
	ASL5XXX_MEASURE = 13,
	ASL5XXX_MTP_WRITE = 14,
	ASL5XXX_READ = 17,
	ASL5XXX_READ_FD = 20,
	ASL5XXX_MTP_READ = 30,
	ASL5XXX_CLEAR_FAULTS = 39,
	ASL5XXX_SLEEP = 41,
	ASL5XXX_PARTIAL_SLEEP = 42,
	ASL5XXX_PARTIAL_WAKE = 43,
	ASL5XXX_ALL_DUTIES = 44,
};

/* Channels in a frame of ASL5XXX_DUTIES */
#define ASL5XXX_GROUP		4

/* Each refresh overwrites all of this register, which a reset clears. */
#define ASL5XXX_WATCHDOG	0x3c
#define   ASL5XXX_BYPASS_BINNING	BIT(7)
#define   ASL5XXX_EXIT_STEP		GENMASK(6, 4)
#define   ASL5XXX_TIMEOUT		GENMASK(3, 1)
#define   ASL5XXX_MTP_MODE		BIT(0)

static inline unsigned int asl5xxx_most_pairs(bool fd)
{
	return fd ? (CANFD_MAX_DLEN - 1) / 2 : CAN_MAX_DLEN / 2;
}

void asl5xxx_plain(struct canfd_frame *frame, enum asl5xxx_command command, unsigned int address);
void asl5xxx_channels(struct canfd_frame *frame, enum asl5xxx_command command,
		      unsigned int address, u16 channels);
void asl5xxx_chips(struct canfd_frame *frame, enum asl5xxx_command command, u32 chips);
void asl5xxx_leave_limp_home(struct canfd_frame *frame, unsigned int address);
void asl5xxx_refresh(struct canfd_frame *frame, unsigned int address, u8 timeout, bool bypass);
void asl5xxx_duties(struct canfd_frame *frame, unsigned int address, unsigned int group,
		    const u16 *duties);
void asl5xxx_all_duties(struct canfd_frame *frame, const u16 *duties);
void asl5xxx_write(struct canfd_frame *frame, unsigned int address, bool fd, const u8 *pairs,
		   unsigned int count);
void asl5xxx_read(struct canfd_frame *frame, unsigned int address, bool fd, const u8 *regs,
		  unsigned int count);
void asl5xxx_mtp_read(struct canfd_frame *frame, unsigned int address, u8 word, u8 key);
void asl5xxx_mtp_write(struct canfd_frame *frame, unsigned int address, u8 word, u16 value, u8 key);

#endif /* ASL5XXX_WIRE_H */
