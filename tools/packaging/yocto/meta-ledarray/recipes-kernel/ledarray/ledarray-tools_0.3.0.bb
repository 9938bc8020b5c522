# SPDX-License-Identifier: GPL-2.0-only
SUMMARY = "Command-line tool for multi-channel LED controllers"

require ledarray.inc
SRC_URI += " \
    file://tools/ledarray;subdir=ledarray \
    file://tools/packaging/60-ledarray.rules;subdir=ledarray \
"

inherit bash-completion

do_compile() {
    oe_runmake tool
}

do_install() {
    oe_runmake tool_install DESTDIR=${D} PREFIX=${prefix} \
        UDEVDIR=${nonarch_base_libdir}/udev/rules.d
}
