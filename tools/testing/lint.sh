#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Run one linter over the whole tree, or list them. Any finding is a failure.
#
# usage: lint.sh [LINTER]
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/lib.sh"

cd "$TOP"

files() {
	find . \( -name .git -o -path ./build \) -prune -o -type f \( "$@" \) -print | sort
}

# CONST_STRUCT wants every struct reg_sequence const, but the one in regs.h is a queue.
lint_checkpatch() {
	local source output

	source=$(tools/testing/kernel.sh source)
	output=$(files -name '*.[ch]' ! -name '*.mod.c' -o -name Kconfig |
		xargs -P"$(nproc)" -n8 "$source/scripts/checkpatch.pl" --no-tree --strict --quiet \
			--terse --no-summary --show-types --file 2>&1) || true
	! grep -v -e '^$' -e 'core/regs.h:.*CONST_STRUCT' <<<"$output"
}

# make does not warn again about an object that is up to date, so keep none after a warning.
# Debian 12's sparse is too old for the newest kernel.
lint_compiler() {
	local output sparse=1 work=$TOP/build/lint-$KERNEL

	[ "$KERNEL" != newest ] || sparse=0
	[ -e "$work/silent" ] || rm -rf "$work"
	rm -f "$work/silent"
	output=$(build_modules "$work" "$(tools/testing/kernel.sh uml)" ARCH=um W=1 \
		C=$sparse "${TEST_MODULES[@]}" 2>&1) || output+=$'\nthe build failed'
	echo "$output"
	[ -z "$output" ] && touch "$work/silent"
}

lint_shellcheck() {
	files -name '*' | xargs grep -lE '^#!/bin/(ba)?sh|^# shellcheck shell=' | xargs shellcheck -x
}

lint_flake8() {
	files -name '*.py' | xargs flake8 --max-line-length=100
}

lint_mypy() {
	files -name '*.py' ! -path '*/e2e/*' | xargs mypy --strict --cache-dir=build/mypy
}

lint_yamllint() {
	files -name '*.yaml' | xargs yamllint --strict \
		-c "$(tools/testing/kernel.sh source)/Documentation/devicetree/bindings/.yamllint"
}

if [ $# = 0 ]; then
	compgen -A function lint_ | cut -d_ -f2
else
	"lint_$1"
fi
