# SPDX-License-Identifier: GPL-2.0-only
"""The base of every end-to-end test: an emulated board, and ways to look at it."""

import contextlib
import errno
import os
import struct
import sys
import time
import unittest
from pathlib import Path

import chips
import dts
import kernel
from kernel import Files

EMULATOR = Files(kernel.DEBUGFS / "ledarray-emulator")
# Long enough for any flush; and for a health check, a retry, or standby to come round
SETTLE_S, CHECK_S, RECOVERY_S = 0.1, 1.2, 2
TIMER_GRID_S = 0.64


def needs(*features):
    """Mark a test that on_chips() gives only to chips with these features."""
    def mark(test):
        test.needs = set(features)
        return test
    return mark


def not_on(version):
    """Leave a test out when the tests are listed for that kernel, which lacks something."""
    return lambda test: None if os.environ.get("KERNEL") == version else test


def on_chips(kinds=chips.ALL, into=None):
    """Replace a class of tests by one for each kind of chip, in its own module or `into`."""
    def multiply(tests):
        module = sys.modules[into or tests.__module__]
        for kind in kinds:
            unfit = {name: None for name, test in vars(tests).items()
                     if not getattr(test, "needs", set()) <= kind.features}
            name = f"{tests.__name__}_{kind.__name__}"
            setattr(module, name, type(name, (tests,), {
                "chip": kind(), "__module__": module.__name__, **unfit}))
    return multiply


