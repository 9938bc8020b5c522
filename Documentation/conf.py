# SPDX-License-Identifier: GPL-2.0-only
"""Sphinx settings for the manual."""

project = "ledarray"
author = "the ledarray project"
html_show_copyright = False
highlight_language = "none"
