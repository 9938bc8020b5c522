#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Boot User Mode Linux on the host's files, read-only, and run PROGRAM from e2e/
# with the given variables. Give it a session of its own: it signals its whole
# process group when it stops.
#
# usage: uml.sh KERNEL_DIR MODULES_DIR SCRATCH_DIR PROGRAM [NAME=VALUE...]
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/lib.sh"

mkdir -p "$3" "$CACHE/dtb"
dtc -q -o "$3/empty.dtb" <<<'/dts-v1/; / { #address-cells = <1>; #size-cells = <0>; };'

# The kernel passes the settings that it does not know to init, as its environment.
exec "$1/linux" mem=768M rootfstype=hostfs rootflags=/ ro init="$TOP/tools/testing/uml-init.sh" \
	dtb="$3/empty.dtb" uml_dir="$3" con=null con0=null,fd:1 loglevel=3 \
	time-travel=inf-cpu kunit.enable=1 kunit.autorun=1 log_buf_len=1M \
	MODULES="$2" PROGRAM="$4" GUEST=$$ DTBS="$(realpath "$CACHE/dtb")" \
	LEDARRAY_LONG="${LEDARRAY_LONG:-0}" LEDARRAY_SEED="${LEDARRAY_SEED:-1}" \
	${LEDARRAY_GCOV:+"LEDARRAY_GCOV=$LEDARRAY_GCOV"} "${@:5}"
