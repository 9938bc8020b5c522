#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The long runs of the tests that make test runs briefly, or of those that match
# a PATTERN. LEDARRAY_SEED sets the first seed.
#
# usage: torture.sh [PATTERN...]
[ $# -gt 0 ] || set -- random. lamp_walk. long_outage offload. hostile. memory. wires. check.races \
	check.fuzz
LEDARRAY_LONG=1 exec "$(dirname "$0")/run.sh" "$@"
