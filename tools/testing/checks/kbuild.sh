#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Check the ways that users build: plain make, modules_install, and a kernel
# that lacks what some driver needs.
set -euxo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/../lib.sh"

copy=$TOP/build/kbuild
rm -rf "$copy"
mkdir -p "$copy"
cp -r "$TOP"/{Kbuild,Makefile,drivers} "$copy"
cd "$copy"
make=(make -s -j"$(nproc)" KERNEL_SRC="$("$TOP/tools/testing/kernel.sh" uml)" ARCH=um)

"${make[@]}" CONFIG_CAN_DEV= >output
[ "$(grep -c 'leaving out leds-asl5xxx: the kernel lacks CONFIG_CAN_DEV' output)" = 1 ]
[ ! -e drivers/asl5xxx/leds-asl5xxx.ko ]
[ -e drivers/al5887/leds-al5887-i2c.ko ]

"${make[@]}" >output
[ "$(grep -c 'leaving out' output)" = 0 ]
"${make[@]}" modules_install INSTALL_MOD_PATH="$copy/root"
diff - <(find root -name '*.ko' -printf '%f\n' | LC_ALL=C sort) <<MODULES
ledarray-core.ko
leds-al58263.ko
leds-al5887-i2c.ko
leds-al5887-spi.ko
leds-al5887.ko
leds-asl5xxx.ko
leds-aw21036.ko
MODULES
