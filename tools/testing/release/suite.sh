#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# What make test runs in the oldest and the newest kernel, and the demo in the newest.
#
# usage: suite.sh [CASE]
set -euo pipefail
cd "$(dirname "$0")/../../.."

case ${1-} in
'') printf '%s\n' 6.1 newest newest-demo ;;
*-demo) KERNEL=${1%-demo} tools/demo/demo.sh ;;
*) KERNEL=$1 tools/testing/run.sh ;;
esac
