// SPDX-License-Identifier: GPL-2.0-only
/* The CAN commands of the ASL5xxx, and its replies. */
#include <linux/minmax.h>
#include <linux/string.h>

#include "asl5xxx.h"

#define ASL_ID_PREAMBLE		GENMASK(28, 18)
#define ASL_ID_COMMAND		GENMASK(10, 5)
#define ASL_ID_ADDRESS		GENMASK(4, 0)
#define ASL_PREAMBLE		0x555
#define ASL_REPLY_ID		0x7e0

#define ASL_WRITE_RUN		0
#define ASL_WRITE_PAIRS		1
#define ASL_READ_LIST_FD	20
#define ASL_FIRST_BROADCAST	32
#define ASL_PARTIAL_WAKE	43
#define ASL_COMMANDS		64

/* What a command is like */
#define ASL_NOT_IN_LIMP		BIT(0)
#define ASL_DIRECT_ONLY		BIT(1)
#define ASL_UNPUBLISHED		BIT(2)
#define ASL_ASKS		BIT(3)
#define ASL_SETS_OUTPUTS	BIT(4)
/* The payload picks the chips. */
#define ASL_CHIP_MASK		BIT(5)
#define ASL_HAS_KEY		BIT(6)

#define ASL_OUTPUT_COMMAND	(ASL_NOT_IN_LIMP | ASL_SETS_OUTPUTS)
#define ASL_DUTY_COMMAND	(ASL_OUTPUT_COMMAND | ASL_DIRECT_ONLY)

/**
 * struct asl_request - a frame with the chips' preamble
 * @message: how it came
 * @frame: the frame
 * @number: its command
 * @command: what that is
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
 * @flags: what it is like
 * @reg: the first register that it writes, if that is fixed
 */
struct asl_command {
	void (*run)(struct asl_chip *chip, const struct asl_request *request);
	u16 classic_dlcs;
	u16 fd_dlcs;
	u8 flags;
	u8 reg;
};

static void asl_illegal(struct asl_chip *chip)
{
	chip->regs[ASL_CLEAR] |= ASL_ILLEGAL_COMMAND;
}

