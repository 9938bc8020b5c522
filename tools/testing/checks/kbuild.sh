#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Check the ways that users build: plain make, make install, a kernel that lacks
# what some driver needs, and the calls to make that Yocto and Buildroot issue.
# They share one copy of the sources, so that little is compiled twice.
set -euxo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/../lib.sh"

packaging=$TOP/tools/packaging
recipes=$packaging/yocto/meta-ledarray/recipes-kernel/ledarray
source=$("$TOP/tools/testing/kernel.sh" source)
uml=$("$TOP/tools/testing/kernel.sh" uml)
work_in kbuild
export ARCH=um
make=(make -s -j"$(nproc)")

all_modules=(ledarray-core leds-al58263 leds-al5887{,-i2c,-spi} leds-asl5xxx leds-aw21036)

# has_modules DIR NAME...
has_modules() {
	diff <(find "$1" -name '*.ko' -printf '%f\n' | sort) <(printf '%s.ko\n' "${@:2}" | sort)
}

# has_tool PREFIX
has_tool() {
	"$1/bin/ledarray" --help >/dev/null
	ls "$1"/{share/man/man1/ledarray.1,share/bash-completion/completions/ledarray}
	ls "$1/lib/udev/rules.d/60-ledarray.rules"
	gcc -fsyntax-only -Wall -Werror -I "$1/include" -xc - <<<'
		#include <linux/ledarray.h>
		#include <linux/ledarray-mtp.h>'
}

# dkms_agrees OPTIONS: for a kernel without these, dkms.conf names just what was built.
# shellcheck disable=SC2034
dkms_agrees() (
	kernel_source_dir=$work/dkms
	mkdir -p "$kernel_source_dir"
	grep -Ev "^CONFIG_($1)=" "$uml/.config" >"$kernel_source_dir/.config"
	# shellcheck source=tools/packaging/dkms.conf
	. "$packaging/dkms.conf"
	has_modules drivers "${BUILT_MODULE_NAME[@]}"
	for i in "${!BUILT_MODULE_NAME[@]}"; do
		ls "${BUILT_MODULE_LOCATION[i]}/${BUILT_MODULE_NAME[i]}.ko"
	done
)

# fetch RECIPE: copy the files that it names, and no others.
fetch() {
	grep -ho 'file://[^;]*;subdir' "$recipes/ledarray.inc" "$1" | sed 's|file://||; s|;.*||' |
		rsync -r --files-from=- --exclude={'*.o','*.ko','.*.cmd'} --ignore-existing "$TOP" .
}

version=$(sed -n 's/^PACKAGE_VERSION=//p' "$packaging/dkms.conf")
grep -q "^ledarray ($version) " "$packaging/debian/changelog"
grep -qx "LEDARRAY_VERSION = $version" "$packaging/buildroot/package/ledarray/ledarray.mk"
grep -qF "MODULE_VERSION(\"$version\")" "$TOP/drivers/core/controller.c"
grep -q "dkms install ledarray/$version$" "$TOP/Documentation/installing.rst"
grep -q "md5=$(md5sum <"$TOP/LICENSE" | cut -c-32)" "$recipes/ledarray.inc"

fetch "$recipes/ledarray-modules_$version.bb"
"${make[@]}" KERNEL_SRC="$uml" CONFIG_CAN_DEV= >output
[ "$(grep -c 'leaving out leds-asl5xxx: the kernel lacks CONFIG_CAN_DEV' output)" = 1 ]
[ ! -e drivers/asl5xxx/leds-asl5xxx.ko ]
[ -e drivers/al5887/leds-al5887-i2c.ko ]
dkms_agrees CAN_DEV

# Yocto's module.bbclass keeps the kernel's source and build apart.
yocto=("${make[@]}" KERNEL_SRC="$source" O="$uml" CC=gcc LD=ld OBJCOPY=objcopy STRIP=strip
	KBUILD_EXTRA_SYMBOLS=)
"${yocto[@]}" KERNEL_PATH="$source" KERNEL_VERSION=yocto AR=ar >output
[ "$(grep -c 'leaving out' output)" = 0 ]
"${yocto[@]}" DEPMOD=echo MODLIB="$work/yocto/lib/modules/yocto" \
	INSTALL_FW_PATH="$work/yocto/lib/firmware" modules_install
has_modules yocto/lib/modules/yocto "${all_modules[@]}"
[ -s Module.symvers ]

# The tool's recipe is plain shell from its first task on.
fetch "$recipes/ledarray-tools_$version.bb"
{
	echo "oe_runmake() { ${make[*]} \"\$@\"; }"
	sed -n '/^do_compile/,$p' "$recipes/ledarray-tools_$version.bb"
	echo 'do_compile; do_install'
} | D=$work/yocto prefix=/usr nonarch_base_libdir=/usr/lib CC=gcc CFLAGS=-O0 sh -e
has_tool yocto/usr

"${make[@]}" KERNEL_SRC="$uml" install DESTDIR=root PREFIX=/opt/leds
has_modules root/lib/modules "${all_modules[@]}"
has_tool root/opt/leds

# BitBake cleans before it builds again, with only the files that the recipes name.
KBUILD_OUTPUT=$uml "${make[@]}" KERNEL_SRC="$source" clean
[ -z "$(find drivers -name '*.o' -o -name '*.ko')" ]
[ ! -e build ]

# Buildroot bypasses our Makefile for the modules, and calls the kernel's with
# M=DIR/. To keep this second build short, the kernel has few buses.
mkdir buildroot
cat >buildroot.mk <<'END'
include $(BR2_EXTERNAL_LEDARRAY_PATH)/external.mk

$(CURDIR)/.stamp_target_installed:
	test -e $(LEDARRAY_SITE)/Kbuild -a -e $(LEDARRAY_SITE)/$(LEDARRAY_LICENSE_FILES)
	$(LEDARRAY_BUILD_CMDS)
	$(MAKE) -C $(LINUX_DIR) $(LINUX_MAKE_FLAGS) PWD=$(@D)/. M=$(@D)/. modules
	$(LEDARRAY_INSTALL_TARGET_CMDS)
	$(MAKE) -C $(LINUX_DIR) $(LINUX_MAKE_FLAGS) PWD=$(@D)/. M=$(@D)/. modules_install
END
"${make[@]}" -f buildroot.mk BR2_EXTERNAL_LEDARRAY_PATH="$packaging/buildroot" LINUX_DIR="$uml" \
	TARGET_DIR="$work/buildroot" TARGET_CONFIGURE_OPTS='CC=gcc CFLAGS=-O0' \
	LINUX_MAKE_FLAGS="INSTALL_MOD_PATH=$work/buildroot CONFIG_CAN= CONFIG_REGMAP= CONFIG_REGMAP_I2C="
has_modules buildroot/lib/modules ledarray-core leds-al58263
has_tool buildroot/usr
dkms_agrees 'CAN|REGMAP|REGMAP_I2C'
