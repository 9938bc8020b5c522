#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Check that the tool builds cleanly and installs, and that its manuals know every option.
set -euxo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/../lib.sh"

need binutils clang groff-base

out=$TOP/build/tool-check
rm -rf "$out"
make=(make -s -j"$(nproc)" -C "$TOP/tools/ledarray")

"${make[@]}" O="$out/clang" CC=clang CFLAGS='-O0 -Werror'
"${make[@]}" O="$out/gcc" CC=gcc CFLAGS='-O2 -Werror' CPPFLAGS=-D_FORTIFY_SOURCE=2 \
	LDFLAGS=-Wl,-z,now DESTDIR="$out/root" PREFIX=/usr install

tool=$out/root/usr/bin/ledarray
manual=$out/root/usr/share/man/man1/ledarray.1
readelf -d "$tool" >"$out/dynamic"
grep -q BIND_NOW "$out/dynamic"
[ "$(grep NEEDED "$out/dynamic" | grep -cv 'libc\.so\|ld-linux')" = 0 ]
[ -z "$(groff -man -ww -z "$manual" 2>&1)" ]
bash -n "$out/root/usr/share/bash-completion/completions/ledarray"

commands=$("$tool" --help | sed -n 's/^  \([a-z]*\) .*/\1/p')
[ -n "$commands" ]
for command in $commands; do
	grep -qx ".SS $command" "$manual"
	for option in $("$tool" "$command" --help | grep -oE -- '--[a-z-]+'); do
		grep -qF -- "${option//-/\\-}" "$manual"
		grep -qF -- "\`\`$option" "$TOP"/Documentation/{tool,pictures}.rst
	done
done
