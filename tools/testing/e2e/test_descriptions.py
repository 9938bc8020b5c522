# SPDX-License-Identifier: GPL-2.0-only
"""Bad descriptions, on every chip: one line, and the chip left alone."""

import os

import dts
import kernel
from board import BoardTest, needs, on_chips


class DescriptionTest(BoardTest):
    def assertRefused(self, cause, leds="", props="", **board):
        self.boot(leds, props, bound=False, **board)
        self.assertEqual(len(kernel.log.claim(cause)), 1, kernel.log.lines)
        self.assertEqual(len(kernel.log.claim("failed with error -22")), 1)
        self.assertEqual(os.listdir("/sys/class/leds"), [])
        self.assertEqual(self.chip.counters(self)["transfers"], 0)


@on_chips()
class Refused(DescriptionTest):
    def test_channel_out_of_range(self):
        count = self.chip.channels
        self.assertRefused(f"/led@{count:x}: channel {count} is out of range",
                           dts.led("good", 0) + dts.led("a", count))
        self.assertRefused("/led@1: channel 4294967295 is out of range",
                           dts.led("a", (1, 0xffffffff)))

    def test_channel_used_twice(self):
        self.assertRefused("multi-led@0/led@1: channel 1 is already used by led@1",
                           dts.multi("b", (0, 1, 2)) + dts.led("a", 1))
        self.assertRefused("/led@2: channel 2 is already used", dts.led("a", (2, 3, 2)))

    def test_multi_led_with_no_children_or_too_many(self):
        self.assertRefused("/multi-led@0: a multi-led needs 1 to .* children, not 0",
                           "multi-led@0 { reg = <0>; color = <9>; };")
        self.assertRefused("/multi-led@0: a multi-led needs 1 to .* children, not 20",
                           dts.multi("a", range(20), colors=[dts.RED] * 20))

    def test_malformed_led(self):
        for cause, node in {
            "/led: reg must be one channel": 'led { label = "a"; };',
            "/led@0: reg is not one of its led-sources": dts.led("a", 0, "led-sources = <1 2>;"),
            "/led@0: led-sources must be": dts.led("a", 0, "led-sources;"),
            "/led@0: label must be a name": 'led@0 { reg = <0>; label = ""; };',
            "/led@0: function must be a name": "led@0 { reg = <0>; function; };",
            "/led@0: color is 99": dts.multi("a", (0,), colors=(99,)),
            "/led@0: a part of a multi-led needs a color":
                dts.multi("a", (0,)).replace("color = <1>;", ""),
            "/led@0: max-brightness is 0": dts.led("a", 0, "max-brightness = <0>;"),
            "/led@0: max-brightness is 65536": dts.led("a", 0, "max-brightness = <65536>;"),
            "/led@0: max-brightness must be one number": dts.led("a", 0, "max-brightness;"),
            "/led@0: brightness-scale is 0": dts.led("a", 0, "brightness-scale = <0>;"),
            "/led@0: brightness-scale is 65536": dts.led("a", 0, "brightness-scale = <65536>;"),
            "/led@0: default-state must be": dts.led("a", 0, 'default-state = "yes";'),
        }.items():
            with self.subTest(cause):
                self.assertRefused(cause, node)

    @needs("current")
    def test_resistor(self):
        for ohms, cause in (0, "is 0, but must be"), (10, "is 10, too low"):
            self.assertRefused(f"/led-controller.*: {self.chip.resistor} {cause}",
                               props=f"{self.chip.resistor} = <{ohms}>;", described=False)

    @needs("current")
    def test_limit(self):
        self.assertRefused("/led@0: led-max-microamp is .* below the lowest step",
                           dts.led("a", 0, f"led-max-microamp = <{self.chip.lowest_ua - 1}>;"))
        self.assertRefused(f"/led@0: led-max-microamp needs the controller's {self.chip.resistor}",
                           dts.led("a", 0, "led-max-microamp = <20000>;"), described=False)
