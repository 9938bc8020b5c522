#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Print the path of the test kernel's source tree or of its User Mode Linux
# build, making it first if the cache lacks it.
#
# usage: [KERNEL=6.1|newest] kernel.sh source|uml
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/lib.sh"

options() {
	local all

	all=$(grep ^CONFIG_ "$TOP/tools/testing/uml.config")
	case $KERNEL in
	# 6.1's UML has no preempt count, so it cannot tell atomic context; and
	# groups of LEDs came later.
	6.1) grep -Ev 'DEBUG_ATOMIC_SLEEP|LEDS_GROUP' <<<"$all" ;;
	# Without this, simulated time jumps when a program makes many system calls.
	newest) printf '%s\n' "$all" CONFIG_UML_MAX_USERSPACE_ITERATIONS=0 ;;
	*) echo "$all" ;;
	esac
}

progress() {
	awk '/^  CC / && ++n % 100 == 0 { printf "    %d files compiled\n", n; fflush() }' >&2
}

build() {
	local kmake=(make -C "$source" O="$uml" ARCH=um) lost

	need gcc libc6-dev make flex bison bc libelf-dev
	say "Building the test kernel, once: some 900 files, under 10 minutes on two cores"
	mkdir -p "$uml"
	options >"$uml/wanted.config"
	logged "$uml/build.log" "${kmake[@]}" allnoconfig KCONFIG_ALLCONFIG="$uml/wanted.config"
	if lost=$(options | grep -vxFf "$uml/.config"); then
		die "the kernel did not take these options: $lost"
	fi
	if ! "${kmake[@]}" -j"$(nproc)" 2>&1 | tee "$uml/build.log" | progress; then
		tail -n 40 "$uml/build.log" >&2
		die "the kernel did not build; see $uml/build.log"
	fi
	touch "$uml/.built"
}

case ${1-} in
source | uml) ;;
*) die "usage: kernel.sh source|uml" ;;
esac

if [ "$KERNEL" = newest ]; then
	source=$("$TOP/tools/testing/fetch.sh" source)
else
	package=linux-source-$KERNEL
	need "$package"
	source=$(source_directory "$(dpkg-query -Wf '${Version}' "$package")")
	exec 9>"$source.lock"
	flock 9
	[ -e "$source/.unpacked" ] || unpack_source "/usr/src/$package.tar.xz" "$source"
fi
if [ "$1" = source ]; then
	echo "$source"
	exit
fi

uml=$CACHE/uml-${source##*/linux-}-$(options | sort | sha256sum | cut -c-12)
exec 9>"$uml.lock"
flock 9
[ -e "$uml/.built" ] || build
echo "$uml"