class BoardTest(unittest.TestCase):
    chip = None
    model = Files(EMULATOR.path / "chip")
    bus = Files(EMULATOR.path / "bus")
    gpio = Files(EMULATOR.path / "gpio")

    def setUp(self):
        # The kernel rounds its timers to 8 or 64 ticks. Start on that grid, so that a test
        # runs alike whatever ran before it.
        time.sleep(TIMER_GRID_S - time.monotonic() % TIMER_GRID_S)
        self.addCleanup(self.remove_board)

    def remove_board(self):
        violations = ""
        if "violations" in EMULATOR:
            # Unbind first: the model must still be there to judge the goodbye.
            for driver in Path("/sys/bus").glob(f"*/drivers/{self.chip.driver}"):
                for link in driver.glob("*/driver"):
                    Files(driver)["unbind"] = link.parent.name
            violations = EMULATOR["violations"]
        kernel.overlay(None)
        self.assertEqual(violations, "")

    def apply(self, nodes, root="", gpio=""):
        self.remove_board()
        kernel.overlay(root + dts.emulator(nodes, gpio))
        time.sleep(SETTLE_S)

    def boot(self, leds="", props="", model="", bus="", root="", nodes="", ohms=None,
             described=True, bound=True, gpio=""):
        """Put the chip on a board. `described` says whether the driver is told its resistor."""
        if "current" in self.chip.features:
            self.full_ua = self.chip.nominal_ua
            name = self.chip.resistor.split(",")[1]
            model += f"ledarray,{name} = <{ohms or self.chip.ohms}>;"
            if described:
                props += f"{self.chip.resistor} = <{ohms or self.chip.ohms}>;"
        self.apply(self.chip.board(leds, props, model, bus) + nodes, root + self.chip.root, gpio)
        if bound:
            self.chip.start()
            time.sleep(SETTLE_S)
        if bound is not None:
            self.dev = Files(self.chip.device())
            self.assertEqual("driver" in self.dev, bound)
            if "max_current_microamp" in self.dev:
                self.full_ua = int(self.dev["max_current_microamp"])

    def boot_with_pins(self, leds=""):
        props, model = f"{self.chip.supply} = <&vcc>;", "ledarray,supply-line = <&gpio 3>;"
        if "enable-pin" in self.chip.features:
            props += "enable-gpios = <&gpio 0 0>;"
            model += "ledarray,enable-line = <&gpio 0>;"
        self.boot(leds, props, model, root=dts.supply("vcc", 3))

    def driver(self):
        return Files(f"/sys/bus/{self.chip.bus}/drivers/{self.chip.driver}")

    def bind(self):
        self.driver()["bind"] = self.dev.path.name
        time.sleep(SETTLE_S)

    def unbind(self):
        self.driver()["unbind"] = self.dev.path.name

    def led(self, name):
        return Files(f"/sys/class/leds/{name}")

    def light(self, name, brightness=None, color=None):
        if color:
            self.led(name)["multi_intensity"] = " ".join(map(str, color))
        if brightness is not None:
            self.led(name)["brightness"] = brightness
        time.sleep(SETTLE_S)

    def outwait_confirmations(self):
        """An ASL5xxx's last frames are repeated twice, a second apart; in a blackout, so are
        those that clear its duties after a second."""
        time.sleep(4.2)

    def frame_path(self):
        return Path("/dev") / next((self.dev.path / "misc").iterdir()).name

    def open_frame(self):
        fd = os.open(self.frame_path(), os.O_RDWR)
        self.addCleanup(os.close, fd)
        return fd

    def pack(self, levels):
        """Levels on the chip's scale, as a frame."""
        return words([round(level * 65535 / self.chip.max_level) for level in levels])

    def write_frame(self, levels, first=0):
        with open(self.frame_path(), "wb", buffering=0) as file:
            os.pwrite(file.fileno(), self.pack(levels), 2 * first)

    def ramp(self, shift=0):
        """A frame in which no channel is dark, and all differ from the previous shift."""
        return [1 + (7 * channel + 13 * shift) % 250 for channel in range(self.chip.channels)]

    def inject(self, *commands):
        for command in commands:
            self.model["inject"] = command
            if command.startswith("short "):
                self.addCleanup(kernel.log.claim, "switched off: the LED measures as a short")

    def level(self, ua, duty_ppm):
        """An output's light, on the chip's scale."""
        share = int(ua) / self.full_ua if "analog-colour" in self.chip.features else 1
        return share * int(duty_ppm) / 1e6 * self.chip.max_level / self.chip.full_duty

    def levels(self):
        return [self.level(ua, duty) for _, ua, duty in self.model.rows("outputs")]

    def currents(self):
        """The currents of the outputs that are lit."""
        return {int(ua) for _, ua, duty in self.model.rows("outputs") if int(duty)}

    def history(self, channel=None):
        """(seconds, channel, level, microamps) for each change of an output."""
        return [(int(ns) / 1e9, int(number), self.level(ua, duty), int(ua))
                for ns, number, ua, duty in self.model.rows("history")
                if channel in (None, int(number))]

    def lit_at(self, channel):
        """The times at which a dark channel lit."""
        history = self.history(channel)
        return [when for (when, _, level, _), (_, _, before, _)
                in zip(history, [(0, 0, 0, 0)] + history) if level and not before]

    def state(self, key):
        return self.model.table("state")[key]

    def faults(self):
        return set(self.dev["faults"].split()) - {"none"}

    def assertShows(self, expected):
        """The outputs have these levels: a list, or a dictionary that leaves out the dark."""
        if not isinstance(expected, dict):
            expected = dict(enumerate(expected))
        wrong = {channel: (round(level, 2), expected.get(channel, 0))
                 for channel, level in enumerate(self.levels())
                 if abs(level - expected.get(channel, 0))
                 > (self.chip.tolerance if expected.get(channel) else 0)}
        self.assertEqual(wrong, {}, "channel: (shown, expected)")

    def assertResting(self):
        self.assertShows({})
        self.assertIn(self.state("mode"), ("standby", "shutdown", "sleep", "off"))

    def excuse_offline(self):
        """Going offline is logged, within a rate limit that all tests share."""
        kernel.log.claim("offline: (-|no chip)|is the chain cut|callbacks suppressed|bus-off")

    @contextlib.contextmanager
    def assertErrno(self, *names):
        with self.assertRaises(OSError) as caught:
            yield
        self.assertIn(errno.errorcode[caught.exception.errno], names)

    @contextlib.contextmanager
    def wire(self):
        """Yields a dictionary that gets the bus's counters for the block."""
        stats = {}
        self.chip.reset_counters(self)
        self.model["history"] = 0
        yield stats
        stats.update(self.chip.counters(self))


def words(values):
    return struct.pack(f"<{len(values)}H", *values)
