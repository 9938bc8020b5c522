// SPDX-License-Identifier: GPL-2.0-only
/* The ASL5xxx's side of the CAN bus: which frames a chip takes or refuses, and its replies. */
#include <linux/minmax.h>
#include <linux/string.h>

#include "commands.h"

#define ASL_ID_PREAMBLE		GENMASK(28, 18)
#define ASL_ID_COMMAND		GENMASK(10, 5)
#define ASL_ID_ADDRESS		GENMASK(4, 0)
#define ASL_PREAMBLE		0x555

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

/* Logs what is a violation in any state of the chip, so a lost frame or reset is no excuse. */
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

	/* A mask of the wrong length addresses every chip, and each finds it illegal. */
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

	/* After another node's command, as after a lost frame, the host cannot know the mode. */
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

	/* A driver may rightly drop a late reply, so that does not count as seen. */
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
