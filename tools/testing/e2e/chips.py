# SPDX-License-Identifier: GPL-2.0-only
"""Each chip on each bus: how to put it on a board, and what its data sheet promises."""

from pathlib import Path

import dts


class Chip:
    """The driver's node is led-controller@..., the model is "chip" and its bus is "bus"."""

    max_level = 255
    full_duty = 1
    # Steps in which the driver's arithmetic may differ from exact
    tolerance = 0.51
    # What it can do that not every chip can
    features = frozenset()

    def controller(self, props, leds):
        return f'compatible = "{self.compatible}"; {dts.CELLS} {props} {leds}'

    def model(self, props):
        return f'chip {{ compatible = "ledarray,emu-{self.compatible.split(",")[1]}"; {props} }};'

    def device(self):
        """The controller's directory in sysfs."""
        return next(path for path in Path(f"/sys/bus/{self.bus}/devices").iterdir()
                    if "led-controller" in (path / "of_node").resolve().name)


class I2c(Chip):
    bus = "i2c"

    def board(self, leds, props, model, bus):
        return f"""
            bus: bus {{ compatible = "ledarray,emu-i2c"; clock-frequency = <400000>;
                {dts.CELLS} {bus}
                led-controller@{self.address:x} {{
                    reg = <{self.address}>; {self.controller(props, leds)} }}; }};
            {self.model(f"ledarray,bus = <&bus>; ledarray,address = <{self.address}>; {model}")}"""


class Spi(Chip):
    bus = "spi"

    def board(self, leds, props, model, bus):
        return f"""
            bus: bus {{ compatible = "ledarray,emu-spi"; {dts.CELLS} {bus}
                led-controller@0 {{ reg = <0>; spi-max-frequency = <20000000>;
                    {self.controller(props, leds)} }}; }};
            {self.model(f"ledarray,bus = <&bus>; ledarray,address = <0>; {model}")}"""


class Al5887Family:
    driver = "al5887"
    address = 0x30
    features = frozenset({"current", "keep", "monitor", "pins", "bus-errors", "thermal"})
    resistor = "diodes,rset-ohms"
    ohms = 2100
    nominal_ua = 39000
    lowest_ua = 5250
    # A limit, and the highest step that is not above it
    steps = {20000: 20000, 20600: 20250, 6900: 6750, 60000: 60000, 100000: 70000}
    # A resistor whose nominal current is above the rating, and the step below the rating
    strong = (1000, 69300)
    supply = "vin-supply"
    warm, hot, sagging_mv = 150, 170, 2450

    def light_as_boot_loader(self, model, levels):
        model["inject"] = "poke 01 8e"
        for register in range(0x6a, 0x6f) if self.channels == 18 else ():
            model["inject"] = f"poke {register:x} ff"
        for module in self.modules:
            model["inject"] = f"poke {0x08 + module:x} ff"
        for channel in range(self.channels):
            register = 0x14 + 3 * self.modules[channel // 3] + channel % 3
            model["inject"] = f"poke {register:x} {levels.get(channel, 0):x}"
        model["inject"] = "poke 00 40"


class Al5887(Al5887Family):
    compatible = "diodes,al5887"
    channels = 36
    modules = range(12)


class Al58818(Al5887Family):
    compatible = "diodes,al58818"
    channels = 18
    modules = (2, 3, 4, 7, 8, 9)


class Al5887I2c(Al5887, I2c):
    pass


class Al5887Spi(Al5887, Spi):
    pass


class Al58818I2c(Al58818, I2c):
    pass


class Al58818Spi(Al58818, Spi):
    pass


AL5887_FAMILY = [Al5887I2c, Al5887Spi, Al58818I2c, Al58818Spi]
ALL = AL5887_FAMILY
