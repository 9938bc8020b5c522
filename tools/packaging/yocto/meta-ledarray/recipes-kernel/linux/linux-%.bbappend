# SPDX-License-Identifier: GPL-2.0-only
# Each BSP has its own name for the kernel's recipe. The pattern also matches
# recipes such as linux-libc-headers, where any change would rebuild the toolchain.
require ${@'ledarray-kernel.inc' if bb.data.inherits_class('kernel', d) else ''}
