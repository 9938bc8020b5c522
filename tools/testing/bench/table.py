# SPDX-License-Identifier: GPL-2.0-only
"""Make the benchmark's table from the measurements that bench.sh left in a directory."""

import argparse
import collections
import json
import re
import statistics
from pathlib import Path
from typing import Any, Iterator

Row = list[str]
Samples = dict[tuple[str, str], list[int]]

CALLS = "GPIO calls a bit"
RINGS = {"al5887": "AL5887Q, I2C", "al5887spi": "AL5887Q, SPI", "aw21036": "AW21036"}
CHAINS = {"gpio": "AL58263, GPIO", "spi": "AL58263, SPI"}
LANES = {"lanes": "AL58263, 8 lanes"}
LAMPS = {"can": "ASL5115, CAN", "fd": "ASL5115, CAN FD"}
SHORT, LONG = 144, 1440
MOST_GROWTH, MOST_BYTES_A_CHIP = 11, 256
MOST_A_BIT, MOST_FOR_8_LANES = 979, 0.25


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


def wire(text: str) -> Iterator[Row]:
    sections = collections.defaultdict(list)
    for line in re.findall(r"^row (.*)", text, re.MULTILINE):
        figures = json.loads(line)
        sections[figures["section"]].append(figures)
    calls = sections.pop(CALLS)

    for section, rows in sections.items():
        yield heading(section, "Transfers", "Clocks", "Minimum", "Over", "A second", "Upkeep",
                      "leds-lp50xx" if "mainline_clocks" in rows[0] else "")
        yield from map(wire_row, rows)

    yield heading("AL58263, GPIO calls a bit", "", "Calls", "Minimum", "Over", "", "", "spi-gpio")
    for row in calls:
        yield [row["work"], "", f"{row['calls']:.2f}", str(row["minimum"]),
               over(row["calls"], row["minimum"]), "", "", f"{row['mainline']:.2f}"]


def sized(names: dict[str, str], *counts: int) -> dict[str, str]:
    return {f"{node}{count}": f"{name}, {count:,} chip{'s' * (count > 1)}"
            for node, name in names.items() for count in counts}


def summary(values: list[int]) -> Row:
    middle = statistics.median(values)
    return [f"{(max(values) - min(values)) / middle:.1%}", number(middle)]


def against(value: float, limit: float, digits: int) -> Row:
    text = f"{value:.{digits}f}"
    return [f"**{text}**" if value > limit else text, str(limit)]


def banging(median: dict[tuple[str, str], float]) -> Iterator[Row]:
    bits = 256 * SHORT
    ours, theirs = (median["frame", f"{node}{SHORT}"] / bits for node in ("gpio", "banged"))

    yield heading("Instructions, AL58263 on GPIOs", "", "", "Figure", "Limit", "", "", "spi-gpio")
    yield ["A bit", "", "", *against(ours, MOST_A_BIT, 0), "", "", number(theirs)]
    yield ["A bit, over spi-gpio's", "", "", f"{ours / theirs:.2f}"]
    for length in SHORT, LONG:
        share = median["frame", f"lanes{length}"] / median["frame", f"gpio{length}"]
        yield [f"8 lanes over 1, {length:,} chips", "", "", *against(share, MOST_FOR_8_LANES, 3)]


def cost(text: str) -> Iterator[Row]:
    samples: Samples = collections.defaultdict(list)
    for kind, node, value in map(str.split, text.splitlines()):
        samples[kind, node].append(int(value))
    median = {key: statistics.median(values) for key, values in samples.items()}
    nodes = RINGS | sized(CHAINS, 1, SHORT, LONG) | sized(LANES, SHORT, LONG) | sized(LAMPS, 1, 32)

    def beside_mainline(kind: str, node: str, row: Row) -> Row:
        theirs = number(median[kind, "lp5036"]) if node == "al5887" else ""
        return row + [""] * (7 - len(row)) + [theirs]

    yield heading("Instructions, one colour", "Spread", "Median", "", "", "", "", "leds-lp50xx")
    for node, name in RINGS.items():
        yield beside_mainline("colour", node, [name, *summary(samples["colour", node])])

    yield heading("Instructions, a frame", "Spread", "Median", f"Times {SHORT}", "Limit")
    for node, name in nodes.items():
        row = [name, *summary(samples["frame", node])]
        if node.endswith(str(LONG)):
            shorter = median["frame", node.replace(str(LONG), str(SHORT))]
            row += against(median["frame", node] / shorter, MOST_GROWTH, 1)
        yield row

    yield from banging(median)

    yield heading("Bytes, a controller", "Spread", "Median", "A chip", "Limit", "", "",
                  "leds-lp50xx")
    for node, name in nodes.items():
        row = [name, *summary(samples["memory", node])]
        for length in SHORT, LONG:
            if node.endswith(str(length)):
                row += against(median["memory", node] / length, MOST_BYTES_A_CHIP, 0)
        yield beside_mainline("memory", node, row)
    for node, name in (CHAINS | LANES).items():
        growth = median["memory", f"{node}{LONG}"] - median["memory", f"{node}{SHORT}"]
        yield [f"{name}, each chip past {SHORT}", "", "",
               *against(growth / (LONG - SHORT), MOST_BYTES_A_CHIP, 0)]


def sizes(text: str) -> Iterator[Row]:
    yield heading("Bytes, a module", "File", "Contents")
    for name, file, contents in map(str.split, text.splitlines()):
        yield [name + " (mainline)" * (name == "leds-lp50xx"), number(int(file)),
               number(int(contents))]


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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--page", type=Path, help="replace the table in this page too")
    parser.add_argument("directory", type=Path)
    args = parser.parse_args()

    parts = {part: list(part((args.directory / f"{part.__name__}.txt").read_text()))
             for part in (wire, cost, sizes)}
    table = render([row for rows in parts.values() for row in rows])
    print(table)

    if args.page:
        page, found = re.subn(r"^=+ [= ]+$.*?^=+ [= ]+$", lambda _: table, args.page.read_text(),
                              count=1, flags=re.MULTILINE | re.DOTALL)
        if not found:
            raise SystemExit(f"{args.page} has no table")
        args.page.write_text(page)

    missed = [name for name, *cells in parts[cost] if any(cell.startswith("**") for cell in cells)]
    if missed:
        raise SystemExit(f"over the limit: {'; '.join(missed)}")


if __name__ == "__main__":
    main()
