# SPDX-License-Identifier: GPL-2.0-only
"""The ASL5xxx's safety rules, in the cases that are most likely to break them."""

import itertools
import subprocess
import time

import chips
import dts
import kernel
import seeds
from board import CHECK_S, EMULATOR, RECOVERY_S, SETTLE_S
from test_asl5xxx import LampTest, ip
from test_lamp_walk import RulesTest

DIRECT, SMART = "asl5115s", "asl5015s"


class Faults(RulesTest):
    def judge(self):
        time.sleep(RECOVERY_S + 0.1)
        self.rules.judge()

    def test_the_checker_sees_a_stranger_at_work(self):
        for rule, frames, wait_s in ((1, ("15540100#0100000000000000", "15540080#0100"), 0),
                                     (4, ("155400A0#0100",), 5)):
            self.watch({0: DIRECT})
            self.show([7])
            time.sleep(5)
            for frame in frames:
                self.bus["inject"] = f"frame {frame}"
            time.sleep(0.1 + wait_s)
            with self.assertRaisesRegex(AssertionError, f"rule {rule}: .* channel 0"):
                self.rules.judge()

    def test_a_silent_chip_is_not_lit_by_its_neighbours(self):
        for kind, cause, mend in (("mute", "mute 1 2", None), ("pok", "pok 0 2", None),
                                  ("undervoltage", "undervoltage 1 2", "undervoltage 0 2")):
            with self.subTest(kind):
                self.watch(dict.fromkeys(range(3), DIRECT))
                self.show([4095] * 36)
                self.show([0] * 36)
                self.rules.trouble(kind, True, 2)
                self.inject(cause)
                time.sleep(5)
                if mend:
                    self.inject(mend)
                    time.sleep(0.03)
                self.model["history"] = self.model["modes"] = 0
                self.show([1] + [0] * 11 + [1] + [0] * 23)
                time.sleep(5)
                self.assertEqual({channel for _, channel, _, _ in self.history()}, {0, 12})

    def test_a_mute_chip_is_driven(self):
        for parts in {0: DIRECT}, {0: SMART}, {0: DIRECT, 1: DIRECT}:
            self.watch(parts)
            self.show([255])
            self.rules.trouble("mute", True, 0)
            self.inject("mute 1 0")
            for level in 0, 77:
                time.sleep(RECOVERY_S)
                self.show([level])
                self.judge()
            self.inject("brownout 0")
            time.sleep(RECOVERY_S)
            self.assertEqual((self.child(0)["faults"], self.limp_entries()), ("offline", 0))
            self.assertGreater(self.levels()[0], 76)

    def test_blind_updates_do_not_drown_the_first_answers(self):
        self.watch(dict.fromkeys(range(16), SMART), bitrate=125000)
        self.show([9] * 192)
        self.inject("mute 1", "mute 0 0")
        time.sleep(RECOVERY_S + CHECK_S)
        self.inject("mute 0")
        time.sleep(RECOVERY_S)
        self.assertEqual(self.faults(), set())

    def test_no_chip_is_asked_again_while_it_owes_a_reply(self):
        """The bus fails at each point of a check, and the replies wait behind the frame that
        the controller keeps retrying. They are still due when the next check starts."""
        self.watch(dict.fromkeys(range(5), DIRECT), bitrate=125000, buffers=3)
        self.dev["check_interval_ms"] = 0
        for count in range(1, 7):
            self.outwait_confirmations()
            with self.trouble("dead"):
                self.bus["inject"] = f"after {count} bus dead 1"
                with self.assertErrno("ETIMEDOUT"):
                    self.dev["diagnose"] = 1
                self.bus["inject"] = "dead 0"
            self.judge()
            self.assertEqual((EMULATOR["violations"], self.faults()), ("", set()), count)

    def test_frames_that_a_chip_obeys_at_once_stay_within_the_caps(self):
        self.watch({0: SMART}, buffers=3)
        self.inject("option trimmed-at-once 1")
        for count in range(1, 13):
            with self.trouble("vin"):
                self.bus["inject"] = f"after {count} chip vin 0"
                self.show([100 + count] * 12)
                time.sleep(1)
                self.inject("vin 5000")
            self.judge()

    def test_chips_that_cannot_be_driven_are_not_fed(self):
        """Each time the bus is back, it fails again: before a check ends, or just after."""
        for count in 4, 9, 10, 11:
            self.watch(dict.fromkeys(range(3), DIRECT))
            self.show([3000] * 36)
            self.bus["inject"] = "bus-off"
            self.show([7] * 36)
            for _ in range(25):
                kernel.set_link("can0", False)
                self.bus["inject"] = f"after {count} bus bus-off"
                kernel.set_link("can0", True)
                time.sleep(0.1)
            self.assertNotIn(3000, map(round, self.levels()), count)

    def test_a_mute_lamp_still_blinks(self):
        self.watch({0: DIRECT})
        self.inject("mute 1")
        time.sleep(RECOVERY_S)
        led = self.led("a0")
        led["trigger"] = "timer"
        led["delay_on"] = led["delay_off"] = 100
        self.model["history"] = 0
        time.sleep(4)
        self.assertAlmostEqual(len(self.lit_at(0)), 20, delta=1)
        with self.assertErrno("ENXIO"):
            self.write_frame([1])

    def test_an_access_that_is_cut_short_does_not_stop_limp_home(self):
        self.watch({0: DIRECT})
        self.child(0)["mtp_key"] = 0
        self.dev["limp_home_after_ms"] = 1000
        self.bus["inject"] = "after 4 bus stall 1"
        with self.assertErrno("ETIMEDOUT"):
            next(self.child(0).path.glob("*/nvmem")).read_bytes()
        time.sleep(2)
        self.assertEqual(self.state("mode"), "mtp")
        self.bus["inject"] = "stall 0"
        time.sleep(RECOVERY_S)
        self.assertEqual(self.state("mode"), "limp-home")

    def test_no_bypass_where_slow_echoes_would_starve_the_chips(self):
        self.watch(dict.fromkeys(range(12), DIRECT), bitrate=125000, timeout=36000, latency=200)
        with self.assertErrno("EBUSY"):
            self.child(0)["bypass_binning"] = 1

    def test_a_diagnosis_ends_though_a_frame_is_lost(self):
        for bitrate, longest_s in (500000, 0.015), (125000, 0.025):
            self.watch({0: SMART}, bitrate=bitrate)
            self.show([0] + [5] * 11)
            for count in 0, 17, 18, 20:
                self.outwait_confirmations()
                self.model["history"] = 0
                self.bus["inject"] = f"lose {count}"
                self.dev["diagnose"] = 1
                for channel in range(12):
                    times = [when for when, *_ in self.history(channel)]
                    self.assertIn(len(times), (0, 2) if count else (2,))
                    if times:
                        self.assertLess(times[1] - times[0], longest_s * (2 if count else 1))

    def test_each_frame_lost_or_followed_by_a_reset(self):
        for parts in {0: DIRECT, 1: DIRECT}, {0: SMART}, {0: "asl5115f", 1: "asl5015f"}:
            self.watch(parts)
            for count in range(1, 14 if SMART in parts.values() else 8):
                for kind, command in ("lose", f"lose {count}"), \
                                     ("brownout", f"after {count} chip brownout 0"):
                    for level in 100 + count, 0:
                        with self.trouble(kind):
                            self.bus["inject"] = command
                            self.show([level] * 12 * len(parts))
                            time.sleep(SETTLE_S)
                        self.judge()

    def test_a_duty_is_never_torn(self):
        self.watch({0: DIRECT})
        self.show([0x0ff])
        with self.trouble("brownout"):
            self.inject("brownout")
            time.sleep(0.05)
        self.show([0x1ff])
        self.judge()

    def test_frames_left_in_the_queue(self):
        for part, buffers, latency in (DIRECT, 1, 0), (SMART, 1, 0), (SMART, 32, 1000):
            for count in range(4):
                self.watch({0: part}, buffers=buffers, latency=latency, queue=32767)
                with self.trouble("vin"):
                    self.bus["inject"] = f"after {count} chip vin 0" if count else "dead 0"
                    self.inject(*() if count else ["vin 0"])
                    self.show([200] * 12)
                    self.show([10] * 12)
                    time.sleep(5)
                    self.inject("vin 5000")
                self.judge()

    def test_a_long_outage_with_a_long_queue(self):
        self.watch({0: DIRECT}, queue=32767, buffers=10)
        self.show([1234])
        with self.trouble("vin"):
            self.inject("vin 0")
            # The long run gives the keep-alive time to fill the whole queue.
            time.sleep(600 if seeds.LONG else 20)
            self.bus["stats"] = 0
            self.inject("vin 5000")
        time.sleep(SETTLE_S)
        self.assertShows([1234])
        self.assertLess(self.bus.table("stats")["transfers"], 50)
        self.judge()

    def test_clearing_a_flag_loses_no_reset(self):
        self.watch({0: DIRECT, 1: DIRECT})
        self.inject("option trimmed-at-once 1")
        self.show([99] * 24)
        self.outwait_confirmations()
        for count, address in itertools.product(range(1, 7), (0, 1)):
            self.inject("illegal")
            with self.trouble("brownout"):
                # A diagnosis starts with a check, which reads the flags and then clears them.
                self.bus["inject"] = f"after {count} chip brownout {address}"
                self.rules.want(dict.fromkeys(range(24), (((20, 20), (99, 99), (128, 128)), False)))
                self.dev["diagnose"] = 1
            self.judge()

    def test_a_timeout_that_the_link_cannot_keep_is_lengthened(self):
        for bitrate, latency, wanted, used in ((125000, 0, 4500, 18000), (125000, 0, 9000, 18000),
                                               (250000, 0, 4500, 9000), (500000, 0, 4500, 4500),
                                               (1000000, 1000, 4500, 18000)):
            with self.subTest(bitrate=bitrate, wanted=wanted):
                self.watch(dict.fromkeys(range(4), DIRECT), bitrate=bitrate, timeout=wanted,
                           latency=latency, buffers=10)
                for level in range(1, 40):
                    self.show([level] * 48)
                self.judge()
                self.assertAlmostEqual(self.state("timeout_us_3") / used, 0.9, delta=0.01)
                self.assertEqual([f"= <{wanted}>, so using {used} " in line
                                  for line in kernel.log.claim("is too slow")],
                                 [True] * (used != wanted))

    def test_no_health_checks_still_mend_a_lost_frame(self):
        self.watch({0: DIRECT})
        self.dev["check_interval_ms"] = 0
        self.outwait_confirmations()
        self.bus["inject"] = "lose 1"
        self.show([55])
        self.judge()
        self.assertShows([55])


