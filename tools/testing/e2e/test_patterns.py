# SPDX-License-Identifier: GPL-2.0-only
"""The controller's pattern, on every chip."""

import os
import select
import time

import chips
import dts
import kernel
from board import RECOVERY_S, SETTLE_S, BoardTest, needs, on_chips

# Times that no chip has an engine for
PULSE = "255 170 255 0 0 650 0 0"
RAMP = "0 1900 255 0"


class PatternTest(BoardTest):
    def play(self, pattern, **settings):
        for name, value in settings.items():
            self.dev[f"pattern_{name}"] = value
        self.model["history"] = 0
        self.started = time.monotonic()
        self.dev["pattern"] = pattern

    def blink(self, name, on, off):
        self.led(name)["trigger"] = "timer"
        self.led(name)["delay_on"] = on
        self.led(name)["delay_off"] = off

    def sleep_until(self, seconds):
        time.sleep(self.started + seconds - time.monotonic())

    def edges(self, channel):
        """The milliseconds after the start at which a dark channel lit."""
        return [1000 * (when - self.started) for when in self.lit_at(channel)]

    def assertTimes(self, times, expected, slack_ms=8):
        self.assertEqual(len(times), len(expected), times)
        for got, wanted in zip(times, expected):
            self.assertAlmostEqual(got, wanted + slack_ms / 2, delta=slack_ms / 2 + 1, msg=times)


