# SPDX-License-Identifier: GPL-2.0-only
"""Taking an AL5887Q or an AW21036 over from a boot loader, or from before a watchdog reset."""

import time

import chips
import dts
import kernel
from board import CHECK_S, BoardTest, on_chips

KEEP = 'default-state = "keep";'
LEDS = dts.multi("rgb", (0, 1, 2), KEEP) + dts.led("alone", 3, KEEP) + dts.led("left", 6, KEEP) \
    + dts.led("right", 7, KEEP) + dts.led("other", 9)


class KeepTest(BoardTest):
    def take_over(self, pokes, leds=LEDS, **board):
        """Bind to a chip with these registers. Returns its outputs as they were."""
        self.boot(leds, **board)
        self.unbind()
        self.chip.light_as_boot_loader(self.model, {})
        self.inject(*(f"poke {pair}" for pair in pokes.split(",")))
        before = self.model["outputs"]
        self.assertTrue(self.currents())
        self.inject("clear-peak")
        self.model["history"] = 0
        self.bind()
        time.sleep(CHECK_S)
        return before

    def assertUntouched(self, before):
        self.assertEqual(self.history(), [])
        kernel.suspend()
        self.assertEqual(self.model["outputs"], before)


class Al5887(KeepTest):
    chip = chips.Al5887I2c()
    # Brightness and colours of the first three modules; the second is under half a level.
    PICTURE = "08 80,14 ff,15 40,09 0a,17 0a,0a 64,1a c8,1b 33"

    def test_the_current_stays(self):
        # 7 mA; and 9 mA as three quarters of 12, which could also be written as 9
        for pokes, ua in ("66 20", 7000), ("66 25,01 8c", 9000):
            self.assertUntouched(self.take_over(f"{self.PICTURE},{pokes}"))
            self.assertEqual((self.dev["current_microamp"], self.dev["max_current_microamp"]),
                             (str(ua), "39000"))
        self.dev["current_microamp"] = 39000
        self.assertEqual(self.currents(), {39000})

    def test_a_limit_still_holds(self):
        self.take_over(self.PICTURE, props="led-max-microamp = <10000>;")
        self.assertEqual(self.currents(), {10000})

    def test_with_no_resistor_the_current_stays_until_all_is_dark(self):
        self.assertUntouched(self.take_over("14 ff,66 20", described=False))
        self.light("rgb", 0)
        time.sleep(3)
        self.light("rgb", 1)
        self.assertEqual(self.currents(), {39000})

    def test_the_scale_stays_while_a_kept_led_depends_on_it(self):
        for config1, props, log in ("ae", "", 1), ("8e", "diodes,logarithmic-scale;", 0):
            self.assertUntouched(self.take_over(f"09 80,17 c0,01 {config1}", props=props))
            self.light("other", 50)
            self.assertEqual(self.state("log_scale"), log)
            registers = dict(self.model.rows("registers"))
            self.assertEqual((registers["09"], registers["17"]), ("80", "c0"))
            self.light("alone", 97)
            self.assertEqual(self.state("log_scale"), 1 - log)
            self.assertShows({3: 97, 9: 50})

    def test_a_cap_keeps_its_scale(self):
        self.take_over("09 80,17 c0", LEDS + dts.led("capped", 12, "max-brightness = <99>;"),
                       props="diodes,logarithmic-scale;")
        self.assertEqual(self.state("log_scale"), 1)


class Aw21036(KeepTest):
    chip = chips.Aw21036()
    PICTURE = "4a ff,4b 40,04 0a,4d 0a,07 64,50 c8,08 33"

    def test_the_current_stays(self):
        for pokes in f"{self.PICTURE},90 80", "7a 01,01 80,4a 33,02 00,03 64,50 c8,52 00,04 00":
            self.assertUntouched(self.take_over(f"{pokes},6e 28,49 00"))
            self.assertEqual(self.dev["current_microamp"], "3137")
        self.light("left", 255)
        self.dev["current_microamp"] = 20000
        self.assertEqual(self.model.rows("outputs")[6][1], "20000")

    def test_forced_full_duty_makes_no_gap(self):
        self.take_over("ab 00,78 20", dts.led("all", range(3, 12), KEEP))
        self.assertShows([0] * 3 + [255] * 9)
        self.assertGreater(min(level for _, _, level, _ in self.history(5)), 254)

    def test_each_leds_limit_still_holds(self):
        leds = dts.led("weak", 3, KEEP + "led-max-microamp = <2000>;") + dts.led("strong", 6, KEEP)
        before = self.take_over("04 ff,07 ff,6e 13,49 00", leds, props="awinic,per-led-current;")
        self.assertUntouched(before)
        self.dev["current_microamp"] = 20000
        self.assertEqual(self.currents(), {1961, 20000})
        self.assertLessEqual(max(ua for _, _, _, ua in self.history(3)), 2000)

    def test_a_watchdog_reset_stays_dark(self):
        for leds in LEDS, dts.rgb(1):
            self.boot_with_pins(leds)
            self.unbind()
            self.gpio["inject"] = "drive 3 1"
            time.sleep(0.01)
            self.chip.light_as_boot_loader(self.model, {0: 200, 3: 100})
            self.model["history"] = 0
            self.bind()
            self.assertEqual(self.history(), [])

    def test_en_left_high_keeps_the_light(self):
        self.boot(LEDS, "enable-gpios = <&gpio 0 0>;", "ledarray,enable-line = <&gpio 0>;")
        self.unbind()
        self.gpio["inject"] = "drive 0 1"
        self.chip.light_as_boot_loader(self.model, {3: 100})
        time.sleep(0.01)
        self.model["history"] = 0
        self.bind()
        self.assertEqual(self.history(), [])
        self.assertShows({3: 100})


@on_chips([chips.Al5887I2c, chips.Al58818Spi])
class Hung(BoardTest):
    def test_the_reset_pin_frees_it_at_probe(self):
        self.boot(LEDS, "reset-gpios = <&gpio 1 1>;", "ledarray,reset-line = <&gpio 1>;")
        self.unbind()
        self.gpio["inject"] = "drive 1 1"
        time.sleep(0.01)
        self.chip.light_as_boot_loader(self.model, {3: 100})
        self.inject("hang")
        self.bind()
        self.assertShows({3: 100})
        self.assertEqual(self.led("alone")["brightness"], "100")
