# SPDX-License-Identifier: GPL-2.0-only
"""What is particular to the ASL5xxx: its bus, limp home, fades and sensors."""

import contextlib
import os
import subprocess
import time

import chips
import dts
import kernel
from board import CHECK_S, RECOVERY_S, SETTLE_S, BoardTest, not_on
from kernel import Files
from test_descriptions import DescriptionTest
from test_patterns import PatternTest

PARTS = ("asl5115s", "asl5108s", "asl5115f", "asl5108f",
         "asl5015s", "asl5008s", "asl5015f", "asl5008f")


def ip(command):
    subprocess.run(["ip", *command.split()], check=True)


class LampTest(BoardTest):
    chip = chips.Asl5115s()

    def lamp(self, parts, leds="", chip=None, **board):
        """Boot with these parts, by address, and wait until the first writes are confirmed."""
        self.chip = type(self.chip)(parts, **chip or {})
        self.boot(leds, **board)
        self.outwait_confirmations()

    def child(self, address):
        return Files(self.dev.path / f"chip{address}")

    def commands(self):
        """The command of each frame that the host sent, upkeep aside."""
        ids = [int(frame.split("#")[0], 16) for _, frame in self.bus.rows("log")]
        return [c for c in (n >> 5 & 63 for n in ids if n > 0x7ff) if c not in (34, 37)]

    def limp_entries(self):
        return sum(self.state(f"limp_entries_{address}") for address in self.chip.parts)


class Wire(LampTest):
    def test_a_full_lamp(self):
        self.lamp(dict.fromkeys(range(32), "asl5115s"))
        frame = [1 + 10 * n for n in range(384)]
        for change, frames in ((frame, 97), (frame, 0), ([4000] + frame[1:], 2),
                               ([0] * 384, 1), ([4000] + frame[1:], 1)):
            with self.wire() as cost:
                self.write_frame(change)
            self.assertShows(change)
            self.assertEqual(cost["writes"], frames)
            self.assertLessEqual(len({when for when, *_ in self.history()}), 1)

        self.outwait_confirmations()
        with self.wire() as idle:
            time.sleep(10)
        self.assertLess(idle["clocks"], 0.05 * 500000 * 10)
        self.assertLess(idle["max_gap_us"], 9000)
        self.assertEqual((idle["writes"], self.limp_entries(), self.faults()), (0, 0, set()))

    def test_can_fd(self):
        self.lamp(dict.fromkeys(range(32), "asl5115f"))
        for frame, commands in (([1 + 10 * n for n in range(384)], [1] * 32 + [32]),
                                ([77 * n for n in range(12)] * 32, [44, 32])):
            with self.wire() as cost:
                self.write_frame(frame)
            self.assertShows(frame)
            self.assertEqual(self.commands(), commands)
            self.assertEqual(cost["fd_frames"], cost["transfers"])

    def test_traffic_needs_no_trimming(self):
        self.lamp({0: "asl5115s"})
        with self.wire():
            for level in range(1, 100):
                self.write_frame([level])
                time.sleep(0.005)
        self.assertNotIn("15540440#", [frame for _, frame in self.bus.rows("log")])

    def test_candump_sees_us(self):
        self.lamp({5: "asl5115s"})
        self.write_frame([1], 60)
        with subprocess.Popen(["candump", "-L", "-n", "2", "can0,15540005:1ffffe1f"],
                              stdout=subprocess.PIPE, text=True) as dump:
            time.sleep(0.01)
            self.write_frame([0x123, 0x456, 0x789, 0xfff], 60)
            self.assertEqual([line.split()[2] for line in dump.stdout],
                             ["15540105#230156048907FF0F", "15540085#0F00"])

    def test_all_eight_parts_on_one_bus_with_gaps(self):
        parts = {2 * n + 1: part for n, part in enumerate(PARTS)}
        self.lamp(parts, {address: dts.led(f"at{address}", 11) for address in parts})
        self.assertEqual(self.dev["channel_count"], "192")
        self.assertEqual([self.led(f"at{address}")["max_brightness"] for address in parts],
                         ["4095"] * 4 + ["255"] * 4)
        self.write_frame([1024] * 192)
        self.outwait_confirmations()
        lit = {n: round(level / 8) for n, level in enumerate(self.levels()) if level}
        self.assertEqual(lit, {12 * address + 11: 128 for address in parts})
        self.assertEqual((self.bus.table("stats")["fd_frames"], self.faults()), (0, set()))

    def test_two_buses(self):
        second = chips.Asl5115s()
        nodes = second.board(dts.led("far", 0), "", "", "")
        for old, new in (("can0", "can1"), ("bus: bus", "bus2: bus2"), ("&bus", "&bus2"),
                         ("chip {", "chip2 {"), ("gpio 20", "gpio 21"), ("buck", "buck2"),
                         ("led-controller {", "lamp {")):
            nodes, second.root = nodes.replace(old, new), second.root.replace(old, new)
        self.boot(dts.led("near", 0), nodes=nodes, root=second.root)
        kernel.set_link("can1", True)
        self.light("far", 4095)
        self.assertShows({})
        self.assertEqual(Files(self.model.path.parent / "chip2").rows("outputs")[0][2], "1000000")