/* Finds a list of items, which an FD frame counts in its first byte because it may be padded. */
static unsigned int asl_list(const struct asl *asl, const struct canfd_frame *frame,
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

/* The scale is not published, so the nine bits are always 0. */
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

/* Nothing shows that these commands can set MTP_CFG, so they only clear it. */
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

static bool asl_partial_networking(const struct asl_chip *chip)
{
	return chip->mtp.loaded[ASL_MTP_SYSTEM] & ASL_PARTIAL_NETWORK;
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

/* This is reached only by a chip that is awake already. */
static void asl_do_wake(struct asl_chip *chip, const struct asl_request *request)
{
	asl_illegal(chip);
}

static const struct asl_command asl_can_commands[ASL_COMMANDS] = {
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

static bool asl_decode(const struct canfd_frame *frame, struct asl_request *request)
{
	request->frame = frame;
	request->number = FIELD_GET(ASL_ID_COMMAND, frame->can_id);
	request->command = &asl_can_commands[request->number];

	return (frame->can_id & CAN_EFF_FLAG) &&
	       FIELD_GET(ASL_ID_PREAMBLE, frame->can_id) == ASL_PREAMBLE;
}

static bool asl_count_fits(const struct asl *asl, const struct asl_request *request)
{
	const u8 *items;

	if (request->number == ASL_WRITE_PAIRS)
		return asl_list(asl, request->frame, 2, &items);
	if (request->number == ASL_READ_LIST_FD)
		return asl_list(asl, request->frame, 1, &items);

	return true;
}

/* What is wrong here is wrong whatever state the chip is in, so nothing excuses it. */
static bool asl_well_formed(struct asl_chip *chip, const struct asl_request *request)
{
	const struct asl_command *command = request->command;
	const struct canfd_frame *frame = request->frame;
	bool fd = emu_can_is_fd(frame);
	u16 dlcs = fd ? command->fd_dlcs : command->classic_dlcs;
	unsigned int number = request->number;

	/* Without its count, a list may be a byte shorter than Table 29 allows. */
	if (fd && chip->asl->option[ASL_FD_NO_COUNT] &&
	    (number == ASL_WRITE_PAIRS || number == ASL_READ_LIST_FD))
		dlcs |= dlcs >> 1;

	if ((command->flags & ASL_UNPUBLISHED) || (fd && number == ASL_WRITE_RUN)) {
		asl_violation(chip, "command %u, whose layout is not published", number);
	} else if (!command->classic_dlcs && !command->fd_dlcs) {
		asl_violation(chip, "invalid command %u", number);
	} else if (frame->can_id & CAN_RTR_FLAG) {
		asl_violation(chip, "command %u in a remote frame", number);
	} else if (!(dlcs & BIT(can_fd_len2dlc(frame->len)))) {
		asl_violation(chip, "command %u in %s frame of %u bytes", number,
			      fd ? "an FD" : "a classic", frame->len);
	} else if (!asl_count_fits(chip->asl, request)) {
		asl_violation(chip, "command %u with a count of %u in %u bytes", number,
			      frame->data[0], frame->len);
	} else if ((command->flags & ASL_DIRECT_ONLY) && chip->smart) {
		if (number < ASL_FIRST_BROADCAST)
			asl_violation(chip, "command %u to a Smart part", number);
	} else {
		return true;
	}

	return false;
}

static bool asl_addressed(const struct asl_chip *chip, const struct asl_request *request)
{
	const struct canfd_frame *frame = request->frame;

	if (request->number < ASL_FIRST_BROADCAST)
		return FIELD_GET(ASL_ID_ADDRESS, frame->can_id) == chip->address;

	/* Every chip takes offence at a mask of the wrong length. */
	if ((request->command->flags & ASL_CHIP_MASK) && frame->len == sizeof(__be32))
		return get_unaligned_be32(frame->data) & BIT(ASL_ADDRESSES - 1 - chip->address);

	return true;
}

static bool asl_owes_reply(const struct asl_chip *chip)
{
	for (unsigned int i = 0; i < chip->reply_count; i++)
		if (chip->replies[i].excused)
			return false;

	return chip->reply_count;
}

static void asl_obey(struct asl_chip *chip, const struct asl_request *request)
{
	const struct asl_command *command = request->command;

	if (chip->limp && (command->flags & ASL_NOT_IN_LIMP)) {
		if (request->message->queued >= chip->host.saw_limp)
			asl_violation(chip, "command %u in limp home", request->number);
		asl_illegal(chip);
		return;
	}

	if ((command->flags & ASL_ASKS) && asl_owes_reply(chip) &&
	    !request->message->held_up && !request->message->no_wire)
		asl_violation(chip, "command %u while a reply is still due", request->number);

	if (command->run)
		command->run(chip, request);
}

static void asl_take(struct asl_chip *chip, const struct asl_request *request)
{
	bool addressed = asl_addressed(chip, request);
	bool good = addressed && asl_well_formed(chip, request);

	if (good && (request->command->flags & ASL_HAS_KEY) && asl_mode(chip) != ASL_MODE_MTP &&
	    !chip->host.saw_mtp)
		asl_violation(chip, "MTP access outside MTP mode");

	if (chip->asleep) {
		if (asl_partial_networking(chip) && !(good && request->number == ASL_PARTIAL_WAKE))
			return;
		asl_wake(chip);
	} else if (chip->untrimmed && !chip->asl->option[ASL_TRIMMED_AT_ONCE]) {
		chip->untrimmed--;
		return;
	} else if (good) {
		asl_obey(chip, request);
	} else if (addressed) {
		asl_illegal(chip);
	} else {
		return;
	}

	asl_update(chip);
}

static bool asl_listens(const struct asl_chip *chip, u32 bitrate)
{
	unsigned int code = FIELD_GET(ASL_BITRATE, chip->mtp.loaded[ASL_MTP_SYSTEM]);

	return chip->powered && !chip->world.deaf && bitrate == ASL_SLOWEST_BITRATE << code;
}

static void asl_missed(struct asl_chip *chip)
{
	chip->host.misled = true;
	chip->host.saw_limp = KTIME_MAX;
}

static void asl_lost(struct emu_node *node)
{
	struct asl_chip *chip;

	list_for_each_entry(chip, &to_asl(node)->chips, list)
		asl_missed(chip);
}

static void asl_receive(struct emu_node *node, const struct emu_can_message *message)
{
	struct asl_request request = { .message = message };
	bool ours = asl_decode(message->frame, &request);
	bool fd = emu_can_is_fd(message->frame);
	struct asl *asl = to_asl(node);
	struct asl_chip *chip;

	asl_begin_event(asl);
	list_for_each_entry(chip, &asl->chips, list) {
		if (chip->world.deaf)
			asl_missed(chip);
		else if (fd && chip->powered && !chip->fd)
			asl_violation(chip, "FD frame on the bus of a classic part");
		else if (!fd && chip->fd && asl->option[ASL_FD_ONLY])
			continue;
		else if (ours && asl_listens(chip, message->bitrate))
			asl_take(chip, &request);
	}
	asl_end_event(asl);

	/* Another node's command leaves the host as much in the dark as a lost one. */
	if (ours && node->board->injecting)
		asl_lost(node);
}

static bool asl_acknowledges(struct emu_node *node, u32 bitrate)
{
	struct asl_chip *chip;

	list_for_each_entry(chip, &to_asl(node)->chips, list)
		if (asl_listens(chip, bitrate))
			return true;

	return false;
}

static bool asl_is_write(struct emu_node *node, const struct canfd_frame *frame)
{
	struct asl_request request;
	const u8 *pair;

	if (!asl_decode(frame, &request))
		return false;

	if (request.number == ASL_WRITE_RUN)
		return frame->len && frame->data[0] < ASL_CLEAR;

	if (request.number == ASL_WRITE_PAIRS)
		for (unsigned int n = asl_list(to_asl(node), frame, 2, &pair); n--; pair += 2)
			if (pair[0] < ASL_CLEAR)
				return true;

	return request.command->flags & ASL_SETS_OUTPUTS;
}

static ktime_t asl_reply_due(struct emu_node *node)
{
	ktime_t due = KTIME_MAX;
	struct asl_chip *chip;

	list_for_each_entry(chip, &to_asl(node)->chips, list)
		if (chip->reply_count)
			due = min(due, chip->replies[0].due);

	return due;
}

static const struct canfd_frame *asl_reply(struct emu_node *node, ktime_t when)
{
	struct asl_chip *chip;

	list_for_each_entry(chip, &to_asl(node)->chips, list)
		if (chip->reply_count && chip->replies[0].due <= when)
			return &chip->replies[0].frame;

	return NULL;
}

static void asl_host_learns(struct asl_chip *chip, const struct asl_reply *reply, ktime_t when)
{
	u8 id;

	if (reply->lhm_at >= 0)
		chip->host.saw_mtp = reply->frame.data[reply->lhm_at] & ASL_MTP_CFG;
	if (reply->id_at < 0)
		return;

	id = reply->frame.data[reply->id_at];
	chip->host.pok_until = id & ASL_POK ? KTIME_MAX : min(chip->host.pok_until, when);

	/* A driver is right to drop a reply that comes late. */
	if ((id & ASL_IN_LIMP_HOME) && !reply->excused && reply->limp_entries == chip->limp_entries)
		chip->host.saw_limp = min(chip->host.saw_limp, when);
}

static bool asl_replied(struct emu_node *node, const struct canfd_frame *frame, ktime_t heard)
{
	struct asl_chip *chip = asl_find(to_asl(node), frame->can_id - ASL_REPLY_ID);

	if (!chip->reply_count)
		return false;

	if (heard != KTIME_MAX)
		asl_host_learns(chip, &chip->replies[0], heard);

	chip->reply_count--;
	memmove(chip->replies, chip->replies + 1, chip->reply_count * sizeof(*chip->replies));

	return true;
}

const struct emu_can_ops asl_can_ops = {
	.acknowledges = asl_acknowledges,
	.is_write = asl_is_write,
	.receive = asl_receive,
	.lost = asl_lost,
	.reply_due = asl_reply_due,
	.reply = asl_reply,
	.replied = asl_replied,
	.check = asl_check_command,
};
