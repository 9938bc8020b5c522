#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Check the bindings and their examples, and that the bindings
# refuse what is wrong.
#
# Debian 12's dt-schema is too old for the kernel's dt_binding_check, so this
# calls the tools itself. They can print errors and still exit 0.
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/../lib.sh"

source=$("$TOP/tools/testing/kernel.sh" source)
work_in schemas
make_schema "$source"

# validate SOURCE: print the errors that our bindings find in it.
validate() {
	cpp -nostdinc -undef -x assembler-with-cpp -I "$source/include" "$1" |
		dtc -q -O dtb -o board.dtb -
	dt-validate -s schema.json board.dtb
}

ours=()
for binding in "$TOP"/dts-bindings/*.yaml; do
	ours+=("bindings/leds/${binding##*/}")
done
silent dt-doc-validate -u bindings "${ours[@]}"

for binding in "${ours[@]}"; do
	dt-extract-example "$binding" >"${binding##*/}.dts"
	silent validate "${binding##*/}.dts"
done

# refused BINDING EDIT COMPLAINT: its examples, after this sed EDIT, get the COMPLAINT.
refused() {
	sed "$2" "$1.yaml.dts" >bad.dts
	validate bad.dts >complaints 2>&1
	grep -q "$3" complaints || die "$1 accepts its examples after $2"
}

refused diodes,al5887 's/rset-ohms = <2100>/rset-ohms = <0>/' 'rset-ohms'
refused diodes,al5887 's/wait-cycles = <16>/wait-cycles = <17>/' 'fault-wait-cycles'
refused diodes,al5887 's/reg = <17>/reg = <18>/' 'led@11'
refused diodes,al5887 's/default-state/default-stat/' 'default-stat'
refused diodes,al5887 's/<4000000>/<5000000>/' 'spi-max-frequency'
refused awinic,aw21036 's/reg = <0x34>/reg = <0x1c>/' 'reg'
refused awinic,aw21036 's/<255 230 200>/<256 230 200>/' 'white-balance'
refused diodes,al58263 's/devices = <144>/devices = <1441>/' 'daisy-chained-devices'
refused diodes,al58263 's/<&gpio 10 GPIO_ACTIVE_HIGH>/&, <\&gpio 12 0>/' 'di-gpios'
refused diodes,al58263 's/clocks = .*//' 'clocks'
refused nxp,matrix-led-bus 's/nxp,curve = <1>/nxp,curve = <8>/' 'curve'
refused nxp,matrix-led-bus 's/reg = <11>/reg = <12>/' 'led@b'
refused nxp,matrix-led-bus 's/nxp,can-bus = .*//' 'can-bus'
