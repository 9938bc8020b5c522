// SPDX-License-Identifier: GPL-2.0-only
/* CAN frames as bits on the wire, as packets, and as text in the syntax of cansend. */
#include <linux/ctype.h>
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/string.h>

#include "compat.h"
#include "controller.h"

#define EMU_CAN_EXTENSION_BITS	(CAN_EFF_ID_BITS - CAN_SFF_ID_BITS)
#define EMU_CAN_CRC_BITS	15
#define EMU_CAN_CRC_POLYNOMIAL	0x4599
#define EMU_CAN_LONGEST_RUN	5
/* The CRC delimiter, the ACK field and the end of frame */
#define EMU_CAN_TRAILER_BITS	10
/* The stuff count, the CRC and their fixed stuff bits */
#define EMU_CAN_FD_SHORT_CRC	(4 + 17 + 6)
#define EMU_CAN_FD_LONG_CRC	(4 + 21 + 7)

/**
 * struct emu_can_bits - a frame being encoded
 * @count: bits so far, stuff bits included
 * @level: the last one
 * @run: how many in a row had that level
 * @crc: the CRC of a classic frame, whose value decides how it is stuffed
 */
struct emu_can_bits {
	unsigned int count;
	bool level;
	unsigned int run;
	u16 crc;
};

static void emu_can_put(struct emu_can_bits *bits, u32 value, unsigned int width)
{
	while (width--) {
		bool bit = value & BIT(width);
		bool top = bits->crc & BIT(EMU_CAN_CRC_BITS - 1);

		bits->crc = (bits->crc << 1) ^ (bit != top ? EMU_CAN_CRC_POLYNOMIAL : 0);
		bits->run = bit == bits->level ? bits->run + 1 : 1;
		bits->level = bit;
		bits->count++;

		if (bits->run == EMU_CAN_LONGEST_RUN) {
			bits->level = !bit;
			bits->run = 1;
			bits->count++;
		}
	}
}

u8 emu_can_padded_len(u8 len)
{
	return can_fd_dlc2len(can_fd_len2dlc(len));
}

void emu_can_read_skb(const struct sk_buff *skb, struct canfd_frame *frame)
{
	const struct canfd_frame *from = (const struct canfd_frame *)skb->data;

	*frame = (struct canfd_frame){ .can_id = from->can_id, .len = from->len };
	memcpy(frame->data, from->data, from->len);
	if (!(frame->can_id & CAN_EFF_FLAG))
		frame->can_id &= CAN_SFF_MASK | CAN_RTR_FLAG;

	if (can_is_canfd_skb(skb)) {
		frame->can_id &= ~CAN_RTR_FLAG;
		frame->flags = from->flags | CANFD_FDF;
	}
}

struct sk_buff *emu_can_make_skb(struct net_device *netdev, const struct canfd_frame *frame)
{
	struct can_frame *classic;
	struct canfd_frame *fd;
	struct sk_buff *skb;

	if (emu_can_is_fd(frame))
		skb = alloc_canfd_skb(netdev, &fd);
	else
		skb = alloc_can_skb(netdev, &classic);

	/* A classic frame is laid out as the start of an FD frame. */
	if (skb)
		memcpy(skb->data, frame, skb->len);

	return skb;
}

/* The 32 bits that an extended frame arbitrates with; the lower number wins. */
u32 emu_can_priority(const struct canfd_frame *frame)
{
	u32 remote = !!(frame->can_id & CAN_RTR_FLAG);
	u32 id = frame->can_id & CAN_EFF_MASK;

	if (!(frame->can_id & CAN_EFF_FLAG))
		return id << 21 | remote << 20;

	return id >> EMU_CAN_EXTENSION_BITS << 21 | GENMASK(20, 19) |
	       (id & GENMASK(EMU_CAN_EXTENSION_BITS - 1, 0)) << 1 | remote;
}

/* From the start of frame to the end of frame, without the space that follows */
u64 emu_can_frame_ns(const struct canfd_frame *frame, u32 bitrate, u32 data_bitrate)
{
	bool extended = frame->can_id & CAN_EFF_FLAG;
	bool fd = emu_can_is_fd(frame);
	bool fast = fd && (frame->flags & CANFD_BRS);
	struct emu_can_bits bits = { };
	u64 header;

	emu_can_put(&bits, 0, 1);
	if (extended)
		emu_can_put(&bits, emu_can_priority(frame), 32);
	else
		emu_can_put(&bits, emu_can_priority(frame) >> 19, 13);

	/* FDF, res and BRS, or the reserved bits of a classic frame */
	if (fd)
		emu_can_put(&bits, BIT(2) | fast, 3);
	else
		emu_can_put(&bits, 0, extended ? 2 : 1);
	header = bits.count;

	if (fd)
		emu_can_put(&bits, !!(frame->flags & CANFD_ESI), 1);
	emu_can_put(&bits, can_fd_len2dlc(frame->len), 4);
	for (int i = 0; i < frame->len && !(frame->can_id & CAN_RTR_FLAG); i++)
		emu_can_put(&bits, frame->data[i], BITS_PER_BYTE);

	if (fd)
		bits.count += frame->len > 16 ? EMU_CAN_FD_LONG_CRC : EMU_CAN_FD_SHORT_CRC;
	else
		emu_can_put(&bits, bits.crc, EMU_CAN_CRC_BITS);

	return div_u64((header + EMU_CAN_TRAILER_BITS) * NSEC_PER_SEC, bitrate) +
	       div_u64((bits.count - header) * NSEC_PER_SEC, fast ? data_bitrate : bitrate);
}

void emu_can_log_frame(struct emu_log *log, const struct canfd_frame *frame)
{
	emu_log_printf(log, "%0*X#", frame->can_id & CAN_EFF_FLAG ? 8 : 3,
		       frame->can_id & CAN_EFF_MASK);

	if (frame->can_id & CAN_RTR_FLAG) {
		emu_log_printf(log, "R");
		return;
	}

	if (emu_can_is_fd(frame))
		emu_log_printf(log, "#%X", frame->flags & (CANFD_BRS | CANFD_ESI));
	for (int i = 0; i < frame->len; i++)
		emu_log_printf(log, "%02X", frame->data[i]);
}

bool emu_can_parse_frame(const char *text, struct canfd_frame *frame)
{
	unsigned int digits, max_len = CAN_MAX_DLEN;

	memset(frame, 0, sizeof(*frame));

	for (digits = 0; isxdigit(*text); digits++)
		frame->can_id = frame->can_id << 4 | hex_to_bin(*text++);
	if (digits == 8 && frame->can_id <= CAN_EFF_MASK)
		frame->can_id |= CAN_EFF_FLAG;
	else if (digits != 3 || frame->can_id > CAN_SFF_MASK)
		return false;

	if (*text++ != '#')
		return false;

	if (*text == 'R') {
		frame->can_id |= CAN_RTR_FLAG;
		return !*skip_spaces(text + 1);
	}

	if (*text == '#') {
		if (!isxdigit(text[1]))
			return false;
		frame->flags = hex_to_bin(text[1]) | CANFD_FDF;
		max_len = CANFD_MAX_DLEN;
		text += 2;
	}

	while (frame->len < max_len && !hex2bin(&frame->data[frame->len], text, 1)) {
		frame->len++;
		text += text[2] == '.' ? 3 : 2;
	}
	frame->len = emu_can_padded_len(frame->len);

	return !*skip_spaces(text);
}
