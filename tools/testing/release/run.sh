#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Run the checks that are too slow for every change, or those whose names
# contain one of the PATTERNs.
#
# Each script here runs the case that it is given. With no argument it lists its
# cases; those on one line share files, and never run at the same time.
#
# usage: run.sh [PATTERN...]
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/../lib.sh"

need python3
exec env -u KERNEL python3 "$TOP/tools/testing/runner.py" --release "$@"
