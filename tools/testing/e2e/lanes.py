# SPDX-License-Identifier: GPL-2.0-only
"""AL58263 chains that share DCK and LAT, for the tests and the benchmark."""

import chips
from board import EMULATOR, BoardTest
from kernel import Files


class Al58263Lanes(chips.Al58263Gpio):
    """The pins are on the controller "wide". Lane 0's model is "chip", and lane N's "chipN"."""

    def __init__(self, lanes, length=2, **changes):
        super().__init__(length)
        self.lanes, self.channels, self.fitted = lanes, 16 * length * lanes, {}
        # The controller and line of each lane's DI and DO
        self.di = [f"wide {24 + lane}" for lane in range(lanes)]
        self.do = [f"wide {63 - lane}" for lane in range(lanes)]
        vars(self).update(changes)

    def wiring(self, props, model):
        pins = {"dck": ["wide 8"], "lat": ["wide 10"], "di": self.di, "do": self.do}
        for name, lines in pins.items():
            if lines:
                props += f"{name}-gpios = {', '.join(f'<&{line} 0>' for line in lines)};"
        nodes = """wide: wide { compatible = "ledarray,emu-gpio"; gpio-controller;
            #gpio-cells = <2>; ledarray,lines = <64>; };"""
        for lane in range(self.lanes):
            wires = "".join(f"ledarray,{name}-line = <&{lines[lane % len(lines)]}>;"
                            for name, lines in pins.items() if lines)
            node = self.model(f"{model} {wires} ledarray,chips = "
                              f"<{self.fitted.get(lane, self.chips)}>;")
            nodes += node.replace("chip", f"chip{lane or ''}", 1)
        return props + self.sync + f"#daisy-chained-devices = <{self.chips}>;", nodes


class LanesBoard(BoardTest):
    gpio = Files(EMULATOR.path / "wide")

    def lane(self, number):
        return Files(EMULATOR.path / f"chip{number or ''}")

    def lane_levels(self, number):
        return [self.level(ua, duty) for _, ua, duty in self.lane(number).rows("outputs")]

    def levels(self):
        return [level for number in range(self.chip.lanes)
                for level in self.lane_levels(number)[:16 * self.chip.chips]]
