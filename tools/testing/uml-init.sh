#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# The init of the guest that uml.sh boots. That script also sets the variables.
export PATH=/usr/sbin:/usr/bin:/sbin:/bin PYTHONDONTWRITEBYTECODE=1 TMPDIR=/dev/shm

[ $$ = 1 ] || { echo "this is the init of a guest" >&2; exit 1; }

mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t debugfs debugfs /sys/kernel/debug
mount -t devtmpfs devtmpfs /dev
mkdir /dev/shm /dev/dtb /dev/queue
mount -t tmpfs tmpfs /dev/shm
busybox mount -t hostfs -o "$DTBS" none /dev/dtb
[ -z "$QUEUE" ] || busybox mount -t hostfs -o "$QUEUE" none /dev/queue

python3 -u "$(dirname "$0")/e2e/$PROGRAM"

if [ -n "$LEDARRAY_GCOV" ]; then
	busybox mount -t hostfs -o "$LEDARRAY_GCOV" none /mnt
	find /sys/kernel/debug/gcov -name '*.gcda' -path '*/drivers/*' | while read -r file; do
		copy=/mnt/$GUEST/${file##*/drivers/}
		mkdir -p "${copy%/*}"
		cat "$file" >"$copy"
	done
	umount /mnt
fi

busybox poweroff -f
