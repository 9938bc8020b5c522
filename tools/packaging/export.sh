#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Copy the drivers, their KUnit suites, the bindings and the manual into a kernel
# tree. Running it again replaces the last copy.
#
# usage: export.sh KERNEL_TREE
set -euo pipefail

die() {
	printf 'error: %s\n' "$*" >&2
	exit 1
}

# has WORD HEADER: whether the tree's header has that word, as Kbuild probes it
has() {
	grep -qw "$1" "$tree/include/linux/$2"
}

# put DIRECTORY FILE...
put() {
	[ $# = 1 ] || install -D -m 644 -t "$tree/$1" "${@:2}"
}

# hook FILE SED_SCRIPT: make one of the kernel's files mention us, once.
hook() {
	grep -q ledarray "$tree/$1" || sed -i "$2" "$tree/$1"
	grep -q ledarray "$tree/$1" || die "found no place for the drivers in $1"
}

[ $# = 1 ] || die "name the kernel tree: make export KERNEL_SRC=DIR"
[[ -e $1/drivers/leds/led-core.c ]] || die "$1 is not a kernel's source tree"
tree=$(realpath "$1")
! has probe_new i2c.h || die "$1 is too old to do without compat.h: build outside the tree"
cd "$(dirname "$0")/../.."

home=drivers/leds/ledarray
manual=Documentation/leds/ledarray
rm -rf "${tree:?}/$home" "${tree:?}/$manual"

# copy FROM TO: the sources of one directory, with its Kbuild as a Makefile
copy() {
	local sources

	mapfile -t sources < <(find "$1" -maxdepth 1 -name '*.[ch]' ! -name '*.mod.c' ! -name compat.h)
	mkdir -p "$tree/$2"
	put "$2" "${sources[@]}"
	sed '/LEDARRAY_.*CFLAGS/d' "$1/Kbuild" | cat -s >"$tree/$2/Makefile"
}

copy drivers $home
for kbuild in drivers/*/Kbuild; do
	directory=${kbuild%/*}
	copy "$directory" "$home/${directory##*/}"
done
put include/uapi/linux drivers/include/uapi/linux/*.h
put $home Kconfig

copy kunit $home/tests
sed -i 's|"\.\./drivers/|"../|' "$tree/$home"/tests/*.[ch]
sed -i "s/^obj-m /obj-\$(CONFIG_LEDARRAY_KUNIT_TEST) /" "$tree/$home/tests/Makefile"
echo 'obj-y += tests/' >>"$tree/$home/Makefile"
printf 'CONFIG_%s=y\n' KUNIT NEW_LEDS LEDARRAY_KUNIT_TEST >"$tree/$home/.kunitconfig"

# Rewrite the calls that compat.h adapts in a build outside the tree.
adapt() {
	find "$tree/$home" -name '*.c' -exec sed -i -E "$@" {} +
}
has WQ_PERCPU workqueue.h || adapt 's/WQ_PERCPU \| //'
adapt 's/can_fd_bittiming\((\w+)\)/\1->fd.data_bittiming/'
has data_bittiming_params can/dev.h || adapt 's/->fd\.data_bittiming/->data_bittiming/'
has hrtimer_setup hrtimer.h ||
	adapt 's/^(\t+)hrtimer_setup\(&([^,]+), (\w+), (.*)/\1hrtimer_init(\&\2, \4\n\1\2.function = \3;/'

put Documentation/devicetree/bindings/leds dts-bindings/*.yaml
put Documentation/ABI/testing Documentation/ABI/*
put $manual Documentation/*.rst
sed -i 's|include:: ABI/|include:: ../../ABI/testing/|' "$tree/$manual"/*.rst

hook drivers/leds/Kconfig '/^endif # NEW_LEDS/i comment "Multi-channel LED controllers"\nsource "'$home'/Kconfig"\n'
hook drivers/leds/Makefile "\$a \\\\n# Multi-channel LED controllers\nobj-y\t\t\t\t\t+= ledarray/"
hook Documentation/leds/index.rst '/^   uleds$/a \\n   ledarray/index'
hook Documentation/userspace-api/ioctl/ioctl-number.rst \
	'0,/^0xC0 /s||0xBE  00-0F  uapi/linux/ledarray.h\n&|'

echo "Exported to $tree/$home. Enable the drivers under Device Drivers, LED Support."
