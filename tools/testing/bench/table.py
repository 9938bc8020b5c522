# SPDX-License-Identifier: GPL-2.0-only
"""Make the benchmark's tables from the measurements that bench.sh left in a directory."""

import argparse
import collections
import json
import re
from pathlib import Path
from typing import Any, Iterator

import costs
from costs import Cost
from targets import Target, targets

Row = list[str]
# The figures of bench_wire.py, by section and work
Wire = dict[str, dict[str, dict[str, Any]]]

CALLS = "GPIO calls a bit"
# Each node of board.py, and its section of bench_wire.py
RINGS = {"al5887": "AL5887Q, I2C, 400 kHz", "al5887spi": "AL5887Q, SPI, 4 MHz",
         "aw21036": "AW21036, I2C, 400 kHz"}
MODULES = {"al5887": "ledarray-core leds-al5887 leds-al5887-i2c",
           "al5887spi": "ledarray-core leds-al5887 leds-al5887-spi",
           "aw21036": "ledarray-core leds-aw21036", "lp5036": "leds-lp50xx"}
FRAMES = {
    "ASL5115, CAN, 500 kbit/s": {"can1": "1 chip", "can32": "32 chips"},
    "ASL5115, CAN FD, 0.5 and 2 Mbit/s": {"fd1": "1 chip", "fd32": "32 chips"},
    "AL58263, SPI, 14 MHz": {"spi1": "1 chip", "spi144": "144 chips", "spi1440": "1,440 chips"},
    "AL58263, GPIO": {"gpio1": "1 chip", "gpio144": "144 chips", "gpio1440": "1,440 chips",
                      "lanes1440": "1,440 chips in 8 lanes"},
}


def number(value: float) -> str:
    return f"{value:,.0f}"


def over(value: float, limit: float) -> str:
    if not limit:
        return "**all**" if value else "0%"
    text = f"{value / limit - 1:.1%}".replace(".0%", "%")
    return f"**{text}**" if value > 1.05 * limit else text


def heading(*cells: str) -> Row:
    return [f"**{cells[0]}**", *(f"*{cell}*" if cell else "" for cell in cells[1:])]


def rate(hz: float, clocks: float) -> str:
    return number(hz / clocks) if hz and clocks else ""


def wire_row(figures: dict[str, Any]) -> Row:
    work, upkeep = figures["work"], number(figures["upkeep"])
    if "clocks" not in figures:
        return [work, "", "", "", "", "", upkeep]

    clocks, least, hz = figures["clocks"], figures["minimum"], figures["hz"]
    mainline = []
    if "mainline_clocks" in figures:
        theirs = figures["mainline_clocks"]
        mainline = [number(figures["mainline_transfers"]), number(theirs), rate(hz, theirs)]
    return [work, number(figures["transfers"]), number(clocks), number(least), over(clocks, least),
            rate(hz, clocks), upkeep, " / ".join(filter(None, mainline))]


def read_wire(text: str) -> Wire:
    wire: Wire = collections.defaultdict(dict)
    for figures in map(json.loads, re.findall(r"^row (.*)", text, re.MULTILINE)):
        wire[figures["section"]][figures["work"]] = figures
    return dict(wire)


def all_wire(wire: Wire) -> Iterator[Row]:
    for section, rows in wire.items():
        if section != CALLS:
            beside = any("mainline_clocks" in figures for figures in rows.values())
            yield heading(section, "Transfers", "Clocks", "Minimum", "Over", "A second", "Upkeep",
                          "leds-lp50xx" * beside)
            yield from map(wire_row, rows.values())

    yield heading("AL58263, GPIO calls a bit", "", "Calls", "Minimum", "Over", "", "", "spi-gpio")
    for row in wire[CALLS].values():
        yield [row["work"], "", f"{row['calls']:.2f}", str(row["minimum"]),
               over(row["calls"], row["minimum"]), "", "", f"{row['mainline']:.2f}"]


def all_sizes(sizes: dict[str, list[int]]) -> Iterator[Row]:
    yield heading("Bytes, a module", "File", "Contents")
    for name, both in sizes.items():
        yield [name, *map(number, both)]


