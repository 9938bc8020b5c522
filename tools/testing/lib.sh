# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# What the test and demo scripts share. Source it.

TOP=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
CACHE=${LEDARRAY_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/ledarray}
mkdir -p "$CACHE"
export LEDARRAY_CACHE=$CACHE

# The kernel to test with: 6.1, 6.12, or the newest in this Debian's backports
KERNEL=${KERNEL:-6.12}
# shellcheck disable=SC2034
NEWEST_DEBIAN=trixie

# Debian's own programs first: other Pythons lack the modules that apt installs.
PATH=/usr/sbin:/usr/bin:/sbin:/bin:$PATH

# The flags of a make that called us are not meant for the kernel's.
unset MAKEFLAGS MFLAGS MAKELEVEL

say() {
	printf '==> %s\n' "$*" >&2
}

die() {
	printf 'error: %s\n' "$*" >&2
	exit 1
}

# logged LOG COMMAND...: run quietly, and show the end of LOG on failure.
logged() {
	local log=$1

	shift
	"$@" >"$log" 2>&1 && return
	tail -n 40 "$log" >&2
	die "'$*' failed; see $log"
}

# silent COMMAND...: it must succeed, and print nothing.
silent() {
	local output

	output=$("$@" 2>&1) && [ -z "$output" ] && return
	echo "$output"
	die "$*"
}

# work_in NAME: change to an empty build/NAME, and set work to its path.
work_in() {
	work=$TOP/build/$1
	rm -rf "$work"
	mkdir -p "$work"
	cd "$work" || exit
}

# need PACKAGE...: install the Debian packages that are missing.
need() {
	local package missing=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get)

	for package; do
		[ "$(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] ||
			missing+=("$package")
	done
	[ ${#missing[@]} -gt 0 ] || return 0

	[ "$(id -u)" = 0 ] || apt=(sudo "${apt[@]}")
	say "Installing ${missing[*]}"
	# Checks run side by side, and a second apt-get update would fail.
	{
		flock 7
		logged "$CACHE/apt.log" "${apt[@]}" update
		logged "$CACHE/apt.log" "${apt[@]}" -o DPkg::Lock::Timeout=300 install -y \
			--no-install-recommends "${missing[@]}"
	} 7>"$CACHE/apt.lock"
}

# Where this machine gets Debian from. Before apt has its lists, look for the bookworm suite.
# shellcheck disable=SC2016
debian_mirror() {
	{
		apt-get indextargets --format '$(REPO_URI)' 'Label: Debian'
		apt-get indextargets --format '$(REPO_URI)' --no-release-info 'Release: bookworm'
	} | sed -n 1p
}

# source_directory VERSION: where the cache has that version of a linux-source package
source_directory() {
	echo "$CACHE/linux-${1//[^[:alnum:].-]/_}"
}

# unpack_source ARCHIVE DIR
unpack_source() {
	need xz-utils
	say "Unpacking ${1##*/}"
	rm -rf "$2"
	mkdir -p "$2"
	tar -C "$2" --strip-components=1 -xf "$1"
	touch "$2/.unpacked"
}

# build_modules DIR KERNEL [MAKE ARGUMENT...]: build a copy of the sources in DIR.
# The kernel's make writes beside the sources, so each kernel gets its own copy.
build_modules() {
	local dir=$1 kernel=$2

	shift 2
	need rsync
	mkdir -p "$dir"
	rsync -rlc --delete --exclude=/build --exclude=/.git --include='*/' \
		--exclude='*.mod.c' --include='*.[ch]' --include=Kbuild --exclude='*' \
		"$TOP/" "$dir/"
	make -s -j"$(nproc)" -C "$kernel" M="$dir" "$@" modules
}

# make_schema KERNEL_SOURCE: put our bindings, and the kernel's that they refer to, in
# ./bindings, and compile them into ./schema.json.
make_schema() {
	local theirs=$1/Documentation/devicetree/bindings

	mkdir -p bindings/{leds,spi}
	cp "$TOP"/dts-bindings/*.yaml "$theirs/leds/common.yaml" bindings/leds
	cp "$theirs"/spi/*peripheral-props.yaml bindings/spi
	# Its allOf refers to the bindings of particular SPI controllers.
	sed -i '/^allOf:/,/^$/d' bindings/spi/spi-peripheral-props.yaml
	dt-mk-schema -j bindings >schema.json
}

# The make arguments that add the emulator, the example driver, the KUnit suites and the rig
# shellcheck disable=SC2034
TEST_MODULES=(LEDARRAY_EMULATOR=m LEDARRAY_EXAMPLE=m LEDARRAY_KUNIT=m LEDARRAY_RIG=m)

# The make arguments for Debian's arm64 headers. Nothing here reads BTF, which
# would need pahole. The newest kernel expects a later gcc than Debian 12's.
# shellcheck disable=SC2034
ARM64_FLAGS=(ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu- CC=aarch64-linux-gnu-gcc
	CONFIG_DEBUG_INFO_BTF_MODULES= PAHOLE_VERSION= CONFIG_PAHOLE_VERSION=
	CONFIG_CC_HAS_MIN_FUNCTION_ALIGNMENT=)

# The Debian packages needed to build the test modules and run the guests
# shellcheck disable=SC2034
TEST_PACKAGES=(brightnessctl busybox-static can-utils device-tree-compiler ffmpeg gcc i2c-tools
	iproute2 kmod libc6-dev lm-sensors make mount python3 rsync udev)