class Interface(LampTest):
    def tearDown(self):
        self.excuse_offline()

    def assertComesBack(self, lose, mend, limps=True):
        self.light("a", 1)
        lose()
        time.sleep(SETTLE_S)
        self.light("a", 1234)
        time.sleep(3)
        self.assertIn("offline", self.faults())
        self.assertEqual(self.state("supply"), 1)
        self.assertShows([4095] * 12 if limps else {})
        mend()
        time.sleep(RECOVERY_S)
        self.assertShows([1234])
        time.sleep(CHECK_S)
        self.assertEqual(self.faults(), set())

    def inject_bus(self, command):
        return lambda: self.bus.__setitem__("inject", command)

    def plug(self):
        self.bus["inject"] = "plug"
        time.sleep(SETTLE_S)
        kernel.set_link("can0", True)

    def test_writes_wait_for_the_interface(self):
        self.lamp({0: "asl5115s"}, dts.led("a", 0), {"up": False})
        self.light("a", 99)
        with self.assertErrno("ENETDOWN"):
            self.write_frame([99])
        self.assertEqual((self.faults(), self.state("supply"), self.state("mode")),
                         ({"offline"}, 0, "limp-home"))
        ip("link set can0 up")
        time.sleep(SETTLE_S)
        self.assertShows([99])
        self.assertEqual(self.faults(), set())
        self.assertEqual([round(level) for _, _, level, _ in self.history()], [99])

    def test_every_way_to_lose_it(self):
        def rename():
            ip("link set can0 name lamp")
            ip("link set lamp up")

        for interface in "nxp,can-bus = <&bus>;", 'nxp,can-interface = "can0";':
            self.lamp({0: "asl5115s"}, dts.led("a", 0), {"interface": interface})
            for name, lose, mend in (
                ("wire", self.inject_bus("dead 1"), self.inject_bus("dead 0")),
                ("queue", self.inject_bus("stall 1"), self.inject_bus("stall 0")),
                ("bus-off", self.inject_bus("bus-off"),
                 lambda: ip("link set can0 type can restart")),
                ("unplug", self.inject_bus("unplug"), self.plug),
                ("rename", lambda: ip("link set can0 down"), rename),
            ):
                with self.subTest(name, interface=interface):
                    self.assertComesBack(lose, mend)

    def test_a_namespace_move(self):
        self.lamp({0: "asl5115s"}, dts.led("a", 0), {"interface": 'nxp,can-interface = "can0";'})
        with subprocess.Popen(["unshare", "-n", "sleep", "1000"]) as holder:
            try:
                time.sleep(SETTLE_S)
                self.assertComesBack(lambda: ip(f"link set can0 netns {holder.pid}"),
                                     lambda: subprocess.run(["nsenter", "-n", "-t", str(holder.pid),
                                                             *"ip link set can0 up".split()]))
            finally:
                holder.kill()
        # The interface goes with its namespace.
        time.sleep(SETTLE_S)
        self.excuse_offline()

    def test_any_frame_may_be_lost(self):
        for part in "asl5115s", "asl5015s":
            self.chip = getattr(chips, part.capitalize())()
            self.lamp({0: part, 1: part})
            for frame in range(1, 10):
                for levels in self.ramp(frame), [0] * 24:
                    self.bus["inject"] = f"lose {frame}"
                    self.write_frame(levels)
                    time.sleep(RECOVERY_S)
                    self.assertShows(levels)

    def test_a_lost_frame_beside_an_animation(self):
        self.lamp({0: "asl5115s"}, dts.led("busy", 0) + dts.led("a", 11))
        self.light("busy", 1)
        self.bus["inject"] = "lose 1"
        self.led("a")["brightness"] = 1234
        for level in range(2, 50):
            time.sleep(0.05)
            self.led("busy")["brightness"] = level
        self.assertEqual(round(self.levels()[11]), 1234)

    def test_brief_bus_offs_do_not_starve_the_chips(self):
        self.lamp({0: "asl5115s"})
        ip("link set can0 down")
        ip("link set can0 up type can restart-ms 100")
        for _ in range(20):
            self.bus["inject"] = "bus-off"
            time.sleep(0.35)
        self.assertEqual(self.limp_entries(), 0)

    def test_other_traffic_and_a_lost_reply(self):
        self.lamp({0: "asl5115s", 1: "asl5115s"})
        self.write_frame(self.ramp())
        self.bus["inject"] = "noise 50"
        self.bus["inject"] = "lose-reply 1"
        for _ in range(300):
            self.bus["inject"] = "frame 7E0#FFFFFFFFFFFFFFFF"
            time.sleep(0.0103)
        subprocess.run(["cansend", "can0", "7E1#00000000000000"], check=True)
        time.sleep(CHECK_S)
        self.assertShows(self.ramp())
        self.assertEqual((self.faults(), self.limp_entries()), (set(), 0))

    def test_one_dead_or_late_chip_does_not_slow_the_rest(self):
        for trouble, mend in ("vin 0 1", "vin 5000 1"), ("delay 300000 1", "delay 0 1"):
            with self.subTest(trouble):
                self.lamp({0: "asl5115s", 1: "asl5115s"})
                self.inject(trouble)
                time.sleep(RECOVERY_S)
                self.assertEqual([self.child(n)["faults"] for n in (0, 1)], ["none", "offline"])
                # A write may wait for a health check's frames, but never for the lost reply.
                longest_idle = 0
                for level in range(1, 300):
                    with self.wire() as cost:
                        start = time.monotonic()
                        self.write_frame([level] * 24)
                        took = time.monotonic() - start
                    self.assertLess(cost["transfers"], 30)
                    longest_idle = max(longest_idle, took - cost["clocks"] / 500000)
                    time.sleep(0.01)
                self.assertLess(longest_idle, 0.001)
                self.inject(mend)
                time.sleep(RECOVERY_S)
                self.assertShows([299] * 24)


