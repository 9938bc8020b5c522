#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# The test guest's init. The kernel's command line sets MODULES, JOB, GUEST and DTBS.
export PATH=/usr/sbin:/usr/bin:/sbin:/bin PYTHONDONTWRITEBYTECODE=1 TMPDIR=/dev/shm

mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t debugfs debugfs /sys/kernel/debug
mount -t devtmpfs devtmpfs /dev
mkdir /dev/shm /dev/dtb
mount -t tmpfs tmpfs /dev/shm
busybox mount -t hostfs -o "$DTBS" none /dev/dtb

python3 -u "$(dirname "$0")/e2e/guest.py" "$JOB"

if [ -n "$LEDARRAY_GCOV" ]; then
	busybox mount -t hostfs -o "$LEDARRAY_GCOV" none /mnt
	find /sys/kernel/debug/gcov -name '*.gcda' -path '*/drivers/*' | while read -r file; do
		copy=/mnt/${JOB##*/}/${file##*/drivers/}
		mkdir -p "${copy%/*}"
		cat "$file" >"$copy"
	done
	umount /mnt
fi

busybox poweroff -f
