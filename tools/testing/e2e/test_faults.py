# SPDX-License-Identifier: GPL-2.0-only
"""Finding and reporting faults, on every chip."""

import re
import select
import socket
import time

import chips
import dts
import kernel
from board import CHECK_S, RECOVERY_S, BoardTest, needs, on_chips

NETLINK_KOBJECT_UEVENT = 15


@on_chips([kind for kind in chips.ALL if "diagnose" in kind.features])
class Faults(BoardTest):
    def test_a_healthy_board(self):
        self.boot(dts.rgb(2))
        self.light("rgb0", 100)
        self.dev["diagnose"] = 1
        time.sleep(5)
        self.assertEqual([self.dev["faults"], self.led("rgb0")["fault"], self.dev["open_channels"],
                          self.dev["short_channels"]], ["none", "none", "", ""])

    def test_diagnose_tests_dark_leds_and_puts_all_back(self):
        self.boot(dts.rgb(4))
        self.light("rgb0", 100)
        before = self.model["outputs"]
        self.inject("open 3 1", "open 7 1", "open 8 1", "open 9 1", "short 11 1")
        self.dev["diagnose"] = 1
        self.assertEqual(self.model["outputs"], before)
        self.assertEqual(self.dev["faults"], "open short")
        self.assertEqual(self.dev["open_channels"], "3,7-9")
        self.assertEqual(self.dev["short_channels"], "11")
        self.assertEqual([self.led(f"rgb{n}")["fault"] for n in range(4)],
                         ["none", "open", "open", "open short"])

    @needs("standby")
    def test_diagnose_in_standby(self):
        self.boot(dts.rgb(1))
        time.sleep(3)
        self.inject("open 1 1")
        self.dev["diagnose"] = 1
        self.assertEqual(self.dev["open_channels"], "1")
        self.assertResting()

    def test_faults_stay_until_diagnose(self):
        self.boot(dts.rgb(1))
        self.light("rgb0", 100)
        self.inject("open 0 1")
        self.dev["diagnose"] = 1
        self.inject("open 0 0")
        time.sleep(5)
        self.assertEqual(self.faults(), {"open"})
        self.dev["diagnose"] = 1
        self.assertEqual(self.faults(), set())
        self.assertShows([100] * 3)

    @needs("current")
    def test_a_shorted_channel_is_off_until_diagnose(self):
        self.boot(dts.strip("strip", (0, 1, 2)))
        self.light("strip", 100)
        self.inject("short 4 1")
        self.dev["diagnose"] = 1
        self.inject("short 4 0")
        self.light("strip", 90)
        self.assertShows([90] * 4 + [0] + [90] * 4)
        self.write_frame([80] * 9)
        self.assertShows([80] * 4 + [0] + [80] * 4)
        self.dev["diagnose"] = 1
        self.assertShows([80] * 9)

    @needs("current")
    def test_switching_off_is_logged_once(self):
        self.boot(dts.rgb(3))
        for shorts, lines in ((4, 5, 7), ["4 and 2 more"]), ((), []), ((2,), ["2"]):
            self.inject(*(f"short {channel} 1" for channel in shorts))
            self.dev["diagnose"] = 1
            self.light("rgb1", 100)
            time.sleep(5)
            self.assertEqual([re.search("channel (.*) switched off: .* short", line)[1]
                              for line in kernel.log.claim("switched off")], lines)

    def test_channels_that_no_node_names_have_no_faults(self):
        self.boot(dts.led("a", 0))
        self.light("a", 100)
        self.inject("open 1 1", "short 2 1")
        self.dev["diagnose"] = 1
        time.sleep(CHECK_S)
        self.assertEqual(self.faults(), set())
        self.assertEqual([change for change in self.history(1) + self.history(2)
                          if change[3] > self.chip.detection_ua], [])

    @needs("monitor")
    def test_faults_are_noticed_unasked(self):
        self.boot(dts.rgb(2))
        self.light("rgb0", 100)
        self.inject("open 0 1")
        time.sleep(CHECK_S)
        self.assertEqual(self.dev["open_channels"], "0")
        self.inject("short 2 1")
        time.sleep(CHECK_S)
        self.assertEqual(self.dev["short_channels"], "2")
        self.inject("short 2 0")
        self.assertShows({1: 100, 2: 0 if "current" in self.chip.features else 100})

    def test_poll_and_uevent_on_each_change_only(self):
        self.boot(dts.rgb(1))
        events = socket.socket(socket.AF_NETLINK, socket.SOCK_DGRAM, NETLINK_KOBJECT_UEVENT)
        self.addCleanup(events.close)
        events.bind((0, 1))

        def told(*commands):
            with open(self.dev.path / "faults") as file:
                file.read()
                self.inject(*commands)
                self.dev["diagnose"] = 1
                woken = bool(select.select([], [], [file], CHECK_S)[2])
            said = []
            while select.select([events], [], [], 0)[0]:
                fields = events.recv(4096).decode().split("\0")
                said += [text for text in fields if text.startswith("FAULTS=")
                         and "ACTION=change" in fields]
            return woken, said

        self.assertEqual(told("open 0 1"), (True, ["FAULTS=open"]))
        self.assertEqual(told(), (False, []))
        self.assertEqual(told("open 1 1"), (True, ["FAULTS=open"]))
        self.assertEqual(told("open 0 0", "open 1 0"), (True, ["FAULTS=none"]))

    def test_diagnose_takes_only_1(self):
        self.boot(dts.rgb(1))
        for text in "0", "2", "yes", "\n", "11":
            with self.subTest(text), self.assertErrno("EINVAL"):
                self.dev["diagnose"] = text
        self.assertEqual(self.history(), [])

    @needs("bus-errors")
    def test_a_diagnosis_cut_short_anywhere_forgets_nothing(self):
        self.boot(dts.rgb(2))
        self.light("rgb0", 100)
        self.inject("open 4 1")
        self.dev["diagnose"] = 1
        with self.wire() as cost:
            self.dev["diagnose"] = 1
        for transfer in range(1, cost["transfers"] + 1):
            with self.subTest(transfer=transfer):
                self.bus["inject"] = f"fail {transfer}"
                with self.assertRaises(OSError):
                    self.dev["diagnose"] = 1
                time.sleep(RECOVERY_S)
                self.assertEqual(self.faults(), {"open"})
                self.assertShows([100] * 3)
                if "monitor" in self.chip.features:
                    self.inject("open 0 1")
                    time.sleep(CHECK_S)
                    self.assertEqual(self.dev["open_channels"], "0,4")
                    self.inject("open 0 0")
                    self.dev["diagnose"] = 1
        # The test's full duty never met the working current.
        self.assertLess(max(int(ua) * int(duty) for _, _, ua, duty in self.model.rows("history")),
                        self.full_ua * 1e6 * 101 / 255)
        self.excuse_offline()


