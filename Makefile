# SPDX-License-Identifier: GPL-2.0-only
# A front for the kernel's make and the scripts. The build itself is in Kbuild.

KERNEL_SRC ?= /lib/modules/$(shell uname -r)/build

.PHONY: modules modules_install clean demo shell test help

modules modules_install:
	@test -d $(KERNEL_SRC) || { echo "No kernel in $(KERNEL_SRC): set KERNEL_SRC"; exit 1; }
	$(MAKE) -C $(KERNEL_SRC) M=$(CURDIR) $@

clean:
	rm -rf build
	test ! -d $(KERNEL_SRC) || $(MAKE) -C $(KERNEL_SRC) M=$(CURDIR) clean

demo:
	@tools/demo/demo.sh

shell:
	@tools/demo/demo.sh shell

test:
	@tools/testing/run.sh $(T)

help:
	@echo 'make [KERNEL_SRC=DIR]   build the drivers'
	@echo 'make modules_install    install them'
	@echo 'make demo               watch them drive an emulated board in QEMU'
	@echo 'make shell              get a prompt on that board'
	@echo 'make test [T=PATTERN]   run all checks, or those with PATTERN in their names'
	@echo 'make clean              remove what was built; downloads and kernels stay cached'
