#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# In the arm64 guest: measure CPU time and memory, and print what costs.py reads.
#
#	module NAME ADDRESS SIZE	where a module's code is
#	count KIND NODE TIMES		plugin.c has logged two counts: of doing something
#					TIMES times, and of the same without the driver
#	value KIND NODE VALUE		bytes, or instructions with interrupts off
#
# usage: cost.sh [PATTERN...]	only the rows with a PATTERN in their "KIND.NODE."
# shellcheck disable=SC3045 # busybox has read -t
# shellcheck disable=SC2317 # measure() finds the functions by their names
set -eu

patterns=$*
emulator=/sys/kernel/debug/ledarray-emulator
meter=/sys/module/meter/parameters
tracing=/sys/kernel/tracing

[ -e /etc/rig ] || { echo "cost.sh loads modules, so it runs only in the guest" >&2; exit 1; }

# Starting sleep would cost more than much of what is measured.
mkfifo /tmp/never
exec 3<>/tmp/never
pause() {
	read -r -t "$1" _ <&3 || true
}

bypass() {
	for bus in i2c spi signs; do
		echo "bypass $1" >$emulator/$bus/inject
	done
}

# A driver that looks for its chip needs the model until it has found it.
bind() {
	case $node in
	al5887* | aw21036) bypass 0 ;;
	esac
	echo "${device##*/}" >"$device/subsystem/drivers_probe"
	[ -e "$device/driver" ]
	bypass 1
	[ "${kind#*-}" != waiting ] || echo 1 >$meter/i2c_waits
}

unbind() {
	[ ! -e "$device/faults" ] || [ "$(cat "$device/faults")" = none ]
	echo "${device##*/}" >"$device/driver/unbind"
	echo 0 >$meter/i2c_waits
}

# count COMMAND...
count() {
	echo 1 >$meter/count
	"$@"
	echo 0 >$meter/count
}

# count_writes FUNCTION FILE TIMES: what FUNCTION's writes cost for going to FILE
count_writes() {
	count "$1" "$2"
	count "$1" /dev/null
	echo "count $kind $node $3"
}

# Sets size and file, and leaves $frames random frames in /tmp/frames.
prepare_frames() {
	size=$((2 * $(cat "$device/channel_count")))
	file=/dev/$(ls "$device/misc")
	dd if=/dev/urandom of=/tmp/frames bs=$size count="$frames" iflag=fullblock status=none
	dd if=/dev/urandom of="$file" bs=$size count=1 iflag=fullblock status=none
}

# write_frames FILE
write_frames() {
	dd if=/tmp/frames of="$1" bs="$size" count="$frames" conv=notrunc status=none
}

# Few enough to be done before the first health check
measure_frame() {
	case $node in
	gpio1440 | lanes1440) frames=1 ;;
	gpio144 | banged144) frames=3 ;;
	*32 | lanes144 | spi1440) frames=10 ;;
	*) frames=100 ;;
	esac
	bind
	prepare_frames
	count_writes write_frames "$file" $frames
}

light_ring() {
	for n in $(seq 0 11); do
		echo "255 $n 100" >"/sys/class/leds/$node$n/multi_intensity"
		echo 255 >"/sys/class/leds/$node$n/brightness"
	done
}

# No health check comes, and there is time for what was freed through RCU to go.
settle() {
	[ ! -e "$device/check_interval_ms" ] || echo 0 >"$device/check_interval_ms"
	pause "$1"
}

# write_colours FILE: each is on the bus before the next is written.
write_colours() {
	for n in $hundred; do
		echo "$n $((n + 1)) $((n + 2))" >"$1"
		pause 0.002
	done
}

measure_colour() {
	bind
	light_ring
	settle 10
	count_writes write_colours "/sys/class/leds/${node}5/multi_intensity" 100
}

# write_ring FILE VALUE
write_ring() {
	for file in "/sys/class/leds/$node"*/"$1"; do
		echo "$2" >"$file"
	done
}

