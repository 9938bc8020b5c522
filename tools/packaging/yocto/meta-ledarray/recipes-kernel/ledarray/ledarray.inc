# SPDX-License-Identifier: GPL-2.0-only
LICENSE = "GPL-2.0-only"
LIC_FILES_CHKSUM = "file://LICENSE;md5=b234ee4d69f5fce4486a80fdaf4a4263"

FILESEXTRAPATHS:prepend := "${LEDARRAY_TOP}:"
SRC_URI = " \
    file://LICENSE;subdir=ledarray \
    file://Makefile;subdir=ledarray \
    file://drivers;subdir=ledarray \
"

# Releases after scarthgap unpack into a directory of their own.
S = "${@d.getVar('UNPACKDIR') or d.getVar('WORKDIR')}/ledarray"
