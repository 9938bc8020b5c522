#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Build the drivers with W=1 for one kernel, architecture, compiler and
# configuration. Any warning is a failure.
#
# The kernel is only prepared, so modpost cannot check the modules' undefined symbols.
# This script searches them for any that such a kernel would not export.
#
# usage: matrix.sh [VERSION-ARCH-COMPILER[-VARIANT]]
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/../lib.sh"

if [ $# = 0 ]; then
	echo 6.12-x86_64-gcc{,-no_i2c,-no_spi,-buses_only,-bare}
	printf '%s\n' 6.12-{arm,arm64}-{gcc,clang} 6.12-x86_64-clang 6.1-{arm-gcc,arm64-clang} \
		newest-arm-gcc
	exit
fi
IFS=- read -r version arch compiler variant <<<"$1"

# The GPIO expanders are there to select regmap, which has no prompt.
declare -A options=(
	[i2c]='I2C GPIO_PCA953X' [spi]='SPI GPIO_XRA1403' [can]='NET INET NETDEVICES CAN CAN_DEV'
	[of]=OF [hwmon]=HWMON [pm]='PM SUSPEND' [others]='COMMON_CLK NVMEM PINCTRL REGULATOR'
)
declare -A symbols=(
	[i2c]='(^|_)i2c_' [spi]='^_*spi_' [can]='^can_|netdev' [of]='^(is_)?of_' [hwmon]='^hwmon_'
	[pm]='^pm_' [others]='^(devm_)?(clk|nvmem|pinctrl|regulator)_'
)
declare -A drivers=([i2c]='al5887-i2c|aw21036' [spi]=al5887-spi [can]=asl5xxx)
case $variant in
no_*) without=("${variant#no_}") ;;
buses_only) without=(of hwmon pm others) ;;
bare) without=("${!options[@]}") ;;
*) without=() ;;
esac

wanted=(MODULES MODULE_UNLOAD SYSFS PRINTK SMP GPIOLIB NEW_LEDS LEDS_CLASS LEDS_CLASS_MULTICOLOR)
[ "$variant" = bare ] || wanted+=(LEDS_TRIGGERS)
# Without an MMU, 32-bit ARM would be a Cortex-M.
[ "$arch" != arm ] || wanted+=(MMU ARCH_MULTIPLATFORM ARCH_MULTI_V7 AEABI)
for feature in "${!options[@]}"; do
	read -ra some <<<"${options[$feature]}"
	[[ " ${without[*]} " == *" $feature "* ]] || wanted+=("${some[@]}")
done

need gcc libc6-dev make flex bison bc libelf-dev kmod
flags=(ARCH="$arch")
case $compiler-$arch in
clang-*) need clang lld llvm; flags+=(LLVM=1) ;;
gcc-arm) need gcc-arm-linux-gnueabihf; flags+=(CROSS_COMPILE=arm-linux-gnueabihf-) ;;
gcc-arm64) need gcc-aarch64-linux-gnu; flags+=(CROSS_COMPILE=aarch64-linux-gnu-) ;;
esac

source=$(KERNEL=$version "$TOP/tools/testing/kernel.sh" source)
# The variants share a directory, and so the kernel's own tools.
kernel=$TOP/build/release/prepared-${source##*/}-$arch-$compiler
modules=$kernel-modules
rm -rf "$modules"
mkdir -p "$kernel"

printf 'CONFIG_%s=y\n' "${wanted[@]}" >"$kernel/wanted.config"
kmake=(make -s -j"$(nproc)" -C "$source" O="$kernel" "${flags[@]}")
"${kmake[@]}" allnoconfig KCONFIG_ALLCONFIG="$kernel/wanted.config"
! grep -vxFf "$kernel/.config" "$kernel/wanted.config" || die "the kernel did not take these options"
for feature in "${without[@]}"; do
	! grep "^CONFIG_${options[$feature]%% *}=" "$kernel/.config" || die "$feature is still in"
done
"${kmake[@]}" modules_prepare

output=$(build_modules "$modules" "$kernel" "${flags[@]}" W=1 KBUILD_MODPOST_WARN=1 2>&1) ||
	output+=$'\nthe build failed'
! grep -Ev '^$|^ledarray: leaving out|modpost: .*(undefined!|unresolved symbol)|'`
	`'Module.symvers is missing|Modules may not have dep|You may get many|KBUILD_MODPOST_WARN|'`
	`'if you want to proceed' <<<"$output" || die "the build was not silent"

gone='^$' unlinkable='^__aeabi_u?ldivmod$|^__u?(div|mod)di3$|^__aeabi_[df]|^__bad_'
for feature in "${without[@]}"; do
	gone+=${drivers[$feature]:+|${drivers[$feature]}}
	unlinkable+="|${symbols[$feature]}"
done
[ "$variant" != bare ] || gone+='|al5887' unlinkable+='|regmap|led_trigger'

mapfile -t built < <(find "$modules" -name '*.ko')
diff <(basename -as .ko "${built[@]}" | sort) \
	<(printf '%s\n' ledarray-core leds-{al5887{,-i2c,-spi},aw21036,al58263,asl5xxx} |
		grep -Ev "$gone" | sort)

undefined=$(comm -23 <(nm -uj "${built[@]}" | sort -u) \
	<(nm --defined-only -j "${built[@]}" | sort -u))
[ -n "$undefined" ] || die "nm found no symbols"
! grep -E "$unlinkable|^(devm_)?(ledarray|al58|aw21|asl5)" <<<"$undefined" ||
	die "this kernel does not export these"