class Safety(LampTest):
    def test_the_supply_waits_for_every_chip(self):
        self.lamp({0: "asl5115s", 1: "asl5115s"}, chip={"up": False})
        self.inject("pok 0 1")
        kernel.set_link("can0", True)
        time.sleep(5)
        self.assertEqual((self.state("supply"), self.child(1)["faults"]), (0, "offline"))
        self.inject("pok 1 1")
        time.sleep(RECOVERY_S)
        self.assertEqual(self.state("supply"), 1)
        self.assertEqual(self.history(), [])

    def test_a_failed_charge_pump_is_no_power_good(self):
        self.lamp({0: "asl5115s"})
        self.inject("charge-pump 1", "pok 0")
        kernel.suspend()
        time.sleep(RECOVERY_S)
        self.assertEqual((self.state("supply"), self.faults()), (0, {"charge-pump"}))

    def test_chips_that_lose_their_power_good(self):
        self.lamp(dict.fromkeys(range(3), "asl5115s"))
        for address in 1, 2:
            self.inject(f"pok 0 {address}")
            time.sleep(CHECK_S)
        with self.wire():
            time.sleep(10)
        self.assertEqual([self.child(n)["faults"] for n in range(3)],
                         ["none", "offline", "offline"])
        self.assertLessEqual(self.commands().count(46), 10)

    def test_a_write_at_the_last_moment_prevents_limp_home(self):
        for late_ms in range(1, 22, 2):
            self.lamp({0: "asl5115s"}, props="nxp,limp-home-timeout-us = <36000>;")
            self.dev["limp_home_after_ms"] = 100
            time.sleep(0.1 + late_ms / 1000)
            self.write_frame([5])
            time.sleep(0.09)
            self.assertShows([5])

    def test_no_bypass_where_the_refresh_would_fill_the_bus(self):
        self.lamp(dict.fromkeys(range(8), "asl5115s"), props="nxp,limp-home-timeout-us = <18000>;")
        with self.assertErrno("EBUSY"):
            self.child(0)["bypass_binning"] = 1

    def test_every_timeout_is_kept_through_a_stream(self):
        for timeout in 4500, 18000, 144200:
            self.lamp(dict.fromkeys(range(8), "asl5115s"),
                      props=f"nxp,limp-home-timeout-us = <{timeout}>;")
            for shift in range(30):
                self.write_frame(self.ramp(shift))
            self.assertEqual(self.limp_entries(), 0)
            self.assertAlmostEqual(self.state("timeout_us_7") / timeout, 0.95, delta=0.06)

    def test_silence_ends_in_limp_home(self):
        self.lamp({0: "asl5115s"}, dts.led("a", 0) + dts.led("beat", 1))
        self.assertEqual(self.dev["limp_home_after_ms"], "0")
        with self.assertErrno("EINVAL"):
            self.dev["limp_home_after_ms"] = -1
        self.dev["limp_home_after_ms"] = 500
        for _ in range(20):
            self.light("a", 100)
        self.assertEqual(self.limp_entries(), 0)

        for reclaim in lambda: self.write_frame([100]), lambda: self.light("a", 100):
            # The kernel's own writes are no sign of life.
            self.led("beat")["trigger"] = "heartbeat"
            time.sleep(10)
            self.assertShows([4095] * 12)
            self.assertEqual(self.faults(), {"limp-home"})
            reclaim()
            self.assertEqual(round(self.levels()[0]), 100)

        self.dev["limp_home_after_ms"] = 0
        time.sleep(5)
        self.assertEqual((self.faults(), self.limp_entries()), (set(), 2))

    def keeps_alive(self, action):
        """Whether doing this ten times a second keeps the lamp out of limp home."""
        self.dev["limp_home_after_ms"] = 500
        before = self.limp_entries()
        for count in range(20):
            action(count)
            time.sleep(0.1)
        return self.limp_entries() == before

    def test_what_is_a_sign_of_life(self):
        def diagnose(_):
            with contextlib.suppress(OSError):
                self.dev["diagnose"] = 1

        self.lamp({0: "asl5115s"}, dts.led("a", 0) + dts.multi("fired", (1, 2, 3))
                  + dts.multi("rgb", (4, 5, 6)))
        fired = self.led("fired")
        fired["trigger"] = "rig"
        for name, counts, action in (
            ("frame", True, lambda _: self.write_frame([5])),
            ("the same brightness", True, lambda _: self.led("a").__setitem__("brightness", 5)),
            ("colour", True, lambda n: self.led("rgb").__setitem__("multi_intensity", f"{n} 0 0")),
            ("pattern", True, lambda _: self.dev.__setitem__("pattern", "\n")),
            ("trigger in a process", False, lambda n: kernel.rig.__setitem__("trigger", n)),
            ("LED with a trigger", False, lambda n: fired.__setitem__("brightness", n + 1)),
            ("setting", False, lambda n: self.dev.__setitem__("pattern_stagger_ms", n)),
            ("diagnosis", False, diagnose),
        ):
            with self.subTest(name):
                self.assertEqual(self.keeps_alive(action), counts)
                if not counts:
                    self.assertShows([4095] * 12)
        with self.assertErrno("EBUSY"):
            self.dev["diagnose"] = 1

    @not_on("6.1")
    def test_a_group_is_a_sign_of_life(self):
        self.lamp({0: "asl5115s"}, dts.parts(255), root=dts.GROUP)
        self.assertTrue(self.keeps_alive(lambda n: self.led("group").__setitem__("brightness", n)))

    def test_a_mute_chip_leaves_limp_home_too(self):
        self.lamp({0: "asl5115s", 1: "asl5115s"})
        frame = self.ramp()
        self.write_frame(frame)
        self.bus["inject"] = "dead 1"
        time.sleep(RECOVERY_S)
        self.inject("mute 1 0")
        self.bus["inject"] = "dead 0"
        time.sleep(RECOVERY_S)
        self.assertShows(frame)
        self.inject("mute 0 0")
        time.sleep(RECOVERY_S)
        self.assertShows(frame)
        self.excuse_offline()

    def test_sleep_with_and_without_partial_networking(self):
        for partial in "", "partial-networking;":
            self.lamp({0: "asl5115s", 9: "asl5115s"}, dts.led("a", 0),
                      props=partial and f"nxp,{partial}", model=partial and f"ledarray,{partial}")
            self.light("a", 5)
            with self.wire():
                kernel.suspend()
            self.assertIn(42 if partial else 41, self.commands())
            self.assertEqual([round(level) for _, _, level, _ in self.history()], [0, 5])
            time.sleep(3)
            self.assertEqual((self.faults(), self.limp_entries()), (set(), 0))

    def test_retained_leds_leave_the_lamp_to_limp_home(self):
        self.lamp({0: "asl5115s"}, dts.led("a", 0, "retain-state-suspended;"))
        self.light("a", 5)
        self.model["history"] = 0
        kernel.suspend()
        time.sleep(SETTLE_S)
        self.assertEqual([round(level) for _, _, level, _ in self.history(0)], [4095, 5])


