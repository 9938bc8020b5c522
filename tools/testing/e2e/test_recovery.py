# SPDX-License-Identifier: GPL-2.0-only
"""Lights that come back by themselves, on every chip."""

import itertools
import time

import dts
import kernel
from board import CHECK_S, RECOVERY_S, SETTLE_S, BoardTest, needs, on_chips

SCENE = {0: 100, 1: 100, 2: 100, 4: 30, 6: 60, 7: 60, 8: 60, 9: 60, 10: 60, 11: 60}


@on_chips()
class Recovery(BoardTest):
    def boot_scene(self):
        """Every kind of LED, under a ceiling below the chip's power-on current."""
        self.limit = min(self.chip.steps) if "current" in self.chip.features else None
        self.boot(dts.rgb(1, f"led-max-microamp = <{self.limit}>;" if self.limit else "")
                  + dts.led("one", 4) + dts.strip("strip", (2, 3)))
        self.light_scene(1)

    def light_scene(self, on):
        for name, level in ("rgb0", 100), ("one", 30), ("strip", 60):
            self.led(name)["brightness"] = on * level
        time.sleep(SETTLE_S)

    def assertRecovers(self):
        time.sleep(RECOVERY_S)
        self.assertShows(SCENE)
        self.assertNotIn("offline", self.faults())
        if "standby" in self.chip.features:
            self.assertLess(max(level for _, _, level, _ in self.history()), 101)
        if self.limit:
            self.assertLessEqual(self.state("peak_ua"), self.limit)
        self.excuse_offline()

    def test_brown_out(self):
        self.boot_scene()
        self.inject("brownout")
        self.light("rgb0", color=(1, 1, 1))
        self.light("rgb0", color=[self.chip.max_level] * 3)
        self.assertRecovers()
        self.assertIn("reset", self.faults())
        if "diagnose" in self.chip.features:
            self.dev["diagnose"] = 1
            self.assertEqual(self.faults(), set())

    @needs("standby")
    def test_brown_out_in_standby(self):
        self.boot_scene()
        self.light_scene(0)
        time.sleep(5)
        self.inject("brownout")
        self.light("rgb0", color=(1, 1, 1))
        self.light("rgb0", color=[self.chip.max_level] * 3)
        self.light_scene(1)
        self.assertShows(SCENE)
        self.assertRecovers()

    def test_long_power_cut(self):
        self.boot_scene()
        self.inject("vin 0")
        time.sleep(30)
        self.assertIn("offline", self.faults())
        self.inject("vin 3300")
        self.assertRecovers()

    @needs("thermal")
    def test_under_voltage(self):
        self.boot_scene()
        self.inject(f"vin {self.chip.sagging_mv}")
        time.sleep(3)
        self.inject("vin 3300")
        self.assertRecovers()
        self.assertEqual(self.faults(), {"under-voltage"})

    @needs("thermal")
    def test_thermal_shutdown(self):
        self.boot_scene()
        self.inject(f"temperature {self.chip.hot}")
        time.sleep(10)
        self.assertShows({})
        self.assertIn("over-temperature", self.faults())
        self.inject("temperature 25")
        self.assertRecovers()

    @needs("dead-bus")
    def test_dead_bus_keeps_the_last_write(self):
        self.boot_scene()
        self.light("one", 1)
        self.bus["inject"] = "dead 1"
        self.light("one", 2)
        time.sleep(SETTLE_S)
        self.assertEqual(self.dev["faults"], "offline")
        self.assertEqual(self.led("one")["fault"], "offline")
        time.sleep(5)
        with self.wire() as cost:
            for level in range(100):
                self.light("one", level)
        self.assertLessEqual(cost["transfers"], 11)
        self.light("one", 30)
        self.bus["inject"] = "dead 0"
        self.assertRecovers()
        self.assertEqual(self.faults(), set())

    def sweep(self, trouble, action):
        """Have trouble at the first transfer of an action, then at the second, and so on."""
        self.boot_scene()
        for transfer in itertools.count(1):
            with self.subTest(transfer=transfer):
                action(lambda: self.bus.__setitem__("inject", trouble.format(transfer)))
                missed = self.bus.table("stats")["pending"]
                time.sleep(CHECK_S)
                self.assertRecovers()
            if missed:
                break
        self.assertGreater(transfer, 2)

    def wake(self, arm):
        self.light_scene(0)
        time.sleep(3)
        arm()
        self.light_scene(1)

    def reload(self, arm):
        self.inject("brownout")
        arm()
        time.sleep(CHECK_S)

    def resume(self, arm):
        arm()
        kernel.suspend()

    @needs("bus-errors")
    def test_any_transfer_of_a_reload_may_fail(self):
        self.sweep("fail-late {}", self.reload)

    @needs("bus-errors")
    def test_any_transfer_of_suspend_and_resume_may_fail(self):
        self.sweep("fail {}", self.resume)

    @needs("bus-errors")
    def test_brown_out_at_any_point_of_a_reload(self):
        self.sweep("after {} chip brownout", self.reload)

    @needs("bus-errors")
    def test_brown_out_at_any_point_of_waking(self):
        self.sweep("after {} chip brownout", self.wake)

    @needs("bus-errors")
    def test_any_transfer_of_probe_may_fail(self):
        self.boot(dts.rgb(1, 'default-state = "on";') + dts.led("a", 3, 'default-state = "keep";'))
        self.unbind()
        with self.wire() as cost:
            self.bind()
        for transfer in range(1, cost["transfers"] + 1):
            self.unbind()
            self.bus["inject"] = f"fail {transfer}"
            try:
                self.bind()
            except OSError:
                self.assertTrue(kernel.log.claim("does not answer|cannot set up"))
                kernel.log.claim("failed with error")
                self.assertShows({})
                self.bind()
            time.sleep(RECOVERY_S)
            self.assertShows([self.chip.max_level] * 3)
            self.assertEqual(self.faults(), set())
        self.excuse_offline()
