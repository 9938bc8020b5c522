#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Fuzz the tool's parsers under ASan and UBSan: a fixed number of inputs from a
# fixed seed, or with LEDARRAY_LONG=1, two minutes each from a new one.
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/../lib.sh"

need clang libclang-rt-14-dev

tool=$TOP/tools/ledarray
work_in fuzz

cc=(clang -g -O1 -Wall -Wextra -Werror -D_GNU_SOURCE -I"$tool" -I"$TOP/drivers/include/uapi"
	-Dfuzz=LLVMFuzzerTestOneInput '-fsanitize=fuzzer,address,undefined' -fno-sanitize-recover=all)

# seed HARNESS TEXT...: each TEXT is one input, with backslash escapes.
seed() {
	local harness=$1 text count=0

	shift
	mkdir "$harness.corpus"
	for text; do
		count=$((count + 1))
		printf %b "$text" >"$harness.corpus/$count"
	done
}

seed mtp '0xa7\r\n' '167' '\xef\xbb\xbfFormat=1\r\nBlock0 slew_rate = 1,7 V/\xc2\xb5s # slow\r\n'
grep -v '^#' "$tool/fixtures/format-1.mtp" | tail -n +2 |
	split -l 6 --filter="{ echo 'format = 1'; cat; } >mtp.corpus/\$FILE"
iconv -t UTF-16 mtp.corpus/xaa >mtp.corpus/utf-16
seed values 4294967295 0xffff 1.5s 800ms 12,5% off '#ff8000' amber 0-5,8,299 'a"\\\xf0\x9f\x92\xa1'
seed options 'a\n--fps\n2.5\n--yes' '--time=1.5s\n--\n--yes' '-\n--help'
seed shapes '\0\01\0\013\0\010\0\0' '\02\02\0\013\0\04\0\0'
seed maps '0,3,\r\n"9",,6.0\r\n\r\n,,\r\n' 'sep=;\n;0;1\n\n;3;2,00' '\xff\xfe0\0\t\0\x34\0\n\0' '7\n\n1' \
	'1.2E+01;0.003;1 000'
seed pictures '\0P5 2 1 255 abP5\n#c\n2 1\n999#\n\01a\02b\n' '\013P6\r\n2 2\r\n255\r\nabcdefghijkl' \
	'\02P3 1 1 7 1 2 3\nP2 1 1 1 0' '\0P5 raw frame' '\061abcdefghijklmnopqrstuvwx' \
	'\010GIF89a..' '\0P2 1 1 9 1 # end'

"${cc[@]}" -c "$tool"/common/{color,json,number,ranges,text,util,wait}.c \
	"$tool"/{commands/shape,device/{controller,sysfs},mtp/{field,file}}.c \
	"$tool"/picture/{foreign,map,pnm,sign,source,stream}.c

for source in "$tool"/fuzz/*.c; do
	harness=$(basename "$source" .c)
	objects=(./*.o)
	[ "$harness" != options ] || objects=(-Dexit=fuzz_exit number.o "$tool"/common/{command,util}.c)
	limit=(-seed=1 -runs=40000)
	# Each of its runs makes a file.
	[ "$harness" != pictures ] || limit=(-seed=1 -runs=10000)
	[ "${LEDARRAY_LONG-}" != 1 ] || limit=(-max_total_time=120)
	"${cc[@]}" -o "$harness" "$source" "${objects[@]}"
	logged "$harness.log" "./$harness" "${limit[@]}" -max_len=512 -close_fd_mask=3 \
		"$harness.corpus"
	echo "$harness: $(tail -n 1 "$harness.log")"
done
