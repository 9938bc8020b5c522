#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Run every check, or those whose names contain one of the PATTERNs.
#
# usage: [KERNEL=6.1|newest] run.sh [PATTERN...]
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/lib.sh"

cd "$TOP"
mkdir -p build
results=build/results
modules=$TOP/build/uml-$KERNEL
modules=${modules%-6.12}
patterns=("$@")

# check NAME COMMAND...
check() {
	local name=$1

	shift
	wanted "$name" "${patterns[@]}" || return 0
	# Only a few of the linters and checks depend on the kernel.
	case $KERNEL:$name in
	6.12:* | *:lint.compiler | newest:check.races) ;;
	*) return 0 ;;
	esac
	if "$@" >build/check.log 2>&1; then
		echo "ok $name"
	else
		echo "FAIL $name"
		sed 's/^/    /' build/check.log
	fi
}

all() {
	local linter script

	for linter in $(tools/testing/lint.sh); do
		check "lint.$linter" tools/testing/lint.sh "$linter"
	done
	for script in tools/testing/checks/*.sh; do
		check "check.$(basename "$script" .sh)" "$script"
	done

	python3 tools/testing/runner.py "$uml" "$modules" "${patterns[@]}"
}

need "${TEST_PACKAGES[@]}" dt-schema flake8 mypy perl shellcheck sparse yamllint
uml=$(tools/testing/kernel.sh uml)

say "Building the modules"
build_modules "$modules" "$uml" ARCH=um "${TEST_MODULES[@]}"
make -s -C tools/ledarray O="$TOP/build/tool"

say "Testing"
status=0
all | tee "$results" || status=1

passed=$(grep -c '^ok ' "$results" || true)
failed=$(grep -c '^FAIL ' "$results" || true)
[ "$failed" = 0 ] || { echo; grep '^FAIL ' "$results"; status=1; }
[ $((passed + failed)) -gt 0 ] || die "no test ran"
echo "$passed passed, $failed failed"
exit $status
