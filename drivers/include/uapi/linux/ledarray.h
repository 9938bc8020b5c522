/* SPDX-License-Identifier: GPL-2.0-only WITH Linux-syscall-note */
/* The ioctl of the frame device, /dev/ledarrayN. */

#ifndef _UAPI_LINUX_LEDARRAY_H
#define _UAPI_LINUX_LEDARRAY_H

#include <linux/ioctl.h>
#include <linux/types.h>

/* The words of the faults attribute. New ones are added at the end. */
enum ledarray_fault {
	LEDARRAY_FAULT_OPEN,
	LEDARRAY_FAULT_SHORT,
	LEDARRAY_FAULT_SHORT_TO_GROUND,
	LEDARRAY_FAULT_OVER_TEMPERATURE_WARNING,
	LEDARRAY_FAULT_OVER_TEMPERATURE,
	LEDARRAY_FAULT_UNDER_VOLTAGE,
	LEDARRAY_FAULT_REXT,
	LEDARRAY_FAULT_RESET,
	LEDARRAY_FAULT_CLOCK,
	LEDARRAY_FAULT_OFFLINE,
	LEDARRAY_FAULT_LIMP_HOME,
	LEDARRAY_FAULT_CHARGE_PUMP,
	LEDARRAY_FAULT_SENSOR,
	LEDARRAY_FAULT_PROTOCOL,
};

/**
 * struct ledarray_fault_map - ask which channels have one kind of fault
 * @kind: an &enum ledarray_fault. A fault of a chip marks all its channels.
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
