#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# The init of the guest that counts clocks. The kernel's command line sets MODULES.
export PATH=/usr/sbin:/usr/bin:/sbin:/bin PYTHONDONTWRITEBYTECODE=1

[ $$ = 1 ] || { echo "this is the init of a guest" >&2; exit 1; }

mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t debugfs debugfs /sys/kernel/debug
mount -t devtmpfs devtmpfs /dev

python3 -u "$(dirname "$0")/../e2e/bench_wire.py"
busybox poweroff -f
