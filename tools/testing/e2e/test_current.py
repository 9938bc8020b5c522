# SPDX-License-Identifier: GPL-2.0-only
"""Full-scale current and its ceiling, on every chip that sets one."""

import random
import time

import chips
import dts
import kernel
from board import SETTLE_S, BoardTest, on_chips

ON = 'default-state = "on";'


@on_chips([kind for kind in chips.ALL if "current" in kind.features])
class Current(BoardTest):
    def assertCurrent(self, ua):
        """The outputs carry this, to the microamp that rounding may cost."""
        (shown,) = self.currents()
        self.assertAlmostEqual(shown, ua, delta=1)

    def assertCeiling(self, ua):
        self.assertEqual(int(self.dev["max_current_microamp"]), ua)
        self.assertEqual(int(self.dev["current_microamp"]), ua)
        self.assertCurrent(ua)
        self.assertLessEqual(self.state("peak_ua"), ua + 1)

    def test_nominal_with_no_limit(self):
        self.boot(dts.led("a", 0, ON))
        self.assertCeiling(self.chip.nominal_ua)

    def test_the_highest_step_not_above_the_limit(self):
        for limit, step in self.chip.steps.items():
            with self.subTest(limit=limit):
                self.boot(dts.led("a", 0, f"{ON} led-max-microamp = <{limit}>;"))
                self.assertCeiling(step)

    def test_the_smallest_limit_counts_wherever_it_is(self):
        limit = min(self.chip.steps)
        self.boot(dts.multi("a", (0, 1), f"{ON} led-max-microamp = <90000>;")
                  .replace("color = <2>;", f"color = <2>; led-max-microamp = <{limit}>;")
                  + dts.led("b", 5, "led-max-microamp = <80000>;"))
        self.assertCeiling(self.chip.steps[limit])

    def test_the_controller_has_a_limit_too(self):
        low, high = sorted(self.chip.steps)[:2]
        for own, leds in (low, ""), (low, high), (high, low):
            with self.subTest(own=own, leds=leds):
                self.boot(dts.led("a", 0, ON + (leds and f"led-max-microamp = <{leds}>;")),
                          f"led-max-microamp = <{own}>;")
                self.assertCeiling(self.chip.steps[low])

    def test_the_controllers_limit_raises_nothing(self):
        self.boot(dts.led("a", 0, ON), "led-max-microamp = <100000>;")
        self.assertCeiling(self.chip.nominal_ua)

    def test_a_controller_limit_that_cannot_be_kept_is_said(self):
        self.boot(dts.led("a", 0, ON), "led-max-microamp = <10>;")
        self.assertCeiling(self.chip.lowest_ua)
        self.assertEqual(len(kernel.log.claim("led-controller.*: led-max-microamp is 10, below .* "
                                              f"using {self.chip.lowest_ua}$")), 1)
        self.boot(dts.led("a", 0, ON), "led-max-microamp = <6000>;", described=False)
        self.assertEqual(len(kernel.log.claim(f"ignored: it needs {self.chip.resistor}")), 1)

    def test_never_above_the_rating(self):
        ohms, step = self.chip.strong
        self.boot(dts.led("a", 0, ON), ohms=ohms)
        self.assertCeiling(step)

    def test_unknown_resistor(self):
        self.boot(dts.led("a", 0, ON), described=False)
        self.assertNotIn("current_microamp", self.dev)
        self.assertNotIn("max_current_microamp", self.dev)
        self.assertCurrent(self.chip.nominal_ua)

    def test_changes_round_down_and_never_overshoot(self):
        self.boot(dts.led("a", 0, f"{ON} led-max-microamp = <100000>;"))
        ceiling = int(self.dev["max_current_microamp"])
        for limit, step in self.chip.steps.items():
            self.dev["current_microamp"] = min(limit, ceiling)
            time.sleep(SETTLE_S)
            self.assertEqual(int(self.dev["current_microamp"]), step)
            self.assertCurrent(step)

        rng = random.Random(1)
        for _ in range(30):
            before = int(self.dev["current_microamp"])
            self.inject("clear-peak")
            self.dev["current_microamp"] = rng.randint(self.chip.lowest_ua, ceiling)
            after = int(self.dev["current_microamp"])
            self.assertCurrent(after)
            self.assertLessEqual(self.state("peak_ua"), max(before, after) + 1)

    def test_bad_writes_change_nothing(self):
        self.boot(dts.led("a", 0, ON))
        for text in (self.chip.nominal_ua + 1, self.chip.lowest_ua - 1, 0, -1, 1 << 40, "\n",
                     "20 mA", "0x4000"):
            with self.subTest(text=text), self.assertErrno("EINVAL"):
                self.dev["current_microamp"] = text
        self.assertCeiling(self.chip.nominal_ua)
