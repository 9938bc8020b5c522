# SPDX-License-Identifier: GPL-2.0-only
"""Each chip on each bus: how to put it on a board, and what its data sheet promises."""

import subprocess
from pathlib import Path

import dts
import kernel


class Chip:
    """The driver's node is led-controller@..., the model is "chip" and its bus is "bus"."""

    max_level = 255
    # The duty at max_level
    full_duty = 1
    # Steps in which the driver's arithmetic may differ from exact
    tolerance = 0.51
    # What it can do that not every chip can
    features = frozenset()
    # The current that its detection puts on every output, wired or not; or -1
    detection_ua = -1
    # Nodes at the root of the device tree
    root = ""

    def start(self):
        """Whatever else a board needs before it works."""

    def hide_reset(self, board):
        """Clear the chip's note of a reset, as another kernel's driver would."""

    def counters(self, board):
        return board.bus.table("stats")

    def reset_counters(self, board):
        board.bus["stats"] = board.bus["log"] = 0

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
    features = frozenset({"current", "keep", "monitor", "enable-pin", "supply", "bus-errors",
                          "dead-bus", "thermal", "standby", "retain", "diagnose"})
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

    def hide_reset(self, board):
        board.inject("poke 68 01", "poke 68 00")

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


class Example(I2c):
    """The example driver, which takes an AL5887Q for a plain PWM chip."""

    driver = "ledarray-example"
    compatible = "ledarray,example"
    address = 0x30
    channels = 36
    features = frozenset({"bus-errors", "dead-bus", "standby", "retain"})

    hide_reset = Al5887Family.hide_reset

    def model(self, props):
        return Al5887I2c().model(props + "ledarray,rset-ohms = <2100>;")


class Aw21036(I2c):
    driver = "aw21036"
    compatible = "awinic,aw21036"
    # Colour is current, which the model gives in whole microamps.
    tolerance = 0.62
    address = 0x34
    channels = 36
    full_duty = 255 / 256
    features = Al5887Family.features - {"monitor"} | {"analog-colour"}
    resistor = "awinic,rext-ohms"
    ohms = 4000
    nominal_ua = 20000
    lowest_ua = 78
    steps = {4000: 4000, 10000: 9960, 15000: 14980, 100000: 20000}
    strong = (1000, 49882)
    supply = "vdd-supply"
    warm, hot, sagging_mv = 145, 155, 2300

    def hide_reset(self, board):
        bus = board.dev.path.name.split("-")[0]
        subprocess.run(["i2cget", "-f", "-y", bus, "0x34", "0x79"], check=True, capture_output=True)

    def light_as_boot_loader(self, model, levels):
        """The first group as a colour, the rest by duty."""
        for channel in range(self.channels):
            level = levels.get(channel, 0)
            duty, color = (255, level) if channel < 3 else (level, 255)
            model["inject"] = f"poke {0x01 + channel:x} {duty:x}"
            model["inject"] = f"poke {0x4a + channel:x} {color:x}"
        for command in "7a 00", "6e ff", "49 00", "00 01":
            model["inject"] = f"poke {command}"


class Al58263(Chip):
    driver = "al58263"
    compatible = "diodes,al58263"
    max_level = 65535
    tolerance = 1.01
    chips = 2
    readable = True
    gpio = "gpio"
    # So that a frame shows by the time that its write returns
    sync = "diodes,manual-sync;"
    features = frozenset({"current", "supply", "standby", "retain", "diagnose"})
    resistor = "diodes,rext-ohms"
    ohms = 560
    nominal_ua = 24119
    lowest_ua = 3002
    detection_ua = 100
    steps = {10000: 9888, 24200: 24119, 38000: 37866, 100000: 45114}
    strong = (200, 52448)
    supply = "vdd-supply"

    def __init__(self, chips=2, fitted=None, **changes):
        self.chips, self.fitted, self.channels = chips, fitted or chips, 16 * chips
        vars(self).update(changes)

    def wiring(self, props, model):
        pins = {"dck": 8, "di": 9, "lat": 10} | ({"do": 11} if self.readable else {})
        for name, line in pins.items():
            props += f"{name}-gpios = <&{self.gpio} {line} 0>;"
            model += f"ledarray,{name}-line = <&{self.gpio} {line}>;"
        return (props + self.sync + f"#daisy-chained-devices = <{self.chips}>;",
                self.model(model + f"ledarray,chips = <{self.fitted}>;"))

    def counters(self, board):
        stats = board.model.table("stats")
        return stats | {"transfers": stats["latches"], "writes": stats["frames"]}

    def reset_counters(self, board):
        board.model["stats"] = 0


