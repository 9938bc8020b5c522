# SPDX-License-Identifier: GPL-2.0-only
"""Read what cost.sh and plugin.c left in a directory. As a program, print every figure."""

import bisect
import collections
import statistics
import sys
from pathlib import Path
from typing import NamedTuple

# The nodes whose bus cannot be bypassed, so that the emulator models all of it and the chips
ON_CAN = "can", "fd", "lamp"


class Cost(NamedTuple):
    """Instructions by where their code is. A figure that is no such count is all `total`."""
    total: float
    own: float = 0
    emulator: float = 0


def split(count: str, modules: list[tuple[int, int, str]]) -> Cost:
    """One line of plugin.c's, by the sorted (start, end, name) of each module"""
    total = own = emulator = 0
    for block in count.split():
        address, instructions = int(block.split(":")[0], 16), int(block.split(":")[1])
        start, end, name = modules[bisect.bisect(modules, (address + 1,)) - 1]
        total += instructions
        if not start <= address < end:
            continue
        if name == "ledarray_emulator":
            emulator += instructions
        elif name.startswith(("ledarray_", "leds_")):
            own += instructions
    return Cost(total, own, emulator)


def read(directory: Path) -> dict[str, list[Cost]]:
    """The runs of each KIND.NODE. On CAN, their totals leave out the emulator's code."""
    lines = [line.split() for line in (directory / "cost.txt").read_text().splitlines()]
    modules = sorted((int(start, 16), int(start, 16) + int(size), name)
                     for word, name, start, size in lines if word == "module")
    runs = collections.defaultdict(list)

    with open(directory / "counts.txt") as counts:
        for word, kind, node, number in lines:
            if word == "value":
                runs[f"{kind}.{node}"].append(Cost(int(number)))
            elif word == "count":
                real, empty = split(next(counts), modules), split(next(counts), modules)
                total, own, emulator = ((a - b) / int(number) for a, b in zip(real, empty))
                if node.startswith(ON_CAN):
                    total -= emulator
                runs[f"{kind}.{node}"].append(Cost(total, own, emulator))
    return runs


def median(runs: list[Cost]) -> Cost:
    return Cost(*(statistics.median(column) for column in zip(*runs)))


def spread(runs: list[Cost]) -> float:
    totals = [run.total for run in runs]
    return (max(totals) - min(totals)) / statistics.median(totals)


def listing(rows: dict[str, list[Cost]]) -> str:
    lines = [f"{'':24}{'total':>14}{'spread':>8}{'own code':>14}{'emulator':>14}"]
    for row, runs in rows.items():
        total, own, emulator = median(runs)
        lines.append(f"{row:24}{total:14,.0f}{spread(runs):8.1%}{own:14,.0f}{emulator:14,.0f}")
    return "\n".join(lines)


if __name__ == "__main__":
    print(listing(read(Path(sys.argv[1]))))
