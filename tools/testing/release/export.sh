#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Export into a whole kernel tree, and use the result as a maintainer would.
#
# usage: export.sh [KERNEL-CASE]
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/../lib.sh"

if [ $# = 0 ]; then
	echo 6.12-{checkpatch,manual,kunit_and_modules,built_in}
	echo newest-{checkpatch,kunit_and_modules}
	exit
fi

need gcc libc6-dev make flex bison bc git perl python3
source=$(KERNEL=${1%-*} "$TOP/tools/testing/kernel.sh" source)
tree=$TOP/build/release/${source##*/}
home=drivers/leds/ledarray
if [ ! -d "$tree" ]; then
	rm -rf "$tree.part"
	mkdir -p "$tree.part"
	cp -a "$source/." "$tree.part"
	mv "$tree.part" "$tree"
fi
make -s -C "$TOP" export KERNEL_SRC="$tree"
cd "$tree"

drivers=(LEDS_AL5887 LEDS_AW21036 LEDS_AL58263 LEDS_ASL5XXX)

# configure DRIVERS SUITES, each y or m. UML has SPI only with virtio PCI.
configure() {
	mkdir -p .kunit
	{
		grep -v LEDARRAY_KUNIT_TEST $home/.kunitconfig
		printf 'CONFIG_%s=y\n' MODULES VIRTIO_UML UML_PCI_OVER_VIRTIO I2C SPI GPIOLIB HWMON \
			NET INET NETDEVICES CAN CAN_DEV LEDS_CLASS LEDS_CLASS_MULTICOLOR
		printf "CONFIG_%s=$1\n" "${drivers[@]}"
		echo "CONFIG_LEDARRAY_KUNIT_TEST=$2"
	} >ledarray.config
	tools/testing/kunit/kunit.py config --kunitconfig=ledarray.config
}

build() {
	logged "$tree-build.log" make -s -j"$(nproc)" ARCH=um O=.kunit
	! grep ledarray "$tree-build.log" || die "the drivers did not build silently"
}

case ${1#*-} in
checkpatch)
	changed=$(diff -rq "$source" . -x .kunit -x __pycache__ | sed -n 's/^Files .* and \(.*\) differ/\1/p') ||
		true
	{
		for file in $changed; do
			diff -u --label "a/${file#./}" --label "b/${file#./}" "$source/$file" "$file" || true
		done
		find $home include/uapi/linux Documentation -type f | while read -r file; do
			[ -e "$source/$file" ] || git diff --no-index /dev/null "$file" || true
		done
	} >"$tree.patch"
	grep -q "^+++ b/$home/core/frame.c" "$tree.patch"
	# The message, MAINTAINERS and the split into patches are the submitter's. For
	# CONST_STRUCT, see lint.sh.
	scripts/checkpatch.pl --strict --no-signoff --show-types \
		--ignore COMMIT_MESSAGE,FILE_PATH_CHANGES,DT_SPLIT_BINDING_PATCH,CONST_STRUCT \
		"$tree.patch"
	;;
manual)
	need python3-sphinx
	sphinx-build -q -W --keep-going -E -C -D highlight_language=none \
		Documentation/leds/ledarray "$tree-manual"
	;;
kunit_and_modules)
	# The manual's command would build a second kernel, so check only that it configures.
	tools/testing/kunit/kunit.py config --kunitconfig=$home --build_dir="$tree-kunit-alone"

	configure m y
	build
	for module in ledarray-core leds-{al5887{,-i2c,-spi},aw21036,al58263,asl5xxx}; do
		ls .kunit/$home/*/"$module.ko"
	done
	tools/testing/kunit/kunit.py run --kunitconfig=ledarray.config | tee "$tree-kunit.log"
	suites=$(grep -hA1 'kunit_suite .* = {' $home/tests/*.c | sed -n 's/.*\.name = "\(.*\)".*/\1/p')
	for suite in ${suites:?}; do
		grep -q "= \[PASSED\] $suite =" "$tree-kunit.log" || die "$suite did not pass"
	done
	;;
built_in)
	configure y m
	build
	for object in core/frame al5887/i2c al5887/spi aw21036/chip al58263/spi asl5xxx/bus; do
		ar t .kunit/vmlinux.a | grep "$home/$object.o"
	done
	grep -w ledarray_init .kunit/System.map
	;;
*) die "no such case: $1" ;;
esac
