#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Run the modules in Debian's stock arm64 kernel, on two CPUs in QEMU.
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/lib.sh"

usage() {
	cat >&2 <<'END'
usage: arm64.sh kernel     fetch the kernel if need be; print the path of its headers
       arm64.sh update     the same, but ask Debian for its latest release
       arm64.sh modules    build the modules; print their directory
       arm64.sh run [OPTION...] BOARD.dts COMMAND [ARGUMENT...]

The kernel is 6.12, or with KERNEL=newest the newest that Debian has.

run boots with BOARD.dts added to QEMU's device tree, and exits with COMMAND's
status. It also fails if the kernel warns or the emulator counts a violation.
The guest has busybox, and coldplug, which loads modules by modalias.

  -c           have one CPU, and a clock that counts a nanosecond an instruction
  -f DIR       copy the contents of DIR over the guest's root; may be repeated
  -m MODULE    include and load one of Debian's modules; may be repeated
  -t SECONDS   stop the guest after this long; default 120, 0 for never
  -i           give COMMAND the terminal; Ctrl-] x stops the guest
END
	exit 2
}

cross=aarch64-linux-gnu-
build=$TOP/build/arm64-$KERNEL
build=${build%-6.12}

scratch=$(mktemp -d)
terminal=
cleanup() {
	[ -z "$terminal" ] || stty "$terminal"
	rm -rf "$scratch"
}
trap cleanup EXIT

# fetch_kernel [update]: sets kernel, release and headers.
fetch_kernel() {
	kernel=$("$TOP/tools/testing/fetch.sh" arm64 "$@")
	release=$(<"$kernel/release")
	headers=$kernel/usr/src/linux-headers-$release
}

# Leaves the lock held, so that the caller can copy what was built.
make_modules() {
	mkdir -p "$build"
	exec 8>"$build.lock"
	flock 8
	say "Building the modules for Linux $release"
	build_modules "$build" "$headers" "${ARM64_FLAGS[@]}" LEDARRAY_EMULATOR=m >&2
}

