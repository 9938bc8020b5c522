# SPDX-License-Identifier: GPL-2.0-only
"""What is particular to the AW21036."""

import itertools
import os
import time

import chips
import dts
import kernel
from board import CHECK_S, RECOVERY_S, SETTLE_S, BoardTest
from test_descriptions import DescriptionTest
from test_i2c import i2c_tool
from test_patterns import PatternTest

BREATH = "0 1040 255 260 255 510 0 770"


class Wire(BoardTest):
    chip = chips.Aw21036()

    def cost(self, action, *args, **kwargs):
        with self.wire() as cost:
            action(*args, **kwargs)
        return cost["write_clocks"]

    def test_twelve_rgb_leds(self):
        self.boot(dts.rgb(12, 'default-state = "on";'))
        self.assertEqual(self.cost(self.light, "rgb5", color=(1, 2, 3)), 47)
        self.assertEqual(self.cost(self.light, "rgb5", 9), 58)
        self.assertEqual([row[2:] for row in self.bus.rows("log")],
                         [["w", "06", "09"], ["w", "49", "00"]])

        self.write_frame(self.ramp())
        for shift in 1, 2:
            self.assertEqual(self.cost(self.write_frame, self.ramp(shift)), 373)
            self.assertEqual(len({when for when, *_ in self.history()}), 1)

        # Out of RGB mode now, until the chip has next rested
        for n in range(12):
            self.light(f"rgb{n}", 1)
        self.assertEqual(self.cost(self.light, "rgb5", 0), 76)
        for n in range(12):
            self.light(f"rgb{n}", 0)
        time.sleep(3)
        self.assertEqual(self.state("rgb_mode"), 1)

    def test_group_mode(self):
        self.boot(dts.strip("ring", range(11), 'default-state = "on";') + dts.led("one", 33))
        self.assertEqual(self.state("groups"), 11)
        update = 29
        self.assertEqual(self.cost(self.light, "ring", color=(255, 51, 0)), 38 + update)
        self.assertEqual(self.cost(self.light, "ring", 50), 29 + update)
        self.assertShows([50, 10, 0] * 11)

    def test_i2ctransfer_reads_what_the_data_sheet_says(self):
        self.boot(dts.rgb(1, "led-max-microamp = <4000>;"))
        self.light("rgb0", 0x42, (0x11, 0x22, 0x33))
        self.assertEqual(i2c_tool("i2ctransfer", "w1@0x34", "0", "r2", "w1", "0x4a", "r3",
                                  "w1", "0x6e", "r1").split(),
                         "0x01 0x42 0x11 0x22 0x33 0x33".split())