@on_chips([chips.Al5887I2c, chips.Aw21036, chips.Al58263Gpio, chips.Example])
class CheckInterval(BoardTest):
    def setUp(self):
        super().setUp()
        self.boot(dts.rgb(1))
        self.light("rgb0", 100)

    def transfers_in(self, seconds):
        with self.wire() as cost:
            time.sleep(seconds)
        return cost["transfers"]

    def test_a_new_value_counts_at_once(self):
        self.assertEqual(self.dev["check_interval_ms"], "1000")
        one = self.transfers_in(CHECK_S)
        self.assertGreater(one, 0)
        self.dev["check_interval_ms"] = 60000
        self.assertEqual(self.transfers_in(59), 0)
        self.dev["check_interval_ms"] = 200
        self.assertEqual(self.transfers_in(0.7), 3 * one)
        self.dev["check_interval_ms"] = 0
        self.light("rgb0", 90)
        self.assertEqual(self.transfers_in(100), 0)
        self.dev["check_interval_ms"] = 1000
        self.assertEqual(self.transfers_in(CHECK_S), one)

    def test_bad_writes_change_nothing(self):
        for text in -1, 86400001, 1 << 32, "\n", "1 s", "0x10", "1.5":
            with self.subTest(text=text), self.assertErrno("EINVAL"):
                self.dev["check_interval_ms"] = text
        self.assertEqual(self.dev["check_interval_ms"], "1000")
        self.assertGreater(self.transfers_in(CHECK_S), 0)

    @needs("bus-errors")
    def test_0_does_not_stop_recovery(self):
        self.bus["inject"] = "dead 1"
        self.light("rgb0", 50)
        self.dev["check_interval_ms"] = 0
        time.sleep(5)
        self.assertEqual(self.faults(), {"offline"})
        self.bus["inject"] = "dead 0"
        time.sleep(RECOVERY_S)
        self.assertShows([50] * 3)
        self.assertEqual(self.transfers_in(10), 0)
        self.excuse_offline()

    @needs("thermal")
    def test_0_does_not_stop_the_wait_for_a_hot_chip(self):
        self.inject(f"temperature {self.chip.hot}")
        time.sleep(CHECK_S)
        self.dev["check_interval_ms"] = 0
        time.sleep(5)
        self.assertShows({})
        self.inject("temperature 25")
        time.sleep(RECOVERY_S)
        self.assertShows([100] * 3)


class CheckIntervalOnCan(BoardTest):
    chip = chips.Asl5115s({0: "asl5115s", 1: "asl5115s"})

    def test_0_stops_neither_the_refresh_nor_the_return_of_one_chip(self):
        self.boot()
        self.write_frame(self.ramp())
        self.inject("mute 1 1")
        time.sleep(RECOVERY_S)
        self.dev["check_interval_ms"] = 0
        time.sleep(5)
        self.assertIn("offline", self.faults())
        self.write_frame(self.ramp(1))
        self.inject("mute 0 1")
        time.sleep(RECOVERY_S)
        self.assertShows(self.ramp(1))
        time.sleep(RECOVERY_S)
        with self.wire():
            time.sleep(10)
        self.assertEqual(self.history(), [])
        self.assertNotIn("offline", self.faults())
        self.excuse_offline()
