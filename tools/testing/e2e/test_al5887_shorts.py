# SPDX-License-Identifier: GPL-2.0-only
"""The AL5887Q's and AL58818Q's short flag, which good LEDs raise too on a supply above VIN."""

import time

import chips
import dts
import kernel
from board import CHECK_S, RECOVERY_S, BoardTest, on_chips
from test_al5887 import EDGE_FALLING, FAULT_LINE, LEVEL_LOW, interrupt


def rail(name, mv):
    return f"""{name}: {name} {{ compatible = "regulator-fixed"; regulator-name = "{name}";
        regulator-min-microvolt = <{mv * 1000}>; regulator-max-microvolt = <{mv * 1000}>; }};"""


class ShortTest(BoardTest):
    def boot_on(self, vin, vled, leds, told=(), irq=None, props=""):
        """Reds drop 2 V and the others 3 V. The tree has the supplies that are `told`."""
        rails = {"vin": vin, "vled": vled}
        self.boot(leds, props + "".join(f"{name}-supply = <&{name}>;" for name in told)
                  + (interrupt(irq) if irq else ""),
                  "".join(f"ledarray,{name}-microvolt = <{mv * 1000}>;"
                          for name, mv in rails.items()) + FAULT_LINE,
                  root="".join(rail(name, rails[name]) for name in told))
        self.inject(*(f"vf {channel} 3000" for channel in range(12) if channel % 3))

    def light_all(self, count):
        for n in range(count):
            self.light(f"rgb{n}", 100)

    def switched_off(self):
        return len(kernel.log.claim("switched off: .* set diodes,no-short-detection"))

    def assertStaysLit(self, count, faults=frozenset()):
        self.model["history"] = 0
        time.sleep(3)
        self.assertEqual(self.history(), [])
        self.dev["diagnose"] = 1
        self.assertShows([100] * count)
        time.sleep(CHECK_S)
        self.assertShows([100] * count)
        self.assertEqual(self.faults(), faults)


