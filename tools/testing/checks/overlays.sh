#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Apply the Raspberry Pi overlays to the kernel's tree for the Pi 4 and to a stand-in
# for the Pi 5's: each parameter on and off, and all overlays together.
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/../lib.sh"

need device-tree-compiler dt-schema python3-libfdt
source=$("$TOP/tools/testing/kernel.sh" source)
manual=$TOP/Documentation/installing.rst
overlays=$TOP/build/overlays
work_in pi
rm -rf "$overlays"
mkdir valid

silent make -s -C "$TOP" overlays
cpp -nostdinc -undef -x assembler-with-cpp -I "$source/include" \
	"$source/arch/arm/boot/dts/broadcom/bcm2711-rpi-4-b.dts" | dtc -q -@ -O dtb -o pi4.dtb -
dtc -q -@ -O dtb -o pi5.dtb "$TOP/tools/testing/pi-5.dts"

# add OVERLAY [PARAMETER...]: apply it to board.dtb. A Pi 5 has its own SPI overlays.
add() {
	local name=$1

	[[ $pi != pi5 || $name != *-spi ]] || name+=-pi5
	applied="$pi, $*"
	cp "$overlays/ledarray-$name.dtbo" overlay.dtbo
	[ $# = 1 ] || "$TOP/tools/testing/pi-parameters.py" overlay.dtbo "${@:2}"
	fdtoverlay -i board.dtb -o board.dtb overlay.dtbo
}

# apply OVERLAY [PARAMETER...]: the same, on a fresh board.
apply() {
	cp "$pi.dtb" board.dtb
	add "$@"
}

# try OVERLAY PARAMETER...: apply it, and keep the board for the bindings to judge.
try() {
	local parameter

	apply "$@"
	cp board.dtb "valid/$pi-$1-$((++boards)).dtb"
	for parameter in "${@:2}"; do
		echo "$1 ${parameter%=*}" >>tried
	done
}

get() {
	fdtget board.dtb "$@"
}

dump() {
	dtc -q -I dtb -O dts "$1"
}

# has NODE PROPERTY=VALUE...
has() {
	local pair

	for pair in "${@:2}"; do
		[ "$(get "$1" "${pair%%=*}")" = "${pair#*=}" ] ||
			die "$applied: $1 has ${pair%%=*}=$(get "$1" "${pair%%=*}"), not ${pair#*=}"
	done
}

# has_leds CHIP: its LEDs have the values of the parameters in $leds.
has_leds() {
	has "$1" brightness-scale=100
	has "$1/multi-led@0" led-max-microamp=5000 function-enumerator=7
	has "$1/led@3" led-max-microamp=5000 function-enumerator=7
	# Red, green and blue, on channels 0 to 2
	has "$1/multi-led@0/led@0" reg=0 color=1
	has "$1/multi-led@0/led@1" reg=1 color=2
	has "$1/multi-led@0/led@2" reg=2 color=3
}
leds=(microamp=5000 index=7 scale=100)

# Pin 0 is among the values because the firmware can take it for off.
parameters_on() {
	local chips part chip

	try al5887-i2c addr=0x32 al58818 rset=4200 enable=0 fault=6 reset=13 noshort "${leds[@]}"
	has "$i2c" status=okay
	has "$i2c/led-controller@32" reg=50 compatible=diodes,al58818 diodes,rset-ohms=4200 \
		"enable-gpios=$gpio 0 0" "interrupt-parent=$gpio" 'interrupts=6 8'
	has "$i2c/led-controller@32" "reset-gpios=$gpio 13 1" diodes,no-short-detection=
	has "$pins/ledarray-fault@6" gpio-hog= input= 'gpios=6 16'
	has_leds "$i2c/led-controller@32"

	chip=$spi/led-controller@0
	try al5887-spi speed=1000000 al58818 rset=4200 enable=5 fault=0 reset=0 noshort "${leds[@]}"
	has "$spi" status=okay
	has "$spi/spidev@0" status=disabled
	has "$chip" spi-max-frequency=1000000 compatible=diodes,al58818 diodes,rset-ohms=4200 \
		"enable-gpios=$gpio 5 0" 'interrupts=0 8'
	has "$chip" "reset-gpios=$gpio 0 1" diodes,no-short-detection=
	has "$pins/ledarray-fault@0" 'gpios=0 16'
	has_leds "$chip"

	try aw21036 addr=0x37 rext=2000 enable=5 "${leds[@]}"
	has "$i2c/led-controller@37" reg=55 awinic,rext-ohms=2000 "enable-gpios=$gpio 5 0"
	has_leds "$i2c/led-controller@37"

	for chips in 2 3 4; do
		try al58263-gpio chips$chips node=sign dck=5 di=6 lat=12 do=0 rext=1000 \
			speed=500000 noshort manualsync "${leds[@]}"
		has /sign "#daisy-chained-devices=$chips" diodes,rext-ohms=1000 "dck-gpios=$gpio 5 0" \
			"di-gpios=$gpio 6 0" "lat-gpios=$gpio 12 0" "do-gpios=$gpio 0 32" \
			diodes,max-frequency-hz=500000 diodes,no-short-detection= diodes,manual-sync=
	done
	has_leds /sign

	for chips in 2 3 4; do
		try al58263-spi chips$chips speed=2000000 lat=12 'do' rext=1000 noshort manualsync \
			"${leds[@]}"
		has "$chip" "#daisy-chained-devices=$chips" spi-max-frequency=2000000 \
			diodes,rext-ohms=1000 "lat-gpios=$gpio 12 0" "do-gpios=$gpio 9 0" \
			diodes,no-short-detection= diodes,manual-sync=
	done
	has_leds "$chip"
	has "$chip" 'pinctrl-names=default gpio' "pinctrl-0=$(get "$pins/ledarray-spi-pins" phandle)" \
		"pinctrl-1=$(get "$pins/ledarray-gpio-pins" phandle)"
	has "$spi" status=okay "pinctrl-0=$(get "$pins/ledarray-cs-pins" phandle)"
	has "$spi/spidev@1" status=disabled

	for part in asl5{008,015,108,115}{f,s}; do
		try asl5xxx "$part" node=lamp interface=can1 addr=31 supply=0 index=7 scale=100
		has /lamp/led-controller@1f "compatible=nxp,$part" reg=31 brightness-scale=100
	done
	has /lamp/led-controller@1f/led@0 function-enumerator=7
	has /lamp nxp,can-interface=can1 "led-supply=$(get /regulator-ledarray@0 phandle)"
	has /regulator-ledarray@0 "gpio=$gpio 0 0"
}

# Switching all that is optional on and then off must be as if none was given.
parameters_off() {
	local overlay optional off

	for overlay in al5887-{i2c,spi} aw21036 al58263-{gpio,spi} asl5xxx; do
		try "$overlay"
		dump board.dtb >bare.dts
		mapfile -t optional < <(fdtget -p overlay.dtbo /__overrides__ |
			grep -Ex 'al58818|asl5.*|chips.|do|enable|fault|manualsync|noshort|reset|scale|supply')
		for off in off no n false; do
			apply "$overlay" "${optional[@]/%/=5}" "${optional[@]/%/=$off}"
			dump board.dtb | diff bare.dts - || die "$applied: not off"
		done
	done
}

# has_controllers COUNT: none was merged into another, and none left a label to clash.
has_controllers() {
	[ "$(dump board.dtb | grep -Ec 'compatible = "(diodes,|awinic,|nxp,asl)')" = "$1" ] ||
		die "$applied: the board does not have $1 controllers"
	diff <(fdtget -p "$pi.dtb" /__symbols__) <(get -p /__symbols__) || die "$applied: new labels"
}

# added EXPRESSION: what this sed expression picks from the lines that overlays added.
added() {
	diff <(dump "$pi.dtb") <(dump board.dtb) | sed -En "s/^>\s*$1/\1/p" || true
}

together() {
	local on_spi overlay words count=0

	for on_spi in al5887-spi al58263-spi; do
		apply "$on_spi"
		for overlay in al5887-i2c aw21036 al58263-gpio asl5xxx; do
			add "$overlay"
		done
		has_controllers 5
	done

	# The manual's example of many overlays on one Pi
	cp "$pi.dtb" board.dtb
	while IFS=, read -ra words; do
		add "${words[@]}"
		count=$((count + 1))
	done < <(sed -n 's/^ *dtoverlay=ledarray-//p' "$manual")
	has_controllers $count
	[ "$(added 'function-enumerator = (.*)' | sort -u | wc -l)" = $count ] ||
		die "in the manual's example, LED names clash"

	# I2C1, SPI0 and the console have the first pins.
	{
		printf '0x%02x\n' 2 3 7 8 9 10 11 14 15
		added "[a-z-]*gpios? = <$(printf 0x%02x "$gpio") (\w+) \w+>;"
		added 'gpios = <(\w+) \w+>;'
	} | sort | uniq -d >clashes
	[ ! -s clashes ] || die "in the manual's example, these pins clash: $(xargs <clashes)"
}

boards=0
for board in pi4:spi pi5:spi0; do
	pi=${board%:*}
	cp "$pi.dtb" board.dtb
	spi=$(get /__symbols__ "${board#*:}")
	i2c=$(get /__symbols__ i2c1)
	pins=$(get /__symbols__ gpio)
	gpio=$(get "$pins" phandle)

	parameters_on
	together
done
# A parameter that is off changes no node, so one Pi is enough.
parameters_off

for overlay in "$overlays"/*.dtbo; do
	name=$(basename "$overlay" .dtbo)
	grep -q "\`\`$name\`\`" "$manual" || die "$name is not in the manual"
	name=${name#ledarray-}
	for parameter in $(fdtget -p "$overlay" /__overrides__); do
		grep -qx "${name%-pi5} $parameter" tried || die "$name: $parameter is not tested"
		grep -q "\`\`${parameter}[=\`]" "$manual" || die "$name: $parameter is not in the manual"
	done
done

make_schema "$source"

# Only against our bindings: Debian's dt-schema finds fault with the Pi's own nodes.
validate() {
	for vendor in diodes awinic nxp; do
		dt-validate -s schema.json -l "/leds/$vendor," "$@" 2>&1 || return
	done
}
# The chips' nodes are the same on both Pis, and the small tree is much quicker.
silent validate valid/pi5-*.dtb

apply aw21036 addr=0x20
validate board.dtb >complaints
grep -q 'led-controller@20: reg' complaints || die "the bindings accept a wrong address"
