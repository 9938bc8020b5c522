#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Check how play and watch read pictures and maps. These tests need no kernel:
# the tool is built to look for /sys and /dev in the current directory.
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/../lib.sh"

need ffmpeg gcc make python3
out=$TOP/build/tool-pictures
make -s -j"$(nproc)" -C "$TOP/tools/ledarray" O="$out" CFLAGS=-O0 CPPFLAGS='-DROOT=\".\"'
LEDARRAY=$out/ledarray python3 -B "$(dirname "$0")/tool_pictures.py"
