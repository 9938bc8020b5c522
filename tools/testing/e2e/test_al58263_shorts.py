# SPDX-License-Identifier: GPL-2.0-only
"""AL58263 detections: no good LED is left dark, and the picture stays as it is."""

import threading
import time

import chips
import dts
import kernel
import test_al58263
from board import RECOVERY_S, SETTLE_S, on_chips
from seeds import noise
from test_al58263 import CLOCKED, PERIOD_S


def supplies(millivolts):
    """VDD is described too, and must not be mistaken for the LEDs' supply."""
    return {"props": "vdd-supply = <&vdd>; vled-supply = <&vled>;",
            "model": f"ledarray,vled-microvolt = <{millivolts}000>;",
            "root": "".join(f"""{name}: {name} {{ compatible = "regulator-fixed";
                regulator-name = "{name}"; regulator-min-microvolt = <{mv}000>;
                regulator-max-microvolt = <{mv}000>; }};"""
                            for name, mv in (("vdd", 3000), ("vled", millivolts)))}


@on_chips(chips.AL58263)
class Detections(test_al58263.ChainTest):
    def diagnose_lit(self, *commands, **board):
        self.boot(**board)
        self.inject(*commands)
        self.write_frame(self.ramp())
        self.dev["diagnose"] = 1

    def assertOff(self, *channels):
        self.assertShows([level * (n not in channels) for n, level in enumerate(self.ramp())])
        self.assertEqual(self.dev["short_channels"], ",".join(map(str, channels)))

    def test_a_red_led_on_5_volts_is_good(self):
        """It leaves 3.4 V on its output."""
        self.diagnose_lit("vf 3 2000", "short 4 1")
        self.assertOff(4)
        self.assertEqual(len(kernel.log.claim("channel 4 .* set diodes,no-short-detection")), 1)

    def test_the_opt_out(self):
        self.diagnose_lit("vled 12000", "short 4 1", props="diodes,no-short-detection;")
        self.assertOff()
        self.inject("open 5 1")
        self.dev["diagnose"] = 1
        self.assertEqual(self.faults(), {"open"})

    def test_a_short_is_found_on_a_supply_below_the_highest_threshold(self):
        self.diagnose_lit(*(f"vf {n} 1800" for n in range(32)), "short 4 1", **supplies(3300))
        self.assertOff(4)

    def test_a_high_supply_needs_the_boards_own_threshold(self):
        """Strings of 4 V leave 8.8 V on their outputs, and strings of 11 V leave 3.2."""
        board = supplies(12000)
        self.diagnose_lit(**board)
        self.assertOff()
        board["props"] += "diodes,short-threshold-microvolt = <4000000>;"
        self.diagnose_lit(*(f"vf {n} 11000" for n in range(32)), "short 4 1", **board)
        self.assertOff(4)

    def test_a_spike_is_no_short(self):
        self.diagnose_lit()
        for during, after in ("vled 9000", "vled 5000"), ("short 4 1", "short 4 0"):
            self.inject(during)
            end = threading.Timer(0.01, self.inject, [after])
            end.start()
            self.dev["diagnose"] = 1
            end.join()
            self.assertOff()

    def test_a_reset_in_a_diagnosis_makes_no_short(self):
        """It brings back the threshold of 2 V."""
        self.diagnose_lit("vf 3 2000", "vf 19 2000")
        with self.wire() as cost:
            self.dev["diagnose"] = 1
        for clock in range(cost["clocks"] - 1100, cost["clocks"] - 500, 37):
            self.inject(f"brownout-at {clock} 1")
            self.dev["diagnose"] = 1
            self.assertEqual(self.dev["short_channels"], "", clock)

    def test_a_channel_comes_back_when_it_is_good_and_not_before(self):
        self.diagnose_lit("short 4 1", "short 20 1")
        self.dev["check_interval_ms"] = 0
        self.model["history"] = 0
        time.sleep(3)
        self.assertSteady([level * (n not in (4, 20)) for n, level in enumerate(self.ramp())])
        self.inject("vled 0")
        time.sleep(RECOVERY_S)
        self.inject("vled 5000")
        self.assertOff(4, 20)
        self.inject("short 20 0")
        time.sleep(RECOVERY_S)
        self.assertOff(4)
        self.inject("short 4 0")
        time.sleep(RECOVERY_S)
        self.assertOff()
        with self.wire() as cost:
            time.sleep(5)
        self.assertEqual((cost["detections"], self.faults()), (0, set()))

    def test_a_dip_of_the_supply_clears_no_short(self):
        """On 4 V, a shorted LED leaves its output below the threshold."""
        self.diagnose_lit("short 4 1")
        with self.wire() as cost:
            for _ in range(200):
                self.inject("vled 4000")
                time.sleep(0.012)
                self.inject("vled 5000")
                time.sleep(0.041)
        self.assertOff(4)
        # There is a retry a second, and one that meets a dip tests again.
        self.assertGreater(cost["detections"], 11)

    def test_the_only_lit_channel_comes_back_from_standby(self):
        self.boot(dts.led("a", 4))
        self.inject("short 4 1")
        self.dev["diagnose"] = 1
        time.sleep(3)
        with self.wire() as cost:
            time.sleep(5)
        self.assertEqual(cost["clocks"], 0)
        self.light("a", 100)
        time.sleep(5)
        self.assertShows({})
        self.inject("short 4 0")
        time.sleep(RECOVERY_S)
        self.assertShows({4: 100})

    def test_a_stream_tries_a_channel_in_its_own_frames(self):
        self.diagnose_lit("short 4 1")
        self.stream(self.ramp(shift) for shift in range(40))
        with self.wire() as cost:
            self.stream((self.ramp(shift) for shift in range(20)), 0.1)
        self.assertEqual((cost["frames"], cost["detections"]), (20, 2))
        self.inject("short 4 0")
        self.stream((self.ramp(shift) for shift in range(15, -1, -1)), 0.1)
        self.assertOff()

    def test_a_diagnosis_leaves_the_picture_alone(self):
        limited = dts.led("a", range(32), "led-max-microamp = <10000>;")
        for sync, board in (self.chip.sync, {}), ("", {}), (self.chip.sync, CLOCKED):
            self.chain(sync=sync)
            self.boot(limited, **board)
            for reading in 0, 1:
                with self.subTest(sync=sync, mode=int(bool(board)), reading=reading):
                    frame = noise(32, seed=reading)
                    self.inject(f"option detect-keeps-pointer {reading}")
                    self.stream([frame], PERIOD_S)
                    with self.wire() as cost:
                        self.dev["diagnose"] = 1
                        time.sleep(SETTLE_S)
                    self.assertEqual((cost["detections"], self.faults()), (5, set()))
                    self.assertSteady(frame)
