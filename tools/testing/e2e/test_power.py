# SPDX-License-Identifier: GPL-2.0-only
"""Standby, suspend, shutdown and unbind, on every chip."""

import os
import time

import dts
import kernel
from board import SETTLE_S, BoardTest, needs, on_chips


@on_chips()
class Power(BoardTest):
    def lines(self):
        """The levels of the supply's switch and of any enable pin."""
        levels = self.gpio.table("lines")
        return {levels["3"], levels["0" if "enable-pin" in self.chip.features else "3"]}

    def shut_down(self):
        kernel.rig["shutdown"] = f"{self.chip.bus} {self.dev.path.name}"

    @needs("standby")
    def test_standby_after_two_seconds_of_darkness(self):
        self.boot(dts.rgb(1))
        self.light("rgb0", 100)
        time.sleep(5)
        self.assertShows([100] * 3)
        self.light("rgb0", 0)
        time.sleep(1.8)
        self.assertEqual(self.state("mode"), "normal")
        time.sleep(0.3)
        self.assertResting()
        with self.wire() as cost:
            time.sleep(60)
        self.assertEqual(cost["transfers"], 0)
        self.light("rgb0", 50)
        self.assertShows([50] * 3)
        self.assertEqual(self.faults(), set())

    def test_suspend_is_dark_and_resume_restores_frames_too(self):
        self.boot(dts.rgb(1) + dts.led("a", 3))
        self.light("rgb0", 100)
        self.write_frame([40], 3)
        self.model["history"] = 0
        kernel.suspend()
        time.sleep(SETTLE_S)
        self.assertShows([100, 100, 100, 40])
        for channel in range(4):
            off, on = self.history(channel)[0], self.history(channel)[-1]
            self.assertEqual(off[2], 0)
            self.assertGreater(on[0] - off[0], 4)
        self.assertEqual(self.faults(), set())

    @needs("retain")
    def test_retain_state_suspended(self):
        self.boot(dts.led("kept", 0, "retain-state-suspended;") + dts.led("other", 1))
        self.light("kept", 10)
        self.light("other", 20)
        self.model["history"] = 0
        kernel.suspend()
        time.sleep(SETTLE_S)
        self.assertEqual(self.history(0), [])
        self.assertEqual([round(level) for _, _, level, _ in self.history(1)], [0, 20])

    def test_hibernation_restores_everything(self):
        for retained in "", "retain-state-suspended;":
            self.boot(dts.led("kept", 0, retained) + dts.led("framed", 1) + dts.led("blinks", 3))
            self.light("kept", 10)
            self.write_frame([20], 1)
            self.led("blinks")["trigger"] = "timer"
            name = f"{self.chip.bus} {self.dev.path.name}"
            kernel.rig["freeze"] = name
            self.inject("brownout")
            time.sleep(SETTLE_S)
            # The kernel that loads the image probes the chip, which hides the reset.
            self.chip.hide_reset(self)
            kernel.rig["restore"] = name
            time.sleep(SETTLE_S)
            self.assertEqual([round(level) for level in self.levels()[:2]], [10, 20])
            self.model["history"] = 0
            time.sleep(3.1)
            self.assertGreaterEqual(len(self.lit_at(3)), 3)
            self.assertEqual(self.faults(), set())

    def test_shutdown_is_dark_whatever_triggers_do(self):
        self.boot(dts.rgb(1, 'linux,default-trigger = "heartbeat";'))
        self.shut_down()
        with self.wire() as cost:
            time.sleep(5)
        self.assertResting()
        self.assertEqual(cost["transfers"], 0)

    def test_retain_state_shutdown(self):
        self.boot(dts.led("kept", 0, "retain-state-shutdown;") + dts.led("other", 1))
        self.light("kept", 10)
        self.light("other", 20)
        self.shut_down()
        self.assertShows({0: 10})

    def test_unbind_is_dark_and_leaves_nothing(self):
        self.boot(dts.rgb(1, 'linux,default-trigger = "timer";')
                  + dts.led("kept", 3, "retain-state-shutdown;"))
        self.write_frame([99] * 4)
        frame = self.frame_path()
        self.unbind()
        self.assertResting()
        self.assertEqual(os.listdir("/sys/class/leds"), [])
        self.assertFalse(frame.exists())
        self.bind()
        self.light("kept", 5)
        self.assertAlmostEqual(self.levels()[3], 5, delta=self.chip.tolerance)

    @needs("supply")
    def test_enable_pin_and_supply(self):
        self.boot_with_pins(dts.led("a", 0))
        self.light("a", 100)
        self.assertEqual(self.lines(), {1})
        resets = self.state("resets")
        kernel.suspend()
        self.assertGreater(self.state("resets"), resets)
        self.assertShows({0: 100})
        self.assertEqual(self.faults(), set())
        self.unbind()
        self.assertEqual(self.lines(), {0})
        self.bind()
        self.shut_down()
        self.assertEqual(self.lines(), {0})
