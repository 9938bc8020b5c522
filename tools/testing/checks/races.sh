#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Writers, triggers, diagnose and unbind against each other, on two CPUs.
# The long run has 1,000 bind and unbind cycles in all.
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/../lib.sh"

cycles=4 seconds=300
[ "${LEDARRAY_LONG-}" != 1 ] || cycles=200 seconds=3600

races=$TOP/tools/testing/races
"$TOP/tools/testing/arm64.sh" run -t $seconds -f "$races/guest" -m ledtrig-timer \
	-m ledtrig-pattern "$races/board.dts" races $cycles