class Supplies(ShortTest):
    chip = chips.Al5887I2c()

    def test_good_reds_on_5_v_stay_lit(self):
        for told, irq in (("vin", "vled"), LEVEL_LOW), ((), None), ((), LEVEL_LOW), \
                (("vled",), EDGE_FALLING):
            with self.subTest(told=told, irq=irq):
                self.boot_on(3300, 5000, dts.rgb(2), told, irq)
                self.light_all(2)
                self.assertStaysLit(6)
                with self.wire() as cost:
                    time.sleep(5)
                self.assertEqual(cost["transfers" if irq else "writes"], 0)

    def test_a_lone_red_is_reported_but_lit_through_everything(self):
        self.boot_on(3300, 5000, dts.rgb(1, "retain-state-suspended;"))
        self.light_all(1)
        self.assertStaysLit(3, {"short"})
        self.model["history"] = 0
        kernel.suspend()
        self.assertEqual(self.history(), [])

        # A health check would add to the count, or take the failure for itself.
        self.dev["check_interval_ms"] = 0
        time.sleep(CHECK_S)
        with self.wire() as cost:
            self.dev["diagnose"] = 1
        for transfer in range(1, cost["transfers"] + 1):
            self.bus["inject"] = f"fail {transfer}"
            with self.assertRaises(OSError):
                self.dev["diagnose"] = 1
            time.sleep(RECOVERY_S + CHECK_S)
            self.assertShows([100] * 3)
        self.excuse_offline()

    def test_one_voltage_can_show_that_a_short_is_real(self):
        for vin, vled, told, shown in (5000, 5000, ("vin",), 0), (3300, 3300, ("vled",), 0), \
                (3300, 3900, ("vin", "vled"), 0), (3300, 3300, ("vin",), 100):
            with self.subTest(vin=vin, vled=vled, told=told):
                self.boot_on(vin, vled, dts.led("a", 0), told)
                self.inject("short 0 1")
                self.light("a", 100)
                time.sleep(CHECK_S)
                self.assertShows([shown])
                self.assertEqual((self.faults(), self.switched_off()), ({"short"}, not shown))

    def test_an_led_that_was_good_is_switched_off(self):
        for irq in None, LEVEL_LOW:
            self.boot_on(3300, 3300, dts.led("a", 0), irq=irq)
            self.light("a", 100)
            time.sleep(CHECK_S)
            self.inject("short 0 1")
            time.sleep(CHECK_S)
            self.assertShows({})

    def test_good_leds_convict_a_short_though_they_raise_no_interrupt(self):
        for later in False, True:
            with self.subTest(later=later):
                self.boot_on(3300, 3300, dts.rgb(3), irq=LEVEL_LOW)
                self.inject("short 0 1", "open 7 1")
                if later:
                    self.light_all(1)
                    time.sleep(3)
                    self.assertShows([100] * 3)
                self.write_frame([100] * 9)
                time.sleep(RECOVERY_S + CHECK_S / 2)
                self.assertEqual([round(level) for level in self.levels()[:6]], [0] + [100] * 5)

    def test_a_suspect_and_an_open_led_leave_the_bus_silent(self):
        self.boot_on(3300, 5000, dts.rgb(1), irq=LEVEL_LOW)
        self.inject("open 1 1")
        self.light_all(1)
        time.sleep(3)
        with self.wire() as cost:
            time.sleep(3)
        self.assertEqual((self.faults(), cost["transfers"]), ({"open", "short"}, 0))

    def test_no_trial_starts_at_suspend(self):
        """Nothing would end it. A chip that was offline is checked before its last frame."""
        self.boot_on(5000, 5000, dts.rgb(1, "retain-state-suspended;"), ("vin",))
        self.inject("short 0 1")
        self.light_all(1)
        time.sleep(CHECK_S)
        self.bus["inject"] = "dead 1"
        time.sleep(3)
        self.bus["inject"] = "dead 0"
        name = f"i2c {self.dev.path.name}"
        kernel.rig["freeze"] = name
        shown = [round(level) for level in self.levels()[:3]]
        kernel.rig["restore"] = name
        self.assertEqual(shown, [0, 100, 100])
        self.excuse_offline()

    def test_the_opt_out(self):
        self.boot_on(5000, 5000, dts.rgb(1), ("vin",), LEVEL_LOW, "diodes,no-short-detection;")
        self.light_all(1)
        self.inject("short 1 1")
        self.assertStaysLit(3)
        self.assertEqual(self.state("fault_pin"), 0)
        self.inject("open 0 1")
        time.sleep(CHECK_S)
        self.assertEqual(self.faults(), {"open"})

    def test_a_short_that_is_dark_at_every_check(self):
        self.boot_on(5000, 5000, dts.led("a", 0), ("vin",))
        self.inject("short 0 1")
        for _ in range(25):
            self.led("a")["brightness"] = 100
            time.sleep(0.002)
            self.light("a", 0)
        self.assertEqual(self.faults(), {"short"})


@on_chips([chips.Al5887I2c, chips.Al58818Spi])
class Dips(ShortTest):
    def boot_lit(self, irq):
        self.boot_on(5000, 5000, dts.rgb(2), irq=irq)
        self.light_all(2)
        time.sleep(CHECK_S)
        self.model["history"] = 0

    def dip(self, seconds):
        self.inject("vin 3400")
        time.sleep(seconds)
        shown = [round(level) for level in self.levels()[:6]]
        self.inject("vin 5000")
        return shown

    def test_a_brief_dip_switches_nothing_off(self):
        for irq in None, LEVEL_LOW:
            self.boot_lit(irq)
            self.dip(0.002)
            time.sleep(RECOVERY_S)
            self.assertEqual((self.history(), self.faults()), ([], set()))

    def test_back_in_two_seconds_after_a_long_dip(self):
        for irq, hides in (None, 0), (LEVEL_LOW, 1), (EDGE_FALLING, 0):
            with self.subTest(irq=irq, hides=hides):
                self.boot_lit(irq)
                self.inject(f"option mask-hides-flag {hides}")
                self.assertEqual(self.dip(10.5), [0, 100, 100] * 2)
                self.assertEqual((self.dev["short_channels"], self.switched_off()), ("0,3", 1))

                # It was tried once a second, each time for a few milliseconds.
                times = [when for when, *_ in self.history(0)][1:]
                self.assertIn(len(times) // 2, (9, 10))
                self.assertLess(max(off - on for on, off in zip(times[::2], times[1::2])), 0.006)

                self.dev["check_interval_ms"] = 0
                time.sleep(RECOVERY_S)
                self.assertShows([100] * 6)
                self.assertEqual(self.faults(), set())
