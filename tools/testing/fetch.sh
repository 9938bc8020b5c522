#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Download a kernel that Debian 12 cannot install, unpack it in the cache, and
# print its directory. "newest" is whatever Debian 13's backports have.
#
# usage: [KERNEL=newest] fetch.sh arm64 [update]    image, modules and headers
#        KERNEL=newest fetch.sh source [update]
#
# update: ask Debian for its latest release, however fresh the cached one is.
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/lib.sh"

case $KERNEL-${1-} in
6.12-arm64 | newest-arm64 | newest-source) ;;
*-arm64) die "QEMU runs KERNEL=6.12 or KERNEL=newest, not $KERNEL" ;;
*) die "usage: [KERNEL=newest] fetch.sh arm64|source [update]" ;;
esac

# A link to the unpacked kernel, made again at each look-up
current=$CACHE/$1-$KERNEL
log=$current.log
host=$(dpkg --print-architecture)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# apt has a state of its own, so that the host's architectures and lists stay as they are.
apt_options=(-o APT::Architecture=arm64 -o APT::Architectures="arm64,$host"
	-o Dir::State::Lists="$scratch/lists" -o Dir::State::status=/dev/null
	-o Dir::Cache="$scratch" -o Dir::Cache::pkgcache=pkgcache.bin
	-o Acquire::Languages=none -o Acquire::Retries=3)

read_lists() {
	local suite

	if [ "$KERNEL" = newest ]; then
		for suite in "$NEWEST_DEBIAN" "$NEWEST_DEBIAN-backports"; do
			echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg]" \
				"$(debian_mirror) $suite main"
		done >"$scratch/sources.list"
		apt_options+=(-o Dir::Etc::SourceList="$scratch/sources.list" -o Dir::Etc::SourceParts=-)
	fi
	mkdir -p "$scratch/lists/partial"
	apt-get "${apt_options[@]}" update --error-on=any >"$log" 2>&1
}

# field PACKAGE NAME
field() {
	apt-cache "${apt_options[@]}" show --no-all-versions "$1" | sed -n "s/^$2: //p" | grep . ||
		die "apt has no $1"
}

# extract DIR PACKAGE...
extract() {
	local debs deb

	debs=$(mktemp -dp "$scratch")
	(cd "$debs" && logged "$log" apt-get "${apt_options[@]}" download "${@:2}")
	for deb in "$debs"/*.deb; do
		dpkg -x "$deb" "$1"
	done
}

# bundle_libraries DIR: some of the kernel's build tools in DIR need Debian 13's
# libraries. Unpack those in DIR, and replace each such tool with a script that runs it
# against them.
bundle_libraries() {
	local tool libraries loader

	extract "$1/host" {libc6,libelf1t64}:"$host"
	loader=$(find "$1/host" -type f -name 'ld-*.so.*')
	find "$1/scripts" -type f -executable | while read -r tool; do
		[[ $(ldd "$tool" 2>&1) == *'not found'* ]] || continue

		libraries=$(realpath --relative-to="${tool%/*}" "${loader%/*}")
		mv "$tool" "$tool.elf"
		cat >"$tool" <<END
#!/bin/sh
libraries=\${0%/*}/$libraries
exec "\$libraries/${loader##*/}" --library-path "\$libraries" "\$0.elf" "\$@"
END
		chmod +x "$tool"
	done
}

# Each fetch_ function sets dir.
fetch_arm64() {
	local series=$KERNEL release common packages

	# Signed images and meta-packages can lag days behind the headers, and then name a
	# release that is gone. So take the latest headers, and the unsigned image built with them.
	[ "$KERNEL" != newest ] || series='[0-9.]+'
	release=$(apt-cache "${apt_options[@]}" search --names-only '^linux-headers-' |
		grep -oP "^linux-headers-\K$series\.\d+\+deb[\d.+]+-arm64(?= )" | sort -V | tail -n 1) ||
		die "apt has no arm64 headers for KERNEL=$KERNEL"
	common=${release%-arm64}
	dir=$CACHE/linux-$release
	[ ! -s "$dir/release" ] || return 0

	say "Downloading Linux $release (about 110 MB)"
	rm -rf "$dir"
	packages=("linux-headers-$release" "linux-headers-$common-common" "linux-kbuild-$common:$host"
		busybox-static)
	if [ "$KERNEL" = newest ]; then
		extract "$dir" "${packages[@]}" linux-{base,binary-unsigned,modules}-"$release"
		bundle_libraries "$dir/usr/lib/linux-kbuild-$common"
		# Where Debian 12 has things
		mkdir -p "$dir/boot"
		ln -s usr/bin usr/lib "$dir"
		ln -s "../lib/modules/$release/vmlinuz.unsigned" "$dir/boot/vmlinuz-$release"
	else
		extract "$dir" "${packages[@]}" "linux-image-$release-unsigned"
	fi

	# Debian's Makefile expects to have been installed.
	cat >"$dir/usr/src/linux-headers-$release/Makefile" <<END
KBUILD_OUTPUT := \$(realpath \$(dir \$(lastword \$(MAKEFILE_LIST))))
include \$(KBUILD_OUTPUT)/../linux-headers-$common-common/Makefile
END
	echo "$release" >"$dir/release"
}

fetch_source() {
	local package

	package=$(field "linux-source/$NEWEST_DEBIAN-backports" Depends | grep -oP 'linux-source-[^ ,]+')
	dir=$(source_directory "$(field "$package" Version)")
	[ ! -e "$dir/.unpacked" ] || return 0

	say "Downloading $package (about 170 MB)"
	extract "$scratch/source" "$package"
	unpack_source "$scratch/source/usr/src/$package.tar.xz" "$dir"
}

# looked_up_within DAYS
looked_up_within() {
	[ -e "$current" ] && [ -n "$(find "$current" -mtime "-$1")" ]
}

exec 9>"$current.lock"
flock 9
if [ "${2-}" = update ] || [ ! -e "$current" ] || { [ "$KERNEL" = newest ] && ! looked_up_within 1; }; then
	say "Looking up Debian's $KERNEL kernel"
	if read_lists; then
		"fetch_$1"
		ln -sfn "${dir##*/}" "$current"
	elif [ "${2-}" != update ] && looked_up_within 30; then
		say "Debian's mirror does not answer; using $(readlink "$current")"
	else
		tail -n 20 "$log" >&2
		die "cannot read Debian's package lists"
	fi
fi
realpath "$current"
