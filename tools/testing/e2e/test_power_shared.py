# SPDX-License-Identifier: GPL-2.0-only
"""AL5887Qs and AW21036s that share an enable line, a reset line and a supply."""

import itertools
import time

import chips
import dts
import kernel
from board import CHECK_S, EMULATOR, RECOVERY_S, SETTLE_S, BoardTest
from kernel import Files

EN, RESET, SUPPLY = "0", "1", "3"
PINS = {
    "enable": ("enable-gpios = <&gpio 0 0>;", "ledarray,enable-line = <&gpio 0>;"),
    "old-spelling": ("enable-gpio = <&gpio 0 0>;", "ledarray,enable-line = <&gpio 0>;"),
    "inverted": ("enable-gpios = <&gpio 0 1>;", ""),
    "reset": ("reset-gpios = <&gpio 1 1>;", "ledarray,reset-line = <&gpio 1>;"),
    "reset-on-en": ("reset-gpios = <&gpio 0 1>;", "ledarray,reset-line = <&gpio 0>;"),
    "vin": ("vin-supply = <&vcc>;", "ledarray,supply-line = <&gpio 3>;"),
    "vdd": ("vdd-supply = <&vcc>;", "ledarray,supply-line = <&gpio 3>;"),
}
AL, AL_SPI, AW = chips.Al5887I2c(), chips.Al58818Spi(), chips.Aw21036()


class Member:
    """A chip on a bus of its own, with one LED that is on by default."""

    def __init__(self, number, chip, *pins, state="on", led=""):
        self.chip, self.name = chip, f"c{number}"
        self.model = Files(EMULATOR.path / self.name)
        self.driver = Files(f"/sys/bus/{chip.bus}/drivers/{chip.driver}")
        props, model = ("".join(PINS[pin][side] for pin in pins) for side in (0, 1))
        model += f"ledarray,{chip.resistor.split(',')[1]} = <{chip.ohms}>;"
        led = dts.led(self.name, 0, f'default-state = "{state}"; {led}')
        self.nodes = chip.board(led, props, model, "") \
            .replace("bus: bus", f"bus{number}: bus{number}") \
            .replace("&bus", f"&bus{number}").replace("chip {", f"{self.name} {{")
        self.device = None

    def lit(self):
        return self.model.rows("outputs")[0][2] != "0"

    def bind(self):
        self.driver["bind"] = self.device

    def unbind(self):
        self.driver["unbind"] = self.device


