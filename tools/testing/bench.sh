#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Measure the drivers, and print the table of Documentation/performance.rst.
# Fails if CPU time or memory is over a limit.
#
# usage: bench.sh [--update]      --update: also put the table into that page
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/lib.sh"

case $* in
'') page=() ;;
--update) page=(--page "$TOP/Documentation/performance.rst") ;;
*) die "usage: bench.sh [--update]" ;;
esac

here=$TOP/tools/testing
out=$TOP/build/bench

# In the test kernel, where time is simulated
wire() {
	timeout -k 5 1200 setsid -w "$here/uml.sh" "$uml" "$out/uml" "$out" bench_wire.py </dev/null |
		tr -d '\r' | tee "$out/wire.txt"
	grep -qx 'done' "$out/wire.txt"
}

# Debian does not build leds-lp50xx for arm64.
build_mainline() {
	mkdir -p "$out/mainline" "$out/guest"
	cp -u "$("$here/kernel.sh" source)"/drivers/leds/{leds-lp50xx.c,leds.h} "$out/mainline"
	echo 'obj-m := leds-lp50xx.o' >"$out/mainline/Kbuild"
	make -s -C "$("$here/arm64.sh" kernel)" M="$out/mainline" ARCH=arm64 \
		CROSS_COMPILE=aarch64-linux-gnu- CONFIG_DEBUG_INFO_BTF_MODULES= modules
	aarch64-linux-gnu-strip --strip-debug -o "$out/guest/leds-lp50xx.ko" \
		"$out/mainline/leds-lp50xx.ko"
}

# In Debian's kernel, which has none of the test kernel's checkers
cost() {
	build_mainline
	python3 -B "$here/bench/board.py" >"$out/board.dts"
	cp "$here/bench/cost.sh" "$out/guest"
	"$here/arm64.sh" run -c -t 1200 -m spi-gpio -f "$out/guest" "$out/board.dts" /cost.sh \
		>"$out/cost.txt"
}

sizes() {
	local module

	for module in $(find "$arm64/drivers" -name '*.ko' | sort) "$out/mainline/leds-lp50xx.ko"; do
		aarch64-linux-gnu-strip --strip-debug -o "$out/stripped" "$module"
		echo "$(basename "$module" .ko) $(stat -c %s "$out/stripped")" \
			"$(aarch64-linux-gnu-size "$out/stripped" | awk 'NR == 2 { print $4 }')"
	done
}

need busybox-static device-tree-compiler gcc kmod libc6-dev make python3
mkdir -p "$out"
uml=$("$here/kernel.sh" uml)
arm64=$("$here/arm64.sh" modules)
build_modules "$out/uml" "$uml" ARCH=um LEDARRAY_EMULATOR=m LEDARRAY_RIG=m

say "Counting clocks on the wires, and instructions and bytes in the kernel"
logged "$out/wire.log" wire &
counting=$!
cost 2>"$out/cost.log" &
status=0
wait $! || { tail -n 20 "$out/cost.txt" "$out/cost.log" >&2; status=1; }
wait $counting || status=1
[ $status = 0 ] || die "the benchmark failed; see $out"

sizes >"$out/sizes.txt"
python3 -B "$here/bench/table.py" "${page[@]}" "$out"
