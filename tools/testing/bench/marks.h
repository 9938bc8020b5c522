/* SPDX-License-Identifier: GPL-2.0-only */
/* How meter.c signals to plugin.c: arm64's HINT #126 and #127, which do nothing. */

#define START_COUNT	0xd5032fdf
#define END_COUNT	0xd5032fff
