#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Make Documentation/demo.svg: run the demo's board, and replay what its emulated chips put out.
# Run it on an idle host: any stall of QEMU is recorded too.
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/../testing/lib.sh"

need python3
demo=$TOP/tools/demo
mkdir -p "$TOP/build"

# Each period divides the 4.8 s of the banner, so that the picture loops without a jump.
# The chips take turns, since QEMU is too slow to keep exact time for all at once.
"$demo/demo.sh" shell >"$TOP/build/picture.log" <<'END'
set -e
ledarray set amber:disk on
ledarray set blue:wlan 20%
ledarray set rgb:backlight '#6400ff'
ledarray pattern rgb:status breathe --color orange --period 2.4s --count 3
ledarray pattern lamp wipe --period 1.6s --count 4
sleep 8
ledarray pattern 0-0030 spin --color '#00c0ff' --period 1.2s --count 6
sleep 9
banner LEDARRAY | ledarray play sign --serpentine --fps 10
for chip in "$EMU"/*/history; do
	cat "$chip" >"/tmp/$(basename "${chip%/*}").history"
done
cd /tmp
grep '' *.history
END

python3 "$demo/picture.py" "$demo/guest/etc/wiring" "$TOP/build/picture.log" \
	>"$TOP/build/demo.svg"
mv "$TOP/build/demo.svg" "$TOP/Documentation/demo.svg"
say "Wrote Documentation/demo.svg"
