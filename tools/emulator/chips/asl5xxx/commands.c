// SPDX-License-Identifier: GPL-2.0-only
/* What each CAN command of the ASL5xxx does. */
#include "commands.h"

/* Finds a list of items, which an FD frame counts in its first byte because it may be padded. */
unsigned int asl_list(const struct asl *asl, const struct canfd_frame *frame,
		      unsigned int item_size, const u8 **items)
{
	bool counted = emu_can_is_fd(frame) && !asl->option[ASL_FD_NO_COUNT];

	*items = frame->data + counted;
	if (!counted)
		return frame->len / item_size;

	return 1 + frame->data[0] * item_size <= frame->len ? frame->data[0] : 0;
}

static void asl_queue_reply(struct asl_chip *chip, const struct asl_request *request,
			    struct asl_reply *reply)
{
	if (chip->world.mute)
		return;

	reply->frame.can_id = ASL_REPLY_ID + chip->address;
	reply->frame.flags = request->frame->flags & (CANFD_FDF | CANFD_BRS);
	reply->frame.len = emu_can_padded_len(reply->frame.len);
	reply->due = ktime_add_us(chip->asl->now, chip->world.delay_us);
	reply->excused = chip->world.delay_us || request->message->held_up;
	reply->limp_entries = chip->limp_entries;

	/* A full buffer loses its newest entry. */
	if (chip->reply_count < ASL_REPLY_SLOTS)
		chip->reply_count++;
	chip->replies[chip->reply_count - 1] = *reply;
}

static void asl_reply_with(struct asl_chip *chip, const struct asl_request *request,
			   const u8 *regs, unsigned int count)
{
	struct asl_reply reply = { .frame.len = count, .id_at = -1, .lhm_at = -1 };

	for (unsigned int i = 0; i < count; i++) {
		reply.frame.data[i] = asl_read(chip, regs[i]);
		if (regs[i] == ASL_ID)
			reply.id_at = i;
		if (regs[i] == ASL_LHM)
			reply.lhm_at = i;
	}

	asl_queue_reply(chip, request, &reply);
}

static void asl_do_read(struct asl_chip *chip, const struct asl_request *request)
{
	const u8 *regs;
	unsigned int count = asl_list(chip->asl, request->frame, 1, &regs);

	asl_reply_with(chip, request, regs, count);
}

static void asl_do_diagnosis(struct asl_chip *chip, const struct asl_request *request)
{
	u8 regs[ASL_STATUS - ASL_CLEAR + 1];

	for (unsigned int i = 0; i < sizeof(regs); i++)
		regs[i] = ASL_CLEAR + i;

	asl_reply_with(chip, request, regs, sizeof(regs));
}

/* The junction temperature. Its scale is not published, so the nine bits are always 0. */
static void asl_do_junction(struct asl_chip *chip, const struct asl_request *request)
{
	struct asl_reply reply = { .frame.len = 2, .id_at = -1, .lhm_at = -1 };

	asl_queue_reply(chip, request, &reply);
}

/* A write by command 0 or 1, which name the register */
static void asl_write_named(struct asl_chip *chip, unsigned int reg, u8 value)
{
	if (chip->asl->option[ASL_START_NEEDS_COMMAND] && round_down(reg, 2) == ASL_START)
		chip->regs[reg] = value;
	else
		asl_write(chip, reg, value);
}

static void asl_do_write_run(struct asl_chip *chip, const struct asl_request *request)
{
	const u8 *data = request->frame->data;

	for (unsigned int i = 1; i < request->frame->len; i++)
		asl_write_named(chip, data[0] + i - 1, data[i]);
}

static void asl_do_write_pairs(struct asl_chip *chip, const struct asl_request *request)
{
	const u8 *pair;

	for (unsigned int count = asl_list(chip->asl, request->frame, 2, &pair); count--; pair += 2)
		asl_write_named(chip, pair[0], pair[1]);
}

static void asl_do_write_fixed(struct asl_chip *chip, const struct asl_request *request)
{
	for (unsigned int i = 0; i < request->frame->len; i++)
		asl_write(chip, request->command->reg + i, request->frame->data[i]);
}

static void asl_do_all_duties(struct asl_chip *chip, const struct asl_request *request)
{
	unsigned int swap = chip->asl->option[ASL_BROADCAST_PACKED];

	for (unsigned int reg = 0; reg < ASL_DIRECT_END; reg++)
		asl_write(chip, reg, request->frame->data[reg ^ swap]);
}

/* Commands 3, 6, 37 and 38. The data sheet does not say that they can set MTP_CFG. */
static void asl_do_lhm(struct asl_chip *chip, const struct asl_request *request)
{
	for (unsigned int i = 0; i < request->frame->len; i++)
		asl_write(chip, ASL_LHM, request->frame->data[i] & ~ASL_MTP_CFG);
}

static void asl_do_adc(struct asl_chip *chip, const struct asl_request *request)
{
	asl_start_adc(chip);
}

