#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The drivers warn of every property that they do not list. Check that those lists
# and the bindings name the same properties.
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/../lib.sh"

need python3-yaml
source=$("$TOP/tools/testing/kernel.sh" source)
python3 "$TOP/tools/testing/properties.py" "$source/Documentation/devicetree/bindings/leds/common.yaml"
