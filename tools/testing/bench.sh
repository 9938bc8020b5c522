#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Measure the drivers, and print the results. Fails if a figure is over its limit.
#
# usage: bench.sh               everything
#        bench.sh --update      and rewrite the tables in Documentation/performance.rst
#        bench.sh PATTERN...    only the bare counts whose names have one of these in
#                               them, such as colour or frame.spi; see bench/cost.sh
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/lib.sh"

page=() patterns=()
case $* in
--update) page=(--page "$TOP/Documentation/performance.rst") ;;
-*) die "usage: bench.sh [--update | PATTERN...]" ;;
*) patterns=("$@") ;;
esac

here=$TOP/tools/testing
out=$TOP/build/bench

# In the test kernel, where time is simulated
wire() {
	timeout -k 5 1200 setsid -w "$here/uml.sh" "$uml" "$out/uml" "$out" bench_wire.py </dev/null |
		tr -d '\r' | tee "$out/wire.txt"
	grep -qx 'done' "$out/wire.txt"
}

# The meter, and leds-lp50xx, which Debian does not build for arm64
build_guest_modules() {
	local module

	mkdir -p "$out/modules" "$out/guest"
	cp -u "$("$here/kernel.sh" source)"/drivers/leds/{leds-lp50xx.c,leds.h} \
		"$here"/bench/{meter.c,marks.h} "$out/modules"
	echo 'obj-m := leds-lp50xx.o meter.o' >"$out/modules/Kbuild"
	make -s -C "$("$here/arm64.sh" kernel)" M="$out/modules" "${ARM64_FLAGS[@]}" modules
	for module in "$out"/modules/*.ko; do
		aarch64-linux-gnu-strip --strip-debug -o "$out/guest/${module##*/}" "$module"
	done
}

# In Debian's kernel, which has none of the test kernel's checkers
cost() (
	build_guest_modules
	gcc -O2 -Wall -Werror -shared -fPIC -o "$out/plugin.so" "$here/bench/plugin.c"
	python3 -B "$here/bench/board.py" >"$out/board.dts"
	cp "$here/bench/cost.sh" "$out/guest"

	# As "arm64.sh run", but with the plugin in its QEMU
	# shellcheck source=tools/testing/arm64.sh
	. "$here/arm64.sh" kernel >/dev/null
	qemu+=(-plugin "$out/plugin.so" -d plugin -D "$out/counts.txt")
	run -c -t 1800 -m ledtrig-timer -m spi-gpio -f "$out/guest" "$out/board.dts" \
		/cost.sh "${patterns[@]}" >"$out/cost.txt"
)

sizes() {
	local module

	for module in $(find "$arm64/drivers" -name '*.ko' | sort) "$out/modules/leds-lp50xx.ko"; do
		aarch64-linux-gnu-strip --strip-debug -o "$out/stripped" "$module"
		echo "$(basename "$module" .ko) $(stat -c %s "$out/stripped")" \
			"$(aarch64-linux-gnu-size "$out/stripped" | awk 'NR == 2 { print $4 }')"
	done
}

need busybox-static device-tree-compiler gcc kmod libc6-dev make python3
mkdir -p "$out"
arm64=$("$here/arm64.sh" modules)

if [ ${#patterns[@]} -gt 0 ]; then
	cost
	exec python3 -B "$here/bench/costs.py" "$out"
fi

uml=$("$here/kernel.sh" uml)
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
