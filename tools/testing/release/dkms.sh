#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Install the drivers in a fresh Debian root, let DKMS build them for Debian's
# arm64 kernel, boot that, and light an LED with the installed tool.
#
# The root is of this machine's architecture, and DKMS cross-compiles in it: the
# emulator needs a device tree, which Debian's kernel for x86 lacks.
#
# The newest kernel gets the Debian that it is built for, with that one's DKMS and gcc.
#
# usage: dkms.sh [KERNEL-package|KERNEL-clone]
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/../lib.sh"

if [ $# = 0 ]; then
	echo 6.12-{package,clone} newest-package
	exit
fi
[ "$(id -u)" = 0 ] || die "this makes a chroot, so it needs root"

need build-essential crossbuild-essential-arm64 debhelper dh-dkms git kmod lintian mmdebstrap
export KERNEL=${1%-*}
debian=bookworm
[ "$KERNEL" != newest ] || debian=$NEWEST_DEBIAN
kernel=$("$TOP/tools/testing/fetch.sh" arm64)
release=$(<"$kernel/release")
base=$CACHE/dkms-$debian.tar
work=$TOP/build/release/dkms
root=$work/root
guest=$work/guest

if [ ! -e "$base" ]; then
	mmdebstrap --variant=apt --format=tar --keyring=/usr/share/keyrings/debian-archive-keyring.gpg \
		--include=dkms,gcc-aarch64-linux-gnu,libc6-dev-arm64-cross,binutils-multiarch \
		--include=git,openssl,pahole,xz-utils "$debian" "$base.part" \
		"deb $(debian_mirror) $debian main"
	mv "$base.part" "$base"
fi

rm -rf "$work"
mkdir -p "$root" "$guest"
tar -C "$root" -xf "$base"
tar -C "$kernel" -c boot lib/modules usr/src "usr/lib/linux-kbuild-${release%-arm64}" |
	tar -C "$root" -x --keep-directory-symlink
# Without this file, Debian 13's DKMS takes the kernel as not installed and skips depmod.
touch "$root/lib/modules/$release/modules.dep"
ln -sfn "/usr/src/linux-headers-$release" "$root/lib/modules/$release/build"

# The headers of a kernel without multicolor LEDs, which must not stop anything
plain=6.12.0-plain
mkdir -p "$root/lib/modules/$plain/build/include"
grep -v LEDS_CLASS_MULTICOLOR "$kernel/usr/src/linux-headers-$release/.config" \
	>"$root/lib/modules/$plain/build/.config"

# DKMS needs /proc. The mount ends with the command, so it is never under rm.
inside() {
	unshare --mount --pid --fork --mount-proc="$root/proc" chroot "$root" \
		env -i PATH=/usr/sbin:/usr/bin sh -ec "ln -sfn /proc/self/fd /dev/fd; $1"
}

case ${1#*-} in
package)
	rm -rf "$TOP/build/deb"
	make -s -C "$TOP" deb
	make -s -C "$TOP" deb DEB_ARCH=arm64
	lintian --fail-on error,warning "$TOP"/build/deb/*.deb
	cp "$TOP"/build/deb/*.deb "$root/tmp"

	inside "dpkg -i /tmp/ledarray-dkms_*.deb /tmp/ledarray-tools_*_$(dpkg --print-architecture).deb"
	inside 'ledarray --help'
	dpkg -x "$TOP"/build/deb/ledarray-tools_*_arm64.deb "$work/tool"
	remove='dpkg --purge ledarray-dkms ledarray-tools'
	;;
clone)
	git clone -q --bare "$TOP" "$root/srv/ledarray.git"
	version=$(sed -n 's/^PACKAGE_VERSION=//p' "$TOP/tools/packaging/dkms.conf")
	inside "git clone -q file:///srv/ledarray.git /tmp/ledarray
		make -s -C /tmp/ledarray dkms_source
		make -s -C /tmp/ledarray tool_install CROSS_COMPILE=aarch64-linux-gnu- \
			DESTDIR=/tmp/tool PREFIX=/usr
		rm -r /tmp/ledarray
		dkms install ledarray/$version -k $release"
	mv "$root/tmp/tool" "$work"
	remove="dkms remove ledarray/$version --all"
	;;
*) die "no such case: $1" ;;
esac
inside 'dkms status' | grep "$release.*: installed"
inside "/etc/kernel/postinst.d/dkms $plain"

# The guest has the tool, its C library, and the modules where DKMS put them.
mkdir -p "$guest"/{bin,lib,dkms}
cp "$work/tool/usr/bin/ledarray" "$(dirname "$0")/dkms-guest.sh" "$guest/bin"
cp /usr/aarch64-linux-gnu/lib/{ld-linux-aarch64.so.1,libc.so.6} "$guest/lib"
cp "$root/lib/modules/$release"/updates/dkms/* "$guest/dkms"
find "$guest/dkms" -name '*.xz' -exec unxz {} +
[ "$(find "$guest/dkms" -name '*.ko' | wc -l)" = 7 ] || die "DKMS did not install seven modules"
modprobe -d "$root" -S "$release" --show-depends of:NTCdiodes,al5887 |
	grep updates/dkms/leds-al5887-i2c

"$TOP/tools/testing/arm64.sh" run -t 300 -f "$guest" "$(dirname "$0")/dkms.dts" dkms-guest.sh

inside "$remove"
silent find "$root/lib/modules" -path '*/updates/*' -name '*.ko*'
rm -rf "$work"
