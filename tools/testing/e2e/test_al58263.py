# SPDX-License-Identifier: GPL-2.0-only
"""What is particular to the AL58263, on both transports."""

import time

import chips
import dts
import kernel
from board import CHECK_S, EMULATOR, RECOVERY_S, SETTLE_S, on_chips
from seeds import noise
from test_descriptions import DescriptionTest
from test_frames import fault_map

GCK = 'gck: gck { compatible = "ledarray,emu-clock"; #clock-cells = <0>; clock-frequency = <%d>; };'
CLOCKED = {"props": "clocks = <&gck>;", "model": "ledarray,gck = <&gck>;", "nodes": GCK % 8000000}
SPI_PINS = "ledarray,pins = <&gpio 8>, <&gpio 9>;"
HEAT, REXT, RESET, CLOCK = 3, 6, 7, 8
# How long a detection may have the outputs: until the next clock, which SPI is slower to give
FLASH_S = {"platform": 1e-6, "spi": 5e-6}
# The longest PWM period
PERIOD_S = 0.044


class ChainTest(DescriptionTest):
    def chain(self, *args, **kwargs):
        self.chip = type(self.chip)(*args, **kwargs)

    def assertSteady(self, frame):
        """Since the history was cleared, no output has left `frame` but for a detection's flash."""
        left = {}
        for when, channel, level, ua in self.history():
            if abs(level - frame[channel]) > 1 or (level and ua != self.full_ua):
                self.assertTrue(not level or ua <= 100, (channel, level, ua))
                left.setdefault(channel, when)
            else:
                self.assertLess(when - left.pop(channel, when), FLASH_S[self.chip.bus], channel)
        self.assertEqual(left, {})

    def stream(self, frames, pause_s=0.03):
        for frame in frames:
            self.write_frame(frame)
            time.sleep(pause_s)

    def chips_with(self, fault):
        channels = fault_map(self.open_frame(), fault, self.chip.channels // 8)
        self.assertEqual(len(channels) % 16, 0)
        return [channel // 16 for channel in channels[::16]]


@on_chips(chips.AL58263)
class Chain(ChainTest):
    def test_a_frame_is_256_clocks_a_chip(self):
        for length in 1, 3, 300:
            self.chain(length)
            self.boot()
            frame = noise(16 * length)
            with self.wire() as cost:
                self.write_frame(frame)
            self.assertShows(frame)
            self.assertEqual([cost[key] for key in ("clocks", "latches", "frames", "commands")],
                             [256 * length, 16, 1, 0])

    def test_a_burst_of_led_writes_is_two_frames(self):
        self.boot("".join(dts.led(f"c{n}", n) for n in range(32)))
        with self.wire() as cost:
            for channel, level in enumerate(self.ramp()):
                self.led(f"c{channel}")["brightness"] = level
                time.sleep(0.0003)
            time.sleep(SETTLE_S)
        self.assertShows(self.ramp())
        self.assertEqual(cost["frames"], 2)
        with self.wire() as cost:
            time.sleep(10)
        self.assertEqual(cost["frames"], 0)

    def test_a_frame_is_sent_only_if_an_output_changes(self):
        self.boot()
        shorted = {0, 15, 16, 30}
        self.inject(*(f"short {channel} 1" for channel in shorted))
        frame = self.ramp()
        self.write_frame(frame)
        self.dev["diagnose"] = 1
        for channel in range(32):
            with self.subTest(channel=channel):
                frame[channel] += 256
                with self.wire() as cost:
                    self.write_frame(frame)
                    self.write_frame(frame)
                self.assertEqual(cost["frames"], 0 if channel in shorted else 1)
                self.assertShows([level * (n not in shorted) for n, level in enumerate(frame)])

    def test_a_write_that_waits_for_its_frame_is_no_reset(self):
        """A diagnosis reads the chain back before the gathered write has gone out."""
        self.boot(dts.led("a", 17))
        self.led("a")["brightness"] = 100
        time.sleep(0.005)
        self.led("a")["brightness"] = 200
        self.assertShows({17: 100})
        with self.wire() as cost:
            self.dev["diagnose"] = 1
        self.assertEqual((cost["read_backs"], cost["commands"]), (1, 0))
        self.assertShows({17: 200})

    def test_the_command_word(self):
        self.chain(sync="")
        self.boot()
        self.assertEqual(self.state("command"), 0x2000 | 0b101011 << 4 | 0b1100)
        self.boot(dts.led("a", 0, "led-max-microamp = <38000>;"), **CLOCKED | {"props": """
            clocks = <&gck>; diodes,no-rext-protection; diodes,pwm-mode; diodes,counter-reset;
            diodes,manual-sync; diodes,zero-data-power-save; diodes,gck-watchdog;
            diodes,short-threshold-microvolt = <4000000>;"""})
        self.assertEqual(self.state("command"), 0x5c00 | 0b111000 << 4 | 0b1011)
        with self.wire() as cost:
            self.light("a", 1234)
        self.assertEqual(cost["counter_resets"], 1)
        self.assertShows([1234])

    def test_bad_descriptions(self):
        for length in 0, 1441:
            self.chain(length, fitted=1)
            self.assertRefused(f"#daisy-chained-devices is {length}, but must be 1 to 1440")
        self.chain(1)
        self.assertRefused("gck-watchdog needs a clock", props="diodes,gck-watchdog;")
        self.assertRefused("max-frequency-hz is 999, but must be 1000 to 25000000",
                           props="diodes,max-frequency-hz = <999>;")
        self.assertRefused("clock is above 16 MHz", **CLOCKED | {"nodes": GCK % 17000000})

    def test_every_detection_for_every_chip(self):
        self.chain(5)
        for reading in 0, 1:
            self.boot(**CLOCKED | {"props": "clocks = <&gck>; diodes,gck-watchdog;"})
            self.inject(f"option detect-keeps-pointer {reading}")
            frame = noise(80)
            self.write_frame(frame)
            self.dev["diagnose"] = 1
            self.assertEqual(self.faults(), set())
            self.assertShows(frame)
            self.assertFalse([change for change in self.history()
                              if change[2] > frame[change[1]] + 1 and change[3] > 100])

        self.inject("open 0 1", "open 79 1", "short 31 1", "ground 32 1", "temperature 160 3",
                    "rext open 1")
        self.dev["diagnose"] = 1
        self.assertEqual(self.dev["faults"],
                         "open short short-to-ground over-temperature-warning rext")
        self.assertEqual((self.dev["open_channels"], self.dev["short_channels"]), ("0,79", "31"))
        self.assertEqual(fault_map(self.open_frame(), 2, 10), [32])
        self.assertEqual((self.chips_with(HEAT), self.chips_with(REXT)), ([3], [1]))

        kernel.Files(EMULATOR.path / "gck")["inject"] = "stop 1"
        time.sleep(SETTLE_S)
        self.dev["diagnose"] = 1
        self.assertEqual(self.chips_with(CLOCK), [0, 1, 2, 3, 4])

    def test_a_fault_of_a_chip_is_on_its_leds_alone(self):
        self.chain(130)
        hot = [0, 63, 64, 129]
        edges = {15: True, 16: False, 1007: False, 1008: True, 1039: True, 1040: False, 2079: True}
        self.boot("".join(dts.led(f"c{n}", n) for n in edges) + dts.led("astride", (2063, 2064)))
        self.inject(*(f"temperature 160 {chip}" for chip in hot), "rext open 128")
        self.dev["diagnose"] = 1
        self.assertEqual({n: self.led(f"c{n}")["fault"] for n in edges},
                         {n: "over-temperature-warning" if edges[n] else "none" for n in edges})
        self.assertEqual(self.led("astride")["fault"], "over-temperature-warning rext")
        maps = {kind: fault_map(self.open_frame(), kind, 260) for kind in range(14)}
        self.assertEqual({kind: channels for kind, channels in maps.items() if channels},
                         {HEAT: [16 * chip + n for chip in hot for n in range(16)],
                          REXT: list(range(2048, 2064))})

    def test_the_wrong_length_is_reported_and_still_safe(self):
        for fitted in 2, 4, 300:
            with self.subTest(fitted=fitted):
                self.chain(3, fitted)
                self.boot(dts.led("a", range(48), "led-max-microamp = <10000>;"))
                self.assertEqual(len(kernel.log.claim(f"found {fitted} chips, but 3 are")), 1)
                self.light("a", 500)
                time.sleep(3)
                self.assertEqual((self.dev["chain_length"], self.faults()),
                                 (str(fitted), {"offline"}))
                self.assertShows([500] * 48)
                self.assertEqual((self.state("commands_differ"), self.state("peak_ua")), (0, 9888))

    def test_a_cut_chain(self):
        self.chain(3)
        self.boot()
        self.write_frame([9] * 48)
        self.inject("cut 1")
        time.sleep(CHECK_S)
        self.assertEqual((self.dev["chain_length"], self.faults()), ("0", {"offline"}))
        with self.assertErrno("EIO"):
            self.dev["diagnose"] = 1
        self.write_frame([7] * 48)
        self.assertShows([7] * 16)
        self.inject("cut -1")
        time.sleep(RECOVERY_S)
        self.assertShows([7] * 48)
        self.assertEqual((self.dev["chain_length"], self.faults()), ("3", set()))
        self.excuse_offline()

    def test_a_longer_chain_that_gets_its_power_late(self):
        self.chain(3, 9)
        self.boot()
        self.write_frame([9] * 48)
        self.inject("vin 0")
        time.sleep(3)
        self.inject("vin 3300")
        time.sleep(RECOVERY_S)
        self.assertEqual((self.dev["chain_length"], self.state("commands_differ")), ("9", 0))
        kernel.log.claim("found 9 chips")
        self.excuse_offline()

    def test_extra_chips_stay_dark_when_the_chain_is_cut_behind_them(self):
        self.chain(2, 5)
        self.boot()
        kernel.log.claim("found 5 chips")
        self.write_frame(self.ramp())
        self.inject("cut 4")
        time.sleep(CHECK_S)
        self.assertEqual(self.dev["chain_length"], "0")
        self.dev["current_microamp"] = 9888
        self.dev["current_microamp"] = 24119
        self.write_frame(self.ramp(1))
        self.assertShows(self.ramp(1))
        self.excuse_offline()

    def test_one_chip_loses_power(self):
        self.chain(20)
        self.boot()
        frame = noise(320)
        self.write_frame(frame)
        self.model["history"] = 0
        self.inject("brownout 17")
        time.sleep(RECOVERY_S)
        self.assertShows(frame)
        self.assertEqual(self.chips_with(RESET), [17])
        self.assertEqual({channel // 16 for _, channel, _, _ in self.history()}, {17})

    def test_a_check_in_a_stream_costs_a_command_and_still_heals(self):
        for readable, words in (True, 20 + 3), (False, 20):
            self.chain(20, readable=readable)
            self.boot()
            self.stream(self.ramp(shift) for shift in range(12))
            self.inject("brownout 7")
            with self.wire() as cost:
                self.stream((self.ramp(shift) for shift in range(20)), 0.1)
            self.assertEqual([cost[key] for key in ("read_backs", "frames", "commands", "clocks")],
                             [0, 20, 2, 20 * 256 * 20 + 2 * 16 * words])
            self.assertShows(self.ramp(19))

    def test_a_stream_finds_a_cut(self):
        self.boot()
        self.inject("cut 1")
        self.stream((self.ramp(shift) for shift in range(12)), 0.1)
        self.assertEqual((self.dev["chain_length"], self.faults()), ("0", {"offline"}))
        self.excuse_offline()

    def test_no_picture_is_taken_for_the_marker(self):
        """A frame leaves OUT0's words in the shift registers."""
        for length, high, low in (2, 0x5ac3, 0xe187), (4, 0xa53c, 0x1e78), (4, 0x5ac3, 0xe187):
            self.chain(length)
            self.boot()
            marked = ([low] + [0] * 15 + [high] + [0] * 15) * (length // 2)
            with self.wire() as cost:
                self.stream((marked[:1] + [n] + marked[2:] for n in range(25)), 0.1)
            self.assertEqual(cost["clocks"], 25 * 256 * length + 2 * 16 * (length + 3))
            self.dev["diagnose"] = 1
            self.assertEqual((self.dev["chain_length"], self.faults()), (str(length), set()))

    def test_either_order_of_read_back(self):
        self.boot()
        self.write_frame(self.ramp())
        for order in 1, 0:
            self.inject(f"option readback-out15-first {order}")
            with self.wire() as cost:
                time.sleep(2 * CHECK_S)
            self.assertEqual((cost["read_backs"], cost["frames"], self.faults()), (2, 0, set()))

    def test_a_level_that_noise_has_changed_is_mended(self):
        self.boot()
        self.write_frame(self.ramp())
        self.inject("poke 21 40000")
        time.sleep(CHECK_S)
        self.assertShows(self.ramp())
        self.assertEqual(self.faults(), set())

    def test_a_reset_to_the_very_command_that_was_written(self):
        self.chain(sync="")
        self.boot(**CLOCKED | {"props": """clocks = <&gck>;
                               diodes,short-threshold-microvolt = <2000000>;"""})
        self.assertEqual(self.state("command"), 0b101011 << 4)
        self.write_frame(self.ramp())
        self.inject("brownout 1")
        time.sleep(RECOVERY_S)
        self.assertShows(self.ramp())
        self.assertEqual(self.chips_with(RESET), [1])

    def test_a_frame_that_waits_for_the_period_is_no_reset(self):
        self.chain(sync="")
        self.boot()
        self.inject("oscillator 750000")
        self.dev["check_interval_ms"] = 10
        with self.wire() as cost:
            self.stream((self.ramp(shift) for shift in range(5)), 0.07)
        self.assertGreater(cost["read_backs"], 10)
        self.assertEqual((cost["frames"], self.faults()), (5, set()))
        self.assertShows(self.ramp(4))

    def test_a_frame_that_waits_for_a_stopped_clock_is_no_reset(self):
        self.chain(sync="")
        self.boot(**CLOCKED)
        clock = kernel.Files(EMULATOR.path / "gck")
        clock["inject"] = "stop 1"
        self.write_frame(self.ramp())
        time.sleep(RECOVERY_S)
        clock["inject"] = "stop 0"
        time.sleep(PERIOD_S)
        self.assertShows(self.ramp())
        self.assertEqual(self.faults(), set())

    def test_the_current_falls_before_the_levels_change_and_rises_after(self):
        """The second of two quick writes waits for a flush, which the new current starts."""
        for sync in self.chip.sync, "":
            self.chain(sync=sync)
            self.boot(dts.led("a", 0) + dts.led("b", 1))
            self.light("a", 1000)
            self.model["history"] = 0
            for n, (level, ua) in enumerate([(60000, 9888), (1000, 24119)] * 3):
                self.led("b")["brightness"] = 1 + n
                time.sleep(0.002)
                self.led("a")["brightness"] = level
                self.dev["current_microamp"] = ua
                time.sleep(SETTLE_S)
            self.assertEqual([(round(level), ua) for _, _, level, ua in self.history(0)],
                             [(1000, 9888), (60000, 9888), (1000, 9888), (1000, 24119)] * 3)

    def test_the_current_does_not_rise_under_a_frame_that_waits(self):
        self.chain(sync="")
        self.boot()
        for _ in range(3):
            self.dev["current_microamp"] = 9888
            self.stream([[60000]], SETTLE_S)
            self.write_frame([1000])
            self.dev["current_microamp"] = 24119
            self.assertShows([1000])
        self.assertNotIn((60000, 24119), [(round(level), ua) for *_, level, ua in self.history(0)])

    def test_no_clock_is_faster_than_the_board_allows(self):
        for hz in 500000, 20000:
            self.chain(hz=hz)
            self.boot(props=f"diodes,max-frequency-hz = <{hz}>;" * (self.chip.bus != "spi"))
            self.write_frame(self.ramp())
            time.sleep(CHECK_S)
            self.dev["diagnose"] = 1
            self.assertShows(self.ramp())
            self.write_frame([0] * 32)
            time.sleep(3)
            self.assertResting()
            period_ns = self.model.table("stats")["min_period_ns"]
            self.assertTrue(1e9 / hz <= period_ns <= 2.1e9 / hz, period_ns)

    def test_checks_of_a_slow_chain_take_a_twentieth_of_the_time(self):
        """A read-back of 4 chips is 1,088 clocks."""
        self.chain(4, hz=10000)
        self.boot(props="diodes,max-frequency-hz = <10000>;" * (self.chip.bus != "spi"))
        time.sleep(1)
        self.assertEqual(self.dev["check_interval_ms"], "2176")

    def test_a_reset_at_any_clock_never_lights_at_the_power_on_gain(self):
        self.boot(dts.led("a", range(32), "led-max-microamp = <10000>;"), **CLOCKED)
        for clock in [*range(1, 525, 17), *range(525, 580)]:
            self.inject(f"brownout-at {clock} {clock % 2}")
            self.light("a", 0xffff - clock)
            time.sleep(RECOVERY_S)
            self.assertShows([0xffff - clock] * 32)
        self.assertEqual(self.state("peak_ua"), 9888)

    def test_after_a_reboot_at_a_bad_moment(self):
        self.boot(dts.led("a", 3, 'default-state = "on"; led-max-microamp = <10000>;'))
        for moment in "frame", "read-back", "detection", "sleep":
            with self.subTest(moment):
                self.unbind()
                self.inject(f"interrupt {moment}", "clear-peak")
                self.bind()
                self.assertShows({3: 65535})
                self.assertEqual((self.faults(), self.state("peak_ua")), (set(), 9888))

    def rebind_unseen(self, *commands):
        """As in a reboot, the chain must not see the unbind: ground LAT."""
        kernel.rig["shutdown"] = f"{self.chip.bus} {self.dev.path.name}"
        self.gpio["inject"] = "hold-low 10 1"
        self.unbind()
        self.gpio["inject"] = "hold-low 10 0"
        self.inject(*commands)
        self.model["history"] = 0
        self.bind()

    def test_on_leaves_no_gap_in_what_is_lit(self):
        for readable in True, False:
            self.chip = type(self.chip)(readable=readable)
            self.boot(dts.led("a", 15, 'default-state = "on"; retain-state-shutdown;'))
            self.rebind_unseen()
            self.assertShows({15: 65535})
            self.assertEqual([change for change in self.history() if not change[2]], [])

    def test_keep(self):
        keep = 'default-state = "keep"; retain-state-shutdown;'
        self.boot(dts.led("a", 15, keep) + dts.led("b", 16, keep) + dts.led("c", 17))
        self.write_frame([1000, 2000, 3000], 15)
        self.rebind_unseen()
        self.assertEqual(self.history(), [])
        self.assertShows({15: 1000, 16: 2000})
        self.assertEqual(self.led("b")["brightness"], "2000")

    def test_keep_takes_the_boot_loaders_current_up_to_the_limit(self):
        """Gain 20h is 12.19 mA."""
        for limit, described, ua in (("", True, 12194), ("", False, 12194),
                                     ("led-max-microamp = <10000>;", True, 9888)):
            self.boot(dts.led("a", 3, f'default-state = "keep"; retain-state-shutdown; {limit}'),
                      described=described)
            self.light("a", 1)
            self.rebind_unseen(f"poke command {0x2000 | 0x20 << 4}", "poke 3 1000")
            self.assertShows({3: 1000})
            self.assertEqual([change[3] for change in self.history()], [ua] if limit else [])
            self.assertEqual(self.currents(), {ua})

    def test_keep_in_either_order_of_read_back(self):
        keep = 'default-state = "keep"; retain-state-shutdown;'
        for order, channels in (0, (3, 12, 17, 30)), (1, (3, 17)), (1, (3, 12, 17, 30)):
            with self.subTest(order=order, channels=channels):
                self.chain(sync="")
                self.boot("".join(dts.led(f"c{n}", n, keep) for n in channels))
                self.inject(f"option readback-out15-first {order}")
                self.light("c3", 1000)
                self.light("c17", 2000)
                self.rebind_unseen()
                time.sleep(CHECK_S)
                self.assertShows({3: 1000, 17: 2000})
                self.assertEqual((self.led("c3")["brightness"], self.faults()), ("1000", set()))
                # Only where the mirrored outputs have LEDs too can the guess be wrong.
                times = [when for when, *_ in self.history()]
                if order and 12 in channels:
                    self.assertLess(times[-1] - times[0], 0.002)
                else:
                    self.assertEqual(times, [])

    def test_the_last_frame_shows_before_shutdown_goes_on(self):
        """After that, the host may stop GCK, and a frame that waits would never show."""
        self.chain(sync="")
        for props, left in ("retain-state-shutdown;", {0: 100}), ("", {}):
            with self.subTest(props):
                self.boot(dts.led("a", 0, props) + dts.led("b", 1),
                          **CLOCKED | {"nodes": GCK % 500000})
                self.stream([[100, 200]], 0.2)
                kernel.rig["shutdown"] = f"{self.chip.bus} {self.dev.path.name}"
                self.assertShows(left)
                self.assertEqual(self.state("frame_waiting"), 0)

    def test_the_clock_stops_in_sleep(self):
        self.boot(dts.led("a", 0), **CLOCKED)
        clock = kernel.Files(EMULATOR.path / "gck")
        time.sleep(3)
        self.assertEqual((self.state("mode"), clock.table("state")["enabled"]), ("sleep", 0))
        self.light("a", 5)
        self.assertShows([5])

    def test_write_only(self):
        self.chain(2, readable=False)
        self.boot(dts.led("a", range(32)))
        self.light("a", 100)
        self.model["history"] = 0
        time.sleep(5)
        self.assertEqual(self.history(), [])
        self.assertNotIn("chain_length", self.dev)
        with self.assertErrno("ENOTSUP", "EOPNOTSUPP"):
            self.dev["diagnose"] = 1
        self.inject("brownout")
        time.sleep(RECOVERY_S)
        self.assertShows([100] * 32)
        self.assertEqual(self.faults(), set())


class Gpio(ChainTest):
    chip = chips.Al58263Gpio()

    def test_two_calls_a_bit_and_it_yields(self):
        for length in 1, 100:
            self.chain(length)
            self.boot()
            self.gpio["stats"] = 0
            self.write_frame(noise(16 * length))
            stats = self.gpio.table("stats")
            self.assertEqual(stats["calls"], 2 * 256 * length + 1)
        # Only PREEMPT_NONE shows who yields, and from 7.0 on UML does not offer it.
        if kernel.VERSION < (7, 0):
            self.assertLess(stats["longest_run_ns"], 256 * length * 67 / 100)

    def test_a_sleeping_controller(self):
        self.chain(2, gpio="slow")
        self.boot(nodes="""slow: slow { compatible = "ledarray,emu-gpio"; gpio-controller;
            #gpio-cells = <2>; ledarray,can-sleep; ledarray,call-us = <10>; };""")
        self.write_frame(self.ramp())
        self.assertShows(self.ramp())


class Spi(ChainTest):
    chip = chips.Al58263Spi()

    def test_the_longest_chain(self):
        self.chain(1440)
        self.boot(bus="ledarray,max-transfer-size = <1000>;")
        frame = noise(23040)
        with self.wire() as cost:
            self.write_frame(frame)
        self.assertEqual((cost["clocks"], cost["spi_clocks"]), (368640, 368632))
        self.assertShows(frame)

        self.inject(*(f"open {channel} 1" for channel in range(0, 23040, 10)))
        self.dev["diagnose"] = 1
        self.assertRegex(self.dev["open_channels"], r"^0,10,20,.*\d0,\.\.\.$")
        self.assertEqual(fault_map(self.open_frame(), 0, 2880), list(range(0, 23040, 10)))

    def test_any_transfer_of_a_frame_may_fail(self):
        self.boot()
        for transfer in range(1, 17):
            self.bus["inject"] = f"fail-late {transfer}"
            with self.assertErrno("EIO"):
                self.write_frame(self.ramp(transfer))
            time.sleep(RECOVERY_S)
            self.assertShows(self.ramp(transfer))
            self.assertEqual(self.faults(), set())
        self.assertLess(max(level for _, _, level, _ in self.history()), 251)
        self.excuse_offline()

    def test_pins_that_a_request_takes_from_the_controller(self):
        for strict, state in ("ledarray,strict;", ""), ("", ""), ("", "&as_gpio"):
            with self.subTest(strict=strict, state=state):
                self.chain(pins=strict + SPI_PINS, gpio_state=state)
                self.boot()
                with self.wire() as cost:
                    self.write_frame(self.ramp())
                self.assertEqual((cost["clocks"], cost["spi_clocks"]), (512, 504))
                self.inject("open 17 1")
                self.dev["diagnose"] = 1
                self.assertEqual(self.dev["open_channels"], "17")
                self.inject("open 17 0", "brownout")
                kernel.suspend()
                time.sleep(RECOVERY_S)
                self.assertShows(self.ramp())
                self.unbind()
                self.assertResting()
                self.bind()
                self.write_frame(self.ramp(1))
                self.assertShows(self.ramp(1))

    def test_strict_pins_need_an_empty_state(self):
        self.chain(pins="ledarray,strict;" + SPI_PINS)
        self.assertRefused("dck-gpios; on strict pinmux, leave the gpio state empty")
        kernel.log.claim("already requested by|pin-[0-9]")

    def test_it_has_one_lane(self):
        nodes = self.chip.board("", "", "ledarray,rext-ohms = <560>;", "")
        self.apply(nodes.replace("<&gpio 9 0>", "<&gpio 9 0>, <&gpio 12 0>"))
        self.assertEqual(len(kernel.log.claim("di-gpios has 2 lanes, but SPI has only 1")), 1)
        self.dev = kernel.Files(self.chip.device())
        self.write_frame(self.ramp())
        self.assertShows(self.ramp())

    def test_it_needs_both_pin_states(self):
        nodes = self.chip.board("", "", "ledarray,rext-ohms = <560>;", "")
        self.apply(nodes.replace('"default", "gpio"', '"default", "other"'))
        self.assertEqual(len(kernel.log.claim("needs the pinctrl states default and gpio")), 1)
        kernel.log.claim("failed with error -22")
