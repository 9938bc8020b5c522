#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Check the Yocto layer, the Buildroot package and SDK builds without those tools, which
# Debian does not package. kbuild.sh runs the make commands that they would.
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/../lib.sh"

need bison flex gcc make
source=$("$TOP/tools/testing/kernel.sh" source)
layer=$TOP/tools/packaging/yocto/meta-ledarray
package=$TOP/tools/packaging/buildroot/package/ledarray/ledarray.mk
kernel=$TOP/build/bsp

# BitBake refuses a layer that does not list its release.
releases=$(sed -n 's/^LAYERSERIES_COMPAT_ledarray = "\(.*\)"$/\1/p' "$layer/conf/layer.conf")
xargs -d '\n' <"$TOP/Documentation/installing.rst" | grep "for these releases: ${releases// /, }\." \
	>/dev/null || die "the manual does not promise just the layer's releases: $releases"

# BitBake silently skips a recipe or an append that BBFILES does not match.
patterns=$(sed -n 's/^BBFILES += "\(.*\)"$/\1/p' "$layer/conf/layer.conf")
diff <(LAYERDIR=$layer sh -c "ls $patterns" | sort) <(find "$layer" -name '*.bb*' | sort)

# Buildroot's check-package wants this header.
rule=$(printf '#%.0s' {1..80})
printf '%s\n' "$rule" '#' '# ledarray' '#' "$rule" '' | diff - <(head -n 6 "$package")

# Both switch on the same options, and those are enough for a kernel that has nothing.
linux=$layer/recipes-kernel/linux
fragment=$linux/files/$(sed -n 's|^SRC_URI.*file://\(.*\)"$|\1|p' "$linux/ledarray-kernel.inc")
sed -n 's/.*KCONFIG_ENABLE_OPT,\(\w*\))$/\1=y/p' "$package" | diff - <(grep -v '^#' "$fragment")
make -s -j"$(nproc)" -C "$source" O="$kernel" ARCH=um KCONFIG_ALLCONFIG="$fragment" allnoconfig
grep -qx CONFIG_LEDS_CLASS_MULTICOLOR=y "$kernel/.config" || die "the fragment lacks an option"

# compiles_with COMPILER COMMAND...: this call to make would run no other compiler.
compiles_with() {
	local used

	used=$("${@:2}" -s -n -B -C "$TOP" tool | sed -En 's/ -(std|O2).*//p' | sort -u)
	[ "$used" = "$1" ] || die "'${*:2}' compiles with '$used', not '$1'"
}

unset CC CFLAGS CROSS_COMPILE
sdk='x-gcc --sysroot=/s'
compiles_with cc make
compiles_with x-gcc make CROSS_COMPILE=x-
compiles_with x-gcc env CROSS_COMPILE=x- make
compiles_with "$sdk" env CROSS_COMPILE=x- CC="$sdk" make
compiles_with "$sdk" make CROSS_COMPILE=x- CC="$sdk"
