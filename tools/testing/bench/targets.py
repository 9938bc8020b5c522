# SPDX-License-Identifier: GPL-2.0-only
"""What the drivers may cost in CPU time and memory."""

from typing import Iterator, NamedTuple

from costs import Cost

SHORT, LONG = 144, 1440
CHAINS = "gpio", "spi", "lanes"


class Target(NamedTuple):
    """Where the figure falls short of the goal, `allowed` keeps it from getting worse."""
    name: str
    figure: float
    goal: float
    allowed: float = 0

    @property
    def limit(self) -> float:
        return self.allowed or self.goal


def targets(cost: dict[str, Cost]) -> Iterator[Target]:
    """From the median of each KIND.NODE. A row that covers several has the worst of them."""
    def ratio(a: str, b: str) -> float:
        return cost[a].total / cost[b].total

    def own_ratio(a: str, b: str) -> float:
        return cost[a].own / cost[b].own

    def over_lp50xx(kind: str) -> float:
        return max(ratio(row, f"{kind}.lp5036") for row in cost
                   if row.startswith((f"{kind}.al5887", f"{kind}.aw21036")))

    def bytes_a_chip(chain: str) -> float:
        short, long = (cost[f"memory.{chain}{length}"].total for length in (SHORT, LONG))
        return max(short / SHORT, long / LONG, (long - short) / (LONG - SHORT))

    yield Target("One colour over leds-lp50xx, instant bus", over_lp50xx("colour"), 0.9, 1.2)
    yield Target("One colour over leds-lp50xx, waiting bus", over_lp50xx("colour-waiting"), 0.9)
    yield Target("A blink's edge over leds-lp50xx, instant bus", over_lp50xx("blink"), 0.4, 0.75)
    yield Target("A blink's edge over leds-lp50xx, waiting bus", over_lp50xx("blink-waiting"), 0.4)
    yield Target("Memory over leds-lp50xx", over_lp50xx("memory"), 1.15, 1.3)

    yield Target("AL58263 on GPIOs, a bit over spi-gpio",
                 ratio(f"frame.gpio{SHORT}", f"frame.banged{SHORT}"), 0.7, 1.05)
    yield Target("AL58263 on GPIOs, 8 lanes over 1",
                 max(ratio(f"frame.lanes{n}", f"frame.gpio{n}") for n in (SHORT, LONG)), 0.25)
    yield Target("AL58263, bytes a chip, from 144 chips up", max(map(bytes_a_chip, CHAINS)), 256)

    yield Target("CAN, one LED of 384 over one of 12, own code",
                 own_ratio("led.lamp384", "led.lamp12"), 2)
    yield Target("CAN, one LED of 384 over one of 12, all code",
                 ratio("led.lamp384", "led.lamp12"), 2)
    yield Target("A frame, 1,440 chips over 144",
                 max(ratio(f"frame.{chain}{LONG}", f"frame.{chain}{SHORT}") for chain in CHAINS),
                 11)
    yield Target("A pattern's step, 1,440 chips over 144",
                 max(ratio("step.spi1440", "step.spi144"), ratio("step.sign2304", "step.sign230")),
                 11)
    yield Target("Probe, 2,304 LEDs over 230, own code",
                 own_ratio("probe.sign2304", "probe.sign230"), 11)
    yield Target("Probe, 2,304 LEDs over 230, all code",
                 ratio("probe.sign2304", "probe.sign230"), 11, 35)
    yield Target("Instructions with interrupts off, 1,440 chips",
                 max(cost["irqs.spi1440"].total, cost["irqs.sign2304"].total), 20000)