class Leaving(LampTest):
    def test_the_darkest_state_that_the_board_allows(self):
        """Limp home is programmed dark, but a sleeping chip lights every LED."""
        for supply in False, "regulator-always-on;", True:
            for leave in self.unbind, kernel.suspend, \
                    lambda: kernel.rig.__setitem__("shutdown", f"platform {self.dev.path.name}"):
                with self.subTest(supply=supply):
                    self.lamp({0: DIRECT}, chip={"led_supply": supply})
                    self.inject(*(f"mtp-poke 0 {word:x} 17" for word in range(0x58, 0x5c)),
                                "brownout")
                    time.sleep(RECOVERY_S)
                    self.write_frame([9])
                    self.model["history"] = self.model["modes"] = 0
                    leave()
                    time.sleep(RECOVERY_S)
                    self.assertEqual(self.history(0)[0][2], 0)
                    self.assertLessEqual({round(level) for _, _, level, _ in self.history()},
                                         {0, 9})
                    self.assertEqual(self.model.rows("modes")[0][2],
                                     "sleep" if supply is True else "limp-home")

    def test_silence_after_shutdown_on_a_dead_bus(self):
        self.lamp({0: DIRECT}, dts.led("a", 0, "retain-state-shutdown;"))
        self.light("a", 100)
        self.bus["inject"] = "dead 1"
        time.sleep(RECOVERY_S)
        kernel.rig["shutdown"] = f"platform {self.dev.path.name}"
        self.bus["inject"] = "dead 0"
        time.sleep(SETTLE_S)
        with self.wire() as cost:
            time.sleep(RECOVERY_S)
        self.assertEqual(cost["transfers"], 0)
        self.excuse_offline()


