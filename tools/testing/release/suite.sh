#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The KUnit and end-to-end tests, in the oldest kernel that is supported.
#
# usage: suite.sh [VERSION]
set -euo pipefail

if [ $# = 0 ]; then
	echo 6.1
else
	KERNEL=$1 "$(dirname "$0")/../run.sh"
fi