class Features(DescriptionTest):
    chip = chips.Aw21036()

    def test_another_chip_is_left_alone(self):
        self.boot()
        self.unbind()
        self.inject("id 12")
        with self.wire() as cost, self.assertErrno("ENODEV"):
            self.bind()
        self.assertEqual(len(kernel.log.claim("not an AW21036: its ID is 0x12")), 1)
        self.assertEqual(cost["writes"], 0)

    def test_options(self):
        table = {
            "pwm-frequency-hz = <244>": ("pwm_hz", 62000, 244),
            "phase-delay": ("phase_delay", 0, 1),
            "phase-invert": ("phase_invert", 0, 63),
            "spread-spectrum-percent = <25>": ("spread_percent", 0, 25),
            "spread-spectrum-cycle-us = <1200>": ("spread_us", 1980, 1200),
            "rise-time-ns = <6>": ("rise_ns", 1, 6),
            "fall-time-ns = <10>": ("fall_ns", 1, 10),
            "roll-off-celsius = <100>": ("rolloff_celsius", 140, 100),
            "roll-off-percent = <75>": ("rolloff_percent", 100, 75),
            "open-threshold-microvolt = <200000>": ("open_mv", 100, 200),
            "short-threshold-microvolt = <500000>": ("short_mv", 1000, 500),
            "auto-power-save": ("auto_power_save", 0, 1),
        }
        for column, props in (1, ""), (2, "".join(f"awinic,{prop};" for prop in table)):
            self.boot(dts.rgb(1, 'default-state = "on";'), props)
            self.dev["diagnose"] = 1
            self.assertEqual({row[0]: self.state(row[0]) for row in table.values()},
                             {row[0]: row[column] for row in table.values()})

        self.inject("temperature 105")
        time.sleep(CHECK_S)
        self.assertEqual((self.currents(), self.faults()), ({15000}, {"over-temperature-warning"}))
        self.assertRefused("rise-time-ns is 2, but must be one of 1 6",
                           props="awinic,rise-time-ns = <2>;")
        self.assertRefused("white-balance must be three", props="awinic,white-balance = <1 2 256>;")

    def test_white_balance(self):
        self.boot(dts.rgb(2, 'default-state = "on";'), "awinic,white-balance = <255 51 102>;")
        self.assertEqual(self.dev["white_balance"], "255 51 102")
        self.assertShows([255, 51, 102] * 2)
        self.dev["white_balance"] = "10 20  30\n"
        for text in "1 2", "1 2 3 4", "1 2 256", "-1 2 3", "a b c", "1 2 4294967299":
            with self.subTest(text), self.assertErrno("EINVAL"):
                self.dev["white_balance"] = text
        self.dev["diagnose"] = 1
        self.inject("brownout")
        time.sleep(RECOVERY_S)
        self.assertShows([10, 20, 30] * 2)

    def test_keep_reads_the_group(self):
        self.boot(dts.rgb(1, 'default-state = "keep";'))
        self.unbind()
        # GCOL, GCFG0, GCFG1, FADEL, GCCR and CHIPEN
        self.inject(*(f"poke {pair}" for pair in ("a8 ff", "a9 80", "aa 00", "ab 01", "ac 00",
                                                  "a7 c8", "6e ff", "00 01")))
        self.bind()
        self.assertShows([200, 200 * 128 / 255])
        self.assertEqual([self.led("rgb0")[name] for name in ("brightness", "multi_intensity")],
                         ["200", "255 128 0"])

    def test_detection_current(self):
        self.boot(dts.rgb(1))
        self.dev["diagnose"] = 1
        self.assertEqual({ua for _, _, level, ua in self.history() if level}, {1961})

    def test_en_held_low_never_passes(self):
        for echoes, breathing, leds in (0, 0, dts.rgb(2)), (1, 0, dts.strip("rgb0", (0, 1))), \
                (1, 1, dts.rgb(2)):
            with self.subTest(echoes=echoes, breathing=breathing):
                self.boot(leds, "enable-gpios = <&gpio 0 0>;", "ledarray,enable-line = <&gpio 0>;")
                self.inject(f"option state-follows-run {echoes}", "open 4 1", "clock 95")
                self.light("rgb0", 100)
                if breathing:
                    self.led("rgb0")["trigger"] = "timer"
                    time.sleep(SETTLE_S)
                self.gpio["inject"] = "hold-low 0 1"
                with self.assertErrno("EBUSY"):
                    self.dev["diagnose"] = 1
                self.gpio["inject"] = "hold-low 0 0"
                time.sleep(SETTLE_S)
                self.dev["diagnose"] = 1
                self.assertEqual(self.dev["open_channels"], "4")

    def test_vio_supply(self):
        self.boot(dts.rgb(1, 'default-state = "on";'), "vio-supply = <&vio>;",
                  "ledarray,vio-line = <&gpio 3>;", root=dts.supply("vio", 3))
        self.assertShows([255] * 3)
        self.unbind()
        self.assertResting()
        self.assertEqual(self.gpio.table("lines")["3"], 0)

    def test_per_led_current(self):
        limits = {0: 2000, 3: 20000, 6: 1000, 7: 10000}
        self.boot("".join(dts.led(f"c{n}", n, f"led-max-microamp = <{ua}>;")
                          for n, ua in limits.items()), "awinic,per-led-current;")
        for n in limits:
            self.light(f"c{n}", 255)

        # Each is the highest 255th of the full scale that is within its limit.
        for full, expected in (5020, [1988, 5020, 984, 5020]), (20000, [1961, 20000, 941, 9961]):
            self.dev["current_microamp"] = full
            outputs = self.model.rows("outputs")
            for n, ua in zip(limits, expected):
                self.assertAlmostEqual(int(outputs[n][1]), ua, delta=1)

        self.dev["diagnose"] = 1
        self.write_frame([255] * 8)
        for n in 0, 3:
            self.led(f"c{n}")["trigger"] = "timer"
        time.sleep(3)
        self.assertEqual(self.state("engine"), "running")
        self.inject("brownout")
        time.sleep(RECOVERY_S)
        self.assertEqual([change for change in self.history() if change[3] > limits[change[1]]], [])

    def test_status_under_both_layouts_of_uvcr(self):
        for layout in 0, 1:
            for trouble, mended, fault in (("vin 2300", "vin 3300", "under-voltage"),
                                           ("brownout", "clear-peak", "reset"),
                                           ("rext open", "rext ok", "rext"),
                                           ("temperature 155", "temperature 25", None)):
                with self.subTest(layout=layout, trouble=trouble):
                    self.boot(dts.rgb(1, 'default-state = "on";'))
                    # Over before any check; and a register dump must not eat the news.
                    self.inject(f"option uvcr-table {layout}", trouble, mended)
                    (kernel.DEBUGFS / f"regmap/{self.dev.path.name}/registers").read_text()
                    time.sleep(RECOVERY_S)
                    self.assertEqual(self.faults(), {fault or "over-temperature"})
                    self.assertShows([255] * 3)

    def test_it_is_not_enabled_while_hot(self):
        self.boot(dts.rgb(1, 'default-state = "on";'))
        self.inject("temperature 155")
        time.sleep(3)
        with self.wire() as cost:
            with self.assertErrno("EBUSY"):
                self.dev["diagnose"] = 1
            time.sleep(5)
        self.assertIn("over-temperature", self.faults())
        self.assertNotIn(["w", "00", "01"], [row[2:] for row in self.bus.rows("log")])
        self.assertGreater(cost["reads"], 0)


