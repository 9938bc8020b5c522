#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# In the guest that dkms.sh boots: light an LED with the modules in /dkms.
set -ex

# arm64.sh installed its own build of the drivers. Remove those, and keep only the emulator.
modules=/lib/modules/$(uname -r)/kernel
rm "$modules"/leds-a*.ko "$modules/ledarray-core.ko"
mv /dkms/*.ko "$modules"

lit() {
	awk '$3 > 0 { print $1 }' /sys/kernel/debug/ledarray-emulator/chip/outputs
}

coldplug
modprobe -a leds-al5887-spi leds-aw21036 leds-al58263 leds-asl5xxx
[ "$(grep -c ^leds_a /proc/modules)" = 6 ]
[ -z "$(lit)" ]
ledarray set lamp on
sleep 1
[ "$(lit)" = 5 ]
