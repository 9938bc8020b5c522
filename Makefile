# SPDX-License-Identifier: GPL-2.0-only
# A front for the kernel's make and the scripts. The build itself is in Kbuild.

KERNEL_SRC ?= /lib/modules/$(shell uname -r)/build
PREFIX ?= /usr/local
# udev reads /usr/local/lib/udev/rules.d too, but no other prefix.
UDEVDIR ?= $(PREFIX)/lib/udev/rules.d

version = $(shell sed -n 's/^PACKAGE_VERSION=//p' tools/packaging/dkms.conf)
# A CC that was given is kept: an SDK sets both, and its CC names the sysroot.
tool-flags = -C tools/ledarray \
	O=$(CURDIR)/build/tool$(patsubst %-,-%,$(notdir $(CROSS_COMPILE))) \
	$(and $(CROSS_COMPILE),$(filter default undefined,$(origin CC)),CC=$(CROSS_COMPILE)gcc)
overlays := $(patsubst dts-bindings/examples/%.dtso,build/overlays/%.dtbo, \
	$(wildcard dts-bindings/examples/*.dtso))

.PHONY: modules modules_install tool tool_install install dkms_source deb overlays export \
	demo shell test test-release bench torture coverage docs clean help

modules modules_install:
	@test -d $(KERNEL_SRC) || { echo "No kernel in $(KERNEL_SRC): set KERNEL_SRC"; exit 1; }
	$(MAKE) -C $(KERNEL_SRC) M=$(CURDIR) $(if $(DESTDIR),INSTALL_MOD_PATH=$(abspath $(DESTDIR))) $@

tool:
	$(MAKE) $(tool-flags)

tool_install:
	$(MAKE) $(tool-flags) PREFIX=$(PREFIX) DESTDIR=$(abspath $(DESTDIR)) install
	install -D -m 644 -t $(DESTDIR)$(PREFIX)/include/linux drivers/include/uapi/linux/*.h
	install -D -m 644 -t $(DESTDIR)$(UDEVDIR) tools/packaging/60-ledarray.rules

install: modules
	$(MAKE) modules_install tool_install

dkms_source: to = $(DESTDIR)/usr/src/ledarray-$(version)
dkms_source:
	rm -rf $(to)
	install -D -m 644 -t $(to) tools/packaging/dkms.conf
	find Kbuild drivers \( -name Kbuild -o -name '*.[ch]' ! -name '*.mod.c' \) \
		-exec install -D -m 644 {} $(to)/{} \;

deb:
	@tools/packaging/deb.sh $(DEB_ARCH)

overlays: $(overlays)

# Without -@ the labels stay private, so the overlays can all use the same ones.
# Some nodes have a unit address only to tell them apart, and dtc would want a reg.
build/overlays/%.dtbo: dts-bindings/examples/%.dtso $(wildcard dts-bindings/examples/*.dtsi)
	@mkdir -p $(@D)
	dtc -W no-unit_address_vs_reg -I dts -O dtb -o $@ $<

# The default KERNEL_SRC is the running kernel's, which is not ours to change.
export:
	@tools/packaging/export.sh $(if $(filter file,$(origin KERNEL_SRC)),,$(KERNEL_SRC))

demo:
	@tools/demo/demo.sh

shell:
	@tools/demo/demo.sh shell

test:
	@tools/testing/run.sh $(T)

test-release:
	@tools/testing/release/run.sh $(T)

bench torture coverage:
	@tools/testing/$@.sh $(T)

docs:
	@tools/testing/checks/docs.sh

clean:
	rm -rf build
	test ! -d $(KERNEL_SRC) || $(MAKE) -C $(KERNEL_SRC) M=$(CURDIR) clean

help:
	@echo 'make [KERNEL_SRC=DIR]       build the drivers'
	@echo 'make tool                   build the ledarray tool, in build/tool'
	@echo 'make install                install both, with headers and udev rule; takes DESTDIR, PREFIX'
	@echo 'make modules_install        install only the drivers'
	@echo 'make tool_install           install all but the drivers'
	@echo 'make dkms_source            put the drivers in /usr/src, for DKMS'
	@echo 'make deb [DEB_ARCH=ARCH]    build the Debian packages, in build/deb'
	@echo 'make overlays               build the Raspberry Pi overlays, in build/overlays'
	@echo 'make export KERNEL_SRC=DIR  copy drivers, bindings and manual into a kernel tree'
	@echo
	@echo 'make demo [KERNEL=newest]   watch the drivers on an emulated board in QEMU'
	@echo 'make shell                  get a prompt on that board'
	@echo 'make docs                   build the manual'
	@echo
	@echo 'make test [T=PATTERN]       run all checks, or those with PATTERN in their names'
	@echo 'make test KERNEL=6.1        run the KUnit and end-to-end tests on Linux 6.1, or the newest'
	@echo 'make test-release           run the slow checks: other kernels, compilers, DKMS, export'
	@echo 'make torture                run the random and race tests for longer'
	@echo 'make coverage               measure which lines the tests reach'
	@echo 'make bench                  measure the cost of an update'
	@echo 'make clean                  remove what was built; downloads and kernels stay cached'
