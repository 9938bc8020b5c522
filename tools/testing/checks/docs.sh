#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Build the manual into build/docs. Any warning is a failure.
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/../lib.sh"

need python3-sphinx
sphinx-build -q -W --keep-going -E "$TOP/Documentation" "$TOP/build/docs"
say "The manual is at $TOP/build/docs/index.html"
