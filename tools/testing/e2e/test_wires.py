# SPDX-License-Identifier: GPL-2.0-only
"""The common tests over the kernel's own i2c-gpio, spi-gpio and i2c-mux-gpio."""

import importlib
import time
from pathlib import Path
from unittest import mock

import chips
import dts
import kernel
import seeds
from board import EMULATOR, BoardTest, on_chips
from kernel import Files

COMMON = ("clients", "current", "descriptions", "faults", "frames", "hostile", "leds", "memory",
          "owner", "patterns", "power", "random", "recovery", "scale")
# Those that make test runs too
SHORT = ("test_a_stream_of_frames", "test_diagnose_tests_dark_leds_and_puts_all_back",
         "test_suspend_is_dark_and_resume_restores_frames_too", "test_brown_out")
OPEN_DRAIN, ACTIVE_LOW = 6, 1


def pads(props=""):
    """A GPIO controller for the bus alone."""
    return f"""pads: pads {{ compatible = "ledarray,emu-gpio"; gpio-controller;
        #gpio-cells = <2>; {props} }};"""


class Al5887I2cGpio(chips.Al5887I2c):
    def board(self, leds, props, model, bus):
        self.root = f"""i2c {{ compatible = "i2c-gpio"; i2c-gpio,delay-us = <2>; {dts.CELLS}
            scl-gpios = <&pads 0 {OPEN_DRAIN}>; sda-gpios = <&pads 1 {OPEN_DRAIN}>;
            led-controller@30 {{ reg = <0x30>; {self.controller(props, leds)} }}; }};"""
        return pads() + """bus: bus { compatible = "ledarray,emu-i2c-wires";
            ledarray,scl-line = <&pads 0>; ledarray,sda-line = <&pads 1>; };""" \
            + self.model(f"ledarray,bus = <&bus>; ledarray,address = <0x30>; {model}")

    def counters(self, board):
        """i2c-algo-bit tries an address four times, which is one transfer to the driver."""
        stats = super().counters(board)
        unanswered = sum(row[2:] == ["w", "nak"] for row in board.bus.rows("log"))
        return stats | {"transfers": stats["transfers"] - unanswered * 3 // 4}


class Al58818SpiGpio(chips.Al58818Spi):
    """spi-gpio never waits, so the GPIO calls set its speed: three or four to a bit."""

    # Nothing on the wire can tell an SPI host of a failure.
    features = chips.Al58818Spi.features - {"bus-errors", "dead-bus"}
    call_ns = 200

    def board(self, leds, props, model, bus):
        self.root = f"""spi {{ compatible = "spi-gpio"; num-chipselects = <1>; {dts.CELLS}
            sck-gpios = <&pads 0 0>; mosi-gpios = <&pads 1 0>; miso-gpios = <&pads 2 0>;
            cs-gpios = <&pads 3 {ACTIVE_LOW}>;
            led-controller@0 {{ reg = <0>; spi-max-frequency = <1000000>;
                {self.controller(props, leds)} }}; }};"""
        return pads(f"ledarray,call-ns = <{self.call_ns}>;") + """
            bus: bus { compatible = "ledarray,emu-spi-wires";
                ledarray,sck-line = <&pads 0>; ledarray,mosi-line = <&pads 1>;
                ledarray,miso-line = <&pads 2>; ledarray,cs-line = <&pads 3>; };""" \
            + self.model(f"ledarray,bus = <&bus>; ledarray,address = <0>; {model}")


class Aw21036Mux(chips.Aw21036):
    """On leg 2. Between transfers the mux goes to leg 1, where a twin has the same address."""

    twin = ""

    def board(self, leds, props, model, bus):
        self.root = f"""mux {{ compatible = "i2c-mux-gpio"; i2c-parent = <&bus>; {dts.CELLS}
            mux-gpios = <&pads 0 0>, <&pads 1 0>; idle-state = <1>;
            i2c@1 {{ reg = <1>; {dts.CELLS} {self.twin} }};
            i2c@2 {{ reg = <2>; {dts.CELLS}
                led-controller@34 {{ reg = <0x34>; {self.controller(props, leds)} }}; }}; }};"""
        place = "ledarray,bus = <&mux>; ledarray,address = <0x34>;"
        return pads() + f"""
            bus: bus {{ compatible = "ledarray,emu-i2c"; clock-frequency = <400000>; {bus} }};
            mux: mux {{ compatible = "ledarray,emu-i2c-mux"; ledarray,bus = <&bus>;
                ledarray,select0-line = <&pads 0>; ledarray,select1-line = <&pads 1>; }};
            twin {{ compatible = "ledarray,emu-aw21036"; {place} ledarray,leg = <1>;
                ledarray,rext-ohms = <4000>; }};
            {self.model(f"{place} ledarray,leg = <2>; {model}")}"""


class Wired(BoardTest):
    def setUp(self):
        # Random tests and sweeps are only as long as in make test.
        self.enterContext(mock.patch.object(seeds, "LONG", False))
        # i2c-algo-bit logs each data byte that is not acknowledged.
        self.addCleanup(kernel.log.claim, "NAK bailout")
        super().setUp()


def adopt(module, usual, wired):
    """Give a chip on wires the tests that the module has for it on an emulated controller."""
    for name, case in vars(module).items():
        if name.endswith(f"_{usual.__name__}") and case.__module__ == module.__name__:
            tests = case.__base__
            chosen = {name: test if seeds.LONG or name in SHORT else None
                      for name, test in vars(tests).items() if name.startswith("test_")}
            on_chips([wired], __name__)(type(tests.__name__, (Wired, tests), chosen))


for topic in COMMON:
    for kind in Al5887I2cGpio, Al58818SpiGpio, Aw21036Mux:
        adopt(importlib.import_module(f"test_{topic}"), kind.__base__, kind)


class I2cWires(Wired):
    chip = Al5887I2cGpio()

    def traffic(self, chip):
        self.chip = chip
        self.boot(dts.rgb(1))
        self.light("rgb0", 100)
        with self.wire() as cost:
            self.write_frame([1, 2, 3])
            self.dev["diagnose"] = 1
        return cost, [row[1:] for row in self.bus.rows("log")]

    def test_log_and_counters_equal_an_adapters(self):
        cost, log = self.traffic(Al5887I2cGpio())
        self.assertTrue(cost["reads"] and cost["writes"])
        self.assertEqual((cost, log), self.traffic(chips.Al5887I2c()))

    def test_a_failed_transfer_reaches_the_driver(self):
        self.boot(dts.rgb(1))
        self.light("rgb0", 100)
        for command, sent in ("fail 1", 1), ("fail-late 1", 2):
            self.bus["log"] = 0
            self.bus["inject"] = command
            with self.assertErrno("EIO"):
                self.write_frame([sent, 20 + sent, 30 + sent])
            self.assertEqual(self.bus.rows("log")[0][3 + sent:], ["nak"])
            time.sleep(2)
            self.assertShows([sent, 20 + sent, 30 + sent])
        self.excuse_offline()


class SpiWires(Wired):
    def test_a_fast_host_outruns_the_chip(self):
        self.chip = Al58818SpiGpio()
        self.chip.call_ns = 50
        self.boot()
        self.unbind()
        self.assertIn("SPI clock of 6666666 Hz", EMULATOR["violations"])
        EMULATOR["violations"] = 0


class Mux(Wired):
    def test_one_address_on_two_legs(self):
        self.chip = Aw21036Mux()
        self.chip.twin = f"twin@34 {{ reg = <0x34>; {self.chip.controller('', dts.led('b', 5))} }};"
        self.boot(dts.led("a", 0))
        self.assertEqual(len(list(Path("/sys/bus/i2c/devices").glob("*-0034/driver"))), 2)
        twin = Files(EMULATOR.path / "twin")
        registers = twin["registers"]
        self.light("a", 100)
        self.assertEqual(twin["registers"], registers)
        self.light("b", 255)
        self.assertShows({0: 100})
        self.assertEqual([row[0] for row in twin.rows("outputs") if int(row[2])], ["5"])
