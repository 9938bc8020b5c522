# SPDX-License-Identifier: GPL-2.0-only
#
# make -C $KDIR M=$PWD modules
#
# builds every driver that the kernel has the dependencies for. Add
# LEDARRAY_EMULATOR=m, LEDARRAY_EXAMPLE=m, LEDARRAY_KUNIT=m or LEDARRAY_RIG=m for
# the test modules.

# The kernel reads this file to link and to clean too. Speak, or fail, only as it compiles.
ledarray-compiling := $(filter %/Makefile.build,$(MAKEFILE_LIST))

ledarray-lacks = $(strip $(foreach option,$(1),$(if $(CONFIG_$(option)),,CONFIG_$(option))))

# $(call ledarray-if,MODULE,OPTIONS) is m if the kernel has all the OPTIONS.
ledarray-if = $(if $(call ledarray-lacks,$(2)),$(if $(ledarray-compiling),$(info ledarray: \
	leaving out $(1): the kernel lacks $(call ledarray-lacks,$(2)))),m)

# What each driver needs of the kernel. tools/packaging/dkms.conf makes the same choices.
ledarray-i2c := REGMAP_I2C
ledarray-spi := SPI_MASTER REGMAP
ledarray-gpio := GPIOLIB
ledarray-can := CAN CAN_DEV

ledarray-buses := $(strip $(foreach bus,i2c spi gpio can, \
	$(if $(call ledarray-lacks,$(ledarray-$(bus))),,$(bus))))

ifneq ($(ledarray-compiling),)
ifneq ($(filter 2.% 3.% 4.% 5.% 6.0,$(VERSION).$(PATCHLEVEL)),)
$(error ledarray needs Linux 6.1 or later, not $(VERSION).$(PATCHLEVEL): use a newer kernel)
else ifeq ($(wildcard $(srctree)/include/linux/cleanup.h),)
$(error ledarray: this kernel lacks guard(): use Linux 6.1.79 or a later 6.1, or 6.6 or later)
else ifeq ($(CONFIG_LEDS_CLASS_MULTICOLOR),)
$(error ledarray can build no driver: enable CONFIG_LEDS_CLASS_MULTICOLOR in the kernel)
else ifeq ($(ledarray-buses),)
$(error ledarray can build no driver: enable CONFIG_REGMAP_I2C, CONFIG_SPI_MASTER with \
	CONFIG_REGMAP, CONFIG_GPIOLIB or CONFIG_CAN_DEV in the kernel)
endif
endif

export CONFIG_LEDARRAY := m
export CONFIG_LEDS_AL5887_I2C := $(call ledarray-if,leds-al5887-i2c,$(ledarray-i2c))
export CONFIG_LEDS_AL5887_SPI := $(call ledarray-if,leds-al5887-spi,$(ledarray-spi))
export CONFIG_LEDS_AL5887 := $(or $(CONFIG_LEDS_AL5887_I2C),$(CONFIG_LEDS_AL5887_SPI))
export CONFIG_LEDS_AW21036 := $(call ledarray-if,leds-aw21036,$(ledarray-i2c))
export CONFIG_LEDS_AL58263 := $(call ledarray-if,leds-al58263,$(ledarray-gpio))
export CONFIG_LEDS_ASL5XXX := $(call ledarray-if,leds-asl5xxx,$(ledarray-can))

# Stable kernels backport freely, so ask the headers and not the version number.
ledarray-has = $(if $(shell grep -lsw $(1) $(srctree)/include/$(2)),-DLEDARRAY_HAS_$(1))

export LEDARRAY_CFLAGS := -I$(src)/drivers/include -include $(src)/drivers/compat.h \
	$(call ledarray-has,WQ_PERCPU,linux/workqueue.h) \
	$(call ledarray-has,data_bittiming_params,linux/can/dev.h) \
	$(call ledarray-has,hrtimer_setup,linux/hrtimer.h) \
	$(call ledarray-has,i2c_get_match_data,linux/i2c.h) \
	$(call ledarray-has,led_init_default_state_get,linux/leds.h) \
	$(call ledarray-has,probe_new,linux/i2c.h) \
	$(call ledarray-has,spinlock_bh,linux/spinlock.h)

export LEDARRAY_I2C_CFLAGS := -DLEDARRAY_I2C_DRIVER

obj-m += drivers/

# Not obj-$(...): make clean enters what is in obj-, and a package has no tests.
obj-m += $(if $(filter m,$(LEDARRAY_EMULATOR)),tools/emulator/)
obj-m += $(if $(filter m,$(LEDARRAY_EXAMPLE)),tools/example/)
obj-m += $(if $(filter m,$(LEDARRAY_KUNIT)),kunit/)
obj-m += $(if $(filter m,$(LEDARRAY_RIG)),tools/testing/rig/)
