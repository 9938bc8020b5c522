# SPDX-License-Identifier: GPL-2.0-only
"""Bad descriptions, on every chip: one line, and the chip left alone or the mistake named."""

import os

import chips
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


class MistakeTest(BoardTest):
    def assertWarned(self, lines, leds="", props=""):
        """It binds, with one warning for each of these patterns and no other."""
        self.boot(leds, props)
        for line in lines:
            self.assertEqual(len(kernel.log.claim(line)), 1, (line, kernel.log.lines))
        self.assertEqual(kernel.log.complaints(), [])


@on_chips([chips.Al5887I2c, chips.Al5887Spi, chips.Aw21036, chips.Al58263Gpio, chips.Asl5115s])
class Mistakes(MistakeTest):
    def test_generic_properties_are_no_mistake(self):
        generic = """status = "okay"; secure-status = "disabled"; bootph-all; u-boot,dm-spl;
            wakeup-source; interrupt-parent = <&gpio>; assigned-clock-rates = <0>;
            spi-rx-delay-us = <0>; pl022,com-mode = <0>; rx-sample-delay-ns = <0>;
            ti,spi-wdelay = <8>; device_type = "leds";"""
        self.assertWarned([], "a: " + dts.led("a", 0, """status = "okay"; bootph-pre-ram;
            trigger-sources = <&a>; led-pattern = <100 100>; retain-state-shutdown;"""), generic)

    def test_near_misses_of_generic_properties(self):
        names = "interrupt-gpios", "interrupts-parent", "wakeup-gpios"
        self.assertWarned([f"/led-controller[@0-9]*: {name} is ignored" for name in names],
                          dts.led("a", 0), "".join(f"{name} = <&gpio 2 0>;" for name in names))

    def test_unknown_misplaced_and_malformed_properties(self):
        controller = "/led-controller[@0-9]*: "
        part = "color = <2>;"
        self.assertWarned([
            controller + "clock-mode is ignored: this chip's binding does not have it",
            controller + "label is ignored: it belongs on an LED's node",
            controller + "brightness_scale is ignored: did you mean brightness-scale",
            controller + f"vcc-supply is ignored: this chip has {getattr(self.chip, 'supply', '')}",
            controller + "trigger-gpios is ignored: this chip has",
            "/led@4: default-trigger is ignored: did you mean linux,default-trigger",
            "/led@4: max-brigthness is ignored: did you mean max-brightness",
            "/led@4: panic-indicator is ignored: the chip cannot be written after a panic",
            "/led@4: retain-state-suspended takes no value",
            "/led@4: linux,default-trigger must be one string",
            "/led@4: led-pattern must be cells",
            "/multi-led@0: led-sources is ignored: it belongs on each of the parts",
            "/multi-led@0/led@1: max-brightness is ignored: it belongs on the multi-led",
        ], dts.led("a", 4, """default-trigger = "timer"; max-brigthness = <9>; panic-indicator;
                retain-state-suspended = <0>; linux,default-trigger = <1>; led-pattern = [01];""")
            + dts.multi("b", (0, 1), "led-sources = <5>;").replace(
                part, part + "max-brightness = <9>;"),
            """clock-mode = [01]; label = "x"; brightness_scale = <9>; vcc-supply = <0>;
               trigger-gpios = <&gpio 30 0>;""")
        self.light("a", 200)
        self.light("b", 100)
        self.assertShows({0: 100, 1: 100, 4: 200})


class PortedTrees(MistakeTest):
    chip = chips.Al5887I2c()

    def test_lp55xx(self):
        self.assertWarned([
            "/led@0: max-cur is ignored: write led-max-microamp",
            "/led@0: led-cur is ignored: write led-max-microamp",
            "/led@0: chan-name is ignored: write color and function, or label",
            "/led-controller@30: enable-gpio is deprecated: write enable-gpios$",
        ], dts.node(0, 'chan-name = "a"; led-cur = [20]; max-cur = [40];'),
            "enable-gpio = <&gpio 0 0>;")

    def test_is31fl3xxx(self):
        self.assertWarned(["/led-controller@30: shutdown-gpios is ignored: write enable-gpios"],
                          props="shutdown-gpios = <&gpio 0 0>;")

    def test_lp50xx(self):
        advice = "for module N write 3N, 3N.1 and 3N.2"
        for reg in "3 4 5", "1", "4":
            self.assertWarned([f"/multi-led@0: reg is not its lowest channel: .*{advice}"],
                              dts.rgb(1).replace("reg = <0>;", f"reg = <{reg}>;", 1))
            self.light("rgb0", 100)
            self.assertShows([100] * 3)
        self.boot(dts.rgb(1) + dts.multi("b", range(3)).replace("multi-led@0", "multi-led@1"),
                  bound=False)
        self.assertEqual(len(kernel.log.claim(f"already used by multi-led.*{advice}")), 1)
        kernel.log.claim("failed with error -22")

    def test_what_contradicts_the_binding(self):
        self.assertWarned([
            "@30: diodes,no-dithering takes no value",
            # Newer kernels say so too.
            *["Read of boolean property 'diodes,no-dithering'"] * (kernel.VERSION >= (6, 14)),
            "@30: enable-gpios must be one line",
            "@30: reset-gpios needs a value",
            "@30: led-max-microamp must be one cell",
            "@30: diodes,rext-ohms is ignored: did you mean diodes,rset-ohms",
            "/led@5: nxp,curve is ignored",
            "/led@5: diodes,no-phase-shift is ignored: it belongs on the controller",
            "/led@5: color is that of a multi-led",
            "/led@5: function-enumerator is ignored: it needs function",
            "/led@5: the panic trigger cannot work",
            "/multi-led@0: color must be LED_COLOR_ID_RGB",
            "/multi-led@0/led@1: the nodes inside a part are ignored",
        ], dts.node(5, """nxp,curve = <1>; diodes,no-phase-shift; color = <9>;
                function-enumerator = <1>; linux,default-trigger = "panic";""")
            + dts.rgb(1).replace("<9>", "<0>").replace("color = <2>;", "color = <2>; led { };"),
            """diodes,no-dithering = <0>; enable-gpios = <&gpio 0 0>, <&gpio 1 0>; reset-gpios;
               led-max-microamp = /bits/ 16 <6000>; diodes,rext-ohms = <2100>;""")

    def test_a_chip_on_can(self):
        self.chip = chips.Asl5015s(chip_props="led-max-microamp = <9>; nxp,partial-networking;")
        self.assertWarned(["/led-controller@0: led-max-microamp is ignored",
                           "/led-controller@0: nxp,partial-networking .* on the controller",
                           "/led@0: max-cur is ignored: this chip's binding does not have it"],
                          dts.led("a", 0, "nxp,curve = <0>; max-cur = [40];"))

    def test_an_spi_controllers_own_node_is_no_led(self):
        self.chip = chips.Al5887Spi()
        self.assertWarned([], "controller-data { samsung,spi-feedback-delay = <0>; };")
        self.write_frame(self.ramp())
        self.assertShows(self.ramp())

    def test_many_mistakes_do_not_flood_the_log(self):
        self.assertWarned([r"/led@\w+ and 35 more: max-cur is ignored"],
                          "".join(dts.node(n, "max-cur = [40];") for n in range(36)))
        self.boot("".join(dts.node(n, f"mistake-{n};") for n in range(36)))
        self.assertEqual(len(kernel.log.claim(r"mistake-\d+ is ignored")), 16)
        self.assertEqual(len(kernel.log.claim("20 more mistakes are not shown")), 1)