class Chips(LampTest, DescriptionTest):
    def test_each_chip_has_its_own_faults(self):
        for trouble, fault in (("temperature 145 3", "over-temperature-warning"),
                               ("temperature 165 3", "over-temperature-warning over-temperature"),
                               ("charge-pump 1 3", "charge-pump"), ("ntc open 3", "sensor"),
                               ("illegal 3", "protocol"), ("brownout 3", "reset")):
            with self.subTest(trouble):
                self.lamp({0: "asl5115s", 3: "asl5115s"}, {0: dts.led("a", 0), 3: dts.led("b", 0)})
                self.inject(trouble)
                time.sleep(RECOVERY_S + CHECK_S)
                self.assertEqual([self.dev["faults"], self.child(3)["faults"],
                                  self.led("b")["fault"], self.child(0)["faults"],
                                  self.led("a")["fault"]], [fault] * 3 + ["none"] * 2)

    def test_id_resistor(self):
        self.lamp({0: "asl5115s"})
        self.assertEqual(self.child(0)["id_ohms"], "14300")
        self.inject("id 17400", "brownout")
        time.sleep(RECOVERY_S)
        self.assertEqual(self.child(0)["id_ohms"], "17400")
        self.inject("id open", "brownout")
        time.sleep(RECOVERY_S)
        with self.assertErrno("ENODATA"):
            self.child(0)["id_ohms"]
        self.assertIn("sensor", self.faults())

    def test_binning_bypass(self):
        self.lamp({0: "asl5115s", 1: "asl5115s"})
        self.inject("mtp-poke 0 5c 14", "mtp-poke 1 5c 14", "brownout")
        time.sleep(RECOVERY_S)
        self.write_frame([4095] * 13)
        self.child(1)["bypass_binning"] = 1
        with self.assertErrno("EINVAL"):
            self.child(1)["bypass_binning"] = 2
        time.sleep(5)
        self.assertEqual([round(self.levels()[n] / 40.95) for n in (0, 12)], [84, 100])
        self.assertEqual((self.child(1)["bypass_binning"], self.limp_entries()), ("1", 0))

    def test_hwmon(self):
        self.lamp({0: "asl5115s"})
        self.assertNotIn("temp1_input", Files(next(self.child(0).path.glob("hwmon/*"))))
        self.lamp({0: "asl5115s"}, chip={"chip_props": "nxp,ntc-table = <70 2227 150 309>;"})
        hwmon = Files(next(self.child(0).path.glob("hwmon/*")))
        self.inject("ntc 980", "temperature 145")
        time.sleep(CHECK_S)
        self.assertEqual([hwmon[name] for name in ("in0_input", "temp1_input", "temp1_fault",
                                                   "temp2_max_alarm", "temp2_crit_alarm")],
                         ["980", "70000", "0", "1", "0"])
        self.assertRegex(subprocess.check_output(["sensors"], text=True),
                         r"(?s)asl5xxx-isa-0000.*ntc: +980.00 mV.*ntc: +\+70.0.*junction:.*ALARM")
        # 440 uA through 1,250 ohms, which is 977 / 1,918 of the way along the table
        self.inject("ntc 550")
        time.sleep(CHECK_S)
        self.assertEqual(hwmon["temp1_input"], "110750")
        # 10 kohm is past the converter's range, but is no open circuit.
        self.inject("ntc 4400")
        time.sleep(CHECK_S)
        self.assertEqual(hwmon["temp1_fault"], "0")
        for name in "temp1_input", "in0_input":
            with self.assertErrno("ENODATA"):
                hwmon[name]
        self.inject("ntc open")
        time.sleep(CHECK_S)
        self.assertEqual(hwmon["temp1_fault"], "1")
        with self.assertErrno("ENODATA"):
            hwmon["temp1_input"]

    def test_a_direct_part_has_no_curves(self):
        self.lamp({0: "asl5115s"}, dts.led("a", [0, 1], "nxp,curve = <1>;"))
        self.assertEqual(len(kernel.log.claim("/led@0: nxp,curve is ignored")), 1)

    def test_bad_descriptions(self):
        for cause, changes, leds, props in (
            ("needs one of nxp,can-bus and", {"interface": ""}, "", ""),
            ("needs one of nxp,can-bus and", {}, "", 'nxp,can-interface = "can0";'),
            ("timeout-us is 5, but must be", {}, "", "nxp,limp-home-timeout-us = <5>;"),
            ("@0: nxp,ntc-table must be", {"chip_props": "nxp,ntc-table = <1 2 3 4>;"}, "", ""),
            ("must be 244 or 488", {"chip_props": "nxp,pwm-frequency-hz = <1>;"}, "", ""),
            ("has no chips", {"chip_props": 'status = "disabled";'}, "", ""),
            ("/led@0: nxp,curve is 8", {}, dts.led("a", 0, "nxp,curve = <8>;"), ""),
            ("cannot keep to led-max", {}, dts.led("a", 0, "led-max-microamp = <9>;"), ""),
            ("/x: not a known part", {}, "", 'x { compatible = "nxp,asl9"; reg = <1>; };'),
            ("reg is 32", {}, "", 'x { compatible = "nxp,asl5115s"; reg = <32>; };'),
            ("an address of its own", {}, "", 'x { compatible = "nxp,asl5115s"; reg = <0>; };'),
        ):
            with self.subTest(cause):
                self.chip = chips.Asl5115s(**changes)
                self.assertRefused(cause, leds, props)


