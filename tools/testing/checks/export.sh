#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Export into the few files of a kernel tree that the export reads or changes.
# Building the result is among the release checks.
set -euxo pipefail
# shellcheck source=tools/testing/lib.sh
. "$(dirname "$0")/../lib.sh"

source=$("$TOP/tools/testing/kernel.sh" source)
work_in export
tree=$work/tree
home=$tree/drivers/leds/ledarray
# The headers that tell the export which interfaces a kernel has
probed=(include/linux/{can/dev,hrtimer,i2c,workqueue}.h)
mkdir -p "$tree"
(cd "$source" && cp --parents -t "$tree" drivers/leds/{Kconfig,Makefile,led-core.c} \
	"${probed[@]}" Documentation/leds/index.rst Documentation/userspace-api/ioctl/ioctl-number.rst)

export_to() {
	make -s -C "$TOP" export KERNEL_SRC="$1"
}

# refused COMPLAINT COMMAND...
refused() {
	! "${@:2}" 2>"$work/complaint" || die "'${*:2}' was not refused"
	grep -q "$1" "$work/complaint"
}

refused 'name the kernel tree' env -u KERNEL_SRC make -s -C "$TOP" export
refused "not a kernel's source tree" export_to "$work"

export_to "$tree"
cp -r "$tree" "$work/first"
touch "$home/stale.c"
export_to "$tree"
diff -r "$work/first" "$tree"

! grep -rE 'compat\.h|LEDARRAY_.*(CFLAGS|HAS_)|hrtimer_setup' "$home" || die "this needs compat.h"
ls "$tree/include/uapi/linux/ledarray.h" "$tree/Documentation/devicetree/bindings/leds/diodes,al5887.yaml"

# The linter has been through the files that the export leaves as they are.
changed=()
for file in "$home"/*/*.[ch]; do
	cmp -s "$file" "$TOP/drivers/${file#"$home/"}" || changed+=("$file")
done
printf '%s\n' "${changed[@]}" "$home/Kconfig" | silent xargs -P"$(nproc)" -n3 \
	"$source/scripts/checkpatch.pl" --no-tree --strict --quiet --terse --no-summary --file

# The newest kernel takes the sources as they are, but for one accessor of compat.h's.
newest=$(KERNEL=newest "$TOP/tools/testing/arm64.sh" kernel)
(cd "${newest%-arm64}-common" && cp --parents -t "$tree" "${probed[@]}")
export_to "$tree"
for file in "$TOP"/drivers/*/*.[ch]; do
	[[ $file == *.mod.c ]] || sed 's/can_fd_bittiming(priv)/priv->fd.data_bittiming/' "$file" |
		cmp - "$home/${file#"$TOP/drivers/"}"
done

# Older trees: 6.6 lacks WQ_PERCPU, and 6.1 has probe_new.
sed -i '/WQ_PERCPU/d' "$tree/include/linux/workqueue.h"
export_to "$tree"
! grep -r WQ_PERCPU "$home" || die "the tree lacks WQ_PERCPU"

echo probe_new >>"$tree/include/linux/i2c.h"
refused 'too old' export_to "$tree"
