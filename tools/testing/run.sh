#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Run every check, or those whose names contain one of the PATTERNs.
#
# usage: [KERNEL=6.1|newest] run.sh [PATTERN...]
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/lib.sh"

cd "$TOP"
mkdir -p build/logs
results=build/results
modules=$TOP/build/uml-$KERNEL
modules=${modules%-6.12}
patterns=("$@")

# check NAME COMMAND...
check() {
	local name=$1 log=build/logs/$1

	shift
	wanted "$name" "${patterns[@]}" || return 0
	# Only a few of the linters and checks depend on the kernel.
	case $KERNEL:$name in
	6.12:* | *:lint.compiler | newest:check.races) ;;
	*) return 0 ;;
	esac
	if "$@" >"$log" 2>&1; then
		flock build/logs echo "ok $name"
	else
		flock build/logs sed -e "1i FAIL $name" -e 's/^/    /' <(cat "$log"; echo)
	fi
}

# alongside NAME COMMAND...: start a check as soon as a core is free.
alongside() {
	while [ "$(jobs -pr | wc -l)" -ge "$(nproc)" ]; do
		wait -n
	done
	check "$@" &
}

build() {
	say "Building the modules"
	# The linter's build serves the tests too, if it is clean.
	check lint.compiler tools/testing/lint.sh compiler | tee "$results"
	if grep -q '^ok ' "$results"; then
		modules=$TOP/build/lint-$KERNEL
	else
		build_modules "$modules" "$uml" ARCH=um "${TEST_MODULES[@]}"
	fi
	make -s -j"$(nproc)" -C tools/ledarray O="$TOP/build/tool"
}

all() {
	local linter script name

	export LEDARRAY_MODULES=$modules
	for linter in $(tools/testing/lint.sh); do
		[ "$linter" = compiler ] || alongside "lint.$linter" tools/testing/lint.sh "$linter"
	done
	for script in tools/testing/checks/*.sh; do
		name=check.$(basename "$script" .sh)
		[ "$name" = check.races ] || alongside "$name" "$script"
	done
	wait

	# This one runs in real time, and needs two cores to itself.
	check check.races tools/testing/checks/races.sh

	python3 tools/testing/runner.py "$uml" "$modules" "${patterns[@]}"
}

need "${TEST_PACKAGES[@]}" dt-schema flake8 mypy perl shellcheck sparse yamllint
uml=$(tools/testing/kernel.sh uml)
build
# Random tests leave device trees that nothing asks for again.
[ ! -d "$CACHE/dtb" ] || find "$CACHE/dtb" -type f -mtime +30 -delete

say "Testing"
status=0
all | tee -a "$results" || status=1

passed=$(grep -c '^ok ' "$results" || true)
failed=$(grep -c '^FAIL ' "$results" || true)
[ "$failed" = 0 ] || { echo; grep '^FAIL ' "$results"; status=1; }
[ $((passed + failed)) -gt 0 ] || die "no test ran"
echo "$passed passed, $failed failed"
exit $status
