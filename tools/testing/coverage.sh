#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Line coverage of drivers/ by the end-to-end tests, without KUnit. Fails below
# 90%. The lines that never ran are listed in build/coverage/missed.
#
# usage: coverage.sh [PATTERN...]
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/lib.sh"

work=$TOP/build/coverage
modules=$work/modules
export LEDARRAY_GCOV=$work/counts

need "${TEST_PACKAGES[@]}"
uml=$("$TOP/tools/testing/kernel.sh" uml)
rm -rf "$LEDARRAY_GCOV"
mkdir -p "$LEDARRAY_GCOV"

say "Building the modules with counters"
build_modules "$modules" "$uml" ARCH=um GCOV_PROFILE=y "${TEST_MODULES[@]}"
make -s -C "$TOP/tools/ledarray" O="$work/tool"

say "Testing"
LEDARRAY_UML=$uml logged "$work/log" python3 "$TOP/tools/testing/runner.py" --modules "$modules" "$@"

# A line counts as run if any guest ran it.
for guest in "$LEDARRAY_GCOV"/*; do
	cp -r "$guest/." "$modules/drivers"
	(cd "$uml" && find "$modules/drivers" -name '*.gcda' -exec gcov --stdout {} +)
done 2>/dev/null | awk -F: -v root="$modules/" -v missed="sort -t: -k1,1 -k2n >$work/missed" '
	$3 == "Source" { file = index($4, root) == 1 ? substr($4, length(root) + 1) : "" }
	file ~ /^drivers\/.*\.c$/ && $1 ~ /[0-9#]/ {
		line = file ":" ($2 + 0)
		text[line] = substr($0, length($1 $2) + 3)
		ran[line] += $1 !~ /#/
	}
	END {
		for (line in ran) {
			split(line, part, "/")
			lines[part[2]]++; all++
			if (ran[line]) { hit[part[2]]++; hits++ } else print line ":" text[line] | missed
		}
		for (name in lines)
			printf "%-10s %5d of %5d lines  %5.1f%%\n", name, hit[name], lines[name],
				100 * hit[name] / lines[name] | "sort"
		close("sort")
		printf "%-10s %5d of %5d lines  %5.1f%%\n", "all", hits, all, 100 * hits / all
		exit hits < 0.9 * all
	}'
