# SPDX-License-Identifier: GPL-2.0-only
#
# make -C $KDIR M=$PWD modules
#
# builds every driver that the kernel has the dependencies for. Add
# LEDARRAY_EMULATOR=m, LEDARRAY_KUNIT=m or LEDARRAY_RIG=m for the test modules.

ledarray-lacks = $(strip $(foreach option,$(1),$(if $(CONFIG_$(option)),,CONFIG_$(option))))

# The kernel reads this file several times in one build; speak only once.
ledarray-say = $(if $(filter %/Makefile.build,$(MAKEFILE_LIST)),$(info ledarray: $(1)))

# $(call ledarray-if,MODULE,OPTIONS) is m if the kernel has all the OPTIONS.
ledarray-if = $(if $(call ledarray-lacks,$(2)),$(call ledarray-say,leaving out $(1): \
	the kernel lacks $(call ledarray-lacks,$(2))),m)

ledarray-needs := LEDS_CLASS_MULTICOLOR

export CONFIG_LEDARRAY := $(call ledarray-if,ledarray-core,$(ledarray-needs))
export CONFIG_LEDS_AL5887_I2C := $(call ledarray-if,leds-al5887-i2c,$(ledarray-needs) REGMAP_I2C)
export CONFIG_LEDS_AL5887_SPI := $(call ledarray-if,leds-al5887-spi,$(ledarray-needs) SPI_MASTER REGMAP)
export CONFIG_LEDS_AL5887 := $(or $(CONFIG_LEDS_AL5887_I2C),$(CONFIG_LEDS_AL5887_SPI))
export CONFIG_LEDS_AW21036 := $(call ledarray-if,leds-aw21036,$(ledarray-needs) REGMAP_I2C)
export CONFIG_LEDS_AL58263 := $(call ledarray-if,leds-al58263,$(ledarray-needs) GPIOLIB)
export CONFIG_LEDS_ASL5XXX := $(call ledarray-if,leds-asl5xxx,$(ledarray-needs) CAN CAN_DEV)

# Stable kernels backport freely, so ask the headers and not the version number.
ledarray-has = $(if $(shell grep -lw $(1) $(srctree)/include/$(2)),-DLEDARRAY_HAS_$(1))

export LEDARRAY_CFLAGS := -I$(src)/drivers/include -include $(src)/drivers/compat.h \
	$(call ledarray-has,WQ_PERCPU,linux/workqueue.h) \
	$(call ledarray-has,hrtimer_setup,linux/hrtimer.h) \
	$(call ledarray-has,i2c_get_match_data,linux/i2c.h) \
	$(call ledarray-has,led_init_default_state_get,linux/leds.h) \
	$(call ledarray-has,probe_new,linux/i2c.h) \
	$(call ledarray-has,spinlock_bh,linux/spinlock.h)

export LEDARRAY_I2C_CFLAGS := -DLEDARRAY_I2C_DRIVER
export LEDARRAY_CAN_CFLAGS := $(call ledarray-has,ino,linux/can/core.h)

obj-m += drivers/
obj-$(LEDARRAY_EMULATOR) += tools/emulator/
obj-$(LEDARRAY_KUNIT) += kunit/
obj-$(LEDARRAY_RIG) += tools/testing/rig/
