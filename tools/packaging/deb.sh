#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Build the Debian packages in build/deb, for this architecture or another.
# dpkg wants debian/ at the top of the sources, so it works on a copy.
#
# usage: deb.sh [ARCHITECTURE]
set -euo pipefail

cd "$(dirname "$0")/../.."
command -v dpkg-buildpackage >/dev/null ||
	{ echo "error: install build-essential, debhelper and dh-dkms first" >&2; exit 1; }
unset MAKEFLAGS MFLAGS MAKELEVEL

copy=build/deb/ledarray
rm -rf $copy
mkdir -p $copy
cp -r --parents Kbuild Makefile drivers tools/ledarray tools/packaging $copy
cp -r tools/packaging/debian $copy
# Objects from a build in place may be for another architecture.
find $copy -name '*.o' -delete

(cd $copy && dpkg-buildpackage --build=binary --no-sign ${1:+--host-arch "$1"})
rm -rf $copy
ls build/deb/*.deb
