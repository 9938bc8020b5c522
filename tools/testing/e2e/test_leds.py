# SPDX-License-Identifier: GPL-2.0-only
"""LED class devices, on every chip."""

import os
import time

import dts
import kernel
from board import SETTLE_S, BoardTest, needs, on_chips


@on_chips()
class Leds(BoardTest):
    def test_single_led(self):
        top, last = self.chip.max_level, self.chip.channels - 1
        self.boot(dts.led("a", 0) + dts.led("b", 1) + dts.led("z", last))
        self.assertEqual(self.led("a")["max_brightness"], str(top))
        self.assertEqual(self.led("a")["device/channel_count"], str(self.chip.channels))
        self.assertShows({})
        for level in (1, 100, top):
            self.light("b", level)
            self.light("z", top + 1 - level)
            self.assertShows({1: level, last: top + 1 - level})

    def test_every_channel_reaches_its_own_output(self):
        self.boot("".join(dts.led(f"c{n}", n) for n in range(self.chip.channels)))
        for channel, level in enumerate(self.ramp()):
            self.led(f"c{channel}")["brightness"] = level
        time.sleep(SETTLE_S)
        self.assertShows(self.ramp())

    def test_multicolor_is_brightness_times_intensity(self):
        top = self.chip.max_level
        self.boot(dts.rgb(2))
        self.light("rgb1", top)
        self.assertShows({3: top, 4: top, 5: top})
        self.light("rgb1", 200, (top, top // 3, 0))
        self.assertShows({3: 200, 4: 200 / 3})

    def test_any_channels_in_any_order(self):
        top = self.chip.max_level
        self.boot(dts.multi("odd", (7, 2, 10, 3), colors=(dts.BLUE, dts.RED, dts.WHITE, dts.GREEN))
                  + dts.led("between", 4))
        self.assertEqual(self.led("odd")["multi_index"], "blue red white green")
        self.light("between", 9)
        self.light("odd", top, (10, 20, 30, 40))
        self.assertShows({7: 10, 2: 20, 10: 30, 3: 40, 4: 9})

    def test_parts_that_an_overlay_reversed_are_turned_back(self):
        falling = dts.BLUE, dts.GREEN, dts.RED
        self.boot(dts.multi("both", (2, 1, 0), colors=falling) + dts.multi("channels", (5, 4, 3))
                  + dts.multi("colors", (6, 7, 8), colors=falling))
        self.assertEqual(
            [(self.led(name)["multi_index"], self.led(name)["channels"])
             for name in ("both", "channels", "colors")],
            [("red green blue", "0 1 2"), ("red green blue", "5 4 3"), ("blue green red", "6 7 8")])
        self.light("both", self.chip.max_level, (10, 20, 30))
        self.assertShows([10, 20, 30])

    def test_attributes_are_there_when_udev_is_told(self):
        """sysfs numbers its files in order, and "power" is the last before a device's uevent."""
        def made(path):
            return path.stat().st_ino

        self.boot(dts.rgb(1) + dts.led("a", 3))
        for led in self.led("rgb0").path, self.led("a").path:
            files = [path for path in led.iterdir() if path.is_file()]
            files += [path for path in self.dev.path.iterdir() if path.is_file()]
            self.assertLessEqual({"fault", "channels", "faults"}, {path.name for path in files})
            # The driver core adds coredump and state_synced to a device once it is bound.
            self.assertLessEqual({path.name for path in files if made(path) > made(led / "power")},
                                 {"coredump", "state_synced"})

    def test_led_sources_work_in_unison(self):
        top = self.chip.max_level
        self.boot(dts.strip("strip", (0, 2)) + dts.led("pair", (4, 10)))
        self.light("strip", top, (50, 60, 70))
        self.light("pair", 33)
        self.assertEqual((self.led("strip")["channels"], self.led("pair")["channels"]),
                         ("0,6 1,7 2,8", "4,10"))
        self.assertShows({0: 50, 1: 60, 2: 70, 6: 50, 7: 60, 8: 70, 4: 33, 10: 33})

    def test_intensities_out_of_range_are_clamped(self):
        self.boot(dts.rgb(1))
        # Linux 7.3 refuses a negative number itself.
        self.light("rgb0", 100, (1000000, -5 if kernel.VERSION < (7, 0) else 0, 0))
        self.assertShows({0: 100})
        self.assertEqual(self.led("rgb0")["multi_intensity"], f"{self.chip.max_level} 0 0")

    def test_max_brightness_caps_and_does_not_rescale(self):
        cap = "max-brightness = <100>;"
        self.boot(dts.multi("rgb", (0, 1, 2), cap) + dts.led("one", 4, cap))
        self.assertEqual(self.led("one")["max_brightness"], "100")
        self.light("one", 250)
        self.light("rgb", 250, (250, 50, 0))
        self.assertShows({0: 100, 1: 50, 4: 100})
        self.write_frame([250] * 5)
        self.assertShows({0: 100, 1: 100, 2: 100, 4: 100})
        self.light("rgb", 100, (100, 100, 100))
        self.write_frame([250] * 5)
        self.assertLess(max(level for _, _, level, _ in self.history()), 100.6)

    def test_a_dim_strip_never_shows_a_bright_one(self):
        self.boot(dts.strip("dim", (0, 1), "max-brightness = <20>;") + dts.strip("bright", (2, 3)))
        self.light("bright", 255)
        for _ in range(2):
            self.light("dim", 20)
            self.write_frame([5])
        self.assertLess(max(level for _, n, level, _ in self.history() if n < 6), 20.6)

    def test_names(self):
        self.boot(dts.node(0, 'color = <1>; function = "status"; function-enumerator = <7>;')
                  + dts.led("plain", 1) + dts.node(2, "")
                  + dts.led("no", 3, 'status = "disabled";'))
        self.assertEqual(set(os.listdir("/sys/class/leds")),
                         {"red:status-7", "plain", f"{self.dev.path.name}::channel-2"})

    def test_default_state_and_trigger(self):
        top = self.chip.max_level
        self.boot(dts.multi("on", (0, 1, 2), 'default-state = "on";')
                  + dts.led("off", 3, 'default-state = "off";')
                  + dts.led("trigger", 4, 'linux,default-trigger = "default-on";')
                  + dts.led("capped", 5, 'default-state = "on"; max-brightness = <9>;'))
        self.assertShows({0: top, 1: top, 2: top, 4: top, 5: 9})
        self.assertEqual(self.led("on")["brightness"], str(top))

    @needs("keep")
    def test_keep_does_not_blink(self):
        keep = 'default-state = "keep";'
        self.boot(dts.multi("rgb", (0, 1, 2), keep) + dts.led("kept", 3, keep)
                  + dts.led("other", 4) + dts.multi("dark", (6, 7, 8), keep))
        self.unbind()
        self.chip.light_as_boot_loader(self.model, {0: 200, 1: 100, 3: 77, 4: 50, 10: 50})
        self.model["history"] = 0
        self.bind()
        self.assertShows({0: 200, 1: 100, 3: 77})
        self.assertEqual([change for change in self.history() if change[1] in (0, 1, 3)], [])
        self.assertEqual(self.led("kept")["brightness"], "77")
        self.assertEqual(self.led("dark")["brightness"], "0")
        self.assertEqual(self.faults(), set())
        self.light("dark", 5)
        self.assertShows({0: 200, 1: 100, 3: 77, 6: 5, 7: 5, 8: 5})

    @needs("keep")
    def test_on_leaves_no_gap_in_what_is_lit(self):
        on = 'default-state = "on";'
        self.boot(dts.multi("rgb", (0, 1, 2), on) + dts.led("one", 3, on) + dts.led("off", 4))
        self.unbind()
        self.chip.light_as_boot_loader(self.model, {0: 255, 1: 100, 2: 1, 3: 255, 4: 50})
        self.model["history"] = 0
        self.bind()
        self.assertShows([255] * 4)
        self.assertEqual([change for change in self.history() if change[1] < 4 and change[2] < 1],
                         [])

    def test_keep_on_a_dark_chip(self):
        self.boot(dts.rgb(1, 'default-state = "keep";'))
        self.assertEqual(self.history(), [])
        self.assertEqual(self.led("rgb0")["brightness"], "0")

    def test_timer_trigger_and_a_colour_change(self):
        top = self.chip.max_level
        self.boot(dts.rgb(1))
        self.led("rgb0")["trigger"] = "timer"
        self.led("rgb0")["delay_on"] = self.led("rgb0")["delay_off"] = 320
        self.light("rgb0", color=(0, top, 0))
        time.sleep(1)
        self.model["history"] = 0
        time.sleep(6.4)
        self.assertEqual(self.history(0), [])
        self.assertIn(len(self.history(1)), (19, 20))
        self.assertEqual({round(level) for _, _, level, _ in self.history(1)}, {0, top})
        self.light("rgb0", 0)
        self.assertShows({})

    def test_pattern_trigger(self):
        self.boot(dts.led("a", 0))
        self.led("a")["trigger"] = "pattern"
        self.led("a")["repeat"] = 1
        self.led("a")["pattern"] = "0 500 200 500 200 0"
        time.sleep(1.5)
        self.assertEqual([round(level) for _, _, level, _ in self.history(0)][:10],
                         list(range(20, 201, 20)))

    def test_the_same_value_costs_nothing(self):
        self.boot(dts.rgb(2))
        self.light("rgb0", 100, (1, 2, 3))
        self.outwait_confirmations()
        with self.wire() as cost:
            self.light("rgb0", 100, (1, 2, 3))
            self.light("rgb1", 0)
        self.assertEqual(cost["writes"], 0)
