#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# On a kernel that is too old or has the options for no driver, a build must fail with
# one line of advice, and DKMS must skip it. The test kernel stands in for each case,
# with its version, an option or a header changed.
set -euxo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/../lib.sh"

need dkms fakeroot
source=$("$TOP/tools/testing/kernel.sh" source)
uml=$("$TOP/tools/testing/kernel.sh" uml)
work_in unsupported

# A package's sources, without the emulator, the KUnit suites and the rig
make -s -C "$TOP" dkms_source DESTDIR="$work"
copy=$(echo "$work"/usr/src/ledarray-*)
cp "$TOP/Makefile" "$copy"

make=(make -s -C "$copy" KERNEL_SRC="$uml" ARCH=um)

# refused ADVICE COMMAND...
refused() {
	! "${@:2}" >output 2>&1 || die "${*:2} succeeded"
	# Each make on the way up adds a line of its own.
	grep -Ev '^make(\[[0-9]+\])?: \*\*\* \[' output >said
	[ "$(wc -l <said)" = 1 ]
	grep "$1" said
}

mkdir early
ln -s "$source"/{arch,scripts} early
cp -rs "$source/include" early
rm early/include/linux/cleanup.h

refused 'needs Linux 6.1 or later, not 5.15' "${make[@]}" VERSION=5 PATCHLEVEL=15
refused 'needs Linux 6.1 or later, not 6.0' make -s -C "$uml" M="$copy" ARCH=um PATCHLEVEL=0
refused 'lacks guard().*6.1.79' "${make[@]}" srctree="$work/early"
refused 'enable .*CONFIG_GPIOLIB' "${make[@]}" CONFIG_{REGMAP_I2C,SPI_MASTER,GPIOLIB,CAN_DEV}=
refused 'enable CONFIG_LEDS_CLASS_MULTICOLOR' "${make[@]}" CONFIG_LEDS_CLASS_MULTICOLOR= \
	install DESTDIR="$work/root"
[ ! -e root ]

touch "$copy/drivers/core/led.o"
silent "${make[@]}" clean VERSION=5 PATCHLEVEL=15
[ ! -e "$copy/drivers/core/led.o" ]

dkms=(fakeroot dkms --sourcetree "$work/usr/src" --dkmstree "$work/dkms" --installtree "$work/root"
	--kernelsourcedir "$work/headers")

# headers SOURCE [OPTIONS]: a kernel's headers, without these options. Building
# against them only leaves a mark, and fails.
headers() {
	rm -rf headers
	mkdir headers
	ln -s "$1/include" headers
	grep -Ev "^CONFIG_(${2-})=" "$uml/.config" >headers/.config
	echo "all clean: ; touch $work/tried; false" >headers/Makefile
}

package=ledarray/${copy##*-}
mkdir dkms
"${dkms[@]}" add "$package"

# A kernel's package runs autoinstall, and an upgrade stops if that fails.
headers "$source"
"${dkms[@]}" autoinstall -k 5.15.0
headers "$work/early"
"${dkms[@]}" autoinstall -k 6.1.0
headers "$source" 'REGMAP_I2C|SPI_MASTER|GPIOLIB|CAN_DEV'
"${dkms[@]}" autoinstall -k 6.99.0
headers "$source" LEDS_CLASS_MULTICOLOR
"${dkms[@]}" autoinstall -k 6.99.0

# Our package runs build, and takes status 77 to mean that the kernel is excluded.
status=0
"${dkms[@]}" build "$package" -k 6.99.0 || status=$?
[ $status = 77 ]
[ ! -e tried ]

headers "$source"
"${dkms[@]}" autoinstall -k 6.99.0 || true
[ -e tried ] || die "DKMS passed over a good kernel"
