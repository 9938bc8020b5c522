# SPDX-License-Identifier: GPL-2.0-only
"""The emulator's GPIO, pin and SPI controllers by themselves, with no LED driver."""

import re
import time
from pathlib import Path

import chips
import dts
import kernel
from board import EMULATOR, SETTLE_S, BoardTest, not_on
from kernel import Files

PULL_UP, PULL_DOWN, PULL_DISABLE = 16, 32, 64
NSECS, CLOCKS = 1, 2
SUPPLIES = Files("/sys/bus/platform/drivers/reg-fixed-voltage")


def al5887(name, address, props=""):
    return f"""{name} {{ compatible = "ledarray,emu-al5887"; ledarray,bus = <&bus>;
        ledarray,address = <{address}>; ledarray,rset-ohms = <2100>; {props} }};"""


def switch(name, props):
    """A device that holds a GPIO high, or a pinctrl state, while it is bound."""
    return f"""{name} {{ compatible = "regulator-fixed"; regulator-name = "{name}";
        enable-active-high; regulator-always-on; {props} }};"""


class Controllers(BoardTest):
    chip = chips.Al5887I2c()

    def high(self, line):
        return self.gpio.table("lines")[str(line)]


class Gpio(Controllers):
    I2C = 'bus: bus { compatible = "ledarray,emu-i2c"; };'

    def test_pull_down_beats_a_fault_pin(self):
        self.apply(self.I2C + al5887("chip", 0x30, "ledarray,fault-line = <&gpio 63>;"),
                   gpio="ledarray,lines = <64>; ledarray,pull-down = <5 63>;")
        self.inject("poke 68 01", "poke 68 00")
        self.assertEqual(self.state("fault_pin"), 0)
        self.assertEqual([line for line in range(64) if not self.high(line)], [5, 63])
        self.gpio["inject"] = "pull 63 up"
        self.assertTrue(self.high(63))
        self.inject("brownout")
        self.assertFalse(self.high(63))
        for command in "pull 64 up", "pull 5 1", "pull 5":
            with self.assertErrno("EINVAL"):
                self.gpio["inject"] = command

    def test_flags_set_the_pull(self):
        self.apply("", gpio=f"""ledarray,pull-down = <1 3 4>;
            hog {{ gpio-hog; input; gpios = <1 {PULL_UP} 2 {PULL_DOWN} 3 {PULL_DISABLE} 4 0>; }};
            """)
        self.assertEqual([self.high(line) for line in (1, 2, 3, 4)], [1, 0, 1, 0])

    def test_history_of_a_shared_line(self):
        enable = "ledarray,enable-line = <&gpio 7>;"
        self.apply(self.I2C + al5887("chip", 0x30, enable) + al5887("other", 0x31, enable),
                   switch("on", "gpio = <&gpio 7 0>;"), gpio="ledarray,watch = <7>;")
        models = self.model, Files(EMULATOR.path / "other")
        self.assertEqual([model.table("state")["mode"] for model in models], ["standby"] * 2)
        for command in "hold-low 7 1", "hold-low 6 1", "hold-low 7 0", "watch 7 0", "hold-low 7 1":
            self.gpio["inject"] = command
        self.assertEqual([model.table("state")["mode"] for model in models], ["shutdown"] * 2)
        history = self.gpio.rows("history")
        self.assertEqual([row[1:] for row in history], [["7", "1"], ["7", "0"], ["7", "1"]])
        self.assertAlmostEqual(int(history[-1][0]) / 1e9, time.monotonic(), delta=SETTLE_S)


