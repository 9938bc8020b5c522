/* SPDX-License-Identifier: GPL-2.0-only */
/* The table of the ASL5xxx's CAN commands. */
#ifndef LEDARRAY_EMULATOR_ASL5XXX_COMMANDS_H
#define LEDARRAY_EMULATOR_ASL5XXX_COMMANDS_H

#include "asl5xxx.h"

#define ASL_REPLY_ID		0x7e0

/* Command numbers */
#define ASL_WRITE_RUN		0
#define ASL_WRITE_PAIRS		1
#define ASL_READ_LIST_FD	20
#define ASL_FIRST_BROADCAST	32
#define ASL_PARTIAL_WAKE	43
#define ASL_COMMANDS		64

/* The flags of a command */
#define ASL_NOT_IN_LIMP		BIT(0)
#define ASL_DIRECT_ONLY		BIT(1)
#define ASL_UNPUBLISHED		BIT(2)
/* The chip replies. */
#define ASL_ASKS		BIT(3)
#define ASL_SETS_OUTPUTS	BIT(4)
/* The payload picks the chips. */
#define ASL_CHIP_MASK		BIT(5)
#define ASL_HAS_KEY		BIT(6)

#define ASL_OUTPUT_COMMAND	(ASL_NOT_IN_LIMP | ASL_SETS_OUTPUTS)
#define ASL_DUTY_COMMAND	(ASL_OUTPUT_COMMAND | ASL_DIRECT_ONLY)

/**
 * struct asl_request - a frame with the chips' preamble
 * @message: the frame with its timing
 * @frame: the frame
 * @number: its command
 * @command: its entry in the command table
 */
struct asl_request {
	const struct emu_can_message *message;
	const struct canfd_frame *frame;
	unsigned int number;
	const struct asl_command *command;
};

/**
 * struct asl_command - an entry of the command table
 * @run: carry it out; NULL if there is nothing to do
 * @classic_dlcs: a bit for each DLC that a classic frame may have
 * @fd_dlcs: the same for an FD frame
 * @flags: %ASL_NOT_IN_LIMP and the others
 * @reg: the first register that it writes, if that is fixed
 */
struct asl_command {
	void (*run)(struct asl_chip *chip, const struct asl_request *request);
	u16 classic_dlcs;
	u16 fd_dlcs;
	u8 flags;
	u8 reg;
};

static inline void asl_illegal(struct asl_chip *chip)
{
	chip->regs[ASL_CLEAR] |= ASL_ILLEGAL_COMMAND;
}

static inline bool asl_partial_networking(const struct asl_chip *chip)
{
	return chip->mtp.loaded[ASL_MTP_SYSTEM] & ASL_PARTIAL_NETWORK;
}

extern const struct asl_command asl_can_commands[ASL_COMMANDS];

unsigned int asl_list(const struct asl *asl, const struct canfd_frame *frame,
		      unsigned int item_size, const u8 **items);

#endif
