#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Apply each Raspberry Pi overlay to the kernel's tree for the Pi 4, bare and with
# every parameter, and check the result against the bindings.
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/../lib.sh"

need device-tree-compiler dt-schema python3-libfdt
source=$("$TOP/tools/testing/kernel.sh" source)
work=$TOP/build/pi
rm -rf "$work" "$TOP/build/overlays"
mkdir -p "$work/bindings/leds" "$work/bindings/spi"
cd "$work"

silent make -s -C "$TOP" overlays
cpp -nostdinc -undef -x assembler-with-cpp -I "$source/include" \
	"$source/arch/arm/boot/dts/broadcom/bcm2711-rpi-4-b.dts" | dtc -q -@ -O dtb -o pi.dtb -

# apply OVERLAY [PARAMETER...]
apply() {
	board=$1-$((++boards)).dtb
	cp "$TOP/build/overlays/ledarray-$1.dtbo" overlay.dtbo
	[ $# = 1 ] || "$TOP/tools/testing/pi-parameters.py" overlay.dtbo "${@:2}"
	fdtoverlay -i pi.dtb -o "$board" overlay.dtbo
	for parameter in "${@:2}"; do
		echo "$1 ${parameter%=*}" >>tried
	done
}

get() {
	fdtget "$board" "$(fdtget "$board" /__symbols__ "$1")" "$2"
}

# has LABEL PROPERTY=VALUE...
has() {
	local pair

	for pair in "${@:2}"; do
		[ "$(get "$1" "${pair%%=*}")" = "${pair#*=}" ] ||
			die "$board: $1 has ${pair%%=*}=$(get "$1" "${pair%%=*}"), not ${pair#*=}"
	done
}

red_green_blue() {
	local led part

	led=$(fdtget "$board" /__symbols__ ledarray_rgb)
	[ "$(for part in $(fdtget -l "$board" "$led"); do
		fdtget "$board" "$led/$part" color
	done | xargs)" = '1 2 3' ] || die "$board: multi_index would not be red green blue"
}

boards=0 board=pi.dtb
gpio=$(get gpio phandle)

for overlay in al5887-{i2c,spi} aw21036 al58263-{gpio,spi}; do
	apply "$overlay"
	red_green_blue
done
apply asl5xxx

apply al5887-i2c addr=0x32 al58818 rset=4200 microamp=5000 enable=5 fault=6
has i2c1 status=okay
has ledarray_chip reg=50 compatible=diodes,al58818 diodes,rset-ohms=4200 \
	"enable-gpios=$gpio 5 0" "interrupt-parent=$gpio" 'interrupts=6 8'
has ledarray_rgb led-max-microamp=5000
has ledarray_white led-max-microamp=5000

apply al5887-spi speed=1000000 al58818 rset=4200 microamp=5000 enable=5 fault=6
has spi status=okay
has ledarray_chip spi-max-frequency=1000000 compatible=diodes,al58818 diodes,rset-ohms=4200 \
	"enable-gpios=$gpio 5 0" 'interrupts=6 8'

apply aw21036 addr=0x37 rext=2000 microamp=5000 enable=5
has ledarray_chip reg=55 awinic,rext-ohms=2000 "enable-gpios=$gpio 5 0"

for chips in 2 3 4; do
	apply al58263-gpio chips$chips dck=5 di=6 lat=12 do=13 rext=1000 microamp=5000
	has ledarray_chip "#daisy-chained-devices=$chips" diodes,rext-ohms=1000 \
		"dck-gpios=$gpio 5 0" "di-gpios=$gpio 6 0" "lat-gpios=$gpio 12 0" "do-gpios=$gpio 13 0"

	apply al58263-spi chips$chips speed=2000000 lat=12 'do' rext=1000 microamp=5000
	has ledarray_chip "#daisy-chained-devices=$chips" spi-max-frequency=2000000 \
		"lat-gpios=$gpio 12 0" "do-gpios=$gpio 9 0"
done
has ledarray_chip 'pinctrl-names=default gpio' "pinctrl-0=$(get ledarray_spi phandle)" \
	"pinctrl-1=$(get ledarray_gpio phandle)"
has spi "pinctrl-0=$(get ledarray_cs phandle)"

for part in asl5{008,015,108}{f,s} asl5115f; do
	apply asl5xxx "$part" interface=can1 addr=31 supply=5
	has ledarray_chip "compatible=nxp,$part" reg=31
done
has ledarray_bus nxp,can-interface=can1 "led-supply=$(get ledarray_supply phandle)"
has ledarray_supply "gpio=$gpio 5 0"

for overlay in "$TOP"/build/overlays/*.dtbo; do
	name=$(basename "$overlay" .dtbo)
	for parameter in $(fdtget -p "$overlay" /__overrides__); do
		grep -qx "${name#ledarray-} $parameter" tried || die "$name: $parameter is not tested"
		grep -q "\`\`${parameter}[=\`]" "$TOP/Documentation/installing.rst" ||
			die "$name: $parameter is not in the manual"
	done
done

cp "$TOP"/dts-bindings/*.yaml "$source/Documentation/devicetree/bindings/leds/common.yaml" bindings/leds
cp "$source"/Documentation/devicetree/bindings/spi/*peripheral-props.yaml bindings/spi
sed -i '/^allOf:/,/^$/d' bindings/spi/spi-peripheral-props.yaml
dt-mk-schema -j bindings >schema.json

# Only against our bindings: Debian's dt-schema finds fault with the Pi's own nodes.
validate() {
	for vendor in diodes awinic nxp; do
		dt-validate -s schema.json -l "/leds/$vendor," "$@" 2>&1 || return
	done
}
silent validate ./*-*.dtb

apply aw21036 addr=0x20
validate "$board" >complaints
grep -q 'led-controller@20: reg' complaints || die "the bindings accept a wrong address"