class Smart(LampTest, PatternTest):
    chip = chips.Asl5015s()

    def fade(self, name, pattern, repeat=1):
        self.led(name)["trigger"] = "pattern"
        self.led(name)["repeat"] = repeat
        self.started = time.monotonic()
        self.led(name)["hw_pattern"] = pattern

    def assertCourse(self, channel, points):
        for seconds, level in points:
            self.sleep_until(seconds)
            self.assertAlmostEqual(self.levels()[channel], level, delta=8, msg=f"at {seconds} s")

    def test_curves_and_feedback(self):
        self.lamp({0: "asl5015s"}, dts.led("square", 0, "nxp,curve = <1>;")
                  + dts.led("glows", 1, "nxp,curve = <7>;"))
        with self.wire() as cost:
            self.light("square", 128)
        self.assertEqual(cost["writes"], 1)
        self.assertShows({0: 64})
        self.assertAlmostEqual(int(self.led("square")["duty"]), 1024, delta=1)
        self.light("glows", 1)
        self.assertGreater(int(self.led("glows")["duty"]), 16)
        self.light("glows", 0)
        self.assertEqual(self.led("glows")["duty"], "0")

    def test_a_fade_is_one_frame(self):
        self.lamp({0: "asl5015s"}, dts.led("a", 0))
        with self.wire() as cost:
            self.fade("a", "0 500 255 200 255 260 0 0")
            self.assertCourse(0, [(0.262, 128), (0.7, 255), (0.856, 128), (0.98, 6)])
        self.assertEqual(cost["writes"], 2)

    def test_a_jump_is_calculated_afresh(self):
        """Section 8.4: only START does that."""
        self.lamp({0: "asl5015s"}, dts.led("a", 0))
        self.fade("a", "255 400 255 0 30 400 30 0", -1)
        self.assertCourse(0, [(0.2 + 0.4 * n, (255, 30)[n % 2]) for n in range(9)])

    def test_a_lost_fade_before_a_long_hold(self):
        for count in 1, 2:
            self.lamp({0: "asl5015s"}, dts.led("a", 0))
            self.bus["inject"] = f"lose {count}"
            self.fade("a", "0 260 255 60000 255 0", -1)
            self.assertCourse(0, [(RECOVERY_S, 255)])

    def test_delays_that_another_program_left(self):
        self.lamp({0: "asl5015s"}, dts.led("a", 11))
        self.unbind()
        for frame in ["15540440#"] * 4 + ["15540020#2FFF"]:
            self.bus["inject"] = f"frame {frame}"
        time.sleep(SETTLE_S)
        self.bind()
        self.light("a", 9)
        self.assertShows({11: 9})

    def test_a_diagnosis_is_a_short_flash_however_many_chips(self):
        self.lamp(dict.fromkeys(range(32), "asl5015s"))
        self.inject("open 383 1", "short 0 1")
        self.model["history"] = 0
        self.dev["diagnose"] = 1
        lit = {}
        for when, channel, level, _ in self.history():
            lit[channel] = lit.get(channel, 0) + (-when if level else when)
        self.assertEqual((self.dev["open_channels"], self.dev["short_channels"]), ("383", "0"))
        self.assertEqual(len(lit), 383)
        self.assertLess(max(lit.values()), 0.015)

    def test_a_long_sequence_does_not_drift(self):
        for hz, ramp in (244, 0.525), (488, 0.523):
            self.lamp({0: "asl5015f"}, dts.led("a", 0),
                      {"chip_props": f"nxp,pwm-frequency-hz = <{hz}>;"},
                      model=f"ledarray,pwm-hz = <{hz}>;")
            self.fade("a", "0 520 255 3000 255 0 100 300 100 0 0 100", -1)
            for cycle in 0, 1, 20:
                start = cycle * (ramp + 3.4)
                self.assertCourse(0, [(start + ramp / 2, 128), (start + ramp + 2.9, 255),
                                      (start + ramp + 3.1, 100), (start + ramp + 3.35, 0)])

    def test_interruptions(self):
        self.lamp({0: "asl5015s"}, dts.led("a", 0))
        for level in 30, 0:
            self.fade("a", "0 1000 255 1000", -1)
            time.sleep(0.5)
            self.light("a", level)
            self.model["history"] = 0
            time.sleep(3)
            self.assertShows([level])
            self.assertEqual(self.history(), [])

    def test_a_fade_resumes_where_it_should_be(self):
        self.lamp({0: "asl5015s"}, dts.led("a", 0))
        self.fade("a", "0 1045 255 1045", -1)
        self.inject("brownout")
        self.assertCourse(0, [(2.09 + 0.52, 128), (2.09 + 1.3, 193)])

    def test_a_reset_does_not_let_it_fade_past_its_cap(self):
        self.lamp({0: "asl5015s"}, dts.led("a", 0, "max-brightness = <20>;"))
        self.light("a", 20)
        self.light("a", 0)
        self.inject("brownout")
        time.sleep(0.05)
        self.model["history"] = 0
        self.light("a", 20)
        time.sleep(RECOVERY_S)
        self.assertLess(max(level for _, _, level, _ in self.history(0)), 20.6)

    def test_an_led_whose_turn_is_far_off(self):
        self.lamp({0: "asl5015s"}, dts.led("a", 0) + dts.led("b", 1))
        self.light("b", 9)
        self.play("0 130 255 0", stagger_ms=5000, repeat=1)
        self.dev["diagnose"] = 1
        self.assertCourse(1, [(1, 9), (4.99, 9), (5.2, 255)])

    def test_a_stop_before_an_leds_turn(self):
        self.lamp({0: "asl5015s"}, dts.led("a", 0) + dts.led("b", 1))
        self.light("b", 9)
        self.play("0 130 255 0", stagger_ms=800, repeat=1)
        time.sleep(0.4)
        self.dev["pattern"] = "\n"
        time.sleep(2)
        self.assertShows([255, 9])

    def test_what_it_cannot_play(self):
        self.lamp({0: "asl5015s", 1: "asl5115s"}, {0: dts.led("a", 0), 1: dts.led("direct", 0)})
        for name, pattern in ("a", "0 5000 255 0"), ("a", "0 1 9 0"), ("direct", "0 500 255 0"):
            with self.subTest(pattern), self.assertErrno("EINVAL"):
                self.fade(name, pattern)
        self.assertNotIn("duty", self.led("direct"))

    def test_a_sweep_is_one_frame_for_each_led(self):
        self.lamp({0: "asl5015s", 1: "asl5015s"},
                  {a: "".join(dts.led(f"c{12 * a + n}", n) for n in range(12)) for a in (0, 1)})
        with self.wire():
            self.play("0 130 255 0", stagger_ms=41, repeat=1)
            self.assertEqual(self.dev["pattern_state"], "chip")
            time.sleep(0.97)
        self.assertEqual([c for c in self.commands() if c not in (17, 46)], [1] * 24)
        time.sleep(0.5)
        first = self.edges(0)[0]
        for channel in range(24):
            self.assertAlmostEqual(self.edges(channel)[-1], first + 41 * channel, delta=14)
        self.assertEqual(self.dev["pattern_state"], "stopped")
        self.assertShows([255] * 24)
        self.assertEqual(os.read(self.open_frame(), 2), b"\xff\xff")
