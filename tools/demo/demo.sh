#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Show the drivers at work on an emulated board, or open a shell on that board.
#
# usage: [KERNEL=newest] demo.sh [shell]
#
# Commands piped to "demo.sh shell" run on the board.
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/../testing/lib.sh"

demo=$TOP/tools/demo
board=$demo/board.dts
tool=$TOP/build/tool-arm64
rig=("$TOP/tools/testing/arm64.sh" run -f "$demo/guest" -f "$tool/root"
	-m ledtrig-timer -m ledtrig-oneshot -m ledtrig-pattern)

# Static, since the guest has no libc.
build_tool() {
	need make gcc-aarch64-linux-gnu libc6-dev-arm64-cross
	say "Building the ledarray tool"
	make -s -j"$(nproc)" -C "$TOP/tools/ledarray" O="$tool" CC=aarch64-linux-gnu-gcc \
		CFLAGS=-O2 CPPFLAGS= LDFLAGS='-static -s' DESTDIR="$tool/root" PREFIX= install
} </dev/null >&2

case $* in
'')
	build_tool
	exec "${rig[@]}" -t 300 "$board" story
	;;
shell)
	build_tool
	[ ! -t 0 ] || exec "${rig[@]}" -i -t 0 "$board" board-shell

	# A serial port has no end of file, and loses what comes before the guest
	# is up, so piped commands travel as a file.
	piped=$(mktemp -d)
	trap 'rm -rf "$piped"' EXIT
	cat >"$piped/commands"
	"${rig[@]}" -f "$piped" -t 600 "$board" board-shell /commands
	;;
*)
	die "usage: demo.sh [shell]"
	;;
esac
