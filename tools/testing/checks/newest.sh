#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Build the drivers with W=1 against Debian's newest kernel. compat.h includes
# nothing there, so this also finds a file that lacks an include.
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/../lib.sh"

need make gcc-aarch64-linux-gnu rsync
headers=$(KERNEL=newest "$TOP/tools/testing/arm64.sh" kernel)
work=$TOP/build/newest
alone=$TOP/build/newest-headers

# make does not warn again about an object that is up to date, so keep none after a warning.
[ -e "$work/silent" ] || rm -rf "$work" "$alone"
rm -f "$work/silent"
silent build_modules "$work" "$headers" "${ARM64_FLAGS[@]}" W=1

# With no include path, any #include is an error.
mapfile -t defines < <(grep -rhoe '-DLEDARRAY_\w*' --include='*.cmd' "$work/drivers" | sort -u)
aarch64-linux-gnu-gcc -E -nostdinc "${defines[@]}" "$TOP/drivers/compat.h" >/dev/null ||
	die "compat.h must include nothing on ${headers##*/}"

# Each header, as the first that a file includes
objects=()
mkdir -p "$alone"
for header in "$work"/drivers/*/*.h; do
	name=$(basename "${header%/*}")-$(basename "$header" .h)
	[ -e "$alone/$name.c" ] || echo "#include \"$header\"" >"$alone/$name.c"
	objects+=("$name.o")
done
echo "ccflags-y := -I$work/drivers/include" >"$alone/Kbuild"
silent make -s -j"$(nproc)" -C "$headers" M="$alone" "${ARM64_FLAGS[@]}" "${objects[@]}"
touch "$work/silent"
