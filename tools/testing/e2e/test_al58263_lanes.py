# SPDX-License-Identifier: GPL-2.0-only
"""AL58263 lanes: several chains on one DCK and LAT."""

import time

import dts
import kernel
import test_al58263
from board import CHECK_S, RECOVERY_S
from lanes import Al58263Lanes, LanesBoard
from seeds import noise
from test_al58263 import HEAT, RESET

OFFLINE = 9


class Lanes(LanesBoard, test_al58263.ChainTest):
    chip = Al58263Lanes(3)

    def lit(self, *args, **kwargs):
        self.chain(*args, **kwargs)
        self.boot()
        frame = noise(self.chip.channels)
        self.write_frame(frame)
        return frame

    def test_a_frame_takes_one_lanes_clocks_and_two_calls_for_each(self):
        for lanes, length in (2, 1), (8, 18), (16, 3):
            self.lit(lanes, length)
            frame = noise(self.chip.channels, seed=1)
            self.gpio["stats"] = 0
            with self.wire() as cost:
                self.write_frame(frame)
            self.assertShows(frame)
            self.assertEqual((cost["clocks"], self.gpio.table("stats")["calls"]),
                             (256 * length, 2 * 256 * length + 1))
            with self.wire() as cost:
                time.sleep(CHECK_S)
            self.assertEqual((cost["read_backs"], cost["frames"], self.faults()), (1, 0, set()))

    def test_lanes_on_two_controllers(self):
        frame = self.lit(3, di=["wide 1", "gpio 1", "wide 2"], do=["gpio 3", "wide 3", "gpio 4"])
        self.assertShows(frame)
        self.lane(1)["inject"] = "open 17 1"
        self.dev["diagnose"] = 1
        self.assertEqual((self.faults(), self.dev["open_channels"]), ({"open"}, "49"))

    def test_each_lane_is_diagnosed(self):
        frame = self.lit(16, 18)
        for lane, command in ((0, "open 0 1"), (7, "short 31 1"), (15, "open 287 1"),
                              (9, "temperature 160 17")):
            self.lane(lane)["inject"] = command
        self.dev["diagnose"] = 1
        self.assertEqual((self.dev["open_channels"], self.dev["short_channels"],
                          self.chips_with(HEAT)), ("0,4607", "2047", [179]))
        self.assertEqual(len(kernel.log.claim("channel 2047 switched off")), 1)
        self.assertEqual(self.lane_levels(7)[31], 0)
        for lane, command in (0, "open 0 0"), (7, "short 31 0"), (15, "open 287 0"):
            self.lane(lane)["inject"] = command
        time.sleep(RECOVERY_S)
        self.assertShows(frame)

    def test_each_lane_is_read_back(self):
        frame = self.lit(3, 7)
        self.lane(2)["inject"] = "brownout 1"
        self.lane(1)["inject"] = "brownout 6"
        self.model["history"] = 0
        time.sleep(RECOVERY_S)
        self.assertShows(frame)
        self.assertEqual((self.chips_with(RESET), self.history()), ([13, 15], []))

    def test_a_cut_lane_leaves_the_others_alone(self):
        frame = self.lit(3)
        self.model["history"] = 0
        self.lane(1)["inject"] = "cut 1"
        time.sleep(CHECK_S)
        self.assertEqual((self.dev["chain_length"], self.chips_with(OFFLINE)), ("2 0 2", [2, 3]))
        kernel.log.claim("lane 1: nothing comes back")
        self.lane(2)["inject"] = "brownout 0"
        time.sleep(CHECK_S)
        self.assertEqual((self.chips_with(RESET), self.history()), ([4], []))

        self.lane(2)["inject"] = "open 0 1"
        with self.assertErrno("EIO"):
            self.dev["diagnose"] = 1
        self.assertEqual(self.dev["open_channels"], "64")
        self.lane(2)["inject"] = "open 0 0"
        self.lane(1)["inject"] = "cut -1"
        time.sleep(RECOVERY_S)
        self.assertShows(frame)
        self.assertSteady(frame)
        self.assertEqual((self.dev["chain_length"], self.chips_with(OFFLINE)), ("2 2 2", []))
        self.excuse_offline()

    def test_a_cut_lane_does_not_hold_up_a_slow_sign(self):
        """Looking for up to 2,048 chips takes 32,800 clocks, which is over 0.6 s here."""
        self.chain(2)
        self.boot(props="diodes,max-frequency-hz = <50000>;")
        self.write_frame(self.ramp())
        self.lane(1)["inject"] = "cut 1"
        time.sleep(3)
        self.assertEqual(self.dev["chain_length"], "2 0")
        with self.wire() as cost:
            time.sleep(4)
        self.assertLess(cost["clocks"], 8000)
        self.lane(1)["inject"] = "cut -1"
        time.sleep(3)
        self.assertEqual(self.dev["chain_length"], "2 2")
        self.assertShows(self.ramp())
        self.excuse_offline()

    def test_a_lane_that_is_too_long_is_dark_past_its_end(self):
        frame = self.lit(2, fitted={1: 5})
        self.assertEqual(len(kernel.log.claim("lane 1: found 5 chips, but 2 are")), 1)
        self.assertShows(frame)
        self.assertEqual((self.dev["chain_length"], self.lane_levels(1)[32:]), ("2 5", [0] * 48))

    def test_without_do(self):
        frame = self.lit(4, do=[])
        self.lane(3)["inject"] = "brownout"
        time.sleep(RECOVERY_S)
        self.assertShows(frame)
        self.write_frame([0] * 128)
        time.sleep(3)
        self.assertEqual({self.lane(n).table("state")["mode"] for n in range(4)}, {"sleep"})

    def test_keep(self):
        self.chain(3)
        self.boot(dts.led("a", 70, 'default-state = "keep";'))
        self.unbind()
        self.lane(2)["inject"] = "poke 6 1234"
        self.bind()
        self.assertShows({70: 1234})

    def test_gpios_that_do_not_pair_up_are_ignored_with_a_warning(self):
        seventeen = Al58263Lanes(1, di=Al58263Lanes(17).di, do=[])
        for warning, chip, lanes, readable in (
            ("di-gpios has 17 lanes, but the most is 16", seventeen, 16, False),
            ("each of di-gpios; ignoring it", Al58263Lanes(1, di=["wide 1", "wide 2"]), 2, False),
            ("each of di-gpios; ignoring the rest",
             Al58263Lanes(1, do=["wide 1", "wide 2"]), 1, True),
        ):
            with self.subTest(warning):
                self.chip = chip
                self.boot()
                self.assertEqual(len(kernel.log.claim(warning)), 1)
                frame = noise(32 * lanes)
                self.write_frame(frame)
                self.assertShows(frame[:32])
                self.assertEqual("chain_length" in self.dev, readable)

    def test_too_many_chips_in_all(self):
        self.chip = Al58263Lanes(2, 721)
        self.assertRefused("2 lanes of 721 chips are more than 1440")