class Pinmux(Controllers):
    def board(self, props):
        self.apply(f"""pins {{ compatible = "ledarray,emu-pinctrl"; {props}
            ledarray,pins = <&gpio 8>, <&gpio 9>; as_spi: spi {{ function = "spi"; }}; }};""",
                   switch("state", 'pinctrl-names = "default"; pinctrl-0 = <&as_spi>;')
                   + switch("empty", 'pinctrl-names = "default"; pinctrl-0 = <>;')
                   + switch("line", "gpio = <&gpio 9 0>;"), gpio="ledarray,pull-down = <9>;")
        self.assertIn("empty", SUPPLIES)
        for name in "state", "line":
            if name in SUPPLIES:
                SUPPLIES["unbind"] = name
        self.refusals()

    def refusals(self):
        return [line for line in kernel.log.claim("pin|GPIO|reg-fixed-voltage")
                if "already requested" in line]

    def function(self):
        return Files(EMULATOR.path / "pins").table("state")["function"]

    def test_strict_pins_have_one_owner(self):
        self.board("ledarray,strict;")
        orders = [("state", "line", "spi"), ("line", "state", "gpio")]
        # The pin control core of Linux 7.3 lets a state have a pin that only a GPIO holds.
        for owner, other, function in orders[:2 if kernel.VERSION < (7, 0) else 1]:
            SUPPLIES["bind"] = owner
            with self.assertErrno("EINVAL", "ENODEV"):
                SUPPLIES["bind"] = other
            self.assertEqual(len(self.refusals()), 1)
            self.assertEqual((self.function(), self.high(9)), (function, owner == "line"))
            SUPPLIES["unbind"] = owner
            self.assertEqual((self.function(), self.high(9)), (function, 0))

    def test_a_request_takes_other_pins_from_spi(self):
        self.board("")
        SUPPLIES["bind"] = "state"
        SUPPLIES["bind"] = "line"
        self.assertEqual(self.function(), "gpio")


class Spi(Controllers):
    # Write 11h to register 14h, and 22h to 15h.
    FIRST, SECOND = "tx=2911", "tx=2b22"
    APART = f"{FIRST} send wait=250 {SECOND} send"
    TOGETHER = f"{FIRST} change {SECOND} send"

    def board(self, quirk, hz=2000000):
        self.apply(f"""bus: bus {{ compatible = "ledarray,emu-spi"; ledarray,{quirk}; {dts.CELLS}
            probe@0 {{ compatible = "ledarray,nothing"; reg = <0>;
                spi-max-frequency = <{hz}>; }}; }};""" + al5887("chip", 0))

    def send(self, script):
        """Returns the two registers, and what the chip complained of."""
        self.inject("poke 14 00", "poke 15 00")
        time.sleep(SETTLE_S)
        device = next(Path("/sys/bus/spi/devices").iterdir()).name
        Files(kernel.DEBUGFS)["ledarray-rig-spi"] = f"{device} {script}"
        registers = dict(self.model.rows("registers"))
        complaints = set(re.findall(r"(\w+ of \d+)", EMULATOR["violations"]))
        EMULATOR["violations"] = 0
        return registers["14"] + registers["15"], complaints

    def test_one_frame_a_message_suits_all(self):
        for quirk in "cs-timing-in-clocks", "no-delays", "ignores-cs-change":
            with self.subTest(quirk):
                self.board(quirk)
                self.assertEqual(self.send(self.APART), ("1122", set()))
                self.assertEqual(self.send(self.APART.replace("250", "100")),
                                 ("1122", {"time of 100"}))

    # Its spi_setup() does not call a controller's set_cs_timing().
    @not_on("6.1")
    def test_cs_timing_in_clocks(self):
        self.board("cs-timing-in-clocks", 4000000)
        self.assertEqual(self.send(f"cs=1,1,1,{CLOCKS} {self.APART}"), ("1122", set()))
        self.assertEqual(self.send(f"{self.FIRST} delay=250 send {self.SECOND} send"),
                         ("1122", set()))
        self.assertEqual(self.send(self.TOGETHER), ("1100", {"setup of 125"}))
        self.assertIn("frame of 8", self.send(f"cs=1,1,2,{CLOCKS} {self.APART}")[1])
        with self.assertErrno("EINVAL"):
            self.send(f"cs=250,250,250,{NSECS}")
        self.assertEqual(len(kernel.log.claim("only in clocks")), 1)

    def test_no_delays(self):
        self.board("no-delays", 4000000)
        self.assertEqual(self.send(f"cs=250,250,250,{NSECS} {self.TOGETHER}"),
                         ("1122", {"setup of 125", "time of 0"}))
        with self.assertErrno("EINVAL"):
            self.send(f"{self.FIRST} delay=250 send")
        self.assertEqual(len(kernel.log.claim("cannot delay")), 1)

    def test_ignores_cs_change(self):
        self.board("ignores-cs-change")
        self.assertEqual(self.send(self.TOGETHER)[1], {"frame of 32"})
        self.assertEqual(self.bus.rows("log")[-1][1:], ["0", "29112b22"])
