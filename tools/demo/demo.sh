#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Show the drivers at work on an emulated board, or open a shell on that board.
#
# usage: demo.sh [shell]
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/../testing/lib.sh"

demo=$TOP/tools/demo
board=$demo/board.dts
rig=("$TOP/tools/testing/arm64.sh" run -f "$demo/guest"
	-m ledtrig-timer -m ledtrig-oneshot -m ledtrig-pattern)

case $* in
'')
	exec "${rig[@]}" "$board" story
	;;
shell)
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
