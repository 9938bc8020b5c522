# SPDX-License-Identifier: GPL-2.0-only
"""A good LED on an AW21036 is not left switched off."""

import time

import chips
import dts
import kernel
from board import RECOVERY_S, BoardTest
from test_al5887_shorts import rail

LEDS = dts.led("a", 0) + dts.led("b", 4)


class Shorts(BoardTest):
    chip = chips.Aw21036()

    def switch_off(self, **board):
        self.boot(LEDS, **board)
        self.inject("short 0 1")
        self.dev["diagnose"] = 1
        self.assertEqual(len(kernel.log.claim("switched off.*awinic,no-short-detection")), 1)

    def test_a_short_that_comes_and_goes_switches_nothing_off(self):
        self.boot(LEDS)
        self.light("a", 100)
        self.inject("short 0 1")
        with self.wire():
            self.dev["diagnose"] = 1
        kernel.log.claim("switched off")
        self.inject("short 0 0")
        self.dev["diagnose"] = 1
        first_result = [row[2:4] for row in self.bus.rows("log")].index(["w", "72"]) + 1

        self.inject("short 0 1")
        self.bus["inject"] = f"after {first_result} chip short 0 0"
        self.dev["diagnose"] = 1
        self.assertEqual(self.faults(), set())
        self.assertShows([100])

    def test_it_is_tried_again_while_nothing_else_is_lit(self):
        self.switch_off()
        self.model["history"] = 0
        self.light("a", 100)
        time.sleep(5)
        self.assertEqual({channel for _, channel, _, _ in self.history()}, {0})
        self.assertLessEqual(max(ua for *_, ua in self.history()), 2000)
        self.assertEqual(self.faults(), {"short"})
        self.inject("short 0 0")
        time.sleep(RECOVERY_S)
        self.assertShows([100])
        self.assertEqual(self.faults(), set())

    def test_a_picture_is_not_disturbed_for_it(self):
        self.switch_off()
        self.write_frame([100, 0, 0, 0, 50])
        self.inject("short 0 0")
        self.model["history"] = 0
        time.sleep(5)
        self.assertEqual(self.history(), [])
        self.write_frame([0] * 5)
        self.write_frame([100, 0, 0, 0, 50])
        time.sleep(0.1)
        self.assertShows([100, 0, 0, 0, 50])

    def test_a_low_enable_pin_clears_no_short(self):
        self.switch_off(props="enable-gpios = <&gpio 0 0>;",
                        model="ledarray,enable-line = <&gpio 0>;")
        self.gpio["inject"] = "hold-low 0 1"
        self.light("a", 100)
        time.sleep(RECOVERY_S)
        self.assertEqual(self.dev["short_channels"], "0")

    def test_good_leds_on_a_higher_supply(self):
        for props, found in (("", "0,4"), ("awinic,no-short-detection;", ""),
                             ("vdd-supply = <&vdd>; vled-supply = <&vled>;", "")):
            self.boot(LEDS, props, "ledarray,vled-microvolt = <5000000>;",
                      root=rail("vdd", 3300) + rail("vled", 5000))
            self.inject("option short-from-vdd 1")
            self.dev["diagnose"] = 1
            self.assertEqual(self.dev["short_channels"], found)
        kernel.log.claim("switched off")
