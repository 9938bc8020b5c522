################################################################################
#
# ledarray
#
################################################################################

# SPDX-License-Identifier: GPL-2.0-only

LEDARRAY_VERSION = 0.3.0
# The checkout that this external tree is in
LEDARRAY_SITE = $(BR2_EXTERNAL_LEDARRAY_PATH)/../../..
LEDARRAY_SITE_METHOD = local
LEDARRAY_OVERRIDE_SRCDIR_RSYNC_EXCLUSIONS = --exclude /build
LEDARRAY_LICENSE = GPL-2.0
LEDARRAY_LICENSE_FILES = LICENSE

define LEDARRAY_LINUX_CONFIG_FIXUPS
	$(call KCONFIG_ENABLE_OPT,CONFIG_NEW_LEDS)
	$(call KCONFIG_ENABLE_OPT,CONFIG_LEDS_CLASS)
	$(call KCONFIG_ENABLE_OPT,CONFIG_LEDS_CLASS_MULTICOLOR)
endef

define LEDARRAY_BUILD_CMDS
	$(TARGET_MAKE_ENV) $(TARGET_CONFIGURE_OPTS) $(MAKE) -C $(@D) tool
endef

define LEDARRAY_INSTALL_TARGET_CMDS
	$(TARGET_MAKE_ENV) $(TARGET_CONFIGURE_OPTS) $(MAKE) -C $(@D) \
		DESTDIR=$(TARGET_DIR) PREFIX=/usr tool_install
endef

$(eval $(kernel-module))
$(eval $(generic-package))
