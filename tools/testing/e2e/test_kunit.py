# SPDX-License-Identifier: GPL-2.0-only
"""One test for each KUnit suite."""

import re
import unittest
from pathlib import Path

import kernel


class Suite(unittest.TestCase):
    def check(self, module, suite):
        # Never unloaded here: UML's KASAN keeps a module's red zones after it has gone.
        if not Path("/sys/module", module.replace("-", "_")).exists():
            kernel.insmod(kernel.MODULES / f"kunit/{module}.ko")
        results = (kernel.DEBUGFS / f"kunit/{suite}/results").read_text()
        self.assertRegex(results, rf"(?m)^ok \d+ {suite}$")
        self.assertRegex(results, r"pass:[1-9]\d* fail:0 skip:0")


for source in (Path(__file__).parents[3] / "kunit").glob("*-kunit.c"):
    for name in re.findall(r'kunit_suite \w+ = {\s*\.name = "(.*)"', source.read_text()):
        setattr(Suite, f"test_{name}", lambda self, args=(source.stem, name): self.check(*args))