@on_chips()
class Patterns(PatternTest):
    def test_defaults(self):
        self.boot(dts.rgb(1))
        self.assertEqual([self.dev[f"pattern{name}"] for name in
                          ("", "_channels", "_stagger_ms", "_repeat", "_state")],
                         ["", f"0-{self.chip.channels - 1}", "0", "-1", "stopped"])

    def test_stagger_follows_channel_order_and_never_drifts(self):
        self.boot(dts.led("c", 9) + dts.multi("a", (2, 0, 1)) + dts.led("b", 5))
        self.play(PULSE, stagger_ms=230)
        self.assertEqual((self.dev["pattern"], self.dev["pattern_state"]), (PULSE, "driver"))
        self.sleep_until(0.82 * 40 - 0.05)
        for rank, channel in enumerate((0, 5, 9)):
            self.assertTimes(self.edges(channel), [230 * rank + 820 * n for n in range(40)], 14)

    def test_negative_stagger_a_count_and_the_end(self):
        self.boot(dts.rgb(3))
        self.play(PULSE, stagger_ms=-100, repeat=2)
        with open(self.dev.path / "pattern_state") as state:
            state.read()
            self.assertTrue(select.select([], [], [state], 5)[2])
        self.assertAlmostEqual(time.monotonic() - self.started, 1.84, delta=0.02)
        self.assertEqual(self.dev["pattern_state"], "stopped")
        self.assertTimes(self.edges(6), [0, 820])
        self.assertTimes(self.edges(0), [200, 1020])
        self.assertShows({})

    def test_a_ramp_is_a_share_of_the_cap_in_the_present_colour(self):
        top = self.chip.max_level
        self.boot(dts.rgb(1) + dts.led("capped", 4, "max-brightness = <100>;"))
        self.light("rgb0", color=(top, top // 3, 0))
        self.play(RAMP, repeat=1)
        self.sleep_until(0.955)
        self.assertAlmostEqual(self.levels()[0] / top, 0.5, delta=0.01)
        self.assertAlmostEqual(self.levels()[4], 50, delta=1.1)
        self.sleep_until(2.1)
        self.assertShows({0: top, 1: top // 3, 4: 100})
        self.assertTrue(170 <= len(self.history(0)) <= 195, len(self.history(0)))
        self.assertEqual(self.led("capped")["brightness"], "100")
        self.light("rgb0", color=(0, 0, top))
        self.assertShows({2: top, 4: 100})

    def test_a_write_takes_an_led_out_but_a_colour_does_not(self):
        top = self.chip.max_level
        self.boot(dts.rgb(4))
        self.play("255 12000 255 0 0 700 0 0")
        self.light("rgb0", 0)
        self.light("rgb1", color=(0, top, 0))
        self.write_frame([7, 7, 7], 6)
        self.assertShows({4: top, 6: 7, 7: 7, 8: 7, 9: top, 10: top, 11: top})
        self.sleep_until(12.3)
        self.assertShows({6: 7, 7: 7, 8: 7})
        self.sleep_until(12.9)
        self.assertShows({4: top, 6: 7, 7: 7, 8: 7, 9: top, 10: top, 11: top})
        self.light("rgb1", 1)
        self.light("rgb3", top)
        self.assertEqual(self.dev["pattern_state"], "stopped")

    def test_channels_choose_whole_leds(self):
        top = self.chip.max_level
        self.boot(dts.rgb(3))
        self.play("255 100", channels="1,6-7")
        time.sleep(SETTLE_S)
        self.assertEqual(self.dev["pattern_channels"], "1,6-7")
        self.assertShows({n: top for n in (0, 1, 2, 6, 7, 8)})

    def test_with_no_led_nodes_each_channel_takes_part(self):
        self.boot()
        self.play(PULSE, channels="2-4", stagger_ms=50, repeat=1)
        self.write_frame([0], 4)
        time.sleep(1)
        self.assertTimes(self.edges(2) + self.edges(3) + self.edges(4) + self.edges(5), [0, 50])

    def test_an_empty_line_stops_it_where_it_is(self):
        self.boot(dts.led("a", 0))
        self.play(RAMP)
        self.sleep_until(0.475)
        self.dev["pattern"] = "\n"
        time.sleep(3)
        self.assertEqual((self.dev["pattern"], self.dev["pattern_state"]), ("", "stopped"))
        self.assertAlmostEqual(self.levels()[0] / self.chip.max_level, 0.25, delta=0.01)

    def test_a_new_setting_restarts_it(self):
        self.boot(dts.led("a", 0))
        self.play(PULSE)
        time.sleep(0.5)
        self.dev["pattern_repeat"] = 1
        time.sleep(3)
        self.assertTimes(self.edges(0), [0, 500], 14)

    def test_it_survives_suspend_and_a_brown_out(self):
        self.boot(dts.led("a", 0))
        self.play(PULSE)
        for trouble in kernel.suspend, lambda: self.inject("brownout"):
            trouble()
            time.sleep(RECOVERY_S)
            self.model["history"] = 0
            time.sleep(3)
            edges = self.edges(0)
            self.assertGreaterEqual(len(edges), 3)
            self.assertAlmostEqual((edges[-1] + 1) % 820, 5, delta=5)
        self.excuse_offline()

    def test_bad_writes_change_nothing(self):
        self.boot(dts.rgb(1))
        self.play(PULSE)
        for name, texts in {
            "pattern": ("1", "256 10", "-1 10", "1 -10", "1 0 2 0", "1 10 x", "1,10", "0x1 10",
                        "1 4294967296", "1 4294967295 1 1", "1 1\0 2 2", "1 1 " * 1025,
                        "1 18446744073709551617"),
            "pattern_channels": (self.chip.channels, "3-1", "x", "\n", "5", "0-4294967295"),
            "pattern_stagger_ms": ("1.5", "x", 1 << 31, -(1 << 31)),
            "pattern_repeat": (0, -2, "x", 1 << 31),
        }.items():
            before = self.dev[name]
            for text in texts:
                with self.subTest(name=name, text=str(text)[:30]), self.assertErrno("EINVAL"):
                    self.dev[name] = text
            self.assertEqual(self.dev[name], before)
        self.sleep_until(1)
        self.assertTimes(self.edges(0), [0, 820])

    def test_the_longest_pattern_and_the_longest_times(self):
        self.boot(dts.rgb(2))
        self.play("1 1 " * 1023 + "9 9\n")
        self.assertEqual(len(self.dev["pattern"].split()), 2048)
        self.play("255 4294967295", stagger_ms=(1 << 31) - 1, repeat=(1 << 31) - 1)
        time.sleep(1)
        self.assertAlmostEqual(self.levels()[0], self.chip.max_level, delta=1)

    @needs("standby")
    def test_a_long_dark_hold_may_rest(self):
        self.boot(dts.led("a", 0))
        self.play("255 100 255 0 0 20000 0 0")
        time.sleep(10)
        self.assertResting()
        self.sleep_until(20.15)
        self.assertShows([self.chip.max_level])


class Player(PatternTest):
    chip = chips.Al5887I2c()
    quiet = {"props": "interrupt-parent = <&gpio>; interrupts = <2 8>;",
             "model": "ledarray,fault-line = <&gpio 2>;"}

    def test_leds_in_unison_cost_one_byte_a_step(self):
        for leds in dts.rgb(12), "".join(dts.led(f"c{n}", n) for n in range(36)):
            self.boot(leds, **self.quiet)
            self.play("0 1000 255 1000")
            time.sleep(0.105)
            with self.wire() as cost:
                time.sleep(4)
            self.assertEqual((cost["transfers"], cost["clocks"]), (400, 400 * 29))
            self.assertEqual(len(set(self.levels())), 1)

    def test_no_wake_ups_in_a_hold(self):
        def timers():
            with open("/proc/timer_list") as listing:
                text = listing.read().split("ledarray_player_tick")
            return [int(entry.split("expires at ")[1].split("-")[0]) / 1e9 for entry in text[1:]]

        self.boot(dts.rgb(12), **self.quiet)
        self.play("255 60000 255 0 1 60000 1 0")
        time.sleep(1)
        (expiry,) = timers()
        self.assertAlmostEqual(expiry - self.started, 60, delta=0.01)

    def test_a_slow_bus_skips_steps(self):
        self.boot()
        self.apply(self.chip.board(dts.rgb(12), "", "ledarray,rset-ohms = <2100>;", "")
                   .replace("400000", "5000"))
        time.sleep(1)
        self.play(RAMP, stagger_ms=1, repeat=1)
        self.sleep_until(2)
        self.assertShows([255] * 36)
        self.assertLess(len(self.history(0)), 90)

    def test_writes_after_shutdown(self):
        self.boot(dts.rgb(1))
        self.play(RAMP)
        kernel.rig["shutdown"] = f"i2c {self.dev.path.name}"
        self.play("\n")
        self.play(RAMP, channels=0, stagger_ms=1)
        time.sleep(1)
        self.assertResting()

    def test_the_frame_device_reads_the_live_level(self):
        self.boot(dts.led("a", 0))
        self.play(RAMP)
        self.sleep_until(0.955)
        self.assertEqual(os.read(self.open_frame(), 2), self.pack([128]))
