/* SPDX-License-Identifier: GPL-2.0-only */
/* Kernel differences that matter to the emulator, beyond what drivers/compat.h covers. */
#ifndef LEDARRAY_EMULATOR_COMPAT_H
#define LEDARRAY_EMULATOR_COMPAT_H

#ifdef EMU_HAS_LINUX_HEX
#include <linux/hex.h>
#else
#include <linux/kernel.h>
#endif

#ifdef EMU_HAS_LINUX_UNALIGNED
#include <linux/unaligned.h>
#else
#include <asm/unaligned.h>
#endif

/* What a gpio_chip's set() and set_multiple() return: the type, and success */
#ifdef EMU_HAS_VOID_GPIO_SETTERS
#define EMU_GPIO_RESULT void
#define EMU_GPIO_OK
#else
#define EMU_GPIO_RESULT int
#define EMU_GPIO_OK 0
#endif

/* The structure that has a struct can_priv's data bit rates */
#ifdef EMU_HAS_CAN_FD_PARAMS
#define emu_can_fd(candev) (&(candev)->fd)
#else
#define emu_can_fd(candev) (candev)
#endif

/* Without this function, the network core checks a new MTU itself. */
#ifndef EMU_HAS_CAN_CHANGE_MTU
#define can_change_mtu NULL
#endif

#endif /* LEDARRAY_EMULATOR_COMPAT_H */
