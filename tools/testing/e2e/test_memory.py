# SPDX-License-Identifier: GPL-2.0-only
"""Fail each allocation in turn, on every chip. kmemleak judges what is left at the end."""

import contextlib
import itertools
import os
import time

import dts
import kernel
import seeds
from board import EMULATOR, RECOVERY_S, BoardTest, needs, on_chips

THIS_TASK = kernel.Files("/proc/thread-self")


@on_chips()
class Allocations(BoardTest):
    def setUp(self):
        super().setUp()
        failslab = kernel.Files(kernel.DEBUGFS / "failslab")
        failslab["ignore-gfp-wait"] = "N"
        failslab["verbose"] = 0
        self.boot(dts.rgb(1, 'default-state = "on";') + dts.led("a", 3, 'default-state = "keep";'))

    def sweep(self, path, data, check, before=lambda: None, stride=1):
        """Open and write a file with the first allocation failing, then the second, and so on."""
        for nth in itertools.count(1, 1 if seeds.LONG else stride):
            before()
            THIS_TASK["fail-nth"] = nth
            with contextlib.suppress(OSError):
                kernel.Files("/")[path] = data
            missed = self.disarm()
            with self.subTest(nth=nth):
                check()
            # Anyone may say so, but only the driver core may warn, as it does for this.
            if kernel.log.claim("Unable to properly free device link symlinks"):
                kernel.log.claim("WARNING.* (devlink_remove_symlinks|device_del)")
            kernel.log.claim(r"^(?!.*(WARNING|BUG|memory leak))")
            if missed:
                break
        self.assertGreater(nth, 1)

    def disarm(self):
        """Returns whether no allocation failed."""
        while True:
            with contextlib.suppress(OSError):
                left = int(THIS_TASK["fail-nth"])
                THIS_TASK["fail-nth"] = 0
                return left > 0

    def assertLit(self):
        time.sleep(RECOVERY_S)
        self.assertShows([self.chip.max_level] * 3)
        self.assertNotIn("offline", self.faults())

    def pinctrl_lost_a_setting(self):
        """Its core carries on with an empty state, and tells the driver nothing."""
        handles = (kernel.DEBUGFS / "pinctrl/pinctrl-handles").read_text()
        return handles.count("type: ") < handles.count("  state: ")

    def rebound(self):
        if self.pinctrl_lost_a_setting():
            self.unbind()
            self.inject("brownout")
            EMULATOR["violations"] = 0
        if "driver" not in self.dev:
            self.assertEqual(os.listdir("/sys/class/leds"), [])
            self.bind()
        self.assertLit()

    def test_probe(self):
        self.sweep(self.driver().path / "bind", self.dev.path.name.encode(), self.rebound,
                   self.unbind, stride=17)

    def test_unbind(self):
        self.sweep(self.driver().path / "unbind", self.dev.path.name.encode(), self.rebound,
                   stride=3)

    def test_frame(self):
        self.sweep(self.frame_path(), self.pack([self.chip.max_level] * 3), self.relight,
                   lambda: self.write_frame([1, 2, 3]))

    def relight(self):
        """The frame was either refused whole, or kept."""
        time.sleep(RECOVERY_S)
        self.assertIn([round(level) for level in self.levels()[:3]],
                      ([1, 2, 3], [self.chip.max_level] * 3))

    @needs("diagnose")
    def test_diagnose(self):
        self.sweep(self.dev.path / "diagnose", b"1", self.assertLit, stride=3)

    def test_suspend_and_resume(self):
        kernel.suspend()
        self.sweep("/sys/power/state", b"freeze", self.assertLit, stride=5)
