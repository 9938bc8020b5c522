# SPDX-License-Identifier: GPL-2.0-only
include $(BR2_EXTERNAL_LEDARRAY_PATH)/package/ledarray/ledarray.mk
