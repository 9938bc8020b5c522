#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Run the checks that are too slow for every change, or those whose names
# contain one of the PATTERNs. Each script here lists its cases when given no
# argument, and runs the one that it is given.
#
# usage: run.sh [PATTERN...]
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/../lib.sh"

unset KERNEL
logs=$TOP/build/release
mkdir -p "$logs"
passed=0 failed=0

for script in "$TOP"/tools/testing/release/{suite,matrix,export,dkms}.sh; do
	cases=$("$script")
	for case in $cases; do
		name=$(basename "$script" .sh).$case
		wanted "$name" "$@" || continue

		SECONDS=0
		if "$script" "$case" >"$logs/$name.log" 2>&1 </dev/null; then
			echo "ok $name ($SECONDS s)"
			passed=$((passed + 1))
		else
			echo "FAIL $name; see $logs/$name.log"
			tail -n 40 "$logs/$name.log" | sed 's/^/    /'
			failed=$((failed + 1))
		fi
	done
done

[ $((passed + failed)) -gt 0 ] || die "no check ran"
echo "$passed passed, $failed failed"
[ "$failed" = 0 ]
