# SPDX-License-Identifier: GPL-2.0-only
"""Turn the histories of the demo's emulated chips into an animated SVG. See picture.sh."""

import bisect
import math
import re
import sys
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Iterator

LOOP_S = 4.8
LAMP_SAMPLES, PIXEL_SAMPLES = 96, 48
DARK = (38, 40, 46)
# As linear red, green and blue
LIGHT = {"red": (1, 0, 0), "green": (0, 1, 0), "blue": (0, 0, 1), "amber": (1, 0.45, 0)}
# For each chip: x and y of its top left corner, the seconds from the start of the loop
# to the chip's last change, and its title. A viewer that does not animate shows the
# loop's start.
PLACES = {
    "al5887": (24, 34, LOOP_S + 2, "AL5887Q on I2C: spin"),
    "al58263": (280, 34, LOOP_S - 0.05, "AL58263 chain on GPIOs: play"),
    "asl5xxx": (280, 158, LOOP_S + 0.9, "ASL5015 on CAN: wipe"),
    "aw21036": (280, 232, LOOP_S + 1.2, "AW21036: breathe"),
    "al58818": (456, 232, 0, "AL58818Q on SPI: set"),
}

Lamp = list[tuple[str, int]]


@dataclass
class Chip:
    full_ua: int
    lamps: list[Lamp] = field(default_factory=list)
    # Of a grid
    columns: int = 0
    # For each channel: when it changed, and to what share of full light
    history: dict[int, list[tuple[float, float]]] = field(
        default_factory=lambda: defaultdict(lambda: [(0, 0)]))

    def level(self, channel: int, when: float) -> float:
        changes = self.history[channel]
        return changes[bisect.bisect(changes, (when, math.inf)) - 1][1]

    def color(self, lamp: Lamp, when: float) -> str:
        """A screen's colours are near the square root of the light."""
        light = [sum(LIGHT[name][n] * self.level(channel, when) for name, channel in lamp)
                 for n in range(3)]
        return "#" + "".join(f"{round((dark + (255 - dark) * min(part, 1) ** 0.5) / 17):x}"
                             for dark, part in zip(DARK, light))


def load(wiring: Path, log: Path) -> dict[str, Chip]:
    chips: dict[str, Chip] = {}
    for kind, *words in (line.split() for line in wiring.read_text().splitlines() if line):
        if kind == "chip":
            chip = chips[words[0]] = Chip(int(words[1]))
        elif kind == "led":
            chip.lamps.append([(name, int(channel))
                               for name, channel in (word.split(":") for word in words[1:])])
        elif kind == "grid":
            chip.columns = int(words[1])
            chip.lamps = [[(words[0], n)] for n in range(chip.columns * int(words[2]))]

    for node, ns, channel, ua, ppm in re.findall(r"(\w+)\.history:(\d+) (\d+) (\d+) (\d+)",
                                                 log.read_text()):
        share = min(int(ua) / chips[node].full_ua, 1) * int(ppm) / 1e6
        chips[node].history[int(channel)].append((int(ns) / 1e9, share))

    for node, chip in chips.items():
        if not chip.history:
            sys.exit(f"{log} has no history of {node}")
    return chips


def places(node: str, chip: Chip) -> Iterator[tuple[float, float, int]]:
    """The centre and radius of each lamp, from the chip's corner."""
    for n in range(len(chip.lamps)):
        if chip.columns:
            row, along = divmod(n, chip.columns)
            yield 6 + 14 * (chip.columns - 1 - along if row % 2 else along), 20 + 14 * row, 6
        elif node == "al5887":
            angle = 2 * math.pi * n / len(chip.lamps)
            yield 108 + 92 * math.sin(angle), 128 - 92 * math.cos(angle), 15
        else:
            yield 14 + (46.4 if node == "asl5xxx" else 34.5) * n, 28, 14


def draw(node: str, chip: Chip) -> Iterator[str]:
    left, top, lead, title = PLACES[node]
    start = max(changes[-1][0] for changes in chip.history.values()) - lead
    count = PIXEL_SAMPLES if chip.columns else LAMP_SAMPLES
    yield f'<text x="{left}" y="{top}">{title}</text>'

    for lamp, (x, y, radius) in zip(chip.lamps, places(node, chip)):
        colors = [chip.color(lamp, start + LOOP_S * n / count) for n in range(count)]
        circle = f'<circle cx="{left + x:.0f}" cy="{top + y:.0f}" r="{radius}" fill="{colors[0]}"'
        if len(set(colors)) == 1:
            yield circle + "/>"
        else:
            yield (f'{circle}><animate attributeName="fill" calcMode="discrete" dur="{LOOP_S}s" '
                   f'repeatCount="indefinite" values="{";".join(colors)}"/></circle>')


def main() -> None:
    chips = load(Path(sys.argv[1]), Path(sys.argv[2]))

    print("<!-- SPDX-License-Identifier: GPL-2.0-only -->")
    print("<!-- Made by tools/demo/picture.sh -->")
    print('<svg xmlns="http://www.w3.org/2000/svg" width="750" height="316" viewBox="0 0 750 316" '
          'font-family="sans-serif" font-size="13" fill="#aab">')
    print('<rect width="750" height="316" rx="10" fill="#0d0e12"/>')
    for node, chip in chips.items():
        print("\n".join(draw(node, chip)))
    print('<text x="726" y="302" text-anchor="end" font-size="11" fill="#778">'
          "Outputs of emulated chips, recorded in QEMU</text>\n</svg>")


if __name__ == "__main__":
    main()
