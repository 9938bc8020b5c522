#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Check that an MTP file reads the same however it was saved, and that errors name the line.
set -euxo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/../lib.sh"

make -s -C "$TOP/tools/ledarray" O="$TOP/build/tool"
check=("$TOP/build/tool/ledarray" mtp check -)
fixture=$TOP/tools/ledarray/fixtures/format-1.mtp

settings() {
	grep '^[a-z]'
}

# same FILTER...: the fixture, passed through FILTER, still means what it says.
same() {
	"$@" <"$fixture" | "${check[@]}" | settings | diff - <(settings <"$fixture")
}

# typeset_as ENCODING
typeset_as() {
	sed 's/us$/µs/; s/ C$/ °C/; s/ %/\xc2\xa0%/; s/$/\r/' | iconv -f UTF-8 -t "$1"
}

same cat
same head -c -1
same tr '\n' '\r'
same tr '[:lower:]' '[:upper:]'
same tr -d ' '
same sed '1s/^/\xef\xbb\xbf/'
same sed 's/ /\t  /g; s/^/ /; s/$/ # note/'
same sed -E 's/([0-9])\.([0-9]+) /\1,\20 /'
same sed -E 's/( = [0-9.]+) .*/\1/; s/([a-z])-/\1_/; s/= -/= −/; s/= yes/= true/'
for encoding in UTF-8 UTF-16 UTF-16LE UTF-16BE CP1252; do
	same typeset_as $encoding
done

# refused TEXT MESSAGE
refused() {
	local output status=0

	output=$(printf %b "$1" | "${check[@]}" 2>&1) || status=$?
	[[ $status = 2 && $output == "ledarray: -:$2"* && $output != *a7* ]]
}

refused '' '1: the file is empty'
refused '0xa7\n' '1: expected NAME = VALUE'
refused '# old\nuser0 = 1\nformat = 1' "2: the first setting must be 'format = 1'"
refused 'format = 2\nnovelty: yes' '1: format 2 needs a newer ledarray'
refused 'format = 1\nformat = 1' '2: format is already set on line 1'
refused 'format = 1\r\nuser1 = 1\r\n\r\nUSER 1 = 1' '4: user1 is already set on line 2'
refused 'format = 1\nuser30 = 1' "2: unknown name 'user30'"
refused 'format = 1\nuser1.0 = 1' "2: unknown name 'user1.0'"
refused 'format = 1\nkey = 0xa7' '2: the key is never kept in this file'
refused 'format = 1\nbit-rate = 100' '2: bit-rate takes 125, 250, 500 or 1000 kbit/s'
for setting in user0={,65536,-1,0x,'1 2',4294967296,'1\0000'} curve0.a={4096,-4097,'1,000',1.000} \
	block0.slew-rate={1.8,1.701,'1.7 V/ms','1.7 V'} block0.top=maybe channel0.dimming=25%; do
	refused "format = 1\n$setting" "2: ${setting%=*} takes "
done