static void asl_do_clear(struct asl_chip *chip, const struct asl_request *request)
{
	chip->open_flags = 0;
	chip->short_flags = 0;
}

static void asl_do_mtp_write(struct asl_chip *chip, const struct asl_request *request)
{
	const u8 *data = request->frame->data;

	asl_mtp_write(chip, data[0], get_unaligned_le16(&data[1]), data[3]);
}

static void asl_do_mtp_read(struct asl_chip *chip, const struct asl_request *request)
{
	asl_mtp_read(chip, request->frame->data[0], request->frame->data[1]);
}

static void asl_do_sleep(struct asl_chip *chip, const struct asl_request *request)
{
	bool partial = request->command->flags & ASL_CHIP_MASK;

	if (partial != asl_partial_networking(chip)) {
		asl_violation(chip, "sleep command %u with partial networking %s", request->number,
			      partial ? "off" : "on");
		asl_illegal(chip);
		return;
	}

	if (chip->asl->supply.gpio && asl_supplied(chip->asl))
		asl_violation(chip, "sleep with the LED supply on");

	asl_sleep(chip);
}

/* A sleeping chip wakes in asl_take(). This one is awake already, so the command is illegal. */
static void asl_do_wake(struct asl_chip *chip, const struct asl_request *request)
{
	asl_illegal(chip);
}

const struct asl_command asl_can_commands[ASL_COMMANDS] = {
	[0]  = { asl_do_write_run, GENMASK(8, 2), GENMASK(15, 3), ASL_NOT_IN_LIMP },
	[1]  = { asl_do_write_pairs, BIT(2) | BIT(4) | BIT(6) | BIT(8),
		 BIT(3) | BIT(5) | BIT(7) | GENMASK(15, 9), ASL_NOT_IN_LIMP },
	[3]  = { asl_do_lhm, BIT(3), BIT(3) },
	[4]  = { asl_do_write_fixed, BIT(2), BIT(2), ASL_OUTPUT_COMMAND, ASL_START },
	[5]  = { asl_do_write_fixed, BIT(2), BIT(2), ASL_OUTPUT_COMMAND, ASL_IMMOFF },
	[6]  = { asl_do_lhm, BIT(1), BIT(1) },
	[7]  = { NULL, BIT(0), BIT(0) },
	[8]  = { asl_do_write_fixed, BIT(8), 0, ASL_DUTY_COMMAND, 0x00 },
	[9]  = { asl_do_write_fixed, BIT(8), 0, ASL_DUTY_COMMAND, 0x08 },
	[10] = { asl_do_write_fixed, BIT(8), 0, ASL_DUTY_COMMAND, 0x10 },
	[12] = { .flags = ASL_UNPUBLISHED },
	[13] = { asl_do_adc, BIT(0), BIT(0) },
	[14] = { asl_do_mtp_write, BIT(4), BIT(4), ASL_NOT_IN_LIMP | ASL_HAS_KEY },
	[16] = { .flags = ASL_UNPUBLISHED },
	[17] = { asl_do_read, GENMASK(8, 1), 0, ASL_ASKS },
	[18] = { asl_do_diagnosis, BIT(0), BIT(0), ASL_ASKS },
	[19] = { .flags = ASL_UNPUBLISHED },
	[20] = { asl_do_read, 0, GENMASK(15, 2), ASL_ASKS },
	[21] = { .flags = ASL_UNPUBLISHED },
	[30] = { asl_do_mtp_read, BIT(2), BIT(2), ASL_NOT_IN_LIMP | ASL_HAS_KEY },
	[32] = { asl_do_write_fixed, BIT(2), BIT(2), ASL_OUTPUT_COMMAND, ASL_START },
	[33] = { asl_do_write_fixed, BIT(2), BIT(2), ASL_OUTPUT_COMMAND, ASL_IMMOFF },
	[34] = { NULL, BIT(0), BIT(0) },
	[35] = { .flags = ASL_UNPUBLISHED },
	[36] = { .flags = ASL_UNPUBLISHED },
	[37] = { asl_do_lhm, BIT(1), BIT(1) },
	[38] = { asl_do_lhm, BIT(3), BIT(3) },
	[39] = { asl_do_clear, BIT(0), BIT(0) },
	[40] = { asl_do_diagnosis, BIT(0), BIT(0), ASL_ASKS },
	[41] = { asl_do_sleep, BIT(0), BIT(0), ASL_NOT_IN_LIMP },
	[42] = { asl_do_sleep, BIT(4), BIT(4), ASL_NOT_IN_LIMP | ASL_CHIP_MASK },
	[43] = { asl_do_wake, BIT(4), BIT(4), ASL_CHIP_MASK },
	[44] = { asl_do_all_duties, 0, BIT(12), ASL_DUTY_COMMAND },
	[45] = { .flags = ASL_UNPUBLISHED },
	[46] = { asl_do_adc, BIT(0), BIT(0) },
	[63] = { asl_do_junction, BIT(0), BIT(0), ASL_NOT_IN_LIMP | ASL_ASKS },
};