# add_stock_modules DIR NAME...: copy Debian's modules, and those they depend on.
# Running depmod over all of them to find out would take longer than the boot.
add_stock_modules() {
	local to=$1 from=$kernel/lib/modules/$release name pattern path

	shift
	for name; do
		pattern="/${name//[-_]/[-_]}\.ko$"
		! grep -q "$pattern" "$from/modules.builtin" || continue
		[ -z "$(find "$to" -name "${name//[-_]/[-_]}.ko")" ] || continue

		path=$(grep "$pattern" "$from/modules.order") || die "Linux $release has no module $name"
		xz -dc "$from/$path.xz" >"$to/${path##*/}"
		add_dependencies "$to/${path##*/}"
	done
}

add_dependencies() {
	local names

	IFS=, read -ra names <<<"$(modinfo -F depends "$1")"
	add_stock_modules "${1%/*}" "${names[@]}"
}

add_modules() {
	local to=$1/lib/modules/$release object module

	mkdir -p "$to/kernel"
	while read -r object; do
		# Since 6.13 the paths are relative.
		module=$build/${object#"$build/"}
		module=${module%.o}.ko
		${cross}strip --strip-debug -o "$to/kernel/${module##*/}" "$module"
	done <"$build/modules.order"

	for module in "$to"/kernel/*.ko; do
		add_dependencies "$module"
	done
	add_stock_modules "$to/kernel" "${stock[@]}"

	cp "$kernel/lib/modules/$release"/modules.{builtin,builtin.modinfo,order} "$to"
	depmod -b "$1" "$release"
}

# Like printf %q, but for a POSIX shell.
quote() {
	local word

	for word; do
		printf " '%s'" "${word//\'/\'\\\'\'}"
	done
}

# make_initramfs COMMAND...
make_initramfs() {
	local root=$scratch/root dir term=dumb

	mkdir -p "$root"/{bin,dev,etc,proc,root,sbin,sys,tmp}
	cp "$kernel/bin/busybox" "$TOP/tools/testing/arm64/coldplug" "$root/bin"
	cp "$TOP/tools/testing/arm64/init" "$root"
	ln -s busybox "$root/bin/sh"
	add_modules "$root"
	for dir in "${files[@]}"; do
		cp -R "$dir/." "$root"
	done

	[ ! -t 1 ] || term=${TERM:-dumb}
	cat >"$root/etc/rig" <<END
export TERM=$(quote "$term" | cut -c2-)
interactive=$interactive rows=${size% *} columns=${size#* } modules='${stock[*]}'
set --$(quote "$@")
END

	(cd "$root" && find . | cpio --quiet -o -H newc -R 0:0) >"$scratch/initramfs"
}

qemu=(qemu-system-aarch64 -M virt -cpu cortex-a57 -smp 2 -m 512 -nodefaults -nic none -display none)

# make_dtb BOARD.dts
make_dtb() {
	logged "$scratch/dumpdtb.log" "${qemu[@]}" -M dumpdtb="$scratch/virt.dtb"
	{
		dtc -q -I dtb -O dts "$scratch/virt.dtb"
		# A later /dts-v1/ would be a syntax error.
		${cross}gcc -E -nostdinc -undef -D__DTS__ -x assembler-with-cpp \
			-I "${headers%-arm64}-common/include" "$1" | sed 's|^/dts-v1/;||'
	} | dtc -q -I dts -O dtb -o "$scratch/board.dtb"
}

# The command gets the serial port, and the kernel's log a console of its own.
boot() {
	local machine=(timeout --foreground -k 5 "$seconds" "${qemu[@]}" -no-reboot
		-kernel "$kernel/boot/vmlinuz-$release" -initrd "$scratch/initramfs"
		-dtb "$scratch/board.dtb" -append 'console=hvc0 loglevel=7 panic=-1 oops=panic'
		-chardev "file,id=log,path=$scratch/kernel.log" -device virtio-serial-pci
		-device 'virtconsole,chardev=log' -serial chardev:user)

	if [ -n "$interactive" ]; then
		terminal=$(stty -g)
		"${machine[@]}" -chardev stdio,id=user,signal=off,mux=on -echr 0x1d
	else
		# QEMU makes its output non-blocking, which must not spread to the caller's.
		"${machine[@]}" -chardev stdio,id=user </dev/null | cat
	fi
}

# judge QEMU_STATUS
judge() {
	local log=$build/kernel.log problem status
	local splat='\] (WARNING:|BUG:|INFO: task|rcu: INFO:|watchdog: BUG|Internal error|Kernel panic|irq .*nobody cared)'

	[ -e "$scratch/kernel.log" ] || die "QEMU did not start"
	tr -d '\r' <"$scratch/kernel.log" >"$scratch/log"
	cp "$scratch/log" "$log"
	status=$(sed -n 's/.*\] rig: exit \([0-9]*\)$/\1/p' "$scratch/log")

	if grep -E -m 1 -A 50 "$splat" "$scratch/log" >&2; then
		problem="the kernel warned"
	elif [ "$1" = 124 ] || [ "$1" = 137 ]; then
		problem="the guest was still running after $seconds seconds"
	elif [ "$1" != 0 ] || [ -z "$status" ]; then
		problem="the guest stopped before its command ended"
	else
		return "$status"
	fi
	die "$problem; see $log"
}

run() {
	local files=() stock=() seconds=120 interactive='' size='24 80' option status=0

	while getopts cf:m:t:i option; do
		case $option in
		c) qemu+=(-smp 1 -icount 'shift=0,sleep=off') ;;
		f) files+=("$OPTARG") ;;
		m) stock+=("$OPTARG") ;;
		t) seconds=$OPTARG ;;
		i) interactive=1 ;;
		*) usage ;;
		esac
	done
	shift $((OPTIND - 1))
	[[ $# -ge 2 && $seconds =~ ^[0-9]+$ ]] || usage
	[ -f "$1" ] || die "no such board: $1"
	[ -z "$interactive" ] || size=$(stty size) || die "-i needs a terminal"

	{
		need "${toolchain[@]}" qemu-system-arm device-tree-compiler kmod cpio xz-utils
		fetch_kernel
		make_modules
		make_initramfs "${@:2}"
		exec 8>&-
		make_dtb "$1"
	} </dev/null

	say "Booting it in QEMU"
	boot || status=$?
	judge "$status"
}

toolchain=(make gcc-aarch64-linux-gnu libelf1 rsync)

case ${1-} in
kernel | update)
	fetch_kernel "${1#kernel}"
	echo "$headers"
	;;
modules)
	need "${toolchain[@]}"
	fetch_kernel
	make_modules
	echo "$build"
	;;
run) run "${@:2}" ;;
*) usage ;;
esac
