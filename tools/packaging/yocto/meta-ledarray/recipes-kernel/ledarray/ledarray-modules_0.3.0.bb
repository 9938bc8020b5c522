# SPDX-License-Identifier: GPL-2.0-only
SUMMARY = "Drivers for multi-channel LED controllers"
DESCRIPTION = "LED class drivers for the AL5887Q, AL58818Q, AW21036, AL58263 and ASL5xxx. \
The kernel needs CONFIG_LEDS_CLASS_MULTICOLOR."

require ledarray.inc
SRC_URI += "file://Kbuild;subdir=ledarray"

inherit module
