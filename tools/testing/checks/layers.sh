#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Check the shape of the drivers: calls between files run one way, no chip driver
# sees the core's own fields, and the example stays short enough to read at once.
set -euo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/../lib.sh"

cd "$TOP"
need binutils
modules=${LEDARRAY_MODULES:?run this with make test T=check.layers}

objects=()
for source in drivers/*/*.c; do
	[[ $source == *.mod.c ]] || objects+=("$modules/${source%.c}.o")
done

# symbols NM_OPTION...: lines of "SYMBOL FILE"
symbols() {
	nm -A "$@" "${objects[@]}" | sed 's/^\([^:]*\):.* \(.*\)/\2 \1/' | sort
}

# Lines of "USER DEFINER", in which tsort names any circle
uses=$(join -o 1.2,2.2 <(symbols -u) <(symbols -g --defined-only))
grep -q 'core/led.o .*core/owner.o' <<<"$uses" || die "nm found no calls"
tsort <<<"$uses" >/dev/null

! grep -rlE 'internal\.h|(->|\.)core\b' drivers tools/example --include='*.[ch]' \
	--exclude-dir=core || die "these look into the core"
[ "$(wc -l <tools/example/leds-example.c)" -le 150 ] || die "the example is over 150 lines"