class Engine(PatternTest):
    chip = chips.Aw21036()

    def breathe(self, name, pattern=BREATH, repeat=None):
        self.led(name)["trigger"] = "pattern"
        if repeat:
            self.led(name)["repeat"] = repeat
        self.started = time.monotonic()
        self.led(name)["hw_pattern"] = pattern

    def assertCourse(self, channel, points):
        for seconds, level in points:
            self.sleep_until(seconds)
            self.assertAlmostEqual(self.levels()[channel], level, delta=3, msg=f"at {seconds} s")

    def assertBreathing(self, channel):
        with self.wire() as cost:
            time.sleep(6)
        levels = [round(level) for _, _, level, _ in self.history(channel)]
        self.assertEqual((min(levels), max(levels), cost["writes"]), (0, 255, 0))

    def test_breathing_needs_no_writes(self):
        self.boot(dts.rgb(2), "awinic,auto-power-save;")
        self.breathe("rgb1", "0 1000 255 250 255 500 0 800")
        self.assertCourse(3, [(0.52, 128), (1.2, 255), (1.555, 128), (2, 0), (3.1, 128)])
        self.assertAlmostEqual(os.read(self.open_frame(), 8)[7], 128, delta=3)
        self.assertBreathing(3)
        self.assertEqual(self.history(0), [])
        self.led("rgb1")["trigger"] = "none"
        time.sleep(SETTLE_S)
        self.assertShows({})
        self.assertEqual(self.state("engine"), "off")

    def test_two_levels_another_phase_and_a_count(self):
        self.boot(dts.rgb(1))
        self.breathe("rgb0", "200 510 50 260 50 510 200 260", repeat=2)
        self.assertCourse(0, [(0.255, 125), (0.6, 50), (1.4, 200), (2.2, 50), (3, 200), (9, 200)])
        self.assertEqual(self.led("rgb0")["brightness"], "200")

    def test_a_one_way_fade_frees_the_engine(self):
        self.boot(dts.rgb(2))
        self.breathe("rgb0", "0 1040 255 0", repeat=1)
        self.assertCourse(0, [(0.52, 128), (2, 255)])
        self.breathe("rgb1", "255 510 0 0", repeat=1)
        self.assertCourse(3, [(0.255, 128), (3, 0)])
        self.light("rgb0", color=(0, 0, 255))
        self.assertShows({2: 255})

    def test_shapes_it_cannot_play(self):
        self.boot(dts.rgb(1))
        for pattern in "9 500", "0 500 9 500 99 500", "0 1 9 1 0 1 9 1", "0 1 9 1 " * 9, \
                "-1 500 9 500":
            with self.subTest(pattern), self.assertErrno("EINVAL"):
                self.breathe("rgb0", pattern)
        with self.assertErrno("EINVAL"):
            self.breathe("rgb0", repeat=4096)
        self.assertEqual(self.history(), [])

    def test_sharing(self):
        self.boot(dts.rgb(4))
        self.breathe("rgb0")
        started = self.started
        time.sleep(0.3)
        self.breathe("rgb1", BREATH.replace("255", "51"))
        with self.assertErrno("EBUSY"):
            self.breathe("rgb2", BREATH.replace("770", "510"))
        self.blink("rgb3", 510, 510)
        self.started = started
        self.assertCourse(0, [(1.2, 255), (3.1, 128)])
        self.assertCourse(3, [(3.7, 51)])
        self.assertEqual(self.state("engine_starts"), 1)
        self.assertGreaterEqual(len(self.edges(9)), 3)

        # The bright one leaves.
        self.model["history"] = 0
        self.light("rgb0", 0)
        self.assertCourse(3, [(6.3, 51)])
        self.assertLess(max(level for _, _, level, _ in self.history(3)), 52)

    def test_a_dim_led_leaves_without_a_flash(self):
        self.boot(dts.led("bright", 0) + dts.led("dim", 3, "max-brightness = <20>;"))
        for failing in range(5):
            for name in "bright", "dim":
                self.blink(name, 8300, 510)
            time.sleep(SETTLE_S)
            self.bus["inject"] = f"fail {failing}"
            self.light("dim", 0)
            self.light("bright", 0)
            time.sleep(RECOVERY_S)
        self.assertLess(max(level for _, _, level, _ in self.history(3)), 20.6)
        self.excuse_offline()

    def assertNoFlash(self, leds, before, action, limits):
        """Whichever transfer of the action fails, no channel passes its limit."""
        for kind in "fail", "fail-late":
            for transfer in itertools.count(1):
                self.boot(leds)
                before()
                time.sleep(0.15)
                self.model["history"] = 0
                self.bus["inject"] = f"{kind} {transfer}"
                action()
                time.sleep(0.3)
                missed = self.bus.table("stats")["pending"]
                self.assertEqual([change for change in self.history()
                                  if change[2] > limits.get(change[1], 255) + 0.6], [], transfer)
                self.excuse_offline()
                if missed:
                    break
            self.assertGreater(transfer, 1)

    def test_no_flash_if_the_bus_fails_as_the_engine_stops(self):
        self.assertNoFlash(dts.led("a", 0) + dts.led("b", 3, "max-brightness = <100>;"),
                           lambda: self.play("255 2100 255 0 0 510 0 0"), lambda: self.play("\n"),
                           {3: 100})

    def test_no_flash_if_the_bus_fails_under_a_dimmed_blink(self):
        def dimmed():
            self.blink("a", 8300, 2100)
            time.sleep(0.1)
            self.light("a", 10)

        self.assertNoFlash(dts.led("a", 0) + dts.led("b", 3), dimmed, lambda: self.light("b", 1),
                           {0: 10})

    def test_no_flash_if_the_bus_fails_in_group_mode(self):
        def grouped():
            self.light("rgb0", 255)
            self.play("10 100000")

        for pattern in "10 1040 10 0 0 510 0 0", "9 100000":
            self.assertNoFlash(dts.rgb(2), grouped, lambda: self.play(pattern), {0: 10})

    def test_a_slow_chip_finishes_a_finite_pattern(self):
        self.boot(dts.rgb(1))
        self.inject("clock 95")
        self.breathe("rgb0", "0 8300 255 0", repeat=1)
        self.assertCourse(0, [(8.4, 245), (8.6, 251), (10, 255)])
        levels = [level for _, _, level, _ in self.history(0)]
        self.assertLess(max(after - before for before, after in zip(levels, levels[1:])), 1.1)

    def test_a_retained_blink_goes_on_in_suspend(self):
        for other in "left", "alone":
            self.boot(dts.led("kept", 0, "retain-state-suspended;") + dts.led("alone", 3)
                      + dts.led("left", 6, "retain-state-suspended;") + dts.led("right", 7))
            self.blink("kept", 510, 510)
            self.blink(other, 510, 510) if other == "left" else self.breathe(other)
            time.sleep(0.7)
            self.model["history"] = 0
            kernel.suspend()
            self.assertGreaterEqual(len(self.lit_at(0)), 5)

    def test_blinks_that_round_alike_share_the_engine(self):
        self.boot(dts.rgb(2))
        self.blink("rgb0", 500, 500)
        time.sleep(0.3)
        self.blink("rgb1", 510, 510)
        time.sleep(SETTLE_S)
        self.assertBreathing(3)

    def test_a_neighbour_never_breathes(self):
        self.boot(dts.led("a", 0) + dts.led("b", 1) + dts.led("alone", 4))
        self.light("b", 99)
        with self.assertErrno("EBUSY"):
            self.breathe("a")
        self.breathe("alone")
        self.blink("a", 510, 510)
        time.sleep(SETTLE_S)
        self.model["history"] = 0
        time.sleep(5)
        self.assertEqual({channel for _, channel, _, _ in self.history()}, {0, 4})

    def test_blink_on_the_engine_or_off_it(self):
        self.boot(dts.rgb(1))
        self.blink("rgb0", 250, 1000)
        self.assertEqual((self.led("rgb0")["delay_on"], self.led("rgb0")["delay_off"]),
                         ("260", "1040"))
        self.led("rgb0")["delay_on"] = 250
        self.started = time.monotonic()
        self.light("rgb0", color=(255, 0, 51))
        self.light("rgb0", 100)
        self.assertEqual(self.state("engine"), "running")
        self.assertCourse(2, [(0.25, 20), (0.27, 0), (1.29, 0), (1.31, 20)])

        self.led("rgb0")["delay_on"] = 320
        time.sleep(SETTLE_S)
        self.assertEqual(self.state("engine"), "off")
        self.model["history"] = 0
        time.sleep(4)
        self.assertEqual({round(level) for _, _, level, _ in self.history(0)}, {0, 100})

    def test_it_goes_on_through_everything(self):
        self.boot(dts.rgb(1) + dts.strip("strip", (2, 3)))
        self.light("strip", 30)
        self.breathe("rgb0")
        for name, trouble in {
            "colour": lambda: self.light("rgb0", color=(255, 9, 9)),
            "the same colour": lambda: self.light("rgb0", color=(255, 9, 9)),
            "frame elsewhere": lambda: self.write_frame([30], 6),
            "diagnose": lambda: self.dev.__setitem__("diagnose", 1),
            "suspend": kernel.suspend,
            "brown-out": lambda: self.inject("brownout"),
            "heat": lambda: self.inject("temperature 155", "temperature 25"),
        }.items():
            with self.subTest(name):
                trouble()
                time.sleep(RECOVERY_S + CHECK_S)
                self.assertBreathing(0)
                self.assertEqual([round(level) for level in self.levels()[6:12]], [30] * 6)
            if name == "diagnose":
                self.assertEqual(self.state("engine_starts"), 1)

    def test_a_finite_pattern_that_comes_later_is_played_whole(self):
        self.boot(dts.rgb(2))
        self.breathe("rgb0", "255 510 255 0 0 1040 0 0", repeat=1)
        time.sleep(0.8)
        self.breathe("rgb1", "255 510 255 0 0 1040 0 0", repeat=1)
        self.assertCourse(3, [(0.02, 255), (0.49, 255), (0.53, 0), (3, 0)])

    def test_a_hw_pattern_takes_the_engine_from_a_blink(self):
        self.boot(dts.rgb(2))
        self.blink("rgb1", 510, 510)
        began = time.monotonic()
        time.sleep(0.3)
        self.breathe("rgb0")
        self.assertCourse(0, [(0.52, 128), (1.2, 255)])
        with self.wire() as cost:
            time.sleep(10.2)
        self.assertEqual(cost["writes"], 2 * 20)
        for when in self.lit_at(3):
            self.assertAlmostEqual((when - began + 0.5) % 1.02, 0.5, delta=0.012)

    def test_the_engine_plays_all_of_one_timing_or_none(self):
        self.boot(dts.led("a", 0) + dts.led("b", 1) + dts.led("alone", 3))
        for name, engine in ("alone", "running"), ("a", "off"):
            self.blink(name, 500, 2000)
            time.sleep(SETTLE_S)
            self.assertEqual(self.state("engine"), engine)
        self.light("a", 0)
        time.sleep(2.2)
        self.assertEqual(self.state("engine"), "running")

    def test_rounding_one_time_does_not_stick_to_the_next_blink(self):
        self.boot(dts.rgb(1))
        self.blink("rgb0", 250, 900)
        self.assertEqual(self.led("rgb0")["delay_on"], "250")

    def test_no_rounding_where_no_led_can_have_the_engine(self):
        self.boot(dts.led("a", 0) + dts.led("b", 1))
        self.blink("a", 500, 2000)
        self.assertEqual((self.led("a")["delay_on"], self.led("a")["delay_off"]), ("500", "2000"))

    def test_offload_can_be_switched_while_it_plays(self):
        self.boot(dts.rgb(2))
        self.blink("rgb0", 500, 2000)
        for offload, engine, times, period in (0, "off", "500 2000", 2.5), \
                (1, "running", "510 2100", 2.61):
            self.dev["offload"] = offload
            time.sleep(3)
            self.model["history"] = 0
            time.sleep(8)
            self.assertEqual(self.state("engine"), engine)
            self.assertEqual("{delay_on} {delay_off}".format_map(self.led("rgb0")), times)
            self.assertAlmostEqual(self.lit_at(0)[2] - self.lit_at(0)[1], period, delta=0.002)

        self.play("0 1000 255 1000", channels=3)
        for offload, state in (0, "driver"), (1, "chip"):
            self.dev["offload"] = offload
            self.assertEqual("{offload} {pattern_state}".format_map(self.dev), f"{offload} {state}")
        for text in "2", "-1", "on", "\n":
            with self.assertErrno("EINVAL"):
                self.dev["offload"] = text

    def test_a_frame_takes_the_led_out(self):
        self.boot(dts.rgb(1))
        self.breathe("rgb0")
        self.write_frame([5, 6, 7])
        time.sleep(3)
        self.assertShows([5, 6, 7])

    def test_the_controllers_pattern(self):
        self.boot(dts.rgb(12))
        self.play("0 1000 255 1000")
        self.assertEqual(self.dev["pattern_state"], "chip")
        self.assertBreathing(33)
        self.light("rgb0", 7)
        self.assertBreathing(33)
        self.assertAlmostEqual(self.levels()[0], 7, delta=0.1)

        self.dev["pattern_stagger_ms"] = 10
        self.assertEqual((self.dev["pattern_state"], self.state("engine")), ("driver", "off"))

        self.play("0 2100 255 0", stagger_ms=0, repeat=1)
        self.assertEqual(self.dev["pattern_state"], "chip")
        time.sleep(2.4)
        self.assertEqual(self.dev["pattern_state"], "stopped")
        self.assertShows([255] * 36)
