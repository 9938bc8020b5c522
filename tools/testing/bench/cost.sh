#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# In the arm64 guest, whose clock counts instructions: print lines of
#
#	frame|colour|memory NODE VALUE
#
# with the instructions that one write takes, or the bytes that a controller holds.
# shellcheck disable=SC3045 # busybox has read -t
set -eu

RUNS=3
emulator=/sys/kernel/debug/ledarray-emulator
tracing=/sys/kernel/tracing

[ -e /etc/rig ] || { echo "cost.sh loads modules, so it runs only in the guest" >&2; exit 1; }

# Starting sleep would cost more than much of what is measured.
mkfifo /tmp/never
exec 3<>/tmp/never
pause() {
	read -r -t "$1" _ <&3 || true
}

bypass() {
	echo "bypass $1" >$emulator/i2c/inject
	echo "bypass $1" >$emulator/spi/inject
}

# choose NODE: sets node, device and driver.
choose() {
	node=$1
	read -r device driver <"/tmp/$node"
}

# A driver that looks for its chip needs the model until it has found it.
bind() {
	case $node in
	al5887* | aw21036) bypass 0 ;;
	esac
	echo "${device##*/}" >"$driver/bind"
	bypass 1
}

unbind() {
	echo "${device##*/}" >"$driver/unbind"
}

# The time for which the CPU has not been idle, workers and interrupts included
busy() {
	awk '$1 == "now" { now = $3 } $1 == ".idle_sleeptime" { printf "%.0f\n", now - $3; exit }' \
		/proc/timer_list
}

# spent COMMAND...
spent() {
	before=$(busy)
	"$@" || return
	echo $(($(busy) - before))
}

# report KIND FUNCTION FILE COUNT: what each of FUNCTION's writes costs for going to FILE
report() {
	real=$(spent "$2" "$3")
	empty=$(spent "$2" /dev/null)
	echo "$1 $node $(((real - empty) / $4))"
}

# frames FILE
frames() {
	dd if=/tmp/frames of="$1" bs="$size" count="$count" conv=notrunc status=none
}

# measure_frames COUNT: few enough to be done before the first health check
measure_frames() {
	count=$1
	for _ in $(seq $RUNS); do
		bind
		size=$((2 * $(cat "$device/channel_count")))
		file=/dev/$(ls "$device/misc")
		dd if=/dev/urandom of=/tmp/frames bs=$size count="$count" iflag=fullblock status=none
		dd if=/dev/urandom of="$file" bs=$size count=1 iflag=fullblock status=none
		report frame frames "$file" "$count"
		[ "$(cat "$device/faults")" = none ]
		unbind
	done
}

# colours FILE: each is on the bus before the next is written.
colours() {
	for n in $(seq 100); do
		echo "$n $((n + 1)) $((n + 2))" >"$1" || return
		pause 0.002
	done
}

measure_colours() {
	for _ in $(seq $RUNS); do
		bind
		for n in $(seq 0 11); do
			echo "255 $n 100" >"/sys/class/leds/$node$n/multi_intensity"
			echo 255 >"/sys/class/leds/$node$n/brightness"
		done
		pause 0.1
		report colour colours "/sys/class/leds/${node}5/multi_intensity" 100
		unbind
	done
}

vmalloc_bytes() {
	awk '/\[(ledarray_core|leds_)/ && match($0, /pages=[0-9]+/) {
		pages += substr($0, RSTART + 6, RLENGTH - 6)
	} END { print pages * 4096 }' /proc/vmallocinfo
}

# What was allocated during the probe and not freed, at the allocator's own sizes
slab_bytes() {
	awk '/LOST/ { exit 1 }
	match($0, / ptr=[0-9a-f]+/) {
		object = substr($0, RSTART, RLENGTH)
		held[object] = match($0, /bytes_alloc=[0-9]+/) ? substr($0, RSTART + 12, RLENGTH - 12) : 0
	} END { for (object in held) bytes += held[object]; print bytes }' $tracing/trace
}

measure_memory() {
	for _ in $(seq $RUNS); do
		# Time for what earlier commands freed through RCU to go
		pause 6
		: >$tracing/trace
		echo 1 >$tracing/tracing_on
		bind
		pause 0.5
		echo 0 >$tracing/tracing_on
		slab=$(slab_bytes)
		echo "memory $node $((slab + $(vmalloc_bytes)))"
		unbind
	done
}

rings='al5887 al5887spi aw21036'
chains='gpio1 gpio144 gpio1440 spi1 spi144 spi1440 lanes144 lanes1440'
lamps='can1 can32 fd1 fd32'

coldplug
bypass 1
echo "bypass 1" >$emulator/gpio/inject
insmod /leds-lp50xx.ko
for lamp in $lamps; do
	ip link set "$lamp" up
done

# Only the controller that is being measured stays bound.
for node in lp5036 banged144 $rings $chains $lamps; do
	device=$(dirname "$(grep -lx "OF_NAME=$node" /sys/bus/*/devices/*/uevent)")
	driver=$(realpath "$device/driver")
	echo "$device $driver" >"/tmp/$node"
	unbind
done

for node in lp5036 $rings; do
	choose "$node"
	measure_colours
done

for node in banged144 $rings $chains $lamps; do
	choose "$node"
	case $node in
	gpio1440 | lanes1440) measure_frames 1 ;;
	*32 | gpio144 | lanes144 | banged144 | spi1440) measure_frames 10 ;;
	*) measure_frames 100 ;;
	esac
done

mount -t tracefs tracefs $tracing
echo 0 >$tracing/tracing_on
echo 0 >$tracing/options/hash-ptr
echo 8192 >$tracing/buffer_size_kb
for event in kmalloc kfree kmem_cache_alloc kmem_cache_free; do
	echo 1 >$tracing/events/kmem/$event/enable
done

for node in lp5036 $rings $chains $lamps; do
	choose "$node"
	measure_memory
done