class Shared(BoardTest):
    chip = AL

    def boot_all(self, *members):
        members = [Member(n, *member) if isinstance(member, tuple) else member
                   for n, member in enumerate(members)]
        self.apply("".join(member.nodes for member in members), dts.supply("vcc", 3))
        time.sleep(SETTLE_S)
        for member in members:
            member.device = (self.led(member.name).path / "device").resolve().name
            self.addCleanup(self.leave, member)
        return members

    def leave(self, member):
        if member.device in member.driver:
            member.unbind()

    def lines(self, *numbers):
        return {self.gpio.table("lines")[number] for number in numbers}

    def test_every_order_of_unbind_and_probe(self):
        members = self.boot_all((AL, "enable", "reset", "vin"), (AL_SPI, "enable", "reset", "vin"),
                                (AW, "enable", "vdd"))
        for order in itertools.permutations(members):
            for step, after in ("unbind", False), ("bind", True):
                for count, member in enumerate(order, 1):
                    others = [other for other in members if other is not member]
                    for other in others:
                        other.model["history"] = 0
                    getattr(member, step)()
                    self.assertEqual([other.lit() for other in order],
                                     [after] * count + [not after] * (3 - count))
                    self.assertEqual([other.model["history"] for other in others], ["", ""])
                self.assertEqual(self.lines(EN, RESET, SUPPLY), {after})

    def test_suspend_and_a_quick_rebind_keep_en_low_for_long_enough(self):
        al, aw = self.boot_all((AL, "enable"), (AW, "enable"))
        resets = al.model.table("state")["resets"]
        kernel.suspend()
        self.assertGreater(al.model.table("state")["resets"], resets)
        self.assertEqual([(member.lit(), self.led(member.name)["fault"]) for member in (al, aw)],
                         [(True, "none")] * 2)

        # The AL5887Q has no driver, but its EN still must not glitch.
        al.unbind()
        aw.unbind()
        aw.bind()
        name = f"i2c {aw.device}"
        kernel.rig["freeze"] = name
        kernel.rig["restore"] = name
        self.assertTrue(aw.lit())

    def test_one_that_sleeps_leaves_the_other_lit(self):
        first, second = self.boot_all((AL, "enable", "reset"), (AL, "enable", "reset"))
        second.model["history"] = 0
        kernel.rig["freeze"] = f"i2c {first.device}"
        self.assertFalse(first.lit())
        kernel.rig["restore"] = f"i2c {first.device}"
        self.assertEqual((first.lit(), second.model["history"]), (True, ""))

    def test_the_line_is_driven_again_after_hibernation(self):
        """Retained LEDs hold the line throughout, but the power cut has reset its controller."""
        members = self.boot_all(*(Member(n, chip, "enable", led="retain-state-suspended;")
                                  for n, chip in enumerate((AL, AW))))
        for member in members:
            kernel.rig["freeze"] = f"i2c {member.device}"
        self.gpio["inject"] = f"drive {EN} 0"
        time.sleep(SETTLE_S)
        for member in members:
            kernel.rig["restore"] = f"i2c {member.device}"
        self.assertEqual([member.lit() for member in members], [True] * 2)

    def test_the_deprecated_spelling_shares_too(self):
        members = self.boot_all((AL, "old-spelling"), (AW, "old-spelling"), (AL, "enable"))
        self.assertEqual([member.lit() for member in members], [True] * 3)
        self.assertEqual(len(kernel.log.claim("enable-gpio is deprecated")), 2)

    def test_a_reset_pulse_costs_a_busy_neighbour_nothing(self):
        hung, busy = self.boot_all((AL, "reset"), (AL_SPI, "reset"))
        hung.model["inject"] = "hang"
        self.led(hung.name)["brightness"] = 99
        for level in itertools.islice(itertools.cycle(range(1, 200)), 150):
            self.led(busy.name)["brightness"] = level
            time.sleep(0.0003)
        time.sleep(CHECK_S)
        self.assertEqual([round(self.level(*member.model.rows("outputs")[0][1:]))
                          for member in (hung, busy)], [99, 150])
        self.assertEqual([self.led(member.name)["fault"] for member in (hung, busy)], ["none"] * 2)
        self.assertEqual(len(kernel.log.claim("offline: -")), 1)

    def test_no_pulse_on_a_line_that_is_also_an_enable(self):
        other, hung = self.boot_all((AL, "enable"), (AL, "reset-on-en", "vin"))
        other.model["history"] = 0
        hung.model["inject"] = "hang"
        time.sleep(RECOVERY_S + CHECK_S)
        self.assertEqual((other.lit(), other.model["history"]), (True, ""))
        other.unbind()
        time.sleep(CHECK_S)
        self.excuse_offline()

    def test_two_polarities_are_refused(self):
        self.apply(Member(0, AW, "enable").nodes + Member(1, AW, "inverted").nodes)
        self.assertEqual(len(kernel.log.claim("enable-gpios shares a line with a pin of the")), 1)
        kernel.log.claim("cannot get enable-gpios|failed with error")

    def test_after_a_watchdog_reset_no_aw21036_keeps_its_old_frame(self):
        members = self.boot_all(*(Member(n, AW, "enable", state="keep") for n in range(2)))
        for member in members:
            member.unbind()
        for member in members:
            AW.light_as_boot_loader(member.model, {0: 200})
        for member in members:
            member.bind()
        self.assertEqual([member.lit() for member in members], [False] * 2)
