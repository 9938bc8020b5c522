/* SPDX-License-Identifier: GPL-2.0-only WITH Linux-syscall-note */
/* The ioctl of the frame device, /dev/ledarrayN. */

#ifndef _UAPI_LINUX_LEDARRAY_H
#define _UAPI_LINUX_LEDARRAY_H

#include <linux/ioctl.h>
#include <linux/types.h>

/* Faults that belong to a channel */
#define LEDARRAY_CHANNEL_OPEN			0
#define LEDARRAY_CHANNEL_SHORT			1
#define LEDARRAY_CHANNEL_SHORT_TO_GROUND	2

/**
 * struct ledarray_fault_map - ask which channels have one kind of fault
 * @kind: a LEDARRAY_CHANNEL_* value
 * @size: bytes at @bitmap, at least (channel_count + 7) / 8
 * @bitmap: address of the result, where channel N is bit N % 8 of byte N / 8
 */
struct ledarray_fault_map {
	__u32 kind;
	__u32 size;
	__aligned_u64 bitmap;
};

#define LEDARRAY_GET_FAULT_MAP	_IOW(0xBE, 0x00, struct ledarray_fault_map)

#endif /* _UAPI_LINUX_LEDARRAY_H */
