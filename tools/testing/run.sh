#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Run every check and test, or those whose names contain one of the PATTERNs.
#
# usage: [KERNEL=6.1|newest] run.sh [PATTERN...]
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/lib.sh"

cd "$TOP"
need "${TEST_PACKAGES[@]}" dt-schema flake8 mypy perl shellcheck sparse yamllint
uml=$(tools/testing/kernel.sh uml)
# Random tests leave compiled device trees that nothing asks for again.
[ ! -d "$CACHE/dtb" ] || find "$CACHE/dtb" -type f -mtime +30 -delete

say "Building and testing"
make -s -j"$(nproc)" -C tools/ledarray O="$TOP/build/tool"
LEDARRAY_UML=$uml exec python3 tools/testing/runner.py "$@"