def beside_lp50xx(wire: Wire, cost: dict[str, Cost], sizes: dict[str, list[int]]) -> Iterator[Row]:
    def clocks(name: str, work: str, key: str = "clocks") -> Row:
        return [name, *(number(wire[section][work][key]) for section in RINGS.values()),
                number(wire[RINGS["al5887"]][work][f"mainline_{key}"])]

    def counts(name: str, kind: str) -> Row:
        rows = (f"{kind}.{node}" for node in MODULES)
        return [name, *(number(cost[row].total) if row in cost else "" for row in rows)]

    yield heading("Bus clocks", "AL5887Q, I2C", "AL5887Q, SPI", "AW21036", "leds-lp50xx")
    yield clocks("One colour", "One colour")
    yield clocks("One brightness", "One brightness")
    yield clocks("Twelve colours at once", "Frame, by 12 sysfs writes")
    yield clocks("Twelve colours, 1 ms apart", "Frame, by 12 writes 1 ms apart")
    yield clocks("Twelve blinking, an edge", "12 blinking, an edge")
    yield clocks("Lit and still, a second", "Idle", "upkeep")

    for bus, suffix in ("instant", ""), ("waiting", "-waiting"):
        yield heading(f"Instructions, {bus} bus")
        yield counts("One colour", "colour" + suffix)
        yield counts("Twelve blinking, an edge", "blink" + suffix)

    yield heading("Bytes")
    yield counts("A controller", "memory")
    yield ["The modules, once", *(number(sum(sizes[name][1] for name in names.split()))
                                  for names in MODULES.values())]


def frames(wire: Wire, cost: dict[str, Cost]) -> Iterator[Row]:
    def row(name: str, node: str, figures: dict[str, Any]) -> Row:
        clocks = figures["clocks"]
        return [name, number(clocks), over(clocks, figures["minimum"]), rate(figures["hz"], clocks),
                number(figures["upkeep"]), number(cost[f"frame.{node}"].total),
                number(cost[f"memory.{node}"].total)]

    yield heading("36 channels", "Clocks", "Over", "A second", "Upkeep", "Instructions", "Bytes")
    for node, section in RINGS.items():
        yield row(section, node, wire[section]["Frame, by the device"])

    for section, nodes in FRAMES.items():
        yield heading(section)
        for node, name in nodes.items():
            yield row(name, node, wire[section][f"{name}, frame"])


def verdicts(rows: list[Target]) -> Iterator[Row]:
    def text(value: float) -> str:
        return f"{value:.2f}" if value < 100 else number(value)

    yield heading("Cost", "Measured", "Target", "Limit", "")
    for row in rows:
        yield [row.name, text(row.figure), text(row.goal), text(row.limit),
               "**missed**" if row.figure > row.goal else "met"]


def render(rows: list[Row]) -> str:
    """As a reST simple table"""
    columns = max(map(len, rows))
    rows = [row + [""] * (columns - len(row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows)]
    rule = " ".join("=" * width for width in widths)

    lines: list[str] = []
    for work, *cells in rows:
        if work.startswith("**") and lines:
            lines.append("")
        lines.append(" ".join([work.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]).rstrip())
    return "\n".join([rule, *lines, rule])


def update(page: Path, tables: list[str]) -> None:
    texts = re.split(r"^=+ [= ]+$.*?^=+ [= ]+$", page.read_text(), flags=re.MULTILINE | re.DOTALL)
    if len(texts) != len(tables) + 1:
        raise SystemExit(f"{page} should have {len(tables)} tables")
    page.write_text("".join(text + table for text, table in zip(texts, [*tables, ""])))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--page", type=Path, help="replace the tables in this page too")
    parser.add_argument("directory", type=Path)
    args = parser.parse_args()

    wire = read_wire((args.directory / "wire.txt").read_text())
    runs = costs.read(args.directory)
    cost = {row: costs.median(each) for row, each in runs.items()}
    sizes = {name: list(map(int, both)) for name, *both in
             map(str.split, (args.directory / "sizes.txt").read_text().splitlines())}
    judged = list(targets(cost))

    details = [render(list(all_wire(wire))), costs.listing(runs), render(list(all_sizes(sizes)))]
    summary = [render(list(rows)) for rows in
               (beside_lp50xx(wire, cost, sizes), frames(wire, cost), verdicts(judged))]
    print("\n\n".join(details + summary))

    if args.page:
        update(args.page, summary)

    failed = [row.name for row in judged if row.figure > row.limit]
    if failed:
        raise SystemExit(f"over the limit: {'; '.join(failed)}")


if __name__ == "__main__":
    main()