# The timer trigger has two edges a second. Left to itself, an AW21036 would cost nothing.
measure_blink() {
	bind
	[ ! -e "$device/offload" ] || echo 0 >"$device/offload"
	light_ring
	write_ring trigger timer
	# Setting a trigger waits for RCU, which leaves the blinks out of step.
	write_ring delay_on 500
	settle 10.25
	count pause 40
	write_ring trigger none
	light_ring
	settle 10
	count pause 40
	echo "count $kind $node 80"
}

# write_levels FILE
write_levels() {
	for n in $hundred; do
		echo "$n" >"$1"
		pause 0.002
	done
}

# One LED of a lamp that is all lit
measure_led() {
	frames=1
	bind
	prepare_frames
	settle 3
	count_writes write_levels "/sys/class/leds/$node-5/brightness" 100
}

start_ramp() {
	echo '0 1000 255 1000' >"$device/pattern"
}

# A ramp has a step every 10 ms.
measure_step() {
	bind
	settle 0.1
	start_ramp
	count pause 0.2
	echo >"$device/pattern"
	count pause 0.2
	echo "count $kind $node 20"
}

measure_probe() {
	count bind
	count true
	echo "count $kind $node 1"
}

# A pattern starts and runs, a frame is read, and another ends the pattern.
measure_irqs() {
	frames=1
	bind
	prepare_frames
	settle 10
	echo 1 >$meter/watch
	start_ramp
	pause 0.05
	cat "$file" >/dev/null
	write_frames "$file"
	echo 0 >$meter/watch
	echo "value $kind $node $(cat $meter/longest_ns)"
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

# Tracing slows every allocation, so the rows of memory come last.
prepare_tracing() {
	mount -t tracefs tracefs $tracing
	echo 0 >$tracing/tracing_on
	echo 0 >$tracing/options/hash-ptr
	echo 8192 >$tracing/buffer_size_kb
	for event in kmalloc kfree kmem_cache_alloc kmem_cache_free; do
		echo 1 >$tracing/events/kmem/$event/enable
	done
}

measure_memory() {
	[ -e $tracing/trace ] || prepare_tracing
	# Time for what earlier commands freed through RCU to go
	pause 6
	: >$tracing/trace
	echo 1 >$tracing/tracing_on
	bind
	pause 0.5
	echo 0 >$tracing/tracing_on
	slab=$(slab_bytes)
	echo "value $kind $node $((slab + $(vmalloc_bytes)))"
}

wanted() {
	for pattern in ${patterns:-.}; do
		case $kind.$node. in
		*"$pattern"*) return 0 ;;
		esac
	done
	return 1
}

# measure KIND RUNS NODE...: each run is on a new probe, with no other controller bound.
# If KIND ends in -waiting, each I2C transfer sleeps; see meter.c.
measure() {
	kind=$1 runs=$2
	shift 2
	for node; do
		wanted || continue
		device=$(dirname "$(grep -lx "OF_NAME=$node" /sys/bus/*/devices/*/uevent)")
		for _ in $(seq "$runs"); do
			"measure_${kind%-*}"
			unbind
		done
	done
}

hundred=$(seq 100)
rings='lp5036 al5887 al5887spi aw21036'
chains='gpio1 gpio144 gpio1440 spi1 spi144 spi1440 lanes144 lanes1440'
lamps='can1 can32 fd1 fd32'

modprobe ledarray-emulator
pause 1
for bus in i2c platform spi; do
	echo 0 >/sys/bus/$bus/drivers_autoprobe
done
coldplug
insmod /leds-lp50xx.ko
insmod /meter.ko
awk '{ print "module", $1, $6, $2 }' /proc/modules

bypass 1
echo "bypass 1" >$emulator/gpio/inject
for lamp in $lamps lamp12 lamp384; do
	ip link set "$lamp" up
done

# shellcheck disable=SC2086 # lists of words
{
	measure colour 3 $rings
	measure colour-waiting 3 lp5036 al5887 aw21036
	measure blink 3 $rings
	measure blink-waiting 3 lp5036 al5887 aw21036
	measure led 3 lamp12 lamp384
	measure frame 3 banged144 ${rings#lp5036} $chains $lamps
	measure step 1 spi144 spi1440 sign230 sign2304
	measure probe 1 sign230 sign2304
	measure irqs 1 spi1440 sign2304
	measure memory 3 $rings $chains $lamps
}