class Vcan(LampTest):
    """The kernel's own interface: no queue, no bit rate, and an echo made by the CAN core."""

    def test_the_basic_cases(self):
        for part, mtu in (DIRECT, 16), (SMART, 16), ("asl5115f", 72):
            with self.subTest(part):
                self.chip = (chips.Asl5015s if part == SMART else chips.Asl5115s)(
                    {0: part, 1: part}, virtual=True, up=False)
                self.boot(dts.led("a", 0) + dts.led("b", 1))
                self.light("a", 200)
                self.addCleanup(subprocess.run, "ip link del vcan0".split(), capture_output=True)
                ip(f"link add vcan0 mtu {mtu} up type vcan")
                time.sleep(RECOVERY_S)
                self.assertShows([200])
                self.assertEqual(self.faults(), set())

                self.inject("mute 1 0")
                time.sleep(CHECK_S)
                self.light("b", 30)
                self.assertShows([200, 30])
                self.inject("mute 0 0", "brownout 0")
                time.sleep(RECOVERY_S)
                self.assertShows([200, 30])
                self.assertEqual((self.faults(), self.limp_entries()), ({"reset"}, 0))

                kernel.set_link("vcan0", False)
                time.sleep(RECOVERY_S)
                self.assertShows([self.chip.max_level / self.chip.full_duty] * 24)
                kernel.set_link("vcan0", True)
                time.sleep(RECOVERY_S)
                self.assertShows([200, 30])

                self.unbind()
                self.assertShows({})
                self.assertEqual(self.state("mode"), "sleep")
                ip("link del vcan0")
                self.excuse_offline()
