# SPDX-License-Identifier: GPL-2.0-only
"""Who has a channel when writers meet, on every chip."""

import time

import dts
from board import SETTLE_S, not_on, on_chips
from kernel import Files
from test_patterns import PatternTest

BACKLIGHT = """panel { compatible = "led-backlight"; leds = <&lamp>;
    brightness-levels = <0 51 255>; default-brightness-level = <1>; };"""


@on_chips()
class Owner(PatternTest):
    def levels_in(self, seconds, channel):
        """The levels that a channel goes to in the time to come."""
        time.sleep(SETTLE_S)
        self.model["history"] = 0
        time.sleep(seconds)
        return {round(level) for _, _, level, _ in self.history(channel)}

    def test_a_colour_after_a_frame_stays_lit(self):
        top = self.chip.max_level
        self.boot(dts.rgb(1))
        self.write_frame([50, 200, 0])
        self.assertEqual(self.led("rgb0")["brightness"], "200")
        self.light("rgb0", color=(top, 0, top))
        self.assertShows([200, 0, 200])
        self.assertEqual(self.led("rgb0")["brightness"], "200")

    def test_a_frame_over_part_of_an_led_leaves_the_rest(self):
        top = self.chip.max_level
        self.boot(dts.strip("strip", (0, 1)))

        def check(levels):
            self.assertShows(levels)
            self.assertEqual(self.led("strip")["brightness"], str(max(levels)))
            self.assertEqual(self.frame_path().read_bytes()[:12], self.pack(levels))

        self.write_frame([250] * 6)
        self.light("strip", 200, (top, 0, top))
        check([200, 0, 200, 200, 0, 200])
        self.write_frame([10, 20, 30, 40], first=1)
        check([200, 10, 20, 30, 40, 200])
        self.write_frame([50])
        check([50, 10, 20, 30, 40, 200])
        self.write_frame([5], first=5)
        check([50, 10, 20, 30, 40, 5])
        self.light("strip", color=(0, top, 0))
        check([0, 50, 0, 0, 50, 0])

    def test_the_same_colour_leaves_a_pattern_running(self):
        top = self.chip.max_level
        self.boot(dts.rgb(1))
        self.play("0 510 0 0 255 510 255 0")
        for _ in range(4):
            self.light("rgb0", color=(0, top, 0))
            self.assertEqual(self.led("rgb0")["brightness"], "0")
        self.assertEqual(self.levels_in(2.1, 1), {0, top})

    def test_the_brightness_that_it_reads_takes_an_led_out(self):
        self.boot(dts.rgb(1))
        self.play("255 510 255 0 0 510 0 0")
        self.light("rgb0", self.led("rgb0")["brightness"])
        self.assertEqual(self.levels_in(2, 0), set())
        self.assertShows([self.chip.max_level] * 3)

    def test_a_blink_takes_a_colour_whatever_its_times(self):
        top = self.chip.max_level
        self.boot(dts.rgb(1))
        self.light("rgb0", color=(top, 0, 0))
        self.led("rgb0")["trigger"] = "timer"
        self.led("rgb0")["delay_off"] = 900
        time.sleep(2)
        self.light("rgb0", color=(0, top, 0))
        self.led("rgb0")["delay_off"] = 500
        self.assertEqual((self.levels_in(2.1, 0), self.levels_in(2.1, 1)), (set(), {0, top}))

    def test_a_blink_outlasts_a_frame_and_a_pattern(self):
        top = self.chip.max_level
        self.boot(dts.led("a", 0))
        self.started = time.monotonic()
        self.blink("a", 510, 510)
        self.sleep_until(0.7)
        self.write_frame([7])
        self.sleep_until(0.95)
        self.assertShows([7])
        self.sleep_until(1.2)
        self.assertShows([top])
        self.play("0 130 51 0", repeat=1)
        time.sleep(0.2)
        self.assertShows([top / 5])
        time.sleep(0.2)
        self.assertEqual(self.levels_in(2.1, 0), {0, top})

    def test_a_blink_remembers_its_brightness(self):
        self.boot(dts.led("a", 0))
        self.blink("a", 510, 510)
        self.light("a", 40)
        self.assertEqual(self.levels_in(2.1, 0), {0, 40})
        self.light("a", 0)
        self.assertEqual(self.levels_in(2.1, 0), set())
        self.led("a")["trigger"] = "timer"
        self.assertEqual(self.levels_in(2.1, 0), {0, 40})

        # The LED core itself takes the blinks that are none.
        for delay, level in ("delay_off", 40), ("delay_on", 0):
            self.led("a")[delay] = 0
            self.assertEqual(self.levels_in(2.1, 0), set())
            self.assertShows([level])
            self.led("a")[delay] = 510
            self.assertEqual(self.levels_in(2.1, 0), {0, 40})

    def test_triggers_hand_on_their_brightness(self):
        self.boot(dts.led("a", 0))
        for trigger, before, after in (("timer", self.chip.max_level, 40), ("heartbeat", 40, 60),
                                       ("timer", 60, 20), ("heartbeat", 20, 20)):
            self.led("a")["trigger"] = trigger
            self.assertEqual(self.levels_in(2.1, 0), {0, before})
            self.light("a", after)
            time.sleep(1.5)

    def test_reading_an_led_does_not_change_its_oneshot(self):
        self.boot(dts.led("a", 0))
        led = self.led("a")
        led["trigger"], led["delay_on"], led["delay_off"] = "oneshot", 300, 300
        self.write_frame([3])
        led["brightness"]
        led["shot"] = 1
        time.sleep(SETTLE_S)
        self.assertShows([self.chip.max_level])

    def test_leds_given_one_timing_stay_together(self):
        self.boot("".join(dts.led(f"c{n}", n) for n in (1, 2, 3)))
        for name in "c3", "c1", "c2":
            self.blink(name, 500, 2000)
        time.sleep(1)
        self.model["history"] = 0
        time.sleep(60)
        self.assertGreater(len(self.lit_at(1)), 20)
        for channel in 2, 3:
            offsets = [a - b for a, b in zip(self.lit_at(1), self.lit_at(channel))]
            self.assertLess(max(offsets) - min(offsets), 0.011)

    def test_a_stopped_pattern_stays_where_it_is(self):
        self.boot(dts.led("a", 0))
        self.play("0 1000 255 1000")
        for seconds in 12.97, 13.5:
            self.sleep_until(seconds)
            before = self.levels()[0]
            self.play("\n")
            time.sleep(3)
            for level in [level for _, _, level, _ in self.history(0)] + self.levels()[:1]:
                self.assertAlmostEqual(level, before, delta=0.02 * self.chip.max_level)
            self.play("0 1000 255 1000")

    def assertLeftAlone(self, shown):
        """Only the LED on channel 9 takes a frame and a pattern."""
        self.assertShows(shown)
        self.model["history"] = 0
        self.write_frame([7] * 12)
        self.assertShows(shown | {9: 7})
        self.play("255 510 255 0 0 510 0 0")
        time.sleep(2)
        self.assertEqual({channel for _, channel, _, _ in self.history()}, {9})

    def test_a_backlight_keeps_its_led(self):
        top = self.chip.max_level
        self.boot("lamp: " + dts.led("lamp", 0, "brightness-scale = <255>;") + dts.led("free", 9),
                  root=BACKLIGHT)
        panel = Files("/sys/class/backlight/panel")
        panel["bl_power"] = 0
        time.sleep(SETTLE_S)
        self.assertLeftAlone({0: top / 5})
        panel["brightness"] = 2
        time.sleep(SETTLE_S)
        self.assertAlmostEqual(self.levels()[0], top, delta=self.chip.tolerance)

    @not_on("6.1")
    def test_a_group_keeps_its_leds(self):
        top = self.chip.max_level
        self.boot(dts.parts(255) + dts.led("free", 9), root=dts.GROUP)
        self.light("group", 255, (255, 51, 0))
        self.assertLeftAlone({0: top, 1: top / 5})