class Al58263Gpio(Al58263):
    bus = "platform"

    def board(self, leds, props, model, bus):
        props, model = self.wiring(props, model)
        self.root = f"led-controller {{ {self.controller(props, leds)} }};"
        return model


class Al58263Spi(Al58263):
    bus = "spi"
    hz = 14000000
    # Properties of the pin controller, and what the state "gpio" holds
    pins, gpio_state = "", "&as_gpio"

    def board(self, leds, props, model, bus):
        props, model = self.wiring(props, model + "ledarray,bus = <&bus>; ledarray,pins = <&pins>;")
        return f"""
            pins: pins {{ compatible = "ledarray,emu-pinctrl"; {self.pins}
                as_spi: spi {{ function = "spi"; }}; as_gpio: gpio {{ function = "gpio"; }}; }};
            bus: bus {{ compatible = "ledarray,emu-spi"; {dts.CELLS} {bus}
                led-controller@0 {{ reg = <0>; spi-max-frequency = <{self.hz}>;
                    pinctrl-names = "default", "gpio";
                    pinctrl-0 = <&as_spi>; pinctrl-1 = <{self.gpio_state}>;
                    {self.controller(props, leds)} }}; }};
            {model}"""


class Asl5xxx(Chip):
    """A bus of chips, by address. LED nodes go to the first, unless given by address too."""

    driver = "asl5xxx-bus"
    bus = "platform"
    compatible = "nxp,asl5xxx"
    # Half a step, and half a step of the 16-bit level that it is rounded from
    tolerance = 0.54
    max_level = 4095
    features = frozenset({"monitor", "dead-bus", "diagnose"})
    interface = "nxp,can-bus = <&bus>;"
    chip_props = ""
    up = True
    # Whether there is an LED supply; or properties for it. It may be on the kernel's vcan0.
    led_supply = True
    virtual = False

    def __init__(self, parts=None, **changes):
        self.parts = parts or {0: self.part}
        self.channels = 12 * (max(self.parts) + 1)
        vars(self).update(changes)

    def board(self, leds, props, model, bus):
        leds = leds if isinstance(leds, dict) else {min(self.parts): leds}
        if self.virtual:
            self.interface = 'nxp,can-interface = "vcan0";'
        model += 'ledarray,interface = "vcan0";' if self.virtual else "ledarray,bus = <&bus>;"
        if self.led_supply:
            props = f"led-supply = <&buck>; {props}"
        if self.led_supply is True:
            model += "ledarray,supply-line = <&gpio 20>;"
        regulator = self.led_supply if isinstance(self.led_supply, str) else ""
        self.root = dts.supply("buck", 20, regulator)
        self.root += f"""led-controller {{
            compatible = "nxp,matrix-led-bus"; {self.interface}
            {dts.CELLS} {props} """ + "".join(f"""
            led-controller@{address:x} {{ compatible = "nxp,{part}"; reg = <{address}>;
                {dts.CELLS} {self.chip_props} {leds.get(address, "")} }};"""
                                              for address, part in self.parts.items()) + "};"
        if any(part.endswith("f") for part in self.parts.values()):
            bus += "ledarray,data-bitrate = <2000000>;"
        parts = ", ".join(f'"{part}"' for part in self.parts.values())
        return f'bus: bus {{ compatible = "ledarray,emu-can"; ledarray,name = "can0"; {bus} }};' \
            + self.model(f"""{model}
                ledarray,addresses = {dts.cells(self.parts)}; ledarray,parts = {parts};""")

    def start(self):
        if self.up:
            kernel.set_link("can0", True)


class Asl5115s(Asl5xxx):
    part = "asl5115s"


class Asl5108f(Asl5xxx):
    part = "asl5108f"


class Asl5015s(Asl5xxx):
    """The model's curve 0 is a straight line."""

    part = "asl5015s"
    max_level = 255
    full_duty = 255 / 256
    tolerance = 0.6


AL5887_FAMILY = [Al5887I2c, Al5887Spi, Al58818I2c, Al58818Spi]
AL58263 = [Al58263Gpio, Al58263Spi]
ALL = AL5887_FAMILY + [Aw21036] + AL58263 + [Asl5115s, Asl5108f, Asl5015s, Example]
